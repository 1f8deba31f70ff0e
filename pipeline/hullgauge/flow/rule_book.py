"""The rule sets that a warehouse can use: the built-in ones, and the files in `HULLGAUGE_HOME/rules`."""

from __future__ import annotations

from pathlib import Path

from hullgauge.errors import UsageError
from hullgauge.rules.rule_sets import BUILT_IN, RuleFile, RuleSet
from hullgauge.settings import read_toml


class RuleBook:
    """Reads each file once, so that one run applies one version of it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.paths = {path.stem: path for path in sorted(folder.glob("*.toml"))}
        self.loaded = dict(BUILT_IN)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys((*BUILT_IN, *self.paths)))

    def __getitem__(self, name: str) -> RuleSet:
        if name in BUILT_IN and name in self.paths:
            raise UsageError(f"{self.paths[name]}: {name} is a built-in rule set. Give the file another name.")
        if name not in self.loaded:
            if name not in self.paths:
                raise UsageError(f"The rule file {self.folder / name}.toml is missing.")
            self.loaded[name] = RuleSet.from_file(name, read_toml(self.paths[name], RuleFile))
        return self.loaded[name]

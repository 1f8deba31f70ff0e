"""What people have decided of names: which are one item, and which are not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from hullgauge.identity.names import items_called
from hullgauge.intake.values.names import key

NEW = "new"


class _Match(NamedTuple):
    item: str
    side: str
    same_as: str
    sequence: int


def is_new(same_as: str) -> bool:
    return same_as.strip().casefold() == NEW


class Matches:
    """The latest for each name and side. A row whose `same_as` is blank decides nothing."""

    def __init__(self, rows: pl.DataFrame | None = None) -> None:
        self.latest: list[_Match] = []
        if rows is not None:
            rows = rows.drop_nulls("same_as").sort("sequence", maintain_order=True)
            rows = rows.with_columns(name_key=key(rows["item"]))
            rows = rows.unique(["name_key", "side"], keep="last", maintain_order=True)
            self.latest = [_Match(*row) for row in rows.select(_Match._fields).rows()]
        matches = [one for one in self.latest if not is_new(one.same_as)]
        self.said = _by_key(self.latest)
        # Which of two names is the earlier can change when an older report is found.
        self.said_of = _by_key([one._replace(item=one.same_as, same_as=one.item) for one in matches])

    def made_at(self, name: str, side: str) -> int:
        """The sequence number of the file that decided a name, where `of` has decided it."""
        one = key(pl.Series([name]))[0], side
        return (self.said.get(one) or self.said_of[one]).sequence

    def of(self, names: Sequence[str], sides: Sequence[str], known: pl.DataFrame) -> dict[int, str | None]:
        """By position among these new names: the known item that each is, or None if it is to stay new."""
        if not self.latest:
            return {}
        keys = list(zip(key(pl.Series(names, dtype=pl.String)), sides, strict=True))
        # A name that a person has spoken of is never linked by itself, even while the other name is not known.
        decided: dict[int, str | None] = {at: None for at, one in enumerate(keys) if one in self.said}
        kept_new = {at for at in decided if is_new(self.said[keys[at]].same_as)}
        for said in (self.said_of, self.said):
            by_file: dict[int, dict[int, tuple[str, str]]] = defaultdict(dict)
            for at, one in enumerate(keys):
                if one in said and at not in kept_new:
                    by_file[said[one].sequence][at] = said[one].same_as, one[1]
            for sequence, targets in by_file.items():
                items = items_called(known, targets.values(), sequence)
                decided |= {at: items[target][0] for at, target in targets.items() if len(items.get(target, ())) == 1}
        return decided


def _by_key(decisions: Sequence[_Match]) -> dict[tuple[str, str], _Match]:
    keys = key(pl.Series([one.item for one in decisions])) if decisions else ()
    return {(name_key, one.side): one for name_key, one in zip(keys, decisions, strict=True)}

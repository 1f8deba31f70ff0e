"""As much of CSS as tells whether an element is hidden or struck, and how Excel formats its number."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from hullgauge.intake.files import limits

# What a selector can ask of an element: its tag, `.class`, `#id` and `:nth-child(n)`.
Traits = frozenset[str]
Declared = dict[str, str]

_PROPERTIES = {"display", "visibility", "text-decoration", "height", "width", "mso-number-format", "mso-ignore"}
_PROPERTIES |= {"vertical-align"}
_QUOTED = r'"(?:[^"\\\n]|\\.){0,500}+"'
_DECLARATION = re.compile(rf"(?<![\w-])([\w-]++)\s*+:\s*+((?:{_QUOTED}|\\.|[^;])*+)")
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|<!--|-->", re.DOTALL)
_TRAIT = re.compile(r"[.#]?[\w-]+|:nth-child\(\d+\)|\*")
_ESCAPE = re.compile(r"\\(?:(00[0-9a-fA-F]{2})|(.))")
_MOST_STEPS = 20_000_000


class _Rule(NamedTuple):
    rank: tuple[int, ...]
    steps: list[Traits]
    declared: Declared


class StyleSheet:
    def __init__(self) -> None:
        self._rules: dict[str, list[_Rule]] = defaultdict(list)
        self._count = self._work = 0
        self._matched = lru_cache(maxsize=4096)(self._match)
        self.asked: set[str] = set()
        """The traits that any rule asks for. Elements that differ only in others are matched once."""

    def add(self, css: str) -> None:
        for selectors, body in _blocks(_COMMENT.sub(" ", css)):
            for selector in selectors.split(",") if (declared := declarations(body)) else ():
                self._add_rule(selector.lower().replace(":first-child", ":nth-child(1)"), declared)

    def _add_rule(self, selector: str, declared: Declared) -> None:
        words = selector.replace(">", " ").split()
        # A selector that asks more, such as `:hover`, is not followed.
        if not words or any(_TRAIT.sub("", word) for word in words):
            return
        steps = [frozenset(_TRAIT.findall(word)) - {"*"} for word in words]
        self._count += 1
        self.asked.update(*steps)
        rank = selector.count("#"), selector.count(".") + selector.count(":"), len(words), self._count
        self._rules[min(steps[-1], default="*")].append(_Rule(rank, steps, declared))
        limits.hold("styles", self._count, limits.STYLES)

    def declared(self, path: Sequence[Traits], inline: str | None) -> Declared:
        """For the last element of the path."""
        found = self._matched(tuple(path))
        return found | declarations(inline) if inline else found

    def _match(self, path: tuple[Traits, ...]) -> Declared:
        found: Declared = {}
        rules = [rule for trait in (*path[-1], "*") for rule in self._rules.get(trait, ())]
        self._work += len(rules) * len(path)
        limits.hold("steps to match its styles", self._work, _MOST_STEPS)
        for rule in sorted(rules, key=lambda rule: rule.rank):
            above = iter(path[:-1])
            if rule.steps[-1] <= path[-1] and all(any(step <= one for one in above) for step in rule.steps[:-1]):
                found |= rule.declared
        return found


def declarations(text: str) -> Declared:
    found = {}
    for name, value in _DECLARATION.findall(text):
        if (name := name.lower().removesuffix("-line")) in _PROPERTIES:
            value = value.partition("!important")[0].strip().strip("\"'")
            found[name] = _ESCAPE.sub(lambda one: one[2] or chr(int(one[1], 16)), value).lower()
    return found


def _blocks(css: str) -> Iterator[tuple[str, str]]:
    """Selectors and their declarations, but for those that are meant for print or for some widths of screen."""
    pieces = re.split(r"([{}])", css)
    heads: list[str] = []
    for text, brace in zip(pieces[::2], pieces[1::2], strict=False):
        if brace == "{":
            heads.append(text.rpartition(";")[2].strip())
        elif heads:
            head = heads.pop()
            if not heads or (len(heads) == 1 and heads[0].lower() in ("@media screen", "@media all")):
                yield head, text

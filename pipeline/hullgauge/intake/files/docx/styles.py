"""What a Word document's styles and numbered lists add to the text that it stores."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field

from hullgauge.intake.files import limits
from hullgauge.intake.files.markup import Attributes, XmlReader, is_true, unprefixed
from hullgauge.intake.files.sheet import column_letters

Traits = dict[str, str]
"""The properties that change what text says, by Word's names for them."""

TRAITS = ("strike", "dstrike", "vanish", "vertAlign", "numId", "ilvl")
_PLACEHOLDER = re.compile(r"%([1-9])")
_LONGEST_LABEL = 100


def is_on(traits: Traits, name: str) -> bool:
    return is_true(traits.get(name))


@dataclass
class _Level:
    start: int = 1
    format: str = "decimal"
    label: str = ""


@dataclass
class _List:
    levels: dict[int, _Level] = field(default_factory=lambda: defaultdict(_Level))
    counts: dict[int, int] = field(default_factory=dict)


class Styles(XmlReader):
    """Reads the part of styles."""

    def __init__(self) -> None:
        super().__init__()
        self._styles: dict[str | None, Traits] = {}
        self._last: Traits = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        given = unprefixed(attributes)
        if tag == "style":
            self._last = self._styles[given.get("styleId", "")] = {}
            limits.hold("styles", len(self._styles), limits.STYLES)
        elif tag in (*TRAITS, "basedOn") and "tblStylePr" not in self.path:
            self._last[tag] = given.get("val", "1")

    def traits(self, name: str | None) -> Traits:
        found: Traits = {}
        for _ in range(limits.NESTING):
            if (style := self._styles.get(name)) is None:
                break
            found, name = style | found, style.get("basedOn")
        return found


class Numbering(XmlReader):
    """Reads the part of lists, and counts their paragraphs. A column of plate numbers is often such a list."""

    def __init__(self) -> None:
        super().__init__()
        self._definitions: dict[str | None, _List] = defaultdict(_List)
        self._lists: dict[str | None, _List] = {}
        self._restarts: dict[str | None, dict[int, int]] = defaultdict(dict)
        self._id: str | None = None
        self._depth = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        given = unprefixed(attributes)
        value = given.get("val", "")
        match self.path[1:]:
            case ["abstractNum"] | ["num"]:
                self._id = given.get(f"{tag}Id")
            case ["abstractNum", "lvl"] | ["num", "lvlOverride"]:
                self._depth = int(given.get("ilvl", 0))
            case ["abstractNum", "lvl", "start"]:
                self._definitions[self._id].levels[self._depth].start = int(value)
            case ["abstractNum", "lvl", "numFmt"]:
                self._definitions[self._id].levels[self._depth].format = value
            case ["abstractNum", "lvl", "lvlText"]:
                self._definitions[self._id].levels[self._depth].label = value[:_LONGEST_LABEL]
            case ["num", "abstractNumId"]:
                self._lists[self._id] = self._definitions[value]
            case ["num", "lvlOverride", "startOverride"]:
                self._restarts[self._id][self._depth] = int(value)

    def next_label(self, traits: Traits) -> str:
        """The number that Word shows before a paragraph. A bullet is none."""
        if (counted := self._lists.get(traits.get("numId"))) is None:
            return ""
        levels, depth = counted.levels, int(traits.get("ilvl", 0))
        following = counted.counts.get(depth, levels[depth].start - 1) + 1
        counted.counts = {at: count for at, count in counted.counts.items() if at < depth}
        counted.counts[depth] = self._restarts[traits["numId"]].pop(depth, following)

        def numeral(placeholder: re.Match[str]) -> str:
            level = levels[at := int(placeholder[1]) - 1]
            count = counted.counts.get(at, level.start)
            letters = column_letters(count - 1)
            return {"upperLetter": letters, "lowerLetter": letters.lower()}.get(level.format, str(count))

        return "" if levels[depth].format == "bullet" else _PLACEHOLDER.sub(numeral, levels[depth].label).rstrip(".)")

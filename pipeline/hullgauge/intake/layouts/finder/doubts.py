"""`columns` questions: what is asked where a header is not sure, what holds meanwhile, and what an answer does.

A question's key names the header's layout and the columns, so an answer holds wherever that header comes again.
"""

from __future__ import annotations

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from hullgauge.findings import Findings, Place, ReadingDoubt
from hullgauge.intake.layouts import choice
from hullgauge.intake.layouts.headers import Header, looks_important
from hullgauge.intake.values.numbers import factor
from hullgauge.intake.values.words import plain_words

# More rivals than these are no doubt but a fault, and refuse the file.
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_ALL, _IGNORE = "all", "ignore"
_READINGS = {"gauged_mm": None, "gauged_port": "P", "gauged_starboard": "S"}
# What a size is called, and whether the greater is the worse for the steel.
SIZES = {
    "as_built_mm": ("as-built thickness", True),
    "renewal_mm": ("renewal thickness", True),
    "max_diminution_mm": ("allowed diminution", False),
    "max_diminution_pct": ("allowed diminution", False),
}


def layout_of(texts: Mapping[int, str]) -> str:
    """A digest of a header's words and their columns."""
    words = [(at, plain_words(text)) for at, text in sorted(texts.items()) if text]
    return hashlib.sha256(repr(words).encode()).hexdigest()[:12]


def _key(layout: str, sets: Sequence[Sequence[int]]) -> str:
    return f"columns:{layout}:" + "/".join("+".join(map(str, columns)) for columns in sets)


def answered(columns: Mapping[int, Header], texts: Mapping[int, str], answers: Mapping[str, str]) -> dict[int, Header]:
    """The columns of a header as the answers about its layout have them."""
    prefix, found = _key(layout_of(texts), ()), dict(columns)
    for key, answer in sorted(answers.items()):
        if not key.startswith(prefix):
            continue
        listed = (part.split("+") for part in key.removeprefix(prefix).split("/"))
        sets = [[int(at) for at in part if at.isdecimal() and int(at) in found] for part in listed]
        if len(sets) > 1 and answer in (*_ORDINALS[: len(sets)], _ALL):
            for ordinal, chosen in zip(_ORDINALS, sets, strict=False):
                found |= {at: _chosen(found[at], ordinal, answer) for at in chosen}
        elif len(sets) == 1 and answer in (*_READINGS, *SIZES, _IGNORE):
            found |= {at: _as_told(at, answer, found, texts[at]) for at in sets[0]}
    return found


def _chosen(found: Header, ordinal: str, answer: str) -> Header:
    if answer not in (ordinal, _ALL):
        return Header(_IGNORE)
    if found.field in SIZES:
        return found
    point = " ".join(filter(None, (ordinal if answer == _ALL else None, found.point))) or None
    return found._replace(field="gauged_mm", point=point, when=None, mapped=True)


def _as_told(at: int, answer: str, columns: Mapping[int, Header], text: str) -> Header:
    """Beside other readings of its side, a column of readings is a point of its own."""
    if answer not in _READINGS:
        return Header(answer, columns[at].unit)
    side = _READINGS[answer]
    has_like = any(one.field == "gauged_mm" and one.side == side for other, one in columns.items() if other != at)
    return Header("gauged_mm", columns[at].unit, side, text if has_like else None)


def rival_sets(columns: Mapping[int, Header], slots: Mapping[int, Hashable]) -> list[list[int]] | None:
    """Rival columns of readings as the sets that a person chooses between, or None if there are too many.

    Columns of one slot are of the same plate and side. The sets go by survey, by year, or else by order.
    """
    by_survey = len({one.when for one in columns.values()}) > 1
    by_year = choice.may_be_years(one.point for one in columns.values())
    sets: dict[object, list[int]] = defaultdict(list)
    turns = Counter[object]()
    for at, one in sorted(columns.items()):
        turns[slots[at], one.point] += 1
        sets[one.when if by_survey else one.point if by_year else turns[slots[at], one.point]].append(at)
    if len(sets) == 1:
        sets = {at: [at] for at in sorted(columns)}
    return list(sets.values()) if len(sets) <= len(_ORDINALS) else None


def thinnest(
    cells: pl.DataFrame, sets: Sequence[Sequence[int]], columns: Mapping[int, Header], slots: Mapping[int, Hashable]
) -> pl.DataFrame:
    """The cells with, for each row and slot, the figures of only that set which has the thinnest reading."""
    for slot in {slots[at] for at in columns}:
        own = [some for one in sets if (some := [at for at in one if slots[at] == slot])]
        least = [pl.min_horizontal(_in_mm(cells, at, columns[at]) for at in some) for some in own]
        is_least = (pl.when(one == pl.min_horizontal(least)).then(number) for number, one in enumerate(least))
        winner = pl.select(pl.coalesce(is_least)).to_series()
        for number, some in enumerate(own):
            for text in map(cells.to_series, some):
                beaten = (winner != number) & choice.figures(text).is_not_null()
                cells = cells.with_columns(text.set(beaten.fill_null(False), None))
    return cells


def strictest(cells: pl.DataFrame, columns: Mapping[int, Header]) -> int:
    """Of columns that give one size, the one that is the worst for the steel."""

    def strictness(at: int) -> tuple[int, float]:
        sizes = _in_mm(cells, at, columns[at])
        return sizes.count(), float(sizes.sum()) * (1 if SIZES[str(columns[at].field)][1] else -1)

    return max(columns, key=strictness)


def differ(cells: pl.DataFrame, sets: Sequence[Sequence[int]]) -> bool:
    """Whether the choice matters. It does not between copies, or where only one set is filled in."""
    filled = [[cells.to_series(at) for at in one] for one in sets if any(cells.to_series(at).count() for at in one)]
    return any(len(other) != len(filled[0]) or not all(map(pl.Series.equals, filled[0], other)) for other in filled[1:])


def _in_mm(cells: pl.DataFrame, at: int, found: Header) -> pl.Series:
    scale = float(factor(found.unit, "mm")) if found.unit in ("inch", "mil") else 1
    return choice.figures(cells.to_series(at)) * scale


@dataclass(frozen=True)
class Questions:
    """Asks about the columns of one header. `place` gives a column's header cell."""

    findings: Findings
    layout: str
    place: Callable[[int], Place]

    def which_reading(self, sets: Sequence[Sequence[int]]) -> None:
        text = f"Which holds this survey's thickness? {self._listed(sets)} With `all`, each is a reading of it."
        self._ask(sets, f"{text} Meanwhile the thinnest on each row stands.", (*_ORDINALS[: len(sets)], _ALL), None)

    def which_size(self, name: str, columns: Sequence[int], held: int) -> None:
        sets, suggested = [[at] for at in columns], _ORDINALS[columns.index(held)]
        text = (
            f"Which holds the {SIZES[name][0]}? {self._listed(sets)} Meanwhile the {suggested}, the stricter, stands."
        )
        self._ask(sets, text, _ORDINALS[: len(sets)], suggested)

    def what_column(
        self, at: int, fields: Collection[str], sides: Collection[str | None], is_limit: bool = False
    ) -> None:
        """Of figures under an unknown header, in a table with these `fields` and readings of these `sides`."""
        readings = [name for name, side in _READINGS.items() if not is_limit and _may_have(side, fields, sides)]
        lacking = [name for name in readings if _READINGS[name] not in sides]
        is_likely = not sides or (len(lacking) == 1 and looks_important(self.place(at).value or ""))
        sizes = [name for name in SIZES if name not in fields and not (is_limit and name == "as_built_mm")]
        text = f"What does {self._named(at)} hold? Its figures may be thicknesses, and were not read."
        self._ask([[at]], text, (*readings, *sizes, _IGNORE), lacking[0] if lacking and is_likely else None)

    def _ask(self, sets: Sequence[Sequence[int]], text: str, choices: Sequence[str], suggested: str | None) -> None:
        places = tuple(self.place(at) for columns in sets for at in columns)
        key = _key(self.layout, sets)
        if earlier := self.findings.doubts.pop(key, None):
            places = tuple(dict.fromkeys((*earlier.places, *places)))
        self.findings.ask(ReadingDoubt("columns", key, text, places, tuple(choices), suggested, self.layout))

    def _listed(self, sets: Sequence[Sequence[int]]) -> str:
        named = (" with ".join(map(self._named, columns)) for columns in sets)
        return " ".join(f"The {ordinal} is {text}." for ordinal, text in zip(_ORDINALS, named, strict=False))

    def _named(self, at: int) -> str:
        place = self.place(at)
        return f"column {place.cell.rstrip('0123456789')}" + (f' ("{place.value}")' if place.value else "")


def _may_have(side: str | None, fields: Collection[str], sides: Collection[str | None]) -> bool:
    """Whether a further column of readings could be of this side, or with None, of the row's own."""
    if "side" in fields or None in sides:
        return side is None
    return side is not None or not sides

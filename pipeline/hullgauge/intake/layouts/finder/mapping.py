"""What each column holds, from the pieces of its header in a band of rows."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

from hullgauge.intake.files.lines import Lines
from hullgauge.intake.files.sheet import Row
from hullgauge.intake.layouts.choice import VAGUE_LIMITS
from hullgauge.intake.layouts.finder.doubts import answered, layout_of
from hullgauge.intake.layouts.finder.roles import Vocabulary, heads_readings, is_hint
from hullgauge.intake.layouts.forms.captions import PART, is_caption, is_frames
from hullgauge.intake.layouts.headers import OF_A_SURVEY, Header, Reader, only_unit
from hullgauge.intake.options import Options
from hullgauge.intake.values.words import plain_words

# The columns that name a form's rows.
LABELS = ("position", "frame", "member", "description", "location", "item")
_QUALIFIERS = ("side", "point", "unit", "when", "phase")


class SheetRows(Lines, Protocol):
    def ends(self, at: int, /) -> frozenset[int]:
        """The columns of a row that follow a merged cell."""


@dataclass(frozen=True, eq=False)
class ColumnMap:
    """By column, up to the last that is headed. A header's words also reach the blank cells to its right."""

    columns: dict[int, Header]
    pieces: dict[int, tuple[str, ...]]
    """The texts in the column itself, from the top."""
    captions: dict[int, list[str]]
    """The sections, frames and parts that are named over a block of columns, where each starts."""
    origins: dict[int, int]
    """The column in which the nearest "Gauged" to the left is written."""
    width: int

    @property
    def texts(self) -> dict[int, str]:
        return {at: " ".join(pieces) for at, pieces in self.pieces.items()}

    @property
    def layout(self) -> str:
        return layout_of(self.texts)


class HeaderFinder(Vocabulary):
    """For the sheets of one file. Each page repeats its header, so a band is mapped once."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._map = lru_cache(maxsize=1024)(self._mapped)

    def map(self, rows: SheetRows, band: range, captioned: bool) -> ColumnMap:
        """Only a form is `captioned`. In a plain table, "Section 2" heads a column."""
        return self._map(tuple(tuple(rows[at]) for at in band), tuple(map(rows.ends, band)), captioned)

    def map_row(self, row: Row) -> ColumnMap:
        return self._map((tuple(row),), (frozenset(),), False)

    def _mapped(self, rows: Sequence[Row], ends: Sequence[Collection[int]], captioned: bool) -> ColumnMap:
        read, found = self.read, ColumnMap({}, {}, {}, {}, len(rows[0]))
        headers = [self.words(row).headers for row in rows]
        first_role = next((depth for depth, row in enumerate(headers) if any(map(heads_readings, row))), 0)
        # Above the readings' own row, a number beside a caption or among no headers is a frame's.
        numbers_frames = [
            depth < first_role and (any(map(is_caption, row)) or not any(one.field for one in headers[depth]))
            for depth, row in enumerate(rows)
        ]
        hints = [depth > 0 and self.words(row).is_units for depth, row in enumerate(rows)]
        spanning = [""] * len(rows)
        last = max((column for row in rows for column, text in enumerate(row) if text), default=-1)
        for column in range(last + 1):
            own: list[str] = []
            for depth, row in enumerate(rows):
                text = row[column]
                if hints[depth] and is_hint(text) and not only_unit(text) and (own or not plain_words(text)):
                    text = ""
                if column in ends[depth] and read(spanning[depth]).when:
                    spanning[depth] = ""  # A survey's caption covers its merged cell and no more.
                if text and text != spanning[depth]:
                    spanning[depth:] = [text, *[""] * (len(rows) - depth - 1)]
                if text and captioned and self._is_caption(text, numbers_frames[depth], depth > first_role):
                    found.captions.setdefault(column, []).append(text)
                    spanning[depth] = ""
                elif text:
                    own.append(text)
            is_origin = any(heads_readings(read(text)) for text in own)
            found.origins[column] = column if is_origin else found.origins.get(column - 1, 0)
            found.pieces[column] = tuple(own)
            found.columns[column] = _column_header(tuple(own), tuple(filter(None, spanning)), read)
        if self.options.answers:
            found.columns.update(answered(found.columns, found.texts, self.options.answers))
        return found

    def _is_caption(self, text: str, numbers_frames: bool, is_low: bool) -> bool:
        is_frame = numbers_frames and (text[0].isdigit() or is_frames(text)) and not self.read(text).when
        return (is_frame or is_caption(text)) and not (is_low and PART.fullmatch(text))


@lru_cache(maxsize=1024)
def _column_header(own: tuple[str, ...], stack: tuple[str, ...], read: Reader) -> Header:
    """The lowest header word decides; "P", "mm" or "Forward" from any level qualifies it."""
    if len(own) == 1 and own == stack:
        return read(own[0])
    levels = [read(text) if only_unit(text) is None else Header(None, only_unit(text)) for text in stack]
    side, point, unit, when, phase = (
        next((value for one in reversed(levels) if (value := getattr(one, name))), None) for name in _QUALIFIERS
    )
    if len(points := dict.fromkeys(one.point for one in levels if one.point)) > 1:
        point = " ".join(map(str, points))
    name = _field(own, levels, unit, read)
    if mapped := next((one for one in levels if one.mapped and (one.when or one.field == "gauged_mm")), None):
        name, when = mapped.field if name in (None, "gauged_mm", "thickness") else name, None
    if not own and name not in ("gauged_mm", "remarks", *LABELS):
        return Header("mark", side=side) if name else Header(None)
    is_read = name in OF_A_SURVEY or (name is None and all(any(read(text)) for text in own))
    is_mapped = bool(mapped) or any(one.mapped and one.field == name == "renewed_mm" for one in levels)
    if name == "remarks" and own and not any(read(text).side for text in own):
        side = None  # The "S" of the readings before it does not reach this far.
    when, phase = (when, phase) if is_read else (None, None)
    return Header(name, unit, side, point, when, is_mapped, phase)


def _field(own: Sequence[str], levels: Sequence[Header], unit: str | None, read: Reader) -> str | None:
    # Words split over unmerged rows read as one header: "Max." above "Alwb." above "Dim.".
    name = read(" ".join(dict.fromkeys(own))).field if own else None
    if name is None and all(any(read(text)) or not plain_words(text) or "(" in text for text in own):
        name = next((one.field for one in reversed(levels) if one.field), None)
    if name == "thickness":
        name = next((one.field for one in levels if one.field in ("as_built_mm", "renewal_mm")), name)
    if name in VAGUE_LIMITS and any(one.field in ("gauged_mm", "stated_diminution") for one in levels):
        return None  # The least of the readings.
    if unit and (str(name).startswith("max_diminution") or (name == "limit" and unit == "pct")):
        return "max_diminution_pct" if unit == "pct" else "max_diminution_mm"
    return name

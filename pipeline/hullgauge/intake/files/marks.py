"""What a container says of a sheet beside its values, and the one way in which that goes into a `Sheet`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import polars as pl

from hullgauge.findings import Place
from hullgauge.intake.files import limits
from hullgauge.intake.files.sheet import Cell, Sheet, column_letters, note_text

# A row or column that is narrower shows nothing that can be read.
_LEAST_SEEN_PT = 2.0
_POINTS = {"pt": 1.0, "px": 0.75, "pc": 12.0, "in": 72.0, "cm": 28.35, "mm": 2.835, "em": 12.0}
_LENGTH = re.compile(r"\s*([0-9]*\.?[0-9]+)\s*([a-z]*)\s*")


def is_shut(points: float) -> bool:
    return points < _LEAST_SEEN_PT


def is_narrow(characters: float) -> bool:
    """Excel measures a column by the digits that it holds."""
    return is_shut(characters * 5.25)


def is_shut_length(length: str | None, unit: str = "pt") -> bool:
    written = _LENGTH.fullmatch((length or "")[:30])
    scale = written and _POINTS.get(written[2] or unit)
    return bool(written and scale and is_shut(float(written[1]) * scale))


@dataclass
class Marks:
    """Rows and columns count from A1, as 0. They may reach past the last value."""

    hidden: bool = False
    from_1904: bool = False
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    struck: set[Cell] = field(default_factory=set)
    dated: set[Cell] = field(default_factory=set)
    notes: list[tuple[Cell, str]] = field(default_factory=list)

    def note(self, row: int, column: int, text: str) -> None:
        """Keep a comment or a text box."""
        if text := note_text(text):
            self.notes.append(((row, column), text))
            limits.hold("comments in a sheet", len(self.notes), limits.NOTES)

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        if 0 <= top <= bottom and 0 <= left <= right and (top, left) != (bottom, right):
            self.merged.append((top, left, bottom, right))
            limits.hold("merged ranges in a sheet", len(self.merged), limits.MERGED_RANGES)

    def sheet(self, name: str | None, cells: pl.DataFrame, first_column: int = 0) -> Sheet:
        height, width = cells.height, first_column + cells.width
        merged = [
            (top, left - first_column, min(bottom, height - 1), min(right, width - 1) - first_column)
            for top, left, bottom, right in sorted(set(self.merged))
            if top < height and first_column <= left < width
        ]
        sheet = Sheet(name, cells, first_column, self.hidden, from_1904=self.from_1904)
        sheet.merged = [one for one in merged if one[:2] != one[2:]]
        sheet.hidden_rows = within(self.hidden_rows, 0, height)
        sheet.hidden_columns = {at - first_column for at in within(self.hidden_columns, first_column, width)}
        sheet.struck, sheet.dated = (
            {(row, column - first_column) for row, column in marked} if first_column else marked
            for marked in (self.struck, self.dated)
        )
        sheet.notes = [Place(name, f"{column_letters(column)}{row + 1}", text) for (row, column), text in self.notes]
        if sheet.merged:
            _drop_covered(sheet)
        return sheet

    def first_column(self, first_filled: int) -> int:
        """Where the grid must start to hold every merged range."""
        return min([first_filled, *(left for _, left, _, right in self.merged if right >= first_filled)])


def within(spans: Iterable[range], start: int, stop: int) -> set[int]:
    found: set[int] = set()
    for span in sorted(spans, key=lambda span: span.start):
        found.update(range(max(span.start, start), min(span.stop, stop)))
        start = max(start, span.stop)
    return found


def _drop_covered(sheet: Sheet) -> None:
    """Merging may leave the old values in the cells that it covers, where nobody sees them."""
    import numpy as np

    area = sum((bottom - top + 1) * (right - left + 1) for top, left, bottom, right in sheet.merged)
    limits.hold("merged cells", area, limits.CELLS)
    covered = np.zeros((sheet.cells.width, sheet.cells.height), dtype=bool)
    for top, left, bottom, right in sheet.merged:
        covered[left : right + 1, top : bottom + 1] = True
    for top, left, _, _ in sheet.merged:
        covered[left, top] = False
    covered &= sheet.cells.select(pl.all().is_not_null()).to_numpy().T
    for at in np.flatnonzero(covered.any(axis=1)).tolist():
        rows = np.flatnonzero(covered[at]).tolist()
        sheet.cells = sheet.cells.with_columns(sheet.cells.to_series(at).scatter(rows, None))
        for marked in (sheet.struck, sheet.dated):
            marked.difference_update((row, at) for row in rows)

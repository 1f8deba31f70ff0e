"""A sheet that is filled cell by cell, within the limits."""

from __future__ import annotations

from collections import defaultdict
from datetime import datetime

import polars as pl

from hullgauge.intake.files import limits
from hullgauge.intake.files.formats import EPOCH_1900, EPOCH_1904, Run, Style, shown, text_of
from hullgauge.intake.files.marks import Marks
from hullgauge.intake.files.refusals import damaged
from hullgauge.intake.files.sheet import Sheet


class Grid:
    def __init__(self, name: str, size: limits.Size, epoch: datetime = EPOCH_1900) -> None:
        self.name, self.epoch = name, epoch
        self.marks = Marks(from_1904=epoch == EPOCH_1904)
        self._size = size
        self._columns: dict[int, list[str | None]] = defaultdict(list)
        self._height = self._width = self._letters = 0

    def put(self, row: int, column: int, text: str, struck: bool = False, dated: bool = False) -> None:
        if not text:
            return
        if not (0 <= row < self._height and 0 <= column < self._width):
            self.reach(row, column)
        cells = self._columns[column]
        if row >= len(cells):
            cells.extend([None] * (row + 1 - len(cells)))
        cells[row] = text
        self._letters += len(text)
        if struck:
            self.marks.struck.add((row, column))
        if dated:
            self.marks.dated.add((row, column))

    def put_number(self, row: int, column: int, value: float, style: Style) -> None:
        self.put(row, column, shown(value, style.kind, self.epoch), style.struck, style.kind == "date")

    def put_runs(self, row: int, column: int, runs: list[Run]) -> None:
        self.put(row, column, *text_of(runs))

    def reach(self, row: int, column: int) -> None:
        """Make room as far as this cell, or refuse to."""
        if row < 0 or column < 0:
            raise damaged("a cell lies outside its sheet")
        self._height, self._width = max(self._height, row + 1), max(self._width, column + 1)
        self._size.hold(self._height, self._width)

    def sheet(self) -> Sheet:
        self._size.add(self._height, self._width)
        self._size.add_text(self._letters)
        first = self.marks.first_column(min(self._columns, default=0))
        columns = []
        for at in range(first, self._width):
            cells = self._columns.pop(at, [])
            cells.extend([None] * (self._height - len(cells)))
            columns.append(pl.Series(str(at - first), cells, pl.String))
        return self.marks.sheet(self.name, pl.DataFrame(columns), first)

"""A sheet or a text file as a raw grid of text, with true cell addresses."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import itemgetter

import polars as pl

from hullgauge.findings import Place

Row = Sequence[str]
# Row and column, as indices of `Sheet.cells`.
Cell = tuple[int, int]

# No header, label or name is longer, and a table starts within this many rows that hold anything.
_LONGEST = 2000
HEADER_WITHIN = 500
_BATCH_CELLS = 100_000


@dataclass
class Sheet:
    """`cells` has a text column for each of the sheet's from `first_column`, and a row for each from row 1."""

    name: str | None
    cells: pl.DataFrame
    first_column: int = 0
    hidden: bool = False
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """Top, left, bottom and right of each merged range, inclusive. Only its first cell holds the text."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Cell] = field(default_factory=set)
    """Cells whose whole text is struck through."""
    dated: set[Cell] = field(default_factory=set)
    """Cells that the spreadsheet holds as dates."""
    pages: list[tuple[int, int]] = field(default_factory=list)
    """Of a table that runs over printed pages: the row at which each starts, and its number."""
    from_1904: bool = False
    """Whether the workbook counts days from 1904. Its dated cells allow for that; a bare count of days does not."""
    notes: list[Place] = field(default_factory=list)
    """What a viewer shows beside the cells, such as comments and annotations, each with its text as `value`."""
    confidence: dict[Cell, float] = field(default_factory=dict)
    """Of cells that were recognised from a picture."""
    boxes: dict[Cell, tuple[float, float, float, float]] = field(default_factory=dict)
    """Of cells on a page: left, top, right and bottom, in points."""

    @classmethod
    def from_rows(cls, name: str | None, rows: Sequence[Sequence[str | None]], hidden: bool = False) -> Sheet:
        columns = [
            pl.Series(str(at), [(row[at] or None) if at < len(row) else None for row in rows], pl.String)
            for at in range(max(map(len, rows), default=0))
        ]
        return cls(name, pl.DataFrame(columns), hidden=hidden)

    def letter(self, column: int) -> str:
        return column_letters(self.first_column + column)

    def place(self, row: int, column: int, value: str | None = None) -> Place:
        name, number = self.locate(row)
        return Place(name, f"{self.letter(column)}{number}", value)

    def locate(self, row: int) -> tuple[str | None, int]:
        """The sheet or printed page on which a person finds a row, and its number there."""
        if not self.pages:
            return self.name, row + 1
        start, page = self.pages[max(bisect_right(self.pages, row, key=itemgetter(0)) - 1, 0)]
        return str(page), max(row - start, 0) + 1

    def row(self, index: int) -> Row:
        return trimmed(self.cells.row(index)) if index < self.cells.height else [""] * self.cells.width

    def rows(self) -> Iterator[tuple[int, Row]]:
        """The rows that hold anything, with their index."""
        # Most callers stop at the header, so the batches start small.
        start, batch = 0, 64
        while start < self.cells.height:
            trim = _Trimmed().__getitem__
            columns = [map(trim, column.to_list()) for column in self.cells.slice(start, batch).get_columns()]
            for index, row in enumerate(map(list, zip(*columns, strict=True)), start):
                if any(row):
                    yield index, row
            start, batch = start + batch, max(64, min(4 * batch, _BATCH_CELLS // self.cells.width))


class _Trimmed(dict[str | None, str]):
    """A sheet repeats its values, so each is trimmed once."""

    def __missing__(self, cell: str | None) -> str:
        self[cell] = text = _trim(cell) if cell else ""
        return text


def note_text(text: str) -> str:
    """A comment on one line, cut to the length of the longest cell."""
    return _trim(text.strip())


def trimmed(cells: Sequence[str | None]) -> Row:
    return [_trim(cell) if cell else "" for cell in cells]


def _trim(cell: str) -> str:
    return " ".join(cell[:_LONGEST].split())


@lru_cache(maxsize=1024)
def column_number(letters: str) -> int:
    """A is 0."""
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def column_letters(column: int) -> str:
    number, letters = column + 1, ""
    while number > 0:
        number, rest = divmod(number - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters

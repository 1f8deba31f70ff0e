"""The cells of a sheet that no block of rows took, and the headers that stand over them."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property

import polars as pl

from hullgauge.intake.files.sheet import Sheet, column_number
from hullgauge.intake.layouts.table import ROW, Block
from hullgauge.intake.reconcile.figures import figure_alone

# A block has these columns for their words or letters, and reads no figure from them.
_NOT_FOR_FIGURES = ("mark", "remarks")
_HEADER_ROWS = 4
_ONLY_QUALIFIES = re.compile(r"(?i)\W*(?:p|s|c|port|stbd|starboard|mm|%|in|fwd|aft|\d)\W*")


class Coverage:
    """One sheet against its blocks. Rows and columns count from 0."""

    def __init__(self, sheet: Sheet, blocks: Sequence[Block]) -> None:
        self.sheet, self.blocks = sheet, blocks
        self.fields: dict[int, set[str]] = defaultdict(set)
        """By column, what is read from it."""
        self._readers: dict[int, list[int]] = defaultdict(list)
        for number, block in enumerate(blocks):
            for column in block.labels:
                self.fields[column].add("item")
                self._readers[column].append(number)
            for name, letter in block.layout.letters.items():
                if name not in _NOT_FOR_FIGURES:
                    self.fields[column := column_number(letter) - sheet.first_column].add(name)
                    self._readers[column].append(number)
        self._masks: dict[tuple[int, ...], pl.Series] = {}

    def unread_cells(self, left_out: Collection[int]) -> pl.DataFrame:
        """The `row`, `column` and `text` of each cell that was not read. Columns that are read alike go as one.

        Those that were `left_out` on purpose give only their cells above, between and below the rows.
        """
        columns, alike = self.sheet.cells.get_columns(), defaultdict[tuple[int, ...], list[int]](list)
        for at in range(len(columns)):
            if columns[at].null_count() < len(columns[at]):
                readers = range(len(self.blocks)) if at in left_out else dict.fromkeys(self._readers.get(at, ()))
                alike[tuple(readers)].append(at)
        rows, numbers, texts = pl.Series("row", dtype=pl.UInt32), pl.Series(dtype=pl.Int64), pl.Series(dtype=pl.String)
        for reading, own in alike.items():
            unread = self._unread_rows(reading)
            for at, text in zip(own, pl.DataFrame([columns[at] for at in own])[unread].get_columns(), strict=True):
                rows.append(unread)
                numbers.append(pl.Series([at]).new_from_index(0, len(unread)))
                texts.append(text)
        return pl.DataFrame({"row": rows, "column": numbers, "text": texts})

    @cached_property
    def other_rows(self) -> list[int]:
        """The rows that are no block's, in order."""
        return self._unread_rows(tuple(range(len(self.blocks)))).to_list()

    def is_read(self, row: int) -> bool:
        at = bisect_left(self.other_rows, row)
        return self.other_rows[at : at + 1] != [row]

    def _unread_rows(self, readers: tuple[int, ...]) -> pl.Series:
        if readers not in self._masks:
            unread = pl.Series([True]).new_from_index(0, self.sheet.cells.height + 1)
            for number in readers:
                unread.scatter(self.blocks[number].rows[ROW], False)
            self._masks[readers] = unread.slice(1).arg_true()
        return self._masks[readers]

    @cached_property
    def _header_rows(self) -> list[int]:
        """Rows with words over the figures that were read, or with no block, rows of several texts and no figure."""
        measured = [at for at, names in self.fields.items() if names & {"gauged_mm", "as_built_mm"}]
        cells = self.sheet.cells.with_row_index()[self.other_rows]
        texts = [pl.nth(at + 1) for at in measured or range(self.sheet.cells.width)]
        worded = pl.sum_horizontal(text.str.contains(r"^\D*\p{L}").fill_null(False) for text in texts)
        figures = pl.any_horizontal(text.str.contains(r"^\s*\d+[.,]\d+\s*$").fill_null(False) for text in texts)
        return cells.filter(worded > (0 if measured else 1), ~figures)["index"].to_list()

    def header_row(self, row: int) -> int | None:
        """The last row of the header that a row stands under."""
        at = bisect_left(self._header_rows, row)
        return self._header_rows[at - 1] if at else None

    def is_header(self, row: int) -> bool:
        return self.header_row(row + 1) == row

    def headers(self, bottom: int | None, column: int) -> list[str]:
        """The texts over a column in the header that ends at that row, from the top."""
        if bottom is None:
            return []
        top = bottom
        while top > bottom - _HEADER_ROWS + 1 and top > 0 and not self.is_read(top - 1) and self._is_wide(top - 1):
            top -= 1
        texts: list[str] = []
        for row in range(bottom, top - 1, -1):
            cells = self.sheet.row(row)
            text = cells[column] or self._merged_over(row, column)
            if not text and texts and all(map(_ONLY_QUALIFIES.fullmatch, texts)):
                text = next(filter(None, reversed(cells[max(column - 3, 0) : column])), "")
            if text and text not in texts and not ((figure := figure_alone(text)) and not figure.is_whole):
                texts.insert(0, text)
        return texts

    def _is_wide(self, row: int) -> bool:
        """A title or a labelled value has fewer cells, or a colon."""
        texts = [text for text in self.sheet.row(row) if text]
        return len(texts) > 1 and not any(text.endswith(":") for text in texts)

    def _merged_over(self, row: int, column: int) -> str:
        spans = (span for span in self._merged_by_row.get(row, ()) if span[1] <= column <= span[3])
        return next((self.sheet.row(top)[left] for top, left, _, _ in spans), "")

    @cached_property
    def _merged_by_row(self) -> dict[int, list[tuple[int, int, int, int]]]:
        found = defaultdict(list)
        for span in self.sheet.merged:
            for row in range(span[0], min(span[2] + 1, span[0] + _HEADER_ROWS)):
                found[row].append(span)
        return found

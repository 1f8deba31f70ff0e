"""Accounts for one sheet's cells and notes: each that was not read is explained, or is left over to be asked about."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import polars as pl

from hullgauge.findings import Place
from hullgauge.intake.files.sheet import Row, Sheet, column_number
from hullgauge.intake.layouts.headers import header, recognised
from hullgauge.intake.layouts.particulars import label_of
from hullgauge.intake.layouts.table import ROW, Block
from hullgauge.intake.options import Options
from hullgauge.intake.reconcile.coverage import Coverage
from hullgauge.intake.reconcile.figures import (
    Figure,
    figure_alone,
    figures_in,
    has_word,
    line_reports_defect,
    name_reports_defect,
    percentages_in,
    thicknesses_in,
)
from hullgauge.intake.reconcile.known import Known, RowFigures, could_be_reading, figures_of_rows
from hullgauge.intake.values.remarks import names_a_defect
from hullgauge.intake.values.times import PRESENT
from hullgauge.intake.values.words import is_total

FIGURE, DEFECT = "a figure that was not read", "a defect that is on no item's record"

# Under these headers a figure may be a reading all the same.
_MAY_BE_READINGS = (None, "gauged_mm", "thickness", "least", "remarks", "mark")
# So many figures under one header are a column, and are asked about as one.
_FEWEST_IN_A_COLUMN = 3
_THICKER_AS_BUILT = 2
_LONGEST_SHOWN = 120
_FIGURE_ASIDE = r"\([^)]*\d\s*mm"
_DIGITS_ALIKE = str.maketrans("0123456789", "0" * 10)
# A name's first two words or numbers, short of any bracket or dash.
_NAME_ITSELF = re.compile(r"^\W*\w+(?:[ _.-]\w+)?")
_CELL = re.compile(r"([A-Z]{1,3})(\d+)")
_WITHOUT_DIGITS = str.maketrans("", "", "0123456789")


class LeftOver(NamedTuple):
    place: Place
    column: Place | None = None
    """The header of its column, if that is a column of such figures."""


class _Cell(NamedTuple):
    row: int
    column: int
    text: str


def left_in_texts(text: str, known: Known, own: RowFigures | None = None) -> bool:
    """Whether a text has a figure that could be a reading, and is not its row's or that of an item it names.

    In a line that names an item, no word explains a thickness. Only that item's own figures do.
    """
    figures, thicknesses, percentages = figures_in(text), thicknesses_in(text), percentages_in(text)
    if own is None and (figures or thicknesses or percentages) and (name := known.item_named(text)):
        own = known.of_item(name)
        # A greater as-built thickness bears on the plate as a lesser reading does.
        sizes = [*own.sizes, *(_THICKER_AS_BUILT * size for size in own.sizes)] or known.sizes
        if any(could_be_reading(figure, sizes) and not own.explains(figure, True) for figure in thicknesses):
            return True
    if own is not None and any(map(own.is_grave, percentages)):
        return True
    if own is None:
        return any(could_be_reading(figure, known.sizes) and figure.value not in known.as_built for figure in figures)
    return any(could_be_reading(one, own.sizes or known.sizes) and not own.explains(one, True) for one in figures)


def is_defect_line(texts: Sequence[str], known: Known) -> bool:
    return any(map(_may_name_defect, texts)) and line_reports_defect(texts, bool(known.item_named(" ".join(texts))))


def _may_name_defect(text: str) -> bool:
    """Texts that differ only in their numbers are judged once."""
    return _names_a_defect(text[:2000].translate(_WITHOUT_DIGITS))


@lru_cache(maxsize=8192)
def _names_a_defect(wording: str) -> bool:
    return names_a_defect(wording)


def names_with_defects(names: Collection[str]) -> set[str]:
    """Those with a defect written after the name itself. An item that is only called "Worn edge" reports none."""
    wordings = set("\0".join(names).translate(_DIGITS_ALIKE).split("\0"))
    reported = {wording for wording in wordings if name_reports_defect(_NAME_ITSELF.sub("", wording))}
    return {name for name in names if name.translate(_DIGITS_ALIKE) in reported} if reported else set()


class SheetAccount:
    """`accounted` are the sheet and cell, or column, of what a reader has asked about or left out on purpose."""

    def __init__(
        self,
        sheet: Sheet,
        blocks: Sequence[Block],
        known: Known,
        options: Options,
        accounted: Collection[tuple[str | None, str]],
    ) -> None:
        self.sheet, self.blocks, self.known, self.options, self.accounted = sheet, blocks, known, options, accounted
        self.coverage = Coverage(sheet, blocks)
        self._left_out = {at for at in range(sheet.cells.width) if (sheet.name, sheet.letter(at)) in accounted}
        self._headers: dict[tuple[int | None, int], list[str]] = {}

    def unread_cells(self) -> pl.DataFrame:
        """The `row`, `column` and `text` of the cells that were not read."""
        return self.coverage.unread_cells(self._left_out)

    def left_over(self, cells: pl.DataFrame) -> list[LeftOver]:
        """Of those of `unread_cells` that have a figure or name a defect, the ones that nothing explains."""
        alone: dict[tuple[int | None, int], list[_Cell]] = defaultdict(list)
        worded = []
        others = self._left_out | {at for at, fields in self.coverage.fields.items() if "gauged_mm" not in fields}
        for row, column, text in cells.iter_rows():
            if (row, column) in self.sheet.struck:
                continue
            if not figure_alone(text):
                worded.append(_Cell(row, column, text))
            elif column not in others:
                alone[self.coverage.header_row(row), column].append(_Cell(row, column, text))
        alone = {key: own for key, own in alone.items() if not self._is_explained_by_header(*key)}
        rows = figures_of_rows(self.blocks, {cell.row for own in (worded, *alone.values()) for cell in own})
        found = [left for (bottom, _), own in alone.items() for left in self._of_column(bottom, own, rows)]
        found += [
            LeftOver(self._place(cell, why)) for cell in worded if (why := self._of_text(cell, rows.get(cell.row)))
        ]
        return [left for left in found if not self._is_accounted(left.place)]

    def in_notes(self) -> Iterator[LeftOver]:
        for note in self.sheet.notes:
            text, row = note.value or "", self._row_of(note)
            own = figures_of_rows(self.blocks, [row]).get(row) if row is not None else None
            if (figure := figure_alone(text)) is not None:
                is_left = could_be_reading(figure, own.sizes if own else self.known.sizes)
                is_left = is_left and not (own and own.explains(figure, is_worded=True))
            else:
                is_left = left_in_texts(text, self.known, own)
            is_on_header = row is not None and self.coverage.is_header(row)
            is_defect = is_defect_line([text], self.known) if own is None else names_a_defect(text)
            if is_left or (is_defect and not is_on_header):
                yield LeftOver(
                    note._replace(value=text[:_LONGEST_SHOWN], detail=f"in a note: {FIGURE if is_left else DEFECT}")
                )

    def in_names(self, names: Collection[str]) -> Iterator[LeftOver]:
        """The rows of items with these names, unless a remark has put them under review or they are of a local kind."""
        for block in (
            block for block in self.blocks if "item" in block.rows.columns and "item" in block.layout.letters
        ):
            column = column_number(block.layout.letters["item"]) - self.sheet.first_column
            for row in (
                block.rows.filter(pl.col("item").is_in(list(names))).unique("item", maintain_order=True).to_dicts()
            ):
                is_local = (row.get("kind") or "general").strip().casefold() != "general"
                if not is_local and not names_a_defect(row.get("remarks") or ""):
                    yield LeftOver(self._place(_Cell(row[ROW] - 1, column, row["item"]), DEFECT))

    def in_names_with_figures(self) -> Iterator[LeftOver]:
        """Such as "Plate 3 (aft end 9.4 mm)". A size in a name itself, as in "Pipe 8 mm", says what the steel is."""
        for block in (b for b in self.blocks if "item" in b.rows.columns and "item" in b.layout.letters):
            column = column_number(block.layout.letters["item"]) - self.sheet.first_column
            rows = block.rows.filter(block.rows["item"].str.contains(_FIGURE_ASIDE)).select(ROW, "item")
            read = figures_of_rows(self.blocks, [row - 1 for row in rows[ROW]])
            for row, name in rows.iter_rows():
                if left_in_texts(name[name.index("(") :], self.known, read[row - 1]):
                    yield LeftOver(self._place(_Cell(row - 1, column, name), FIGURE))

    def _headers_over(self, bottom: int | None, column: int) -> list[str]:
        if (bottom, column) not in self._headers:
            self._headers[bottom, column] = self.coverage.headers(bottom, column)
        return self._headers[bottom, column]

    def _is_explained_by_header(self, bottom: int | None, column: int) -> bool:
        """Whether a column holds sizes, limits, losses, numbers, or an earlier survey's readings."""
        if not self.blocks and any(
            has_word(text, "of_the_gauge") for text in (self.sheet.name or "", *self.sheet.row(0))
        ):
            return True
        return column not in self.coverage.fields and _are_of_others(
            tuple(self._headers_over(bottom, column)), self.options
        )

    def _of_column(self, bottom: int | None, cells: list[_Cell], rows: dict[int, RowFigures]) -> Iterator[LeftOver]:
        """Figures that stand alone in their cells, under one header."""
        figures = {cell: figure for cell in cells if (figure := figure_alone(cell.text))}
        is_of_readings = "gauged_mm" in self.coverage.fields.get(cells[0].column, ())
        left = [cell for cell, figure in figures.items() if self._is_left(cell, figure, rows.get(cell.row))]
        if not left or (not is_of_readings and _are_numbers(list(figures.values()), len(left))):
            return
        texts, column = self._headers_over(bottom, cells[0].column), None
        is_column = len(figures) >= _FEWEST_IN_A_COLUMN and all(cell.row in rows for cell in left)
        if is_column and bottom is not None and texts and not any(header(text, self.options).field for text in texts):
            column = self.sheet.place(bottom, cells[0].column, " ".join(texts)[:_LONGEST_SHOWN])
        yield from (LeftOver(self._place(cell, FIGURE), column) for cell in left)

    def _is_left(self, cell: _Cell, figure: Figure, own: RowFigures | None) -> bool:
        is_of_readings = "gauged_mm" in self.coverage.fields.get(cell.column, ())
        if own is not None and not is_of_readings:
            return could_be_reading(figure, own.sizes or self.known.sizes) and not own.explains(figure)
        if not could_be_reading(figure._replace(is_whole=figure.is_whole and not is_of_readings), self.known.sizes):
            return False
        row = self.sheet.row(cell.row)
        if _is_no_plates(row, cell.column, self.options) or (figure.is_whole and self.coverage.is_header(cell.row)):
            return False
        if name := self.known.item_named(" ".join(text for text in row if not figure_alone(text))):
            return not self.known.of_item(name).explains(figure)
        is_headed = any(
            has_word(text, "reading") for text in self._headers_over(self.coverage.header_row(cell.row), cell.column)
        )
        return not figure.is_whole or is_of_readings or is_headed

    def _of_text(self, cell: _Cell, own: RowFigures | None) -> str | None:
        """Why a cell of words is left over, if it is."""
        texts = self._headers_over(self.coverage.header_row(cell.row), cell.column)
        fields = self.coverage.fields.get(cell.column, set()) | {header(text, self.options).field for text in texts}
        if own is not None:
            text = " ".join(cell.text.split())
            if "ignore" in fields or any(text in remark and names_a_defect(remark) for remark in own.remarks):
                return None  # The item is under review, and the surveyor sees the whole remark.
            if fields & {"item", "member", "description", "position", "location", "space"}:
                return None
            if not _are_of_others(tuple(texts), self.options) and left_in_texts(cell.text, self.known, own):
                return FIGURE
            is_new = name_reports_defect(cell.text) and not any(map(names_a_defect, own.remarks))
            return DEFECT if is_new and not any(text in remark for remark in own.remarks) else None
        row = self.sheet.row(cell.row)
        if recognised(row, self.options) > 2:
            return None
        if left_in_texts(cell.text, self.known) and not _is_no_plates(row, cell.column, self.options):
            return FIGURE
        is_remark = "remarks" in fields and cell.text not in texts and not self.coverage.is_header(cell.row)
        is_defect = is_remark or is_defect_line([text for text in row if text], self.known)
        return DEFECT if is_defect and _may_name_defect(cell.text) else None

    def _place(self, cell: _Cell, why: str) -> Place:
        return self.sheet.place(cell.row, cell.column, " ".join(cell.text.split())[:_LONGEST_SHOWN])._replace(
            detail=why
        )

    def _is_accounted(self, place: Place) -> bool:
        return any((place.sheet, key) in self.accounted for key in (place.cell, ""))

    def _row_of(self, place: Place) -> int | None:
        if not (cell := _CELL.fullmatch(place.cell)):
            return None
        start = next((start for start, page in self.sheet.pages if str(page) == place.sheet), 0)
        return row if 0 <= (row := start + int(cell[2]) - 1) < self.sheet.cells.height else None


def is_of_interest(text: str) -> bool:
    """Whether an unread cell needs explaining at all."""
    if (figure := figure_alone(text)) is not None:
        return figure.value > 0
    has_figures = any(map(str.isdigit, text)) and (figures_in(text) or thicknesses_in(text) or percentages_in(text))
    return bool(has_figures) or _may_name_defect(text)


def _are_of_others(texts: tuple[str, ...], options: Options) -> bool:
    """Whether the texts over or beside figures say that they are no readings of this survey."""
    for text in (*texts, *([" ".join(texts)] if len(texts) > 1 else [])):
        found = header(text, options)
        if found.field not in _MAY_BE_READINGS or (found.when not in (None, PRESENT) and not found.mapped):
            return True
    whole = " ".join(texts)
    if has_word(whole, "other_thickness"):
        return not has_word(whole, "gauging")
    return has_word(whole, "other_quantity") and not has_word(whole, "reading")


def _is_no_plates(row: Row, column: int, options: Options) -> bool:
    """Whether a figure off the table is a total, a column's number, or the value of a label for something else."""
    if any(map(is_total, filter(None, row))):
        return True
    numbers = [text.strip("()") for text in row if text]
    if len(numbers) > 3 and numbers == [str(number + 1) for number in range(len(numbers))]:
        return True
    label = next((text for text in reversed(row[:column]) if text and not figure_alone(text)), "")
    if not label or any(map(str.isdigit, label.replace("m2", ""))) or has_word(label, "member"):
        return False
    return label_of(label.rstrip(": ")) is not None or _are_of_others((label,), options)


def _are_numbers(figures: Sequence[Figure], left: int) -> bool:
    """Whether a column of whole numbers counts, or mostly lies far from the readings, as frames and quantities do."""
    if len(figures) < _FEWEST_IN_A_COLUMN or not all(figure.is_whole for figure in figures):
        return False
    steps = sum(later.value - earlier.value == 1 for earlier, later in pairwise(figures))
    return 2 * steps >= len(figures) or 2 * left < len(figures)

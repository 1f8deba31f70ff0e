"""Excel 2003's XML spreadsheet, which many programs export under the name .xls."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from hullgauge.intake.files import limits
from hullgauge.intake.files.formats import (
    EPOCH_1900,
    EPOCH_1904,
    UNCALCULATED,
    Font,
    Run,
    Style,
    error_text,
    iso_shown,
    kind_of,
    text_of,
)
from hullgauge.intake.files.grid import Grid
from hullgauge.intake.files.marks import is_shut_length
from hullgauge.intake.files.markup import Attributes, XmlReader, count, is_true, unprefixed
from hullgauge.intake.files.sheet import Sheet

_TO_DATA = ["Worksheet", "Table", "Row", "Cell", "Data"]


def read_xml2003(chunks: Iterable[str]) -> list[Sheet]:
    reader = _Reader()
    reader.read(chunks)
    return reader.sheets


class _Reader(XmlReader):
    """A row, column or cell follows the one before it unless it gives an `Index`, which counts from 1."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self._size, self._epoch = limits.Size(), EPOCH_1900
        self._grid = Grid("", self._size)
        self._styles: dict[str | None, Style] = {}
        self._style_id: str | None = None
        self._table_style: str | None = None
        self._row_style: str | None = None
        self._column_styles: list[str | None] = []
        self._rows = self._columns = range(0)
        self._cell: Attributes = {}
        self._type: str | None = None
        self._runs: list[Run] = []
        self._comment: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        given = unprefixed(attributes)
        match self.path[1:]:
            case ["Worksheet", "Table", "Row", "Cell"]:
                self._columns = _next(self._columns, given, "MergeAcross")
                self._cell, self._type, self._runs, self._comment = given, None, [], []
            case ["Worksheet", "Table", "Row", "Cell", "Data"]:
                self._type = given.get("Type", "String")
            case ["Worksheet", "Table", "Row"]:
                self._rows, self._columns, self._row_style = _next(self._rows, given), range(0), given.get("StyleID")
                if is_true(given.get("Hidden")) or is_shut_length(given.get("Height")):
                    self._grid.marks.hidden_rows.append(self._rows)
            case ["Worksheet", "Table", "Column"]:
                self._columns = _next(self._columns, given)
                if is_true(given.get("Hidden")) or is_shut_length(given.get("Width")):
                    self._grid.marks.hidden_columns.append(self._columns)
                styles = self._column_styles
                styles += [None] * (min(self._columns.start, limits.COLUMNS) - len(styles))
                styles += [given.get("StyleID")] * (min(self._columns.stop, limits.COLUMNS) - len(styles))
            case ["Worksheet", "Table"]:
                self._rows = self._columns = range(0)
                self._table_style, self._column_styles = given.get("StyleID"), []
            case ["Worksheet"]:
                self._grid = Grid(given.get("Name", f"Sheet{len(self.sheets) + 1}"), self._size, self._epoch)
            case ["ExcelWorkbook", "Date1904"]:
                self._epoch = EPOCH_1904
            case ["Styles", "Style", *_]:
                self._learn_style(tag, given)

    def _learn_style(self, tag: str, given: Attributes) -> None:
        style = self._styles.get(self._style_id, Style())
        if tag == "Style":
            self._style_id, style = given.get("ID", ""), self._styles.get(given.get("Parent", "Default"), Style())
        elif tag == "Font":
            style = style._replace(struck=is_true(given.get("StrikeThrough")))
        elif tag == "NumberFormat":
            style = style._replace(kind=kind_of(given.get("Format")))
        self._styles[self._style_id] = style

    def text(self, text: str) -> None:
        if self.path[1:6] == _TO_DATA:
            self._runs.append((text, Font("S" in self.path[6:], "Sup" in self.path[6:])))
        elif self.path[5:7] == ["Comment", "Data"]:
            self._comment.append(text)
        elif self.path[1:] == ["Worksheet", "WorksheetOptions", "Visible"] and "Hidden" in text:
            self._grid.marks.hidden = True
        elif self.path[1:] == ["ExcelWorkbook", "Date1904"] and text.strip().lower() in ("0", "false"):
            self._epoch = EPOCH_1900

    def end(self, tag: str) -> None:
        if self.path[1:] == _TO_DATA[:-1]:
            self._end_cell(self._rows.start, self._columns.start)
        elif self.path[1:] == ["Worksheet"]:
            self.sheets.append(self._grid.sheet())

    def _end_cell(self, row: int, column: int) -> None:
        grid = self._grid
        grid.marks.note(row, column, "".join(self._comment))
        grid.marks.merge(row, column, row + count(self._cell.get("MergeDown"), 0), self._columns[-1])
        of_column = self._column_styles[column] if column < len(self._column_styles) else None
        name = self._cell.get("StyleID") or self._row_style or of_column or self._table_style
        style = self._styles.get(name or "Default", Style())
        text, struck = text_of(self._runs)
        # Text that marks its own struck runs says all there is to say of them.
        if not any(font.struck for _, font in self._runs):
            struck = style.struck
        if self._type == "Error":
            text = error_text(text.strip())
        elif "Formula" in self._cell and self._type != "String" and not text.strip():
            text = UNCALCULATED
        elif self._type == "DateTime":
            text = iso_shown(text).removeprefix("1899-12-31 ")
        elif self._type == "Boolean":
            text = "true" if is_true(text) else "false"
        elif self._type == "Number" and "_" not in text:
            # Exports call anything a number, and then the text stands.
            with suppress(ValueError):
                return grid.put_number(row, column, float(text), style._replace(struck=struck))
        return grid.put(row, column, text, struck, self._type == "DateTime")


def _next(last: range, given: Attributes, further: str = "Span") -> range:
    first = count(given["Index"]) - 1 if "Index" in given else last.stop
    return range(first, first + 1 + count(given.get(further), 0))

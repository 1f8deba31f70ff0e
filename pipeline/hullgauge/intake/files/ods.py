"""OpenDocument spreadsheets, zipped (.ods) or flat (.fods)."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from hullgauge.intake.files import limits
from hullgauge.intake.files.formats import (
    EPOCH_1900,
    UNCALCULATED,
    Font,
    Kind,
    Run,
    error_text,
    iso_shown,
    shown,
    text_of,
)
from hullgauge.intake.files.grid import Grid
from hullgauge.intake.files.marks import is_shut_length
from hullgauge.intake.files.markup import Attributes, XmlReader, count, unprefixed
from hullgauge.intake.files.refusals import encrypted
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.files.zips import Package

_MANIFEST = "META-INF/manifest.xml"
_CELLS = ("table-cell", "covered-table-cell")
_KINDS: dict[str, Kind] = {"percentage-style": "percent", "date-style": "date", "time-style": "date"}
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_RAISED = re.compile(r"super|[1-9]")
_DURATION = re.compile(r"PT(\d{1,9})H(\d\d?)M(\d\d?)(?:\.\d+)?S")


def read_ods(package: Package) -> list[Sheet]:
    if _MANIFEST in package and b"encryption-data" in b"".join(package.index(_MANIFEST)):
        raise encrypted()
    styles = _Styles()
    if "styles.xml" in package:
        _Reader(styles).read(package.index("styles.xml"))
    return read_content(package.chunks("content.xml"), styles)


def read_content(chunks: Iterable[bytes | str], styles: _Styles | None = None) -> list[Sheet]:
    reader = _Reader(styles or _Styles())
    reader.read(chunks)
    return reader.sheets


class _Styles:
    """By family and name. Each says only how it differs from its parent."""

    def __init__(self) -> None:
        self._styles: dict[tuple[str, str | None], dict[str, Any]] = {}
        self._last: dict[str, Any] = {}
        self._kinds: dict[str | None, Kind] = {}

    def learn(self, tag: str, given: Attributes) -> None:
        if tag == "style":
            self._last = self._styles[given.get("family", ""), given.get("name", "")] = {
                "parent": given.get("parent-style-name"),
                "format": given.get("data-style-name"),
            }
        elif tag.endswith("-style"):
            self._last, self._kinds[given.get("name", "")] = {}, _KINDS.get(tag, "number")
        elif tag == "text-properties":
            if lines := [line for key in ("style", "type") if (line := given.get(f"text-line-through-{key}"))]:
                self._last["struck"] = "none" not in lines
            if position := given.get("text-position"):
                self._last["raised"] = bool(_RAISED.match(position))
        elif tag == "table-properties":
            self._last["unseen"] = given.get("display") == "false"
        elif tag in ("table-row-properties", "table-column-properties"):
            fitted = given.get("use-optimal-row-height") == "true"
            self._last["unseen"] = not fitted and is_shut_length(given.get("row-height") or given.get("column-width"))

    def says(self, family: str, name: str | None, trait: str) -> Any:
        for _ in range(limits.NESTING if name else 0):
            if (style := self._styles.get((family, name))) is None:
                break
            if style.get(trait) is not None:
                return style[trait]
            name = style["parent"]
        return None

    def kind(self, name: str | None) -> Kind:
        return self._kinds.get(self.says("table-cell", name, "format"), "number")


@dataclass(slots=True)
class _Cell:
    given: Attributes
    style: str | None
    depth: int
    fonts: list[Font]
    """Of the cell, and of each element that is open in its text."""
    runs: list[Run] = field(default_factory=list)
    paragraphs: int = 0
    note: list[str] = field(default_factory=list)
    """The text of its comment, and of the drawings that are anchored in it."""


class _Reader(XmlReader):
    """Rows and cells are repeated by count, so positions come from counting."""

    def __init__(self, styles: _Styles) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self._styles, self._size, self._epoch = styles, limits.Size(), EPOCH_1900
        self._grid: Grid | None = None
        self._cell: _Cell | None = None
        self._rows, self._column = range(0), 0
        self._row_style: str | None = None
        self._column_styles: list[str | None] = []
        self._folded: list[bool] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        given = unprefixed(attributes) if attributes else attributes
        if self._cell:
            self._start_in_cell(self._cell, tag, given)
        elif self._grid:
            self._start_in_sheet(self._grid, tag, given)
        elif self.path[-2:] == ["spreadsheet", "table"]:
            self._grid = Grid(given.get("name", ""), self._size, self._epoch)
            self._grid.marks.hidden = bool(self._styles.says("table", given.get("style-name"), "unseen"))
            self._rows, self._column_styles = range(0), []
        elif tag == "null-date":
            self._epoch = datetime.fromisoformat(given.get("date-value", "1899-12-30")[:10])
        else:
            self._styles.learn(tag, given)

    def _start_in_sheet(self, grid: Grid, tag: str, given: Attributes) -> None:
        if tag in _CELLS:
            of_column = self._column_styles[self._column] if self._column < len(self._column_styles) else None
            style = given.get("style-name") or self._row_style or of_column
            font = Font(bool(self._styles.says("table-cell", style, "struck")))
            self._cell = _Cell(given, style, len(self.path), [font])
        elif tag == "table-row":
            self._rows = range(self._rows.stop, self._rows.stop + count(given.get("number-rows-repeated")))
            self._column, self._row_style = 0, given.get("default-cell-style-name")
            if self._is_unseen(tag, given):
                grid.marks.hidden_rows.append(self._rows)
        elif tag == "table-column":
            first = len(self._column_styles)
            repeats = min(count(given.get("number-columns-repeated")), limits.COLUMNS - first)
            self._column_styles += [given.get("default-cell-style-name")] * repeats
            if self._is_unseen(tag, given):
                grid.marks.hidden_columns.append(range(first, first + repeats))
        elif tag.endswith("-group"):
            self._folded.append(given.get("display") == "false")

    def _is_unseen(self, tag: str, given: Attributes) -> bool:
        hidden = given.get("visibility", "visible") != "visible"
        return hidden or any(self._folded) or bool(self._styles.says(tag, given.get("style-name"), "unseen"))

    def _start_in_cell(self, cell: _Cell, tag: str, given: Attributes) -> None:
        font = cell.fonts[-1]
        if style := given.get("style-name"):
            own = (self._styles.says("text" if tag == "span" else "paragraph", style, trait) for trait in Font._fields)
            font = Font(*(outer if one is None else one for one, outer in zip(own, font, strict=True)))
        cell.fonts.append(font)
        if tag in _SPACES:
            self.text(_SPACES[tag] * min(count(given.get("c")), 20))
        elif tag in ("p", "h") and len(self.path) == cell.depth + 1:
            self.text("\n" if cell.paragraphs else "")
            cell.paragraphs += 1
        elif tag in ("p", "h"):
            self.text(" ")

    def text(self, text: str) -> None:
        # Comments and drawings in a cell have paragraphs too, further down.
        if (cell := self._cell) and len(self.path) > cell.depth and self.path[cell.depth] in ("p", "h"):
            cell.runs.append((text, cell.fonts[-1]))
        elif cell and "p" in self.path[cell.depth :]:
            cell.note.append(text)
        elif self._grid and "shapes" in self.path and "p" in self.path:
            self._grid.marks.note(0, 0, text)

    def end(self, tag: str) -> None:
        if not self._grid:
            return
        if self._cell and len(self.path) > self._cell.depth:
            self._cell.fonts.pop()
        elif self._cell:
            self._end_cell(self._grid, self._cell)
            self._cell = None
        elif tag.endswith("-group"):
            self._folded.pop()
        elif self.path[-2:] == ["spreadsheet", "table"]:
            self.sheets.append(self._grid.sheet())
            self._grid = None

    def _end_cell(self, grid: Grid, cell: _Cell) -> None:
        given = cell.given
        columns = range(self._column, self._column + count(given.get("number-columns-repeated")))
        self._column = columns.stop
        down, across = count(given.get("number-rows-spanned")), count(given.get("number-columns-spanned"))
        text, struck, dated = self._value(cell)
        if cell.note:
            grid.marks.note(self._rows.start, columns.start, "".join(cell.note))
        if not self._rows or not (text or down > 1 or across > 1):
            return
        if len(self._rows) * len(columns) > 1:
            grid.reach(self._rows[-1], columns[-1])
        for row in self._rows:
            for column in columns:
                grid.put(row, column, text, struck, dated)
                if down > 1 or across > 1:
                    grid.marks.merge(row, column, row + down - 1, column + across - 1)

    def _value(self, cell: _Cell) -> tuple[str, bool, bool]:
        """The text, whether it is struck, and whether it is a date."""
        given, held = cell.given, cell.given.get("value-type")
        text, struck = text_of(cell.runs)
        struck = struck if text else cell.fonts[0].struck
        if held == "error" or ("formula" in given and _ERROR.fullmatch(text)):
            return error_text(text), struck, False
        if held in ("float", "currency", "percentage") and "value" in given:
            kind = "percent" if held == "percentage" else self._styles.kind(cell.style)
            return shown(float(given["value"]), kind, self._epoch), struck, kind == "date"
        if held == "date":
            return iso_shown(given.get("date-value", text)), struck, True
        if held == "time":
            time = _DURATION.fullmatch(given.get("time-value", ""))
            return ":".join(part.zfill(2) for part in time.groups()) if time else text, struck, True
        if held == "boolean":
            return given.get("boolean-value", text).lower(), struck, False
        if "formula" in given and held is None and not cell.paragraphs:
            return UNCALCULATED, struck, False
        return text or given.get("string-value", ""), struck, False

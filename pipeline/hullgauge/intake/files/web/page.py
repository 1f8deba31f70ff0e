"""HTML to its tables and the lines of text around them. End tags may be missing, as browsers allow."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from hullgauge.intake.files import limits
from hullgauge.intake.files.formats import PLAIN, Font, Run
from hullgauge.intake.files.marks import is_shut_length
from hullgauge.intake.files.refusals import damaged
from hullgauge.intake.files.web.css import Declared, StyleSheet, Traits

_EMPTY = {"area", "base", "br", "col", "embed", "frame", "hr", "img", "input", "link", "meta", "source", "wbr"}
_UNSHOWN = {"script", "style", "title", "template", "noframes", "xml", "select", "button", "svg"}
_BREAKS = {"br", "p", "div", "li", "hr", "dt", "pre", "caption", "table", *(f"h{level}" for level in range(1, 7))}
_STRIKES = {"s", "del", "strike"}
_GROUPS = ("thead", "tbody", "tfoot", "colgroup", "caption")
# The open elements that each part of a table may stand in. It closes any others.
_PARENTS = {
    **dict.fromkeys(("td", "th"), ("tr", "thead", "tbody", "tfoot", "table")),
    "tr": ("thead", "tbody", "tfoot", "table"),
    "col": ("colgroup", "table"),
    **dict.fromkeys(_GROUPS, ("table",)),
}
_STYLE = re.compile(r"<style\b[^<>]*>(.*?)(?:</style|\Z)", re.IGNORECASE | re.DOTALL)
_FROM_EXCEL = re.compile(r"""content=["']?Excel\.Sheet""", re.IGNORECASE)


@dataclass(slots=True)
class WebCell:
    runs: list[Run] = field(default_factory=list)
    down: int = 1
    across: int = 1
    hidden: bool = False
    overflows: bool = False
    """Excel spans a text over its empty neighbours, which is no merge."""
    stored: str | None = None
    """The number behind the text, where a spreadsheet wrote the page."""
    format: str | None = None
    tables: list[WebTable] | None = None
    notes: tuple[str, ...] = ()

    @property
    def filled(self) -> bool:
        return any(not text.isspace() for text, _ in self.runs)


@dataclass(slots=True)
class WebRow:
    cells: list[WebCell] = field(default_factory=list)
    hidden: bool = False
    group: int = 0


@dataclass(slots=True)
class WebTable:
    rows: list[WebRow] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    columns: int = 0
    groups: int = 0
    is_text: bool = False
    """A line that stands outside any table."""


@dataclass(slots=True)
class _Open:
    """An element, with what it hands down to those inside it."""

    tag: str
    table: WebTable | None = None
    row: WebRow | None = None
    cell: WebCell | None = None
    font: Font = PLAIN
    hidden: bool = False
    mute: bool = False


def tables_of(page: str, css: str = "") -> list[WebTable]:
    styles = StyleSheet()
    for text in (css, *_STYLE.findall(page)):
        styles.add(text)
    parser = _Parser(styles, bool(_FROM_EXCEL.search(page[:8192])))
    # The last tag flushes the text before it. `close` is not called: it is slow on tags that never end.
    try:
        parser.feed(page + "<br>")
    except ValueError as error:
        raise damaged(error) from None
    if parser.open[-1].table is not None and parser.cells:
        raise damaged("its last table has no end")
    return parser.tables


class _Parser(HTMLParser):
    def __init__(self, styles: StyleSheet, from_excel: bool) -> None:
        super().__init__()
        self.tables: list[WebTable] = []
        self.open = [_Open("")]
        self.cells = 0
        self._styles, self._from_excel = styles, from_excel
        self._path: list[Traits] = [frozenset()]
        self._line: WebCell | None = None

    def parse_marked_section(self, i: int, report: int = 1) -> int:
        """Excel's `<![if ...]>`. The standard parser raises on any word that it does not know there."""
        return self.parse_bogus_comment(i)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._close_for(tag)
        given, outer = dict(attrs), self.open[-1]
        traits = {tag, *(f".{name}" for name in (given.get("class") or "").lower().split())}
        traits |= {f"#{given['id']}".lower()} if "id" in given else set()
        traits |= {f":nth-child({len(outer.row.cells) + 1})"} if outer.row and not outer.cell else set()
        self._path.append(frozenset(traits & self._styles.asked))
        style = self._styles.declared(self._path, given.get("style"))
        struck = outer.font.struck or tag in _STRIKES or "line-through" in style.get("text-decoration", "")
        font = Font(struck, outer.font.raised or tag == "sup" or style.get("vertical-align") == "super")
        element = _Open(tag, outer.table, outer.row, outer.cell, font, outer.hidden, outer.mute or tag in _UNSHOWN)
        self.open.append(element)
        if not element.mute:
            self._start(element, given, style)
        if tag in _EMPTY:
            self._close_to(len(self.open) - 1)
        elif len(self.open) > limits.NESTING:
            raise damaged(f"its elements are nested more than {limits.NESTING} deep")

    def _close_for(self, tag: str) -> None:
        if tag in _PARENTS and self.open[-1].table:
            while self.open[-1].tag not in _PARENTS[tag]:
                self._close_to(len(self.open) - 1)
        elif tag == "table" and self.open[-1].table and not self.open[-1].cell:
            self.handle_endtag("table")
        elif tag == self.open[-1].tag and tag in ("p", "li", "option"):
            self.handle_endtag(tag)

    def _start(self, element: _Open, given: dict[str, str | None], style: Declared) -> None:
        tag, table = element.tag, element.table
        gone = style.get("display") == "none" or "hidden" in given
        unseen = gone or style.get("visibility") in ("hidden", "collapse")
        if tag in _BREAKS:
            self._break()
        if tag == "table":
            self._start_table(element)
            element.hidden |= unseen
        elif table and tag in ("td", "th"):
            self._start_cell(table, element, given, style)
            assert element.cell
            element.cell.hidden, element.mute = gone, unseen and not gone
        elif table and tag == "tr":
            element.hidden |= unseen or _is_shut(given, style, "height")
            self._start_row(table, element)
        elif table and tag == "col" and table.columns < limits.COLUMNS:
            span = range(table.columns, table.columns + _span(given.get("span")))
            table.columns = span.stop
            if unseen or _is_shut(given, style, "width"):
                table.hidden_columns.append(span)
        elif table and tag in _GROUPS:
            table.groups += 1
            element.hidden |= unseen
        elif not element.cell:
            element.hidden |= unseen
        elif unseen:
            # Excel hides the end of a text that is too long for its cell. It is still the cell's text.
            element.mute = not (self._from_excel and tag == "span")
        if tag == "input" and not unseen and (given.get("type") or "text").lower() in ("text", "number"):
            self.handle_data(f" {given.get('value') or ''} ")

    def _start_table(self, element: _Open) -> None:
        element.table = WebTable()
        if element.cell:
            element.cell.tables = element.cell.tables or []
            element.cell.tables.append(element.table)
        else:
            self.tables.append(element.table)
        element.row = element.cell = None

    def _start_row(self, table: WebTable, element: _Open) -> WebRow:
        self._count()
        grouped = any(one.tag in _GROUPS and one.table is table for one in self.open[-3:])
        element.row = WebRow(hidden=element.hidden, group=table.groups if grouped else 0)
        table.rows.append(element.row)
        return element.row

    def _start_cell(self, table: WebTable, element: _Open, given: dict[str, str | None], style: Declared) -> None:
        if element.row is None:
            self.open.insert(-1, implied := _Open("tr", table, font=self.open[-2].font, hidden=element.hidden))
            self._path.insert(-1, frozenset({"tr"} & self._styles.asked))
            element.row = self._start_row(table, implied)
        self._count()
        element.cell = WebCell(
            down=limits.ROWS if given.get("rowspan") == "0" else _span(given.get("rowspan")),
            across=_span(given.get("colspan")),
            overflows="colspan" in style.get("mso-ignore", ""),
            stored=given.get("x:num") or given.get("sdval"),
            format=style.get("mso-number-format") or "".join((given.get("sdnum") or "").split(";", 2)[2:]) or None,
        )
        element.row.cells.append(element.cell)

    def _count(self) -> None:
        self.cells += 1
        limits.hold("cells and rows in a web page", self.cells, limits.PAGE_CELLS)

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)
        if tag not in _EMPTY:
            self.handle_endtag(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag in _BREAKS:
            self._break()
        if tag in ("body", "html"):
            # Some exports end the page after each table, or wrap a page in a cell.
            if not self.open[-1].cell:
                self._close_to(1)
            return
        names = ("td", "th") if tag in ("td", "th") else (tag,)
        for depth in range(len(self.open) - 1, 0, -1):
            if self.open[depth].tag in names:
                self._close_to(depth)
                break
            if self.open[depth].tag == "table":
                break

    def _close_to(self, depth: int) -> None:
        del self.open[depth:], self._path[depth:]

    def _break(self) -> None:
        self._line = None
        if cell := self.open[-1].cell:
            cell.runs.append((" ", PLAIN))

    def handle_data(self, data: str) -> None:
        element = self.open[-1]
        if element.mute or not data:
            return
        if not (cell := element.cell or self._line):
            if data.isspace():
                return
            self._count()
            cell = self._line = WebCell()
            # Text that is in a table but in no cell, a caption for one, is shown above it.
            outer = next((one.cell for one in reversed(self.open) if one.cell), None)
            beside = outer.tables if outer and outer.tables else self.tables
            line = WebTable([WebRow([cell], element.hidden)], is_text=True)
            beside.insert(len(beside) - (element.table is not None), line)
        cell.runs.append((data, element.font))


def _span(written: str | None) -> int:
    digits = re.match(r"\s*([0-9]{1,7})", written) if written else None
    return max(int(digits[1]), 1) if digits else 1


def _is_shut(given: dict[str, str | None], style: Declared, measure: str) -> bool:
    """A browser makes room for whatever a row holds, so only Excel's zero hides it."""
    length = style.get(measure) or given.get(measure) or ""
    return is_shut_length(length, "px") and not re.search("[1-9]", length)

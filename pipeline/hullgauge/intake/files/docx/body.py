"""A Word document's text to tables and lines, as Word shows it with its tracked changes accepted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from hullgauge.intake.files import limits
from hullgauge.intake.files.docx.styles import TRAITS, Numbering, Styles, Traits, is_on
from hullgauge.intake.files.formats import PLAIN, Font, Run
from hullgauge.intake.files.markup import Attributes, XmlReader, count, unprefixed
from hullgauge.intake.files.web.page import WebCell, WebRow, WebTable

# A copy for older programs, the formatting before a tracked change, and the phonetic guide over a word.
_UNSHOWN = {"Fallback", "rPrChange", "pPrChange", "tcPrChange", "trPrChange", "rt"}
_DELETED = {"del", "moveFrom"}
_SIGNS = {"tab": "\t", "ptab": "\t", "br": " ", "cr": " ", "noBreakHyphen": "-"}
_REFERENCES = {"commentReference": "comment", "footnoteReference": "footnote", "endnoteReference": "endnote"}
_STRUCK = Font(struck=True)


@dataclass
class _Paragraph:
    traits: Traits = field(default_factory=dict)
    runs: list[Run] = field(default_factory=list)
    deleted: list[Run] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class _Table:
    table: WebTable = field(default_factory=WebTable)
    cell: WebCell | None = None
    column: int = 0
    row_deleted: bool = False
    continues: str | None = None
    """Which merge the open cell continues: `vMerge` or `hMerge`."""
    above: dict[int, WebCell] = field(default_factory=dict)
    """The cell that stands over each column, if it reaches the last row."""
    beside: dict[int, WebCell] = field(default_factory=dict)


class Body(XmlReader):
    """Reads the main part, or a page header's. `notes` has the comments and footnotes, by kind and id."""

    def __init__(self, styles: Styles, numbering: Numbering, notes: Mapping[tuple[str, str], str]) -> None:
        super().__init__()
        self.tables: list[WebTable] = []
        self._styles, self._numbering, self._notes = styles, numbering, notes
        self._open: list[_Table] = []
        self._paragraphs: list[_Paragraph] = []
        self._run: Traits = {}
        self._skipped_from: int | None = None
        self._count = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._skipped_from is not None:
            return
        given = unprefixed(attributes)
        if tag in _UNSHOWN:
            self._skipped_from = len(self.path)
        elif tag == "showingPlcHdr" and self.path[-3:-1] == ["sdt", "sdtPr"] and self._paragraphs:
            self._skipped_from = len(self.path) - 2  # The prompt of a control that nobody filled in.
        elif tag == "p":
            self._paragraphs.append(_Paragraph())
            self._counted()
        elif tag == "tbl":
            self._open.append(_Table())
        elif self._open and (tag in ("tr", "tc") or self.path[-2] in ("trPr", "tcPr")):
            self._start_in_table(self._open[-1], tag, given.get("val"))
        elif self._paragraphs:
            self._start_in_paragraph(self._paragraphs[-1], tag, given)

    def _start_in_table(self, table: _Table, tag: str, value: str | None) -> None:
        if tag == "tr":
            table.table.rows.append(WebRow())
            table.column, table.row_deleted, table.above, table.beside = 0, False, table.beside, {}
            self._counted()
        elif not table.table.rows:
            return
        elif tag == "tc":
            table.cell, table.continues = WebCell(), None
            self._counted()
        elif tag == "gridBefore" and (skipped := count(value, 0)):
            table.table.rows[-1].cells.append(WebCell(across=skipped, overflows=True))
            table.column += skipped
        elif tag == "del":
            table.row_deleted = True
        elif tag == "gridSpan" and table.cell:
            table.cell.across = count(value)
        elif tag in ("vMerge", "hMerge") and value != "restart":
            table.continues = tag

    def _start_in_paragraph(self, paragraph: _Paragraph, tag: str, given: Attributes) -> None:
        value, of_run = given.get("val", "1"), self.path[-3:-1] == ["r", "rPr"]
        if tag == "r":
            self._run = dict(paragraph.traits)
        elif tag in ("pStyle", "rStyle") and (of_run or tag == "pStyle"):
            (self._run if of_run else paragraph.traits).update(self._styles.traits(value))
        elif tag in TRAITS and (of_run or self.path[-2] == "numPr"):
            (self._run if of_run else paragraph.traits)[tag] = value
        elif tag in _SIGNS and self.path[-2] == "r":
            self._add(_SIGNS[tag])
        elif tag in _REFERENCES and (note := self._notes.get((_REFERENCES[tag], given.get("id", "")))):
            paragraph.notes.append(note)

    def text(self, text: str) -> None:
        if self._skipped_from is None and self._paragraphs and self.path[-1] in ("t", "delText"):
            self._add(text)

    def _add(self, text: str) -> None:
        paragraph, run = self._paragraphs[-1], self._run
        if is_on(run, "vanish"):
            paragraph.notes += [f"Hidden text: {text}"] if text.strip() else []
        elif not _DELETED.isdisjoint(self.path) or (self._open and self._open[-1].row_deleted):
            paragraph.deleted.append((text, _STRUCK))
        else:
            font = Font(is_on(run, "strike") or is_on(run, "dstrike"), run.get("vertAlign") == "superscript")
            paragraph.runs.append((text, font))

    def end(self, tag: str) -> None:
        if self._skipped_from is not None:
            self._skipped_from = None if len(self.path) == self._skipped_from else self._skipped_from
        elif tag == "p":
            self._end_paragraph(self._paragraphs.pop())
        elif tag == "tc" and self._open and (cell := self._open[-1].cell):
            _end_cell(self._open[-1], cell)
        elif tag == "tbl":
            table = self._open.pop().table
            if self._open and (outer := self._open[-1].cell):
                outer.tables = [*(outer.tables or ()), table]
            else:
                self.tables.append(table)

    def _end_paragraph(self, paragraph: _Paragraph) -> None:
        # What was deleted leaves no gap, since a change may be of one digit. With nothing in its place, it is struck.
        runs = paragraph.runs if any(text.strip() for text, _ in paragraph.runs) else paragraph.deleted
        label = self._numbering.next_label(paragraph.traits) if paragraph.runs or not paragraph.deleted else ""
        cell = self._open[-1].cell if self._open else None
        if cell and self._paragraphs and self.path[-2] == "txbxContent":
            cell.notes += ("".join(text for text, _ in runs), *paragraph.notes)
        elif cell:
            cell.runs += [(f" {label} ", PLAIN), *runs] if label or cell.runs else runs
            cell.notes += tuple(paragraph.notes)
        elif runs or paragraph.notes:
            cells = [WebCell(notes=tuple(paragraph.notes))]
            for run in runs:
                if run[0] != "\t":
                    cells[-1].runs.append(run)
                elif cells[-1].filled:
                    cells.append(WebCell())
            self.tables.append(WebTable([WebRow(cells)], is_text=len(cells) == 1))

    def _counted(self) -> None:
        self._count += 1
        limits.hold("cells, rows and paragraphs in a document", self._count, limits.PAGE_CELLS)


def _end_cell(table: _Table, cell: WebCell) -> None:
    """Word stores a cell for each row of a merge, and shows only the first one's text."""
    row = table.table.rows[-1].cells
    if table.continues == "vMerge" and (first := table.above.get(table.column)):
        first.down += 1
        table.beside[table.column] = first
    elif table.continues == "hMerge" and row:
        row[-1].across += cell.across
    else:
        row.append(cell)
        table.beside[table.column] = cell
    table.column += cell.across
    table.cell = None

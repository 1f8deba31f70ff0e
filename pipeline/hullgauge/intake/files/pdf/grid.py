"""One table's cells, gathered page by page. Only their text is kept."""

from __future__ import annotations

import math
import re
import sys
from collections import defaultdict
from dataclasses import dataclass, field, replace

from hullgauge.findings import Place
from hullgauge.intake.files.pdf import breaks, merges
from hullgauge.intake.files.pdf.columns import Columns
from hullgauge.intake.files.pdf.header import Head
from hullgauge.intake.files.pdf.phrases import Phrase
from hullgauge.intake.files.pdf.rows import Row
from hullgauge.intake.files.pdf.ruling import Ruling
from hullgauge.intake.files.pdf.wording import Wording
from hullgauge.intake.files.sheet import Cell, Sheet

# A longer run of dots is a leader.
_SHORTENED = re.compile(r"\w ?(…|\.\.\.)$")
_UNFINISHED = re.compile(r"(?i)([-/(,&#]|\b(no|nr|fr)\.?)$")
# In ems, the room that one more letter and one more word would need. No name is cut as short as `_SHORT_NAME` letters.
_LETTER, _WORD, _SHORT_NAME = 0.9, 4, 7


@dataclass
class Printed:
    """A sheet made from pages, and what else the pages showed."""

    sheet: Sheet
    has_readings: bool = False
    """Whether its figures look like thicknesses, so that the file cannot be loaded without it."""
    cut: set[Cell] = field(default_factory=set)
    """Cells whose words may have lost their end."""
    adrift: set[int] = field(default_factory=set)
    """Columns of figures whose header may have been missed."""
    replaced: list[Place] = field(default_factory=list)
    """Figures struck out in a cell that holds another."""
    floating: dict[Cell, str] = field(default_factory=dict)
    """Unruled cells that seem to be merged down several rows, each with its column's header."""
    brimming: dict[Cell, bool] = field(default_factory=dict)
    """Cells whose next word may have gone to a line that was not printed. True if they look cut short."""


class Grid:
    def __init__(self, name: str) -> None:
        self.rows: list[list[str]] = []
        self.printed = Printed(Sheet.from_rows(name, []))
        self.cells = 0
        self.keeps_boxes = False
        """Whether the page in hand needs its cells' boxes, which take more memory than their text."""
        self._foot: breaks.Foot | None = None

    def is_on(self, page: int) -> bool:
        return any(last == page for _, last in self.printed.sheet.pages[-1:])

    def turn_to(self, page: int, rows_above: int) -> None:
        """Rows are numbered on through a page, so that no two of its tables share an address."""
        pages = self.printed.sheet.pages
        pages.append((len(self.rows) if pages else -rows_above, page))

    def add_texts(self, texts: dict[int, str]) -> None:
        self.rows.append([sys.intern(texts.get(at, "")) for at in range(max(texts, default=-1) + 1)])
        self.cells += len(self.rows[-1])

    def add_titles(self, cells: list[Phrase], columns: Columns | None, wording: Wording) -> None:
        """A label and its value stay apart, even where they stand over one column."""
        texts: dict[int, str] = {}
        for cell in (cell for cell in cells if not cell.struck):
            last = max(texts, default=-1)
            if last >= 0 and wording.role(texts[last]) == "caption" and re.fullmatch(r"\d[\d ~/-]*", cell.text):
                texts[last] += f" {cell.text}"  # A section's frame number, wherever the section's name is centred.
            else:
                is_caption = wording.role(cell.text) == "caption"
                text = wording.mended(cell.text) if is_caption else _unwrapped(cell)
                texts[max(columns.first_under(cell, is_caption) if columns else 0, last + 1)] = text
            self._note_box(max(texts), [cell])
        self.add_texts(texts)

    def _note_box(self, column: int, cells: list[Phrase]) -> None:
        """In the row about to be added: the cell's rules, or else the extent of its text."""
        if not self.keeps_boxes:
            return
        boxes, (left, right, top, bottom) = self.printed.sheet.boxes, cells[0].frame
        parts = [(cell.left, cell.top, cell.right, cell.bottom) for cell in cells]
        parts += [boxes.get((len(self.rows), column), parts[0])]
        if cells[0].boxed and left is not None and right is not None and top is not None and bottom is not None:
            parts.append((left, top, right, bottom))
        lefts, tops, rights, bottoms = zip(*parts, strict=True)
        boxes[len(self.rows), column] = min(lefts), min(tops), max(rights), max(bottoms)

    def add_header(self, heads: list[Head], columns: Columns, wording: Wording) -> None:
        """Ruled cells keep their rows. Others rise as far as they can, so that none falls under a neighbour's title."""
        sheet = self.printed.sheet
        self.printed.adrift |= columns.adrift(wording)
        while heads:
            highest = min((head.lid for head in heads if head.lid is not None and head.under), default=math.inf)
            lower = [head for head in heads if head.lid is not None and head.lid > highest + 2]
            heads = [head for head in heads if head not in lower]
            spans = [(span, head) for head in heads if (span := columns.span(head))]
            row = len(self.rows)
            sheet.merged += [(row, first, row, last) for (first, last), _ in spans if last > first]
            self.printed.cut |= {(row, first) for (first, _), head in spans if _is_cut(head, wording)}
            self.add_texts({first: wording.mended(head.text) for (first, _), head in spans})
            heads = lower + [under for head in heads for under in head.under]

    def add_rows(self, rows: list[Row], columns: Columns, wording: Wording, ruling: Ruling) -> None:
        page, foot = self.printed.sheet.pages[-1][1], self._foot
        if foot and foot.page < page and foot.last == len(self.rows) - 1:
            if continued := breaks.continued_cells(foot, rows, columns):
                self._continue_row(foot.last, continued)
            self._continue_merges(foot, rows, columns, ruling, split=bool(continued))
            rows = rows[bool(continued) :]
        for at, column in merges.floating(rows, columns):
            if column < len(columns.listed) and (head := columns.listed[column].head):
                self.printed.floating[len(self.rows) + at, column] = wording.mended(head.text)
        for row in rows:
            self._add_row(row, columns)
        self._foot = breaks.Foot(page, len(self.rows) - 1, rows, columns, ruling) if rows else None

    def _continue_row(self, index: int, cells: dict[int, Phrase]) -> None:
        for at, cell in cells.items():
            above = self._text(index, at)
            self._put(index, at, _unwrapped(replace(cell, text=f"{above}\n{cell.text}")) if above else _unwrapped(cell))
            self.printed.brimming.pop((index, at), None)
            if cell.struck and not above:
                self.printed.sheet.struck.add((index, at))

    def _continue_merges(
        self, foot: breaks.Foot, rows: list[Row], columns: Columns, ruling: Ruling, split: bool
    ) -> None:
        """A merged cell's text is printed on one of its pages, and an empty box on the other."""
        merged = self.printed.sheet.merged
        tops = {left: top for top, left, bottom, right in merged if left == right and bottom >= foot.last}
        firsts = {columns.index(cell): cell for cell in rows[0].cells}
        for at in range(min(len(columns.listed), len(foot.columns.listed))):
            top, below = tops.get(at, foot.last), breaks.empty_box(rows, at, columns, ruling)
            if self._text(top, at) and below > (at not in tops) and below > split:
                merged[:] = [one for one in merged if one[:2] != (top, at)]
                merged.append((top, at, foot.last + below - split, at))
            elif not split and at in firsts and firsts[at].boxed and len(rows[0].cells) > 1:
                above = breaks.empty_box(foot.rows[::-1], at, foot.columns, foot.ruling)
                if above > 1 and at not in tops:
                    self._put(top := foot.last + 1 - above, at, _unwrapped(firsts[at]))
                    merged.append((top, at, foot.last, at))

    def _text(self, index: int, at: int) -> str:
        return self.rows[index][at] if at < len(self.rows[index]) else ""

    def _put(self, index: int, at: int, text: str) -> None:
        row = self.rows[index]
        row += [""] * (at + 1 - len(row))
        row[at] = text

    def _add_row(self, row: Row, columns: Columns) -> None:
        sheet, index = self.printed.sheet, len(self.rows)
        placed: dict[int, list[Phrase]] = defaultdict(list)
        indices = [columns.index(cell) for cell in row.cells]
        for cell, at in zip(row.cells, indices, strict=True):
            # A number typed as text is set to the left of its cell, where it seems to trail the words before it.
            trails = cell.decimal and at in placed and columns.is_wordy(at) and not columns.listed[at].walled
            placed[at + 1 if trails and at + 1 not in indices else at].append(cell)
        texts = {}
        for at, cells in placed.items():
            self._note_box(at, cells)
            standing = [cell for cell in cells if not cell.struck]
            if not standing:
                sheet.struck.add((index, at))
            else:
                self.printed.replaced += [sheet.place(index, at, cell.text) for cell in cells if cell.struck]
            if len(cells := standing or cells) > 1:
                cells.sort(key=lambda cell: round(cell.top / cell.size - row.top / cell.size))
            texts[at] = " ".join(map(_unwrapped, cells))
            if len(texts[at]) > _SHORT_NAME and (room := columns.room_after(cells[-1], at)) < _WORD:
                self.printed.brimming[index, at] = room < _LETTER or bool(_UNFINISHED.search(texts[at]))
            if any(cell.cut for cell in cells) or _SHORTENED.search(texts[at]):
                # What is left of a number is another number.
                texts[at] += "…" if re.fullmatch(r"[\d.,]+", texts[at]) else ""
                self.printed.cut.add((index, at))
            if cells[0].tall > 1:
                sheet.merged.append((index, at, index + cells[0].tall - 1, at))
        self.add_texts(texts)

    def finished(self) -> Printed:
        sheet, last = self.printed.sheet, len(self.rows) - 1
        sheet.cells = Sheet.from_rows(None, self.rows).cells
        sheet.merged = [(top, left, min(bottom, last), right) for top, left, bottom, right in sheet.merged]
        return self.printed


def _is_cut(head: Head, wording: Wording) -> bool:
    completed = "".join(wording.mended(head.text).split()) != "".join(head.text.split())
    return head.cut or completed or head.text.endswith(("(", "[", "_"))


def _unwrapped(cell: Phrase) -> str:
    """A line may be broken after a hyphen, and is otherwise broken at a space."""
    return re.sub(r"(?<=\S[-/_])\n", "", cell.text).replace("\n", " ") if "\n" in cell.text else cell.text

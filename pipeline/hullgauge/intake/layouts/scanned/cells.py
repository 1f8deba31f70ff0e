"""A sheet's cells on scanned pages: their text, where they lie, and what other ink is in them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from hullgauge.intake.files.scan.result import Box, Recognised
from hullgauge.intake.files.sheet import Cell, Sheet

# In points. Ink this near a cell's edge is its rule's.
_RIM = 1.5


def holds_centre(box: Box, other: Box) -> bool:
    return box[0] <= (other[0] + other[2]) / 2 <= box[2] and box[1] <= (other[1] + other[3]) / 2 <= box[3]


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


class ScannedSheet:
    """Making one fills in the sheet's `confidence`."""

    def __init__(self, sheet: Sheet, pages: Mapping[int, Recognised]) -> None:
        self.sheet, self._pages = sheet, pages
        self._texts = dict(sheet.rows())
        self.columns: dict[int, list[int]] = defaultdict(list)
        """By row, of the rows on scanned pages, the columns that hold text."""
        self.rows: dict[int, list[int]] = defaultdict(list)
        """Those rows, by page."""
        for (row, column), box in sorted(sheet.boxes.items()):
            if (page := self.page(row)) in pages:
                inside = (line.confidence for line in pages[page].lines if holds_centre(box, line.box))
                sheet.confidence[row, column] = min(inside, default=0)
                self.rows[page] += [] if row in self.columns else [row]
                self.columns[row].append(column)

    def page(self, row: int) -> int:
        return int(self.sheet.locate(row)[0] or 0)

    def text(self, cell: Cell) -> str:
        row = self._texts.get(cell[0], ())
        return row[cell[1]] if cell[1] < len(row) else ""

    def confidence(self, cell: Cell) -> float:
        """A cell on a printed page is certain."""
        return self.sheet.confidence.get(cell, 1)

    def row_box(self, row: int) -> Box:
        boxes = [self.sheet.boxes[row, column] for column in self.columns[row]]
        # A cell that is merged downward is taller than its row.
        lowest = min(boxes, key=lambda box: box[3] - box[1])
        left, _, right, _ = around(boxes)
        return left, lowest[1], right, lowest[3]

    def box(self, cell: Cell) -> Box | None:
        """A blank cell is as wide as the narrowest of its column."""
        if cell in self.sheet.boxes:
            return self.sheet.boxes[cell]
        row, column = cell
        rows = (other for other in self.rows[self.page(row)] if len(self.columns[other]) > 2)
        others = [self.sheet.boxes[other, column] for other in rows if column in self.columns[other]]
        if not others:
            return None
        left, _, right, _ = min(others, key=lambda box: box[2] - box[0])
        _, top, _, bottom = self.row_box(row)
        return left, top, right, bottom

    def is_blotted(self, cell: Cell) -> bool:
        return self._is_inked(cell, self._pages[self.page(cell[0])].blots)

    def is_stamped(self, cell: Cell) -> bool:
        return self._is_inked(cell, self._pages[self.page(cell[0])].stamped)

    def _is_inked(self, cell: Cell, patches: list[Box]) -> bool:
        if not patches or not (box := self.box(cell)):
            return False
        inner = box[0] + _RIM, box[1] + _RIM, box[2] - _RIM, box[3] - _RIM
        return any(holds_centre(inner, patch) for patch in patches)

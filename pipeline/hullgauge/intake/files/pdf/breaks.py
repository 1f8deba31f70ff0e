"""Cells that run over a page break: a name that wraps across it, and a cell that is merged down across it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from hullgauge.intake.files.pdf.columns import Columns
from hullgauge.intake.files.pdf.phrases import Phrase
from hullgauge.intake.files.pdf.rows import Row
from hullgauge.intake.files.pdf.ruling import Ruling

# In ems: the space before a word, and a cell's two margins.
_SPACE_AND_MARGIN = 2.0
# Lines of one cell differ in size by less than this share.
_SAME_SIZE = 0.05
_OPEN_ENDED = re.compile(r"(?i)([-/(,&#]|\b(no|nr|fr|of|and|at|in|to|between)\.?)$")


@dataclass
class Foot:
    """The end of a table's part on one page. `last` is the index of its last row in the grid."""

    page: int
    last: int
    rows: list[Row]
    columns: Columns
    ruling: Ruling


def continued_cells(foot: Foot, rows: list[Row], columns: Columns) -> dict[int, Phrase]:
    """By column, the cells of a page's first row if it is the rest of the last page's last row; else nothing.

    One of the two has the figures. The other could be a heading, so each of its texts must read as a wrapped line.
    """
    above, below = foot.rows[-1], rows[0]
    if _is_measured(above) == _is_measured(below):
        return {}
    upper = {foot.columns.index(cell): cell for cell in above.cells}
    lower = {columns.index(cell): cell for cell in below.cells}
    known = [(foot.columns.index(cell), cell) for row in foot.rows[:-1] for cell in row.cells]
    known += [(columns.index(cell), cell) for row in rows[1:] for cell in row.cells]
    for at in lower if _is_measured(above) else upper:
        if at not in upper or at not in lower or not _wraps(upper[at], lower[at], foot.columns, at):
            return {}
        others = [cell.text for column, cell in known if column == at]
        # A heading at the foot of a page is common, and the figures of a row seldom wait for its second line.
        is_likely = _is_measured(above) and any("\n" in text for text in (upper[at].text, *others))
        if not _reads_on(upper[at].text, lower[at].text, others, is_likely):
            return {}
    return lower


def _is_measured(row: Row) -> bool:
    return row.has_figures and (row.decimals > 0 or row.figures > 1)


def _wraps(upper: Phrase, lower: Phrase, columns: Columns, at: int) -> bool:
    """Whether the lower text's first word had no room on the upper one's line, and keeps to the column."""
    if at >= len(columns.listed) or upper.figure:
        return False
    if abs(upper.size - lower.size) > _SAME_SIZE * upper.size or columns.room_after(lower, at) < 0:
        return False
    needed = _ems(upper, upper.text.split("\n")[-1]) + _ems(lower, lower.text.split()[0]) + _SPACE_AND_MARGIN
    column = columns.listed[at]
    start = column.left if column.walled else upper.left
    return (upper.right - start) / upper.size + columns.room_after(upper, at) < needed


def _ems(cell: Phrase, part: str) -> float:
    """About how wide a part of a cell's text is."""
    return (cell.right - cell.left) / cell.size * len(part) / max(map(len, cell.text.split("\n")))


def _reads_on(upper: str, lower: str, others: list[str], is_likely: bool) -> bool:
    """Whether two texts make one name: by how they end and start, or by the other names of their column."""
    if _shape(f"{upper} {lower}") in map(_shape, others):
        return True
    if _shape(upper) in map(_shape, others) and not _OPEN_ENDED.search(upper):
        return lower[0].islower() or lower[0] == "("
    if _OPEN_ENDED.search(upper) or lower[0].islower() or lower[0] == "(" or lower.isdigit():
        return not lower.startswith(tuple(text.split()[0] for text in others if text[0].islower()))
    return is_likely and (upper.isupper() or not lower.isupper() or len(lower.split()) == 1)


def _shape(text: str) -> str:
    return re.sub(r"\d+", "0", "".join(text.split()))


def empty_box(rows: list[Row], at: int, columns: Columns, ruling: Ruling) -> int:
    """How many rows, from the first of these, one ruled cell of a column covers if it holds no text; else 0."""
    column = columns.listed[at]
    if not (column.walled and rows[0].banded):
        return 0
    middles = [(row.top + row.bottom) / 2 for row in rows]
    frame = ruling.frame(column.left, column.right, middles[0], (column.left + column.right) / 2)
    if frame.top is None or frame.bottom is None:
        return 0
    covered = [row for row, y in zip(rows, middles, strict=True) if frame.top < y < frame.bottom]
    return 0 if any(columns.index(cell) == at for row in covered for cell in row.cells) else len(covered)

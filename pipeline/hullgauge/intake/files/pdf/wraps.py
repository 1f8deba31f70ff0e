"""Cells with no rules around them, whose text was wrapped over several lines.

Two things tell such lines from rows. They stand closer, and they were drawn one straight after another.
"""

from __future__ import annotations

from itertools import pairwise

from hullgauge.intake.files.pdf.phrases import Phrase
from hullgauge.intake.files.pdf.rows import Row
from hullgauge.intake.files.pdf.ruling import Ruling

# In ems, from one line of a cell down to the next.
_WIDEST_STEP = 1.8


def with_wraps(rows: list[Row], ruling: Ruling) -> list[Row]:
    """A table's rows, with each wrapped line joined to its row of figures."""
    lines = [row for row in rows if not row.banded]
    row_of = {at: line for at, line in enumerate(lines) if _is_measured(line)}
    if len(row_of) in (0, len(lines)):
        return rows
    links = _links(lines, set(row_of), ruling)
    taken = set()
    # The surest links are made first, and two rows of figures are never joined.
    while link := next(((at, at + 1) for at in links if (at in row_of) != (at + 1 in row_of)), None):
        known, new = link if link[0] in row_of else link[::-1]
        links.remove(link[0])
        if not lines[new].decimals:
            row_of[new] = row_of[known]
            _join(row_of[new], lines[new], before=new < known)
            taken.add(lines[new])
    return [row for row in rows if row not in taken]


def _is_measured(line: Row) -> bool:
    return line.has_figures and (line.decimals > 0 or line.figures > 1)


def _links(lines: list[Row], measured: set[int], ruling: Ruling) -> list[int]:
    """The lines that may be of one row with the next, surest first."""
    steps = [below.bottom - above.bottom for above, below in pairwise(lines)]
    parted = [_is_parted(above, below, ruling) for above, below in pairwise(lines)]
    between_rows = [at for at in range(len(steps)) if {at, at + 1} <= measured]
    pitch = min((steps[at] for at in between_rows), default=None)
    each_row_ruled = sum(parted) > 2 and all(parted[at] for at in between_rows)
    ranked = []
    for at, (above, below) in enumerate(pairwise(lines)):
        step, size = steps[at], above.size
        if (
            parted[at]
            or not -size < step <= _WIDEST_STEP * size
            or abs(size - below.size) > 0.35 * size
            or at in between_rows
        ):
            continue
        stacked = [
            (one, other) for one in above.cells for other in below.cells if one.overlaps(other.left, other.right)
        ]
        following = [(one, other) for one, other in stacked if other.run == one.last_run + 1]
        if pitch is None:
            close = step < min(1.22 * size, max(steps) - 0.3)
        else:
            close = step < min(pitch - 0.3, 1.25 * size) or step < 0.8 * pitch
        amid = any(_drawn_amid(one, other, above, below) for one, other in following) and abs(step - (pitch or 0)) > 0.1
        if each_row_ruled or amid or (close and (following or not stacked or step < size)):
            ranked.append((not amid, bool(stacked) and not following, round(step, 1), at))
    return [rank[-1] for rank in sorted(ranked)]


def _is_parted(above: Row, below: Row, ruling: Ruling) -> bool:
    cell = min(above, below, key=lambda line: len(line.cells)).cells[0]
    return ruling.parts(cell.left, cell.right, above.bottom - above.size / 2, below.top + below.size / 2)


def _drawn_amid(upper: Phrase, lower: Phrase, above: Row, below: Row) -> bool:
    """Whether two lines were drawn out of the order of rows, as a heading and the row under it never are."""
    started = any(cell.run < upper.run for cell in below.cells)
    unfinished = any(cell.run > lower.run for cell in above.cells)
    late = any(cell.run < upper.run and cell.left > upper.left for cell in above.cells)
    return started or unfinished or late


def _join(row: Row, line: Row, before: bool) -> None:
    for one in line.cells:
        cell = next((cell for cell in row.cells if cell.overlaps(one.left, one.right)), None)
        if cell is None or (cell.decimal and not one.overlaps(cell.x - 1, cell.x + 1)):
            row.cells.append(one)
        elif before:
            one.absorb(cell, "\n")
            row.cells[row.cells.index(cell)] = one
        else:
            cell.absorb(one, "\n")
    row.cells.sort(key=lambda cell: cell.left)
    row.top, row.bottom = min(row.top, line.top), max(row.bottom, line.bottom)

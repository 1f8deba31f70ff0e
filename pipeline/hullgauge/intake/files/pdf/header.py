"""The geometry of a printed header: how its lines are spaced, and which of its cells stand over which.

The header finder says which lines they are. Their spans become merged cells, which it maps as it does a workbook's.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

from hullgauge.intake.files.lines import Role, Spacing
from hullgauge.intake.files.pdf.phrases import Phrase, lines_of
from hullgauge.intake.files.pdf.rows import Row
from hullgauge.intake.files.pdf.wording import Wording

_MOST_CELLS = 400
# The most heads that come twice in a row under two spanning cells.
_LONGEST_TURN = 20
# A header of only two known cells needs figures within this many lines.
_FIGURES_WITHIN = 4
# In ems, how far a cell must reach past a line to be beside it; and how much larger a title's type is.
_OVERLAP, _LARGER = 0.4, 1.15
_QUALIFIERS = ("side", "unit", "point")


@dataclass(eq=False)
class Head:
    """A header cell and the stretch that it stands over. With nothing under it, it heads one column."""

    text: str
    left: float
    right: float
    top: float
    boxed: bool
    cut: bool
    lid: float | None = None
    """The top of its ruled cell."""
    under: list[Head] = field(default_factory=list)

    def leaves(self) -> list[Head]:
        return [leaf for head in self.under for leaf in head.leaves()] if self.under else [self]


@dataclass
class Header:
    """Rows `start` to `end` of a page. `captions` are their cells that name a section or a frame, by line."""

    start: int
    end: int
    heads: list[Head]
    captions: list[list[Phrase]]
    named: bool
    """Whether it has a column of names."""


def headers_of(rows: list[Row], wording: Wording) -> list[Header]:
    found: list[Header] = []
    lines, spacer = [row.texts for row in rows], partial(_spacing, rows, wording)
    for at, row in enumerate(rows):
        floor = found[-1].end if found else 0
        if at < floor or row.decimals or not (band := wording.header_around(lines, at, floor, spacer)):
            continue
        start, end = band.start, band.stop
        cells = [cell for row in rows[start:end] for cell in row.cells]
        if len(cells) > _MOST_CELLS:
            continue
        captions = _captions(cells, wording)
        heads = _stacked([cell for cell in cells if cell not in captions], wording)
        roles = [wording.role(head.text) for head in every(heads)]
        known = sum(role not in (None, "word") for role in roles) + sum(head.text == "2" for head in every(heads))
        figures_follow = any(row.has_figures for row in rows[end : end + _FIGURES_WITHIN])
        if known > 2 or (known == 2 and figures_follow) or (len(heads) == known == 1 and _over_figures(rows, end)):
            found.append(Header(start, end, heads, lines_of(captions), "name" in roles))
    return found


def every(heads: list[Head]) -> list[Head]:
    return [one for head in heads for one in (head, *every(head.under))]


def _over_figures(rows: list[Row], end: int) -> bool:
    """A wide table may leave a single column for another page."""
    return end < len(rows) and len(rows[end].cells) == 1 and rows[end].cells[0].figure


def _spacing(rows: list[Row], wording: Wording, at: int, band: range) -> Spacing:
    row, header, above = rows[at], rows[band.start : band.stop], at < band.start
    cells = [cell for known in header for cell in known.cells]
    top, bottom = min(known.top for known in header), max(known.bottom for known in header)
    gap = (top - row.bottom if above else row.top - bottom) / cells[0].size
    reaching, line = (row.cells, top) if above else (cells, row.top)
    floors = (cell.frame.bottom or 0 if cell.boxed else cell.bottom for cell in reaching if wording.role(cell.text))
    interlocked = any(floor > line + _OVERLAP * row.size for floor in floors)
    interlocked |= above and gap < -_OVERLAP and not row.banded
    return Spacing(gap, row.banded, interlocked, row.size > _LARGER * max(cell.size for cell in cells))


def _captions(cells: list[Phrase], wording: Wording) -> list[Phrase]:
    found = [cell for cell in cells if wording.role(cell.text) == "caption"]
    numbers = [cell for cell in cells if re.fullmatch(r"\d[\d ~/-]*", cell.text)]
    return found + [cell for cell in numbers if any(abs(cell.y - one.y) < cell.size / 2 for one in found)]


def _stacked(cells: list[Phrase], wording: Wording) -> list[Head]:
    """From the bottom up, each cell takes under it the heads that it stands over."""
    tops: list[Head] = []
    boxes = sorted((cell for cell in cells if cell.boxed), key=lambda cell: cell.frame.bottom or 0)
    levels = lines_of(cell for cell in cells if not cell.boxed) + [[cell] for cell in boxes]
    levels.sort(key=lambda line: -((line[0].frame.bottom or 0) - 0.1 if line[0].boxed else line[0].bottom))
    for at, line in enumerate(levels):
        above = [cell for higher in levels[at:] for cell in higher]
        claims = {} if line[0].boxed else _claims(line, tops, above, wording)
        for cell in line:
            left, right = (cell.frame.left or 0, cell.frame.right or 0) if cell.boxed else (cell.left, cell.right)
            inside = [head for head in tops if left < (head.left + head.right) / 2 < right]
            under = [head for head in claims.get(cell, inside) if head in tops]
            if under and not cell.boxed:
                left, right = min(left, under[0].left), max(right, under[-1].right)
            head = Head(
                cell.text, left, right, cell.top, cell.boxed, cell.cut, cell.frame.top if cell.boxed else None, under
            )
            if len(under) == 1 and not (cell.boxed or under[0].boxed or (under[0].under and _is_group(cell, wording))):
                head.text, head.under = f"{cell.text}\n{under[0].text}", under[0].under
                head.cut |= under[0].cut
            tops = sorted([head, *(top for top in tops if top not in under)], key=lambda top: top.left)
    return tops


def _is_group(cell: Phrase, wording: Wording) -> bool:
    return wording.role(cell.text) == "group"


def _claims(line: list[Phrase], tops: list[Head], above: list[Phrase], wording: Wording) -> dict[Phrase, list[Head]]:
    """With no rules to show its width, a cell covers whole sets, such as P and S, or one turn of repeated columns."""
    sets = [group for group in _sets(tops, wording) if not _headed_apart(group, above)]
    claims: dict[Phrase, list[Head]] = {}
    for cell in line:
        touched = [head for head in tops if cell.overlaps(head.left, head.right) and head.top > cell.y]
        own = [group for group in sets if group[0].left < cell.x < group[-1].right or group[0] in touched[:1]]
        own = [group for group in own if group[0].top > cell.y]
        role = wording.role(cell.text)
        if own and sum(other.overlaps(own[0][0].left, own[0][-1].right) for other in line) == 1:
            touched = own[0]
        elif len(touched) > 1 and role != "group":
            touched = [max(touched, key=lambda head: min(head.right, cell.right) - max(head.left, cell.left))]
        elif not touched and role == "group":
            before, after = [one for one in tops if one.right < cell.x], [one for one in tops if one.left > cell.x]
            touched = [before[-1], after[0]] if before and after else []
        claims[cell] = touched
    spanning = [cell for cell in line if wording.role(cell.text) in ("group", "side", "point")]
    for one, other in pairwise(spanning):
        if turns := _turns(one, other, tops, line):
            claims[one], claims[other] = turns
    return claims


def _sets(tops: list[Head], wording: Wording) -> list[list[Head]]:
    groups: list[list[Head]] = []
    last: Role | None = None
    for head in tops:
        role = "point" if head.text.isdigit() else wording.role(head.text)
        if role in _QUALIFIERS and role == last and all(head.text != other.text for other in groups[-1]):
            groups[-1].append(head)
        else:
            groups.append([head])
        last = role
    return [group for group in groups if len(group) > 1]


def _headed_apart(group: list[Head], above: list[Phrase]) -> bool:
    """ "mm" and "%" are no pair where one stands under "Original" and the other under "Allowable"."""
    nearest = [next((cell for cell in above if cell.overlaps(head.left, head.right)), None) for head in group]
    return any(one and other and not one.overlaps(other.left, other.right) for one, other in pairwise(nearest))


def _turns(one: Phrase, other: Phrase, tops: list[Head], line: list[Phrase]) -> tuple[list[Head], list[Head]] | None:
    """The longest run of heads that comes twice in a row, first under `one` and then under `other`."""

    def only_under(cell: Phrase, run: list[Head]) -> bool:
        return [over for over in line if over.overlaps(run[0].left, run[-1].right)] == [cell]

    texts = [head.text for head in tops]
    for length in range(min(len(tops) // 2, _LONGEST_TURN), 1, -1):
        for start in range(len(tops) - 2 * length + 1):
            middle, end = start + length, start + 2 * length
            first, second = tops[start:middle], tops[middle:end]
            if texts[start:middle] == texts[middle:end] and only_under(one, first) and only_under(other, second):
                return first, second
    return None

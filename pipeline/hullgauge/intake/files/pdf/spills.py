"""Tables too wide for the paper, whose last columns a spreadsheet printed on further pages.

They go down and then across, or across and then down. Pages are joined side by side only if all of a table's pair
off row for row. Otherwise they stay apart, and figures with no names refuse the file.
"""

from __future__ import annotations

import pickle
import zlib
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from hullgauge.intake.files.pdf.margins import Leaf
from hullgauge.intake.files.pdf.page import Page, Stroke, Word
from hullgauge.intake.files.pdf.wording import Wording

# In points: more than any paper is wide, so that joined pages never overlap.
_BESIDE = 1300


class Outline(NamedTuple):
    """What is kept of a page, to match it with another. Heights are in half points."""

    heads: tuple[str, ...]
    """Of its first header, if that has a column of names."""
    header: tuple[float, float]
    """The top of that header and of the row under it."""
    words: tuple[tuple[float, bool], ...]
    """The height of each cell above its first figures, and whether it is a header's word."""
    titled: bool
    nameless: bool
    """Whether most of its rows of figures begin with one."""
    levels: frozenset[int]
    """Where any cell's top, middle or bottom is."""
    figures: tuple[tuple[int, int, int], ...]
    """The same of each row of figures."""
    ruled: tuple[float, float] | None
    """How far its level rules reach, to the left and to the right."""
    is_upright: bool
    """Whether the paper is taller than wide. All the pages of one sheet lie the same way."""


class Spill(NamedTuple):
    """Which page a page continues, and how far to the right of its own place it belongs."""

    page: int
    shift: float


def outline_of(leaf: Leaf, wording: Wording) -> Outline:
    rows, first = leaf.rows, next((header for header in leaf.headers if header.named), None)
    measured = [row for row in rows if row.decimals or all(cell.figure for cell in row.cells)]
    measured = [row for row in measured if row is not rows[-1] or row.decimals or len(row.cells) > 1]  # A page number.
    heads, band = (), (0.0, 0.0)
    if first:
        under = rows[first.end].top if first.end < len(rows) else rows[-1].bottom
        band = min(row.top for row in rows[first.start : first.end]), under
    upper = [cell for row in rows[:24] if not measured or row.top < measured[0].top for cell in row.cells]
    rules = leaf.ruling.level
    return Outline(
        tuple(leaf.text for head in first.heads for leaf in head.leaves()) if first else heads,
        band,
        tuple((cell.y, wording.role(cell.text) not in (None, "word")) for cell in upper),
        any(
            _is_label(cell.text, wording)
            for row in rows[leaf.running : first.start if first else 0]
            for cell in row.cells
        ),
        2 * sum(row.cells[0].figure for row in measured) > len(measured),
        frozenset(round(2 * y) for row in rows for cell in row.cells for y in (cell.top, cell.y, cell.bottom)),
        tuple((round(2 * (one := row.cells[-1]).top), round(2 * one.y), round(2 * one.bottom)) for row in measured),
        (min(rule.start for rule in rules), max(rule.end for rule in rules)) if rules else None,
        leaf.page.height > leaf.page.width,
    )


def _is_label(text: str, wording: Wording) -> bool:
    """A label is followed by a colon or, on a printed form, by a dotted line."""
    return (
        any(mark in text for mark in (":", "...", "…"))
        and wording.is_particular(text)
        and wording.role(text) != "caption"
    )


def spills_of(pages: list[Outline]) -> dict[int, Spill]:
    """By the number of each page that continues another to the right."""
    spills: dict[int, Spill] = {}
    start = at = 0
    while at < len(pages):
        down = at - start
        bands = 0
        while down and _is_band(pages, start, at + bands * down, down):
            bands += 1
        if bands:
            shifts = list(accumulate(map(_width, pairwise(pages[start : at + bands * down : down]))))
            spills |= {
                at + step + 1: Spill(start + step % down + 1, shifts[step // down]) for step in range(bands * down)
            }
            first, at = start, at + bands * down
            while down == 1 and _goes_across(pages, first, at, bands):
                spills |= {at + step + 2: Spill(at + 1, shifts[step]) for step in range(bands)}
                at += bands + 1
            start = at
            continue
        if not pages[start].heads or (pages[at].heads and pages[at].heads != pages[start].heads):
            start = at
        at += 1
    return spills


def _width(pair: tuple[Outline, Outline]) -> float:
    """Rules are made to meet, so that a cell cut by the edge of the paper is whole again."""
    left, right = pair
    return left.ruled[1] - right.ruled[0] - 0.5 if left.ruled and right.ruled else _BESIDE


def _lines_up(left: Outline, right: Outline) -> bool:
    if left.is_upright != right.is_upright:
        return False
    # A few rows may be blank on the left.
    if 5 * sum(left.levels.isdisjoint(y + off for y in row for off in (-1, 0, 1)) for row in right.figures) > len(
        right.figures
    ):
        return False
    if not left.heads:
        return not right.heads
    top, bottom = left.header
    known = [is_known for y, is_known in right.words if top - 2 < y < bottom]
    high = sum(middle < 2 * bottom for _, middle, _ in right.figures)
    if 2 * sum(known) > len(known):
        return not high and not (right.heads and (right.titled or right.heads[0] == left.heads[0]))
    # Scratch columns have no header that we know, and start as far down the page as the table's rows do.
    return right.nameless and not right.heads and not high and len(right.figures) > 4


def _is_band(pages: list[Outline], start: int, at: int, down: int) -> bool:
    """Whether the `down` pages from `at` are the next columns of those from `start`."""
    if not pages[start].heads or at + down > len(pages):
        return False
    return all(_lines_up(pages[start + step], pages[at + step]) for step in range(down))


def _goes_across(pages: list[Outline], first: int, at: int, bands: int) -> bool:
    if at + bands >= len(pages) or pages[at].heads not in ((), pages[first].heads) or not pages[at].levels:
        return False
    further = pages[at + 1 : at + bands + 1]
    return any(page.figures for page in further) and all(_lines_up(pages[at], page) for page in further)


def joined(pages: Iterable[Page], spills: dict[int, Spill]) -> Iterator[Page]:
    """A page waits, packed small, until the last of its columns has come."""
    last = {spill.page: right for right, spill in sorted(spills.items())}
    waiting: dict[int, bytes] = {}
    for page in pages:
        number = page.number
        if spill := spills.get(number):
            page = _side_by_side(pickle.loads(zlib.decompress(waiting.pop(spill.page))), page, spill.shift)
        if last.get(page.number, number) == number:
            yield page
        else:
            waiting[page.number] = zlib.compress(pickle.dumps(page), 1)


def _side_by_side(left: Page, right: Page, shift: float) -> Page:
    drawn = 1 + max((word.run for word in left.words), default=0)
    # Text that runs over the edge of the paper is drawn on both pages.
    drawn_before = {_mark(word) for word in left.words if word.clipped}
    edge = min((word.left for word in right.words), default=0) + 2
    twice = {word.run for word in right.words if word.clipped and word.left < edge and _mark(word) in drawn_before}
    words = [
        word._replace(left=word.left + shift, right=word.right + shift, run=word.run + drawn)
        for word in right.words
        if word.run not in twice
    ]
    strokes = [Stroke(x0 + shift, y0, x1 + shift, y1) for x0, y0, x1, y1 in right.strokes]
    return left._replace(words=left.words + words, hidden=left.hidden + right.hidden, strokes=left.strokes + strokes)


def _mark(word: Word) -> tuple[str, int]:
    return word.text, round(word.top)

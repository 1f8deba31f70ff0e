"""A table's columns: between its rules where it has them, and where not, from how its headers and cells line up."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from itertools import pairwise
from statistics import median

from hullgauge.intake.files.pdf.header import Head
from hullgauge.intake.files.pdf.phrases import Phrase, anchor
from hullgauge.intake.files.pdf.rows import Row
from hullgauge.intake.files.pdf.unruled import Column, unruled_columns
from hullgauge.intake.files.pdf.wording import Wording

_SAME_WALL = 1.5


class Columns:
    def __init__(self, heads: list[Head], foot: Row, body: list[Row]) -> None:
        """`foot` is the header's last row, and `body` the rows of figures under it on its page."""
        self._heads = heads
        leaves = [leaf for head in heads for leaf in head.leaves()]
        self.size = median(row.size for row in body or [foot])
        crossing = Counter(wall for row in body for wall in row.walls)
        walls = sorted({*foot.walls, *(wall for wall, count in crossing.items() if 2 * count > len(body))})
        self.walls = [wall for wall, after in pairwise([*walls, math.inf]) if after - wall > 0.45 * self.size]
        rooms = [Column(left, right) for left, right in pairwise([-math.inf, *self.walls, math.inf])]
        inside: list[list[tuple[int, Phrase]]] = [[] for _ in rooms]
        for number, row in enumerate(body):
            for cell in row.cells:
                inside[bisect_right(self.walls, anchor(cell, self.walls))].append((number, cell))
        self.listed: list[Column] = []
        for room, cells in zip(rooms, inside, strict=True):
            own = [leaf for leaf in leaves if room.left <= _foothold(leaf, self.size) < room.right]
            room.walled = math.isfinite(room.right - room.left)
            if room.walled and len(own) < 2 and not _side_by_side(cells, own):
                room.head, room.cells, room.start = next(iter(own), None), [cell for _, cell in cells], room.left
                self.listed.append(room)
            elif unruled := unruled_columns(own, cells, self.size):
                unruled[0].start = room.left
                self.listed += unruled
        self._starts = [column.start for column in self.listed]
        self._edges = [_edges(column.figures) for column in self.listed]
        self._wordy = [len(column.cells) > 2 and not column.figures for column in self.listed]
        self._last_headed = max((at for at, column in enumerate(self.listed) if column.head), default=0)
        self._always = [self._wordy[at] and len(one.cells) >= len(body) for at, one in enumerate(self.listed)]

    def index(self, cell: Phrase) -> int:
        """The cell's column. What lies well past the last is given one more."""
        x = anchor(cell, self.walls)
        at = max(bisect_right(self._starts, x) - 1, 0)
        if not self.listed[at].walled:
            near = [one for one in range(max(at - 1, 0), min(at + 2, len(self.listed))) if not self.listed[one].walled]
            touched = [one for one in near if cell.overlaps(self.listed[one].left, self.listed[one].right)]
            if len(touched) == 1 and (cell.figure or cell.left > self.listed[touched[0]].start or at < touched[0]):
                at = touched[0]
            elif not cell.figure:
                at = max(bisect_right(self._starts, cell.left + 0.3 * cell.size) - 1, 0)
        last = self.listed[-1]
        return at + 1 if cell.left > last.right + (0 if last.walled else 8 * self.size) else at

    def first_under(self, title: Phrase, is_caption: bool) -> int:
        """The first column that a title's cell covers."""
        if title.boxed and title.frame.left is not None and title.frame.left < self.listed[-1].right:
            return max(bisect_right(self._starts, title.frame.left + _SAME_WALL) - 1, 0)
        if not is_caption:
            return self.index(title)
        # It must not start between the P and the S of one header.
        middle = bisect_right(self._starts, title.x) - 1
        return max((span[0] for span in map(self.span, self._heads) if span and span[0] <= middle), default=0)

    def is_name(self, cell: Phrase) -> bool:
        """Whether a row's first cell is words, or a number like those that rows begin with."""
        first = next((at for at, column in enumerate(self.listed) if column.cells), 0)
        if not cell.figure or not self.listed[first].cells:
            return not cell.figure or self.index(cell) == 0
        return self.index(cell) <= first and (not cell.decimal or any(one.decimal for one in self.listed[first].cells))

    def is_wordy(self, index: int) -> bool:
        return index < len(self.listed) and self._wordy[index]

    def room_after(self, cell: Phrase, index: int) -> float:
        """In ems, from a cell's words to the end of their column."""
        if index + 1 >= len(self.listed) and not (index < len(self.listed) and self.listed[index].walled):
            return math.inf
        end = self.listed[index].right if self.listed[index].walled else self.listed[index + 1].left
        return (end - cell.right) / cell.size

    def adrift(self, wording: Wording) -> set[int]:
        """Unruled columns of figures that have no header, or only a side, or stand under another's."""
        astray = {at for at, one in enumerate(self.listed[: self._last_headed]) if not one.head}
        for head in self._heads:
            first, last = self.span(head) or (0, -1)
            astray |= {at for at in range(first, last) if self.listed[at].head not in (None, *head.leaves())}
            astray |= {first} if first == last and wording.role(head.text) == "side" else set()
        return {at for at in astray if not self.listed[at].walled and any(c.decimal for c in self.listed[at].cells)}

    def span(self, head: Head) -> tuple[int, int] | None:
        leaves = head.leaves()
        under = [at for at, column in enumerate(self.listed) if column.head in leaves]
        return (under[0], under[-1]) if under else None

    def rules(self, row: Row) -> bool:
        """Whether a row is ruled as this table is."""
        shared = sum(_has_wall(row.walls, wall) for wall in self.walls)
        return len(self.walls) > 2 and shared >= 0.7 * len(self.walls)

    def fit(self, row: Row) -> tuple[int, int]:
        """How many of a row's figures stand as their column's do, and how many do not."""
        verdicts = [
            self._fits(cell, at, row)
            for cell in row.cells
            if cell.figure and (at := self.index(cell)) <= self._last_headed
        ]
        return verdicts.count(True), verdicts.count(False)

    def suits(self, rows: list[Row]) -> bool:
        """Columns of one width fit any table. Names must stand where names did, and not be replaced by readings."""
        measured = [row for row in rows if any(cell.figure for cell in row.cells)]
        placed = [(self.index(cell), cell) for row in measured for cell in row.cells]
        misplaced = Counter(at for at, cell in placed if cell.decimal and self.is_wordy(at))
        worded = {at for at, cell in placed if not cell.figure}
        always = {at for at, filled in enumerate(self._always) if filled and at <= self._last_headed}
        nameless = bool(always) and len(measured) > 2 and not always & {at for at, _ in placed}
        return not nameless and all(2 * count <= len(measured) or at in worded for at, count in misplaced.items())

    def realign(self, rows: list[Row]) -> None:
        """Move a later page's rows to this table's rules, if margins or a scale have set them elsewhere."""
        walls = Counter(tuple(row.walls) for row in rows if row.has_figures).most_common(1)
        if not walls or len(theirs := walls[0][0]) != len(self.walls) or len(theirs) < 4:
            return
        scale = (self.walls[-1] - self.walls[0]) / (theirs[-1] - theirs[0])
        shift = self.walls[0] - scale * theirs[0]
        if all(abs(scale * wall + shift - ours) < _SAME_WALL for wall, ours in zip(theirs, self.walls, strict=True)):
            for row in rows:
                row.walls = [scale * wall + shift for wall in row.walls]
                for cell in row.cells:
                    cell.left, cell.right = scale * cell.left + shift, scale * cell.right + shift

    def _fits(self, cell: Phrase, at: int, row: Row) -> bool | None:
        column = self.listed[at]
        if column.walled and (_has_wall(row.walls, column.left) or _has_wall(row.walls, column.right)):
            between = bisect_left(row.walls, column.right - _SAME_WALL) - bisect_right(
                row.walls, column.left + _SAME_WALL
            )
            return not between or self.rules(row)
        if cell.left < self.listed[0].left - 4 * self.size:
            return None
        if not (edges := self._edges[at]):
            return not self._wordy[at] or not cell.decimal
        own = cell.left, cell.x, cell.right
        return any(abs(one - other) < 0.6 * self.size for seen in edges for one, other in zip(own, seen, strict=True))


def _edges(figures: list[Phrase]) -> set[tuple[int, int, int]]:
    return {(round(cell.left), round(cell.x), round(cell.right)) for cell in figures}


def _has_wall(walls: list[float], x: float) -> bool:
    return bisect_left(walls, x - _SAME_WALL) < bisect_right(walls, x + _SAME_WALL)


def _foothold(leaf: Head, size: float) -> float:
    """A boxed header over several columns heads the first, as a merged cell does."""
    return leaf.left + 0.5 * size if leaf.boxed else (leaf.left + leaf.right) / 2


def _side_by_side(cells: list[tuple[int, Phrase]], heads: list[Head]) -> bool:
    """Whether two rules hold several unheaded columns of figures."""
    return not heads and max(Counter(number for number, cell in cells if cell.figure).values(), default=0) > 1

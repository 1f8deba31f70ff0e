"""Stamps and watermarks that are printed as part of a page. Their words belong to no cell."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

from hullgauge.intake.files.pdf.ink.drawing import Drawing, union
from hullgauge.intake.files.pdf.ink.letters import DECIMAL, Letters, gap
from hullgauge.intake.files.pdf.page import Annotation, Stroke

# In degrees: text that is turned so far from the page's lines, or further, is tilted.
_LEAST_TILT, _LEAST_HEADER_TILT, _UPSIDE_DOWN = 2, 15, 135
_LARGEST_HEADER_PT = 16
# Text stands out from a page's own if its shade differs by this much, or if it is so many times as large.
_OTHER_SHADE, _LARGE = 20, 1.08
# Text of this shade or a lighter one is a watermark's.
_PALE = 160
# In ems: words collide if they share this much both ways, and stand on one line if they differ by less.
_COLLIDING, _SAME_LINE = 0.25, 0.08
_WORD_GAP = 0.17
# A stamp's frame is drawn within so many objects of its words.
_FRAME_OBJECTS = 6
_TILE_PT = 32


class Overlays:
    """Parts a page's words into its `own` and the stamps and watermarks that are `found` over them."""

    def __init__(self, words: list[Letters], drawing: Drawing) -> None:
        self.own, self._drawing = words, drawing
        self.found: list[list[Letters]] = []
        inked = [one for one in words if one.piece.shade is not None]
        figures = [one for one in inked if DECIMAL.fullmatch(one.text)]
        usual = figures or inked
        if not usual:
            return
        self._angle = Counter(one.angle for one in usual).most_common(1)[0][0]
        self._shade = Counter(one.piece.shade or 0 for one in usual).most_common(1)[0][0]
        self._size = Counter(one.size for one in usual).most_common(1)[0][0]
        self._tiles: dict[tuple[int, int], list[Letters]] = defaultdict(list)
        # What annotations draw is judged with their kind in hand.
        printed = sorted((one for one in inked if one.piece.order <= drawing.last_printed), key=_order)
        groups = [(look, list(group)) for look, group in groupby(printed, self._look)]
        if all(look == "usual" for look, _ in groups):
            return
        for one in (one for look, group in groups if look == "usual" for one in group):
            for tile in _tiles(one):
                self._tiles[tile].append(one)
        orders = [
            one.piece.order for one in figures if self._look(one) == "usual" and one.piece.order <= drawing.last_printed
        ]
        self._table = range(min(orders, default=0), max(orders, default=0))
        tilted = [one for look, group in groups if look == "tilted" for one in group]
        headers = {angle for angle in {one.angle for one in tilted} if self._heads_columns(tilted, angle)}
        for look, group in groups:
            if look == "tilted":
                self.found += filter(None, [[one for one in group if one.angle not in headers]])
            elif look != "usual" and self._is_upright_stamp(group):
                self.found.append(group)
        lifted = {id(one) for group in self.found for one in group}
        self.own = [one for one in words if id(one) not in lifted]

    def annotations(self) -> Iterator[Annotation]:
        """Each with its box as on the paper."""
        for group in self.found:
            spaced = (
                " " * (one.spaced or gap(last.box, one.box) > _WORD_GAP * one.size or len(one.text) > 1) + one.text
                for last, one in pairwise(group)
            )
            yield Annotation("comment", group[0].text + "".join(spaced), *union(*(one.box for one in group)))

    def strokes(self) -> list[Stroke]:
        """The page's strokes, without the frames of its stamps: they would seem to rule or to strike out."""
        shades: dict[int, float] = {}
        for group in self.found:
            near = range(group[0].piece.order - _FRAME_OBJECTS, group[-1].piece.order + _FRAME_OBJECTS + 1)
            shades |= dict.fromkeys(near, group[0].piece.shade or 0)
        rules = Counter(shade for _, shade in self._drawing.pens).most_common(1)
        return [
            stroke
            for stroke, (order, shade) in zip(self._drawing.strokes, self._drawing.pens, strict=True)
            if shades.get(order) != shade or (shade == rules[0][0] and not _is_slanted(stroke))
        ]

    def _tilt(self, angle: int) -> int:
        return abs((angle - self._angle + 45) % 90 - 45)

    def _look(self, one: Letters) -> str:
        """How a word stands out, if it does. Words of one stamp have one look."""
        if self._tilt(one.angle) >= _LEAST_TILT or abs((one.angle - self._angle + 180) % 360 - 180) > _UPSIDE_DOWN:
            return "tilted"
        if abs((shade := one.piece.shade or 0) - self._shade) > _OTHER_SHADE:
            return f"shade {shade:.0f}"
        return f"size {one.size:.1f}" if one.size > _LARGE * self._size else "usual"

    def _heads_columns(self, tilted: list[Letters], angle: int) -> bool:
        """Slanted headers stand side by side in a line, and differ. A tiled watermark repeats itself."""
        words = [one for one in tilted if one.angle == angle]
        if self._tilt(angle) < _LEAST_HEADER_TILT or max(one.size for one in words) > _LARGEST_HEADER_PT:
            return False
        starts = [next(of_piece) for _, of_piece in groupby(words, _order)]
        lines: dict[int, set[str]] = defaultdict(set)
        for one in starts:
            lines[round(self._level(one) / one.size)].add(one.text)
        in_lines = sum(len(lines[round(self._level(one) / one.size)]) > 1 for one in starts)
        return len(starts) > 2 and 2 * in_lines > len(starts) and not any(map(self._is_over_figure, words))

    def _is_upright_stamp(self, group: list[Letters]) -> bool:
        """A stamp is drawn before the table's figures or after them, across its text and out of line with it.

        Coloured readings are no stamp, and nor is a cell's text that runs into the next cell.
        """
        if group[0].piece.order in self._table:
            return False
        pieces = (list(of_piece) for _, of_piece in groupby(group, _order))
        if any(len(of_piece) == 1 and DECIMAL.fullmatch(of_piece[0].text) for of_piece in pieces):
            return False
        return any(
            (one.piece.shade or 0) >= _PALE
            or max(abs(self._level(one) - self._level(under)), abs(one.size - under.size)) > _SAME_LINE * under.size
            for one in group
            for under in self._under(one)
        )

    def _is_over_figure(self, one: Letters) -> bool:
        return any(DECIMAL.fullmatch(under.text) for under in self._under(one))

    def _under(self, one: Letters) -> Iterator[Letters]:
        """The page's usual words that this one is printed across. Their cells may clip either."""
        for under in (under for tile in _tiles(one) for under in self._tiles.get(tile, ())):
            pairs = (one.box, under.box), (one.piece.clip, under.box), (one.box, under.piece.clip)
            if all(gap(*pair) < -_COLLIDING * under.size for pair in pairs):
                yield under

    def _level(self, one: Letters) -> float:
        angle = math.radians(self._angle)
        return one.origin[1] * math.cos(angle) - one.origin[0] * math.sin(angle)


def _order(one: Letters) -> int:
    return one.piece.order


def _tiles(one: Letters) -> Iterator[tuple[int, int]]:
    x0, y0, x1, y1 = (int(edge // _TILE_PT) for edge in one.box)
    return ((x, y) for x in range(x0, x1 + 1) for y in range(y0, y1 + 1))


def _is_slanted(stroke: Stroke) -> bool:
    return min(abs(stroke.x0 - stroke.x1), abs(stroke.y0 - stroke.y1)) > 1

"""A page's objects in the order of painting: its lines, its patches of colour and its pieces of text."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from ctypes import addressof, c_float, c_int, c_uint
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2_raw as pdfium  # type: ignore[import-untyped]

from hullgauge.intake.files.pdf.page import OBJECTS, Stroke

Matrix = tuple[float, float, float, float, float, float]
Point = tuple[float, float]
# The least x and y, then the greatest.
Box = tuple[float, float, float, float]

_NOWHERE: Box = (-1e6, -1e6, -1e6, -1e6)
WHITE = 255.0
_THICKEST_LINE = 3.2
_STRIP = 24
_UNMOVED: Matrix = (1, 0, 0, 1, 0, 0)
# Shades that differ by no more than this look alike.
_ALIKE = 6
# Ink with no more opacity than this, of 255, leaves no mark.
_CLEAR = 8
# In points: how far an annotation's frame may stand from its box.
_FRAME_SLACK = 3


class Overfull(Exception):
    """A page holds more than any report's would."""


class Patch(NamedTuple):
    """A filled area. `shade` is None unless it is an opaque rectangle of one colour."""

    order: int
    box: Box
    shade: float | None


class Piece(NamedTuple):
    """A piece of text. `shade` is None if it is drawn without ink."""

    handle: Any
    order: int
    clip: Box
    shade: float | None
    box: Box


class Additions(NamedTuple):
    """The objects that draw a page's annotations: those from the `first`."""

    first: int
    stamps: Sequence[Box]
    """Only their text is kept."""
    outlines: Sequence[Box]
    """Rectangles and ovals, which may cover a figure but rule no table."""


class Drawing:
    def __init__(self, page: Any, paper: Box, added: Additions, hidden: Collection[int]) -> None:
        """`hidden` has the addresses of the objects on layers that are turned off."""
        self.pieces: dict[int, Piece] = {}
        self.strokes: list[Stroke] = []
        self.pens: list[tuple[int, float]] = []
        """The order and the shade of each stroke."""
        self.pictures: list[Patch] = []
        self.curves = self._order = 0
        self._patches: dict[int, list[Patch]] = defaultdict(list)
        self._hidden = hidden
        self._added = Additions(added.first, (), ())
        objects = [pdfium.FPDFPage_GetObject(page, at) for at in range(pdfium.FPDFPage_CountObjects(page))]
        self._walk(iter(objects[: added.first]), _UNMOVED, paper, True)
        self.last_printed, self._added = self._order, added
        self._walk(iter(objects[added.first :]), _UNMOVED, paper, True)

    def shows(self, piece: Piece, x: float, y: float) -> bool:
        """Whether text at this point has ink, differs from what is behind it, and is not painted over."""
        behind: float | None = WHITE
        for order, box, shade in self._patches.get(int(y // _STRIP), ()):
            if box[0] <= x <= box[2] and box[1] <= y <= box[3]:
                if order < piece.order:
                    behind = shade
                elif shade is not None:
                    return False
        return piece.shade is not None and (behind is None or abs(piece.shade - behind) > _ALIKE)

    def _walk(self, objects: Iterator[Any], outer: Matrix, outer_clip: Box, outer_shown: bool) -> None:
        for one in objects:
            self._order += 1
            if self._order > OBJECTS:
                raise Overfull
            kind, clip = pdfium.FPDFPageObj_GetType(one), _clip(one, outer, outer_clip)
            shown = outer_shown and addressof(one.contents) not in self._hidden
            if kind == pdfium.FPDF_PAGEOBJ_TEXT:
                shade = _text_shade(one) if shown else None
                self.pieces[addressof(one.contents)] = Piece(one, self._order, clip, shade, bounds(one, outer))
            elif kind == pdfium.FPDF_PAGEOBJ_FORM:
                inner = (pdfium.FPDFFormObj_GetObject(one, at) for at in range(pdfium.FPDFFormObj_CountObjects(one)))
                self._walk(inner, _within(one, outer), clip, shown)
            elif not shown or (kind == pdfium.FPDF_PAGEOBJ_PATH and self._is_of_stamp(one, outer)):
                continue
            elif kind == pdfium.FPDF_PAGEOBJ_PATH:
                drawn = len(self.strokes)
                self._take_path(one, _within(one, outer), clip)
                if self._is_outline(one, outer):
                    del self.strokes[drawn:], self.pens[drawn:]
            elif box := common(bounds(one, outer), clip):
                self._add_patch(box, None)
                self.pictures += [Patch(self._order, box, None)] if kind == pdfium.FPDF_PAGEOBJ_IMAGE else []

    def _is_of_stamp(self, path: Any, outer: Matrix) -> bool:
        """A stamp's frame rules no table and strikes nothing out, and the figures under it still count."""
        return any(_is_inside(bounds(path, outer), stamp) for stamp in self._added.stamps)

    def _is_outline(self, path: Any, outer: Matrix) -> bool:
        return any(_is_inside(box := bounds(path, outer), one) and _is_inside(one, box) for one in self._added.outlines)

    def _take_path(self, path: Any, matrix: Matrix, clip: Box) -> None:
        filled, stroked = c_int(), c_int()
        pdfium.FPDFPath_GetDrawMode(path, filled, stroked)
        fill = _shade(pdfium.FPDFPageObj_GetFillColor, path) if filled.value else None
        pen = _shade(pdfium.FPDFPageObj_GetStrokeColor, path) if stroked.value else None
        outlines = list(self._outlines(path, matrix))
        drawn = len(self.strokes)
        for points in outlines:
            sides = list(pairwise(points))
            if pen is not None and pen < WHITE - _ALIKE:
                for start, end in sides:
                    self._add_stroke(start, end, clip)
            if fill is None:
                continue
            x0, y0, x1, y1 = box = around(points)
            square = len(points) in (4, 5) and all(min(abs(a[0] - b[0]), abs(a[1] - b[1])) < 0.1 for a, b in sides)
            if min(x1 - x0, y1 - y0) > _THICKEST_LINE:
                # One outline inside another is a frame, which hides nothing.
                solid = square and len(outlines) == 1 and not pdfium.FPDFPageObj_HasTransparency(path)
                self._add_patch(common(box, clip), fill if solid else None)
                self.curves += not square
            elif fill < WHITE - _ALIKE and x1 - x0 > y1 - y0:
                self._add_stroke((x0, (y0 + y1) / 2), (x1, (y0 + y1) / 2), clip)
            elif fill < WHITE - _ALIKE:
                self._add_stroke(((x0 + x1) / 2, y0), ((x0 + x1) / 2, y1), clip)
        self.pens += [(self._order, (fill if pen is None else pen) or 0)] * (len(self.strokes) - drawn)

    def _outlines(self, path: Any, matrix: Matrix) -> Iterator[list[Point]]:
        """Each connected run of a path's points. A curve counts as the straight lines between its controls."""
        points: list[Point] = []
        for at in range(pdfium.FPDFPath_CountSegments(path)):
            segment = pdfium.FPDFPath_GetPathSegment(path, at)
            kind = pdfium.FPDFPathSegment_GetType(segment)
            if kind == pdfium.FPDF_SEGMENT_MOVETO and points:
                yield points
                points = []
            self.curves += kind == pdfium.FPDF_SEGMENT_BEZIERTO
            points.append(_point(segment, matrix))
        if points:
            yield points

    def _add_stroke(self, start: Point, end: Point, clip: Box) -> None:
        if abs(start[0] - end[0]) > 1 and abs(start[1] - end[1]) > 1:
            self.strokes.append(Stroke(*start, *end))
        elif box := common(around([start, end]), (clip[0] - 1, clip[1] - 1, clip[2] + 1, clip[3] + 1)):
            self.strokes.append(Stroke(*box))

    def _add_patch(self, box: Box | None, shade: float | None) -> None:
        if box:
            for strip in range(int(box[1] // _STRIP), int(box[3] // _STRIP) + 1):
                self._patches[strip].append(Patch(self._order, box, shade))


def bounds(one: Any, outer: Matrix) -> Box:
    left, bottom, right, top = (c_float() for _ in range(4))
    pdfium.FPDFPageObj_GetBounds(one, left, bottom, right, top)
    return around([_moved(outer, left.value, bottom.value), _moved(outer, right.value, top.value)])


def _is_inside(box: Box, outer: Box) -> bool:
    return max(outer[0] - box[0], outer[1] - box[1], box[2] - outer[2], box[3] - outer[3]) < _FRAME_SLACK


def union(*boxes: Box) -> Box:
    return around([corner for box in boxes for corner in (box[:2], box[2:])])


def common(one: Box, other: Box) -> Box | None:
    box = max(one[0], other[0]), max(one[1], other[1]), min(one[2], other[2]), min(one[3], other[3])
    return box if box[0] <= box[2] and box[1] <= box[3] else None


def around(points: list[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _moved(matrix: Matrix, x: float, y: float) -> Point:
    a, b, c, d, e, f = matrix
    return a * x + c * y + e, b * x + d * y + f


def _point(segment: Any, matrix: Matrix) -> Point:
    x, y = c_float(), c_float()
    pdfium.FPDFPathSegment_GetPoint(segment, x, y)
    return _moved(matrix, x.value, y.value)


def _within(one: Any, outer: Matrix) -> Matrix:
    own = pdfium.FS_MATRIX()
    pdfium.FPDFPageObj_GetMatrix(one, own)
    linear = (*outer[:4], 0, 0)
    return *_moved(linear, own.a, own.b), *_moved(linear, own.c, own.d), *_moved(outer, own.e, own.f)


def _clip(one: Any, matrix: Matrix, box: Box) -> Box:
    clip = pdfium.FPDFPageObj_GetClipPath(one)
    for path in range(pdfium.FPDFClipPath_CountPaths(clip)):
        count = pdfium.FPDFClipPath_CountPathSegments(clip, path)
        if 0 < count < 20:
            points = [_point(pdfium.FPDFClipPath_GetPathSegment(clip, path, at), matrix) for at in range(count)]
            box = common(box, around(points)) or _NOWHERE
    return box


def _shade(getter: Any, one: Any) -> float | None:
    """From 0 for black to 255 for white, as it looks on white paper."""
    red, green, blue, alpha = c_uint(), c_uint(), c_uint(), c_uint()
    if not getter(one, red, green, blue, alpha):
        return 0
    darkness = WHITE - (0.3 * red.value + 0.59 * green.value + 0.11 * blue.value)
    return WHITE - darkness * alpha.value / 255 if alpha.value > _CLEAR else None


def _text_shade(text: Any) -> float | None:
    mode = pdfium.FPDFTextObj_GetTextRenderMode(text)
    if mode in (pdfium.FPDF_TEXTRENDERMODE_INVISIBLE, pdfium.FPDF_TEXTRENDERMODE_CLIP):
        return None
    outlined = mode in (pdfium.FPDF_TEXTRENDERMODE_STROKE, pdfium.FPDF_TEXTRENDERMODE_STROKE_CLIP)
    return _shade(pdfium.FPDFPageObj_GetStrokeColor if outlined else pdfium.FPDFPageObj_GetFillColor, text)

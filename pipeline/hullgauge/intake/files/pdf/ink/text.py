"""A page's characters to upright words, parted into those that the eye gets and those that it does not."""

from __future__ import annotations

import math
import unicodedata
from collections import Counter
from ctypes import addressof, c_double
from itertools import groupby
from typing import Any

import pypdfium2_raw as pdfium  # type: ignore[import-untyped]

from hullgauge.intake.files.pdf.ink.drawing import Box, Drawing, Overfull, common
from hullgauge.intake.files.pdf.ink.letters import (
    Letters,
    Runs,
    gap,
    mark_drawn_spaces,
    without_copies,
    without_footnote_marks,
)
from hullgauge.intake.files.pdf.ink.overlays import Overlays
from hullgauge.intake.files.pdf.page import CHARACTERS, WORDS, Word

# In ems: how far letters stand above and below their line, and the widest gap inside a word.
_ASCENT, _DESCENT, _KERN = 0.8, 0.2, 0.17
# In degrees: the most that a line of text is askew.
_UPRIGHT = 5
# PDFium gives a hyphen at the end of a line a code of its own.
_HYPHENS = {2: "-", 0xFFFE: "-", 0xAD: "-"}


def turned(quarters: int, x: float, y: float) -> tuple[float, float]:
    """Where a point lies, with y downward, once text set at so many right angles is upright."""
    return ((x, -y), (y, x), (-x, y), (-y, -x))[quarters]


def turned_box(quarters: int, box: Box) -> Box:
    (x0, y0), (x1, y1) = turned(quarters, box[0], box[1]), turned(quarters, box[2], box[3])
    return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)


class Text:
    def __init__(self, page: Any, drawing: Drawing) -> None:
        self.drawing = drawing
        self.undecoded = 0
        self.shown: list[Word] = []
        self.hidden: list[Word] = []
        characters = pdfium.FPDFText_LoadPage(page)
        try:
            found = self._letters(characters)
        finally:
            pdfium.FPDFText_ClosePage(characters)
        if len(found) > WORDS:
            raise Overfull
        mark_drawn_spaces(found, drawing)
        self.overlays = Overlays(without_copies(found, drawing), drawing)
        found = without_footnote_marks(self.overlays.own)
        self.runs = Runs(found, drawing)
        # A header's words may be set on end, but readings never are.
        votes = Counter[int]()
        for one in found:
            votes[round(one.angle / 90) % 4] += 20 if one.text[0].isdigit() else 1
        self.quarters = max(votes, key=lambda turn: votes[turn], default=0)
        for _, of_piece in groupby(found, key=lambda one: one.piece.order):
            self._take(list(of_piece))

    def _letters(self, characters: Any) -> list[Letters]:
        count = pdfium.FPDFText_CountChars(characters)
        if count > CHARACTERS:
            raise Overfull
        found: list[Letters] = []
        last: Letters | None = None
        rect, x, y, spaced = pdfium.FS_RECTF(), c_double(), c_double(), False
        for at in range(count):
            code = pdfium.FPDFText_GetUnicode(characters, at)
            letter = _HYPHENS.get(code) or chr(code if code < 0x110000 else 0)
            if letter.isspace():
                spaced = spaced or not pdfium.FPDFText_IsGenerated(characters, at)
                continue
            handle = pdfium.FPDFText_GetTextObject(characters, at)
            if not handle or not (piece := self.drawing.pieces.get(addressof(handle.contents))):
                continue
            if not letter.isprintable() and unicodedata.category(letter) != "Cf":
                letter = "\ufffd"
            self.undecoded += letter == "\ufffd" or pdfium.FPDFText_HasUnicodeMapError(characters, at) == 1
            pdfium.FPDFText_GetLooseCharBox(characters, at, rect)
            box = rect.left, rect.bottom, rect.right, rect.top
            same = last is not None and last.piece is piece
            if last and same and not spaced and gap(last.box, box) < _KERN * last.size:
                old = last.box
                last.box = min(old[0], box[0]), min(old[1], box[1]), max(old[2], box[2]), max(old[3], box[3])
                last.text += letter
            else:
                angle, size = (last.angle, last.size) if last and same else _setting(characters, at)
                pdfium.FPDFText_GetCharOrigin(characters, at, x, y)
                found.append(last := Letters(piece, angle, size, (x.value, y.value), box, spaced, letter))
            spaced = False
        return [one for one in found if 0.5 < one.size < 500 and all(abs(edge) < 1e5 for edge in one.box + one.origin)]

    def _take(self, letters: list[Letters]) -> None:
        """One piece of text. What its cell's edge hides is kept, and moved into the cell: it is still that cell's."""
        piece, size = letters[0].piece, letters[0].size
        angle = (letters[0].angle - 90 * self.quarters + 180) % 360 - 180
        words = [self._word(one, 0 if abs(angle) <= _UPRIGHT else 1 if angle > 0 else -1) for one in letters]
        left, right = min(word.left for word in words), max(word.right for word in words)
        top, bottom = min(word.top for word in words), max(word.bottom for word in words)
        clip = turned_box(self.quarters, piece.clip)
        in_cell = 1 < clip[3] - clip[1] < 8 * size and left < clip[2] and right > clip[0]
        if not in_cell and not common((left, top + (bottom - top) / 4, right, bottom - (bottom - top) / 4), clip):
            self.hidden += words
            return
        middle = (top + bottom) / 2
        shift = min(max(middle, clip[1] + 0.3 * size), clip[3] - 0.3 * size) - middle if not words[0].turn else 0
        over = max(right - clip[2], clip[0] - left)
        # A printer that keeps the whole text lets it run further. A cut number is refused, so it has some slack.
        slack = 0.1 * size if words[-1].text[-1] in "0123456789.," else 0
        clipped, cut = bool(shift) or over > slack, slack < over < 1.5 * size
        for one, word in zip(letters, words, strict=True):
            x = min(max((one.box[0] + one.box[2]) / 2, piece.clip[0] + 1), piece.clip[2] - 1)
            y = min(max((one.box[1] + one.box[3]) / 2, piece.clip[1] + 1), piece.clip[3] - 1)
            if clipped:
                # A little of the shift is left undone, so that lines moved to one edge keep their order.
                word = word._replace(top=word.top + 0.99 * shift, bottom=word.bottom + 0.99 * shift)
                word = word._replace(clipped=True, cut=cut)
                if not word.turn:
                    start, end = (min(max(edge, clip[0] + 0.6), clip[2] - 0.6) for edge in (word.left, word.right))
                    word = word._replace(left=start, right=end)
            (self.shown if self.drawing.shows(piece, x, y) else self.hidden).append(word)

    def _word(self, one: Letters, turn: int) -> Word:
        left, top, right, bottom = turned_box(self.quarters, one.box)
        x, y = turned(self.quarters, *one.origin)
        if turn:
            left, right = sorted((x - turn * _ASCENT * one.size, x + turn * _DESCENT * one.size))
        else:
            top, bottom = y - _ASCENT * one.size, y + _DESCENT * one.size
        return Word(one.text, left, right, top, bottom, one.size, self.runs.of(one.piece.order), one.spaced, turn)


def _setting(characters: Any, at: int) -> tuple[int, float]:
    """A character's angle and size on the paper."""
    matrix = pdfium.FS_MATRIX()
    pdfium.FPDFText_GetMatrix(characters, at, matrix)
    size = pdfium.FPDFText_GetFontSize(characters, at)
    angle = math.degrees(math.atan2(matrix.b, matrix.a)) + (180 if size < 0 else 0)
    return round(angle) if math.isfinite(angle) else 0, abs(size) * math.hypot(matrix.c, matrix.d)

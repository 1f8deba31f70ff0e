"""Words as they lie on the paper, and what printers do to them: copies in bands, drawn spaces and raised marks."""

from __future__ import annotations

import math
import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass

from hullgauge.intake.files.footnotes import is_footnote_mark, lowered, without_typed_marks
from hullgauge.intake.files.pdf.ink.drawing import Box, Drawing, Piece, union

# In points: the ink of a piece that holds only spaces is lower than this.
_NO_INK = 0.01
# In ems of the text beside it: how large raised text is at most, how high it stands, and how far away.
_RAISED_SIZE, _LEAST_RISE, _MOST_RISE, _RAISED_GAP = 0.86, 0.14, 0.7, 0.36
# Text of full size is raised only if it stands higher, and touches a figure.
_FULL_SIZE_RISE, _TOUCHING = 0.22, 0.12
DECIMAL = re.compile(r"\d{1,3}[.,]\d{1,3}")


@dataclass(slots=True)
class Letters:
    """A word as it lies on the paper. `angle` is in degrees, anticlockwise."""

    piece: Piece
    angle: int
    size: float
    origin: tuple[float, float]
    box: Box
    spaced: bool
    text: str


def without_copies(found: list[Letters], drawing: Drawing) -> list[Letters]:
    """A piece that is drawn again in the same place, as once in each band of a page, is one piece.

    PDFium gives no characters for some of the copies. The piece shows wherever any copy does, as the last is painted.
    """
    at_place: dict[tuple[float, ...], list[Piece]] = defaultdict(list)
    for piece in drawing.pieces.values():
        at_place[tuple(round(edge, 1) for edge in piece.box)].append(piece)
    words: dict[int, list[Letters]] = defaultdict(list)
    for one in found:
        words[one.piece.order].append(one)
    for copies in (copies for copies in at_place.values() if len(copies) > 1):
        read = [words[piece.order] for piece in copies if piece.order in words]
        inked = [piece for piece in copies if piece.shade is not None]
        if inked and len({"".join(one.text for one in copy) for copy in read}) == 1:
            for piece in copies:
                words.pop(piece.order, None)
            whole = inked[-1]._replace(clip=union(*(piece.clip for piece in inked)))
            for one in read[0]:
                one.piece = whole
            words[whole.order] = read[0]
    return [one for of_piece in words.values() for one in of_piece]


def mark_drawn_spaces(found: list[Letters], drawing: Drawing) -> None:
    """Word draws a space as a piece of its own, for which PDFium gives no character."""
    spaces = {piece.order for piece in drawing.pieces.values() if piece.box[3] - piece.box[1] < _NO_INK}
    for one in found if spaces else ():
        one.spaced = one.spaced or one.piece.order - 1 in spaces


class Runs:
    """Numbers the pieces in the order of drawing. Spaces, copies and marks take no number."""

    def __init__(self, found: list[Letters], drawing: Drawing) -> None:
        self._skipped = sorted({piece.order for piece in drawing.pieces.values()} - {one.piece.order for one in found})

    def of(self, order: int) -> int:
        return order - bisect_left(self._skipped, order + 1)


def without_footnote_marks(found: list[Letters]) -> list[Letters]:
    """Raised text is dropped if it is a mark, and otherwise joins the word before it."""
    kept: list[Letters] = []
    at = 0
    while at < len(found):
        one, end = found[at], at
        one.text = one.text if one.text.isascii() else without_typed_marks(one.text)
        while kept and end < len(found) and _is_raised(found[end], kept[-1], found[end - 1]):
            end += 1
        if end > at:
            host, raised = kept[-1], "".join(part.text for part in found[at:end])
            before = _text_before(kept)
            after = found[end].text if end < len(found) and _gap(found[end - 1], found[end]) < _RAISED_GAP else ""
            if added := lowered(before, raised, after).rstrip():
                host.text, host.box = host.text + added, union(host.box, found[end - 1].box)
        elif not _leads_figure(one, found[at + 1 : at + 2]):
            kept.append(one)
        at = max(end, at + 1)
    return kept


def _text_before(kept: list[Letters]) -> str:
    """The last word, which may have been drawn a letter at a time."""
    start = len(kept) - 1
    while start and _gap(kept[start - 1], kept[start]) < _TOUCHING:
        start -= 1
    return "".join(one.text for one in kept[start:])


def _leads_figure(one: Letters, following: list[Letters]) -> bool:
    return any(
        one.size < _RAISED_SIZE * host.size
        and DECIMAL.fullmatch(host.text)
        and _LEAST_RISE < _rise(one, host) < _MOST_RISE
        and _gap(one, host) < _RAISED_GAP
        and is_footnote_mark("", one.text, host.text)
        for host in following
    )


def _is_raised(one: Letters, host: Letters, previous: Letters) -> bool:
    if one.piece is host.piece or one.angle != host.angle or DECIMAL.search(one.text):
        return False
    if one.size < _RAISED_SIZE * host.size:
        return _LEAST_RISE < _rise(one, host) < _MOST_RISE and _gap(previous, one) < _RAISED_GAP
    if not DECIMAL.fullmatch(host.text) or one.size > host.size:
        return False
    return _FULL_SIZE_RISE < _rise(one, host) < _MOST_RISE and _gap(previous, one) < _TOUCHING


def _rise(one: Letters, host: Letters) -> float:
    """In ems, from the host's baseline up to the other's."""
    angle = math.radians(host.angle)
    across, up = one.origin[0] - host.origin[0], one.origin[1] - host.origin[1]
    return (up * math.cos(angle) - across * math.sin(angle)) / host.size


def _gap(one: Letters, other: Letters) -> float:
    """In ems of the larger."""
    return gap(one.box, other.box) / max(one.size, other.size)


def gap(one: Box, other: Box) -> float:
    return max(other[0] - one[2], one[0] - other[2], other[1] - one[3], one[1] - other[3])

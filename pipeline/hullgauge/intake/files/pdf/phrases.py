"""Words to phrases: what was typed on one line of one cell."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from hullgauge.intake.files.pdf.page import Page, Word
from hullgauge.intake.files.pdf.ruling import Frame, Ruling

_FIGURE = re.compile(r"(?:\(?[RS]\)? ?)?[-+−(]?(?:\d+(?:[.,]\d+)*|[.,]\d+)\)? ?(?:mm|%|\")? ?(?:\(?[RS]\)?)?|##+")
_DECIMAL = re.compile(r"\D*\d{0,3}[.,]\d+\D*")
_TYPED_RULE = re.compile(r"\||[-+|=]{5,}")
# In ems, between two pieces of one cell: how far they may overlap, and the gaps that are none, too narrow for a space,
# and the widest space.
_MOST_OVERLAP, _TOUCHING, _NO_SPACE, _WIDEST_SPACE = 0.2, 0.03, 0.1, 0.45
# The pieces of one cell are drawn fewer runs apart than this.
_NEAR_RUNS = 4
_UNFRAMED = Frame(None, None, None, None)


@dataclass(slots=True, eq=False)
class Phrase:
    """Text and where it lies. Once the lines of a cell are joined, it holds them all, parted by new lines."""

    text: str
    left: float
    right: float
    top: float
    bottom: float
    size: float
    run: int
    spaced: bool = False
    turn: int = 0
    clipped: bool = False
    cut: bool = False
    struck: bool = False
    frame: Frame = _UNFRAMED
    boxed: bool = False
    """Whether it has a ruled cell to itself."""
    tall: int = 1
    """How many rows its cell covers."""
    last_run: int = 0

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def figure(self) -> bool:
        return is_figure(self.text)

    @property
    def decimal(self) -> bool:
        return is_decimal(self.text)

    def overlaps(self, left: float, right: float) -> bool:
        return self.left < right and left < self.right

    def absorb(self, other: Phrase, joint: str) -> None:
        self.text += joint + other.text
        self.left, self.right = min(self.left, other.left), max(self.right, other.right)
        self.top, self.bottom = min(self.top, other.top), max(self.bottom, other.bottom)
        self.last_run = other.last_run
        self.clipped |= other.clipped
        self.cut |= other.cut
        self.struck &= other.struck


class _Setting(NamedTuple):
    """How a page was set: whether with spaces, whether letter by letter, and where its cells start, in half points."""

    ruling: Ruling
    spaced: bool
    by_letter: bool
    starts: Counter[int]


@lru_cache(maxsize=8192)
def is_figure(text: str) -> bool:
    """A number, perhaps with its unit or a renewal mark, or the hashes of one too wide for its cell."""
    return len(text) < 24 and bool(_FIGURE.fullmatch(text)) and not re.fullmatch(r"[RS]\d+", text)


@lru_cache(maxsize=8192)
def is_decimal(text: str) -> bool:
    return is_figure(text) and bool(_DECIMAL.fullmatch(text))


def lines_of(phrases: Iterable[Phrase]) -> list[list[Phrase]]:
    """Those that stand level with one another, from the top and from the left."""
    lines: list[list[Phrase]] = []
    for one in sorted(phrases, key=lambda one: one.bottom):
        first = lines[-1][0] if lines else None
        if first and one.bottom - first.bottom < 0.42 * min(one.size, first.size):
            lines[-1].append(one)
        else:
            lines.append([one])
    return [sorted(line, key=lambda one: one.left) for line in lines]


def phrases_of(page: Page, ruling: Ruling) -> list[Phrase]:
    pieces: list[Phrase] = []
    for _, words in groupby(
        (word for word in page.words if not _TYPED_RULE.fullmatch(word.text)), key=lambda word: word.run
    ):
        last: Word | None = None
        for word in words:
            one = Phrase(*word, struck=word in ruling.struck, last_run=word.run)
            if last and _runs_on(last, word, ruling):
                pieces[-1].absorb(one, " ")
            else:
                pieces.append(one)
            last = word
    lines = lines_of(one for one in pieces if not one.turn)
    gaps = [(one, (one.left - last.right) / one.size) for line in lines for last, one in pairwise(line)]
    starts = Counter(round(2 * one.left) for one, gap in gaps if gap > 0.6)
    by_letter = 4 * sum(abs(gap) < _NO_SPACE for _, gap in gaps) > len(gaps) > 20
    setting = _Setting(ruling, any(word.spaced for word in page.words), by_letter, starts)
    phrases = _on_end([one for one in pieces if one.turn]) + _untangled([_joined(line, setting) for line in lines])
    for one in phrases:
        one.frame = ruling.frame(one.left, one.right, one.y, anchor(one, ruling.walls(one.y)))
    return phrases


def anchor(one: Phrase, walls: list[float]) -> float:
    """The point that tells whose cell it is. Words that start at a wall belong there, however far they overflow."""
    start = one.left + min(0.3 * one.size, (one.right - one.left) / 2)
    at = bisect_right(walls, start)
    return start if not one.figure and at and start - walls[at - 1] < 1.3 * one.size else one.x


def _runs_on(last: Word, word: Word, ruling: Ruling) -> bool:
    """One piece of text may hold a whole row, with its cells set apart by spaces or by jumps."""
    if word.turn:
        return max(word.top - last.bottom, last.top - word.bottom) < word.size
    if (last in ruling.struck) != (word in ruling.struck) or (is_decimal(last.text) and is_figure(word.text)):
        return False
    gap = (word.left - last.right) / word.size
    if word.spaced:
        return gap < 0.9 and not (is_figure(last.text) and is_decimal(word.text))
    return gap < 0.42 and not _walled(last.right, word.left, (word.top + word.bottom) / 2, ruling)


def _walled(left: float, right: float, y: float, ruling: Ruling) -> bool:
    walls = ruling.walls(y)
    return bisect_left(walls, left - 0.7) < bisect_right(walls, right + 0.7)


def _joined(line: list[Phrase], setting: _Setting) -> list[Phrase]:
    """Some printers draw a word in several pieces, and some draw it twice to make it bold."""
    phrases: list[Phrase] = []
    text, left = "", 0.0
    for one in line:
        if one.text == text and one.left - left < 0.12 * one.size:
            phrases[-1].last_run = max(phrases[-1].last_run, one.last_run)
            continue
        joint = _joint(phrases[-1], one, setting) if phrases else None
        text, left = one.text, one.left
        if joint is None:
            phrases.append(one)
        else:
            phrases[-1].absorb(one, joint)
    return phrases


def _joint(last: Phrase, one: Phrase, setting: _Setting) -> str | None:
    """What stands between two pieces of one cell. Text cut off by the next cell may touch it too."""
    gap = (one.left - last.right) / one.size
    if not -_MOST_OVERLAP < gap < _WIDEST_SPACE or not 0 < one.run - last.last_run < _NEAR_RUNS:
        return None
    unlike = last.struck != one.struck or last.clipped != one.clipped or (last.decimal and one.decimal)
    begun = last.text[-1].isupper() and one.text[0].islower()
    heads_column = setting.starts[round(2 * one.left)] > 1 and not (gap < _NO_SPACE and (setting.by_letter or begun))
    if unlike or heads_column or _walled(last.right, one.left, one.y, setting.ruling):
        return None
    if gap < _NO_SPACE:
        new_word = one.text[0].isupper() and not last.text[-1].isupper() and last.text[-1] not in "-/("
        digits = last.text[-1].isdigit() and one.text[0].isdigit()  # Fonts set the digits of 11 closer.
        kerned = gap < _TOUCHING and (digits or (last.text[-1].isalpha() and not one.text[0].isdigit()))
        return "" if setting.by_letter or ((kerned or abs(gap) < _TOUCHING) and not new_word) else None
    # Cells side by side may be no further apart than two words, so a gap is a space only where none are ever drawn.
    return " " if one.spaced or not (setting.spaced or last.figure) else None


def _on_end(pieces: list[Phrase]) -> list[Phrase]:
    """Text set on end, which may be drawn a letter at a time. Its lines lie side by side."""
    phrases = sorted(pieces, key=lambda one: one.run)
    for same_line in (True, False):
        pieces, phrases = phrases, []
        for one in pieces:
            last = phrases[-1] if phrases and phrases[-1].turn == one.turn else None
            beside = max(one.left - last.right, last.left - one.right) / one.size if last else 1
            along = max(one.top - last.bottom, last.top - one.bottom) / one.size if last else 1
            if last and same_line and beside < -0.5 and along < 0.6:
                last.absorb(one, " " if one.spaced or along > 0.22 else "")
            elif last and not same_line and beside < 0.25 and along < 0:
                last.absorb(one, "\n")
            else:
                phrases.append(one)
    return phrases


def _untangled(lines: list[list[Phrase]]) -> list[Phrase]:
    """A wrapped cell too tall for its row is printed over the next row's. The order of drawing tells whose it is."""
    phrases = [one for line in lines for one in line]
    starting, ending = {one.run: one for one in phrases}, {one.last_run: one for one in phrases}
    strays = set()
    for line in lines:
        for pair in pairwise(line):
            if pair[1].left > pair[0].right - pair[0].size / 2 or abs(pair[0].run - pair[1].run) < 3:
                continue
            one = max(pair, key=lambda one: one.run)
            for own, way in ((ending.get(one.run - 1), 1), (starting.get(one.last_run + 1), -1)):
                if own and own.overlaps(one.left, one.right) and 0.9 < way * (one.y - own.y) / one.size < 1.4:
                    own.text = "\n".join([own.text, one.text][::way])
                    strays.add(one)
                    break
    return [one for one in phrases if one not in strays]

"""What is drawn on a page, turned so that its text is upright. Lengths are points, from the left and from the top."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

PAGES = 2_000
ATTACHMENTS = 2_000
# Each of these bounds the work on one page.
CHARACTERS = 100_000
WORDS = 20_000
OBJECTS = 300_000
CPU_SECONDS = 20
MEMORY_BYTES = 2**30


class Word(NamedTuple):
    text: str
    left: float
    right: float
    top: float
    bottom: float
    size: float
    run: int
    """Which piece of text it was drawn in. Pieces are numbered in the order of drawing."""
    spaced: bool = False
    """Whether a space was drawn before it, and not just left."""
    turn: int = 0
    """1 if it reads upward, -1 if downward."""
    clipped: bool = False
    """Whether the edge of its cell hides some of it."""
    cut: bool = False
    """Whether its end may be missing from the file, as a spreadsheet leaves out what does not fit."""


class Stroke(NamedTuple):
    x0: float
    y0: float
    x1: float
    y1: float


AnnotationKind = Literal["field", "choice", "typed", "stamp", "strike", "comment"]


class Annotation(NamedTuple):
    """Something laid over a page: in a viewer, or as a stamp or a watermark."""

    kind: AnnotationKind
    text: str
    """A field's value, or the text of any other kind. What it draws is among the page's words."""
    left: float
    top: float
    right: float
    bottom: float

    def covers(self, word: Word) -> bool:
        x, y = (word.left + word.right) / 2, (word.top + word.bottom) / 2
        return self.left <= x <= self.right and self.top <= y <= self.bottom


class Page(NamedTuple):
    number: int
    width: float
    height: float
    words: list[Word]
    hidden: list[Word]
    """Words that no eye sees: invisible, of their background's colour, or painted over."""
    strokes: list[Stroke]
    curves: int
    undecoded: int
    """How many characters have a font that does not say which they are."""
    picture: tuple[int, str] | None
    """The width and the grey pixels, in base 64, of the page without its text, if pictures fill much of it."""
    overlaid: list[tuple[int, int, int, int]]
    """Where figures stand over a picture: the left, top, right and bottom of each, in those pixels."""
    backed: bool
    """Whether pictures fill the whole page."""
    annotations: Sequence[Annotation] = ()
    last_printed: int = OBJECTS
    """The last run of the page's own text. Later ones are drawn by its annotations."""
    attachments: Sequence[tuple[str, str]] = ()
    """The name and the bytes, in base 64, of each attached file. The first page has the document's own."""
    scanned: bool = False
    """Whether its words and strokes were recognised from a picture."""

    @classmethod
    def from_json(cls, fields: list[Any]) -> Page:
        page = cls(*fields)
        words, hidden = ([Word(*word) for word in some] for some in (page.words, page.hidden))
        page = page._replace(annotations=[Annotation(*one) for one in page.annotations])
        return page._replace(words=words, hidden=hidden, strokes=[Stroke(*stroke) for stroke in page.strokes])

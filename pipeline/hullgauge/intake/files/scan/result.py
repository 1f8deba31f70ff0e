"""What was recognised on one page. Lengths are points, from the left and the top of the straightened page."""

from __future__ import annotations

from typing import Any, NamedTuple

Box = tuple[float, float, float, float]
"""Left, top, right and bottom."""

UNREADABLE = "?"
# The work on one page is bounded by each of these.
CPU_SECONDS = 300
MEMORY_BYTES = 3 * 2**30
PIXELS = 80_000_000
LINES = 4_000


class TextLine(NamedTuple):
    text: str
    box: Box
    size: float
    confidence: float
    """The engine's, for its least sure letter. It is 0 if no two readings of the line agreed."""
    turn: int = 0
    """1 if it reads upward."""


class Recognised(NamedTuple):
    width: float
    height: float
    lines: list[TextLine]
    rules: list[Box]
    blots: list[Box]
    """Ink that is neither a rule nor text, such as a signature or a smudge."""
    stamped: list[Box]
    """Where coloured ink was removed."""
    transform: list[list[float]]
    """The homography from the picture's pixels to points."""

    @classmethod
    def from_json(cls, fields: list[Any]) -> Recognised:
        page = cls(*fields)
        return page._replace(lines=[TextLine(text, tuple(box), *rest) for text, box, *rest in fields[2]])

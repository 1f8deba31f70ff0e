"""What the header finder is told of a sheet's rows or a page's lines, and what it says of their words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple, Protocol

from hullgauge.intake.files.sheet import Row

# Of a header's text: a column of thicknesses, of names, or of anything else that is known; a qualifier that needs a
# header above it (P, mm, Fwd); words that stand over several columns; or a stray word of some header.
Role = Literal["measure", "name", "field", "side", "unit", "point", "group", "caption", "word"]


class Lines(Protocol):
    """A sheet's row has a text for every column. A page has no columns yet, so its line has only the texts on it."""

    def __len__(self) -> int: ...

    def __getitem__(self, at: int, /) -> Row: ...


class Spacing(NamedTuple):
    """How a line of a page stands to the lines of a header beside it."""

    gap: float
    """In ems. Negative where they overlap."""
    ruled: bool
    interlocked: bool
    """Whether a tall cell of the one reaches past the other."""
    larger: bool
    """Whether it is in larger type, as a title is."""


Spacer = Callable[[int, range], Spacing]

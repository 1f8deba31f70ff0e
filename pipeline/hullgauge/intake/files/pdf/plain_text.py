"""A page's words as plain lines, with no thought of tables, to check afterwards that the tables lost nothing."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from hullgauge.intake.files.pdf.page import Page, Word

# In ems: words nearer than the first are one, and those within the second of a line's foot stand on it.
_TOUCHING, _SAME_LINE = 0.1, 0.4


def noting_lines(pages: Iterable[Page], lines: dict[int, list[str]]) -> Iterator[Page]:
    """Pass the pages on, and put the lines of each in `lines`, by its number."""
    for page in pages:
        lines[page.number] = [*_lines([word for word in page.words if not word.turn])]
        lines[page.number] += (word.text for word in page.words if word.turn)
        if page.scanned:  # A scan's figures are confirmed, corrected or asked about as they are recognised.
            lines[page.number] = [re.sub(r"\d+[.,]\d+|\d+ ?mm", "", line) for line in lines[page.number]]
        yield page


def _lines(words: list[Word]) -> Iterator[str]:
    rows: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.bottom):
        if not rows or word.bottom - rows[-1][0].bottom > _SAME_LINE * word.size:
            rows.append([])
        rows[-1].append(word)
    for row in rows:
        row.sort(key=lambda word: word.left)
        gaps = (abs(word.left - last.right) > _TOUCHING * word.size or word.spaced for last, word in pairwise(row))
        yield row[0].text + "".join(" " * gap + word.text for gap, word in zip(gaps, row[1:], strict=True))

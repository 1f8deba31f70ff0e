"""Undo what specks and narrow spaces do to recognised words. No digit is ever changed within a figure."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter

from hullgauge.intake.files.scan.result import TextLine

DECIMAL = re.compile(r"-?\d+[.,]\d+")
# On a page with fewer accented lines than this, the accents are specks.
_ACCENTED_LINES = 3
_SURE = 0.99


def gist(text: str) -> str:
    """What two readings of a line must share: its letters, and its digits with the signs before them."""
    return re.sub(r"\W(?!\d)| ", "", _unaccented(text)).casefold()


def mended(lines: list[TextLine]) -> list[TextLine]:
    if sum(_unaccented(line.text) != line.text for line in lines) < _ACCENTED_LINES:
        lines = [line._replace(text=_unaccented(line.text)) for line in lines]
    # Words that differ only in their spaces and stops take the page's commonest spelling.
    times = Counter(line.text for line in lines if re.fullmatch(r"\D*[^\W\d]{4}\D*", line.text))
    usual = {gist(text): text for text in sorted(times, key=lambda text: (text.count(" "), times[text]))}
    lines = [line._replace(text=usual[gist(line.text)]) if line.text in times else line for line in lines]
    return _with_headers_mended(lines)


def _unaccented(text: str) -> str:
    return unicodedata.normalize(
        "NFC", re.sub(r"(?<=[A-Za-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFD", text))
    )


def _with_headers_mended(lines: list[TextLine]) -> list[TextLine]:
    """A sign alone has no word to go by. In a header, S follows P and % follows mm."""
    lines = [line._replace(text=line.text.upper()) if line.text in ("p", "s", "c") else line for line in lines]
    for first in [line for line in lines if line.text in ("P", "mm")]:
        row = [at for at, line in enumerate(lines) if abs(line.box[1] - first.box[1]) < first.size / 2]
        later = sorted((lines[at].box[0], at) for at in row if lines[at].box[0] > first.box[2])
        if not later or any(DECIMAL.match(lines[at].text) for at in row):
            continue
        after = lines[at := later[0][1]]
        if first.text == "P" and after.text in ("5", "$"):
            lines[at] = after._replace(text="S")
        elif first.text == "mm" and len(after.text) < 3 and not re.fullmatch(r"mm|[PSR左右]", after.text):
            lines[at] = after._replace(text="%") if after.confidence < _SURE else after
    return lines

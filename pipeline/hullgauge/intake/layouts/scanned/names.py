"""The words of a scanned sheet that a person must confirm. A misread name would give one plate another's readings."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from hullgauge.intake.files.pdf.phrases import is_decimal
from hullgauge.intake.files.sheet import Cell
from hullgauge.intake.layouts.particulars import LEADER, label_of
from hullgauge.intake.layouts.scanned.cells import ScannedSheet
from hullgauge.intake.layouts.scanned.sums import CLEAR

# No sum bears on a name, so two readings of it must agree with this confidence.
_LEGIBLE = 0.8
_AS_DIGITS = str.maketrans("OoQDIl|SBZ", "0000111582")
_LETTER_FOR_DIGIT = re.compile(r"\d[OIl]\b|\b[Ol]\d|\d[OIl]\d")
_PLACES = {"side", "space", "hold", "location", "members", "strake", "frame", "section"}
_PLACE_WORDS = re.compile(r"(?i)(?=.*\d).*\b(tank|hold|fr|frame|section|strake|bulkhead|wbt|cot|tst|dbt)\b")
_NUMBERED = re.compile(r"(\D*)(\d{1,4})(\D*)")


def doubtful_words(scanned: ScannedSheet, figured: Mapping[int, set[int]]) -> dict[Cell, list[int]]:
    """Each doubtful cell, with the rows that lean on it. `figured` has the rows of readings, and their figures."""
    rows = sorted(figured)
    columns: dict[int, list[Cell]] = defaultdict(list)
    for row in rows:
        for column in set(scanned.columns[row]) - figured[row]:
            columns[column].append((row, column))
    doubtful: dict[Cell, list[int]] = {}
    for column, cells in columns.items():
        if 2 * sum(is_decimal(scanned.text(cell)) for cell in cells) > len(cells):
            continue  # Figures that no result rests on, such as a mean diminution.
        blank = ((row, column) for row in rows if not scanned.text((row, column)) and column not in figured[row])
        for row, _ in (*_misread(scanned, cells), *filter(scanned.is_blotted, blank)):
            below = [other for other in rows if other > row]
            blanks = next((at for at, other in enumerate(below) if scanned.text((other, column))), len(below))
            doubtful[row, column] = [row, *below[:blanks]]
    return doubtful | dict(_doubtful_headings(scanned, rows))


def _misread(scanned: ScannedSheet, column: list[Cell]) -> Iterator[Cell]:
    """A word is borne out by its like in the column. A number is not, but may be by those above and below it."""
    texts = [scanned.text(cell) for cell in column]
    alike = Counter(texts)
    numbers = [int(found[2]) if (found := _NUMBERED.fullmatch(text)) else None for text in texts]
    steps = Counter(after - one for one, after in pairwise(numbers) if one is not None and after is not None)
    # One misread number spoils two steps.
    step = next((step for step in (1, -1) if steps[step] and 2 * (steps[step] + 2) > len(column)), None)
    shapes = Counter(map(_shape, texts))
    around = zip([None, *numbers[:-1]], numbers, [*numbers[1:], None], strict=True)
    for cell, text, (before, number, after) in zip(column, texts, around, strict=True):
        breaks_count = step and before is not None and after == before + 2 * step and number != before + step
        if breaks_count or _has_letter_for_digit(text, shapes):
            yield cell
            continue
        counts_on = step and number is not None and (before == number - step or after == number + step)
        is_borne_out = (counts_on and text.isdigit()) or (alike[text] > 1 and re.fullmatch(r"\D*[^\W\d]\D*", text))
        needed = CLEAR if scanned.is_stamped(cell) else _LEGIBLE
        if not is_borne_out and (scanned.confidence(cell) < needed or scanned.is_blotted(cell)):
            yield cell


def _shape(text: str) -> str:
    return re.sub(r"\d+", "0", text)


def _has_letter_for_digit(text: str, shapes: Counter[str]) -> bool:
    """MO among M1 and M2, or 81 among B2 and B3: one look-alike sign keeps it from a commoner shape in its column."""
    swaps = [(chr(letter), chr(digit)) for letter, digit in _AS_DIGITS.items()]
    others = (
        text[:at] + new + text[at + 1 :]
        for at, sign in enumerate(text)
        for pair in swaps
        for old, new in (pair, pair[::-1])
        if sign == old
    )
    own = shapes[_shape(text)]
    return bool(own < 3 and _LETTER_FOR_DIGIT.search(text)) or any(shapes[_shape(one)] > 2 * own for one in others)


def _doubtful_headings(scanned: ScannedSheet, rows: list[int]) -> Iterator[tuple[Cell, list[int]]]:
    """A title or a heading places the rows under it, as far as the next one."""
    figured = set(rows)
    for row in (row for row in scanned.columns if row not in figured):
        later = [other for other in rows if other > row]
        under = [other for at, other in enumerate(later) if other == later[0] + at]
        cells = [(row, column) for column in scanned.columns[row]]
        labels = {label_of(LEADER.split(scanned.text(cell))[0]) for cell in cells}
        for cell in cells:
            text = scanned.text(cell)
            is_place = _PLACE_WORDS.match(text) or row + 1 in figured or _PLACES.intersection(labels)
            tells = re.search(r"[^\W\d]{2}", text) and not label_of(text) and is_place
            if under and tells and (scanned.confidence(cell) < _LEGIBLE or _LETTER_FOR_DIGIT.search(text)):
                yield cell, under

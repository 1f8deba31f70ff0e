"""Accounts for the text of a PDF's pages, as it stands before any table is looked for, against the cells made of it."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from hullgauge.findings import Place
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.reconcile.figures import figures_in, has_word
from hullgauge.intake.reconcile.known import Known, could_be_reading
from hullgauge.intake.reconcile.sheets import DEFECT, FIGURE, LeftOver, is_defect_line, left_in_texts

_NUMBER = re.compile(r"(\d+(?:[.,]\d+)?)")
# The name of a rule, such as "Z10.2" in a page header, is no second copy of the reading 10.2.
_RULE_NAME = re.compile(r"\bZ\d+\.\d+")
_WORD = re.compile(r"[^\W\d_]+")
_LONGEST_SHOWN, _TITLE_LINES = 120, 3


def left_on_pages(
    lines: Mapping[int, Sequence[str]], sheets: Sequence[Sheet], struck: Iterable[Place], known: Known
) -> Iterator[LeftOver]:
    """The lines with a figure or a defect that reached no cell. What did reach one is accounted for with its sheet."""
    taken = _texts_by_page(sheets, struck)
    for page, own in lines.items():
        cells = "\n".join(taken.get(str(page), ()))
        lost = Counter(_values("\n".join(own))) - Counter(_values(cells))
        is_of_gauge = any(has_word(line, "of_the_gauge") and not re.search(r"\d", line) for line in own[:_TITLE_LINES])
        words = set(_WORD.findall(cells.casefold()))
        for line in dict.fromkeys(own):
            if lost and not is_of_gauge and _has_lost_reading(line, lost, known):
                yield LeftOver(Place(str(page), "", line[:_LONGEST_SHOWN], FIGURE))
            elif not words.issuperset(_WORD.findall(line.casefold())) and is_defect_line([line], known):
                yield LeftOver(Place(str(page), "", line[:_LONGEST_SHOWN], DEFECT))


def _has_lost_reading(line: str, lost: Counter[tuple[float, bool]], known: Known) -> bool:
    """A lone figure may be explained as in any text. In a row of figures, none is."""
    figures = figures_in(line)
    readings = (one for one in figures if could_be_reading(one, known.sizes))
    is_lost = (lost[one.value, one.is_whole] or (one.in_mm and lost[one.value, True]) for one in readings)
    return any(is_lost) and (len(figures) > 1 or left_in_texts(line, known))


def _values(text: str) -> Iterator[tuple[float, bool]]:
    """Each number, and whether it is written without decimals."""
    for number in _NUMBER.findall(_RULE_NAME.sub(" ", text)):
        yield float(number[:20].replace(",", ".")), number.isdigit()


def _texts_by_page(sheets: Sequence[Sheet], struck: Iterable[Place]) -> dict[str | None, list[str]]:
    """What the cells and notes hold of each page."""
    taken = defaultdict[str | None, list[str]](list)
    for sheet in (sheet for sheet in sheets if sheet.pages):
        for index, row in enumerate(sheet.cells.iter_rows()):
            taken[sheet.locate(index)[0]].extend(filter(None, row))
    for place in (*struck, *(note for sheet in sheets for note in sheet.notes)):
        taken[place.sheet].append(place.value or "")
    return taken

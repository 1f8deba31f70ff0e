"""Tables that stand side by side on a page with their rows out of step. They are read one after the other.

Those whose rows are level are one grid, as on a sheet, and the layouts part them.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import replace
from itertools import groupby

from hullgauge.intake.files.pdf.header import Header, every, headers_of
from hullgauge.intake.files.pdf.page import Page, Word
from hullgauge.intake.files.pdf.phrases import Phrase, is_decimal
from hullgauge.intake.files.pdf.rows import Row, rows_of
from hullgauge.intake.files.pdf.ruling import Ruling
from hullgauge.intake.files.pdf.wording import Wording

# In ems: how far a table starts before its first header at most, the least width of a table, and how far apart two
# figures of one row may stand in height.
_MARGIN, _NARROWEST, _LEVEL = 0.8, 8, 0.3
# In points: a table's own rules may start this far before its edge.
_RULE_SLACK = 2
_MOST_ABREAST = 4


def rows_and_headers(
    page: Page, ruling: Ruling, wording: Wording, most: int = _MOST_ABREAST
) -> tuple[list[Row], list[Header]]:
    """A page's rows in the order of reading, and the headers among them."""
    rows = rows_of(page, ruling, wording)
    headers = headers_of(rows, wording)
    gutter = _gutter(page, rows, wording) if most > 1 else None
    if gutter is None:
        return rows, headers
    first, rest = _parted(page, gutter)
    left, left_headers = rows_and_headers(first, Ruling(first), wording, 1)
    right, right_headers = rows_and_headers(rest, Ruling(rest), wording, most - 1)
    if not (_has_readings(left_headers, wording) and _has_readings(right_headers, wording)):
        return rows, headers
    shifted = [replace(one, start=one.start + len(left), end=one.end + len(left)) for one in right_headers]
    return left + right, left_headers + shifted


def _has_readings(headers: list[Header], wording: Wording) -> bool:
    return any(one.named and "measure" in (wording.role(head.text) for head in every(one.heads)) for one in headers)


def _gutter(page: Page, rows: list[Row], wording: Wording) -> float | None:
    """Where a second table starts: at a repeat of the first one's first header, with no figure or rule across it."""
    worded = (row for row in rows if row.cells[0].text[0].isalpha() and not row.cells[0].text[-1].isdigit())
    starts = {row.cells[0].text: row.cells[0] for row in worded}
    twins = [
        (first, cell)
        for row in rows
        for cell in row.cells
        if (first := starts.get(cell.text)) and abs(cell.left - first.left) > _NARROWEST * cell.size
    ]
    named = (pair for pair in twins if wording.role(pair[0].text) == "name")
    for pair in sorted(named, key=lambda pair: max(cell.left for cell in pair))[:_MOST_ABREAST]:
        second = max(pair, key=lambda cell: cell.left)
        x = _edge(second)
        is_ruled_across = any(
            min(one.x0, one.x1) < x < max(one.x0, one.x1) and one.y0 > second.top for one in page.strokes
        )
        if not is_ruled_across and _are_out_of_step(page, x, *pair):
            return x
    return None


def _edge(head: Phrase) -> float:
    if head.boxed and head.frame.left is not None:
        return head.frame.left - _RULE_SLACK
    return head.left - _MARGIN * head.size


def _are_out_of_step(page: Page, x: float, one: Phrase, other: Phrase) -> bool:
    slack = _LEVEL * one.size
    figures = [word for word in page.words if is_decimal(word.text)]
    left = sorted(word.bottom for word in figures if word.left < x)
    right = [word.bottom for word in figures if left and word.left >= x and word.bottom < left[-1]]
    astray = sum(bisect_left(left, y - slack) == bisect_left(left, y + slack) for y in right)
    return abs(one.y - other.y) > slack or 2 * astray > len(right)


def _parted(page: Page, x: float) -> tuple[Page, Page]:
    """A piece of text goes whole to the side on which it starts, unless it is a whole line of figures."""
    on_left: set[Word] = set()
    for _, grouped in groupby(page.words, lambda word: word.run):
        words = list(grouped)
        is_title = words[0].left < x and not any(is_decimal(word.text) for word in words)
        on_left.update(word for word in words if is_title or word.left < x)
    left, right = (
        page._replace(
            words=[word for word in page.words if (word in on_left) == side],
            strokes=[one for one in page.strokes if (min(one.x0, one.x1) < x) == side],
        )
        for side in (True, False)
    )
    return left, right

"""Page headers and footers, which would otherwise pass for headings in a table that runs over pages."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import takewhile

from hullgauge.intake.files.pdf.abreast import rows_and_headers
from hullgauge.intake.files.pdf.header import Header
from hullgauge.intake.files.pdf.page import Page
from hullgauge.intake.files.pdf.rows import Row
from hullgauge.intake.files.pdf.ruling import Ruling
from hullgauge.intake.files.pdf.wording import Wording

_DEEPEST = 8
_PAGE_NUMBER = re.compile(r"\W*\d+(\s*(/|of)\s*\d+)?\W*|.*\b(p|pg)\.? ?\d+")
_Line = tuple[float, list[str]]


@dataclass
class Leaf:
    """A page as rows. So many of them, from the first, are `running` from a recent page, and `steady` from the last."""

    page: Page
    rows: list[Row]
    ruling: Ruling
    headers: list[Header]
    running: int = 0
    steady: int = 0
    footer: list[Row] = field(default_factory=list)

    @property
    def is_drawing(self) -> bool:
        return bool(self.ruling.slanted or self.page.curves or self.page.picture)


def leaves_of(pages: Iterable[Page], wording: Wording) -> Iterator[Leaf]:
    """Each page is compared with the last two, since odd and even pages may differ, and with the next."""
    held: Leaf | None = None
    tops: list[list[_Line]] = []
    bottoms: list[list[_Line]] = []
    for page in pages:
        ruling = Ruling(page)
        rows, headers = rows_and_headers(page, ruling, wording)
        leaf = Leaf(page, rows, ruling, headers)
        leaf.running = _repeated(leaf.rows, [line for lines in tops for line in lines], wording)
        leaf.steady = _repeated(leaf.rows, tops[-1], wording) if tops else 0
        bottom = [(page.height - row.bottom, row.texts) for row in leaf.rows[-_DEEPEST:]]
        if held:
            yield _without_footer(held, [line for lines in (*bottoms[:-1], bottom) for line in lines], wording)
        held, bottoms = leaf, [*bottoms[-2:], bottom]
        tops = [*tops[-1:], [(row.bottom, row.texts) for row in leaf.rows[:_DEEPEST]]]
    if held:
        yield _without_footer(held, [line for lines in bottoms[:-1] for line in lines], wording)


def _without_footer(leaf: Leaf, others: list[_Line], wording: Wording) -> Leaf:
    lines = [(leaf.page.height - height, texts) for height, texts in others]
    body = leaf.rows[leaf.headers[-1].end if leaf.headers else 0 :]
    low = [row for row in reversed(body) if row.top > 0.75 * leaf.page.height]
    count = _repeated(low, lines, wording)
    if not count and len(low) > 1 and not (low[0].decimals or low[0].banded):
        count = low[0].top > max(0.92 * leaf.page.height, low[1].bottom + 1.5 * low[0].size)
    if count:
        leaf.rows, leaf.footer = leaf.rows[:-count], leaf.rows[-count:]
    return leaf


def _repeated(rows: list[Row], lines: list[_Line], wording: Wording) -> int:
    """How many rows, from the first, stand at the same height with the same words on another page."""

    def same(one: str, other: str) -> bool:
        numbered = wording.is_furniture(one) or _PAGE_NUMBER.fullmatch(one)
        return one == other or bool(numbered and re.sub(r"\d+", "0", one) == re.sub(r"\d+", "0", other))

    def is_repeated(row: Row) -> bool:
        if row.decimals or row.figures > 1 or (row.has_figures and len(row.cells) > 3):
            return False
        return any(
            abs(height - row.bottom) < 2 and len(texts) == len(row.cells) and all(map(same, texts, row.texts))
            for height, texts in lines
        )

    return len(list(takewhile(is_repeated, rows[:_DEEPEST])))

"""Pages to tables. A table starts at a header, and takes the rows that fit its columns, on that page and later ones."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

from hullgauge.findings import Findings
from hullgauge.intake.files import limits
from hullgauge.intake.files.pdf import unread
from hullgauge.intake.files.pdf.body import Body, Sorted
from hullgauge.intake.files.pdf.grid import Grid, Printed
from hullgauge.intake.files.pdf.header import Header, every
from hullgauge.intake.files.pdf.margins import Leaf
from hullgauge.intake.files.pdf.rows import Row
from hullgauge.intake.files.pdf.wording import Wording
from hullgauge.intake.files.pdf.wraps import with_wraps

_CONTINUED = re.compile(r"(?i)\W*\b(continued|cont'?d|cont\.)\W*$")


@dataclass
class _Table:
    grid: Grid
    body: Body
    heads: list[str]
    spans: list[tuple[int, int] | None]
    titles: set[str]


class Tables:
    """Takes a file's pages in order."""

    def __init__(self, wording: Wording, findings: Findings) -> None:
        self._wording, self._findings = wording, findings
        self._grids: list[Grid] = []
        self._open: _Table | None = None
        self._cover: Grid | None = None
        self._on_cover: set[tuple[str, ...]] = set()
        self._names = Counter[int]()
        # Titles at the foot of the last page. What comes next shows whose they are.
        self._waiting: list[Row] = []
        self._page = self._rows_before = 0
        self._leaf: Leaf | None = None

    def finished(self) -> list[Printed]:
        self._keep_particulars(self._waiting)
        return [grid.finished() for grid in self._grids]

    def take(self, leaf: Leaf) -> None:
        rows = leaf.rows
        excused = any(self._wording.is_not_readings(text) for row in rows if not row.decimals for text in row.texts)
        headers = [header for header in leaf.headers if header.named or not excused]
        ends = [*(header.start for header in headers), len(rows)]
        own, apart, titles = self._above_header(leaf, rows[: ends[0]], header_follows=bool(headers))
        if own:
            self._add(self._waiting)
        elif headers and not apart:
            titles = self._waiting + titles
        else:
            self._keep_particulars(self._waiting)
        self._leaf, self._page, self._rows_before = leaf, leaf.page.number, self._rows_so_far()
        self._add(own)
        for header, end in zip(headers, ends[1:], strict=True):
            below = with_wraps(rows[header.end : end], leaf.ruling)
            body = Body(header, rows[header.end - 1], below, self._wording)
            self._start(header, body, titles, None if own or header is not headers[0] else rows[: leaf.steady])
            own, more, titles = body.sort(below, header_follows=header is not headers[-1], under_header=True)
            self._add(own)
            apart += more
        self._waiting = titles
        if self._open and self._open.grid.is_on(self._page):
            unread.report_hidden(leaf.page, self._findings)
        unread.refuse_figures(leaf, apart, excused, self._wording, self._findings)
        self._keep_particulars(apart + leaf.footer)
        limits.hold("rows", self._rows_so_far(), limits.ROWS)
        limits.hold("cells", sum(grid.cells for grid in self._grids), limits.CELLS)

    def _above_header(self, leaf: Leaf, rows: list[Row], header_follows: bool) -> Sorted:
        """The rows above a page's first header, which may be the rest of the open table."""
        if self._open:
            margin = [row for row in rows[leaf.running :][:2] if row.bottom < 0.05 * leaf.page.height]
            rest = rows[leaf.running + sum(not row.decimals and not row.banded for row in margin) :]
            self._open.body.columns.realign(rest)
            if any(map(self._open.body.is_sure, rest)):
                return self._open.body.sort(with_wraps(rest, leaf.ruling), header_follows, under_header=False)
        figures = [at + 1 for at, row in enumerate(rows) if unread.is_like_readings(row, self._wording)]
        stray = [row for row in rows[: max(figures, default=0)] if row.figures > 2 or row.decimals]
        return Sorted([], stray, [row for row in rows if row not in stray]) if header_follows else Sorted([], rows, [])

    def _start(self, header: Header, body: Body, titles: list[Row], running: list[Row] | None) -> None:
        """A header that only comes again starts no new table. `running` is None unless it is first on its page."""
        texts = (text for row in titles if row not in (running or ()) for text in row.texts)
        said = {_CONTINUED.sub("", text) for text in texts if not self._is_furniture(text)} - {""}
        said |= {cell.text for line in header.captions for cell in line}
        known = [head for head in every(header.heads) if self._wording.role(head.text)]
        heads, spans = [self._wording.mended(head.text) for head in known], [body.columns.span(head) for head in known]
        table, lines = self._open, [row.cells for row in titles] + header.captions
        if table and table.heads == heads and running is not None and said <= table.titles:
            again = table.spans == spans
            table.body, table.spans, lines = body, spans, header.captions
        elif table and table.heads == heads and running is None:
            again = False
            table.body, table.spans, table.titles = body, spans, said
        else:
            again = False
            said |= {text for row in titles for text in row.texts}
            table = self._open = _Table(self._new_grid(), body, heads, spans, said)
        if not again:
            for line in lines:
                self._turn(table.grid).add_titles(line, body.columns, self._wording)
            self._turn(table.grid).add_header(header.heads, body.columns, self._wording)

    def _is_furniture(self, text: str) -> bool:
        return self._wording.is_furniture(text) or bool(re.fullmatch(rf"\W*{self._page}(\s*(/|of)\s*\d+|\s*-)", text))

    def _add(self, rows: list[Row]) -> None:
        if not rows:
            return
        assert self._open and self._leaf
        grid, columns = self._turn(self._open.grid), self._open.body.columns
        grid.add_rows(rows, columns, self._wording, self._leaf.ruling)
        grid.printed.has_readings |= len(columns.listed) == 1 or any(row.decimals or row.figures > 1 for row in rows)

    def _keep_particulars(self, rows: list[Row]) -> None:
        """Covers and margins may name the ship and the date. Their small numbers have been answered for."""
        for at, row in enumerate(rows):
            labels = [text for one in rows[max(at - 1, 0) : at + 1] for text in one.texts]
            if tuple(row.texts) not in self._on_cover and any(map(self._wording.is_particular, labels)):
                self._on_cover.add(tuple(row.texts))
                self._cover = self._cover or self._new_grid()
                cells = [cell for cell in row.cells if not (cell.figure and len(cell.text) < 7)]
                self._turn(self._cover).add_titles(cells, None, self._wording)

    def _rows_so_far(self) -> int:
        return sum(len(grid.rows) for grid in self._grids)

    def _turn(self, grid: Grid) -> Grid:
        grid.keeps_boxes = bool(self._leaf and (self._leaf.page.annotations or self._leaf.page.scanned))
        if not grid.is_on(self._page):
            grid.turn_to(self._page, self._rows_so_far() - self._rows_before)
        return grid

    def _new_grid(self) -> Grid:
        self._names[self._page] += 1
        count = self._names[self._page]
        self._grids.append(Grid(f"{self._page}" + (f" ({count})" if count > 1 else "")))
        return self._turn(self._grids[-1])

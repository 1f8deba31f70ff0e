"""A PDF to blocks as a workbook would give them, and their rows back to the pages that they are on."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from hullgauge.findings import Findings, Place
from hullgauge.intake.files.pdf.attachments import attached_sheets
from hullgauge.intake.files.pdf.grid import Printed
from hullgauge.intake.files.pdf.reader import read_pdf
from hullgauge.intake.files.scan.document import Scanner
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.layouts.blocks import blocks_of
from hullgauge.intake.layouts.headers import recognised
from hullgauge.intake.layouts.printed import checks
from hullgauge.intake.layouts.printed.wording import TradeWording
from hullgauge.intake.layouts.scanned.review import confirmed_blocks
from hullgauge.intake.layouts.table import BLOCK, ROW, Layout, Table
from hullgauge.intake.options import Options
from hullgauge.progress import Progress

SOURCE_PRINTED = "source_printed"


@dataclass(kw_only=True)
class _OverPages(Layout):
    """Of a block that runs over pages. Blocks are typed whole, since each costs as much as a page does to read."""

    printed: Sheet

    def place(self, name: str, row: int, value: object = None, detail: str | None = None) -> Place:
        page, row = self.printed.locate(row - 1)
        return Layout(page, self.letters, self.fixed).place(name, row, value, detail)


class PrintedFile:
    def __init__(
        self, data: bytes, options: Options, findings: Findings, progress: Progress, pages: Path | None
    ) -> None:
        self._findings = findings
        with Scanner(data, pages) as scanner:
            printed, files, self.lines = read_pdf(scanner, TradeWording(options), findings, progress, options.answers)
            attached = attached_sheets(files, [one.sheet for one in printed], options, findings, recognised)
            printed += map(Printed, attached)
            self.sheets = [one.sheet for one in printed]
            if scanner.recognised:
                self.found = confirmed_blocks(self.sheets, scanner, options, findings)
            else:
                self.found = blocks_of(self.sheets, options, findings)
        self._printed = {one.sheet.name: one for one in printed}
        blocks = self.found.blocks
        checks.check_all_read(printed, blocks, findings)
        checks.check_merged(printed, options, findings)
        checks.check_cut(printed, blocks, options, findings)
        for block in blocks:
            old = block.layout
            block.layout = _OverPages(
                old.sheet, old.letters, old.fixed, old.is_form, printed=self._printed[old.sheet].sheet
            )

    def by_page(self, kind: str, table: Table) -> Table:
        """The table with a layout for each page of each block, and its rows numbered as on their page."""
        if kind == "report":
            checks.check_brimming(table, [self._printed[layout.sheet] for layout in table.layouts], self._findings)
        layouts: list[Layout] = []
        starts: list[tuple[int, int, int]] = []
        for number, layout in enumerate(table.layouts):
            pages_on = [(start, str(page)) for start, page in self._printed[layout.sheet].sheet.pages]
            for start, page in pages_on or [(0, layout.sheet or "")]:
                starts.append((number, start, len(layouts)))
                layouts.append(Layout(page, layout.letters, layout.fixed, layout.is_form))
        attached = [at for at, layout in enumerate(table.layouts) if not self._printed[layout.sheet].sheet.pages]
        pages = pl.DataFrame(starts, dict.fromkeys(("block", "start", "paged"), pl.Int64), orient="row")
        # Blocks and rows as one rising number, so that one search finds each row's page.
        first_rows = pages["block"] * 2**32 + pages["start"]
        own_rows = table.rows[BLOCK].cast(pl.Int64) * 2**32 + table.rows[ROW].cast(pl.Int64) - 1
        found = pages[first_rows.search_sorted(own_rows, side="right") - 1]
        rows = table.rows.with_columns(
            found["paged"].cast(table.rows[BLOCK].dtype).alias(BLOCK),
            (table.rows[ROW] - found["start"]).cast(table.rows[ROW].dtype).alias(ROW),
            (~pl.col(BLOCK).is_in(attached)).alias(SOURCE_PRINTED),
        )
        paged = Table(rows, layouts)
        if kind == "report":
            checks.check_own_figures(Table(rows.filter(SOURCE_PRINTED), layouts), self._findings)
        return paged

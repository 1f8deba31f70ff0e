"""Figures that were recognised as something else than a reading, but that make a plate thinner than its readings do."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import polars as pl

from hullgauge.catalogue.frames import stated, with_all
from hullgauge.findings import Findings, Place
from hullgauge.intake.files.sheet import Sheet, column_number
from hullgauge.intake.layouts.table import BLOCK, ROW, Block, Table
from hullgauge.intake.reconcile.figures import figure_alone
from hullgauge.intake.reconcile.known import SUBSTANTIAL_SHARE, USUAL_ALLOWANCE_PCT, could_be_reading, figures_of_rows

# As a share of a plate's thickness: two figures that differ by less may be one, rounded or averaged.
_AGREEING_SHARE = 0.03
# With no word such as "survey" or a year, "Last reading" may as well be the last of this survey's.
_ONLY_LAST = re.compile(r"(?i)\W*last\W+(?:reading|gauging|measurement|value)(?:\W+(?:mm|in))?\W*")
_LIMITS = ("max_diminution_mm", "max_diminution_pct", "renewal_mm", "corrosion_addition_mm")


def greater_losses(table: Table) -> Iterator[Place]:
    """A report's own diminutions that are substantial, and greater than any that the readings on their row give."""
    for name in (name for name in ("stated_diminution_mm", "stated_diminution_pct") if stated(table.rows, name)):
        rows, built = with_all(table.rows, ("as_built_mm", *_LIMITS)), pl.col("as_built_mm")
        loss = pl.col(name).abs() * (1 if name.endswith("mm") else built / 100)
        rows = rows.with_columns(
            pl.Series([layout.sheet for layout in table.layouts], dtype=pl.String).gather(rows[BLOCK]).alias("sheet")
        )
        allowances = ("max_diminution_mm", built * pl.col("max_diminution_pct") / 100, built - pl.col("renewal_mm"))
        allowed = pl.coalesce(*allowances, "corrosion_addition_mm", built * USUAL_ALLOWANCE_PCT / 100)
        is_grave = (loss > SUBSTANTIAL_SHARE * allowed) & (loss < built) & pl.col("gauged_mm").is_not_null()
        if rows.select((is_grave & (loss > built - pl.col("gauged_mm") + _AGREEING_SHARE * built)).any()).item():
            found = built - pl.col("gauged_mm").min().over("sheet", ROW, "item", "side")
            for place in table.places(rows.filter(is_grave, loss > found + _AGREEING_SHARE * built), name):
                yield place._replace(detail="a diminution that the readings beside it do not bear out")


def thinner_last_readings(sheets: Sequence[Sheet], blocks: Sequence[Block], findings: Findings) -> Iterator[Place]:
    """Steel does not grow, so a "Last reading" that is thinner than this survey's may not be an earlier survey's."""
    left = (place for finding in findings.listed() if finding.code == "unread_column" for place in finding.places)
    for header in (place for place in left if _ONLY_LAST.fullmatch(place.value or "")):
        for sheet in (sheet for sheet in sheets if header.sheet in (sheet.name, *(str(n) for _, n in sheet.pages))):
            column = column_number(header.cell.rstrip("0123456789")) - sheet.first_column
            own = [block for block in blocks if block.layout.sheet == sheet.name]
            for row, read in figures_of_rows(own, range(sheet.cells.height)).items():
                figure, gauged = figure_alone(text := sheet.row(row)[column]), read.read["gauged_mm"]
                is_thinner = figure and gauged and figure.value < min(gauged) - _AGREEING_SHARE * max(read.sizes)
                if figure and is_thinner and could_be_reading(figure, read.sizes):
                    yield sheet.place(row, column, text)._replace(detail="thinner than the readings beside it")

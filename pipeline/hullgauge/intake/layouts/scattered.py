"""Rows of one name that stand apart with nothing to tell them by: one plate gauged in passes, or several plates."""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.inputs import PLACES
from hullgauge.findings import Findings
from hullgauge.intake.layouts.others import SOURCE_OTHER
from hullgauge.intake.layouts.table import BLOCK, Table
from hullgauge.intake.layouts.titles import SOURCE_TITLE

# All that tells one reading's place from another's.
SPOT = ("imo", "survey_date", "item", "side", "kind", "point", "repair_phase", *PLACES, SOURCE_OTHER, SOURCE_TITLE)
# Thicknesses closer than this, as a share of the thicker, may well be of one plate.
_ALIKE = 0.9


def general_readings(rows: pl.DataFrame) -> pl.DataFrame:
    """Those that are averaged."""
    kind = pl.col("kind").fill_null("general") == "general" if "kind" in rows.columns else True
    return rows.filter(pl.col("gauged_mm").is_not_null(), kind)


def are_unlike(thickness: pl.Expr) -> pl.Expr:
    return thickness.min() < _ALIKE * thickness.max()


def keep_scattered_apart(table: Table, findings: Findings, printed: bool) -> None:
    """A mean of unlike passes could hide a wasted plate. A form numbers its own.

    A table's rows may come in any order, so there they are only warned of. A print has lost its sheets' names, which
    may have been all that told two plates apart, so there each later one is numbered.
    """
    plain = [at for at, layout in enumerate(table.layouts) if not layout.is_form]
    if not plain or not _may_come_again(table.rows):
        return
    spot = ["sheet", *(name for name in SPOT if name in table.rows.columns)]
    sheets = pl.Series([None if printed else layout.sheet for layout in table.layouts], dtype=pl.String)
    rows = table.rows.with_row_index("at").with_columns(sheet=sheets.gather(table.rows[BLOCK]))
    rows = rows.filter(pl.col(BLOCK).is_in(plain))
    # A table may be sorted by name, with its tanks or its surveys in turn under each.
    rows = general_readings(rows.with_columns(run=pl.col("item").rle_id())).drop_nulls("item")
    rows = rows.with_columns(copy=pl.col("run").rank("dense").over(spot))
    rows = rows.filter(pl.col("copy").max().over(spot) > 1)
    if rows.is_empty():
        return
    plate = [name for name in spot if name != "point"]
    rows = rows.with_columns(mean=pl.col("gauged_mm").mean().over(*plate, "copy"))
    later = rows.with_columns(unlike=are_unlike(pl.col("mean")).over(plate)).filter(pl.col("copy") > 1)
    advice = "Give each plate a name or a place of its own, and each reading of one plate a point number."
    cause = "A name comes again further down, with like readings. Its rows were taken for one plate."
    table.report(findings, later.filter(~pl.col("unlike")), "item", "note", "scattered_name", cause, advice)
    if (apart := later.filter("unlike")).height and not printed:
        cause = "A name comes again further down, with unlike readings. They were averaged as one plate's."
        table.report(findings, apart, "item", "warning", "unlike_readings", cause, advice)
    elif apart.height:
        apart = apart.with_columns(item=pl.format("{} ({})", "item", "copy"))
        cause = "A name comes again further down, with unlike readings. It was taken for another plate and numbered."
        table.report(findings, apart, "item", "warning", "repeated_name", cause, advice)
        table.rows = table.rows.with_columns(table.rows["item"].clone().scatter(apart["at"], apart["item"]))


def _may_come_again(rows: pl.DataFrame) -> bool:
    """Most reports are settled by one pass over their names."""
    names = rows["item"]
    if names.is_sorted() or (firsts := names.filter(names.ne_missing(names.shift()))).n_unique() == len(firsts):
        return False
    spots = rows.select(name for name in SPOT if name in rows.columns).hash_rows()
    return spots.n_unique() < len(spots)

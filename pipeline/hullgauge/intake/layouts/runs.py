"""Runs of rows that have one name and nothing to tell them apart. Intake counts them, and identity names them.

A mean over two runs could hide a wasted plate behind a sound one, so each is taken for a plate of its own.
"""

from __future__ import annotations

from collections import defaultdict

import polars as pl

from hullgauge.catalogue.inputs import PLACES
from hullgauge.findings import Findings
from hullgauge.intake.layouts.others import SOURCE_OTHER
from hullgauge.intake.layouts.table import BLOCK, ROW, Table
from hullgauge.intake.layouts.titles import SOURCE_TITLE

SOURCE_RUN = "source_run"
# A form's own grouping of its rows: those with one value are of one plate. It rises in the order of reading.
FORM_PLATE = "form_plate"

# All that tells one plate from another, and one reading of a plate from another.
_PLATE = ("imo", "survey_date", "item", *PLACES, SOURCE_OTHER, SOURCE_TITLE)
_READING = ("side", "kind", "point", "repair_phase")
SPOT = (*_PLATE, *_READING)
# Thicknesses closer than this, as a share of the thicker, may well be of one plate.
_ALIKE = 0.9
_ADVICE = (
    "If they are one plate, put its rows together or give each reading a point number. "
    "If not, give each plate a name or a place of its own, so that it is matched at the next survey."
)


def general_readings(rows: pl.DataFrame) -> pl.DataFrame:
    """Those that are averaged."""
    return rows.filter(pl.col("gauged_mm").is_not_null(), _is_general(rows))


def are_unlike(thickness: pl.Expr) -> pl.Expr:
    return thickness.min() < _ALIKE * thickness.max()


def _is_general(rows: pl.DataFrame) -> pl.Expr:
    return pl.col("kind").fill_null("general") == "general" if "kind" in rows.columns else pl.lit(True)


def count_runs(table: Table, findings: Findings, printed: bool) -> None:
    """Add `source_run` where a name comes again: 2 for its second run, and so on. It is null for the first.

    A later run counts only if it has a general reading of a side, point and phase that an earlier run has too. So a
    table may be sorted by any of those, and may list its pits further down. A print has lost its sheets' names, so
    there a name counts across tables.
    """
    rows = table.rows
    if FORM_PLATE in rows.columns:
        table.rows = rows.drop(FORM_PLATE)
    elif not _may_come_again(table, printed):
        return
    rows = _with_runs(Table(rows, table.layouts), printed)
    counted = _is_general(rows) & (pl.col("gauged_mm").is_not_null() | pl.col("in_form"))
    readings = rows.filter(counted, pl.col("item").is_not_null())
    readings = readings.filter((pl.col("run").n_unique().over("plate", "reading") > 1).any().over("plate"))
    if readings.is_empty():
        return
    readings = readings.join(_ordinals(readings), on=["plate", "run"], maintain_order="left")
    readings = readings.with_columns(passes=_are_passes(readings))
    later = readings.filter(pl.col(SOURCE_RUN) > 1).unique(["plate", "run"], keep="first", maintain_order=True)
    cause = "A name comes again further down, with like readings and no size of its own. It was taken for one plate."
    table.report(findings, later.filter("passes"), "item", "note", "scattered_name", cause, _ADVICE)
    if (apart := later.filter(~pl.col("passes"))).height:
        cause = "A name comes again with nothing to tell it apart. It was taken for another plate and numbered."
        table.report(findings, apart, "item", "warning", "repeated_name", cause, _ADVICE)
        numbered = rows.join(apart.select("plate", "run", SOURCE_RUN), on=["plate", "run"], how="left")
        table.rows = table.rows.with_columns(numbered.sort("at")[SOURCE_RUN])


def _may_come_again(table: Table, printed: bool) -> bool:
    """Most reports are settled by one pass over their names. A form that repeats one has said so."""
    if not printed and all(layout.is_form for layout in table.layouts):
        return False
    names = table.rows["item"]
    firsts = names if (is_sorted := names.is_sorted()) else names.filter(names.ne_missing(names.shift()))
    if not printed and (is_sorted or firsts.n_unique() == len(firsts)):
        return False
    spots = table.rows.select(name for name in SPOT if name in table.rows.columns).hash_rows()
    return spots.n_unique() < len(spots)


def _with_runs(table: Table, printed: bool) -> pl.DataFrame:
    """The rows in the order of reading, with `run`, and with a hash each for their `plate` and `reading`."""
    numbers: dict[str | None, int] = {}
    sheets = pl.Series([numbers.setdefault(layout.sheet, len(numbers)) for layout in table.layouts])
    forms = pl.Series([layout.is_form for layout in table.layouts])
    rows = table.rows.with_row_index("at").with_columns(
        sheet=sheets.gather(table.rows[BLOCK]),
        in_form=forms.gather(table.rows[BLOCK]),
        grouped=pl.coalesce(f"^{FORM_PLATE}$", 0),
    )
    plate = [*(name for name in _PLATE if name in rows.columns), *([] if printed else ["sheet"])]
    # A table may be sorted by name, with its tanks or its surveys in turn under each, so only the name ends a run.
    return rows.sort("sheet", "grouped", ROW, maintain_order=True).with_columns(
        run=pl.struct("sheet", "grouped", "item").rle_id(),
        plate=pl.struct(plate).hash(),
        reading=pl.struct(name for name in _READING if name in rows.columns).hash(),
    )


def _ordinals(readings: pl.DataFrame) -> pl.DataFrame:
    """Each run's ordinal: one more than that of the last run with which it shares a reading's spot."""
    runs = readings.group_by("plate", "run", maintain_order=True).agg(pl.col("reading").unique())
    last: dict[tuple[int, int], int] = defaultdict(int)
    ordinals = []
    for plate, spots in runs.select("plate", "reading").iter_rows():
        ordinals.append(1 + max(last[plate, spot] for spot in spots))
        last |= {(plate, spot): ordinals[-1] for spot in spots}
    return runs.select("plate", "run", pl.Series(SOURCE_RUN, ordinals, pl.Int64))


def _are_passes(readings: pl.DataFrame) -> pl.Series:
    """Whether the runs are one plate gauged in passes, as a logger lists them.

    Rows that give no as-built thickness name an item on record, which is one plate. That is believed while they agree.
    """
    is_described = pl.col("in_form") | pl.coalesce("^as_built_mm$", None).is_not_null()
    means = readings.with_columns(mean=pl.col("gauged_mm").mean().over("plate", "side", SOURCE_RUN))
    differ = are_unlike(pl.col("mean")).over("plate", "side")
    return means.select(~(is_described | differ).any().over("plate")).to_series()

"""Readings before and after a repair are of one item, though a report may give them on sheets of their own."""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.frames import distinct, stated
from hullgauge.identity.address import places_named
from hullgauge.identity.words import Words
from hullgauge.intake.values.phases import AFTER, sheet_without_phase
from hullgauge.intake.values.words import each_distinct


def with_phases_together(rows: pl.DataFrame, words: Words) -> pl.DataFrame:
    """Leave the phase out of the labels that tell rows apart.

    A sheet or a title over the readings after a repair, such as "Repairs", may name no place. They then take the label
    of the file's other readings of that name, if those have only one.
    """
    if not stated(rows, "repair_phase"):
        return rows
    bare = each_distinct(rows["source_sheet"], sheet_without_phase, pl.String()).replace("", None)
    sheets = pl.when(pl.col("repair_phase").is_not_null().all().over("file_id", "source_sheet")).then(bare)
    rows = rows.with_columns(sheets.otherwise("source_sheet").alias("source_sheet"))
    is_after, namesakes = pl.col("repair_phase").eq_missing(AFTER), ("file_id", "source_item", "side")
    for label in (label for label in ("source_sheet", "source_title") if stated(rows, label)):
        placing = [text for text in distinct(rows[label]) if places_named(text, words)]
        others = pl.col(label).filter(~is_after)
        follows = is_after & ~pl.col(label).is_in(placing).fill_null(False) & (others.n_unique().over(namesakes) == 1)
        rows = rows.with_columns(pl.when(follows).then(others.first().over(namesakes)).otherwise(label).alias(label))
    return rows

"""Two runs of one name that nothing tells apart are two plates. The later is called "Name (2)", in every format."""

from __future__ import annotations

import polars as pl

from hullgauge.intake.layouts.runs import SOURCE_RUN
from hullgauge.intake.values.names import key

_ORDINAL = r" \(\d+\)$"


def with_runs_named(rows: pl.DataFrame) -> pl.DataFrame:
    """A report's rows as intake gives them, with the ordinal of each later run in its name.

    A name that the file itself uses is passed over: beside the firm's own "A (2)", the second run of "A" is "A (3)".
    """
    if SOURCE_RUN not in rows.columns:
        return rows
    taken = key(rows["item"].drop_nulls().unique()).implode()
    numbered = pl.format("{} ({})", "item", SOURCE_RUN)
    ordinal = pl.col(SOURCE_RUN)
    while (is_taken := key(rows.select(numbered).to_series()).is_in(taken).fill_null(False)).any():
        first_taken = ordinal.filter(pl.col("is_taken")).min().over("item")
        moved = pl.when(ordinal >= first_taken).then(ordinal + 1).otherwise(ordinal)
        rows = rows.with_columns(is_taken=is_taken).with_columns(moved.alias(SOURCE_RUN)).drop("is_taken")
    return rows.with_columns(item=pl.coalesce(numbered, "item")).drop(SOURCE_RUN)


def with_runs_described(mentions: pl.DataFrame, names: pl.DataFrame) -> pl.DataFrame:
    """A later run takes the limit of its registered namesake, unless it gives another as-built thickness."""
    is_new_run = pl.all_horizontal(pl.col("item", "described_as").is_null())
    is_new_run &= pl.col("source_item").str.contains(_ORDINAL)
    if names.is_empty() or not mentions.select(is_new_run.any()).item():
        return mentions
    registered = names.filter(pl.col("first_date").is_null()).unique(["name_key", "side"], keep="none")
    firsts = mentions.select("side", name_key=key(mentions["source_item"].str.replace(_ORDINAL, "")))
    found = firsts.join(registered, on=["name_key", "side"], how="left", maintain_order="left")
    is_alike = (pl.col("as_built_mm") == found["as_built_mm"]).fill_null(True)
    return mentions.with_columns(
        described_as=pl.when(is_new_run & is_alike).then(found["item"]).otherwise("described_as")
    )

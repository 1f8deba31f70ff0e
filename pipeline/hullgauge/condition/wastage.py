"""The thickness with which each member counts in its section, whenever it was last gauged."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

import polars as pl

from hullgauge.rules.girder.members import mean_of_like, with_estimates


def losses(results: pl.DataFrame, day: date) -> pl.DataFrame:
    """For each section member gauged that day, the share of its as-built thickness lost `since` its last gauging.

    The loss is of the steel that was found, so a repair hides none. At a first gauging `since` is null.
    """
    found = pl.when(pl.col("renewed_mm").is_null()).then("thickness_mm").otherwise("gauged_mm")
    before = pl.coalesce("previous_thickness_mm", "as_built_mm")
    loss = pl.when(~pl.col("probable_renewal")).then((before - found) / pl.col("as_built_mm"))
    rows = results.drop_nulls("section").select("identity", since="previous_date", until=day, loss=loss)
    return rows.drop_nulls("loss")


def with_thickness(members: pl.DataFrame, history: Sequence[pl.DataFrame], day: date) -> pl.DataFrame:
    """A member keeps its last thickness, less what its like have been seen to lose since.

    Only one never gauged takes the mean loss of its like. `history` has the `losses` of each day so far.
    """
    seen = pl.concat(history)
    lost = seen.group_by("identity").agg(lost=pl.col("loss").sum())
    members = members.join(lost, on="identity", how="left", maintain_order="left")
    members = members.with_columns(further=_further_loss(members, seen.drop_nulls("since")))
    thickness = pl.col("thickness_mm") - pl.col("further") * pl.col("as_built_mm")
    members = members.with_columns(thickness_mm=thickness.clip(lower_bound=0))
    return with_estimates(members, day, pl.col("lost") + pl.col("further"))


def _further_loss(members: pl.DataFrame, again: pl.DataFrame) -> pl.Series:
    """Each gauging's loss is spread evenly over the time since the one before.

    So what one side shows on Tuesday to have lost in five years is not taken off the side gauged on Monday.
    """
    further = pl.zeros(members.height, eager=True)
    last = members["gauged_on"].drop_nulls()
    if last.is_empty() or (again := again.filter(pl.col("until") > last.min())).is_empty():
        return further
    again = again.with_columns(daily=pl.col("loss") / (pl.col("until") - pl.col("since")).dt.total_days())
    days = sorted(day for day in {*last, *again["since"], *again["until"]} if day >= min(last))
    like = members.select("identity", "section", "zone", "member", "gauged_on")
    for start, end in pairwise(days):
        rates = again.filter(pl.col("since") <= start, pl.col("until") >= end).select("identity", "daily")
        of_like = pl.when(pl.col("gauged_on") <= start).then(mean_of_like(pl.col("daily")) * (end - start).days)
        further += (
            like.join(rates, on="identity", how="left", maintain_order="left").select(of_like).to_series().fill_null(0)
        )
    return further.clip(lower_bound=0).round(12)

"""Corrosion rates as inspection practice has them, and the growth that betrays an unrecorded renewal."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple, cast

import polars as pl
from dateutil.relativedelta import relativedelta

YEAR_DAYS = 365.25
SHORTEST_INTERVAL = relativedelta(months=6)
GAUGE_ERROR_MM = 0.5
# A straight line says nothing of a time further off than a ship lasts.
LONGEST_LIFE_YEARS = 50

_FEWEST_FOR_A_SHIFT = 8
# A survey of nothing but new plates also reads thick as a whole, and by more than a gauge can.
_GREATEST_SHIFT_MM = 1.0
_MAD_TO_DEVIATION = 1.4826


class Shift(NamedTuple):
    """How much thicker than before a survey reads as a whole, and the scatter of its items about that."""

    mm: float = 0.0
    scatter_mm: float = 0.0

    @classmethod
    def of(cls, growth_mm: pl.Series) -> Shift:
        growth = growth_mm.drop_nulls()
        if len(growth) < _FEWEST_FOR_A_SHIFT:
            return cls()
        middle = cast(float, growth.median())
        scatter = _MAD_TO_DEVIATION * cast(float, (growth - middle).abs().median())
        return cls(min(max(middle, 0), _GREATEST_SHIFT_MM), scatter)


def probable_renewal(growth_mm: pl.Expr, loss_mm: pl.Expr, allowed_mm: pl.Expr, shift: Shift) -> pl.Expr:
    """Where an item's rates start again. This test is looser than the one that clears a flag, and clears none.

    Back under half its allowance, having grown by more than the gauge and the survey's own errors explain.

    No error explains growth by half the allowance, which is the least that takes a failed plate there.
    """
    explained = pl.min_horizontal(pl.lit(shift.mm + GAUGE_ERROR_MM + 2 * shift.scatter_mm), allowed_mm / 2)
    grew = (growth_mm - pl.max_horizontal(explained, GAUGE_ERROR_MM)).round(9) > 0
    return (grew & ((loss_mm - allowed_mm / 2).round(9) < 0).fill_null(True)).fill_null(False)


def with_identity(items: pl.DataFrame) -> pl.DataFrame:
    """Add a number for (item, side), to join on. It holds within one process, and is never stored."""
    return items.with_columns(identity=(pl.col("item").hash(1) ^ pl.col("side").hash(2)).reinterpret(signed=True))


def years_between(start: pl.Expr, end: pl.Expr) -> pl.Expr:
    return (end - start).dt.total_days() / YEAR_DAYS


def with_rates(items: pl.DataFrame, surveyed: date) -> pl.DataFrame:
    """From each item's previous gauging, and from the start of its history. A rate is of the steel that was found."""
    gauged, long_enough = pl.col("gauged_mm"), surveyed - SHORTEST_INTERVAL

    def rate(since: str, was: str) -> pl.Expr:
        loss = (pl.col(was) - gauged).round(9).clip(lower_bound=0)
        usable = (pl.col(since) <= long_enough) & ~pl.col("probable_renewal")
        return pl.when(usable).then(loss / years_between(pl.col(since), pl.lit(surveyed)))

    items = items.with_columns(
        short_term_mm_per_year=rate("previous_date", "previous_mm"),
        long_term_mm_per_year=rate("history_from", "history_from_mm"),
    )
    margin = pl.col("thickness_mm") - pl.col("renewal_mm")
    greater = pl.max_horizontal("short_term_mm_per_year", "long_term_mm_per_year")
    life = pl.when(margin <= 0).then(0.0).when(greater > 0).then(margin / greater)
    return items.with_columns(remaining_life_years=pl.when(life <= LONGEST_LIFE_YEARS).then(life))


def beside(items: pl.DataFrame, other: pl.DataFrame) -> pl.DataFrame:
    """Joined by `identity`. Firms mostly repeat a survey's items in the same order, which spares the join."""
    if items["identity"].equals(other["identity"]):
        return items.hstack(other.drop("identity"))
    return items.join(other, on="identity", how="left", maintain_order="left")


def zone_rates(items: pl.DataFrame, earlier: Sequence[pl.DataFrame], surveyed: date) -> list[dict[str, object]]:
    """Each zone's rate since it was last gauged.

    Where that survey was a partial one, an earlier survey that shares over twice the items gets a row too.
    """
    now = items.select("identity", "zone", "gauged_mm", "history_from")
    sizes = dict(items["zone"].value_counts().iter_rows())
    shared: dict[str, int] = dict.fromkeys(sizes, 0)
    rates: list[dict[str, object]] = []
    for survey in reversed(earlier):
        if all(2 * shared[zone] >= size for zone, size in sizes.items()):
            break
        if (then := survey["survey_date"][0]) > surveyed - SHORTEST_INTERVAL:
            continue
        # Any renewal since, recorded or probable, has moved the start of the item's history.
        pairs = beside(now, survey.select("identity", was_mm="gauged_mm", was_from="history_from"))
        losses = pairs.filter(pl.col("history_from") == pl.col("was_from")).select(
            "zone", loss=pl.col("was_mm") - pl.col("gauged_mm")
        )
        by_zone = losses.group_by("zone").agg(pl.col("loss").count().alias("items"), pl.col("loss").mean().round(9))
        for zone, count, loss in by_zone.iter_rows():
            if count > 2 * shared[zone]:
                shared[zone] = count
                rate = max(loss, 0.0) / ((surveyed - then).days / YEAR_DAYS)
                rates.append({"zone": zone, "from_date": then, "items": count, "rate_mm_per_year": rate})
    return rates

"""Corrosion rates as inspection practice has them, and what stands for an item across surveys."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import polars as pl
from dateutil.relativedelta import relativedelta

from hullgauge.catalogue.frames import stated

YEAR_DAYS = 365.25
SHORTEST_INTERVAL = relativedelta(months=6)
GAUGE_ERROR_MM = 0.5

# What later surveys need of an earlier one's items.
HISTORY_COLUMNS = [
    *("item", "side", "survey_date", "as_built_mm", "gauged_mm", "thickness_mm", "renewed_mm", "renewal_mm"),
    *("status", "annual_gauging_due", "readings", "general_readings", "history_from", "history_from_mm"),
]


def with_identity(items: pl.DataFrame) -> pl.DataFrame:
    """Add a number for (item, side), to join on. It holds within one process, and is never stored."""
    return items.with_columns(identity=pl.col("item").hash(1) ^ pl.col("side").hash(2))


def years_between(start: pl.Expr, end: pl.Expr) -> pl.Expr:
    return (end - start).dt.total_days() / YEAR_DAYS


def last_gauged(surveys: Sequence[pl.DataFrame]) -> pl.DataFrame | None:
    """Each item at the latest of these surveys, given oldest first, that left it with a known thickness."""
    return _latest([one.drop_nulls("thickness_mm") if one["thickness_mm"].has_nulls() else one for one in surveys])


def standing(surveys: Sequence[pl.DataFrame]) -> pl.DataFrame | None:
    """Each item's verdict that still holds. A flag stays until a survey judges the item again."""
    rows = _latest(surveys)
    if rows is None or len(surveys) == 1:
        return rows
    local = any((survey["readings"] > survey["general_readings"]).any() for survey in surveys)
    if not local and not (rows["status"] == "not_assessed").any():
        return rows
    every = pl.concat(surveys)
    judged = every.filter(pl.col("status") != "not_assessed")
    flagged = judged.unique("identity", keep="last").filter(pl.col("status") != "ok")
    seen = every.filter((pl.col("readings") > 0) | pl.col("renewed_mm").is_not_null())
    return pl.concat([rows, seen, flagged, _unrepaired(judged)]).unique("identity", keep="last", maintain_order=True)


def _unrepaired(judged: pl.DataFrame) -> pl.DataFrame:
    """The `renew` verdicts of items that a pit, groove or edge failed. A sound mean says nothing of that spot."""
    renew, renewed = pl.col("status") == "renew", pl.col("renewed_mm").is_not_null()
    last = judged.filter((pl.col("readings") > pl.col("general_readings")) | renewed).unique("identity", keep="last")
    failed = last.filter(renew, ~renewed, ~(pl.col("gauged_mm") < pl.col("renewal_mm")).fill_null(False))
    return judged.filter(renew, pl.col("identity").is_in(failed["identity"].implode()))


def _latest(surveys: Sequence[pl.DataFrame]) -> pl.DataFrame | None:
    rows = None
    for survey in reversed(surveys):
        if rows is None:
            rows = survey
        elif not survey["identity"].equals(rows["identity"]):
            rows = pl.concat([rows, survey.filter(~pl.col("identity").is_in(rows["identity"].implode()))])
    return rows


def with_rates(items: pl.DataFrame, previous: pl.DataFrame | None, delivered: date, surveyed: date) -> pl.DataFrame:
    """Add rates, from each item's `previous` gauging. A rate is of the steel that was found."""
    items = _with_previous(items, previous)
    gauged, long_enough = pl.col("gauged_mm"), surveyed - SHORTEST_INTERVAL
    grew = ((gauged - pl.col("previous_mm")).round(9) > GAUGE_ERROR_MM).fill_null(False)
    if stated(items, "renewed_mm"):
        grew &= pl.col("renewed_mm").is_null()
    items = items.with_columns(
        probable_renewal=grew,
        history_from=pl.when(grew).then(surveyed).otherwise(pl.col("history_from").fill_null(delivered)),
        history_from_mm=pl.when(grew).then(gauged).otherwise(pl.coalesce("history_from_mm", "as_built_mm")),
    )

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
    return items.with_columns(
        remaining_life_years=pl.when(margin <= 0).then(0.0).when(greater > 0).then(margin / greater)
    )


def _with_previous(items: pl.DataFrame, previous: pl.DataFrame | None) -> pl.DataFrame:
    if previous is None:
        day, mm = pl.lit(None, pl.Date), pl.lit(None, pl.Float64)
        return items.with_columns(previous_date=day, previous_mm=mm, history_from=day, history_from_mm=mm)
    renewed = pl.col("renewed_mm").is_not_null()
    earlier = previous.select(
        "identity",
        previous_date="survey_date",
        previous_mm="thickness_mm",
        previous_as_built_mm="as_built_mm",
        history_from=pl.when(renewed).then("survey_date").otherwise("history_from"),
        history_from_mm=pl.coalesce("renewed_mm", "history_from_mm"),
    )
    return _beside(items, earlier, "left")


def _beside(items: pl.DataFrame, other: pl.DataFrame, how: str) -> pl.DataFrame:
    """Firms mostly repeat a survey's items in the same order, which spares the join."""
    if items["identity"].equals(other["identity"]):
        return items.hstack(other.drop("identity"))
    return items.join(other, on="identity", how="left" if how == "left" else "inner", maintain_order="left")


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
        pairs = _beside(now, survey.select("identity", was_mm="gauged_mm", was_from="history_from"), "inner")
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

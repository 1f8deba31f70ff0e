"""The condition of items: what was on record, and one day's rows and decisions, give the results and the next record.

Most items are sound, or have only grown thinner, and are judged a column at a time. `contested` has the others.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import conform, no_rows, stated, with_all
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.catalogue.stages import DESCRIPTION, RECORD
from hullgauge.condition import contested
from hullgauge.condition.clearing import Clearing
from hullgauge.condition.description import as_on_record, with_limits, with_member
from hullgauge.condition.item_day import ItemState
from hullgauge.review.decisions import Decision
from hullgauge.review.questions import Answers
from hullgauge.rules import exact, rates, status
from hullgauge.rules.items import NO_READING, judge, with_figures, with_gauging_due, with_measures
from hullgauge.rules.rule_sets import RuleSet

_STANDING = ("shown_on", "standing_status", "standing_reason", "standing_due", "standing_mm")
_RENEWED = pl.col("renewed_mm").is_not_null()


@dataclass(frozen=True)
class Items:
    """All that is known of a ship's items: a `RECORD` row for each, and more for those that have been contested."""

    record: pl.DataFrame = field(default_factory=lambda: no_rows(RECORD))
    states: Mapping[int, ItemState] = field(default_factory=dict)
    readings: Mapping[date, pl.DataFrame] = field(default_factory=dict)
    """Each day's `COUNTED` rows."""


@dataclass(frozen=True)
class ItemsDay:
    """What one day brings to some items. `gathered` has a row for each; `copied` says which repeat a report."""

    day: date
    readings: pl.DataFrame
    gathered: pl.DataFrame
    copied: pl.Series
    decisions: Sequence[Decision]
    answers: Answers
    failing_sections: Collection[str]


def advance_items(
    known: Items, today: ItemsDay, rules: RuleSet, delivered: date
) -> tuple[Items, pl.DataFrame, list[Clearing]]:
    """The next record, the results of the day's items, and the flags that the day cleared."""
    earlier = _record_of(today.gathered, known.record)
    described = as_on_record(today.gathered, earlier, rules)
    found = judge(with_limits(_with_pitting(with_member(described), earlier), earlier, rules), rules)
    settled = contested.settle(found, earlier, known, today, rules)
    results = _results(with_figures(found, rules), earlier, settled.verdicts, rules, today.day)
    results = rates.with_rates(_with_past(results, earlier, delivered, today.day), today.day)
    own = _next_record(described, results, earlier, today.day)
    if known.record.height and not known.record["identity"].equals(own["identity"]):
        own = pl.concat([known.record.join(own, on="identity", how="anti"), own], rechunk=True)
    readings = {**known.readings, today.day: today.readings}
    return Items(own, {**known.states, **settled.states}, readings), results, settled.clearings


def _record_of(items: pl.DataFrame, record: pl.DataFrame) -> pl.DataFrame:
    """The record's row for each item. Firms mostly repeat a survey's items in the same order, which spares the join."""
    if record.is_empty():
        return with_all(items.select("identity"), RECORD)
    if items["identity"].equals(record["identity"]):
        return record
    filled = record.select(name for name in RECORD if stated(record, name))
    return with_all(items.select("identity").join(filled, on="identity", how="left", maintain_order="left"), RECORD)


def _with_pitting(items: pl.DataFrame, earlier: pl.DataFrame) -> pl.DataFrame:
    """Pits do not thin out: a report that gives no intensity has the one on record."""
    if not stated(earlier, "pitting_pct"):
        return items
    recorded = pl.when(pl.col("least_pit_mm").is_not_null()).then(earlier["pitting_pct"])
    return items.with_columns(pl.coalesce("pitting_pct", recorded))


def _results(
    found: pl.DataFrame, earlier: pl.DataFrame, verdicts: pl.DataFrame, rules: RuleSet, day: date
) -> pl.DataFrame:
    """The day's own figures, with the verdict that stands after it."""
    is_confirmed = (pl.col("rank") == earlier["rank"]) & (pl.col("rank") >= status.ANNUAL_GAUGING)
    items = found.with_columns(
        found_status=status.named(pl.col("rank")),
        held_on=day,
        held_readings=pl.max_horizontal("general_readings", pl.when(is_confirmed).then(earlier["held_readings"])),
        standing_mean="mean",
        standing_least="least",
    )
    items = with_all(items, contested.VERDICT)
    if verdicts.height:
        at = verdicts["at"]
        items = items.with_columns(items[name].clone().scatter(at, verdicts[name]) for name in contested.VERDICT)
    if stated(earlier, "coating"):
        is_new = _RENEWED | pl.col("found_new")
        items = items.with_columns(pl.coalesce("coating", pl.when(~is_new.fill_null(False)).then(earlier["coating"])))
    items = with_gauging_due(with_measures(items, pl.col("standing_mean")), rules).with_columns(
        status=status.named(pl.col("rank")),
        standing_rank="rank",
        thickness_mm=exact.to_mm(pl.col("standing_mean")),
    )
    return _with_ungauged(items, earlier) if items["mean"].has_nulls() else with_all(items, _STANDING)


def _with_ungauged(items: pl.DataFrame, earlier: pl.DataFrame) -> pl.DataFrame:
    """An item with no mean that day is shown by its last gauging. One whose readings were not taken is not assessed
    that day, and the status that stands is kept beside it for `current_items`."""
    is_ungauged = pl.col("mean").is_null() & ~_RENEWED
    is_unread = is_ungauged & (pl.col("readings") == 0)
    is_missed = is_unread & (pl.col("not_taken") > 0) & earlier["rank"].is_not_null() & pl.col("remarks").is_null()
    return items.with_columns(
        shown_on=pl.when(is_unread).then(earlier["shown_on"]).when(is_ungauged).then(earlier["gauged_on"]),
        standing_status=pl.when(is_missed).then("status"),
        standing_reason=pl.when(is_missed).then("reason"),
        standing_due=pl.when(is_missed).then("annual_gauging_due"),
        standing_mm=pl.when(is_ungauged).then("thickness_mm"),
        rank=pl.when(is_missed).then(status.NOT_ASSESSED).otherwise("rank"),
        status=pl.when(is_missed).then("found_status").otherwise("status"),
        reason=pl.when(is_missed).then(pl.lit(NO_READING)).otherwise("reason"),
        annual_gauging_due=pl.col("annual_gauging_due") & ~is_missed,
        thickness_mm=pl.when(~is_ungauged).then("thickness_mm"),
    )


def _with_past(items: pl.DataFrame, earlier: pl.DataFrame, delivered: date, day: date) -> pl.DataFrame:
    """Each item's previous gauging, and the start of its corrosion history: delivery, or its last renewal."""
    gauged, as_built, is_new = pl.col("gauged_mm"), pl.col("as_built_mm"), pl.col("probable_renewal")
    has_grown = pl.lit(False)
    if stated(earlier, "left_mm"):
        growth = (items["gauged_mm"] - earlier["left_mm"]).set(items["renewed_mm"].is_not_null(), None)
        allowed = as_built - pl.col("renewal_mm")
        has_grown = rates.probable_renewal(pl.lit(growth), as_built - gauged, allowed, rates.Shift.of(growth))
    items = items.with_columns(probable_renewal=pl.coalesce("found_new", has_grown))
    return items.with_columns(
        previous_date=earlier["gauged_on"],
        previous_mm=earlier["left_mm"],
        previous_thickness_mm=earlier["thickness_mm"],
        is_first=earlier["rank"].is_null(),
        history_from=pl.when(is_new).then(day).otherwise(earlier["history_from"].fill_null(delivered)),
        history_from_mm=pl.when(is_new).then(gauged).otherwise(pl.coalesce(earlier["history_from_mm"], as_built)),
    )


def _next_record(described: pl.DataFrame, results: pl.DataFrame, earlier: pl.DataFrame, day: date) -> pl.DataFrame:
    left = pl.coalesce("renewed_mm", "gauged_mm")
    is_left = left.is_not_null()
    carried = results.select(
        "review",
        "coating",
        "held_on",
        "held_readings",
        rank="standing_rank",
        mean="standing_mean",
        least="standing_least",
        limit_mm="renewal_mm",
        annual_gauging_due=pl.coalesce("standing_due", "annual_gauging_due"),
        thickness_mm=pl.coalesce("thickness_mm", "standing_mm"),
        pitting_pct=pl.when(~_RENEWED).then(pl.coalesce("pitting_pct", earlier["pitting_pct"])),
        gauged_on=pl.when(is_left).then(day).otherwise(earlier["gauged_on"]),
        gauged_mm=pl.when(is_left).then("gauged_mm").otherwise(earlier["gauged_mm"]),
        left_mm=pl.coalesce(left, earlier["left_mm"]),
        steel_mm=pl.coalesce("renewed_mm", pl.when("found_new").then("stated_as_built_mm"), earlier["steel_mm"]),
        history_from=pl.when(_RENEWED).then(day).otherwise("history_from"),
        history_from_mm=pl.coalesce("renewed_mm", "history_from_mm"),
        shown_on=pl.coalesce("shown_on", day),
    )
    return conform(carried.hstack([described[name] for name in ("identity", *ITEM_KEY, *DESCRIPTION)]), RECORD)

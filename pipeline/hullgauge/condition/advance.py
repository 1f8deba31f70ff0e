"""The condition so far, and one day's readings and decisions, give the next condition. Pure: no I/O and no clock."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import polars as pl

from hullgauge.catalogue.frames import conform, from_rows, stated
from hullgauge.catalogue.inputs import ITEM_KEY, SURVEY_FIELDS
from hullgauge.catalogue.stages import COUNTED
from hullgauge.condition import structure, wastage
from hullgauge.condition.basis import Basis
from hullgauge.condition.clearing import Clearing
from hullgauge.condition.copies import copies_among
from hullgauge.condition.coverage import Coverage, Gauging
from hullgauge.condition.gauged import Gauged
from hullgauge.condition.girder import Girder
from hullgauge.condition.items import Items, ItemsDay, advance_items
from hullgauge.condition.ship import Dates, ship_verdict
from hullgauge.review.decisions import OF_ITEMS, Decision
from hullgauge.review.questions import Doubt
from hullgauge.review.reading import Unread
from hullgauge.rules import rates, zones
from hullgauge.rules.gauging import gather_items, with_register
from hullgauge.rules.minimum.advice import with_minimums

Rows = dict[str, list[dict[str, Any]]]


@dataclass(frozen=True)
class Day:
    """`readings` are the day's `COUNTED` rows. With neither them nor decisions, steel was fitted or removed."""

    day: date
    readings: pl.DataFrame | None = None
    decisions: Sequence[Decision] = ()
    unread: Sequence[Unread] = ()
    """The files of this day or an earlier one that are not wholly read."""


@dataclass(frozen=True)
class Condition:
    """All that is known after `day`."""

    day: date = date.min
    items: Items = field(default_factory=Items)
    girder: Girder = field(default_factory=Girder)
    coverage: Coverage = field(default_factory=Coverage)
    dates: Dates = field(default_factory=Dates)
    surveys: tuple[pl.DataFrame, ...] = ()
    """Each day's means, for the rates of zones and to know a copy by."""
    gauged: Gauged = field(default_factory=Gauged)
    coatings: Mapping[str, str | None] = field(default_factory=dict)
    """By space: the coating decided for the whole of it."""
    copies: tuple[Doubt, ...] = ()


@dataclass(frozen=True)
class Results:
    """Of one day. `rows` holds the small results, by the name of their table."""

    items: pl.DataFrame | None
    members: pl.DataFrame | None
    rows: Rows
    clearings: list[Clearing]


def advance(known: Condition, basis: Basis, today: Day) -> tuple[Condition, Results]:
    known, items, rows, clearings = replace(known, day=today.day), None, Rows(), list[Clearing]()
    if (readings := _rows_of(today, known, basis)) is not None:
        known, items, clearings = _with_items(known, basis, today, readings)
        if today.readings is not None:
            known, rows, covered = _with_survey(known, basis, today.readings, items)
            clearings += covered
        else:
            gauged = known.gauged.with_day(today.day, None, items, basis.register, basis.retired, False)
            known = replace(known, gauged=gauged)
    for decision in (decision for decision in today.decisions if decision.decision == "survey_completed"):
        coverage, covered = known.coverage.with_decision(basis.ship, decision, today.day)
        known, clearings = replace(known, coverage=coverage), clearings + covered
    survey_type = rows["surveys"][0]["survey_type"] if rows else "other"
    girder, assessed = known.girder.advance(known.items.record, basis, today.day, items, survey_type, today.decisions)
    clearings = known.girder.with_clearings(girder, clearings, items, today.day, today.decisions)
    known = replace(known, girder=girder)
    in_service = basis.in_service(known.items.record, today.day)
    verdict, sections = ship_verdict(
        in_service, girder, known.dates, known.coverage.covered_on, basis.ship, basis.rules, today.unread
    )
    rows |= assessed.rows | {"ship_verdicts": [verdict], "section_verdicts": sections}
    return known, Results(items, assessed.members, rows, clearings)


def _rows_of(today: Day, known: Condition, basis: Basis) -> pl.DataFrame | None:
    """The day's readings, and a silent row for each item that a decision is about."""
    decided = []
    for decision in (decision for decision in today.decisions if decision.decision in OF_ITEMS):
        said = {"coating": decision.coating if decision.decision == "coated" else None, "sequence": decision.sequence}
        if decision.item is not None:
            decided.append({"item": decision.item, "side": decision.side} | said)
        elif decision.decision == "coated":
            in_space = basis.in_service(known.items.record, today.day).filter(pl.col("space") == decision.space)
            decided += [item | said for item in in_space.select(ITEM_KEY).iter_rows(named=True)]
    if not decided:
        return today.readings
    rows = rates.with_identity(from_rows(decided, (*ITEM_KEY, "coating", "sequence")))
    if basis.first_described is not None:
        unrecorded = basis.first_described.join(known.items.record, on="identity", how="anti")
        rows = rows.join(unrecorded, on="identity", how="left", maintain_order="left")
    rows = rows.with_columns(kind=pl.lit("general"), origin_on=today.day, is_silent=True, is_carried=False)
    return pl.concat([*([] if today.readings is None else [today.readings]), conform(rows, COUNTED)])


def _with_items(
    known: Condition, basis: Basis, today: Day, readings: pl.DataFrame
) -> tuple[Condition, pl.DataFrame, list[Clearing]]:
    coatings = {d.space: d.coating for d in today.decisions if d.decision == "coated" and d.space and d.item is None}
    known = replace(known, coatings={**known.coatings, **coatings})
    gathered = _with_coating_of_space(with_register(gather_items(readings), basis.register), known)
    copied, doubts = copies_among(gathered, today.day, known.surveys, basis.other_ships, basis.answers)
    of_items = ItemsDay(today.day, readings, gathered, copied, today.decisions, basis.answers, known.girder.past_limit)
    record, items, clearings = advance_items(known.items, of_items, basis.rules, basis.ship["delivered"])
    items = with_minimums(structure.with_zones(items.with_columns(is_copy=copied), record.record, basis), basis.ship)
    if basis.retired is not None:
        items = items.join(basis.retired, on=ITEM_KEY, how="left", maintain_order="left")
    return replace(known, items=record, copies=(*known.copies, *doubts)), items, clearings


def _with_coating_of_space(items: pl.DataFrame, known: Condition) -> pl.DataFrame:
    """An item that is first gauged after its space was coated has that coating."""
    if not known.coatings:
        return items
    coating = pl.col("space").replace_strict(known.coatings, default=None, return_dtype=pl.String)
    is_first = ~pl.col("identity").is_in(known.items.record["identity"].implode())
    return items.with_columns(pl.coalesce("coating", pl.when(is_first).then(coating)))


def _with_survey(
    known: Condition, basis: Basis, readings: pl.DataFrame, items: pl.DataFrame
) -> tuple[Condition, Rows, list[Clearing]]:
    """What a day with a report adds: its survey's rows, and what it counts for."""
    day, ship = known.day, basis.ship
    own = readings.filter(~pl.col("is_carried")) if readings["is_carried"].any() else readings
    survey = {name: own[name].drop_nulls()[-1] if stated(own, name) else None for name in SURVEY_FIELDS}
    if stated(own, "survey_type") and (own["survey_type"] == "renewal").any():
        survey["survey_type"] = "renewal"
    taken = own["gauged_mm"].count()
    counts = {"readings": taken, "not_taken": own.height - taken - own["is_silent"].sum(), "items": items.height}
    gauged = known.gauged.with_day(day, survey["survey_type"], items, basis.register, basis.retired, True)
    rows = {
        "surveys": [survey | counts | {"rule_version": basis.rules.version}],
        "zone_results": zones.zone_results(items).to_dicts(),
        "zone_trends": rates.zone_rates(items, known.surveys, day),
        "extent_warnings": gauged.extent_warnings(ship, day),
    }
    coverage, clearings = known.coverage, list[Clearing]()
    if len(identities := items["identity"].filter((items["readings"] > 0) & ~items["is_copy"])):
        received = own["received_at"][-1]
        known_on = received.date() if received else day
        gauging = Gauging(day, identities, survey["survey_type"] == "renewal", own["file_id"][-1], known_on)
        coverage, clearings = coverage.with_gauging(ship, gauging, basis.answers)
    is_untyped = survey["survey_type"] is None and stated(items, "section") and wastage.losses(items, day).height
    dates = Dates(
        last_survey=day,
        renewal_survey=day if survey["survey_type"] == "renewal" else known.dates.renewal_survey,
        untyped=(*known.dates.untyped, day) if is_untyped else known.dates.untyped,
    )
    means = items.select("identity", "gauged_mm", "history_from", survey_date=day)
    known = replace(known, dates=dates, coverage=coverage, gauged=gauged, surveys=(*known.surveys, means))
    return known, rows, clearings

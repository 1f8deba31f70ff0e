"""The flags that stand in a condition, and the doubts that hold them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

import polars as pl

from hullgauge.catalogue.frames import conform, from_rows
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.catalogue.stages import FLAGS
from hullgauge.catalogue.vocabulary import STATUSES
from hullgauge.condition.advance import Condition
from hullgauge.condition.basis import Basis
from hullgauge.condition.clearing import CONFIRMING_READINGS
from hullgauge.condition.evidence import AT_RENEWAL, WASTAGE_WORDS
from hullgauge.condition.item_day import ItemState
from hullgauge.review.questions import Doubt
from hullgauge.rules import status
from hullgauge.rules.local import LOCAL_KINDS


def flags_of(known: Condition, basis: Basis) -> pl.DataFrame:
    """`FLAGS` rows, of the items in service and of the sections. A flag for review alone is `not_assessed`."""
    record = known.items.record.select(
        *ITEM_KEY, "identity", "rank", "held_on", "held_readings", "thickness_mm", "limit_mm"
    )
    record, states = basis.in_service(record, known.day), known.items.states
    is_contested = pl.col("identity").is_in(pl.Series(list(states), dtype=pl.Int64).implode())
    wasted = record.filter(pl.col("rank") >= status.ANNUAL_GAUGING, ~is_contested)
    mean, found = (
        pl.col("thickness_mm").cast(pl.Decimal(9, 2)),
        pl.col("rank").replace_strict(WASTAGE_WORDS, default=None),
    )
    fails_on_the_limit = (pl.col("rank") == status.RENEW) & (pl.col("thickness_mm") == pl.col("limit_mm"))
    found = pl.when(fails_on_the_limit).then(pl.lit(AT_RENEWAL)).otherwise(found)
    plain = wasted.select(
        *ITEM_KEY,
        flag=pl.lit("wastage"),
        status=status.named(pl.col("rank")),
        raised_on="held_on",
        readings_needed=pl.max_horizontal("held_readings", CONFIRMING_READINGS),
        detail=pl.format("The mean of {} mm is {}.", mean, found),
    )
    contested = record.filter(is_contested).select(*ITEM_KEY, "identity").iter_rows() if states else ()
    rows = [row for item, side, identity in contested for row in _of_item(item, side, states[identity])]
    rows += _of_sections(known)
    flags = conform(plain.head(wasted.height), FLAGS)
    return pl.concat([flags, from_rows(rows, FLAGS)]) if rows else flags


def _of_item(item: str, side: str, state: ItemState) -> Iterator[dict[str, Any]]:
    for flag in (flag for flag in state.flags if not flag.is_latent):
        needed = 1 if flag.kind in LOCAL_KINDS else max(CONFIRMING_READINGS, state.evidence.set_by.get(flag.key, 0))
        points = sorted(filter(None, {flag.point, *(reading.point for reading in flag.readings)}))
        yield {
            "item": item,
            "side": side,
            "flag": flag.kind,
            "status": STATUSES[max(flag.rank, status.NOT_ASSESSED)],
            "raised_on": flag.raised_on,
            "points": ", ".join(point.upper() if len(point) == 1 else point for point in points) or None,
            "readings_needed": needed if flag.readings and not state.has_doubler else None,
            "detail": flag.detail,
        }


def _of_sections(known: Condition) -> Iterable[dict[str, Any]]:
    rows: dict[str, dict[str, Any]] = {}
    for (section, _), verdict in known.girder.verdicts.items():
        fails = verdict["status"] == "renew" and not verdict["advisory"]
        if verdict["past_limit"] and (fails or section not in rows):
            own = {"status": "renew" if fails else "not_assessed", "detail": verdict["reason"]}
            rows[section] = own | {"section": section, "flag": "section", "raised_on": verdict["survey_date"]}
    return rows.values()


def flagged_items(known: Condition, basis: Basis) -> pl.DataFrame:
    """The rows of the table `flagged_items`: items in service to renew, or in the annual gauging range."""
    columns = {"survey_date": "shown_on", "renewal_mm": "limit_mm"}
    record = known.items.record.select(*ITEM_KEY, "annual_gauging_due", "gauged_mm", "rank", **columns)
    items = basis.in_service(record, known.day).filter(pl.col("rank") >= status.ANNUAL_GAUGING)
    return items.with_columns(status=status.named(pl.col("rank"))).drop("rank")


def held_items(known: Condition, basis: Basis, flags: pl.DataFrame) -> dict[tuple[str | None, str | None], set[date]]:
    """The items that are flagged or lie in a failed section, each with the days of the readings that hold it so."""
    held: dict[tuple[str | None, str | None], set[date]] = {}
    members = basis.in_service(known.items.record, known.day).filter(
        pl.col("section").is_in(list(known.girder.past_limit))
    )
    for rows in (flags.select(*ITEM_KEY, "raised_on"), members.select(*ITEM_KEY, "held_on")):
        for item, side, day in rows.iter_rows():
            held.setdefault((item, side), set()).add(day)
    return held


def doubts_of_items(known: Condition) -> list[Doubt]:
    return [doubt for state in known.items.states.values() for doubt in state.doubts]

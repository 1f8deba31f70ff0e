"""What each day gauged, and from that how far a survey has got. Receipts, commands and pages all ask here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import conform, stated, with_all
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.condition.occasion import Occasion, occasion_on
from hullgauge.rules.extent import Warnings, extent_warnings
from hullgauge.rules.rule_sets import RuleSet, Ship
from hullgauge.rules.scope.survey import FOUND_ON, LEAST, UNDER_REVIEW, Scope, survey_scope
from hullgauge.rules.status import FLAGS

_SUMMED = ("readings", "general_readings", "pit_readings")
_GREATEST = ("pitting_pct", "renewed_mm")
_LATEST = ("member", "section", "zone", "role", "status", "annual_gauging_due", *FOUND_ON)
# The columns of a day's item results that bear on the scope.
COLUMNS = (*ITEM_KEY, *_SUMMED, *LEAST, *_LATEST, *_GREATEST, "standing_status", "standing_due")


@dataclass(frozen=True)
class Gauged:
    """By day, the item results and the type of survey stated. `retired` has the item and side of steel removed."""

    items: Mapping[date, pl.DataFrame] = field(default_factory=dict)
    types: Mapping[date, str | None] = field(default_factory=dict)
    register: pl.DataFrame | None = None
    retired: pl.DataFrame | None = None

    def with_day(
        self,
        day: date,
        survey_type: str | None,
        items: pl.DataFrame,
        register: pl.DataFrame | None,
        retired: pl.DataFrame | None,
        is_survey: bool,
    ) -> Gauged:
        """A day with only decisions changes what is known of its items, and counts for no survey."""
        days = {**self.items, day: conform(items, COLUMNS)}
        types = {**self.types, day: survey_type} if is_survey else self.types
        return replace(self, items=days, types=types, register=register, retired=retired)

    def so_far(self, occasion: Occasion) -> pl.DataFrame:
        """A row for each item of the survey's days, with its readings summed."""
        days = occasion.counted(self.types)
        if len(days) == 1 and not stated(self.items[days[0]], "standing_status"):
            return self._in_service(self.items[days[0]])
        by_item = self._rows(days).group_by(ITEM_KEY, maintain_order=True)
        return by_item.agg(pl.col(_SUMMED).sum(), pl.col(LEAST).min(), pl.col(_GREATEST).max(), pl.col(_LATEST).last())

    def extent_warnings(self, ship: Ship, day: date) -> Warnings:
        """Of the day's survey so far. Sections are asked only of a survey that a report has called what it is."""
        survey = occasion_on(ship, day, self.types, today=day)
        is_claimed = any(self.types[one] == survey.survey_type for one in survey.counted(self.types))
        return extent_warnings(
            self.so_far(survey), ship, survey.counting.due, survey.survey_type if is_claimed else None
        )

    def scope(self, ship: Ship, rules: RuleSet, occasion: Occasion) -> Scope:
        span, counted = occasion.counting, occasion.counted(self.types)
        earlier = [day for day in sorted(self.items) if day <= span.closes and day not in counted]
        known = self._rows(earlier).unique(ITEM_KEY, keep="last", maintain_order=True)
        suspects = known.filter(pl.col("status").is_in(FLAGS) | UNDER_REVIEW)
        # A role that only a report gives is not stored, and a receipt must not know more than the command does.
        frames = (one.drop("role", strict=False) for one in (self.so_far(occasion), suspects, known))
        return survey_scope(ship, rules, span, self._registered(span.closes), *frames)

    def _rows(self, days: Sequence[date]) -> pl.DataFrame:
        """With the status that stands, which a row with no reading keeps beside its own."""
        rows = conform(pl.concat([self.items[day] for day in days] or [pl.DataFrame()]), COLUMNS)
        return self._in_service(rows).with_columns(
            status=pl.coalesce("standing_status", "status"),
            annual_gauging_due=pl.coalesce("standing_due", "annual_gauging_due"),
        )

    def _registered(self, by: date) -> pl.DataFrame | None:
        if self.register is None:
            return None
        there = pl.col("superseded").ne_missing(True) & (pl.col("fitted") <= by).fill_null(True)
        return self._in_service(with_all(self.register, ("superseded", "fitted")).filter(there))

    def _in_service(self, items: pl.DataFrame) -> pl.DataFrame:
        if self.retired is None or self.retired.is_empty():
            return items
        return items.join(self.retired, on=ITEM_KEY, how="anti", maintain_order="left")

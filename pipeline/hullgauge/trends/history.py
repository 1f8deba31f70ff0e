"""One ship's gaugings as arrays of items by surveys."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullgauge.catalogue.frames import with_all
from hullgauge.rules.rates import YEAR_DAYS
from hullgauge.rules.rule_sets import Ship

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

KEY = ["item", "side"]
RATES = ("short_term_mm_per_year", "long_term_mm_per_year")
# Days of gauging this close to the first are one survey: one firm, one instrument, one offset.
_ONE_SURVEY = timedelta(days=60)
_SMALLEST_GROUP = 3

_DESCRIBED = (*KEY, "member", "zone", "space", "as_built_mm", "renewal_mm", "annual_gauging_mm", "tonnes")
_STANDING = ("survey_date", "status", "thickness_mm")
_GAUGED = ("gauged_mm", "renewed_mm", "general_readings", "probable_renewal")


class Steel(NamedTuple):
    """By item: the steel that is there now."""

    born: Array
    """The age of the ship when it went in."""
    new_mm: Array
    last_age: Array
    """When its thickness was last known."""
    unconfirmed_mm: Array
    """What it grew by, if its last gauging is all that shows it to be new steel."""


@dataclass
class History:
    """Ages are years from delivery. `items` describes each item as last gauged, in the order of the arrays."""

    ship: Ship
    items: pl.DataFrame
    ages: Array
    gauged_mm: Array
    points: Array
    first_steel: Mask
    """Gaugings of the steel that the ship was built with."""
    present_steel: Mask
    steel: Steel
    group: NDArray[np.int64]
    groups: list[tuple[str, str]]
    """Space and member."""

    def age_on(self, day: date) -> float:
        return float((day - self.ship["delivered"]).days / YEAR_DAYS)

    def only(self, kept: Mask) -> History:
        return replace(
            self,
            items=self.items.filter(kept),
            gauged_mm=self.gauged_mm[kept],
            points=self.points[kept],
            first_steel=self.first_steel[kept],
            present_steel=self.present_steel[kept],
            steel=Steel(*(values[kept] for values in self.steel)),
            group=self.group[kept],
        )

    def with_ungauged(self, more: pl.DataFrame) -> History:
        """With further items, after the others, that have stood ungauged since delivery."""
        items = pl.concat([self.items, more], how="diagonal_relaxed").select(self.items.columns)
        below, zeros = ((0, more.height), (0, 0)), np.zeros(more.height)
        steel = Steel(zeros, more["as_built_mm"].to_numpy(), zeros, zeros)
        return History(
            self.ship,
            items,
            self.ages,
            np.pad(self.gauged_mm, below, constant_values=np.nan),
            np.pad(self.points, below, constant_values=1),
            np.pad(self.first_steel, below),
            np.pad(self.present_steel, below),
            Steel(*map(np.concatenate, zip(self.steel, steel, strict=True))),
            *_groups(items),
        )


def read_surveys(paths: Iterable[Path]) -> list[pl.DataFrame]:
    """A ship's item results, a frame for each day of gauging, oldest first."""
    wanted = (*_DESCRIBED, *_STANDING, *_GAUGED, *RATES, "retired")
    days = (pl.scan_parquet(path, glob=False, hive_partitioning=False) for path in paths)
    found = (day.select(pl.selectors.by_name(wanted, require_all=False)).collect() for day in days)
    return [with_all(day, wanted).select(wanted) for day in found]


def day_of(survey: pl.DataFrame) -> date:
    day: date = survey["survey_date"][0]
    return day


def history_of(ship: Ship, surveys: list[pl.DataFrame], until: date = date.max) -> History:
    """What was known by `until`. An item first gauged later is there, with no gaugings."""
    known = [survey for survey in surveys if day_of(survey) <= until]
    later = [
        survey.with_columns(status=None, thickness_mm=None).cast(survey.schema) for survey in surveys[len(known) :]
    ]
    every = pl.concat([*reversed(later), *known]).select(*_DESCRIBED, *_STANDING)
    items = pl.concat([every.filter(pl.col("thickness_mm").is_null()), every.drop_nulls("thickness_mm")])
    retired = pl.concat(survey.select(*KEY, "retired") for survey in surveys).drop_nulls("retired")
    items = items.unique(KEY, keep="last").drop_nulls("as_built_mm")
    items = items.join(retired.unique(KEY, keep="last"), on=KEY, how="left").sort(KEY)
    gauged, renewed, points, probable = _by_day(items, known)
    days = [day_of(survey) for survey in known]
    ages = np.array([(day - ship["delivered"]).days / YEAR_DAYS for day in days]).clip(0)
    first, present, steel = _lives(ages, gauged, renewed, probable == 1, items["as_built_mm"].to_numpy())
    ends, latest = _campaigns(days, gauged)
    counted = (np.arange(items.height)[:, None], latest)
    gauged, points = gauged[counted], np.nan_to_num(points[counted]).clip(1)
    return History(ship, items, ages[ends], gauged, points, first[counted], present[counted], steel, *_groups(items))


def _by_day(items: pl.DataFrame, known: list[pl.DataFrame]) -> Array:
    """Each of `_GAUGED`, by item and day."""
    values = np.full((len(_GAUGED), items.height, len(known)), np.nan)
    if known:
        rows = pl.concat(survey.select(*KEY, *_GAUGED, day=at) for at, survey in enumerate(known))
        rows = rows.join(items.select(KEY).with_row_index(), on=KEY)
        values[:, rows["index"].to_numpy(), rows["day"].to_numpy()] = rows[_GAUGED].cast(pl.Float64).to_numpy().T
    return values


def campaign_starts(days: list[date]) -> list[int]:
    """Where, among days of gauging, each survey begins."""
    starts: list[int] = []
    for at, day in enumerate(days):
        if not starts or day - days[starts[-1]] > _ONE_SURVEY:
            starts.append(at)
    return starts


def _campaigns(days: list[date], gauged: Array) -> tuple[list[int], NDArray[np.int64]]:
    """Each survey's last day, and by item and survey the day whose gauging counts.

    A day with no gauging, such as that of a decision, is no survey, and moves no survey's date.
    """
    read = np.flatnonzero(~np.isnan(gauged).all(axis=0)).tolist() or list(range(len(days)))
    starts = campaign_starts([days[at] for at in read])
    ends = [read[start - 1] for start in [*starts, len(read)][1:]]
    latest = np.maximum.accumulate(np.where(np.isnan(gauged), 0, np.arange(len(days))), axis=1)
    return ends, np.maximum(latest[:, ends], np.array([read[start] for start in starts], dtype=np.int64))


def _lives(ages: Array, gauged: Array, renewed: Array, probable: Mask, as_built: Array) -> tuple[Mask, Mask, Steel]:
    first, present = ~np.isnan(gauged), ~np.isnan(gauged)
    born, last_age, unconfirmed = np.zeros((3, len(gauged)))
    new_mm = last_mm = as_built
    for at, age in enumerate(ages):
        recorded = ~np.isnan(renewed[:, at])
        # An unrecorded renewal is put halfway between the two gaugings, with a plate as built.
        grew = probable[:, at] & ~recorded
        first[grew, at:] = present[grew, :at] = first[recorded, at + 1 :] = present[recorded, : at + 1] = False
        born = np.where(recorded, age, np.where(grew, (last_age + age) / 2, born))
        new_mm = np.where(recorded, renewed[:, at], np.where(grew, np.fmax(as_built, gauged[:, at]), new_mm))
        left = np.where(recorded, renewed[:, at], gauged[:, at])
        unseen = np.isnan(left)
        unconfirmed = np.where(unseen, unconfirmed, grew * (left - last_mm))
        last_mm, last_age = np.where(unseen, last_mm, left), np.where(unseen, last_age, age)
    return first, present, Steel(born, new_mm, last_age, unconfirmed)


def _groups(items: pl.DataFrame) -> tuple[NDArray[np.int64], list[tuple[str, str]]]:
    """By space and member. A handful of items says little of its space, and joins its member's remainder."""
    space = pl.when(pl.len().over("space", "member") >= _SMALLEST_GROUP).then("space").fill_null("")
    keyed = items.select(space, pl.col("member").fill_null("other"))
    groups = keyed.unique().sort("space", "member")
    numbered = keyed.join(groups.with_row_index(), on=["space", "member"], how="left", maintain_order="left")
    return numbered["index"].cast(pl.Int64).to_numpy(), groups.rows()

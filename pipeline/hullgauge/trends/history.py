"""One ship's gaugings as arrays of items by surveys."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullgauge.rules.rates import YEAR_DAYS, with_identity
from hullgauge.rules.rule_sets import Ship

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Twice the threshold that reports a probable renewal: starting a history again on noise would throw it away.
SURE_RENEWAL_MM = 1.0
_SMALLEST_GROUP = 3

_DESCRIBED = ("item", "side", "member", "zone", "space", "as_built_mm", "renewal_mm", "annual_gauging_mm", "tonnes")
_GAUGED = ("survey_date", "status", "gauged_mm", "thickness_mm", "renewed_mm", "general_readings")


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
    born: Array
    """The age at which the present steel went in."""
    new_mm: Array
    group: NDArray[np.int64]
    groups: list[tuple[str, str]]
    """Space and member."""

    def age_on(self, day: date) -> float:
        return float((day - self.ship["delivered"]).days / YEAR_DAYS)


def read_surveys(paths: Iterable[Path]) -> list[pl.DataFrame]:
    """A ship's item results, oldest survey first."""
    return [with_identity(pl.read_parquet(path, columns=[*_DESCRIBED, *_GAUGED], glob=False)) for path in paths]


def history_of(ship: Ship, surveys: list[pl.DataFrame], until: date = date.max) -> History:
    """What was known by `until`. An item first gauged later is there, with no gaugings."""
    known = [survey for survey in surveys if survey["survey_date"][0] <= until]
    later = [
        survey.with_columns(status=None, thickness_mm=None).cast(survey.schema) for survey in surveys[len(known) :]
    ]
    every = pl.concat([*reversed(later), *known])
    items = pl.concat([every.filter(pl.col("thickness_mm").is_null()), every.drop_nulls("thickness_mm")])
    items = items.unique("identity", keep="last").drop_nulls("as_built_mm").sort("item", "side")
    identities = items["identity"].to_numpy()
    order = np.argsort(identities)
    gauged, renewed, points = (np.full((items.height, len(known)), np.nan) for _ in range(3))
    for at, survey in enumerate(known if items.height else ()):
        own = survey["identity"].to_numpy()
        row = order[np.minimum(np.searchsorted(identities, own, sorter=order), items.height - 1)]
        found = identities[row] == own
        for target, name in ((gauged, "gauged_mm"), (renewed, "renewed_mm"), (points, "general_readings")):
            target[row[found], at] = survey[name].to_numpy()[found]
    ages = np.array([(survey["survey_date"][0] - ship["delivered"]).days / YEAR_DAYS for survey in known]).clip(0)
    steel = _lives(ages, gauged, renewed, items["as_built_mm"].to_numpy())
    return History(ship, items, ages, gauged, np.nan_to_num(points).clip(1), *steel, *_groups(items))


def _lives(ages: Array, gauged: Array, renewed: Array, as_built: Array) -> tuple[Mask, Mask, Array, Array]:
    first, present = ~np.isnan(gauged), ~np.isnan(gauged)
    born, new_mm, last_mm, last_age = (
        np.zeros(len(gauged)),
        as_built.copy(),
        np.full(len(gauged), np.nan),
        np.zeros(len(gauged)),
    )
    for at, age in enumerate(ages):
        recorded = ~np.isnan(renewed[:, at])
        # An unrecorded renewal is put halfway between the two gaugings, with a plate as built.
        grew = (gauged[:, at] > last_mm + SURE_RENEWAL_MM) & ~recorded
        first[grew, at:] = present[grew, :at] = first[recorded, at + 1 :] = present[recorded, : at + 1] = False
        born = np.where(recorded, age, np.where(grew, (last_age + age) / 2, born))
        new_mm = np.where(recorded, renewed[:, at], np.where(grew, np.fmax(as_built, gauged[:, at]), new_mm))
        left = np.where(recorded, renewed[:, at], gauged[:, at])
        last_mm, last_age = np.where(np.isnan(left), last_mm, left), np.where(np.isnan(left), last_age, age)
    return first, present, born, new_mm


def _groups(items: pl.DataFrame) -> tuple[NDArray[np.int64], list[tuple[str, str]]]:
    """By space and member. A handful of items says little of its space, and joins its member's remainder."""
    space = pl.when(pl.len().over("space", "member") >= _SMALLEST_GROUP).then("space").fill_null("")
    keyed = items.select(space, "member")
    groups = keyed.unique().sort("space", "member")
    numbered = keyed.join(groups.with_row_index(), on=["space", "member"], how="left", maintain_order="left")
    return numbered["index"].cast(pl.Int64).to_numpy(), groups.rows()

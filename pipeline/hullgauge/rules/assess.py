"""All of one survey's results."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl

from hullgauge.catalogue.frames import stated, with_all
from hullgauge.catalogue.inputs import ITEM_KEY, SURVEY_FIELDS
from hullgauge.rules import rates, zones
from hullgauge.rules.extent import extent_warnings
from hullgauge.rules.gauging import DESCRIPTION, gather_items, with_register
from hullgauge.rules.girder.members import section_members
from hullgauge.rules.girder.sections import assess_sections
from hullgauge.rules.items import assess_items
from hullgauge.rules.minimum.advice import with_minimums
from hullgauge.rules.rule_sets import RuleSet, Ship


@dataclass
class SurveyResults:
    """`rows` holds the small results, by the name of their table."""

    items: pl.DataFrame
    members: pl.DataFrame | None
    rows: dict[str, list[dict[str, Any]]]


def assess_survey(
    ship: Ship,
    rules: RuleSet,
    surveyed: date,
    readings: pl.DataFrame,
    register: pl.DataFrame | None,
    earlier: Sequence[pl.DataFrame] = (),
) -> SurveyResults:
    """Judge a survey's current readings. `earlier` holds the items of the ship's earlier surveys, oldest first."""
    survey = {name: readings[name].drop_nulls()[-1] if stated(readings, name) else None for name in SURVEY_FIELDS}
    items = with_all(with_register(gather_items(readings), register), ("as_built_mm", "member"))
    items = assess_items(items.with_columns(pl.col("member").fill_null("other")), rules)
    structure = _with_ungauged(items, register, ship)
    members = section_members(structure, ship, surveyed)
    items = structure.head(items.height).with_columns(zone=zones.zone_of(structure))
    items = rates.with_identity(with_minimums(items, ship))
    items = rates.with_rates(items, rates.last_gauged(earlier), ship["delivered"], surveyed)
    not_taken = readings["gauged_mm"].null_count()
    counts = {"readings": readings.height - not_taken, "not_taken": not_taken, "items": items.height}
    rows = {
        "surveys": [survey | counts | {"rule_version": rules.version}],
        "zone_results": zones.zone_results(items).to_dicts(),
        "zone_trends": rates.zone_rates(items, earlier, surveyed),
        "extent_warnings": extent_warnings(items, ship, surveyed, survey["survey_type"]),
    }
    if members is not None:
        rows |= assess_sections(members, ship, rules, surveyed, survey["survey_type"])
    return SurveyResults(items, members, rows)


def _with_ungauged(items: pl.DataFrame, register: pl.DataFrame | None, ship: Ship) -> pl.DataFrame:
    """The items, then the register's other members of sections, with the zone boundaries that they give."""
    if register is not None and stated(register, "section"):
        others = register.filter(pl.col("section").is_not_null()).join(items, on=ITEM_KEY, how="anti")
        described = others.select(*ITEM_KEY, *(name for name in DESCRIPTION if name in register.columns))
        items = pl.concat([items, described], how="diagonal")
    return zones.with_boundaries(items, ship) if stated(items, "z1_m") else items

"""Whether a survey gauged as much as is usual. These warnings never change a status."""

from __future__ import annotations

from datetime import date

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.rules.rates import YEAR_DAYS
from hullgauge.rules.rule_sets import Ship

# CSR-BC (July 2012) Ch 13 Sec 2 [1.3.1]
DENSE_PITTING_PCT, DEEPEST_PITS = 15, 5
# IACS UR Z10.1 and Z10.2 (unconfirmed): two points on these plates, five where corrosion is substantial,
# and this many transverse sections at the first, second, third and later renewal surveys.
TWO_POINT_PLATES = ("deck_plate", "bottom_plate", "inner_bottom")
SUBSTANTIAL_POINTS = 5
SECTIONS_BY_RENEWAL_SURVEY = (0, 1, 2, 3)
ENHANCED_SURVEY_TYPES = ("bulk_carrier", "oil_tanker", "ore_carrier")

Warnings = list[dict[str, object]]


def extent_warnings(items: pl.DataFrame, ship: Ship, surveyed: date, survey_type: str | None) -> Warnings:
    count = pl.col("general_readings")
    one_point = pl.col("member").is_in(TWO_POINT_PLATES) & (count == 1)
    checks = {
        "one_reading": (
            one_point & pl.col("section").is_null() if stated(items, "section") else one_point,
            "Deck, bottom or tank top plates with one reading, where two are usual",
        ),
        "substantial_unconfirmed": (
            (pl.col("status") == "annual_gauging") & (count < SUBSTANTIAL_POINTS) & (count > 0),
            f"Items with substantial corrosion and fewer than {SUBSTANTIAL_POINTS} readings to confirm its extent",
        ),
    }
    if stated(items, "pitting_pct"):
        pits = pl.col("pit_readings") if "pit_readings" in items.columns else pl.lit(0)
        checks["few_pits"] = (
            (pl.col("pitting_pct") > DENSE_PITTING_PCT) & (pits < DEEPEST_PITS),
            f"Items pitted over {DENSE_PITTING_PCT}% with fewer than the {DEEPEST_PITS} deepest pits gauged",
        )
    found = items.select(**{code: where for code, (where, _) in checks.items()})
    warnings = [
        _warning(code, text, items["item"].filter(found[code]))
        for code, (_, text) in checks.items()
        if found[code].any()
    ]
    return warnings + _section_warnings(items, ship, surveyed, survey_type)


def _section_warnings(items: pl.DataFrame, ship: Ship, surveyed: date, survey_type: str | None) -> Warnings:
    warnings, sections = [], 0
    if stated(items, "section"):
        gauged = items.filter(pl.col("section").is_not_null() & (pl.col("readings") > 0))
        sides = gauged.group_by("section").agg((pl.col("side") == side).any().alias(side) for side in "PS")
        sections = sides.height
        if len(lopsided := sides.filter(pl.col("P") != pl.col("S"))["section"]):
            warnings.append(_warning("one_side", "Sections gauged on one side only", lopsided))
    if survey_type == "renewal" and ship["ship_type"] in ENHANCED_SURVEY_TYPES:
        age = (surveyed - ship["delivered"]).days / YEAR_DAYS
        usual = SECTIONS_BY_RENEWAL_SURVEY[min(max(round(age / 5), 1), len(SECTIONS_BY_RENEWAL_SURVEY)) - 1]
        if sections < usual:
            message = (
                f"Transverse sections gauged: {sections}. At a renewal survey at {age:.0f} years, {usual} are usual."
            )
            warnings.append({"code": "few_sections", "items": usual - sections, "message": message})
    return warnings


def _warning(code: str, text: str, names: pl.Series) -> dict[str, object]:
    first = list(dict.fromkeys(names.bottom_k(6).sort()))[:2]
    return {"code": code, "items": len(names), "message": f"{text}: {len(names):,}, such as {', '.join(first)}."}

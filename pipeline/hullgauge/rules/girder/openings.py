"""What openings take from a section modulus: MSC.105(73), Annex 12, Appendix 1, paragraphs 2 to 5."""

from __future__ import annotations

import math

import polars as pl

from hullgauge.rules.rule_sets import Ship
from hullgauge.rules.zones import STIFFENERS

LARGE_LENGTH_MM, LARGE_BREADTH_MM = 2500, 1200  # paragraph 2
WEB_DEPTH_SHARE, SCALLOP_MM = 0.25, 75  # paragraph 3
FREE_SHARE = 0.06  # paragraph 4
SHADOW_ANGLE_DEG = 30  # paragraph 5


def deducted_mm(ship: Ship) -> pl.Expr:
    """The breadth to take off each member."""
    size, opening = pl.col("opening_breadth_mm").fill_null(0), pl.col("opening").fill_null("hole")
    narrowing = 2 * math.tan(math.radians(SHADOW_ANGLE_DEG / 2)) * pl.col("opening_distance_mm").fill_null(0)
    part = pl.col("breadth_mm") / pl.col("whole_breadth_mm")
    shadow = (size - narrowing).clip(lower_bound=0) * pl.col("opening_count").fill_null(1) * part

    large = (size > LARGE_BREADTH_MM) | (pl.col("opening_length_mm").fill_null(0) > LARGE_LENGTH_MM)
    large |= opening == "scallop_weld"
    in_web = pl.col("member").is_in((*STIFFENERS, "bottom_girder"))
    too_high = (size > WEB_DEPTH_SHARE * pl.col("whole_breadth_mm")) | ((opening == "scallop") & (size > SCALLOP_MM))

    def across_the_zone(where: pl.Expr) -> pl.Expr:
        return pl.when(where & ~in_web).then(shadow).otherwise(0.0).sum().over("section", "zone")

    # Without the ship's breadth there is no allowance to claim, and small openings are deducted whole.
    free = (FREE_SHARE * (1000 * (ship.get("breadth_m") or 0) - across_the_zone(large))).clip(lower_bound=0)
    small = across_the_zone(~large)
    excess = pl.when(small > free).then(1 - free / small).otherwise(0.0)
    deducted = (
        pl.when(large | (in_web & too_high))
        .then(shadow)
        .when(~in_web & pl.col("zone").is_in(("deck", "bottom")))
        .then(shadow * excess)
        .otherwise(0.0)
    )
    return pl.min_horizontal(deducted.fill_nan(0), "breadth_mm")

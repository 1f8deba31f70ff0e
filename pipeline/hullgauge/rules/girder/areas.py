"""The area of a zone or flange against its reference, and the verdict that both criteria build from it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from hullgauge.rules import exact
from hullgauge.rules.girder.properties import Properties, reaches

Row = dict[str, Any]


class Group(NamedTuple):
    """A zone or flange: which members count, against which thickness."""

    name: str
    counts: pl.Expr
    reference_mm: pl.Expr


@dataclass(frozen=True)
class Verdict:
    status: str
    basis: str | None
    reason: str | None = None


def group_areas(members: pl.DataFrame, group: Group) -> dict[str, Row]:
    """By section. Areas are null unless every member counted has a breadth."""
    breadth, thickness, gauged = pl.col("breadth_mm"), pl.col("thickness_mm"), ~pl.col("estimated")
    original = pl.col("reinforcement").is_null()
    sized = breadth.null_count() == 0
    known = sized & (thickness.null_count() == 0) & (gauged & original).any()
    built = breadth * pl.col("as_built_mm") * original
    half_addition = pl.when(original).then(pl.col("corrosion_addition_mm") / 2).otherwise(0.0)
    loss = pl.when(gauged & original).then(exact.loss_pct(thickness, group.reference_mm))
    rows = (
        members.filter(group.counts)
        .group_by("section")
        .agg(
            members=pl.len(),
            members_gauged=(gauged & original).sum(),
            gauged_share_pct=pl.when(sized).then(100 * built.filter(gauged).sum() / built.sum()),
            reference_area_cm2=pl.when(sized).then((breadth * group.reference_mm).sum() / 100),
            gauged_area_cm2=pl.when(known).then((breadth * thickness).sum() / 100),
            worst_item_pct=loss.max(),
            half_addition_cm2=pl.when(sized & (half_addition.null_count() == 0)).then(
                (breadth * half_addition).sum() / 100
            ),
            within_half_addition=((group.reference_mm - thickness - half_addition).round(9) <= 0)
            .fill_null(False)
            .filter(gauged)
            .all(),
        )
        .with_columns(
            diminution_pct=exact.loss_pct(pl.col("gauged_area_cm2"), pl.col("reference_area_cm2")).fill_nan(None)
        )
    )
    return {row["section"]: row for row in rows.iter_rows(named=True)}


def judge(zone: str, found: Row | None, limit_pct: float | None, every_item_passes: bool) -> Row:
    """By area where there is one. Without breadths a zone can pass, by every item passing, but cannot fail."""
    row = {
        "zone": zone,
        "members": 0,
        "members_gauged": 0,
        "diminution_pct": None,
        **(found or {}),
        "limit_pct": limit_pct,
    }
    name = words(zone)
    if not row["members_gauged"]:
        return row | {"status": "not_assessed", "reason": f"The {name} has no reading."}
    if row["diminution_pct"] is None:
        if every_item_passes:
            return row | {"status": "ok", "reason": "No breadths are given; every item gauged is within the limit."}
        reason = f"An item of the {name} has lost {row['worst_item_pct']:.1f}%; its area needs every member's breadth."
        return row | {"status": "not_assessed", "reason": reason}
    if limit_pct is None:
        return row | {"status": "not_assessed", "reason": f"The {name}'s limit needs each plate's corrosion addition."}
    if row["diminution_pct"] <= limit_pct:
        return row | {"status": "ok", "reason": None}
    reason = f"The {name} has lost {row['diminution_pct']:.2f}% of its area, over the {limit_pct:.3g}% allowed."
    return row | {"status": "renew", "reason": reason}


def by_area_or_modulus(flanges: list[Row], actual: Properties | str, limits: tuple[float, float] | str) -> Verdict:
    """Both areas pass, or both moduli do. `actual` and `limits`, the least moduli, may be why they are not known."""
    if all(zone["status"] == "ok" for zone in flanges):
        return Verdict("ok", "area" if all(zone["diminution_pct"] is not None for zone in flanges) else "all_items")
    why = " ".join(zone["reason"] for zone in flanges if zone["status"] != "ok")
    if any(not zone["members_gauged"] for zone in flanges):
        return Verdict("not_assessed", None, why)
    if isinstance(actual, str):
        return Verdict("not_assessed", None, f"{why} {actual}")
    if isinstance(limits, str):
        return Verdict("not_assessed", None, f"{why} The modulus limit needs {limits} in the ship register.")
    moduli = {"deck": (actual.z_deck_m3, limits[0]), "bottom": (actual.z_bottom_m3, limits[1])}
    short = [f"{name} {z:.3f} m³ < {limit:.3f} m³" for name, (z, limit) in moduli.items() if not reaches(z, limit)]
    if short:
        return Verdict("renew", "modulus", f"{why} The modulus falls short: {'; '.join(short)}.")
    return Verdict("ok", "modulus", f"{why} Both moduli reach their limits.")


def is_past_limit(zone: Row) -> bool:
    """Over its limit, or holding an item that is while too little is known to judge its area."""
    if zone["status"] != "not_assessed":
        return bool(zone["status"] == "renew")
    worst, limit = zone.get("worst_item_pct"), zone["limit_pct"]
    return worst is not None and limit is not None and worst > limit


def words(zone: str) -> str:
    return zone.replace("_", " ") + ("" if zone.endswith("flange") else " zone")

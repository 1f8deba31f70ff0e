"""The working behind a result of one day: readings, source cells, arithmetic and clause."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING

from hullgauge.rules import s31
from hullgauge.warehouse.fetch import Row, rows
from hullgauge.wording import counted, words

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

Steps = Iterator[tuple[str, str]]

_ALLOWED_BY = {"rule_file": " by the rule file", "rule_table": " by the society's table"}
_SET_ASIDE = {
    "replaced": " (replaced by another file)",
    "repeat": " (repeats an earlier reading, which counts once)",
    "held": " (held back, since it would clear a flag without an answer)",
    "wrong": " (set aside by a decision)",
}


def source_of(reading: Row) -> str:
    return f"{reading['source_file']} {'!'.join(filter(None, (reading['source_sheet'], reading['source_cell'])))}"


def mm(value: float) -> str:
    """Enough decimals to show which side of a limit a mean is on."""
    return f"{round(value, 5):g} mm" if abs(value) < 10 else f"{round(value, 5):.7g} mm"


def reading_steps(readings: list[Row]) -> Steps:
    """Each reading with its cell, and why it does not count if it does not. Then the firm's remarks."""
    for reading in readings:
        value = "not taken" if reading["gauged_mm"] is None else mm(reading["gauged_mm"])
        kind, point = reading["kind"], reading["point"]
        what = ", ".join(filter(None, (value, kind != "general" and kind, point and f"point {point}")))
        if reading["superseded"]:
            yield "superseded", f"{what}: {source_of(reading)}{_SET_ASIDE.get(reading['superseded_as'], '')}"
        else:
            yield "reading", f"{what}: {source_of(reading)}"
    remarks = {(reading["remarks"], reading["source_file"]): None for reading in readings if reading["remarks"]}
    yield from (("remark", f"{text} ({file})") for text, file in remarks)


def item_steps(item: Row, readings: list[Row]) -> Steps:
    differs = readings and item["found_status"] != item["status"]
    yield "status", item["status"] + (f" (found: {item['found_status']})" if differs else "")
    yield ("member", ", ".join(filter(None, (words(item["member"]), f"zone {words(item['zone'])}", item["space"]))))
    yield from reading_steps(readings)
    built, gauged, renewal = item["as_built_mm"], item["gauged_mm"], item["renewal_mm"]
    if gauged is not None:
        yield "gauged", f"mean of {counted(item['general_readings'], 'general reading')} = {mm(gauged)}"
    if item["diminution_mm"] is not None:
        loss = f"{mm(item['diminution_mm'])} = {item['diminution_pct']:.2f}%"
        yield "diminution", f"as-built {mm(built)} - gauged {mm(gauged)} = {loss}"
    if item["limit_basis"] == s31.BASIS:
        yield from _s31_steps(item)
    elif item["annual_gauging_mm"] is not None:
        yield "renewal thickness", _limit(item)
        yield "annual gauging", f"below {mm(item['annual_gauging_mm'])}"
        if gauged is not None:
            yield "comparison", _comparison(gauged, renewal, item["annual_gauging_mm"])
    for kind in ("pit", "groove", "edge"):
        if (least := item[f"least_{kind}_mm"]) is not None:
            yield f"least {kind}", mm(least)
    if item["local_limit_mm"] is not None:
        yield "local limit", mm(item["local_limit_mm"])
    if item["renewed_mm"] is not None:
        yield "renewed", f"with {mm(item['renewed_mm'])}; the limit stays"
    if item["reason"]:
        yield "reason", item["reason"]
    yield "clause", f"{item['clause']} (rule version {item['rule_version']})"
    rates = [
        f"{term} term {item[f'{term}_term_mm_per_year']:.3f} mm/year"
        for term in ("short", "long")
        if item[f"{term}_term_mm_per_year"] is not None
    ]
    if rates or (item["note"] and gauged is not None):
        yield "rates", ". ".join(filter(None, (", ".join(rates), item["note"])))
    if item["rule_minimum_clause"]:
        yield "rule minimum (advice)", f"{item['rule_minimum_advice']} {item['rule_minimum_clause']}"


def _s31_steps(item: Row) -> Steps:
    """t_REN and t_COAT include equality. The rule set's own annual gauging range, which may be wider, does not."""
    t_m, t_ren, annual = item["gauged_mm"], item["renewal_mm"], item["annual_gauging_mm"]
    yield "renewal thickness", f"t_REN = {mm(t_ren)}: as given, and at least {s31.LEAST_T_REN_PCT}% of as-built"
    yield "annual gauging", f"up to {mm(annual)}: t_COAT, or the rule set's own range if that is wider"
    if t_m is None:
        return
    if t_m <= t_ren:
        yield "comparison", f"{mm(t_m)} <= {mm(t_ren)}: renew"
    elif t_m < annual or (t_m == annual and item["found_status"] != "ok"):
        yield "comparison", f"{mm(t_ren)} < {mm(t_m)} <= {mm(annual)}: annual gauging"
    else:
        yield "comparison", f"{mm(t_m)} >= {mm(annual)}: within limits"


def _limit(item: Row) -> str:
    built, renewal, basis = item["as_built_mm"], item["renewal_mm"], item["limit_basis"]
    if basis == "renewal_mm":
        return f"{mm(renewal)}, as given"
    if basis == "net_mm":
        return f"net thickness {mm(item[basis])} + {mm(renewal - item[basis])} = {mm(renewal)}"
    if basis == "corrosion_addition_mm":
        less = f"corrosion addition {mm(item[basis])} - voluntary addition {mm(item['voluntary_addition_mm'] or 0)}"
    elif basis == "max_diminution_pct":
        less = f"{round(100 * (1 - renewal / built), 4):g}% allowed"
    else:
        less = f"{mm(built - renewal)} allowed{_ALLOWED_BY.get(basis, '')}"
    return f"as-built {mm(built)} - {less} = {mm(renewal)}"


def _comparison(gauged: float, renewal: float, annual: float) -> str:
    if gauged < renewal:
        return f"{mm(gauged)} < {mm(renewal)}: renew"
    if gauged < annual:
        return f"{mm(renewal)} <= {mm(gauged)} < {mm(annual)}: annual gauging"
    return f"{mm(gauged)} >= {mm(annual)}: within limits"


def section_steps(duck: DuckDBPyConnection, imo: int, section: str, surveyed: date) -> Steps:
    def of_section(view: str, order: str = "1") -> list[Row]:
        return rows(
            duck,
            f"FROM {view} WHERE imo = ? AND section = ? AND survey_date = ? ORDER BY {order}",
            imo,
            section,
            surveyed,
        )

    for result in of_section("section_results", "criterion"):
        basis = f", by {words(result['basis'])}" if result["basis"] else ""
        yield (
            result["criterion"],
            f"{result['status']}{basis}{' (advice)' if result['advisory'] else ''}. {result['reason'] or ''}".strip(),
        )
        for fibre in ("deck", "bottom"):
            if None not in (z := result[f"z_{fibre}_m3"], limit := result[f"z_{fibre}_limit_m3"]):
                lever = f"{result['inertia_m4']:.3f} m⁴ / {result['inertia_m4'] / z:.3f} m"
                yield f"{fibre} modulus", f"{lever} = {z:.4f} m³, against {limit:.4f} m³"
        yield "clause", f"{result['clause']} (rule version {result['rule_version']})"
    for zone in of_section("section_zones", "zone LIKE '%flange', zone"):
        status = f"{zone['status']}{' (advice)' if zone['advisory'] else ''}"
        if zone["diminution_pct"] is None:
            worst = "" if zone["worst_item_pct"] is None else f" The worst item has lost {zone['worst_item_pct']:.2f}%."
            yield words(zone["zone"]), f"{status}. {zone['reason']}{worst}"
        else:
            areas = "1 - {gauged_area_cm2:,.1f} / {reference_area_cm2:,.1f} cm² = {diminution_pct:.3f}% lost".format(
                **zone
            )
            limit = "no limit known" if zone["limit_pct"] is None else f"limit {zone['limit_pct']:.4g}%"
            yield (
                words(zone["zone"]),
                f"{status}: {areas}, {limit}; {zone['gauged_share_pct']:.0f}% of the area gauged",
            )
    for found in of_section("section_properties"):
        whole = "area {area_cm2:,.1f} cm², neutral axis {neutral_axis_m:.4f} m, inertia {inertia_m4:.3f} m⁴"
        moduli = "moduli {z_deck_m3:.4f} m³ at deck and {z_bottom_m3:.4f} m³ at bottom"
        yield "properties", f"{whole}, {moduli}".format(**found)
    members = of_section("section_members", "item, side")
    if estimated := list(dict.fromkeys(f"{one['item']} {one['side']}" for one in members if one["estimated"])):
        some = ", ".join(estimated[:12]) + (", ..." if estimated[12:] else "")
        yield "not gauged", f"{counted(len(estimated), 'member')}, given the mean loss of their like: {some}"
    if earlier := {
        (one["item"], one["side"], one["gauged_on"]) for one in members if (one["gauged_on"] or surveyed) < surveyed
    }:
        since = min(day for *_, day in earlier)
        kept = "keep their last thickness, less what their like have lost since"
        yield "gauged earlier", f"{counted(len(earlier), 'member')}, the oldest on {since}, {kept}"

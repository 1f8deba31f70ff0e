"""Each section's zones, properties and verdicts, under whichever criteria apply."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import polars as pl

from hullgauge.rules.girder import annex_12, csr
from hullgauge.rules.girder.areas import Group, Row, Verdict, by_area_or_modulus, group_areas, is_past_limit, words
from hullgauge.rules.girder.properties import Geometry, Properties
from hullgauge.rules.rule_sets import RuleSet, Ship

# Decision: a pass needs this much of each zone's or flange's area to have been gauged.
EVIDENCE_PCT = 50
GROUPS = {"csr": csr.GROUPS, "annex_12": annex_12.GROUPS}

_WHOLE = Group("whole", pl.lit(True), pl.col("reference_mm"))
# Hulls are all but symmetric, so a side with much less steel than the other has not been described.
_BOTH_SIDES_SHARE = 0.75
_NOT_DRAWN = "The modulus needs every member's mid-line (y1_m to z2_m) and a reading in each zone."
_ONE_SIDE = "The section is described on one side only, so it has no modulus."


@dataclass(frozen=True)
class _Judged:
    """One section under one criterion."""

    zones: list[Row]
    verdict: Verdict
    actual: Properties | str
    limits: tuple[float, float] | str


def assess_sections(
    members: pl.DataFrame,
    ship: Ship,
    rules: RuleSet,
    surveyed: date,
    survey_type: str | None,
    doubts: Mapping[tuple[str, str], str] | None = None,
) -> dict[str, list[Row]]:
    """Rows for `section_zones`, `section_properties` and `section_results`, and the `advice` of the CSR criteria.

    `doubts` says, by section and criterion, why it may be past its limit whatever its members' figures show.
    """
    under_annex = surveyed > (annex_12.applies_after(ship) or date.max)
    judged, properties = _judge(members, ship, rules, under_annex)
    short = sorted({section for (section, _), one in judged.items() if _too_little(one.zones)})
    at_best = _judge(_as_built_where_not_gauged(members, short), ship, rules, under_annex)[0] if short else {}
    wholes = group_areas(members, _WHOLE)
    rows: dict[str, list[Row]] = {"section_zones": [], "section_results": [], "advice": []}
    for (section, criterion), one in judged.items():
        if _too_little(one.zones):
            one = _on_little_evidence(one, at_best[section, criterion])
        past_limit = any(map(is_past_limit, one.zones))
        if (why := (doubts or {}).get((section, criterion))) and one.verdict.status != "renew":
            reason = f"{one.verdict.reason} {why}" if one.verdict.status == "not_assessed" else why
            one, past_limit = replace(one, verdict=Verdict("not_assessed", None, reason)), True
        if criterion == "csr":
            failed_before = one.verdict.status == "renew" and any(former.csr_girder for former in rules.former)
            advisory = not (rules.csr_girder or failed_before)
            clause = verdict_clause = csr.clause(rules)
        else:
            # A survey of unstated type may be a renewal survey, so its result is not played down as advice.
            advisory = survey_type not in ("renewal", None)
            clause, verdict_clause = annex_12.clause(ship, None), annex_12.clause(ship, one.verdict.basis)
            if annex_12.convention_length_m(ship) is None:
                doubt = "Without length_m, it is not known if Annex 12 applies."
                past_limit &= one.verdict.status != "ok"
                one = replace(one, verdict=replace(one.verdict, status="not_assessed", reason=doubt))
        own = {"section": section, "rule_version": rules.version, "advisory": advisory}
        rows["section_zones"] += [zone | own | {"clause": clause} for zone in one.zones]
        sample = {name: wholes[section][name] for name in ("members_gauged", "gauged_share_pct")}
        past_limit = one.verdict.status == "renew" or (past_limit and one.verdict.status != "ok")
        result = own | sample | _result(criterion, one) | {"clause": verdict_clause, "past_limit": past_limit}
        rows["advice" if criterion == "csr" and advisory else "section_results"].append(result)
    return rows | {"section_properties": [row | {"rule_version": rules.version} for row in properties]}


def verdict_under(rows: Mapping[str, list[Row]], criterion: str) -> Row:
    """Of the rows of one section."""
    return next(row for row in (*rows["section_results"], *rows["advice"]) if row["criterion"] == criterion)


def _judge(
    members: pl.DataFrame, ship: Ship, rules: RuleSet, under_annex: bool
) -> tuple[dict[tuple[str, str], _Judged], list[Row]]:
    groups = (*csr.GROUPS, *(annex_12.GROUPS if under_annex else ()))
    areas = {group.name: group_areas(members, group) for group in groups}
    judged, properties = {}, []
    for (section,), own in sorted(members.partition_by("section", as_dict=True).items()):
        actual, reference, as_built = _properties(own, ship)
        if isinstance(actual, Properties) and isinstance(as_built, Properties):
            properties.append({"section": section, **actual._asdict(), "as_built_area_cm2": as_built.area_cm2})
        zones = [csr.judge_zone(group.name, areas[group.name].get(section), rules) for group in csr.GROUPS]
        limits = csr.modulus_limits(reference)
        judged[section, "csr"] = _Judged(zones, csr.verdict(zones, actual, limits), actual, limits)
        if under_annex:
            flanges = [annex_12.judge_flange(group.name, areas[group.name].get(section)) for group in annex_12.GROUPS]
            limits = annex_12.modulus_limits(ship)
            judged[section, "annex_12"] = _Judged(flanges, by_area_or_modulus(flanges, actual, limits), actual, limits)
    return judged, properties


def _properties(members: pl.DataFrame, ship: Ship) -> list[Properties | str]:
    """At present, gross offered and as-built thickness, or why there are none."""
    if (geometry := Geometry.of(members, ship)) is None:
        return [_NOT_DRAWN] * 3
    as_built = members["as_built_mm"] * members["reinforcement"].is_null()
    port, starboard = (float((as_built * members["breadth_mm"]).filter(members["side"] == side).sum()) for side in "PS")
    if min(port, starboard) < _BOTH_SIDES_SHARE * max(port, starboard):
        return [_ONE_SIDE] * 3
    thicknesses = (members["thickness_mm"], members["reference_mm"], as_built)
    return [geometry.properties(one.to_numpy()) or _NOT_DRAWN for one in thicknesses]


def _too_little(zones: list[Row]) -> list[Row]:
    shares = ((zone, zone.get("gauged_share_pct")) for zone in zones)
    return [zone for zone, share in shares if share is not None and round(share, 6) < EVIDENCE_PCT]


def _as_built_where_not_gauged(members: pl.DataFrame, sections: list[str]) -> pl.DataFrame:
    return members.filter(pl.col("section").is_in(sections)).with_columns(
        thickness_mm=pl.when("estimated").then("as_built_mm").otherwise("thickness_mm"), estimated=False
    )


def _on_little_evidence(likely: _Judged, at_best: _Judged) -> _Judged:
    """Nothing passes, and only that fails which would fail with every other member as built."""
    short, zones, lacks = _too_little(likely.zones), [], []
    regardless = "That is with the members not gauged taken as built."
    for zone, best in zip(likely.zones, at_best.zones, strict=True):
        if zone in short and best["status"] == "renew":
            zone = zone | {"status": "renew", "reason": f"{best['reason']} {regardless}"}
        elif zone in short and zone["members_gauged"]:
            share = f"Only {zone['gauged_share_pct']:.0f}% of the {words(zone['zone'])}'s area has been gauged"
            zone = zone | {"status": "not_assessed", "reason": f"{share}; a verdict needs half."}
        lacks += [zone["reason"]] if zone["status"] != "ok" else []
        zones.append(zone)
    if at_best.verdict.status != "renew":
        return replace(likely, zones=zones, verdict=Verdict("not_assessed", None, " ".join(lacks)))
    return replace(
        at_best, zones=zones, verdict=replace(at_best.verdict, reason=f"{at_best.verdict.reason} {regardless}")
    )


def _result(criterion: str, one: _Judged) -> Row:
    row: Row = {"criterion": criterion, **vars(one.verdict)}
    if isinstance(one.actual, Properties):
        row |= one.actual._asdict()
    if not isinstance(one.limits, str):
        row["z_deck_limit_m3"], row["z_bottom_limit_m3"] = one.limits
    return row

"""Each section's zones, properties and verdicts, under whichever criteria apply."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

import polars as pl

from hullgauge.rules.girder import annex_12, csr
from hullgauge.rules.girder.areas import Group, Row, Verdict, by_area_or_modulus, group_areas
from hullgauge.rules.girder.properties import Geometry, Properties
from hullgauge.rules.rule_sets import RuleSet, Ship

_WHOLE = Group("whole", pl.lit(True), pl.col("reference_mm"))


def assess_sections(
    members: pl.DataFrame, ship: Ship, rules: RuleSet, surveyed: date, survey_type: str | None
) -> dict[str, list[Row]]:
    """Rows for `section_zones`, `section_properties` and `section_results`."""
    under_annex = surveyed > (annex_12.applies_after(ship) or date.max)
    groups = (_WHOLE, csr.UNPLACED, *csr.GROUPS, *(annex_12.GROUPS if under_annex else ()))
    areas = {group.name: group_areas(members, group) for group in groups}
    drawn = members.filter(pl.col("z1_m").is_not_null().all().over("section")).partition_by("section", as_dict=True)
    rows: dict[str, list[Row]] = {"section_zones": [], "section_properties": [], "section_results": []}
    for section, whole in sorted(areas[_WHOLE.name].items()):
        actual, reference, as_built = _properties(drawn.get((section,)), ship)
        own = {"section": section, "rule_version": rules.version}
        sample = own | {name: whole[name] for name in ("members_gauged", "gauged_share_pct")}
        if actual and as_built:
            rows["section_properties"].append(own | actual._asdict() | {"as_built_area_cm2": as_built.area_cm2})

        zones = [csr.judge_zone(group.name, areas[group.name].get(section), rules) for group in csr.GROUPS]
        terms = {"advisory": not rules.csr, "clause": csr.clause(rules)}
        rows["section_zones"] += [zone | own | terms for zone in zones]
        if rules.csr:
            limits = csr.modulus_limits(reference)
            verdict = csr.verdict(zones, areas[csr.UNPLACED.name].get(section), actual, limits)
            rows["section_results"].append(sample | terms | _result("csr", verdict, actual, limits))

        if under_annex:
            flanges = [annex_12.judge_flange(group.name, areas[group.name].get(section)) for group in annex_12.GROUPS]
            limits = annex_12.modulus_limits(ship)
            verdict = by_area_or_modulus(flanges, actual, limits)
            if annex_12.convention_length_m(ship) is None:
                verdict = replace(
                    verdict, status="not_assessed", reason="Without length_m, it is not known if Annex 12 applies."
                )
            # A survey of unstated type may be a renewal survey, so its result is not played down as advice.
            advisory = {"advisory": survey_type not in ("renewal", None)}
            rows["section_zones"] += [one | own | advisory | {"clause": annex_12.clause(ship, None)} for one in flanges]
            terms = {**advisory, "clause": annex_12.clause(ship, verdict.basis)}
            rows["section_results"].append(sample | terms | _result("annex_12", verdict, actual, limits))
    return rows


def _properties(members: pl.DataFrame | None, ship: Ship) -> list[Properties | None]:
    """At present, gross offered and as-built thickness."""
    if members is None or (geometry := Geometry.of(members, ship)) is None:
        return [None] * 3
    as_built = members["as_built_mm"] * members["reinforcement"].is_null()
    return [geometry.properties(one.to_numpy()) for one in (members["thickness_mm"], members["reference_mm"], as_built)]


def _result(criterion: str, verdict: Verdict, actual: Properties | None, limits: tuple[float, float] | str) -> Row:
    row: Row = {"criterion": criterion, **vars(verdict), **(actual._asdict() if actual else {})}
    if not isinstance(limits, str):
        row["z_deck_limit_m3"], row["z_bottom_limit_m3"] = limits
    return row

"""The verdict that stands for each section, assessed from the condition of all its members when any of them changes."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.condition.due import ONE_ATTENDANCE
from hullgauge.condition.section_doubts import doubts_of, without_earlier_straps
from hullgauge.condition.wastage import with_thickness
from hullgauge.rules.girder import annex_12
from hullgauge.rules.girder.areas import Row, is_past_limit
from hullgauge.rules.girder.members import section_members, unplaced_losses
from hullgauge.rules.girder.sections import EVIDENCE_PCT, GROUPS, assess_sections
from hullgauge.rules.items import breadth_mm
from hullgauge.rules.rule_sets import RuleSet, Ship

_AS_MUCH_STEEL = 0.999


@dataclass(frozen=True)
class Standing:
    """A section under a criterion. `gaugings` has, for each zone or flange, when each share of it was last gauged."""

    verdict: Row
    gaugings: Sequence[Sequence[tuple[date | None, float]]]
    first_gauged: date
    size: float
    """How much steel it has, or had when it failed."""

    @property
    def last_gauged(self) -> date:
        return max((day for group in self.gaugings for day, _ in group if day), default=date.min)

    def is_required_by(self, criterion: str) -> bool:
        return self.verdict["criterion"] == criterion and not self.verdict["advisory"]

    def half_gauged_since(self, start: date) -> bool:
        shares = (sum(share for day, share in group if day and day >= start) for group in self.gaugings)
        return all(round(100 * share, 6) >= EVIDENCE_PCT for share in shares)


Standings = Mapping[tuple[str, str], Standing]


@dataclass(frozen=True)
class Assessed:
    """What stands for every section, and the members and result rows of those assessed again."""

    standings: Standings
    members: pl.DataFrame | None
    rows: dict[str, list[Row]]


class Occasion(NamedTuple):
    """For whom and when sections are assessed."""

    ship: Ship
    rules: RuleSet
    day: date
    survey_type: str | None


def reassess(
    standings: Standings,
    changed: Collection[str],
    in_service: pl.DataFrame,
    structure: pl.DataFrame,
    losses: Sequence[pl.DataFrame],
    occasion: Occasion,
) -> Assessed:
    """`structure` has every member, with the thickness that stands for it, and `in_service` those not retired.

    Retiring members is no repair. A failed section keeps retired members until it has as much steel again, or passes
    with them.
    """
    failed = [section for (section, _), standing in standings.items() if standing.verdict["past_limit"]]
    if depleted := _depleted(set(failed) & set(changed), in_service, structure, standings, occasion.day):
        whole = _assess(standings, depleted, structure, losses, occasion).standings
        failing = [section for (section, _), one in whole.items() if section in depleted and one.verdict["past_limit"]]
        is_failing = pl.col("section").is_in(failing).fill_null(False)
        in_service = pl.concat([in_service.filter(~is_failing), structure.filter(is_failing)])
    return _assess(standings, changed, in_service, losses, occasion)


def _depleted(
    failed: set[str], in_service: pl.DataFrame, structure: pl.DataFrame, standings: Standings, day: date
) -> set[str]:
    """The failed sections that have less steel in service than when they failed."""
    if not failed or in_service.height == structure.height:
        return set()
    sizes = _sizes(in_service, day)
    return {
        section
        for (section, _), standing in standings.items()
        if section in failed and sizes.get(section, 0) < _AS_MUCH_STEEL * standing.size
    }


def _sizes(structure: pl.DataFrame, day: date) -> dict[str, float]:
    """By section: the as-built area of its members, or their number where a breadth is not known."""
    rows = structure.filter(pl.col("fitted").fill_null(day) <= day)
    area = breadth_mm(rows) * pl.col("as_built_mm")
    return dict(
        rows.group_by("section").agg(size=pl.when(area.has_nulls()).then(pl.len()).otherwise(area.sum())).rows()
    )


def _assess(
    standings: Standings,
    changed: Collection[str],
    structure: pl.DataFrame,
    losses: Sequence[pl.DataFrame],
    occasion: Occasion,
) -> Assessed:
    ship, rules, day, survey_type = occasion
    kept = {key: one for key, one in standings.items() if key[0] not in changed}
    own = structure.filter(pl.col("section").is_in(list(changed)))
    sizes = _sizes(own, day)
    own = without_earlier_straps(_with_new_reinforcement(own, losses))
    unplaced = {section: loss for section, loss in unplaced_losses(own, day).items() if loss > annex_12.LIMIT_PCT}
    if (members := section_members(own, ship, day, unplaced)) is None:
        return Assessed(kept, None, {})
    members = with_thickness(members, losses, day)
    doubts = doubts_of(members, losses) | {
        (section, criterion): f"A member whose zone is not known has lost {loss:.1f}%; give its member or zone."
        for section, loss in unplaced.items()
        for criterion in GROUPS
    }
    rows = assess_sections(members, ship, rules, day, survey_type, doubts)
    seen = _first_gaugings(members, losses, day)
    for verdict in rows["section_results"]:
        if earlier := standings.get((verdict["section"], verdict["criterion"])):
            first, again = seen[verdict["section"]]
            _keep_mandatory(
                verdict, earlier.verdict, rows["section_zones"], not again and first >= day - ONE_ATTENDANCE
            )
    gaugings = {criterion: _gaugings(members, criterion) for criterion in GROUPS}
    for verdict in (*rows["section_results"], *_worth_advising(rows)):
        section, criterion = verdict["section"], verdict["criterion"]
        shares = [group.get(section, []) for group in gaugings[criterion]]
        size = sizes[section]
        if (earlier := standings.get((section, criterion))) and earlier.verdict["past_limit"] and verdict["past_limit"]:
            size = earlier.size
        kept[section, criterion] = Standing(verdict | {"survey_date": day}, shares, seen[section][0], size)
    return Assessed(kept, members, rows)


def _with_new_reinforcement(structure: pl.DataFrame, losses: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """A strap fitted since the gaugings began was as built on that day, and has wasted with its like since."""
    if not stated(structure, "fitted") or not (days := [one["until"][0] for one in losses if one.height]):
        return structure
    new = (pl.col("fitted") >= days[0]) & pl.col("thickness_mm").is_null()
    return structure.with_columns(
        thickness_mm=pl.when(new).then("as_built_mm").otherwise("thickness_mm"),
        gauged_on=pl.when(new).then("fitted").otherwise("gauged_on"),
    )


def _first_gaugings(members: pl.DataFrame, losses: Sequence[pl.DataFrame], day: date) -> dict[str, tuple[date, bool]]:
    """By section: when it was first gauged, and whether any member has been gauged again."""
    seen = members.select("identity", "section").join(pl.concat(losses), on="identity", how="left")
    found = seen.group_by("section").agg(pl.col("until").min().fill_null(day), pl.col("since").is_not_null().any())
    return {section: (first, again) for section, first, again in found.iter_rows()}


def _keep_mandatory(verdict: Row, earlier: Row, zones: list[Row], first_survey: bool) -> None:
    """A failure that was mandatory stays so until the section passes. So does a doubt.

    Until a `first_survey` ends, its sections may be only partly described, so an early failure is not yet a verdict.
    """
    if earlier["advisory"] or earlier["status"] == "ok" or verdict["status"] == "ok":
        return
    verdict["advisory"] = False
    for zone in zones:
        if zone["section"] == verdict["section"] and zone["zone"] in (
            group.name for group in GROUPS[verdict["criterion"]]
        ):
            zone["advisory"] = False
    if earlier["status"] == "renew" and verdict["status"] != "renew" and not first_survey:
        verdict["failed_on"] = failed_on = earlier.get("failed_on", earlier["survey_date"])
        reason = f"It failed on {failed_on}, and has not been shown to pass since. {verdict['reason']}"
        verdict |= {"status": "renew", "past_limit": True, "reason": reason}


def _worth_advising(rows: dict[str, list[Row]]) -> list[Row]:
    """The CSR limits, for a ship that they do not bind, where a section is past them.

    Annex 12 has its own criterion for deck and bottom, which leaves only the neutral axis zone to advise on.
    """
    under_annex = {row["section"] for row in rows["section_results"]}
    sides = {zone["section"]: zone for zone in rows["section_zones"] if zone["zone"] == "neutral_axis"}
    advice = []
    for row in rows["advice"]:
        side = sides[row["section"]]
        if row["section"] not in under_annex:
            advice += [row] if row["past_limit"] else []
        elif is_past_limit(side):
            own = {"status": side["status"], "reason": side["reason"], "basis": "neutral_axis_area", "past_limit": True}
            advice.append(row | own)
    return advice


def _gaugings(members: pl.DataFrame, criterion: str) -> list[dict[str, list[tuple[date | None, float]]]]:
    """By area, or by number where a breadth is not known."""
    sized = pl.col("breadth_mm").is_not_null().all().over("section")
    size = pl.when(sized).then(pl.col("breadth_mm") * pl.col("as_built_mm")).otherwise(1.0)
    found, original = [], members.filter(pl.col("reinforcement").is_null())
    for group in GROUPS[criterion]:
        shares = original.filter(group.counts).select("section", "gauged_on", share=size / size.sum().over("section"))
        by_section: dict[str, list[tuple[date | None, float]]] = {}
        for section, day, share in shares.group_by("section", "gauged_on").sum().iter_rows():
            by_section.setdefault(section, []).append((day, share))
        found.append(by_section)
    return found

"""A contested item's verdict, from the evidence and flags that stand at the end of its day."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from hullgauge.catalogue.column import names
from hullgauge.condition.evidence import GENERAL, Flag
from hullgauge.condition.item_day import ItemDay
from hullgauge.rules import exact
from hullgauge.rules.items import NO_AS_BUILT, NO_READING, ONLY_LOCAL
from hullgauge.rules.local import LOCAL_KINDS
from hullgauge.rules.status import NOT_ASSESSED, OK

VERDICT = names("""
    rank reason review clause local_limit_mm standing_mean standing_least held_on held_readings lifted_by renewed_mm
    found_new thin_found_on pit_found_on groove_found_on edge_found_on open_pit_mm open_groove_mm open_edge_mm
""")
_LIFTED_BY = {"probable_renewal": "probable_renewal", "confirmation": "readings"}
_ACCEPTED = "The surveyor has accepted it, although the rules cannot judge it."
_NOTHING_LEFT = "The insert leaves no reading of the rest of the plate."


def verdict_of(work: ItemDay, general_clause: str) -> dict[str, Any]:
    """The columns `VERDICT`."""
    evidence, limits = work.evidence, work.limits
    flags = sorted((flag for flag in work.flags.values() if not flag.is_latent), key=lambda flag: -flag.rank)
    by_mean = limits.rank(evidence.mean)
    by_mean = OK if by_mean == NOT_ASSESSED and evidence.is_accepted else by_mean
    lifted = next((clearing.cause for clearing in work.clearings if clearing.flag == "wastage"), None)
    renewal = work.renewal and work.renewal.thickness
    verdict = {
        "rank": max([by_mean, *(flag.rank for flag in flags)]),
        "reason": " ".join(dict.fromkeys(_reasons(work, flags))) or None,
        "review": next((flag.detail for flag in flags if flag.is_review), None),
        "clause": general_clause,
        "standing_mean": evidence.mean,
        "standing_least": min((reading.thickness for reading in evidence.general), default=None),
        "held_on": evidence.held_on,
        "held_readings": 0 if evidence.is_new_steel else evidence.set_by.get(("wastage", None), len(evidence.general)),
        "lifted_by": lifted and _LIFTED_BY.get(lifted, "renewal"),
        "renewed_mm": renewal and round(renewal / exact.FINE_PER_MM, 10),
        # Null leaves it to the rates' own test. Readings on a doubler start no new history.
        "found_new": True if work.found_new else False if work.has_doubler else None,
    }
    for flag in reversed(flags):
        if flag.kind == "thin_spot":
            verdict["thin_found_on"] = flag.raised_on
    return verdict | _of_local_findings(work, flags, by_mean)


def _of_local_findings(work: ItemDay, flags: list[Flag], by_mean: int) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for kind in LOCAL_KINDS:
        if readings := [reading for flag in flags if flag.kind == kind for reading in flag.readings]:
            least = min(readings, key=lambda reading: reading.thickness)
            found |= {f"{kind}_found_on": least.day, f"open_{kind}_mm": least.mm}
    verdicts = [work.limits.of_local(spot) for spot in work.evidence.spots if spot.kind != GENERAL]
    if worst := max(verdicts, key=lambda verdict: verdict.rank, default=None):
        found["local_limit_mm"] = worst.limit_mm
        found |= {"clause": worst.clause} if worst.rank > by_mean else {}
    return found


def _reasons(work: ItemDay, flags: list[Flag]) -> Iterator[str]:
    """Why the status is not plainly the arithmetic of the day's own readings."""
    evidence = work.evidence
    yield from (flag.detail for flag in flags if flag.kind != "wastage")
    if work.limits.rank(evidence.mean) == NOT_ASSESSED and evidence.is_accepted:
        yield _ACCEPTED
    elif evidence.mean is None and not flags:
        is_cropped = any(not repair.is_whole for repair in work.repairs)
        no_reading = NO_AS_BUILT if work.limits.as_built is None else NO_READING
        yield _NOTHING_LEFT if is_cropped else ONLY_LOCAL if evidence.spots else no_reading
    for flag in flags:
        if flag.readings and flag.raised_on < work.day:
            least = min(reading.thickness for reading in flag.readings)
            what = {"wastage": "mean", "thin_spot": "reading"}.get(flag.kind, f"{flag.kind} reading")
            mm = round(((evidence.mean or 0) if flag.kind == "wastage" else least) / exact.FINE_PER_MM, 2)
            yield f"The {what} of {mm} mm on {flag.raised_on} still stands."
    if work.renewal and work.limits.annual is not None:
        yield "Renewed at this survey." if work.renewal.cause == "stated_renewal" else work.renewal.detail

"""What clears a flag. Any evidence can raise one, but only the causes in `cause_of_clearing` clear it.

That function has the causes that act on a day: a decision, a stated renewal, a confirmation and a probable renewal.
A withdrawal, a later issue and a register act by changing the evidence itself, after which the flag is not raised.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from dateutil.relativedelta import relativedelta

from hullgauge.condition.evidence import GENERAL, Flag, Limits, Reading, mean_of
from hullgauge.rules import exact, s31
from hullgauge.rules.local import LOCAL_KINDS
from hullgauge.rules.rates import GAUGE_ERROR_MM
from hullgauge.rules.status import OK, RENEW

CONFIRMING_READINGS = 5
RENEWAL_READINGS, RENEWAL_AFTER, RENEWAL_OVER_AS_BUILT_MM = 2, relativedelta(months=6), 1.0
# No plate reads this much thicker than it was built. The probe was on a doubler, or took a second echo.
_OTHER_STEEL_PCT = 125


@dataclass(frozen=True)
class Gauging:
    """One day's readings of an item, all general or all of one local kind."""

    day: date
    readings: tuple[Reading, ...]
    is_trusted: bool
    """False where they may be of other steel, of a doubler, or a copy of older readings."""
    file_id: str | None = None


@dataclass(frozen=True)
class Repair:
    """New steel: the whole item, or an insert at a point, for a kind of reading, or at one unnamed reading."""

    day: date
    cause: str
    detail: str
    file_id: str | None = None
    thickness: int | None = None
    point: str | None = None
    kind: str | None = None
    reading: int | None = None

    @property
    def is_whole(self) -> bool:
        return self.point is None and self.kind is None

    def covers(self, reading: Reading) -> bool:
        is_there = self.point in (None, reading.point) and self.kind in (None, reading.kind)
        return is_there and self.reading in (None, reading.thickness)


@dataclass(frozen=True)
class Acceptance:
    day: date
    detail: str
    file_id: str | None = None


@dataclass(frozen=True)
class FoundNew:
    """A failed plate that has passed as a probable renewal, so that its other defects have gone with it."""

    gauging: Gauging


Event = Gauging | Repair | Acceptance | FoundNew


class Clearing(NamedTuple):
    """A row of the view `clearings`."""

    item: str | None
    side: str | None
    section: str | None
    flag: str
    raised_on: date | None
    cleared_on: date
    cause: str
    detail: str
    file_id: str | None


def cause_of_clearing(flag: Flag, event: Event, limits: Limits, set_by: int = 0) -> str | None:
    """The cause by which an event clears a flag, or None if the flag must stand. `set_by` readings raised it."""
    match event:
        case Repair():
            is_named = any(map(event.covers, flag.readings)) or (event.point is not None and event.point == flag.point)
            return event.cause if event.is_whole or is_named else None
        case Acceptance():
            return "decision" if flag.is_review or flag.kind == "condemned" else None
        case FoundNew():
            is_later = event.gauging.day > flag.last_found_on + RENEWAL_AFTER
            return "probable_renewal" if is_later and speaks_of(event.gauging.readings, {flag.point}) else None
    # A reading that dates from before the finding is no news of it.
    readings = tuple(r for r in event.readings if not r.is_remarked and (r.first_on or date.max) > flag.last_found_on)
    if not (event.is_trusted and readings and flag.readings):
        return None
    if flag.kind in LOCAL_KINDS:
        at_point = [reading for reading in event.readings if _is_at(reading, flag.point)]
        passes = all(limits.of_local(reading).rank == OK and reading in readings for reading in at_point)
        return "confirmation" if at_point and passes else None
    if not speaks_of(readings, {reading.point for reading in flag.readings}):
        readings = tuple(reading for reading in readings if reading.point is None)
    if any(limits.rank(reading.thickness) == RENEW for reading in event.readings):
        return None
    if _is_probable_renewal(flag, event, readings, limits, set_by):
        return "probable_renewal"
    return "confirmation" if _is_confirmation(flag, readings, limits, set_by) else None


def _is_at(reading: Reading, point: str | None) -> bool:
    """Where the finding named no point, a reading that is only numbered names no other."""
    return reading.point == point or (point is None and (reading.point or "").isdigit())


def speaks_of(readings: tuple[Reading, ...], failed_points: set[str | None]) -> bool:
    """Readings at other named points say nothing of a point that failed."""
    points = {reading.point for reading in readings}
    return points == {None} or failed_points - {None} <= points


def _is_confirmation(flag: Flag, readings: tuple[Reading, ...], limits: Limits, set_by: int) -> bool:
    if len(readings) < max(CONFIRMING_READINGS, set_by) or (mean := mean_of(readings)) is None:
        return False
    is_this_plate = limits.as_built is not None and 100 * mean <= _OTHER_STEEL_PCT * limits.as_built
    return is_this_plate and (flag.kind != "wastage" or limits.rank(mean) < flag.rank)


def _is_probable_renewal(
    flag: Flag, gauging: Gauging, readings: tuple[Reading, ...], limits: Limits, set_by: int
) -> bool:
    if limits.as_built is None or len(readings) < RENEWAL_READINGS or gauging.day <= flag.last_found_on + RENEWAL_AFTER:
        return False
    allowance = None if limits.renewal is None else limits.as_built - limits.renewal
    if flag.kind == "section":
        # A section fails long before its members do, so they must regain half of what they had lost.
        before, now = mean_of(flag.readings) or 0, mean_of(readings) or 0
        if now - before <= exact.constant(GAUGE_ERROR_MM):
            return False
        allowance = min(allowance or limits.as_built, limits.as_built - before)
    elif flag.kind == "thin_spot" and len(readings) < set_by:
        # The rest of the plate was sound before, so fewer readings show a renewal only if they are those of new steel.
        allowance = min(allowance or 0, 2 * exact.constant(GAUGE_ERROR_MM))
    losses = [limits.as_built - reading.thickness for reading in gauging.readings]
    too_thick = -exact.constant(RENEWAL_OVER_AS_BUILT_MM)
    return allowance is not None and all(too_thick <= loss and 2 * loss < allowance for loss in losses)


def in_words(event: Event, cause: str) -> str:
    """The detail of a clearing."""
    if isinstance(event, Repair | Acceptance):
        return event.detail
    readings = (event.gauging if isinstance(event, FoundNew) else event).readings
    if readings[0].kind != GENERAL:
        return f"The {readings[0].kind} was gauged again, and passes."
    found = f"{len(readings)} readings with a mean of {(mean_of(readings) or 0) / exact.FINE_PER_MM:.2f} mm"
    return (
        f"Probably renewed, with no renewal recorded: {found}."
        if cause == "probable_renewal"
        else f"Passed by {found}."
    )


def ways_to_clear(flag: Mapping[str, Any], item: Mapping[str, Any] | None = None) -> str:
    """What would clear a row of the view `flags`, given its row of `current_items`. It follows `cause_of_clearing`."""
    kind, points = flag["flag"], flag["points"]
    at = f" at point{'s' if ',' in points else ''} {points}" if points else ""
    if kind in _BY_DECISION:
        return _BY_DECISION[kind]
    ways = ["Record the decision `renewed`"]
    if kind in LOCAL_KINDS:
        ways += [f"an `insert` for the {kind}{at}"]
    elif at:
        ways += [f"an `insert`{at}"]
    if flag["status"] != "renew" and kind != "wastage":
        ways += ["`accepted`, if the surveyor accepts it"]
    which = f" for the {kind}" if kind in LOCAL_KINDS else ""
    ways += [f"`reading_wrong`{which}, dated {flag['raised_on']}, if that day's reading was wrong"]
    said = f"{', or '.join(ways)}."
    if item is not None and flag["readings_needed"]:
        said += f" {_by_gauging(flag, item, at)}"
    return f"{said} A later issue of the report, its withdrawal, or a looser limit in the register clears it too."


def _by_gauging(flag: Mapping[str, Any], item: Mapping[str, Any], at: str) -> str:
    if flag["flag"] in LOCAL_KINDS:
        return f"Or gauge the {flag['flag']} again{at or ', naming no point,'} with every reading passing."
    renewal, as_built = item["renewal_mm"], item["as_built_mm"]
    under, enough = ("at or under", "over") if item["limit_basis"] == s31.BASIS else ("under", "of at least")
    mean = f", a mean {enough} {item['annual_gauging_mm']:.4g} mm" if flag["status"] == "annual_gauging" else ""
    as_new = max((as_built + renewal) / 2, as_built - GAUGE_ERROR_MM if flag["flag"] == "thin_spot" else 0)
    points = f", including readings{at}" if at else ""
    return (
        f"Or take {flag['readings_needed']} readings or more, with none {under} {renewal:.4g} mm{mean}{points}. "
        f"After {flag['raised_on'] + RENEWAL_AFTER}, {RENEWAL_READINGS} will do if all are over "
        f"{as_new:.4g} mm and at most {as_built + RENEWAL_OVER_AS_BUILT_MM:.4g} mm. "
        "Rows with a remark do not count."
    )


_BY_DECISION = {
    "remark": (
        "Record the decision `renewed` or `accepted`, or answer any question about the remark. Better readings "
        "clear it only with a plate that had failed, where they show it to be probably renewed."
    ),
    "condemned": "Record the decision `renewed`, or `accepted` if the surveyor no longer requires the renewal.",
    "doubler": "Record the decision `renewed`, or `accepted` if the surveyor accepts the doubler.",
    "thinner_renewal": "Record the decision `accepted`, if the surveyor accepts the thinner steel, or `renewed` again.",
    "no_limit": "Give its as-built thickness and a limit, in the structure register or a report, or record `accepted`.",
    "disputed": "Give its member and zone in the structure register, or record the decision `accepted`.",
    "section": (
        "Record `renewed` for enough members, or register a reinforcement or a correction, so that the section passes. "
        "Thicker readings count only where they would clear an item's own flag. Retiring members clears nothing. "
        "If it is only undecided, `girder_accepted` stands in for our evaluation."
    ),
}

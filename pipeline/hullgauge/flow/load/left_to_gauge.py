"""What a report's receipt says is left of its survey's scope. It never refuses a file."""

from __future__ import annotations

from datetime import date

from hullgauge.catalogue.frames import stated
from hullgauge.condition.advance import Condition
from hullgauge.condition.occasion import FULL_SURVEYS, Occasion, occasion_on
from hullgauge.findings import LISTED, Findings, Place
from hullgauge.rules import status
from hullgauge.rules.local import LOCAL_KINDS
from hullgauge.rules.rule_sets import RuleSet
from hullgauge.rules.scope.survey import SHORT, Scope, bare_scope
from hullgauge.warehouse.commit import Revision
from hullgauge.wording import counted, words

# The extent warnings that say the same as the scope's rows on readings.
_OF_READINGS = ("one_reading", "substantial_unconfirmed")


def tell_what_is_left(revision: Revision, rules: RuleSet, findings: Findings) -> None:
    """Of a file with several surveys of a ship, only the last can still be under way."""
    ship, known, day = revision.after.ship, revision.after.condition, max(revision.items)
    if ship is None or known is None or (ship["retired"] or date.max) <= date.today():
        return
    survey = occasion_on(ship, day, known.gauged.types, today=day)
    left = []
    if _is_bare(known, survey):
        scope = bare_scope(ship, survey.counting)
        if any(one["code"] in _OF_READINGS for one in revision.days[day]["extent_warnings"]):
            left.append("more readings on items that were gauged")
    else:
        scope = known.gauged.scope(ship, rules, survey)
    short = [row for row in scope.rows if row["state"] == SHORT]
    left[:0] = [f"{words(row['code'])} ({row['required'] - row['found']:,})" for row in short]
    cause = f"{survey.title(ship)}, due {survey.due} (IMO {ship['imo']}). "
    cause += f"Left to gauge: {', '.join(left)}." if left else "Nothing is known to be left to gauge."
    asked = f"{ship['imo']} --on {day}"
    advice = f"The surveyor settles the extent. `hullgauge scope {asked}` also lists what cannot be checked here."
    is_claimed = known.gauged.types[day] in FULL_SURVEYS
    findings.add("warning" if left and is_claimed else "note", "scope", cause, advice)
    for row in short:
        _list_items(scope, row, f"IMO {ship['imo']}", findings)


def _is_bare(known: Condition, survey: Occasion) -> bool:
    """Whether no register, section or earlier finding asks for any item. Most files in bulk are so, and are spared."""
    gauged, record = known.gauged, known.items.record
    has_local = any(flag.kind in LOCAL_KINDS for state in known.items.states.values() for flag in state.flags)
    if gauged.register is not None or has_local or stated(record, "section"):
        return False
    opens, day = survey.counting.opens, max(gauged.types)
    if gauged.types[day] or [one for one in gauged.types if one >= opens] != [day] or day > survey.counting.closes:
        return False
    passed_over = record["shown_on"] < opens
    if not passed_over.any():
        return True
    return not (passed_over & ((record["rank"] >= status.ANNUAL_GAUGING) | record["review"].is_not_null())).any()


def _list_items(scope: Scope, row: dict[str, object], ship: str, findings: Findings) -> None:
    lacking = scope.lacking.filter(scope.lacking["code"] == row["code"])
    places = [
        Place(None, f"item {item} {side}", None, f"{found} of {counted(required, 'reading')}")
        for _, item, side, required, found in lacking.head(LISTED["note"]).iter_rows()
    ]
    cause = f"{row['requirement']}. Done: {row['found']:,} of {row['required']:,} ({ship}; {row['clause']})."
    findings.add("note", "left_to_gauge", cause, "", places, max(lacking.height, 1))

"""When a ship's next surveys fall, and which she has missed. The class certificate's own dates outrank these."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta

from hullgauge.condition.due import EXTENSION, RENEWAL_SURVEY_SPAN, anniversaries
from hullgauge.condition.occasion import INTERMEDIATE_YEAR, LEADS, WINDOW
from hullgauge.rules.girder import annex_12
from hullgauge.rules.rule_sets import Ship

Row = dict[str, Any]

COLUMNS = ("imo", "name", "event", "opens", "due", "closes", "items", "note", "state")

YEAR = relativedelta(years=1)
DRY_DOCK_FROM_YEARS = 15  # MSC.105(73), 2.2.2
# From this age an intermediate survey repeats the last renewal survey's gauging (UR Z10.2 4.2.3, Z10.4 4.2.3).
_INTERMEDIATE_GAUGED_FROM_YEARS = 10


def survey_calendar(
    ship: Ship,
    surveys: Sequence[Row],
    owed: Sequence[date],
    today: date,
    uncovered: date,
    conditions: Sequence[Row] = (),
) -> list[Row]:
    """A ship's next surveys, the annual gauging owed and her open `conditions` of class, by date.

    `surveys` has each survey's date, type and readings. `owed` has the last gauging of each item owed one a year.
    `uncovered` is the date of the first renewal survey that her stored verdict says is owed.
    An event's `state` is `ahead`, `open` or `missed`. Only a survey that needs gauging can be seen to be missed.
    """
    surveys = [one for one in surveys if one["survey_date"] <= today]
    last_gauged = max((one["survey_date"] for one in surveys if one["readings"]), default=None)

    def held(types: tuple[str, ...], start: date, end: date) -> bool:
        return any(one["survey_type"] in types and start <= one["survey_date"] <= end for one in surveys)

    def annual() -> Iterator[Row]:
        for year, due in anniversaries(ship):
            opens, closes = due - WINDOW, due + WINDOW
            if year and closes >= today and not held(("annual", "intermediate", "renewal"), opens, closes):
                yield _event("annual_survey", opens, due, closes, today)

    def intermediate() -> Iterator[Row]:
        for year, due in anniversaries(ship):
            opens, closes = due - LEADS["intermediate"], due + WINDOW
            if year != INTERMEDIATE_YEAR or held(("intermediate",), opens, closes):
                continue
            needs_gauging = due > ship["delivered"] + _INTERMEDIATE_GAUGED_FROM_YEARS * YEAR
            is_latest = closes + 2 * YEAR >= today
            if closes >= today or (needs_gauging and is_latest and (last_gauged or date.min) < opens):
                yield _event("intermediate_survey", opens, due, closes, today, _bottom(ship, due))

    def renewal() -> Iterator[Row]:
        for year, due in anniversaries(ship):
            if year or (due < uncovered and held(("renewal",), due - RENEWAL_SURVEY_SPAN, due + EXTENSION)):
                continue
            if due >= today:
                yield _event("renewal_survey", due - WINDOW, due, due, today, "Bottom inspection in dry dock.")
            elif due >= uncovered:
                note = "Past its date, and not known to be done. Class may be extended by three months at most."
                yield _event("renewal_survey", due - WINDOW, due, due + EXTENSION, today, note)

    events = [event for kind in (annual, intermediate, renewal) for event in _up_to_the_next(kind())]
    if owed:
        due, overdue = min(owed) + YEAR, sum(is_overdue(day, today) for day in owed)
        note = f"Overdue for {overdue:,} of them." if overdue else None
        events.append(_event("annual_gauging", due - WINDOW, due, due + WINDOW, today, note) | {"items": len(owed)})
    for condition in conditions:
        due = condition["due"]
        event = _event("condition_of_class", condition["date"], due, due, today, condition_in_words(condition))
        events.append(event | ({"items": condition["items"]} if condition["items"] else {}))
    if starts := annex_12.applies_after(ship):
        note = "Longitudinal strength is evaluated at each renewal survey after this date."
        events.append({"event": "annex_12_starts", "due": starts, "note": note, "state": None})
    return sorted(
        ({"imo": ship["imo"], "name": ship["name"]} | event for event in events), key=lambda event: event["due"]
    )


def condition_in_words(condition: Row) -> str:
    """Of a row of `conditions_of_class`: its reference, what it names, and its note."""
    named = ": ".join(filter(None, (condition["reference"], condition["subjects"])))
    return " ".join(f"{text.rstrip('.')}." for text in (named, condition["note"]) if text)


def _event(name: str, opens: date, due: date, closes: date, today: date, note: str | None = None) -> Row:
    state = "missed" if closes < today else "open" if opens <= today else "ahead"
    return {"event": name, "opens": opens, "due": due, "closes": closes, "note": note, "state": state}


def _up_to_the_next(events: Iterator[Row]) -> Iterator[Row]:
    for event in events:
        yield event
        if event["state"] != "missed":
            return


def next_survey(calendar: Sequence[Row]) -> Row:
    """A missed renewal survey before all else. Otherwise the one whose window closes first."""
    surveys = [event for event in calendar if event["event"].endswith("_survey")]
    missed = [event for event in surveys if event["state"] == "missed" and event["event"] == "renewal_survey"]
    return (
        missed[0]
        if missed
        else min((one for one in surveys if one["state"] != "missed"), key=lambda one: one["closes"])
    )


def next_docking(calendar: Sequence[Row], today: date) -> date:
    renewal = next(event for event in calendar if event["event"] == "renewal_survey" and event["state"] != "missed")
    day: date = renewal["due"] if renewal["due"] >= today else renewal["closes"]
    return day


def is_overdue(last_gauged: date, today: date) -> bool:
    return bool(today > last_gauged + YEAR + WINDOW)


def _bottom(ship: Ship, due: date) -> str:
    if due >= ship["delivered"] + DRY_DOCK_FROM_YEARS * YEAR:
        return f"Bottom inspection in dry dock: the ship is {DRY_DOCK_FROM_YEARS} years old or more."
    return "Bottom inspection may be afloat."

"""When a ship's next surveys fall. The class certificate's own dates outrank these."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from itertools import count
from typing import Any

from dateutil.relativedelta import relativedelta

from hullgauge.rules.girder import annex_12
from hullgauge.rules.rule_sets import Ship

Row = dict[str, Any]

COLUMNS = ("imo", "name", "event", "opens", "due", "closes", "items", "note")

YEAR, WINDOW = relativedelta(years=1), relativedelta(months=3)
CYCLE_YEARS = 5
DRY_DOCK_FROM_YEARS = 15  # MSC.105(73), 2.2.2
# The enhanced programme lets a renewal survey start at the fourth annual survey.
_RENEWAL_STARTS_EARLY = YEAR + WINDOW


def survey_calendar(ship: Ship, surveys: Sequence[Row], owed: Sequence[date], today: date) -> list[Row]:
    """`surveys` has each survey's date and type. `owed` has the last gauging of each item that is owed one a year."""
    anchor = ship["renewal_survey_due"] or ship["delivered"]
    first = (ship["delivered"].year - anchor.year) // CYCLE_YEARS * CYCLE_YEARS

    def anniversary(years: int) -> date:
        return date.fromordinal((anchor + years * YEAR).toordinal())

    def held(types: tuple[str, ...], start: date, end: date) -> bool:
        return any(one["survey_type"] in types and start <= one["survey_date"] <= min(end, today) for one in surveys)

    def annual(year: int) -> tuple[date, date, date] | None:
        due = anniversary(year)
        done = held(("annual", "intermediate", "renewal"), due - WINDOW, due + WINDOW)
        return None if done or year % CYCLE_YEARS == 0 else (due - WINDOW, due, due + WINDOW)

    def intermediate(year: int) -> tuple[date, date, date] | None:
        window = (anniversary(year - 1) - WINDOW, anniversary(year), anniversary(year) + WINDOW)
        return None if year % CYCLE_YEARS != 3 or held(("intermediate",), window[0], window[2]) else window

    def renewal(year: int) -> tuple[date, date, date] | None:
        due = anniversary(year)
        done = held(("renewal",), due - _RENEWAL_STARTS_EARLY, due + WINDOW)
        return None if done or year % CYCLE_YEARS else (due - WINDOW, due, due)

    events = []
    for event, window_of in (
        ("annual_survey", annual),
        ("intermediate_survey", intermediate),
        ("renewal_survey", renewal),
    ):
        windows = filter(None, map(window_of, count(first)))
        opens, due, closes = next(one for one in windows if one[2] >= today and one[1] > ship["delivered"] + WINDOW)
        events.append({"event": event, "opens": opens, "due": due, "closes": closes, "note": _bottom(ship, event, due)})
    if owed:
        due = min(owed) + YEAR
        overdue = sum(is_overdue(day, today) for day in owed)
        note = f"Overdue for {overdue:,} of them." if overdue else None
        events.append(
            {
                "event": "annual_gauging",
                "opens": due - WINDOW,
                "due": due,
                "closes": due + WINDOW,
                "items": len(owed),
                "note": note,
            }
        )
    if starts := annex_12.applies_after(ship):
        note = "Longitudinal strength is evaluated at each renewal survey after this date."
        events.append({"event": "annex_12_starts", "due": starts, "note": note})
    return sorted(
        ({"imo": ship["imo"], "name": ship["name"]} | event for event in events), key=lambda event: event["due"]
    )


def is_overdue(last_gauged: date, today: date) -> bool:
    return bool(today > last_gauged + YEAR + WINDOW)


def _bottom(ship: Ship, event: str, due: date) -> str | None:
    if event == "annual_survey":
        return None
    if event == "renewal_survey":
        return "Bottom inspection in dry dock."
    if due >= ship["delivered"] + DRY_DOCK_FROM_YEARS * YEAR:
        return f"Bottom inspection in dry dock: the ship is {DRY_DOCK_FROM_YEARS} years old or more."
    return "Bottom inspection may be afloat."

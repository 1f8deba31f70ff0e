"""When renewal surveys fall due, and which of them a ship has missed."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache
from itertools import count

from dateutil.relativedelta import relativedelta

from hullgauge.rules.age import CYCLE_YEARS, EXTENSION_MONTHS
from hullgauge.rules.rule_sets import Ship

EXTENSION = relativedelta(months=EXTENSION_MONTHS)
# A renewal survey may start at the fourth annual survey, and must end within 15 months (UR Z10.4 2.1.4).
RENEWAL_SURVEY_SPAN = relativedelta(months=15)
# Days of gauging this close together are taken for one survey.
ONE_ATTENDANCE = relativedelta(months=3)
# A reading that another file repeats within this time is one reading.
REPEAT_SPAN = timedelta(days=60)
# A certificate's dates need not be whole cycles from delivery. One this far on is nearer the second than the first.
_SECOND_FROM = relativedelta(years=7, months=6)


def anniversaries(ship: Ship) -> Iterator[tuple[int, date]]:
    """Of the class certificate, from delivery on, each with its year in the cycle. Year 0 is a renewal survey."""
    anchor = ship.get("renewal_survey_due") or ship["delivered"]
    for years in count(ship["delivered"].year - anchor.year):
        if (day := anchor + relativedelta(years=years)) > ship["delivered"] + EXTENSION:
            yield years % CYCLE_YEARS, day


def first_uncovered(ship: Ship, covered_on: date | None) -> date:
    """The first renewal survey, from the second on, that is still owed. `covered_on` is the day of the last."""
    return _first_uncovered(ship["delivered"], ship.get("renewal_survey_due"), covered_on)


@lru_cache(maxsize=1024)
def _first_uncovered(delivered: date, renewal_survey_due: date | None, covered_on: date | None) -> date:
    ship: Ship = {"delivered": delivered, "renewal_survey_due": renewal_survey_due}
    return next(
        due
        for year, due in anniversaries(ship)
        if year == 0
        and due >= ship["delivered"] + _SECOND_FROM
        and (covered_on or date.min) < due - RENEWAL_SURVEY_SPAN
    )

"""Which renewal surveys a ship has had: by class's word, or by enough gauging in a survey's window."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date, timedelta

import polars as pl

from hullgauge.condition.clearing import Clearing
from hullgauge.condition.due import EXTENSION, ONE_ATTENDANCE, RENEWAL_SURVEY_SPAN, first_uncovered
from hullgauge.review.decisions import Decision
from hullgauge.review.questions import YES, Answers, Doubt, Topic
from hullgauge.rules.rule_sets import Ship
from hullgauge.wording import counted


@dataclass(frozen=True)
class Gauging:
    """The items gauged on one day, and the file and day by which that became known."""

    day: date
    identities: pl.Series
    is_renewal_survey: bool
    file_id: str | None
    known_on: date


@dataclass(frozen=True)
class Coverage:
    covered_on: date | None = None
    """The last day that counted for a renewal survey."""
    gaugings: tuple[Gauging, ...] = ()
    doubt: Doubt | None = None

    def with_decision(self, ship: Ship, decision: Decision, day: date) -> tuple[Coverage, list[Clearing]]:
        known_on = decision.received_at.date() if decision.received_at else day
        return self._covered(ship, day, known_on, "decision", decision.in_words, decision.file_id)

    def with_gauging(self, ship: Ship, gauging: Gauging, answers: Answers) -> tuple[Coverage, list[Clearing]]:
        """Gauging covers a survey if it is typed so, or is of half as many items as her largest earlier survey."""
        day, owed = gauging.day, first_uncovered(ship, self.covered_on)
        known = replace(self, gaugings=(*self.gaugings, gauging))
        if day < owed - RENEWAL_SURVEY_SPAN:
            return known, []
        due = owed
        while (following := first_uncovered(ship, due)) - RENEWAL_SURVEY_SPAN <= day:
            due = following
        opens = due - RENEWAL_SURVEY_SPAN
        gauged = _items([g for g in known.gaugings if g.day >= max(opens, day - RENEWAL_SURVEY_SPAN)])
        largest = _largest_survey([g for g in self.gaugings if g.day < opens])
        if gauging.is_renewal_survey or 2 * gauged >= largest:
            detail = f"The gauging of {day} covers the renewal survey due on {due}."
            return known._covered(ship, day, gauging.known_on, "confirmation", detail, gauging.file_id)
        topic = Topic("little_gauged", due)
        if (answer := answers.to(topic)) is None:
            counts = f"{counted(gauged, 'item')}, against {largest:,} at her largest earlier survey"
            # A ship that was gauged in the window, and had missed no survey before it, has most likely had this one.
            suggested, overdue_on = YES if due == owed else None, owed + EXTENSION + timedelta(1)
            return replace(known, doubt=Doubt(topic, suggested=suggested, other=counts, asked_on=overdue_on)), []
        return known.with_decision(ship, answer, day) if answer.answer == YES else (replace(known, doubt=None), [])

    def _covered(
        self, ship: Ship, day: date, known_on: date, cause: str, detail: str, file_id: str | None
    ) -> tuple[Coverage, list[Clearing]]:
        """A flag is cleared only if the survey had fallen overdue by the time that this became known."""
        owed = first_uncovered(ship, self.covered_on)
        if first_uncovered(ship, day) == owed:
            return self, []
        clearing = Clearing(None, None, None, "survey", owed + EXTENSION, max(day, known_on), cause, detail, file_id)
        return replace(self, covered_on=day, doubt=None), [clearing] if clearing.cleared_on > owed + EXTENSION else []


def _items(gaugings: list[Gauging]) -> int:
    if len(gaugings) == 1:
        return len(gaugings[0].identities)
    return pl.concat(gauging.identities for gauging in gaugings).n_unique()


def _largest_survey(gaugings: list[Gauging]) -> int:
    surveys: list[list[Gauging]] = []
    for gauging in gaugings:
        if not surveys or gauging.day > surveys[-1][0].day + ONE_ATTENDANCE:
            surveys.append([])
        surveys[-1].append(gauging)
    return max(map(_items, surveys), default=0)

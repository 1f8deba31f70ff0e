"""A ship's one verdict, and that of her longitudinal strength evaluation. Every output shows these as stored."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl

from hullgauge.condition.due import EXTENSION, RENEWAL_SURVEY_SPAN, first_uncovered
from hullgauge.condition.girder import Girder
from hullgauge.condition.sections import Standing, Standings
from hullgauge.review.reading import Unread
from hullgauge.rules import status
from hullgauge.rules.girder import annex_12
from hullgauge.rules.girder.areas import Row
from hullgauge.rules.rule_sets import RuleSet, Ship
from hullgauge.wording import counted

_ITEM_COUNTS = ("items", "renew_items", "annual_gauging_items", "not_assessed_items", "review_items")
_SENTENCES = {
    "failing_sections": ("Hull girder fails at {}.", "section"),
    "renew_items": ("Renew {}.", "item"),
    "annual_gauging_items": ("{} in the annual gauging range.", "item"),
    "advisory_failing_sections": ("As advice: hull girder past a limit at {}.", "section"),
    "review_items": ("{} for the surveyor to review.", "item"),
    "not_assessed_items": ("{} not assessed.", "item"),
    "not_assessed_sections": ("{} not assessed.", "section"),
}
# By whether a person has confirmed that it matters.
_NOT_READ = {
    False: "Some of {} could not be read for certain.",
    True: "Findings in {} were not read: load a later issue, or withdraw it and load it corrected or with a profile.",
}


@dataclass(frozen=True)
class Dates:
    """`untyped` are the days of no stated type on which a section was gauged. Any may be a renewal survey."""

    last_survey: date | None = None
    renewal_survey: date | None = None
    untyped: Sequence[date] = ()


def ship_verdict(
    items: pl.DataFrame,
    girder: Girder,
    dates: Dates,
    covered_on: date | None,
    ship: Ship,
    rules: RuleSet,
    unread: Sequence[Unread] = (),
) -> tuple[Row, list[Row]]:
    """The rows of `ship_verdicts` and `section_verdicts`. `items` is the record of those that are not retired."""
    standings = girder.standings
    paper, covered = _annex_9(standings, dates)
    sections = [verdict | {"in_annex_9": standings[key] in covered} for key, verdict in girder.verdicts.items()]
    row = _item_counts(items) | _section_counts(sections) | paper
    lacking = _lacking_evaluation(standings, dates.renewal_survey, ship, rules)
    if dates.renewal_survey and girder.is_evaluated_by_class(dates.renewal_survey - RENEWAL_SURVEY_SPAN):
        lacking = None
    in_doubt = lacking or unread or not (row["items"] and dates.last_survey) or any(row[name] for name in _SENTENCES)
    if row["renew_items"] or row["failing_sections"]:
        row["status"] = "renew"
    else:
        row["status"] = "annual_gauging" if row["annual_gauging_items"] else "not_assessed" if in_doubt else "ok"
    said = [text.format(counted(row[name], thing)) for name, (text, thing) in _SENTENCES.items() if row[name]]
    if dates.last_survey is None:
        said = ["No reading is loaded." if unread else "No survey is loaded."]
    elif not any(row[name] for name in _ITEM_COUNTS[1:]):
        said.append(f"{counted(row['items'], 'item')} gauged, all within limits.")
    missed = first_uncovered(ship, covered_on)
    return row | {
        "verdict": " ".join(filter(None, (*said, lacking, *_not_read(unread)))),
        "last_survey": dates.last_survey,
        "evaluation_lacking": bool(lacking),
        "uncovered_survey": missed,
        "overdue_after": missed + EXTENSION,
    }, sections


def _not_read(unread: Sequence[Unread]) -> list[str]:
    said = []
    for is_confirmed, sentence in _NOT_READ.items():
        if names := list(dict.fromkeys(file.file_name for file in unread if file.is_confirmed == is_confirmed)):
            others = f" and {counted(len(names) - 1, 'other file')}" if len(names) > 1 else ""
            said.append(sentence.format(names[0] + others))
    return said


def _item_counts(items: pl.DataFrame) -> Row:
    ranks = (status.RENEW, status.ANNUAL_GAUGING, status.NOT_ASSESSED)
    counts = (items.height, *(int((items["rank"] == rank).sum()) for rank in ranks), items["review"].count())
    return dict(zip(_ITEM_COUNTS, counts, strict=True))


def _section_counts(sections: list[Row]) -> Row:
    failing = {one["section"] for one in sections if one["status"] == "renew" and not one["advisory"]}
    advised = {one["section"] for one in sections if one["past_limit"] and one["advisory"]} - failing
    undecided = {one["section"] for one in sections if one["status"] == "not_assessed"} - failing - advised
    return {
        "failing_sections": len(failing),
        "advisory_failing_sections": len(advised),
        "not_assessed_sections": len(undecided),
    }


def _covered(standings: Standings, last_day: date) -> list[Standing]:
    """Under Annex 12: those gauged for the renewal survey, and any other that does not pass."""
    start = last_day - RENEWAL_SURVEY_SPAN
    return [
        one
        for (_, criterion), one in sorted(standings.items())
        if criterion == "annex_12" and (one.verdict["past_limit"] or _gauged_for(one, start, last_day))
    ]


def _gauged_for(one: Standing, start: date, last_day: date) -> bool:
    """A section first gauged after the survey counts if that gauging could stand for the evaluation."""
    return one.last_gauged >= start and (one.first_gauged <= last_day or one.half_gauged_since(start))


def _thinly_gauged(covered: list[Standing], last_day: date) -> list[str]:
    return [one.verdict["section"] for one in covered if not one.half_gauged_since(last_day - RENEWAL_SURVEY_SPAN)]


def _annex_9(standings: Standings, dates: Dates) -> tuple[Row, list[Standing]]:
    """For the last renewal survey. A day of no stated type is taken for one if enough was gauged for it."""
    assessed = [one for (_, criterion), one in standings.items() if criterion == "annex_12"]
    if not assessed:
        return {}, []
    later = [day for day in dates.untyped if day > (dates.renewal_survey or date.min)]
    full = [day for day in later if not _thinly_gauged(_covered(standings, day), day)]
    candidates = (*reversed(full), dates.renewal_survey, *reversed(later))
    required = next((day for day in candidates if day and _covered(standings, day)), None)
    last_day = required or dates.renewal_survey or max(one.verdict["survey_date"] for one in assessed)
    covered = _covered(standings, last_day)
    worst = status.worst(one.verdict["status"] for one in covered) if covered else "not_assessed"
    reason = None if covered else f"No section was gauged in the 15 months up to {last_day}."
    if worst == "ok" and (thin := _thinly_gauged(covered, last_day)):
        worst = "not_assessed"
        reason = f"Under half of a flange was gauged in the 15 months up to {last_day}, at {', '.join(thin)}."
    advisory = not (required or dates.renewal_survey)
    paper = {"annex_9_status": worst, "annex_9_reason": reason, "annex_9_date": last_day, "annex_9_advisory": advisory}
    return paper, covered


def _lacking_evaluation(standings: Standings, last_day: date | None, ship: Ship, rules: RuleSet) -> str | None:
    if last_day is None:
        return None
    start = last_day - RENEWAL_SURVEY_SPAN
    lacks = f"The renewal survey of {last_day} lacks the hull girder evaluation that"
    if last_day > (annex_12.applies_after(ship) or date.max):
        covered = _covered(standings, last_day)
        if not covered or _thinly_gauged(covered, last_day):
            return f"{lacks} Annex 12 requires."
    if rules.csr_girder and rules.girder_required(ship, last_day):
        evaluated = any(one.half_gauged_since(start) for (_, criterion), one in standings.items() if criterion == "csr")
        return None if evaluated else f"{lacks} the CSR require."
    return None

"""How an item or a section stands today: its flags and what would clear each, and what has been decided and cleared."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hullgauge.condition.clearing import ways_to_clear
from hullgauge.reports.review_lists import (
    ASKED_OF_SECTIONS,
    answer_command,
    choices,
    clearing_in_words,
    decision_in_words,
)
from hullgauge.reports.working import Steps, mm, source_of
from hullgauge.rules.local import LOCAL_KINDS
from hullgauge.warehouse.fetch import Row, rows
from hullgauge.wording import counted, words

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_CELLS_NAMED = 3
_HOW = {
    "first": "first named so",
    "name": "by its name and place",
    "address": "linked by its address",
    "mid_line": "linked by its mid-line",
    "match": "linked by a decision",
}


@dataclass(frozen=True)
class Record:
    """The rows of the views `flags`, `clearings`, `decisions` and `questions` that are about one item or section."""

    flags: Sequence[Row]
    clearings: Sequence[Row]
    decisions: Sequence[Row]
    questions: Sequence[Row] = ()

    @classmethod
    def of_item(cls, duck: DuckDBPyConnection, imo: int, item: str, side: str) -> Record:
        where = "imo = $1 AND item = $2 AND side = $3"
        asked = """FROM questions SEMI JOIN (
            FROM question_items WHERE state = 'open' AND imo = $1 AND $2 IN (item, same_as) AND side = $3
        ) USING (question_id) ORDER BY asked_on, question_id"""
        return cls(*(rows(duck, query, imo, item, side) for query in (*_queries(where), asked)))

    @classmethod
    def of_section(cls, duck: DuckDBPyConnection, imo: int, section: str) -> Record:
        flags, clearings, decisions = _queries("imo = $1 AND item IS NULL AND section = $2")
        of_all = "OR (imo = $1 AND decision = 'girder_accepted' AND section IS NULL) ORDER BY"
        asked = f"""FROM questions SEMI JOIN (FROM {ASKED_OF_SECTIONS} WHERE imo = $1 AND section = $2)
            USING (question_id) ORDER BY asked_on, question_id"""
        queries = (flags, clearings, decisions.replace("ORDER BY", of_all), asked)
        return cls(*(rows(duck, query, imo, section) for query in queries))


def _queries(where: str) -> list[str]:
    orders = {"flags": "raised_on, flag", "clearings": "cleared_on, flag", "decisions": "date, decision_id"}
    return [f"FROM {view} WHERE {where} ORDER BY {order}" for view, order in orders.items()]


def item_story(
    standing: Row | None, record: Record, results: Sequence[Row], readings: Sequence[Row], names: Sequence[Row]
) -> Steps:
    """`results` are latest first. An item that is retired, or has no result, has no `standing`."""
    if standing is not None:
        yield "stands at", " ".join(filter(None, (f"{standing['status']}.", standing["reason"])))
        current = [reading for reading in readings if not reading["superseded"] and reading["gauged_mm"] is not None]
        yield from _held_by(standing, results, current)
        for flag in record.flags:
            yield _flag(flag)
            yield "to clear it", ways_to_clear(flag, standing)
    elif results and results[0]["retired"]:
        yield "retired", f"on {results[0]['retired']}. It keeps its history, and has no status."
    else:
        yield "stands at", "No reading of it counts, so it has no status."
    yield from _asked_and_settled(record)
    told = {(name["source_item"], name["same_as"]): name for name in reversed(names)}
    for name in reversed(told.values()):
        if len(told) > 1 or name["source_item"] != name["item"]:
            where = f"from {name['first_date']}" if name["first_date"] else "in the structure register"
            yield "called", f"{name['source_item']} ({where}; {_HOW[name['linked_by']]})"
        if name["same_as"]:
            yield "may be", f"{name['same_as']}. {name['reason']} An answer or a match file decides."


def _flag(flag: Row) -> tuple[str, str]:
    return "flag", f"{words(flag['flag']).capitalize()}, since {flag['raised_on']}. {flag['detail'] or ''}".strip()


def _asked_and_settled(record: Record) -> Steps:
    for question in record.questions:
        meanings = " ".join(f"{choice.capitalize()}: {meaning}" for choice, meaning in choices(question).items())
        yield "open question", f"{question['text']} {meanings}"
        yield "to answer it", answer_command(question)
    for clearing in record.clearings:
        yield "cleared", clearing_in_words(clearing)
    for decision in record.decisions:
        yield "decision", f"{decision_in_words(decision)} (id {decision['decision_id']})"


def _held_by(standing: Row, results: Sequence[Row], readings: Sequence[Row]) -> Steps:
    """The cells of the readings that the status rests on."""

    def taken(day: object, kind: str) -> list[Row]:
        return [reading for reading in readings if reading["survey_date"] == day and reading["kind"] == kind]

    held = next((result for result in results if result["survey_date"] == standing["held_on"]), None)
    if held is not None and held["renewed_mm"] is not None:
        yield "held by", f"the renewal with {mm(held['renewed_mm'])} on {held['survey_date']}"
    elif held is not None and held["gauged_mm"] is not None and (own := taken(held["survey_date"], "general")):
        cells = ", ".join(map(source_of, own[:_CELLS_NAMED])) + (", ..." if own[_CELLS_NAMED:] else "")
        mean = f"the mean of {counted(len(own), 'reading')}, {mm(held['gauged_mm'])}"
        yield "held by", f"{mean}, on {held['survey_date']}: {cells}"
    for finding, kind in (*zip(LOCAL_KINDS, LOCAL_KINDS, strict=True), ("thin", "general")):
        if own := taken(day := standing[f"{finding}_found_on"], kind):
            least = min(own, key=lambda reading: reading["gauged_mm"])
            yield "held by", f"the {kind} reading of {mm(least['gauged_mm'])} on {day}: {source_of(least)}"


def section_story(standing: Sequence[Row], record: Record) -> Steps:
    for verdict in standing:
        advice = ", as advice" if verdict["advisory"] else ""
        said = f"{verdict['status']} under {verdict['criterion']}{advice}, as assessed on {verdict['survey_date']}."
        yield "stands at", " ".join(filter(None, (said, verdict["reason"])))
    for flag in record.flags:
        yield _flag(flag)
        yield "to clear it", ways_to_clear(flag, None)
    if failing := [verdict for verdict in standing if verdict["past_limit"]]:
        yield "to renew", f"`hullgauge renewals {failing[0]['imo']}` proposes the lightest members that make it pass."
    elif any(verdict["status"] == "not_assessed" for verdict in standing):
        yield "to assess it", "Supply what the reason names. The section is assessed again when any member changes."
    yield from _asked_and_settled(record)

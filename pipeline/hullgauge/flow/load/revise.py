"""A ship's state and a change give her next revision. Loads, withdrawals, reassessment and rebuilds all come here."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

import polars as pl

from hullgauge.catalogue.frames import distinct_rows, stated
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.condition.basis import Basis
from hullgauge.condition.history import assess
from hullgauge.errors import UsageError
from hullgauge.flow.load import decided
from hullgauge.flow.load.change import Change, rows_as_sent
from hullgauge.flow.load.doubts import not_replaced
from hullgauge.flow.load.naming import for_assessment, identify_rows
from hullgauge.flow.load.results import Rows, keep_results
from hullgauge.flow.load.review_record import keep_review
from hullgauge.flow.rule_book import RuleBook
from hullgauge.identity.names import NO_NAMES, with_wording
from hullgauge.identity.registers import describing, retirements
from hullgauge.identity.words import Words
from hullgauge.review.decisions import Decision
from hullgauge.review.questions import Answers
from hullgauge.review.reading import unread_files
from hullgauge.rules.rule_sets import RuleSet
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.ship_state import (
    COPIES,
    DECIDED,
    DECISIONS,
    DOUBTS,
    NAMES,
    STRUCTURE,
    Memo,
    PartKey,
    ShipState,
)


def revise(before: ShipState, change: Change, rule_book: RuleBook) -> Revision:
    after, edited = change.made(before)
    if after.ship is None:
        return _unregistered(before, after, edited)
    if (start := change.first_day(before, after)) == date.max:
        return Revision(before, after)
    words, standing = rule_book.words, decided.standing(after.read(DECISIONS))

    # Identify: which steel is each row, and each decision about?
    known = NO_NAMES if change.from_scratch else before.names
    rows, after.names = identify_rows(after, edited, known, start, words, decided.matches_among(standing))
    start = min([start, *(day or date.min for _, day in rows)])
    if after.names is not known or change.from_scratch:
        after.put(NAMES, after.names, unless_same=True)
    standing = decided.resolved(standing, after.names, words)
    after.put(DECIDED, standing, unless_same=True)
    decisions = decided.decisions_of(standing)

    # Condition and verdicts: day by day, each from the one before.
    memo = before.memo if start > date.min else None
    readings, file_names = _readings(after, rows, memo, words)
    doubts = not_replaced(after.doubts, readings)
    basis = replace(_basis(after, rows, decisions, rule_book), unread=unread_files(doubts))
    history = assess(basis, readings, decisions, memo.history if memo else None)
    after.memo = Memo(readings, file_names, history)

    if memo is None:  # A later issue can settle an earlier day's doubts.
        start = min([start, *(doubt.survey_date for doubt in after.doubts)])
    revision = Revision(before, after, start)
    keep_results(revision, history, memo.history if memo else None, rows, edited.keys())
    keep_review(revision, change, history, file_names, doubts)
    return revision


def _unregistered(before: ShipState, after: ShipState, edited: Mapping[PartKey, pl.DataFrame]) -> Revision:
    if (
        after.entries
        or after.dates
        or any(rows.height for rows in edited.values())
        or {STRUCTURE, DOUBTS} & after.parts.keys()
    ):
        raise UsageError(f"IMO {after.imo} is in no other ship register. Withdraw her other files first.")
    after.parts = {}
    return Revision(before, after)


def _readings(
    state: ShipState, rows: Rows, memo: Memo | None, words: Words
) -> tuple[dict[date, pl.DataFrame], dict[str, str]]:
    """Every day's `IDENTIFIED` rows, and the names of their files by id."""
    readings, file_names = {}, dict(memo.file_names) if memo else {}
    for day in sorted({*state.dates, *(day for _, day in rows if day)}):
        if (own := rows.get(key := ("readings", day))) is None and memo:
            readings[day] = memo.readings[day]
            continue
        if own is None:
            own = rows_as_sent(state, key, with_items=True)
            assert own is not None
        readings[day] = for_assessment(own, state.names, day, words)
        if stated(own, "file_name"):
            file_names |= distinct_rows(own[["file_id", "file_name"]]).drop_nulls().iter_rows()
    return readings, file_names


def _basis(state: ShipState, rows: Rows, decisions: Sequence[Decision], rule_book: RuleBook) -> Basis:
    """Also stores the structure register, where it has been identified again."""
    assert state.ship is not None
    structure, words = rows.get(STRUCTURE, state.read(STRUCTURE)), rule_book.words
    state.retired = retired = retirements(structure, state.names, {d: own for (_, d), own in rows.items() if d}, words)
    if STRUCTURE in rows:
        dated = rows[STRUCTURE] if retired is None else rows[STRUCTURE].join(retired, on=ITEM_KEY, how="left")
        state.put(STRUCTURE, dated, unless_same=True)
    state.register = register = describing(structure, state.names)
    if register is not None:
        register = with_wording(register, state.names.filter(pl.col("first_date").is_null()), words)
    copies = () if (found := state.read(COPIES)) is None else found.select("file_id", "survey_date", "detail").rows()
    other_ships = {(file_id, day): detail for file_id, day, detail in copies}
    rules = _rules(state, rows, rule_book)
    return Basis(state.ship, rules, register, retired, Answers(state.imo, decisions), other_ships)


def _rules(state: ShipState, rows: Rows, rule_book: RuleBook) -> RuleSet:
    """The ship's rule set, with any that she has left since her first report came."""
    assert state.ship is not None
    rules = rule_book[state.ship["rule_set"]].for_ship(state.ship)
    named = [
        (entry.sequence, name) for entry in sorted(state.entries) if (name := json.loads(entry.fields).get("rule_set"))
    ]
    if len({name for _, name in named}) == 1:
        return rules
    stored = (state.parts["readings", day].read(state.home, ["sequence"]) for day in state.dates)
    first = min(
        (own["sequence"][0] for own in (*stored, *(own for (_, day), own in rows.items() if day))), default=None
    )
    left = [name for (_, name), (until, _) in pairwise(named) if first is not None and until > first]
    former = (name for name in dict.fromkeys(reversed(left)) if name != rules.name and name in rule_book.names)
    return replace(rules, former=tuple(rule_book[name].for_ship(state.ship) for name in former))

"""A ship's state and a change give her next revision. Loads, withdrawals, reassessment and rebuilds all come here."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.condition.advance import Basis, Condition, Results, advance, flagged, structure_days, unsurveyed
from hullgauge.errors import UsageError
from hullgauge.flow.load.change import STATED_AS_BUILT, Change, rows_as_sent
from hullgauge.flow.load.naming import identify_rows
from hullgauge.flow.rule_book import RuleBook
from hullgauge.identity.names import NO_NAMES, known_on, with_unsure, with_wording
from hullgauge.identity.registers import describing, retirements
from hullgauge.rules.gauging import without_superseded
from hullgauge.validation.credibility import fingerprints
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.parts import Part
from hullgauge.warehouse.ship_state import MATCHES, NAMES, STRUCTURE, PartKey, ShipState

Rows = Mapping[PartKey, pl.DataFrame]


def revise(before: ShipState, change: Change, rule_book: RuleBook) -> Revision:
    after, edited = change.made(before)
    _drop(after, edited)
    if after.ship is None:
        if after.entries or after.dates or any(rows.height for rows in edited.values()) or STRUCTURE in after.parts:
            raise UsageError(f"IMO {after.imo} is in no other ship register. Withdraw her other files first.")
        after.parts = {}
        return Revision(before, after)
    if MATCHES in edited:
        _put(after, MATCHES, edited[MATCHES])
    if (start := change.first_day(before, after)) == date.max:
        return Revision(before, after)

    # Identify: which steel is each row?
    known = NO_NAMES if change.from_scratch else before.names
    if not change.from_scratch and before.has_dated_structure:
        start = date.min  # A survey can show a planned change as made, or a retired item as still there.
    rows, after.names = identify_rows(after, edited, known, start, rule_book.words)
    start = min([start, *(day or date.min for _, day in rows)])
    if after.names is not known or NAMES not in after.parts or change.from_scratch:
        _put(after, NAMES, after.names, unless_same=True)
    basis = _basis(after, rows, rule_book)

    # Condition and verdicts: day by day, each from the one before.
    revision = Revision(before, after, start)
    _drop(after, [(kind, day) for kind, day in after.parts if kind in ("items", "members") and day and day >= start])
    surveyed = sorted({*after.dates, *(day for _, day in rows if day)})
    condition = before.condition if before.condition and before.condition.day < start else Condition()
    if start == date.min:
        revision.days |= unsurveyed(basis, surveyed)
    for day in sorted({*surveyed, *structure_days(basis, surveyed)}):
        if day <= condition.day:
            continue
        readings = _current(after, rows, day, rule_book) if day in surveyed else None
        condition, results = advance(condition, basis, day, readings)
        if day >= start:
            _keep(revision, day, results, rows)
        if ("readings", day) in edited and results.items is not None:
            revision.items[day] = results.items
        elif results.items is not None and day >= start and STATED_AS_BUILT in results.items.columns:
            revision.later.append(results.items.select(*ITEM_KEY, "as_built_mm", STATED_AS_BUILT))
        revision.verdict = results.rows["ship_verdicts"][0]
    after.condition, revision.flagged = condition, flagged(condition, basis)
    return revision


def _drop(state: ShipState, keys: Iterable[PartKey]) -> None:
    for key in keys:
        state.parts.pop(key, None)


def _basis(state: ShipState, rows: Rows, rule_book: RuleBook) -> Basis:
    """Also stores the structure register, where it has been identified again."""
    assert state.ship is not None
    structure = rows.get(STRUCTURE, state.read(STRUCTURE))
    state.retired = retired = retirements(
        structure, state.names, {day: own for (_, day), own in rows.items() if day}, rule_book.words
    )
    if STRUCTURE in rows:
        dated = rows[STRUCTURE] if retired is None else rows[STRUCTURE].join(retired, on=ITEM_KEY, how="left")
        _put(state, STRUCTURE, dated, unless_same=True)
    state.register = register = describing(structure, state.names)
    if register is not None:
        register = with_wording(register, state.names.filter(pl.col("first_date").is_null()), rule_book.words)
    return Basis(state.ship, rule_book[state.ship["rule_set"]].for_ship(state.ship), register, retired)


def _current(state: ShipState, rows: Rows, day: date, rule_book: RuleBook) -> pl.DataFrame:
    key = ("readings", day)
    if (readings := rows.get(key)) is None:
        sent = rows_as_sent(state, key)
        assert sent is not None
        readings = sent.hstack(state.parts[key].read(state.home, ["item", "superseded"]))
    readings = without_superseded(readings) if readings["superseded"].any() else readings
    return with_wording(with_unsure(readings, state.names, day), known_on(state.names, day), rule_book.words)


def _keep(revision: Revision, day: date, results: Results, rows: Rows) -> None:
    after = revision.after
    revision.days[day] = results.rows
    _put(after, ("members", day), results.members)
    if results.items is not None:
        _put(after, ("items", day), results.items)
        _put(after, ("readings", day), _with_as_built(rows["readings", day], results.items), unless_same=True)
        results.rows["fingerprints"] = [{"digest": digest} for digest in fingerprints(results.items)]


def _with_as_built(readings: pl.DataFrame, items: pl.DataFrame) -> pl.DataFrame:
    """Each reading with the as-built thickness that applies to its item."""
    readings = readings.rename({"as_built_mm": STATED_AS_BUILT}, strict=False)
    one_file = readings["sequence"][0] == readings["sequence"][-1]
    as_stated = stated(readings, STATED_AS_BUILT) and not readings[STATED_AS_BUILT].has_nulls()
    if one_file and as_stated and not {"stated_as_built_mm", "registered"} & set(items.columns):
        return readings.with_columns(as_built_mm=STATED_AS_BUILT)
    return readings.join(items.select(*ITEM_KEY, "as_built_mm"), on=ITEM_KEY, how="left", maintain_order="left")


def _put(state: ShipState, key: PartKey, rows: pl.DataFrame | None, unless_same: bool = False) -> None:
    """With `unless_same`, a stored part that has just these rows stays."""
    if rows is None or rows.is_empty():
        state.parts.pop(key, None)
        return
    part = Part.new(state.imo, *key, rows)
    if not (unless_same and key in state.parts and state.parts[key].holds(part, state.home)):
        state.parts[key] = part

"""One transaction: the revisions of some ships, and a change to the ledger."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

import sqlalchemy as sa

from hullgauge.findings import StatusChange
from hullgauge.flow.revise import Change, Observer, revise
from hullgauge.flow.rule_book import RuleBook
from hullgauge.warehouse.commit import Conflict, Revision, apply
from hullgauge.warehouse.ship_state import ShipState, load_states
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import section_results


def commit(
    warehouse: Warehouse, revisions: Sequence[Revision], enter: Callable[[sa.Connection], object] | None = None
) -> None:
    """The parts must be written first. After any failure but a conflict they stay: the commit may have held."""
    try:
        with warehouse.database.write() as connection:
            if enter:
                enter(connection)
            # Always in one order, so that two files that share ships cannot deadlock.
            for revision in sorted(revisions, key=lambda revision: revision.after.imo):
                apply(connection, revision)
    except Conflict:
        for revision in revisions:
            revision.discard_parts()
        raise


def apply_changes(
    warehouse: Warehouse,
    changes: Mapping[int, Change],
    rule_book: RuleBook,
    enter: Callable[[sa.Connection], object] | None = None,
) -> list[StatusChange]:
    """Revise and commit, again from the new state if another process revised a ship meanwhile."""
    with warehouse.in_use():
        while True:
            states = load_states(warehouse, changes)
            revisions = [
                prepare(warehouse, states[imo], changes[imo], rule_book) for imo in changes if states[imo].ship
            ]
            with suppress(Conflict):
                commit(warehouse, revisions, enter)
                return [change for revision in revisions for change in revision.changes]


def prepare(
    warehouse: Warehouse,
    state: ShipState,
    change: Change,
    rule_book: RuleBook,
    observe: Observer | None = None,
    write: bool = True,
) -> Revision:
    revision = revise(state, change, rule_book, observe)
    revision.changes += _section_changes(warehouse, revision)
    if write:
        revision.write_parts()
    return revision


def _section_changes(warehouse: Warehouse, revision: Revision) -> list[StatusChange]:
    imo = revision.before.imo
    if not (days := [day for day in revision.surveys if ("members", day) in revision.before.parts]):
        return []
    stored = warehouse.database.rows(
        section_results.select().filter_by(imo=imo).where(section_results.c.survey_date.in_(days))
    )
    old = {(row["survey_date"], row["section"], row["criterion"]): row["status"] for row in stored}
    new = {
        (day, row["section"], row["criterion"]): row["status"]
        for day in days
        for row in revision.surveys[day].get("section_results", ())
    }
    return [
        StatusChange(imo, str(key[0]), f"section {key[1]} ({key[2]})", None, old.get(key), new.get(key))
        for key in sorted({*old, *new})
        if old.get(key) != new.get(key)
    ]

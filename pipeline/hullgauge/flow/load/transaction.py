"""One transaction: the revisions of some ships, and a change to the ledger."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

import sqlalchemy as sa

from hullgauge.findings import StatusChange
from hullgauge.flow.load.answered import with_answers
from hullgauge.flow.load.change import Change
from hullgauge.flow.load.job import Job
from hullgauge.flow.load.revise import revise
from hullgauge.flow.load.status_changes import status_changes
from hullgauge.flow.rule_book import RuleBook
from hullgauge.warehouse.commit import Conflict, Revision, apply
from hullgauge.warehouse.ship_state import load_states
from hullgauge.warehouse.store import Warehouse

Enter = Callable[["sa.Connection"], object]


def commit(warehouse: Warehouse, revisions: Sequence[Revision], enter: Enter | None = None) -> None:
    """Parquet first, then the rows that name it. After a failure other than a conflict the commit may have held."""
    for revision in revisions:
        revision.write_parts()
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
    warehouse: Warehouse, changes: Mapping[int, Change], rule_book: RuleBook, enter: Enter | None = None
) -> list[StatusChange]:
    """Revise and commit, again from the new state if another process revised a ship meanwhile."""
    job = Job.on_archive(warehouse)
    with warehouse.in_use():
        while True:
            states = [state for state in load_states(warehouse, changes).values() if state.ship]
            revisions = [
                revise(state, with_answers(job, state, changes[state.imo]).change, rule_book) for state in states
            ]
            changed = [change for revision in revisions for change in status_changes(warehouse, revision)]
            with suppress(Conflict):
                commit(warehouse, revisions, enter)
                return changed

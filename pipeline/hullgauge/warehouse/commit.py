"""A ship's next revision, and the statements that make it current.

Parquet is written and synced first, then named in the transaction. The update of the ship's row is both the
lock on that ship and the check that nobody has revised it since its state was read.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from itertools import chain
from typing import Any

import polars as pl
import sqlalchemy as sa

from hullgauge.review.questions import Question
from hullgauge.warehouse import tables
from hullgauge.warehouse.database import insert, now
from hullgauge.warehouse.disk import meanwhile, write_whole
from hullgauge.warehouse.parts import Part
from hullgauge.warehouse.ship_state import ShipState

Rows = dict[str, list[dict[str, Any]]]

_ROWS_A_STATEMENT = 100
# The other results of a day go with these, by their keys.
_DATED = (
    *(
        (table, "survey_date")
        for table in (tables.surveys, tables.section_properties, tables.section_zones, tables.section_results)
    ),
    (tables.ship_verdicts, "as_of"),
)


class Conflict(Exception):
    """Another process got there first. Read the state again and redo the work."""


@contextmanager
def first_to_insert() -> Iterator[None]:
    """A duplicate key is a conflict. Any other broken constraint would break again, and is not."""
    try:
        yield
    except sa.exc.IntegrityError as error:
        # PostgreSQL's two drivers each have a name for its code.
        code = getattr(error.orig, "sqlstate", None) or getattr(error.orig, "pgcode", None)
        if code == "23505" or "UNIQUE constraint" in str(error.orig):
            raise Conflict from None
        raise


@dataclass
class Revision:
    """`days` holds the small results of each day from `start` on, which take the place of all those stored."""

    before: ShipState
    after: ShipState
    start: date = date.max
    days: dict[date, Rows] = field(default_factory=dict)
    verdict: dict[str, Any] = field(default_factory=dict)
    flagged: pl.DataFrame | None = None
    items: dict[date, pl.DataFrame] = field(default_factory=dict)
    """The results of the days that the change gave readings for."""
    later: list[pl.DataFrame] = field(default_factory=list)
    """Of the days after those: each item's as-built thickness on record, and the one that the day stated."""
    clearings: list[dict[str, Any]] = field(default_factory=list)
    """Those that this revision brought."""
    questions: list[Question] = field(default_factory=list)
    """All that are open."""
    answered: dict[str, int] = field(default_factory=dict)
    """By id, the questions that have an answer, with the number of their items."""

    @property
    def new_parts(self) -> list[Part]:
        return _only_in(self.after, self.before)

    def write_parts(self) -> None:
        with meanwhile() as start:
            for part in self.new_parts:
                start(write_whole, self.after.home / part.path, part.packed(self.after.home))
                part.frame = None

    def discard_parts(self) -> None:
        for part in self.new_parts:
            (self.after.home / part.path).unlink(missing_ok=True)


def apply(connection: sa.Connection, revision: Revision) -> None:
    before, after = revision.before, revision.after
    own = {"imo": after.imo}
    _claim(connection, before, after)
    if after.entries != before.entries:
        connection.execute(tables.ship_entries.delete().filter_by(**own))
        insert(connection, tables.ship_entries, [own | entry._asdict() for entry in after.entries])
    if retired := [part.path for part in _only_in(before, after)]:
        connection.execute(tables.parts.update().where(tables.parts.c.path.in_(retired)).values(retired_at=now()))
    insert(connection, tables.parts, [vars(part) for part in revision.new_parts])
    if revision.start == date.max:
        return
    if before.revision and (before.condition is None or revision.start <= before.condition.day):
        for table, day in _DATED:
            connection.execute(table.delete().filter_by(**own).where(table.c[day] >= revision.start))
    for table in tables.DAY_RESULTS:
        rows = [
            {"survey_date": day} | row | own | {"to_date": day, "as_of": day}
            for day, results in revision.days.items()
            for row in results.get(table.name, ())
        ]
        insert(connection, table, rows)
    if before.parts:
        for table in (tables.ship_status, tables.flagged_items):
            connection.execute(table.delete().filter_by(**own))
    _replace_questions(connection, revision)
    if revision.flagged is not None:
        insert(connection, tables.ship_status, [own | revision.verdict])
        _insert_many(connection, tables.flagged_items, revision.flagged.with_columns(imo=after.imo))


def _replace_questions(connection: sa.Connection, revision: Revision) -> None:
    """A question that has an answer is no longer raised, so its row stays as it was last asked."""
    table, asked = tables.questions, {question.question_id: question for question in revision.questions}
    answered = {question_id: items for question_id, items in revision.answered.items() if question_id not in asked}
    own = table.c.imo == revision.after.imo
    if revision.before.parts:
        connection.execute(table.delete().where(own, table.c.question_id.not_in(answered)))
    for question_id, items in answered.items():
        connection.execute(
            table.update().where(own, table.c.question_id == question_id).values(state="answered", items=items)
        )
    fields = ("question_id", "kind", "text", "choices", "suggested", "holds", "asked_on")
    rows = [
        {name: getattr(question, name) for name in fields}
        | {"imo": revision.after.imo, "state": "open", "items": len(question.doubts)}
        for question in asked.values()
    ]
    insert(connection, table, rows)


def _claim(connection: sa.Connection, before: ShipState, after: ShipState) -> None:
    ships = tables.ships
    values = {**(after.ship or {}), "revision": after.revision}
    if before.revision is None:
        with first_to_insert():
            connection.execute(ships.insert(), values)
        return
    unchanged = (ships.c.imo == before.imo) & (ships.c.revision == before.revision)
    if after.ship is None:
        claimed = connection.execute(ships.delete().where(unchanged))
    else:
        changed = values if after.ship != before.ship else {"revision": after.revision}
        claimed = connection.execute(ships.update().where(unchanged), changed)
    if claimed.rowcount != 1:
        raise Conflict


def _insert_many(connection: sa.Connection, table: sa.Table, rows: pl.DataFrame) -> None:
    """Straight to the driver, many rows a statement: binding by name and starting a statement cost more than a row."""
    names = table.columns.keys()
    marks = f"({', '.join(['?' if connection.dialect.name == 'sqlite' else '%s'] * len(names))})"
    for some in rows.select(names).with_columns(pl.col(pl.Date).cast(pl.String)).iter_slices(_ROWS_A_STATEMENT):
        statement = f"INSERT INTO {table.name} ({', '.join(names)}) VALUES {', '.join([marks] * some.height)}"
        connection.exec_driver_sql(statement, tuple(chain.from_iterable(some.rows())))


def _only_in(one: ShipState, other: ShipState) -> list[Part]:
    return [part for key, part in one.parts.items() if other.parts.get(key) is not part]

"""The SQL tables at one moment, and so the Parquet files that were current then."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from hullgauge.catalogue.views import VIEWS
from hullgauge.warehouse import tables
from hullgauge.warehouse.store import Warehouse

# Derived again in DuckDB when asked for, so that opening a connection does not copy a million rows.
_NOT_COPIED = ("flagged_items",)
COPIED = tuple(name for name in tables.metadata.tables if name in VIEWS and name not in _NOT_COPIED)
# A table with no ship of its own: its key, and the table that gives that key a ship.
_THROUGH = {"files": ("file_id", "file_ships"), "outbox": ("alert_id", "alerts")}

Rows = dict[str, list[tuple[Any, ...]]]


@dataclass
class Snapshot:
    """`rows` has the small tables, by view. `ships`, and the items among `parts`, are the whole fleet's."""

    home: Path
    ships: dict[int, dict[str, Any]]
    parts: list[dict[str, Any]]
    rows: Rows
    day: date = field(default_factory=date.today)
    own_parts: list[dict[str, Any]] | None = None
    """Those of the ships in `rows`, where they have been picked out."""

    def of_ships(self, imos: Sequence[int]) -> Snapshot:
        """The same moment, for some ships' views. After the first call, it costs only what those ships hold."""
        rows = {
            view: list(dict.fromkeys(row for imo in imos for row in by_ship.get(imo, ())))
            for view, by_ship in self._rows_by_ship.items()
        }
        return replace(self, rows=rows, own_parts=[part for imo in imos for part in self._parts_by_ship.get(imo, ())])

    def of_ship(self, imo: int) -> Snapshot:
        return self.of_ships([imo])

    def until(self, day: date) -> Snapshot:
        """As on another day, without the surveys after it."""

        def known(view: str) -> list[tuple[Any, ...]]:
            columns = VIEWS[view].columns
            at = next((columns.index(name) for name in ("as_of", "survey_date", "to_date") if name in columns), None)
            return [row for row in self.rows[view] if at is None or row[at] <= day]

        parts = [part for part in self.parts if (part["survey_date"] or day) <= day]
        return Snapshot(self.home, self.ships, parts, {view: known(view) for view in self.rows}, day)

    def paths(self, kind: str) -> list[Path]:
        """Of the ships whose views are wanted."""
        imos, parts = {row[0] for row in self.rows["ships"]}, self.parts if self.own_parts is None else self.own_parts
        return [self.home / part["path"] for part in parts if part["kind"] == kind and part["imo"] in imos]

    def records(self, view: str) -> list[dict[str, Any]]:
        return [dict(zip(VIEWS[view].columns, row, strict=True)) for row in self.rows[view]]

    @cached_property
    def _parts_by_ship(self) -> dict[int, list[dict[str, Any]]]:
        found = defaultdict(list)
        for part in self.parts:
            found[part["imo"]].append(part)
        return found

    @cached_property
    def _rows_by_ship(self) -> dict[str, dict[int, list[tuple[Any, ...]]]]:
        found: dict[str, dict[int, list[tuple[Any, ...]]]] = {view: defaultdict(list) for view in self.rows}
        for view, rows in self.rows.items():
            key, link = _THROUGH.get(view, ("imo", None))
            at, ships_of = VIEWS[view].columns.index(key), defaultdict(list)
            for one in self.records(link) if link else ():
                ships_of[one[key]].append(one["imo"])
            for row in rows:
                for imo in ships_of[row[at]] if link else (row[at],):
                    found[view][imo].append(row)
        return found


def take_snapshot(
    warehouse: Warehouse, imos: Collection[int] | None = None, only: Collection[str] = COPIED
) -> Snapshot:
    """With the rows of the small tables, or `only` of some, for all ships or for some."""
    parts, rows = tables.parts, {}
    current = sa.select(parts.c.imo, parts.c.kind, parts.c.survey_date, parts.c.path).where(
        parts.c.retired_at.is_(None)
    )
    if imos is not None:
        current = current.where((parts.c.kind == "items") | parts.c.imo.in_(imos))
    wanted = {"ships", *only, *(link for name, (_, link) in _THROUGH.items() if name in only)}
    with warehouse.database.read() as connection:
        ships = {row["imo"]: row for row in _dicts(connection, tables.ships.select())}
        files = _dicts(connection, current.order_by("imo", "survey_date"))
        for name in (name for name in COPIED if name in wanted):
            table = tables.metadata.tables[name]
            query = sa.select(*(table.c[column] for column in VIEWS[name].columns))
            query = query if table.primary_key else query.distinct()
            query = query if imos is None else query.where(_of_ships(table, imos))
            rows[name] = [tuple(row) for row in connection.execute(query)]
    return Snapshot(warehouse.home, ships, files, rows)


def _of_ships(table: sa.Table, imos: Collection[int]) -> sa.ColumnElement[bool]:
    if table.name not in _THROUGH:
        return table.c.imo.in_(imos)
    key, name = _THROUGH[table.name]
    link = tables.metadata.tables[name]
    return table.c[key].in_(sa.select(link.c[key]).where(link.c.imo.in_(imos)))


def _dicts(connection: sa.Connection, query: sa.Executable) -> list[dict[str, Any]]:
    """At a third of the cost of SQLAlchemy's mappings."""
    result = connection.execute(query)
    names = tuple(result.keys())
    return [dict(zip(names, row, strict=True)) for row in result.all()]

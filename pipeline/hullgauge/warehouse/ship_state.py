"""What the warehouse holds of one ship, at one revision."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl
import sqlalchemy as sa

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.inputs import SHIP_FIELDS
from hullgauge.rules.rates import HISTORY_COLUMNS, with_identity
from hullgauge.rules.rule_sets import Ship
from hullgauge.warehouse import tables
from hullgauge.warehouse.parts import Part
from hullgauge.warehouse.store import Warehouse

PartKey = tuple[str, date | None]
STRUCTURE: PartKey = ("structure", None)


class Entry(NamedTuple):
    """A ship's row in one register."""

    received_at: datetime
    file_id: str
    fields: str


@dataclass
class ShipState:
    imo: int
    home: Path
    revision: str | None = None
    entries: list[Entry] = field(default_factory=list)
    parts: dict[PartKey, Part] = field(default_factory=dict)
    histories: dict[str, pl.DataFrame] = field(default_factory=dict)

    @cached_property
    def ship(self) -> Ship | None:
        """A later register overwrites the columns that it has, and leaves the others."""
        if not self.entries:
            return None
        ship: dict[str, Any] = dict.fromkeys(SHIP_FIELDS)
        for entry in sorted(self.entries):
            ship |= json.loads(entry.fields)
        return {
            name: date.fromisoformat(value) if value and COLUMNS[name].type == "date" else value
            for name, value in ship.items()
        }

    @cached_property
    def register(self) -> pl.DataFrame | None:
        """The structure register's current rows, without the columns that it leaves empty."""
        if (rows := self.read(STRUCTURE)) is None:
            return None
        rows = rows.filter(~pl.col("superseded"))
        return pl.DataFrame([column for column in rows.get_columns() if column.null_count() < rows.height])

    @property
    def dates(self) -> list[date]:
        return sorted(day for kind, day in self.parts if kind == "readings" and day)

    def read(self, key: PartKey) -> pl.DataFrame | None:
        return self.parts[key].read(self.home) if key in self.parts else None

    def history(self, dates: Iterable[date]) -> list[pl.DataFrame]:
        """The items of these surveys, in the few columns that other surveys need."""
        parts = [self.parts["items", day] for day in dates if ("items", day) in self.parts]
        for part in parts:
            if part.path not in self.histories:
                self.histories[part.path] = with_identity(part.read(self.home, HISTORY_COLUMNS))
        return [self.histories[part.path] for part in parts]


def load_states(warehouse: Warehouse, imos: Collection[int]) -> dict[int, ShipState]:
    """From one snapshot. A ship that is not registered has an empty state."""
    states = {imo: ShipState(imo, warehouse.home) for imo in imos}
    ships, entries, parts = tables.ships, tables.ship_entries, tables.parts
    remaining = iter(states)
    with warehouse.database.read() as connection:
        while some := list(islice(remaining, 5000)):
            query = sa.select(ships.c.imo, ships.c.revision, *entries.c[*Entry._fields]).join(entries)
            for imo, revision, *entry in connection.execute(query.where(ships.c.imo.in_(some))):
                states[imo].revision = revision
                states[imo].entries.append(Entry(*entry))
            current = parts.select().where(parts.c.imo.in_(some), parts.c.retired_at.is_(None))
            for row in connection.execute(current).mappings():
                part = Part(**{name: value for name, value in row.items() if name != "retired_at"})
                states[part.imo].parts[part.kind, part.survey_date] = part
    return states


def registered(warehouse: Warehouse) -> list[int]:
    return [row["imo"] for row in warehouse.database.rows(sa.select(tables.ships.c.imo).order_by("imo"))]

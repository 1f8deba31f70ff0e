"""What the warehouse holds of one ship, at one revision."""

from __future__ import annotations

import json
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import polars as pl
import sqlalchemy as sa

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.frames import stated
from hullgauge.catalogue.inputs import SHIP_FIELDS
from hullgauge.identity.names import NO_NAMES
from hullgauge.identity.registers import STATED_RETIRED, describing
from hullgauge.rules.rule_sets import Ship
from hullgauge.warehouse import tables
from hullgauge.warehouse.parts import Part
from hullgauge.warehouse.store import Warehouse

if TYPE_CHECKING:
    from hullgauge.condition.advance import Condition

PartKey = tuple[str, date | None]
STRUCTURE: PartKey = ("structure", None)
MATCHES: PartKey = ("matches", None)
SPELLINGS: PartKey = ("spellings", None)
NAMES: PartKey = ("names", None)


class Entry(NamedTuple):
    """A ship's row in one register."""

    sequence: int
    file_id: str
    fields: str


@dataclass
class ShipState:
    imo: int
    home: Path
    revision: str | None = None
    entries: list[Entry] = field(default_factory=list)
    parts: dict[PartKey, Part] = field(default_factory=dict)
    condition: Condition | None = None
    """Where this process has worked it out, which spares the next file of a batch from going over every survey."""
    retired: pl.DataFrame | None = None
    """Likewise, the items that have been retired."""
    last_listed: tuple[pl.DataFrame, pl.DataFrame] | None = None
    """Likewise, how the last file listed its rows, and the ship's names after it."""

    @cached_property
    def ship(self) -> Ship | None:
        """A later register overwrites the columns that it has, and leaves the others."""
        if not self.entries:
            return None
        ship: dict[str, Any] = dict.fromkeys(SHIP_FIELDS)
        for entry in sorted(self.entries):
            ship |= json.loads(entry.fields)
        if ship["delivered"] is None:  # No more than a date of retirement.
            return None
        return {
            name: date.fromisoformat(value) if value and COLUMNS[name].type == "date" else value
            for name, value in ship.items()
        }

    @cached_property
    def names(self) -> pl.DataFrame:
        return NO_NAMES if (rows := self.read(NAMES)) is None else rows.drop("imo")

    @cached_property
    def register(self) -> pl.DataFrame | None:
        return describing(self.read(STRUCTURE), self.names) if STRUCTURE in self.parts else None

    @property
    def has_dated_structure(self) -> bool:
        """Whether her register says when steel was fitted or removed."""
        return (rows := self.read(STRUCTURE)) is not None and (stated(rows, STATED_RETIRED) or stated(rows, "fitted"))

    @property
    def dates(self) -> list[date]:
        return sorted(day for kind, day in self.parts if kind == "readings" and day)

    def read(self, key: PartKey) -> pl.DataFrame | None:
        return self.parts[key].read(self.home) if key in self.parts else None


def load_states(warehouse: Warehouse, imos: Collection[int]) -> dict[int, ShipState]:
    """From one snapshot. A ship that is not registered has an empty state."""
    states = {imo: ShipState(imo, warehouse.home) for imo in imos}
    ships, entries, parts = tables.ships, tables.ship_entries, tables.parts
    remaining = iter(states)
    with warehouse.database.read() as connection:
        while some := list(islice(remaining, 5000)):
            query = sa.select(ships.c.imo, ships.c.revision, *(entries.c[name] for name in Entry._fields)).join(entries)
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

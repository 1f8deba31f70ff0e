"""What the warehouse holds of one ship, at one revision."""

from __future__ import annotations

import json
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import polars as pl
import sqlalchemy as sa

from hullgauge.catalogue import COLUMNS, stages
from hullgauge.catalogue.frames import conform, no_rows, stated
from hullgauge.catalogue.inputs import SHIP_FIELDS
from hullgauge.catalogue.internal import NAME_COLUMNS
from hullgauge.errors import HullgaugeError
from hullgauge.identity.names import NO_NAMES
from hullgauge.identity.registers import STATED_RETIRED, describing
from hullgauge.review.reading import FileDoubt
from hullgauge.rules.rule_sets import Ship
from hullgauge.warehouse import tables
from hullgauge.warehouse.parts import Part
from hullgauge.warehouse.store import Warehouse

if TYPE_CHECKING:
    from hullgauge.condition.advance import Condition
    from hullgauge.condition.history import History

PartKey = tuple[str, date | None]
STRUCTURE: PartKey = ("structure", None)
# The rows of match files are kept with the decisions. Format 2 had a part for them.
MATCHES: PartKey = ("matches", None)
DECISIONS: PartKey = ("decisions", None)
COPIES: PartKey = ("copies", None)
DOUBTS: PartKey = ("doubts", None)
SPELLINGS: PartKey = ("spellings", None)
NAMES: PartKey = ("names", None)
DECIDED: PartKey = ("decided", None)
FLAGS: PartKey = ("flags", None)
CLEARINGS: PartKey = ("clearings", None)
QUESTION_ITEMS: PartKey = ("question_items", None)
QUESTION_PLACES: PartKey = ("question_places", None)

# A blank in any other column of a later ship register leaves the figure that her steel is judged by.
_ERASABLE = ("retired", "fleet", "sister_group")


class Entry(NamedTuple):
    """A ship's row in one register."""

    sequence: int
    file_id: str
    fields: str


class Memo(NamedTuple):
    """What a process has worked out of a ship, which spares her next report from going over every survey."""

    readings: dict[date, pl.DataFrame]
    file_names: dict[str, str]
    history: History


@dataclass
class ShipState:
    imo: int
    home: Path
    revision: str | None = None
    entries: list[Entry] = field(default_factory=list)
    parts: dict[PartKey, Part] = field(default_factory=dict)
    memo: Memo | None = None
    retired: pl.DataFrame | None = None
    """Beside a memo, the items that have been retired."""
    last_listed: tuple[pl.DataFrame, pl.DataFrame] | None = None
    """Likewise, how the last file listed its rows, and the ship's names after it."""

    @cached_property
    def ship(self) -> Ship | None:
        """A later register overwrites the cells that it fills, and leaves the others."""
        if not self.entries:
            return None
        ship: dict[str, Any] = dict.fromkeys(SHIP_FIELDS)
        for entry in sorted(self.entries):
            said = json.loads(entry.fields).items()
            ship |= {name: value for name, value in said if value is not None or name in _ERASABLE}
        if ship["delivered"] is None:  # No more than a date of retirement.
            return None
        return {
            name: date.fromisoformat(value) if value and COLUMNS[name].type == "date" else value
            for name, value in ship.items()
        }

    @cached_property
    def names(self) -> pl.DataFrame:
        return NO_NAMES if (rows := self.read(NAMES)) is None else conform(rows, NAME_COLUMNS)

    @cached_property
    def flags(self) -> pl.DataFrame:
        """A rebuild must get past a damaged part."""
        with suppress(HullgaugeError):
            return no_rows(stages.FLAGS) if (rows := self.read(FLAGS)) is None else rows.drop("imo")
        return no_rows(stages.FLAGS)

    @property
    def copies(self) -> list[dict[str, Any]]:
        with suppress(HullgaugeError):
            return [] if (rows := self.read(COPIES)) is None else rows.to_dicts()
        return []

    @property
    def doubts(self) -> list[FileDoubt]:
        return [] if (rows := self.read(DOUBTS)) is None else [FileDoubt.from_row(row) for row in rows.to_dicts()]

    @property
    def condition(self) -> Condition | None:
        return self.memo.history.condition if self.memo else None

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

    def put(self, key: PartKey, rows: pl.DataFrame | None, unless_same: bool = False) -> None:
        """With `unless_same`, a stored part that has just these rows stays."""
        if rows is None or rows.is_empty():
            self.parts.pop(key, None)
            return
        part = Part.new(self.imo, *key, rows)
        if not (unless_same and key in self.parts and self.parts[key].holds(part, self.home)):
            self.parts[key] = part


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

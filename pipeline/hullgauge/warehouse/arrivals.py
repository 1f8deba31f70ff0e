"""Files that a source has shown us, from first sight until the ledger has them. A row is why none is taken twice."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from hullgauge.warehouse import sequence
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import arrivals

Arrival = dict[str, Any]

INBOX = "inbox"
# The stages. A file is seen, is found whole, and has its receipt. Then one in the inbox is moved out of it.
ARRIVING, READY, HANDLED, MOVED = "arriving", "ready", "handled", "moved"
# A mail with nothing in it for us, or a file that we have had before.
IGNORED = "ignored"

_LISTING = sa.select(*(column for column in arrivals.c if column.name != "receipts")).order_by("sequence")


def arrival_id(*known_by: object) -> str:
    return hashlib.sha256(ascii(known_by).encode()).hexdigest()[:24]


def new(identity: str, source: str, place: str, name: str, **more: object) -> Arrival:
    own = {"arrival_id": identity, "source": source, "place": place, "name": name, "stage": ARRIVING}
    return dict.fromkeys(arrivals.c.keys()) | own | {"seen_at": now(), "received_at": now(), "attempts": 0} | more


def select(warehouse: Warehouse, *where: sa.ColumnElement[bool]) -> list[Arrival]:
    """Oldest first, without their receipts."""
    return warehouse.database.rows(_LISTING.where(*where))


def update(connection: sa.Connection, arrival: Arrival, **values: object) -> None:
    connection.execute(arrivals.update().filter_by(arrival_id=arrival["arrival_id"]).values(values))
    arrival.update(values)


def add(warehouse: Warehouse, connection: sa.Connection, found: Sequence[Arrival]) -> None:
    """Record files. One that has no place in the order of receipt yet comes after all that have been seen."""
    unplaced = [arrival for arrival in found if arrival["sequence"] is None]
    for arrival, number in zip(unplaced, sequence.reserve(warehouse, connection, len(unplaced)), strict=True):
        arrival["sequence"] = number
    for arrival in found:
        connection.execute(arrivals.insert(), arrival)

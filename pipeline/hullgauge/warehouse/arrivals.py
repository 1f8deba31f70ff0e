"""Files that a source has shown us, from first sight until the ledger has them. A row is why none is taken twice."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa

from hullgauge.intake.files import limits
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import arrivals, files

Arrival = dict[str, Any]

INBOX = "inbox"
# The stages. A file is seen, is found whole, and has its receipt. Then one in the inbox is moved out of it.
ARRIVING, READY, HANDLED, MOVED = "arriving", "ready", "handled", "moved"
# A mail with nothing in it for us, or a file that we have had before.
IGNORED = "ignored"

# Between two files' times of receipt: room for a zip's files.
STEP = timedelta(microseconds=limits.ZIP_MEMBERS)

_LISTING = sa.select(*(column for column in arrivals.c if column.name != "receipts")).order_by("received_at")


def arrival_id(*known_by: object) -> str:
    return hashlib.sha256(ascii(known_by).encode()).hexdigest()[:24]


def new(identity: str, source: str, place: str, name: str, **more: object) -> Arrival:
    own = {"arrival_id": identity, "source": source, "place": place, "name": name, "stage": ARRIVING}
    return dict.fromkeys(arrivals.c.keys()) | own | {"seen_at": now(), "attempts": 0} | more


def select(warehouse: Warehouse, *where: sa.ColumnElement[bool]) -> list[Arrival]:
    """Oldest first, without their receipts."""
    return warehouse.database.rows(_LISTING.where(*where))


def update(connection: sa.Connection, arrival: Arrival, **values: object) -> None:
    connection.execute(arrivals.update().filter_by(arrival_id=arrival["arrival_id"]).values(values))
    arrival.update(values)


def after_all(connection: sa.Connection) -> datetime:
    """A time of receipt after every other, even if the clock has gone back."""
    latest = (connection.scalar(sa.select(sa.func.max(table.c.received_at))) for table in (files, arrivals))
    return max([now(), *(moment + STEP for moment in latest if moment)])


def add(connection: sa.Connection, found: Iterable[Arrival]) -> None:
    """In order. Each keeps its `received_at` as nearly as it can, or with none comes after all others."""
    wanted, free = None, datetime.min
    for arrival in found:
        moment = arrival["received_at"] or after_all(connection)
        # Of many given the same second, each would else step past all those before it.
        moment = free if wanted == moment else moment
        wanted = arrival["received_at"]
        near = arrivals.c.received_at
        while taken := connection.scalar(
            sa.select(sa.func.max(near)).where(near > moment - STEP, near < moment + STEP)
        ):
            moment = taken + STEP
        arrival["received_at"], free = moment, moment + STEP
        connection.execute(arrivals.insert(), arrival)

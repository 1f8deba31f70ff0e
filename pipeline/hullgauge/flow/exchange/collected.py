"""Files fetched from a firm go into the archive, and are then recorded in one transaction, with their reply.

So a crash leaves all of a delivery or none, and what was not recorded is fetched again.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from hullgauge.warehouse import arrivals, tables
from hullgauge.warehouse.arrivals import IGNORED, READY, Arrival
from hullgauge.warehouse.database import hold_lock
from hullgauge.warehouse.store import Warehouse

# One collection starts on no further file after this long. The rest wait for the next.
SECONDS_A_COLLECTION = 240

_LOCK = 0x434F4C4C


@dataclass
class Fetched:
    arrival: Arrival
    data: bytes | Path | None = None
    """None if there is nothing to load. The arrival's note then says why."""


def record(warehouse: Warehouse, delivery: Sequence[Fetched], reply: dict[str, str | None] | None) -> int:
    """`reply` has the firm to answer, and any mail's sender and id. Returns how many files are now ready to load."""
    if not delivery:
        return 0
    table = tables.arrivals
    with warehouse.in_use():
        for one in delivery:
            one.arrival["stage"] = IGNORED if one.data is None else READY
            if one.data is not None:
                one.arrival["sha256"] = warehouse.archive.add(one.data)
        with warehouse.database.write() as connection:
            hold_lock(connection, _LOCK)
            # Another collection may have got there first.
            ids = table.c.arrival_id.in_([one.arrival["arrival_id"] for one in delivery])
            connection.execute(table.delete().where(ids, table.c.stage == arrivals.ARRIVING))
            had = set(connection.scalars(sa.select(table.c.arrival_id).where(ids)))
            new = [one.arrival for one in delivery if one.arrival["arrival_id"] not in had]
            for arrival in new:
                if arrival["stage"] == READY and _is_in_a_rebuilt_ledger(connection, arrival):
                    arrival |= {"stage": IGNORED, "note": "The ledger has it."}
            ready = [arrival for arrival in new if arrival["stage"] == READY]
            if reply and ready:
                connection.execute(tables.replies.insert().values(reply_id=ready[0]["arrival_id"], attempts=0, **reply))
                for arrival in ready:
                    arrival["reply_id"] = ready[0]["arrival_id"]
            arrivals.add(warehouse, connection, new)
    return len(ready)


def note_coming(warehouse: Warehouse, coming: Sequence[Arrival], gone: Iterable[str]) -> None:
    """Files seen and not yet fetched have their place in the order of receipt from now."""
    table = tables.arrivals
    with warehouse.database.write() as connection:
        hold_lock(connection, _LOCK)
        for identity in gone:
            connection.execute(table.delete().filter_by(arrival_id=identity, stage=arrivals.ARRIVING))
        known = sa.select(table.c.arrival_id)
        new = [one for one in coming if not connection.scalar(known.filter_by(arrival_id=one["arrival_id"]))]
        arrivals.add(warehouse, connection, new)


def keep_copy(warehouse: Warehouse, arrival: Arrival, copy: Path, **values: object) -> None:
    """Of a file that must wait, in case it does not stay."""
    with warehouse.in_use():
        sha256 = warehouse.archive.add(copy)
        with warehouse.database.write() as connection:
            arrivals.update(connection, arrival, sha256=sha256, **values)


def _is_in_a_rebuilt_ledger(connection: sa.Connection, arrival: Arrival) -> bool:
    """After the loss of the database, the ledger has files from this source that no arrival accounts for."""

    def has(table: sa.Table, *more: sa.ColumnElement[bool]) -> bool:
        same = sa.select(table.c.sha256).filter_by(sha256=arrival["sha256"], source=arrival["source"]).where(*more)
        return connection.scalar(same.limit(1)) is not None

    # The files in a zip never had arrivals of their own.
    in_ledger = has(tables.files, tables.files.c.bundle_id.is_(None))
    return in_ledger and not has(tables.arrivals, tables.arrivals.c.stage == arrivals.HANDLED)

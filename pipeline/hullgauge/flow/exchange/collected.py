"""Files fetched from a firm go into the archive, and are then recorded in one transaction, with their reply.

So a crash leaves all of a delivery or none, and what was not recorded is fetched again.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from hullgauge.errors import UsageError
from hullgauge.intake.options import SIDECAR, Options, load_sidecar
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


def sidecar_columns(nearest_first: Iterable[Path]) -> dict[str, str | None]:
    options = Options()
    for path in nearest_first:
        try:
            options = options.over(load_sidecar(path, None))
        except UsageError as error:
            return {"options": "{}", "sidecar_fault": str(error).replace(str(path), SIDECAR).replace("\0", "")}
    return {"options": options.to_json(), "sidecar_fault": None}


def record(warehouse: Warehouse, delivery: Sequence[Fetched], reply: dict[str, str | None] | None) -> int:
    """`reply` has the firm to answer, and any mail's sender and id. Returns how many files are now ready to load."""
    if not delivery:
        return 0
    table = tables.arrivals
    with warehouse.in_use():
        for one in delivery:
            stored = (
                {"stage": IGNORED} if one.data is None else {"stage": READY, "sha256": warehouse.archive.add(one.data)}
            )
            one.arrival.update(stored)
        with warehouse.database.write() as connection:
            hold_lock(connection, _LOCK)
            # Another collection may have got there first.
            ids = table.c.arrival_id.in_([one.arrival["arrival_id"] for one in delivery])
            connection.execute(table.delete().where(ids, table.c.stage == arrivals.ARRIVING))
            had = set(connection.scalars(sa.select(table.c.arrival_id).where(ids)))
            new = [one.arrival for one in delivery if one.arrival["arrival_id"] not in had]
            ready = [arrival for arrival in new if arrival["stage"] == READY]
            if reply and (owed := [arrival for arrival in ready if not _was_answered(connection, arrival)]):
                connection.execute(tables.replies.insert().values(reply_id=owed[0]["arrival_id"], attempts=0, **reply))
                for arrival in owed:
                    arrival["reply_id"] = owed[0]["arrival_id"]
            arrivals.add(connection, new)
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
        arrivals.add(connection, new)


def _was_answered(connection: sa.Connection, arrival: Arrival) -> bool:
    """A ledger rebuilt after the loss of the database has files from this source that no arrival accounts for."""

    def has(table: sa.Table) -> bool:
        same = sa.select(table.c.sha256).filter_by(sha256=arrival["sha256"], source=arrival["source"])
        return connection.scalar(same.limit(1)) is not None

    return has(tables.files) and not has(tables.arrivals)

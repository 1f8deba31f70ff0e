"""The order of receipt. Each file is given a number when it is first seen, and no clock has a say in it."""

from __future__ import annotations

from contextlib import suppress

import sqlalchemy as sa

from hullgauge.intake.files import limits
from hullgauge.warehouse.database import hold_lock
from hullgauge.warehouse.disk import write_whole
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import arrivals, files

# Numbers are this far apart, since a zip's files are numbered on from the zip's own when it is unpacked.
STEP = limits.ZIP_MEMBERS

# The last number given is kept beside the archive, so that a lost or outdated database gives none out twice.
_LAST_GIVEN = ".sequence"
_LOCK = 0x53455155


def upcoming(warehouse: Warehouse, connection: sa.Connection, count: int) -> range:
    """The numbers that the next files would get."""
    stored = (connection.scalar(sa.select(sa.func.max(table.c.sequence))) or 0 for table in (files, arrivals))
    first = max(_last_given(warehouse), *stored) + STEP
    return range(first, first + count * STEP, STEP)


def reserve(warehouse: Warehouse, connection: sa.Connection, count: int) -> range:
    """Take the next numbers, in a write transaction. No other process can be given them."""
    if not count:
        return range(0)
    hold_lock(connection, _LOCK)
    numbers = upcoming(warehouse, connection, count)
    write_whole(warehouse.home / _LAST_GIVEN, str(numbers[-1]).encode(), durable=False)
    return numbers


def _last_given(warehouse: Warehouse) -> int:
    with suppress(FileNotFoundError, ValueError):
        return int((warehouse.home / _LAST_GIVEN).read_bytes())
    return max((note["sequence"] for note in warehouse.archive.notes()), default=0)

"""How things stood when a task last acted on them."""

from __future__ import annotations

from hullgauge.warehouse.database import hold_lock
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import marks

_LOCK = 0x4D41524B


def read(warehouse: Warehouse, name: str) -> str | None:
    return next((row["value"] for row in warehouse.database.rows(marks.select().filter_by(name=name))), None)


def write(warehouse: Warehouse, name: str, value: str) -> None:
    if read(warehouse, name) != value:
        with warehouse.database.write() as connection:
            hold_lock(connection, _LOCK)
            connection.execute(marks.delete().filter_by(name=name))
            connection.execute(marks.insert().values(name=name, value=value))

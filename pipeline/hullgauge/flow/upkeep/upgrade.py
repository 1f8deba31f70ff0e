"""Opening a warehouse. One of an older format has its ships read again and assessed by today's rules, once."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hullgauge.errors import UsageError
from hullgauge.progress import Progress, silent
from hullgauge.settings import Settings
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import pending_upgrades

if TYPE_CHECKING:
    from hullgauge.findings import StatusChange


def open_warehouse(settings: Settings, progress: Progress = silent) -> Warehouse:
    warehouse = Warehouse(settings)
    upgrade(warehouse, progress)
    return warehouse


def upgrade(warehouse: Warehouse, progress: Progress = silent) -> list[StatusChange]:
    """Finish an upgrade that a migration has begun, or wait for the process that is. Returns the changed statuses."""
    if not warehouse.database.rows(pending_upgrades.select().limit(1)):
        return []
    if warehouse.read_only:
        raise UsageError(
            f"The upgrade of the warehouse at {warehouse.home} is not finished, and you can only read it. "
            "Have its owner run any command."
        )
    # These are slow to import, and every command comes through here.
    from filelock import FileLock

    from hullgauge.flow.upkeep.upgrading import upgrade_ships

    with FileLock(warehouse.home / ".upgrade.lock"):
        return upgrade_ships(warehouse, progress)

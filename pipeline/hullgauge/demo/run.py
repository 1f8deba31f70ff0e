"""Load the made-up fleet, never among a user's own ships."""

from __future__ import annotations

from pathlib import Path

from hullgauge.demo.fleet import is_made_up, write_fleet
from hullgauge.errors import UsageError
from hullgauge.flow.load.ingest import Outcome, ingest
from hullgauge.flow.upkeep.upgrade import open_warehouse
from hullgauge.intake.files.sources import collect
from hullgauge.intake.options import Options
from hullgauge.progress import Progress
from hullgauge.settings import Settings, load_settings
from hullgauge.warehouse import ledger
from hullgauge.warehouse.store import Warehouse


def demo_warehouse() -> Warehouse:
    chosen = load_settings()
    own = Settings(home=Path("hullgauge-demo"), database_url=None)
    for settings in (chosen, own) if "home" in chosen.model_fields_set else (own,):
        warehouse = open_warehouse(settings.model_copy(update={"notify_url": None}))
        if all(map(_is_the_demos, ledger.select(warehouse))):
            return warehouse
    raise UsageError(f"{own.home} holds files that are not the demo's. Run the demo from another folder.")


def _is_the_demos(file: ledger.FileRow) -> bool:
    """Decisions that were tried out on the made-up ships are part of the demo."""
    return is_made_up(file["name"]) or (file["kind"] == "decisions" and file["outcome"] != "waiting")


def load_demo(warehouse: Warehouse, progress: Progress) -> Outcome:
    paths = write_fleet(warehouse.home / "demo-input")
    return ingest(warehouse, collect(paths, Options(), warehouse.settings.profiles), progress)

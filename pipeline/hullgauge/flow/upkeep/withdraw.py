"""Taking a file back, and trying one again."""

from __future__ import annotations

from collections.abc import Sequence

from hullgauge.errors import UsageError
from hullgauge.findings import Receipt
from hullgauge.flow.load import status
from hullgauge.flow.load.answered import ships_behind_layouts
from hullgauge.flow.load.change import Change
from hullgauge.flow.load.delivery import ZIP
from hullgauge.flow.load.ingest import Outcome, ingest_deliveries
from hullgauge.flow.load.reassess import reassess
from hullgauge.flow.load.receive import from_archive
from hullgauge.intake.options import Options
from hullgauge.progress import Progress, silent
from hullgauge.warehouse import ledger
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import files


def withdraw(warehouse: Warehouse, wanted: str) -> list[Receipt]:
    """Take a file back, and restore what it replaced. A zip goes with its files, reports first."""
    file = ledger.find(warehouse, wanted, prefer=("loaded", *ledger.UNLOADED))
    members = _members(warehouse, file)
    return [withdraw_file(warehouse, one) for one in (*members, file)]


def retry(warehouse: Warehouse, wanted: Sequence[str], options: Options, progress: Progress = silent) -> Outcome:
    """Read held files again from the archive. A withdrawn file is tried only if it is named."""
    if wanted:
        named = [ledger.find(warehouse, one, prefer=(*ledger.UNLOADED, "withdrawn")) for one in wanted]
        chosen = [one for file in named for one in _members(warehouse, file) or [file]]
    else:
        held = ledger.select(warehouse, files.c.outcome.in_(ledger.UNLOADED), files.c.replaced_by.is_(None))
        chosen = [file for file in held if file["kind"] != ZIP]
    deliveries = [from_archive(warehouse, file, options) for file in chosen if file["outcome"] != "loaded"]
    if wanted and not deliveries:
        raise UsageError("That is already loaded. To read it with other options, withdraw it first.")
    return ingest_deliveries(warehouse, deliveries, progress)


def _members(warehouse: Warehouse, file: FileRow) -> list[FileRow]:
    members = ledger.select(warehouse, files.c.bundle_id == file["file_id"])
    return sorted(members, key=lambda member: "ships" in (member["kind"] or ""))


def _undated_parts(file: FileRow) -> list[str]:
    """The parts, other than a survey's, in which a file of this kind has rows."""
    parts = {"structure": ["structure"], "matches": ["decisions"], "decisions": ["decisions"]}
    return [part for kind in file["kind"].split("+") for part in parts.get(kind, ())]


def withdraw_file(warehouse: Warehouse, file: FileRow) -> Receipt:
    if file["outcome"] == "withdrawn":
        return ledger.repeat_of(warehouse, file)
    file_id, changes = file["file_id"], dict[int, Change]()
    for imo, day in ledger.named_by(warehouse, file_id) if file["outcome"] == "loaded" else ():
        change = changes.setdefault(imo, Change(without=file_id))
        change.touches |= {("readings", day)} if day else {(part, None) for part in _undated_parts(file)}
    receipt = status.withdraw(warehouse, file, changes)
    receipt.changes += reassess(warehouse, ships_behind_layouts(warehouse))
    return receipt

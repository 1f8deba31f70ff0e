"""Recreate results from the archive. Alerts, acknowledgements and withdrawals are not touched."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import lru_cache, partial

import sqlalchemy as sa

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.findings import Receipt
from hullgauge.flow.delivery import Delivery
from hullgauge.flow.ingest import Outcome, ingest_arrivals
from hullgauge.flow.receive import ZIP, Arrival
from hullgauge.flow.revise import Change, revise
from hullgauge.flow.rule_book import RuleBook
from hullgauge.flow.transaction import commit, prepare
from hullgauge.intake.options import Options
from hullgauge.intake.read import read_file
from hullgauge.progress import Progress, silent
from hullgauge.validation.facts import matched
from hullgauge.warehouse import ledger
from hullgauge.warehouse.commit import Conflict
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.ship_state import ShipState, load_states, registered
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import file_ships, files

_Read = Callable[[str], dict[int, Change]]


def rebuild(warehouse: Warehouse, progress: Progress = silent) -> tuple[int, Outcome]:
    """One transaction a ship; a ship that cannot be rebuilt keeps what it has. Returns how many were.

    Files that loaded once are not validated again, so a suite tightened since cannot take them away.
    """
    rule_book, imos, failures = RuleBook(warehouse.settings.rule_files), registered(warehouse), []
    advance = progress("Rebuilding", len(imos))
    read = lru_cache(maxsize=16)(partial(_changes_of, warehouse))
    for imo in imos:
        try:
            _rebuild_ship(warehouse, imo, rule_book, read)
        except HullgaugeError as error:
            failures.append(f"IMO {imo}: {error}")
        advance()
    outcome = _restore_ledger(warehouse, progress)
    outcome.failures += failures
    return len(imos) - len(failures), outcome


def _rebuild_ship(warehouse: Warehouse, imo: int, rule_book: RuleBook, read: _Read) -> None:
    with warehouse.in_use():
        while True:
            # The state first: a file that loads after it makes the commit conflict, and is read next time round.
            state = load_states(warehouse, [imo])[imo]
            named = files.c.file_id.in_(sa.select(file_ships.c.file_id).filter_by(imo=imo))
            asked = [
                read(file["file_id"]).get(imo, Change())
                for file in ledger.select(warehouse, named, files.c.outcome == "loaded")
            ]
            change = Change([entry for one in asked for entry in one.entries], from_scratch=True)
            for one in asked:
                for key, frames in one.rows.items():
                    change.rows.setdefault(key, []).extend(frames)
            if not change.entries:
                raise HullgaugeError("no loaded ship register names it.")
            with suppress(Conflict):
                return commit(warehouse, [prepare(warehouse, state, _with_sides(state, change, rule_book), rule_book)])


def _with_sides(state: ShipState, change: Change, rule_book: RuleBook) -> Change:
    """A logger's export may leave its sides to the structure register."""
    if not any(rows["side"].has_nulls() for frames in change.rows.values() for rows in frames):
        return change
    registers = replace(change, rows={key: frames for key, frames in change.rows.items() if key[0] == "structure"})
    register = revise(state, registers, rule_book).after.register
    known = {} if register is None else {state.imo: register}
    rows = {key: [matched(one, known) for one in frames] for key, frames in change.rows.items()}
    if any(one["side"].has_nulls() for frames in rows.values() for one in frames):
        raise HullgaugeError("a report gives no sides, and the structure register no longer settles them.")
    return replace(change, rows=rows)


def _changes_of(warehouse: Warehouse, file_id: str) -> dict[int, Change]:
    [file] = ledger.select(warehouse, files.c.file_id == file_id)
    path, options = warehouse.archive.path(file["sha256"]), Options.model_validate_json(file["options"])
    data = path.read_bytes() if path.is_file() else b""
    if hashlib.sha256(data).hexdigest() != file["sha256"]:
        raise HullgaugeError(
            f"the archive's copy of {file['name']} is missing or damaged. Ingest that file again first."
        )
    contents = read_file(data, options)
    if contents.findings.refused:
        raise UsageError(f"{file['name']} no longer reads: {contents.findings.listed()[0].cause}")
    return Delivery(file_id, file["name"], file["sha256"], len(data), options, file["received_at"], contents).changes()


def _restore_ledger(warehouse: Warehouse, progress: Progress) -> Outcome:
    """Take in again, in their first order, files that the archive has notes of and the ledger has lost."""
    known = {file["file_id"] for file in ledger.select(warehouse)}
    arrivals = []
    for note in warehouse.archive.notes():
        if note["file_id"] in known:
            continue
        note |= {name: datetime.fromisoformat(note[name]) for name in ("received_at", "withdrawn_at") if note[name]}
        if note["outcome"] == "withdrawn" or note["kind"] == ZIP:
            commit(warehouse, [], partial(ledger.record, row=_bare_row(warehouse, note), names=[], replaces=[]))
        else:
            arrivals.append(Arrival.from_archive(warehouse, note))
    arrivals.sort(key=lambda arrival: arrival.received_at)
    return ingest_arrivals(warehouse, arrivals, progress) if arrivals else Outcome()


def _bare_row(warehouse: Warehouse, note: FileRow) -> FileRow:
    receipt = Receipt(note["file_id"], note["name"], note["sha256"], note["outcome"], note["kind"])
    return (
        ledger.receipt_columns(receipt) | note | {"size_bytes": warehouse.archive.path(note["sha256"]).stat().st_size}
    )

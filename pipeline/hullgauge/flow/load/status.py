"""A file's status, which the ledger calls its outcome. Every change of one is a function here.

| Transition | From | To |
|---|---|---|
| `enter`, `enter_zip` | none, `quarantined`, `waiting`, `withdrawn` | `loaded`, `quarantined` or `waiting` |
| `withdraw` | `loaded`, `quarantined`, `waiting` | `withdrawn` |
| `enter_from_note` | none, after the loss of the database | as the archive's note has it |

Each is one transaction, with the revisions of the file's ships. The archive's note and the receipt follow it.
"""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sqlalchemy as sa

from hullgauge.errors import UsageError
from hullgauge.findings import SENT_BEFORE, Finding, Findings, Receipt
from hullgauge.flow.load.change import Change
from hullgauge.flow.load.corrections import corrected_by, digest_of_names, is_same_sender
from hullgauge.flow.load.delivery import Finished, Received, Validated
from hullgauge.flow.load.job import Job
from hullgauge.flow.load.rows import Tables
from hullgauge.flow.load.transaction import apply_changes, commit
from hullgauge.flow.rule_book import RuleBook
from hullgauge.reports.receipt import write_receipt
from hullgauge.warehouse import ledger
from hullgauge.warehouse.commit import Conflict, Revision
from hullgauge.warehouse.database import insert, now
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import files, reports

# Faults that a later file can lift with no change to this one. A file with no others is retried when its ships change.
_LIFTED_BY_OTHER_FILES = {
    *("date_before_delivery", "over_twice_as_built", "unknown_match", "unknown_retired"),
    *("unknown_item", "unknown_question", "unknown_section", "unknown_space", "unknown_decision"),
}


def outcome_of(findings: Findings, is_waiting: bool = False) -> str:
    return "quarantined" if findings.refused else "waiting" if is_waiting else "loaded"


def enter(
    job: Job,
    validated: Validated,
    tables: Tables,
    receipt: Receipt,
    revisions: Sequence[Revision],
    same_bytes: Sequence[FileRow],
) -> None:
    """Enter a file, in place of earlier attempts at it. Raises `Conflict`, storing nothing, if another was first."""
    file, warehouse, is_loaded = validated.file, job.warehouse, receipt.outcome == "loaded"
    attempts = [
        row
        for row in same_bytes
        if (row["outcome"] == "quarantined" and is_same_sender(row, file))
        or row["file_id"] in (file.file_id, file.delivery.retries)
    ]
    row = _ledger_row(file, receipt)
    if not is_loaded:
        errors = {finding.code for finding in receipt.findings if finding.severity == "error"}
        row["awaits"] = json.dumps(validated.awaits) if errors <= _LIFTED_BY_OTHER_FILES else None
        row["contents"] = digest_of_names(tables) if errors and file.kinds else None
        # The same file twice changes nothing, even when it does not load.
        kept = ("sequence", "received_at", *(() if SENT_BEFORE in errors else ["replaced_by"]))
        row |= {name: attempts[0][name] for name in kept if attempts}
    corrected = corrected_by(job, file, tables) if is_loaded else []

    def record(connection: sa.Connection) -> None:
        ledger.record(connection, row, file.surveys, [attempt["file_id"] for attempt in attempts])
        insert(connection, reports, [{**report, "file_id": file.file_id} for report in file.reports if is_loaded])
        if corrected:
            connection.execute(files.update().where(files.c.file_id.in_(corrected)).values(replaced_by=file.file_id))

    commit(warehouse, revisions, record)
    for attempt in attempts:
        if attempt["file_id"] != file.file_id:
            warehouse.archive.note_path(attempt["sha256"], attempt["file_id"]).unlink(missing_ok=True)
    _publish(warehouse, row, receipt)


def enter_zip(job: Job, bundle: Received, finished: Sequence[Finished]) -> Finished | None:
    """A zip has a row of its own, so that the ledger names all that was received, once all its files have one."""
    members = [member for member in finished if member.delivery.bundle_id == bundle.file_id]
    if len(receipts := [member.receipt for member in members if member.receipt]) < len(members):
        return None
    outcome = "loaded" if any(receipt.outcome != "quarantined" for receipt in receipts) else "quarantined"
    note = Finding("note", "unpacked", f"The zip holds {len(members)} files. Each has its own receipt.", "", 1)
    receipt = replace(bundle.receipt(outcome, [note]), repeat=all(receipt.repeat for receipt in receipts))
    if job.keep and not receipt.repeat:
        row, attempts = _ledger_row(bundle, receipt), [bundle.file_id, bundle.delivery.retries or ""]
        with suppress(Conflict):
            commit(job.warehouse, [], partial(ledger.record, row=row, names=[], replaces=attempts))
            _publish(job.warehouse, row, receipt)
    return Finished(bundle.delivery, receipt)


def withdraw(warehouse: Warehouse, file: FileRow, changes: Mapping[int, Change]) -> Receipt:
    """`changes` take the file's rows out of its ships. Quarantined files that it stood in for are held again."""
    file_id, withdrawn = file["file_id"], {"outcome": "withdrawn", "withdrawn_at": now()}
    receipt = replace(ledger.receipt_of(warehouse, file_id), outcome="withdrawn")

    def record(connection: sa.Connection) -> None:
        same = files.update().filter_by(file_id=file_id, outcome=file["outcome"])
        if connection.execute(same.values(withdrawn)).rowcount != 1:
            raise UsageError(f"{file['name']} was loaded or withdrawn by another command meanwhile. Look again.")
        connection.execute(files.update().filter_by(replaced_by=file_id).values(replaced_by=None))
        connection.execute(reports.delete().filter_by(file_id=file_id))

    receipt.changes = apply_changes(warehouse, changes, RuleBook(warehouse.settings), record)
    _publish(warehouse, file | withdrawn, receipt)
    return receipt


def enter_from_note(warehouse: Warehouse, note: FileRow) -> None:
    """Put a withdrawn file or a zip back in a lost ledger. Neither has rows to load."""
    receipt = Receipt(note["file_id"], note["name"], note["sha256"], note["outcome"], note["kind"])
    size_bytes = warehouse.archive.path(note["sha256"]).stat().st_size
    row = ledger.receipt_columns(receipt) | note | {"size_bytes": size_bytes}
    commit(warehouse, [], partial(ledger.record, row=row, names=[], replaces=[]))


def _ledger_row(file: Received, receipt: Receipt) -> FileRow:
    delivery, source = file.delivery, file.delivery.source
    own = {name: getattr(delivery, name) for name in ("sequence", "received_at", "bundle_id")}
    own |= {"size_bytes": file.size_bytes, "options": source.options.to_json()}
    return ledger.receipt_columns(receipt) | own | source.origin._asdict()


def _publish(warehouse: Warehouse, row: FileRow, receipt: Receipt) -> None:
    warehouse.archive.note(row)
    write_receipt(warehouse.settings.receipts, receipt)

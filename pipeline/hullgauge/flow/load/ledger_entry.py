"""The last step for a file: its row in the ledger and its ships' revisions, in one transaction, then its receipt."""

from __future__ import annotations

import json
from collections.abc import Sequence
from datetime import date
from functools import partial

import sqlalchemy as sa

from hullgauge.findings import SENT_BEFORE, Finding, Findings, Receipt
from hullgauge.flow.load.delivery import Delivery, file_id
from hullgauge.flow.load.job import Job
from hullgauge.flow.load.status_changes import status_changes
from hullgauge.flow.load.transaction import commit
from hullgauge.intake.files import unreadable
from hullgauge.reports.receipt import write_receipt
from hullgauge.warehouse import ledger
from hullgauge.warehouse.commit import Conflict, Revision
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.ship_state import load_states
from hullgauge.warehouse.tables import file_ships, files

# Faults that a later register, report or match file can lift with no change to the file.
_LIFTED_BY_OTHER_FILES = {
    "unknown_item",
    "date_before_delivery",
    "over_twice_as_built",
    "unknown_match",
    "unknown_retired",
}


def repeated(delivery: Delivery, same_bytes: list[FileRow]) -> FileRow | None:
    """The earlier entry that makes this delivery a repeat. A withdrawn file returns only on `retry` or new options."""
    by_id = {file["file_id"]: file for file in same_bytes}
    options = delivery.source.options.to_json()
    earlier = by_id.get(delivery.file_id)
    if (
        earlier
        and earlier["outcome"] == "withdrawn"
        and delivery.retries != delivery.file_id
        and earlier["options"] != options
        and not delivery.source.origin.is_outside
    ):
        delivery.file_id = file_id(delivery.sha256, options)
        earlier = by_id.get(delivery.file_id)
    if earlier and earlier["outcome"] == "withdrawn" and delivery.retries == delivery.file_id:
        return None
    if earlier and earlier["outcome"] not in ledger.UNLOADED:
        return earlier
    # A file that loaded with options, and comes again without them.
    if delivery.findings.refused and options == "{}" and not (delivery.retries or delivery.source.origin.is_outside):
        return next((file for file in same_bytes if file["outcome"] == "loaded"), None)
    return None


def is_waiting(delivery: Delivery, findings: Findings) -> bool:
    """Whether a sound file names a ship that neither the warehouse nor the file itself registers. If so, says so."""
    own = delivery.contents.tables.get("ships")
    registers = set(own.rows["imo"]) if own and "delivered" in own.rows.columns else set()
    unregistered = [imo for imo in delivery.imos if not delivery.awaits[imo] and imo not in registers]
    if not unregistered or findings.refused:
        return False
    cause = f"Not in the ship register: IMO {', '.join(map(str, unregistered[:10]))}."
    findings.add(
        "warning", "unregistered", cause, "Ingest a ship register that has it. This file then loads by itself."
    )
    return True


def enter(
    job: Job, delivery: Delivery, receipt: Receipt, revisions: list[Revision], same_bytes: list[FileRow]
) -> Receipt:
    """Raises `Conflict`, having stored nothing, if another process got there first."""
    warehouse = job.warehouse
    receipt.changes = [change for revision in revisions for change in status_changes(warehouse, revision)]
    if not job.keep:
        job.unstored |= {
            one.after.imo: one.after
            for one in revisions
            if delivery.kinds != ["report"] or one.after.imo in job.matched
        }
        return receipt
    errors = {finding.code for finding in receipt.findings if finding.severity == "error"}
    may_lift = receipt.outcome != "loaded" and errors <= _LIFTED_BY_OTHER_FILES
    row = ledger.receipt_columns(receipt) | delivery.ledger_columns()
    row["awaits"] = json.dumps(delivery.awaits) if may_lift else None
    stale = [
        file
        for file in same_bytes
        if (file["outcome"] == "quarantined" and _same_sender(file, delivery))
        or file["file_id"] in (delivery.file_id, delivery.retries)
    ]
    if receipt.outcome == "quarantined":
        row["contents"] = delivery.digest_of_items()
    if receipt.outcome != "loaded":
        # The same file twice changes nothing, even when it does not load.
        kept = ("sequence", "received_at", *(() if SENT_BEFORE in errors else ["replaced_by"]))
        row |= next(({name: file[name] for name in kept} for file in stale), {})
    corrected = _corrected_by(job, delivery) if receipt.outcome == "loaded" else []

    def record(connection: sa.Connection) -> None:
        ledger.record(connection, row, delivery.names, [file["file_id"] for file in stale])
        if corrected:
            connection.execute(
                files.update().where(files.c.file_id.in_(corrected)).values(replaced_by=delivery.file_id)
            )

    commit(warehouse, revisions, record)
    for file in stale:
        if file["file_id"] != delivery.file_id:
            warehouse.archive.note_path(file["sha256"], file["file_id"]).unlink(missing_ok=True)
    warehouse.archive.note(row)
    write_receipt(warehouse.settings.receipts, receipt)
    return receipt


def _same_sender(file: FileRow, delivery: Delivery) -> bool:
    """The same firm, the same stranger, or both the operator."""
    origin = delivery.source.origin
    return bool(file["firm"] == origin.firm and (origin.firm or file["sender"] == origin.sender))


def _corrected_by(job: Job, delivery: Delivery) -> list[str]:
    """Earlier quarantined files that this one stands in for: of the same ship, and the same name or items."""
    known_by = (files.c[name] for name in ("file_id", "name", "sha256", "contents", "summary", "firm", "sender"))
    query = sa.select(*known_by, file_ships.c.imo, file_ships.c.survey_date)
    query = query.outerjoin(file_ships).where(
        files.c.outcome == "quarantined", files.c.replaced_by.is_(None), files.c.sequence <= delivery.sequence
    )
    if not (refused := job.warehouse.database.rows(query)):
        return []
    states = load_states(job.warehouse, {*delivery.imos, *(row["imo"] for row in refused if row["imo"])})
    # A file refused for its IMO number or its date names a ship or a survey that does not exist.
    refused = [row for row in refused if row["imo"] in (None, *delivery.imos) or states[row["imo"]].ship is None]
    digest = delivery.digest_of_items() if any(row["contents"] for row in refused) else None
    delivered = max((ship["delivered"] for imo in delivery.imos if (ship := states[imo].ship)), default=date.min)

    def is_corrected(row: FileRow) -> bool:
        if not _same_sender(row, delivery) and row["imo"] not in delivery.imos:
            # Two firms may well each send a "report.xlsx".
            return bool(row["sha256"] == delivery.sha256)
        # A firm may give every ship's report one name, so that alone is not enough where it named no ship.
        name_tells = not row["firm"] or row["imo"] in delivery.imos or row["summary"].startswith(unreadable.CAUSE)
        if not (name_tells and row["name"] == delivery.name) and (digest is None or row["contents"] != digest):
            return False
        day = row["survey_date"]
        return day is None or day in {own for _, own in delivery.names} or not delivered <= day <= job.today

    return [row["file_id"] for row in refused if row["file_id"] != delivery.file_id and is_corrected(row)]


def enter_zip(job: Job, bundle: Delivery, done: Sequence[Delivery]) -> bool:
    """A zip has a row of its own, so that the ledger names all that was received, once all its files have."""
    members = [one for one in done if one.bundle_id == bundle.file_id]
    if len(receipts := [one.receipt for one in members if one.receipt]) < len(members):
        return False
    outcome = "loaded" if any(one.outcome != "quarantined" for one in receipts) else "quarantined"
    note = Finding("note", "unpacked", f"The zip holds {len(members)} files. Each has its own receipt.", "", 1)
    bundle.receipt = receipt = bundle.new_receipt(outcome, Findings([note]), {})
    receipt.repeat = all(one.repeat for one in receipts)
    if job.keep and not receipt.repeat:
        row = ledger.receipt_columns(receipt) | bundle.ledger_columns()
        try:
            commit(
                job.warehouse,
                [],
                partial(ledger.record, row=row, names=[], replaces=[bundle.file_id, bundle.retries or ""]),
            )
        except Conflict:
            return True
        job.warehouse.archive.note(row)
        write_receipt(job.warehouse.settings.receipts, receipt)
    return True

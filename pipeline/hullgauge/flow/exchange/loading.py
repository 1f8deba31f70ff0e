"""Files that are ready, from the inbox or from firms: their batches, their load, and what is noted of each after it."""

from __future__ import annotations

import hashlib
import logging
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import sqlalchemy as sa

from hullgauge.findings import Finding, Findings
from hullgauge.flow.exchange import inbox, sidecars, sweep
from hullgauge.flow.exchange.firms_copy import firms_copy
from hullgauge.flow.firms import load_firms
from hullgauge.flow.load.batches import chains_of
from hullgauge.flow.load.delivery import Delivery, Finished
from hullgauge.flow.load.extraction import ExtractionStore
from hullgauge.flow.load.ingest import Outcome, ingest_deliveries
from hullgauge.flow.upkeep.withdraw import withdraw_file
from hullgauge.intake.files import limits, unreadable
from hullgauge.intake.files.scan.document import may_be_scan, recognise_ahead
from hullgauge.intake.files.sources import Origin, Source, is_bundle, source_at
from hullgauge.intake.options import Options
from hullgauge.reports.receipt import write_receipt
from hullgauge.warehouse import arrivals, faults, ledger, marks, tables
from hullgauge.warehouse.arrivals import HANDLED, INBOX, READY, Arrival
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse

log = logging.getLogger(__name__)

# A task takes seconds to start, so it is given work enough to be worth that.
_FILES_A_BATCH, _MOST_BATCHES = 25, 64
# The next sweep waits for this one. So a sweep takes few scans, and leaves a long one to be gone on with.
_SCANS_A_SWEEP, _SCAN_SECONDS = 4, 60


def in_batches(warehouse: Warehouse, due: list[Arrival]) -> tuple[list[str], list[list[str]]]:
    """Ids: of registers, with zips, which may hold them; then of reports, in batches that share no ship.

    A scan has a batch to itself, and is not opened here.
    """
    alone = [one for one in due if sweep.has_killed(one)][:_MOST_BATCHES]
    scans = [one for one in due if not sweep.has_killed(one) and _may_be_scan(warehouse, one)]
    together = [one for one in due if not sweep.has_killed(one) and one not in scans]
    alone += scans[:_SCANS_A_SWEEP]
    # Counted first, since even the reading below can be what kills the process.
    with warehouse.database.write() as connection:
        for one in (*alone, *together):
            arrivals.update(connection, one, attempts=one["attempts"] + 1, tried_at=now(), note=None)
    registers, reports, ships = [], [], []
    for arrival in together:
        if (imos := _ships_reported(warehouse, arrival)) is None:
            registers.append(arrival["arrival_id"])
        else:
            reports.append(arrival["arrival_id"])
            ships.append(imos)
    batches: list[list[str]] = [[] for _ in range(min(-(-len(reports) // _FILES_A_BATCH), _MOST_BATCHES))]
    for chain in sorted(chains_of(ships), key=len, reverse=True):
        min(batches, key=len).extend(reports[at] for at in chain)
    return registers, [batch for batch in batches if batch] + [[one["arrival_id"]] for one in alone]


def load(warehouse: Warehouse, ids: Sequence[str]) -> Outcome:
    """Those that are still as they were seen. With none, this still applies changed rules."""
    table, stamp = tables.arrivals, sweep.rules_stamp(warehouse)
    ready = arrivals.select(warehouse, table.c.arrival_id.in_(ids), table.c.stage == READY)
    ready = [one for one in ready if one["source"] != INBOX or inbox.is_unchanged(warehouse, one)]
    outcome = _load(warehouse, [one for one in ready if not _needs_another_sweep(warehouse, one)])
    marks.write(warehouse, "rules", stamp)
    for receipt in outcome.receipts:
        level = logging.WARNING if receipt.outcome == "quarantined" else logging.INFO
        log.log(level, "%s: %s. %s", receipt.name, receipt.outcome, receipt.summary)
    return outcome


def _may_be_scan(warehouse: Warehouse, arrival: Arrival) -> bool:
    with suppress(Exception):  # Whatever is wrong is found when it loads.
        if (path := _source(warehouse, arrival).path).stat().st_size <= limits.FILE_BYTES:
            return may_be_scan(path.read_bytes())
    return False


def _needs_another_sweep(warehouse: Warehouse, arrival: Arrival) -> bool:
    """Recognise some more of a scan's pages. Returns whether any are left, which is no failed attempt."""
    if not _may_be_scan(warehouse, arrival):
        return False
    try:
        data, pages = (
            _source(warehouse, arrival).path.read_bytes(),
            ExtractionStore(warehouse.settings.extractions).pages,
        )
        if recognise_ahead(data, pages, _SCAN_SECONDS):
            return False
    except (OSError, RuntimeError):  # The load meets it again, and records it.
        return False
    log.info("%s: more of its pages will be recognised at the next sweep.", arrival["name"])
    with warehouse.database.write() as connection:
        arrivals.update(connection, arrival, attempts=0)
    return True


def _load(warehouse: Warehouse, ready: list[Arrival]) -> Outcome:
    try:
        outcome = ingest_deliveries(warehouse, [_delivery(warehouse, arrival) for arrival in ready])
    except Exception as error:
        if not ready:
            raise
        if len(ready) > 1:  # Whichever file it was must not hold back the others.
            parts = [_load(warehouse, [arrival]) for arrival in ready]
            receipts = [receipt for part in parts for receipt in part.receipts]
            return Outcome(receipts, failures=[failure for part in parts for failure in part.failures])
        log.exception("Failed on %s", ready[0]["name"])
        _note_failure(warehouse, ready[0], str(error) or type(error).__name__)
        return Outcome(failures=[f"{ready[0]['name']}: {error}"])
    for arrival in ready:
        _note(
            warehouse, arrival, [file for file in outcome.finished if file.delivery.arrival_id == arrival["arrival_id"]]
        )
    stuck = inbox.clear(warehouse, [one for one in ready if (one["source"], one["stage"]) == (INBOX, HANDLED)])
    faults.settle(warehouse, sweep.STUCK, stuck)
    for file in outcome.finished:
        if file.receipt and (why := stuck.get(file.delivery.arrival_id or "")):
            _warn_in_ledger(warehouse, file.receipt.file_id, why)
    return outcome


def _source(warehouse: Warehouse, arrival: Arrival) -> Source:
    settings, origin = warehouse.settings, Origin(arrival["source"], arrival["firm"], arrival["sender"])
    if arrival["source"] == INBOX:
        path = settings.inbox / inbox.place_of(arrival)
        return replace(source_at(path, settings.inbox, Options(), settings.profiles), origin=origin)
    path = warehouse.archive.path(arrival["sha256"])
    path.stat()  # If the archive has lost it, that is our failure, and no fault of the file's.
    return Source(arrival["name"], path, Options.model_validate_json(arrival["options"] or "{}"), origin=origin)


def _delivery(warehouse: Warehouse, arrival: Arrival) -> Delivery:
    source = _source(warehouse, arrival)
    if arrival["source"] == INBOX:
        why = inbox.why_unreadable(warehouse, arrival)
        arrival["sha256"] = why and warehouse.archive.add(unreadable.stand_in(why, arrival["arrival_id"]))
    is_in_doubt = not source.fault and sidecars.have_changed(arrival["options"], source.options)
    objection = sidecars.CHANGED if is_in_doubt else arrival["objection"]
    if sweep.has_a_stand_in(arrival):
        source = replace(source, path=warehouse.archive.path(arrival["sha256"]))
    return Delivery(
        source, arrival["sequence"], arrival["received_at"], arrival_id=arrival["arrival_id"], objection=objection
    )


def _ships_reported(warehouse: Warehouse, arrival: Arrival) -> list[int | str | None] | None:
    """None for a register or a zip. Only the grouping rests on this: whatever is wrong is found when it loads."""
    if (
        arrival["source"] != INBOX
    ):  # A firm's file is not opened before it is admitted, so the firm stands for its ships.
        return [arrival["firm"]]
    with suppress(Exception):
        source = _source(warehouse, arrival)
        if is_bundle(source.path):
            return None
        if source.path.stat().st_size <= limits.FILE_BYTES:
            data, extractions = source.path.read_bytes(), ExtractionStore(warehouse.settings.extractions)
            found = extractions.get(hashlib.sha256(data).hexdigest(), source.options, data).tables
            return None if set(found) - {"report"} else found["report"].rows["imo"].unique().drop_nulls().to_list()
    return []


def _note(warehouse: Warehouse, arrival: Arrival, done: list[Finished]) -> None:
    """`done` is the file, or a zip and its files."""
    receipts = [one.receipt for one in done if one.receipt and one.receipt.file_id]
    if not done or len(receipts) < len(done):
        _note_failure(warehouse, arrival, next(filter(None, (one.failure for one in done)), "it could not be read"))
        return
    own = next(one for one in done if one.delivery.bundle_id is None)
    assert own.receipt is not None
    if sweep.has_a_stand_in(arrival):  # The file stays, and is loaded once it can be read.
        values: dict[str, object] = {"sha256": own.receipt.sha256, "attempts": 0}
    else:
        _withdraw_its_first_part(warehouse, arrival, own)
        outcome = "quarantined" if any(one.outcome == "quarantined" for one in receipts) else own.receipt.outcome
        values = {"stage": HANDLED, "sha256": own.receipt.sha256, "note": outcome}
        if arrival["reply_id"]:
            firm = load_firms(warehouse.settings).named(arrival["firm"])
            values["receipts"] = firms_copy(done, firm.ships if firm else ())
    with warehouse.database.write() as connection:
        arrivals.update(connection, arrival, **values)
    faults.settle(warehouse, sweep.STUCK, {arrival["arrival_id"]: None})


def _note_failure(warehouse: Warehouse, arrival: Arrival, why: str) -> None:
    values = {"note": why.removeprefix(f"{arrival['name']}: ").encode(errors="replace").decode().replace("\0", "")}
    with warehouse.database.write() as connection:
        arrivals.update(connection, arrival, **values, **({"sha256": None} if arrival["source"] == INBOX else {}))
    faults.settle(warehouse, sweep.STUCK, {arrival["arrival_id"]: sweep.failure_of(arrival)})


def _withdraw_its_first_part(warehouse: Warehouse, arrival: Arrival, whole: Finished) -> None:
    """An upload that we took too early, and that broke off within a row, may have given a cut name or figure."""
    table, files, archive = tables.arrivals, tables.files, warehouse.archive
    if whole.receipt is None or whole.receipt.outcome != "loaded":
        return
    same_place = (table.c.source == arrival["source"], table.c.place == arrival["place"])
    before = sa.select(table.c.sha256).where(*same_place, table.c.sequence < arrival["sequence"])
    path, options = archive.path(whole.receipt.sha256), whole.delivery.source.options.to_json()
    smaller = (files.c.size_bytes < path.stat().st_size, files.c.options == options)
    for file in ledger.select(warehouse, files.c.sha256.in_(before), files.c.outcome == "loaded", *smaller):
        part = archive.path(file["sha256"]).read_bytes()
        if not part.rstrip(b"\0").endswith(b"\n") and path.read_bytes().startswith(part):
            withdraw_file(warehouse, file)


def _warn_in_ledger(warehouse: Warehouse, file_id: str, why: str) -> None:
    receipt = ledger.receipt_of(warehouse, file_id)
    if all(finding.code != "not_removed" for finding in receipt.findings):
        advice = f"Let user {os.getuid()} write to its folder, or remove it yourself. It is not read again."
        receipt.findings = Findings([Finding("warning", "not_removed", why, advice, 1), *receipt.findings]).listed()
        columns = {name: ledger.receipt_columns(receipt)[name] for name in ("summary", "warnings", "receipt")}
        with warehouse.database.write() as connection:
            connection.execute(tables.files.update().filter_by(file_id=file_id).values(columns))
        write_receipt(warehouse.settings.receipts, receipt)

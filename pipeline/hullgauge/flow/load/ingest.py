"""The main job. `_load` takes files from their arrival to their receipts, and `load_batch` is its heart."""

from __future__ import annotations

import json
import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.findings import Findings, Receipt, StatusChange
from hullgauge.flow.load import admission, ledger_entry, workers
from hullgauge.flow.load.advice import advise
from hullgauge.flow.load.batches import batches_of, stages_of, unshelve
from hullgauge.flow.load.checks import known_state, rests_on_earlier, validate
from hullgauge.flow.load.delivery import Delivery
from hullgauge.flow.load.job import Job, States, guarded
from hullgauge.flow.load.processes import worth_starting
from hullgauge.flow.load.reassess import reassess, stale_ships
from hullgauge.flow.load.receive import ZIP, from_archive, in_order, receive, unpacked
from hullgauge.flow.load.repeats import receipt_again
from hullgauge.flow.load.revise import revise
from hullgauge.intake.files.sources import Source
from hullgauge.intake.options import Options
from hullgauge.intake.read import Contents
from hullgauge.progress import Progress, silent
from hullgauge.warehouse import ledger
from hullgauge.warehouse.commit import Conflict
from hullgauge.warehouse.ship_state import load_states
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import files


@dataclass
class Outcome:
    receipts: list[Receipt] = field(default_factory=list)
    reassessed: list[StatusChange] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    """Files that we, not their senders, failed on. They are not in the ledger."""
    deliveries: Sequence[Delivery] = ()

    @classmethod
    def of(cls, done: Sequence[Delivery], reassessed: Sequence[StatusChange] = ()) -> Outcome:
        receipts = [one.receipt for one in done if one.receipt]
        return cls(receipts, list(reassessed), [one.failure for one in done if one.failure], done)

    def raise_failures(self) -> None:
        if self.failures:
            raise HullgaugeError(
                "Hullgauge failed on these files, which a rerun will try again:\n" + "\n".join(self.failures)
            )


def ingest(
    warehouse: Warehouse, sources: Iterable[Source], progress: Progress = silent, parallel: bool = False
) -> Outcome:
    """With `parallel`, a large load starts more processes."""
    return ingest_deliveries(warehouse, in_order(warehouse, sources), progress, parallel)


def ingest_bytes(warehouse: Warehouse, name: str, data: bytes, options: Options | None = None) -> Outcome:
    """Load what a command has written, such as a decision, as a file of that name."""
    with tempfile.TemporaryDirectory(prefix="hullgauge-") as scratch:
        (path := Path(scratch, "file")).write_bytes(data)
        return ingest(warehouse, [Source(name, path, options or Options())])


def ingest_deliveries(
    warehouse: Warehouse, deliveries: Sequence[Delivery], progress: Progress = silent, parallel: bool = False
) -> Outcome:
    """Also reassesses ships whose rules have changed, and loads held files whose ships are now better known."""
    failures: list[str] = []
    reassessed = reassess(warehouse, stale_ships(warehouse), progress, failures)
    with warehouse.in_use(), warehouse.database.in_bulk():
        done = _load(warehouse, deliveries, progress, parallel, keep=True)
        tried: set[object] = set()
        # One file can release another: a register its report, and that report a match file.
        while released := _released(warehouse, tried):
            again = {one.retries for one in released}
            arrived = {one.receipt.file_id: one.arrival_id for one in done if one.receipt}
            for one in released:
                one.arrival_id = arrived.get(one.retries or "")
            done = [one for one in done if not (one.receipt and one.receipt.file_id in again)]
            done += _load(warehouse, released, progress, parallel, keep=True)
    outcome = Outcome.of(done, reassessed)
    outcome.failures += failures
    return outcome


def check(warehouse: Warehouse, sources: Iterable[Source], progress: Progress = silent) -> Outcome:
    """The same reading, validation and assessment, storing nothing."""
    return Outcome.of(_load(warehouse, in_order(warehouse, sources, keep=False), progress, parallel=False, keep=False))


def _load(
    warehouse: Warehouse, deliveries: Sequence[Delivery], progress: Progress, parallel: bool, keep: bool
) -> list[Delivery]:
    with tempfile.TemporaryDirectory(prefix="hullgauge-") as scratch:
        job = Job(warehouse, Path(scratch), keep, progress)
        opened = list(unpacked(job, deliveries))
        singles, zips = ([one for one in opened if (one.kinds == [ZIP]) == wanted] for wanted in (False, True))
        processes = worth_starting([one.source.path for one in singles]) if parallel else 1
        with workers.running(job, processes) as run:
            read = list(run("Reading", receive, singles, len(singles)))
            done, queue = [one for one in read if one.is_done], [one for one in read if not one.is_done]
            job.matched = {imo for one in queue if "matches" in one.kinds for imo in one.imos}
            for stage in stages_of(queue):
                for batch in run(
                    "Loading" if keep else "Checking", load_batch, batches_of(stage, processes), len(stage)
                ):
                    done += batch
        done += [one for one in zips if ledger_entry.enter_zip(job, one, done)]
    return sorted(done, key=lambda one: one.sequence)


def load_batch(job: Job, batch: list[Delivery]) -> list[Delivery]:
    """Validate the files together. Then, a file at a time: identify, condition, verdict, and one transaction."""
    for delivery in batch:
        unshelve(delivery)
    states = job.states({imo for delivery in batch for imo in delivery.imos})
    waits = rests_on_earlier(batch)
    validate(job, [delivery for delivery, waiting in zip(batch, waits, strict=True) if not waiting], states)
    last_needed = {imo: delivery for delivery in batch for imo in delivery.imos}
    for delivery, waiting in zip(batch, waits, strict=True):
        if waiting:
            validate(job, [delivery], states)
        while not delivery.is_done:
            with guarded(delivery):
                try:
                    _load_one(job, delivery, states)
                except Conflict:  # Another process revised a ship meanwhile.
                    states |= job.states(delivery.imos)
        delivery.contents = Contents()
        for imo in delivery.imos:
            if last_needed[imo] is delivery:
                del states[imo]
    return batch


def _load_one(job: Job, delivery: Delivery, states: States) -> None:
    same_bytes = ledger.select(job.warehouse, files.c.sha256 == delivery.sha256) if job.keep else []
    if earlier := admission.sent_before(job, delivery, same_bytes) or ledger_entry.repeated(delivery, same_bytes):
        delivery.receipt = receipt_again(job.warehouse, earlier)
        return
    findings, revisions = Findings(delivery.findings.listed()), []
    waiting = ledger_entry.is_waiting(delivery, findings)
    if not (findings.refused or waiting):
        try:
            revisions = [revise(states[imo], change, job.rule_book) for imo, change in delivery.changes().items()]
        except UsageError as error:
            cause, advice = (
                f"The ship's rules cannot be used. {error}",
                "Mend the rule file, then run `hullgauge retry`.",
            )
            findings.add("error", "rule_file", cause, advice)
    admission.refuse_if_overtaken(delivery, revisions, findings)
    counts = advise(job.warehouse, job.rule_book, delivery.file_id, delivery.kinds, revisions, findings)
    outcome = "quarantined" if findings.refused else "waiting" if waiting else "loaded"
    if outcome != "loaded":
        revisions, counts = [], Counter()
    delivery.receipt = ledger_entry.enter(
        job, delivery, delivery.new_receipt(outcome, findings, counts), revisions, same_bytes
    )
    states |= {revision.after.imo: revision.after for revision in revisions}


def _released(warehouse: Warehouse, tried: set[object]) -> list[Delivery]:
    """Held files whose ships are no longer what they were refused against. Each is tried once against each state."""
    held = ledger.select(
        warehouse, files.c.outcome.in_(ledger.UNLOADED), files.c.awaits.is_not(None), files.c.replaced_by.is_(None)
    )
    awaited = [{int(imo): state for imo, state in json.loads(file["awaits"]).items()} for file in held]
    states = load_states(warehouse, {imo for one in awaited for imo in one})
    released = []
    for file, then in zip(held, awaited, strict=True):
        now = {imo: known_state(states[imo]) for imo in then}
        if now != then and (attempt := (file["sha256"], file["options"], *now.values())) not in tried:
            tried.add(attempt)
            released.append(from_archive(warehouse, file))
    return released

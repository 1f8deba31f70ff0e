"""The main job. `load` takes files from their bytes to their verdicts and receipts, stage by stage."""

from __future__ import annotations

import json
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from hullgauge.errors import HullgaugeError
from hullgauge.findings import Receipt, StatusChange
from hullgauge.flow.load import status
from hullgauge.flow.load.answered import ships_behind_layouts
from hullgauge.flow.load.assess import assess
from hullgauge.flow.load.batches import rounds_of
from hullgauge.flow.load.classify import History, Verdict, classify, receipt_again
from hullgauge.flow.load.delivery import Delivery, Finished, Received, Validated
from hullgauge.flow.load.job import Job, failed
from hullgauge.flow.load.pool import Pool, Run
from hullgauge.flow.load.reassess import reassess, stale_ships
from hullgauge.flow.load.receive import from_archive, in_order, receive, unpacked
from hullgauge.flow.load.validate import known_state, validate
from hullgauge.intake.files.sources import Source
from hullgauge.intake.options import Options
from hullgauge.progress import Progress, silent
from hullgauge.validation.engine import warm_up
from hullgauge.warehouse import ledger
from hullgauge.warehouse.commit import Conflict
from hullgauge.warehouse.ship_state import load_states
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import files

Value = TypeVar("Value")


def load(job: Job, deliveries: Sequence[Delivery], run: Run) -> Iterator[Finished]:
    """The whole load of single files. `run` applies a stage to each value, here or in a pool of processes."""
    received, advance = list[Received](), job.progress("Reading", len(deliveries))
    for file in run(receive, deliveries):  # Archive, extract, admit.
        if isinstance(file, Finished):
            yield file
        else:
            received.append(file)
            if file.kinds:
                warm_up()  # Validation's slow import is made once, here, while any workers read on.
        advance()
    files_left = Counter(imo for file in received for imo in file.imos)
    advance = job.progress("Loading" if job.keep else "Checking", len(received))
    for files_of_round in rounds_of(received):  # Registers, then reports, then decisions.
        for chain in run(load_chain, validate(job, files_of_round)):
            for finished in chain:
                imos = finished.receipt.imos if finished.receipt else []
                files_left.subtract(imos)
                job.forget(imo for imo in imos if not files_left[imo])
                advance()
                yield finished


def load_file(job: Job, validated: Validated) -> Receipt:
    """One validated file, to its receipt. Raises `Conflict` if another process revised one of its ships meanwhile."""
    history = History(job, validated.file)
    classified = classify(validated.file, history)  # New, a repeat, another issue, or one to ask about.
    if classified.verdict is Verdict.REPEAT:
        return receipt_again(job.warehouse, classified.earlier)
    tables = job.tables(classified.file)
    assessed = assess(job, classified, tables, validated.awaits)  # Identify, condition, verdict.
    if job.keep:
        validated = replace(validated, file=classified.file)
        status.enter(job, validated, tables, assessed.receipt, assessed.revisions, history.same_bytes)
    job.remember(revision.after for revision in assessed.revisions)
    return assessed.receipt


def load_chain(job: Job, chain: Sequence[Validated | Finished]) -> list[Finished]:
    """Files that share ships, one after another."""
    return [_load_until_done(job, file) if isinstance(file, Validated) else file for file in chain]


def _load_until_done(job: Job, validated: Validated) -> Finished:
    while True:
        try:
            return Finished(validated.file.delivery, load_file(job, validated))
        except Conflict:
            continue
        except Exception as error:
            return failed(validated.file.delivery, error)


@dataclass
class Outcome:
    receipts: list[Receipt] = field(default_factory=list)
    reassessed: list[StatusChange] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    """Files that we, not their senders, failed on. They are not in the ledger."""
    finished: Sequence[Finished] = ()

    @classmethod
    def of(cls, finished: Sequence[Finished], reassessed: Sequence[StatusChange] = ()) -> Outcome:
        receipts = [file.receipt for file in finished if file.receipt]
        return cls(receipts, list(reassessed), [file.failure for file in finished if file.failure], finished)

    def raise_failures(self) -> None:
        if self.failures:
            raise HullgaugeError(
                "Hullgauge failed on these files, which a rerun will try again:\n" + "\n".join(self.failures)
            )


def ingest(
    warehouse: Warehouse, sources: Iterable[Source], progress: Progress = silent, pool: Pool | None = None
) -> Outcome:
    """With a `pool`, a large load starts more processes."""
    warehouse.require_writable()
    return ingest_deliveries(warehouse, in_order(warehouse, sources), progress, pool)


def ingest_bytes(warehouse: Warehouse, name: str, data: bytes, options: Options | None = None) -> Outcome:
    """Load what a command has written, such as a decision, as a file of that name."""
    with tempfile.TemporaryDirectory(prefix="hullgauge-") as scratch:
        (path := Path(scratch, "file")).write_bytes(data)
        return ingest(warehouse, [Source(name, path, options or Options())])


def ingest_deliveries(
    warehouse: Warehouse, deliveries: Sequence[Delivery], progress: Progress = silent, pool: Pool | None = None
) -> Outcome:
    """Also reassesses ships whose rules have changed, and loads held files whose ships are now better known."""
    failures: list[str] = []
    reassessed = reassess(warehouse, stale_ships(warehouse), progress, failures)
    with warehouse.in_use(), warehouse.database.in_bulk():
        finished = _run_job(warehouse, deliveries, progress, pool, keep=True)
        tried: set[object] = set()
        # One file can release another: a register its report, and that report a decision.
        while released := _released(warehouse, tried):
            arrived = {file.receipt.file_id: file.delivery.arrival_id for file in finished if file.receipt}
            released = [replace(file, arrival_id=arrived.get(file.retries or "")) for file in released]
            again = {delivery.retries for delivery in released}
            finished = [file for file in finished if not (file.receipt and file.receipt.file_id in again)]
            finished += _run_job(warehouse, released, progress, pool, keep=True)
    if any(file.receipt and "decisions" in (file.receipt.kind or "") for file in finished):
        reassessed += reassess(warehouse, ships_behind_layouts(warehouse), progress, failures)
    outcome = Outcome.of(finished, reassessed)
    outcome.failures += failures
    return outcome


def check(warehouse: Warehouse, sources: Iterable[Source], progress: Progress = silent) -> Outcome:
    """The same reading, validation and assessment, storing nothing."""
    deliveries = in_order(warehouse, sources, keep=False)
    return Outcome.of(_run_job(warehouse, deliveries, progress, pool=None, keep=False))


def _run_job(
    warehouse: Warehouse, deliveries: Sequence[Delivery], progress: Progress, pool: Pool | None, keep: bool
) -> list[Finished]:
    """Unpack any zips, and load all the files."""
    with tempfile.TemporaryDirectory(prefix="hullgauge-") as scratch:
        job = Job(warehouse, Path(scratch), keep, progress)
        opened = list(unpacked(job, deliveries))
        singles, finished = _of_type(Delivery, opened), _of_type(Finished, opened)
        if pool:
            pool.start_for([delivery.source.path for delivery in singles])
        finished += load(job, singles, partial((pool or Pool()).run, job))
        finished += filter(None, [status.enter_zip(job, bundle, finished) for bundle in _of_type(Received, opened)])
    return sorted(finished, key=lambda file: file.delivery.sequence)


def _of_type(type_: type[Value], values: Iterable[object]) -> list[Value]:
    return [value for value in values if isinstance(value, type_)]


def _released(warehouse: Warehouse, tried: set[object]) -> list[Delivery]:
    """Held files whose ships are no longer what they were refused against. Each is tried once against each state."""
    held = ledger.select(
        warehouse, files.c.outcome.in_(ledger.UNLOADED), files.c.awaits.is_not(None), files.c.replaced_by.is_(None)
    )
    awaited = [{int(imo): state for imo, state in json.loads(file["awaits"]).items()} for file in held]
    states = load_states(warehouse, {imo for ships in awaited for imo in ships})
    released = []
    for file, then in zip(held, awaited, strict=True):
        now = {imo: known_state(states[imo], (file["kind"] or "").split("+")) for imo in then}
        if now != then and (attempt := (file["sha256"], file["options"], *now.values())) not in tried:
            tried.add(attempt)
            released.append(from_archive(warehouse, file))
    return released

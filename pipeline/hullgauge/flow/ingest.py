"""The main job: archive, read, validate, assess and commit, registers before reports."""

from __future__ import annotations

import json
import logging
import os
import pickle
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TypeVar

from sqlalchemy.exc import SQLAlchemyError

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.findings import Receipt, StatusChange
from hullgauge.flow.delivery import Delivery
from hullgauge.flow.loader import Loader, States, register_state
from hullgauge.flow.reassess import reassess, stale_ships
from hullgauge.flow.receive import Arrival, in_order, open_bundles, receive
from hullgauge.intake.sources import Source
from hullgauge.progress import Progress, silent
from hullgauge.validation.engine import warm_up
from hullgauge.warehouse import ledger
from hullgauge.warehouse.ship_state import load_states
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import files

log = logging.getLogger(__name__)
Result = TypeVar("Result")

# Rows validated together, and so about the most that are in memory. The rest wait on disk.
BATCH_ROWS = 1_000_000
_THREADS = min(4, os.cpu_count() or 1)


@dataclass
class Outcome:
    receipts: list[Receipt] = field(default_factory=list)
    reassessed: list[StatusChange] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    """Files that we, not their senders, failed on. They are not in the ledger."""

    def raise_failures(self) -> None:
        if self.failures:
            raise HullgaugeError(
                "Hullgauge failed on these files, which a rerun will try again:\n" + "\n".join(self.failures)
            )


def ingest(warehouse: Warehouse, sources: Iterable[Source], progress: Progress = silent) -> Outcome:
    return ingest_arrivals(warehouse, in_order(sources), progress)


def ingest_arrivals(warehouse: Warehouse, arrivals: Sequence[Arrival], progress: Progress = silent) -> Outcome:
    """Also reassesses ships whose rules have changed, and loads files whose registers have now come."""
    loader = Loader(warehouse, keep=True)
    outcome = Outcome(reassessed=reassess(warehouse, stale_ships(warehouse, loader.rule_book), progress))
    with warehouse.in_use():
        _Run(loader, outcome, progress).load(arrivals)
        if released := _released(warehouse):
            _Run(loader, outcome, progress).load(released)
            outcome.receipts = list({(one.file_id, one.name): one for one in outcome.receipts}.values())
    return outcome


def check(warehouse: Warehouse, sources: Iterable[Source], progress: Progress = silent) -> Outcome:
    """The same reading, validation and assessment, storing nothing."""
    outcome = Outcome()
    _Run(Loader(warehouse, keep=False), outcome, progress).load(in_order(sources))
    return outcome


def _released(warehouse: Warehouse) -> list[Arrival]:
    """Held files whose ships' registers are no longer what they were refused against."""
    held = ledger.select(
        warehouse, files.c.outcome.in_(ledger.UNLOADED), files.c.awaits.is_not(None), files.c.replaced_by.is_(None)
    )
    awaited = [{int(imo): state for imo, state in json.loads(file["awaits"]).items()} for file in held]
    states = load_states(warehouse, {imo for one in awaited for imo in one})
    return [
        Arrival.from_archive(warehouse, file)
        for file, one in zip(held, awaited, strict=True)
        if any(register_state(states[imo]) != state for imo, state in one.items())
    ]


@dataclass
class _Queued:
    """A delivery in memory or on disk, with what is needed to put it in order."""

    stage: int
    first_survey: tuple[int, date]
    rows: int
    held: Delivery | Path | None

    def take(self) -> Delivery:
        held, self.held = self.held, None
        if isinstance(held, Path):
            path, held = held, pickle.loads(held.read_bytes())
            path.unlink()
        assert isinstance(held, Delivery)
        return held


class _Run:
    def __init__(self, loader: Loader, outcome: Outcome, progress: Progress) -> None:
        self.loader, self.warehouse, self.outcome, self.progress = loader, loader.warehouse, outcome, progress
        self.rows_read = 0
        self.settled: list[tuple[Arrival | Delivery, Receipt]] = []

    def load(self, arrivals: Sequence[Arrival]) -> None:
        pool = ThreadPoolExecutor(_THREADS)
        with tempfile.TemporaryDirectory(prefix="hullgauge-") as folder:
            try:
                self.scratch = Path(folder)
                opened = list(open_bundles(self.warehouse, arrivals, self.scratch, self.loader.keep))
                singles = [one for one in opened if isinstance(one, Arrival)]
                self.advance = self.progress("Reading", len(singles))
                queue = [queued for queued in pool.map(self._read, singles) if queued]
                self.advance = self.progress("Loading" if self.loader.keep else "Checking", len(queue))
                # Which file supersedes which goes by the time of receipt, so any order gives the same result.
                queue.sort(key=lambda queued: (queued.stage, queued.first_survey))
                for batch in _batches(queue):
                    self._load_batch(list(pool.map(_Queued.take, batch)), pool)
            finally:
                pool.shutdown(cancel_futures=True)
        for bundle in opened:
            if isinstance(bundle, Delivery):
                members = [receipt for one, receipt in self.settled if one.bundle_id == bundle.file_id]
                # A zip enters the ledger only once all its files have.
                if len(members) == sum(one.bundle_id == bundle.file_id for one in singles):
                    self.settled.append((bundle, self.loader.settle_bundle(bundle, members)))
        self.outcome.receipts += [receipt for _, receipt in sorted(self.settled, key=lambda pair: pair[0].received_at)]

    def _read(self, arrival: Arrival) -> _Queued | None:
        delivery = self._guarded(arrival.source.name, lambda: receive(self.warehouse, arrival, self.loader.keep))
        self.advance()
        if isinstance(delivery, Receipt):
            self.settled.append((arrival, delivery))
        if not isinstance(delivery, Delivery):
            return None
        if delivery.rows and not self.rows_read:
            threading.Thread(target=warm_up).start()
        self.rows_read += delivery.rows
        stage = min(map(list(FIELDS).index, delivery.contents.tables), default=0)
        imo, day = next(iter(delivery.names), (0, None))
        queued = _Queued(stage, (imo, day or date.min), delivery.rows, delivery)
        if self.rows_read > 2 * BATCH_ROWS:
            queued.held = self.scratch / f"{id(queued)}.pickle"
            queued.held.write_bytes(pickle.dumps(delivery))
        return queued

    def _load_batch(self, deliveries: list[Delivery], pool: ThreadPoolExecutor) -> None:
        states = self.loader.states({imo for delivery in deliveries for imo in delivery.imos})
        self.loader.validate(deliveries, states, pool.map)
        chains = chains_of([delivery.imos for delivery in deliveries])
        work = [
            ([deliveries[at] for at in chain], {imo: states[imo] for at in chain for imo in deliveries[at].imos})
            for chain in chains
        ]
        states.clear()
        list(pool.map(lambda one: self._load_chain(*one), work))

    def _load_chain(self, deliveries: list[Delivery], states: States) -> None:
        for delivery in deliveries:
            if receipt := self._guarded(delivery.name, partial(self.loader.settle, delivery, states)):
                self.settled.append((delivery, receipt))
            delivery.contents.tables.clear()
            self.advance()
        states.clear()

    def _guarded(self, name: str, step: Callable[[], Result]) -> Result | None:
        """A defect of ours that one file brings out does not stop the others. A failing disk or database does."""
        try:
            return step()
        except (OSError, SQLAlchemyError, UsageError, MemoryError):
            raise
        except Exception as error:
            log.debug("Failed on %s", name, exc_info=True)
            self.outcome.failures.append(f"{name}: {type(error).__name__}: {error}")
            return None


def _batches(queue: list[_Queued]) -> Iterator[list[_Queued]]:
    for _, of_stage in groupby(queue, key=lambda queued: queued.stage):
        batch, rows = list[_Queued](), 0
        for queued in of_stage:
            if batch and rows + queued.rows > BATCH_ROWS:
                yield batch
                batch, rows = [], 0
            batch.append(queued)
            rows += queued.rows
        yield batch


def chains_of(ships_by_file: Sequence[Sequence[int]]) -> list[list[int]]:
    """Positions of files, grouped so that no two groups share a ship."""
    leader = list(range(len(ships_by_file)))

    def find(at: int) -> int:
        while leader[at] != at:
            at = leader[at]
        return at

    first: dict[int, int] = {}
    for at, imos in enumerate(ships_by_file):
        for imo in imos:
            leader[find(at)] = find(first.setdefault(imo, at))
    chains: dict[int, list[int]] = {}
    for at in range(len(leader)):
        chains.setdefault(find(at), []).append(at)
    return list(chains.values())

"""The two steps of a load: reading a file, and loading a batch of files that are validated together."""

from __future__ import annotations

import logging
import pickle
import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import polars as pl
from sqlalchemy.exc import SQLAlchemyError

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.errors import UsageError
from hullgauge.findings import Receipt
from hullgauge.flow.delivery import Delivery
from hullgauge.flow.loader import Loader
from hullgauge.flow.receive import Arrival, receive

log = logging.getLogger(__name__)
Result = TypeVar("Result")

# Rows validated together, and so about the most that a process has in memory. The rest wait on disk.
BATCH_ROWS = 1_500_000


class Done(NamedTuple):
    """A file's receipt, or why we failed on it."""

    received_at: datetime
    bundle_id: str | None
    result: Receipt | str


@dataclass
class Queued:
    """A file that has been read, with what is needed to put it in order."""

    stage: int
    imos: list[int]
    first_survey: date
    rows: int
    held: Delivery | Path


class Steps:
    def __init__(self, loader: Loader, scratch: Path, rows_in_memory: int = BATCH_ROWS) -> None:
        self.loader, self.scratch, self.room = loader, scratch, rows_in_memory

    def read(self, arrival: Arrival) -> Queued | Done:
        delivery = _guarded(arrival.source.name, partial(receive, self.loader.warehouse, arrival, self.loader.keep))
        if not isinstance(delivery, Delivery):
            return Done(arrival.received_at, arrival.bundle_id, delivery)
        stage = min(map(list(FIELDS).index, delivery.contents.tables), default=0)
        first = min((day for _, day in delivery.names if day), default=date.min)
        queued = Queued(stage, delivery.imos, first, delivery.rows, delivery)
        self.room -= delivery.rows
        if self.room < 0:
            queued.held = self.scratch / uuid.uuid4().hex
            with queued.held.open("wb") as stream:
                _Spiller(stream).dump(delivery)
        return queued

    def load(self, batch: Sequence[Queued]) -> list[Done]:
        deliveries = [_taken(queued.held) for queued in batch]
        states = self.loader.states({imo for queued in batch for imo in queued.imos})
        subjects = [_guarded(one.name, partial(self.loader.subjects, one, states)) for one in deliveries]
        self.loader.validate([own for own in subjects if not isinstance(own, str)])
        failures = {at: own for at, own in enumerate(subjects) if isinstance(own, str)}
        subjects.clear()
        last_needed = {imo: at for at, queued in enumerate(batch) for imo in queued.imos}
        awaits = [self.loader.awaited(delivery, states) for delivery in deliveries]
        done = []
        for at, delivery in enumerate(deliveries):
            settle = partial(self.loader.settle, delivery, states, awaits[at])
            result: Receipt | str = failures[at] if at in failures else _guarded(delivery.name, settle)
            done.append(Done(delivery.received_at, delivery.bundle_id, result))
            delivery.contents.tables.clear()
            for imo in batch[at].imos:
                if last_needed[imo] == at:
                    del states[imo]
        return done


def batches_of(queue: Sequence[Queued], workers: int = 1) -> Iterator[list[Queued]]:
    """Of about even size, a multiple of `workers` of them. A ship's files stay together, oldest survey first.

    Which file supersedes which goes by the time of receipt, so any order gives the same result.
    """
    total = sum(queued.rows for queued in queue)
    size = total / (workers * -(-max(total, 1) // (workers * BATCH_ROWS)))
    batch, rows = list[Queued](), 0
    for chain in chains_of([queued.imos for queued in queue]):
        for queued in sorted((queue[at] for at in chain), key=lambda queued: queued.first_survey):
            if batch and rows + queued.rows > 1.5 * BATCH_ROWS:
                yield batch
                batch, rows = [], 0
            batch.append(queued)
            rows += queued.rows
        if rows >= size > 0:
            yield batch
            batch, rows = [], 0
    if batch:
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


class _Spiller(pickle.Pickler):
    """Packs frames, which halves the time and takes a tenth of the disk."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, pl.DataFrame):
            return pl.read_ipc, (value.write_ipc(None, compression="lz4").getvalue(),)
        return NotImplemented


def _taken(held: Delivery | Path) -> Delivery:
    if isinstance(held, Delivery):
        return held
    delivery: Delivery = pickle.loads(held.read_bytes())
    held.unlink()
    return delivery


def _guarded(name: str, step: Callable[[], Result]) -> Result | str:
    """A defect of ours that one file brings out does not stop the others. A failing disk or database does."""
    try:
        return step()
    except (OSError, SQLAlchemyError, UsageError, MemoryError):
        raise
    except Exception as error:
        log.debug("Failed on %s", name, exc_info=True)
        return f"{name}: {type(error).__name__}: {error}"

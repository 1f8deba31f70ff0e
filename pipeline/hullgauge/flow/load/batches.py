"""Files that have been read wait their turn, and are then loaded in batches that are validated together."""

from __future__ import annotations

import pickle
import uuid
from collections.abc import Hashable, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.flow.load.delivery import Delivery
from hullgauge.flow.load.job import BATCH_ROWS
from hullgauge.intake.read import Contents


def stages_of(deliveries: Sequence[Delivery]) -> list[list[Delivery]]:
    """Ship registers, structure registers, reports and match files, each of which rests on those before."""
    stages: dict[int, list[Delivery]] = {}
    for delivery in deliveries:
        stages.setdefault(min(map(list(FIELDS).index, delivery.kinds), default=0), []).append(delivery)
    return [stages[stage] for stage in sorted(stages)]


def batches_of(queue: Sequence[Delivery], workers: int = 1) -> Iterator[list[Delivery]]:
    """Of about even size, a multiple of `workers` of them. A ship's files stay together, oldest survey first.

    Which file supersedes which goes by the time of receipt, so any order gives the same result.
    """
    total = sum(delivery.rows for delivery in queue)
    size = total / (workers * -(-max(total, 1) // (workers * BATCH_ROWS)))
    batch, rows = list[Delivery](), 0
    for chain in chains_of([delivery.imos for delivery in queue]):
        for delivery in sorted((queue[at] for at in chain), key=_first_survey):
            if batch and rows + delivery.rows > 1.5 * BATCH_ROWS:
                yield batch
                batch, rows = [], 0
            batch.append(delivery)
            rows += delivery.rows
        if rows >= size > 0:
            yield batch
            batch, rows = [], 0
    if batch:
        yield batch


def chains_of(ships_by_file: Sequence[Sequence[Hashable]]) -> list[list[int]]:
    """Positions of files, grouped so that no two groups share a ship."""
    leader = list(range(len(ships_by_file)))

    def find(at: int) -> int:
        while leader[at] != at:
            at = leader[at]
        return at

    first: dict[Hashable, int] = {}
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
            return pl.read_ipc_stream, (value.write_ipc_stream(None, compression="lz4").getvalue(),)
        return NotImplemented


def shelve(delivery: Delivery, scratch: Path) -> None:
    delivery.shelf = scratch / uuid.uuid4().hex
    with delivery.shelf.open("wb") as stream:
        _Spiller(stream).dump(delivery.contents)
    delivery.contents = Contents()


def unshelve(delivery: Delivery) -> None:
    if delivery.shelf:
        delivery.contents = pickle.loads(delivery.shelf.read_bytes())
        delivery.shelf.unlink()
        delivery.shelf = None


def _first_survey(delivery: Delivery) -> date:
    return min((day for _, day in delivery.names if day), default=date.min)

"""Runs the steps of a large load in a process a core.

A file takes about a hundred small polars calls, and half their time is spent in Python, so threads gain little.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, cast

import polars as pl

from hullgauge.errors import HullgaugeError
from hullgauge.flow.load.delivery import Delivery
from hullgauge.flow.load.job import Job
from hullgauge.flow.load.processes import crew_of, own_line
from hullgauge.settings import Settings
from hullgauge.validation.engine import failing_rows, warm_up
from hullgauge.validation.suites import Check
from hullgauge.warehouse.store import Warehouse

Step = Callable[[Job, Any], Any]
# Given a title, a step, its deliveries or batches of them, and how many files that is, yields the results in order.
Run = Callable[[str, Step, Iterable[Any], int], Iterator[Any]]


@contextmanager
def running(job: Job, workers: int) -> Iterator[Run]:
    with _mapping(job, workers) as mapped:

        def run(title: str, step: Step, things: Iterable[Any], files: int) -> Iterator[Any]:
            advance = job.progress(title, files)
            for result in mapped(step, things):
                for _ in result if isinstance(result, list) else [result]:
                    advance()
                yield result

        yield run


@contextmanager
def _mapping(job: Job, workers: int) -> Iterator[Callable[[Step, Iterable[Any]], Iterator[Any]]]:
    if workers == 1:
        yield lambda step, things: map(partial(step, job), things)
        return
    with crew_of(workers) as crew:
        answering = threading.Thread(target=_answer, args=(list(crew.lines),), daemon=True)

        def run(step: Step, things: Iterable[Any]) -> Iterator[Any]:
            for result in crew.pool.map(partial(_step, job.warehouse.settings, job.scratch, step), things):
                # Not before there is something to validate: files that have all loaded before need no import.
                if isinstance(result, Delivery) and not result.is_done and answering.ident is None:
                    answering.start()
                yield result

        yield run


def _answer(lines: list[Any]) -> None:
    """Run the workers' expectations here, so that the slow import is made once, while they read."""
    with suppress(Exception):  # The first question meets the same failure, and reports it.
        warm_up()
    # Workers start with much the same questions, so the last of each kind is kept.
    last: dict[str, tuple[pl.DataFrame, list[list[int] | None]]] = {}
    while lines:
        for line in cast("list[Connection]", wait(lines)):
            try:
                frame, checks = line.recv()
                try:
                    about = repr((frame.schema, checks))
                    if about not in last or not last[about][0].equals(frame):
                        last[about] = frame, failing_rows(frame, checks)
                    line.send(last[about][1])
                except Exception as error:
                    line.send(HullgaugeError(str(error)))
            except (EOFError, OSError):
                lines.remove(line)


def _ask(line: Connection, frame: pl.DataFrame, checks: Sequence[Check]) -> list[list[int] | None]:
    line.send((frame, checks))
    if isinstance(answer := line.recv(), HullgaugeError):
        raise answer
    return list(answer)


# In a worker: its job.
_own: list[Job] = []


def _step(settings: Settings, scratch: Path, step: Step, thing: Any) -> Any:
    if not _own:
        _own.append(Job(Warehouse(settings), scratch, keep=True, engine=partial(_ask, own_line[0])))
        _own[0].rows_in_memory = 0
        _own[0].warehouse.database.bulk = True  # The parent makes the checkpoint.
    return step(_own[0], thing)

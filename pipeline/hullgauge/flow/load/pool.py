"""Runs the stages of a large load in a process a core.

A file takes about a hundred small polars calls, and half their time is spent in Python, so threads gain little.
This module imports nothing heavy, so that a worker can set itself up before polars starts its threads.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

if TYPE_CHECKING:
    from hullgauge.flow.load.job import Job
    from hullgauge.settings import Settings

# Below this, starting a second process costs more than it saves. A workbook counts as the text it packs.
_WORTH_BYTES, _PACKING = 12 * 2**20, 8
_MOST_PROCESSES = 4

Given = TypeVar("Given")
Result = TypeVar("Result")


class Run(Protocol):
    """Applies a stage to each value, and yields the results as they come."""

    def __call__(self, stage: Callable[[Job, Given], Result], values: Iterable[Given], /) -> Iterator[Result]: ...


class Pool:
    """Worker processes, started once a load is seen to be worth them. This process works beside them."""

    def __init__(self) -> None:
        self._started: tuple[ProcessPoolExecutor, ThreadPoolExecutor] | None = None

    def __enter__(self) -> Pool:
        return self

    def __exit__(self, *_: object) -> None:
        if self._started:
            workers, feeders = self._started
            feeders.shutdown(cancel_futures=True)
            workers.shutdown()

    def start_for(self, files: Sequence[Path]) -> bool:
        """Returns whether there are workers. They make their imports meanwhile, so it pays to call this early."""
        if not self._started and (processes := _processes_for(files)) > 1:
            workers = ProcessPoolExecutor(processes - 1, multiprocessing.get_context("spawn"), _set_up_worker)
            # Work waits in the feeders: before Python 3.12, a process pool with cancelled work hangs if a worker dies.
            self._started = workers, ThreadPoolExecutor(processes)
            for _ in range(processes - 1):
                workers.submit(os.getpid)  # A worker starts with the first work that finds none idle.
        return self._started is not None

    def run(self, job: Job, stage: Callable[[Job, Given], Result], values: Iterable[Given]) -> Iterator[Result]:
        """Workers take values from the front of the queue, and this process, when it is idle, from the back."""
        if not self._started:
            yield from (stage(job, value) for value in values)
            return
        workers, feeders = self._started

        def in_a_worker(value: Given) -> Result:
            result: Result = workers.submit(_in_worker, job.warehouse.settings, job.scratch, stage, value).result()
            return result

        queue = deque[tuple[Future[Result], Given]]()
        try:
            for value in values:
                queue.append((feeders.submit(in_a_worker, value), value))
            while queue:
                if not queue[0][0].done() and queue[-1][0].cancel():
                    yield stage(job, queue.pop()[1])
                else:
                    yield queue.popleft()[0].result()
        finally:  # After a failure, no worker goes on without the caller's locks.
            wait([future for future, _ in queue if not future.cancel()])


def _processes_for(files: Sequence[Path]) -> int:
    size = 0
    for path in files:
        with suppress(OSError), path.open("rb") as stream:
            size += os.fstat(stream.fileno()).st_size * (_PACKING if stream.read(2) == b"PK" else 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_PROCESSES, len(files)) if size >= _WORTH_BYTES else 1


def _set_up_worker() -> None:
    """A worker has one core, and ends with its parent or at Ctrl-C. Each commit is whole, so it can end anywhere."""

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
        os._exit(1)

    os.environ["POLARS_MAX_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=follow_parent, daemon=True).start()
    gc.set_threshold(100_000)
    import_module("hullgauge.flow.load.ingest")
    gc.freeze()


# In a worker: its job.
_job: list[Job] = []


def _in_worker(settings: Settings, scratch: Path, stage: Callable[[Job, Any], Any], value: Any) -> Any:
    from hullgauge.flow.load.job import Job
    from hullgauge.warehouse.store import Warehouse

    if not _job or _job[0].scratch != scratch:
        _job[:] = [Job(Warehouse(settings), scratch, keep=True)]
        _job[0].warehouse.database.bulk = 1  # The parent makes the checkpoint.
    return stage(_job[0], value)

"""Starts and ends the workers of a large load. It imports little, so they can start before their parent is ready."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import Connection
from multiprocessing.queues import SimpleQueue
from pathlib import Path

# Below this, starting a second process costs more than it saves. A workbook counts as the text it packs.
_WORTH_BYTES, _PACKING = 12 * 2**20, 8
_MOST = 4
# Every worker waits for its parent's imports, so the parent goes first.
_NICENESS = 3


@dataclass
class Crew:
    """`lines` has the parent's end of a pipe to each worker."""

    pool: ProcessPoolExecutor
    lines: list[Connection]


# In the parent: the crew that started early, until a load takes it.
_early: list[Crew] = []
# In a worker: its end of the pipe.
own_line: list[Connection] = []


def worth_starting(files: Sequence[Path]) -> int:
    size = 0
    for path in files:
        with suppress(OSError), path.open("rb") as stream:
            size += os.fstat(stream.fileno()).st_size * (_PACKING if stream.read(2) == b"PK" else 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST, len(files)) if size >= _WORTH_BYTES else 1


@contextmanager
def head_start(paths: Sequence[Path]) -> Iterator[None]:
    """Start the workers that these files and folders are likely to need. They import while the caller does."""
    files: list[Path] = []
    with suppress(OSError):  # The load says what is wrong with a path.
        files = [one for path in paths for one in (path.rglob("*") if path.is_dir() else [path]) if one.is_file()]
    if (workers := worth_starting(files)) == 1:
        yield
        return
    with crew_of(workers) as crew:
        _early.append(crew)
        try:
            yield
        finally:
            _early.clear()


@contextmanager
def crew_of(workers: int) -> Iterator[Crew]:
    crew = _early.pop() if _early and len(_early[0].lines) == workers else _started(workers)
    try:
        yield crew
    except BaseException:
        # Each commit is whole, so a worker can be stopped anywhere.
        for child in multiprocessing.active_children():
            child.kill()
        raise
    finally:
        crew.pool.shutdown(cancel_futures=True)


def _started(workers: int) -> Crew:
    os.environ["POLARS_MAX_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Read as each worker starts.
    context = multiprocessing.get_context("spawn")
    lines, posts = [], context.SimpleQueue()
    for _ in range(workers):
        ours, theirs = context.Pipe()
        lines.append(ours)
        posts.put(theirs)
    pool = ProcessPoolExecutor(workers, context, _start, (posts,))
    for _ in range(workers):
        pool.submit(int)  # A pool starts a process only when it has work for one.
    return Crew(pool, lines)


def _start(posts: SimpleQueue[Connection]) -> None:
    """A worker ends with its parent, even one that was killed, and leaves Ctrl-C to it."""

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    own_line.append(posts.get())
    gc.disable()
    import_module("hullgauge.flow.load.ingest")
    gc.freeze()
    gc.set_threshold(100_000)
    gc.enable()

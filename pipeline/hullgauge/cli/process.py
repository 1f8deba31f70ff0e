"""Tuning of the whole process. Only the command line does it, since a server may host the rest of the package."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import LazyLoader
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hullgauge.flow.load.pool import Pool

# Much of great-expectations' import is of statistics and charts, which few expectations use.
_SELDOM_USED = ("scipy.stats", "altair")


@cache
def tune() -> None:
    # Collecting among freshly imported modules, and again at exit, is a fifth of a short command's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    sys.meta_path.insert(0, _LazyFinder())


@contextmanager
def workers_for(paths: Sequence[Path]) -> Iterator[Pool]:
    """A pool that has been started if a glance at the paths shows a large load. The load itself looks closer."""
    from hullgauge.flow.load.pool import Pool

    files: list[Path] = []
    for path in paths:
        with suppress(OSError):
            files += filter(Path.is_file, path.iterdir() if path.is_dir() else [path])
    with Pool() as pool:
        if pool.start_for(files) and "polars" not in sys.modules:
            os.environ.setdefault("POLARS_MAX_THREADS", "1")  # Each process has one core.
        yield pool


class _LazyFinder:
    """Has the modules that great-expectations imports and seldom uses load at their first use."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        is_deferred = name in _SELDOM_USED and "great_expectations" in sys.modules
        spec = PathFinder.find_spec(name, path) if is_deferred else None
        if spec and spec.loader:
            spec.loader = LazyLoader(spec.loader)
        return spec

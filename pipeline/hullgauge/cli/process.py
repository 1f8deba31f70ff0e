"""Tuning of the whole process. Only the command line does it, since a server may host the rest of the package."""

from __future__ import annotations

import atexit
import gc
import sys
from collections.abc import Sequence
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import LazyLoader

# Much of great-expectations' import is of statistics and charts, which few expectations use.
_SELDOM_USED = ("scipy.stats", "altair")


@cache
def tune() -> None:
    # Collecting among freshly imported modules, and again at exit, is a fifth of a short command's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    sys.meta_path.insert(0, _LazyFinder())


class _LazyFinder:
    """Has the modules that great-expectations imports and seldom uses load at their first use."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        is_deferred = name in _SELDOM_USED and "great_expectations" in sys.modules
        spec = PathFinder.find_spec(name, path) if is_deferred else None
        if spec and spec.loader:
            spec.loader = LazyLoader(spec.loader)
        return spec

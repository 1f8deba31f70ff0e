"""Time whole processes, start-up included, as a user meets them."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    peak_gb: float
    cpu_seconds: float
    """With that of the processes that it started."""


def python(*arguments: object, home: Path | None = None) -> Cost:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("HULLGAUGE_")}
    environment |= {"HULLGAUGE_HOME": str(home)} if home else {}
    command, quiet = [sys.executable, *map(str, arguments)], subprocess.DEVNULL
    start = time.perf_counter()
    with subprocess.Popen(command, env=environment, stdout=quiet, stderr=quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 2**20, usage.ru_utime + usage.ru_stime)


def hullgauge(home: Path, *arguments: object) -> Cost:
    return python("-m", "hullgauge", *arguments, home=home)


def median_seconds(run: Callable[[int], Cost], times: int = 3) -> float:
    return statistics.median(run(turn).seconds for turn in range(times))


def report(what: str, value: float, target: float | None = None, unit: str = "") -> None:
    verdict = "" if target is None else f"   (at most {target:g}: {'met' if value <= target else 'MISSED'})"
    print(f"  {what:<62} {value:8.2f} {unit}{verdict}", flush=True)

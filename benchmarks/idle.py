"""What `hullgauge airflow` costs with nothing to do: its share of a core, and a day's growth on disk.

Two Airflows run side by side. One has the default schedule, and is too young to clear anything. The other runs twelve
times as often and keeps its runs for 40 seconds, so that clearing sets in within the first minute.
"""

import os
import socket
import sqlite3
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import psutil

from benchmarks.measure import report
from hullgauge.service.part import FILE_BYTES, FILES
from hullgauge.settings import Settings

DAY = 86400
PERIODS = {name: Settings.model_fields[name].default for name in ("sweep_seconds", "collect_seconds", "resend_seconds")}
RUNS_A_DAY = sum(DAY / seconds for seconds in PERIODS.values())
HURRIED = {f"HULLGAUGE_{name.upper()}": str(seconds / 12) for name, seconds in PERIODS.items()} | {
    "HULLGAUGE_KEEP_DAYS": str(40 / DAY),
    "AIRFLOW__SCHEDULER__SCHEDULER_IDLE_SLEEP_TIME": "0.5",
}
# The window holds a whole number of each DAG's periods.
WARM_UP_SECONDS, WINDOW_SECONDS = 90, 300


class Sample(NamedTuple):
    runs: float
    rows: float
    files: float
    mb: float
    # These two are bounded, and rise and fall by more than a window's growth, so they are kept out of `mb`.
    journal_mb: float
    output_mb: float


class Airflow:
    def __init__(self, folder: Path, launcher: psutil.Process) -> None:
        self.folder, self.launcher = folder, launcher

    def wait_until_ready(self) -> None:
        while "Airflow is ready" not in (said := (self.folder / "said").read_text()):
            if self.launcher.status() == psutil.STATUS_ZOMBIE:
                raise RuntimeError(said)
            time.sleep(0.5)

    def cpu_seconds(self) -> float:
        """With that of the processes that have ended, which their parents inherit."""
        seconds = 0.0
        for process in (self.launcher, *self.launcher.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                seconds += sum(process.cpu_times()[:4])
        return seconds

    def sample(self) -> Sample:
        database = self.folder / "home" / "airflow" / "airflow.db"
        with closing(sqlite3.connect(database, timeout=60)) as connection:

            def value(sql: str) -> int:
                return int(connection.execute(sql).fetchone()[0] or 0)

            tables = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
            rows = sum(value(f'SELECT count(*) FROM "{name}"') for (name,) in tables)
            runs = value("SELECT max(id) FROM dag_run")
            # Its size once the journal has been written back.
            database_mb = value("PRAGMA page_count") * value("PRAGMA page_size") / 1e6
        sizes = dict(_sizes_mb(self.folder))
        journal = sizes.pop(database.with_name("airflow.db-wal"), 0)
        output = sum(sizes.pop(path) for path in list(sizes) if path.parent.name == "output")
        return Sample(runs, rows, len(sizes), sum((sizes | {database: database_mb}).values()), journal, output)


def _sizes_mb(folder: Path) -> Iterator[tuple[Path, float]]:
    """Of files and folders, in whole blocks."""
    for parent, folders, files in os.walk(folder):
        for path in (Path(parent, name) for name in folders + files):
            with suppress(FileNotFoundError):
                yield path, path.lstat().st_blocks * 512 / 1e6


@contextmanager
def _started(folder: Path, settings: dict[str, str]) -> Iterator[Airflow]:
    folder.mkdir()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("HULLGAUGE_", "AIRFLOW"))}
    environment |= settings | {"HULLGAUGE_HOME": str(folder / "home")}
    command = [sys.executable, "-m", "hullgauge", "airflow", "--port", str(port)]
    with (folder / "said").open("w") as said, subprocess.Popen(command, env=environment, stderr=said) as launcher:
        try:
            yield Airflow(folder, psutil.Process(launcher.pid))
        finally:
            launcher.terminate()


def _growth(earlier: list[Sample], later: list[Sample]) -> Sample:
    columns = zip(zip(*earlier, strict=True), zip(*later, strict=True), strict=True)
    return Sample(*(fmean(after) - fmean(before) for before, after in columns))


def _report_day(when: str, growth: Sample) -> float:
    scale = RUNS_A_DAY / growth.runs
    report(f"{when}: runs that the day is scaled from", growth.runs)
    report(f"{when}: a day's rows in Airflow's database", growth.rows * scale)
    report(f"{when}: a day's files and folders", growth.files * scale)
    report(f"{when}: a day's growth", growth.mb * scale, unit="MB")
    return growth.mb * scale


def run(folder: Path) -> None:
    with _started(folder / "default", {}) as default, _started(folder / "hurried", HURRIED) as hurried:
        default.wait_until_ready()
        hurried.wait_until_ready()
        time.sleep(WARM_UP_SECONDS)
        start, cpu, first, samples = time.monotonic(), default.cpu_seconds(), default.sample(), []
        while time.monotonic() - start < WINDOW_SECONDS:
            samples.append(hurried.sample())
            time.sleep(1)
        share = (default.cpu_seconds() - cpu) / (time.monotonic() - start)
        last = default.sample()
    report("share of a core, at the default schedule", 100 * share, unit="%")
    _report_day("before clearing", _growth([first], [last]))

    # Each clearing is a step down, so the ends of the window are averaged over several.
    fifth = len(samples) // 5
    growth = _growth(samples[:fifth], samples[-fifth:])
    day_mb = _report_day("with clearing", growth)
    room_mb = 3 * FILES * FILE_BYTES / 1e6 - samples[-1].output_mb
    report("SQLite's journal", samples[-1].journal_mb, unit="MB")
    report("room left in the three parts' rotated output", room_mb, unit="MB")
    most_mb = max(0, day_mb) + room_mb + max(0, growth.journal_mb)
    report("with clearing: a day, that room and the journal's growth", most_mb, 5, "MB")

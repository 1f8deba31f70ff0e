"""One survey sent as cumulative interim reports, each with all the rows before it: 40 files against 4."""

import time
from pathlib import Path
from statistics import median

import polars as pl

from benchmarks.measure import report
from benchmarks.reports import write_reports, write_ships
from hullgauge.flow.load.ingest import ingest
from hullgauge.intake.files.sources import collect
from hullgauge.intake.options import Options
from hullgauge.settings import Settings
from hullgauge.warehouse.store import Warehouse

_ITEMS, _FEW, _MANY = 2_000, 4, 40


def run(folder: Path) -> None:
    ships = write_ships(folder / "ships.csv", 1)
    whole = pl.read_csv(max(write_reports(folder / "whole", range(1), items=_ITEMS).iterdir()), try_parse_dates=True)
    for dating in ("same day", "a day apart"):
        rows, seconds = {}, {}
        for files in (_FEW, _MANY):
            reports = _write(folder / f"{dating} {files}", whole, files, dating)
            rows[files] = sum(pl.read_csv(path).height for path in reports.iterdir())
            seconds[files] = _cpu_seconds(folder / f"homes {dating} {files}", ships, reports)
            report(f"{files} files, {dating}, {rows[files]:,} rows: CPU time", seconds[files], unit="s")
        per_row = {files: seconds[files] / rows[files] for files in rows}
        report(f"CPU a row of {_MANY} files, over that of {_FEW}", per_row[_MANY] / per_row[_FEW], 1.5)


def _write(folder: Path, whole: pl.DataFrame, files: int, dating: str) -> Path:
    """A day apart, each file gives all its rows its own date."""
    folder.mkdir()
    for number in range(1, files + 1):
        days = number if dating == "a day apart" else 0
        rows = whole.head(whole.height * number // files)
        rows.with_columns(pl.col("survey_date").dt.offset_by(f"{days}d")).write_csv(folder / f"interim-{number:02}.csv")
    return folder


def _cpu_seconds(homes: Path, ships: Path, reports: Path) -> float:
    """In this process, since a command's start-up costs several times what four such files do."""
    seconds = []
    for turn in range(3):
        warehouse = Warehouse(Settings(home=homes / str(turn), database_url=None))
        ingest(warehouse, collect([ships], Options(), homes)).raise_failures()
        start = time.process_time()
        ingest(warehouse, collect([reports], Options(), homes)).raise_failures()
        seconds.append(time.process_time() - start)
    return median(seconds)

"""Twenty million readings against two: loading, one more report, and the questions asked most."""

import shutil
from pathlib import Path

from benchmarks.measure import hullgauge, median_seconds, report
from benchmarks.reports import write_reports, write_ships
from hullgauge.demo.corrosion import made_up_imo

_SHIPS, _FEW = 200, 20


def run(folder: Path) -> None:
    ships, home = write_ships(folder / "ships.csv", _SHIPS + 1), folder / "large"
    few, many = write_reports(folder / "few", range(_FEW)), write_reports(folder / "many", range(_SHIPS))
    small = median_seconds(lambda turn: hullgauge(folder / f"small-{turn}", "ingest", ships, few))
    large = hullgauge(home, "ingest", ships, many)
    shutil.rmtree(many)
    report("ingest, 20 million readings", large.seconds, unit="s")
    report("time a reading, at 20 million over 2 million", large.seconds / _SHIPS / (small / _FEW), 1.3)
    report("peak memory", large.peak_gb, 2, "GB")
    report(
        "Parquet on disk", sum(path.stat().st_size for path in (home / "parquet").rglob("*.parquet")) / 2**30, unit="GB"
    )

    extra = sorted(write_reports(folder / "extra", range(_SHIPS, _SHIPS + 1)).iterdir())
    hullgauge(folder / "empty", "ingest", ships)
    costs = [[hullgauge(into, "ingest", path).seconds for into in (home, folder / "empty")] for path in extra[:3]]
    report("one more report, full warehouse over empty", sorted(full / empty for full, empty in costs)[1], 1.5)

    history = f"FROM item_trends WHERE imo = {made_up_imo(_SHIPS // 2)}"
    questions: dict[str, tuple[float | None, *tuple[object, ...]]] = {
        "the fleet's zone trends": (2, "sql", "FROM zone_trends", "--format", "csv"),
        "one ship's history, by survey and zone": (
            1,
            "sql",
            f"SELECT survey_date, zone, avg(gauged_mm), max(long_term_mm_per_year) {history} GROUP BY ALL",
        ),
        "one ship's history, every item, as Parquet": (None, "sql", history, "--out", folder / "history.parquet"),
        "hullgauge status": (None, "status"),
        "hullgauge --help": (0.3, "--help"),
    }
    for what, (target, *arguments) in questions.items():
        report(what, sorted(hullgauge(home, *arguments).seconds for _ in range(5))[2], target, "s")
    report(
        "the fleet's forecast for a date, with learning",
        hullgauge(home, "forecast", "--on", "2030-01-01", "--format", "csv").seconds,
        60,
        "s",
    )
    shutil.rmtree(home / "cache")
    report(
        "the fleet's forecasts view, with learning",
        hullgauge(home, "sql", "SELECT count(renewal_p50) FROM forecasts").seconds,
        60,
        "s",
    )
    report("hullgauge alerts, after that", hullgauge(home, "alerts").seconds, unit="s")

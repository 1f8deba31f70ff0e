"""Ingestion against the pandas script, and its cost for each further million readings against the floor."""

from pathlib import Path
from statistics import median

from benchmarks.measure import Cost, hullgauge, python, report
from benchmarks.reports import write_reports, write_ships

_SHIPS_A_MILLION = 10


def csv(folder: Path) -> None:
    _compare(folder, ".csv", millions=2, further=4)


def xlsx(folder: Path) -> None:
    _compare(folder, ".xlsx", millions=1, further=1)


def _compare(folder: Path, suffix: str, millions: int, further: int) -> None:
    sizes = {"base": millions * _SHIPS_A_MILLION, "more": (millions + further) * _SHIPS_A_MILLION}
    ships = write_ships(folder / "ships.csv", sizes["more"])
    sets = {name: write_reports(folder / name, range(count), suffix) for name, count in sizes.items()}
    # In turn, three times, so that a machine that slows down slows both.
    ours: dict[str, list[Cost]] = {name: [] for name in sets}
    floor: dict[str, list[Cost]] = {name: [] for name in sets}
    for turn in range(3):
        for name, reports in sets.items():
            ours[name].append(hullgauge(folder / f"home-{name}-{turn}", "ingest", ships, reports))
            floor[name].append(python("-m", "benchmarks.yardsticks", "floor", reports, folder / f"floor-{name}-{turn}"))
    script = python("-m", "benchmarks.yardsticks", "script", sets["base"], folder / "script")
    our_million, floor_million = ((_seconds(runs["more"]) - _seconds(runs["base"])) / further for runs in (ours, floor))
    report(f"hullgauge ingest, {millions} million readings", _seconds(ours["base"]), unit="s")
    report("the pandas script", script.seconds, unit="s")
    report("ingest over script", _seconds(ours["base"]) / script.seconds, 0.2)
    report("  the same in CPU time", median(run.cpu_seconds for run in ours["base"]) / script.cpu_seconds)
    report("each further million, hullgauge", our_million, unit="s")
    report("each further million, the floor", floor_million, unit="s")
    report("further million over floor", our_million / floor_million, 5)


def _seconds(runs: list[Cost]) -> float:
    return median(run.seconds for run in runs)

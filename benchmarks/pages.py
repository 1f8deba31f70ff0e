"""The page of a ship with 20,000 items and five surveys: writing it, and opening it in Chromium."""

import shutil
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.measure import Cost, hullgauge, median_seconds, report
from benchmarks.reports import write_reports, write_ships
from hullgauge.demo.corrosion import made_up_imo


def run(folder: Path) -> None:
    home = folder / "home"
    hullgauge(
        home, "ingest", write_ships(folder / "ships.csv", 1), write_reports(folder / "reports", range(1), items=20_000)
    )

    def write(_: int) -> Cost:
        shutil.rmtree(home / "cache", ignore_errors=True)
        return hullgauge(home, "report")

    report("hullgauge report, with forecast and workbook", median_seconds(write), 10, "s")
    path = home / "site" / f"{made_up_imo(0)}.html"
    report("size of the page", path.stat().st_size / 2**20, unit="MB")
    if not (chromium := shutil.which("chromium")):
        print("  No chromium on PATH, so the page was not opened.")
        return
    seconds = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for _ in range(3):
            page = browser.new_page()
            start = time.perf_counter()
            page.goto(path.as_uri())
            page.fill("#search", "PL-04321")
            page.wait_for_function("document.querySelectorAll('#items tbody tr').length === 2")
            seconds.append(time.perf_counter() - start)
            page.close()
    report("from opening the page to a search answered", median(seconds), 2, "s")

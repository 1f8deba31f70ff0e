"""Made-up scans of TM forms: how much is confirmed without a person, whether any of that is wrong, and the time."""

import resource
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from random import Random

from benchmarks.measure import report
from benchmarks.scanner import Wear, as_file, scanned
from hullgauge.intake.options import Options
from hullgauge.intake.read import Contents, read_file
from tests import pdf_forms
from tests.pdf_writer import Style, write_pdf

_FORMS = ((pdf_forms.tm4, 24), (pdf_forms.tm1, 16), (pdf_forms.tm2, 14))
_FONTS = ("Helvetica", "Times-Roman", "Courier")
# How many pages are made at each resolution.
_PAGES = {200: 9, 150: 3, 300: 3}


@dataclass
class Tally:
    readings: int = 0
    right: int = 0
    wrong: int = 0
    """Loaded with another name, side, ship, date, limit or thickness than the page's; or lost from a page
    that asks nothing."""
    questions: int = 0
    refused: int = 0


def made_up_scan(number: int, dpi: int) -> tuple[bytes, list[pdf_forms.Reading]]:
    """One page with a stamp on its table. Forms and fonts vary, and some pages are turned or in perspective."""
    random, (form, plates) = Random(f"{number} {dpi}"), _FORMS[number % len(_FORMS)]
    table, readings = form(plates, seed=random.randrange(1000))
    style = Style(font=_FONTS[(number + number // len(_FORMS)) % len(_FONTS)], size=9)
    stamp = random.uniform(0.2, 0.6), random.uniform(0.35, 0.6)
    keystone, quarters = random.choice([0, 0, 0.04]), random.choice([0, 0, 1, 2, 3])
    wear = Wear(dpi, random.uniform(-3, 3), 10, stamp, keystone, quarters, seed=number)
    return as_file([scanned(write_pdf([table], style), wear)], "PDF", dpi), readings


def count(contents: Contents, expected: list[pdf_forms.Reading], tally: Tally) -> None:
    tally.readings += len(expected)
    if contents.findings.refused:
        tally.refused += 1
        return
    rows = contents.tables["report"].rows.drop_nulls("gauged_mm").to_dicts() if contents.tables else []
    loaded = Counter(
        (row["item"], row["side"], row["as_built_mm"], row["gauged_mm"])
        for row in rows
        if (row["imo"], str(row["survey_date"])) == (9001502, "2024-05-17")
        and abs(row["max_diminution_mm"] - row["as_built_mm"] / 5) < 0.001
    )
    right = (loaded & Counter(expected)).total()
    doubts = contents.findings.doubts.values()
    tally.right += right
    tally.wrong += len(rows) - right + (0 if doubts else len(expected) - len(rows))
    tally.questions += len(doubts)


def _cpu_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def run(folder: Path) -> None:
    for dpi, pages in _PAGES.items():
        tally, seconds = Tally(), 0.0
        for number in range(pages):
            data, expected = made_up_scan(number, dpi)
            start = _cpu_seconds()
            contents = read_file(data, Options(), pages=folder)
            seconds += _cpu_seconds() - start
            count(contents, expected, tally)
        left = 100 - 100 * tally.right / tally.readings
        report(f"{dpi} dpi, {tally.readings} readings: confirmed without a person", 100 - left, unit="%")
        report("  not confirmed", left, 10 if dpi == 200 else None, "%")
        report("  wrong and not asked about", tally.wrong, 0)
        report(f"  pages refused, of {pages}", tally.refused)
        report("  questions a page", tally.questions / pages)
        report("  CPU a page, with the start of its processes", seconds / pages, unit="s")

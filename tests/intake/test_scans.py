"""Scans: what a form's own sums confirm, with the recogniser's misreadings put in on purpose, and one real page."""

import hashlib
import io
import json
from dataclasses import replace

import pytest
from PIL import Image

from benchmarks.scanner import Wear, as_file, scanned
from hullgauge.flow import tasks
from hullgauge.intake.files.scan import cache, document
from hullgauge.intake.files.scan.result import Recognised, TextLine
from hullgauge.intake.layouts.scanned.sums import BUILT, GAUGED, LOSS, PERCENT, REMAINING, RENEWAL, Figure
from hullgauge.intake.layouts.scanned.sums import confirmed_cells as confirmed
from hullgauge.intake.options import Options
from hullgauge.intake.read import read_file
from hullgauge.progress import silent
from tests import pdf_forms
from tests.pdf_writer import write_pdf
from tests.support import IMO, as_csv, plates

LIMIT = "max_diminution_mm"
TM = (BUILT, LIMIT, GAUGED, LOSS, PERCENT)
CSR = (BUILT, RENEWAL, GAUGED, REMAINING)


def unconfirmed(fields, *rows):
    """The texts of the last row that nothing confirms. "-" is a blank, and "~" marks a figure read less surely."""
    entries = [
        {
            name: Figure((at, column), text.lstrip("~"), 0.9 if "~" in text else 1)
            for column, (name, text) in enumerate(zip(fields, row.split(), strict=True))
            if text != "-"
        }
        for at, row in enumerate(rows)
    ]
    cells, last = confirmed(entries), entries[-1]
    return " ".join(one.text for name, one in last.items() if one.cell not in cells and not name.startswith("stated"))


@pytest.mark.parametrize(
    ("row", "left"),
    [
        ("20.0 4.0 19.9 0.1 0.5", ""),
        ("20,0 4,0 19,9 0,1 -", ""),
        ("20.0 4.0 19.9 - 0.5", ""),
        ("20.0 4.0 14.9 0.1 0.5", "20.0 14.9"),
        ("20.0 4.0 19.8 0.1 0.5", "20.0 19.8"),
        ("20.0 4.0 19.9 - -", "20.0 19.9"),
        # A whole percentage of 20 mm is 0.2 mm.
        ("20.0 4.0 19.8 - 1", "20.0 19.8"),
        # 19.5 and 19.0, both misread: the difference is intact.
        ("14.5 2.9 14.0 0.5 2.6", "14.5 14.0"),
        ("~14.5 2.9 ~14.0 0.5 -", "14.5 14.0"),
        # 15.1 misread: the difference has only changed its sign.
        ("15.5 3.1 15.9 0.4 2.6", "15.5 15.9"),
        ("185 37 168 17 9.2", "185 168"),
        ("20.0 4.6 19.9 0.1 0.5", "4.6"),
        ("20.0 40 19.9 0.1 0.5", "40"),
    ],
)
def test_a_figure_counts_only_where_a_sum_or_its_like_confirms_it(row, left):
    assert unconfirmed(TM, "12.0 2.4 10.3 1.7 14.2", "12.0 2.4 11.5 0.5 4.2", row) == left


@pytest.mark.parametrize(
    ("row", "left"),
    [("18.0 14.5 14.1 -0.4", ""), ("18.0 14.5 14.9 -0.4", "14.9 18.0"), ("16.0 14.5 14.1 -0.4", "16.0")],
)
def test_a_remaining_addition_confirms_the_reading_and_a_like_margin_the_as_built_thickness(row, left):
    assert set(unconfirmed(CSR, "12.0 8.5 11.0 2.5", row).split()) == set(left.split())


ROWS = [
    "Structural member|Item|Original thickness mm|Max. alwb. dim. mm|Gauged P|Diminution P mm|Diminution P %",
    "Plating|A1|20.0|4.0|19.9|0.1|0.5",
    "Plating|A2|20.0|4.0|15.0|5.0|25.0",
    "Plating|A3|12.0|2.4|11.4|0.6|5.0",
    "Plating|A4|12.0|2.4|10.8|1.2|10.0",
]


def recognised_picture(folder, changes=(), blots=(), more=(), date_confidence=1, imo="9001502"):
    """A blank picture whose recognised page is already in the cache. Cells are 110 by 14 points."""
    texts = {(row, at): text for row, line in enumerate(ROWS) for at, text in enumerate(line.split("|"))} | dict(
        changes
    )
    lines = [TextLine(f"IMO number: {imo}", (20, 20, 120, 28), 8, 1)]
    lines += [TextLine("Survey date: 2024-05-17", (20, 36, 120, 44), 8, date_confidence), *more]
    for (row, at), text in texts.items():
        x, y = 24 + 110 * at, 63 + 14 * row
        lines += [TextLine(text, (x, y, x + 4 * len(text), y + 8), 8, 0.99)] if text else []
    rules = [(20, 60 + 14 * row, 790, 60 + 14 * row) for row in range(6)]
    rules += [(20 + 110 * at, 60, 20 + 110 * at, 130) for at in range(8)]
    patches = [(50 + 110 * at, 64 + 14 * row, 56 + 110 * at, 70 + 14 * row) for row, at in blots]
    page = Recognised(842, 595, lines, rules, patches, [], [[0.3, 0, 0], [0, 0.3, 0], [0, 0, 1]])
    data = as_file([Image.new("L", (28, 20), 255)], "PNG", 72)
    cache.PageCache(folder).put(f"{hashlib.sha256(data).hexdigest()}-1", json.dumps(page).encode())
    return data


def read_as_recognised(folder, answers=None, **page):
    return read_file(recognised_picture(folder, **page), Options(answers=answers or {}), pages=folder)


def loaded(contents):
    assert not contents.findings.refused
    return contents.tables["report"].rows["gauged_mm"].to_list() if contents.tables else []


def asked(contents):
    return {key: doubt.suggested for key, doubt in contents.findings.doubts.items()}


def test_misread_and_missed_cells_are_held_back_until_answered(tmp_path):
    faults = {"changes": {(1, 4): "14.9", (2, 4): "", (2, 5): "", (2, 6): "", (3, 1): "A8"}, "blots": [(2, 4)]}
    contents = read_as_recognised(tmp_path, **faults, more=[TextLine("9.5", (800, 300, 812, 308), 8, 0.9)])
    assert loaded(contents) == [10.8]
    rows = {"scan:1:C4+E4": "20.0; 14.9", "scan:1:C5+E5": "20.0; empty", "scan:1:B6": "A8"}
    assert asked(contents).items() >= (rows | {"scan:1": None}).items()
    answers = dict(zip(rows, ["20.0; 19.9", "20.0; 15.0", "A3"], strict=True))
    contents = read_as_recognised(tmp_path, **faults, answers=answers)
    assert (loaded(contents), asked(contents)) == ([19.9, 15.0, 11.4, 10.8], {})


def test_a_doubtful_date_holds_back_the_report_and_a_misread_ship_refuses_it(tmp_path):
    contents = read_as_recognised(tmp_path, date_confidence=0)
    assert (loaded(contents), list(asked(contents).values())) == ([], ["Survey date: 2024-05-17"])
    codes = {finding.code for finding in read_as_recognised(tmp_path, imo="9001602").findings.listed()}
    assert {"misread_imo", "no_imo"} <= codes


def test_a_turned_skewed_and_stamped_page_is_read_and_then_found_in_the_cache(tmp_path):
    table, readings = pdf_forms.tm4(3, blanks=0)
    rows = [list(row) for row in table.rows]
    rows[3][4] = 7.7  # At odds with its diminution.
    page = scanned(write_pdf([replace(table, rows=rows)]), Wear(stamp=(0.6, 0.2), keystone=0.02, quarters=1))
    contents = read_file(data := as_file([page], "PDF", 200), Options(), pages=tmp_path)
    found = contents.tables["report"].rows.select("item", "side", "as_built_mm", "gauged_mm").rows()
    assert sorted(found) == sorted(readings[1:])
    (doubt,) = contents.findings.doubts.values()
    assert (doubt.kind, doubt.suggested, Image.open(io.BytesIO(doubt.picture)).format) == ("scan", "7.7", "PNG")
    with document.Scanner(data, tmp_path) as scanner:
        assert ([one.scanned for one in scanner.pages(silent)], scanner.seconds) == ([True], 0)


def test_without_the_extra_the_refusal_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(document, "engine_version", lambda: None)
    (finding,) = read_file(b"\x89PNG\r\n", Options()).findings.listed()
    assert (finding.code, "hullgauge[ocr]" in finding.advice) == ("scanned_page", True)


def test_a_scan_has_its_own_batch_and_is_read_again_with_the_figures_typed(home, monkeypatch):
    monkeypatch.setenv("HULLGAUGE_SETTLE_SECONDS", "0")
    home.register(rule_set="allowance")
    (inbox := home.path / "inbox").mkdir(exist_ok=True)
    scan = recognised_picture(home.path / "extractions" / "pages", {(2, 4): "19.0"}, imo=IMO)
    (inbox / "scan.png").write_bytes(scan)
    (inbox / "other.csv").write_text(as_csv(plates({"DK-1": 15.9}, imo=9001019)))
    batches = (tasks.plan_sweep() or tasks.plan_sweep())["batches"]
    assert list(map(len, batches)) == [1, 1]
    assert [file["outcome"] for file in tasks.load_files(batches[-1])] == ["loaded"]
    ((question, suggested),) = home.sql("select question_id, suggested from questions where kind = 'scan'")
    assert suggested == "20.0; 19.0"
    assert home.run("answer", question, "no", "--by", "Surveyor").status == 2
    assert home.run("answer", question, "20.0; 15.0", "--by", "Surveyor").status == 0
    assert home.sql("select item, gauged_mm from readings where gauged_mm = 15") == [("Plating A2", 15.0)]
    assert home.sql("select state from questions where kind = 'scan'") == [("answered",)]

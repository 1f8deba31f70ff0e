"""A receipt, and `check`, lead with what the report found. A plate is renewed under 13 mm, and watched under 13.5."""

import csv
import json
from pathlib import Path

from hullgauge.findings import Receipt
from hullgauge.reports.receipt import receipts_mail
from tests.support import IMO, plates

GROUPS = ("newly_under_limit", "still_open", "repaired", "newly_annual_gauging", "newly_for_review", "questions")


def test_check_and_the_receipt_lead_with_the_plates(home):
    home.register()
    home.load("2019.csv", plates({"OPEN": 12.1, "REPAIRED": 12.2}, survey_date="2019-05-17"))
    wasted = {f"<b>Deck {number:02}": 12.4 for number in range(21)}
    rows = plates(wasted | {"WATCHED": 13.2, "SOUND": 16}) + plates({"REPAIRED": 12}, renewed_mm=16.5)
    path = home.write("2024.csv", rows + plates({"HOLED": 16}, remarks="holed"))
    expected = dict(zip(GROUPS, (21, 1, 1, 1, 1, 1), strict=True))

    table = home.run("check", path).out
    assert table.startswith(f"2024.csv, IMO {IMO}\n  Newly under the limit: 21.\n    <b>Deck 00 P: ")
    assert all(f"{name} P" in table for name in wasted) and "12.4" in table.splitlines()[2]
    [row] = csv.DictReader(home.run("check", path, "--format", "csv").out.splitlines())
    assert {group: int(row[group]) for group in GROUPS} == expected and "Still open: 1. OPEN P" in row["found"]
    [checked] = home.table("check", path)
    assert {group["group"]: group["total"] for group in checked["found"]} == expected

    [loaded] = home.table("ingest", path)
    assert loaded["found"] == checked["found"]
    page, stored = Path(loaded["receipt"]).read_text(), Path(loaded["receipt"]).with_suffix(".json").read_text()
    for html in (page, receipts_mail([Receipt.from_json(stored)])):
        assert html.index("&lt;b&gt;Deck 00 P") < html.index("The whole file was loaded")
        assert "hullgauge " not in html
    assert home.table("ingest", path)[0]["found"] == []


def test_a_receipt_stored_by_an_earlier_release_opens():
    stored = {"file_id": "a", "name": "b", "sha256": "c", "outcome": "loaded", "findings": [], "changes": []}
    assert Receipt.from_json(json.dumps(stored)).found == []

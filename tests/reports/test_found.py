"""A receipt, and `check`, lead with what the report found. A plate is renewed under 13 mm, and watched under 13.5."""

import csv
import json
from pathlib import Path

import pytest

from hullgauge.findings import Finding, Receipt
from hullgauge.flow.exchange.firms_copy import as_mailed
from hullgauge.reports.firms_advice import advice_for_a_firm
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
    mail = receipts_mail([as_mailed(Receipt.from_json(stored), {IMO})])
    for html in (page, mail):
        assert html.index("&lt;b&gt;Deck 00 P") < html.index("The whole file was loaded")
    assert "hullgauge scope" in page and "hullgauge " not in mail and "The surveyor settles the extent." in mail
    assert home.table("ingest", path)[0]["found"] == []


def test_the_worst_plate_comes_first_and_a_later_issue_that_only_moves_the_date_changes_no_status(home):
    home.register()
    rows = plates({"A": 12.9, "B": 11.2, "C": 16})
    first = home.load("interim.csv", [row | {"report_no": "7 interim"} for row in rows])
    assert [(listed["subject"], listed["detail"]) for listed in first["found"][0]["first"]] == [
        (name, f"The mean of {mean} mm is under the renewal thickness. The limit is 13.0 mm.")
        for name, mean in (("B P", "11.20"), ("A P", "12.90"))
    ]
    rows = plates({"A": 12.9, "B": 11.2, "C": 13.2}, survey_date="2024-05-20", report_no="7 final")
    changes = home.load("final.csv", rows)["changes"]
    assert [(change["subject"], change["before"], change["after"]) for change in changes] == [
        ("C", "ok", "annual_gauging")
    ]


@pytest.mark.parametrize(
    ("severity", "advice", "for_a_firm"),
    [
        ("error", "Check the decimal point.", "Check the decimal point."),
        ("note", "Give --date-order mdy if that is wrong.", ""),
        ("warning", "Give --date-order dmy or mdy, or write it as 2024-04-03.", "Write it as 2024-04-03."),
        ("warning", "If it matters, rename it or map it in a --profile.", "If it matters, rename it."),
        ("warning", "Add imo, give --imo, or put it in a sidecar.", "Add imo, or put it in a sidecar."),
        ("error", "Say which in a --profile.", "Ask the ship's office, which can settle this."),
    ],
)
def test_a_firm_is_given_no_command_to_run(severity, advice, for_a_firm):
    assert advice_for_a_firm(Finding(severity, "code", "A cause.", advice)) == for_a_firm


def test_a_receipt_stored_by_an_earlier_release_opens():
    stored = {"file_id": "a", "name": "b", "sha256": "c", "outcome": "loaded", "findings": [], "changes": []}
    assert Receipt.from_json(json.dumps(stored)).found == []

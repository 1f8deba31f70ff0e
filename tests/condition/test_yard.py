"""Ships through a docking, whose right statuses were worked out apart from Hullgauge."""

import csv

import pytest

from tests.support import CASES

YARD = CASES / "yard"
EXPECTED = list(csv.DictReader((YARD / "expected.csv").read_text().splitlines()))


def standing(home):
    """By ship: her status, and the kinds of her open alerts."""
    alerts = home.table("alerts")
    return {
        str(ship["imo"]): (ship["status"], {alert["kind"] for alert in alerts if alert["imo"] == ship["imo"]})
        for ship in home.table("status")
    }


def is_right(case, status, alerts):
    is_alerted = case["alert_open"] in {*alerts, ""} and case["alert_closed"] not in alerts
    return status in case["status"].split("|") and is_alerted


@pytest.fixture(scope="module")
def fleet(module_home):
    for step in ("1-*", "2-*"):
        module_home.table("ingest", *sorted(YARD.glob(f"*/{step}")))
        module_home.unanswered = standing(module_home)
    asking = {case["imo"] for case in EXPECTED if case["may_ask"] == "yes"}
    for question_id, imo, suggested in module_home.sql("SELECT question_id, imo, suggested FROM questions"):
        if str(imo) in asking and suggested:
            ran = module_home.run("answer", question_id, suggested, "--by", "Superintendent")
            assert ran.status == 0, ran.err
    module_home.answered = standing(module_home)
    return module_home


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["case"])
def test_status_and_alerts(fleet, case):
    status, alerts = fleet.answered[case["imo"]]
    assert is_right(case, status, alerts), (status, alerts)
    if case["may_ask"] == "no":
        assert fleet.unanswered[case["imo"]] == (status, alerts)


def test_a_girder_whose_deck_is_retired_does_not_comply(fleet):
    assert fleet.run("report", "--imo", 8610734).status == 0
    assert "Complies" not in (fleet.path / "site" / "8610734-annex-9.html").read_text()

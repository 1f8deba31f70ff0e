from datetime import timedelta

import pytest

from hullgauge.settings import load_settings
from hullgauge.warehouse import tables
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse
from tests.alerts.support import ago, alerts
from tests.rules.sections import box, member
from tests.support import IMO, plates
from tests.trends.test_forecasts import CROWD, steady


def test_one_alert_a_ship_and_kind_opens_escalates_and_closes(either):
    either.register()
    either.load("1.csv", plates({"A": 12, "B": 12.5, "C": 16.4}, survey_date=ago(30)))
    first = alerts(either)["renewal_required"]
    assert (first["items"], first["severity"], first["state"]) == (2, "critical", "open")
    assert either.run("alerts", "ack", first["alert_id"], "--by", "Office", "--note", "Docks <in> May").status == 0
    assert "Docks <in> May" in either.run("alerts").out
    assert either.sql("SELECT acknowledged_by, acknowledged_note FROM alerts WHERE kind = 'renewal_required'") == [
        ("Office", "Docks <in> May")
    ]

    either.load("2.csv", plates({"A": 12}, survey_date=ago(20), renewed_mm=16.5))
    still = alerts(either)["renewal_required"]
    assert (still["alert_id"], still["items"], still["state"]) == (first["alert_id"], 1, "acknowledged")

    either.load("3.csv", plates({"D": 11}, survey_date=ago(10)))
    assert alerts(either)["renewal_required"]["state"] == "open"

    either.load("4.csv", plates({"B": "-", "D": None}, survey_date=ago(5), renewed_mm=16.5))
    assert "renewal_required" not in alerts(either)
    assert either.sql("SELECT state FROM alerts WHERE kind = 'renewal_required'") == [("closed",)]
    assert either.run("alerts", "ack", first["alert_id"]).status == 2


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        ("2024-05-16", {}),
        ("2025-02-16", {"annual_gauging": "info"}),
        ("2025-08-17", {"annual_gauging": "warning"}),
        ("2025-08-18", {"annual_gauging": "warning", "gauging_overdue": "warning"}),
        ("2026-02-18", {"annual_gauging": "warning", "gauging_overdue": "critical"}),
    ],
)
def test_gauging_is_overdue_after_a_year_and_three_months(home, day, expected):
    home.register()
    home.load("1.csv", plates({"A": 13.4}) + plates({"COATED": 13.4}, coating="good"))
    home.load("2.csv", plates({"OTHER": 16}, survey_date="2025-06-01"))
    found = {kind: alert for kind, alert in alerts(home, "--as-of", day).items() if "gauging" in kind}
    assert {kind: alert["severity"] for kind, alert in found.items()} == expected
    assert all((alert["due"], alert["items"]) == ("2025-05-17", 1) for alert in found.values())
    assert home.sql("FROM alerts") == []


def test_an_alert_that_nobody_acknowledges_rises(home):
    home.register()
    home.load("1.csv", plates({"A": 13.4}, survey_date=ago(40)))
    assert alerts(home)["annual_gauging"]["severity"] == "info"
    with Warehouse(load_settings()).database.write() as connection:
        connection.execute(tables.alerts.update().values(opened_at=now() - timedelta(31)))
    assert alerts(home)["annual_gauging"]["severity"] == "warning"


def test_approaching_renewal_looks_as_far_as_the_horizon(home):
    home.register()
    steady(home, CROWD | {"FAST": 0.2})  # It reaches its limit in December 2026.
    assert alerts(home, "--as-of", "2023-06-01") == {}
    assert list(alerts(home, "--as-of", "2023-06-01", "--horizon", 5)) == ["approaching_renewal"]
    assert set(alerts(home, "--as-of", "2025-06-01")) == {"approaching_renewal", "survey_overdue"}


def test_a_thin_sample_does_not_close_a_hull_girder_alert(home):
    def survey(day, rows):
        home.load(
            f"{day}.csv",
            [
                {"imo": IMO, "survey_date": day} | {name: row[name] for name in ("item", "side", "gauged_mm")}
                for row in rows
            ],
        )

    home.register(depth_m=10)
    longitudinals = [
        row for n in range(4) for row in member(f"DL{n}", "deck_longitudinal", (n + 1, 10, n + 1, 9.8), gauged_mm=20)
    ]
    home.load(
        "structure.csv",
        [
            {"imo": IMO} | {name: value for name, value in row.items() if name != "gauged_mm"}
            for row in box() + longitudinals
        ],
    )
    survey("2023-05-17", box(deck=16.8) + longitudinals)
    survey("2024-05-17", [row for row in box(deck=17.2) if row["side"] == "P"])
    assert home.sql("SELECT status FROM section_results ORDER BY survey_date") == [("renew",), ("renew",)]
    assert alerts(home)["hull_girder"]["severity"] == "critical" and home.table("status")[0]["failing_sections"] == 1
    # One reading a member does not prove a renewal, however thick it is.
    survey("2025-05-17", box() + longitudinals)
    assert {"hull_girder", "question"} <= set(alerts(home))
    [question] = home.table("questions")
    assert question["question_id"] in home.run("explain", IMO, "MID").out
    assert [row["question"] for row in home.table("status", IMO) if row["kind"] == "section"] == [
        question["question_id"]
    ]
    home.run("answer", question["question_id"], "yes", "--by", "Office")
    assert "hull_girder" not in alerts(home)


@pytest.mark.parametrize(
    ("fault", "name"),
    [
        ({"gauged_mm": 150}, "fixed.csv"),
        ({"imo": 9001503}, "fixed.csv"),
        ({"survey_date": "2004-05-17"}, "fixed.csv"),
        ({"item": None}, "report.csv"),
    ],
)
def test_a_rejection_closes_with_its_correction_and_not_with_another_file(home, fault, name):
    home.register()
    home.send("report.csv", plates({"A": 16.4, "B": 16.4}, **fault))
    home.load("unrelated.csv", plates({"Z": 16.4}))
    assert "file_rejected" in alerts(home)
    home.load(name, plates({"A": 16.4, "B": 16.4}))
    assert "file_rejected" not in alerts(home)


def test_a_sound_mean_does_not_lift_the_flag_of_a_pit(either):
    either.register()
    names = ("UNREPAIRED", "WELDED", "RENEWED", "THIN TOO")

    def gauged(days, means, pits=None, **more):
        shell = {"member": "side_shell", "survey_date": ago(days)} | more
        either.load(f"{days}.csv", plates(means, kind="general", **shell) + plates(pits or {}, kind="pit", **shell))

    # A pit in the side shell must keep over 0.70 x 16.5 = 11.55 mm. The mean must keep 13 mm.
    gauged(40, dict.fromkeys(names, 16) | {"THIN TOO": 12}, dict.fromkeys(names, 9))
    gauged(30, {"WELDED": 16}, {"WELDED": 15})
    gauged(20, {"RENEWED": 16}, renewed_mm=16.5)
    gauged(10, dict.fromkeys(names, 15.9))
    flagged = "SELECT item, status, least_pit_mm FROM current_items WHERE status <> 'ok' ORDER BY item"
    # One thick reading a month later is no renewal either.
    assert either.sql(flagged) == [("THIN TOO", "renew", 9), ("UNREPAIRED", "renew", 9)]
    assert either.table("status")[0]["renew_items"] == alerts(either)["renewal_required"]["items"] == 2

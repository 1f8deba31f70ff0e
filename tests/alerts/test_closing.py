"""Each kind of alert opens, and closes with the reason that is true. A plate is renewed under 13 mm of its 16.5."""

from datetime import date

import pytest

from tests.alerts.support import ago, alerts, reasons
from tests.alerts.test_delivery import web_server
from tests.rules.sections import box
from tests.support import IMO, OTHER_IMO, PLATE, SHIP, free_port, plates
from tests.trends.test_forecasts import CROWD, steady

FOUND, LATER = ago(40), ago(10)
NO_LIMIT = {"corrosion_addition_mm": None}


def gauged(mm, day=LATER, item="A", times=1, **more):
    return [row for point in range(times) for row in plates({item: mm}, survey_date=day, **{"point": point} | more)]


def same_steel(item, same_as):
    return [{"imo": IMO, "item": item, "side": "P", "same_as": same_as}]


def test_each_item_has_its_own_reason(home):
    home.register()
    names = ("RENEWED", "DECIDED", "READ WELL", "MISTYPED", "REMOVED", "OLD NAME")
    home.load("0.csv", gauged(12.8, ago(300), "AS NEW"))
    home.load("1.csv", plates(dict.fromkeys(names, 12.8), survey_date=FOUND))
    home.load("wrong.csv", gauged(12, FOUND, "NOT HERS"))
    assert alerts(home)["renewal_required"]["items"] == 8

    later = gauged(12.8, item="RENEWED", renewed_mm=16.5) + gauged(16.4, item="AS NEW", times=2)
    home.load("2.csv", later + gauged(13.6, item="READ WELL", times=5) + gauged(None, item="Q7", renewed_mm=16.5))
    home.load("fixed.csv", plates({"MISTYPED": 15.8}, survey_date=FOUND))
    [correction] = [question for question in home.table("questions") if question["kind"] == "correction"]
    home.run("answer", correction["question_id"], "yes", "--by", "Office")
    home.run("decide", IMO, "renewed", "DECIDED", "--date", LATER, "--by", "Office")
    home.load("structure.csv", [{"imo": IMO, "item": "REMOVED", "side": "P", "retired": LATER}])
    home.load("matches.csv", same_steel("Q7", "OLD NAME"))
    home.table("withdraw", "wrong.csv")
    assert reasons(home)["renewal_required"].split(". ") == [
        "2 items: cleared by a decision",
        "2 items: cleared by a renewal stated in a report, in 2.csv",
        "1 item: cleared by a probable renewal, in 2.csv",
        "1 item: cleared by enough new readings, in 2.csv",
        "1 item: cleared by the withdrawal of wrong.csv",
        f"1 item: retired on {LATER}.",
    ]


def test_a_renewal_of_long_ago_is_not_given_as_the_reason(either):
    either.register()
    either.load("1.csv", gauged(12, ago(900)) + gauged(None, ago(890), renewed_mm=16.5))
    either.load("wrong.csv", gauged(12))
    assert alerts(either)["renewal_required"]["due"] == LATER
    either.table("withdraw", "wrong.csv")
    assert reasons(either)["renewal_required"] == "1 item: cleared by the withdrawal of wrong.csv."


@pytest.mark.parametrize(
    ("later", "annual", "overdue"),
    [
        (gauged(13.3), None, f"gauged again on {LATER}"),
        (gauged("-", coating="good"), *["coating in good condition stands in for gauging"] * 2),
        (gauged(12.9), *["now to be renewed"] * 2),
    ],
)
def test_annual_gauging(home, later, annual, overdue):
    home.register()
    home.load("1.csv", gauged(13.4, ago(500)))
    assert {"annual_gauging", "gauging_overdue"} <= set(alerts(home))
    home.load("2.csv", later)
    found = reasons(home)
    assert found.get("annual_gauging") == (annual and f"1 item: {annual}.")
    assert found["gauging_overdue"] == f"1 item: {overdue}."


@pytest.mark.parametrize(
    ("first", "later", "fate"),
    [
        (
            gauged(15, FOUND, **NO_LIMIT),
            [{name: value for name, value in PLATE.items() if name != "survey_date"} | {"item": "A"}],
            "cleared by a change in a register, in 2.csv",
        ),
        (
            gauged(12.5, FOUND, point=1) + gauged(15.5, FOUND, point=2),
            gauged(14, times=5),
            "cleared by enough new readings, in 2.csv",
        ),
    ],
    ids=["no limit, until a register gives one", "one thin reading, until five confirm the plate"],
)
def test_needs_review(home, first, later, fate):
    home.register()
    home.load("1.csv", first)
    alert = alerts(home)["needs_review"]
    assert (alert["severity"], alert["due"], alert["items"]) == ("warning", FOUND, 1)
    assert alert["summary"].startswith("1 item for the surveyor to review: A P. ")
    home.load("2.csv", later)
    assert reasons(home)["needs_review"] == f"1 item: {fate}."


def test_a_survey_is_overdue_three_months_after_the_second_renewal_survey(home):
    home.register()  # Delivered on 2009-06-01, so that survey is due on 2019-06-01.
    days = ("2019-09-01", "2019-09-02", "2020-03-02")
    found = [alerts(home, "--as-of", day).get("survey_overdue", {}) for day in days]
    assert [alert.get("severity") for alert in found] == [None, "warning", "critical"]
    assert alerts(home)["survey_overdue"]["due"] == "2019-06-01"
    home.load("old.csv", gauged(16, "2019-05-01"))
    assert alerts(home)["survey_overdue"]["due"] == "2024-06-01"
    home.load("new.csv", gauged(16))
    assert reasons(home)["survey_overdue"] == f"The gauging of {LATER} covers the renewal survey due on 2024-06-01."


def test_an_overdue_survey_closes_with_a_corrected_register(home):
    home.register()
    assert "survey_overdue" in alerts(home)
    home.load("fixed.csv", [SHIP | {"delivered": ago(1000)}])
    assert reasons(home)["survey_overdue"] == "Her survey dates have changed, since fixed.csv was loaded."


@pytest.mark.parametrize(
    ("rules", "limit", "severity", "what"),
    [
        ("csr_bc_2012", {}, "critical", "fails"),
        ("allowance", NO_LIMIT | {"max_diminution_pct": 25}, "warning", "is below its limit, as advice,"),
    ],
)
def test_the_hull_girder_is_a_warning_for_a_ship_before_the_csr(home, rules, limit, severity, what):
    def survey(day, **thickness):
        home.load(f"{day}.csv", [{"imo": IMO, "survey_date": day} | row for row in box(**thickness, **limit)])

    home.register(depth_m=10, rule_set=rules)
    survey(FOUND, deck=16.8)  # 16% of the deck has gone, and no plate is past its own limit.
    found = alerts(home)
    assert found["hull_girder"]["severity"] == severity and "renewal_required" not in found
    assert found["hull_girder"]["summary"].startswith(f"Hull girder {what} at MID.")
    survey(LATER)
    assert "hull_girder" in alerts(home)  # One reading a plate, a month later, proves no renewal.
    home.run("answer", home.table("questions")[0]["question_id"], "yes", "--by", "Office")
    why = reasons(home)["hull_girder"]
    assert why.startswith("No section is past a limit, since ") and "by Office" in why


def test_a_retired_ship_raises_nothing(home):
    home.register()
    home.load("1.csv", gauged(12, "2018-01-10") + gauged(13.4, "2018-01-10", "B"))
    home.load("2.csv", gauged(15, "2018-01-10", "C", **NO_LIMIT))
    home.send("bad.csv", gauged(160, item="D"))
    kinds = set(alerts(home))
    assert kinds >= {"renewal_required", "gauging_overdue", "needs_review", "survey_overdue", "file_rejected"}
    home.load("sold.csv", [SHIP | {"retired": LATER}])
    assert alerts(home) == {} and reasons(home) == dict.fromkeys(kinds, f"The ship was retired on {LATER}.")
    assert "renewal_required" in alerts(home, "--as-of", ago(11))


def test_a_withdrawn_ship_has_her_alerts_closed(home):
    home.register()
    assert "survey_overdue" in alerts(home)
    home.table("withdraw", "ships.csv")
    assert reasons(home) == {"survey_overdue": "The ship is no longer in the ship register."}


def test_refused_files(either):
    either.register()
    either.send("slip.csv", gauged(160))
    either.send("junk.csv", gauged(170, item="B"))
    either.send("stranger.csv", gauged(160, item="C", imo=OTHER_IMO))
    assert {one["imo"]: one["items"] for one in either.table("alerts") if "file" in one["kind"]} == {IMO: 2, None: 1}
    either.load("fixed.csv", gauged(16))
    either.table("withdraw", "junk.csv")
    either.table("withdraw", "stranger.csv")
    assert {
        one["imo"]: one["closed_because"] for one in either.table("alerts", "--closed") if "file" in one["kind"]
    } == {
        IMO: "1 file: corrected by fixed.csv. 1 file: withdrawn.",
        None: "1 file: withdrawn.",
    }


def test_approaching_renewal_says_how_the_forecast_did(home, monkeypatch):
    home.register()
    steady(home, CROWD | {"FAST": 0.2})
    monkeypatch.setenv("HULLGAUGE_HORIZON_YEARS", "1")
    alert = alerts(home)["approaching_renewal"]
    assert "FAST P" in alert["summary"] and "Tested on this fleet's last surveys" in alert["summary"]
    home.load("repair.csv", gauged(None, str(date.today()), "FAST", renewed_mm=16.5))
    assert reasons(home)["approaching_renewal"] == (
        "No item is now forecast to reach renewal thickness within the horizon, since repair.csv was loaded."
    )


def test_the_reason_is_in_the_closing_message(home, monkeypatch):
    home.register()
    home.load("1.csv", gauged(12, FOUND))
    monkeypatch.setenv("HULLGAUGE_NOTIFY_URL", f"json://127.0.0.1:{(port := free_port())}/")
    with web_server(port) as received:
        home.run("alerts", "send")
        home.load("2.csv", gauged(None, renewed_mm=16.5))
        home.run("alerts", "send")
    why = "1 item: cleared by a renewal stated in a report, in 2.csv."
    assert received[-1]["message"].splitlines() == [why, "It was: Renew 1 item: A P."]
    assert why in home.run("alerts", "--closed").out
    assert home.run("alerts", "--closed", "--as-of", LATER).status == 2


def test_a_match_file_that_renames_an_item_is_no_news(home):
    def state():
        alert = alerts(home)["renewal_required"]
        return alert["state"], alert["summary"]

    home.register()
    home.load("1.csv", gauged(14, FOUND, "OLD NAME") + gauged(12, item="Q7"))
    home.run("alerts", "ack", alerts(home)["renewal_required"]["alert_id"])
    home.load("matches.csv", same_steel("Q7", "OLD NAME"))
    assert state() == ("acknowledged", "Renew 1 item: OLD NAME P.")
    home.table("withdraw", "matches.csv")
    assert state() == ("acknowledged", "Renew 1 item: Q7 P.")
    home.load("2.csv", gauged(12, ago(5), "OLD NAME"))
    assert state()[0] == "open"

"""Survey windows, from IACS UR Z10.4 2.1, 3.1 and 4.1. The ship was delivered on 1 June 2009."""

from datetime import date

import pytest

from hullgauge.condition.due import first_uncovered
from hullgauge.trends.calendar import next_docking, next_survey, survey_calendar
from tests.support import IMO, SHIP, plates


def calendar(today, *gauged, **ship):
    surveys = [{"survey_date": date.fromisoformat(day), "survey_type": kind, "readings": 1} for day, kind in gauged]
    ship = SHIP | {"delivered": date(2009, 6, 1)} | ship
    # Each of these gaugings is taken to be enough to cover a survey.
    uncovered = first_uncovered(ship, max(survey["survey_date"] for survey in surveys))
    return survey_calendar(ship, surveys, [], date.fromisoformat(today), uncovered)


def of(events, name):
    return [(str(event["due"]), event["state"]) for event in events if event["event"] == name]


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        ("2024-02-29", [("2024-06-01", "ahead")]),
        ("2024-03-01", [("2024-06-01", "open")]),
        ("2024-09-01", [("2024-06-01", "open")]),
        ("2024-09-02", [("2024-06-01", "missed"), ("2029-06-01", "ahead")]),
        ("2029-09-02", [("2024-06-01", "missed"), ("2029-06-01", "missed"), ("2034-06-01", "ahead")]),
    ],
)
def test_a_renewal_survey_is_ahead_then_open_then_missed(today, expected):
    events = calendar(today, ("2019-05-10", "renewal"))
    assert of(events, "renewal_survey") == expected
    assert next_docking(events, date.fromisoformat(today)) >= date.fromisoformat(today)


def test_enough_gauging_of_any_type_in_the_15_months_covers_it():
    assert of(calendar("2024-12-01", ("2023-03-01", None)), "renewal_survey") == [("2029-06-01", "ahead")]


def test_a_window_that_is_open_past_its_due_date_is_the_next_survey_and_says_so():
    event = next_survey(calendar("2025-07-15", ("2024-05-10", "renewal")))
    assert (event["event"], event["state"], event["closes"]) == ("annual_survey", "open", date(2025, 9, 1))


def test_an_intermediate_survey_that_needs_gauging_can_be_missed():
    renewed = ("2024-05-10", "renewal")
    assert of(calendar("2027-09-02", renewed), "intermediate_survey") == [
        ("2027-06-01", "missed"),
        ("2032-06-01", "ahead"),
    ]
    assert of(calendar("2027-09-02", renewed, ("2026-06-01", None)), "intermediate_survey") == [("2032-06-01", "ahead")]
    assert of(calendar("2017-09-02", ("2014-05-10", "renewal")), "intermediate_survey") == [("2022-06-01", "ahead")]


def test_the_certificates_date_outranks_delivery():
    events = calendar("2025-01-01", ("2022-01-20", "renewal"), renewal_survey_due=date(2027, 2, 15))
    assert of(events, "renewal_survey") == [("2027-02-15", "ahead")]


def test_the_calendar_the_alert_the_status_and_the_fleet_page_agree_on_a_missed_survey(home):
    home.register()
    home.load("2019.csv", plates({"A": 16.4}, survey_date="2019-05-10", survey_type="annual"))
    [missed, *_] = [row for row in home.table("calendar", IMO) if row["event"] == "renewal_survey"]
    [alert] = [row for row in home.table("alerts") if row["kind"] == "survey_overdue"]
    assert (missed["state"], missed["due"], alert["due"]) == ("missed", "2024-06-01", "2024-06-01")
    assert home.table("status")[0]["status"] == "not_assessed"
    assert (
        home.run("report").status == 0
        and "<b>Missed</b>, due 1 Jun 2024" in (home.path / "site" / "index.html").read_text()
    )

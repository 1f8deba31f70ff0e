"""Which survey a day belongs to. The made-up ship was delivered on 1 June 2009."""

from datetime import date

import pytest

from hullgauge.condition.due import first_uncovered
from hullgauge.condition.occasion import occasion_on
from hullgauge.trends.calendar import survey_calendar

SHIP = {"imo": 1, "name": "", "ship_type": "bulk_carrier", "rule_set": "allowance", "delivered": date(2009, 6, 1)}
TODAY = date(2026, 1, 1)


def chosen(day, reported=(), survey_type=None, **ship):
    reported = {date.fromisoformat(one): said for one, said in dict(reported).items()}
    survey = occasion_on(SHIP | ship, date.fromisoformat(day), reported, survey_type, TODAY)
    return f"{survey.title(SHIP | ship)} {survey.due}", [str(one) for one in survey.counted(reported)], survey.missed


@pytest.mark.parametrize(
    ("day", "survey"),
    [
        ("2001-01-01", "Annual survey 2010-06-01"),
        ("2019-09-01", "Renewal survey No. 2 2019-06-01"),
        ("2019-11-01", "Renewal survey No. 2 2019-06-01"),
        ("2020-01-01", "Annual survey 2020-06-01"),
        ("2021-02-28", "Annual survey 2021-06-01"),
        ("2021-03-01", "Intermediate survey 2022-06-01"),  # month 21
        ("2022-09-01", "Intermediate survey 2022-06-01"),  # month 39
        ("2023-02-28", "Annual survey 2023-06-01"),
        ("2023-03-01", "Renewal survey No. 3 2024-06-01"),  # 15 months before
    ],
)
def test_an_open_renewal_or_intermediate_survey_comes_first_and_else_the_nearest(day, survey):
    assert chosen(day) == (survey, [], False)


@pytest.mark.parametrize(
    ("survey_type", "survey"),
    [("renewal", "Renewal survey No. 3 2024-06-01"), ("annual", "Annual survey 2022-06-01")],
)
def test_the_type_can_be_chosen(survey_type, survey):
    assert chosen("2022-05-01", survey_type=survey_type)[0] == survey


def test_the_class_certificate_sets_the_dates():
    assert chosen("2023-01-10", renewal_survey_due=date(2029, 1, 10))[0] == "Renewal survey No. 3 2024-01-10"


def test_a_report_says_which_survey_is_under_way():
    assert chosen("2023-06-20", {"2023-06-01": "annual"}) == ("Annual survey 2023-06-01", ["2023-06-01"], False)


def test_gauging_from_the_fourth_annual_survey_counts_for_the_renewal_survey_but_an_intermediate_one_does_not():
    reported = {"2023-02-28": None, "2023-03-01": "annual", "2023-04-01": "intermediate", "2024-05-01": "renewal"}
    assert chosen("2024-05-01", reported)[1] == ["2023-03-01", "2024-05-01"]


def test_an_intermediate_survey_is_asked_for_once():
    assert chosen("2022-06-01", {"2021-06-01": "intermediate"}) == ("Annual survey 2022-06-01", [], False)


def test_a_survey_that_runs_over_its_window_is_one_survey():
    reported = {"2019-08-30": "renewal", "2019-09-04": "renewal"}
    assert chosen("2019-09-04", reported) == ("Renewal survey No. 2 2019-06-01", list(reported), False)


def test_a_renewal_survey_out_of_its_time_goes_by_age_and_takes_no_credit_from_the_last():
    reported = {"2019-06-01": "renewal", "2021-01-10": "renewal"}
    assert chosen("2021-01-10", reported) == ("Renewal survey No. 3 2019-06-01", ["2021-01-10"], False)


def test_gauging_between_windows_counts_for_the_nearest_survey():
    assert chosen("2020-10-15", {"2020-10-15": None}) == ("Annual survey 2020-06-01", ["2020-10-15"], False)


def test_a_missed_renewal_survey_outranks_an_annual_one_until_it_is_gauged():
    earlier, survey = {"2019-06-01": None}, "Renewal survey No. 4 2024-06-01"
    assert chosen("2025-06-01", earlier) == (survey, [], True)
    assert chosen("2025-06-01", earlier | {"2025-06-01": None}) == (survey, ["2025-06-01"], False)
    assert chosen("2025-06-01", earlier | {"2024-06-01": None}) == ("Annual survey 2025-06-01", [], False)


def test_a_survey_still_ahead_is_not_missed():
    assert chosen("2030-06-01", {"2024-06-01": None}) == ("Annual survey 2030-06-01", [], False)


@pytest.mark.parametrize("year", range(2010, 2016))
def test_the_dates_are_the_calendars(year):
    day = date(year, 1, 20)
    for event in survey_calendar(SHIP, [], [], day, first_uncovered(SHIP, None)):
        survey = occasion_on(SHIP, event["due"], {}, event["event"].removesuffix("_survey"))
        assert survey.due == event["due"]
        # For a renewal survey the calendar gives the months in which to finish, not all those in which to gauge.
        assert survey.survey_type == "renewal" or (survey.opens, survey.closes) == (event["opens"], event["closes"])

from datetime import date

from pytest import approx

from tests.rules.sections import box
from tests.support import IMO, OTHER_IMO, SHIP, plates

# Four years are exactly 4 x 365.25 days.
SURVEYS = {
    "2013-06-01": {"A": 16.1, "B": 15.7},
    "2017-06-01": {"A": 15.7, "B": 14.9, "C": 13.6},
    "2021-06-01": {"A": 14.9, "C": 13.2},
}


def load(home, days, **more):
    for day in days:
        home.load(f"{day}.csv", plates(SURVEYS[day], survey_date=day, **more))


def test_a_late_old_survey_slots_into_place(either):
    either.register()
    load(either, ["2021-06-01", "2013-06-01", "2017-06-01"])
    rates = """SELECT short_term_mm_per_year, long_term_mm_per_year, remaining_life_years
        FROM item_trends WHERE item = 'A' ORDER BY survey_date"""
    assert either.sql(rates) == [approx(row) for row in [(None, 0.1, 31), (0.1, 0.1, 27), (0.2, 1.6 / 12, 9.5)]]
    # C, first gauged in 2017 and much thinner than the rest, does not pass for corrosion between 2013 and 2017.
    assert either.sql(
        "SELECT year(from_date), year(to_date), items, rate_mm_per_year FROM zone_trends ORDER BY ALL"
    ) == [(2013, 2017, 2, approx(0.15)), (2017, 2021, 2, approx(0.15))]
    either.table("withdraw", "2017-06-01.csv")
    assert either.sql(rates)[-1][0] == approx(0.15)


def test_close_surveys_give_no_rate_and_small_growth_no_negative_one(home):
    home.register()
    for day, gauged in (("2021-06-01", 15), ("2021-11-30", 14.8), ("2022-05-30", 15.3)):
        home.load(f"{day}.csv", plates({"A": gauged}, survey_date=day))
    assert home.sql(
        "SELECT short_term_mm_per_year, probable_renewal, remaining_life_years > 0 "
        "FROM item_trends ORDER BY survey_date"
    )[1:] == [(None, False, True), (0, False, True)]


def test_a_zones_rate_leaves_out_renewed_items_and_looks_past_a_partial_survey(home):
    home.register()
    home.load(
        "1.csv",
        plates(dict.fromkeys("ABCD", 15), survey_date="2017-06-01")
        + plates({"R": 12}, survey_date="2017-06-01", renewed_mm=16.5),
    )
    home.load("2.csv", plates({"A": 14.5}, survey_date="2019-06-01"))
    home.load("3.csv", plates(dict.fromkeys("ABCD", 14.2) | {"R": 16.4}, survey_date="2021-06-01"))
    rows = home.sql(
        "SELECT from_date, items, rate_mm_per_year FROM zone_trends WHERE year(to_date) = 2021 ORDER BY ALL"
    )
    assert rows == [(date(2017, 6, 1), 4, approx(0.2)), (date(2019, 6, 1), 1, approx(0.15, rel=1e-3))]


def test_trends_by_space_member_age_and_sister(home):
    home.load("ships.csv", [SHIP | {"sister_group": "G"}, SHIP | {"imo": OTHER_IMO, "sister_group": "G"}])
    load(home, ["2013-06-01"], space="Tank 1")
    home.load("sister.csv", plates({"A": 15.3}, imo=OTHER_IMO, survey_date="2013-06-01"))
    assert home.sql("SELECT items, long_term_mm_per_year FROM space_trends WHERE space = 'Tank 1'") == [
        (2, approx(0.15))
    ]
    assert home.sql("SELECT age_years, member, ships, items, mean_diminution_mm FROM age_trends") == [
        (4, "deck_plate", 2, 3, approx(0.8))
    ]
    assert home.sql(f"SELECT long_term_mm_per_year, sisters_mm_per_year FROM sister_trends WHERE imo = {IMO}") == [
        approx((0.15, 0.3))
    ]


def test_a_sections_area_and_modulus_over_time(home):
    home.register(depth_m=10)
    for day, mm in (("2017-06-01", 20), ("2021-06-01", 19)):
        home.load(f"{day}.csv", [row | {"imo": IMO, "survey_date": day} for row in box(mm, mm, mm)])
    [row] = home.sql(
        "SELECT area_loss_pct, area_cm2_per_year, z_deck_m3_per_year FROM section_trends WHERE from_date IS NOT NULL"
    )
    assert row == approx((5, 150, (70 / 3 / 5) / 20 / 4), rel=1e-4)

"""Short histories of one plate that once lost a flag with no cause. Each step also passes `Docking`'s invariants.

The plate is to be renewed under 13.0 mm, and gauged annually under 13.5 mm. Figures are in tenths of a millimetre.
"""

from datetime import date

import pytest

from tests.condition.docking import Docking
from tests.condition.papers import Answers, Decision, Decisions, Report, Row, RuleSet

PLATE = "Deck plate A1"
JANUARY, DOCKED, NEXT_DAY = date(2023, 1, 10), date(2023, 9, 1), date(2023, 9, 2)
UNDOCKED, DECEMBER = date(2023, 9, 20), date(2023, 12, 15)


def readings(*tenths, plate=PLATE, **more):
    return tuple(Row(plate, figure, **more) for figure in tenths)


def at(**tenths):
    return tuple(Row(PLATE, figure, point) for point, figure in tenths.items())


@pytest.fixture
def ship(home):
    return Docking(home.folder)


def asked(ship):
    return [answer.question for answer, _ in ship.open_questions()]


def answer_yes(ship):
    ship.send(Answers(tuple(answer._replace(choice="yes") for answer, _ in ship.open_questions())))


def test_a_renewal_stated_beside_repeated_readings_is_not_of_the_whole_plate(ship):
    ship.send(Report(readings(127, 127), DOCKED, "99", "Interim 1"))
    ship.send(Report(readings(127, 127) + readings(130, 131, renewed=165), DOCKED, "99"))
    assert (ship.status(PLATE), asked(ship)) == (("renew", False), ["renewal"])


def test_added_points_that_make_a_flag_milder_are_in_clearings(ship):
    ship.send(Report(at(fwd=124), DOCKED, "99"))
    ship.send(Report(at(aft=140), DOCKED, "99", "Supplement"))
    assert ship.status(PLATE) == ("annual_gauging", True)
    assert [(flag, cause) for item, flag, _, cause, _ in ship.views.clearings if item] == [("wastage", "later_issue")]


@pytest.mark.parametrize("order", [1, -1], ids=["thin_first", "thin_last"])
def test_a_thin_reading_stands_beside_other_values_with_a_worse_mean(ship, order):
    for rows in [readings(128, 148, 142), readings(131, 132, 130)][::order]:
        ship.send(Report(rows, DOCKED, "99"))
    assert (ship.status(PLATE), asked(ship)) == (("annual_gauging", True), ["correction"])
    answer_yes(ship)
    assert ship.status(PLATE) == (("annual_gauging", False) if order == 1 else ("ok", True))


def test_a_probable_renewal_does_not_clear_a_pit_found_the_day_before(ship):
    ship.send(Report(readings(129, 123), JANUARY, "99"))
    ship.send(Report(readings(90, kind="pit"), DOCKED, "100"))
    ship.send(Report(readings(156, 152), NEXT_DAY, "101"))
    assert (ship.status(PLATE), asked(ship)) == (("renew", False), ["renewal"])
    answer_yes(ship)
    assert ship.status(PLATE) == ("ok", False)


def test_a_probable_renewal_counts_its_six_months_from_the_last_failing_gauging(ship):
    ship.send(Report(readings(125), JANUARY, "99"))
    ship.send(Report(readings(131, 133), NEXT_DAY, "100"))
    ship.send(Report(readings(159, 164), UNDOCKED, "101"))
    assert (ship.status(PLATE), asked(ship)) == (("annual_gauging", False), ["renewal"])


def test_a_doubtful_correction_is_not_let_in_by_being_repeated(ship):
    ship.send(Report(readings(100, kind="groove"), DOCKED, "99"))
    ship.send(Report(readings(150, kind="groove"), DOCKED, "99"))
    ship.send(Report(readings(150, kind="groove"), NEXT_DAY, "100"))
    assert (ship.status(PLATE), asked(ship)) == (("renew", False), ["correction"])


def test_readings_from_the_day_of_a_finding_do_not_help_to_confirm_it_away(ship):
    ship.send(Report(at(fwd=149) + readings(118), DOCKED, "99"))
    ship.send(Report(at(fwd=149, mid=137, aft=139) + readings(140, 147), NEXT_DAY, "100"))
    assert ship.status(PLATE)[0] == "annual_gauging"


def test_other_values_of_one_day_are_not_averaged_with_a_redated_report(ship):
    ship.send(Report(readings(158, 151, 153), UNDOCKED, "99", "Supplement"))
    ship.send(Report(readings(158, 151, 153), NEXT_DAY, "99"))
    ship.send(Report(readings(125, 128), NEXT_DAY, "100"))
    assert ship.status(PLATE) == ("renew", False)


@pytest.mark.parametrize(
    "good_news", [readings(150, 166, 155, 159, 152, point="fwd"), readings(156, point="fwd", renewed=165)]
)
def test_an_earlier_issue_with_a_later_date_clears_nothing_unasked(ship, good_news):
    ship.send(Report(readings(120, 119), NEXT_DAY, "100", "Rev.1"))
    ship.send(Report(good_news, DECEMBER, "100", "Interim 1"))
    assert (ship.status(PLATE), set(asked(ship))) == (("renew", False), {"renewal"})
    answer_yes(ship)
    assert ship.status(PLATE) == ("ok", False)


def test_an_insert_at_a_worse_point_leaves_the_earlier_finding(ship):
    ship.send(Report(at(mid=132), JANUARY, "99"))
    ship.send(Report(at(aft=120), DOCKED, "100"))
    ship.send(Decisions((Decision("insert", UNDOCKED, PLATE, "aft"),)))
    assert ship.status(PLATE) == ("annual_gauging", False)


def test_a_rule_set_with_no_limit_keeps_the_range_and_the_thin_spot_of_the_former(home):
    """The table's limit is 13.2 mm, and its annual gauging range ends at 14.025 mm."""
    ship, worn, spotted = Docking(home.folder, "kr_class_1"), "Deck plate T1", "Deck plate T2"
    ship.send(Report(readings(138, plate=worn) + readings(131, 160, plate=spotted), DOCKED, "99"))
    ship.send(RuleSet((), "csr_bc_2012"))
    assert [flag[:3] for flag in ship.views.flags] == [
        (worn, "wastage", "annual_gauging"),
        (spotted, "thin_spot", "not_assessed"),
    ]

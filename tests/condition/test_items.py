"""What an item keeps, and what lifts it. Renewal at 13.0 mm, annual gauging under 13.5, half the allowance 14.75."""

import pytest

from tests.condition.support import BULKER, TANKER, play, verdict

PLATE = {"item": "A", "member": "deck_plate", "as_built_mm": 16.5, "corrosion_addition_mm": 3.5}


def read(*readings, **more):
    return [PLATE | {"gauged_mm": mm} | more for mm in readings]


def last(*days, ship=BULKER):
    results = play({f"{2020 + year}-05-10": rows for year, rows in enumerate(days)}, ship)
    return results[-1].items.row(0, named=True) | {"ship": verdict(results)}


@pytest.mark.parametrize(
    ("failed", "later", "status", "lifted_by"),
    [
        ([12.8], [13.6] * 4, "renew", None),
        ([12.8], [13.6] * 5, "ok", "readings"),
        ([12.8], [13.2] * 5, "annual_gauging", "readings"),
        ([12.8] * 7, [13.6] * 6, "renew", None),
        ([12.8] * 7, [13.6] * 7, "ok", "readings"),
        ([12.8], [14.7] * 2, "renew", None),
        ([12.8], [14.75] * 2, "renew", None),
        ([12.8], [14.8] * 2, "ok", "probable_renewal"),
        ([12.8], [16.4], "renew", None),
        ([12.8], [16.4, 14.7], "renew", None),
        ([12.8], [16.4, 17.5], "ok", "probable_renewal"),
        ([12.8], [16.4, 17.6], "renew", None),
        ([12.8], [12.9, *[16] * 5], "renew", None),
        ([13.2], [13.6], "annual_gauging", None),
        ([13.2], [12.9], "renew", None),
        ([13.2], [16.4] * 2, "ok", "probable_renewal"),
    ],
)
def test_a_flag_for_general_wastage_needs_a_renewal_or_better_evidence(failed, later, status, lifted_by):
    item = last(read(*failed), read(*later))
    assert (item["status"], item["lifted_by"], item["ship"]["status"]) == (status, lifted_by, status)


def test_a_flag_that_stands_shows_the_days_own_figures_and_what_holds_it():
    item = last(read(12.5, 12.6), read(13.6))
    assert (item["found_status"], item["gauged_mm"], item["thickness_mm"]) == ("ok", 13.6, 12.55)
    assert item["reason"] == "The mean of 12.55 mm on 2020-05-10 still stands."


def test_one_more_failing_reading_does_not_lower_the_evidence_needed():
    assert last(read(*[12.8] * 8), read(12.7), read(*[13.6] * 5))["status"] == "renew"


@pytest.mark.parametrize("other", [{"as_built_mm": 20}, {"as_built_mm": 15}, {"member": "web_frame"}])
def test_a_reused_name_lifts_nothing(other):
    assert last(read(12), read(*[15] * 6, **other))["status"] == "renew"
    assert last(read(16) + read(9, kind="pit"), read(15, kind="pit", **other))["status"] == "renew"


@pytest.mark.parametrize(
    ("later", "renewal_mm", "status"),
    [
        ({"corrosion_addition_mm": None}, 13.0, "renew"),
        ({"corrosion_addition_mm": None, "as_built_mm": None}, 13.0, "renew"),
        ({"corrosion_addition_mm": 4.5}, 13.0, "renew"),
        ({"corrosion_addition_mm": None, "max_diminution_pct": 30}, 13.0, "renew"),
        ({"voluntary_addition_mm": 1.0}, 13.0, "renew"),
        ({"as_built_mm": 14}, 13.0, "renew"),
        ({"corrosion_addition_mm": 3.0}, 13.5, "renew"),
        ({"as_built_mm": 18}, 14.5, "renew"),
    ],
)
def test_the_limit_on_record_is_never_loosened(later, renewal_mm, status):
    item = last(read(16), read(12.9, **later))
    assert (item["as_built_mm"], item["renewal_mm"], item["status"]) == (16.5, renewal_mm, status)


def test_a_limit_that_comes_later_judges_the_reading_on_record():
    unlimited = read(12, corrosion_addition_mm=None)
    assert last(unlimited)["ship"]["review_items"] == 1
    ship = last(unlimited, read(None))["ship"]
    assert (ship["status"], ship["review_items"]) == ("renew", 0)


@pytest.mark.parametrize("kind", ["pit", "groove", "edge"])
def test_each_local_finding_is_lifted_only_by_its_own_kind_or_a_renewal(kind):
    found = read(16) + read(8, kind=kind)
    others = [row for other in {"pit", "groove", "edge"} - {kind} for row in read(15, kind=other)]
    item = last(found, read(*[16] * 9) + others)
    assert (item["status"], str(item[f"{kind}_found_on"])) == ("renew", "2020-05-10")
    assert last(found, read(15, kind=kind))["status"] == "ok"
    assert last(found, read(None, renewed_mm=16.5), read(16.3))["status"] == "ok"


def test_a_pit_left_to_the_surveyor_stays_open():
    ship = TANKER | {"length_m": 100}
    deep = read(16) + read(2, kind="pit")
    assert last(deep, read(16), read(12.9, kind="pit"), ship=ship)["ship"]["review_items"] == 1
    assert last(deep, read(13.1, kind="pit"), ship=ship)["ship"]["status"] == "ok"


@pytest.mark.parametrize(
    ("days", "open_"),
    [
        ([read(13.0, 16)], False),
        ([read(12.9, 16)], True),
        ([read(12.9, 16), read(16)], True),
        ([read(12.9, 16), read(None)], True),
        ([read(12.9, 16), read(15, 16)], False),
        ([read(12.9, 16), read(None, renewed_mm=16.5)], False),
    ],
)
def test_a_reading_under_the_renewal_thickness_in_a_passing_mean_needs_review(days, open_):
    ship = last(*days)["ship"]
    assert (ship["review_items"], ship["status"]) == ((1, "not_assessed") if open_ else (0, "ok"))


def test_coating_holds_until_a_report_states_it_and_goes_with_the_plate():
    coated = read(13.2, coating="good")
    assert not last(coated, read(13.1))["annual_gauging_due"]
    assert last(coated, read(None, coating="poor"), read(13.1))["annual_gauging_due"]
    assert last(coated, read(None, renewed_mm=16.5), read(13.1))["annual_gauging_due"]


def test_a_survey_that_reads_thick_as_a_whole_is_no_renewal_but_a_new_plate_in_it_is():
    def survey(shift):
        return [PLATE | {"item": f"P{n}", "gauged_mm": 15.4 + shift + 0.1 * (n % 5) * bool(shift)} for n in range(60)]

    first, second = survey(0), survey(0.4)
    first[0]["gauged_mm"], second[0]["gauged_mm"] = 13.1, 16.5
    items = play({"2020-05-10": first, "2025-05-10": second})[-1].items
    assert items.filter("probable_renewal")["item"].to_list() == ["P0"]

"""Sections from their members' condition, and the ship's verdict. Deck plates are all alike, so areas are means."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.condition.support import BULKER, TANKER, box, gauging, play, section, verdict

BOX = box()
RENEWAL, ANNUAL = {"survey_type": "renewal"}, {"survey_type": "annual"}


def tanker(days, register=BOX, **ship):
    return play(days, TANKER | ship, register)


def deck(results):
    members = results[-1].members.filter(member="deck_plate")
    return {(item, side): round(mm, 2) for item, side, mm in members.select("item", "side", "thickness_mm").iter_rows()}


def one(item, mm, side="P", **more):
    return [{"item": item, "side": side, "gauged_mm": mm} | more]


def test_a_member_keeps_its_last_thickness_less_the_further_loss_of_its_like():
    first = gauging(BOX, deck=21.0, sides="P") + gauging(BOX, deck=20.5, sides="S")
    found = deck(tanker({"2020-05-10": first, "2025-05-10": one("DK1", 20.8) + one("DK2", 20.4)}))
    assert [found["DK1", "P"], found["DK2", "P"], found["DK3", "P"], found["DK3", "S"]] == [20.8, 20.4, 20.6, 20.1]


def test_further_losses_add_up_and_a_gain_is_none():
    days = {"2015-05-10": gauging(BOX, deck=21.0), "2020-05-10": one("DK1", 20.7), "2025-05-10": one("DK1", 20.2)}
    assert deck(tanker(days))["DK4", "S"] == 20.2
    assert deck(tanker(days | {"2020-05-10": one("DK1", 21.2), "2025-05-10": one("DK1", 21.3)}))["DK4", "S"] == 21.0


def test_tuesdays_five_years_of_loss_are_not_taken_off_mondays_side():
    days = {
        "2020-05-10": gauging(BOX),
        "2025-05-10": gauging(BOX, deck=21.0, sides="P"),
        "2025-05-11": gauging(BOX, deck=19.6, sides="S"),
    }
    found = deck(tanker(days))
    assert (found["DK1", "P"], found["DK1", "S"]) == (21.0, 19.6)


def test_a_member_never_gauged_takes_the_loss_that_its_like_were_found_with():
    days = {
        "2025-05-10": gauging(BOX, deck=18.0, sides="P"),
        "2025-06-10": gauging(BOX, None, None, None)
        + [row for n in range(1, 5) for row in one(f"DK{n}", None, renewed_mm=22.0)],
    }
    found = deck(tanker(days))
    assert (found["DK1", "P"], found["DK1", "S"]) == (22.0, 18.0)


@pytest.mark.parametrize(("plates", "status"), [(3, "not_assessed"), (4, "ok"), (5, "ok")])
def test_a_pass_needs_half_of_each_flange(plates, status):
    readings = gauging(BOX, deck=None) + gauging(BOX, bottom=None, side=None)[:plates]
    assert section(tanker({"2025-05-10": readings}))["status"] == status


def test_on_less_than_half_a_section_fails_only_if_it_would_with_the_rest_as_built():
    def three_plates(mm):
        return section(tanker({"2025-05-10": gauging(BOX, deck=mm, bottom=None, side=None)[:3]}))

    # Three of eight plates at 17 mm are 8.5% of the flange, and at 11 mm 18.75%.
    assert (three_plates(17.0)["status"], three_plates(17.0)["past_limit"]) == ("not_assessed", True)
    assert three_plates(11.0)["status"] == "renew"


@pytest.mark.parametrize("ship", [TANKER, BULKER | {"depth_m": 18}], ids=["annex_12", "csr"])
@pytest.mark.parametrize("member", ["other", "other_longitudinal"])
@pytest.mark.parametrize(("mm", "status"), [(18.1, "ok"), (18.0, "ok"), (17.9, "not_assessed")])
def test_a_member_that_nothing_places_stops_a_pass_once_past_the_limit(ship, member, mm, status):
    stray = one("X", mm, member=member, section="FR60", as_built_mm=20.0, max_diminution_pct=30)
    found = section(play({"2025-05-10": gauging(BOX) + stray}, ship, BOX), "annex_12" if ship is TANKER else "csr")
    assert (found["status"], found["past_limit"]) == (status, status != "ok")


def test_a_section_described_on_one_side_has_no_modulus():
    half = [row for row in BOX if row["side"] == "P" or row["item"] == "SS1"]
    results = tanker({"2025-05-10": gauging(half, deck=19.7)}, half)
    assert "one side only" in section(results)["reason"] and results[-1].rows["section_properties"] == []


def test_steel_that_a_later_report_describes_again_under_other_names_counts_once():
    def described(prefix, **means):
        return [
            row | read | {"item": prefix + row["item"]} for row, read in zip(BOX, gauging(BOX, **means), strict=True)
        ]

    results = tanker({"2020-05-10": described("", deck=21.0), "2025-05-10": described("New ", deck=18.9)}, None)
    assert section(results)["status"] == "renew" and results[-1].members["breadth_mm"].sum() == pytest.approx(100_000)


FAILED = {"2025-05-10": gauging(BOX, deck=18.9, **RENEWAL)}


@pytest.mark.parametrize(
    ("later", "status"),
    [
        (gauging(BOX, deck=18.6, **ANNUAL), "renew"),
        (gauging(BOX, deck=19.9, **ANNUAL), "renew"),
        (one("X", 12.0, member="other_longitudinal", section="FR60", as_built_mm=12.0, **ANNUAL), "renew"),
        (gauging(BOX, deck=19.9, **ANNUAL) * 5, "ok"),
        (gauging(BOX, deck=21.8, **ANNUAL), "renew"),
        (gauging(BOX, deck=21.8, **ANNUAL) * 2, "ok"),
    ],
    ids=["worse", "one thicker each", "a member with no mid-line", "five each", "one as new", "two as new"],
)
def test_a_mandatory_failure_stays_until_the_section_passes(later, status):
    results = tanker(FAILED | {"2026-05-10": later})
    assert section(results)["status"] == status
    assert status == "ok" or (verdict(results)["status"], section(results)["advisory"]) == ("renew", False)


def test_a_failure_found_as_advice_binds_at_the_renewal_survey_that_covers_it():
    days = {"2024-06-10": gauging(BOX, deck=18.9, **ANNUAL)}
    assert (verdict(tanker(days))["status"], verdict(tanker(days))["advisory_failing_sections"]) == ("not_assessed", 1)
    ship = verdict(
        tanker(days | {"2025-05-10": one("Other", 15.0, as_built_mm=15.0, max_diminution_pct=20, **RENEWAL)})
    )
    assert (ship["status"], ship["annex_9_status"]) == ("renew", "renew")


@pytest.mark.parametrize(("gauged", "status"), [("2024-02-09", "not_assessed"), ("2024-02-10", "ok")])
def test_the_evaluation_needs_half_of_each_flange_gauged_in_the_15_months(gauged, status):
    ship = verdict(tanker({gauged: gauging(BOX, **ANNUAL), "2025-05-10": one("DK1", 21.5, **RENEWAL)}))
    assert (ship["status"], ship["annex_9_status"], ship["evaluation_lacking"]) == (status, status, status != "ok")


def test_a_list_of_no_stated_type_does_not_take_the_place_of_the_renewal_survey():
    ship = verdict(tanker({"2025-05-10": gauging(BOX, **RENEWAL), "2026-11-10": one("DK1", 21.5)}))
    assert (ship["annex_9_status"], ship["annex_9_date"]) == ("ok", date(2025, 5, 10))


@pytest.mark.parametrize(("day", "lacking"), [("2020-05-10", False), ("2025-05-10", True)])
def test_the_csr_require_a_section_from_the_third_renewal_survey(day, lacking):
    plate = one("Plate", 15.0, as_built_mm=15.0, corrosion_addition_mm=3.0, **RENEWAL)
    assert verdict(play({day: plate}))["evaluation_lacking"] == lacking


@pytest.mark.parametrize(("mm", "advised"), [(19.9, False), (17.2, True)])
def test_a_ship_built_before_the_csr_is_advised_only_past_their_limits(mm, advised):
    results = tanker({"2025-05-10": gauging(BOX, deck=mm)}, ship_type="bulk_carrier")
    assert (section(results, "csr") is not None, results[-1].rows["section_results"]) == (advised, [])
    assert verdict(results)["status"] == ("not_assessed" if advised else "ok")


@pytest.mark.parametrize(
    ("gauged", "due"), [("2003-05-10", 2010), ("2009-02-28", 2010), ("2009-03-01", 2015), ("2025-05-10", 2030)]
)
def test_the_first_renewal_survey_with_nothing_gauged_for_it(gauged, due):
    ship = verdict(tanker({gauged: gauging(BOX), "2026-01-01": one("DK1", None)}))
    assert (ship["uncovered_survey"], ship["overdue_after"]) == (date(due, 6, 1), date(due, 9, 1))


@settings(max_examples=20)
@given(
    means=st.tuples(
        st.sampled_from([21.6, 19.9, 19.7, 18.9]), st.sampled_from([21.6, 19.5]), st.sampled_from([15.7, 13.2])
    ),
    plates=st.lists(
        st.tuples(st.sampled_from([0, 1, 1, 2, 3, 4, None]), st.sampled_from([0, -0.4, -2.5])), min_size=20, max_size=20
    ),
    ship=st.sampled_from([TANKER, BULKER | {"depth_m": 18}, TANKER | {"ship_type": "bulk_carrier"}]),
    registered=st.booleans(),
)
def test_spreading_a_first_survey_over_days_gives_the_verdict_of_one_day(means, plates, ship, registered):
    days = {}
    for row, read, (day, off) in zip(BOX, gauging(BOX, *means, **RENEWAL), plates, strict=True):
        if day is not None:
            own = ({} if registered else row) | read | {"gauged_mm": round(read["gauged_mm"] + off, 1)}
            days.setdefault(f"2025-05-1{day}", []).append(own)
    if not days:
        return
    spread, at_once = (
        play(some, ship, BOX if registered else None)
        for some in (days, {max(days): [row for rows in days.values() for row in rows]})
    )
    assert verdict(spread) == verdict(at_once)
    for ours, theirs in zip(spread[-1].rows["section_verdicts"], at_once[-1].rows["section_verdicts"], strict=True):
        assert (ours["status"], ours["basis"]) == (theirs["status"], theirs["basis"])
        assert ours.get("z_deck_m3") == pytest.approx(theirs.get("z_deck_m3"))


@pytest.mark.parametrize(("deck_mm", "past_limit"), [(19.8, False), (19.7, True)])
def test_a_plate_that_has_lost_just_a_tenth_puts_no_section_past_its_limit(deck_mm, past_limit):
    """With no breadths, and only the deck gauged, the section is undecided either way."""
    plate = {"member": "deck_plate", "section": "FR60", "as_built_mm": 22, "max_diminution_pct": 30} | RENEWAL
    results = tanker(
        {"2025-05-10": [plate | {"item": "DK", "side": side, "gauged_mm": deck_mm} for side in "PS"]}, None
    )
    assert verdict(results)["status"] == "not_assessed"
    assert any(row["past_limit"] for row in results[-1].rows["section_verdicts"]) == past_limit
    assert past_limit or "past a limit" not in verdict(results)["verdict"]

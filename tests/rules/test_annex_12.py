import math
from datetime import date

import pytest
from pytest import approx

from hullgauge.rules.girder.annex_12 import z_mc_m3
from tests.rules.sections import TANKER, box, judged, member, without_geometry
from tests.support import assess


def tanker(rows, **ship):
    return judged(rows, "allowance", **TANKER | ship)


@pytest.mark.parametrize(
    ("particulars", "m3"),
    [
        ((230, 42, 0.82, 1), 30.8937),
        ((320, 58, 0.8, 0.78), 0.9 * 10.75 * 320**2 * 58 * 1.5 * 0.78 / 1e6),
        ((500, 60, 0.5, 0.72), 0.9 * 9.75 * 500**2 * 60 * 1.3 * 0.72 / 1e6),
    ],
)
def test_z_mc_by_appendix_2(particulars, m3):
    assert z_mc_m3(*particulars) == approx(m3, rel=2e-6)


@pytest.mark.parametrize(
    ("ship", "applies"),
    [
        ({}, True),
        ({"length_m": 129.9}, False),
        ({"length_m": 128, "load_line_length_m": 130}, True),
        ({"length_m": 131, "load_line_length_m": 129}, False),
        ({"delivered": date(2014, 5, 17)}, False),
        ({"delivered": date(2014, 5, 16)}, True),
        ({"ship_type": "ore_carrier"}, False),
    ],
)
def test_who_it_applies_to(ship, applies):
    assert (tanker(box(), **ship)[0] is not None) == applies


def test_it_applies_on_top_of_the_csr_and_is_advice_outside_renewal_surveys():
    results = assess(box(survey_type="intermediate"), "csr_h", depth_m=10, **TANKER).rows["section_results"]
    assert {row["criterion"]: row["advisory"] for row in results} == {"csr": False, "annex_12": True}
    assert not tanker(box(survey_type="renewal"))[0]["advisory"]


@pytest.mark.parametrize(("deck", "basis"), [(18.01, "area"), (18, "area"), (17.99, "modulus")])
def test_a_flange_may_lose_a_tenth_of_its_as_built_area(deck, basis):
    result, zones = tanker(box(deck, side=12, voluntary_addition_mm=1))
    assert (result["basis"], zones["deck_flange"]["reference_area_cm2"]) == (basis, approx(4000))


# With the deck at 17 mm, Z_act is 4.133 m³ at deck and 4.593 m³ at bottom. Z_mc is 3.893 m³.
NEW = {"keel_laid": date(2002, 7, 1)}


@pytest.mark.parametrize(
    ("ship", "status"),
    [
        ({}, "ok"),
        ({"keel_laid": date(2002, 6, 30), "z_required_deck_m3": 9, "z_required_bottom_m3": 9}, "ok"),
        ({"z_administration_m3": 4.14}, "renew"),
        ({"block_coefficient": None}, "not_assessed"),
        ({"keel_laid": None}, "not_assessed"),
        (NEW, "not_assessed"),
        (NEW | {"z_required_deck_m3": 4.59, "z_required_bottom_m3": 5.1}, "ok"),
        (NEW | {"z_required_deck_m3": 4.6, "z_required_bottom_m3": 5.1}, "renew"),
        (NEW | {"z_required_deck_m3": 4.59, "z_required_bottom_m3": 5.11}, "renew"),
    ],
)
def test_past_a_tenth_the_modulus_decides(ship, status):
    axis = (0.34 * 10 + 0.4 * 5) / 1.14
    inertia = 0.34 * 100 + 0.4 * 25 + 0.4 * 100 / 12 - 1.14 * axis**2
    result, _ = tanker(box(deck=17), **ship)
    assert (result["status"], result["z_deck_m3"]) == (status, approx(inertia / (10 - axis), rel=1e-5))


@pytest.mark.parametrize(("deck", "status"), [(18, "ok"), (17.99, "not_assessed")])
def test_with_no_breadths_every_item_must_be_within_a_tenth(deck, status):
    assert tanker(without_geometry(box(deck)))[0]["status"] == status


@pytest.mark.parametrize(
    ("opening", "deducted"),
    [
        ({"opening_breadth_mm": 1201}, 1201),
        ({"opening_breadth_mm": 500, "opening_length_mm": 2501}, 500),
        ({"opening_breadth_mm": 500, "opening": "scallop_weld"}, 500),
        # 0.06 B is 1,200 mm across the deck, and so 600 mm a side.
        ({"opening_breadth_mm": 600, "opening_length_mm": 2500}, 0),
        ({"opening_breadth_mm": 400, "opening_count": 2}, 200),
        ({"opening_breadth_mm": 1200}, 600),
        ({"opening_breadth_mm": 2000, "opening_distance_mm": 1000}, 2000 - 2000 * math.tan(math.radians(15))),
        ({"opening_breadth_mm": 2000, "opening_distance_mm": 4000}, 0),
    ],
)
def test_openings_in_plating(opening, deducted):
    results = assess(
        [row | opening if row["item"] == "deck" else row for row in box()], "allowance", depth_m=10, **TANKER
    )
    assert results.members.filter(item="deck")["deducted_mm"].to_list() == approx([deducted] * 2)
    assert results.rows["section_properties"][0]["area_cm2"] == approx(12_000 - 2 * deducted * 20 / 100)


@pytest.mark.parametrize(
    ("opening", "height", "deducted"), [("hole", 100, 0), ("hole", 101, 101), ("scallop", 75, 0), ("scallop", 76, 76)]
)
def test_openings_in_a_web_400_mm_deep(opening, height, deducted):
    web = member("L", "bottom_longitudinal", (5, 0, 5, 0.4), gauged_mm=20, opening=opening, opening_breadth_mm=height)
    assert assess(box() + web, "allowance", **TANKER).members.filter(item="L")["deducted_mm"].to_list() == approx(
        [deducted] * 2
    )


@pytest.mark.parametrize(
    ("top", "more", "by_y_t"), [(12, {}, True), (10.1, {}, False), (12, {"continuous": False}, False)]
)
def test_a_continuous_trunk_sets_the_deck_lever_if_that_is_greater(top, more, by_y_t):
    result, _ = tanker(box() + member("T", "trunk", (4, 10, 4, top), gauged_mm=20, **more))
    axis = result["neutral_axis_m"]
    assert result["inertia_m4"] / result["z_deck_m3"] == approx(
        (top - axis) * (0.9 + 0.2 * 4 / 20) if by_y_t else 10 - axis
    )
    assert (axis == approx(5)) == bool(more)


def test_a_strap_adds_to_the_measured_area_and_not_to_the_as_built():
    result, zones = tanker(
        box(deck=17) + member("Strap", "deck_plate", (2, 10.02, 2.5, 10.02), gauged_mm=20, reinforcement="strap")
    )
    assert (zones["deck_flange"]["reference_area_cm2"], zones["deck_flange"]["gauged_area_cm2"], result["basis"]) == (
        approx(4000),
        approx(3600),
        "area",
    )


@pytest.mark.parametrize(
    ("fitted", "area"), [(date(2024, 5, 18), 3400), (date(2024, 5, 17), 3600), (date(2019, 1, 1), 3570)]
)
def test_a_registered_strap_counts_from_the_day_it_was_fitted(fitted, area):
    strap = member("Strap", "deck_plate", (2, 10.02, 2.5, 10.02), reinforcement="doubler", fitted=fitted)
    zones = assess(box(deck=17), "allowance", register=strap, **TANKER).rows["section_zones"]
    assert [zone["gauged_area_cm2"] for zone in zones if zone["zone"] == "deck_flange"] == approx([area])

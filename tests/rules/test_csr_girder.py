import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.rules.sections import box, judged, member, without_geometry
from tests.support import IMO, assess


def test_the_properties_of_a_box():
    result, _ = judged(box())
    inertia = 2 * 20 * 0.02 * 5**2 + 2 * 0.02 * 10**3 / 12
    assert [result[name] for name in ("neutral_axis_m", "inertia_m4", "z_deck_m3", "z_deck_limit_m3")] == approx(
        [5, inertia, inertia / 5, 0.9 * inertia / 5], rel=1e-5
    )


@pytest.mark.parametrize(
    ("extra", "heights"),
    [
        ([], {"deck": 1, "neutral_axis": 9}),
        (member("ib", "inner_bottom", (0, 1.5, 8, 1.5)), {"deck": 1, "neutral_axis": 7.5, "bottom": 1.5}),
        (
            member("ib", "inner_bottom", (0, 1.5, 8, 1.5))
            + member("h", "hopper_plate", (8, 1.5, 10, 3))
            + member("t", "topside_plate", (10, 7, 6, 10)),
            {"deck": 3, "neutral_axis": 4, "bottom": 3},
        ),
    ],
)
def test_a_side_plate_is_split_at_the_zone_boundaries(extra, heights):
    members = assess(box() + [row | {"gauged_mm": 20} for row in extra], depth_m=10).members
    assert {
        row["zone"]: row["breadth_mm"] / 1000 for row in members.filter(item="side", side="P").to_dicts()
    } == approx(heights)


def test_a_given_zone_stands_and_the_neutral_axis_zone_counts_plating_only():
    rows = [row | {"zone": "neutral_axis"} if row["item"] == "side" else row for row in box()]
    _, zones = judged(rows + member("L1", "other_longitudinal", (10, 5, 9.7, 5), gauged_mm=5, zone="neutral_axis"))
    assert (zones["neutral_axis"]["reference_area_cm2"], zones["neutral_axis"]["diminution_pct"]) == approx((4000, 0))


@pytest.mark.parametrize(
    ("gauged", "expected"),
    [
        ((18.01, 18, 18.01), ("ok", "area")),
        ((18, 18, 18), ("ok", "area")),
        ((17.99, 18, 17.99), ("renew", "modulus")),
        ((17.7, 20, 20), ("ok", "modulus")),
        ((17, 20, 20), ("renew", "modulus")),
        ((20, 17, 20), ("ok", "area")),
        ((20, 16.99, 20), ("renew", "neutral_axis_area")),
    ],
)
def test_the_global_criteria(gauged, expected):
    result, _ = judged(box(*gauged))
    assert (result["status"], result["basis"]) == expected


def test_the_reference_leaves_out_the_voluntary_addition():
    result, zones = judged(box(17.1, 17.1, 17.1, voluntary_addition_mm=1))
    assert (result["status"], zones["deck"]["diminution_pct"]) == ("ok", approx(10))


@pytest.mark.parametrize(("side", "status"), [(18.01, "ok"), (18, "ok"), (17.99, "renew")])
def test_under_csr_h_the_neutral_axis_zone_may_lose_half_its_corrosion_addition(side, status):
    assert judged(box(side=side), "csr_h")[0]["status"] == status


@pytest.mark.parametrize(
    ("gauged", "status"),
    [
        ((18.01, 17.01, 18.01), "ok"),
        ((18, 20, 20), "not_assessed"),
        ((20, 17, 20), "not_assessed"),
        ((20, None, 20), "not_assessed"),
    ],
)
def test_with_no_geometry_only_the_all_items_shortcut_can_pass(gauged, status):
    result, _ = judged(without_geometry(box(*gauged)))
    assert (result["status"], result["basis"]) == (status, "all_items" if status == "ok" else None)


def test_breadths_alone_give_areas_but_no_modulus():
    result, zones = judged(without_geometry(box(deck=17), breadth_mm=10_000))
    assert (zones["deck"]["gauged_area_cm2"], zones["deck"]["status"], result["status"]) == (
        3400,
        "renew",
        "not_assessed",
    )


def test_a_ship_before_the_csr_gets_the_zones_as_advice():
    result, zones = judged(box(deck=17), "allowance")
    assert result is None and zones["deck"]["advisory"] and zones["deck"]["status"] == "renew"


def test_an_ungauged_member_takes_the_loss_of_its_like_in_the_open():
    register = [{name: value for name, value in row.items() if name != "gauged_mm"} for row in box()]
    register += member("DL", "deck_longitudinal", (5, 10, 5, 9.5), as_built_mm=10.0)
    readings = [
        {name: row[name] for name in ("item", "side", "gauged_mm")} for row in box(deck=18) if row["side"] == "P"
    ]
    readings += [{"item": "DL", "side": "P", "gauged_mm": 7, "renewed_mm": 10}]
    results = assess(readings, register=register, depth_m=10)
    starboard = results.members.filter(side="S", zone="deck")
    assert dict(starboard.select("item", "thickness_mm").rows()) == approx({"deck": 18, "side": 20, "DL": 7})
    assert starboard["estimated"].all() and results.rows["section_results"][0]["gauged_share_pct"] == approx(50)
    assert "one_side" in {warning["code"] for warning in results.rows["extent_warnings"]}


@settings(max_examples=25)
@given(st.randoms(use_true_random=False))
def test_thinner_steel_never_adds_to_a_zones_area_and_order_changes_nothing(draw):
    register = [row for n in range(4) for row in member(f"DL{n}", "deck_longitudinal", (n + 1, 10, n + 1, 9.5))]
    register += [{name: value for name, value in row.items() if name != "gauged_mm"} for row in box()]
    gauged = [row for row in register if row["side"] == "P" or draw.random() < 0.5]
    readings = [{"item": row["item"], "side": row["side"], "gauged_mm": draw.randint(150, 205) / 10} for row in gauged]

    def areas(rows, described):
        return {
            zone["zone"]: zone["gauged_area_cm2"]
            for zone in assess(rows, register=described, depth_m=10).rows["section_zones"]
        }

    before, after = (
        areas(readings, register),
        areas([row | {"gauged_mm": row["gauged_mm"] - draw.choice([0, 1])} for row in readings], register),
    )
    assert all(after[zone] <= before[zone] + 1e-9 for zone in before)
    assert areas(draw.sample(readings, len(readings)), draw.sample(register, len(register))) == before


def test_a_briefly_described_stiffened_section_agrees_with_sectionproperties(home):
    from sectionproperties.analysis import Section
    from sectionproperties.pre.geometry import Geometry
    from shapely import box as rectangle
    from shapely import unary_union

    # Stiffeners stand on the plating's surface, so that the mid-line model counts no steel twice.
    plating = [
        ("Deck", "deck_plate", 0, 6, 5, 6),
        ("Side", "side_shell", 5, 0, 5, 6),
        ("Bottom", "bottom_plate", 0, 0, 5, 0),
    ]
    stiffeners = [
        ("DL", "deck_longitudinal", 1, 5.992, 4, 5.992, "tee", 4, 300, 120, 18),
        ("BL", "bottom_longitudinal", 1, 0.008, 4, 0.008, "angle", 4, 250, 90, 15),
        ("SL", "other_longitudinal", 4.992, 1, 4.992, 5, "flat_bar", 5, 200, None, None, "inboard"),
    ]
    names = (
        "item",
        "member",
        "y1_m",
        "z1_m",
        "y2_m",
        "z2_m",
        "profile",
        "count",
        "web_height_mm",
        "flange_breadth_mm",
        "flange_mm",
        "web_direction",
    )
    own = {"imo": IMO, "side": "P&S", "section": "MID", "corrosion_addition_mm": 3}
    home.register(depth_m=6)
    home.load(
        "structure.csv",
        [own | dict(zip(names, row, strict=False), as_built_mm=12 if row[6:] else 16) for row in plating + stiffeners],
    )
    items = home.sql("SELECT item, side, as_built_mm FROM structure")
    assert len(items) == 2 * (3 + 8 + 8 + 5)
    home.load(
        "report.csv",
        [
            {"imo": IMO, "survey_date": "2024-05-17", "item": item, "side": side, "gauged_mm": mm}
            for item, side, mm in items
        ],
    )

    half = [(0, 5992, 5008, 6008), (4992, 0, 5008, 6000), (0, -8, 5008, 8)]
    for y in (1000, 2000, 3000, 4000):
        half += [
            (y - 6, 5692, y + 6, 5992),
            (y - 60, 5674, y + 60, 5692),
            (y - 6, 8, y + 6, 258),
            (y - 6, 258, y + 84, 273),
        ]
    half += [(4792, z - 6, 4992, z + 6) for z in (1000, 2000, 3000, 4000, 5000)]
    steel = unary_union([rectangle(sign * a, b, sign * c, d) for a, b, c, d in half for sign in (1, -1)])
    section = Section(Geometry(steel).create_mesh(0, coarse=True))
    section.calculate_geometric_properties()
    axis, inertia = section.get_c()[1] / 1e3, section.get_ic()[0] / 1e12
    [ours] = home.sql("SELECT area_cm2, neutral_axis_m, inertia_m4, z_deck_m3, z_bottom_m3 FROM section_properties")
    assert ours == approx((section.get_area() / 100, axis, inertia, inertia / (6 - axis), inertia / axis), rel=0.002)


@pytest.mark.parametrize(("height", "thickness", "catalogue_cm2"), [(200, 10, 25.66), (300, 12, 49.79)])
def test_a_bulb_flats_equivalent_angle_has_about_the_area_that_steel_tables_give(
    home, height, thickness, catalogue_cm2
):
    home.register()
    home.load(
        "structure.csv",
        [
            {
                "imo": IMO,
                "item": "L",
                "side": "P",
                "member": "deck_longitudinal",
                "as_built_mm": thickness,
                "profile": "HP",
                "web_height_mm": height,
            }
        ],
    )
    assert home.sql("SELECT sum(breadth_mm * as_built_mm) / 100 FROM structure") == [
        (approx(catalogue_cm2, rel=0.015),)
    ]

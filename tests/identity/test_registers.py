"""Correcting a register leaves no phantom steel, and retired steel and ships leave the results."""

from datetime import date, timedelta

import pytest

from tests.condition.support import TANKER, box, gauging
from tests.support import IMO, SHIP, plates

TEES = {"item": "DL", "side": "P&S", "member": "deck_longitudinal", "section": "FR60", "as_built_mm": 13}
TEES |= {"max_diminution_pct": 25, "y1_m": 1, "z1_m": 18, "y2_m": 15, "z2_m": 18, "profile": "tee", "count": 5}
TEES |= {"web_height_mm": 400, "flange_breadth_mm": 150, "flange_mm": 18}


def own(rows, **more):
    return [{"imo": IMO} | row | more for row in rows]


@pytest.fixture
def tanker(home):
    home.register(**TANKER)
    home.load("structure.csv", own(box()))
    home.load("report.csv", own(gauging(box(), deck=18.9), survey_date="2025-05-10", survey_type="renewal"))
    return home


def girder(home):
    return home.sql("SELECT status, round(z_deck_m3, 3) FROM current_sections WHERE criterion = 'annex_12'")


def test_a_member_on_a_registered_mid_line_is_that_member_under_either_name(tanker):
    before = girder(tanker)
    flipped = [
        row
        | {
            "item": f"Strake {at // 2}",
            "section": "Frame 60",
            "y1_m": row["y2_m"],
            "y2_m": row["y1_m"],
            "z1_m": row["z2_m"],
            "z2_m": row["z1_m"],
        }
        for at, row in enumerate(box())
    ]
    assert tanker.load("again.csv", own(flipped))["codes"]["renamed"]["count"] == 20
    assert girder(tanker) == before and tanker.sql("SELECT count(*) FROM structure") == [(20,)]
    tanker.load("later.csv", own([{"item": "Strake 0", "side": "P", "gauged_mm": 15}], survey_date="2026-05-10"))
    assert tanker.sql("SELECT item, status FROM flagged_items") == [("DK1", "renew")]


def test_the_same_mid_line_in_another_section_or_under_a_strap_is_other_steel(tanker):
    strap = box()[0] | {"item": "Strap", "reinforcement": "strap"}
    tanker.load("more.csv", own([*box("FR90"), strap]))
    assert tanker.sql("SELECT count(*), count(DISTINCT item) FROM structure") == [(41, 21)]


def test_a_register_cut_into_other_plates_adds_no_steel_to_its_section(tanker):
    before = girder(tanker)
    tanker.load("again.csv", own([box()[0] | {"item": "Whole deck", "side": "P&S", "y2_m": 16}]))
    assert girder(tanker) == before


@pytest.mark.parametrize(
    ("again", "left"),
    [
        ({"count": 3}, 12),
        ({"profile": "flat_bar"}, 10),
        ({"item": "Deck stiffeners", "count": 2}, 8),
        ({"count": 1}, 4),
    ],
)
def test_a_row_of_stiffeners_sent_again_replaces_all_that_it_stood_for(home, again, left):
    home.register(**TANKER)
    home.load("structure.csv", own([TEES]))
    home.load("report.csv", own([{"item": "DL-4 flange", "side": "P", "gauged_mm": 9}], survey_date="2025-05-10"))
    home.load("again.csv", own([TEES | again]))
    assert home.sql("SELECT count(*) FROM structure") == [(left,)]
    assert home.statuses("current_items") == {"DL-4 flange": "renew"}


def test_correcting_one_stiffener_leaves_its_row(home):
    home.register(**TANKER)
    home.load("structure.csv", own([TEES]))
    home.load("one.csv", own([{"item": "DL-2", "side": "P", "member": "deck_longitudinal", "as_built_mm": 14}]))
    assert home.sql("SELECT count(*), max(as_built_mm) FILTER (item = 'DL-2') FROM structure") == [(20, 14)]


def test_a_strap_fitted_after_the_survey_has_the_section_assessed_again(tanker):
    strap = box()[0] | {"item": "Strap", "side": "P&S", "reinforcement": "strap", "y2_m": 3}
    tanker.load("planned.csv", own([strap], fitted=date.today() + timedelta(30)))
    assert girder(tanker)[0][0] == "renew"
    # 6 m of 22 mm against the 32 m of 3.1 mm that the deck has lost.
    tanker.load("fitted.csv", own([strap], fitted="2025-07-01"))
    assert girder(tanker)[0][0] == "ok" and tanker.table("status")[0]["status"] == "ok"


@pytest.mark.parametrize("registered", [True, False])
def test_a_retired_item_keeps_its_history_and_leaves_flags_alerts_and_plans(home, registered):
    home.register()
    described = {"imo": IMO, "item": "A", "side": "P", "member": "deck_plate", "as_built_mm": 16.5}
    home.load("report.csv", plates({"A": 12, "B": 16.4}))
    assert "renewal_required" in {alert["kind"] for alert in home.table("alerts")}
    bare = {"imo": IMO, "item": "A", "side": "P"}
    home.load("retire.csv", [(described if registered else bare) | {"retired": "2024-06-01"}])
    assert home.statuses() == {"A": "renew", "B": "ok"} and home.statuses("current_items") == {"B": "ok"}
    assert home.table("alerts") == [] and home.table("status")[0]["status"] == "ok"
    assert home.table("plan", IMO, "--on", date.today()) == [] and "retired" in home.run("explain", IMO, "A").out
    home.load("later.csv", plates({"A": 11.9}, survey_date="2025-05-17"))
    assert home.statuses("flagged_items") == {"A": "renew"}


def test_retiring_needs_a_known_name_and_a_date_that_has_come(home):
    home.register()
    home.load("report.csv", plates({"A": 12}))
    bare = {"imo": IMO, "side": "P", "retired": "2024-06-01"}
    assert "unknown_retired" in home.send("wrong.csv", [bare | {"item": "AA"}])["codes"]
    assert (
        "not_retired" in home.load("soon.csv", [bare | {"item": "A", "retired": date.today() + timedelta(9)}])["codes"]
    )
    assert home.statuses("flagged_items") == {"A": "renew"}


@pytest.mark.parametrize(("deck_mm", "members"), [(21.0, 9), (18.9, 10)])
def test_a_retired_member_leaves_its_section_unless_that_has_failed(home, deck_mm, members):
    home.register(**TANKER)
    home.load("structure.csv", own(box()))
    home.load("report.csv", own(gauging(box(), deck=deck_mm), survey_date="2025-05-10", survey_type="renewal"))
    home.load("retire.csv", [{"imo": IMO, "item": "SS1", "side": "P&S", "retired": "2025-08-01"}])
    assert home.sql(
        "SELECT survey_date::VARCHAR, count(DISTINCT item) FROM section_members GROUP BY ALL ORDER BY ALL"
    ) == [
        ("2025-05-10", 10),
        ("2025-08-01", members),
    ]
    assert home.sql("SELECT item, as_built_mm FROM structure WHERE retired IS NOT NULL") == [("SS1", 16)] * 2
    assert home.run("report").status == 0 and home.table("verify") == []


def test_a_retired_ship_keeps_her_history_and_leaves_the_fleet(tanker):
    assert tanker.table("alerts") and tanker.run("report").status == 0
    tanker.load("sold.csv", [{"imo": IMO, "retired": "2026-01-15"}])
    assert tanker.table("status") == tanker.table("alerts") == tanker.table("calendar") == []
    assert tanker.sql("SELECT count(*) FROM item_results") == [(20,)] and tanker.sql("FROM forecasts") == []
    assert "Retired on 2026-01-15" in tanker.run("status", IMO).out
    assert tanker.run("report").status == 0 and str(IMO) not in (tanker.path / "site" / "index.html").read_text()
    tanker.load("back.csv", [SHIP | TANKER | {"retired": None}])
    assert tanker.table("status")[0]["status"] == "renew"


def test_a_loggers_sides_survive_a_rebuild_beside_other_reports_and_a_wider_register(home):
    header = "imo,item,side,member,as_built_mm,corrosion_addition_mm\n"
    home.register()
    home.load("port.csv", f"{header}{IMO},ID001,P,floor,16.5,3.5\n")
    home.load("logger.csv", "ID,Thickness\nID001,12\n", "--imo", IMO, "--survey-date", "2024-05-17")
    home.load("report.csv", plates({"A": 16}))
    home.load("starboard.csv", f"{header}{IMO},ID001,S,floor,16.5,3.5\n")
    assert home.run("rebuild").status == 0
    assert home.sql("SELECT item, side FROM flagged_items") == [("ID001", "P")]

"""Which rows are one piece of steel, through the warehouse. Plates are renewed under 13.0 mm."""

import csv

import openpyxl
import pytest

from tests.support import IMO, plates, workbook

WASTED, SOUND = {"Plate 1": 12}, {"Plate 1": 16.4}
LATER = {"survey_date": "2025-05-17"}


@pytest.fixture
def ship(home):
    home.register()
    return home


def counts(receipt):
    return tuple(receipt[f"{word}_items"] for word in ("known", "linked", "proposed", "new"))


def table(rows, *titles):
    return [*([title] for title in titles), list(rows[0]), *(list(row.values()) for row in rows)]


@pytest.mark.parametrize(
    ("column", "one", "other", "names"),
    [
        ("space", "No.1 WBT", "No.2 WBT", ("No.1 WBT", "No.2 WBT")),
        ("section", "FR60", "FR90", ("FR60", "FR90")),
        ("frame", "20", "35", ("FR20", "FR35")),
        ("strake", "A", "B", ("A", "B")),
        ("position", "upper", "lower", ("upper", "lower")),
        ("Zone code", "K7", "K8", ("K7", "K8")),
    ],
)
def test_one_name_at_two_places_is_two_items_in_one_file_or_two(ship, column, one, other, names):
    wasted, sound = plates(WASTED, **{column: one}), plates(SOUND, **{column: other})
    expected = {f"{names[0]} / Plate 1": "renew", f"{names[1]} / Plate 1": "ok"}
    ship.load("both.csv", wasted + sound)
    assert ship.statuses() == expected
    ship.table("withdraw", "both.csv")
    ship.load("a.csv", wasted)
    assert ship.statuses() == {"Plate 1": "renew"}
    assert "other_place" in ship.load("b.csv", sound)["codes"] and ship.statuses() == expected
    assert ship.sql("SELECT DISTINCT source_item FROM readings") == [("Plate 1",)]


def test_another_tank_at_a_later_survey_lifts_nothing_and_the_first_name_stands(ship):
    ship.load("a.csv", plates(WASTED, space="No.1 WBT"))
    ship.load("b.csv", plates(SOUND, space="No.2 WBT", **LATER))
    assert ship.statuses("current_items") == {"Plate 1": "renew", "No.2 WBT / Plate 1": "ok"}
    receipt = ship.load("c.csv", plates(SOUND, survey_date="2026-05-17"))
    assert counts(receipt) == (0, 0, 1, 0) and ship.statuses("current_items")["Plate 1"] == "renew"
    assert {step["item"] for step in ship.table("explain", IMO, "plate 1")} == set(ship.statuses())


def test_one_place_in_other_words_or_left_out_is_the_same_item_and_one_space(ship):
    ship.load("a.csv", plates(SOUND, space="No.1 WBT", survey_date="2014-05-17"))
    ship.load(
        "b.csv",
        plates({"PLATE1": 15, "Plate 2": 15}, space="W.B.T. #01", survey_date="2019-05-17"),
    )
    assert counts(ship.load("c.csv", plates({"Plate 1": 14}))) == (1, 0, 0, 0)
    assert ship.sql("SELECT item, space, count(*) FROM item_results GROUP BY ALL ORDER BY ALL") == [
        ("Plate 1", "No.1 WBT", 3),
        ("Plate 2", "No.1 WBT", 1),
    ]


def test_a_tank_named_on_its_first_row_alone_still_keeps_the_plates_below_apart(ship):
    ship.load(
        "a.csv",
        plates({"Plate 1": 16}, space="WBT 1")
        + plates({"Plate 2": 12})
        + plates({"Plate 1": 16}, space="WBT 2")
        + plates({"Plate 2": 16}),
    )
    assert ship.statuses() == {
        f"WBT {tank} / Plate {plate}": "renew" if (tank, plate) == (1, 2) else "ok"
        for tank in (1, 2)
        for plate in (1, 2)
    }


def test_sheets_keep_plates_apart_but_not_a_plates_pits_or_its_surveys(ship):
    sheets = {"Sheet1": table(plates(WASTED)), "Sheet2": table(plates(SOUND))}
    assert "told_apart" in ship.load("a.xlsx", workbook(sheets))["codes"]
    assert ship.statuses() == {"Sheet1 / Plate 1": "renew", "Sheet2 / Plate 1": "ok"}
    other = {"Plate 9": 16}
    sheets = {
        "Means": table(plates(other)),
        "Pits": table(plates({"Plate 9": 9}, kind="pit")),
        "Earlier": table(plates(other, survey_date="2019-05-17")),
    }
    ship.load("b.xlsx", workbook(sheets))
    assert ship.sql("SELECT status FROM item_results WHERE item LIKE '%9' ORDER BY survey_date") == [
        ("ok",),
        ("renew",),
    ]


@pytest.mark.parametrize(
    ("one", "other", "apart"),
    [
        ("Hatch cover No.1", "Hatch cover No.2", True),
        ("Deck plating", "Bottom plating", True),
        ("Fwd", "Aft", True),
        ("Thickness report", "Thickness report, rev 2 (corrected)", False),
    ],
)
def test_a_file_under_another_title_is_no_correction(ship, one, other, apart):
    ship.load("a.xlsx", workbook({"Sheet1": table(plates(WASTED), one)}))
    ship.load("b.xlsx", workbook({"Readings": table(plates(SOUND), other)}))
    assert sorted(ship.statuses().values()) == (["ok", "renew"] if apart else ["renew"])
    assert ship.sql("SELECT kind FROM questions WHERE kind = 'correction'") == ([] if apart else [("correction",)])


@pytest.mark.parametrize("how", ["option", "file name"])
def test_a_loggers_file_for_another_tank_is_no_correction(ship, how):
    ship.load(
        "structure.csv", "imo,item,side,member,as_built_mm,corrosion_addition_mm\n9001502,ID001,P,floor,16.5,3.5\n"
    )
    for tank, mm in ((1, 12), (2, 16.4)):
        name, options = (f"{mm}.csv", ["--space", f"WBT {tank}"]) if how == "option" else (f"wbt{tank}.csv", [])
        ship.load(name, f"ID,Thickness\nID001,{mm}\n", "--imo", IMO, "--survey-date", "2024-05-17", *options)
    assert sorted(ship.statuses().values()) == ["ok", "renew"]


FIRST = {
    "No.4 double bottom tank / Solid floor Fr.92 / Plating 7": 12,
    "Hold 2 / Frame 101 / Web": 16,
    "Main deck plate A3": 16,
}
NEAR = "Main deck plate A3 insert"
SECOND = {"DBT 4 / FR 92 floor / PLTG #07": 12.1, "C/H 2 / Fr.101 / Web": 15.8, NEAR: 12, "C/H 3 / Fr.101 / Web": 15}


@pytest.fixture
def reworded(ship):
    ship.load("first.csv", plates(FIRST, survey_date="2019-05-17"))
    ship.receipt = ship.load("second.csv", plates(SECOND))
    return ship


def surveys(home):
    return dict(home.sql("SELECT item, count(*) FROM item_results GROUP BY item"))


def test_other_words_link_a_near_miss_is_proposed_and_another_hold_is_new(reworded):
    assert counts(reworded.receipt) == (0, 2, 1, 1)
    assert "0 known, 2 linked, 1 proposed, 1 new" in next((reworded.path / "receipts").glob("second*.html")).read_text()
    assert sorted(surveys(reworded).items()) == sorted(
        zip([*FIRST, NEAR, "C/H 3 / Fr.101 / Web"], (2, 2, 1, 1, 1), strict=True)
    )
    assert [(row["item"], row["same_as"]) for row in reworded.table("matches", IMO)] == [(NEAR, "Main deck plate A3")]


def test_the_older_report_may_come_last(reworded):
    before = reworded.sql("FROM item_trends ORDER BY ALL")
    reworded.table("withdraw", "first.csv")
    assert set(surveys(reworded)) == set(SECOND)
    receipt = reworded.load("found.csv", plates(FIRST, survey_date="2019-05-17", firm="Made-up"))
    assert counts(receipt) == (0, 2, 1, 0) and reworded.sql("FROM item_trends ORDER BY ALL") == before


def test_another_as_built_thickness_is_only_proposed(ship):
    ship.load("first.csv", plates(FIRST, survey_date="2019-05-17"))
    receipt = ship.load("second.csv", plates(SECOND, as_built_mm=15.5))
    assert counts(receipt)[1] == 0 and "matches_little" in receipt["codes"]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_match_file_confirms_survives_a_rebuild_and_can_be_withdrawn(reworded, ending):
    before = reworded.results()
    assert reworded.run("matches", IMO, "--out", f"m.{ending}").status == 0
    [receipt] = reworded.table("ingest", f"m.{ending}")
    assert (receipt["kind"], receipt["findings"]) == ("matches", [])
    assert surveys(reworded)["Main deck plate A3"] == 2 and reworded.table("matches", IMO) == []
    matched = reworded.results()
    assert reworded.run("rebuild").status == 0 and reworded.results() == matched
    assert reworded.table("verify") == []
    reworded.table("withdraw", f"m.{ending}")
    assert reworded.results() == before


def test_a_match_file_undoes_a_link_and_corrects_a_proposal(reworded):
    reworded.run("matches", IMO, "--all", "--out", "m.csv")
    rows = {row["item"]: row for row in csv.DictReader((reworded.folder / "m.csv").read_text().splitlines())}
    rows["C/H 2 / Fr.101 / Web"]["same_as"], rows[NEAR]["same_as"] = "new", "Hold 2 / Frame 101 / Web"
    reworded.load("m.csv", list(rows.values()))
    assert reworded.sql("SELECT gauged_mm FROM item_results WHERE item LIKE 'Hold 2%' ORDER BY survey_date") == [
        (16,),
        (12,),
    ]
    assert surveys(reworded)["C/H 2 / Fr.101 / Web"] == 1
    reworded.load("again.csv", [{"imo": IMO, "item": NEAR, "side": "P", "same_as": "NEW"}])
    assert surveys(reworded)[NEAR] == 1


@pytest.mark.parametrize(
    ("item", "same_as", "code"),
    [
        (NEAR, "Main deck plate A33", "unknown_match"),
        (NEAR, "C/H 3 / Fr.101 / Web", "match_refused"),
        (NEAR, "DBT 4 / FR 92 floor / PLTG #07", None),
    ],
)
def test_a_match_never_averages_two_plates_or_names_no_steel(reworded, item, same_as, code):
    receipt = reworded.send("m.csv", [{"imo": IMO, "item": item, "side": "P", "same_as": same_as}])
    assert reworded.sql("SELECT max(readings) FROM item_results") == [(1,)]
    assert code is None or (receipt["outcome"], code in receipt["codes"]) == ("quarantined", True)


def test_a_report_with_no_as_built_thickness_waits_for_the_file_that_gives_it(ship):
    bare = [{"imo": IMO, "survey_date": "2025-05-17", "item": "DK one", "side": "P", "gauged_mm": 12}]
    assert "unknown_item" in ship.send("bare.csv", bare)["codes"]
    ship.load("first.csv", plates({"Plate 77": 16}))
    ship.load("m.csv", [{"imo": IMO, "item": "DK one", "side": "P", "same_as": "Plate 77"}])
    assert ship.statuses("current_items") == {"Plate 77": "renew"}


def test_check_and_one_command_let_a_report_rest_on_an_earlier_one(ship):
    ship.write("in/later.csv", [{"imo": IMO, "survey_date": "2025-05-17", "item": "A", "side": "P", "gauged_mm": 12}])
    ship.write("in/first.csv", plates({"A": 16}))
    for command in ("check", "ingest"):
        assert [receipt["outcome"] for receipt in ship.table(command, "in")] == ["loaded", "loaded"]


def test_a_users_own_words_link_what_ours_cannot(ship):
    ship.load("first.csv", plates({"Hold 2 bulkhead plate 4": 16}, survey_date="2019-05-17"))
    ship.load("second.csv", plates({"Ruim 2 schot plate 4": 15}))
    assert len(surveys(ship)) == 2
    (ship.path / "words.toml").write_text('[spellings]\nhold = "ruim"\nbulkhead = "schot"\n')
    ship.table("reassess")
    assert surveys(ship) == {"Hold 2 bulkhead plate 4": 2}


def test_a_name_that_looks_like_a_formula_comes_back_from_a_match_file(ship):
    ship.load("first.csv", plates({"=Main deck plate A3": 16}, survey_date="2019-05-17"))
    ship.load("second.csv", plates({"-Main deck plate A3 insert": 15}))
    ship.run("matches", IMO, "--out", "m.xlsx")
    assert openpyxl.load_workbook("m.xlsx").active["D2"].data_type == "s"
    ship.run("matches", IMO, "--out", "m.csv")
    ship.table("ingest", "m.csv")
    assert surveys(ship) == {"=Main deck plate A3": 2}

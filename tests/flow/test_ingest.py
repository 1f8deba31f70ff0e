"""Loading, superseding, withdrawing and retrying, on both databases."""

import hashlib
import json
from datetime import date, timedelta

import pytest

from hullgauge.demo.corrosion import made_up_imo
from hullgauge.flow.exchange import collected
from hullgauge.settings import load_settings
from hullgauge.warehouse import arrivals
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse
from tests.support import IMO, OTHER_IMO, PLATE, ROOT, SHIP, as_csv, plates, sweep, workbook

BARE = {"imo": IMO, "survey_date": "2024-05-17", "side": "P"}
REGISTERED = {
    "imo": IMO,
    "item": "Deck 1",
    "side": "P",
    "member": "deck_plate",
    "as_built_mm": 16.5,
    "corrosion_addition_mm": 3.5,
}


def test_the_same_file_twice_changes_nothing(either):
    either.register()
    either.load("a.csv", plates({"A": 12}))
    either.send("bad.csv", plates({"A": 120}))
    either.load("b.csv", plates({"A": 15}))
    before = either.results(), either.sql("FROM files ORDER BY ALL")
    assert either.load("a.csv", plates({"A": 12}), "--imo", IMO)["repeat"]
    assert either.send("bad.csv", plates({"A": 120}))["outcome"] == "quarantined"
    assert (either.results(), either.sql("FROM files ORDER BY ALL")) == before


def test_a_correction_supersedes_the_same_items_and_kinds_and_a_withdrawal_restores_them(either):
    either.register()
    either.load("first.csv", plates({"A": 15.5, "B": 15}) + plates({"A": 14}, kind="pit"))
    before = either.results()
    receipt = either.load("second.csv", plates({"a": 12, "B": "LOS"}))
    assert [(one["subject"], one["before"], one["after"]) for one in receipt["changes"]] == [("A", "ok", "renew")]
    assert either.sql("SELECT item, kind, gauged_mm, source_file FROM readings ORDER BY ALL") == [
        ("A", "general", 12, "second.csv"),
        ("A", "pit", 14, "first.csv"),
        ("B", "general", 15, "first.csv"),
    ]
    assert either.sql("SELECT gauged_mm, source_cell FROM reading_history WHERE superseded") == [(15.5, "H2")]

    assert [(one["item"], one["after"]) for one in either.table("withdraw", "second.csv")] == [("A", "ok")]
    assert either.results() == before
    assert either.send("second.csv", plates({"a": 12, "B": "LOS"}))["outcome"] == "withdrawn"
    either.table("retry", "second.csv")
    assert either.statuses() == {"A": "renew", "B": "ok"}

    # With no revision to go by, other values that would clear the flag wait for an answer.
    assert either.load("third.csv", plates({"A": 15.4}))["changes"] == []
    [(question,)] = either.sql("SELECT question_id FROM questions WHERE kind = 'correction' AND state = 'open'")
    assert either.run("answer", question, "yes", "--by", "Made-up").status == 0
    assert either.statuses() == {"A": "ok", "B": "ok"}


def test_a_report_waits_for_its_ship_and_then_for_its_structure(either):
    assert either.send("report.csv", [BARE | {"item": "DECK1", "gauged_mm": 12}])["outcome"] == "waiting"
    either.send("ships.csv", [SHIP])
    assert either.sql("SELECT outcome FROM files WHERE name = 'report.csv'") == [("quarantined",)]
    either.load("structure.csv", [REGISTERED])
    assert either.statuses() == {"Deck 1": "renew"}
    assert either.sql("SELECT DISTINCT outcome FROM files") == [("loaded",)]


def test_a_file_for_two_ships_loads_whole_or_not_at_all(either):
    either.register()
    assert either.send("both.csv", plates({"A": 15}) + plates({"B": 15}, imo=OTHER_IMO))["outcome"] == "waiting"
    assert either.statuses() == {}
    either.register(imo=OTHER_IMO)
    assert either.statuses() == {"A": "ok", "B": "ok"}


def test_a_file_that_waited_does_not_supersede_its_later_correction(either):
    either.register()
    either.send("old.csv", plates({"A": 15}) + plates({"B": 15}, imo=OTHER_IMO))
    either.load("correction.csv", plates({"A": 12}))
    either.register(imo=OTHER_IMO)
    assert either.statuses()["A"] == "renew"


def test_one_bad_file_stops_no_other_and_every_file_is_archived_and_left_in_place(either):
    sent = {"1-report.csv": as_csv(plates({"A": 12})), "2-bad.csv": "\0\0", "3-ships.csv": as_csv([SHIP])}
    paths = [either.write(f"in/{name}", text) for name, text in sent.items()]
    assert [one["outcome"] for one in either.table("ingest", "in", status=1)] == ["loaded", "quarantined", "loaded"]
    for path in paths:
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        assert (either.path / "archive" / digest[:2] / digest).read_bytes() == path.read_bytes()


def test_the_register_stands_and_a_changed_one_reassesses(either):
    either.register()
    either.load("report.csv", plates({"Deck 1": 13.2}))
    receipt = either.load("structure.csv", [REGISTERED | {"as_built_mm": 17}])
    assert [(one["before"], one["after"]) for one in receipt["changes"]] == [("annual_gauging", "renew")]
    assert either.sql("SELECT as_built_mm FROM readings") == [(17,)]
    later = either.load("later.csv", plates({"Deck 1": 13.1}, survey_date="2025-05-17"))
    assert (
        later["codes"]["register_differs"]["places"][0]["detail"] == "as_built_mm is 16.5 here and 17.0 in the register"
    )
    either.table("withdraw", "structure.csv")
    assert either.sql("SELECT DISTINCT as_built_mm FROM readings") == [(16.5,)]


def test_a_later_ship_register_changes_only_the_columns_that_it_has(either):
    either.register(depth_m=19.6)
    either.load("report.csv", plates({"A": 13.6}))
    assert [one["after"] for one in either.load("new.csv", [SHIP | {"rule_set": "allowance"}])["changes"]] == [
        "annual_gauging"
    ]
    assert either.sql("SELECT rule_set, depth_m FROM ships") == [("allowance", 19.6)]
    either.table("withdraw", "new.csv")
    assert either.statuses() == {"A": "ok"}
    assert either.run("withdraw", "ships.csv").status == 2


def test_a_changed_rule_file_is_applied_on_request_and_at_the_next_ingest(either):
    example = (ROOT / "docs" / "examples" / "rule-file.toml").read_text()
    either.write("home/rules/owner.toml", example)
    either.register(rule_set="owner")
    either.load("report.csv", plates({"A": 8.1}, member="floor", as_built_mm=10, corrosion_addition_mm=None))
    [(first,)] = either.sql("SELECT rule_version FROM item_results")
    either.write("home/rules/owner.toml", example.replace("mm = 1\n", ""))
    assert [(one["before"], one["after"]) for one in either.table("reassess")] == [("ok", "annual_gauging")]
    either.write("home/rules/owner.toml", example.replace("percent = 20\nmm = 1", "percent = 10"))
    either.register(imo=OTHER_IMO)
    assert either.sql(f"SELECT status, clause, rule_version <> '{first}' FROM item_results") == [
        ("renew", "Owner's hull manual, table 4 (made up)", True)
    ]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[default]\npercent = 20", "clause"),
        ('clause = "x"\n[members.dek]\nmm = 1', "dek"),
        ('clause = "x"\n[default]\npercent = 0.2', "not 0.2"),
        ("clause = ", "line 1"),
    ],
)
def test_a_faulty_rule_file_is_named_with_its_fault(home, text, said):
    home.write("home/rules/owner.toml", text + "\n")
    cause = home.send("ships.csv", [SHIP | {"rule_set": "owner"}])["codes"]["rule_file"]["cause"]
    assert "owner.toml" in cause and said in cause


def test_options_settle_a_quarantined_file_and_a_wrong_ship_can_be_put_right(either):
    either.load("ships.csv", [SHIP, SHIP | {"imo": OTHER_IMO}])
    text = "survey_date,item,side,as_built_mm,gauged_mm\n03/04/2024,A,P,16,15\n"
    assert set(either.send("report.csv", text)["codes"]) == {"no_imo", "ambiguous_date"}
    either.table("retry", "--imo", OTHER_IMO, "--date-order", "dmy")
    either.table("withdraw", "report.csv")
    either.load("report.csv", text, "--imo", IMO, "--date-order", "mdy")
    assert either.sql("SELECT imo, survey_date::VARCHAR FROM surveys") == [(IMO, "2024-03-04")]
    assert either.sql("SELECT outcome FROM files WHERE name = 'report.csv' ORDER BY sequence") == [
        ("withdrawn",),
        ("loaded",),
    ]


def test_a_workbook_may_bring_its_own_registers(either):
    sheets = {"Readings": BARE | {"item": "Deck 1", "gauged_mm": 12}, "Structure": REGISTERED, "Ship": SHIP}
    either.load("all.xlsx", workbook({name: [list(row), list(row.values())] for name, row in sheets.items()}))
    assert either.statuses() == {"Deck 1": "renew"}
    either.table("withdraw", "all.xlsx")
    assert either.sql("FROM ships") == []


def test_check_gives_the_outcome_and_stores_nothing(either):
    paths = [
        either.write(name, rows)
        for name, rows in {
            "r.csv": [BARE | {"item": "Deck 1", "gauged_mm": 12}],
            "s.csv": [REGISTERED],
            "ships.csv": [SHIP],
            "bad.csv": plates({"A": 0}),
        }.items()
    ]
    assert [one["outcome"] for one in either.table("check", *paths, status=1)] == [
        "loaded",
        "loaded",
        "loaded",
        "quarantined",
    ]
    assert either.sql("FROM files") == [] and not [path for path in either.path.iterdir() if path.is_dir()]


def test_a_partial_survey_never_clears_a_flag_on_an_item_that_it_did_not_judge(either):
    either.register()
    either.load(
        "2019.csv",
        plates({"SKIPPED": 12, "LOS": 12, "NO LIMIT": 13.2, "RENEWED": 12, "WAS OK": 15}, survey_date="2019-05-17"),
    )
    either.load(
        "2024.csv",
        plates({"LOS": "LOS", "RENEWED": 16.4})
        + plates({"RENEWED": 16.5})
        + plates({"NO LIMIT": 13.6, "WAS OK": 9}, corrosion_addition_mm=None),
    )
    expected = {
        "SKIPPED": "renew",
        "LOS": "renew",
        "NO LIMIT": "annual_gauging",
        "RENEWED": "ok",
        "WAS OK": "renew",
    }
    assert (
        either.statuses("current_items")
        == {row["item"]: row["status"] for row in either.table("status", IMO)}
        == expected
    )
    [ship] = either.table("status")
    assert (ship["status"], ship["renew_items"], ship["annual_gauging_items"], ship["not_assessed_items"]) == (
        "renew",
        3,
        1,
        0,
    )


def test_a_receipt_is_written_as_a_page_and_as_json_with_text_kept_as_text(home):
    home.register()
    receipt = home.send("<b>.csv", [PLATE | {"item": "A", "gauged_mm": "<script>alert(1)</script>"}])
    page, data = (home.folder / name for name in home.run("receipt", "<b>.csv").out.splitlines())
    assert (
        "&lt;script&gt;alert(1)" in page.read_text()
        and "<script>" not in page.read_text()
        and "<b>" not in page.read_text()
    )
    assert json.loads(data.read_text())["findings"] == receipt["findings"]


@pytest.mark.parametrize("clock", [timedelta(minutes=-10), timedelta(days=-400)])
def test_a_collected_correction_follows_what_was_loaded_whatever_the_clocks_say(home, clock):
    home.register()
    home.load("first.csv", plates({"A": 15}))
    home.write("home/firms.toml", f'[[firm]]\nname = "North"\nships = [{IMO}]\n')
    mail = arrivals.new("id", "imap:ours/INBOX", "1/1", "second.csv", firm="North", received_at=now() + clock)
    collected.record(Warehouse(load_settings()), [collected.Fetched(mail, as_csv(plates({"A": 9.5})).encode())], None)
    assert [file["outcome"] for file in sweep()] == ["loaded"]
    assert home.statuses() == {"A": "renew"}


def test_a_row_dated_at_the_end_of_the_calendar_is_quarantined(home):
    home.register()
    home.load("first.csv", plates({"A": 15}))
    receipt = home.send("late.csv", plates({"B": 15}, survey_date="9999-12-31") + plates({"A": 14}, as_built_mm=None))
    errors = [finding for finding in receipt["findings"] if finding["severity"] == "error"]
    assert (receipt["outcome"], [place["cell"] for error in errors for place in error["places"]]) == (
        "quarantined",
        ["B2"],
    )


@pytest.mark.parametrize(("registered", "corrected"), [(12, "ships.csv"), (12, "corrected.csv"), (0, "corrected.csv")])
def test_a_corrected_ship_register_closes_the_alerts_of_the_refused_one(home, registered, corrected):
    fleet = [SHIP | {"imo": made_up_imo(at), "name": f"Ship {at}", "delivered": date.today()} for at in range(12)]
    if registered:
        home.load("first.csv", fleet)
    assert home.send("ships.csv", [*fleet[:-1], fleet[-1] | {"ship_type": "?"}])["outcome"] == "quarantined"
    assert [alert["kind"] for alert in home.table("alerts")] == ["file_rejected"] * (registered or 1)
    home.load(corrected, [*fleet[:-1], fleet[-1] | {"name": "Renamed"}])
    assert home.table("alerts") == [] and home.sql("FROM held_files") == []


def test_check_assesses_a_report_by_its_own_limits_where_there_is_no_ship_register(home):
    report = home.write("report.csv", plates({"A": 12.9, "B": 13.2, "C": 15}))
    [receipt] = home.table("check", report)
    assert receipt["outcome"] == "waiting"
    found = {group["group"]: [listed["subject"] for listed in group["first"]] for group in receipt["found"]}
    assert (found["newly_under_limit"], found["newly_annual_gauging"]) == (["A P"], ["B P"])
    assert any("by its own limits, under the Common Structural" in one["cause"] for one in receipt["findings"])
    assert home.sql("FROM files") == home.sql("FROM ships") == []


@pytest.mark.parametrize("left_out", [{}, {"Bottom plate 9": 15}], ids=["cumulative", "in part"])
def test_a_later_file_of_a_day_that_has_an_item_gives_it_to_none_of_its_other_rows(home, left_out):
    home.register()
    home.load("1.csv", plates({"No.1 WBT / Plate 1": 16} | left_out))
    home.load("2.csv", plates({"No.1 WBT / Plate 1": 16, "WBT 1 / PLATE #1": 12}))
    expected = {"No.1 WBT / Plate 1": "ok", "WBT 1 / PLATE #1": "renew"}
    assert home.statuses() == expected | dict.fromkeys(left_out, "ok")

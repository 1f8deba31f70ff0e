"""Decisions and questions as a superintendent meets them. A plate is renewed under 13 mm of its 16.5."""

import csv
import io
import re
from datetime import date

import openpyxl
import pytest

from hullgauge.catalogue.views import VIEWS
from tests.support import IMO, SHIP, plates
from tests.trends.test_forecasts import CROWD, steady

AWKWARD = '=SUM(A1), "as agreed"; 5\' – Ø'
DONE = ("--by", "Office", "--date", "2024-06-03")


def run(home, *arguments):
    ran = home.run(*arguments)
    assert ran.status == 0, ran.err
    return ran.out


def flagged(home):
    return {name for (name,) in home.sql("SELECT item || ' ' || side FROM current_items WHERE status = 'renew'")}


def decision_id(said):
    return re.search(r"Recorded as decision (\w+)\.", said)[1]


def asked_about_renewal(home, *items):
    """One thick reading of each, a month after it failed: no cause to clear a flag, so it is asked about."""
    home.register()
    home.load("found.csv", plates(dict.fromkeys(items, 12.4)))
    home.load("later.csv", plates(dict.fromkeys(items, 16.4), survey_date="2024-06-17"))
    [question] = home.table("questions")
    return question


def test_a_repair_is_recorded_withdrawn_and_recorded_again(home):
    home.register()
    home.load("report.csv", plates({"Deck 1": 12.4, "Deck 12": 12.5}) + plates({"Deck 1": 12.6}, side="S"))
    repair = ("decide", "example", "renewed", "deck  1", "--side", "port", "--date", "2024-06-03")
    repair += ("--by", AWKWARD, "--note", AWKWARD, "--reference", "n/a")
    for _ in range(2):
        said = run(home, *repair)
        assert "Cleared: 1 flag.\n  Deck 1 P" in said and "Renew 2 items." in said
        assert flagged(home) == {"Deck 1 S", "Deck 12 P"}
        [row] = home.table("decisions", "Example")
        assert tuple(row) == VIEWS["decisions"].columns and row["decision_id"] == decision_id(said)
        assert (row["by"], row["note"], row["reference"]) == (AWKWARD, AWKWARD, "n/a")
        assert "Raised: 1 flag.\n  Deck 1 P" in run(home, "withdraw", row["decision_id"])
        assert len(flagged(home)) == 3 and home.table("decisions") == []
    assert home.run("withdraw", row["decision_id"]).status == 2

    said = run(home, "decide", IMO, "renewed", "Deck 1 S", "Deck 12", *DONE)
    run(home, "rebuild")
    assert flagged(home) == {"Deck 1 P"}
    story = run(home, "explain", IMO, "Deck 12")
    assert "by a decision. Renewed on 2024-06-03, by Office" in story and "survey of 2024-06-03" not in story
    assert "Decisions" in run(home, "status", IMO)
    run(home, "withdraw", said.split("take them all back: hullgauge withdraw ")[1].split()[0])
    assert len(flagged(home)) == 3


def test_a_mistake_in_a_command_leaves_nothing_behind(home):
    home.register()
    home.load("report.csv", plates({"Deck 12": 12.4}) + plates({"Deck 12": 12.4}, side="S"))
    mistakes = {
        "renewed": "renewed needs ITEM",
        "renewed Deck_1": "Did you mean: Deck 12?",
        "renewed Deck_12": "Deck 12 is on sides P and S",
        "renewed Deck_12 --side C": "It is on side P and S",
        "renewed Deck_12 --side top": "not a side",
        "renewed Deck_12_P --renewed-mm -4": "Nothing was recorded.",
        "renewed Deck_12_P --date 2999-01-01": "Nothing was recorded.",
        "renewed Deck_12_P --point 3": "insert",
        "repaired Deck_12_P": "The kinds are: renewed, insert,",
        "insert Deck_12_P": "insert needs --point or --kind",
        "coated Deck_12_P --coating shiny": "Nothing was recorded.",
        "condition-of-class --reference C1": "condition_of_class needs --due",
        "condition-lifted --reference C1": "Nothing was recorded.",
    }
    for typed, said in mistakes.items():
        ran = home.run("decide", IMO, *(word.replace("_", " ") for word in typed.split()), "--by", "Office")
        assert (ran.status, ran.out) == (2, "") and said in ran.err, typed
    assert home.run("decide", IMO, "renewed", "Deck 12 P", "--by", " ").status == 2
    assert len(home.table("files")) == 2
    assert "file_rejected" not in {alert["kind"] for alert in home.table("alerts")}


def test_a_question_is_answered_in_part_then_otherwise(home):
    question = asked_about_renewal(home, "A", "B", "C")
    assert tuple(question) == VIEWS["questions"].columns and (question["kind"], question["items"]) == ("renewal", 3)
    key = question["question_id"]
    listed = run(home, "questions", "Example")
    assert all(text in listed for text in (key, question["text"], "A P", "yes: The items are new steel"))
    assert f"hullgauge answer {key} yes|no --by NAME" in run(home, "explain", IMO, "A")
    assert [row["question"] for row in home.table("status", IMO)] == [key] * 3
    for mistake, said in ((["maybe"], "no: They are the old steel"), (["yes", "--only", "Z"], "no item called 'Z'")):
        ran = home.run("answer", key, *mistake, "--by", "Office")
        assert ran.status == 2 and said in ran.err

    run(home, "answer", key[:4], "YES", "--except", "c", "--by", "Office")
    assert flagged(home) == {"C P"} and [row["item"] for row in home.table("questions", "--items")] == ["C"]
    run(home, "answer", key, "no", "--only", "B P", "--only", "C", "--by", "Office")
    assert flagged(home) == {"B P", "C P"} and home.table("questions") == []
    assert [row["state"] for row in home.table("questions", "--all")] == ["answered"]
    run(home, "answer", key, "yes", "--by", "Office")
    assert flagged(home) == set()


@pytest.mark.parametrize("name", ["answers.xlsx", "answers.csv"])
def test_the_answer_sheet_is_filled_in_and_ingested(home, name):
    asked_about_renewal(home, "=A", "B")
    run(home, "questions", "--out", name)
    given = {"answer": "yes", "by": "Office", "date": date(2024, 7, 1)}
    if name.endswith("xlsx"):
        book = openpyxl.load_workbook(name)
        sheet, heads = book["Questions"], [cell.value for cell in book["Questions"][1]]
        assert [rule.formula1 for rule in sheet.data_validations.dataValidation] == ['"yes,no"']
        for head, value in given.items():
            sheet.cell(2, heads.index(head) + 1, value)
        book.save(filled := io.BytesIO())
        content = filled.getvalue()
    else:
        content = list(csv.DictReader((home.folder / name).read_text().splitlines()))
        content[0] |= given
    assert home.load(f"filled-{name}", content)["warnings"] == 0
    assert flagged(home) == {"B P"}


def test_the_workbook_is_ticked_off_and_ingested_again(home):
    home.register()
    rows = plates({"=A": 12.4, "B": 12.5, "LEFT": 12.6}, point="mid") + plates({"B": 13.4}, point="aft")
    home.load("report.csv", rows + plates({"HOLED": 16}, remarks="Holed"))
    run(home, "report")
    book = openpyxl.load_workbook(home.path / "site" / f"{IMO}.xlsx")
    ticks = {
        "=A": {"Decision": "renewed", "Renewed (mm)": 17, "Reference": "Job 41", "Note": "Done afloat"},
        "B": {"Decision": "insert", "Point": "mid"},
        "HOLED": {"Decision": "accepted"},
    }
    for sheet in (book["Renewal list"], book["For review"]):
        heads = [cell.value for cell in sheet[4]]
        assert heads[-9:] == ["Decision", "Date", "By", "Point", "Kind", "Renewed (mm)", "Reference", "Note", "Item id"]
        for row in sheet.iter_rows(min_row=5):
            cells = dict(zip(heads, row, strict=True))
            for head, value in ticks.get(row[0].value, {}).items():
                cells[head].value, cells["Date"].value, cells["By"].value = value, date(2024, 6, 3), "Office"
    assert cells["Remarks"].value == "Holed" and "What does the surveyor require?" in cells["Open question"].value
    book.save(filled := io.BytesIO())
    receipt = home.load("ticked.xlsx", filled.getvalue())
    assert (receipt["repaired"], receipt["still_open"]) == (3, 1)
    # The rest of B is in the annual gauging range.
    [warning] = [finding for finding in receipt["findings"] if finding["severity"] == "warning"]
    assert (warning["code"], [place["value"] for place in warning["places"]]) == ("still_flagged", ["B P"])
    assert home.sql("SELECT item, status, thickness_mm, review FROM current_items ORDER BY item") == [
        ("=A", "ok", 17, None),
        ("B", "annual_gauging", 13.4, None),
        ("HOLED", "ok", 16, None),
        ("LEFT", "renew", 12.6, None),
    ]
    assert home.sql("SELECT reference, note FROM decisions WHERE item = '=A'") == [("Job 41", "Done afloat")]
    assert home.sql("SELECT count(*) FROM surveys") == [(1,)]


def test_the_forecast_and_the_docking_plan_start_again_from_a_renewal(home):
    def outlook():
        [(due,)] = home.sql("SELECT renewal_p50 FROM forecasts WHERE item = 'FAST'")
        return due, [row["item"] for row in home.table("plan", IMO, "--on", "2026-06-01")]

    home.register()
    steady(home, CROWD | {"FAST": 0.3})  # 12.9 mm in June 2021.
    due, planned = outlook()
    assert due <= date(2021, 6, 1) and planned == ["FAST"]
    run(home, "decide", IMO, "renewed", "FAST", "--date", "2021-06-20", "--by", "Office")
    due, planned = outlook()
    # At the old plate's rate, the new one's 3.5 mm would last over eleven years.
    assert (due or date.max) > date(2031, 6, 20) and planned == []


def test_the_reading_that_explain_says_to_set_aside_is_the_one_that_holds_the_flag(home):
    asked_about_renewal(home, "A")
    day = re.search(r"`reading_wrong`, dated ([\d-]+),", run(home, "explain", IMO, "A"))[1]
    run(home, "decide", IMO, "reading_wrong", "A", "--date", day, "--by", "Office")
    assert home.sql("SELECT status, gauged_mm FROM current_items") == [("ok", 16.4)]


def test_explain_copes_with_items_that_have_no_reading_that_counts(home):
    home.load("ships.csv", [SHIP])
    register = {"imo": IMO, "item": "UNREAD", "side": "P", "member": "floor", "as_built_mm": 12, "renewal_mm": 9}
    home.load("structure.csv", [register])
    home.load("1.csv", plates({"HELD": 12, "REPEATED": 12, "WRONG": 12}) + plates({"CRACKED": None}, remarks="Crack"))
    home.load("2.csv", plates({"HELD": 16}) + plates({"REPEATED": 12}, survey_date="2024-05-20"))
    run(home, "decide", IMO, "renewed", "UNREAD", *DONE)
    run(home, "decide", IMO, "reading_wrong", "WRONG", *DONE)
    expected = {
        "UNREAD": ["the renewal with 12 mm on 2024-06-03"],
        "CRACKED": ["Crack (1.csv)", "Record the decision `renewed` or `accepted`", "What does the surveyor require?"],
        "HELD": ["held back", "Is it a correction?"],
        "REPEATED": ["counts once", "Record the decision `renewed`"],
        "WRONG": ["set aside by a decision", "Reading wrong on 2024-06-03, by Office"],
    }
    for item, phrases in expected.items():
        story = run(home, "explain", IMO, item)
        assert [phrase for phrase in phrases if phrase not in story] == [], story
    commands = [("status", IMO), ("report",), ("plan", IMO, "--on", "2030-01-01"), ("scope", IMO), ("template", IMO)]
    for command in (*commands, ("backtest",), ("sql", "FROM space_wear, space_condition, forecasts")):
        run(home, *command)

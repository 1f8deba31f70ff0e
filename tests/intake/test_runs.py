"""Two runs of one name are two plates in every format, and readings around a repair are one. All data is made up."""

import pytest

from tests.pdf_writer import Style, Table, write_pdf
from tests.support import IMO, as_csv, found, read, workbook

HEAD = ["Item", "Side", "Original thickness", "Max diminution mm", "Gauged"]
GIVEN = {"imo": IMO, "survey_date": "2024-05-17"}
OPTIONS = ("--imo", IMO, "--survey-date", "2024-05-17")


def plate(name, gauged, *more, side="P"):
    return [name, side, 16, 3.2, gauged, *more]


def runs(rows, *headers):
    table = read(workbook({"S": [[*HEAD, *headers], *rows]}), **GIVEN).tables["report"].rows
    return [row.get("source_run") or 1 for row in table.iter_rows(named=True)]


def test_two_runs_are_two_items_in_every_format(home):
    """The limit is 12.8 mm, and annual gauging starts at 13.6 mm. The mean of 12.9 and 15.9 would be sound."""
    home.register(rule_set="allowance")

    def rows(name):
        return [plate(f"{name} 1", 12.9), plate(f"{name} 2", 15.0), plate(f"{name} 1", 15.9)]

    form = [["Structural member", "Item", *HEAD[2:4], "Gauged P", "Gauged S"]]
    form += [[*name.split(), *figures] for name, _, *figures in rows("Floor")]
    files = {
        "a.csv": as_csv([dict(zip(HEAD, row, strict=True)) for row in rows("Deck plate")]),
        "b.xlsx": workbook({"S": [HEAD, *rows("Girder")]}),
        "c.xlsx": workbook({"S": form}),
        "d.pdf": write_pdf([Table([HEAD, *rows("Bracket")])], Style()),
    }
    for name, data in files.items():
        assert "repeated_name" in home.load(name, data, *OPTIONS)["codes"]
    expected = {"1": "annual_gauging", "2": "ok", "1 (2)": "ok"}
    names = ("Deck plate", "Girder", "Floor", "Bracket")
    assert home.statuses() == {f"{name} {end}": status for name in names for end, status in expected.items()}


def test_like_readings_stay_apart_too_and_a_run_keeps_all_its_points():
    assert runs([plate("A", 13.0), plate("B", 15), plate("A", 14.3), plate("B", 15)]) == [1, 1, 2, 2]
    assert runs([plate("A", 13, 1), plate("B", 15, 1), plate("A", 15, 1), plate("A", 15, 2)], "Point") == [1, 1, 2, 2]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Point", "fwd", "aft"),
        ("Kind", "pit", "pit"),
        ("Stage", "Before", "After"),
        ("Date", "2019-05-17", "2024-05-17"),
    ],
)
def test_a_table_may_be_sorted_by_anything_that_tells_readings_apart(header, first, second):
    rows = [plate(name, mm, value) for value, mm in ((first, 12), (second, 16)) for name in "AB"]
    assert runs(rows, header) == [1] * 4
    assert runs([plate(name, 15, side=side) for side in "PS" for name in "AB"]) == [1] * 4


def test_a_later_remark_or_reading_not_taken_is_no_other_plate():
    assert runs([plate("A", "LOS"), plate("B", 15), plate("A", 14), plate("B", None, "dent")], "Remarks") == [1] * 4


def test_a_loggers_passes_are_one_registered_plate_while_they_agree(home):
    home.register(rule_set="allowance")
    sizes = {"imo": IMO, "side": "P", "member": "deck_plate", "as_built_mm": 16, "renewal_mm": 12.8}
    home.load("register.csv", [sizes | {"item": name} for name in "AB"])
    log = "ID,Thickness\nA-P,15.9\nB-P,15.0\nA-P,12.9\nB-P,15.2\n"
    assert found(read(log, **GIVEN), "note") == {"scattered_name": ["A5"]}
    home.load("log.csv", log, *OPTIONS)
    assert home.statuses() == {"A": "ok", "A (2)": "annual_gauging", "B": "ok"}


def test_a_run_takes_no_name_that_the_file_uses(home):
    home.register(rule_set="allowance")
    rows = [plate("A", 15.9), plate("A (2)", 15.9), plate("A", 12), plate("B", 15), plate("A", 13)]
    home.load("r.xlsx", workbook({"S": [HEAD, *rows]}), *OPTIONS)
    assert home.statuses() == {"A": "ok", "A (2)": "ok", "A (3)": "renew", "A (4)": "annual_gauging", "B": "ok"}


def test_a_run_of_the_registered_thickness_takes_the_registered_limit(home):
    home.register(rule_set="allowance")
    sizes = {"imo": IMO, "side": "P", "member": "deck_plate", "as_built_mm": 16, "renewal_mm": 12.8}
    home.load("register.csv", [sizes | {"item": name} for name in "AB"])
    home.load("r.csv", "Item,Side,As built,Gauged\nA,P,16,15.9\nB,P,16,15\nA,P,16,12\nB,P,10,9\n", *OPTIONS)
    assert home.statuses() == {"A": "ok", "A (2)": "renew", "B": "ok", "B (2)": "not_assessed"}


def test_sheets_named_by_phase_hold_one_item(home):
    home.register(rule_set="allowance")
    sheets = {
        "Hold 1 before": [HEAD, plate("A", 12)],
        "Hold 1 after": [HEAD, plate("A", 16)],
        "Readings": [["Deck plating"], HEAD, plate("B", 12)],
        "After renewal": [HEAD, plate("B", 16)],
    }
    home.load("r.xlsx", workbook(sheets), *OPTIONS)
    assert sorted(home.statuses()) == ["A", "B"]

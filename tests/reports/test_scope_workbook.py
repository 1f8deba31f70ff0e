"""The scope as a user meets it: the command, the workbook, and the receipt of the workbook filled in."""

import io
import json
from datetime import date
from pathlib import Path

import openpyxl
from dateutil.relativedelta import relativedelta

from tests.support import IMO, PLATE, plates, workbook

DAY = date(2024, 5, 17)  # Renewal survey No. 3 is due on 1 June.
BEFORE = "2019-05-17"
LIMITS = {"imo": IMO, "as_built_mm": 16.5, "corrosion_addition_mm": 3.5}
REGISTER = [
    *(LIMITS | {"item": f"Deck {n}", "side": side, "member": "deck_plate"} for n in (1, 2, 3) for side in "PS"),
    *(
        LIMITS | {"item": f"{section} {member}", "side": side, "member": member, "section": section}
        for section in ("FR60", "FR90")
        for member in ("deck_plate", "bottom_plate")
        for side in "PS"
    ),
    *(LIMITS | {"item": f"Floor {n}", "side": "P", "member": "floor"} for n in (1, 2, 3)),
]


class Template:
    def __init__(self, home, *options, on=DAY):
        ran = home.run("template", IMO, "--on", on, "--out", "scope.xlsx", *options)
        assert ran.status == 0, ran.err
        self.book = openpyxl.load_workbook("scope.xlsx")
        self.sheet = self.book["Readings"]
        self.heads = [cell.value for cell in self.sheet[10]]
        self.rows = [dict(zip(self.heads, row, strict=True)) for row in self.sheet.iter_rows(min_row=11)]

    def column(self, *names):
        return [tuple(row[name].value for name in names) for row in self.rows]

    def filled(self, reading, day=DAY, survey_type=None):
        """`reading` gives a row's thickness, or None. It is written as many times as the row asks."""
        self.sheet["B4"], self.sheet["B5"] = day, survey_type
        for at, row in enumerate(self.rows):
            cells = [cell for name, cell in row.items() if name.startswith("gauged_mm")]
            for cell in cells[: int(row["Why listed"].value.split()[0])]:
                cell.value = reading(at, {name: cell.value for name, cell in row.items()})
        buffer = io.BytesIO()
        self.book.save(buffer)
        return buffer.getvalue()


def scope(home, on=DAY):
    return {row["code"]: (row["required"], row["found"], row["state"]) for row in home.table("scope", IMO, "--on", on)}


def left(receipt):
    return receipt["codes"]["scope"]["cause"].partition("Left to gauge: ")[2]


def warnings(receipt):
    return [one["code"] for one in receipt["findings"] if one["severity"] != "note"]


def test_a_workbook_is_half_filled_in_and_the_receipt_says_what_is_left(home):
    home.register()
    home.load("structure.csv", REGISTER)
    earlier = {"survey_date": BEFORE, "member": "floor"}
    home.load("2019.csv", plates({"Floor 1": 16.4, "Floor 2": 13.7, "Floor 3": 13.3}, **earlier))
    first = Template(home)
    items = [item for (item,) in first.column("item")]
    assert (items[0], items[-2:], len(items)) == ("Floor 3", ["Floor 2", "Floor 1"], len(REGISTER))
    assert first.rows[0]["Why listed"].value.startswith("5 readings. Annual gauging, as found on 2019")
    assert (
        "Forecast" in first.rows[-2]["Why listed"].value
        and first.rows[-1]["Why listed"].value == "1 reading. Optional."
    )
    assert "Renewal survey No. 3, due 2024-06-01" in first.book["Scope"]["A2"].value

    done = ("FR60", "Deck 1")
    half = first.filled(lambda _, row: 16.1 if row["item"].startswith(done) else None, survey_type="renewal")
    receipt = home.load("half.xlsx", half)
    assert (warnings(receipt), receipt["known_items"], receipt["new_items"]) == (["scope"], 6, 0)
    assert left(receipt) == "suspect areas (1), pattern webs (1), sections (1), section members (4), deck plates (6)."
    short = {code: row[0] - row[1] for code, row in scope(home).items() if row[2] == "short"}
    assert left(receipt) == ", ".join(f"{code.replace('_', ' ')} ({count})" for code, count in short.items()) + "."
    page = Path(receipt["receipt"])
    assert "item Deck 3 S" in page.read_text() and "Deck 1" not in page.read_text()
    assert json.loads(page.with_suffix(".json").read_text())["findings"] == receipt["findings"]

    def what_is_left(_, row):
        return None if "Required" not in row["Why listed"] else 13.2 if row["item"] == "Floor 3" else 16.0

    receipt = home.load("rest.xlsx", Template(home).filled(what_is_left, date(2024, 5, 20), "renewal"))
    assert not warnings(receipt) and "Nothing is known to be left" in receipt["codes"]["scope"]["cause"]
    assert (scope(home)["sections"], scope(home)["deck_plates"]) == ((2, 2, "met"), (10, 10, "met"))
    assert home.sql("SELECT survey_date, code FROM extent_warnings WHERE year(survey_date) = 2024") == [
        (DAY, "few_sections")
    ]


def test_the_page_says_what_is_left_of_todays_survey(home):
    today = date.today()
    home.register(delivered=today - relativedelta(years=15))
    home.load("structure.csv", REGISTER[:6])
    half = Template(home, on=today).filled(lambda _, row: 16 if row["item"] < "Deck 3" else None, today)
    assert left(home.load("half.xlsx", half)) == "sections (2), deck plates (2)."
    home.run("report")
    page = (home.path / "site" / f"{IMO}.html").read_text()
    assert "Renewal survey No. 3" in page and "Deck 3 P" in page and "Deck 3 S" in page and "Deck 1 P" not in page


def test_a_report_of_no_stated_type_gets_notes_which_agree_with_the_command(home):
    home.register()
    receipt = home.load("2019.csv", plates({"A": 13.3, "B": 16}, survey_date=BEFORE))
    assert (warnings(receipt), left(receipt)) == ([], "sections (2), more readings on items that were gauged.")
    short = [code for code, row in scope(home, BEFORE).items() if row[2] == "short"]
    assert short == ["pattern_deck", "sections", "readings_a_plate"]
    receipt = home.load("2024.csv", plates({"B": 15.9}) * 2)
    assert (warnings(receipt), left(receipt)) == ([], "suspect areas (1), pattern deck (1), sections (2).")


def test_the_two_sides_of_a_section_may_be_gauged_on_different_days(home):
    home.register()
    home.load("port.csv", plates({"A": 16}, section="FR60"))
    receipt = home.load("starboard.csv", plates({"A": 16}, section="FR60", side="S", survey_date="2024-05-18"))
    assert home.sql("SELECT survey_date, code FROM extent_warnings") == [(DAY, "one_side")]
    assert left(receipt) == "sections (1)."


def test_an_open_finding_has_a_row_of_its_kind_and_only_that_row_meets_it(home):
    home.register()
    rows = [*plates({"A": 16, "B": 16}), *plates({"A": 9}, kind="pit"), *plates({"B": 9}, kind="groove")]
    home.load("2019.csv", [row | {"survey_date": BEFORE} for row in [*rows, *plates({"C": 12.9}), *plates({"C": 16})]])
    form = Template(home)
    assert form.column("item", "kind") == [("A", None), ("A", "pit"), ("B", None), ("B", "groove"), ("C", None)]
    receipt = home.load("back.xlsx", form.filled(lambda _, row: None if row["kind"] == "groove" else 14.3))
    assert not warnings(receipt)
    assert home.statuses("current_items") == {"A": "ok", "B": "renew", "C": "ok"}
    assert (scope(home)["open_pits"], scope(home)["open_grooves"]) == ((1, 1, "met"), (1, 0, "short"))


def test_the_points_that_failed_have_rows_so_that_the_workbook_can_clear_them(home):
    home.register()
    rows = [*plates({"A": 12}, point="Aft"), *plates({"A": 12.2}, point="Mid"), *plates({"B": 16, "C": 16})]
    rows += plates({"B": 9}, kind="pit", point="Bellmouth")
    home.load("2019.csv", [row | {"survey_date": BEFORE} for row in rows])
    form = Template(home)
    assert form.column("item", "point") == [("A", "aft"), ("A", "mid"), ("B", None), ("B", "bellmouth"), ("C", None)]
    assert warnings(home.load("back.xlsx", form.filled(lambda *_: 14.3))) == ["flag_lifted"]
    assert set(home.statuses("current_items").values()) == {"ok"}


def test_a_row_with_only_its_coating_filled_in_counts(home):
    home.register()
    home.load("structure.csv", REGISTER)
    home.load("2019.csv", plates({"Floor 3": 13.3}, survey_date=BEFORE, member="floor", coating="good"))
    assert home.sql("SELECT annual_gauging_due FROM flagged_items") == [(False,)]
    template = Template(home)
    [row] = [row for row in template.rows if row["item"].value == "Floor 3"]
    row["coating"].value = "poor"
    home.load("filled.xlsx", template.filled(lambda _, row: 16 if row["item"] == "Deck 1" else None))
    assert home.sql("SELECT item, annual_gauging_due FROM flagged_items") == [("Floor 3", True)]


def test_with_few_columns_an_item_takes_more_rows(home):
    home.register()
    home.load("2019.csv", plates({"A": 13.3}, survey_date=BEFORE))
    form = Template(home, "--points", 2)
    assert form.column("item") == [("A",)] * 3 and "gauged_mm 3" not in form.heads
    assert not warnings(home.load("back.xlsx", form.filled(lambda *_: 13.2)))
    assert scope(home)["pattern_deck"] == (1, 1, "met")


def titled(title, day, *names):
    rows = [[name, side, 16.5, 3.5, 16.4] for name in names for side in "PS"]
    heads = ["item", "side", "as_built_mm", "corrosion_addition_mm", "gauged_mm"]
    return [["IMO number:", IMO], ["Survey date:", day], [title], heads, *rows]


def placed(day, *rows):
    return [PLATE | {"survey_date": day, "gauged_mm": 16.4, "side": side} | row for row in rows for side in "PS"]


LATER = "2019-05-18"
NAMESAKES = {
    "first.csv": placed(
        BEFORE,
        *({"item": "Plate 1", "space": f"No.{n} WBT"} for n in (1, 2)),
        {"item": "Plate 2", "space": "No.1 WBT"},
        {"item": "Floor", "frame": "50"},
        {"item": "K", "strake": "K", "position": "3"},
        *({"item": "Plate 3", "frame": frame} for frame in (None, 1, 2)),
        {"item": "Deck longitudinal 3 web", "space": "No.1 WBT"},
        {"item": "Bracket", "space": "No.4 WBT"},
        {"item": "Loner"},
    ),
    "later.csv": [
        *placed(
            LATER,
            *({"item": "Plate 2", "space": f"No.{n} WBT"} for n in (2, 3)),
            {"item": "Floor", "frame": "54"},
            {"item": "K", "strake": "K", "position": "4"},
            {"item": "Water ballast tank 1 / dk long. No.3 web"},
        ),
        # One side is flagged, so that it is listed far from the other.
        *plates({"Loner": 13.4}, side="S", survey_date=LATER),
    ],
    "unknown.csv": placed(BEFORE, *({"item": "Plate 4", "Lot": lot} for lot in ("red", "blue"))),
    "titled.xlsx": {"Report": titled("Web frame 50", BEFORE, "Plate 5")}
    | {name: titled(name, BEFORE, "Plate 7") for name in ("Alpha", "Omega")},
    "retitled.xlsx": {
        "Report": titled("Web frame 60", LATER, "Plate 5", "Plate 6"),
        "No.2 WBT": titled("Web frame 70", LATER, "Plate 6"),
    },
}


def test_every_row_finds_its_own_item_among_its_namesakes(home):
    home.register()
    files = (home.write(name, rows if isinstance(rows, list) else workbook(rows)) for name, rows in NAMESAKES.items())
    assert home.run("ingest", *files).status == 0
    spaces = home.sql("SELECT item, side, space FROM current_items ORDER BY ALL")
    assert len(spaces) == 2 * 23
    for day, step in ((DAY, 2), (date(2024, 5, 18), 1)):
        form = Template(home)
        names = form.column("item", "side")
        assert sorted(names) == [row[:2] for row in spaces]
        meant = {name: round(13.5 - at / 200 - day.day / 100, 3) for at, name in enumerate(names) if at % step == 0}
        filled = form.filled(lambda _, row, meant=meant: meant.get((row["item"], row["side"])), day)
        assert not warnings(home.load(f"back-{step}.xlsx", filled))
        read = home.sql(f"SELECT item, side, gauged_mm FROM item_results WHERE survey_date = '{day}'")
        assert {(item, side): mm for item, side, mm in read} == meant
    assert home.sql("SELECT item, side, space FROM current_items ORDER BY ALL") == spaces


def test_a_workbook_holds_no_copy_of_a_limit(home):
    home.register(rule_set="allowance")
    first = {"survey_date": BEFORE, "corrosion_addition_mm": None}
    home.load("wrong.csv", plates({"A": 16}, max_diminution_mm=2, **first))
    home.load("back.xlsx", Template(home).filled(lambda *_: 15))
    assert home.sql("SELECT renewal_mm FROM current_items") == [(14.5,)]
    home.load("right.csv", plates({"A": 16}, max_diminution_mm=3, **first))
    assert home.sql("SELECT renewal_mm FROM current_items") == [(13.5,)]


def test_retired_steel_and_ships_are_left_out(home):
    home.register()
    home.load("structure.csv", REGISTER[:3])
    home.load("2019.csv", plates({"Deck 1": 12, "Old": 12}, survey_date=BEFORE))
    gone = [{"imo": IMO, "item": item, "side": "P", "retired": "2020-01-01"} for item in ("Deck 1", "Deck 2", "Old")]
    home.load("gone.csv", gone)
    assert Template(home).column("item", "side") == [("Deck 1", "S")]
    assert (scope(home)["deck_plates"], scope(home)["suspect_areas"][0]) == ((1, 0, "short"), 0)
    assert left(home.load("2024.csv", plates({"Deck 1": 16}, side="S") * 2)) == "sections (2)."
    home.load("sold.csv", [{"imo": IMO, "retired": "2025-01-01"}])
    for command in ("scope", "template"):
        ran = home.run(command, IMO)
        assert ran.status == 2 and "retired from 2025-01-01" in ran.err


def test_only_the_table_has_a_heading_on_standard_output(home):
    home.register()
    ran = home.run("scope", IMO, "--on", "2022-01-01", "--survey", "renewal", "--format", "csv")
    assert ran.out.splitlines()[0] == "code,requirement,required,found,state,clause"
    heading = "Renewal survey No. 3, due 2024-06-01, window 2023-03-01 to 2024-09-01, by IACS UR Z10.2."
    assert heading in ran.err and heading in home.run("scope", IMO, "--on", DAY).out

import csv
import io
from datetime import date

import openpyxl
import polars as pl
import pytest

from tests.support import IMO, plates

FORMULA = "=HYPERLINK(A1)"


def filled_in(path, sheet_name, readings):
    book = openpyxl.load_workbook(path)
    sheet = book[sheet_name]
    heads = [cell.value for cell in sheet[10]]
    sheet["B4"] = date(2025, 5, 17)
    for row in sheet.iter_rows(min_row=11):
        for at, mm in enumerate(readings.get(row[0].value, ())):
            row[heads.index(f"gauged_mm {at + 1}")].value = mm
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def test_the_annual_gauging_list_can_be_filled_in_and_ingested_without_the_old_readings(home):
    home.register()
    home.load(
        "report.csv",
        plates({"DUE": 13.3, "LEFT BLANK": 13.3, "SOUND": 16, FORMULA: 12}, breadth_mm=2000, length_mm=10_000),
    )
    home.run("report")
    path = home.path / "site" / f"{IMO}.xlsx"
    book = openpyxl.load_workbook(path)
    [renewal] = book["Renewal list"].iter_rows(min_row=5)
    assert (renewal[0].value, renewal[0].data_type, renewal[9].value) == (FORMULA, "s", pytest.approx(2.59, abs=0.01))
    assert [row[0] for row in book["Annual gauging"].iter_rows(min_row=11, values_only=True)] == ["DUE", "LEFT BLANK"]
    assert book["TM1 Deck and shell"].max_row == 4 + 4

    assert home.load("back.xlsx", filled_in(path, "Annual gauging", {"DUE": [12.8, 13.0]}))["warnings"] == 0
    assert home.sql("SELECT item, gauged_mm, status FROM item_results WHERE year(survey_date) = 2025") == [
        ("DUE", 12.9, "renew")
    ]


def test_a_template_has_drop_down_lists_and_the_ships_items_and_reads_back(home):
    home.register()
    home.load(
        "structure.csv",
        [{"imo": IMO, "item": "A", "side": "P", "member": "floor", "as_built_mm": 12, "max_diminution_pct": 25}],
    )
    home.load("report.csv", plates({"B": 15}, corrosion_addition_mm=None, max_diminution_mm=3.3))
    assert home.run("template").status == home.run("template", IMO).status == 0
    assert home.run("template", IMO).status == 2
    assert len(openpyxl.load_workbook("gauging-template.xlsx")["Readings"].data_validations.dataValidation) == 6
    assert (
        home.load("back.xlsx", filled_in(f"gauging-{IMO}.xlsx", "Readings", {"A": [11, 11.2], "B": [14]}))["warnings"]
        == 0
    )
    assert home.sql(
        "SELECT item, gauged_mm, renewal_mm FROM item_results WHERE year(survey_date) = 2025 ORDER BY 1"
    ) == [("A", 11.1, 9), ("B", 14, 13.2)]


def test_no_export_holds_a_formula_and_numbers_stay_numbers(home):
    home.register()
    home.load("report.csv", plates({FORMULA: 16.6}))
    query = "SELECT item, diminution_mm, survey_date FROM item_results"
    for ending in ("csv", "xlsx", "parquet"):
        assert home.run("sql", query, "--out", f"out.{ending}").status == 0
    assert (home.folder / "out.csv").read_text() == home.run("sql", query, "--format", "csv").out
    assert list(csv.reader((home.folder / "out.csv").read_text().splitlines()))[1] == [
        f"'{FORMULA}",
        "-0.1",
        "2024-05-17",
    ]
    assert [cell.data_type for cell in openpyxl.load_workbook("out.xlsx").active[2]] == ["s", "n", "d"]
    assert pl.read_parquet("out.parquet").rows() == [(FORMULA, -0.1, date(2024, 5, 17))]
    assert f",'{FORMULA}," in home.run("forecast", "--on", "2030-01-01", "--format", "csv").out

"""An as-built thickness or a limit that is stated once above a table. All figures are made up."""

import pytest

from tests.pdf_writer import Table, write_pdf
from tests.support import found, read, workbook

SURVEY = {"imo": 9001502, "survey_date": "2024-05-17"}
HEADER = ["Item", "Side", "Thickness"]
PLATES = [HEADER, ["A", "P", 11.8], ["B", "P", 8.9]]
SIZES = [["Nominal thickness:", 12.0], ["Min. thickness:", 9.6]]


def sizes(rows):
    contents = read(rows if isinstance(rows, bytes) else workbook({"Sheet": rows}), **SURVEY)
    assert found(contents, "error") == {}
    names = ("as_built_mm", "renewal_mm", "max_diminution_mm", "max_diminution_pct")
    rows = contents.tables["report"].rows.iter_rows(named=True)
    return {row["item"]: {name: row[name] for name in names if row.get(name)} for row in rows}


@pytest.mark.parametrize(
    ("above", "meant"),
    [
        (SIZES, {"as_built_mm": 12, "renewal_mm": 9.6}),
        ([["Ref. Thickness: 12,0 mm", "Renewal thickness = 9,6 mm"]], {"as_built_mm": 12, "renewal_mm": 9.6}),
        (
            [["Original thk (mm)", 12], ["Max. allowable diminution:", "20%"]],
            {"as_built_mm": 12, "max_diminution_pct": 20},
        ),
        ([["As built (inch):", 0.5], ["Limit (inch):", 0.1]], {"as_built_mm": 12.7, "max_diminution_mm": 2.54}),
        # The least of the readings, a figure beside the greatest, and a calibration block.
        ([SIZES[0], ["Min. thickness:", 8.9]], {"as_built_mm": 12}),
        ([*SIZES, ["Max. thickness:", 11.9]], {"as_built_mm": 12}),
        ([["Ref. thickness:", "10.0 mm"]], {}),
        ([SIZES[1]], {}),
    ],
)
def test_sizes_above_a_table_are_those_of_its_rows(above, meant):
    assert sizes([*above, [], *PLATES]) == {"A": meant, "B": meant}


@pytest.mark.parametrize("table", [PLATES, [["Item", "Gauged P", "Gauged S"], ["A", 11.8, 11.1], ["B", 8.9, 11.2]]])
def test_they_are_read_on_a_page_and_just_over_the_header(table):
    meant = {item: {"as_built_mm": 12, "renewal_mm": 9.6} for item in "AB"}
    assert sizes([*SIZES, *table]) == meant
    assert sizes(write_pdf([Table(table, 1, ["Nominal thickness: 12.0 mm", "Min. thickness: 9.6 mm"])])) == meant


def test_they_hold_over_a_repeated_header_but_not_for_another_table():
    again = [["Page 2"], HEADER, ["C", "P", 11.0]]
    restated = [["As built:", 20], HEADER, ["D", "P", 14.0]]
    titled = [["Hatch covers"], HEADER, ["E", "P", 7.0]]
    by_item = {
        item.split(" / ")[-1]: given for item, given in sizes([*SIZES, *PLATES, *again, *restated, *titled]).items()
    }
    assert [by_item[item] for item in "CDE"] == [{"as_built_mm": 12, "renewal_mm": 9.6}, {"as_built_mm": 20}, {}]


def test_a_tables_own_columns_stand_and_one_least_thickness_is_not_for_unlike_plates():
    table = [[*HEADER[:2], "As built", "Gauged"], ["A", "P", 12, 11.8], ["B", "P", 20, 14.0]]
    assert sizes([SIZES[0], ["Renewal thickness:", 9.6], *table])["B"] == {"as_built_mm": 20}
    assert sizes([["Allowable diminution (%):", 20], *table])["B"] == {"as_built_mm": 20, "max_diminution_pct": 20}


def test_a_label_before_several_figures_states_no_size():
    assert sizes([["Nominal thickness:", 12.0, 20.0], [], *PLATES]) == {"A": {}, "B": {}}

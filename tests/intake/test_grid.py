"""Every container gives the same grid: what its sender sees."""

from datetime import date

import pytest

from hullgauge.intake.files.formats import EPOCH_1904, PLAIN, Font, kind_of, shown, text_of
from hullgauge.intake.files.sheet import Sheet
from tests.writers import SAMPLE, WRITERS, Grid, sheets

every_container = pytest.mark.parametrize("kind", WRITERS)


@every_container
@pytest.mark.parametrize("from_1904", [False, True])
def test_the_grid_carries_what_the_eye_gets(kind, from_1904):
    [sheet] = sheets(WRITERS[kind]([SAMPLE], from_1904))
    assert sheet.name == "Report" and not sheet.hidden and sheet.from_1904 == from_1904
    assert [row for _, row in sheet.rows()] == [
        ["Deck & <side> Ø", "", "", "2024-05-17 00:00:00", ""],
        ["Item", "Limit", "Old", "Gauged", "Note"],
        ["D1", "20%", "15.9", "15.4", "0012"],
        ["D2", "", "15.8", "13.25", "#DIV/0!"],
        ["D2", "12.345%", "16", "12.4", "-3"],
        ["D3", "7%", "15.7", "14.1", ""],
    ]
    assert sheet.merged == [(0, 0, 0, 2), (2, 1, 3, 1)]
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({3}, {2})
    assert (sheet.struck, sheet.dated) == ({(4, 0), (4, 1), (4, 3)}, {(0, 3)})


@pytest.mark.parametrize("kind", [kind for kind in WRITERS if kind != "html"])
def test_a_hidden_sheet_is_marked(kind):
    grids = [Grid([["new"]], "Final"), Grid([["old"]], "Draft", hidden=True)]
    found = [(sheet.name, sheet.hidden, sheet.row(0)) for sheet in sheets(WRITERS[kind](grids))]
    assert found == [("Final", False, ["new"]), ("Draft", True, ["old"])]


@every_container
def test_marks_follow_a_table_that_starts_far_from_a1(kind):
    rows = [[], [None, None, "a", "b", date(2024, 5, 17)], [None, None, 1, None, 3]]
    grid = Grid(rows, merged=[(1, 3, 2, 3)], hidden_columns={0, 2}, hidden_rows={2}, struck={(2, 4)})
    [sheet] = sheets(WRITERS[kind]([grid]))
    assert [sheet.place(*cell).cell for cell in (*sheet.struck, *sheet.dated)] == ["E3", "E2"]
    assert [sheet.letter(at) for at in sheet.hidden_columns] == ["C"] and sheet.hidden_rows == {2}
    [(top, left, bottom, right)] = sheet.merged
    assert (sheet.place(top, left).cell, sheet.place(bottom, right).cell) == ("D2", "D3")


@every_container
def test_a_value_left_under_a_merge_is_dropped_even_where_the_first_cell_is_empty(kind):
    grid = Grid([[None, 15.9, "a"], [None, 12.0, "b"]], merged=[(0, 0, 0, 1)], struck={(0, 1)})
    [sheet] = sheets(WRITERS[kind]([grid]))
    assert [row for _, row in sheet.rows()] == [["", "", "a"], ["", "12" if "html" not in kind else "12.0", "b"]]
    assert not sheet.struck


@pytest.mark.parametrize(
    ("kind", "codes"),
    [
        ("percent", ["0%", "0.00%;[Red]-0.00%", "[Blue]0.0 %", "Percent", '0%" max"']),
        ("date", ["d-mmm", "[$-409]mmmm d, yyyy;@", "mm:ss.00", "[h]", 'yyyy"年"m"月"d"日"', "Short Date"]),
        ("number", ["General", '0.0"%"', r"0\%", "0_%", '0.0" mm"', "0.0 mm", "[Red]0.0", "0.00E+00", "@", "Fixed"]),
    ],
)
def test_a_format_is_told_by_its_codes_and_not_by_its_literals(kind, codes):
    assert {code: kind_of(code) for code in codes} == dict.fromkeys(codes, kind)


def test_days_are_counted_as_excel_counts_them():
    assert [shown(days, "date") for days in (1, 61, 45429.5, 0.25, -1, 1e12)] == [
        *("1900-01-01 00:00:00", "1900-03-01 00:00:00", "2024-05-17 12:00:00", "06:00:00", "-1", "1000000000000")
    ]
    assert shown(43967, "date", EPOCH_1904) == "2024-05-17 00:00:00"


def test_digits_on_either_side_of_a_struck_one_do_not_join():
    assert text_of([("1", PLAIN), ("5", Font(struck=True)), ("2.4", PLAIN)]) == ("1 2.4", False)
    assert text_of([("15.9", Font(struck=True)), (" ", PLAIN)]) == ("15.9 ", True)


def test_a_printed_table_is_placed_by_page_and_row():
    sheet = Sheet.from_rows("table", [["a"]] * 5)
    sheet.pages = [(0, 3), (2, 4)]
    assert [sheet.place(row, 1).label for row in (0, 1, 2, 4)] == ["3!B1", "3!B2", "4!B1", "4!B3"]


def test_rows_are_trimmed_and_blank_ones_skipped():
    rows = [[" a \xa0 b\n", None, "x" * 3000], [None, " \t", ""], ["\u3000c", "d\x1fe", "f"]]
    sheet = Sheet.from_rows(None, rows * 700)
    found = list(sheet.rows())
    assert found[:2] == [(0, ["a b", "", "x" * 2000]), (2, ["c", "d e", "f"])]
    assert found == [(at, sheet.row(at)) for at in range(2100) if at % 3 != 1]

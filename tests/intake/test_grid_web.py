"""Web tables, as spreadsheets and ERP systems write them."""

import pytest

from hullgauge.findings import Findings
from tests.writers import sheets, texts


def table(*rows):
    return f"<table>{''.join(f'<tr>{row}' for row in rows)}</table>"


def test_tables_stand_one_under_another_with_the_text_between_them():
    page = "<html><title>no</title><script>x='<td>1'</script><h1>IMO <b>9001502</b></h1>" + table("<th>a<th>b")
    [sheet] = sheets(page + "Tank 2<br><TABLE><caption>Floors</caption><TD>c<br>d<TD>1&nbsp;&lt;</TABLE><p>Signed")
    assert texts(sheet) == [
        ["IMO 9001502", ""],
        ["a", "b"],
        ["Tank 2", ""],
        ["Floors", ""],
        ["c d", "1 <"],
        ["Signed", ""],
    ]


def test_spans_move_the_cells_beside_them_and_end_with_the_head():
    head = "<thead><tr><th rowspan=9>a<th colspan=2>b<tr><th>P<th>S</thead>"
    [sheet] = sheets(f"<table>{head}<tr><td>1<td rowspan=0>2<td>3<tr><td>4<td>5</table>")
    assert texts(sheet) == [["a", "b", ""], ["", "P", "S"], ["1", "2", "3"], ["4", "", "5"]]
    assert sheet.merged == [(0, 0, 1, 0), (0, 1, 0, 2), (2, 1, 3, 1)]


def test_a_table_that_frames_others_gives_way_and_one_in_a_row_of_values_is_text():
    inner = table("<td>D1<td>P<td>" + table("<td>15.1<td>15.2"), "<td>D2<td>S<td>" + table("<td>14"))
    [sheet] = sheets(table("<td>Report", f"<td>&nbsp;<td>Deck{inner}", "<td>Signed"))
    assert texts(sheet) == [
        ["Report", "", ""],
        ["", "Deck", ""],
        ["D1", "P", "15.1 15.2"],
        ["D2", "S", "14"],
        ["Signed", "", ""],
    ]


@pytest.mark.parametrize(
    ("css", "row"),
    [
        ("", "<tr><td><del>1</del>"),
        ("", "<tr><td><strike><b>1</b></strike> "),
        ("", "<tr style='TEXT-DECORATION: underline line-through'><td>1"),
        ("<!-- /* old */ tr.old > td, .other {text-decoration-line: line-through} -->", "<tr class='a old'><td>1"),
        ("@media screen {#x {text-decoration:line-through !important}}", "<tr><td id=x>1"),
    ],
)
def test_the_ways_to_strike(css, row):
    assert sheets(f"<style>{css}</style><table>{row}<tr><td>2</table>")[0].struck == {(0, 0)}


@pytest.mark.parametrize(
    "rows",
    [
        "<tr hidden><td>1",
        "<tr class=gone><td>1",
        "<tr height=0><td>1",
        "<tr style='visibility:collapse'><td>1",
        "<tbody style='display: none'><tr><td>1</tbody>",
    ],
)
def test_the_ways_to_hide_a_row(rows):
    css = ".gone {display:none} @media print {tr {display:none}} .gone.back {display:table-row}"
    assert sheets(f"<style>{css}</style><table>{rows}<tr class='gone back' height=1><td>2</table>")[0].hidden_rows == {
        0
    }


def test_a_column_hidden_in_one_table_is_not_hidden_in_the_next():
    page = "<style>#a td:nth-child(2) {display:none}</style><table id=a><tr><td>a<td>old<td>new</table>"
    first, second = sheets(f"{page}<h2>Next</h2>{table('<td>b<td>new')}")
    assert (first.hidden_columns, second.hidden_columns) == ({1}, set())
    assert texts(second) == [["Next", ""], ["b", "new"]]


def test_a_lone_hidden_cell_gives_up_its_place_and_is_named():
    findings = Findings()
    [sheet] = sheets(table("<td rowspan=2>D1<td>15.1", "<td hidden>15.9<td>12.4<span hidden>9</span>"), findings)
    assert texts(sheet) == [["D1", "15.1"], ["", "12.4"]]
    assert [(one.code, one.places[0].value) for one in findings.listed()] == [("hidden_cells", "15.9")]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('<td x:num="12.349">12.3', "12.349"),
        ('<td x:num="12.349">####', "12.349"),
        ('<td x:num="0.2049">20%', "20.49%"),
        ('<td x:num="20">20%', "20%"),
        (r"""<td style='mso-number-format:"0\.0%"'>0.2""", "20%"),
        (r"""<td style='mso-number-format:"\@"'>007""", "007"),
        ('<td sdval="45429" sdnum="1033;0;DD/MM/YY">17/05/24', "2024-05-17 00:00:00"),
        ('<td sdval="43967" sdnum="1033;0;DD/MM/YY">17/05/24', "2024-05-17 00:00:00"),
        ("<td>12.3<sup>1</sup>", "12.3"),
        ("<td><input value=12.4><input type=hidden value=7>", "12.4"),
        ("<td>Deck pla<span style='display:none'>ting</span><![if !x]><![endif]><![odd]>", "Deck plating"),
    ],
)
def test_a_cell_has_the_value_that_a_spreadsheet_would_give_it(cell, text):
    assert texts(sheets(f"<meta name=ProgId content=Excel.Sheet>{table(cell)}")[0]) == [[text]]


def test_text_that_only_overflows_is_no_merge():
    assert sheets(table("<td colspan=2 style='mso-ignore:colspan'>Long title<td>a"))[0].merged == []

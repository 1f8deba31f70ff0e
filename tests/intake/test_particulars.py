"""A report's general particulars, and which issue it is. All data is made up."""

from datetime import date

import pytest

from hullgauge.catalogue.particulars import PARTICULARS
from tests.support import IMO, cells, read, workbook

TABLE = [["Item", "Side", "Original thickness", "Gauged"], ["A", "P", 12, 11]]
GIVEN = {"imo": IMO, "survey_date": "2024-05-17"}


def test_the_general_particulars_are_kept_as_written():
    cover = [
        ["Ship's name:", "Made-up Auk", "Class identity number:", "C-1234"],
        ["Port of registry: Majuro Gross tons: 40,100"],
        ["Deadweight:", "75,000 t", "Date of build:", "June 2009"],
        ["Classification society:", "Made-up Register"],
        ["Thickness measurement company certified by:", "Made-up Register"],
        ["Certificate No.:", "TM-778"],
        ["Certificate valid from", "2023-01-01", "to", "2026-01-01"],
        ["Place of measurement:", "Shipyard"],
        ["First date of measurement:", date(2024, 5, 14)],
        ["Last date of measurement:", "17 May 2024"],
        ["Special survey/intermediate survey due:", "SS 3"],
        ["Details of measurement equipment:", "Gauge 4 s/n 1182"],
        ["Qualification of operator:", "UT Level II"],
        ["Report Number:", 117, "consisting of 12 Sheets"],
        ["Name of operator:", "Operator A", "Name of surveyor:", "Surveyor B"],
        ["Signature of operator:", "........"],
    ]
    written = [
        "Made-up Auk",
        "C-1234",
        "Majuro",
        "40,100",
        "75,000 t",
        "June 2009",
        *["Made-up Register"] * 2,
        "TM-778",
    ]
    written += ["2023-01-01 to 2026-01-01", "Shipyard", "2024-05-14", "17 May 2024", "SS 3", "Gauge 4 s/n 1182"]
    written += ["UT Level II", "Operator A", "Surveyor B", "12"]
    contents = read(workbook({"Cover": cover, "S": TABLE}), imo=IMO)
    assert contents.particulars == dict(zip(PARTICULARS, written, strict=True))


@pytest.mark.parametrize(
    ("above", "issue"),
    [
        ([["Revision:", 2]], "2"),
        ([["Report status: Final"]], "Final"),
        ([["INTERIM REPORT No. 2"]], "INTERIM REPORT No. 2"),
        ([["Draft thickness measurement report"]], "Draft thickness measurement report"),
        ([["Final report"], ["Rev.", "B"]], "Final report Rev. B"),
        ([["Rev", "Description"]], None),
        ([["Draft marks"]], None),
    ],
)
def test_the_issue_comes_from_a_label_or_a_title(above, issue):
    rows = read(workbook({"S": [*above, *TABLE]}), **GIVEN).tables["report"].rows
    assert rows.row(0, named=True).get("report_issue") == issue
    assert issue is None or "source_title" not in rows.columns


def test_the_issue_is_no_part_of_a_place():
    contents = read(workbook({"S": [["Hold 1 - Interim report 2"], *TABLE]}), **GIVEN)
    assert cells(contents, "source_title", "report_issue") == {"D3": ("Hold 1", "Interim report 2")}


@pytest.mark.parametrize(("value", "expected"), [(1, ("1", None)), ("cracked", (None, "cracked"))])
def test_a_column_headed_issue_may_hold_a_defect(value, expected):
    contents = read(workbook({"S": [[*TABLE[0], "Issue"], [*TABLE[1], value]]}), **GIVEN)
    row = contents.tables["report"].rows.row(0, named=True)
    assert (row["report_issue"], row.get("remarks")) == expected

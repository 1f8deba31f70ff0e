"""Printed reports give the readings that were printed, however the pages were set up."""

import csv
from collections import Counter
from dataclasses import replace
from datetime import date
from random import Random

import pytest

from hullgauge.intake.options import Options
from hullgauge.intake.read import read_file
from tests import pdf_forms
from tests.pdf_writer import Style, Table, cover, sketch, write_pdf
from tests.support import IMO, ROOT, doubted, found, read

SHARED = ROOT.parent / "shared" / "cases"
HEADER = ["Item", "Side", "Member", "As built", "Max dim mm", "Gauged"]
GIVEN = {"imo": IMO, "survey_date": date(2024, 5, 17)}


def readings(contents):
    assert not contents.findings.refused, contents.findings.listed()
    rows = contents.tables["report"].rows.drop_nulls("gauged_mm")
    return sorted(rows.select("item", "side", "as_built_mm", "gauged_mm").rows())


def places(contents):
    table = contents.tables["report"]
    return [place.label for place in table.places(table.rows, "gauged_mm")]


def plates(*gauged, header=HEADER, **more):
    return Table([header, *([f"DK-{at}", "P", "deck plate", 12.0, 2.4, mm] for at, mm in enumerate(gauged, 1))], **more)


@pytest.mark.skipif(not SHARED.is_dir(), reason="The forms are others', and are kept outside the project.")
@pytest.mark.parametrize(("form", "count"), [("tm1", 24), ("tm2", 270), ("tm4", 882), ("tm6", 236)])
def test_real_forms_give_in_print_what_their_workbooks_give(form, count):
    printed = read((SHARED / "tm-pdf" / f"{form}.pdf").read_bytes(), **GIVEN)
    workbook = read((SHARED / "tm-forms" / f"{form}.xls").read_bytes(), **GIVEN)
    with (SHARED / "tm-forms" / "readings.csv").open() as file:
        listed = [row for row in csv.DictReader(file) if row["source_file"] == f"{form}.xls"]
    assert len(listed) == count
    assert Counter(one[1:] for one in readings(printed)) == Counter(
        (row["side"], float(row["as_built_mm"]), float(row["gauged_mm"])) for row in listed
    )
    assert readings(printed) == readings(workbook)
    assert found(printed, "warning").keys() == found(workbook, "warning").keys()


FORMS = {
    "tm1": pdf_forms.tm1,
    "tm2": pdf_forms.tm2,
    "tm4": pdf_forms.tm4,
    "unchecked tm4": lambda **more: pdf_forms.tm4(losses=False, **more),
    "wrapped": lambda **more: pdf_forms.plain(wrapped=True, **more),
}


@pytest.mark.parametrize("rules", ["grid", "rows", "columns", "none"])
@pytest.mark.parametrize("form", FORMS)
def test_any_page_set_up_gives_the_same_readings(form, rules):
    random = Random(f"{form} {rules}")
    table, expected = FORMS[form](seed=random.randrange(99), blanks=random.choice([0.1, 0.6]))
    style = replace(Style.at_random(random), rules=rules, upright_headers=random.random() < 0.25)
    contents = read(write_pdf([table], style))
    assert readings(contents) == sorted(expected), style
    assert not found(contents, "warning")
    assert contents.tables["report"].rows.select("imo", "survey_date").unique().rows() == [(IMO, date(2024, 5, 17))]


@pytest.mark.parametrize("headers", ["left", "centre"])
def test_a_reading_does_not_slide_into_a_column_left_blank(headers):
    """The port column is blank on the first page, and wide columns set the figures far from their headers."""
    rows = [["Description", "Item", "Original", "Max dim mm", "Gauged", None], [None] * 4 + ["P", "S"]]
    rows += [["Floor", at, 12.0, 2.4, *((None, 11.5) if at < 7 else (9.5, None))] for at in range(1, 10)]
    table = Table(rows, 2, merged=[(0, 4, 0, 5)], widths=[90] * 6)
    style = Style("none", repeat_header=False, rows_a_page=5, headers=headers)
    expected = [(f"Floor {at}", *(("S", 12, 11.5) if at < 7 else ("P", 12, 9.5))) for at in range(1, 10)]
    assert readings(read(write_pdf([table], style), **GIVEN)) == expected


def test_a_reading_is_placed_by_its_page_and_its_row_there():
    pages = []
    data = write_pdf([cover("Report"), plates(11.1, 11.2, 11.3)], Style(rows_a_page=2, repeat_header=False))
    contents = read_file(data, Options(**GIVEN), lambda step, total: lambda: pages.append(total))
    assert places(contents) == ["2!F2", "2!F3", "3!F1"]
    assert contents.tables["report"].rows["source_printed"].all()
    assert pages == [3, 3, 3]


def test_a_bad_cell_is_named_by_its_page():
    contents = read(write_pdf([plates(11.1, 11.2, "###")], Style(rows_a_page=2)), **GIVEN)
    assert [one.places[0].label for one in contents.findings.listed() if one.severity == "error"] == ["2!F1"]


def test_a_cover_names_the_ship_and_a_sketch_gives_no_readings():
    first = cover("THICKNESS MEASUREMENT REPORT", *pdf_forms.PARTICULARS, "Length: 180.5 m", "Breadth: 32.2 m")
    contents = read(write_pdf([first, plates(11.1, 11.2), sketch], Style("none")))
    assert readings(contents) == [("DK-1", "P", 12, 11.1), ("DK-2", "P", 12, 11.2)]
    assert contents.tables["report"].rows["imo"].to_list() == [IMO, IMO]
    assert set(doubted(contents)) == {"3"}


def test_several_forms_in_one_file_keep_their_own_titles():
    forms = [pdf_forms.tm4(12), pdf_forms.tm1(), pdf_forms.tm4(12, 1, tank="No.2 Wing Tank"), pdf_forms.tm2()]
    data = write_pdf([table for table, _ in forms], Style(rows_a_page=10, page_header="Made-up Gauging Ltd"))
    assert readings(read(data)) == sorted(one for _, expected in forms for one in expected)


@pytest.mark.parametrize("style", [Style(), Style("none", repeat_header=False), Style("rows", across_first=True)])
def test_columns_that_spill_to_further_pages_are_joined(style):
    table, expected = pdf_forms.tm4(20)
    contents = read(write_pdf([table], replace(style, columns_a_page=4, rows_a_page=9)))
    assert readings(contents) == sorted(expected)
    assert "joined_pages" in found(contents, "note")


@pytest.mark.parametrize(
    "gauged", ["Gaug\ned", "Gauged Thickne\nss", "Gauged Thicknes\ns", "G\na\nu\ng\ne\nd", "Measured thic", "auged"]
)
def test_a_broken_or_clipped_header_is_mended(gauged):
    data = write_pdf([plates(11.1, header=[*HEADER[:3], "Origina\nl", "Maximum Allowa\nDim. (mm)", gauged])])
    assert read(data, **GIVEN).tables["report"].rows.select(
        "side", "as_built_mm", "max_diminution_mm", "gauged_mm"
    ).rows() == [("P", 12, 2.4, 11.1)]


def test_a_name_that_overflows_its_cell_stays_whole():
    rows = [["Item", "Remarks", *HEADER[1:]], ["Deck plate abreast hatch 1", None, "P", "deck plate", 12.0, 2.4, 11.1]]
    data = write_pdf([Table(rows, widths=[40, 90, 30, 60, 50, 60, 50])])
    assert readings(read(data, **GIVEN)) == [("Deck plate abreast hatch 1", "P", 12, 11.1)]


def test_a_merged_name_serves_all_its_rows():
    rows = [HEADER, ["DK-1", "P", "deck plate", 12.0, 2.4, 11.1], [None, "S", "deck plate", 12.0, 2.4, 11.2]]
    rows += [
        ["DK-2", "P", "deck plate", 14.0, 2.4, 13.1],
        *([None, "P", "deck plate", None, 2.4, mm] for mm in (13.2, 13.3)),
    ]
    data = write_pdf([Table(rows, merged=[(1, 0, 2, 0), (3, 0, 5, 0), (3, 3, 5, 3)])])
    assert readings(read(data, **GIVEN)) == [
        ("DK-1", "P", 12, 11.1),
        ("DK-1", "S", 12, 11.2),
        *(("DK-2", "P", 14, mm) for mm in (13.1, 13.2, 13.3)),
    ]


def test_whole_numbers_are_figures_too():
    rows = [HEADER, ["DK-1", "P", "deck plate", 16, 3.2, 15], ["DK-2", "S", "deck plate", 16, None, 14.5]]
    rows = read(write_pdf([Table(rows, merged=[(1, 4, 2, 4)])]), **GIVEN).tables["report"].rows
    assert rows.select("max_diminution_mm", "gauged_mm").rows() == [(3.2, 15), (3.2, 14.5)]


def test_a_table_typed_in_one_font_width_is_read():
    rule, lines = (
        "+------+------+--------+",
        ["| Item | Side | Gauged |", "| DK-1 | P    |   11.1 |", "| DK 2 | S    |    9.1 |"],
    )
    data = write_pdf([cover(rule, lines[0], rule, *lines[1:], rule)], Style(font="Courier", size=14))
    rows = read(data, **GIVEN).tables["report"].rows
    assert rows.select("item", "side", "gauged_mm").rows() == [("DK-1", "P", 11.1), ("DK 2", "S", 9.1)]


def test_a_sketch_straight_under_an_unruled_table_gives_no_readings():
    def page(canvas):
        rows = [*plates(11.1, 11.2).rows, ["Web frame"], [*[""] * 5, 9.5], ["", 14.5, "", "", "", 8.5]]
        for y, row in enumerate(rows):
            for x, text in enumerate(row):
                canvas.drawString(40 + 70 * x, 540 - 13 * y, str(text))
        canvas.line(40, 400, 400, 490)

    contents = read(write_pdf([page]), **GIVEN)
    assert readings(contents) == [("DK-1", "P", 12, 11.1), ("DK-2", "P", 12, 11.2)]
    assert doubted(contents)


@pytest.mark.parametrize("rules", ["grid", "none"])
def test_struck_and_white_readings_are_not_read_and_are_named(rules):
    contents = read(write_pdf([plates(11.1, 6.2, 7.3, struck=[(2, 5)], white=[(3, 5)])], Style(rules)), **GIVEN)
    rows = contents.tables["report"].rows
    assert rows["gauged_mm"].drop_nulls().to_list() == [11.1]
    assert {"6.2", "7.3"} <= {place.value for one in contents.findings.listed() for place in one.places}


def test_a_plate_read_over_a_page_break_is_one_and_a_namesake_in_another_table_is_not():
    one = Table([HEADER, *([name, "P", "deck plate", 12.0, 2.4, 11.0] for name in ("DK-1", "DK-2", "DK-2", "DK-3"))])
    contents = read(write_pdf([one, plates(7.0)], Style(rows_a_page=2)), **GIVEN)
    assert contents.tables["report"].rows["source_run"].to_list() == [None] * 4 + [2]
    assert found(contents, "warning") == {"repeated_name": ["A1"]}


def test_a_file_locked_only_against_copying_is_read():
    assert readings(read(write_pdf([plates(11.1)], Style(password="")), **GIVEN)) == [("DK-1", "P", 12, 11.1)]

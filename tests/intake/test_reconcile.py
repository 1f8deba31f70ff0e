"""Every figure that could be a reading is read, explained or asked about. All files are made up."""

import io

import openpyxl
import pytest

from tests.pdf_writer import Table, cover, write_pdf
from tests.support import read, workbook

ABOVE = ["IMO number:", 9001502, "Survey date:", "2024-05-17"]
HEADER = ["Item", "Side", "As built (mm)", "Max dim (mm)", "Gauged (mm)", "Remarks"]
TITLES = ("IMO number: 9001502", "Date of measurement: 2024-05-17")


def table(**beside):
    """Rows 3 to 6 of a sheet. `beside` has further cells by row, as in `row4=["remark"]`."""
    gauged = {3: 15.4, 4: 15.1, 5: 14.8, 6: 15.6}
    return [[f"Deck plate {row - 2}", "P", 16, 3.2, mm, *beside.get(f"row{row}", ())] for row, mm in gauged.items()]


def asked(data, **options):
    contents = read(data, **options)
    assert not contents.findings.refused, contents.findings.listed()
    return {place.label for doubt in contents.findings.doubts.values() for place in doubt.places}


def in_sheet(rows, header=HEADER, **others):
    return asked(workbook({"UT": [ABOVE, header, *rows], **others}))


@pytest.mark.parametrize(
    "remark",
    [
        "min. 9.8 mm at aft end",
        "regauged 11.9",
        "11.9",
        "aft end 11,9",
        "min 10 mm",
        "re-gauged at FR 45: 12",
        "t=11.9mm",
        "35% down at aft end",
        "diminution 33%",
        "orig. 16.0, now 11.9",
        "in way of frame 12 only 9.8 mm",
    ],
)
def test_a_figure_in_a_remark_is_asked_about(remark):
    assert in_sheet(table(row4=[remark])) == {"UT!F4"}


@pytest.mark.parametrize(
    "remark",
    [
        "15.1 confirmed",
        "limit 12.8 mm",
        "min. 12.8",
        "as built 15.5 mm by drawing",
        "FR 12.5 to 14.5",
        "see photo 12",
        "gauged 17.05.2024 at 10:30",
        "2.5 m from bulkhead, 12.5 % loss",
        "FB 150x12.5",
        "insert 300 x 400 x 12.5 mm",
        "previous survey 15.9",
        "UR Z10.2",
        "5 readings",
        "wasted, 9.8 mm at aft end",  # This one puts the plate under review, with the remark before the surveyor.
    ],
)
def test_a_figure_that_its_words_or_its_row_explain_is_not(remark):
    assert in_sheet(table(row4=[remark])) == set()


@pytest.mark.parametrize(
    "figure, is_asked",
    [(11.9, True), (12, True), ("11.9 mm", True), (3.5, True), (15.1, False), (0.9, False), (5.6, False), (240, False)],
)
def test_a_figure_in_the_margin_is_asked_about_unless_the_row_gives_it(figure, is_asked):
    assert in_sheet(table(row4=[None, None, figure])) == ({"UT!H4"} if is_asked else set())


@pytest.mark.parametrize(
    "title, figures, is_asked",
    [
        ("Xq", [15.2, 11.9, 14.1, 15.0], True),
        ("Xq", [15, 12, 14, 15], True),
        ("Xq", [11, 12, 13, 14], False),
        ("Xq", [3.8, 5.6, 7.5, 2.5], False),  # Each row's loss in per cent.
        ("Frame no.", [15, 12, 14, 15], False),
        ("Air temperature", [8.2, 11.9, 6.1, 4.5], False),
        ("Gauged 2019", [15.8, 15.7, 15.5, 15.9], False),
    ],
)
def test_a_column_that_was_not_read(title, figures, is_asked):
    rows = [[*row, None, figure] for row, figure in zip(table(), figures, strict=True)]
    assert ("UT!G2" in in_sheet(rows, [*HEADER, title])) == is_asked
    assert asked(workbook({"UT": [ABOVE, [*HEADER, title], *rows]}), columns={title: "ignore"}) == set()


@pytest.mark.parametrize(
    "line, is_asked",
    [
        ("Deck plate 2 (P) found holed, to be renewed", True),
        ("* A crack was noted at the hatch corner", True),
        ("Note: deck plate 2 regauged at 11.9 mm", True),
        ("Deck plate 2 checked again: 15.1 mm", False),
        ("R = to be renewed, S = substantial corrosion", False),
        ("If the result is negative, the structure shall be renewed", False),
        ("Probe 5.0 MHz, calibration block 10.0 mm", False),
        ("No cracks were found", False),
    ],
)
def test_a_line_under_the_table(line, is_asked):
    assert in_sheet([*table(), [], [line]]) == ({"UT!A8"} if is_asked else set())


def test_lines_of_a_pdf_that_reached_no_cell():
    lines = (
        "Deck plate 2 (P) found holed",
        "Deck plate 2 regauged at 11.9 mm",
        "Probe 5.0 MHz",
        "No cracks were found",
    )
    pages = [cover("Notes", line) for line in lines]
    assert asked(write_pdf([Table([HEADER, *table()], titles=TITLES), *pages])) == {"2", "3"}


@pytest.mark.parametrize(
    "name, is_asked",
    [
        ("Deck plate 2 (holed)", True),
        ("Deck plate 2 cracked", True),
        ("Doubler plate 2", False),
        ("Drain hole 2", False),
    ],
)
def test_a_defect_in_a_name(name, is_asked):
    rows = table()
    rows[1][0] = name
    assert in_sheet(rows) == ({"UT!A4"} if is_asked else set())


@pytest.mark.parametrize("note, is_asked", [("regauged 11.9", True), ("holed", True), ("15.1 checked twice", False)])
def test_a_comment_on_a_reading(note, is_asked):
    book, file = openpyxl.load_workbook(io.BytesIO(workbook({"UT": [ABOVE, HEADER, *table()]}))), io.BytesIO()
    book["UT"]["E4"].comment = openpyxl.comments.Comment(note, "Operator")
    book.save(file)
    assert asked(file.getvalue()) == ({"UT!E4"} if is_asked else set())


def test_a_sheet_with_no_table():
    particulars = [["Breadth", 18.5], ["Draught:", 12.8], ["Calibration block", 10.5]]
    assert in_sheet(table(), Cover=particulars, Summary=[["Deck plate 2", 15.1, 16]]) == set()
    extra = {"Extra": [["Deck plate 2", 11.9], ["Hatch corner", 9.8]]}
    assert in_sheet(table(), **extra) == {"Extra!B1", "Extra!B2"}
    assert asked(workbook({"UT": [ABOVE, HEADER, *table()], **extra}), skip_sheets=["extra"]) == set()


def test_a_file_in_inches_is_judged_by_its_own_sizes():
    header = ["Item", "Side", "As built (in)", "Max dim (in)", "Gauged (in)", "Remarks"]
    rows = [["A1", "P", 0.625, 0.125, 0.6, None, None, 0.41], ["A2", "P", 0.625, 0.125, 0.59, "9.8 mm aft"]]
    assert in_sheet(rows, header) == {"UT!H3", "UT!F4"}


@pytest.mark.parametrize(
    ("line", "is_asked"),
    [
        ("Deck plate 3 is below the limit at 9.4 mm", True),
        ("Deck plate 3 with 2 MHz probe 9.4 mm", True),
        ("Note: Deck plate 3 is an insert, original thickness 22.0 mm", True),
        ("Deck plate 3: original thickness 16 mm, limit 12.8 mm", False),
    ],
)
def test_in_a_line_that_names_a_plate_only_its_own_figures_explain_a_thickness(line, is_asked):
    assert in_sheet([*table(), [], [line]]) == ({"UT!A8"} if is_asked else set())


def test_a_figure_in_a_printed_footer_or_beside_a_name_is_asked_about():
    book = openpyxl.load_workbook(io.BytesIO(workbook({"UT": [ABOVE, HEADER, *table()]})))
    book["UT"].oddFooter.left.text, book["UT"].oddFooter.left.size = "Page &P of &N", 12
    book.save(plain := io.BytesIO())
    book["UT"].oddFooter.center.text = "Correction: Deck plate 3 P gauged 9.4 mm"
    book["UT"]["A4"], book["UT"]["A6"] = "Deck plate 2 (aft end 9.4 mm)", "Deck plate 4 (16 mm)"
    book.save(corrected := io.BytesIO())
    assert (asked(plain.getvalue()), asked(corrected.getvalue())) == (set(), {"UT!A1", "UT!A4"})


def test_a_figure_that_a_number_format_shows_is_asked_about():
    book = openpyxl.load_workbook(io.BytesIO(workbook({"UT": [ABOVE, HEADER, *table()]})))
    book["UT"]["E4"].number_format = '0.0" (now 9.4)"'
    book.save(data := io.BytesIO())
    assert asked(data.getvalue()) == {"UT!A1"}


@pytest.mark.parametrize(
    ("header", "figures"), [("Diminution (mm)", (0.6, 4.6, 0.2, 0.9)), ("Last reading", (15.9, 9.4, 14.8, 15.6))]
)
def test_a_known_column_that_makes_a_plate_thinner_than_its_reading_is_asked_about(header, figures):
    rows = [[*row, figure] for row, figure in zip(table(), figures, strict=True)]
    assert in_sheet(rows, [*HEADER[:-1], header]) == {"UT!F4"}

"""Made-up forms with the structure of the IACS ones: the CSR forms' marks, the UR S31 form, and tables of areas."""

import pytest

from tests import pdf_forms
from tests.pdf_writer import Style, Table, write_pdf
from tests.support import cells, found, read, workbook

_ = None
SURVEY = {"imo": 9001502, "survey_date": "2024-05-17"}
ENDS = [(17.1, 17.2, 17.3, 13.7), (14.7, 16.6, 16.7, 16.8), (17.5, 17.6, 17.7, 17.8)]
MARKED = "Item,Side,As built,Max dim,Gauged\nA,P,12,2.4,8.1 R\nB,P,12,2.4,9.8 S\nC,P,12,2.4,11.5\n"
AREAS = [
    ["Section", "Item", "Measured", "As-built", "Diminution"],
    [_, _, "cm2", "cm²", "cm2 (%)"],
    ["Transverse section 1", "Deck flange", 5120.5, 5400, 279.5],
    ["Transverse section 1", "Bottom flange", 96.4, 99.5, 3.1],
]


@pytest.fixture(params=["xlsx", "pdf"])
def as_file(request):
    def written(*tables):
        if request.param == "pdf":
            return write_pdf(tables, Style(size=6))
        return workbook({f"S{at}": [*([one] for one in t.titles), *t.rows] for at, t in enumerate(tables)})

    return written


def rows_of(contents, *names):
    assert not contents.findings.refused and not contents.findings.doubts, contents.findings.listed()
    assert found(contents, "warning") == {}
    return sorted(contents.tables["report"].rows.select(names).rows(), key=str)


def readings_of(contents):
    return rows_of(contents, "item", "side", "as_built_mm", "gauged_mm")


@pytest.mark.parametrize("options", [{}, {"marks": {"R": "renewed"}}, {"answers": {"mark:R": "new_plate"}}])
def test_a_csr_form_says_itself_what_its_marks_mean_and_each_is_of_one_reading(as_file, options):
    table, readings = pdf_forms.tm1_csr(ENDS)
    contents = read(as_file(table), **options)
    assert readings_of(contents) == sorted(readings, key=str)
    marked = [row for row in rows_of(contents, "gauged_mm", "side", "point", "firm_flag") if row[-1]]
    assert marked == [(13.7, "S", "aft", "to_renew"), (14.7, "P", "forward", "substantial")]


def test_a_mark_elsewhere_holds_its_worse_meaning_and_is_asked_about_once_for_a_firm():
    contents = read(MARKED, **SURVEY)
    assert cells(contents, "firm_flag") == {"E2": ("to_renew",), "E3": ("substantial",), "E4": (None,)}
    doubts = contents.findings.doubts
    assert [(one.kind, one.suggested, one.places[0].cell) for one in doubts.values()] == [
        ("columns", "to_renew", "E2"),
        ("columns", "substantial", "E3"),
    ]
    other = read("Gauged,Item,Side\n7.0 R,D,S\n", **SURVEY).findings.doubts
    assert other["mark:R"].layout == doubts["mark:R"].layout is not None


def test_an_answer_gives_a_mark_its_meaning():
    contents = read(MARKED, answers={"mark:R": "new_plate", "mark:S": "ignore"}, **SURVEY)
    assert rows_of(contents, "item", "gauged_mm", "renewed_mm", "firm_flag") == [
        ("A", None, 8.1, "new_plate"),
        ("B", 9.8, None, "ignore"),
        ("C", 11.5, None, None),
    ]
    assert list(read(MARKED, answers={"mark:R": "renewed", "mark:S": "?"}, **SURVEY).findings.doubts) == ["mark:S"]


@pytest.mark.parametrize("space", ["", " ", "_"])
def test_the_s31_form_gives_an_item_for_each_zone_of_a_frame(as_file, space):
    table, readings = pdf_forms.tm7_s31([(11.5, 8.4, 11.7, 11.8), (11.1, 11.2, 10.2, 11.4)], space)
    contents = read(as_file(table))
    assert readings_of(contents) == sorted(readings, key=str)
    assert set(rows_of(contents, "renewal_mm", "t_coat_mm")) == {(9.0, 10.2)}


def test_two_forms_whose_rows_line_up_are_not_one_wide_table():
    (first, some), (second, others) = (pdf_forms.tm4(6, seed, 0, f"No.{seed} Tank") for seed in (1, 2))
    second.rows[0][0] = "Description"
    first.titles, second.titles = ([f"No.{number} Tank", "Report No. ........ R-7"] for number in (1, 2))
    contents = read(write_pdf([first, second], Style(size=6)), **SURVEY)
    assert readings_of(contents) == sorted(some + others, key=str)
    assert "joined_pages" not in found(contents, "note")


def test_the_notes_on_the_back_of_a_form_are_not_its_last_column():
    def notes(canvas):
        canvas.setPageSize((595, 842))
        canvas.setFont("Helvetica", 8)
        canvas.drawString(60, 842 - 110, "NOTES")
        canvas.drawString(60, 842 - 165, "Use one form for each tank.")

    table, readings = pdf_forms.tm4(8, blanks=0)
    contents = read(write_pdf([table, notes]))
    assert readings_of(contents) == sorted(readings, key=str)
    assert "joined_pages" not in found(contents, "note")


def test_the_rules_name_in_a_page_header_is_not_a_lost_reading():
    table, readings = pdf_forms.tm7_s31([(11.5, 10.2, 11.7, 11.8)] * 4)
    contents = read(write_pdf([table], Style(size=6, rows_a_page=2, page_header="Z10.2 Annex II")))
    assert readings_of(contents) == sorted(readings, key=str)


def test_a_column_about_paint_is_not_t_coat():
    contents = read("Item,Side,Gauged,Coat\nA,P,11.5,epoxy\n", **SURVEY)
    assert "t_coat_mm" not in contents.tables["report"].rows.columns


def test_a_table_of_areas_is_passed_over(as_file):
    table, readings = pdf_forms.tm4(3)
    contents = read(as_file(table, Table(AREAS, 2, ["Transverse sectional area of hull girder flange"])))
    assert readings_of(contents) == sorted(readings, key=str)
    assert "area_table" in found(contents, "note")


def test_readings_with_a_column_of_areas_beside_them_are_read():
    contents = read("Item,Side,Gauged,Measured cm2\nA,P,11.5,230\n", **SURVEY)
    assert cells(contents, "gauged_mm") == {"C2": (11.5,)}


@pytest.mark.parametrize(
    "line",
    [
        ["Report No. .....", "R-7", "........"],
        ["Report No. ..", "........", "R-7"],
        ["Report", "No. ..", "R-7", "......."],
    ],
)
def test_a_value_typed_on_a_dotted_line_is_its_labels(line):
    rows = [line, ["LOCATION OF STRUCTURE Aft end"], *pdf_forms.tm4(1, blanks=0)[0].rows]
    contents = read(workbook({"Form": rows}), **SURVEY)
    assert {(number, item.split(" / ")[0]) for number, item in rows_of(contents, "report_no", "item")} == {
        ("R-7", "Aft end")
    }


def test_a_firm_is_asked_once_what_its_mark_means(home):
    home.register()

    def report(day, item):
        header = "imo,survey_date,firm,item,side,as_built_mm,renewal_mm,gauged_mm"
        return f"{header}\n9001502,{day},Made-up,{item},P,12,9.6,8.1 R\n"

    home.load("first.csv", report("2024-05-17", "A"))
    assert home.statuses("current_items") == {"A": "renew"}
    [(question,)] = home.sql("SELECT question_id FROM questions WHERE state = 'open'")
    assert home.run("answer", question, "renewed", "--by", "Made-up").status == 0
    home.load("second.csv", report("2025-05-17", "B"))
    assert home.statuses("current_items") == {"A": "ok", "B": "ok"}
    assert home.sql("FROM questions WHERE state = 'open'") == []

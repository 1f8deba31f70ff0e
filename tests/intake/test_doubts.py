"""Made-up files in which a wasted plate could pass for sound, and their sound likenesses, which must still load."""

import io
import re
import zipfile
from datetime import date
from random import Random

import pypdfium2
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader

from hullgauge.intake.files.scan import document
from tests.pdf_writer import Style, Table, write_pdf
from tests.support import IMO, cells, found, workbook
from tests.support import read as read_any

PLAIN = ["Item", "Side", "As built", "Renewal thickness", "Gauged"]
FORM = ["Structural member", "Item", "Org. Thk.", "Max allowable diminution mm", "Gauged P", "Gauged S"]
FLOOR = ["Floor", 1, 12, 2.5, 11.8, 11.7]
OPTIONS = {"imo": IMO, "survey_date": date(2024, 5, 17)}


def read(content):
    return read_any(workbook({"S": content}) if isinstance(content, list) else content, **OPTIONS)


def plate(name, mm, *more):
    return [name, "P", 12.0, 9.5, mm, *more]


def items(contents):
    return [item for (item,) in cells(contents, "item").values()]


@pytest.mark.parametrize(("rules", "rows"), [("none", 2), ("none", 3), ("rows", 4), ("columns", 5)])
def test_a_tank_merged_down_unruled_rows_is_refused(rules, rows):
    body = [
        [None if at else f"No.{tank} WBT", *plate(f"Plate {at + 1}", mm)]
        for tank, mm in ((1, 11.8), (2, 8.8))
        for at in range(rows)
    ]
    table = Table([["Tank", *PLAIN], *body], merged=[(1, 0, rows, 0), (rows + 1, 0, 2 * rows, 0)])
    assert list(found(read(write_pdf([table], Style(rules=rules))), "error")) == ["unclear_merge"]


@pytest.mark.parametrize("column", [0, 2, 3])
def test_a_name_or_size_merged_down_a_form_is_read_only_with_rules(column):
    body = [["Floor", at, 12.0, 2.5, 8.8, 8.7] for at in (1, 2, 3)]
    body[1][column] = body[2][column] = None
    table = Table([FORM, ["Deck", 1, 15.0, 3.0, 14.8, 14.7], *body], merged=[(2, column, 4, column)])
    assert "unclear_merge" in found(read(write_pdf([table], Style(rules="none"))), "error")
    assert cells(read(write_pdf([table])), "item", "as_built_mm", "max_diminution_mm")["E3"] == ("Floor 1", 12, 2.5)


@pytest.mark.parametrize(("below_top", "refused"), [(0, False), (1, True), (2, True)])
def test_merged_cells_drawn_last_are_read_only_at_the_top_of_their_rows(below_top, refused):
    def draw(canvas):
        for row, texts in enumerate([PLAIN, *(plate(f"Plate {at}", 11.8) for at in range(6))]):
            for column, text in enumerate(texts):
                canvas.drawString(170 + 110 * column, 500 - 13 * row, str(text))
        for row, text in ((0, "Tank"), (1 + below_top, "No.1 WBT"), (4 + below_top, "No.2 WBT")):
            canvas.drawString(60, 500 - 13 * row, text)

    assert list(found(read(write_pdf([draw])), "error")) == (["unclear_merge"] if refused else [])


def test_an_unruled_column_that_is_only_sparse_is_read():
    rows = [[*PLAIN, "Frame"], plate("A", 11.8), plate("B", 11.7, 92), plate("C", 11.6)]
    contents = read(write_pdf([Table(rows)], Style(rules="none")))
    assert list(cells(contents, "item", "frame").values()) == [("A", None), ("B", "92"), ("C", None)]


@pytest.mark.parametrize(
    "tanks",
    [
        [None, "No.1 WBT", None, None, "No.2 WBT", None],
        [None, None, "No.1 WBT", None, None, "No.2 WBT"],
        [None, None, None, "No.2 WBT", None, None],
    ],
)
def test_plates_of_two_tanks_stay_apart_wherever_the_tank_is_typed(home, tanks):
    home.register()
    body = [[tank, *plate(f"Plate {at % 3 + 1}", 11.8 if at < 3 else 11.0)] for at, tank in enumerate(tanks)]
    home.load("r.xlsx", workbook({"S": [["Tank", *PLAIN], *body]}), "--imo", IMO, "--survey-date", "2024-05-17")
    assert sorted(home.sql("SELECT gauged_mm FROM item_results")) == [(11.0,)] * 3 + [(11.8,)] * 3


def test_further_readings_go_with_the_row_that_states_the_tank(home):
    home.register()
    readings = [("No.1 WBT", 11.8), (None, 11.6), ("No.2 WBT", 8.8), (None, 8.6)]
    rows = [["Tank", *PLAIN], *([tank, *plate("Plate 1", mm)] for tank, mm in readings)]
    home.load("r.xlsx", workbook({"S": rows}), "--imo", IMO, "--survey-date", "2024-05-17")
    assert home.statuses() == {"No.1 WBT / Plate 1": "ok", "No.2 WBT / Plate 1": "renew"}


@pytest.mark.parametrize(("header", "first", "second"), [("Point", 1, 2), ("Kind", "general", "pit")])
def test_passes_that_are_told_apart_are_of_one_plate(header, first, second):
    rows = [plate("A", 11.8, first), plate("B", 11.8, first), plate("A", 8.8, second), plate("B", 8.8, second)]
    contents = read([[*PLAIN, header], *rows])
    assert items(contents) == ["A", "B", "A", "B"]
    assert not contents.findings.listed()


@pytest.mark.parametrize(
    ("name", "width", "severity", "code"),
    [
        ("Side shell plating st...", 150, "error", "cut_name"),
        ("Side shell plating stra", 78, "error", "cut_name"),
        ("Side shell plating No.", 95, "error", "cut_name"),
        ("Side shell plating", 85, "warning", "full_name"),
    ],
)
def test_names_that_the_printer_shortened_are_not_averaged_in_silence(name, width, severity, code):
    table = Table([PLAIN, plate(name, 11.8), plate(name, 8.8)], widths=[width, 40, 60, 90, 60])
    assert code in found(read(write_pdf([table])), severity)


def test_like_readings_of_a_name_that_fills_its_cell_are_of_one_plate():
    name = "Side shell plating stra"
    contents = read(write_pdf([Table([PLAIN, plate(name, 11.8), plate(name, 11.5)], widths=[78, 40, 60, 90, 60])]))
    assert items(contents) == [name, name]
    assert not contents.findings.listed()


def _over(picture, sizes=(9,)):
    def draw(canvas):
        if picture:
            canvas.drawImage(ImageReader(picture), 0, 0, 841.89, 595.28)
        for row, texts in enumerate([PLAIN, *(plate(f"Plate {at}", 11.8) for at in (1, 2, 3))]):
            for column, text in enumerate(texts):
                canvas.setFont("Helvetica", Random(5 * row + column).choice(sizes))
                canvas.drawString(60 + 110 * column, 500 - 16 * row, str(text))

    return write_pdf([draw])


def test_a_scanners_text_is_not_trusted_for_being_visible(monkeypatch):
    monkeypatch.setattr(document, "engine_version", lambda: None)
    scan = pypdfium2.PdfDocument(_over(None))[0].render(scale=2, grayscale=True).to_pil()
    assert list(found(read(_over(scan)), "error")) == ["scanned_page"]
    paper = Image.new("L", (40, 30), 235)
    assert list(found(read(_over(paper, sizes=(8.4, 8.7, 9, 9.2, 9.5))), "error")) == ["scanned_page"]
    on_stationery = read(_over(paper))
    assert items(on_stationery) == ["Plate 1", "Plate 2", "Plate 3"]
    assert list(found(on_stationery, "warning")) == ["picture_page"]


@pytest.mark.parametrize(("pattern", "left"), [(rb"<sheetData>.*</sheetData>", b""), (rb"sheetData", b"sheetDatb")])
def test_a_worksheet_that_lost_its_cells_is_damaged(pattern, left):
    whole, broken = workbook({"A": [PLAIN, plate("A", 11.8)], "B": [PLAIN, plate("B", 8.8)], "C": []}), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(whole)) as old, zipfile.ZipFile(broken, "w") as new:
        for part in old.namelist():
            new.writestr(part, re.sub(pattern, left, old.read(part)) if "sheet2" in part else old.read(part))
    assert not read(whole).findings.refused
    assert list(found(read(broken.getvalue()), "error")) == ["damaged"]


@pytest.mark.parametrize(
    "rows",
    [
        [PLAIN, plate("A", 11.8), ["Item", "Side", "Ist", "Grenze", "Soll"], ["B", "P", 8.8, 9.5, 12]],
        [PLAIN, plate("A", 11.8), ["", "", "Gauged", "Renewal thickness", "As built"], ["B", "P", 8.8, 9.5, 12]],
        [FORM, FLOOR, [*FORM[:2], "Ist", "Ist", "Soll", "Grenze"], ["Floor", 2, 8.8, 8.7, 12, 2.5]],
        [FORM, FLOOR, ["", "", "", "", "S", "P"], ["Floor", 2, 12, 2.5, 8.8, 11.7]],
    ],
)
def test_columns_headed_anew_in_part_are_refused(rows):
    assert "unclear_column" in found(read(rows), "error")


def test_a_header_in_two_languages_may_come_again():
    header = [PLAIN, ["", "Side", "Soll", "Grenze", "Ist"]]
    contents = read([*header, plate("A", 11.8), *header, plate("B", 8.8)])
    assert list(cells(contents, "item", "gauged_mm").values()) == [("A", 11.8), ("B", 8.8)]


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ([FORM, FLOOR, ["Floor", 2, None, None, "See sketch"]], {"unread_row": ["E3"]}),
        ([[*PLAIN, "Velocity"], plate("A", 11.8, 5920.5)], {}),
        ([FORM, FLOOR, ["Floor", 2, None, None, "N/A"]], {}),
    ],
)
def test_what_may_be_a_reading_and_is_not_read_is_warned_of(rows, warned):
    assert found(read(rows), "warning") == warned


@pytest.mark.parametrize(("header", "values"), [("Year", [2024, 2019]), ("", ["No.1 WBT", "No.2 WBT"])])
def test_a_year_or_an_unheaded_last_column_keeps_rows_apart(header, values):
    contents = read([[*PLAIN, header], plate("A", 8.8, values[0]), plate("A", 11.8, values[1])])
    assert list(cells(contents, "source_other").values()) == [(f"{header or 'Unheaded'}={one}",) for one in values]

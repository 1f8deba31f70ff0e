"""A PDF that cannot be read whole is refused, with the cause and the page."""

import io
import zlib
from random import Random

import pypdfium2
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader

from hullgauge.intake.files.pdf.page import PAGES
from hullgauge.intake.files.scan import document
from tests import pdf_forms
from tests.intake.test_pdf import GIVEN, HEADER, plates, readings
from tests.pdf_writer import Style, Table, cover, sketch, write_pdf
from tests.support import found, read


def errors(data):
    listed = read(data, **GIVEN).findings.listed()
    return {one.code: [place.sheet for place in one.places] for one in listed if one.severity == "error"}


@pytest.fixture(autouse=True)
def without_the_extra_for_scans(monkeypatch):
    monkeypatch.setattr(document, "engine_version", lambda: None)


def picture_of(part, style=None, tilt=0.0):
    """A page to draw: the part, printed and then scanned."""
    image = pypdfium2.PdfDocument(write_pdf([part], style))[0].render(scale=1.7, grayscale=True).to_pil()
    image = image.rotate(tilt, Image.Resampling.BILINEAR, fillcolor=255).point(lambda shade: 30 + 0.8 * shade)
    return lambda canvas: canvas.drawImage(ImageReader(image), 0, 0, 842, 595)


def raw_pdf(content, pages=1, filters=b"", font=b"/BaseFont/Helvetica"):
    """Pages that share one stream. PDFium finds the objects without an index."""
    page = b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 842 595]/Contents 3 0 R/Resources<</Font<</F 4 0 R>>>>>>"
    kids = b" ".join(b"%d 0 R" % (at + 5) for at in range(pages))
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Count %d/Kids[%s]>>" % (pages, kids),
        b"<</Length %d%s>>stream\n%s\nendstream" % (len(content), filters, content),
        b"<</Type/Font/Subtype/Type1%s>>" % font,
        *[page] * pages,
    ]
    body = b"".join(b"%d 0 obj\n%s\nendobj\n" % pair for pair in enumerate(objects, 1))
    return b"%PDF-1.4\n" + body + b"trailer<</Root 1 0 R>>\n%%EOF\n"


def text_of(rows):
    """Drawing commands for unruled rows."""
    cells = ((40 + 90 * x, 550 - 14 * y, text) for y, row in enumerate(rows) for x, text in enumerate(row))
    return b"".join(b"BT/F 8 Tf %d %d Td(%s)Tj ET\n" % (x, y, str(text).encode()) for x, y, text in cells)


def test_a_password_is_told_as_such():
    assert errors(write_pdf([plates(11.1)], Style(password="secret"))) == {"encrypted": []}


def test_a_scan_is_told_that_it_is_a_picture():
    (finding,) = read(write_pdf([picture_of(plates(11.1))]), **GIVEN).findings.listed()
    assert (finding.code, "picture" in finding.cause) == ("scanned_page", True)


@pytest.mark.parametrize(("rules", "tilt"), [("grid", 0.7), ("none", 0)])
def test_one_scanned_table_among_printed_pages_refuses_the_file(rules, tilt):
    scanned = picture_of(pdf_forms.tm4(18)[0], Style(rules), tilt)
    assert errors(write_pdf([plates(11.1), scanned])) == {"scanned_page": ["2"]}


def test_a_picture_of_a_sketch_or_a_letter_only_warns():
    words = [
        "This",
        "firm",
        "is",
        "approved",
        "to",
        "measure",
        "the",
        "thickness",
        "of",
        "hull",
        "structures",
        "until",
        "further",
        "notice",
    ]
    letter = cover(*(" ".join(Random(line).sample(words, 12)) for line in range(14)))
    contents = read(write_pdf([plates(11.1), picture_of(sketch), picture_of(letter)]), **GIVEN)
    assert len(readings(contents)) == 1
    assert found(contents, "warning") == {"picture_page": ["", ""]}


@pytest.mark.parametrize("behind", [False, True])
def test_text_guessed_by_a_scanner_is_not_trusted(behind):
    table = plates(*[11.1] * 4)

    def recognised(canvas):
        for layer in sorted(["picture", "text"], reverse=behind):
            if layer == "picture":
                picture_of(table)(canvas)
            for y, row in enumerate(table.rows if layer == "text" else ()):
                for x, text in enumerate(row):
                    canvas.drawString(40 + 60 * x, 540 - 13 * y, str(text), mode=0 if behind else 3)

    assert errors(write_pdf([plates(11.1), recognised])) == {"scanned_page": ["2"]}


def test_a_font_that_does_not_name_its_letters_is_refused():
    content = text_of(plates(11.1, 11.2).rows)
    assert len(readings(read(raw_pdf(content), **GIVEN))) == 2
    names = b"".join(b"/g%d" % code for code in range(32, 127))
    font = b"/BaseFont/Helvetica/Encoding<</Differences[32%s]>>" % names
    assert errors(raw_pdf(content, font=font)).keys() & {"unreadable_font", "scanned_page"}


@pytest.mark.parametrize("rules", ["grid", "none"])
def test_a_page_of_readings_under_unknown_headers_refuses_the_file(rules):
    foreign = Table([["Plaat", "Nieuw", "Gemeten"], *([f"D{at}", 12.0, 9.5] for at in range(4))], widths=[150] * 3)
    assert errors(write_pdf([plates(11.1), foreign], Style(rules))) == {"unread_page": ["2"]}


@pytest.mark.parametrize("rules", ["grid", "none"])
def test_spilled_columns_with_a_page_missing_are_not_guessed_at(rules):
    table = pdf_forms.tm4(20, losses=False)[0]
    table.widths = [70] * 6
    document = pypdfium2.PdfDocument(write_pdf([table], Style(rules, False, rows_a_page=8, columns_a_page=4)))
    document.del_page(4)
    document.save(file := io.BytesIO())
    assert errors(file.getvalue())


def test_a_calibration_table_is_not_taken_for_readings():
    rows = [["Nominal", "Measured"], [5.0, 5.1], [10.0, 10.0], [15.0, 15.1]]
    contents = read(write_pdf([Table(rows, titles=["Calibration of the gauge"]), plates(11.1)]), **GIVEN)
    assert readings(contents) == [("DK-1", "P", 12, 11.1)]
    assert not contents.findings.doubts


@pytest.mark.parametrize(("wrong", "refused"), [(2, False), (4, True)])
def test_readings_that_disagree_with_their_diminutions_throughout_are_refused(wrong, refused):
    rows = [[*row, 3.0 if at < wrong else 0.9] for at, row in enumerate(plates(*[11.1] * 6).rows[1:])]
    data = write_pdf([Table([[*HEADER, "Diminution mm"], *rows])])
    assert errors(data) == ({"figures_disagree": ["1"] * wrong} if refused else {})


def clipped(text, width, column, row):
    x, y = 40 + 90 * column, 550 - 14 * row
    return b"q %d %d %d 12 re W n BT/F 8 Tf %d %d Td(%s)Tj ET Q\n" % (x - 1, y - 3, width, x, y, text)


def test_what_the_edge_of_a_cell_cuts_off_is_not_guessed_at():
    def printed(row, column, text, width):
        rows = [list(cells) for cells in plates(11.1, 11.2).rows]
        rows[row][column] = ""
        return raw_pdf(text_of(rows) + clipped(text, width, column, row))

    assert errors(printed(1, 5, b"11.", 9)) == {"not_number": ["1"]}
    assert errors(printed(0, 4, b"Max diminution", 52)) == {"cut_header": ["1"]}
    assert found(read(printed(1, 0, b"Deck plate fr", 42), **GIVEN), "warning") == {"cut_name": ["A2"]}


def test_names_cut_to_the_same_words_are_not_averaged():
    rows = [HEADER, *(["", *row[1:]] for row in plates(11.1, 7.2).rows[1:])]
    names = clipped(b"Deck plate fr", 42, 0, 1) + clipped(b"Deck plate fr", 42, 0, 2)
    assert errors(raw_pdf(text_of(rows) + names)) == {"cut_name": ["1", "1"]}


def test_what_was_filled_in_or_struck_out_in_a_viewer_counts():
    def page(canvas):
        for y, row in enumerate(plates(11.1, 6.2, "").rows):
            for x, text in enumerate(row):
                canvas.drawString(40 + 70 * x, 540 - 16 * y, str(text))
        canvas.acroForm.textfield(value="9.5", x=388, y=488, width=30, height=13, fontSize=8, borderWidth=0)
        canvas.highlightAnnotation("", (389, 506, 403, 515), [389, 515, 403, 515, 389, 506, 403, 506])

    contents = read(write_pdf([page]).replace(b"/Highlight", b"/StrikeOut"), **GIVEN)
    assert [one[3] for one in readings(contents)] == [11.1, 9.5]


def test_a_reading_painted_over_gives_way_to_its_correction():
    correction = b"1 g 488 533 30 11 re f 0 g BT/F 8 Tf 490 536 Td(8.4)Tj ET"
    contents = read(raw_pdf(text_of(plates(11.1, 11.2).rows) + correction), **GIVEN)
    assert [one[3] for one in readings(contents)] == [8.4, 11.2]
    assert "hidden_text" in found(contents, "warning")


def test_a_file_cut_short_is_refused():
    assert errors(write_pdf([plates(11.1)])[:-40]) == {"damaged": []}


def test_a_page_damaged_in_the_middle_is_not_read_in_part():
    packed = bytearray(zlib.compress(text_of(plates(*[11.1] * 30).rows), 0))
    assert len(readings(read(raw_pdf(bytes(packed), filters=b"/Filter/FlateDecode"), **GIVEN))) == 30
    packed[packed.rindex(b"11.1") + 1] = ord("4")
    assert errors(raw_pdf(bytes(packed), filters=b"/Filter/FlateDecode")) == {"damaged": []}


def test_too_many_pages_are_refused():
    (finding,) = read(raw_pdf(b"", pages=PAGES + 1)).findings.listed()
    assert (finding.code, f"{PAGES:,} pages" in finding.cause) == ("too_large", True)


def test_a_bomb_ends_only_the_process_that_opened_it():
    packer, megabyte = zlib.compressobj(), b" " * 2**20
    first, again = (packer.compress(megabyte) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2))
    bomb = raw_pdf(zlib.compress(first + again * 4000), filters=b"/Filter[/FlateDecode/FlateDecode]")
    assert len(bomb) < 20_000
    assert errors(bomb) in ({"damaged": ["1"]}, {"too_large": ["1"]})


def test_a_mutated_file_is_read_or_refused():
    random, content = Random(12), text_of(plates(11.1, 11.2, 11.3).rows) + b"30 500 550 62 re 120 500 m 120 562 l S"
    outcomes = set()
    for _ in range(12):
        data = bytearray(raw_pdf(content))
        for _ in range(random.choice([1, 4, 30])):
            data[random.randrange(9, len(data))] = random.choice(b"0123456789 -.()<>/\0")
        contents = read(bytes(data), **GIVEN)
        assert contents.tables or contents.findings.refused
        outcomes.add(contents.findings.refused)
    assert outcomes == {True, False}

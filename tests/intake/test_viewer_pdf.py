"""A PDF is read as a viewer shows it, and where it gives two figures for one cell a person is asked."""

import io
from datetime import date

import pypdfium2
import pytest
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from hullgauge.findings import Findings, Place
from hullgauge.intake.files.pdf.reader import read_pdf
from hullgauge.intake.files.scan.document import Scanner
from hullgauge.intake.layouts.printed.wording import TradeWording
from hullgauge.intake.options import Options
from hullgauge.progress import silent
from tests.support import IMO, read

HEADER = ["Item", "Side", "As built", "Max dim mm", "Gauged"]
GAUGED = [15.1, 14.2, 11.3, 15.4]
# The third reading starts here.
X, Y = 403, 646


def rows(*gauged):
    return [HEADER, *([f"Deck plate {at}", "P", 16.0, 3.2, mm] for at, mm in enumerate(gauged or GAUGED, 1))]


def text(words, x, y, size=9):
    return f"BT /F {size} Tf {x} {y} Td ({words}) Tj ET "


def grid(cells, draw=text):
    bottom = 712 - 18 * len(cells)
    rules = [f"40 {712 - 18 * at} m 490 {712 - 18 * at} l S " for at in range(len(cells) + 1)]
    rules += [f"{40 + 90 * at} 712 m {40 + 90 * at} {bottom} l S " for at in range(6)]
    words = (draw(str(one), 43 + 90 * x, 700 - 18 * y) for y, row in enumerate(cells) for x, one in enumerate(row))
    return "".join([*rules, *words])


def stream(content, described=""):
    return f"<<{described}/Resources 4 0 R/Length {len(content)}>>stream\n{content}\nendstream"


def pdf(content, annotations=(), *objects, catalogue="", resources=""):
    """`objects` are numbered from 6."""
    every = [
        f"<</Type/Catalog/Pages 2 0 R{catalogue}>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources 4 0 R/Contents 5 0 R"
        f"/Annots[{' '.join(annotations)}]>>",
        f"<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>{resources}>>",
        stream(content),
        *objects,
    ]
    data, starts = "%PDF-1.7\n", ""
    for number, one in enumerate(every, 1):
        starts += f"{len(data):010} 00000 n \n"
        data += f"{number} 0 obj\n{one}\nendobj\n"
    index = f"xref\n0 {len(every) + 1}\n0000000000 65535 f \n{starts}trailer<</Root 1 0 R/Size {len(every) + 1}>>"
    return f"{data}{index}\nstartxref\n{len(data)}\n%%EOF".encode()


def annotation(kind, more, x=X - 1, y=Y - 4, width=40):
    return f"<</Type/Annot/Subtype/{kind}/Rect[{x} {y} {x + width} {y + 14}]{more}>>"


def appearance(content, width=40):
    return stream(content, f"/Subtype/Form/BBox[0 0 {width} 14]")


def outcome(data, **options):
    """Each plate's reading in order, and the places that are asked about."""
    contents = read(data, imo=IMO, survey_date=date(2024, 5, 17), **options)
    assert not contents.findings.refused, contents.findings.listed()
    found = contents.tables["report"].rows
    assert found["item"].to_list() == [f"Deck plate {at + 1}" for at in range(found.height)]
    asked = [place.label for doubt in contents.findings.doubts.values() for place in doubt.places]
    return found["gauged_mm"].to_list(), asked


def notes(data):
    with Scanner(data, None) as scanner:
        read = read_pdf(scanner, TradeWording(Options()), Findings(), silent, {})
    return [note for one in read.printed for note in one.sheet.notes]


def field(value, displayed):
    """Its value is kept by its parent."""
    widget = annotation("Widget", "/Parent 6 0 R" + ("/AP<</N 8 0 R>>" if displayed else ""))
    objects = f"<</FT/Tx/T(third)/V({value})/Kids[7 0 R]>>", widget, appearance(text(displayed, 2, 4))
    return pdf(grid(rows(15.1, 14.2, "", 15.4)), ["7 0 R"], *objects, catalogue="/AcroForm<</Fields[6 0 R]>>")


@pytest.mark.parametrize(
    ("value", "displayed", "asked"),
    [
        ("11.3", "", []),
        ("11.3", "11", []),
        ("11.3", "15.3", ["1!E4"]),
        ("15.3", "11.3", ["1!E4"]),
        ("n/a", "11.3", ["1!E4"]),
    ],
)
def test_a_field_gives_the_thinner_of_its_value_and_its_appearance(value, displayed, asked):
    assert outcome(field(value, displayed)) == (GAUGED, asked)


def test_an_answer_chooses_between_a_value_and_its_appearance():
    assert outcome(field("15.3", "11.3"), answers={"changed_fields": "entered"}) == ([15.1, 14.2, 15.3, 15.4], [])


STRIKE = f"/QuadPoints[{X} {Y + 8} {X + 18} {Y + 8} {X} {Y - 2} {X + 18} {Y - 2}]"
COVERING = "1 g 0 0 40 14 re f 0 g "
CORRECTIONS = {
    "in the margin": lambda new: ([annotation("StrikeOut", STRIKE), annotation("FreeText", f"/Contents({new})", 500)],),
    "replacing text": lambda new: ([annotation("StrikeOut", f"{STRIKE}/Contents({new})")],),
    "typed over": lambda new: ([annotation("FreeText", "/AP<</N 6 0 R>>")], appearance(text(new, 4, 5))),
    "painted over": lambda new: ([annotation("FreeText", "/AP<</N 6 0 R>>")], appearance(COVERING + text(new, 2, 4))),
}


@pytest.mark.parametrize(("printed", "typed"), [(15.3, 11.3), (11.3, 15.3)])
@pytest.mark.parametrize("way", CORRECTIONS)
def test_a_correction_is_asked_about_and_the_thinner_figure_holds(way, printed, typed):
    assert outcome(pdf(grid(rows(15.1, 14.2, printed, 15.4)), *CORRECTIONS[way](typed))) == (GAUGED, ["1!E4"])


def test_a_figure_typed_into_a_blank_is_a_reading():
    assert outcome(pdf(grid(rows(15.1, 14.2, "", 15.4)), [annotation("FreeText", "/Contents(11.3)")])) == (GAUGED, [])


def test_a_figure_that_is_covered_up_is_asked_about():
    data = pdf(grid(rows()), [annotation("Square", "/AP<</N 6 0 R>>")], appearance(COVERING))
    findings = read(data, imo=IMO, survey_date=date(2024, 5, 17)).findings
    assert [place.value for place in findings.doubts["covered_figures"].places] == ["11.3"]


def test_a_box_drawn_around_a_figure_is_no_cell():
    box = annotation("Square", "/AP<</N 6 0 R>>")
    assert outcome(pdf(grid(rows()), [box], appearance("1 0 0 RG 0.5 0.5 39 13 re S"))) == (GAUGED, [])


def test_comments_are_kept_with_their_cells_unless_they_are_hidden():
    added = [annotation("Text", "/Contents(Should be 9.3)"), annotation("Text", "/Contents(Draft 8.1)/F 2")]
    assert notes(pdf(grid(rows()), added)) == [Place("1", "E4", "Should be 9.3")]


def stamp(colour, matrix, words="APPROVED BY CLASS", size=10):
    return f"q {colour} rg {colour} RG {matrix} cm -4 -6 110 27 re S {text(words, 0, 0, size)}Q "


OVERLAYS = {
    "tilted": stamp("0 0 1", ".97 .24 -.24 .97 360 630"),
    "hardly tilted": stamp("0 0 1", "1 .05 -.05 1 360 640"),
    "upright, its frame through a reading": stamp("1 0 0", "1 0 0 1 360 628") + stamp("1 0 0", "1 0 0 1 360 661"),
    "black": stamp("0 0 0", ".87 .5 -.5 .87 370 620"),
    "black and upright": stamp("0 0 0", "1 0 0 1 350 642", size=12).replace(" re S", " re n"),
    "pale and in line": f".8 g {text('COPY', X + 4, Y)}",
    "tiled": "".join(f"q .8 g .87 .5 -.5 .87 {x} 640 cm {text('Not for class', 0, 0, 8)}Q " for x in (50, 220, 390)),
    "large": f".85 g {text('DRAFT COPY', 100, 640, 60)}",
    "on end": f"q .85 g 0 1 -1 0 420 600 cm {text('COPY', 0, 0, 40)}Q ",
}


@pytest.mark.parametrize("kind", OVERLAYS)
def test_stamps_and_watermarks_are_no_part_of_the_table(kind):
    assert outcome(pdf(grid(rows()) + OVERLAYS[kind])) == (GAUGED, [])


def test_a_stamp_made_in_a_viewer_hides_and_strikes_nothing():
    drawn = appearance(f"1 g 0 0 80 14 re f 0 g 0 7 m 80 7 l S {text('Seen by class', 2, 4)}", 80)
    data = pdf(grid(rows()), [annotation("Stamp", "/AP<</N 6 0 R>>", width=80)], drawn)
    assert outcome(data) == (GAUGED, [])
    assert [note.value for note in notes(data)] == ["Seen by class"]


def test_slanted_headers_and_coloured_readings_are_no_stamp():
    def draw(words, x, y):
        if words in HEADER:
            return f"q .87 .5 -.5 .87 {x + 20} {y} cm {text(words, 0, 0)}Q "
        return f"q 1 0 0 rg {text(words, x, y)}Q " if y == Y else text(words, x, y)

    assert notes(pdf(grid(rows(), draw))) == []


def test_layers_that_are_off_are_not_read():
    draft, cover = text(15.9, X + 30, Y), f"1 g {X} {Y - 3} 30 12 re f 0 g "
    content = f"/OC /On BDC {grid(rows())} EMC /OC /Off BDC {draft}{cover} EMC /Old Do"
    old = stream(text(15.8, X + 50, Y), "/Subtype/Form/BBox[0 0 595 842]/OC 7 0 R")
    layers = "/OCProperties<</OCGs[6 0 R 7 0 R]/D<</OFF[7 0 R]>>>>"
    named = "/Properties<</On 6 0 R/Off 7 0 R>>/XObject<</Old 8 0 R>>"
    data = pdf(content, (), *["<</Type/OCG/Name(Layer)>>"] * 2, old, catalogue=layers, resources=named)
    assert outcome(data) == (GAUGED, [])


def end_of(words, x):
    return x + stringWidth(words, "Helvetica", 9)


def by_letter(words, x, y, nudges=(0,)):
    return "".join(text(one, end_of(words[:at], x) + off, y) for at, one in enumerate(words) for off in nudges)


def in_bands(words, x, y):
    bands = (f"q {x - 2} {y + low} 86 7 re W n .9 g {x - 2} {y + low} 86 7 re f 0 g " for low in (3.5, -3.5))
    return "".join(f"{band}{text(words, x, y)}Q " for band in bands)


def marked(words, x, y, draw=text):
    return draw(words, x, y) + (text(1, end_of(words, x), y + 3.5, 6) if y == Y else "")


PRINTERS = {
    "by letter": by_letter,
    "bold by letter": lambda *at: by_letter(*at, nudges=(0, 0.2, 0.4)),
    "kerned": lambda words, x, y: text(1, x, y) + text(1.3, x + 4.6, y) if words == "11.3" else text(words, x, y),
    "in bands": in_bands,
    "footnotes": marked,
    "footnotes by letter": lambda *at: marked(*at, draw=by_letter),
    "a leading footnote": lambda words, x, y: text(2, x, y + 3.5, 6) * (words == "11.3") + text(words, x + 3.4, y),
}


@pytest.mark.parametrize("printer", PRINTERS)
def test_a_printers_habits_change_no_reading(printer):
    assert outcome(pdf(grid(rows(), PRINTERS[printer]))) == (GAUGED, [])


@pytest.mark.parametrize("placed", ["1 0 0 1 470 0", "1 0 0 1 470 -27", "1 0 0 1 470 36", "1 0 0 1.2 470 -142"])
def test_tables_side_by_side_are_both_read_however_their_rows_line_up(placed):
    every = rows(*GAUGED, 9.5, 9.6, 9.7)
    data = pdf(f".6 0 0 .6 0 0 cm {grid(every[:5])} {placed} cm {grid([HEADER, *every[5:]])}")
    assert outcome(data) == ([*GAUGED, 9.5, 9.6, 9.7], [])


def with_attachments(data, files):
    document, saved = pypdfium2.PdfDocument(data), io.BytesIO()
    for name, content in files.items():
        document.new_attachment(name).set_data(content)
    document.save(saved)
    return saved.getvalue()


def csv(cells):
    return "\n".join(",".join(map(str, row)) for row in cells).encode()


def test_attached_files_are_read_once_or_asked_about():
    files = {"source.csv": csv(rows()), "more.csv": csv([HEADER, rows(*GAUGED, 9.5)[-1]]), "rest.zip": b"PK\3\4 cut"}
    assert outcome(with_attachments(pdf(grid(rows())), files)) == ([*GAUGED, 9.5], ["rest.zip"])


def over_pages(*pages):
    """Ruled pages. None continues the merged cell above it."""
    file = io.BytesIO()
    canvas = Canvas(file)
    for page in pages:
        canvas.setFont("Helvetica", 9)
        for y, row in enumerate(page):
            for x, words in enumerate(row):
                tall = 1 + next((at for at, below in enumerate([*page[y + 1 :], HEADER]) if below[x] is not None))
                if words is not None:
                    canvas.rect(40 + 70 * x, 700 - 26 * y, 70, -26 * tall)
                    for at, line in enumerate(str(words).split("\n")):
                        canvas.drawString(43 + 70 * x, 689 - 26 * y - 10.5 * at, line)
        canvas.showPage()
    canvas.save()
    found = read(file.getvalue(), imo=IMO, survey_date=date(2024, 5, 17)).tables["report"].rows
    return found.select("item", "max_diminution_mm").rows()


def plate(name, limit=3.2):
    return [name, "P", 16.0, limit, 15.1]


def alone(words):
    return [words, "", "", "", ""]


@pytest.mark.parametrize("header", [[], [HEADER]])
@pytest.mark.parametrize(("head", "tail"), [("Hopper plating", "near frame 7"), ("Hopper plate No.", "Seven")])
def test_a_name_that_wraps_over_a_page_break_is_one_name(head, tail, header):
    found = over_pages([HEADER, plate("Deck 1"), plate(head)], [*header, alone(tail), plate("Deck 2")])
    assert [name for name, _ in found] == ["Deck 1", f"{head} {tail}", "Deck 2"]


def test_a_name_may_begin_on_the_page_before_its_figures():
    found = over_pages([HEADER, plate("Hopper plating\n1"), alone("Hopper plating")], [plate("2"), plate("Deck 2")])
    assert [name for name, _ in found] == ["Hopper plating 1", "Hopper plating 2", "Deck 2"]


def test_a_heading_at_the_top_of_a_page_is_not_the_rest_of_a_name():
    found = over_pages([HEADER, plate("Hopper plate 1"), plate("Hopper plate 2")], [alone("Frame 7"), plate("Deck 2")])
    assert found[1][0] == "Hopper plate 2"


@pytest.mark.parametrize(("first", "second"), [(3.2, ""), ("", 3.2)])
def test_a_cell_merged_over_a_page_break_serves_both_pages(first, second):
    found = over_pages(
        [HEADER, plate("A", 2.0), plate("B", first), plate("C", None)],
        [plate("D", second), plate("E", None), plate("F", 2.5)],
    )
    assert [limit for _, limit in found] == [2.0, 3.2, 3.2, 3.2, 3.2, 2.5]

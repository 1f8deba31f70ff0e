"""Workbooks and documents are read as their own programs show them."""

import io
import zipfile

import pytest
import xlsxwriter
import xlwt
from msoffcrypto.format.ooxml import OOXMLFile

from hullgauge.errors import UsageError
from hullgauge.findings import Findings, Place
from hullgauge.intake.files.containers import sheets_of
from hullgauge.intake.files.sources import files_under
from hullgauge.intake.layouts.headers import recognised
from hullgauge.intake.options import Options
from tests.support import IMO, found, read


def sheets(data):
    return sheets_of(data, Options(), Findings(), recognised)


def workbook(fill):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        fill(book, book.add_worksheet("Deck"))
    return file.getvalue()


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as bundle:
        for name, data in parts.items():
            bundle.writestr(name, data)
    return file.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as bundle:
        return {name: bundle.read(name) for name in bundle.namelist()}


def commented(book, sheet):
    sheet.write_row("B2", ["Plate 1", 15.2])
    sheet.write_comment("C2", "Should be\n11.2")
    sheet.insert_textbox("E4", "Plate 2 is 9.9")


def test_comments_and_text_boxes_are_kept_with_their_cells():
    assert sheets(workbook(commented))[0].notes == [
        Place("Deck", "C2", "Should be 11.2"),
        Place("Deck", "E4", "Plate 2 is 9.9"),
    ]


def test_a_threaded_comment_takes_the_place_of_its_copy_for_older_versions():
    parts, links = parts_of(workbook(commented)), "xl/worksheets/_rels/sheet1.xml.rels"
    link = b'<Relationship Id="t" Type="http://example.org/threadedComment" Target="../threads.xml"/></Relationships>'
    parts[links] = parts[links].replace(b"</Relationships>", link)
    replies = (f'<threadedComment ref="C2"><text>{text}</text></threadedComment>' for text in ("Sure?", "No, 11.4"))
    parts["xl/threads.xml"] = f"<ThreadedComments>{''.join(replies)}</ThreadedComments>"
    assert [note.value for note in sheets(zipped(parts))[0].notes if note.cell == "C2"] == ["Sure?", "No, 11.4"]


def flat_ods(cell, styles=""):
    return (
        f'<document mimetype="application/vnd.oasis.opendocument.spreadsheet">{styles}<spreadsheet><table name="Deck">'
        f"<table-row><table-cell/><table-cell>{cell}</table-cell></table-row></table></spreadsheet></document>"
    ).encode()


def xml_2003(cell):
    return (
        f'<Workbook><Worksheet Name="Deck"><Table><Row><Cell Index="2">{cell}</Cell></Row></Table></Worksheet>'
        "</Workbook>"
    ).encode()


@pytest.mark.parametrize(
    "data",
    [
        flat_ods("<annotation><date>2024-05-17</date><p>Should be</p><p>11.2</p></annotation><p>15.2</p>"),
        xml_2003("<Data>15.2</Data><Comment><Data><B>Should</B> be 11.2</Data></Comment>"),
    ],
    ids=["ods", "xml"],
)
def test_a_comment_is_no_part_of_its_cell(data):
    (sheet,) = sheets(data)
    assert (sheet.row(0), sheet.notes) == (["15.2"], [Place("Deck", "B1", "Should be 11.2")])


@pytest.mark.parametrize(
    ("before", "raised", "after", "shown"),
    [
        ("12.6", "1", "", "12.6"),
        ("12.6", "(a)", "", "12.6"),
        ("12.6 mm", "2", "", "12.6 mm"),
        ("Plate 1", "2", " aft", "Plate 1 aft"),
        ("12.6", "R", "", "12.6R"),
        ("12.", "5", "", "12.5"),
        ("12.6", "11.9", "", "12.6 11.9"),
        ("1", "st", " strake", "1st strake"),
        ("Area, cm", "2", "", "Area, cm2"),
        ("1", "5", "/8", "1 5/8"),
    ],
)
def test_raised_text_is_dropped_only_if_it_is_a_footnote_mark(before, raised, after, shown):
    def fill(book, sheet):
        sheet.write_rich_string(0, 0, before, book.add_format({"font_script": 1}), raised, *filter(None, [after]))

    style = '<style family="text" name="T"><text-properties text-position="super 58%"/></style>'
    for data in (
        workbook(fill),
        flat_ods(f'<p>{before}<span style-name="T">{raised}</span>{after}</p>', style),
        xml_2003(f"<Data>{before}<Sup>{raised}</Sup>{after}</Data>"),
        f"<table><tr><td>{before}<sup>{raised}</sup>{after}</table>".encode(),
        docx(table([cell(run(before) + run(raised, '<vertAlign val="superscript"/>') + run(after))])),
    ):
        assert sheets(data)[0].row(0) == [shown]


def test_an_xls_keeps_a_raised_mark_out_of_its_reading():
    book, file = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("Deck").write_rich_text(0, 0, ["12.6", ("1", xlwt.easyfont("escapement superscript"))])
    book.save(file)
    assert sheets(file.getvalue())[0].row(0) == ["12.6"]


def test_typed_superscripts_are_marks_too():
    assert sheets("item,cm²,gauged\nPlate 1²,3,12.6¹⁰\n".encode())[0].cells.rows() == [
        ("item", "cm²", "gauged"),
        ("Plate 1", "3", "12.6"),
    ]


def locked(password):
    def fill(book, sheet):
        # The library's writer garbles a workbook of under 4 KB.
        sheet.write_column("A1", ["15.2", *map(str, range(200))])

    file = io.BytesIO()
    OOXMLFile(io.BytesIO(workbook(fill))).encrypt(password, file)
    return file.getvalue()


def test_only_excels_default_password_is_tried():
    assert sheets(locked("VelvetSweatshop"))[0].row(0) == ["15.2"]
    assert found(read(locked("secret")), "error").keys() == {"encrypted"}


def run(text, font=""):
    return f"<r><rPr>{font}</rPr><t>{text}</t></r>"


def cell(content, shape="", paragraph=""):
    content = content if str(content).startswith("<") else run(content)
    return f"<tc><tcPr>{shape}</tcPr><p><pPr>{paragraph}</pPr>{content}</p></tc>"


def table(*rows):
    cells = ("".join(one if str(one).startswith(("<tc>", "<trPr>")) else cell(one) for one in row) for row in rows)
    return f"<tbl>{''.join(f'<tr>{row}</tr>' for row in cells)}</tbl>"


def docx(body, **linked):
    links = "".join(f'<Relationship Type="http://example.org/{kind}" Target="{kind}.xml"/>' for kind in linked)
    parts = {f"word/{kind}.xml": f"<root>{text}</root>" for kind, text in linked.items()}
    parts["word/_rels/document.xml.rels"] = f"<Relationships>{links}</Relationships>"
    return zipped(parts | {"word/document.xml": f"<document><body>{body}</body></document>"})


def test_a_word_table_is_read_with_its_titles_merges_and_tracked_changes():
    changed = f"{run('1')}<del><r><delText>5</delText></r></del><ins>{run('1')}</ins>{run('.2')}"
    rows = table(
        ["Item", "Side", "As built", "Gauged", "Max diminution %"],
        ["Deck plate 1", "P", 16, changed, cell(20, '<vMerge val="restart"/>')],
        ["<trPr><del/></trPr>", "Deck plate 2", "P", 16, 15.9, cell("", "<vMerge/>")],
        ["Deck plate 3", "P", 16, run(15.1) + '<r><commentReference id="7"/></r>', cell(99, "<vMerge/>")],
    )
    data = docx(
        f"<p>{run('Date of measurement:')}<r><tab/></r>{run('17 May 2024')}</p><p>{run('Tank: No.2 WBT')}</p>{rows}",
        header=f"<p>{run(f'IMO number: {IMO}')}</p>",
        comments=f'<comment id="7"><p>{run("Was 12.1 on the log")}</p></comment>',
    )
    read_rows = read(data).tables["report"].rows
    assert read_rows.select("item", "gauged_mm", "max_diminution_pct").rows() == [
        ("Deck plate 1", 11.2, 20),
        ("Deck plate 3", 15.1, 20),
    ]
    assert read_rows.select("imo", "space").unique().rows() == [(IMO, "No.2 WBT")]
    assert sheets(data)[0].notes == [Place("Document", "D7", "Was 12.1 on the log")]


def test_the_numbers_of_a_word_list_tell_its_plates_apart():
    numbered = cell("", paragraph='<numPr><ilvl val="0"/><numId val="4"/></numPr>')
    level = '<lvl ilvl="0"><start val="3"/><lvlText val="B%1."/></lvl>'
    lists = f'<abstractNum abstractNumId="0">{level}</abstractNum><num numId="4"><abstractNumId val="0"/></num>'
    (sheet,) = sheets(docx(table([numbered, 15.1], [numbered, 11.2]), numbering=lists))
    assert sheet.cells.rows() == [("B3", "15.1"), ("B4", "11.2")]


def test_a_word_document_says_what_of_it_is_not_read():
    assert "no table" in read(docx(f"<p>{run('Dear Sirs')}</p>")).findings.listed()[0].cause
    assert "embedded_files" in read(docx(table(["Item", "Gauged"]), package="")).findings.doubts


def test_folders_nested_too_deep_are_refused(tmp_path):
    deepest = tmp_path.joinpath(*"d" * 101)
    deepest.mkdir(parents=True)
    (deepest / "report.csv").touch()
    assert files_under(tmp_path / "d") == [deepest / "report.csv"]
    with pytest.raises(UsageError, match="nested over 100 deep"):
        files_under(tmp_path)

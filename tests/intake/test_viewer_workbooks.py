"""Workbooks and documents are read as their own programs show them."""

import io
import zipfile

import pytest
import xlsxwriter

from hullgauge.findings import Findings, Place
from hullgauge.intake.files.containers import sheets_of
from hullgauge.intake.layouts.headers import recognised
from hullgauge.intake.options import Options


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

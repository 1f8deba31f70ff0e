"""A .docx to a sheet."""

from __future__ import annotations

from hullgauge.findings import Findings, Place, ReadingDoubt
from hullgauge.intake.files import limits
from hullgauge.intake.files.docx.body import Body
from hullgauge.intake.files.docx.styles import Numbering, Styles
from hullgauge.intake.files.formats import EPOCH_1900
from hullgauge.intake.files.markup import Attributes, XmlReader, unprefixed
from hullgauge.intake.files.ooxml import linked_parts
from hullgauge.intake.files.refusals import damaged, unread_kind
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.files.web.page import WebTable
from hullgauge.intake.files.web.tables import sheets_from
from hullgauge.intake.files.zips import Package

_SHEET = "Document"
_EMBEDDED = ("package", "oleObject", "aFChunk")


def main_part(package: Package) -> str | None:
    """The part that holds a Word document's text, if the zip is one."""
    parts = (*linked_parts(package, "", "officeDocument"), "/word/document.xml")
    return next((part for part in parts if part.startswith("/word/") and part in package), None)


def read_docx(package: Package, main: str, findings: Findings) -> list[Sheet]:
    try:
        tables = _tables(package, main)
    except (ValueError, IndexError) as error:
        raise damaged(error) from None
    if not (sheets := sheets_from(tables, _SHEET, limits.Size(), EPOCH_1900, findings)):
        raise unread_kind("a Word document with no table")
    if embedded := [part for kind in _EMBEDDED for part in linked_parts(package, main, kind)]:
        text = "Files that are embedded in the document were not read. If they hold readings, send them on their own."
        places = tuple(Place(_SHEET, "", part.rpartition("/")[2]) for part in embedded)
        findings.ask(ReadingDoubt("unread_figures", "embedded_files", text, places))
    if linked_parts(package, main, "image"):
        cause, advice = "The document has pictures, which were not read.", "If they hold readings, send them as a PDF."
        findings.add("warning", "picture_page", cause, advice, [Place(_SHEET, "")])
    return sheets


def _tables(package: Package, main: str) -> list[WebTable]:
    """The page headers come first, since they often name the ship, and the footers last."""
    styles, numbering = Styles(), Numbering()
    notes: dict[tuple[str, str], list[str]] = {}
    for kind, reader in (("styles", styles), ("numbering", numbering)):
        for part in linked_parts(package, main, kind)[:1]:
            reader.read(package.index(part))
    for part in (part for kind in ("comments", "footnotes", "endnotes") for part in linked_parts(package, main, kind)):
        _Notes(notes).read(package.index(part))
    texts = {key: "".join(pieces) for key, pieces in notes.items()}
    tables = []
    for part in (*linked_parts(package, main, "header"), main, *linked_parts(package, main, "footer")):
        (body := Body(styles, numbering, texts)).read(package.chunks(part, limits.FILE_BYTES))
        tables += body.tables
    return tables


class _Notes(XmlReader):
    """Gathers the text of each comment, footnote and endnote, by its kind and id."""

    def __init__(self, texts: dict[tuple[str, str], list[str]]) -> None:
        super().__init__()
        self._texts = texts
        self._pieces: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if len(self.path) == 2:
            self._pieces = self._texts[tag, unprefixed(attributes).get("id", "")] = []
        elif tag == "p":
            self._pieces.append(" ")

    def text(self, text: str) -> None:
        if self.path[-1] == "t":
            self._pieces.append(text)

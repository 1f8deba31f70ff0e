"""Which kind of file the bytes are, and its sheets."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator

import polars as pl

from hullgauge.findings import Findings, Refusal
from hullgauge.intake.files import ods, xls, xlsb
from hullgauge.intake.files.docx import document as docx
from hullgauge.intake.files.encoding import first_text, markup_text
from hullgauge.intake.files.footnotes import SUPERSCRIPTS, without_typed_marks
from hullgauge.intake.files.passwords import decrypted
from hullgauge.intake.files.refusals import unread_kind
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.files.text import Recognised, read_text
from hullgauge.intake.files.web.book import read_archive, read_page
from hullgauge.intake.files.xlsx import book as xlsx
from hullgauge.intake.files.xml2003 import read_xml2003
from hullgauge.intake.files.zips import Package, checked_zip
from hullgauge.intake.options import Options

_UNREAD_KINDS = {
    rb"GIF8|(?s:RIFF....WEBP|....ftyp(?:hei|mif1|avif))": "a picture other than PNG, JPEG or TIFF",
    rb"Rar!|7z\xbc\xaf|\x1f\x8b|BZh\d": "an archive other than a zip",
    rb"\{\\rtf": "a text document",
    rb"PAR1": "a Parquet file",
    rb'\s*[\[{]\s*["{]': "JSON",
}
# Small exporters write an .xls's records with no container around them.
_BARE_XLS = re.compile(rb"\x09[\0\x02\x04\x08][\x04-\x10]\0")
_FIRST_TAG = re.compile(r"(?:<\?.*?>|<!--.*?-->|<!doctype[^\[>]*+(?:\[.*?\]\s*)?>|\s)*+<(?:\w+:)?(\w+)", re.I | re.S)
_WEB_TAGS = {"html", "head", "body", "meta", "title", "style", "link", "script", "table", "div", "center", "font"}
_WEB_TAGS |= {"p", "b", "br", "span", "strong", "form", "img", *(f"h{level}" for level in range(1, 7))}
_MIME_HEADER = re.compile(r"(?:[\w-]++:.*+\n(?:[ \t].*+\n)*+)*?content-type:\s*(?:multipart/related|text/html)", re.I)


def sheets_of(data: bytes, options: Options, findings: Findings, recognised: Recognised) -> list[Sheet]:
    """A file's format is told from its bytes, never from its name. A PDF does not come this way."""
    try:
        sheets = _sheets(data, options, findings, recognised)
    except Refusal as refusal:
        if refusal.finding.code != "encrypted" or not data.startswith(xls.COMPOUND_FILE):
            raise
        sheets = _sheets(decrypted(data), options, findings, recognised)
    for sheet in sheets:
        _drop_footnote_marks(sheet)
    return sheets


def _drop_footnote_marks(sheet: Sheet) -> None:
    """Those typed as superscript characters. Each format's reader drops those that are raised by their font."""
    if not sheet.cells.width:
        return
    texts = pl.concat(sheet.cells.get_columns())
    marked = texts.filter(texts.str.contains_any(list(SUPERSCRIPTS))).unique()
    if changed := {text: plain for text in marked if (plain := without_typed_marks(text)) != text}:
        sheet.cells = sheet.cells.select(pl.all().replace(changed))


def _sheets(data: bytes, options: Options, findings: Findings, recognised: Recognised) -> list[Sheet]:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zipped(data, findings)
    if data.startswith(xls.COMPOUND_FILE) or _BARE_XLS.match(data):
        return xls.read_xls(data, findings)
    for start, kind in _UNREAD_KINDS.items():
        if re.match(start, data[:200]):
            raise unread_kind(kind)
    head = first_text(data)
    if _MIME_HEADER.match(head):
        return read_archive(data, options.encoding, findings)
    root = tag[1] if (tag := _FIRST_TAG.match(head)) else ""
    if root == "Workbook":
        return read_xml2003(_pieces(markup_text(data, options.encoding, findings)))
    if root == "document" and "opendocument.spreadsheet" in head:
        return ods.read_content(_pieces(markup_text(data, options.encoding, findings)))
    if root.lower() in _WEB_TAGS or head.lower().startswith(("<!doctype html", "<!--")):
        return read_page(data, options.encoding, findings)
    if head.lower().startswith(("<?xml", "<!doctype")):
        raise unread_kind("XML other than a spreadsheet's")
    return [read_text(data, options, findings, recognised)]


def _zipped(data: bytes, findings: Findings) -> list[Sheet]:
    with checked_zip(io.BytesIO(data)) as bundle:
        package = Package(bundle)
        if xlsx.WORKBOOK in package:
            return xlsx.read_xlsx(data, package, findings)
        if xlsb.WORKBOOK in package:
            return xlsb.read_xlsb(package)
        if "mimetype" in package and b"spreadsheet" in b"".join(package.index("mimetype")):
            return ods.read_ods(package)
        if main := docx.main_part(package):
            return docx.read_docx(package, main, findings)
    raise unread_kind("a zip inside a zip, or a document other than a workbook or a .docx")


def _pieces(text: str) -> Iterator[str]:
    # Exports often put a blank line before the XML declaration, which XML forbids.
    text = text.lstrip()
    return (text[at : at + 2**22] for at in range(0, len(text), 2**22))

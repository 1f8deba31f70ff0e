"""A page's annotations and form fields, and a document's attached files."""

from __future__ import annotations

import base64
from collections.abc import Iterator
from ctypes import POINTER, c_ulong, c_ushort, cast, create_string_buffer
from typing import Any

import pypdfium2_raw as pdfium  # type: ignore[import-untyped]

from hullgauge.intake.files.pdf.ink.drawing import Additions, Box, Overfull
from hullgauge.intake.files.pdf.page import ATTACHMENTS, WORDS, Annotation, AnnotationKind, Stroke

_KINDS: dict[int, AnnotationKind] = {
    pdfium.FPDF_ANNOT_FREETEXT: "typed",
    pdfium.FPDF_ANNOT_STAMP: "stamp",
    pdfium.FPDF_ANNOT_WATERMARK: "stamp",
    pdfium.FPDF_ANNOT_REDACT: "stamp",
    pdfium.FPDF_ANNOT_STRIKEOUT: "strike",
}
_SILENT = (pdfium.FPDF_ANNOT_LINK, pdfium.FPDF_ANNOT_POPUP, pdfium.FPDF_ANNOT_FILEATTACHMENT)
_OUTLINES = (pdfium.FPDF_ANNOT_SQUARE, pdfium.FPDF_ANNOT_CIRCLE)
_CHOICES = (pdfium.FPDF_FORMFIELD_COMBOBOX, pdfium.FPDF_FORMFIELD_LISTBOX)
_UNSHOWN = pdfium.FPDF_ANNOT_FLAG_HIDDEN | pdfium.FPDF_ANNOT_FLAG_NOVIEW


class Form:
    """A document's fields. A field's value may be kept by its parent, which only PDFium's form module finds."""

    def __init__(self, document: Any) -> None:
        self._settings = pdfium.FPDF_FORMFILLINFO(version=2)
        self.handle = pdfium.FPDFDOC_InitFormFillEnvironment(document, self._settings)

    def close(self) -> None:
        pdfium.FPDFDOC_ExitFormFillEnvironment(self.handle)

    def entry(self, widget: Any) -> tuple[AnnotationKind, str] | None:
        """The kind and the value of a field that holds text. None for a button or a signature."""
        kind = pdfium.FPDFAnnot_GetFormFieldType(self.handle, widget)
        if kind == pdfium.FPDF_FORMFIELD_TEXTFIELD or kind in _CHOICES:
            value = _text(pdfium.FPDFAnnot_GetFormFieldValue, self.handle, widget)
            return "choice" if kind in _CHOICES else "field", value
        if _text(pdfium.FPDFAnnot_GetStringValue, widget, b"FT") == "Tx":  # The document does not list it.
            return "field", _text(pdfium.FPDFAnnot_GetStringValue, widget, b"V")
        return ("stamp", "") if kind == pdfium.FPDF_FORMFIELD_SIGNATURE else None


class Annotations:
    """What was added to one page. Boxes are as on the paper: the least x and y, then the greatest."""

    def __init__(self, page: Any, form: Form) -> None:
        self.listed: list[Annotation] = []
        self.strikes: list[Stroke] = []
        """A strike-out need not come with a drawing of itself."""
        self.files: list[tuple[str, str]] = []
        self.count = pdfium.FPDFPage_GetAnnotCount(page)
        self._printed_objects = pdfium.FPDFPage_CountObjects(page)
        self._outlines: list[Box] = []
        if self.count > WORDS:
            raise Overfull
        for at in range(self.count):
            handle = pdfium.FPDFPage_GetAnnot(page, at)
            if pdfium.FPDFAnnot_GetFlags(handle) & _UNSHOWN:
                pdfium.FPDFAnnot_SetFlags(handle, pdfium.FPDF_ANNOT_FLAG_HIDDEN)
            else:
                self._take(handle, form)
            pdfium.FPDFPage_CloseAnnot(handle)

    def additions(self) -> Additions:
        """What they become once they are flattened into the page."""
        return Additions(self._printed_objects, [one[2:] for one in self.listed if one.kind == "stamp"], self._outlines)

    def _take(self, handle: Any, form: Form) -> None:
        subtype, rect = pdfium.FPDFAnnot_GetSubtype(handle), pdfium.FS_RECTF()
        if subtype == pdfium.FPDF_ANNOT_FILEATTACHMENT and (file := pdfium.FPDFAnnot_GetFileAttachment(handle)):
            self.files.append(_attached(file))
        if subtype == pdfium.FPDF_ANNOT_STRIKEOUT:
            self.strikes += _strikes(handle)
        if subtype == pdfium.FPDF_ANNOT_WIDGET:
            entry = form.entry(handle)
        else:
            entry = _KINDS.get(subtype, "comment"), _text(pdfium.FPDFAnnot_GetStringValue, handle, b"Contents")
        if entry and subtype not in _SILENT:
            pdfium.FPDFAnnot_GetRect(handle, rect)
            (x0, x1), (y0, y1) = sorted((rect.left, rect.right)), sorted((rect.bottom, rect.top))
            self.listed.append(Annotation(entry[0], " ".join(entry[1].split()), x0, y0, x1, y1))
            self._outlines += [(x0, y0, x1, y1)] if subtype in _OUTLINES else []


def attached_files(document: Any) -> list[tuple[str, str]]:
    count = pdfium.FPDFDoc_GetAttachmentCount(document)
    if count > ATTACHMENTS:
        raise Overfull
    return [_attached(pdfium.FPDFDoc_GetAttachment(document, at)) for at in range(count)]


def _attached(file: Any) -> tuple[str, str]:
    size = c_ulong()
    pdfium.FPDFAttachment_GetFile(file, None, 0, size)
    data = create_string_buffer(size.value)
    pdfium.FPDFAttachment_GetFile(file, data, len(data), size)
    return _text(pdfium.FPDFAttachment_GetName, file), base64.b64encode(data).decode()


def _strikes(handle: Any) -> Iterator[Stroke]:
    quad = pdfium.FS_QUADPOINTSF()
    for number in range(pdfium.FPDFAnnot_CountAttachmentPoints(handle)):
        pdfium.FPDFAnnot_GetAttachmentPoints(handle, number, quad)
        ends = quad.x1 + quad.x3, quad.y1 + quad.y3, quad.x2 + quad.x4, quad.y2 + quad.y4
        yield Stroke(*(end / 2 for end in ends))


def _text(getter: Any, *of: Any) -> str:
    """PDFium gives a text's length first, and then fills a buffer with it in UTF-16."""
    buffer = create_string_buffer(getter(*of, None, 0))
    getter(*of, cast(buffer, POINTER(c_ushort)), len(buffer))
    return buffer.raw.decode("utf-16-le", "replace").rstrip("\0")

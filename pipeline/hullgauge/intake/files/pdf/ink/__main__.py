"""Take a PDF on standard input. Write its count of pages, then each page, as lines of JSON; or a word for a fault.

PDFium is native code that inflates whatever it is given. Here a crash, a loop or a bomb ends only this process.
It is built without JavaScript and XFA, and has no means to fetch anything.
"""

from __future__ import annotations

import base64
import json
import math
import re
import resource
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from ctypes import c_int, string_at
from typing import Any

import pypdfium2_raw as pdfium  # type: ignore[import-untyped]

from hullgauge.intake.files.pdf.ink import streams
from hullgauge.intake.files.pdf.ink.annotations import Annotations, Form, attached_files
from hullgauge.intake.files.pdf.ink.drawing import Drawing, Overfull, common
from hullgauge.intake.files.pdf.ink.layers import HiddenLayers, may_have_layers
from hullgauge.intake.files.pdf.ink.text import Text, turned, turned_box
from hullgauge.intake.files.pdf.page import CPU_SECONDS, MEMORY_BYTES, Annotation, Page, Stroke, Word

# PDFium keeps what it has parsed until the document is closed.
_PAGES_AN_OPENING = 50
# A picture that takes this share of a page could hold a table. So could this many curves, as letters in outline.
_PICTURE_SHARE, _OUTLINED_CURVES = 0.08, 3000
_PIXELS = 2_500_000
_WHOLE_PAGE = 0.8
_READING = re.compile(r"\d{1,2}[.,]\d{1,3}")
_SAMPLED = 200
# In points: further out than any paper reaches.
_FAR = 1e5


def answers(data: bytes) -> Iterator[object]:
    document = pdfium.FPDF_LoadMemDocument64(data, len(data), None)
    if not document:
        locked = pdfium.FPDF_GetLastError() in (pdfium.FPDF_ERR_PASSWORD, pdfium.FPDF_ERR_SECURITY)
        yield "encrypted" if locked else "damaged"
        return
    if pdfium.FPDF_GetSecurityHandlerRevision(document) < 0 and not streams.are_whole(data):
        yield "damaged"
        return
    yield (count := pdfium.FPDF_GetPageCount(document))
    form, layered = Form(document), may_have_layers(data)
    for index in range(count):
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        if index and index % _PAGES_AN_OPENING == 0:
            form.close()
            pdfium.FPDF_CloseDocument(document)
            document = pdfium.FPDF_LoadMemDocument64(data, len(data), None)
            form = Form(document)
        page = pdfium.FPDF_LoadPage(document, index)
        added = Annotations(page, form)
        added.files += [] if index else attached_files(document)
        # Filled-in fields and typed corrections are part of what the sender sees.
        if page and added.count:
            pdfium.FPDFPage_Flatten(page, pdfium.FLAT_NORMALDISPLAY)
            pdfium.FPDF_ClosePage(page)
            page = pdfium.FPDF_LoadPage(document, index)
        yield _read(page, index + 1, added, layered) if page else "damaged"
        pdfium.FPDF_ClosePage(page)


def _read(page: Any, number: int, added: Annotations, layered: bool) -> Page:
    edges = pdfium.FS_RECTF()
    pdfium.FPDF_GetPageBoundingBox(page, edges)
    paper = common((edges.left, edges.bottom, edges.right, edges.top), (-2e4, -2e4, 2e4, 2e4)) or (0, 0, 1, 1)
    drawing = Drawing(page, paper, added.additions(), HiddenLayers(page).objects if layered else ())
    text = Text(page, drawing)
    left, top, right, bottom = turned_box(text.quarters, paper)
    pictured = sum((box[2] - box[0]) * (box[3] - box[1]) for _, box, _ in drawing.pictures)
    picture = None
    if pictured > _PICTURE_SHARE * (right - left) * (bottom - top) or drawing.curves > _OUTLINED_CURVES:
        # Some scanners put the text that they recognise behind the picture.
        behind = text.shown and drawing.pictures and text.runs.of(drawing.pictures[-1].order) > text.shown[0].run
        whole = _render(page) if behind else None
        for piece in drawing.pieces.values():
            pdfium.FPDFPageObj_SetIsActive(piece.handle, False)
        if (picture := _render(page)) == whole:
            text.shown, text.hidden = [], text.shown + text.hidden

    def placed(word: Word) -> Word:
        box = word.left - left, word.right - left, word.top - top, word.bottom - top, word.size
        return Word._make((word.text, *(round(length, 2) for length in box), *word[6:]))

    def drawn(stroke: Stroke) -> Stroke:
        (x0, y0), (x1, y1) = turned(text.quarters, *stroke[:2]), turned(text.quarters, *stroke[2:])
        return Stroke(round(x0 - left, 2), round(y0 - top, 2), round(x1 - left, 2), round(y1 - top, 2))

    def laid(one: Annotation) -> Annotation:
        x0, y0, x1, y1 = turned_box(text.quarters, one[2:])
        return one._replace(left=x0 - left, top=y0 - top, right=x1 - left, bottom=y1 - top)

    strokes = [drawn(one) for one in text.overlays.strokes() + added.strikes if all(abs(end) < _FAR for end in one)]
    annotations = [*added.listed, *text.overlays.annotations()]
    annotations = [laid(one) for one in annotations if all(abs(edge) < _FAR for edge in one[2:])]
    shown, hidden = [*map(placed, text.shown)], [*map(placed, text.hidden)]
    overlaid = list(_overlaid(page, text)) if picture else []
    size, backed = (right - left, bottom - top), pictured > _WHOLE_PAGE * (right - left) * (bottom - top)
    read = Page(number, *size, shown, hidden, strokes, drawing.curves, text.undecoded, picture, overlaid, backed)
    return read._replace(
        annotations=annotations, last_printed=text.runs.of(drawing.last_printed), attachments=added.files
    )


def _overlaid(page: Any, text: Text) -> Iterator[tuple[int, int, int, int]]:
    width, height = _pixels(page)

    def pixel(x: float, y: float) -> tuple[int, int]:
        across, down = c_int(), c_int()
        pdfium.FPDF_PageToDevice(page, 0, 0, width, height, 0, x, y, across, down)
        return min(max(across.value, 0), width), min(max(down.value, 0), height)

    for word in [word for word in text.shown if _READING.fullmatch(word.text)][:_SAMPLED]:
        # Each turn undoes itself.
        box = turned_box(text.quarters, (word.left, word.top, word.right, word.bottom))
        if any(common(box, picture.box) for picture in text.drawing.pictures):
            (left, right), (top, bottom) = map(sorted, zip(pixel(*box[:2]), pixel(*box[2:]), strict=True))
            yield left, top, right, bottom


def _pixels(page: Any) -> tuple[int, int]:
    sides = [min(max(side, 10), 2e4) for side in (pdfium.FPDF_GetPageWidthF(page), pdfium.FPDF_GetPageHeightF(page))]
    scale = math.sqrt(_PIXELS / math.prod(sides))
    width, height = (4 * math.ceil(side * scale / 4) for side in sides)
    return width, height


def _render(page: Any) -> tuple[int, str]:
    width, height = _pixels(page)
    bitmap = pdfium.FPDFBitmap_CreateEx(width, height, pdfium.FPDFBitmap_Gray, None, 0)
    pdfium.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, 0xFFFFFFFF)
    pdfium.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, pdfium.FPDF_RENDER_LIMITEDIMAGECACHE)
    pixels = string_at(pdfium.FPDFBitmap_GetBuffer(bitmap), width * height)
    pdfium.FPDFBitmap_Destroy(bitmap)
    return width, base64.b64encode(pixels).decode()


def main() -> None:
    data = sys.stdin.buffer.read()
    for limit, most in ((resource.RLIMIT_AS, MEMORY_BYTES + 2 * len(data)), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError, OSError):  # A lower limit is already set, or the system has no such limit.
            resource.setrlimit(limit, (most, most))
    # The timer counts work, not waiting, so a busy machine refuses nothing. Its signal ends the process.
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
    pdfium.FPDF_InitLibraryWithConfig(pdfium.FPDF_LIBRARY_CONFIG(version=2))
    try:
        for answer in answers(data):
            print(json.dumps(answer), flush=True)
    except (Overfull, MemoryError):
        print(json.dumps("overfull"), flush=True)


if __name__ == "__main__":
    main()

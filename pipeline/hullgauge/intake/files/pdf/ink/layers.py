"""Which of a page's objects lie on layers that are turned off.

PDFium obeys a layer's state when it renders, but does not tell it. So whatever may be on a layer is rendered alone.
"""

from __future__ import annotations

from collections import defaultdict
from ctypes import POINTER, addressof, c_ulong, c_ushort, cast, create_string_buffer, string_at
from typing import Any

import pypdfium2_raw as pdfium  # type: ignore[import-untyped]

_PROBE_PIXELS = 256
# What lies beyond so many probes of one page counts as shown.
_MOST_PROBES = 3_000
_LAYER_TAG = "OC\0".encode("utf-16-le")


def may_have_layers(data: bytes) -> bool:
    """The list of layers may be packed in an object stream."""
    return b"/OCProperties" in data or b"/ObjStm" in data


class HiddenLayers:
    def __init__(self, page: Any) -> None:
        self.objects: set[int] = set()
        """The address of each hidden object. All that a hidden form holds is hidden too."""
        self._page, self._probes = page, 0
        self._search([pdfium.FPDFPage_GetObject(page, at) for at in range(pdfium.FPDFPage_CountObjects(page))])

    def _search(self, objects: list[Any]) -> None:
        """Among the objects of the page, or of the one form that is active."""
        groups: dict[tuple[int, ...], list[Any]] = defaultdict(list)
        for one in objects:
            # A form can name its layer itself, where PDFium does not show it.
            if key := (addressof(one.contents),) if _is_form(one) else _layer_marks(one):
                groups[key].append(one)
        if not groups:
            return
        _activate(objects, False)
        for group in groups.values():
            if self._probes == _MOST_PROBES:
                break
            _activate(group, True)
            if self._is_blank():
                self.objects.update(addressof(one.contents) for one in group)
            elif _is_form(form := group[0]):
                count = pdfium.FPDFFormObj_CountObjects(form)
                self._search([pdfium.FPDFFormObj_GetObject(form, at) for at in range(count)])
            _activate(group, False)
        _activate(objects, True)

    def _is_blank(self) -> bool:
        self._probes += 1
        side = _PROBE_PIXELS
        bitmap = pdfium.FPDFBitmap_Create(side, side, True)
        pdfium.FPDFBitmap_FillRect(bitmap, 0, 0, side, side, 0)
        pdfium.FPDF_RenderPageBitmap(bitmap, self._page, 0, 0, side, side, 0, pdfium.FPDF_RENDER_LIMITEDIMAGECACHE)
        pixels = string_at(pdfium.FPDFBitmap_GetBuffer(bitmap), 4 * side * side)
        pdfium.FPDFBitmap_Destroy(bitmap)
        return pixels == bytes(len(pixels))


def _is_form(one: Any) -> bool:
    return bool(pdfium.FPDFPageObj_GetType(one) == pdfium.FPDF_PAGEOBJ_FORM)


def _activate(objects: list[Any], active: bool) -> None:
    for one in objects:
        pdfium.FPDFPageObj_SetIsActive(one, active)


def _layer_marks(one: Any) -> tuple[int, ...]:
    """The addresses of an object's optional-content marks, which the objects of one marked stretch share."""
    marks = []
    for at in range(pdfium.FPDFPageObj_CountMarks(one)):
        mark, tag = pdfium.FPDFPageObj_GetMark(one, at), create_string_buffer(len(_LAYER_TAG))
        pdfium.FPDFPageObjMark_GetName(mark, cast(tag, POINTER(c_ushort)), len(tag), c_ulong())
        if tag.raw == _LAYER_TAG:
            marks.append(addressof(mark.contents))
    return tuple(marks)

""".xls, through xlrd: the format has no checksum, and a damaged cell address can abort a native parser."""

from __future__ import annotations

import io
from typing import Any

from hullgauge.findings import Findings, Refusal
from hullgauge.intake.files import limits
from hullgauge.intake.files.formats import EPOCH_1900, EPOCH_1904, Font, Style, error_text, kind_of, runs_from
from hullgauge.intake.files.grid import Grid
from hullgauge.intake.files.marks import Marks, is_narrow, is_shut
from hullgauge.intake.files.refusals import damaged, encrypted, library_failures, unread_kind
from hullgauge.intake.files.sheet import Sheet

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_SUPERSCRIPT = 1


def read_xls(data: bytes, findings: Findings) -> list[Sheet]:
    with library_failures():
        stream = _workbook_stream(data) if data.startswith(COMPOUND_FILE) else data
        try:
            return _sheets(stream, formatting=True)
        except Refusal:
            raise
        except Exception:
            # Programs other than Excel write styles that xlrd rejects, around values that are sound.
            sheets = _sheets(stream, formatting=False)
    findings.add(
        "warning",
        "formatting_unread",
        "The workbook's formatting is damaged, so merged, hidden and struck-out cells were read as any others.",
        "If it has such cells, withdraw the file, save it as .xlsx and send it again.",
    )
    return sheets


def _workbook_stream(data: bytes) -> bytes:
    from xlrd.compdoc import CompDoc

    document = CompDoc(data, logfile=io.StringIO())
    streams = {entry.name.lower(): entry for entry in document.dirlist if entry.etype == 2}
    # An .xlsx or .xlsb with a password is wrapped in the old container.
    if "encryptedpackage" in streams:
        raise encrypted()
    for entry in filter(None, map(streams.get, ("workbook", "book"))):
        if entry.tot_size < document.min_size_std_stream:
            _check_chain(document.SSAT, entry.first_SID)
        whole, start, length = document.locate_named_stream(entry.name)
        if whole:
            return bytes(whole[start : start + length])
    raise unread_kind("an Office document other than a workbook")


def _check_chain(following: list[int], sector: int) -> None:
    """xlrd would follow a short stream's sectors round a loop for ever."""
    for _ in range(len(following) + 1):
        if sector < 0:
            return
        sector = following[sector]
    raise damaged("its sectors run in a loop")


def _sheets(stream: bytes, formatting: bool) -> list[Sheet]:
    import xlrd

    try:
        # One sheet at a time is in memory, and the format bounds its size.
        book = xlrd.open_workbook(
            file_contents=stream, formatting_info=formatting, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        raise encrypted() if "encrypted" in str(error) else error from None
    limits.hold("sheets", book.nsheets, limits.SHEETS)
    fonts = [Font(bool(font.struck_out), font.escapement == _SUPERSCRIPT) for font in book.font_list]
    kinds = {number: kind_of(one.format_str or None, number) for number, one in book.format_map.items()}
    styles = [
        Style(kinds.get(xf.format_key, "number"), formatting and fonts[xf.font_index].struck) for xf in book.xf_list
    ]
    size, sheets = limits.Size(), []
    for number in range(book.nsheets):
        sheet = book.sheet_by_index(number)
        grid = Grid(sheet.name, size, EPOCH_1904 if book.datemode else EPOCH_1900)
        _shape(sheet, grid.marks)
        _fill(sheet, grid, styles if formatting else None, fonts)
        sheets.append(grid.sheet())
        book.unload_sheet(number)
    return sheets


def _shape(sheet: Any, marks: Marks) -> None:
    marks.hidden = bool(sheet.visibility)
    for top, below, left, beyond in sheet.merged_cells:
        marks.merge(top, left, below - 1, beyond - 1)
    for (row, column), note in sheet.cell_note_map.items():
        marks.note(row, column, note.text)
    for at, row in sheet.rowinfo_map.items():
        if row.hidden or (is_shut(row.height / 20) and not row.has_default_height):
            marks.hidden_rows.append(range(at, at + 1))
    for at, column in sheet.colinfo_map.items():
        if column.hidden or is_narrow(column.width / 256):
            marks.hidden_columns.append(range(at, at + 1))


def _fill(sheet: Any, grid: Grid, styles: list[Style] | None, fonts: list[Font]) -> None:
    import xlrd

    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if value == "":
                continue
            if styles:
                style = styles[sheet.cell_xf_index(row, column)]
            else:
                style = Style("date" if kind == xlrd.XL_CELL_DATE else "number")
            if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                grid.put_number(row, column, value, style)
            elif kind == xlrd.XL_CELL_ERROR:
                grid.put(row, column, error_text(value), style.struck)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                grid.put(row, column, "true" if value else "false", style.struck)
            elif styles and (changes := sheet.rich_text_runlist_map.get((row, column))):
                grid.put_runs(row, column, runs_from(value, style.struck, ((at, fonts[font]) for at, font in changes)))
            else:
                grid.put(row, column, value, style.struck)

""".xlsb, Excel's binary workbook, by the records of [MS-XLSB].

The native parser would return blanks for errors and nothing of styles, and would allocate whatever a damaged
address asked for. The records that tell those things hold the values too, so they are read here.
"""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum

from hullgauge.intake.files import limits
from hullgauge.intake.files.comments import add_comments
from hullgauge.intake.files.formats import EPOCH_1900, EPOCH_1904, Font, Style, error_text, kind_of, runs_from
from hullgauge.intake.files.grid import Grid
from hullgauge.intake.files.marks import is_narrow, is_shut
from hullgauge.intake.files.ooxml import Worksheets, linked_parts
from hullgauge.intake.files.refusals import damaged
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.files.zips import Package

WORKBOOK = "xl/workbook.bin"
_STYLES, _STRINGS = "xl/styles.bin", "xl/sharedStrings.bin"
_SUPERSCRIPT = b"\1\0"


class _Record(IntEnum):
    ROW = 0
    SHARED_TEXT = 19
    FONT = 43
    FORMAT = 44
    STYLE = 47
    COLUMNS = 60
    END_OF_CELLS = 146
    PROPERTIES = 153
    SHEET = 156
    MERGE = 176
    CELL_STYLES = 617
    COMMENT = 635
    COMMENT_TEXT = 637


# What each record of a cell holds: typed in, as a formula's result, or in the short form that has no column.
_PLAIN = ("blank", "packed", "error", "truth", "number", "text", "shared")
_SHORT = dict(enumerate(_PLAIN, start=12))
_CELLS = dict(enumerate(_PLAIN, start=1)) | {8: "text", 9: "number", 10: "truth", 11: "error", 62: "rich"} | _SHORT

# A text, and the letters at which its font changes.
_Text = tuple[str, tuple[tuple[int, int], ...]]


@dataclass
class _Shared:
    fonts: list[Font] = field(default_factory=list)
    styles: list[Style] = field(default_factory=list)
    texts: list[_Text] = field(default_factory=list)


def read_xlsb(package: Package) -> list[Sheet]:
    try:
        return list(_sheets(package))
    except (struct.error, IndexError) as error:
        raise damaged(error) from None


def _sheets(package: Package) -> Iterator[Sheet]:
    worksheets, shared, size, epoch = Worksheets(package, "workbook.bin"), _shared(package), limits.Size(), EPOCH_1900
    for record, body in _records(package.index(WORKBOOK)):
        if record == _Record.PROPERTIES and body[0] & 1:
            epoch = EPOCH_1904
        elif record == _Record.SHEET:
            link, at = _text(body, 8)
            name, _ = _text(body, at)
            if part := worksheets.part(name, link):
                grid = Grid(name, size, epoch)
                grid.marks.hidden = body[0] != 0
                _fill(grid, _records(package.chunks(part)), shared)
                add_comments(package, part, grid.marks)
                for comments in linked_parts(package, part, "comments"):
                    _add_notes(grid, _records(package.index(comments)) if comments.endswith(".bin") else ())
                yield grid.sheet()


def _add_notes(grid: Grid, records: Iterable[tuple[int, bytes]]) -> None:
    row = column = 0
    for record, body in records:
        if record == _Record.COMMENT:
            row, column = struct.unpack_from("<4xI4xI", body)
        elif record == _Record.COMMENT_TEXT:
            grid.marks.note(row, column, _rich_text(body, 0)[0])


def _shared(package: Package) -> _Shared:
    shared, codes, of_cells = _Shared(), {}, False
    for record, body in _records(package.index(_STYLES) if _STYLES in package else ()):
        if record == _Record.FORMAT:
            codes[int.from_bytes(body[:2], "little")] = _text(body, 2)[0]
        elif record == _Record.FONT:
            shared.fonts.append(Font(bool(body[2] & 8), body[6:8] == _SUPERSCRIPT))
        elif record == _Record.CELL_STYLES:
            of_cells = True
        elif record == _Record.STYLE and of_cells:
            number, font = struct.unpack_from("<HH", body, 2)
            shared.styles.append(Style(kind_of(codes.get(number), number), shared.fonts[font].struck))
    for record, body in _records(package.chunks(_STRINGS, limits.FILE_BYTES) if _STRINGS in package else ()):
        if record == _Record.SHARED_TEXT:
            shared.texts.append(_rich_text(body, 0))
    shared.styles = shared.styles or [Style()]
    return shared


def _fill(grid: Grid, records: Iterable[tuple[int, bytes]], shared: _Shared) -> None:
    row, column, whole = -1, -1, False
    for record, body in records:
        if holds := _CELLS.get(record):
            if record in _SHORT:
                column += 1
            else:
                column, body = int.from_bytes(body[:4], "little"), body[4:]
            if holds != "blank":
                _put(grid, row, column, holds, body, shared)
        elif record == _Record.ROW:
            row, twips, flags = struct.unpack_from("<I4xHxB", body)
            column = -1
            # A height counts only where it was set by hand.
            if flags & 0x10 or (flags & 0x20 and is_shut(twips / 20)):
                grid.marks.hidden_rows.append(range(row, row + 1))
        elif record == _Record.COLUMNS:
            first, last, width, flags = struct.unpack_from("<III4xH", body)
            if flags & 1 or is_narrow(width / 256):
                grid.marks.hidden_columns.append(range(first, last + 1))
        elif record == _Record.MERGE:
            top, bottom, left, right = struct.unpack_from("<IIII", body)
            grid.marks.merge(top, left, bottom, right)
        elif record == _Record.END_OF_CELLS:
            whole = True
    if not whole:
        raise damaged(f"the sheet {grid.name} has no end")


def _put(grid: Grid, row: int, column: int, holds: str, body: bytes, shared: _Shared) -> None:
    style = shared.styles[int.from_bytes(body[:3], "little")]
    if holds == "number":
        grid.put_number(row, column, struct.unpack_from("<d", body, 4)[0], style)
    elif holds == "packed":
        grid.put_number(row, column, _unpacked(struct.unpack_from("<i", body, 4)[0]), style)
    elif holds == "error":
        grid.put(row, column, error_text(body[4]), style.struck)
    elif holds == "truth":
        grid.put(row, column, "true" if body[4] else "false", style.struck)
    elif holds == "text":
        grid.put(row, column, _text(body, 4)[0], style.struck)
    else:
        text, changes = _rich_text(body, 4) if holds == "rich" else shared.texts[struct.unpack_from("<I", body, 4)[0]]
        if changes:
            fonts = ((at, shared.fonts[font]) for at, font in changes)
            grid.put_runs(row, column, runs_from(text, style.struck, fonts))
        else:
            grid.put(row, column, text, style.struck)


def _unpacked(bits: int) -> float:
    """An RK number: an integer or the top of a double, either of which may be in hundredths."""
    value: float = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
    return value / 100 if bits & 1 else value


def _text(body: bytes, at: int) -> tuple[str, int]:
    """A counted text, and where it ends. A count of -1 is no text."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", body, at)[0], 0)
    if end > len(body):
        raise damaged("a text runs past its record")
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _rich_text(body: bytes, at: int) -> _Text:
    text, end = _text(body, at + 1)
    count = struct.unpack_from("<I", body, end)[0] if body[at] & 1 else 0
    return text, tuple(struct.iter_unpack("<HH", body[end + 4 : end + 4 + 4 * count]))


def _records(chunks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each starts with its type and its length, seven bits to a byte."""
    data = b""
    for chunk in chunks:
        data, start = data + chunk, 0
        while found := _header(data, start):
            record, at, length = found
            if at + length > len(data):
                limits.hold("bytes in one record", length, limits.INDEX_BYTES)
                break
            start = at + length
            yield record, data[at:start]
        data = data[start:]
    if data:
        raise damaged("its last record is not whole")


def _header(data: bytes, at: int) -> tuple[int, int, int] | None:
    """The type, start and length of a record, if the data reaches as far."""
    try:
        record, at = data[at], at + 1
        if record & 0x80:
            record, at = record & 0x7F | data[at] << 7, at + 1
        length = 0
        for shift in (0, 7, 14, 21):
            length, at = length | (data[at] & 0x7F) << shift, at + 1
            if data[at - 1] < 0x80:
                break
    except IndexError:
        return None
    return record, at, length

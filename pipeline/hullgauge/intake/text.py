"""Delimited text to a sheet: encoding, line ends, delimiter and quoting."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress

import polars as pl

from hullgauge.findings import Findings, Place, Refusal
from hullgauge.intake import limits
from hullgauge.intake.headers import recognised
from hullgauge.intake.options import Options
from hullgauge.intake.sheet import Sheet

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (*(f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949)), "gb18030", "big5", "euc-jp")
_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(rb'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_CONTROL = bytes(set(range(32)) - set(b"\t\n\r\x0b\x0c"))
_SAMPLE_BYTES = 16_384


def read_text(data: bytes, options: Options, findings: Findings) -> Sheet:
    data = _as_utf8(data, options.encoding, findings)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\x1a")
    if len(data.translate(None, _CONTROL)) != len(data):
        line = data.count(b"\n", 0, min(at for code in _CONTROL if (at := data.find(code)) >= 0)) + 1
        raise Refusal(
            "not_text",
            "The file is damaged, or is not a table: it holds bytes that are not text.",
            "Send the readings as .xlsx, .xls, .ods or CSV.",
            Place(None, f"line {line}"),
        )
    if not data or data.isspace():
        raise Refusal("empty", "The file is empty.", "Send it again.")
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    limits.hold("rows", lines, limits.ROWS)
    sample = data[:_SAMPLE_BYTES].decode(errors="ignore").split("\n")
    if declared := _SEP_LINE.match(data):
        # The line stays, empty, so that rows keep their line numbers.
        delimiter, data = declared[1].decode("latin-1"), data[declared.end() - 1 :]
    else:
        delimiter = _delimiter(sample, options)
    width = max(line.count(delimiter) for line in sample) + 1
    limits.hold("cells", lines * width, limits.CELLS)
    schema = {str(column): pl.String for column in range(width)}
    with suppress(pl.exceptions.PolarsError, ValueError):
        cells = pl.read_csv(
            data, has_header=False, separator=delimiter, schema=schema, missing_columns="insert", raise_if_empty=False
        )
        if cells.height == lines and b' "' not in data:
            return Sheet(None, cells.rechunk())
    return _read_ragged(data.decode(), delimiter, lines)


def _read_ragged(text: str, delimiter: str, lines: int) -> Sheet:
    """The slow way, for rows of uneven length and for quoted cells that span lines or follow a space."""
    limits.hold("cells", text.count(delimiter), limits.CELLS)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    line = 1
    try:
        for row in reader:
            limits.hold("cells", lines * len(row), limits.CELLS)
            if reader.line_num > line and any("\n" in cell and cell.count(delimiter) > 3 for cell in row):
                raise csv.Error("it swallows the rows below")
            rows.append(row)
            line = reader.line_num + 1
    except csv.Error as error:
        raise Refusal(
            "broken_quotes",
            f"A quoted cell is not closed properly ({error}).",
            'Close the quotation mark, and write a mark inside a cell twice ("").',
            Place(None, f"line {line}"),
        ) from None
    return Sheet.from_rows(None, rows)


def _delimiter(sample: list[str], options: Options) -> str:
    """The one that yields the most known header words, then the most even rows."""

    def merit(delimiter: str) -> tuple[int, int, bool]:
        split = [line.split(delimiter) for line in sample[:60] if delimiter in line]
        words = max((recognised([cell.strip('" ') for cell in cells], options) for cells in split), default=0)
        even = max(Counter(map(len, split)).values(), default=0)
        return words, even, delimiter != ","

    present = [delimiter for delimiter in _DELIMITERS if any(delimiter in line for line in sample)] or [","]
    return present[0] if len(present) == 1 else max(present, key=merit)


def _as_utf8(data: bytes, chosen: str | None, findings: Findings) -> bytes:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if encoding is None:
        with suppress(UnicodeDecodeError):
            if data.isascii() or data.decode():
                return data
        encoding = chosen or _guess(data, findings)
    try:
        return data.decode(encoding).lstrip("\ufeff").encode()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise Refusal(
            "encoding",
            f"The file is damaged, or is not {encoding} text.",
            "Save it as CSV UTF-8, or name its code page with --encoding.",
            Place(None, f"line {line}"),
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guess(data: bytes, findings: Findings) -> str:
    """Judge by the cells that are not ASCII, since digits and English headers would drown them."""
    import chardet

    cells = re.split(rb'[,;\t\r\n"]+', data[: 2**22]) if not data[: 2**22].isascii() else data.splitlines()
    foreign = list(dict.fromkeys(cell for cell in cells if not cell.isascii()))[:500]
    sample = b" ".join(foreign)
    symbols_only = set(sample) - set(range(128)) <= set(b"\xa0\xb0\xb1\xb2\xb3\xb5\xd7\xd8\x96\x97\x80")
    if symbols_only and not re.search(rb"[\x80-\xff]{2}", sample):
        encoding = "cp1252"
    else:
        encoding = chardet.detect(sample, include_encodings=_CODE_PAGES)["encoding"] or "cp1252"
    line = data.count(b"\n", 0, data.find(foreign[0])) + 1
    findings.add(
        "warning",
        "encoding_guessed",
        f"The file does not state its encoding, and was read as {encoding}.",
        "If the text shown is garbled, withdraw the file and load it with --encoding, or save it as CSV UTF-8.",
        [Place(None, f"line {line}", foreign[0].decode(encoding, "replace")[:80])],
    )
    return encoding

"""Delimited text to a sheet: line ends, delimiter and quoting."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
import polars as pl

from hullgauge.findings import Findings, Place, Refusal
from hullgauge.intake.files import limits
from hullgauge.intake.files.encoding import as_utf8
from hullgauge.intake.files.refusals import SEND
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.options import Options

# How many of a row's cells read as headers. The words are the layouts' to know.
Recognised = Callable[[Sequence[str], Options], int]

_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(rb'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_CONTROL = bytes(set(range(32)) - set(b"\t\n\r\x0b\x0c"))
_SAMPLE_BYTES = 16_384


def read_text(data: bytes, options: Options, findings: Findings, recognised: Recognised) -> Sheet:
    data = as_utf8(data, options.encoding, findings)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\x1a")
    codes = np.frombuffer(data, np.uint8)
    unprinted = codes[codes < ord(" ")].tobytes()
    if unprinted.translate(None, _CONTROL) != unprinted:
        line = data.count(b"\n", 0, min(at for code in _CONTROL if (at := data.find(code)) >= 0)) + 1
        raise Refusal(
            "not_text",
            "The file is damaged, or is not a table: it holds bytes that are not text.",
            SEND,
            Place(None, f"line {line}"),
        )
    if not data or data.isspace():
        raise Refusal("empty", "The file is empty.", "Send it again.")
    lines = unprinted.count(b"\n") + (not data.endswith(b"\n"))
    limits.hold("rows", lines, limits.ROWS)
    sample = data[:_SAMPLE_BYTES].decode(errors="ignore").split("\n")
    if declared := _SEP_LINE.match(data):
        # The line stays, empty, so that rows keep their line numbers.
        delimiter, data = declared[1].decode("latin-1"), data[declared.end() - 1 :]
    else:
        delimiter = _delimiter(sample, options, recognised)
    width = max(line.count(delimiter) for line in sample) + 1
    limits.hold("cells", lines * width, limits.CELLS)
    schema = {str(column): pl.String for column in range(width)}
    with suppress(pl.exceptions.PolarsError, ValueError):
        cells = pl.read_csv(
            data, has_header=False, separator=delimiter, schema=schema, missing_columns="insert", raise_if_empty=False
        )
        if cells.height == lines and not (b'"' in data and b' "' in data):  # One byte is far quicker to seek.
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
            limits.hold("columns", len(row), limits.COLUMNS)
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


def _delimiter(sample: list[str], options: Options, recognised: Recognised) -> str:
    """The one that yields the most known header words, then the most even rows."""

    def merit(delimiter: str) -> tuple[int, int, bool]:
        split = [line.split(delimiter) for line in sample[:60] if delimiter in line]
        words = max((recognised([cell.strip('" ') for cell in cells], options) for cells in split), default=0)
        even = max(Counter(map(len, split)).values(), default=0)
        return words, even, delimiter != ","

    present = [delimiter for delimiter in _DELIMITERS if any(delimiter in line for line in sample)] or [","]
    return present[0] if len(present) == 1 else max(present, key=merit)

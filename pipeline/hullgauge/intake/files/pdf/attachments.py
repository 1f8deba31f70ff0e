"""The sheets of the files that are attached to a PDF."""

from __future__ import annotations

import re
from collections import Counter
from decimal import ROUND_HALF_UP, Decimal

from hullgauge.findings import Findings, Place, ReadingDoubt, Refusal
from hullgauge.intake.files import limits
from hullgauge.intake.files.containers import sheets_of
from hullgauge.intake.files.pdf.document import is_pdf
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.files.text import Recognised
from hullgauge.intake.options import Options
from hullgauge.wording import printable

_NUMBER = re.compile(r"-?\d{1,9}(?:[.,]\d+)?")
_LONGEST_NAME = 80
_PRINTED_TO = Decimal("0.1")


def attached_sheets(
    files: list[tuple[str, bytes]], printed: list[Sheet], options: Options, findings: Findings, recognised: Recognised
) -> list[Sheet]:
    """Each is named with its file. A file that cannot be read is asked about, and does not refuse the PDF."""
    sheets: list[Sheet] = []
    size, names = limits.Size(), Counter[str]()
    on_pages = {row for sheet in printed for row in _rows_of_figures(sheet)} if files else set()
    for data, given in {data: name for name, data in files}.items():
        name = printable(given)[:_LONGEST_NAME] or "attachment"
        names[name] += 1
        name += f" {names[name]}" if names[name] > 1 else ""
        for sheet in _read(name, data, options, findings, recognised):
            size.add(*sheet.cells.shape)
            sheet.name = f"{sheet.name} ({name})" if sheet.name else f"({name})"
            sheet.notes = [note._replace(sheet=sheet.name) for note in sheet.notes]
            if (rows := _rows_of_figures(sheet)) and rows <= on_pages and printed:
                cause = "An attached sheet repeats what the pages show, and was not read again."
                findings.add("note", "attached_copy", cause, "", [Place(sheet.name, "")])
                printed[0].notes += sheet.notes
            else:
                sheets.append(sheet)
    return sheets


def _read(name: str, data: bytes, options: Options, findings: Findings, recognised: Recognised) -> list[Sheet]:
    try:
        if not is_pdf(data):
            return sheets_of(data, options, findings, recognised)
        why = "It is a PDF itself."
    except Refusal as refusal:
        if refusal.finding.code == "too_large":
            raise
        why = refusal.finding.cause
    text = f"A file that is attached to the PDF was not read. {why} If it holds readings, send it on its own."
    findings.ask(ReadingDoubt("unread_figures", f"attachment:{name}", text, (Place(name, ""),)))
    return []


def _rows_of_figures(sheet: Sheet) -> set[tuple[str | Decimal, ...]]:
    """The rows that hold a decimal, as they would compare in print."""
    rows = (tuple(map(_as_printed, filter(None, row))) for _, row in sheet.rows())
    return {row for row in rows if any(isinstance(cell, Decimal) and cell % 1 for cell in row)}


def _as_printed(text: str) -> str | Decimal:
    if number := _NUMBER.fullmatch(text.rstrip("% ")):
        return Decimal(number[0].replace(",", ".")).quantize(_PRINTED_TO, ROUND_HALF_UP)
    return text

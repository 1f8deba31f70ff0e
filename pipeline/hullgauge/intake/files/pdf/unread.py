"""Owning up to what a page shows and no table took. Readings that are left out could hide a wasted plate."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

from hullgauge.findings import Findings
from hullgauge.intake.files.pdf import scans
from hullgauge.intake.files.pdf.document import SEND_SOURCE, whole_page
from hullgauge.intake.files.pdf.margins import Leaf
from hullgauge.intake.files.pdf.page import Page
from hullgauge.intake.files.pdf.phrases import is_decimal
from hullgauge.intake.files.pdf.rows import Row
from hullgauge.intake.files.pdf.wording import Wording

_RARE_SIGNS = re.compile(r"[!$&*+;<=>?@\[\\\]^`{}~]")


def is_like_readings(row: Row, wording: Wording) -> bool:
    """Whether a row has decimals, or a run of whole numbers, that no label accounts for."""
    labelled = any(text.endswith(":") for text in row.texts) or wording.is_particular(row.texts[0])
    return row.decimals > (2 if labelled else 0) or (not labelled and _has_run(row))


def _has_run(row: Row) -> bool:
    return row.figures > 2 and any(one.figure and other.figure for one, other in pairwise(row.cells))


def refuse_table(number: int, findings: Findings, value: str | None = None) -> None:
    cause = (
        "A page holds figures like readings, under no header that Hullgauge knows and in no table of an earlier page."
    )
    advice = f"Print a wide table on one page's width, and map a firm's own headers in a --profile. {SEND_SOURCE}"
    findings.add("error", "unread_page", cause, advice, [whole_page(number, value)])


def refuse_figures(leaf: Leaf, rows: list[Row], excused: bool, wording: Wording, findings: Findings) -> None:
    """Figures in columns are a table. Scattered ones, and those on a drawing, are left to be asked about."""
    loose = [row for row in rows if is_like_readings(row, wording)]
    bare = [row for row in rows if all(cell.figure for cell in row.cells)]
    if not loose and _stacked(bare, decimals=False)[:1] < [5]:
        return
    # A cover sets each figure after its label, and a table sets them side by side.
    paired = [
        row for row in loose if _has_run(row) or any(one.figure and other.decimal for one, other in pairwise(row.cells))
    ]
    named = [row for row in paired if not row.cells[0].decimal and len(row.cells) > 2]
    long_column = not loose or _stacked(loose, decimals=True)[:1] >= [8]
    columns = _stacked(paired, decimals=True)[1:2] >= [3] or _stacked(bare, decimals=True)[:1] >= [3]
    drawn = leaf.is_drawing and len(named) < 3 and not long_column
    value = next((cell.text for row in loose for cell in row.cells if cell.decimal), None)
    if (named or long_column or columns) and not drawn and not (excused and len(named) < 8):
        refuse_table(leaf.page.number, findings, value)


def _stacked(rows: list[Row], decimals: bool) -> list[int]:
    """How many figures stand in each column, most first, by whichever edge lines up best."""
    cells = [cell for row in rows for cell in row.cells if (cell.decimal if decimals else cell.figure)]
    counts = (Counter(round(getattr(cell, edge) / 3) for cell in cells) for edge in ("left", "x", "right"))
    return max(sorted(count.values(), reverse=True) for count in counts)


def report_hidden(page: Page, findings: Findings) -> None:
    beyond = [
        word.text for word in page.hidden if is_decimal(word.text) and not 0 < word.right < page.width + word.size
    ]
    if len(beyond) > 2:
        cause = "A table runs off the edge of the page, so some of its figures do not show."
        advice = f"Print it on one page's width. {SEND_SOURCE}"
        findings.add("error", "unread_page", cause, advice, [whole_page(page.number, beyond[0])])
        return
    shown = {(word.text, round(word.left / 4), round(word.top / 4)) for word in page.words}
    for word in page.hidden:
        twin = (word.text, round(word.left / 4), round(word.top / 4)) in shown
        if is_decimal(word.text) and word.text.strip("0.,%") and not twin:
            cause = "A figure that the page does not show (white, invisible or painted over) was not read."
            advice = "If it is a reading, make it visible and print the report again."
            findings.add("warning", "hidden_text", cause, advice, [whole_page(page.number, word.text)])


def is_legible(page: Page, findings: Findings) -> bool:
    """Whether the page's text can be trusted. Says why not, and warns of pictures that may hold readings."""
    place = [whole_page(page.number)]
    letters = "".join(word.text for word in page.words)
    if len(letters) > 40 and max(page.undecoded, len(_RARE_SIGNS.findall(letters))) > 0.25 * len(letters):
        cause = "A page's fonts do not say which letters they draw, so its text is no more than a picture."
        findings.add("error", "unreadable_font", cause, f"Export the PDF again with its fonts. {SEND_SOURCE}", place)
        return False
    kind = scans.kind_of_page(page)
    if kind == "table":
        cause = "A page is a picture of a table, such as a scan, and nothing on it could be made out."
        findings.add("error", "scanned_page", cause, SEND_SOURCE, place)
        return False
    if page.backed and page.overlaid:
        cause = "A page's figures stand on a picture as large as the page. If it is a scan, their digits were guessed."
        advice = "Stationery does no harm. If the page was scanned, withdraw the file and send the workbook."
        findings.add("warning", "picture_page", cause, advice, place)
    elif kind == "document":
        cause = "A page has a picture of a drawing or a document, which was not read."
        findings.add("warning", "picture_page", cause, "If it holds readings, send them as a workbook.", place)
    elif kind == "photograph":
        findings.add("note", "picture_page", "A page has a photograph, which was not read.", "", place)
    return True

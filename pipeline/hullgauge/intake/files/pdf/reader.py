"""A PDF's bytes to its tables and covers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hullgauge.findings import Findings
from hullgauge.intake.files.pdf import spills, unread
from hullgauge.intake.files.pdf.document import whole_page
from hullgauge.intake.files.pdf.edits import Edits
from hullgauge.intake.files.pdf.grid import Printed
from hullgauge.intake.files.pdf.margins import leaves_of
from hullgauge.intake.files.pdf.page import Page
from hullgauge.intake.files.pdf.plain_text import noting_lines
from hullgauge.intake.files.pdf.tables import Tables
from hullgauge.intake.files.pdf.wording import Wording
from hullgauge.intake.files.scan.document import Scanner, no_table
from hullgauge.progress import Progress


class Pdf(NamedTuple):
    printed: list[Printed]
    attachments: list[tuple[str, bytes]]
    lines: dict[int, list[str]]
    """By page, its text as a viewer shows it."""


def read_pdf(
    source: Scanner, wording: Wording, findings: Findings, progress: Progress, answers: Mapping[str, str]
) -> Pdf:
    edits, lines = Edits(answers), dict[int, list[str]]()
    printed, outlines, found = _read(source.pages(progress, edits.applied), wording, lines)
    # Only the later pages show that a table is wider than the paper. Reading again costs less than keeping them all.
    if further := spills.spills_of(outlines):
        edits = Edits(answers)
        printed, _, found = _read(spills.joined(source.pages(progress, edits.applied), further), wording, lines)
        cause = "A page holds the last columns of an earlier one. Its cells are named as that page's."
        places = [whole_page(right, f"continues page {spill.page}") for right, spill in further.items()]
        found.add("note", "joined_pages", cause, "", places, len(places))
    for one in found.listed():
        findings.add(one.severity, one.code, one.cause, one.advice, one.places, one.count)
    edits.report([one.sheet for one in printed], findings)
    return Pdf(printed, edits.attachments, lines)


def _read(
    pages: Iterable[Page], wording: Wording, lines: dict[int, list[str]]
) -> tuple[list[Printed], list[spills.Outline], Findings]:
    findings, outlines, pictured = Findings(), [], False
    tables = Tables(wording, findings)
    lines.clear()
    for leaf in leaves_of(noting_lines(pages, lines), wording):
        outlines.append(spills.outline_of(leaf, wording))
        pictured |= bool(leaf.page.picture or leaf.page.scanned or (leaf.page.strokes and not leaf.page.words))
        if unread.is_legible(leaf.page, findings):
            tables.take(leaf)
    printed = tables.finished()
    if pictured and not findings.refused and not any(one.has_readings for one in printed):
        raise no_table()
    return printed, outlines, findings

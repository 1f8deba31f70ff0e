"""One file's bytes to typed tables, with what was found on the way."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from hullgauge.findings import Findings, Refusal
from hullgauge.intake.files.containers import sheets_of
from hullgauge.intake.files.pdf.document import is_pdf
from hullgauge.intake.files.scan.document import is_picture
from hullgauge.intake.layouts.blocks import blocks_of
from hullgauge.intake.layouts.headers import recognised
from hullgauge.intake.layouts.printed.reader import PrintedFile
from hullgauge.intake.layouts.runs import count_runs
from hullgauge.intake.layouts.supply import supply
from hullgauge.intake.layouts.table import Table
from hullgauge.intake.layouts.tables import tables_of
from hullgauge.intake.options import Options
from hullgauge.intake.reconcile.account import reconcile, reconcile_diminutions
from hullgauge.intake.reconcile.survey import survey_of
from hullgauge.progress import Progress, silent


@dataclass
class Contents:
    """`tables` is by kind of file. `supplied` holds the options that stood in for what the file lacks."""

    tables: dict[str, Table] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    supplied: dict[str, str] = field(default_factory=dict)
    particulars: dict[str, str] = field(default_factory=dict)
    """A report's general particulars as written, by their names in `catalogue.particulars`."""
    survey: dict[str, str] = field(default_factory=dict)
    """Of a report with doubts and no reading that is sure: its ship and date, and any firm and number."""


def read_file(data: bytes, options: Options, progress: Progress = silent, pages: Path | None = None) -> Contents:
    """`progress` is told of each page of a PDF or a picture. Recognised pages are kept in the folder `pages`."""
    contents = Contents()
    findings = contents.findings
    try:
        printed = PrintedFile(data, options, findings, progress, pages) if is_pdf(data) or is_picture(data) else None
        sheets = printed.sheets if printed else sheets_of(data, options, findings, recognised)
        blocks, particulars = printed.found if printed else blocks_of(sheets, options, findings)
        if findings.doubts and not findings.refused and not any(block.rows.height for block in blocks):
            contents.survey, contents.supplied = survey_of(sheets, options)
            contents.particulars = particulars
            return contents
        if not findings.refused:
            reconcile(sheets, blocks, options, findings, printed.lines if printed else None)
        contents.supplied = supply(blocks, options, findings)
        contents.tables = tables_of(blocks, options, findings)
        if "report" in contents.tables:
            contents.particulars = particulars
            count_runs(contents.tables["report"], findings, printed is not None)
        if printed:
            contents.tables = {kind: printed.by_page(kind, table) for kind, table in contents.tables.items()}
        if "report" in contents.tables and not findings.refused:
            reconcile_diminutions(contents.tables["report"], findings)
    except Refusal as refusal:
        contents.findings = Findings([*findings.listed(), refusal.finding])
        contents.findings.doubts = findings.doubts
    return contents

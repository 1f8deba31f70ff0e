"""An .xlsx or .xlsm to sheets."""

from __future__ import annotations

import posixpath
from contextlib import suppress
from typing import Any

import polars as pl

from hullgauge.findings import Findings, Place
from hullgauge.intake.files import limits
from hullgauge.intake.files.comments import add_comments
from hullgauge.intake.files.markup import elements, is_true
from hullgauge.intake.files.ooxml import Worksheets
from hullgauge.intake.files.refusals import damaged, library_failures
from hullgauge.intake.files.sheet import Cell, Sheet
from hullgauge.intake.files.xlsx.scan import Scan
from hullgauge.intake.files.xlsx.spelling import Unusual, as_written, respelt
from hullgauge.intake.files.xlsx.styles import Styles, styles_of
from hullgauge.intake.files.zips import Package

WORKBOOK = "xl/workbook.xml"


def read_xlsx(data: bytes, package: Package, findings: Findings) -> list[Sheet]:
    import fastexcel

    # The parser would fall back on any other workbook in the zip, which the scan has not bounded.
    if sum(posixpath.basename(part) in ("workbook.xml", "workbook.bin") or part == "mimetype" for part in package) > 1:
        raise damaged("it holds two workbooks")
    try:
        scans = _scans(package)
    except ValueError as error:
        raise damaged(error) from None
    if ruled := [Place(name, "") for name, scan in scans.items() if scan.strikes_by_rule]:
        cause = "A conditional format may strike cells through. It was not worked out, and those cells were read."
        advice = "If it strikes any readings, withdraw the file, delete them and send it again."
        findings.add("warning", "struck_by_rule", cause, advice, ruled, len(ruled))
    with library_failures():
        reader = fastexcel.read_excel(data)
    return [_sheet(reader, name, scan) for name, scan in scans.items()]


def _scans(package: Package) -> dict[str, Scan]:
    index = elements(package.index(WORKBOOK), "workbookPr", "sheet")
    # Excel 2013 and later write a second workbookPr, which says nothing of dates.
    from_1904 = any(is_true(attributes.get("date1904")) for _, attributes in index)
    sheets = [attributes for tag, attributes in index if tag == "sheet"]
    limits.hold("sheets", len(sheets), limits.SHEETS)
    worksheets, styles, size = Worksheets(package, "workbook.xml"), styles_of(package), limits.Size()
    scans: dict[str, Scan] = {}
    for sheet in sheets:
        name = sheet.get("name", "")
        if name in scans:
            raise damaged(f"two sheets are named {name}")
        if part := worksheets.part(name, sheet.get("id")):
            scans[name] = _scan(package, part, styles, size, from_1904)
            scans[name].marks.hidden = sheet.get("state", "visible") != "visible"
            add_comments(package, part, scans[name].marks)
    for scan in list(scans.values())[:1]:
        for text in styles.added_texts:
            scan.marks.note(0, 0, f"A number format shows: {text}")
    return scans


def _scan(package: Package, part: str, styles: Styles, size: limits.Size, from_1904: bool) -> Scan:
    with suppress(Unusual):
        return Scan(styles, size, from_1904).run(as_written(package.chunks(part)))
    try:
        return Scan(styles, size, from_1904).run(respelt(package.chunks(part)))
    except Unusual:
        raise damaged(f"{part} is no worksheet") from None


def _sheet(reader: Any, name: str, scan: Scan) -> Sheet:
    with library_failures():
        loaded = reader.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        numbers = [column.absolute_index for column in loaded.selected_columns]
        held = dict(zip(numbers, loaded.to_polars().get_columns(), strict=True))
    height = max(map(len, held.values()), default=0)
    changes: dict[Any, pl.DataFrame] = {}
    if scan.texts:
        texts = pl.concat(scan.texts, how="vertical_relaxed")
        if len(scan.texts) > 1:
            texts = texts.unique(["row", "column"], keep="last")
        changes = {at: part.sort("row") for (at,), part in texts.partition_by("column", as_dict=True).items()}
        # A formula with no stored value may lie outside the range that the parser returns.
        height = max([height, *(part["row"][-1] + 1 for part in changes.values())])
    first = scan.marks.first_column(min([*held, *changes], default=0))
    columns = []
    for at in range(first, max([*held, *changes], default=-1) + 1):
        column = held.get(at, pl.Series(dtype=pl.String))
        if len(column) < height:
            column = column.extend_constant(None, height - len(column))
        if at in changes:
            column = column.scatter(changes[at]["row"], changes[at]["text"])
        columns.append(column.alias(str(at - first)))
    scan.marks.struck = _filled(scan.marks.struck, dict(enumerate(columns, start=first)))
    return scan.marks.sheet(name, pl.DataFrame(columns), first)


def _filled(cells: set[Cell], columns: dict[int, pl.Series]) -> set[Cell]:
    """The scan takes a shared text that is empty for a value."""
    texts = {at: columns[at].to_list() for at in {at for _, at in cells} & columns.keys()}
    return {(row, at) for row, at in cells if row < len(texts.get(at, ())) and texts[at][row]}

"""A file's sheets to blocks of rows: each is a plain table, a form or a cover."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import polars as pl

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.frames import stated
from hullgauge.findings import Findings, Place
from hullgauge.intake.files import limits
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.layouts import plain
from hullgauge.intake.layouts.areas import pass_over_areas
from hullgauge.intake.layouts.aside import Aside
from hullgauge.intake.layouts.finder.mapping import HeaderFinder
from hullgauge.intake.layouts.forms.reader import FormReader
from hullgauge.intake.layouts.particulars import OF_THE_FILE, Particulars
from hullgauge.intake.layouts.seen import Seen
from hullgauge.intake.layouts.sizes import supply_sizes
from hullgauge.intake.layouts.table import Block
from hullgauge.intake.options import Options
from hullgauge.intake.values.dates import from_1904
from hullgauge.intake.values.phases import PLANNED, work_stated
from hullgauge.intake.values.words import each_distinct

# In the first cell of a sheet that we wrote, so that old readings cannot come back under a new date.
RESULTS_MARK = "Hullgauge results"


class Blocks(NamedTuple):
    """A file's blocks of rows, and its general particulars by catalogue name."""

    blocks: list[Block]
    particulars: dict[str, str]


def blocks_of(sheets: list[Sheet], options: Options, findings: Findings) -> Blocks:
    finder = HeaderFinder(options)
    form = FormReader(finder, findings)
    blocks: list[Block] = []
    covers: list[Aside] = []
    asides: list[Aside] = []
    skipped = {name.casefold() for name in options.skip_sheets}
    for sheet in sheets:
        place = Place(sheet.name, "")
        if (sheet.name or "").casefold() in skipped:
            findings.add("note", "skipped_sheet", "The profile skips this sheet.", "", [place])
            continue
        if sheet.cells.width > limits.FILLED_COLUMNS:
            filled = sum(column.null_count() < len(column) for column in sheet.cells)
            limits.hold("columns that hold anything, in one sheet", filled, limits.FILLED_COLUMNS)
        seen, aside = Seen(sheet, findings), Aside(sheet, findings)
        if sheet.cells.width and sheet.row(0)[0] == RESULTS_MARK:
            if listed := plain.locate_our_list(seen, options):
                blocks += plain.read_plain(seen, *listed, finder, aside)
            else:
                cause = "A sheet of Hullgauge's own results was not read as readings."
                findings.add("note", "results_sheet", cause, "", [place])
            continue
        if pass_over_areas(sheet, findings):
            continue
        asides.append(aside)
        at, header = plain.locate(seen, finder) or (0, None)
        if header and header.kind == "ships" and header.missing and len(sheets) > 1:
            header = None  # A cover sheet's particulars, set out in a row.
        is_form = not (header and header.certain) and form.read(seen, aside)
        if header and not is_form:
            blocks += plain.read_plain(seen, at, header, finder, aside)
        elif not is_form:
            covers.append(_read_cover(seen.legible, findings, alone=len(sheets) == 1))
            continue
        if sheet.hidden:
            advice = "If it is an old draft, delete it or name it under skip_sheets in a --profile."
            findings.add("warning", "hidden_sheet", "A hidden sheet holds a table.", advice, [place])
    blocks += form.blocks()
    reports: dict[str | None, list[Block]] = defaultdict(list)
    for block in (block for block in blocks if block.kind == "report"):
        reports[block.layout.sheet].append(block)
    for sheet in sheets:
        supply_sizes(sheet, reports[sheet.name], options, findings)
    general = _agreed([block.particulars for block in blocks]) | _agreed([cover.particulars for cover in covers])
    unit = next((cover.unit for cover in covers if cover.unit), None)
    work = max((cover.outline.work for cover in covers if cover.outline.work), key=PLANNED.__eq__, default=None)
    for block in blocks:
        block.particulars, block.unit = general | block.particulars, block.unit or unit
        block.cover_says = work
    if any(sheet.from_1904 for sheet in sheets):
        for block in blocks:
            _count_from_1900(block)
    written = {name: value for aside in reversed([*covers, *asides]) for name, value in aside.general.items()}
    return Blocks(_filled_in(blocks), written)


def _filled_in(blocks: list[Block]) -> list[Block]:
    """A ship's workbook has lists for decisions and a sheet for readings. Either may be left as we wrote it."""
    blocks = [block for block in blocks if block.kind != "decisions" or block.rows.height]
    if not any(block.kind == "decisions" for block in blocks):
        return blocks
    entered = ("gauged_mm", "renewed_mm", "coating", "remarks")
    used = {block.layout.sheet for block in blocks if any(stated(block.rows, name) for name in entered)}
    return [
        block
        for block in blocks
        if block.kind != "report" or "blanks" not in block.particulars or block.layout.sheet in used
    ]


def _count_from_1900(block: Block) -> None:
    """A date typed as a bare count of days, in a workbook that counts them from 1904."""
    days = [name for name in block.rows.columns if name in COLUMNS and COLUMNS[name].type == "date"]
    block.rows = block.rows.with_columns(each_distinct(block.rows[name], from_1904, pl.String()) for name in days)
    block.particulars = {
        name: place._replace(value=from_1904(place.value or "")) if name.endswith("date") else place
        for name, place in block.particulars.items()
    }


def _read_cover(sheet: Sheet, findings: Findings, alone: bool) -> Aside:
    """A sheet with no table gives its particulars."""
    aside = Aside(sheet, Findings())
    for index, row in sheet.rows():
        if len(titles := aside.take(index, row)) == 1 and not aside.outline.work:
            aside.outline.work = work_stated(titles[0])
        if index > 2000:
            break
    if not alone and sheet.cells.height:
        findings.add("note", "no_table", "A sheet holds no table of readings.", "", [Place(sheet.name, "")])
    return aside


def _agreed(particulars: list[Particulars]) -> Particulars:
    """The particulars that have one value wherever they stand."""
    places = {name: [one[name] for one in particulars if name in one] for name in OF_THE_FILE}
    return {name: found[0] for name, found in places.items() if len({place.value for place in found}) == 1}

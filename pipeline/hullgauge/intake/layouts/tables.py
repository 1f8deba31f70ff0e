"""A file's blocks of text to one typed table of each kind."""

from __future__ import annotations

from collections import defaultdict

import polars as pl

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.frames import distinct, with_all
from hullgauge.catalogue.inputs import FIELDS
from hullgauge.findings import Findings, Refusal
from hullgauge.intake.layouts import readings, repairs, stiffeners
from hullgauge.intake.layouts.decisions import settle_decisions
from hullgauge.intake.layouts.hidden import settle_hidden
from hullgauge.intake.layouts.plain_header import required
from hullgauge.intake.layouts.remarks import list_other_remarks, settle_remarks
from hullgauge.intake.layouts.supply import compare_with_options
from hullgauge.intake.layouts.table import BLOCK, Block, Table
from hullgauge.intake.layouts.tidy import Conventions, Tidier
from hullgauge.intake.options import Options
from hullgauge.intake.values import dates
from hullgauge.intake.values.names import tidy_names


def tables_of(blocks: list[Block], options: Options, findings: Findings) -> dict[str, Table]:
    conventions = _conventions(blocks, options)
    tables: dict[str, Table] = {}
    for kind in FIELDS:
        if of_kind := [block for block in blocks if block.kind == kind]:
            table = _table(of_kind, conventions, findings)
            tables |= {kind: table} if table.rows.height else {}
    if not tables and not findings.refused:
        raise Refusal(
            "no_table",
            "The file holds no readings, no decisions and no rows of a register.",
            "A report needs rows under headers such as item, side and gauged_mm, or an IACS form TM1 to TM7. "
            "`hullgauge template` writes one to fill in; a --profile maps a firm's own headers.",
        )
    if "report" in tables:
        compare_with_options(tables["report"], options, findings)
    return tables


def _conventions(blocks: list[Block], options: Options) -> Conventions:
    days: set[str] = set()
    commas = sized = False
    for block in blocks:
        for column in block.rows.get_columns():
            if column.name in COLUMNS and COLUMNS[column.name].type == "date":
                days.update(distinct(column))
        days.update(place.value or "" for name, place in block.particulars.items() if name.endswith("date"))
        sized |= any(name.endswith(("breadth_mm", "length_mm", "spacing_mm", "span_mm")) for name in block.rows.columns)
    for block in blocks if sized else ():
        measures = [name for name in ("as_built_mm", "gauged_mm", "z1_m") if name in block.rows.columns]
        commas |= any(block.rows[name].str.contains(r"\d,\d").any() for name in measures)
    return Conventions(options, options.date_order or dates.order_shown(days), commas)


def _table(blocks: list[Block], conventions: Conventions, findings: Findings) -> Table:
    kind, options = blocks[0].kind, conventions.options
    if kind == "report":
        for block in blocks:
            block.rows = readings.split_identifiers(block, options, findings)
    settle_hidden(blocks, findings)
    layouts = [block.layout for block in blocks]
    frames = []
    for numbers in _alike(blocks):
        first = blocks[numbers[0]]
        which = pl.Series(BLOCK, numbers, pl.Int32)
        if len(numbers) == 1:
            text = first.rows.hstack([which.new_from_index(0, first.rows.height)])
        else:
            which = pl.concat([which.new_from_index(at, blocks[one].rows.height) for at, one in enumerate(numbers)])
            text = pl.concat([blocks[number].rows for number in numbers]).hstack([which]).rechunk()
        rows = Tidier(first, Table(text, layouts), conventions, findings).typed()
        frames.append(readings.settle_blanks(rows, first, options) if kind == "report" else rows)
    rows = frames[0] if len(frames) == 1 else pl.concat(frames, how="diagonal").sort(BLOCK, maintain_order=True)
    rows = with_all(rows, required(kind, rows.columns))
    if len(frames) > 1 and kind in ("report", "structure"):
        rows = rows.with_columns(tidy_names(rows["item"]))
    table = Table(rows, layouts)
    if kind == "structure":
        table.rows = stiffeners.both_sides(stiffeners.spell_out(table, findings))
    if kind == "decisions":
        table.rows = settle_decisions(rows)
    if kind == "report":
        table.rows = repairs.with_proposals(repairs.with_phases(settle_remarks(table), blocks), blocks)
        table.rows = readings.apply_marks(table, options, findings)
        table.rows = readings.with_remarks_as_marks(table.rows)
        list_other_remarks(table, findings)
        _check_years(blocks, table, findings)
    return table


def _alike(blocks: list[Block]) -> list[list[int]]:
    """The blocks that can be typed together. A workbook may have hundreds."""
    alike: dict[object, list[int]] = defaultdict(list)
    for number, block in enumerate(blocks):
        habits = (block.unit, block.sparse, "blanks" in block.particulars, block.layout.sheet is None, block.verbatim)
        alike[*block.rows.columns, *block.units.items(), habits].append(number)
    return list(alike.values())


def _check_years(blocks: list[Block], table: Table, findings: Findings) -> None:
    """Readings chosen by the years in their headers must be of the survey's year."""
    if not any(block.years for block in blocks):
        return
    surveys = dict(table.rows.group_by(BLOCK).agg(pl.col("survey_date").dt.year().drop_nulls().unique()).iter_rows())
    doubtful = {
        place: None
        for number, block in enumerate(blocks)
        for year, read, place in block.years
        if any((year == survey) != read for survey in surveys.get(number, ()))
    }
    if doubtful:
        cause = (
            "The years over the columns of readings and the survey's date do not settle which column is this survey's."
        )
        advice = 'Check the date, or map this survey\'s column to gauged_mm and the others to "ignore" in a --profile.'
        findings.add("error", "unclear_column", cause, advice, doubtful, len(doubtful))

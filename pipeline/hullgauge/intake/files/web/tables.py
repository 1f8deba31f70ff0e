"""A page's tables to a sheet: one under another with the text between them, as a spreadsheet opens the page."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import groupby

from hullgauge.findings import Findings, Place
from hullgauge.intake.files import limits
from hullgauge.intake.files.formats import EPOCH_1904, PLAIN, Kind, kind_of, shown, text_of
from hullgauge.intake.files.grid import Grid
from hullgauge.intake.files.marks import within
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.files.web.page import WebCell, WebRow, WebTable

_NUMBER = re.compile(r"[+-]?[0-9]{1,20}(\.[0-9]{1,30})?([eE][+-]?[0-9]{1,3})?")
_SHOWN_AS_NUMBER = re.compile(r"[+-]?[0-9][0-9.,' ]*|#+")


@dataclass
class _Laid:
    """A table with each cell at its row and column."""

    rows: list[WebRow]
    is_text: bool
    cells: list[tuple[int, int, WebCell]] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    left_out: list[WebCell] = field(default_factory=list)


def sheets_from(tables: list[WebTable], name: str, size: limits.Size, epoch: datetime, found: Findings) -> list[Sheet]:
    """Tables that hide different columns cannot share a sheet."""
    groups: list[list[_Laid]] = [[]]
    lines: list[_Laid] = []
    for table in (_laid_out(one, size) for outer in tables for one in _unnested(outer)):
        lines.append(table)
        if not table.is_text:
            if groups[-1] and groups[-1][-1].hidden_columns != table.hidden_columns:
                groups.append([])
            groups[-1] += lines
            lines = []
    if not groups[0]:
        return []
    groups[-1] += lines
    names = [name, *(f"{name} ({number})" for number in range(2, len(groups) + 1))]
    return [_sheet(group, Grid(one, size, epoch), found) for one, group in zip(names, groups, strict=True)]


def _unnested(table: WebTable) -> Iterator[WebTable]:
    """A table that only frames others gives way to them. One inside a row of values is its cell's text."""
    start = 0
    for at, row in enumerate(table.rows):
        inner = []
        of_values = sum(cell.filled and not cell.tables for cell in row.cells) > 1
        for cell in (cell for cell in row.cells if cell.tables):
            tables = [one for nested in cell.tables or () for one in _unnested(nested)]
            filled = [(line.hidden, one) for part in tables for line in part.rows for one in line.cells if one.filled]
            if of_values or len(filled) == 1:
                seen = (one for hidden, one in filled if hidden == row.hidden and not one.hidden)
                cell.runs += [run for one in seen for run in (*one.runs, (" ", PLAIN))]
                cell.notes += tuple(note for _, one in filled for note in one.notes)
            else:
                for line in (line for part in tables for line in part.rows):
                    line.hidden |= cell.hidden
                inner += tables
        if inner:
            if any(cell.filled for line in table.rows[start : at + 1] for cell in line.cells):
                yield replace(table, rows=table.rows[start : at + 1])
            yield from inner
            start = at + 1
    if any(cell.filled for row in table.rows[start:] for cell in row.cells):
        yield replace(table, rows=table.rows[start:])


def _laid_out(table: WebTable, size: limits.Size) -> _Laid:
    """Cells that are hidden all the way down are a hidden column. Any other gives up its place, as in a browser."""
    laid = _Laid(table.rows, table.is_text, list(_placed(table.rows, size)))
    hidden = {column for _, column, cell in laid.cells if cell.hidden}
    declared = within(table.hidden_columns, 0, max(column for _, column, _ in laid.cells) + 1)
    shown_in = {column for _, column, cell in laid.cells if cell.filled and not cell.hidden and cell.across == 1}
    if (hidden - declared) & shown_in:
        laid.left_out = [cell for _, _, cell in laid.cells if cell.hidden and cell.filled]
        rows = [replace(row, cells=[cell for cell in row.cells if not cell.hidden]) for row in table.rows]
        laid.cells, hidden = list(_placed(rows, size)), set()
    laid.hidden_columns = hidden | declared
    return laid


def _placed(rows: list[WebRow], size: limits.Size) -> Iterator[tuple[int, int, WebCell]]:
    """A cell takes the next column that no cell above spans. A span ends with the table's head, body or foot."""
    top = width = 0
    for _, grouped in groupby(rows, lambda row: row.group):
        group = list(grouped)
        end = top + len(group)
        free_from: list[int] = []
        for at, row in enumerate(group, start=top):
            column = 0
            for cell in row.cells:
                while column < len(free_from) and free_from[column] > at:
                    column += 1
                cell.down = min(cell.down, end - at)
                yield at, column, cell
                if column + cell.across > width:
                    size.hold(len(rows), width := column + cell.across)
                if cell.down > 1:
                    free_from += [0] * (column + cell.across - len(free_from))
                    free_from[column : column + cell.across] = [at + cell.down] * cell.across
                column += cell.across
        top = end


def _sheet(tables: list[_Laid], grid: Grid, findings: Findings) -> Sheet:
    top = 0
    hidden_columns = set().union(*(table.hidden_columns for table in tables))
    grid.marks.hidden_columns = [range(at, at + 1) for at in hidden_columns]
    first_seen = next(at for at in range(len(hidden_columns) + 1) if at not in hidden_columns)
    for table in tables:
        grid.marks.hidden_rows += [range(at, at + 1) for at, row in enumerate(table.rows, start=top) if row.hidden]
        for at, column, cell in table.cells:
            row, column = top + at, first_seen if table.is_text else column
            if not cell.overflows:
                grid.marks.merge(row, column, row + cell.down - 1, column + cell.across - 1)
            for note in cell.notes:
                grid.marks.note(row, column, note)
            text, struck = text_of(cell.runs)
            if text := " ".join(text.split()):
                text, kind = _value(text, cell, grid.epoch)
                grid.put(row, column, text, struck, kind == "date")
        if table.left_out:
            places = (Place(grid.name, "", text_of(cell.runs)[0].strip()[:80]) for cell in table.left_out)
            cause, advice = "Cells that the page does not show were not read.", "Show them if they are readings."
            findings.add("warning", "hidden_cells", cause, advice, places, len(table.left_out))
        top += len(table.rows)
    return grid.sheet()


def _value(text: str, cell: WebCell, epoch: datetime) -> tuple[str, Kind]:
    """A spreadsheet writes the rounded text, and may add the number. An export writes the number and its format."""
    kind = "percent" if text.endswith("%") else kind_of(cell.format)
    stored = float(cell.stored) if cell.stored and _NUMBER.fullmatch(cell.stored) else None
    if kind == "date":
        return (text if stored is None else _day(text, stored, epoch)), kind if re.search("[0-9]", text) else "number"
    if stored is None:
        return shown(float(text), kind) if kind == "percent" and _NUMBER.fullmatch(text) else text, kind
    if kind == "number":
        return shown(stored, kind) if _SHOWN_AS_NUMBER.fullmatch(text) else text, kind
    # A sign typed into the format, as in `0"%"`, does not scale the number.
    return shown(stored, kind) if _rounds_to(stored * 100, text) else text, kind


def _day(text: str, days: float, epoch: datetime) -> str:
    """Not every page says from which year it counts, so the count must give the day and the year that are shown."""
    figures = Counter(int(figure) % 100 for figure in re.findall("[0-9]{1,4}", text))
    for start in (epoch, EPOCH_1904):
        day = re.match(r"\d\d(\d\d)-\d\d-(\d\d)", full := shown(days, "date", start))
        if day and Counter(map(int, day.groups())) <= figures:
            return full
    return text


def _rounds_to(value: float, text: str) -> bool:
    number = _NUMBER.match(text.replace(",", "."))
    return bool(number and abs(value - float(number[0])) <= 0.5)

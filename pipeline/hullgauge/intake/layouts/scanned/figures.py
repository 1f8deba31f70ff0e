"""The readings of a scanned sheet, and those of their cells that a person must confirm."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from hullgauge.catalogue import COLUMNS
from hullgauge.intake.files.pdf.phrases import is_decimal
from hullgauge.intake.files.scan.result import UNREADABLE
from hullgauge.intake.files.sheet import Cell, column_number
from hullgauge.intake.layouts.scanned.cells import ScannedSheet
from hullgauge.intake.layouts.scanned.sums import (
    BUILT,
    CLEAR,
    GAUGED,
    STATED,
    Entry,
    Figure,
    confirmed_cells,
    figure_in,
)
from hullgauge.intake.layouts.table import ROW, Block
from hullgauge.intake.values import dittos
from hullgauge.intake.values.numbers import is_no_value, is_not_taken, split_mark
from hullgauge.intake.values.remarks import stands_for_reading
from hullgauge.intake.values.words import is_total

Fields = dict[str, int]
"""The columns of one column of readings and of its figures."""


@dataclass
class Figures:
    entries: dict[Cell, Entry] = field(default_factory=dict)
    """By the cell of the reading, which may be blank."""
    columns: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    """By row of readings, the columns that hold figures."""
    asked: set[Cell] = field(default_factory=set)


def figures_of(scanned: ScannedSheet, blocks: Sequence[Block]) -> Figures:
    figures = Figures()
    for rows in scanned.rows.values():
        page = list(_entries(scanned, blocks, rows))
        confirmed = confirmed_cells([entry for _, _, entry in page])
        for row, fields, entry in page:
            figures.entries[row, fields[GAUGED]] = entry
            figures.columns[row].update(fields.values())
            if _may_be_reading(scanned, row, fields, entry):
                figures.asked.update(_unconfirmed(scanned, row, fields, entry, confirmed))
    return figures


def _is_number(name: str) -> bool:
    return name in (*STATED, "proposed_mm") or (name in COLUMNS and COLUMNS[name].type == "number")


def _entries(scanned: ScannedSheet, blocks: Sequence[Block], rows: list[int]) -> Iterator[tuple[int, Fields, Entry]]:
    """Also of the rows that the layout passed over, as it does one whose figures were read as letters."""
    layouts: dict[int, Fields] = {}
    read: dict[Cell, dict[str, object]] = {}
    # Where a sheet has several headers, the nearest to this page counts.
    for block in sorted(blocks, key=lambda block: min(abs(at - rows[-1]) for at in block.rows[ROW])):
        fields = {name: column_number(letter) for name, letter in block.layout.letters.items() if _is_number(name)}
        own = block.rows.filter(block.rows[ROW].is_between(rows[0] + 1, rows[-1] + 1))
        is_taken = any(fields.get(GAUGED) in other.values() for other in layouts.values())
        if GAUGED in fields and (own.height or not is_taken):
            layouts.setdefault(fields[GAUGED], fields)
            read |= {(one[ROW] - 1, fields[GAUGED]): one for one in own.iter_rows(named=True)}
    columns = {column for fields in layouts.values() for column in fields.values()}
    for row in rows:
        texts = [scanned.text((row, column)) for column in columns]
        is_figured = any(is_decimal(text) or text == UNREADABLE for text in texts)
        is_sum = any(is_total(scanned.text((row, column))) for column in scanned.columns[row])
        if any((row, at) in read for at in layouts) or (is_figured and not is_sum):
            for at, fields in layouts.items():
                yield row, fields, _entry(scanned, row, fields, read.get((row, at), {}))


def _entry(scanned: ScannedSheet, row: int, fields: Fields, read: dict[str, object]) -> Entry:
    entry = {}
    for name, column in fields.items():
        source = row
        # The layout has given a blank, merged or ditto cell the figure above it.
        while source and read.get(name) is not None and scanned.text((source, column)) in ("", *dittos.MARKS):
            source -= 1
        if text := scanned.text(cell := (source, column)):
            entry[name] = Figure(cell, text, scanned.confidence(cell))
    return entry


def _may_be_reading(scanned: ScannedSheet, row: int, fields: Fields, entry: Entry) -> bool:
    """A cell is believed to hold no reading only if it is clean, and no diminution stands beside it."""
    cell, text = (row, fields[GAUGED]), entry[GAUGED].text if GAUGED in entry else ""
    is_worded = is_not_taken(text) or stands_for_reading(text) or not split_mark(text)[0]
    if text and (figure_in(text) is not None or not is_worded or entry[GAUGED].confidence < CLEAR):
        return True
    # Beside a blank, a formula leaves nothing, or the whole plate.
    idle = (None, 0, 100, *(one.value for name, one in entry.items() if name not in STATED))
    stated = [value and abs(value) for name in STATED if name in entry for value in [entry[name].value]]
    if scanned.is_blotted(cell) or any(value not in idle for value in stated):
        return True
    # Figures typed in the stamp's colour would have gone with it.
    return all(scanned.is_stamped((row, fields[name])) for name in (GAUGED, *STATED) if name in fields)


def _unconfirmed(scanned: ScannedSheet, row: int, fields: Fields, entry: Entry, confirmed: set[Cell]) -> Iterator[Cell]:
    for name, column in fields.items():
        figure = entry.get(name)
        if name in STATED:
            continue
        if name == GAUGED and not figure:
            yield row, column
        if figure and figure.cell not in confirmed and figure.cell[0] in scanned.columns:
            is_nothing = is_no_value(figure.text) or figure.value == 0
            if name in (GAUGED, BUILT) or not is_nothing or figure.confidence < CLEAR:
                yield figure.cell
        elif (not figure or figure.cell[0] != row) and scanned.is_blotted((row, column)):
            yield row, column

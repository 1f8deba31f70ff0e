"""An as-built thickness or a limit that is stated once above a table, as in "Nominal thickness: 12.0 mm"."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.catalogue.inputs import LIMIT_FIELDS
from hullgauge.findings import Findings, Place
from hullgauge.intake.files.sheet import Row, Sheet
from hullgauge.intake.layouts import choice
from hullgauge.intake.layouts.headers import Header, header
from hullgauge.intake.layouts.particulars import LEADER
from hullgauge.intake.layouts.table import ROW, Block
from hullgauge.intake.options import Options
from hullgauge.intake.values.words import is_page_furniture, plain_words

_SIZES = ("as_built_mm", "voluntary_addition_mm", *LIMIT_FIELDS)
# A logger's word for the as-built thickness, but also a calibration block's.
_REFERENCE = re.compile(r"ref(erence)? thickness( mm| inch)?")
_VALUE = re.compile(r'(?i)\d{0,2}[.,]?\d+ ?(mm|in|inch|mils?|"|%)?')
# A sheet with more rows than this outside its tables is searched no further.
_MOST_ROWS = 5000


class _Size(NamedTuple):
    unit: str | None
    place: Place


@dataclass
class _Scope:
    """The sizes that stand together above some rows, from the row `start` up to `end`."""

    sizes: dict[str, _Size]
    start: int
    end: int
    above: list[Row] = field(default_factory=list)


def supply_sizes(sheet: Sheet, blocks: Sequence[Block], options: Options, findings: Findings) -> None:
    """Give a sheet's readings the sizes stated above them, where the table has no column for them."""
    lacking = [block for block in blocks if not (stated(block.rows, "as_built_mm") and _has_limit(block))]
    if not lacking:
        return
    scopes = list(_scopes(sheet, blocks, options))
    for number, scope in enumerate(scopes):
        is_under = pl.col(ROW).is_between(scope.start + 1, scope.end)
        # A table's statistics may stand under it, and so above the next.
        before = pl.col(ROW).is_between(scopes[number - 1].start + 1 if number else 0, scope.start)
        scope.sizes = _settled(scope, blocks, is_under, before)
    for block in lacking:
        given = {name for name in _SIZES if stated(block.rows, name)}
        given |= {*LIMIT_FIELDS} if _has_limit(block) else set()
        for scope in scopes:
            for name in scope.sizes.keys() - given:
                _supply(block, name, scope, findings)


def _has_limit(block: Block) -> bool:
    return any(stated(block.rows, name) for name in LIMIT_FIELDS)


def _supply(block: Block, name: str, scope: _Scope, findings: Findings) -> None:
    unit, place = scope.sizes[name]
    value = f"{place.value} {unit}" if unit in ("mm", "inch", "mil") and str(place.value)[-1].isdigit() else place.value
    under = pl.when(pl.col(ROW).is_between(scope.start + 1, scope.end)).then(pl.lit(value))
    block.rows = block.rows.with_columns((under.otherwise(name) if name in block.rows.columns else under).alias(name))
    block.layout.fixed.setdefault(name, place)
    block.layout.letters.pop(name, None)
    if (place.sheet, place.cell) not in findings.accounted:
        findings.account_for([place])
        cause = f"A figure above a table was read as {name} of the rows under it."
        findings.add("note", "size_above", cause, "If it is not, give the table a column for it.", [place])


def _scopes(sheet: Sheet, blocks: Sequence[Block], options: Options) -> Iterator[_Scope]:
    """Sizes hold until others are stated, or another table begins under new titles."""
    is_data = pl.repeat(False, sheet.cells.height, eager=True)
    for block in blocks:
        is_data = is_data.scatter(block.rows[ROW] - 1, True)
    others = (~is_data).arg_true().head(_MOST_ROWS + 1).to_list()
    last = others.pop() if len(others) > _MOST_ROWS else sheet.cells.height
    scope: _Scope | None = None
    for _, gap in groupby(enumerate(others), key=lambda pair: pair[1] - pair[0]):
        rows = {index: row for _, index in gap if any(row := sheet.row(index))}
        sizes = {name: size for index, row in rows.items() for name, size in _sizes_in(sheet, index, row, options)}
        if scope and (sizes or _starts_a_table(list(rows.values()), scope.above, options)):
            scope.end = min(rows)
            yield scope
            scope = None
        if sizes:
            scope = _Scope(sizes, max(rows) + 1, last, list(rows.values()))
    if scope:
        yield scope


def _starts_a_table(rows: Sequence[Row], earlier: Sequence[Row], options: Options) -> bool:
    """A header that only comes again on another page starts none."""
    is_headed = any(header(text, options).field in ("gauged_mm", "thickness") for row in rows for text in row if text)
    return is_headed and any(row not in earlier and not any(map(is_page_furniture, row)) for row in rows)


def _sizes_in(sheet: Sheet, index: int, row: Row, options: Options) -> Iterator[tuple[str, _Size]]:
    """Each size by its field, or by the reader's word for a label that may mean several things."""
    filled = [(column, text) for column, text in enumerate(row) if text and (index, column) not in sheet.struck]
    for at, (column, text) in enumerate(filled):
        label, *inline = LEADER.split(text, maxsplit=1)
        column, value = (column, inline[0]) if any(inline) else next(iter(filled[at + 1 :]), (column, ""))
        if not any(inline) and any(_VALUE.fullmatch(more) for _, more in filled[at + 2 : at + 3]):
            continue  # A header over numbered readings, or a row of figures, each for its own column.
        found = Header("reference") if _REFERENCE.fullmatch(plain_words(label)) else header(label, options)
        if found.field in (*_SIZES, *choice.VAGUE_LIMITS, "reference") and _VALUE.fullmatch(value):
            is_share = (value.endswith("%") or found.unit == "pct") and found.field in ("limit", "max_diminution_mm")
            name = "max_diminution_pct" if is_share else str(found.field)
            yield name, _Size(found.unit, sheet.place(index, column, value))


def _settled(scope: _Scope, blocks: Sequence[Block], is_under: pl.Expr, is_before: pl.Expr) -> dict[str, _Size]:
    """The sizes by their fields. A vague label counts only where the figures leave no doubt of its meaning."""

    def column(name: str, which: pl.Expr) -> pl.Series:
        parts = [block.rows.filter(which)[name] for block in blocks if name in block.rows.columns]
        return choice.figures(pl.concat(parts)).drop_nulls() if parts else pl.Series(dtype=pl.Float64)

    def figure(size: _Size) -> float:
        return float(re.sub(r"[^\d.]", "", str(size.place.value).replace(",", ".")))

    sizes = {name: size for name, size in scope.sizes.items() if name in _SIZES}
    as_built = sizes.get("as_built_mm") or scope.sizes.get("reference")
    built = column("as_built_mm", is_under).unique().to_list() or ([figure(as_built)] if as_built else [])
    least_readings = [column("gauged_mm", which).min() for which in (is_under, is_before)]
    labels = [LEADER.split(text)[0] for row in scope.above for text in row]
    for name in scope.sizes.keys() & choice.VAGUE_LIMITS:
        value = figure(size := scope.sizes[name])
        if len(built) == 1 and not (name == "least" and value in least_readings):
            text, its_built = (pl.Series([str(number)]) for number in (value, built[0]))
            if meant := choice.limit_meant(name, size.unit, text, its_built, (), labels):
                sizes.setdefault(meant, size)
    if len(built) > 1:
        sizes.pop("renewal_mm", None)  # One least thickness cannot be that of unlike plates.
    if as_built and sizes.keys() & LIMIT_FIELDS:
        sizes["as_built_mm"] = as_built
    return sizes

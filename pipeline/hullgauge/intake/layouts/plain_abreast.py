"""Plain tables that stand side by side under one header row, as a long list continued to its right."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import polars as pl

from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.layouts.finder.doubts import SIZES
from hullgauge.intake.layouts.particulars import OF_THE_FILE, label_of
from hullgauge.intake.layouts.plain_header import PlainHeader

# Whether a row has anything in this table, and which table it is in where another has the same name.
IN_TABLE, WHICH_TABLE = "in_table", "which_table"

# The rows above a header in which each table may be given a place of its own.
_TITLE_ROWS = 6


def tables_abreast(
    sheet: Sheet, row: int, header: PlainHeader, cells: pl.DataFrame
) -> list[tuple[PlainHeader, pl.DataFrame]]:
    """Each table's header and rows, in the sheet's own columns. Columns before the first serve all."""
    if header.kind != "report" or len(header.at("item")) < 2 or _are_placed_apart(sheet, row):
        return [(header, cells)]
    times = Counter(header.columns.values())
    first = min(at for at, found in header.columns.items() if times[found] > 1)
    starts = [at for at, found in sorted(header.columns.items()) if found == header.columns[first]]
    width = sheet.cells.width
    tables = [_table(header, cells, {*range(first), *range(*span)}, first) for span in pairwise([*starts, width])]
    if any(
        len(one.at("item")) != 1 or one.missing or header.fields - one.fields - {"ignore", *SIZES} for one, _ in tables
    ):
        return [(header, cells)]
    names = [
        rows.select(pl.when(IN_TABLE).then(pl.nth(one.at("item")).str.strip_chars())).to_series()
        for one, rows in tables
    ]
    every = pl.concat([some.unique().rename("name") for some in names])
    shared = every.filter(every.is_duplicated()).implode()
    return [
        (one, rows.with_columns(pl.when(own.is_in(shared)).then(pl.lit(f"Table={number}")).alias(WHICH_TABLE)))
        for number, ((one, rows), own) in enumerate(zip(tables, names, strict=True), 1)
    ]


def _are_placed_apart(sheet: Sheet, row: int) -> bool:
    """Whether a row above names two tanks or two sections, one for each table. Only one could be given to the rows."""
    for above in range(max(row - _TITLE_ROWS, 0), row):
        labels = Counter(label_of(text.partition(":")[0]) for text in sheet.row(above) if text)
        if any(count > 1 and label not in (None, "unused", *OF_THE_FILE) for label, count in labels.items()):
            return True
    return False


def _table(header: PlainHeader, cells: pl.DataFrame, own: set[int], first: int) -> tuple[PlainHeader, pl.DataFrame]:
    texts = [text if at in own else "" for at, text in enumerate(header.texts)]
    columns, earlier = ({at: one for at, one in some.items() if at in own} for some in (header.columns, header.earlier))
    cells = cells.with_columns(cells.to_series(at).clear(cells.height) for at in range(len(texts)) if at not in own)
    filled = pl.any_horizontal(False, *(pl.nth(at).str.strip_chars() != "" for at in columns if at >= first))
    rivals = [at for at in header.rivals if at in own]
    return replace(header, texts=texts, columns=columns, earlier=earlier, rivals=rivals), cells.with_columns(
        filled.fill_null(False).alias(IN_TABLE)
    )

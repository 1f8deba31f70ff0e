"""The rows under one plain header to blocks: one for a register, and one for each column of readings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from hullgauge.catalogue.inputs import LIMIT_FIELDS, PLACES
from hullgauge.intake.layouts.decisions import RECORDED_AT, keep_decided
from hullgauge.intake.layouts.hidden import HIDDEN
from hullgauge.intake.layouts.particulars import Particulars
from hullgauge.intake.layouts.plain_abreast import IN_TABLE, tables_abreast
from hullgauge.intake.layouts.plain_columns import MAY_REPEAT, NUMBER_LIKE, Columns
from hullgauge.intake.layouts.plain_header import PlainHeader
from hullgauge.intake.layouts.plain_places import Span, places_of, repairs_above, rows_of
from hullgauge.intake.layouts.readings import with_sides_from_names
from hullgauge.intake.layouts.remarks import joined_remarks
from hullgauge.intake.layouts.repairs import PHASE, phases_in
from hullgauge.intake.layouts.seen import CANCELLED, Roles, Seen
from hullgauge.intake.layouts.table import ROW, Block, Layout
from hullgauge.intake.options import Options
from hullgauge.intake.values.places import may_be_place


@dataclass
class Run:
    """The rows under one header and one set of particulars."""

    header: PlainHeader
    header_row: int
    particulars: Particulars
    unit: str | None
    spans: list[Span] = field(default_factory=list)


def blocks_of_run(seen: Seen, run: Run, options: Options) -> list[Block]:
    cells = rows_of(seen.sheet.cells, run.spans)
    tables = tables_abreast(seen.sheet, run.header_row, run.header, cells)
    return [block for header, own in tables for block in _blocks(seen, replace(run, header=header), own, options)]


def _blocks(seen: Seen, run: Run, cells: pl.DataFrame, options: Options) -> list[Block]:
    sheet, verbatim = seen.sheet, run.header.kind == "decisions" and RECORDED_AT in run.header.texts
    cells = cells if verbatim else seen.values(cells, _roles(run.header))
    settled = Columns(seen, run.header, run.header_row, cells)
    if not settled.usable("survey_date" in run.particulars, options.survey_date is not None):
        return []
    header, cells = settled.header, settled.cells
    _check_overflow(seen, header, cells)
    placing = []
    if header.kind in ("report", "structure"):
        placing = places_of(header, cells, run.spans, settled.unknown)
    hidden = seen.hidden(cells[ROW])
    shared = {str(found.field): at for at, found in header.columns.items() if found.field not in MAY_REPEAT}
    gauged = header.at("gauged_mm")
    above = repairs_above(run.spans) if gauged else {}
    remarks = {side: _remarks(header, cells, side) for side in {header.columns[column].side for column in gauged}}
    blocks = []
    each: Sequence[int | None] = gauged if gauged else (None,)
    for column in each:
        columns = dict(shared)
        added: list[pl.Series | pl.Expr] = [*placing, *([] if hidden is None else [hidden.alias(HIDDEN)])]
        if column is not None:
            own = header.columns[column]
            columns |= {"gauged_mm": column} | _beside(header, column, cells, alone=len(gauged) == 1)
            added += [pl.lit(own.side).alias("side")] if own.side else []
            added += [_point(own.point, "point" in shared)] if own.point else []
            added += [*remarks[own.side], *_repairs(header, cells, own.phase, above)]
        rows = pl.DataFrame([cells[ROW], *(cells.to_series(at).alias(name) for name, at in columns.items())])
        rows = rows.with_columns(added) if added else rows
        if column in sheet.hidden_columns:
            rows = rows.with_columns(pl.lit(True).alias(HIDDEN))
        if header.grid and options.grid_identifier:
            template = options.grid_identifier.replace("{column}", header.texts[column or 0])
            before, _, after = template.partition("{row}")
            rows = rows.with_columns(item=pl.lit(before) + pl.col("item").str.strip_chars() + pl.lit(after))
        if header.sides_in_names:
            rows = with_sides_from_names(rows)
        if CANCELLED in cells.columns or IN_TABLE in cells.columns:
            every = cells[ROW] > 0
            rows = rows.filter(cells.get_column(IN_TABLE, default=every) & ~cells.get_column(CANCELLED, default=~every))
        units = {
            name: unit for name, at in columns.items() if at in header.columns and (unit := header.columns[at].unit)
        }
        layout = Layout(sheet.name, {name: sheet.letter(at) for name, at in columns.items()})
        # Beside hidden columns, the one in sight is still meant to be filled in.
        sparse = column in sheet.hidden_columns or len(set(gauged) - sheet.hidden_columns) > 1
        block = Block(header.kind, layout, rows, units, run.particulars, run.unit, sparse, settled.years)
        block.states_renewal = any(header.columns[at].mapped for at in header.at("renewed_mm"))
        if header.kind == "decisions":
            block.verbatim = verbatim
            keep_decided(block, header.is_our_list)
        blocks.append(block)
    return blocks


def _point(of_column: str, rows_name_points: bool) -> pl.Expr:
    """Under columns that only number its readings, a row that names its point keeps that name."""
    if not (rows_name_points and of_column.isdigit()):
        return pl.lit(of_column).alias("point")
    return pl.when(pl.col("point").str.strip_chars() != "").then("point").otherwise(pl.lit(of_column))


def _remarks(header: PlainHeader, cells: pl.DataFrame, side: str | None) -> list[pl.Series]:
    """The column of remarks for the readings of one side, if there is one."""
    columns = [at for at in header.at("remarks") if side is None or header.columns[at].side in (None, side)]
    return [joined_remarks([cells.to_series(at) for at in columns])] if columns else []


def _repairs(
    header: PlainHeader, cells: pl.DataFrame, headed: str | None, above: dict[str, pl.Series]
) -> list[pl.Series | pl.Expr]:
    """The phase of one column's readings, from its header, a column of stages or the titles, and the titles' work."""
    phases: list[pl.Series | pl.Expr] = [pl.lit(headed)] if headed else []
    phases += [phases_in(cells.to_series(at)) for at in header.at(PHASE)]
    phases += [above[PHASE]] if PHASE in above else []
    others = [column for name, column in above.items() if name != PHASE]
    return [pl.coalesce(phases).alias(PHASE), *others] if phases else [*others]


def _roles(header: PlainHeader) -> Roles:
    measures = [*header.at("gauged_mm"), *header.at("thickness")] or header.at("as_built_mm")
    names = [at for name in ("item", *PLACES) for at in header.at(name)] if measures else header.at("item")
    if not header.at("item"):
        names += [at for at, text in enumerate(header.texts) if at not in header.columns and may_be_place(text)]
    return Roles(
        read=[
            at for at, found in header.columns.items() if found.field not in ("ignore", "mark", "remarks", "derived")
        ],
        names=dict.fromkeys(header.at("imo") if header.kind == "ships" else names, measures),
        sizes=[at for name in ("as_built_mm", *LIMIT_FIELDS) for at in header.at(name)],
        units=header.at("unit"),
    )


def _beside(header: PlainHeader, gauged: int, cells: pl.DataFrame, alone: bool) -> dict[str, int]:
    """The columns that speak of one column of readings: the file's own diminution, and R or S marks."""
    own, found = header.columns[gauged], {}
    for column, other in header.columns.items():
        if (
            other.field == "stated_diminution"
            and other.unit
            and (alone or (other.side, other.point, other.phase) == (own.side, own.point, own.phase))
        ):
            found["stated_diminution_pct" if other.unit == "pct" else "stated_diminution_mm"] = column
    unheaded = [gauged + 1] if header.texts[gauged + 1 : gauged + 2] == [""] else []
    for column in (*unheaded, *header.at("mark"), *header.at("remarks")):
        if cells.to_series(column).str.contains(r"^\s*\(?[RS]\)?\s*$").any():
            return found | {"mark": column}
    return found


def _check_overflow(seen: Seen, header: PlainHeader, cells: pl.DataFrame) -> None:
    """In a text file, a number past the last header means that the row's cells have shifted."""
    sheet, findings = seen.sheet, seen.findings
    beyond = max(column for column, text in enumerate(header.texts) if text) + 1
    if beyond >= sheet.cells.width or sheet.name is not None:
        return
    spilt = cells.select(ROW, value=pl.nth(beyond)).filter(pl.col("value").str.contains(NUMBER_LIKE))
    places = (sheet.place(row - 1, beyond, value) for row, value in spilt.iter_rows())
    if spilt.height:
        cause = "The row has more cells than the header, so its values may stand in the wrong columns."
        advice = "Quote values that hold the delimiter, such as decimal commas, or give the column a header."
        findings.add("error", "shifted_row", cause, advice, places, spilt.height)

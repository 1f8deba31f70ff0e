"""A table is made from ink by inference, so what was read is held against what else the page says."""

from __future__ import annotations

import polars as pl

from hullgauge.findings import Findings
from hullgauge.intake.files.pdf.document import SEND_SOURCE
from hullgauge.intake.files.pdf.grid import Printed
from hullgauge.intake.files.pdf.phrases import is_decimal
from hullgauge.intake.files.pdf.unread import refuse_table
from hullgauge.intake.files.sheet import Cell, Sheet, column_number
from hullgauge.intake.layouts.areas import area_columns
from hullgauge.intake.layouts.headers import header
from hullgauge.intake.layouts.runs import SPOT, are_unlike, general_readings
from hullgauge.intake.layouts.table import BLOCK, ROW, Block, Table
from hullgauge.intake.options import Options
from hullgauge.intake.values.places import names_a_place

# Printing rounds each of three figures, and some sheets truncate.
_GAP_MM, _GAP_PCT = 0.16, 1.5
# Fewer readings than this that disagree are slips, which the suites warn of one by one.
_FEWEST = 3
# Fields that no other row leans on.
_OF_ONE_ROW = ("gauged", "thickness", "earlier", "stated", "derived", "remark", "ignore", "mark")


def check_all_read(printed: list[Printed], blocks: list[Block], findings: Findings) -> None:
    for one in printed:
        own = [block for block in blocks if block.layout.sheet == one.sheet.name]
        asked = {place.sheet for doubt in findings.doubts.values() if doubt.kind == "columns" for place in doubt.places}
        is_unread = one.has_readings and not own and not area_columns(one.sheet)
        if is_unread and not findings.refused and str(one.sheet.pages[0][1]) not in asked:
            refuse_table(one.sheet.pages[0][1], findings)
        read = {column_number(letter) for block in own for letter in block.layout.letters.values()}
        for column in sorted(one.adrift - read) if own else ():
            rows = (row for row, cells in one.sheet.rows() if column < len(cells) and is_decimal(cells[column]))
            if (row := next(rows, None)) is not None:
                cause = "A column of figures was not read, since the page does not show which header is over it."
                advice = f"Print the table with its rules, or head the column. {SEND_SOURCE}"
                findings.add("error", "unclear_column", cause, advice, [one.sheet.place(row, column)])
        if one.replaced:
            cause = "A figure that is struck out was not read. The one beside it was."
            findings.add("note", "struck_figure", cause, "", one.replaced, len(one.replaced))


def check_cut(printed: list[Printed], blocks: list[Block], options: Options, findings: Findings) -> None:
    """At the edge of its cell, a limit's header may have lost its "%", and a name its number."""
    for one in (one for one in printed if one.cut):
        sheet, own = one.sheet, [block for block in blocks if block.layout.sheet == one.sheet.name]
        named = {column_number(block.layout.letters["item"]) for block in own if "item" in block.layout.letters}
        rows = {row - 1 for block in own for row in block.rows[ROW]}
        alike = {row - 1 for block in own for row in _alike(block, sheet, one.cut)}
        for row, column in sorted(one.cut):
            text = sheet.row(row)[column]
            found, below = header(text, options), header(sheet.row(row + 1)[column], options)
            if row in alike and column in named:
                cause = "Names that are cut off by the edge of their cells read alike, and may be of different plates."
                advice = f"Widen the column and print again. {SEND_SOURCE}"
                findings.add("error", "cut_name", cause, advice, [sheet.place(row, column, text)])
            elif row in rows and column in named:
                cause = "A name is cut off by the edge of its cell, and was read as far as it shows."
                advice = "Widen the column and print again, so that the plate is known at the next survey."
                findings.add("warning", "cut_name", cause, advice, [sheet.place(row, column, text)])
            elif str(found.field).startswith("max_diminution") and not (found.unit or below.unit):
                cause = "The header of the allowable diminution is cut off before it says mm or %."
                advice = f"Widen the column and print again. {SEND_SOURCE}"
                findings.add("error", "cut_header", cause, advice, [sheet.place(row, column, text)])


def check_merged(printed: list[Printed], options: Options, findings: Findings) -> None:
    """A name, a place or a size that serves the wrong rows gives a plate another's readings or limit."""
    for one in (one for one in printed if one.has_readings):
        cells = [cell for cell, heading in one.floating.items() if _serves_rows(heading, options)]
        if places := [one.sheet.place(row, column, one.sheet.row(row)[column]) for row, column in cells]:
            cause = "A cell seems to be merged down several rows, and without rules the page does not show which."
            advice = f"Print the table with its rules, or type the value on each row. {SEND_SOURCE}"
            findings.add("error", "unclear_merge", cause, advice, places, len(places))


def _serves_rows(heading: str, options: Options) -> bool:
    found = header(heading, options)
    return not found.field.startswith(_OF_ONE_ROW) if found.field else not any(found) and names_a_place(heading)


def _alike(block: Block, sheet: Sheet, cut: set[Cell]) -> list[int]:
    """The rows named by nothing but cut words, where another row of that side has the same."""
    if "item" not in block.layout.letters:
        return []
    column = column_number(block.layout.letters["item"])
    texts = [sheet.row(row)[column] for row, at in cut if at == column]
    plate = pl.struct(name for name in ("item", "side") if name in block.rows.columns)
    return block.rows.filter(pl.col("item").is_in(texts), plate.is_duplicated())[ROW].to_list()


def check_brimming(table: Table, printed: list[Printed], findings: Findings) -> None:
    """A printer may shorten a name, or drop its second line, and leave no sign. `printed` is by block."""
    found = [
        (block, row + 1, cut)
        for block, (layout, one) in enumerate(zip(table.layouts, printed, strict=True))
        for (row, column), cut in one.brimming.items()
        if one.sheet.letter(column) == layout.letters.get("item")
    ]
    schema = {BLOCK: table.rows[BLOCK].dtype, ROW: table.rows[ROW].dtype, "cut": pl.Boolean()}
    rows = general_readings(table.rows).join(pl.DataFrame(found, schema, orient="row"), on=[BLOCK, ROW])
    spot = [BLOCK, *(name for name in SPOT if name in rows.columns)]
    rows = rows.filter(are_unlike(pl.col("gauged_mm")).over(spot)).sort(BLOCK, ROW)
    advice = f"Widen the column and print again, or number the readings of one plate. {SEND_SOURCE}"
    cause = "Names that seem cut short by their cells read alike over unlike readings, and may be of different plates."
    table.report(findings, rows.filter("cut"), "item", "error", "cut_name", cause, advice)
    cause = "Unlike readings were averaged under a name that nearly fills its cell, and may have lost a second line."
    table.report(findings, rows.filter(~pl.col("cut")), "item", "warning", "full_name", cause, advice)


def check_own_figures(table: Table, findings: Findings) -> None:
    """Refuse a page's column of readings where most disagree with the diminutions beside them."""
    rows = table.rows

    def column(name: str) -> pl.Expr:
        return pl.col(name) if name in rows.columns else pl.lit(None, pl.Float64)

    def gap(figure: pl.Expr, true: pl.Expr) -> pl.Expr:
        # Sheets write a loss as a negative, and a gain as no loss.
        return pl.min_horizontal((figure.abs() - true.abs()).abs(), (figure - true.clip(lower_bound=0)).abs())

    loss, stated_pct = column("as_built_mm") - column("gauged_mm"), column("stated_diminution_pct")
    pct = 100 * loss / column("as_built_mm")
    # Of a plate read several times, a sheet may state the mean loss, and one agreeing figure is enough.
    agrees = pl.max_horizontal(
        gap(column("stated_diminution_mm"), loss) <= _GAP_MM,
        pl.min_horizontal(gap(stated_pct, pct), gap(100 * stated_pct, pct)) <= _GAP_PCT,
        (column("stated_remaining_mm") - column("gauged_mm") + column("renewal_mm")).abs() <= _GAP_MM,
    )
    checked = rows.with_columns(agrees=agrees).drop_nulls("agrees")
    wrong = (~pl.col("agrees")).sum().over(BLOCK)
    astray = checked.filter(~pl.col("agrees"), wrong >= _FEWEST, 2 * wrong > pl.len().over(BLOCK))
    cause = "Down a column, the readings disagree with the table's own diminutions, so the page may have been misread."
    advice = f"If the diminutions are stale, mend them. {SEND_SOURCE}"
    table.report(findings, astray, "gauged_mm", "error", "figures_disagree", cause, advice)

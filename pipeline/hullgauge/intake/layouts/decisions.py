"""Decision files: a person's own table, the lists of a ship's workbook, and the sheet of questions with its answers."""

from __future__ import annotations

from collections.abc import Collection

import polars as pl

from hullgauge.catalogue.frames import with_all
from hullgauge.catalogue.inputs import DECISION_FIELDS
from hullgauge.intake.files.sheet import Row
from hullgauge.intake.layouts.headers import Header, decision_header, header
from hullgauge.intake.layouts.stiffeners import both_sides
from hullgauge.intake.layouts.table import Block
from hullgauge.intake.options import Options
from hullgauge.intake.values.words import BOTH_SIDES, plain_words

# The last column of a file that a command wrote. Its texts are taken letter for letter.
RECORDED_AT = "recorded_at"
FREE_TEXT = ("by", "note", "reference", "point", "section", "space")

_SUBJECTS = {"imo", "item", "item_id", "space", "section"}
_OF_AN_ANSWER = {"imo", "question_id", "answer", "item", "side", "item_id", "same_as", "by", "date", "note"}
# Of the columns before Decision on a list of ours, those that say what is decided on.
_NAMING = {"imo", "item", "side", "item_id", "space", "section"}
_IGNORED = Header("ignore")


def decision_columns(row: Row, items: dict[int, Header], options: Options) -> dict[int, Header] | None:
    """The columns of a header of decisions, or None if it is another kind's. `items` is how a report would read it.

    A table with readings is a report, whatever else it has. Reports and registers also have columns such as "Action",
    so under any header but "Decision" it takes a date, an author and a subject to make a decision file.
    """
    columns = _known(row, options)
    fields = {found.field for found in columns.values()}
    if {"question_id", "answer"} <= fields and "decision" not in fields:
        return {at: found if found.field in _OF_AN_ANSWER else _IGNORED for at, found in _all(row, columns).items()}
    if "decision" not in fields or any(_heads_readings(found) for at, found in items.items() if at not in columns):
        return None
    signed = len(fields & {"date", "by"})
    if _decision_column(row) is not None:
        return columns if signed or (fields & _SUBJECTS and not _describes(row, items, options)) else None
    return columns if signed == 2 and fields & _SUBJECTS and not _describes(row, items, options) else None


def columns_of_our_list(row: Row, options: Options) -> dict[int, Header] | None:
    """The same on a sheet of our own results, where all that stands before Decision is only there to inform."""
    if (first := _decision_column(row)) is None:
        return decision_columns(row, {}, options) if {"question_id", "by"} <= {*row} else None
    columns = _known(row, Options())
    return _all(row, {at: found for at, found in columns.items() if at >= first or found.field in _NAMING})


def _decision_column(row: Row) -> int | None:
    return next((at for at, text in enumerate(row) if plain_words(text) == "decision"), None)


def _known(row: Row, options: Options) -> dict[int, Header]:
    """Beside a column under our own name, another that reads the same is something else."""
    columns = {at: found for at, text in enumerate(row) if text and (found := decision_header(text, options)).field}
    exact = {found.field for at, found in columns.items() if row[at].lower() == found.field}
    columns = {at: found for at, found in columns.items() if found.field not in exact or row[at].lower() == found.field}
    return columns | {at: _IGNORED for at, text in enumerate(row) if text == RECORDED_AT}


def _all(row: Row, columns: dict[int, Header]) -> dict[int, Header]:
    return {at: columns.get(at, _IGNORED) for at, text in enumerate(row) if text}


def _heads_readings(found: Header) -> bool:
    return found.field in ("gauged_mm", "thickness") or (found.field is None and bool(found.side or found.point))


def _describes(row: Row, items: dict[int, Header], options: Options) -> bool:
    """Whether the header has a register's columns."""
    of_ships = {header(text, options, ships=True).field for text in row if text}
    return any(found.field == "as_built_mm" for found in items.values()) or {"ship_type", "delivered"} <= of_ships


def is_answer_sheet(fields: Collection[str]) -> bool:
    """Whether these are an answer sheet's, which needs no column for the decision or the date."""
    return "decision" not in fields and "answer" in fields


def keep_decided(block: Block, is_our_list: bool) -> None:
    """Drop the rows of our own sheets that nobody has touched, and make each answer a decision."""
    rows = block.rows

    def filled(*names: str) -> pl.Expr:
        said = (pl.col(name).str.contains(r"[^\s\-–—]") for name in names if name in rows.columns)
        return pl.any_horizontal(False, *said).fill_null(False)

    if is_answer_sheet(rows.columns):
        block.rows = rows.filter(filled("answer")).with_columns(decision=pl.lit("answer"))
        block.layout.letters["decision"] = block.layout.letters["answer"]
    elif is_our_list:
        block.rows = rows.filter(filled("decision", "date", "by"))
        places = [name for name in ("space", "section") if name in rows.columns]
        block.rows = block.rows.with_columns(pl.when(~filled("item", "item_id")).then(name) for name in places)


def settle_decisions(rows: pl.DataFrame) -> pl.DataFrame:
    """Typed rows with every column of a decision, and P&S as two rows. An id is of one side, so the name counts."""
    rows = with_all(rows, DECISION_FIELDS)
    is_pair = pl.col("side").eq_missing(BOTH_SIDES) & pl.col("item").is_not_null()
    return both_sides(rows.with_columns(pl.when(~is_pair).then("item_id"), pl.col("answer").str.to_lowercase()))

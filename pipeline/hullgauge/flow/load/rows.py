"""An extraction's tables as the rows that a ship keeps, each with the file and cell that it came from."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import Any

import polars as pl

from hullgauge.catalogue.column import names
from hullgauge.catalogue.frames import distinct, stated, with_all
from hullgauge.catalogue.inputs import FIELDS, STIFFENER_FIELDS
from hullgauge.catalogue.vocabulary import MEMBERS
from hullgauge.flow.load.change import Change
from hullgauge.flow.load.delivery import Received
from hullgauge.flow.load.doubts import doubts_of
from hullgauge.identity.registers import STATED_RETIRED
from hullgauge.identity.runs import with_runs_named
from hullgauge.identity.wording import member_cell
from hullgauge.identity.words import Words
from hullgauge.intake.layouts.readings import FIRM_FLAG
from hullgauge.intake.layouts.stiffeners import both_sides
from hullgauge.intake.layouts.table import BLOCK, ROW, Table
from hullgauge.warehouse.ship_state import Entry

Tables = Mapping[str, Table]

_KEPT_WITH_A_ROW = (
    FIRM_FLAG,
    *names("implied_zone source_title source_other source_printed remark_meaning repair_phase proposed_mm proposed_as"),
)
_ALWAYS_KEPT = names("imo item side survey_date gauged_mm")
# These are small, and have every column of their kind. Readings and registers keep the columns that say anything.
_FIXED = ("matches", "decisions")
_OF_A_REPORT = names("firm report_no report_issue")


def in_our_words(kind: str, table: Table, words: Words) -> Table:
    """The table with later runs of a name numbered, and its members in the catalogue's words.

    A member that is not known stays, to be refused.
    """
    rows = both_sides(table.rows) if kind == "matches" else with_runs_named(table.rows)
    typed = (text for text in distinct(rows["member"]) if text not in MEMBERS) if "member" in rows.columns else ()
    if meant := {text: found for text in typed if (found := member_cell(text, words))}:
        member, zones = pl.col("member"), {text: zone for text, (_, zone) in meant.items()}
        rows = rows.with_columns(
            member.replace({text: word for text, (word, _) in meant.items()}),
            implied_zone=member.replace_strict(zones, default=None, return_dtype=pl.String),
        )
    return Table(rows, table.layouts)


def changes_of(file: Received, tables: Tables) -> dict[int, Change]:
    """What these tables of a file ask of each ship."""
    changes: dict[int, Change] = defaultdict(Change)
    for kind, table in tables.items():
        if kind == "ships":
            columns = [name for name in FIELDS[kind] if name in table.rows.columns]
            for row in table.rows.select(columns).unique("imo", keep="first").iter_rows(named=True):
                entry = Entry(file.delivery.sequence, file.file_id, json.dumps(row, default=str))
                changes[row["imo"]].entries.append(entry)
        elif kind == "report":
            rows, is_one = rows_to_keep(file, kind, table), len(file.surveys) == 1
            surveys = {file.surveys[0]: rows} if is_one else rows.partition_by("imo", "survey_date", as_dict=True)
            for (imo, day), of_survey in surveys.items():
                changes[imo].rows["readings", day] = [of_survey]
        else:
            for (imo,), of_ship in rows_to_keep(file, kind, table).partition_by("imo", as_dict=True).items():
                changes[imo].rows[kind, None] = [of_ship]
    for imo in file.imos if file.doubts else ():
        changes[imo].doubts = doubts_of(file, imo)
    return dict(sorted(changes.items()))


def rows_to_keep(file: Received, kind: str, table: Table) -> pl.DataFrame:
    if kind in _FIXED:
        rows, columns = with_all(table.rows, FIELDS[kind]), list(FIELDS[kind])
    else:
        rows, held = table.rows, set(table.rows.columns) - set(STIFFENER_FIELDS)
        wanted = (name for name in (*FIELDS[kind], *_KEPT_WITH_A_ROW) if name in held)
        columns = [name for name in wanted if name in _ALWAYS_KEPT or stated(rows, name)]
    rows = rows.select(
        *columns,
        pl.col(ROW).cast(pl.Int32),
        *([_stiffener_row()] if kind == "structure" and stated(rows, "profile") else []),
        source_column=_by_block([layout.anchor for layout in table.layouts]),
        source_sheet=_by_block([layout.sheet for layout in table.layouts]),
        file_id=pl.lit(file.file_id),
        file_name=pl.lit(file.delivery.name),
        sequence=pl.lit(file.delivery.sequence, pl.Int64),
        received_at=pl.lit(file.delivery.received_at, pl.Datetime("us")),
    )
    if kind in _FIXED:
        return rows
    rows = rows.rename({"item": "source_item", "retired": STATED_RETIRED}, strict=False)
    if kind != "report":
        return rows
    return rows.with_columns(kind=pl.col("kind").fill_null("general") if "kind" in columns else pl.lit("general"))


def report_row(rows: pl.DataFrame, imo: int, days: list[date], particulars: Mapping[str, str]) -> dict[str, Any]:
    """A row of the table `reports`, from one ship's rows of a file."""
    said = {name: rows[name].drop_nulls()[0] for name in _OF_A_REPORT if stated(rows, name)}
    return {**particulars, **said, "imo": imo, "from_date": min(days), "to_date": max(days)}


def _by_block(values: list[str | None]) -> pl.Expr:
    if len(set(values)) == 1:
        return pl.lit(values[0], pl.String)
    return pl.lit(pl.Series(values, dtype=pl.String)).gather(pl.col(BLOCK))


def _stiffener_row() -> pl.Expr:
    """The name that a row of stiffeners had before it was spelt out: that of its first web, less any number."""
    first = pl.col("item").first().over(BLOCK, ROW)
    several = pl.coalesce("^count$", 1) > 1
    name = pl.when(several).then(first.str.strip_suffix("-1")).otherwise(first)
    return pl.when(pl.col("profile").is_not_null()).then(name).alias("stiffener_row")

"""What a ship's page carries for its script: every item, result and reading, packed by column."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import polars as pl
from markupsafe import Markup

from hullgauge.reports.review_lists import ASKED, clearing_in_words, decision_in_words
from hullgauge.warehouse.fetch import frame, rows
from hullgauge.wording import STATUS_WORDS

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_KEY = ["item", "side"]
_ITEM = """item, side, member, zone, space, section, strake, position, survey_date, status, reason, review,
    remarks, asked,
    if(status <> 'ok', least(held_on, pit_found_on, groove_found_on, edge_found_on, thin_found_on), NULL) AS found_on"""
_RESULT = """survey_date, as_built_mm, gauged_mm, renewal_mm, annual_gauging_mm, status, found_status, reason, clause,
    rule_version, limit_basis, corrosion_addition_mm, voluntary_addition_mm, renewed_mm, general_readings,
    least_pit_mm, least_groove_mm, least_edge_mm, local_limit_mm, rule_minimum_advice, rule_minimum_clause,
    remarks"""
_FORECAST = ["renewal_p10", "renewal_p50", "renewal_p90", "note"]


def page_data(duck: DuckDBPyConnection, forecasts: pl.DataFrame, placed: pl.DataFrame) -> Markup:
    """`placed` has the items as `by_space.numbered` gives them."""
    items = (
        placed.with_row_index("order").drop_nulls("n").sort("n").select(*_KEY, "order", "row", pl.col("used").round(2))
    )
    items = items.join(
        frame(duck, f"SELECT {_ITEM} FROM current_items LEFT JOIN {ASKED} USING (item, side)"),
        on=_KEY,
        maintain_order="left",
    )
    items = items.join(forecasts.select(*_KEY, *_FORECAST), on=_KEY, how="left", maintain_order="left")
    numbers = items.select(_KEY).with_row_index("n")

    def by_item(query: str) -> pl.DataFrame:
        """In item order, with each item's number in place of its name."""
        found = frame(duck, query).join(numbers, on=_KEY, maintain_order="left")
        return found.drop(_KEY).sort("n", "survey_date", maintain_order=True)

    readings = """SELECT item, side, survey_date, gauged_mm, kind, point, source_file, source_sheet, source_cell
        FROM reading_history WHERE NOT superseded"""
    members = frame(duck, "FROM section_members WHERE z1_m IS NOT NULL").join(
        numbers, on=_KEY, how="left", maintain_order="left"
    )
    drawn = (
        "survey_date",
        "section",
        "item",
        "side",
        "n",
        "zone",
        "estimated",
        "status",
        "allowance_used_pct",
        "y1_m",
        "z1_m",
        "y2_m",
        "z2_m",
    )
    other_names = """SELECT DISTINCT item, side, source_item, first_date AS survey_date FROM item_names
        WHERE linked_by IN ('address', 'mid_line', 'match')"""
    data = {
        "words": STATUS_WORDS,
        "items": _packed(items),
        "results": _packed(by_item(f"SELECT item, side, {_RESULT} FROM item_results")),
        "readings": _packed(by_item(readings)),
        "names": _packed(by_item(other_names)),
        "settled": _packed(_settled(duck).join(numbers, on=_KEY, maintain_order="left").drop(_KEY)),
        "members": _packed(members.select(drawn)),
        **{
            view: rows(duck, f"FROM {view} ORDER BY ALL")
            for view in ("section_zones", "section_results", "section_properties", "current_sections")
        },
    }
    # With no "<" in it, nothing that a user wrote can end the script element.
    text = json.dumps(data, default=str, separators=(",", ":"), allow_nan=False)
    return Markup(text.replace("<", "\\u003c").replace(">", "\\u003e").replace("&", "\\u0026"))


def _settled(duck: DuckDBPyConnection) -> pl.DataFrame:
    """The items' decisions and cleared flags in words, latest first."""
    told = [
        (row["date"], row["item"], row["side"], "Decision", decision_in_words(row))
        for row in rows(duck, "FROM decisions WHERE item IS NOT NULL")
    ]
    told += [
        (row["cleared_on"], row["item"], row["side"], "Cleared", clearing_in_words(row))
        for row in rows(duck, "FROM clearings WHERE item IS NOT NULL")
    ]
    columns = dict.fromkeys((*_KEY, "what", "text"), pl.String)
    return pl.DataFrame([row[1:] for row in sorted(told, reverse=True)], columns, orient="row")


def _packed(table: pl.DataFrame) -> dict[str, Any]:
    """Each column as its distinct values and, if there are several, the position of each row's among them."""
    columns = {}
    for column in table.get_columns():
        if column.dtype == pl.Float64:
            column = column.fill_nan(None).round(5)
        if column.n_unique() > table.height / 2 or column.name == "n":
            columns[column.name] = {"each": column.to_list()}
            continue
        distinct = column.unique().sort(nulls_last=True)
        columns[column.name] = {"values": distinct.to_list()}
        if len(distinct) > 1:
            columns[column.name]["at"] = (column.rank("dense") - 1).fill_null(len(distinct) - 1).to_list()
    return {"length": table.height, "columns": columns}

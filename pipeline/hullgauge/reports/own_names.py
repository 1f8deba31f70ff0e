"""What a row must say, beside an item's name, to be read back as that item and no other."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING

import polars as pl

from hullgauge.catalogue.inputs import ITEM_KEY, PLACES
from hullgauge.intake.values.names import key
from hullgauge.warehouse.fetch import Row, frame

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection


@dataclass(frozen=True)
class Naming:
    """As the file that gave the item its name placed it. Another file's words for the place might contradict those."""

    places: dict[str, str]
    setting: str | None
    """The titles that placed it."""
    title: str | None
    is_shared: bool
    """Whether another item on this side answers to the name, so that the name alone would not find it."""
    member_is_stated: bool


def namings(duck: DuckDBPyConnection, imo: int, items: pl.DataFrame) -> dict[tuple[str, str], Naming]:
    """By item and side. The view `item_names` leaves out the titles."""
    query = "FROM stored.names WHERE imo = ? ORDER BY first_date NULLS FIRST, sequence, source_item"
    names = frame(duck, query, imo)
    names = names.with_columns(own_key=key(names["item"]))
    answering = pl.concat([names.select(*ITEM_KEY, own_key=name) for name in ("name_key", "own_key")])
    shared = answering.group_by("own_key", "side").agg(is_shared=pl.col("item").n_unique() > 1)
    wanted = names.join(items, on=ITEM_KEY, how="semi", maintain_order="left")
    by_item: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in wanted.join(shared, on=["own_key", "side"], maintain_order="left").iter_rows(named=True):
        by_item[row["item"], row["side"]].append(row)
    return {item: _naming(rows) for item, rows in by_item.items()}


def _naming(rows: list[Row]) -> Naming:
    own = [row for row in rows if row["name_key"] == row["own_key"]] or rows[:1]
    fullest = max(own, key=lambda row: (not row["told_by"], sum(bool(row[name]) for name in (*PLACES, "setting"))))
    return Naming(
        {name: fullest[name] for name in PLACES if fullest[name]},
        fullest["setting"],
        fullest["source_title"],
        fullest["is_shared"],
        member_is_stated=not rows[0]["implied_member"],
    )

"""What a warehouse of format 1 or 2 said of a ship, read before she is rebuilt so that the two can be compared."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import polars as pl

from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.errors import HullgaugeError
from hullgauge.warehouse import tables
from hullgauge.warehouse.ship_state import load_states
from hullgauge.warehouse.store import Warehouse

Row = dict[str, Any]
# An item, its side and a section, as in the view `flags`; and the flag's status, which for a review is `not_assessed`.
Flag = tuple[tuple[str | None, str | None, str | None], str]

_GRAVEST_FIRST = ("renew", "annual_gauging", "not_assessed")


@dataclass(frozen=True)
class Standing:
    status: str
    flags: frozenset[Flag]

    def under_names(self, names: pl.DataFrame) -> set[Flag]:
        """The flags, with each item that now has one other name under that name."""
        aliases = names.select("source_item", "side", "item").unique().unique(["source_item", "side"], keep="none")
        called = {(was, side): now for was, side, now in aliases.iter_rows()}
        return {((called.get((item, side), item), side, section), own) for (item, side, section), own in self.flags}


def standing_before(warehouse: Warehouse, imo: int) -> Standing:
    rows, verdicts = warehouse.database.rows, tables.ship_verdicts
    if latest := rows(verdicts.select().filter_by(imo=imo).order_by(verdicts.c.as_of.desc()).limit(1)):
        status = latest[0]["status"]
        sections = rows(tables.section_verdicts.select().filter_by(imo=imo, as_of=latest[0]["as_of"], past_limit=True))
    else:
        sections = _sections_in_format_1(warehouse, imo)
        status = _status_in_format_1(warehouse, imo, sections)
        sections = [row for row in sections if row["status"] == "renew"]
    flags: set[Flag] = {
        ((row["item"], row["side"], None), row["status"])
        for row in rows(tables.flagged_items.select().filter_by(imo=imo))
    }
    for row in sections:
        fails = row["status"] == "renew" and not row["advisory"]
        flags.add(((None, None, row["section"]), "renew" if fails else "not_assessed"))
    return Standing(status, frozenset((*flags, *_reviews(warehouse, imo))))


def _reviews(warehouse: Warehouse, imo: int) -> Iterator[Flag]:
    """Items whose latest result asked for a review. Format 1 had none, and a damaged part tells of none."""
    parts, results = load_states(warehouse, [imo])[imo].parts, []
    for key in sorted(key for key in parts if key[0] == "items"):
        with suppress(HullgaugeError):
            results.append(parts[key].read(warehouse.home, [*ITEM_KEY, "review"]))
    if results:
        latest = pl.concat(results).unique(ITEM_KEY, keep="last").drop_nulls("review")
        yield from (((item, side, None), "not_assessed") for item, side in latest.select(ITEM_KEY).iter_rows())


def _sections_in_format_1(warehouse: Warehouse, imo: int) -> list[Row]:
    """That format stored no verdicts. A failure stood until a survey of at least 80% as many members."""
    history: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in warehouse.database.rows(tables.section_results.select().filter_by(imo=imo).order_by("survey_date")):
        earlier = history[row["section"], row["criterion"]]
        if row["status"] != "not_assessed":
            thorough = row["members_gauged"] / 0.8
            earlier[:] = [one for one in earlier if one["status"] == "renew" and one["members_gauged"] > thorough]
        earlier.append(row)
    return [max(rows, key=lambda row: (row["status"] == "renew", row["members_gauged"])) for rows in history.values()]


def _status_in_format_1(warehouse: Warehouse, imo: int, sections: list[Row]) -> str:
    counts = next(iter(warehouse.database.rows(tables.ship_status.select().filter_by(imo=imo))), None)
    if counts is None:
        return "not_assessed"
    found = {row["status"] for row in sections if not row["advisory"]}
    found |= {status for status in _GRAVEST_FIRST if counts[f"{status}_items"]}
    return next((status for status in _GRAVEST_FIRST if status in found), "ok")

"""The identify step over a ship's stored rows: her registers first, then her surveys in order of date."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date

import polars as pl

from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.errors import HullgaugeError
from hullgauge.flow.load.change import rows_as_sent
from hullgauge.identity.decisions import Decisions
from hullgauge.identity.identify import as_listed, identify
from hullgauge.identity.names import NO_NAMES, known_before, respellings, unplaced_namesakes
from hullgauge.identity.registers import identify_register, with_sides
from hullgauge.identity.words import Words
from hullgauge.warehouse.ship_state import MATCHES, SPELLINGS, STRUCTURE, PartKey, ShipState


class UnsettledSides(HullgaugeError):
    """Only rows that are read again from the archive can lack a side."""


def identify_rows(
    state: ShipState, edited: Mapping[PartKey, pl.DataFrame], known: pl.DataFrame, start: date, words: Words
) -> tuple[dict[PartKey, pl.DataFrame], pl.DataFrame]:
    """The rows from `start` on, each with its `item` and whether it is `superseded`, and all the ship's names.

    If an earlier name must be spelt another way, or turns out to stand at several places, all the rows are returned.
    """

    def rows_of(key: PartKey) -> pl.DataFrame | None:
        rows = edited[key] if key in edited else rows_as_sent(state, key)
        return None if rows is None or rows.is_empty() else rows

    decisions, named = Decisions(rows_of(MATCHES)), {}
    names = NO_NAMES if start == date.min else known_before(known, start)
    if start == date.min and (structure := rows_of(STRUCTURE)) is not None:
        register = identify_register(structure, words, decisions)
        named[STRUCTURE], names = register.rows, register.names
    earlier = names
    for day in sorted({*state.dates, *(day for _, day in edited if day)}):
        if day >= start and (rows := rows_of(("readings", day))) is not None:
            if (rows := with_sides(rows, names, as_first_registered=True))["side"].has_nulls():
                raise UnsettledSides("a report gives no sides, and the structure register no longer settles them.")
            items, names = _identified(state, rows, names, day, words, decisions)
            named["readings", day] = _with_superseded(rows.with_columns(items))
    respelt = {} if names is earlier and start > date.min else respellings(names, state.read(SPELLINGS))
    if start > date.min and (respelt or _other_namesakes(names, known)):
        return identify_rows(state, edited, known, date.min, words)
    if not respelt:
        return named, names
    named = {key: rows.with_columns(pl.col("item").replace(respelt)) for key, rows in named.items()}
    return named, names.with_columns(pl.col("item", "same_as", "described_as").replace(respelt))


def _other_namesakes(names: pl.DataFrame, known: pl.DataFrame) -> bool:
    return names is not known and not unplaced_namesakes(names).equals(unplaced_namesakes(known))


def _identified(
    state: ShipState, rows: pl.DataFrame, names: pl.DataFrame, day: date, words: Words, decisions: Decisions
) -> tuple[pl.Series, pl.DataFrame]:
    """Rows that were each their own item, with no namesake, are so again while the ship gains no name."""
    listed = as_listed(rows, words) if "file_name" in rows.columns else None
    if (
        listed is not None
        and state.last_listed
        and state.last_listed[1] is names
        and state.last_listed[0].equals(listed)
    ):
        return rows["source_item"].alias("item"), names
    found = identify(rows, names, day, words, decisions)
    plain = found.names["item"].equals(found.names["source_item"])
    state.last_listed = (listed, found.names) if listed is not None and plain else None
    return found.items, found.names


def _with_superseded(rows: pl.DataFrame) -> pl.DataFrame:
    """A later file replaces the day's readings of the same items and kinds. "Not taken" erases none."""
    if rows["sequence"][0] == rows["sequence"][-1]:
        return rows.with_columns(superseded=False)
    received, same, taken = pl.col("sequence"), (*ITEM_KEY, "kind"), pl.col("gauged_mm").is_not_null()
    latest = pl.when(taken).then(pl.when(taken).then(received).max().over(same)).otherwise(received.max().over(same))
    return rows.with_columns(superseded=received < latest)

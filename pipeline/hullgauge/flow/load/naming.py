"""The identify stage over a ship's stored rows: her registers first, then her surveys in order of date."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import conform
from hullgauge.catalogue.stages import IDENTIFIED
from hullgauge.errors import HullgaugeError
from hullgauge.flow.load.change import rows_as_sent
from hullgauge.identity.identify import as_listed, identify
from hullgauge.identity.ids import has_other_ids, with_ids
from hullgauge.identity.matches import Matches
from hullgauge.identity.names import (
    NO_NAMES,
    known_before,
    known_on,
    respellings,
    unplaced_namesakes,
    with_unsure,
    with_wording,
)
from hullgauge.identity.registers import identify_register, with_sides
from hullgauge.identity.words import Words
from hullgauge.rules.rates import with_identity
from hullgauge.warehouse.ship_state import SPELLINGS, STRUCTURE, PartKey, ShipState


class UnsettledSides(HullgaugeError):
    """Only rows that are read again from the archive can lack a side."""


def identify_rows(
    state: ShipState,
    edited: Mapping[PartKey, pl.DataFrame],
    known: pl.DataFrame,
    start: date,
    words: Words,
    matches: Matches,
) -> tuple[dict[PartKey, pl.DataFrame], pl.DataFrame]:
    """The rows from `start` on, each with its `item`, and all the ship's names. `known` are her names so far.

    If an earlier item changes its spelling or its id, or turns out to stand at several places, all rows are returned.
    """

    def rows_of(key: PartKey) -> pl.DataFrame | None:
        rows = edited[key] if key in edited else rows_as_sent(state, key)
        return None if rows is None or rows.is_empty() else rows

    named, names = {}, NO_NAMES if start == date.min else known_before(known, start)
    if start == date.min and (structure := rows_of(STRUCTURE)) is not None:
        register = identify_register(structure, words, matches)
        named[STRUCTURE], names = register.rows, register.names
    if names is not known:
        names = with_ids(names)
    earlier = names
    for day in sorted({*state.dates, *(day for _, day in edited if day)}):
        if day >= start and (rows := rows_of(("readings", day))) is not None:
            if (rows := with_sides(rows, names, as_first_registered=True))["side"].has_nulls():
                raise UnsettledSides("a report gives no sides, and the structure register no longer settles them.")
            items, names = _identified(state, rows, names, day, words, matches)
            named["readings", day] = rows.with_columns(items)
    respelt = {} if names is earlier and start > date.min else respellings(names, state.read(SPELLINGS))
    if start > date.min and (respelt or _alters_earlier_days(names, known)):
        return identify_rows(state, edited, known, date.min, words, matches)
    if not respelt:
        return named, names
    named = {key: rows.with_columns(pl.col("item").replace(respelt)) for key, rows in named.items()}
    return named, with_ids(names.with_columns(pl.col("item", "same_as", "described_as").replace(respelt)))


def for_assessment(rows: pl.DataFrame, names: pl.DataFrame, day: date, words: Words) -> pl.DataFrame:
    """A day's rows as `IDENTIFIED` rows, with what their names imply."""
    worded = with_wording(with_unsure(rows, names, day), known_on(names, day), words)
    return conform(with_identity(worded), IDENTIFIED)


def _alters_earlier_days(names: pl.DataFrame, known: pl.DataFrame) -> bool:
    if names is known or known.is_empty():
        return False
    return not unplaced_namesakes(names).equals(unplaced_namesakes(known)) or has_other_ids(names, known)


def _identified(
    state: ShipState, rows: pl.DataFrame, names: pl.DataFrame, day: date, words: Words, matches: Matches
) -> tuple[pl.Series, pl.DataFrame]:
    """Rows that were each their own item, with no namesake, are so again while the ship gains no name."""
    listed, last = as_listed(rows, words) if "file_name" in rows.columns else None, state.last_listed
    if listed is not None and last and last[1] is names and last[0].equals(listed):
        return rows["source_item"].alias("item"), names
    found = identify(rows, names, day, words, matches)
    names = names if found.names is names else with_ids(found.names)
    plain = names["item"].equals(names["source_item"])
    state.last_listed = (listed, names) if listed is not None and plain else None
    return found.items, names

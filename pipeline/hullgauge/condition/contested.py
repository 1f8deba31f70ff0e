"""Picks out the items of a day that have more to them than a mean, and hands each in turn to `item_day`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

import polars as pl

from hullgauge.catalogue.column import names
from hullgauge.catalogue.frames import from_rows, stated
from hullgauge.catalogue.stages import STATEMENTS
from hullgauge.condition.clearing import Clearing
from hullgauge.condition.due import REPEAT_SPAN
from hullgauge.condition.evidence import GENERAL, Evidence, FlagKey, Limits, LocalVerdict, Reading, point_key
from hullgauge.condition.item_day import Context, ItemDay, ItemState
from hullgauge.condition.item_verdict import VERDICT, verdict_of
from hullgauge.condition.stated import Row
from hullgauge.review.decisions import Decision
from hullgauge.rules import exact, general, s31
from hullgauge.rules.local import LOCAL_KINDS, local_finding
from hullgauge.rules.rule_sets import RuleSet
from hullgauge.rules.status import ANNUAL_GAUGING, NOT_ASSESSED

if TYPE_CHECKING:
    from hullgauge.condition.items import Items, ItemsDay

__all__ = ["VERDICT", "Settled", "settle"]

_ITEM = names("""identity item side renewal annual clause section pitting_pct as_recorded disputed
    least_pit_mm least_groove_mm least_edge_mm""")
_ROW = names("""identity kind point gauged_mm silent_mm rival_mm renewed_mm proposed_mm proposed_as firm_flag
    remarks remark_meaning repair_phase file_id origin_file origin_on""")


class Settled(NamedTuple):
    """`verdicts` has the columns `VERDICT`, and `at`, the item's position among the day's."""

    verdicts: pl.DataFrame
    states: dict[int, ItemState]
    clearings: list[Clearing]


def settle(found: pl.DataFrame, earlier: pl.DataFrame, known: Items, today: ItemsDay, rules: RuleSet) -> Settled:
    at = _is_contested(found, earlier, known, today).arg_true()
    if at.is_empty():
        return Settled(pl.DataFrame(), {}, [])
    thicknesses = {name: exact.fine(f"{name}_mm") for name in ("as_built", "stated_as_built", "voluntary_addition")}
    items = found.select(*_ITEM, **thicknesses, least_new=s31.least_new_web(found))[at].with_columns(
        today.copied[at].alias("is_copy")
    )
    rows = _rows_by_item(today.readings, items, today.day)
    older = _older_gaugings(known.readings, items["identity"])
    before = earlier.select("identity", "held_on", "held_readings")[at]
    states = {row[0]: known.states.get(row[0]) or _plain_state(older[row[0]], *row[1:]) for row in before.iter_rows()}
    local = _local_verdicts(found, states, rows, rules)
    decisions: dict[tuple[str | None, str | None], list[Decision]] = defaultdict(list)
    for decision in today.decisions:
        decisions[decision.item, decision.side].append(decision)
    verdicts, clearings = [], []
    for item in items.iter_rows(named=True):
        identity, fails = item["identity"], item["section"] in today.failing_sections
        sizes = (item["as_built"], item["renewal"], item["annual"], item["voluntary_addition"] or 0)
        limits = Limits(*sizes, local[identity], fails, item["least_new"])
        context = _context(item, rows[identity], older[identity], today.day)
        work = ItemDay(states[identity], context, limits, today.day, today.answers)
        states[identity] = work.run(rows[identity], decisions.get((item["item"], item["side"]), ()))
        verdicts.append(verdict_of(work, item["clause"]))
        clearings += work.clearings
    return Settled(from_rows(verdicts, VERDICT).with_columns(at.alias("at")), states, clearings)


def _is_contested(found: pl.DataFrame, earlier: pl.DataFrame, known: Items, today: ItemsDay) -> pl.Series:
    """Any item but one whose plain general readings simply take the place of the last."""
    rank, was, renewal = pl.col("rank"), general.rank(pl.lit(earlier["mean"])), pl.col("renewal")
    tests = [
        rank == NOT_ASSESSED,
        pl.col("readings") != pl.col("general_readings"),
        pl.col("mean").is_null(),
        (pl.col("least") < renewal) & (pl.col("mean") >= renewal),
    ]
    if stated(earlier, "rank"):
        tests += [(was >= ANNUAL_GAUGING) & (rank < was), pl.col("disputed")]
        tests += [(pl.lit(earlier["least"]) < renewal) & (pl.col("mean") >= renewal)]
    if today.failing_sections:
        tests += [pl.col("section").is_in(list(today.failing_sections)) & (pl.col("mean") > earlier["mean"])]
    if known.states:
        tests += [pl.col("identity").is_in(pl.Series(list(known.states)).implode())]
    rows = today.readings
    said = [
        pl.col(name).is_not_null()
        for name in STATEMENTS
        if name not in ("coating", "pitting_pct") and stated(rows, name)
    ]
    if said or rows["is_silent"].any():
        tests += [pl.col("identity").is_in(rows.filter(pl.any_horizontal("is_silent", *said))["identity"].implode())]
    if stated(rows, "point"):
        tests += [rank >= ANNUAL_GAUGING]
    elif any(stated(older, "point") for older in known.readings.values()):
        tests += [was >= ANNUAL_GAUGING]
    return found.select(pl.any_horizontal(tests).fill_null(False)).to_series()


def _rows_by_item(readings: pl.DataFrame, items: pl.DataFrame, day: date) -> dict[int, list[Row]]:
    own = readings.select(_ROW).join(items.select("identity", "pitting_pct"), on="identity", maintain_order="left")
    own = own.with_columns(exact.fine(name) for name in _ROW if name.endswith("_mm"))
    rows = defaultdict(list)
    for identity, kind, point, gauged, silent, *stated_there, pitting_pct in own.iter_rows():
        row = Row(kind, point_key(point), gauged or silent, None, *stated_there)
        if gauged is not None:
            pitting_pct = pitting_pct if kind == "pit" else None
            first_on = row.origin_on if row.origin_on < day else None
            reading = Reading(kind, row.point, gauged, day, pitting_pct, not row.only_agrees, first_on=first_on)
            row = row._replace(reading=reading)
        rows[identity].append(row)
    return rows


def _older_gaugings(days: Mapping[date, pl.DataFrame], identities: pl.Series) -> dict[int, dict[date, list[Reading]]]:
    """By item and day, the general readings that were taken."""
    older: dict[int, dict[date, list[Reading]]] = defaultdict(lambda: defaultdict(list))
    for day, rows in days.items():
        if (is_wanted := rows["identity"].is_in(identities.implode())).any():
            own = pl.DataFrame([rows[name] for name in _ROW[:4]]).filter(is_wanted)
            for identity, kind, point, gauged_mm in own.iter_rows():
                if kind == GENERAL and gauged_mm is not None:
                    older[identity][day].append(Reading(kind, point_key(point), exact.constant(gauged_mm), day))
    return older


def _plain_state(older: Mapping[date, list[Reading]], held_on: date | None, held_readings: int | None) -> ItemState:
    """Of an item that has never been contested: its last readings are all its evidence."""
    if held_on is None:
        return ItemState()
    set_by: dict[FlagKey, int] = {("wastage", None): held_readings or 0, ("section", None): len(older[held_on])}
    return ItemState(Evidence(tuple(older[held_on]), set_by=set_by))


def _context(item: Mapping[str, Any], rows: Sequence[Row], older: Mapping[date, list[Reading]], day: date) -> Context:
    taken = sorted(row.reading.thickness for row in rows if row.reading and row.kind == GENERAL)
    earlier = (sorted(r.thickness for r in readings) for then, readings in older.items() if day - then > REPEAT_SPAN)
    repeats_a_gauging = len(set(taken)) > 1 and taken in earlier
    matters = item["section"] is not None or any(item[f"least_{kind}_mm"] is not None for kind in LOCAL_KINDS)
    is_trusted, is_disputed = item["as_recorded"] and not repeats_a_gauging, bool(item["disputed"] and matters)
    return Context(item["item"], item["side"], is_trusted, item["is_copy"], is_disputed, item["stated_as_built"])


def _local_verdicts(
    found: pl.DataFrame, states: Mapping[int, ItemState], rows: Mapping[int, list[Row]], rules: RuleSet
) -> dict[int, dict[tuple[str, int, float | None], LocalVerdict]]:
    """The rules' verdict on each pit, groove and edge reading, old or new, by the day's limits."""
    by_kind: dict[str, set[tuple[int, int, float | None]]] = defaultdict(set)
    for identity, state in states.items():
        readings: Iterable[Reading | None] = (*state.evidence.spots, *(row.reading for row in rows[identity]))
        for reading in readings:
            if reading and reading.kind != GENERAL:
                by_kind[reading.kind].add((identity, reading.thickness, reading.pitting_pct))
    verdicts: dict[int, dict[tuple[str, int, float | None], LocalVerdict]] = defaultdict(dict)
    limits = found.select("identity", "as_built_mm", "member", "renewal", "voluntary_addition_mm") if by_kind else found
    for kind, spots in by_kind.items():
        schema = {"identity": pl.Int64, "least": pl.Int64, "pitting_pct": pl.Float64}
        own = pl.DataFrame(list(spots), schema, orient="row").join(limits, on="identity")
        finding = local_finding(kind, pl.col("least"), pl.col("pitting_pct"), rules, general.voluntary(own))
        judged = own.select(*schema, finding.struct.unnest()).with_columns(exact.to_mm(pl.col("local_limit")))
        for identity, least, pitting_pct, *verdict in judged.iter_rows():
            verdicts[identity][kind, least, pitting_pct] = LocalVerdict(*verdict)
    return verdicts

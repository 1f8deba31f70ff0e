"""Puts the results of a ship's days into her revision: Parquet parts for readings and items, and rows for the rest."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import stated, with_all
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.condition.flags import flagged_items
from hullgauge.condition.history import History, Step
from hullgauge.flow.load.change import STATED_AS_BUILT, rows_as_sent
from hullgauge.identity.ids import item_ids
from hullgauge.validation.credibility import fingerprints
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.ship_state import PartKey

Rows = Mapping[PartKey, pl.DataFrame]


def keep_results(
    revision: Revision, history: History, earlier: History | None, rows: Rows, edited: Collection[PartKey]
) -> None:
    """`earlier` is the history that is stored, where it is at hand. `rows` are those that were identified again."""
    after, edited_from = revision.after, revision.start
    revision.start = start = min(edited_from, history.differs_from(earlier, edited_from))
    stored = {key: after.parts.pop(key) for key in list(after.parts) if _is_result_from(key, start)}
    for day, step in history.steps.items():
        if day >= start:
            _keep_day(revision, day, step, ("readings", day) in edited)
    # A campaign can reach back to days that come out as they were.
    for key, part in stored.items():
        if key[1] and key[1] < edited_from and key in after.parts and part.holds(after.parts[key], after.home):
            after.parts[key] = part
    for day in sorted(
        {*history.marks, *(day for _, day in rows if day), *(day for day in after.dates if day >= start)}
    ):
        marks, key = history.marks.get(day), ("readings", day)
        if key in rows or day >= start or not (earlier and _is_same(marks, earlier.marks.get(day))):
            own = rows[key] if key in rows else rows_as_sent(after, key, with_items=True)
            assert own is not None
            after.put(key, _as_stored(own, marks, history, day), unless_same=True)
    last = next(reversed(history.steps.values()))
    revision.verdict = last.results.rows["ship_verdicts"][0]
    revision.flagged = flagged_items(last.condition, history.basis) if len(history.steps) > 1 else None


def _is_result_from(key: PartKey, start: date) -> bool:
    return key[0] in ("items", "members") and key[1] is not None and key[1] >= start


def _is_same(marks: pl.Series | None, other: pl.Series | None) -> bool:
    return marks is other if marks is None or other is None else marks.equals(other)


def _keep_day(revision: Revision, day: date, step: Step, is_edited: bool) -> None:
    after, results = revision.after, step.results
    revision.days[day] = dict(results.rows)
    after.put(("members", day), results.members)
    if (items := results.items) is None:
        return
    after.put(("items", day), items.with_columns(item_ids(items, after.names)))
    if "surveys" not in results.rows:
        return
    revision.days[day]["fingerprints"] = [{"digest": digest} for digest in fingerprints(items)]
    if is_edited:
        revision.items[day] = items
    elif stated(items, STATED_AS_BUILT):
        revision.later.append(items.select(*ITEM_KEY, "as_built_mm", STATED_AS_BUILT))


def _as_stored(readings: pl.DataFrame, marks: pl.Series | None, history: History, day: date) -> pl.DataFrame:
    """Each row with why it does not count, if so, and with the as-built thickness that applies to its item."""
    readings = with_all(readings, ["as_built_mm"]).rename({"as_built_mm": STATED_AS_BUILT})
    if marks is None:
        readings = readings.with_columns(superseded=False)
        items = history.steps[day].results.items
        assert items is not None
        is_as_stated = history.basis.register is None and not stated(items, STATED_AS_BUILT)
        if is_as_stated and not readings[STATED_AS_BUILT].has_nulls():
            return readings.with_columns(as_built_mm=STATED_AS_BUILT)
    else:
        readings = readings.with_columns(superseded=marks.is_not_null(), superseded_as=marks)
        items = history.steps[max(step for step in history.steps if step <= day)].condition.items.record
    readings = readings.join(items.select(*ITEM_KEY, "as_built_mm"), on=ITEM_KEY, how="left", maintain_order="left")
    return readings.with_columns(pl.coalesce("as_built_mm", STATED_AS_BUILT))

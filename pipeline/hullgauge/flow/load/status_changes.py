"""The statuses that a revision changes, at the surveys that were there before it."""

from __future__ import annotations

from datetime import date

import polars as pl

from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.findings import StatusChange
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.ship_state import ShipState
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import section_results

_CELL = ["file_id", "source_sheet", "source_column", "source_row", "side"]


def status_changes(warehouse: Warehouse, revision: Revision) -> list[StatusChange]:
    days = sorted(day for kind, day in revision.before.parts if kind == "items" and day and day >= revision.start)
    changes = [change for day in days for change in _of_items(revision.before, revision.after, day)]
    return _without_moves(changes, revision) + _of_sections(warehouse, revision)


def _without_moves(changes: list[StatusChange], revision: Revision) -> list[StatusChange]:
    """A later issue can move an item to its own date. The item's status there is what became of it."""
    if all(change.after for change in changes):
        return changes
    moved = {
        (item, side): (str(day), status)
        for day, items in sorted(revision.items.items())
        for item, side, status in items.select(*ITEM_KEY, "status").iter_rows()
    }
    followed = (
        change._replace(survey_date=now[0], after=now[1])
        if not change.after and (now := moved.get((change.subject, change.side)))
        else change
        for change in changes
    )
    return [change for change in followed if change.before != change.after]


def _of_items(before: ShipState, after: ShipState, day: date) -> list[StatusChange]:
    """Items new to the survey are no change. One that has been linked or told apart is followed by its cells."""
    old = before.parts["items", day].read(before.home, [*ITEM_KEY, "status"]).with_columns(called="item")
    if ("items", day) not in after.parts:
        return [
            StatusChange(after.imo, str(day), item, side, status, None) for item, side, status, _ in old.iter_rows()
        ]
    new = after.parts["items", day].read(after.home, [*ITEM_KEY, "status"]).rename({"item": "called", "status": "now"})
    has_readings = all(("readings", day) in state.parts for state in (before, after))
    if has_readings and old.join(new, on=["called", "side"], how="anti").height:
        was, now = (state.parts["readings", day].read(state.home, [*_CELL, "item"]) for state in (before, after))
        called = (
            was.join(now.rename({"item": "called"}), on=_CELL, nulls_equal=True).select(*ITEM_KEY, "called").unique()
        )
        old = old.drop("called").join(called.sort("called"), on=ITEM_KEY, how="left", maintain_order="left_right")
        old = old.with_columns(pl.coalesce("called", "item"))
    pairs = old.join(new, on=["called", "side"], how="left", maintain_order="left")
    changed = pairs.filter(pl.col("status").ne_missing(pl.col("now"))).select("called", "side", "status", "now")
    return [StatusChange(after.imo, str(day), *row) for row in changed.iter_rows()]


def _of_sections(warehouse: Warehouse, revision: Revision) -> list[StatusChange]:
    imo = revision.before.imo
    if not (
        days := [day for kind, day in revision.before.parts if kind == "members" and day and day >= revision.start]
    ):
        return []
    stored = section_results.select().filter_by(imo=imo).where(section_results.c.survey_date.in_(days))
    old = {
        (row["survey_date"], row["section"], row["criterion"]): row["status"] for row in warehouse.database.rows(stored)
    }
    new = {
        (day, row["section"], row["criterion"]): row["status"]
        for day in days
        for row in revision.days.get(day, {}).get("section_results", ())
    }
    return [
        StatusChange(imo, str(key[0]), f"section {key[1]} ({key[2]})", None, old.get(key), new.get(key))
        for key in sorted({*old, *new})
        if old.get(key) != new.get(key)
    ]

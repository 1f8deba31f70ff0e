"""What a report's rows state of an item beside their readings: defects, and new steel."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from hullgauge.condition.clearing import Repair
from hullgauge.condition.evidence import GENERAL, Flag, Limits, Reading
from hullgauge.review.questions import NO, YES, Topic
from hullgauge.rules.status import OK, RENEW

_SUGGESTED = {"fitted": YES, "planned": NO}


class Row(NamedTuple):
    """A row of a report. A silent row has its `thickness`, or a `rival` one, but no `reading`."""

    kind: str
    point: str | None
    thickness: int | None
    reading: Reading | None
    rival: int | None
    renewed: int | None
    proposed: int | None
    proposed_as: str | None
    firm_flag: str | None
    remarks: str | None
    remark_meaning: str | None
    repair_phase: str | None
    file_id: str | None
    origin_file: str | None
    origin_on: date

    @property
    def is_after(self) -> bool:
        return self.repair_phase == "after"

    @property
    def only_agrees(self) -> bool:
        return self.remark_meaning in (None, "agrees")

    @property
    def states_renewal(self) -> bool:
        return self.renewed is not None or self.firm_flag == "renewed"

    @property
    def asks_for_renewal(self) -> bool:
        return self.remark_meaning == "renew" or self.firm_flag == "to_renew"

    def topic(self, reason: str) -> Topic:
        return Topic(reason, self.origin_on, self.origin_file)

    def defect(self, rank: int) -> str | None:
        """The defect that the row names, in words. `rank` is what the readings make of the item."""
        if self.remark_meaning in ("renew", "defect"):
            return f'The report remarks: "{self.remarks}".'
        if (self.firm_flag == "to_renew" and rank != RENEW) or (self.firm_flag == "substantial" and rank == OK):
            return "The firm marked it as worse than its readings and limit make it."
        return None


class Statement(NamedTuple):
    """A repair that a report states. With a `topic`, it counts only once a person confirms it."""

    repair: Repair
    topic: Topic | None = None
    suggested: str | None = None


def statements_of(rows: Sequence[Row], flags: Iterable[Flag], limits: Limits, day: date) -> list[Statement]:
    """`flags` are those that stood before the day."""
    by_file: dict[str | None, list[Row]] = defaultdict(list)
    for row in rows:
        by_file[row.file_id].append(row)
    failed = {reading.point for flag in flags if flag.kind == "wastage" for reading in flag.readings}
    failed |= {row.point for row in rows if row.kind == GENERAL and limits.rank(row.thickness) == RENEW}
    return [statement for own in by_file.values() for statement in _of_file(own, failed - {None}, day)]


def _of_file(rows: list[Row], failed_points: set[str | None], day: date) -> Iterator[Statement]:
    stating = [row for row in rows if row.states_renewal]
    thickness = min(filter(None, (row.renewed or row.proposed for row in rows)), default=None)
    whole = Repair(day, "stated_renewal", f"Renewed, as the report of {day} states.", rows[0].file_id, thickness)
    if stating:
        yield from _of_renewal(rows, stating, failed_points, whole)
    elif proposing := [row for row in rows if row.proposed is not None]:
        yield Statement(whole, proposing[0].topic("proposed"), _SUGGESTED.get(proposing[0].proposed_as or ""))
    elif (after := [row for row in rows if row.is_after]) and any(row.reading and not row.is_after for row in rows):
        points = {row.point for row in after}
        is_clear = all(row.only_agrees for row in after) and (points == {None} or failed_points <= points)
        yield Statement(whole, after[0].topic("before_and_after"), YES if is_clear else None)
    elif remarked := [row for row in rows if row.proposed_as == "fitted" and not row.is_after]:
        is_clear = all(row.only_agrees for row in rows)
        yield Statement(whole, remarked[0].topic("remarked"), YES if is_clear else None)


def _of_renewal(
    rows: list[Row], stating: list[Row], failed_points: set[str | None], whole: Repair
) -> Iterator[Statement]:
    """On every general row it renews the item. On some rows only, it is an insert at their points."""
    phases = {row.is_after for row in stating}
    general = [row for row in rows if row.kind == GENERAL and row.is_after in phases]
    points = {row.point for row in general}
    is_on_all = bool(general) and all(row.states_renewal for row in general)
    if is_on_all and all(row.only_agrees for row in general) and (None in points or failed_points <= points):
        yield Statement(whole)
        return
    insert = replace(whole, detail=f"An insert, as the report of {whole.day} states.")
    for row in stating:
        is_placed = row.point is not None or row.kind != GENERAL or (row.thickness is not None and not is_on_all)
        if is_placed and row.remark_meaning in (None, "agrees", "insert"):
            reading = row.thickness if row.point is None and row.kind == GENERAL else None
            yield Statement(replace(insert, thickness=row.renewed, point=row.point, kind=row.kind, reading=reading))
    if any(row.remark_meaning not in (None, "agrees", "insert") for row in stating):
        yield Statement(whole, stating[0].topic("remarked"))
    else:
        # A thickness typed only on a plate's first row, with no points, is mostly meant for the plate.
        is_once = not is_on_all and points == {None} and all(row.only_agrees and row.kind == GENERAL for row in stating)
        yield Statement(whole, stating[0].topic("partly_stated"), YES if is_once else NO)

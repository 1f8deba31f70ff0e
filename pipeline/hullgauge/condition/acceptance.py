"""An acceptance covers what its author had seen. This finds the rows that came after it, though dated before it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import polars as pl

from hullgauge.condition.evidence import Flag, point_key
from hullgauge.review.decisions import Decision, Unseen
from hullgauge.rules import exact

_ROW = ("item", "side", "sequence", "received_at", "file_id", "kind", "point", "gauged_mm", "remarks")


def with_unseen(decisions: Sequence[Decision], readings: Mapping[date, pl.DataFrame]) -> Sequence[Decision]:
    """Its author had the files that came before it or with it. If there were none, it waited for the item's first."""
    accepted = [decision.item for decision in decisions if decision.decision == "accepted" and decision.item]
    if not (accepted and readings):
        return decisions
    rows = pl.concat(own.select(*_ROW, day=day).filter(pl.col("item").is_in(accepted)) for day, own in readings.items())
    by_item = rows.sort("sequence", maintain_order=True).partition_by("item", "side", as_dict=True)
    return [
        replace(decision, unseen=_unseen(decision, own))
        if decision.decision == "accepted" and (own := by_item.get((decision.item, decision.side))) is not None
        else decision
        for decision in decisions
    ]


def _unseen(decision: Decision, rows: pl.DataFrame) -> tuple[Unseen, ...]:
    until = max(decision.sequence, rows["sequence"][0] or 0)
    seen, unseen = set[object](), []
    for _, _, sequence, received_at, file_id, kind, point, gauged_mm, remarks, day in rows.iter_rows():
        reading = None if gauged_mm is None else (kind, point_key(point), exact.constant(gauged_mm))
        if (sequence or 0) <= until or received_at == decision.received_at:
            seen |= {reading, remarks}
        else:
            unseen.append(Unseen(day, file_id, reading, remarks))
    return tuple(
        row._replace(
            reading=None if row.reading in seen else row.reading, remarks=None if row.remarks in seen else row.remarks
        )
        for row in unseen
        if row.day <= decision.date
    )


def rests_on(flag: Flag, row: Unseen) -> bool:
    is_remarked = row.remarks is not None and f'"{row.remarks}"' in flag.detail
    return is_remarked or any(reading[:3] == row.reading for reading in flag.readings)

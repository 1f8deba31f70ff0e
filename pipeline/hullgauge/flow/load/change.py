"""What a load, a withdrawal or a rebuild asks of one ship, and the rows that are on record once it is made."""

from __future__ import annotations

import uuid
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from hullgauge.warehouse.parts import Part
from hullgauge.warehouse.ship_state import SPELLINGS, Entry, PartKey, ShipState

# A report's own as-built figure is stored beside the one that applies, since the register can change.
STATED_AS_BUILT = "stated_as_built_mm"


@dataclass
class Change:
    """Rows to add, or a file to take out. With neither, every survey is assessed again."""

    entries: list[Entry] = field(default_factory=list)
    rows: dict[PartKey, list[pl.DataFrame]] = field(default_factory=dict)
    without: str | None = None
    touches: set[PartKey] = field(default_factory=set)
    """Where the file to take out has rows."""
    from_scratch: bool = False
    spellings: Part | None = None
    """From scratch, all that is kept of the old parts."""

    def add(self, other: Change) -> None:
        self.entries += other.entries
        for key, frames in other.rows.items():
            self.rows.setdefault(key, []).extend(frames)

    def first_day(self, before: ShipState, after: ShipState) -> date:
        """From which results can differ. What a day finds carries forward, and registers bear on every day."""
        days = [day or date.min for _, day in (*self.rows, *self.touches)]
        if self.from_scratch or after.ship != before.ship or not (days or self.entries or self.without):
            return date.min
        return min(days, default=date.max)

    def made(self, before: ShipState) -> tuple[ShipState, dict[PartKey, pl.DataFrame]]:
        """The ship's next state, as yet with her old parts, and all rows of the parts that the change touches."""
        kept = [] if self.from_scratch else [entry for entry in before.entries if entry.file_id != self.without]
        parts = dict(before.parts) if not self.from_scratch else {SPELLINGS: self.spellings} if self.spellings else {}
        after = ShipState(before.imo, before.home, uuid.uuid4().hex, kept + self.entries, parts)
        after.last_listed, edited = before.last_listed, {}
        for key in {*self.rows, *self.touches}:
            frames = list(self.rows.get(key, ()))
            if (held := rows_as_sent(after, key)) is not None:
                frames.append(held.filter(pl.col("file_id").ne_missing(self.without)))
            if frames:
                rows = pl.concat(frames, how="diagonal")
                edited[key] = rows.sort("sequence", maintain_order=True) if len(frames) > 1 else rows
        return after, edited


def rows_as_sent(state: ShipState, key: PartKey) -> pl.DataFrame | None:
    """A part's rows as their files gave them, without what was worked out from them."""
    if (rows := state.read(key)) is None or key[0] == "matches":
        return rows
    if "source_item" not in rows.columns:  # Format 1 kept one name.
        rows = rows.with_columns(source_item="item")
    rows = rows.drop("item", "superseded", "retired", strict=False)
    if key[0] == "readings":
        rows = rows.drop("as_built_mm").rename({STATED_AS_BUILT: "as_built_mm"}, strict=False)
    return rows

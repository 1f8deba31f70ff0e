"""What a load, a withdrawal or a rebuild asks of one ship, and the rows that are on record once it is made."""

from __future__ import annotations

import uuid
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import polars as pl

from hullgauge.catalogue.frames import from_rows
from hullgauge.flow.load.decided import matches_as_decisions
from hullgauge.review.reading import FileDoubt
from hullgauge.warehouse.layout import PART_COLUMNS
from hullgauge.warehouse.parts import Part
from hullgauge.warehouse.ship_state import COPIES, DECISIONS, DOUBTS, MATCHES, SPELLINGS, Entry, PartKey, ShipState

# A report's own as-built figure is stored beside the one that applies, since the register can change.
STATED_AS_BUILT = "stated_as_built_mm"
# By the kind of rows that a file brings: the cause of a flag that goes with them, and its detail.
_CAUSES = {
    "decisions": ("decision", "By the decisions in {}."),
    "matches": ("decision", "By the matches in {}."),
    "structure": ("register", "By the structure register {}."),
    "readings": ("later_issue", "{} replaces or adds to the readings that raised it."),
}


@dataclass
class Change:
    """Rows to add, or a file to take out. With neither, every survey is assessed again."""

    entries: list[Entry] = field(default_factory=list)
    rows: dict[PartKey, list[pl.DataFrame]] = field(default_factory=dict)
    copies: list[dict[str, Any]] = field(default_factory=list)
    """Rows of the part `copies`: surveys among `rows` that repeat another ship's."""
    doubts: list[FileDoubt] = field(default_factory=list)
    """Each is added, or takes the place of the same doubt as it is stored."""
    replaced: frozenset[str] = frozenset()
    """Files that were read again. Their stored rows and doubts give way to those here."""
    without: str | None = None
    touches: set[PartKey] = field(default_factory=set)
    """Where the file to take out has rows."""
    from_scratch: bool = False
    spellings: Part | None = None
    """From scratch, this and the copies are all that is kept of the old parts."""

    def add(self, other: Change) -> None:
        self.entries += other.entries
        self.doubts += other.doubts
        for key, frames in other.rows.items():
            self.rows.setdefault(key, []).extend(frames)

    def with_file_replaced(self, file_id: str, own: Change) -> Change:
        """With the readings and doubts of `own` in place of all that a file has, here or stored."""
        rows = {
            key: [frame for frame in frames if key[0] != "readings" or frame["file_id"][0] != file_id]
            for key, frames in self.rows.items()
        }
        for key, frames in own.rows.items():
            rows.setdefault(key, []).extend(frames if key[0] == "readings" else ())
        doubts = [*(doubt for doubt in self.doubts if doubt.file_id != file_id), *own.doubts]
        rows = {key: frames for key, frames in rows.items() if frames}
        return replace(self, rows=rows, doubts=doubts, replaced=self.replaced | {file_id})

    def first_day(self, before: ShipState, after: ShipState) -> date:
        """From which rows must be identified again. Only a new report leaves the days before it as they were."""
        days = [day or date.min for _, day in (*self.rows, *self.touches)] + [d.survey_date for d in self.doubts]
        is_redone = self.from_scratch or self.without or self.copies or self.replaced
        if is_redone or after.ship != before.ship or not (days or self.entries):
            return date.min
        # A survey can show a planned change of structure as made, or a retired item as still there.
        return date.min if days and before.has_dated_structure else min(days, default=date.max)

    def made(self, before: ShipState) -> tuple[ShipState, dict[PartKey, pl.DataFrame]]:
        """The ship's next state, and apart from it all the readings and register rows of the parts that are touched."""
        kept = [] if self.from_scratch else [entry for entry in before.entries if entry.file_id != self.without]
        parts = dict(before.parts) if not self.from_scratch else {SPELLINGS: self.spellings} if self.spellings else {}
        after = ShipState(before.imo, before.home, uuid.uuid4().hex, kept + self.entries, parts)
        after.last_listed, edited, added = before.last_listed, {}, defaultdict(list, self.rows)
        if matches := added.pop(MATCHES, None):
            added[DECISIONS] = [*added[DECISIONS], *map(matches_as_decisions, matches)]
        gone, touched, stored = [*self.replaced, *filter(None, [self.without])], set(self.touches), after.doubts
        if any(doubt.file_id in gone for doubt in stored):  # As answered, it may have rows on any day.
            touched |= {("readings", day) for day in after.dates}
        if stored or self.doubts:
            doubts = {
                (d.file_id, d.doubt_key): d for d in (*(d for d in stored if d.file_id not in gone), *self.doubts)
            }
            in_order = sorted(doubts.values(), key=lambda doubt: (doubt.sequence, doubt.doubt_key))
            after.put(DOUBTS, from_rows([vars(doubt) for doubt in in_order], PART_COLUMNS["doubts"]), unless_same=True)
        for key in {*added, *touched}:
            frames = list(added[key])
            if (held := rows_as_sent(after, key)) is not None:
                frames.append(
                    held.filter(~pl.col("file_id").is_in(gone if key[0] == "readings" else [self.without or ""]))
                )
            if frames:
                rows = pl.concat(frames, how="diagonal")
                edited[key] = rows.sort("sequence", maintain_order=True) if len(frames) > 1 else rows
            after.parts.pop(key, None)
        if DECISIONS in edited:
            after.put(DECISIONS, edited[DECISIONS])
        if self.copies or COPIES in before.parts:
            after.put(
                COPIES,
                from_rows([*before.copies, *self.copies], PART_COLUMNS["copies"]).unique(maintain_order=True),
                True,
            )
        return after, edited

    def as_cause(self) -> dict[str, Any]:
        """The `cause`, `detail`, `file_id` and `cleared_on` of a flag that this change takes away with its evidence."""
        kinds = {kind: frames[0] for (kind, _), frames in self.rows.items()} if not self.from_scratch else {}
        if self.without:
            cause, detail, file_id = "withdrawal", "The file that raised it was withdrawn.", self.without
        elif kind := next((kind for kind in _CAUSES if kind in kinds), None):
            file_id, name = kinds[kind].select("file_id", "file_name").row(0)
            cause, detail = _CAUSES[kind][0], _CAUSES[kind][1].format(name)
        elif self.entries and not self.from_scratch:
            cause, detail, file_id = "register", "By a change in the ship register.", self.entries[0].file_id
        else:
            cause, detail, file_id = "register", "Assessed again, under the rules and registers in force.", None
        return {"cause": cause, "detail": detail, "file_id": file_id, "cleared_on": date.today()}


def rows_as_sent(state: ShipState, key: PartKey, with_items: bool = False) -> pl.DataFrame | None:
    """A part's rows as their files gave them, without what was worked out from them but perhaps their `item`."""
    if (rows := state.read(key)) is None or key in (MATCHES, DECISIONS):
        return rows
    if "source_item" not in rows.columns:  # Format 1 kept one name.
        rows = rows.with_columns(source_item="item")
    rows = rows.drop(*([] if with_items else ["item"]), "superseded", "superseded_as", "retired", strict=False)
    if key[0] == "readings":
        rows = rows.drop("as_built_mm").rename({STATED_AS_BUILT: "as_built_mm"}, strict=False)
    return rows

"""What holds for all of a ship's days."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import stated, with_all
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.condition.copies import OtherShips
from hullgauge.review.questions import Answers
from hullgauge.review.reading import Unread
from hullgauge.rules.rule_sets import RuleSet, Ship


@dataclass(frozen=True)
class Basis:
    ship: Ship
    rules: RuleSet
    register: pl.DataFrame | None = None
    retired: pl.DataFrame | None = None
    """The item, side and date of steel that was removed."""
    answers: Answers = field(default_factory=Answers)
    other_ships: OtherShips = field(default_factory=dict)
    unread: Sequence[Unread] = ()
    first_described: pl.DataFrame | None = None
    """For items that a decision is about, how their first report describes them. The decision may be the earlier."""

    def in_service(self, items: pl.DataFrame, day: date) -> pl.DataFrame:
        if self.retired is None:
            return items
        return items.join(self.retired.filter(pl.col("retired") <= day), on=ITEM_KEY, how="anti", maintain_order="left")

    def structure_days(self, surveyed: Sequence[date]) -> set[date]:
        """The days since the first survey on which steel was fitted or removed. One ahead of its register is a plan."""
        if not surveyed:
            return set()
        days = set() if self.retired is None else set(self.retired["retired"])
        if self.register is not None and stated(self.register, "fitted"):
            done = pl.col("fitted") <= pl.max_horizontal(pl.col("received_at").dt.date(), surveyed[-1])
            days.update(with_all(self.register, ["received_at"]).filter(done)["fitted"])
        return {day for day in days if day > surveyed[0]}

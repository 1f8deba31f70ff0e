"""What a docking on a given date is likely to need."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl
from scipy.special import ndtr

from hullgauge.trends.outlook import Z_90, Outlook

COLUMNS = (
    "imo",
    "item",
    "side",
    "member",
    "space",
    "status",
    "chance_pct",
    "p10_mm",
    "p50_mm",
    "p90_mm",
    "renewal_mm",
    "tonnes",
    "basis",
)
LISTED_FROM_PCT, LIKELY_PCT = 10, 50


@dataclass
class Plan:
    """`tonnes` is the low, expected and high figure (an 80% range) over the items whose size is known."""

    items: pl.DataFrame
    likely: int
    tonnes: tuple[float, float, float] | None
    unsized: int
    without_limit: int

    @property
    def in_words(self) -> str:
        said = [f"Items likely to need renewal: {self.likely:,}; possible: {self.items.height - self.likely:,} more."]
        if self.items.is_empty():
            said = ["No item is likely to need renewal."]
        elif self.tonnes is None:
            said.append("Tonnes need the items' sizes (length_mm, and breadth_mm or a mid-line).")
        else:
            said.append("Steel: about {1:.1f} t (80% range {0:.1f} to {2:.1f} t).".format(*self.tonnes))
            said += [f"Likely items of unknown size, not in that figure: {self.unsized:,}."] if self.unsized else []
        said += [f"Items with no limit, which are not counted: {self.without_limit:,}."] if self.without_limit else []
        return " ".join(said)


def docking_plan(outlook: Outlook, day: date, flagged: pl.DataFrame) -> Plan:
    """`flagged` holds the item and side of those already found to need renewal, which are certain."""
    mean, shared, own = outlook.as_gauged(outlook.on(day))
    items = outlook.items_on(day).join(
        flagged.select("item", "side", found=True), on=["item", "side"], how="left", maintain_order="left"
    )
    certain, gauged = items["found"].fill_null(False).to_numpy(), items["thickness_mm"].is_not_null().to_numpy()
    margin, tonnes = mean - items["renewal_mm"].to_numpy(), items["tonnes"].fill_null(0).to_numpy()

    def chances(shift: float, variance: np.ndarray) -> np.ndarray:
        return np.where(
            certain, 1.0, gauged * np.nan_to_num(ndtr(-(margin + shift * np.sqrt(shared)) / np.sqrt(variance)))
        )

    chance = chances(0, shared + own)
    expected = float(tonnes @ chance)
    # The range joins what happens if the whole ship fares better or worse with the luck of single plates.
    luck = Z_90**2 * float(tonnes**2 @ (chance * (1 - chance)))
    better, worse = (np.sqrt((tonnes @ chances(z, own) - expected) ** 2 + luck) for z in (Z_90, -Z_90))
    items = items.with_columns(
        chance_pct=(100 * chance).round(1), status=pl.when("found").then(pl.lit("renew")).otherwise("status")
    )
    listed = items.filter(pl.col("chance_pct") >= LISTED_FROM_PCT).sort(
        "chance_pct", "item", "side", descending=[True, False, False]
    )
    likely = listed.filter(pl.col("chance_pct") >= LIKELY_PCT)
    sized = (
        max(float(tonnes @ certain), float(expected - better)),
        expected,
        max(expected, min(float(tonnes @ (chance > 0.01)), float(expected + worse))),
    )
    return Plan(
        listed,
        likely.height,
        sized if tonnes.any() else None,
        likely["tonnes"].null_count(),
        items["renewal_mm"].null_count(),
    )

"""Area, neutral axis, inertia and moduli of a thin-walled section, from its members' mid-lines."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from hullgauge.catalogue.inputs import ENDS
from hullgauge.rules.rule_sets import Ship

Array = NDArray[np.float64]

ABOVE_DECK = ("trunk", "hatch_coaming")


class Properties(NamedTuple):
    area_cm2: float
    neutral_axis_m: float
    inertia_m4: float
    z_deck_m3: float
    z_bottom_m3: float


@dataclass(frozen=True)
class Geometry:
    """All in metres. `breadth` is net of openings, and `run` is the cosine of the slope."""

    breadth: Array
    centre: Array
    height: Array
    run: Array
    deck_at_side: float
    tops: Array
    top_factors: Array

    @classmethod
    def of(cls, members: pl.DataFrame, ship: Ship) -> Geometry | None:
        """None unless every member has its mid-line."""
        if any(members[name].has_nulls() for name in ENDS):
            return None
        y1, z1, y2, z2 = (members[name].to_numpy() for name in ENDS)
        y, z = np.abs(np.concatenate([y1, y2])), np.concatenate([z1, z2])
        deck, above = (np.tile(members["member"].is_in(kinds).to_numpy(), 2) for kinds in (("deck_plate",), ABOVE_DECK))
        at_side = ship.get("depth_m") or (z[deck][y[deck].argmax()] if deck.any() else z[~above].max(initial=0))
        ship_breadth = ship.get("breadth_m") or 2 * y.max() or 1
        return cls(
            breadth=(members["breadth_mm"] - members["deducted_mm"]).to_numpy() / 1000,
            centre=(z1 + z2) / 2,
            height=np.abs(z2 - z1),
            run=np.abs(y2 - y1) / np.maximum(np.hypot(y2 - y1, z2 - z1), 1e-12),
            deck_at_side=float(at_side),
            tops=z[above],
            top_factors=0.9 + 0.2 * y[above] / ship_breadth,  # Annex 12, Appendix 1, paragraph 8
        )

    def areas_m2(self, thickness_mm: Array) -> Array:
        return self.breadth * thickness_mm / 1000

    def own_inertias_m4(self, thickness_mm: Array) -> Array:
        return self.areas_m2(thickness_mm) * (self.height**2 + (self.run * thickness_mm / 1000) ** 2) / 12

    def deck_lever_m(self, neutral_axis_m: float) -> float:
        """To the deck line at side, or y_t of a continuous trunk or coaming where that is greater."""
        return float(((self.tops - neutral_axis_m) * self.top_factors).max(initial=self.deck_at_side - neutral_axis_m))

    def properties(self, thickness_mm: Array) -> Properties | None:
        """None where a thickness is unknown, or the members do not reach both sides of the neutral axis."""
        areas = self.areas_m2(thickness_mm)
        if not areas.sum() > 0:
            return None
        axis = float(areas @ self.centre / areas.sum())
        inertia = float(areas @ (self.centre - axis) ** 2 + self.own_inertias_m4(thickness_mm).sum())
        lever = self.deck_lever_m(axis)
        if axis <= 0 or lever <= 1e-6:
            return None
        return Properties(float(areas.sum() * 1e4), axis, inertia, inertia / lever, inertia / axis)


def reaches(provided: float, required: float) -> bool:
    """Equal passes, whatever float noise the sums carry."""
    return provided >= required * (1 - 1e-11)

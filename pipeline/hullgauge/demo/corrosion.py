"""Made-up fleets that corrode by a known law, to measure forecasts against."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from stdnum import imo as imo_numbers

from hullgauge.trends.history import Array

Law = Callable[[Array, np.random.Generator], Array]

# Loss after so many years exposed, for a multiplier of 1. Each call draws a ship's own constant.
LAWS: dict[str, Law] = {
    "linear": lambda exposed, _: 0.08 * exposed,
    "power": lambda exposed, random: 0.2 * exposed ** random.uniform(0.55, 0.8),
    "saturating": lambda exposed, random: 1.7 * (1 - np.exp(-exposed / random.uniform(6, 14))),
    "accelerating": lambda exposed, random: 0.025 * exposed ** random.uniform(1.25, 1.45),
}
_MEMBERS = ("deck_plate", "bottom_plate", "side_shell", "inner_bottom", "web_frame")


def made_up_imo(number: int) -> int:
    """A number with a right check digit. Any match with a real ship is chance."""
    stem = str(800_000 + number)
    return int(stem + imo_numbers.calc_check_digit(stem))


@dataclass(frozen=True)
class Roughness:
    """What real series have and tidy ones lack. The forecast's model has none of these in the same form."""

    spurts_mm: float = 0.1
    """Loss comes in spurts of about this size: a gamma process."""
    gain: float = 0.1
    """Each survey's instrument stretches every loss by one factor, with this spread in the logarithm."""
    scatter: float = 0.15
    """Each gauging stretches its loss too, with heavy tails."""
    stray_mm: float = 0.05
    """And strays by this much times Student's t of three degrees."""

    def applied(self, loss: Array, random: np.random.Generator) -> Array:
        """By survey and item: the loss that a perfect zero would show."""
        steps = np.diff(loss, axis=0, prepend=0)
        loss = random.gamma(steps / self.spurts_mm, self.spurts_mm).cumsum(axis=0)
        stretch = random.normal(0, self.gain, (len(loss), 1)) + self.scatter * random.standard_t(5, loss.shape)
        return np.asarray(loss * np.exp(stretch.clip(-1.5, 1.5)) + self.stray_mm * random.standard_t(3, loss.shape))


@dataclass(frozen=True)
class Fleet:
    """Rates vary by ship, space, member and item; coating life by ship, space and item."""

    law: str
    seed: int = 0
    ships: int = 12
    spaces: int = 4
    items_a_group: int = 15
    points: int = 2
    ages: tuple[float, ...] = (5, 10, 15, 20, 25)
    coating_years: float = 5
    reading_mm: float = 0.2
    calibration_mm: float = 0.02
    mill_mm: float = 0.12
    item_spread: float = 0.3
    item_life_spread: float = 0.1
    members: int = len(_MEMBERS)
    severity: float = 1
    rolled_thick_mm: float = 0.05
    roughness: Roughness | None = None
    sized: bool = False
    allowed_pct: int = 25

    def write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        ships = []
        for ship, readings in self.drawn():
            ships.append(ship)
            readings.with_columns(imo=ship["imo"]).write_csv(folder / f"{ship['imo']}.csv")
        pl.DataFrame(ships).with_columns(ship_type=pl.lit("bulk_carrier"), rule_set=pl.lit("allowance")).write_csv(
            folder / "ships.csv"
        )

    def drawn(self) -> Iterator[tuple[dict[str, Any], pl.DataFrame]]:
        """Each ship, and its readings."""
        random = np.random.default_rng(self.seed)
        by_member = self.severity * random.lognormal(0, 0.25, len(_MEMBERS))
        for number in range(self.ships):
            imo, delivered = made_up_imo(number), date(1996, 1, 1) + timedelta(int(random.integers(1500)))
            ship = {"imo": imo, "name": f"Made-up {number}", "delivered": delivered}
            yield ship, self._readings(random, by_member, delivered)

    def _readings(self, random: np.random.Generator, by_member: Array, delivered: date) -> pl.DataFrame:
        space, member, _ = np.indices((self.spaces, self.members, self.items_a_group)).reshape(3, -1)
        count = len(space)
        rate = random.lognormal(0, 0.3) * random.lognormal(0, 0.3, self.spaces)[space] * by_member[member]
        rate *= random.lognormal(0, self.item_spread, count)
        life = self.coating_years * random.lognormal(0, 0.25) * random.lognormal(0, 0.2, self.spaces)[space]
        life *= random.lognormal(0, self.item_life_spread, count)
        ages = np.array(self.ages) + random.uniform(-0.25, 0.25, len(self.ages))
        as_built = random.choice([14.0, 16.0, 18.0, 22.0], count)
        new = as_built + random.normal(self.rolled_thick_mm, self.mill_mm, count)
        loss = rate * LAWS[self.law]((ages[:, None] - life).clip(0), random)
        true = new - (self.roughness.applied(loss, random) if self.roughness else loss)
        items = pl.DataFrame(
            {
                "item": [f"PL-{number:05}" for number in range(count)],
                "space": [f"Tank {number + 1}" for number in space],
                "member": np.array(_MEMBERS)[member],
                "as_built_mm": as_built,
            }
        ).with_columns(side=pl.lit("P"), max_diminution_pct=self.allowed_pct)
        if self.sized:
            items = items.with_columns(length_mm=8000, breadth_mm=2000)
        surveys = []
        for age, thickness in zip(ages, true, strict=True):
            read = (
                thickness
                + random.normal(0, self.calibration_mm)
                + random.normal(0, self.reading_mm, (self.points, count))
            )
            day = delivered + timedelta(round(age * 365.25))
            surveys += [
                items.with_columns(survey_date=day, point=point, gauged_mm=gauged.clip(1).round(1))
                for point, gauged in enumerate(read, 1)
            ]
        return pl.concat(surveys)


# Four surveys and a fifth to forecast. The power law runs from delivery, as it is usually fitted.
REFERENCE_FLEETS = (
    Fleet("linear", coating_years=7.5),
    Fleet("power", coating_years=0),
    Fleet("saturating", coating_years=5),
)

_ONE = Fleet("power", ships=1, members=1, points=1, coating_years=0, roughness=Roughness())
# Each is one "ship", after the kinds of series that are public.
ROUGH_SERIES = {
    "pipeline": replace(
        _ONE,
        spaces=6,
        items_a_group=80,
        ages=(17, 20, 23, 26),
        severity=0.4,
        item_spread=0.8,
        reading_mm=0.05,
        mill_mm=0.02,
        rolled_thick_mm=0,
        calibration_mm=0.15,
        roughness=Roughness(gain=0.2, scatter=0.2),
    ),
    "buried pipe": replace(
        _ONE,
        spaces=10,
        items_a_group=5,
        ages=(2, 4, 6, 8, 12),
        severity=2,
        item_spread=0.4,
        reading_mm=0.05,
        mill_mm=0.01,
        rolled_thick_mm=0,
        calibration_mm=0.05,
        roughness=Roughness(scatter=0.25),
    ),
    "pressure vessel": replace(
        _ONE,
        law="linear",
        spaces=2,
        items_a_group=8,
        ages=(6, 9, 13, 16, 20),
        severity=0.7,
        item_spread=0.6,
        mill_mm=0.3,
        rolled_thick_mm=0.6,
        calibration_mm=0.3,
        roughness=Roughness(gain=0.02, scatter=0.05, stray_mm=0.15),
    ),
}

"""Made-up fleets that corrode by a known law, to measure forecasts against."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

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

    def write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        random = np.random.default_rng(self.seed)
        by_member = random.lognormal(0, 0.25, len(_MEMBERS))
        ships = []
        for number in range(self.ships):
            imo, delivered = made_up_imo(number), date(1996, 1, 1) + timedelta(int(random.integers(1500)))
            ships.append({"imo": imo, "name": f"Made-up {number}", "delivered": delivered})
            self._readings(random, by_member, delivered).with_columns(imo=imo).write_csv(folder / f"{imo}.csv")
        pl.DataFrame(ships).with_columns(ship_type=pl.lit("bulk_carrier"), rule_set=pl.lit("allowance")).write_csv(
            folder / "ships.csv"
        )

    def _readings(self, random: np.random.Generator, by_member: Array, delivered: date) -> pl.DataFrame:
        space, member, _ = np.indices((self.spaces, len(_MEMBERS), self.items_a_group)).reshape(3, -1)
        count = len(space)
        rate = random.lognormal(0, 0.3) * random.lognormal(0, 0.3, self.spaces)[space] * by_member[member]
        rate *= random.lognormal(0, self.item_spread, count)
        life = self.coating_years * random.lognormal(0, 0.25) * random.lognormal(0, 0.2, self.spaces)[space]
        life *= random.lognormal(0, self.item_life_spread, count)
        ages = np.array(self.ages) + random.uniform(-0.25, 0.25, len(self.ages))
        as_built = random.choice([14.0, 16.0, 18.0, 22.0], count)
        true = (
            as_built
            + random.normal(0.05, self.mill_mm, count)
            - rate * LAWS[self.law]((ages[:, None] - life).clip(0), random)
        )
        items = pl.DataFrame(
            {
                "item": [f"PL-{number:05}" for number in range(count)],
                "space": [f"Tank {number + 1}" for number in space],
                "member": np.array(_MEMBERS)[member],
                "as_built_mm": as_built,
            }
        ).with_columns(side=pl.lit("P"), max_diminution_pct=25)
        surveys = []
        for age, thickness in zip(ages, true, strict=True):
            read = (
                thickness
                + random.normal(0, self.calibration_mm)
                + random.normal(0, self.reading_mm, (self.points, count))
            )
            day = delivered + timedelta(round(age * 365.25))
            surveys += [items.with_columns(survey_date=day, gauged_mm=point.clip(1).round(1)) for point in read]
        return pl.concat(surveys)


# Four surveys and a fifth to forecast. The power law runs from delivery, as it is usually fitted.
REFERENCE_FLEETS = (
    Fleet("linear", coating_years=7.5),
    Fleet("power", coating_years=0),
    Fleet("saturating", coating_years=5),
)

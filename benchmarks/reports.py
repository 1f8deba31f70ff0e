"""Made-up reports in bulk: two readings an item, five surveys a ship, about one item in twelve flagged at the last."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from hullgauge.demo.corrosion import made_up_imo

SURVEYS = 5
_MEMBERS = np.array(["deck_plate", "bottom_plate", "side_shell", "inner_bottom", "web_frame", "deck_longitudinal"])


def write_ships(path: Path, ships: int) -> Path:
    rows = pl.DataFrame(
        {"imo": [made_up_imo(at) for at in range(ships)], "name": [f"Made-up {at}" for at in range(ships)]}
    )
    rows.with_columns(
        ship_type=pl.lit("bulk_carrier"), rule_set=pl.lit("allowance"), delivered=date(1999, 6, 1)
    ).write_csv(path)
    return path


def write_reports(folder: Path, ships: range, suffix: str = ".csv", items: int = 10_000) -> Path:
    folder.mkdir()
    for ship in ships:
        random = np.random.default_rng(ship)
        plate = np.arange(items) // 2
        as_built = random.choice(np.arange(12, 24.5, 0.5), items // 2)[plate]
        rate = 0.075 * random.lognormal(0, 0.15) * random.lognormal(0, 0.4, items)
        described = pl.DataFrame(
            {
                "item": [f"PL-{number:05}" for number in plate],
                "side": np.tile(["P", "S"], items // 2),
                "member": _MEMBERS[plate % len(_MEMBERS)],
                "space": [f"Tank {number // 400 + 1}" for number in plate],
                "as_built_mm": as_built,
            }
        )
        twice = np.repeat(np.arange(items), 2)
        for survey in range(SURVEYS):
            age = 5 * (survey + 1)
            read = (as_built - rate * (age - 3))[twice] + random.normal(0, 0.1, 2 * items)
            rows = described[twice].select(
                pl.lit(made_up_imo(ship)).alias("imo"), pl.lit(f"{1999 + age}-05-17").alias("survey_date"), pl.all()
            )
            rows = rows.with_columns(max_diminution_pct=25, gauged_mm=read.clip(1).round(1))
            path = folder / f"{made_up_imo(ship)}-{survey}{suffix}"
            if suffix == ".csv":
                rows.write_csv(path)
            else:
                rows.write_excel(path)
    return folder

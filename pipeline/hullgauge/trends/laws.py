"""The shapes that loss may take with age: a coating life, then one of several laws."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

from hullgauge.trends.history import Array

COATING_LIVES = np.array([*range(15), 16, 18.0])
_POWERS = (0.4, 0.55, 0.7, 0.85, 1.0, 1.2, 1.5)
_SATURATION_YEARS = (3, 4.5, 6.5, 9, 13, 20, 35)
_STEADY_AFTER_YEARS = (8, 20)

LAWS = (
    *("linear" if power == 1 else f"power {power}" for power in _POWERS),
    *(f"saturating in {years} years" for years in _SATURATION_YEARS),
    *(f"fast, then steady ({years})" for years in _STEADY_AFTER_YEARS),
)
# Before any data: leaning to the straight line, which never promises that corrosion will slow.
LAW_PRIOR = np.array([0.5, 1.5, 2.5, 3.5, 16, 4, 2, 0.3, 0.7, 1.5, 2.5, 3, 3, 2, 1, 1]) / 45
COATING_PRIOR = np.exp(-0.5 * ((COATING_LIVES - 4) / 4) ** 2) + 0.8 * (COATING_LIVES == 0)
COATING_PRIOR /= COATING_PRIOR.sum()

AGE_STEP = 0.25
AGES = np.arange(0, 130 + AGE_STEP, AGE_STEP)
# A shape is 1 after this long exposed, so that its multiplier is the loss in that time.
SCALE_YEARS = 10.0


def _laws(exposed: Array) -> Array:
    return np.array(
        [
            *(exposed**power for power in _POWERS),
            *(1 - np.exp(-exposed / years) for years in _SATURATION_YEARS),
            *(1 - np.exp(-exposed / 2.5) + exposed / years for years in _STEADY_AFTER_YEARS),
        ]
    )


@cache
def shapes() -> Array:
    """By law and coating life, flattened, then by `AGES`. A coating fails over a year or so, not on one day."""
    starts = np.maximum(COATING_LIVES[:, None] + np.linspace(-0.75, 0.75, 5), 0)
    starts[0] = 0
    curves = _laws(np.maximum(AGES - starts[..., None], 0)).mean(axis=2) / _laws(np.array([[SCALE_YEARS]]))
    return np.asarray(curves.reshape(-1, len(AGES)))


@cache
def fleet_kinds() -> list[tuple[Array, Array]]:
    """What a fleet may be like: for laws, then for coating lives, a prior over kinds and each kind's weights.

    A kind has a centre and a width. Narrow kinds let ships that each show little settle the law between them.
    """
    curves = np.log(_laws(np.array([3.0, 6, 15, 22])) / _laws(np.array([SCALE_YEARS])))
    law_distance = np.linalg.norm(curves[:, None] - curves, axis=2)
    life_distance = np.abs(COATING_LIVES[:, None] - COATING_LIVES)
    kinds = []
    for prior, distance, widths in (
        (LAW_PRIOR, law_distance, (0.04, 0.15, 0.35, 1)),
        (COATING_PRIOR, life_distance, (0.4, 1.2, 2.5, 5)),
    ):
        weights = np.vstack([np.exp(-0.5 * (distance / width) ** 2) for width in widths])
        weights = 0.98 * weights / weights.sum(axis=1, keepdims=True) + 0.02 * prior
        kinds.append((np.tile(prior, len(widths)) / len(widths), weights))
    return kinds


def at_ages(table: Array, ages: Array, rows: slice | NDArray[np.int64] = slice(None)) -> Array:
    """Interpolate a table whose last axis is `AGES`: every row at each age, or row by row."""
    position = np.clip(ages / AGE_STEP, 0, len(AGES) - 1.000001)
    below = position.astype(np.int64)
    lower = table[rows, below]
    return np.asarray(lower + (table[rows, below + 1] - lower) * (position - below))

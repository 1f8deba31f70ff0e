"""Thicknesses as integers, so that an item on a limit is judged by the rule and not by rounding.

Input is held to 1e-5 mm (a step), and percentages to 1e-4. In units of 1e-13 mm (fine units), a percentage of
a thickness and a whole percentage of that are both integers. A mean need not be, but every rule asks whether
it is below an integer limit, and rounding it down leaves that answer as it was.
"""

import polars as pl

STEPS_PER_MM = 10**5
FINE_PER_STEP = 10**8
FINE_PER_MM = STEPS_PER_MM * FINE_PER_STEP


def steps(mm: pl.Expr) -> pl.Expr:
    return (mm * STEPS_PER_MM).round().cast(pl.Int64)


def fine(name: str) -> pl.Expr:
    return steps(pl.col(name)) * FINE_PER_STEP


def constant(mm: float) -> int:
    return round(mm * STEPS_PER_MM) * FINE_PER_STEP


def percent_of(name: str, percent: pl.Expr) -> pl.Expr:
    return steps(pl.col(name)) * (percent * 10**4).round().cast(pl.Int64) * (FINE_PER_STEP // 10**6)


def share(thickness: pl.Expr, whole_percent: int) -> pl.Expr:
    return thickness // 100 * whole_percent


def mean_rounded_down(total_steps: pl.Expr, count: pl.Expr) -> pl.Expr:
    return total_steps // count * FINE_PER_STEP + total_steps % count * FINE_PER_STEP // count


def to_mm(thickness: pl.Expr) -> pl.Expr:
    return (thickness / FINE_PER_MM).round(10)


def loss_pct(left: pl.Expr, reference: pl.Expr) -> pl.Expr:
    """For areas, which hold square roots. Nine decimals drop float noise and nothing else."""
    return (100 * (1 - left / reference)).round(9)

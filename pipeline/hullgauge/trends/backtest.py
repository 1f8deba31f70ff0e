"""Hide each ship's last survey, forecast it, and compare with the two straight lines of inspection practice."""

from __future__ import annotations

from typing import Any

import polars as pl

from hullgauge.progress import Progress, silent
from hullgauge.rules.rates import SHORTEST_INTERVAL, years_between
from hullgauge.trends.fleet import Forecaster
from hullgauge.trends.history import SURE_RENEWAL_MM
from hullgauge.warehouse.snapshot import Snapshot

COLUMNS = (
    "method",
    "ships",
    "items",
    "mean_absolute_error_mm",
    "bias_mm",
    "band_coverage_pct",
    "error_over_better_line",
)
_METHODS = {"hullgauge": "p50_mm", "long_term_line": "long_term", "short_term_line": "short_term"}
_RATES = ("short_term_mm_per_year", "long_term_mm_per_year")


def backtest(snapshot: Snapshot, progress: Progress = silent) -> list[dict[str, Any]]:
    """A row a method. Nothing is learnt from a hidden survey. Empty if no ship has two, six months apart."""
    every = Forecaster(snapshot).surveys
    hidden = {imo: max(days) for imo, days in every.items() if min(days) <= max(days) - SHORTEST_INTERVAL}
    blind = Forecaster(snapshot, {imo: day - SHORTEST_INTERVAL for imo, day in hidden.items()})
    errors, advance = [], progress("Forecasting", len(hidden))
    for imo, day in hidden.items():
        advance()
        earlier = [path for when, path in sorted(every[imo].items()) if when <= blind.until[imo]]
        rates = pl.concat(
            pl.read_parquet(path, columns=["item", "side", "survey_date", *_RATES], glob=False) for path in earlier
        )
        found = pl.read_parquet(every[imo][day], columns=["item", "side", "gauged_mm"], glob=False).rename(
            {"gauged_mm": "found"}
        )
        items = (
            blind.outlook(imo)
            .items_on(day)
            .join(rates, on=["item", "side", "survey_date"])
            .join(found, on=["item", "side"])
        )
        # Steel renewed in the hidden years is no test of a forecast. Nor is an item that no line can be drawn for.
        items = items.filter(
            pl.col("found") <= pl.col("thickness_mm") + SURE_RENEWAL_MM, pl.col(_RATES[1]).is_not_null()
        )
        years = years_between(pl.col("survey_date"), pl.lit(day))
        items = items.with_columns(
            long_term=pl.col("thickness_mm") - years * pl.col(_RATES[1]),
            short_term=pl.col("thickness_mm") - years * pl.coalesce(_RATES),
        )
        inside = pl.col("found").is_between("p10_mm", "p90_mm")
        errors.append(
            items.select("imo", *(pl.col(name) - pl.col("found") for name in _METHODS.values()), inside=inside)
        )
    if not errors or (error := pl.concat(errors)).is_empty():
        return []
    absolute = {method: float(error[name].abs().sum()) / error.height for method, name in _METHODS.items()}
    better = min(absolute["long_term_line"], absolute["short_term_line"])
    return [
        {
            "method": method,
            "ships": error["imo"].n_unique(),
            "items": error.height,
            "mean_absolute_error_mm": round(absolute[method], 4),
            "bias_mm": round(error[name].sum() / error.height, 4),
            "band_coverage_pct": round(100 * error["inside"].sum() / error.height, 1)
            if method == "hullgauge"
            else None,
            "error_over_better_line": round(absolute[method] / better, 3) if better > 1e-9 else None,
        }
        for method, name in _METHODS.items()
    ]

"""From a survey's readings to its items: the mean, the least local readings, and the structure that applies."""

from __future__ import annotations

from collections.abc import Sequence

import polars as pl

from hullgauge.catalogue.frames import conform, is_constant, stated
from hullgauge.catalogue.inputs import ENDS, ITEM_KEY, LIMIT_FIELDS
from hullgauge.catalogue.stages import DESCRIPTION, GATHERED
from hullgauge.catalogue.vocabulary import COATINGS
from hullgauge.rules import exact
from hullgauge.rules.local import LOCAL_KINDS

# As-built thicknesses this close agree, since inch plates are rounded.
SAME_AS_BUILT_MM = 0.25

_SAID = (
    *ITEM_KEY,
    *DESCRIPTION,
    "coating",
    "pitting_pct",
    "remarks",
    "firm_flag",
    "unsure",
    "origin_file",
    "origin_on",
)
# Where an item's rows state different limits, the strictest.
STRICTEST_LEAST = ("corrosion_addition_mm", "voluntary_addition_mm", "max_diminution_mm", "max_diminution_pct")
STRICTEST_GREATEST = ("renewal_mm", "net_mm", "t_coat_mm")
_GREATEST = (*STRICTEST_GREATEST, "pitting_pct", "as_built_mm", "unsure")
_KEPT_TOGETHER = (
    ("as_built_mm",),
    ("member",),
    (*LIMIT_FIELDS, "voluntary_addition_mm"),
    ("t_coat_mm",),
    ("section", "breadth_mm", "zone", "continuous", "reinforcement", *ENDS),
)
# The columns that show whether a row speaks of a group at all, where they are not all of it.
_TELLING = {"section": ("section",), LIMIT_FIELDS[0]: LIMIT_FIELDS}
# What loosens a limit if it is added to it.
LOOSENING = {"voluntary_addition_mm": "corrosion_addition_mm", "role": "net_mm"}


def gather_items(readings: pl.DataFrame) -> pl.DataFrame:
    """One day's `COUNTED` rows as a `GATHERED` row for each item. `mean` and `least` are of its general readings."""
    gauged, kinds = pl.col("gauged_mm"), [] if is_constant(readings["kind"]) else LOCAL_KINDS
    kinds = kinds or [kind for kind in LOCAL_KINDS if readings["kind"][0] == kind]
    if stated(readings, "repair_phase"):  # Readings before and after a repair are never averaged.
        is_after = pl.col("repair_phase").eq_missing("after")
        gauged = pl.when(~is_after | gauged.filter(~is_after).count().over("identity").eq(0)).then(gauged)
    columns = {
        "general": exact.steps(pl.when(pl.col("kind") == "general").then(gauged) if kinds else gauged),
        **{f"least_{kind}_mm": pl.when(pl.col("kind") == kind).then(gauged) for kind in kinds},
    }
    general = pl.col("general")
    totals = {"total": general.sum(), "general_readings": general.count(), "least": general.min(), "rows": pl.len()}
    totals |= {f"least_{kind}_mm": pl.col(f"least_{kind}_mm").min() for kind in kinds}
    totals |= {"pit_readings": pl.col("least_pit_mm").count()} if "pit" in kinds else {}
    totals |= {"readings": pl.col("gauged_mm").count(), "silent": pl.col("is_silent").sum()}
    totals |= {name: _of_item(readings, name) for name in _SAID if stated(readings, name)}
    needed = readings.select(*dict.fromkeys(("identity", "gauged_mm", "is_silent", "sequence", *totals.keys() & _SAID)))
    items = needed.hstack(readings.select(**columns)).group_by("identity", maintain_order=True).agg(**totals)
    items = items.with_columns(
        mean=exact.mean_rounded_down(pl.col("total"), pl.col("general_readings").cast(pl.Int64)),
        least=pl.col("least") * exact.FINE_PER_STEP,
        not_taken=pl.col("rows") - pl.col("readings") - pl.col("silent"),
    )
    return conform(items, GATHERED)


def _of_item(readings: pl.DataFrame, name: str) -> pl.Expr:
    """Of an item's rows: the strictest limit, the latest file's worst coating, all remarks, and otherwise the first."""
    column = pl.col(name)
    if name == "remarks":
        return column.drop_nulls().unique(maintain_order=True).str.join("; ").replace("", None)
    if name == "coating":
        worst_last = column.replace_strict(COATINGS, range(len(COATINGS)), default=-1)
        return column.sort_by("sequence", worst_last).last(ignore_nulls=True)
    if name == "member" and (readings[name] == "other").any():
        return pl.coalesce(column.filter(column != "other").first(), column.first(ignore_nulls=True))
    first = column.first(ignore_nulls=readings[name].has_nulls())
    return column.min() if name in STRICTEST_LEAST else column.max() if name in _GREATEST else first


def with_blanks_filled(rows: pl.DataFrame, is_donor: pl.Expr, within: Sequence[str]) -> pl.DataFrame:
    """A correction that is silent on an item's limit, section or description keeps that of the rows it replaces."""
    for group in _KEPT_TOGETHER:
        if names := [name for name in group if stated(rows, name)]:
            says = pl.any_horizontal(
                False, pl.col([name for name in _TELLING.get(group[0], names) if name in names]).is_not_null()
            )
            is_silent = ~(says & ~is_donor).any().over(within)
            inherited = (pl.coalesce(name, pl.col(name).filter(says).last().over(within)) for name in names)
            rows = rows.with_columns(
                pl.when(is_silent).then(value).otherwise(name).alias(name)
                for name, value in zip(names, inherited, strict=True)
            )
    return rows


def with_register(items: pl.DataFrame, register: pl.DataFrame | None) -> pl.DataFrame:
    """The register's values stand. A row's own fill what the register leaves blank, unless they loosen its limit."""
    if register is None or register.is_empty():
        return items
    names = [name for name in DESCRIPTION if stated(register, name) and name != "titled"]
    theirs = items.select(ITEM_KEY).join(
        register.select(*ITEM_KEY, *names), on=ITEM_KEY, how="left", maintain_order="left"
    )
    items = items.with_columns(
        pl.when(theirs[limit].is_null()).then(name).alias(name) for name, limit in LOOSENING.items() if limit in names
    )
    return items.with_columns(theirs[name].fill_null(items[name]) for name in names)

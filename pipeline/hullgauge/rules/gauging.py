"""From a survey's readings to its items: the mean, the least local readings, and the structure that applies."""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.frames import is_constant, stated
from hullgauge.catalogue.inputs import ENDS, ITEM_KEY, LIMIT_FIELDS, STRUCTURE_FIELDS
from hullgauge.catalogue.vocabulary import COATINGS
from hullgauge.rules import exact
from hullgauge.rules.local import LOCAL_KINDS

DESCRIPTION = (*STRUCTURE_FIELDS, "implied_zone", "implied_member", "named_zone", "titled", "claimed_as_built_mm")

# Where an item's rows state different limits, the strictest. Of a file's coatings, the worst. Otherwise the latest.
STRICTEST_LEAST = ("corrosion_addition_mm", "voluntary_addition_mm", "max_diminution_mm", "max_diminution_pct")
STRICTEST_GREATEST = ("renewal_mm", "net_mm")
_GREATEST = (*STRICTEST_GREATEST, "pitting_pct", "as_built_mm")
_KEPT_TOGETHER = (
    ("as_built_mm",),
    ("member",),
    (*LIMIT_FIELDS, "voluntary_addition_mm"),
    ("section", "breadth_mm", "zone", "continuous", "reinforcement", *ENDS),
)
# What loosens a limit if it is added to it.
LOOSENING = {"voluntary_addition_mm": "corrosion_addition_mm", "role": "net_mm"}


def without_superseded(readings: pl.DataFrame) -> pl.DataFrame:
    """A correction that says nothing of an item's limit, its section or its description leaves them as they were."""
    replaced = pl.col("superseded")
    for group in _KEPT_TOGETHER:
        if names := [name for name in group if stated(readings, name)]:
            said = pl.any_horizontal(pl.col(["section"] if "section" in names else names).is_not_null())
            silent = ~(said & ~replaced).any().over(ITEM_KEY)
            readings = readings.with_columns(
                pl.when(silent)
                .then(pl.coalesce(name, pl.col(name).filter(said).last().over(ITEM_KEY)))
                .otherwise(name)
                .alias(name)
                for name in names
            )
    return readings.filter(~replaced)


def gather_items(readings: pl.DataFrame) -> pl.DataFrame:
    """A row an item. `mean` and `least` are in fine units, and null where no general reading was taken."""
    gauged, local = pl.col("gauged_mm"), (readings["kind"] != "general").any()
    columns = {"general": exact.steps(pl.when(pl.col("kind") == "general").then(gauged) if local else gauged)}
    totals = [pl.col("general").sum().alias("total"), pl.col("general").count().alias("general_readings"), pl.len()]
    totals.append(pl.col("general").min().alias("least"))
    if local:
        columns |= {f"least_{kind}_mm": pl.when(pl.col("kind") == kind).then(gauged) for kind in LOCAL_KINDS}
        totals += [pl.col(f"least_{kind}_mm").min() for kind in LOCAL_KINDS]
        totals += [gauged.count().alias("readings"), pl.col("least_pit_mm").count().alias("pit_readings")]
    for name in (*DESCRIPTION, "renewed_mm", "coating", "pitting_pct", "firm_flag", "unsure"):
        if stated(readings, name):
            column = pl.col(name)
            latest = column.last(ignore_nulls=readings[name].has_nulls())
            if name == "member" and (readings[name] == "other").any():
                latest = pl.coalesce(column.filter(column != "other").last(), latest)
            if name == "coating" and not is_constant(readings[name]):
                worst_last = [*_receipt(readings), column.replace_strict(COATINGS, range(len(COATINGS)), default=-1)]
                latest = column.sort_by(worst_last).last(ignore_nulls=True)
            totals.append(column.min() if name in STRICTEST_LEAST else column.max() if name in _GREATEST else latest)
    if local and (repairs := [name for name in ("renewed_mm", "firm_flag") if stated(readings, name)]):
        # A file that corrects the general readings corrects the repair too, also on the pits' rows that it leaves.
        for received in _receipt(readings):
            corrected = received < pl.when(pl.col("kind") == "general").then(received).max().over(ITEM_KEY)
            columns |= {name: pl.when(~corrected.fill_null(False)).then(name) for name in repairs}
    items = readings.with_columns(**columns).group_by(ITEM_KEY, maintain_order=True).agg(totals)
    count, taken = (pl.col("general_readings").cast(pl.Int64), pl.col("readings" if local else "general_readings"))
    return items.with_columns(
        mean=exact.mean_rounded_down(pl.col("total"), count),
        least=pl.col("least") * exact.FINE_PER_STEP,
        readings=taken,
        not_taken=pl.col("len") - taken,
    ).drop("total", "len")


def _receipt(readings: pl.DataFrame) -> list[pl.Expr]:
    return [pl.col("sequence")] if "sequence" in readings.columns else []


def with_register(rows: pl.DataFrame, register: pl.DataFrame | None) -> pl.DataFrame:
    """The register's values stand. A row's own fill what the register leaves blank, unless they loosen its limit."""
    if register is None or register.is_empty():
        return rows
    names = [name for name in DESCRIPTION if stated(register, name) and name != "titled"]
    joined = rows.join(
        register.select(*ITEM_KEY, *names, registered=True),
        on=ITEM_KEY,
        how="left",
        suffix=":register",
        maintain_order="left",
    )
    joined = joined.with_columns(
        pl.when(pl.col(f"{limit}:register" if limit in rows.columns else limit).is_null()).then(name).alias(name)
        for name, limit in LOOSENING.items()
        if name in rows.columns and limit in names
    )
    both = [name for name in names if name in rows.columns]
    merged = joined.with_columns(pl.coalesce(f"{name}:register", name).alias(name) for name in both)
    return merged.drop(f"{name}:register" for name in both)

"""An item's verdict on one set of readings: the worse of general and local corrosion."""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.frames import stated, worked_out
from hullgauge.catalogue.inputs import ENDS
from hullgauge.rules import exact, general, s31, status
from hullgauge.rules.local import LOCAL_KINDS, local_rank
from hullgauge.rules.rule_sets import RuleSet

STEEL_T_M3 = 7.85

NO_AS_BUILT = "No as-built thickness is known."
NO_LIMIT = "No limit is known: give a renewal thickness, a corrosion addition or an allowed diminution."
THIN_SPOT = "The mean passes, but a reading is under the renewal thickness: for the surveyor."
FAILS_LOCALLY = "The least {} reading fails its limit."
FOR_THE_SURVEYOR = "The least {} reading is not above the renewal thickness: for the surveyor."
NO_READING = "No reading was taken."
ONLY_LOCAL = "Only local corrosion was gauged, so there is no mean thickness."


def judge(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """Add the `rank` and `clause` that one day's readings give by themselves. The items need their limits."""
    items = items.with_columns(rank=general.rank(pl.col("mean")), clause=general.clause(items, rules))
    kinds = [kind for kind in LOCAL_KINDS if stated(items, f"least_{kind}_mm")]
    if not kinds:
        return items
    pitting, voluntary = pl.col("pitting_pct"), general.voluntary(items)
    ranks = (local_rank(kind, exact.fine(f"least_{kind}_mm"), pitting, rules, voluntary) for kind in kinds)
    return items.with_columns(rank=pl.max_horizontal("rank", *ranks))


def with_gauging_due(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """Where the rules accept it, coating in good condition stands in for annual gauging."""
    due = pl.col("rank") == status.ANNUAL_GAUGING
    if not (rules.coating_alternative and stated(items, "coating")):
        return items.with_columns(annual_gauging_due=due)
    coated = due & pl.col("coating").eq_missing("good") & pl.col("limit_basis").ne_missing(s31.BASIS)
    note = pl.when(coated).then(pl.lit("Coating in good condition is recorded in place of annual gauging."))
    return items.with_columns(annual_gauging_due=due & ~coated, reason=sentences(pl.col("reason"), note))


def with_measures(items: pl.DataFrame, thickness: pl.Expr) -> pl.DataFrame:
    """Add to `reason` the work that UR S31 requires of a frame of this thickness."""
    if not stated(items, "t_coat_mm"):
        return items
    return items.with_columns(reason=sentences(pl.col("reason"), s31.measures(items, thickness)))


def sentences(*parts: pl.Expr) -> pl.Expr:
    return pl.concat_str(parts, separator=" ", ignore_nulls=True).replace("", None)


def with_figures(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """The mean, the limits and the diminution, in millimetres."""
    as_built = worked_out(items, exact.fine("as_built_mm"))
    loss, allowed = as_built - pl.col("mean"), as_built - pl.col("renewal")
    return items.with_columns(
        gauged_mm=exact.to_mm(pl.col("mean")),
        renewal_mm=exact.to_mm(pl.col("renewal")),
        annual_gauging_mm=exact.to_mm(pl.col("annual")),
        diminution_mm=exact.to_mm(loss),
        diminution_pct=(loss / as_built * 100).round(9),
        allowance_used_pct=pl.when(allowed > 0).then((loss / allowed * 100).round(9)),
        tonnes=tonnes(items),
        rule_version=pl.lit(rules.version),
    )


def breadth_mm(items: pl.DataFrame) -> pl.Expr:
    """As given, else the length of the mid-line."""
    known = [pl.col("breadth_mm")] if "breadth_mm" in items.columns else []
    if all(name in items.columns for name in ENDS):
        known.append(1000 * ((pl.col("y2_m") - pl.col("y1_m")) ** 2 + (pl.col("z2_m") - pl.col("z1_m")) ** 2).sqrt())
    return pl.coalesce(*known, pl.lit(None, pl.Float64))


def tonnes(items: pl.DataFrame) -> pl.Expr:
    if not stated(items, "length_mm"):
        return pl.lit(None, pl.Float64)
    return breadth_mm(items) * pl.col("length_mm") * pl.col("as_built_mm") * STEEL_T_M3 / 1e9

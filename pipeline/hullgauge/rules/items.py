"""An item's verdict on one set of readings: the worse of general and local corrosion."""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.frames import stated, worked_out
from hullgauge.catalogue.inputs import ENDS
from hullgauge.rules import exact, general, status
from hullgauge.rules.local import LOCAL_KINDS, local_rank, local_verdict
from hullgauge.rules.rule_sets import RuleSet

STEEL_T_M3 = 7.85

_NO_AS_BUILT = "No as-built thickness is known."
_NO_LIMIT = "No limit is known: give a renewal thickness, a corrosion addition or an allowed diminution."
_THIN_SPOT = "The mean passes, but a reading is under the renewal thickness: for the surveyor."
_TEXT = pl.lit(None, pl.String)


def judge(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """Add `rank`, `reason`, `clause`, and `review` where a surveyor must look. The items need their limits."""
    rank, local = general.rank(pl.col("mean")), "least_pit_mm" in items.columns
    thin = (pl.col("least") < pl.col("renewal")) & (pl.col("mean") >= pl.col("renewal"))
    items = items.with_columns(rank=rank, thin=thin.fill_null(False), clause=general.clause(items, rules))
    if not (local or items["thin"].any() or (items["rank"] == status.NOT_ASSESSED).any()):
        return items.with_columns(reason=_TEXT, review=_TEXT)
    unread = pl.all_horizontal(pl.col("mean").is_null(), pl.col("^least_(pit|groove|edge)_mm$").is_null())
    unlimited = pl.coalesce(
        pl.when(pl.col("as_built_mm").is_null()).then(pl.lit(_NO_AS_BUILT)),
        pl.when(pl.col("annual").is_null()).then(pl.lit(_NO_LIMIT)),
    )
    review = pl.when(~unread).then(pl.coalesce(unlimited, pl.when("thin").then(pl.lit(_THIN_SPOT))))
    reason = (
        pl.when(unread)
        .then(
            pl.when(pl.col("as_built_mm").is_null())
            .then(pl.lit(_NO_AS_BUILT))
            .otherwise(pl.lit("No reading was taken."))
        )
        .when(pl.col("mean").is_null() & pl.col("annual").is_not_null())
        .then(pl.lit("Only local corrosion was gauged, so there is no mean thickness."))
        .otherwise(review)
    )
    items = items.with_columns(reason=reason, review=review)
    return _with_local(items, rules) if local else items


def rank_of_kind(kind: str, items: pl.DataFrame, rules: RuleSet, prefix: str = "") -> pl.Expr:
    """Of the least pit, groove or edge reading in the columns that start with `prefix`."""
    least, pitting = exact.fine(f"{prefix}least_{kind}_mm"), pl.col(f"{prefix}pitting_pct")
    return local_rank(kind, least, pitting, rules, general.voluntary(items))


def _with_local(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    local = pl.col("local_rank")
    items = local_verdict(items, rules)
    left_to_surveyor = pl.coalesce(
        pl.when((rank_of_kind(kind, items, rules) == status.NOT_ASSESSED) & pl.col("renewal").is_not_null()).then(
            pl.lit(f"The least {kind} reading is not above the renewal thickness: for the surveyor.")
        )
        for kind in LOCAL_KINDS
    )
    fails = pl.when(local == status.RENEW).then(pl.format("The least {} reading fails its limit.", "local_kind"))
    return items.with_columns(
        rank=pl.max_horizontal("rank", local),
        clause=pl.when(local > pl.col("rank")).then("local_clause").otherwise("clause"),
        reason=pl.coalesce(fails, left_to_surveyor, "reason"),
        review=pl.coalesce(left_to_surveyor, "review"),
        local_limit_mm=exact.to_mm(pl.col("local_limit")),
    ).drop("local_rank", "local_kind", "local_limit", "local_clause")


def with_gauging_due(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """Where the rules accept it, coating in good condition stands in for annual gauging."""
    due = pl.col("rank") == status.ANNUAL_GAUGING
    if not (rules.coating_alternative and stated(items, "coating")):
        return items.with_columns(annual_gauging_due=due)
    coated = due & pl.col("coating").eq_missing("good")
    note = pl.when(coated).then(pl.lit("Coating in good condition is recorded in place of annual gauging."))
    return items.with_columns(annual_gauging_due=due & ~coated, reason=sentences(pl.col("reason"), note))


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

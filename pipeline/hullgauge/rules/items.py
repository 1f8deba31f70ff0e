"""An item's verdict: the worse of general and local corrosion, before and after repair."""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.frames import stated, with_all
from hullgauge.catalogue.inputs import ENDS
from hullgauge.rules import exact, general, status
from hullgauge.rules.local import local_verdict
from hullgauge.rules.rule_sets import RuleSet

STEEL_T_M3 = 7.85


def assess_items(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """Judge the output of `gather_items`, once the register is joined to it."""
    items = general.with_limits(_with_marked_renewals(items), rules)
    items = items.with_columns(found=general.rank(pl.col("mean")), gauged_mm=exact.to_mm(pl.col("mean")))
    items = _with_reasons(items.with_columns(clause=pl.lit(rules.clause)))
    if "least_pit_mm" in items.columns:
        items = _with_local(items, rules)
    items = _after_repair(items, rules)
    as_built, loss = exact.fine("as_built_mm"), exact.fine("as_built_mm") - pl.col("mean")
    allowed = as_built - pl.col("renewal")
    return items.with_columns(
        renewal_mm=exact.to_mm(pl.col("renewal")),
        annual_gauging_mm=exact.to_mm(pl.col("annual")),
        diminution_mm=exact.to_mm(loss),
        diminution_pct=(loss / as_built * 100).round(9),
        allowance_used_pct=pl.when(allowed > 0).then((loss / allowed * 100).round(9)),
        tonnes=_tonnes(items),
        rule_version=pl.lit(rules.version),
    )


def breadth_mm(items: pl.DataFrame) -> pl.Expr:
    """As given, else the length of the mid-line."""
    known = [pl.col("breadth_mm")] if "breadth_mm" in items.columns else []
    if all(name in items.columns for name in ENDS):
        known.append(1000 * ((pl.col("y2_m") - pl.col("y1_m")) ** 2 + (pl.col("z2_m") - pl.col("z1_m")) ** 2).sqrt())
    return pl.coalesce(*known, pl.lit(None, pl.Float64))


def _tonnes(items: pl.DataFrame) -> pl.Expr:
    if not stated(items, "length_mm"):
        return pl.lit(None, pl.Float64)
    return breadth_mm(items) * pl.col("length_mm") * pl.col("as_built_mm") * STEEL_T_M3 / 1e9


def _with_marked_renewals(items: pl.DataFrame) -> pl.DataFrame:
    """A firm's mark for "renewed" gives no thickness, so the new plate is taken to be as built."""
    if not stated(items, "firm_flag"):
        return items
    marked = pl.when(pl.col("firm_flag") == "renewed").then("as_built_mm")
    return with_all(items, ("renewed_mm",)).with_columns(pl.coalesce("renewed_mm", marked))


def _with_reasons(items: pl.DataFrame) -> pl.DataFrame:
    if not (items["found"] == status.NOT_ASSESSED).any():
        return with_all(items, ("reason",))
    return items.with_columns(
        reason=pl.when(pl.col("as_built_mm").is_null())
        .then(pl.lit("No as-built thickness is known."))
        .when(pl.col("readings") == 0)
        .then(pl.lit("No reading was taken."))
        .when(pl.col("annual").is_null())
        .then(pl.lit("No limit is known: give a renewal thickness, a corrosion addition or an allowed diminution."))
        .when(pl.col("mean").is_null())
        .then(pl.lit("Only local corrosion was gauged, so there is no mean thickness."))
    )


def _with_local(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    local, kind = pl.col("local_rank"), pl.col("local_kind")
    decides = local > pl.col("found")
    why = (
        pl.when(local == status.RENEW)
        .then(pl.format("The least {} reading fails its limit.", kind))
        .when((local == status.NOT_ASSESSED) & pl.col("renewal").is_not_null())
        .then(pl.format("The least {} reading is not above the renewal thickness: for the surveyor.", kind))
    )
    return local_verdict(items, rules).with_columns(
        found=pl.max_horizontal("found", local),
        clause=pl.when(decides).then("local_clause").otherwise("clause"),
        reason=pl.coalesce(why, "reason"),
        local_limit_mm=exact.to_mm(pl.col("local_limit")),
    )


def _after_repair(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """New steel is held to the same limit as the old."""
    after, thickness, reason = pl.col("found"), pl.col("gauged_mm"), pl.col("reason")
    if stated(items, "renewed_mm"):
        renewed = pl.col("renewed_mm").is_not_null()
        after = pl.when(renewed).then(general.rank(exact.fine("renewed_mm"))).otherwise(after)
        thickness = pl.coalesce("renewed_mm", thickness)
        reason = (
            pl.when(renewed & pl.col("annual").is_not_null()).then(pl.lit("Renewed at this survey.")).otherwise(reason)
        )
    due = after == status.ANNUAL_GAUGING
    if rules.coating_alternative and stated(items, "coating"):
        coated = due & pl.col("coating").eq_missing("good")
        note = "Coating in good condition is recorded in place of annual gauging."
        reason = (
            pl.when(coated)
            .then(pl.concat_str(reason, pl.lit(note), separator=" ", ignore_nulls=True))
            .otherwise(reason)
        )
        due &= ~coated
    return items.with_columns(
        rank=after,
        found_status=status.named(pl.col("found")),
        status=status.named(after),
        annual_gauging_due=due,
        thickness_mm=thickness,
        reason=reason,
    )

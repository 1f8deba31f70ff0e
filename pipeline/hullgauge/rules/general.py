"""General corrosion of an item: renewal thickness, and the annual gauging range above it.

CSR-BC (July 2012) Ch 13 Sec 2 [1.2.1], and allowable diminution for ships built before the CSR.
"""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.rules import exact
from hullgauge.rules.rule_sets import RuleSet
from hullgauge.rules.status import ANNUAL_GAUGING, NOT_ASSESSED, OK, RENEW

RESERVE_MM = 0.5  # t_reserve


def stated_limits(items: pl.DataFrame, rules: RuleSet) -> dict[str, pl.Expr]:
    """The renewal thickness, in fine units, by each way in which these items state one."""
    as_built = exact.fine("as_built_mm")
    limits = {}
    if stated(items, "renewal_mm"):
        limits["renewal_mm"] = exact.fine("renewal_mm")
    if stated(items, "corrosion_addition_mm"):
        limits["corrosion_addition_mm"] = as_built - exact.fine("corrosion_addition_mm") - voluntary(items)
    if stated(items, "max_diminution_mm"):
        limits["max_diminution_mm"] = as_built - exact.fine("max_diminution_mm")
    if stated(items, "max_diminution_pct"):
        limits["max_diminution_pct"] = as_built - exact.percent_of("as_built_mm", pl.col("max_diminution_pct"))
    if rules.allowances:
        member = pl.col("member").fill_null("other")
        percent = {name: float(allowed.percent) for name, allowed in rules.allowances.items()}
        plus = {name: exact.constant(allowed.mm) for name, allowed in rules.allowances.items()}
        allowed = exact.percent_of("as_built_mm", member.replace_strict(percent, default=None))
        limit = as_built - allowed - member.replace_strict(plus, default=None)
        # A formula that allows the whole plate away is no limit.
        limits["rule_file"] = pl.when(limit > 0).then(limit)
    return limits


def voluntary(items: pl.DataFrame) -> pl.Expr:
    given = stated(items, "voluntary_addition_mm")
    return exact.fine("voluntary_addition_mm").fill_null(0) if given else pl.lit(0, pl.Int64)


def with_limits(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """Add `renewal` and `annual` in fine units. Of several limits the strictest applies."""
    limits = stated_limits(items, rules)
    items = items.with_columns(renewal=pl.max_horizontal(pl.lit(None, pl.Int64), *limits.values()))
    renewal = pl.col("renewal")
    if rules.csr:
        annual = renewal + exact.constant(RESERVE_MM)
    else:
        as_built = exact.fine("as_built_mm")
        annual = as_built - exact.share(as_built - renewal, rules.substantial_pct)
    bases = (pl.when(limit == renewal).then(pl.lit(name)) for name, limit in limits.items())
    return items.with_columns(annual=annual, limit_basis=pl.coalesce(*bases, pl.lit(None, pl.String)))


def rank(thickness: pl.Expr) -> pl.Expr:
    """A thickness equal to the renewal thickness needs annual gauging, as the harmonised CSR have it."""
    return (
        pl.when(thickness < pl.col("renewal"))
        .then(RENEW)
        .when(thickness < pl.col("annual"))
        .then(ANNUAL_GAUGING)
        .when(thickness >= pl.col("annual"))
        .then(OK)
        .otherwise(NOT_ASSESSED)
    )

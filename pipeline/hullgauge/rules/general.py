"""General corrosion of an item: renewal thickness, and the annual gauging range above it.

CSR-BC (July 2012) Ch 13 Sec 2 [1.2.1] and its like in the other CSR, allowable diminution for ships built before
them, and the net thickness of IACS UR S18, S19 and S21. `s31` tightens both limits for the frames that it covers.
"""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.rules import exact, s31
from hullgauge.rules.allowances import table_limit
from hullgauge.rules.rule_sets import BUILT_IN, RuleSet
from hullgauge.rules.status import ANNUAL_GAUGING, NOT_ASSESSED, OK, RENEW

RESERVE_MM = 0.5  # t_reserve

# S18.6, S19.6 and S21 7.2: renew under t_net + 0.5, and gauge yearly for 0.5 mm above that.
NET_MARGIN_MM, NET_BAND_MM = 0.5, 0.5
# S21 7.2: a double skin cover's internals, and covers with a corrosion addition of 1.0 mm, are renewed under t_net.
RENEWED_AT_NET = ("cover_internal", "container_cover")
NET_CLAUSE = "Net thickness: IACS UR S18.6, S19.6 and S21 7.2"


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
    if stated(items, "net_mm"):
        limits["net_mm"] = _net_limit(items)
    if rules.allowances or rules.rows:
        table = table_limit(items, rules)
        if rules.own_limits_outrank and limits:
            table = pl.when(pl.coalesce(limits.values()).is_null()).then(table)
        limits[rules.table_basis] = table
    return limits


def _net_limit(items: pl.DataFrame) -> pl.Expr:
    margin = pl.lit(exact.constant(NET_MARGIN_MM))
    if stated(items, "role"):
        margin = pl.when(pl.col("role").is_in(RENEWED_AT_NET)).then(0).otherwise(margin)
    return exact.fine("net_mm") + margin


def voluntary(items: pl.DataFrame) -> pl.Expr:
    given = stated(items, "voluntary_addition_mm")
    return exact.fine("voluntary_addition_mm").fill_null(0) if given else pl.lit(0, pl.Int64)


def with_limits(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """Add `renewal` and `annual` in fine units, and `limit_basis`. Of several limits the strictest applies."""
    limits = stated_limits(items, rules)
    items = items.with_columns(renewal=pl.max_horizontal(pl.lit(None, pl.Int64), *limits.values()))
    renewal = pl.col("renewal")
    if rules.csr:
        annual = renewal + exact.constant(RESERVE_MM)
    else:
        as_built = exact.fine("as_built_mm")
        annual = as_built - exact.share(as_built - renewal, rules.substantial_pct)
    if "net_mm" in limits:
        band = limits["net_mm"] + exact.constant(NET_BAND_MM)
        annual = pl.when(band > annual).then(band).otherwise(annual)
    bases = (pl.when(limit == renewal).then(pl.lit(name)) for name, limit in limits.items())
    return s31.with_limits(items.with_columns(annual=annual, limit_basis=pl.coalesce(*bases, pl.lit(None, pl.String))))


def clause(items: pl.DataFrame, rules: RuleSet) -> pl.Expr:
    """The clause behind each item's limit, for the output of `with_limits`."""
    basis, cited = pl.col("limit_basis"), pl.lit(rules.clause)
    if rules.own_limits_outrank:
        own = BUILT_IN["allowance"].clause.replace("75%", f"{rules.substantial_pct}%")
        cited = pl.when(basis != rules.table_basis).then(pl.lit(own)).otherwise(cited)
    if stated(items, "net_mm"):
        cited = pl.when(basis == "net_mm").then(pl.lit(NET_CLAUSE)).otherwise(cited)
    if stated(items, "t_coat_mm"):
        cited = pl.when(basis == s31.BASIS).then(pl.lit(s31.CLAUSE)).otherwise(cited)
    return cited


def rank_of(thickness: int | None, renewal: int | None, annual: int | None) -> int:
    """`rank`, for one thickness."""
    if thickness is None or renewal is None or annual is None:
        return NOT_ASSESSED
    return RENEW if thickness < renewal else ANNUAL_GAUGING if thickness < annual else OK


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

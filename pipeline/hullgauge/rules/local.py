"""Pits, grooves and edges. The least reading counts, and never enters the mean."""

from __future__ import annotations

from typing import NamedTuple

import polars as pl

from hullgauge.catalogue.frames import with_all
from hullgauge.rules import exact
from hullgauge.rules.gauging import LOCAL_KINDS
from hullgauge.rules.general import voluntary
from hullgauge.rules.rule_sets import RuleSet
from hullgauge.rules.status import NOT_ASSESSED, OK, RENEW

# CSR-BC (July 2012) Ch 13 Sec 2 [1.3.1]
FRAMES, FRAME_PCT = ("side_frame", "frame_bracket"), 75
SIDE_PLATING, SIDE_PLATING_PCT = ("side_shell", "hopper_plate", "topside_plate"), 70
# IACS UR Z10.5 section 8
PIT_PCT, PIT_BELOW_RENEWAL_MM, PIT_INTENSITY_UNDER_PCT = 70, 1.0, 20
GROOVE_PCT, GROOVE_BELOW_RENEWAL_MM, GROOVE_FLOOR_MM = 75, 0.5, 6.0

_CSR_H_CLAUSES = {
    "pit": "IACS UR Z10.5 [8.2.2]",
    "edge": "IACS UR Z10.5 section 8, edge corrosion (unconfirmed)",
    "groove": "IACS UR Z10.5 section 8, grooving (unconfirmed)",
}
_FOR_THE_SURVEYOR = "Local corrosion with no limit in these rules, held to the renewal thickness"


class _Case(NamedTuple):
    """The first case that applies to an item decides."""

    applies: pl.Expr
    limit: pl.Expr
    passes: pl.Expr
    otherwise: int
    clause: str


def local_verdict(items: pl.DataFrame, rules: RuleSet) -> pl.DataFrame:
    """Add `local_rank`, with the `local_kind`, `local_limit` and `local_clause` of the worst kind found."""
    items = with_all(items, ("pitting_pct",))
    verdicts = []
    for kind in LOCAL_KINDS:
        least = exact.fine(f"least_{kind}_mm")
        verdict = pl.coalesce(
            pl.when(case.applies & least.is_not_null()).then(
                pl.struct(
                    local_rank=pl.when(case.passes)
                    .then(OK)
                    .when(~case.passes)
                    .then(case.otherwise)
                    .otherwise(NOT_ASSESSED),
                    local_kind=pl.lit(kind),
                    local_limit=case.limit,
                    local_clause=pl.lit(case.clause),
                )
            )
            for case in _cases(kind, least, rules, voluntary(items))
        )
        verdicts.append(verdict.alias(kind))
    ranks = [pl.col(kind).struct.field("local_rank") for kind in LOCAL_KINDS]
    worst = pl.coalesce(
        pl.when(rank == pl.max_horizontal(ranks)).then(kind) for kind, rank in zip(LOCAL_KINDS, ranks, strict=True)
    )
    return items.with_columns(verdicts).with_columns(worst=worst).drop(LOCAL_KINDS).unnest("worst")


def _cases(kind: str, least: pl.Expr, rules: RuleSet, voluntary_addition: pl.Expr) -> list[_Case]:
    as_built, renewal, member = exact.fine("as_built_mm"), pl.col("renewal"), pl.col("member")
    cases = []
    if rules.csr:
        clause = "CSR-BC (July 2012) Ch 13 Sec 2 [1.3.1]" if rules.name == "csr_bc_2012" else "IACS UR Z10.5 [8.2.1]"
        for members, percent in ((FRAMES, FRAME_PCT), (SIDE_PLATING, SIDE_PLATING_PCT)):
            limit = _lesser(exact.share(as_built, percent), renewal)
            cases.append(_Case(member.is_in(members), limit, least > limit, RENEW, clause))
    if rules.name == "csr_h":
        offered = as_built - voluntary_addition
        if kind == "groove":
            limit = _lesser(exact.share(offered, GROOVE_PCT), renewal - exact.constant(GROOVE_BELOW_RENEWAL_MM))
            limit = limit.clip(lower_bound=exact.constant(GROOVE_FLOOR_MM))
        else:
            limit = _lesser(exact.share(offered, PIT_PCT), renewal - exact.constant(PIT_BELOW_RENEWAL_MM))
        covered = (pl.col("pitting_pct").fill_null(0) < PIT_INTENSITY_UNDER_PCT) | (kind != "pit")
        # Denser pitting is outside the clause, but is no better: what fails it still fails.
        cases.append(_Case(covered | (least < limit), limit, least >= limit, RENEW, _CSR_H_CLAUSES[kind]))
    return [*cases, _Case(pl.lit(True), renewal, least > renewal, NOT_ASSESSED, _FOR_THE_SURVEYOR)]


def _lesser(one: pl.Expr, other: pl.Expr) -> pl.Expr:
    """Null if either is: half a limit is not guessed."""
    return pl.when(one < other).then(one).when(one >= other).then(other)

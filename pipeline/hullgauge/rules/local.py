"""Pits, grooves and edges. The least reading counts, and never enters the mean.

CSR-BC (July 2012) Ch 13 Sec 2 [1.3.1], and section 8 of IACS UR Z10.2 (Rev.37), Z10.4 (Rev.18) and Z10.5 (Rev.20).
"""

from __future__ import annotations

from typing import NamedTuple

import polars as pl

from hullgauge.rules import exact
from hullgauge.rules.allowances import least_thickness
from hullgauge.rules.rule_sets import RuleSet
from hullgauge.rules.status import NOT_ASSESSED, OK, RENEW

LOCAL_KINDS = ("pit", "groove", "edge")

# A bulk carrier's side structure: CSR-BC [1.3.1], UR Z10.2 8.2.1
FRAMES, FRAME_PCT = ("side_frame", "frame_bracket"), 75
SIDE_PLATING, SIDE_PLATING_PCT = ("side_shell", "hopper_plate", "topside_plate"), 70
# Every CSR ship: 8.2 (pits), 8.3.1 (edges) and 8.4.1 (grooves)
PIT_PCT, PIT_BELOW_RENEWAL_MM, PIT_INTENSITY_UNDER_PCT = 70, 1.0, 20
GROOVE_PCT, GROOVE_BELOW_RENEWAL_MM, GROOVE_FLOOR_MM = 75, 0.5, 6.0

_BULK_CARRIER_PARAGRAPHS = {"pit": "8.2.2", "edge": "8.3.1", "groove": "8.4.1"}
_TANKER_PARAGRAPHS = {"pit": "8.2.1", "edge": "8.3.1", "groove": "8.4.1"}
_FOR_THE_SURVEYOR = "Local corrosion with no limit in these rules, held to the renewal thickness"


class _Case(NamedTuple):
    """The first case that applies to an item decides."""

    applies: pl.Expr
    limit: pl.Expr
    passes: pl.Expr
    otherwise: int
    clause: str

    @property
    def rank(self) -> pl.Expr:
        return pl.when(self.passes).then(OK).when(~self.passes).then(self.otherwise).otherwise(NOT_ASSESSED)


def local_rank(kind: str, least: pl.Expr, pitting_pct: pl.Expr, rules: RuleSet, voluntary: pl.Expr) -> pl.Expr:
    """The rank of one kind's least reading, or null where there is none.

    `least` and `voluntary` are in fine units. The frame needs `as_built_mm`, `member` and `renewal`.
    """
    cases = _cases(kind, least, pitting_pct, rules, voluntary)
    return pl.when(least.is_not_null()).then(pl.coalesce(pl.when(case.applies).then(case.rank) for case in cases))


def local_finding(kind: str, least: pl.Expr, pitting_pct: pl.Expr, rules: RuleSet, voluntary: pl.Expr) -> pl.Expr:
    """As `local_rank`, with the working: a struct of `local_rank`, `local_limit` and `local_clause`."""
    return pl.coalesce(
        pl.when(case.applies & least.is_not_null()).then(
            pl.struct(local_rank=case.rank, local_limit=case.limit, local_clause=pl.lit(case.clause))
        )
        for case in _cases(kind, least, pitting_pct, rules, voluntary)
    )


def _cases(kind: str, least: pl.Expr, pitting_pct: pl.Expr, rules: RuleSet, voluntary: pl.Expr) -> list[_Case]:
    """A finding that fails under a rule set which the ship has left still fails, if the new one has no limit for it."""
    renewal, cases = pl.col("renewal"), _with_a_limit(kind, least, pitting_pct, rules, voluntary)
    for former in () if cases else rules.former:
        earlier = _with_a_limit(kind, least, pitting_pct, former, voluntary)
        cases += [case._replace(applies=case.applies & ~case.passes) for case in earlier]
    return [*cases, _Case(pl.lit(True), renewal, least > renewal, NOT_ASSESSED, _FOR_THE_SURVEYOR)]


def _with_a_limit(kind: str, least: pl.Expr, pitting_pct: pl.Expr, rules: RuleSet, voluntary: pl.Expr) -> list[_Case]:
    cases = []
    if rules.csr:
        limit = _csr_limit(kind, voluntary)
        if rules.bulk_carrier:
            cases += _side_structure(least, limit, rules)
        covered = (pitting_pct.fill_null(0) < PIT_INTENSITY_UNDER_PCT) | (kind != "pit")
        # Denser pitting is outside the clause, but is no better: what fails it still fails.
        cases.append(_Case(covered | (least < limit), limit, least >= limit, RENEW, _csr_clause(kind, rules)))
    if rules.local:
        limit = least_thickness(rules.local)
        cases.append(_Case(limit > 0, limit, least >= limit, RENEW, f"{rules.clause}, local corrosion"))
    return cases


def _csr_limit(kind: str, voluntary: pl.Expr) -> pl.Expr:
    offered, renewal = exact.fine("as_built_mm") - voluntary, pl.col("renewal")
    if kind == "groove":
        limit = _lesser(exact.share(offered, GROOVE_PCT), renewal - exact.constant(GROOVE_BELOW_RENEWAL_MM))
        return limit.clip(lower_bound=exact.constant(GROOVE_FLOOR_MM))
    return _lesser(exact.share(offered, PIT_PCT), renewal - exact.constant(PIT_BELOW_RENEWAL_MM))


def _csr_clause(kind: str, rules: RuleSet) -> str:
    if rules.bulk_carrier:
        return f"IACS UR Z10.2 and Z10.5 [{_BULK_CARRIER_PARAGRAPHS[kind]}]"
    return f"IACS UR Z10.4 [{_TANKER_PARAGRAPHS[kind]}]"


def _side_structure(least: pl.Expr, general_limit: pl.Expr, rules: RuleSet) -> list[_Case]:
    """8.4.1 excepts no member, so a groove here is held to that too where it is the stricter."""
    clause = "CSR-BC (July 2012) Ch 13 Sec 2 [1.3.1]" if rules.name == "csr_bc_2012" else "IACS UR Z10.2 [8.2.1]"
    cases = []
    for members, percent in ((FRAMES, FRAME_PCT), (SIDE_PLATING, SIDE_PLATING_PCT)):
        limit = _lesser(exact.share(exact.fine("as_built_mm"), percent), pl.col("renewal"))
        applies = pl.col("member").is_in(members) & (limit >= general_limit)
        cases.append(_Case(applies, limit, least > limit, RENEW, clause))
    return cases


def _lesser(one: pl.Expr, other: pl.Expr) -> pl.Expr:
    """Null if either is: half a limit is not guessed."""
    return pl.when(one < other).then(one).when(one >= other).then(other)

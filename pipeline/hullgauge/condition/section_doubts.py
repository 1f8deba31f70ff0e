"""Where files leave open what a section is made of: it must pass however they are read.

Members of one register are known to be distinct, and those with a mid-line show their overlap. Others may be counted
twice, under names that did not link.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.condition.due import ONE_ATTENDANCE
from hullgauge.rules import exact
from hullgauge.rules.girder import annex_12, csr
from hullgauge.rules.girder.areas import words
from hullgauge.rules.girder.sections import GROUPS

_EARLIER = f"-{ONE_ATTENDANCE.months}mo"
_DOUBLED = (
    "Members new to the {zone} may be earlier ones under other names, and then it has lost {loss:.1f}%. "
    "Match them, gauge the earlier ones again, or send one register that has both."
)
_THICKER = (
    "Reports disagree on as-built thicknesses in the {zone}. By the greater it has lost {loss:.1f}%. "
    "Settle them in the structure register."
)


def without_earlier_straps(structure: pl.DataFrame) -> pl.DataFrame:
    """Of the straps that only reports describe, those of the last survey to gauge any there count."""
    if not stated(structure, "reinforcement"):
        return structure
    gauged_on = pl.when(pl.col("reinforcement").is_not_null() & ~pl.col("registered")).then("gauged_on")
    last = gauged_on.max().over("section", "side", "member")
    return structure.filter((gauged_on >= last.dt.offset_by(_EARLIER)).fill_null(True))


def doubts_of(members: pl.DataFrame, losses: Sequence[pl.DataFrame]) -> dict[tuple[str, str], str]:
    """By section and criterion: why it may be past a limit though its figures are not."""
    members = members.filter(pl.col("reinforcement").is_null(), ~pl.col("estimated"))
    readings: list[tuple[Callable[[pl.DataFrame, pl.Expr], list[tuple[str, float]]], str]] = []
    if members["gauged_on"].drop_nulls().n_unique() > 1:
        first = pl.concat(losses).group_by("identity").agg(first_on=pl.col("until").min())
        members = members.join(first, on="identity", how="left")
        readings.append((_loss_if_doubled, _DOUBLED))
    if stated(members, "claimed_as_built_mm"):
        readings.append((_loss_if_thicker, _THICKER))
    return {
        (section, criterion): why.format(zone=words(group.name), loss=loss)
        for loss_if, why in readings
        for criterion, groups in GROUPS.items()
        for group in groups
        for section, loss in loss_if(members.filter(group.counts), group.reference_mm)
        if loss > csr.LIMIT_PCT.get(group.name, annex_12.LIMIT_PCT)
    }


def _loss_if_thicker(members: pl.DataFrame, reference_mm: pl.Expr) -> list[tuple[str, float]]:
    claimed, breadth = pl.col("claimed_as_built_mm"), pl.col("breadth_mm")
    reference = reference_mm + (claimed - pl.col("as_built_mm")).fill_null(0)
    by_area = exact.loss_pct((breadth * pl.col("thickness_mm")).sum(), (breadth * reference).sum())
    loss = pl.when(breadth.has_nulls()).then(exact.loss_pct(pl.col("thickness_mm"), reference).max()).otherwise(by_area)
    return members.group_by("section").agg(loss=pl.when(claimed.count() > 0).then(loss)).drop_nulls().rows()


def _loss_if_doubled(members: pl.DataFrame, reference_mm: pl.Expr) -> list[tuple[str, float]]:
    """The steel then counts once, and as the more wasted of the two, since it does not grow."""
    gauged_on, first_on = pl.col("gauged_on"), pl.col("first_on")
    undescribed = ~pl.col("in_one_register") & pl.col("z1_m").is_null()
    new = undescribed & (first_on.dt.offset_by(_EARLIER) > gauged_on.min())
    left = ~new & (gauged_on < first_on.filter(new).max().dt.offset_by(_EARLIER))
    area, lost = pl.col("breadth_mm") * reference_mm, pl.col("breadth_mm") * (reference_mm - pl.col("thickness_mm"))
    twice = pl.min_horizontal(area.filter(one).sum() for one in (new, left))
    lesser = pl.min_horizontal(lost.filter(one).sum() / area.filter(one).sum() for one in (new, left))
    loss = pl.when(twice > 0).then((100 * (lost.sum() - twice * lesser) / (area.sum() - twice)).round(6))
    return members.drop_nulls("breadth_mm").group_by("section").agg(loss=loss).drop_nulls().rows()

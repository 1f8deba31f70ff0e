"""What a report's wording says of repairs: readings taken before or after one, and new steel that may be a plan."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

import polars as pl

from hullgauge.catalogue.frames import distinct, stated, with_all
from hullgauge.catalogue.inputs import PLACES
from hullgauge.intake.layouts.remarks import MEANING, REMARKS
from hullgauge.intake.layouts.table import BLOCK, Block
from hullgauge.intake.values import phases
from hullgauge.intake.values.names import tidy_names
from hullgauge.intake.values.numbers import is_no_value
from hullgauge.intake.values.remarks import RENEW, tells_of_new_steel
from hullgauge.intake.values.words import each_distinct

PHASE, PROPOSED_AS = "repair_phase", "proposed_as"
NEW_STEEL = ("renewed_mm", "proposed_mm")

_phase_of_cell = partial(phases.phase_in, bare=True)


def stage_columns(cells: pl.DataFrame, unknown: Iterable[int]) -> list[int]:
    """Those of the unknown columns that hold nothing but "Before", "After" and their like, whatever their header."""
    found = []
    for at in unknown:
        texts = cells.to_series(at).drop_nulls()
        if texts.is_empty() or not (_phase_of_cell(texts[0]) or is_no_value(texts[0])):
            continue
        said = {_phase_of_cell(text) for text in distinct(texts) if not is_no_value(text)}
        found += [at] if said and None not in said else []
    return found


def phases_in(texts: pl.Series) -> pl.Series:
    """The phase that each remark, or each cell of a column of stages, names."""
    return each_distinct(texts, _phase_of_cell, pl.String()).alias(PHASE)


def with_phases(rows: pl.DataFrame, blocks: Sequence[Block]) -> pl.DataFrame:
    """Settle `repair_phase`, and take its words out of names and places. What is nearest to the reading counts."""
    said = [phases_in(rows[REMARKS])] if stated(rows, REMARKS) else []
    for name in ("point", "item", *PLACES, "source_other"):
        if name in rows.columns and rows[name].str.contains(phases.MAY_HOLD_PHASE).any():
            said.append(each_distinct(rows[name], phases.phase_in, pl.String()))
            # A name that is nothing else stays, for want of another.
            bare = each_distinct(rows[name], phases.without_phase, pl.String()).replace("", None)
            rows = rows.with_columns(tidy_names(bare.fill_null(rows[name])) if name == "item" else bare)
    said += [rows[PHASE]] if PHASE in rows.columns else []
    if by_sheet := phases.phases_of_sheets({block.layout.sheet or "" for block in blocks}):
        said.append(_by_block([by_sheet.get(block.layout.sheet or "") for block in blocks], rows))
    said += _after_where_called_new(rows)
    return rows.with_columns(pl.coalesce(said).alias(PHASE)) if said else rows


def _after_where_called_new(rows: pl.DataFrame) -> list[pl.Series]:
    """Where only some of an item's readings are remarked as new steel, those are after a repair and the rest before."""
    if (
        not stated(rows, REMARKS)
        or not (is_new := each_distinct(rows[REMARKS], tells_of_new_steel, pl.Boolean())).any()
    ):
        return []
    rows = with_all(rows, ("side", *NEW_STEEL, *PLACES)).with_columns(is_new=is_new.fill_null(False))
    item, is_old = ("item", "side", *PLACES), pl.col("gauged_mm").is_not_null() & ~pl.col("is_new")
    # A row that gives the new steel's thickness has the old steel's reading.
    is_after = pl.col("is_new") & pl.all_horizontal(pl.col(NEW_STEEL).is_null()) & is_old.any().over(item)
    return [rows.select(pl.when(is_after).then(pl.lit(phases.AFTER))).to_series()]


def with_proposals(rows: pl.DataFrame, blocks: Sequence[Block]) -> pl.DataFrame:
    """Settle `proposed_mm` and `proposed_as`. The rows come with what their titles say in `proposed_as`.

    Under a title that says the work is only planned, even a "Renewed thickness" is the plate to order.
    """
    if not any(stated(rows, name) for name in NEW_STEEL):
        return rows.drop(PROPOSED_AS) if PROPOSED_AS in rows.columns else rows
    rows = with_all(rows, (*NEW_STEEL, PROPOSED_AS, REMARKS, MEANING))
    around = [
        rows[PROPOSED_AS],
        _by_block([phases.work_stated(block.layout.sheet or "") for block in blocks], rows),
        _by_block([block.cover_says for block in blocks], rows),
    ]
    is_planned = pl.any_horizontal(said.eq_missing(phases.PLANNED) for said in around)
    is_plan = is_planned & ~pl.lit(pl.Series([block.states_renewal for block in blocks]).gather(rows[BLOCK]))
    proposed = pl.coalesce("proposed_mm", pl.when(is_plan).then("renewed_mm"))
    is_fitted = each_distinct(rows[REMARKS], tells_of_new_steel, pl.Boolean())
    said = (
        pl.when(is_planned | pl.col(MEANING).eq_missing(RENEW))
        .then(pl.lit(phases.PLANNED))
        .when(is_fitted)
        .then(pl.lit(phases.FITTED))
        .otherwise(pl.coalesce(around))
    )
    for block in blocks:
        if "renewed_mm" in block.layout.letters:
            block.layout.letters.setdefault("proposed_mm", block.layout.letters["renewed_mm"])
    return rows.with_columns(
        renewed_mm=pl.when(~is_plan).then("renewed_mm"),
        proposed_mm=proposed,
        proposed_as=pl.when(proposed.is_not_null()).then(said),
    )


def _by_block(values: list[str | None], rows: pl.DataFrame) -> pl.Series:
    return pl.Series(values, dtype=pl.String).gather(rows[BLOCK])

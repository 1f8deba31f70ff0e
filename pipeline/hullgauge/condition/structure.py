"""A ship's structure as a whole: the items on record, and the register's other members of sections."""

from __future__ import annotations

import polars as pl

from hullgauge.catalogue.frames import conform, stated
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.catalogue.stages import DESCRIPTION, RECORD
from hullgauge.condition.basis import Basis
from hullgauge.condition.description import with_member
from hullgauge.rules import rates, status, zones


def structure_of(record: pl.DataFrame, basis: Basis) -> pl.DataFrame:
    """`RECORD` rows with their `status`, whether the register has them, and any zone boundaries that they give."""
    items, register = record.with_columns(registered=False, in_one_register=False), basis.register
    if register is not None and stated(register, "section"):
        others = register.filter(pl.col("section").is_not_null()).join(record, on=ITEM_KEY, how="anti")
        described = rates.with_identity(conform(others, (*ITEM_KEY, *DESCRIPTION)))
        one_file = conform(register, ("file_id", "section")).select(pl.col("file_id").n_unique().over("section") == 1)
        listed = rates.with_identity(register).select("identity", registered=True, in_one_register=one_file.to_series())
        items = pl.concat([record, conform(described, RECORD)]).join(
            listed, on="identity", how="left", maintain_order="left"
        )
        items = items.with_columns(pl.col("registered", "in_one_register").fill_null(False))
    items = items.with_columns(status=status.named(pl.col("rank")), renewal_mm=pl.coalesce("limit_mm", "renewal_mm"))
    items = with_member(items)
    return zones.with_boundaries(items, basis.ship) if stated(items, "z1_m") else items


def with_zones(items: pl.DataFrame, record: pl.DataFrame, basis: Basis) -> pl.DataFrame:
    """Where heights are known, the boundaries between zones come from all the members of the section."""
    if stated(items, "z1_m"):
        boundaries = structure_of(record, basis).select("identity", "bottom_to", "deck_from")
        items = items.join(boundaries, on="identity", how="left", maintain_order="left")
    return items.with_columns(zone=zones.zone_of(items))

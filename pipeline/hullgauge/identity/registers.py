"""A ship's structure registers, taken in their order of receipt, as one register with no steel twice."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from hullgauge.catalogue.frames import stated, with_all
from hullgauge.catalogue.inputs import ENDS, ITEM_KEY, LIMIT_FIELDS
from hullgauge.identity.address import place_key
from hullgauge.identity.identify import identify
from hullgauge.identity.matches import Matches
from hullgauge.identity.names import NO_NAMES, WHERE, callable_by, items_called
from hullgauge.identity.places import lasting_facts, merged, with_setting
from hullgauge.identity.words import Words
from hullgauge.intake.values.names import key
from hullgauge.rules.gauging import with_blanks_filled

# A row that gives a name and this date alone retires the item, and leaves its description as it was.
STATED_RETIRED = "stated_retired"
_SAME_LINE_M = 0.005
_OF_ITS_KIND = ("member", "as_built_mm", "voluntary_addition_mm", *LIMIT_FIELDS)


@dataclass(frozen=True)
class Register:
    """`rows` are all on record, each with its `item` and whether it is `superseded`."""

    rows: pl.DataFrame
    names: pl.DataFrame


def identify_register(rows: pl.DataFrame, words: Words, matches: Matches) -> Register:
    """A row replaces the earlier ones of its item, and a row of stiffeners all that it stood for."""
    rows = with_all(rows, ("section", "as_built_mm", "reinforcement", "stiffener_row", *ENDS))
    names, done = NO_NAMES, rows.clear().with_columns(item="source_item", superseded=False)
    for file in rows.sort("sequence", maintain_order=True).partition_by("file_id", maintain_order=True):
        retiring = pl.col("as_built_mm").is_null()
        own, current = file.filter(~retiring), done.filter(~pl.col("superseded"))
        if own.height:
            found = identify(own.with_columns(_on_a_mid_line(own, current, words)), names, None, words, matches)
            own, names = own.with_columns(found.items), found.names
            own = own.with_columns(superseded=~pl.struct(ITEM_KEY).is_first_distinct())
            done = done.with_columns(superseded=pl.col("superseded") | _replaced(done, own))
        retirements = file.filter(retiring).with_columns(item="source_item", superseded=True)
        done = pl.concat([done, own, retirements], how="diagonal")
    as_built = done.filter(~pl.col("superseded")).select(*ITEM_KEY, "as_built_mm")
    return Register(done, names.update(as_built, on=ITEM_KEY, maintain_order="left"))


def _replaced(done: pl.DataFrame, own: pl.DataFrame) -> pl.Series:
    same = done.select(pl.struct(ITEM_KEY).is_in(own.select(pl.struct(ITEM_KEY)).to_series().implode())).to_series()
    if not stated(done, "stiffener_row"):
        return same
    # By the row's name in its section, or, under a new name, by any stiffener that the two have in common.
    origin = pl.struct("file_id", "stiffener_row", "section", "side")
    again = own.select(pl.coalesce("stiffener_row", "source_item"), "section", "side")
    again = again.with_columns(key(again["stiffener_row"]))
    rows = done.filter(pl.col("stiffener_row").is_not_null())
    by_name = rows.with_columns(name=key(rows["stiffener_row"])).join(
        again.rename({"stiffener_row": "name"}), on=["name", "section", "side"], how="semi", nulls_equal=True
    )
    by_item = rows.join(own.drop_nulls("stiffener_row"), on=ITEM_KEY, how="semi")
    origins = pl.concat([by_name.drop_nulls("section").select(origin), by_item.select(origin)]).to_series()
    return same | done.select(origin.is_in(origins.implode())).to_series()


def _on_a_mid_line(own: pl.DataFrame, current: pl.DataFrame, words: Words) -> pl.Series:
    """For each row, the registered member of its section and side whose mid-line it has. A strap is no rename."""

    def lines(rows: pl.DataFrame) -> dict[tuple[object, ...], pl.DataFrame]:
        rows = rows.with_row_index("at").drop_nulls(["section", *ENDS])
        keys = {text: place_key("section", text, words) for text in rows["section"].unique()}
        outboard = (
            pl.when(pl.col("side") == "C").then(y).otherwise(pl.col(y).abs()).alias(y) for y in ("y1_m", "y2_m")
        )
        rows = rows.with_columns(pl.col("section").replace(keys), *outboard)
        return rows.partition_by("section", "side", "reinforcement", as_dict=True)

    renamed = pl.Series("renamed_from", dtype=pl.String).clear(own.height)
    registered = lines(current)
    for where, new in lines(own).items() if registered else ():
        if (old := registered.get(where)) is not None:
            from scipy.spatial import KDTree

            ends = old.select(ENDS).to_numpy()
            tree = KDTree(np.vstack([ends, np.roll(ends, 2, axis=1)]))
            gap, nearest = tree.query(new.select(ENDS).to_numpy(), p=np.inf)
            on = gap <= _SAME_LINE_M
            renamed.scatter(new["at"].filter(on), old["item"].gather(nearest[on] % old.height))
    return renamed


def describing(register: pl.DataFrame | None, names: pl.DataFrame) -> pl.DataFrame | None:
    """A row for each item that the register describes, without the columns that it leaves empty.

    A stiffener that has gone from its row has left its section, but if it was gauged it keeps its limit. So does
    steel that shares a registered name at a place which the register does not give.
    """
    if register is None:
        return None
    described = with_all(register, ("as_built_mm", "section")).drop_nulls("as_built_mm")
    if described[
        "superseded"
    ].any():  # A blank in a later register takes no limit away, and no member from its section.
        described = with_blanks_filled(described, pl.col("superseded"), ITEM_KEY)
    rows = described.filter(~pl.col("superseded"))
    gone = described.join(rows, on=ITEM_KEY, how="anti").unique(ITEM_KEY, keep="last", maintain_order=True)
    rows = pl.concat([rows, gone.with_columns(section=pl.lit(None, pl.String), superseded=True)])
    if stated(names, "described_as"):
        alike = names.drop_nulls("described_as").filter(
            pl.col("linked_by") == "first", pl.col("first_date").is_not_null()
        )
        kind = rows.select("side", *(name for name in _OF_ITS_KIND if name in rows.columns), described_as="item")
        alike = alike.select(*ITEM_KEY, "described_as").unique().join(kind, on=["described_as", "side"])
        rows = pl.concat([rows, alike.drop("described_as").with_columns(superseded=True)], how="diagonal")
    kept = [column for column in rows.get_columns() if column.null_count() < rows.height]
    return pl.DataFrame(kept) if rows.height else None


def items_to_retire(rows: pl.DataFrame, names: pl.DataFrame, words: Words) -> pl.Series:
    """For register rows that only retire: the one item of that name, at the place that the row gives if any."""
    items: list[str | None] = []
    for (sequence,), own in rows.partition_by("sequence", as_dict=True, maintain_order=True).items():
        meant = items_called(names, own.select("source_item", "side").iter_rows(), sequence)
        own = with_all(with_setting(own, words), WHERE).with_columns(name_key=key(own["source_item"]))
        namesakes = callable_by(names).join(own, on=["name_key", "side"], how="semi")
        by_name = namesakes.partition_by("name_key", "side", as_dict=True)
        for row in own.iter_rows(named=True):
            found = meant.get((row["source_item"], row["side"]), [])
            if (place := lasting_facts(row, words)) and (
                known := by_name.get((row["name_key"], row["side"]))
            ) is not None:
                elsewhere = {
                    one["item"]
                    for one in known.iter_rows(named=True)
                    if merged((place, lasting_facts(one, words))) is None
                }
                found = list(set(known["item"]) - elsewhere)
            items.append(found[0] if len(found) == 1 else None)
    return pl.Series("item", items, pl.String)


def retirements(
    register: pl.DataFrame | None, names: pl.DataFrame, readings: Mapping[date, pl.DataFrame], words: Words
) -> pl.DataFrame | None:
    """`item`, `side` and `retired`, by the latest row that names each item.

    A date still ahead when its register came is a plan, until a survey has passed it. Steel that has been gauged
    since its date is still there.
    """
    if register is None or not stated(register, STATED_RETIRED):
        return None
    rows = with_all(register, ["as_built_mm"])
    bare = rows["as_built_mm"].is_null()
    items = rows["item"].clone().scatter(bare.arg_true(), items_to_retire(rows.filter(bare), names, words))
    rows = rows.with_columns(items).drop_nulls("item").unique(ITEM_KEY, keep="last")
    known_until = pl.max_horizontal(pl.col("received_at").dt.date(), pl.lit(max(readings, default=None), pl.Date))
    retired = rows.filter(pl.col(STATED_RETIRED) <= known_until).select(*ITEM_KEY, retired=STATED_RETIRED)
    for day, own in readings.items():
        gauged = own.filter(pl.col("gauged_mm").is_not_null())
        retired = retired.join(
            retired.filter(pl.col("retired") < day).join(gauged, on=ITEM_KEY, how="semi"), on=ITEM_KEY, how="anti"
        )
    return retired


def with_sides(rows: pl.DataFrame, names: pl.DataFrame, as_first_registered: bool = False) -> pl.DataFrame:
    """A logger's identifier may leave its side to the register, if that has the name on one side only.

    Rows that have loaded go by `as_first_registered`, since the other side may have been registered since.
    """
    if not rows["side"].has_nulls() or (stated(rows, "as_built_mm") and not as_first_registered):
        return rows
    registered = callable_by(names.filter(pl.col("first_date").is_null()))
    if as_first_registered:
        registered = registered.filter(pl.col("sequence") == pl.col("sequence").min().over("name_key"))
    single = registered.unique(["name_key", "side"]).filter(pl.col("name_key").is_unique())
    if single.is_empty():
        return rows
    side = key(rows["source_item"]).replace_strict(single["name_key"], single["side"], default=None)
    return rows.with_columns(rows["side"].fill_null(side))

"""Gives each row of a survey day, or of a register, its item: by name and place, else by address, else as new."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl

from hullgauge.catalogue.frames import conform, is_constant, stated, with_all
from hullgauge.catalogue.inputs import ITEM_KEY, PLACES
from hullgauge.catalogue.internal import NAME_COLUMNS
from hullgauge.identity import namesakes, places
from hullgauge.identity.address import places_named
from hullgauge.identity.matches import Matches
from hullgauge.identity.names import IMPLIED, WHERE, callable_by
from hullgauge.identity.newcomers import settle_newcomers
from hullgauge.identity.repairs import with_phases_together
from hullgauge.identity.runs import with_runs_described
from hullgauge.identity.wording import described
from hullgauge.identity.words import Words
from hullgauge.intake.values.names import key

_NAME = ["name_key", "side"]
_MENTION = ("source_item", "side", *PLACES, *places.LABELS, "file_id", "file_name", "kind", "renamed_from")
_FOUND = ("item", "told_by", "qualifier", "same_as", "described_as")


@dataclass(frozen=True)
class Identified:
    """`items` has the item of each row, and `names` those known before with the new ones after them."""

    items: pl.Series
    names: pl.DataFrame


def as_listed(rows: pl.DataFrame, words: Words) -> pl.DataFrame | None:
    """All that identifies the rows of one file. A re-survey often lists them just as the survey before did."""
    if not is_constant(rows["file_id"]) or places_named(rows["file_name"][0], words):
        return None
    telling = (*_MENTION, "member", "zone", "source_printed", "repair_phase")
    return pl.DataFrame([column for column in rows if column.name in telling and not column.name.startswith("file_")])


def identify(rows: pl.DataFrame, names: pl.DataFrame, day: date | None, words: Words, matches: Matches) -> Identified:
    """`rows` are in their order of receipt, and `day` is None for a register.

    A register's row may have `renamed_from`: the item that it is, unless its name says otherwise.
    """
    if rows["source_sheet"].null_count() < rows.height and stated(rows, "source_printed"):
        rows = rows.with_columns(pl.when(pl.col("source_printed").is_null()).then("source_sheet").alias("source_sheet"))
    rows = places.with_members_apart(with_phases_together(rows, words))
    varying = [name for name in _MENTION if name in rows.columns and not is_constant(rows[name])] or ["source_item"]
    mentions = _mentions(rows, varying, words)
    mentions = _by_name(mentions, names, words)
    if (mentions["item"] != mentions["source_item"]).any():
        mentions = _one_name_a_file(mentions)
    if mentions["item"].has_nulls():
        mentions = settle_newcomers(with_runs_described(mentions, names), names, day, words, matches)
    if (mentions["item"] == mentions["source_item"]).all():
        items = rows["source_item"].alias("item")
    else:
        found = mentions.select(*varying, "item")
        items = rows.select(varying).join(found, on=varying, how="left", nulls_equal=True, maintain_order="left")[
            "item"
        ]
    return Identified(items, _with_new_names(names, mentions, day, words))


def _mentions(rows: pl.DataFrame, varying: list[str], words: Words) -> pl.DataFrame:
    """A row for each way in which these rows name and place steel."""
    more = [name for name in ("sequence", "as_built_mm", "member") if name in rows.columns]
    rows = rows.select(*(name for name in _MENTION if name in rows.columns), *more)
    if partly := [name for name in more if 0 < rows[name].null_count() < rows.height]:
        rows = rows.with_columns(pl.col(partly).first(ignore_nulls=True).over(varying))
    mentions = rows.unique(varying, keep="first", maintain_order=True)
    mentions = mentions.with_columns(name_key=key(mentions["source_item"]))
    return with_all(places.with_setting(mentions, words), (*WHERE, "source_title", "as_built_mm", "member"))


def _by_name(mentions: pl.DataFrame, names: pl.DataFrame, words: Words) -> pl.DataFrame:
    """Add `piece`, which numbers the pieces of steel, and `item` where the name and place settle it.

    Most names stand at one place, which no known item of that name contradicts. Only the rest are looked into.
    """
    known = callable_by(names)
    mentions = mentions.with_row_index("row").with_columns(piece="row")
    shared = mentions.n_unique(_NAME) < mentions.height
    doubtful = pl.lit(False)
    if shared:
        where = pl.struct(name for name in (*WHERE, *places.LABELS) if name in mentions.columns)
        mentions = mentions.with_columns(pl.col("piece").min().over(_NAME), plural=where.n_unique().over(_NAME) > 1)
        doubtful = pl.col("plural")
    if known.is_empty():
        mentions = with_all(mentions, ["item"]).with_columns(is_known=False)
    else:
        mentions = _beside_known(mentions, known)
        doubtful |= pl.col("contradicted")
    mentions = with_all(mentions, _FOUND)
    if not (doubts := mentions.filter(doubtful)).height:
        return mentions
    return pl.concat([mentions.filter(~doubtful), _looked_into(doubts, known, words)]).sort("row")


def _one_name_a_file(mentions: pl.DataFrame) -> pl.DataFrame:
    """A file that uses two of an item's names means two pieces of steel. The item keeps its own name, or the first."""
    same = ["file_id", *ITEM_KEY]
    if mentions.n_unique(same) == mentions.n_unique([*same, "name_key"]) or not stated(mentions, "item"):
        return mentions
    name = pl.col("name_key")
    own = name.filter(name == pl.col("item_key")).first().over(same)
    parted = pl.col("item").is_not_null() & (name != pl.coalesce(own, name.first().over(same)))
    mentions = mentions.with_columns(item_key=key(mentions["item"].fill_null("")))
    return mentions.with_columns(
        pl.when(~parted).then("item").alias("item"),
        pl.when(parted).then(pl.lit("")).otherwise("qualifier").alias("qualifier"),
        pl.col("is_known") & ~parted,
    ).drop("item_key")


def _beside_known(mentions: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    told = [name for name in WHERE if stated(mentions, name) or stated(known, name)]
    ours, theirs = [pl.col(name) for name in told], [pl.col(f"{name}:known") for name in told]
    same = pl.all_horizontal(True, *(one.eq_missing(other) for one, other in zip(ours, theirs, strict=True)))
    unlike = pl.any_horizontal(False, *(one != other for one, other in zip(ours, theirs, strict=True)))
    # A title or a sheet can contradict a column, which takes the trade's words to see.
    if "setting" in told or len(told) > 1:
        unlike |= ~same & pl.any_horizontal(one.is_not_null() for one in ours)
    verdicts = {
        "is_known": same & (pl.col("source_item") == pl.col("source_item:known")),
        "contradicted": unlike.fill_null(False),
    }
    columns = [pl.col("item"), *(pl.col(name).alias(f"{name}:known") for name in (*told, "source_item"))]
    if all(mentions[name].equals(known[name]) for name in _NAME) and known.n_unique(_NAME) == known.height:
        return mentions.hstack(known.select(columns)).with_columns(**verdicts).drop("^.*:known$")
    pairs = (
        mentions.select(*_NAME, *told, "source_item")
        .with_row_index("at")
        .join(known.select(*_NAME, *columns), on=_NAME)
    )
    found = (
        pairs.with_columns(**verdicts)
        .group_by("at")
        .agg(
            pl.col("item").first(),
            pl.col("is_known").any(),
            (pl.col("contradicted").any() & ~pl.col("is_known").any()) | (pl.col("item").n_unique() > 1),
        )
    )
    beside = mentions.with_row_index("at").join(found, on="at", how="left", maintain_order="left").drop("at")
    return beside.with_columns(pl.col("is_known", "contradicted").fill_null(False))


def _looked_into(mentions: pl.DataFrame, known: pl.DataFrame, words: Words) -> pl.DataFrame:
    mentions = mentions.with_columns(item=pl.lit(None, pl.String))
    blank = dict.fromkeys(_MENTION)
    rows: list[namesakes.Row] = [blank | row for row in mentions.iter_rows(named=True)]
    groups: dict[tuple[str, str], tuple[list[Any], list[Any]]] = defaultdict(lambda: ([], []))
    for at, row in enumerate(rows):
        row["piece"] = at
        groups[row["name_key"], row["side"]][0].append(row)
    namesake = known.join(mentions, on=_NAME, how="semi", maintain_order="left")
    for row in namesake.select(*_NAME, *WHERE, "item", "source_item", "first_date", "as_built_mm").iter_rows(
        named=True
    ):
        groups[row["name_key"], row["side"]][1].append(row)
    for own, theirs in groups.values():
        namesakes.sort_out(own, theirs, words)
    # A piece keeps its place in the order of the rows, under a number that no other has.
    first = mentions["row"].gather([row["piece"] for row in rows]).alias("piece")
    found = (pl.Series(name, [row[name] for row in rows], pl.String) for name in _FOUND)
    return mentions.with_columns(first, *found, is_known=False)


def _with_new_names(names: pl.DataFrame, mentions: pl.DataFrame, day: date | None, words: Words) -> pl.DataFrame:
    if mentions["is_known"].all():
        return names
    same = [*ITEM_KEY, "source_item", *WHERE]
    new = mentions.filter(~pl.col("is_known"))
    if new["piece"].n_unique() < new.height:
        new = new.unique(same, keep="first", maintain_order=True)
    if names.height:
        new = new.join(names, on=same, how="anti", nulls_equal=True, maintain_order="left")
    new = with_all(new, ["linked_by"]).with_columns(
        pl.col("linked_by").fill_null("name"), first_date=pl.lit(day, pl.Date)
    )
    return pl.concat([names, conform(_with_implied(new, words), NAME_COLUMNS)], rechunk=True) if new.height else names


def _with_implied(new: pl.DataFrame, words: Words) -> pl.DataFrame:
    """What the wording implies, where the row does not state it."""
    if not (new["member"].has_nulls() or new["space"].has_nulls()):
        return new
    title = pl.concat_str("setting", "source_title", separator=" / ", ignore_nulls=True).replace("", None)
    implied = described(new.select("source_item", *PLACES, source_title=title), words)
    unstated = {"implied_member": "member", "implied_zone": "member", "implied_space": "space"}
    return new.with_columns(
        pl.when(pl.col(unstated[name]).is_null()).then(implied[name]).alias(name) for name in IMPLIED
    )

"""The names that a ship's items go by: a row for each way in which a file has named and placed an item."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date, timedelta

import polars as pl

from hullgauge.catalogue.column import names as listed
from hullgauge.catalogue.frames import distinct, schema, stated
from hullgauge.catalogue.inputs import ITEM_KEY, PLACES
from hullgauge.catalogue.internal import NAME_COLUMNS
from hullgauge.identity.address import place_key, telling_words
from hullgauge.identity.words import Words
from hullgauge.intake.values.names import key

# What a row says of where it is: its columns, the labels around it that name a place, and any other label that
# was needed to tell it from a namesake.
WHERE = (*PLACES, "setting", "told_by")
IMPLIED = listed("implied_member implied_zone implied_space")
_SECOND = " (2)"
NO_NAMES = pl.DataFrame(schema=schema(NAME_COLUMNS))


def known_before(names: pl.DataFrame, day: date) -> pl.DataFrame:
    """A register's names have no date, and are known before any survey."""
    later = names["first_date"] >= day
    return names.filter(~later.fill_null(False)) if later.any() else names


def known_on(names: pl.DataFrame, day: date) -> pl.DataFrame:
    return known_before(names, day + timedelta(1))


def callable_by(names: pl.DataFrame) -> pl.DataFrame:
    """The names, and a row for each item under its own name where no file gave it that."""
    renamed = names.filter(pl.col("item") != pl.col("source_item"))
    if renamed.is_empty():
        return names
    renamed = renamed.unique(ITEM_KEY, keep="first", maintain_order=True)
    renamed = renamed.with_columns(name_key=key(renamed["item"]))
    return pl.concat([names, renamed.join(names, on=[*ITEM_KEY, "name_key"], how="anti")])


def items_called(
    names: pl.DataFrame, wanted: Iterable[tuple[str, str]], said_at: int | None = None
) -> dict[tuple[str, str], list[str]]:
    """For each name and side, the items that a person may mean. An item's own name outranks a file's.

    An older report that comes later can take a name for other steel, so items known by `said_at` outrank the rest.
    """
    if said_at is not None and (names["sequence"] > said_at).any():
        wanted, then = list(wanted), names.filter(pl.col("sequence").min().over(ITEM_KEY) <= said_at)
        return items_called(names, wanted) | items_called(then, wanted)
    asked = pl.DataFrame(list(wanted), schema={"asked": pl.String, "side": pl.String}, orient="row").unique()
    asked = asked.with_columns(name_key=key(asked["asked"]))
    found: dict[tuple[str, str], list[str]] = {}
    for column in ("source_item", "own_name", "item"):
        hits = asked.join(names.select(*ITEM_KEY, name_key=key(names[column])), on=["name_key", "side"])
        by_name = hits.group_by("asked", "side").agg(pl.col("item").unique().sort())
        found |= {(name, side): items for name, side, items in by_name.iter_rows()}
    return found


def respellings(names: pl.DataFrame, kept: pl.DataFrame | None) -> dict[str, str]:
    """Case and spacing do not tell names apart. The register's spelling stands, else the one received first.

    `kept` has the spellings that a warehouse of format 1 had chosen, which outrank both.
    """
    if names["source_item"].n_unique() == names["name_key"].n_unique():
        return {}
    spellings = names.filter(key(names["item"]) == pl.col("name_key"))
    spellings = spellings.sort(pl.col("first_date").is_not_null(), "sequence", maintain_order=True)
    first = pl.col("source_item").first().over("name_key")
    if kept is not None:
        first = pl.col("name_key").replace_strict(key(kept["item"]), kept["item"], default=first)
    spellings = spellings.select("item", first=first)
    return dict(spellings.filter(pl.col("item") != pl.col("first")).iter_rows())


def unplaced_namesakes(names: pl.DataFrame) -> pl.DataFrame:
    """Items to which a row with no place was given, and whose name has turned out to stand at other places too."""
    if not (names["own_name"] != names["source_item"]).any():
        return names.select(ITEM_KEY).clear()
    unplaced = pl.all_horizontal(pl.col(WHERE).is_null()) & (pl.col("linked_by") == "name")
    shared = pl.col("item").n_unique().over("name_key", "side") > 1
    return names.filter(unplaced & shared & ~unplaced.all().over(ITEM_KEY)).select(ITEM_KEY).unique().sort(ITEM_KEY)


def with_unsure(rows: pl.DataFrame, names: pl.DataFrame, day: date) -> pl.DataFrame:
    """Mark a day's rows `unsure` where they may as well be of a namesake, so that they lift no flag.

    A form that once had "Bracket" and "Bracket (2)" may mean either when it has only one.
    """
    unsure = unplaced_namesakes(names)
    if unsure.height:
        unplaced = rows.filter(
            pl.all_horizontal(True, *(pl.col(one).is_null() for one in PLACES if one in rows.columns))
        )
        unsure = unsure.join(unplaced, on=ITEM_KEY, how="semi")
    if (numbered := names["item"].str.ends_with(_SECOND)).any():
        seconds = names.filter(numbered, pl.col("first_date") < day)
        left_out = seconds.join(rows, on=ITEM_KEY, how="anti")
        unsure = pl.concat([unsure, left_out.select(pl.col("item").str.strip_suffix(_SECOND), "side")])
    if unsure.is_empty():
        return rows
    marked = rows.join(unsure.unique().with_columns(unsure=True), on=ITEM_KEY, how="left", maintain_order="left")
    return marked.with_columns(pl.col("unsure").fill_null(False))


def with_wording(items: pl.DataFrame, names: pl.DataFrame, words: Words) -> pl.DataFrame:
    """Add what each item's name implies and its title says. Each space and section keeps its first name."""
    if implied := [name for name in IMPLIED if stated(names, name)]:
        worded = names.group_by(ITEM_KEY).agg(_first_telling(name) for name in implied)
        worded = worded.rename({"implied_zone": "named_zone"}, strict=False)
        items = items.join(worded, on=ITEM_KEY, how="left", maintain_order="left")
    if labels := [name for name in ("source_title", "source_sheet") if stated(items, name)]:
        items = items.with_columns(titled=pl.concat_str(labels, separator=" / ", ignore_nulls=True))
        telling = {text: "|".join(sorted(telling_words(text, words))) or None for text in distinct(items["titled"])}
        items = items.with_columns(pl.col("titled").replace_strict(telling, default=None, return_dtype=pl.String))
    if "implied_space" in items.columns:
        items = items.with_columns(space=pl.coalesce("^space$", "implied_space")).drop("implied_space")
    for place in ("space", "section"):
        if stated(items, place) and (first_called := _first_called(place, names, words)):
            items = items.with_columns(pl.col(place).replace(first_called))
    return items


def _first_telling(name: str) -> pl.Expr:
    column = pl.col(name)
    return (column.filter(column != "other") if name == "implied_member" else column).first(ignore_nulls=True)


def _first_called(place: str, names: pl.DataFrame, words: Words) -> dict[str, str]:
    spellings = names[place].fill_null(names["implied_space"]) if place == "space" else names[place]
    first: dict[str, str] = {}
    called = {
        text: first.setdefault(place_key(place, text, words), text)
        for text in spellings.drop_nulls().unique(maintain_order=True)
    }
    return {text: name for text, name in called.items() if text != name}

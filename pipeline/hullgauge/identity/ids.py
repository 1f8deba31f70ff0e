"""Item ids, by which decisions and links refer to an item whatever it is later called.

Each name has an id of its own, from its wording and place. An item has the id of the name that was received first, and
answers to the ids of all its names. So ids follow from the files alone, and a rebuild gives the same ones.
"""

from __future__ import annotations

from hashlib import blake2b

import polars as pl

from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.identity.names import WHERE

# Eleven digits: a spreadsheet shows a longer number with an exponent, and saves it so as CSV.
_LEAST, _GREATEST = 10**10, 10**11 - 1


def with_ids(names: pl.DataFrame) -> pl.DataFrame:
    """Fill in `name_id` and `item_id`. Returns the same frame if they are right already."""
    if names["name_id"].has_nulls():
        names = names.with_columns(_name_ids(names))
    if names.n_unique(ITEM_KEY) == names.height:
        item_ids = names["name_id"]
    else:
        first = pl.col("name_id").sort_by("sequence", maintain_order=True).first().over(ITEM_KEY)
        item_ids = names.select(first).to_series()
    return names if item_ids.equals(names["item_id"]) else names.with_columns(item_id=item_ids)


def _name_ids(names: pl.DataFrame) -> pl.Series:
    """Items that nothing but their order tells apart are numbered."""
    said = names.select(
        "item",
        "name_id",
        text=pl.concat_str("name_key", "side", *(pl.col(name).fill_null("") for name in WHERE), separator="\x1f"),
    )
    if said["text"].n_unique() < said.height:
        turn = pl.col("item").is_first_distinct().cum_sum().over("text").min().over("text", "item")
        said = said.with_columns(text=pl.when(turn > 1).then(pl.format("{}\x1f{}", "text", turn)).otherwise("text"))
    new = said["name_id"].is_null().arg_true()
    ids = said["name_id"].clone().scatter(new, list(map(_number, said["text"].gather(new).to_list())))
    # In about one ship of 500 with 20,000 names, two get the same number. The later moves on.
    while (clashes := said["text"] != _first_text(said["text"], ids)).any():
        ids += clashes.cast(pl.Int64)
    return ids


def _number(text: str) -> int:
    return _LEAST + int.from_bytes(blake2b(text.encode(), digest_size=8).digest()) % (_GREATEST - _LEAST)


def _first_text(texts: pl.Series, ids: pl.Series) -> pl.Series:
    if ids.n_unique() == len(ids):
        return texts
    return pl.DataFrame([texts, ids]).select(pl.col(texts.name).first().over(ids.name)).to_series()


def item_ids(rows: pl.DataFrame, names: pl.DataFrame) -> pl.Series:
    """The id of each row's item. A survey mostly lists its items as the first did, which spares the join."""
    if all(rows[name].equals(names[name]) for name in ITEM_KEY):
        return names["item_id"]
    ids = names.select(*ITEM_KEY, "item_id")
    ids = (ids.filter(ids["item"].is_in(rows["item"].implode())) if 2 * rows.height < ids.height else ids).unique(
        ITEM_KEY
    )
    return rows.select(ITEM_KEY).join(ids, on=ITEM_KEY, how="left", maintain_order="left")["item_id"]


def has_other_ids(names: pl.DataFrame, earlier: pl.DataFrame) -> bool:
    """Whether an item that was known has another id now, as when an older report brings one of its names."""
    pairs = earlier.select(*ITEM_KEY, "item_id").join(names.select(*ITEM_KEY, now="item_id"), on=ITEM_KEY)
    return not pairs["item_id"].equals(pairs["now"])

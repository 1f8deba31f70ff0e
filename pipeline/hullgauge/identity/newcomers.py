"""Steel that its name does not identify: it is what a person says, what its address says, or a new item."""

from __future__ import annotations

from collections import Counter
from datetime import date
from typing import Any

import polars as pl

from hullgauge.catalogue.frames import conform, is_constant, stated, with_all
from hullgauge.catalogue.inputs import ITEM_KEY, PLACES
from hullgauge.catalogue.internal import NAME_COLUMNS
from hullgauge.identity.address import Wording, telling_words
from hullgauge.identity.linking import Candidate, link
from hullgauge.identity.matches import Matches
from hullgauge.identity.places import lasting_facts, merged
from hullgauge.identity.words import Words
from hullgauge.intake.values.names import key

Outcome = dict[str, Any]

_OUTCOME = ("item", "linked_by", "same_as", "likeness", "reason")
_SEVERAL_PLACES = "The name is used at more than one place, and nothing says which of them this is."
_KEPT_APART = "The address is the same, but a title, sheet or column sets one of them apart."


def settle_newcomers(
    mentions: pl.DataFrame, names: pl.DataFrame, day: date | None, words: Words, matches: Matches
) -> pl.DataFrame:
    """Fill in each missing `item`, with how it was found, and any item that it is proposed to be."""
    new = mentions.filter(pl.col("item").is_null())
    if new["piece"].n_unique() < new.height:
        new = new.group_by("piece", maintain_order=True).agg(pl.all().first(ignore_nulls=True))
    new = new.with_columns(own_name=_own_names(new, names))
    if (names.is_empty() and is_constant(mentions["file_id"])) or _only_adds(new, mentions, names, matches):
        settled = new.with_columns(item="own_name", linked_by=pl.lit("first"))
    else:
        settled = _file_by_file(new, mentions, names, day, words, matches)
    columns = [name for name in (*_OUTCOME, "own_name") if name in settled.columns]
    if settled.height == mentions.height:
        return mentions.with_columns(settled.sort("row")[columns])
    found = settled.select("piece", *columns).rename({"item": "settled"})
    mentions = mentions.drop("same_as").join(found, on="piece", how="left", maintain_order="left")
    return mentions.with_columns(pl.coalesce("item", "settled")).drop("settled")


def _only_adds(new: pl.DataFrame, mentions: pl.DataFrame, names: pl.DataFrame, matches: Matches) -> bool:
    """Whether each file has all the steel known before it, as cumulative reports do. None is then left to link to."""
    if matches.latest or stated(new, "same_as") or stated(new, "renamed_from"):
        return False
    is_new = pl.col("item").is_null()
    held = mentions.group_by("file_id").agg(
        pieces=pl.col("piece").filter(is_new).n_unique(), known=pl.struct(ITEM_KEY).filter(~is_new).n_unique()
    )
    added = new.group_by("file_id", maintain_order=True).len().join(held, on="file_id", maintain_order="left")
    has_all = (added["pieces"] == added["len"].cum_sum()) & (added["known"] == names.n_unique(ITEM_KEY))
    return not new["file_id"].has_nulls() and has_all.all()


def _own_names(new: pl.DataFrame, names: pl.DataFrame) -> pl.Series:
    """What each would be called as a new item: its name, after its place where it has a namesake."""
    if not stated(new, "qualifier"):
        return new["source_item"]
    qualifier, name = pl.col("qualifier"), pl.col("source_item")
    own = new.select(pl.when(qualifier != "").then(qualifier + " / " + name).otherwise(name)).to_series()
    wanted, sides = own.to_list(), new["side"].to_list()
    keys = list(zip(key(own), sides, strict=True))
    taken = Counter(zip(key(names["item"]), names["side"], strict=True))
    taken.update(one for one, said in zip(keys, new["qualifier"], strict=True) if said is None)
    for at in new["qualifier"].is_not_null().arg_true():
        if copies := taken[keys[at]]:
            ending = f" (other place{f' {copies}' if copies > 1 else ''})"
            while taken[numbered := (key(pl.Series([wanted[at] + ending]))[0], sides[at])]:
                ending = f" (other place {(copies := copies + 1)})"
            taken[numbered] += 1
            wanted[at] += ending
        else:
            taken[keys[at]] += 1
    return pl.Series(wanted, dtype=pl.String)


def _file_by_file(
    new: pl.DataFrame, mentions: pl.DataFrame, names: pl.DataFrame, day: date | None, words: Words, matches: Matches
) -> pl.DataFrame:
    """In their order of receipt, so that a report sent again in other words corrects the first."""
    settled, item_of = [], dict[int, str]()
    for (file_id,), own in new.partition_by("file_id", as_dict=True, maintain_order=True).items():
        in_file = mentions.select("file_id", "piece", *ITEM_KEY).filter(pl.col("file_id") == file_id).iter_rows()
        claimed = {(found, side) for _, piece, item, side in in_file if (found := item or item_of.get(piece))}
        outcomes = _outcomes(own, names, claimed, day, words, matches)
        item_of |= {piece: outcome["item"] for piece, outcome in zip(own["piece"], outcomes, strict=True)}
        found = conform(pl.DataFrame({name: [one.get(name) for one in outcomes] for name in _OUTCOME}), _OUTCOME)
        settled.append(own.with_columns(found))
        names = pl.concat([names, conform(settled[-1].with_columns(first_date=pl.lit(day, pl.Date)), NAME_COLUMNS)])
    return pl.concat(settled)


def _outcomes(
    new: pl.DataFrame,
    names: pl.DataFrame,
    claimed: set[tuple[str, str]],
    day: date | None,
    words: Words,
    matches: Matches,
) -> list[Outcome]:
    """No two pieces of one file become one item, whoever says so: their readings would be averaged."""
    own_names, sides = new["own_name"].to_list(), new["side"].to_list()
    outcomes: list[Outcome] = [{"item": name, "linked_by": "first"} for name in own_names]
    for at in new["same_as"].is_not_null().arg_true():
        outcomes[at] |= {"same_as": new["same_as"][at], "likeness": 1.0, "reason": _SEVERAL_PLACES}
    renamed = with_all(new, ["renamed_from"])["renamed_from"]
    decided = matches.of(own_names, sides, names)
    for at, item in decided.items():
        came_later = item and new["sequence"][at] > matches.made_at(own_names[at], sides[at])
        if item and came_later and _is_elsewhere(new.row(at, named=True), item, names, words):
            decided[at] = None  # Whoever matched this name had not seen this steel.
    said = {at: (renamed[at], "mid_line") for at in renamed.is_not_null().arg_true() if at not in decided}
    said |= {at: (item, "match") for at, item in decided.items() if item}
    times = Counter((item, sides[at]) for at, (item, _) in said.items())
    for at in decided:
        outcomes[at] = {"item": own_names[at], "linked_by": "first"}
    for at, (item, how) in said.items():
        if times[item, sides[at]] == 1 and (item, sides[at]) not in claimed:
            outcomes[at] = {"item": item, "linked_by": how}
            claimed.add((item, sides[at]))
    open_ = [at for at, outcome in enumerate(outcomes) if outcome["linked_by"] == "first" and at not in decided]
    if open_ and names.height:
        for at, outcome in _by_address(new[open_], names, claimed, day, words).items():
            outcomes[open_[at]] |= outcome
    return outcomes


def _is_elsewhere(row: Outcome, item: str, names: pl.DataFrame, words: Words) -> bool:
    if not (place := lasting_facts(row, words)):
        return False
    known = names.filter(item=item, side=row["side"]).iter_rows(named=True)
    return any(merged((place, lasting_facts(one, words))) is None for one in known)


def _by_address(
    new: pl.DataFrame, names: pl.DataFrame, claimed: set[tuple[str, str]], day: date | None, words: Words
) -> dict[int, Outcome]:
    keys = names.select(ITEM_KEY).rows()
    items = list(dict.fromkeys(keys))
    if claimed.issuperset(items):
        return {}
    numbers = {item: number for number, item in enumerate(items)}
    # The as-built thickness on record is the first stated, and a register's is the first of all.
    known = names.with_columns(pl.col("as_built_mm").first(ignore_nulls=True).over(ITEM_KEY))
    links = link(_candidates(new), list(zip((numbers[one] for one in keys), _candidates(known), strict=True)), words)
    outcomes: dict[int, Outcome] = {
        at: {"same_as": items[near.item][0], "likeness": near.likeness, "reason": near.why}
        for at, near in links.proposed.items()
        if items[near.item] not in claimed
    }
    linked = {at: items[number] for at, number in links.linked.items() if items[number] not in claimed}
    apart = _set_apart(new, names, linked, day, words)
    for at, (item, _) in linked.items():
        if at in apart:
            outcomes[at] = {"same_as": item, "likeness": 1.0, "reason": _KEPT_APART}
        else:
            outcomes[at] = dict.fromkeys(_OUTCOME) | {"item": item, "linked_by": "address"}
    return outcomes


def _candidates(rows: pl.DataFrame) -> list[Candidate]:
    title = pl.concat_str("setting", "source_title", separator=" / ", ignore_nulls=True).replace("", None)
    return [
        Candidate(Wording(*wording), side, as_built_mm)
        for side, as_built_mm, *wording in rows.select("side", "as_built_mm", "source_item", *PLACES, title).iter_rows()
    ]


def _set_apart(
    new: pl.DataFrame, names: pl.DataFrame, linked: dict[int, tuple[str, str]], day: date | None, words: Words
) -> set[int]:
    """An address leaves out labels that it cannot read. Where one of those has told rows apart, it still does."""
    if not linked:
        return set()
    pairs = new[list(linked)].select("name_key", "side", "told_by", "source_title")
    pairs = pairs.with_columns(at=pl.Series(list(linked)), item=pl.Series([item for item, _ in linked.values()]))
    pairs = pairs.join(names, on=ITEM_KEY, suffix=":known")
    by_label = pl.col("told_by").ne_missing(pl.col("told_by:known")) | (pl.col("name_key") == pl.col("name_key:known"))
    same_day = pairs.filter(pl.col("first_date") == day) if day else pairs.clear()
    retitled = {
        at
        for at, *titles in same_day.select("at", "source_title", "source_title:known").drop_nulls().iter_rows()
        if len({said for title in titles if (said := telling_words(title, words))}) > 1
    }
    return retitled | set(pairs.filter(by_label)["at"])

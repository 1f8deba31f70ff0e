"""A ship's rows of decision files, as the decisions that stand: each once, and about steel under its present name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import polars as pl

from hullgauge.catalogue.frames import conform, from_rows, no_rows, with_all
from hullgauge.catalogue.inputs import DECISION_FIELDS, ITEM_KEY
from hullgauge.catalogue.stages import DECIDED
from hullgauge.catalogue.vocabulary import SIDES
from hullgauge.identity.address import place_key
from hullgauge.identity.matches import NEW, Matches
from hullgauge.identity.names import WHERE, callable_by, items_called
from hullgauge.identity.places import lasting_facts, merged
from hullgauge.identity.words import Words
from hullgauge.intake.values.names import key
from hullgauge.review.decisions import ANSWER, SAME_STEEL, WITHDRAWN, Decision, digest
from hullgauge.review.questions import YES

Row = dict[str, Any]
Item = tuple[str, str]

_PLACES = ("section", "space")
_MATCH_AUTHOR = "Match file"
_FIELDS = [field.name for field in fields(Decision) if field.name in DECIDED]


def matches_as_decisions(rows: pl.DataFrame) -> pl.DataFrame:
    """A match file has no author or date, so its rows take the day on which it came."""
    rows = rows.with_columns(
        decision=pl.lit(SAME_STEEL), by=pl.lit(_MATCH_AUTHOR), date=pl.col("received_at").dt.date()
    )
    return with_all(rows, DECISION_FIELDS)


def with_decision_ids(rows: pl.DataFrame) -> pl.DataFrame:
    said = conform(rows, DECISION_FIELDS).with_columns(pl.col("date", "due").cast(pl.String)).iter_rows()
    return rows.with_columns(pl.Series("decision_id", [digest(*row) for row in said], pl.String))


def standing(rows: pl.DataFrame | None) -> pl.DataFrame:
    """Without repeats, and without those that a later row withdraws. A repeated answer counts as given last."""
    if rows is None:
        return no_rows(DECIDED)
    decision = pl.col("decision")
    rows = with_decision_ids(rows.filter((decision != SAME_STEEL) | pl.col("same_as").is_not_null()))
    withdrawals = rows.filter(decision == WITHDRAWN).group_by(decision_id=pl.col("reference").str.to_lowercase())
    rows = rows.join(
        withdrawals.agg(until=pl.col("sequence").max()), on="decision_id", how="left", maintain_order="left"
    )
    rows = rows.filter(decision != WITHDRAWN, (pl.col("sequence") > pl.col("until")).fill_null(True))
    own, is_last_word = pl.col("decision_id"), decision.is_in([ANSWER, SAME_STEEL])
    rows = rows.filter(pl.when(is_last_word).then(own.is_last_distinct()).otherwise(own.is_first_distinct()))
    rows = with_all(rows, ["file_name"]).with_columns(
        pl.coalesce("date", pl.col("received_at").dt.date()),
        source_item="item",
        source_file="file_name",
        source_cell=pl.format("{}{}", "source_column", "source_row"),
    )
    return conform(rows, DECIDED)


def matches_among(decided: pl.DataFrame) -> Matches:
    """What people have said of names: in match files, in decisions and in answers to `same_steel` questions."""
    rows = decided.filter(pl.col("decision").is_in([SAME_STEEL, ANSWER])).drop_nulls(["item", "same_as"])
    if rows.is_empty():
        return Matches()
    is_denied = (pl.col("decision") == ANSWER) & (pl.col("answer") != YES)
    rows = rows.with_columns(
        same_as=pl.when(is_denied).then(pl.lit(NEW)).otherwise("same_as"),
        side=pl.when(pl.col("side").is_null()).then(pl.lit(list(SIDES))).otherwise(pl.concat_list("side")),
    )
    return Matches(rows.explode("side"))


def resolved(decided: pl.DataFrame, names: pl.DataFrame, words: Words) -> pl.DataFrame:
    """With each item, section and space as results name it. `unknown` says which of the three, if any, is not found."""
    if decided.is_empty():
        return decided
    rows, items = decided.to_dicts(), _Items(decided, names, words)
    places = {place: _places(place, names, words) for place in _PLACES}
    for row in rows:
        if row["item"] is not None or row["item_id"] is not None:
            found = items.meant_by(row)
            row |= items.described(found[0]) if len(found) == 1 else {"unknown": "item", "item_id": None}
            continue
        for place, known in places.items():
            if row[place] is not None:
                name = known.get(place_key(place, row[place], words))
                row |= {place: name} if name else {"unknown": place}
    return from_rows(rows, DECIDED)


def decisions_of(decided: pl.DataFrame) -> list[Decision]:
    """Those that take effect. One about unknown steel waits for the report that names it."""
    rows = decided.filter(pl.col("unknown").is_null(), pl.col("decision") != SAME_STEEL)
    return [Decision(*row) for row in rows.select(_FIELDS).iter_rows()]


def _places(place: str, names: pl.DataFrame, words: Words) -> dict[str, str]:
    """By its key, the first name of each section or space."""
    spellings = names[place].fill_null(names["implied_space"]) if place == "space" else names[place]
    first_last = spellings.drop_nulls().unique(maintain_order=True).reverse()
    return {place_key(place, text, words): text for text in first_last}


class _Items:
    """Finds the items that decisions name, by the names that were known when each was received."""

    def __init__(self, decided: pl.DataFrame, names: pl.DataFrame, words: Words) -> None:
        self._words = words
        self._by_name: dict[int, dict[Item, list[str]]] = {}
        for (sequence,), own in decided.drop_nulls("item").partition_by("sequence", as_dict=True).items():
            asked = own.select(ITEM_KEY).iter_rows()
            wanted = [(name, each) for name, side in asked for each in ([side] if side else SIDES)]
            self._by_name[sequence] = items_called(names, wanted, sequence)
        self._wordings: dict[str, list[Row]] = defaultdict(list)
        placed = decided.drop_nulls("item").filter(pl.any_horizontal(pl.col(_PLACES).is_not_null()))
        self._keys = dict(zip(placed["item"], key(placed["item"]), strict=True))
        if self._keys:
            called = callable_by(names)
            for wording in called.filter(pl.col("name_key").is_in(list(self._keys.values()))).iter_rows(named=True):
                self._wordings[wording["name_key"]].append(wording)
        self._ids: dict[Item, int] = {}
        self._by_id: dict[int, list[Item]] = defaultdict(list)
        for item, side, item_id, name_id in names.select(*ITEM_KEY, "item_id", "name_id").unique().iter_rows():
            self._ids[item, side] = item_id
            self._by_id[name_id].append((item, side))

    def meant_by(self, row: Row) -> list[Item]:
        """An id or a place picks one of a name's items. Where they point to different steel, none is trusted."""
        sides, by_name = [row["side"]] if row["side"] else SIDES, self._by_name.get(row["sequence"], {})
        named = [(item, side) for side in sides for item in by_name.get((row["item"], side), ())]
        if row["item"] is not None and any(row[place] for place in _PLACES):
            named = self._at_its_place(row, sides)
            if not named and self._keys[row["item"]] in self._wordings:
                return []
        if not (numbered := self._by_id.get(row["item_id"])):
            return named
        return [item for item in numbered if item[1] in sides and (item in named or not named)]

    def _at_its_place(self, row: Row, sides: Sequence[str]) -> list[Item]:
        """The items of the row's name that its space and section allow: those known to be there, if any are."""
        said = dict.fromkeys(WHERE) | {name: row[name] for name in (*_PLACES, "source_item")}
        place, fits, is_there = lasting_facts(said, self._words), dict[Item, bool](), set[Item]()
        for wording in (
            wording for wording in self._wordings.get(self._keys[row["item"]], ()) if wording["side"] in sides
        ):
            known = wording | {"space": wording["space"] or wording["implied_space"]}
            item, facts = (wording["item"], wording["side"]), lasting_facts(known, self._words)
            fits[item] = fits.get(item, True) and merged((place, facts)) is not None
            is_there |= {item} if place.keys() & facts.keys() else set()
        fitting = [item for item, is_fit in fits.items() if is_fit]
        return [item for item in fitting if item in is_there] or fitting

    def described(self, item: Item) -> Row:
        return {"item": item[0], "side": item[1], "item_id": self._ids[item]}

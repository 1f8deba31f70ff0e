"""Find the items that a person names in a decision or an answer."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import polars as pl

from hullgauge.errors import UsageError
from hullgauge.intake.values.names import key, nearest
from hullgauge.warehouse.fetch import Row, rows

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_NAMED = 5
_NAMES = "SELECT DISTINCT item, side, item_id, source_item, own_name FROM item_names WHERE imo = ? ORDER BY ALL"


class ItemLookup:
    """Takes a whole name, in any case and spacing, with or without its side after it.

    A part of a name will not do: "Deck 1" must never record a repair of "Deck 12".
    """

    def __init__(self, items: Sequence[Row], unknown: str) -> None:
        """`unknown` starts the message for a name that none of the items has."""
        self.unknown, self.names = unknown, pl.Series([item["item"] for item in items], dtype=pl.String)
        self.by_name: dict[str, dict[tuple[str, str], Row]] = {}
        # The name that results show outranks one that a file gave.
        for column in ("source_item", "own_name", "item"):
            named = [item for item in items if item.get(column)]
            found: dict[str, dict[tuple[str, str], Row]] = defaultdict(dict)
            for name, item in zip(key(pl.Series([row[column] for row in named], dtype=pl.String)), named, strict=True):
                found[name][item["item"], item["side"]] = {part: item[part] for part in ("item", "side", "item_id")}
            self.by_name |= found

    @classmethod
    def of_ship(cls, duck: DuckDBPyConnection, imo: int) -> ItemLookup:
        return cls(rows(duck, _NAMES, imo), f"IMO {imo} has no item called")

    def every_side(self, wanted: str) -> list[Row]:
        """The item's rows of `item`, `side` and `item_id`: all its sides, unless one follows the name."""
        found = self._called(wanted)
        if not found and (sided := re.fullmatch(r"(?is)(.+)\s([PSC])\s*", wanted)):
            found = [item for item in self._called(sided[1]) if item["side"] == sided[2].upper()]
        if not found:
            like = nearest(wanted, self.names, 3) if wanted.strip() else []
            hint = f"Did you mean: {'; '.join(like)}?" if like else "Give its whole name, in quotes if it has spaces."
            raise UsageError(f"{self.unknown} {wanted!r}. {hint}")
        if len(names := list(dict.fromkeys(item["item"] for item in found))) > 1:
            raise UsageError(f"{wanted!r} is the name of {len(names)} items. Say which: {'; '.join(names[:_NAMED])}.")
        return found

    def one_item(self, wanted: str, sides: Sequence[str]) -> list[Row]:
        """On the given sides. With none given, the item must be on one side only."""
        found = self.every_side(wanted)
        name, has = found[0]["item"], [item["side"] for item in found]
        if lacking := [side for side in sides if side not in has]:
            raise UsageError(f"There is no {wanted!r} on side {lacking[0]}. It is on side {' and '.join(has)}.")
        if not sides and len(found) > 1:
            either = " or ".join(f"'{name} {side}'" for side in has)
            raise UsageError(f"{name} is on sides {' and '.join(has)}. Give the side, or name it as {either}.")
        return [item for item in found if not sides or item["side"] in sides]

    def _called(self, name: str) -> list[Row]:
        return list(self.by_name.get(key(pl.Series([" ".join(name.split())]))[0], {}).values())

"""Find a ship by what a person calls her."""

from __future__ import annotations

from difflib import get_close_matches

import sqlalchemy as sa

from hullgauge.errors import UsageError
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import ships

_MOST_LISTED = 10


def ship_named(warehouse: Warehouse, wanted: str) -> int:
    """The IMO number of the one ship with this name or, failing that, with this as a part of her name.

    Case and spacing do not count. Digits alone must be a whole name, since they are more likely a mistyped IMO number.
    """
    fleet = warehouse.database.rows(sa.select(ships.c.imo, ships.c.name).order_by(ships.c.name, ships.c.imo))
    names: dict[int, str] = {ship["imo"]: ship["name"] for ship in fleet}
    keys, key = {imo: _key(name) for imo, name in names.items()}, _key(wanted)
    found = [imo for imo in keys if keys[imo] == key]
    if not found and key and not key.isdigit():
        found = [imo for imo in keys if key in keys[imo]]
    if len(found) == 1:
        return found[0]
    if found:
        raise UsageError(f"{wanted!r} fits several ships: {_listed(found, names)}. Give the IMO number of one.")
    unknown = f"{wanted!r} is neither a registered ship's name nor an IMO number, which has seven digits."
    if not names:
        raise UsageError(f"{unknown} No ship is registered yet: ingest a ship register first.")
    close = get_close_matches(key, keys.values())
    if alike := [imo for imo in keys if keys[imo] in close]:
        raise UsageError(f"{unknown} Did you mean: {_listed(alike, names)}?")
    raise UsageError(f"{unknown} The ships are: {_listed(list(names), names)}.")


def _key(name: str) -> str:
    return "".join(name.casefold().split())


def _listed(imos: list[int], names: dict[int, str]) -> str:
    listed = "; ".join(f"{names[imo]} (IMO {imo})" for imo in imos[:_MOST_LISTED])
    rest = len(imos) - _MOST_LISTED
    return f"{listed}; and {rest:,} more, which `hullgauge status` lists" if rest > 0 else listed

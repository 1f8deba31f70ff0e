"""What keeps files from coming in, or receipts from going out. A fault is alerted until it is cleared."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from hullgauge.warehouse.database import hold_lock, now
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import faults

_LOCK = 0x4641554C
_LONGEST = 400


def standing(warehouse: Warehouse) -> list[dict[str, Any]]:
    return warehouse.database.rows(faults.select().order_by("since", "subject"))


def settle(warehouse: Warehouse, kind: str, found: Mapping[str, str | None], only_these: bool = False) -> None:
    """By subject, what is wrong, or None if nothing is. With `only_these`, every other fault of the kind is gone."""
    own = sa.select(faults.c.subject, faults.c.summary).filter_by(kind=kind)
    stored = {row["subject"]: row["summary"] for row in warehouse.database.rows(own)}
    wanted = dict.fromkeys(stored if only_these else ()) | {name: text and _line(text) for name, text in found.items()}
    if not (changed := {subject: text for subject, text in wanted.items() if text != stored.get(subject)}):
        return
    with warehouse.database.write() as connection:
        hold_lock(connection, _LOCK)
        for subject, text in changed.items():
            since = connection.scalar(sa.select(faults.c.since).filter_by(subject=subject)) or now()
            connection.execute(faults.delete().filter_by(subject=subject))
            if text:
                connection.execute(faults.insert().values(subject=subject, kind=kind, summary=text, since=since))


def _line(text: str) -> str:
    """A server's own words are part of it, and may be anything."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())[:_LONGEST]

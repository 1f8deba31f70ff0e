"""The ledger: a row for each file received, with its receipt."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from hullgauge.errors import UsageError
from hullgauge.findings import Receipt
from hullgauge.warehouse.commit import Conflict, first_to_insert
from hullgauge.warehouse.database import insert
from hullgauge.warehouse.disk import sha256_of
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import file_ships, files

FileRow = dict[str, Any]
UNLOADED = ("quarantined", "waiting")

_LISTING = sa.select(*(column for column in files.c if column.name != "receipt")).order_by("sequence", "file_id")


def receipt_columns(receipt: Receipt) -> FileRow:
    named = {
        name: getattr(receipt, name) for name in ("file_id", "name", "sha256", "outcome", "kind", "rows", "summary")
    }
    return named | {
        "errors": receipt.count("error"),
        "warnings": receipt.count("warning"),
        "receipt": receipt.to_json(),
    }


def record(
    connection: sa.Connection, row: Mapping[str, Any], names: Iterable[tuple[int, date | None]], replaces: Iterable[str]
) -> None:
    """Enter a file, in place of earlier attempts at it. Raises `Conflict` if it has been entered meanwhile."""
    if stale := list(replaces):
        connection.execute(files.delete().where(files.c.file_id.in_(stale), files.c.outcome != "loaded"))
    with first_to_insert():
        insert(connection, files, [row])
    insert(connection, file_ships, [{"file_id": row["file_id"], "imo": imo, "survey_date": day} for imo, day in names])


def select(warehouse: Warehouse, *where: sa.ColumnElement[bool]) -> list[FileRow]:
    """Oldest first, without their receipts, which can be large."""
    return warehouse.database.rows(_LISTING.where(*where))


def receipt_of(warehouse: Warehouse, file_id: str) -> Receipt:
    rows = warehouse.database.rows(sa.select(files.c.receipt).where(files.c.file_id == file_id))
    if not rows:
        raise Conflict
    return Receipt.from_json(rows[0]["receipt"])


def repeat_of(warehouse: Warehouse, file: FileRow) -> Receipt:
    return replace(receipt_of(warehouse, file["file_id"]), outcome=file["outcome"], changes=[], repeat=True)


def named_by(warehouse: Warehouse, file_id: str) -> list[tuple[int, date | None]]:
    return [
        (row["imo"], row["survey_date"])
        for row in warehouse.database.rows(file_ships.select().filter_by(file_id=file_id))
    ]


def find(warehouse: Warehouse, wanted: str, prefer: Iterable[str] = ()) -> FileRow:
    """One file, by its path, its name, or the start of its id or SHA-256. Of several, one in a `prefer` outcome."""
    found = select(warehouse, files.c.sha256 == sha256_of(Path(wanted))) if Path(wanted).is_file() else []
    found = found or select(warehouse, files.c.name.in_((wanted, Path(wanted).name)))
    if not found and len(wanted) >= 6:
        starts = (column.startswith(wanted.lower(), autoescape=True) for column in (files.c.file_id, files.c.sha256))
        found = select(warehouse, sa.or_(*starts))
    found = [row for row in found if row["outcome"] in prefer] or found
    if not found:
        raise UsageError(f"No file {wanted!r} in the ledger. `hullgauge files` lists them.")
    if len(found) > 1:
        listed = "; ".join(
            f"{row['file_id']} ({row['outcome']}, received {row['received_at']:%Y-%m-%d %H:%M})" for row in found
        )
        raise UsageError(f"{wanted!r} is more than one file. Name it by its id: {listed}.")
    return found[0]

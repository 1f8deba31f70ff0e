"""The receipt of a file that has loaded before."""

from __future__ import annotations

import polars as pl
import sqlalchemy as sa

from hullgauge.findings import REPLACED_SINCE, Finding, Receipt
from hullgauge.warehouse import ledger
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.ship_state import STRUCTURE, load_states
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import file_ships, files


def receipt_again(warehouse: Warehouse, file: FileRow) -> Receipt:
    """Sending a file again does not undo its correction, though its sender may mean it to."""
    receipt = ledger.repeat_of(warehouse, file)
    if file["outcome"] == "loaded" and (rows := _replaced_rows(warehouse, file)):
        cause = "A later file has replaced rows of this one, and still does."
        receipt.findings.insert(0, Finding("warning", REPLACED_SINCE, cause, "Withdraw it to restore them.", rows))
    return receipt


def _replaced_rows(warehouse: Warehouse, file: FileRow) -> int:
    own = file_ships.alias()
    same = (own.c.imo == file_ships.c.imo) & own.c.survey_date.is_not_distinct_from(file_ships.c.survey_date)
    followed = sa.select(own.c.imo, own.c.survey_date).distinct().select_from(file_ships.join(files).join(own, same))
    followed = followed.where(
        own.c.file_id == file["file_id"], files.c.outcome == "loaded", files.c.sequence > file["sequence"]
    )
    if file["kind"] in ("ships", "matches") or not (shared := warehouse.database.rows(followed)):
        return 0
    states, count = load_states(warehouse, {row["imo"] for row in shared}), 0
    for row in shared:
        if part := states[row["imo"]].parts.get(("readings", day) if (day := row["survey_date"]) else STRUCTURE):
            rows = part.read(warehouse.home, ["file_id", "superseded", "as_built_mm"]).drop_nulls("as_built_mm")
            count += rows.filter("superseded", pl.col("file_id") == file["file_id"]).height
    return count

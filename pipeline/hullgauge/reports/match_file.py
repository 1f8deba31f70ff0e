"""Proposed matches, and the links already made, as a file for a person to correct."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from hullgauge.reports.export import Workbook, replacing, write_csv
from hullgauge.warehouse.fetch import Row, rows

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

COLUMNS = ("imo", "item", "side", "same_as", "state", "likeness", "note")
ENDINGS = (".csv", ".xlsx")

_MATCHES = """
    SELECT imo, own_name AS item, side, coalesce(same_as, n.item) AS same_as,
        if(n.same_as IS NULL, 'linked', 'proposed') AS state, round(likeness, 2) AS likeness,
        coalesce(reason, 'Linked by its ' || replace(linked_by, '_', '-') || '.') AS note
    FROM item_names n
    WHERE imo = $1 AND (n.same_as IS NOT NULL OR $2 AND linked_by IN ('address', 'mid_line', 'match'))
    GROUP BY ALL ORDER BY state DESC, item, side
"""


def matches(duck: DuckDBPyConnection, imo: int, with_links: bool) -> list[Row]:
    return rows(duck, _MATCHES, imo, with_links)


def write(path: Path, found: list[Row]) -> None:
    lines = ([row[name] for name in COLUMNS] for row in found)
    if path.suffix.lower() == ".xlsx":
        with Workbook(path) as book:
            book.table(book.sheet("Matches", (10, 60, 6, 60, 10, 9, 70)), 0, COLUMNS, lines)
    else:
        # With the mark, Excel opens names in any script rightly.
        encoding = "utf-8-sig" if any(not str(row).isascii() for row in found) else "utf-8"
        with replacing(path) as draft, draft.open("w", encoding=encoding, newline="") as stream:
            write_csv(stream, COLUMNS, lines)

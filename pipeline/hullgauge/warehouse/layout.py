"""The columns that every Parquet file of a kind starts with. Readings and structure add those a file stated."""

from hullgauge.catalogue.column import names
from hullgauge.catalogue.views import VIEWS

_TRENDS = tuple(name for name in VIEWS["item_trends"].columns if name not in (*VIEWS["item_results"].columns, "note"))
_SOURCE = names("file_id received_at source_sheet superseded")

PART_COLUMNS = {
    "readings": (*names("imo survey_date item side kind point as_built_mm gauged_mm"), *_SOURCE),
    "structure": (*(name for name in VIEWS["structure"].columns if not name.startswith(("source", "file"))), *_SOURCE),
    "items": (*VIEWS["item_results"].columns, *_TRENDS),
    "members": VIEWS["section_members"].columns,
}
# A cell's address is kept in two parts, which compress to almost nothing.
CELL_COLUMNS = {"source_column": "VARCHAR", "source_row": "INTEGER"}
SOURCED = ("readings", "structure")

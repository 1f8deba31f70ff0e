"""The columns that every Parquet file of a kind starts with. Rows from files add those that the file stated."""

from hullgauge.catalogue import stages
from hullgauge.catalogue.column import names
from hullgauge.catalogue.inputs import DECISION_FIELDS
from hullgauge.catalogue.internal import NAME_COLUMNS
from hullgauge.catalogue.views import VIEWS

_TRENDS = tuple(name for name in VIEWS["item_trends"].columns if name not in (*VIEWS["item_results"].columns, "note"))
_STANDING = names("""
    shown_on standing_status standing_reason standing_due standing_mm open_pit_mm open_groove_mm open_edge_mm
""")
_FILE = names("file_id sequence received_at source_sheet")
_SOURCE = ("source_item", *_FILE, "superseded")

PART_COLUMNS = {
    "readings": (*names("imo survey_date item side kind point as_built_mm gauged_mm remarks superseded_as"), *_SOURCE),
    "structure": (*(name for name in VIEWS["structure"].columns if not name.startswith(("source", "file"))), *_SOURCE),
    "decisions": (*DECISION_FIELDS, *_FILE),
    "names": ("imo", *NAME_COLUMNS),
    "spellings": names("imo item"),
    "copies": names("imo file_id survey_date detail"),
    "doubts": ("imo", *stages.DOUBTS),
    "items": (*VIEWS["item_results"].columns, *_TRENDS, *_STANDING),
    "members": VIEWS["section_members"].columns,
    "decided": stages.DECIDED,
    "flags": ("imo", *stages.FLAGS),
    "clearings": (*VIEWS["clearings"].columns, "is_logged"),
    "question_items": VIEWS["question_items"].columns,
    "question_places": VIEWS["question_places"].columns,
}
# A cell's address is kept in two parts, which compress to almost nothing.
CELL_COLUMNS = {"source_column": "VARCHAR", "source_row": "INTEGER"}
SOURCED = ("readings", "structure", "decisions")

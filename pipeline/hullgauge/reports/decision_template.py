"""A workbook for the office to fill in, which reads back as a decision file."""

from __future__ import annotations

from hullgauge.catalogue import vocabulary
from hullgauge.catalogue.inputs import DECISION_FIELDS
from hullgauge.intake.layouts.blocks import RESULTS_MARK
from hullgauge.intake.layouts.decisions import FREE_TEXT
from hullgauge.reports.export import Workbook
from hullgauge.review.decisions import KINDS
from hullgauge.warehouse.fetch import Row

_LISTS = {
    "decision": tuple(KINDS),
    "side": (*vocabulary.SIDES, "P&S"),
    "kind": vocabulary.KINDS,
    "coating": vocabulary.COATINGS,
}
_WIDTHS = {"item": 40, "same_as": 40, "note": 40, "decision": 20, "by": 20, "reference": 20}
_ROWS = 2000


def add_decision_sheets(book: Workbook, ship: Row | None) -> None:
    """A sheet to fill in, and one that says what each decision needs. With no ship, each row names its own."""
    headers = [name for name in DECISION_FIELDS if name != "imo" or ship is None]
    sheet = book.sheet("Decisions", [_WIDTHS.get(name, 13) for name in headers])
    top = 3 if ship else 0
    if ship:
        book.put(sheet, 0, ["Ship's name:", ship["name"]])
        book.put(sheet, 1, ["IMO number:", ship["imo"]])
    book.table(sheet, top, headers, ())
    # As text, so that the spreadsheet makes no date of a name such as 1-2, and no number of an id such as 12e45.
    text = book.book.add_format({"num_format": "@"})
    for column, name in enumerate(headers):
        if name in _LISTS:
            sheet.data_validation(top + 1, column, top + _ROWS, column, {"validate": "list", "source": [*_LISTS[name]]})
        elif name in ("date", "due", "item", "same_as", "question_id", *FREE_TEXT):
            sheet.set_column(column, column, _WIDTHS.get(name, 13), book.day if name in ("date", "due") else text)
    guide = book.sheet("Guide", (22, 44, 100))
    book.put(guide, 0, [RESULTS_MARK])
    book.put(guide, 1, ["Each row needs its date and who decided. An item needs its side, unless it has only one."])
    rows = [(word, "; ".join(map(" or ".join, kind.needs)), kind.effect) for word, kind in KINDS.items()]
    book.table(guide, 3, ("Write", "Also give", "What it does"), rows)

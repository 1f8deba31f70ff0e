"""Questions as a sheet to fill in and ingest: a row for each item, or one for a question that is answered whole."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path

from hullgauge.errors import UsageError
from hullgauge.intake.layouts.blocks import RESULTS_MARK
from hullgauge.reports.export import Workbook, replacing, write_csv
from hullgauge.review.questions import KINDS, meanings
from hullgauge.warehouse.fetch import Row

# Each header, with its column's width.
_COLUMNS = {
    "imo": 9,
    "question_id": 12,
    "kind": 14,
    "question": 60,
    "choices": 14,
    "suggested": 10,
    "item": 34,
    "side": 5,
    "same_as": 22,
    "item_id": 8,
    "answer": 10,
    "by": 16,
    "date": 12,
    "note": 30,
}
_TO_FILL = ("answer", "by", "date", "note")
_INSTRUCTIONS = "On the sheet Questions, fill in answer, by and date, then ingest this file. Rows with no answer wait."


def write_answer_sheet(path: Path, questions: Sequence[Row], items: Mapping[str, Sequence[Row]]) -> int:
    """As .xlsx or .csv, by the name's ending. Returns the number of rows. No answer is filled in for the user."""
    lines = [
        question | {"question": question["text"]} | item
        for question in questions
        for item in (KINDS[question["kind"]].by_item and items[question["question_id"]]) or [{}]
    ]
    if path.suffix.lower() == ".xlsx":
        _write_workbook(path, lines)
    elif path.suffix.lower() == ".csv":
        # With the mark, Excel opens names in any script rightly.
        encoding = "utf-8" if str(lines).isascii() else "utf-8-sig"
        with replacing(path) as draft, draft.open("w", encoding=encoding, newline="") as stream:
            write_csv(stream, list(_COLUMNS), ([line.get(name) for name in _COLUMNS] for line in lines))
    else:
        raise UsageError(f"{path}: the name must end in .xlsx or .csv.")
    return len(lines)


def _write_workbook(path: Path, lines: Sequence[Row]) -> None:
    names = list(_COLUMNS)
    with Workbook(path, may_cut=True) as book:
        sheet = book.sheet("Questions", list(_COLUMNS.values()))
        book.table(sheet, 0, names, ())
        for row, line in enumerate(lines, 1):
            book.put(sheet, row, [line.get(name) for name in names], book.wrapped)
            for name in _TO_FILL:
                sheet.write_blank(row, names.index(name), None, book.day_to_fill if name == "date" else book.to_fill)
        row, column = 1, names.index("answer")
        offers = [(line["kind"], line["choices"]) for line in lines]
        for (kind, choices), run in groupby(offers):
            last = row + len(list(run)) - 1
            # A scan's question also takes a figure that is not in the list.
            listed = {"validate": "list", "source": choices.split(", "), "show_error": kind != "scan"}
            sheet.data_validation(row, column, last, column, listed)
            row = last + 1
        legend = book.sheet("Choices", (18, 12, 70))
        book.put(legend, 0, [RESULTS_MARK])
        book.put(legend, 1, [_INSTRUCTIONS], book.bold)
        explained = dict.fromkeys(
            (kind, *choice) for kind, choices in dict.fromkeys(offers) for choice in meanings(kind, choices).items()
        )
        book.table(legend, 2, ("Kind of question", "Choice", "What it means"), explained)

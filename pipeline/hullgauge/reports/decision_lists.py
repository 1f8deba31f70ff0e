"""The two lists of a ship's workbook that can be ticked off and ingested again: what to renew, and what to review."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from hullgauge.catalogue.vocabulary import KINDS
from hullgauge.intake.layouts.blocks import RESULTS_MARK
from hullgauge.reports.export import Workbook
from hullgauge.reports.review_lists import ASKED
from hullgauge.warehouse.fetch import Row, rows
from hullgauge.wording import STATUS_WORDS

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hullgauge.trends.planning import Remedy

HEADER_ROW = 3

_INSTRUCTIONS = (
    "To record a repair or an acceptance, fill in Decision, Date and By in the yellow columns, save, and ingest this "
    "workbook. An insert also needs its Point or Kind."
)
# Each header, with its column's width.
_NAMING = {"Item": 40, "Side": 5, "Space": 18, "Member": 17, "Why": 44, "Gauged on": 11, "As-built (mm)": 9}
_RENEWAL_FIGURES = {"Found (mm)": 9, "Renewal (mm)": 9, "Steel (t)": 8, "Advice": 26}
_REVIEW_FIGURES = {"Last mean (mm)": 9, "Renewal (mm)": 9, "Least local reading (mm)": 12, "Status": 13, "Advice": 26}
_SAID = {"Remarks": 24, "Open question": 40}
_TO_FILL = {
    "Decision": 14,
    "Date": 11,
    "By": 16,
    "Point": 7,
    "Kind": 9,
    "Renewed (mm)": 10,
    "Reference": 16,
    "Note": 24,
}
_CHOICES = {"Decision": ("renewed", "insert", "doubler", "accepted", "reading_wrong"), "Kind": KINDS}

_ITEMS = f"""
    SELECT item AS "Item", side AS "Side", space AS "Space", member AS "Member", as_built_mm AS "As-built (mm)",
        renewal_mm AS "Renewal (mm)", remarks AS "Remarks", asked AS "Open question", item_id AS "Item id", {{columns}}
    FROM current_items LEFT JOIN {ASKED} USING (item, side) WHERE {{which}} ORDER BY space, item, side
"""
_RENEWALS = _ITEMS.format(
    columns="""coalesce(reason, 'Below renewal thickness') AS "Why", coalesce(held_on, survey_date) AS "Gauged on",
        round(coalesce(thickness_mm, gauged_mm), 2) AS "Found (mm)", round(tonnes, 3) AS "Steel (t)",
        rule_minimum_advice AS "Advice" """,
    which="status = 'renew'",
)
_REVIEWS = _ITEMS.format(
    columns="""review AS "Why", survey_date AS "Gauged on", round(gauged_mm, 2) AS "Last mean (mm)",
        least(least_pit_mm, least_groove_mm, least_edge_mm) AS "Least local reading (mm)",
        replace(status, '_', ' ') AS "Status", nullif(reason, review) AS "Advice" """,
    which="review IS NOT NULL",
)


def results_sheet(
    book: Workbook, name: str, ship: Row, widths: Sequence[float], instructions: str | None = None
) -> Any:
    """A sheet with its title rows, marked so that its figures are never read back as readings."""
    sheet = book.sheet(name, widths)
    book.put(sheet, 0, [RESULTS_MARK, instructions])
    book.put(sheet, 1, [f"{name}: {ship['name']}, IMO {ship['imo']}"], book.bold)
    book.put(sheet, 2, [f"The ship's status: {STATUS_WORDS[ship['status']]}. {ship['verdict']}"])
    return sheet


def add_renewal_list(book: Workbook, duck: DuckDBPyConnection, ship: Row, remedies: Sequence[Remedy]) -> None:
    """Items under their own limit, then those proposed for the hull girder."""
    lines = {(line["Item"], line["Side"]): line for line in rows(duck, _RENEWALS)}
    for line in _for_the_girder(duck, remedies):
        lines.setdefault((line["Item"], line["Side"]), line)
    _add_list(book, "Renewal list", ship, _RENEWAL_FIGURES, list(lines.values()))


def add_review_list(book: Workbook, duck: DuckDBPyConnection, ship: Row) -> None:
    _add_list(book, "For review", ship, _REVIEW_FIGURES, rows(duck, _REVIEWS))


def _for_the_girder(duck: DuckDBPyConnection, remedies: Sequence[Remedy]) -> Iterator[Row]:
    query = """SELECT DISTINCT item, side, n.item_id, survey_date
        FROM item_names n LEFT JOIN current_items USING (item, side)"""
    known = {(name["item"], name["side"]): name for name in (rows(duck, query) if remedies else ())}
    for verdict, proposal in remedies:
        for member in proposal.members.iter_rows(named=True) if proposal else ():
            item = known.get((member["item"], member["side"]), {})
            yield {
                "Item": member["item"],
                "Side": member["side"],
                "Member": member["member"],
                "Why": f"Proposed for hull girder strength at {verdict['section']}",
                "Gauged on": item.get("survey_date"),
                "As-built (mm)": member["as_built_mm"],
                "Found (mm)": round(member["thickness_mm"], 2),
                "Steel (t)": None if proposal and proposal.per_metre else round(member["tonnes"], 3),
                "Advice": "Not gauged; estimated." if member["estimated"] else None,
                "Item id": item.get("item_id"),
            }


def _add_list(book: Workbook, name: str, ship: Row, figures: Mapping[str, int], lines: Sequence[Row]) -> None:
    widths = {**_NAMING, **figures, **_SAID, **_TO_FILL, "Item id": 8}
    # A column with nothing in it is narrow, which brings those to fill in nearer.
    widths |= {head: 9 for head in ("Space", "Advice", *_SAID) if not any(line.get(head) for line in lines)}
    heads = list(widths)
    sheet = results_sheet(book, name, ship, list(widths.values()), _INSTRUCTIONS if lines else None)
    book.table(sheet, HEADER_ROW, heads, () if lines else [["None."]])
    if not lines:
        return
    sheet.freeze_panes(HEADER_ROW + 1, 2)
    for row, line in enumerate(lines, HEADER_ROW + 1):
        book.put(sheet, row, [line.get(head) for head in heads], book.wrapped)
        for head in _TO_FILL:
            sheet.write_blank(row, heads.index(head), None, book.day_to_fill if head == "Date" else book.to_fill)
    for head, choices in _CHOICES.items():
        column, rule = heads.index(head), {"validate": "list", "source": list(choices)}
        sheet.data_validation(HEADER_ROW + 1, column, HEADER_ROW + len(lines), column, rule)

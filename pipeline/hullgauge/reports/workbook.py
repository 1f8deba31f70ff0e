"""A ship's workbook: the yard's renewal list, the surveyor's, the firm's annual gauging list, and TM-style sheets."""

from __future__ import annotations

import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullgauge.condition.clearing import CONFIRMING_READINGS
from hullgauge.reports.decision_lists import HEADER_ROW, add_renewal_list, add_review_list, results_sheet
from hullgauge.reports.export import Workbook
from hullgauge.reports.gauging_list import ship_items
from hullgauge.reports.template import add_gauging_sheet, add_lists
from hullgauge.warehouse.disk import write_whole
from hullgauge.warehouse.fetch import Row

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hullgauge.trends.planning import Remedy

# Port and starboard share a row where they share their figures, as on the forms.
_FORMS = """
    SELECT
        CASE
            WHEN section IS NOT NULL AND member LIKE '%longitudinal' THEN 'TM3 Longitudinal members'
            WHEN section IS NOT NULL THEN 'TM2 Transverse sections'
            WHEN member IN ('deck_plate', 'sheer_strake', 'side_shell', 'bilge_plate', 'bottom_plate')
                THEN 'TM1 Deck and shell'
            WHEN member IN ('web_frame', 'floor') THEN 'TM4 Transverse members'
            WHEN member = 'transverse_bulkhead' THEN 'TM5 Bulkheads'
            WHEN member IN ('side_frame', 'frame_bracket') THEN 'TM7 Hold frames'
            ELSE 'TM6 Other members'
        END AS form,
        item, coalesce(section, space) AS place, survey_date, as_built_mm, renewal_mm,
        round(max(gauged_mm) FILTER (side <> 'S'), 2), round(max(gauged_mm) FILTER (side = 'S'), 2),
        round(max(diminution_mm) FILTER (side <> 'S'), 2), round(max(diminution_pct) FILTER (side <> 'S'), 1),
        round(max(diminution_mm) FILTER (side = 'S'), 2), round(max(diminution_pct) FILTER (side = 'S'), 1),
        string_agg(
            side || ': ' || CASE WHEN renewed_mm IS NULL THEN '' ELSE 'renewed, ' END || replace(status, '_', ' '), '; '
            ORDER BY side
        )
    FROM current_items
    GROUP BY form, item, place, survey_date, as_built_mm, renewal_mm, side = 'C'
    ORDER BY form, place, item
"""
_FORM_HEADS = (
    *("Item", "Section or space", "Gauged on", "As-built (mm)", "Renewal (mm)", "Gauged P or C (mm)", "Gauged S (mm)"),
    *("Diminution P or C (mm)", "Diminution P or C (%)", "Diminution S (mm)", "Diminution S (%)", "Status"),
)


def write_workbook(path: Path, duck: DuckDBPyConnection, ship: Row, remedies: Sequence[Remedy]) -> None:
    """Of each item as last gauged. Ingesting it reads the decisions on its two lists, and the annual gauging sheet."""
    forms: dict[str, list[tuple[Any, ...]]] = {}
    for form, *row in duck.execute(_FORMS).fetchall():
        forms.setdefault(form, []).append(tuple(row))
    buffer = io.BytesIO()
    with Workbook(buffer, may_cut=True) as book:
        add_renewal_list(book, duck, ship, remedies)
        add_review_list(book, duck, ship)
        add_gauging_sheet(
            book, "Annual gauging", ship, ship_items(duck, ship["imo"], only_due=True), CONFIRMING_READINGS
        )
        for form, rows in forms.items():
            sheet = results_sheet(book, form, ship, [60, 24, *[12] * (len(_FORM_HEADS) - 3), 36])
            book.table(sheet, HEADER_ROW, _FORM_HEADS, rows)
        add_lists(book)
    write_whole(path, buffer.getvalue(), durable=False)

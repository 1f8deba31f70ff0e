"""A ship's workbook: the yard's renewal list, the surveyor's, the firm's annual gauging list, and TM-style sheets."""

from __future__ import annotations

import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullgauge.condition.evidence import CONVINCING_READINGS
from hullgauge.intake.layouts.blocks import RESULTS_MARK
from hullgauge.reports.export import Workbook
from hullgauge.reports.gauging_list import ship_items
from hullgauge.reports.template import add_gauging_sheet, add_lists
from hullgauge.warehouse.disk import write_whole
from hullgauge.warehouse.fetch import Row
from hullgauge.wording import STATUS_WORDS

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hullgauge.trends.planning import Remedy

_RENEWALS = """
    SELECT item, side, space, member, coalesce(reason, 'Below renewal thickness') AS why,
        coalesce(held_on, survey_date), as_built_mm, round(coalesce(thickness_mm, gauged_mm), 2), renewal_mm,
        round(tonnes, 3), rule_minimum_advice
    FROM current_items WHERE status = 'renew' ORDER BY space, item, side
"""
_RENEWAL_HEADS = (
    "Item",
    "Side",
    "Space",
    "Member",
    "Why",
    "Gauged on",
    "As-built (mm)",
    "Found (mm)",
    "Renewal (mm)",
    "Steel (t)",
    "Note",
)
_REVIEWS = """
    SELECT item, side, space, member, review, survey_date, as_built_mm, round(gauged_mm, 2), renewal_mm,
        least(least_pit_mm, least_groove_mm, least_edge_mm), replace(status, '_', ' '), nullif(reason, review)
    FROM current_items WHERE review IS NOT NULL ORDER BY space, item, side
"""
_REVIEW_HEADS = (
    *("Item", "Side", "Space", "Member", "Why", "Gauged on", "As-built (mm)", "Last mean (mm)", "Renewal (mm)"),
    *("Least local reading (mm)", "Status", "Note"),
)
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
    """Of each item as last gauged. Ingesting the workbook reads the annual gauging sheet alone."""

    def add(name: str, heads: Sequence[str], widths: Sequence[float], rows: Sequence[Sequence[Any]]) -> None:
        sheet = book.sheet(name, [*widths, *[12] * (len(heads) - len(widths) - 1), 36])
        book.put(sheet, 0, [RESULTS_MARK])
        book.put(sheet, 1, [f"{name}: {ship['name']}, IMO {ship['imo']}"], book.bold)
        book.put(sheet, 2, [f"The ship's status: {STATUS_WORDS[ship['status']]}. {ship['verdict']}"])
        book.table(sheet, 3, heads, rows or [["None."]])

    renewals = duck.execute(_RENEWALS).fetchall()
    listed = {row[:2] for row in renewals}
    for remedy in remedies:
        verdict, proposal = remedy
        for one in proposal.members.iter_rows(named=True) if proposal else ():
            per_metre = proposal and proposal.per_metre
            if (one["item"], one["side"]) not in listed:
                listed.add((one["item"], one["side"]))
                why = f"Proposed for hull girder strength at {verdict['section']}"
                figures = (
                    one["as_built_mm"],
                    round(one["thickness_mm"], 2),
                    None,
                    None if per_metre else round(one["tonnes"], 3),
                )
                renewals.append(
                    (
                        one["item"],
                        one["side"],
                        None,
                        one["member"],
                        why,
                        verdict["survey_date"],
                        *figures,
                        "Not gauged; estimated." if one["estimated"] else None,
                    )
                )
    forms: dict[str, list[tuple[Any, ...]]] = {}
    for form, *row in duck.execute(_FORMS).fetchall():
        forms.setdefault(form, []).append(tuple(row))
    buffer = io.BytesIO()
    with Workbook(buffer, may_cut=True) as book:
        add("Renewal list", _RENEWAL_HEADS, (44, 6, 22, 20, 44), renewals)
        add("For review", _REVIEW_HEADS, (44, 6, 22, 20, 60), duck.execute(_REVIEWS).fetchall())
        add_gauging_sheet(
            book, "Annual gauging", ship, ship_items(duck, ship["imo"], only_due=True), CONVINCING_READINGS
        )
        for form, rows in forms.items():
            add(form, _FORM_HEADS, (60, 24), rows)
        add_lists(book)
    write_whole(path, buffer.getvalue(), durable=False)

"""Where the fleet, or one ship, stands."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING

from hullgauge.errors import UsageError
from hullgauge.reports.review_lists import ASKED, ASKED_OF_SECTIONS
from hullgauge.trends.planning import open_conditions
from hullgauge.warehouse.fetch import Row, rows
from hullgauge.wording import counted

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection


FLEET_VIEWS = "ships fleet_status held_files file_ships conditions_of_class"
WORST_FIRST = "list_position(['renew', 'annual_gauging', 'not_assessed', 'ok'], status)"


def ship_row(duck: DuckDBPyConnection, imo: int) -> Row:
    if not (found := rows(duck, "FROM ships WHERE imo = ?", imo)):
        raise UsageError(f"IMO {imo} is not in the ship register. `hullgauge status` lists the ships.")
    return found[0]


def fleet(duck: DuckDBPyConnection) -> list[Row]:
    """A row a ship, worst first, with her stored verdict, her conditions of class and the files that it leaves out."""
    ships = rows(
        duck,
        f"""
        WITH held AS (SELECT imo, count(*) AS files FROM file_ships JOIN held_files USING (file_id) GROUP BY imo)
        SELECT s.*, coalesce(files, 0) AS files_held FROM fleet_status s LEFT JOIN held USING (imo)
        ORDER BY {WORST_FIRST}, failing_sections DESC, renew_items DESC, annual_gauging_items DESC, name, imo
        """,
    )
    conditions = open_conditions(duck, date.today())
    for ship in ships:
        if own := conditions[ship["imo"]]:
            several = f"{len(own)} conditions of class, the first" if own[1:] else "A condition of class,"
            ship["verdict"] += f" {several} due {own[0]['due']}."
        if ship["files_held"]:
            ship["verdict"] += f" {counted(ship['files_held'], 'file')} refused or waiting."
    return ships


def in_service(duck: DuckDBPyConnection) -> list[Row]:
    return [ship for ship in fleet(duck) if ship["in_service"]]


def standing(duck: DuckDBPyConnection, imo: int) -> list[Row]:
    """A ship's sections and items as last gauged, worst first."""
    return rows(
        duck,
        f"""
        FROM (
            SELECT imo, 'section' AS kind, section AS item, NULL AS side, status, survey_date, reason, clause, advisory,
                (
                    SELECT string_agg(question_id, ', ' ORDER BY question_id) FROM {ASKED_OF_SECTIONS} asked
                    WHERE asked.imo = $1 AND asked.section = current_sections.section
                ) AS question
            FROM current_sections WHERE imo = $1
            UNION ALL BY NAME
            SELECT imo, 'item' AS kind, item, side, status, survey_date, member, zone, as_built_mm, gauged_mm,
                renewal_mm, diminution_pct, allowance_used_pct, reason, clause, review, item_id, remarks,
                question_ids AS question
            FROM current_items LEFT JOIN {ASKED} USING (item, side) WHERE imo = $1
        )
        ORDER BY {WORST_FIRST}, kind DESC, review IS NULL, allowance_used_pct DESC, item, side
        """,
        imo,
    )

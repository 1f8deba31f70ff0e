"""Where the fleet, or one ship, stands."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hullgauge.errors import UsageError
from hullgauge.warehouse.fetch import Row, rows
from hullgauge.wording import counted

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection


FLEET_VIEWS = "ships ship_status current_sections held_files file_ships"
WORST_FIRST = "list_position(['renew', 'annual_gauging', 'not_assessed', 'ok'], status)"


def ship_row(duck: DuckDBPyConnection, imo: int) -> Row:
    if not (found := rows(duck, "FROM ships WHERE imo = ?", imo)):
        raise UsageError(f"IMO {imo} is not in the ship register. `hullgauge status` lists the ships.")
    return found[0]


def fleet(duck: DuckDBPyConnection) -> list[Row]:
    """A row a ship, worst first, with its verdict in words."""
    ships = rows(
        duck,
        f"""
        WITH sections AS (
            SELECT imo,
                count(DISTINCT section) FILTER (status = 'renew' AND NOT advisory) AS failing,
                count(DISTINCT section) FILTER (status = 'renew' AND advisory) AS failing_as_advice,
                count(DISTINCT section) FILTER (status = 'not_assessed' AND NOT advisory) AS unassessed
            FROM current_sections GROUP BY imo
        ), held AS (
            SELECT imo, count(*) AS files FROM file_ships JOIN held_files USING (file_id) GROUP BY imo
        )
        SELECT imo, name, ship_type, rule_set, last_survey,
            CASE
                WHEN renew_items > 0 OR failing > 0 THEN 'renew'
                WHEN annual_gauging_items > 0 THEN 'annual_gauging'
                WHEN items IS NULL OR not_assessed_items > 0 OR unassessed > 0 THEN 'not_assessed'
                ELSE 'ok'
            END AS status,
            coalesce(COLUMNS('items$'), 0),
            coalesce(failing, 0) AS failing_sections,
            coalesce(failing_as_advice, 0) AS advisory_failing_sections,
            coalesce(unassessed, 0) AS not_assessed_sections,
            coalesce(files, 0) AS files_held
        FROM ships LEFT JOIN ship_status USING (imo) LEFT JOIN sections USING (imo) LEFT JOIN held USING (imo)
        ORDER BY {WORST_FIRST}, failing_sections DESC, renew_items DESC, annual_gauging_items DESC, name, imo
        """,
    )
    return [ship | {"verdict": verdict(ship)} for ship in ships]


def verdict(ship: Row) -> str:
    said = {
        "failing_sections": "Hull girder fails at {}.",
        "renew_items": "Renew {}.",
        "annual_gauging_items": "{} in the annual gauging range.",
        "advisory_failing_sections": "As advice: hull girder below its limit at {}.",
        "not_assessed_items": "{} not assessed.",
        "not_assessed_sections": "{} not assessed.",
    }
    parts = [
        text.format(counted(ship[name], name.rpartition("_")[2][:-1])) for name, text in said.items() if ship[name]
    ]
    if ship["last_survey"] is None:
        parts = ["No survey is loaded."]
    elif not any(ship[name] for name in said if name.endswith("items")):
        parts.append(f"{counted(ship['items'], 'item')} gauged, all within limits.")
    if ship["files_held"]:
        parts.append(f"{counted(ship['files_held'], 'file')} refused or waiting.")
    return " ".join(parts)


def standing(duck: DuckDBPyConnection, imo: int) -> list[Row]:
    """A ship's sections and items as last gauged, worst first."""
    return rows(
        duck,
        f"""
        FROM (
            SELECT imo, 'section' AS kind, section AS item, NULL AS side, status, survey_date, reason, clause, advisory
            FROM current_sections WHERE imo = $1
            UNION ALL BY NAME
            SELECT imo, 'item' AS kind, item, side, status, survey_date, member, zone, as_built_mm, gauged_mm,
                renewal_mm, diminution_pct, allowance_used_pct, reason, clause
            FROM current_items WHERE imo = $1
        )
        ORDER BY {WORST_FIRST}, kind DESC, allowance_used_pct DESC, item, side
        """,
        imo,
    )

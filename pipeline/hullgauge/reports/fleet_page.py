"""The fleet page, and the styles and scripts that all pages share."""

from __future__ import annotations

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from hullgauge.reports import charts
from hullgauge.reports.html import write_page
from hullgauge.rules.rates import YEAR_DAYS
from hullgauge.trends.calendar import next_survey
from hullgauge.warehouse.disk import write_whole
from hullgauge.warehouse.fetch import Row, rows

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_BY_AGE = """
    SELECT replace(ship_type, '_', ' ') AS ship_type, round((survey_date - delivered) / 365.25, 1) AS age_years,
        round(weighted_avg(mean_diminution_pct, items), 2) AS mean
    FROM zone_results JOIN ships USING (imo) SEMI JOIN (FROM fleet_status WHERE in_service) USING (imo)
    WHERE mean_diminution_pct IS NOT NULL
    GROUP BY imo, ship_type, survey_date, delivered ORDER BY ALL
"""
_HELD = "FROM held_files ORDER BY sequence DESC"


def write_fleet_page(
    folder: Path, duck: DuckDBPyConnection, ships: list[Row], today: date, track_record: str, alerts: list[Row]
) -> Path:
    """`alerts` are those of no ship."""
    for path in (Path(__file__).parent / "static").iterdir():
        write_whole(folder / "static" / path.name, path.read_bytes(), durable=False)
    for ship in ships:
        first = (ship["page"] or {}).get("first_renewal")
        ship["years_left"] = (
            0 if ship["status"] == "renew" else first and max((date.fromisoformat(first) - today).days / YEAR_DAYS, 0)
        )
        ship["next_survey"] = next_survey(ship["calendar"])
    by_age = rows(duck, _BY_AGE)
    plot = charts.age_plot(by_age) if len(by_age) > 1 else None
    write_page(
        folder / "index.html",
        "fleet.html",
        ships=ships,
        today=today,
        held=rows(duck, _HELD),
        faults=[alert for alert in alerts if alert["kind"] != "file_rejected"],
        by_age=by_age,
        plot=plot,
        track_record=track_record,
    )
    return folder / "index.html"

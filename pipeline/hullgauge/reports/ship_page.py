"""A ship's page, and the papers that go with it."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from hullgauge.reports import charts, review_lists
from hullgauge.reports.annex_9 import annex_9
from hullgauge.reports.by_space import numbered, space_rows
from hullgauge.reports.html import write_page
from hullgauge.reports.page_data import page_data
from hullgauge.reports.workbook import write_workbook
from hullgauge.rules.rates import YEAR_DAYS
from hullgauge.settings import WEAR_MARKS
from hullgauge.trends.carry_up import zones_on
from hullgauge.trends.scope import ship_scope
from hullgauge.trends.spaces import placed_items, space_condition, space_wear
from hullgauge.warehouse.fetch import Row, rows

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hullgauge.rules.rule_sets import RuleSet
    from hullgauge.trends.docking import Plan
    from hullgauge.trends.outlook import Outlook
    from hullgauge.trends.planning import Remedy

_ZONES = ("deck", "neutral_axis", "bottom", "other")
_YEARS_AHEAD = 10
_LEFT_NAMED = 3
_RETIRED = "SELECT count(DISTINCT (item, side)) AS count FROM item_results ANTI JOIN current_items USING (item, side)"
_ENDINGS = {"page": ".html", "workbook": ".xlsx", "annex_9": "-annex-9.html"}


@dataclass
class ShipReport:
    """`ship` has the register's row, the fleet overview's, and the ship's `alerts` and `calendar`."""

    ship: Row
    duck: DuckDBPyConnection
    today: date
    docking_on: date
    forecasts: pl.DataFrame
    outlook: Outlook | None = None
    plan: Plan | None = None
    remedies: list[Remedy] = field(default_factory=list)
    rules: RuleSet | None = None
    track_record: str = ""
    wear_marks: tuple[float, float] = WEAR_MARKS


def write_ship_files(folder: Path, report: ShipReport) -> Row:
    """Returns the ship's figures for the fleet page."""
    ship, duck = report.ship, report.duck
    files = {kind: f"{ship['imo']}{ending}" for kind, ending in _ENDINGS.items()}
    if evaluation := annex_9(duck, ship):
        write_page(folder / files["annex_9"], "annex_9.html", ship=ship, today=report.today, **evaluation)
    else:
        (folder / files.pop("annex_9")).unlink(missing_ok=True)
    if ship["last_survey"]:
        write_workbook(folder / files["workbook"], duck, ship, report.remedies)
    else:
        (folder / files.pop("workbook")).unlink(missing_ok=True)
    first = report.forecasts.drop_nulls("renewal_p50").sort("renewal_p50", "item", "side").head(1).to_dicts()
    write_page(
        folder / files["page"],
        "ship.html",
        **vars(report),
        files=files,
        first=first[0] if first else None,
        doubt=next(iter(report.forecasts.filter(pl.col("basis") == "too_little")["note"]), None),
        surveys=rows(duck, "FROM surveys ORDER BY survey_date DESC"),
        unknowns=_unknowns(duck),
        **_questions_and_decisions(duck),
        **_scope(report),
        zones=_zones(report),
        **(_steel(report) if ship["last_survey"] else {"data": None}),
    )
    return {
        "first_renewal": str(first[0]["renewal_p50"]) if first else None,
        "tonnes": report.plan and report.plan.tonnes,
    }


def remove_ship_files(folder: Path, imo: int) -> None:
    for ending in _ENDINGS.values():
        (folder / f"{imo}{ending}").unlink(missing_ok=True)


def _steel(report: ShipReport) -> Row:
    """The rows by space, and the items that they open to."""
    items = numbered(placed_items(report.duck))
    condition = space_condition(items, report.wear_marks, report.outlook, report.docking_on)
    spaces = space_rows(items, condition, space_wear(report.duck, items))
    [retired] = rows(report.duck, _RETIRED)
    return {
        "spaces": spaces,
        "retired_items": retired["count"],
        "wear_plot": charts.wear_plot([one for space in spaces for one in space["surveys"]]),
        "data": page_data(report.duck, report.forecasts, items),
    }


def _questions_and_decisions(duck: DuckDBPyConnection) -> Row:
    asked = review_lists.questions(duck)
    items = review_lists.items_of(duck, asked)
    for question in asked:
        question["open_items"] = [item for item in items[question["question_id"]] if item["state"] == "open"]
        question |= {"meanings": review_lists.choices(question), "command": review_lists.answer_command(question)}
    decided = [
        decision | {"about": review_lists.subject_of(decision), "details": review_lists.particulars(decision)}
        for decision in review_lists.decisions(duck)
    ]
    return {"questions": asked, "decisions": decided}


def _scope(report: ShipReport) -> Row:
    """With what is left to gauge: how many items in all, and the first few for each requirement."""
    if (scope := ship_scope(report.duck, report.ship, report.today, report.rules)) is None:
        return {"scope": None}
    first = pl.concat_str("item", "side", separator=" ").head(_LEFT_NAMED)
    lacking = scope.lacking.group_by("code").agg(first=first, count=pl.len())
    return {
        "scope": scope,
        "left": scope.lacking.n_unique(["item", "side"]),
        "lacking": lacking.rows_by_key("code", named=True, unique=True),
    }


def _unknowns(duck: DuckDBPyConnection) -> dict[str, list[Row]]:
    """All that the results do not cover."""
    queries = {
        "reasons": """SELECT reason, count(*) AS count FROM current_items WHERE status = 'not_assessed'
            GROUP BY reason ORDER BY count DESC""",
        "reviews": """SELECT review, count(*) AS count FROM current_items
            WHERE review IS NOT NULL AND status <> 'not_assessed' GROUP BY review ORDER BY count DESC, review""",
        "sections": """SELECT reason, string_agg(DISTINCT section, ', ' ORDER BY section) AS names FROM (
                SELECT section, reason FROM current_sections WHERE status = 'not_assessed'
                UNION ALL
                SELECT section, reason FROM (
                    FROM section_zones ANTI JOIN current_sections USING (section)
                    QUALIFY survey_date = max(survey_date) OVER (PARTITION BY section)
                ) WHERE status = 'not_assessed'
            ) GROUP BY reason ORDER BY ALL""",
        "never_gauged": """SELECT count(*) AS count FROM structure ANTI JOIN item_results USING (item, side)
            WHERE coalesce(retired > as_of_day(), true) HAVING count > 0""",
        "proposed": """SELECT count(DISTINCT (item, side)) AS count FROM item_names WHERE same_as IS NOT NULL
            HAVING count > 0""",
        "extent": "FROM extent_warnings WHERE survey_date = (SELECT max(survey_date) FROM surveys) ORDER BY code",
        "files": "FROM held_files SEMI JOIN file_ships USING (file_id) ORDER BY sequence",
    }
    return {name: rows(duck, query) for name, query in queries.items()}


def _zones(report: ShipReport) -> list[Row]:
    if report.outlook is None:
        return []
    last = report.ship["last_survey"]
    span = max(_YEARS_AHEAD * YEAR_DAYS, (report.docking_on - last).days)
    days = [last + timedelta(round(span * step / 8)) for step in range(9)]
    ahead = [row | {"year": charts.year_of(day)} for day in days for row in zones_on(report.outlook, day)]
    found = rows(report.duck, "FROM zone_results WHERE mean_diminution_pct IS NOT NULL ORDER BY survey_date")
    zones = []
    for zone in _ZONES:
        if past := [row for row in found if row["zone"] == zone]:
            own = [row for row in ahead if row["zone"] == zone]
            limit = own[0]["allowed_pct"] if own else None
            band = [
                {"year": row["year"]} | {p: row[f"{p}_diminution_pct"] for p in ("p10", "p50", "p90")} for row in own
            ]
            points = [
                {
                    "year": charts.year_of(row["survey_date"]),
                    "mean": row["mean_diminution_pct"],
                    "worst": row["max_diminution_pct"],
                }
                for row in past
            ]
            plot = charts.zone_plot(points, band, limit)
            zones.append(past[-1] | {"allowed_pct": limit, "found": points, "forecast": band, "plot": plot})
    return zones

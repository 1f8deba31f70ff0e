"""One ship's plans, drawn from its views: steel for failing sections, a docking, and the survey calendar."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import polars as pl

from hullgauge.rules import exact, general
from hullgauge.rules.girder.sections import verdict_under
from hullgauge.rules.items import tonnes
from hullgauge.rules.rule_sets import RuleSet, Ship
from hullgauge.trends.calendar import survey_calendar
from hullgauge.warehouse.fetch import Row, frame, rows
from hullgauge.wording import counted, words

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hullgauge.rules.girder.renewal import Proposal
    from hullgauge.trends.docking import Plan
    from hullgauge.trends.outlook import Outlook


class Remedy(NamedTuple):
    verdict: Row
    proposal: Proposal | None

    @property
    def in_words(self) -> str:
        where = f"{self.verdict['section']} ({self.verdict['criterion']})"
        if (found := self.proposal) is None:
            return f"{where}: no renewal can be shown to pass it. It lacks sizes or readings, or needs reinforcement."
        after = verdict_under(found.after, self.verdict["criterion"])
        mass = f"{found.tonnes:.2f} t" + (" for each metre of ship" if found.per_metre else "")
        least = "Proven least." if found.proven_least else "Not proven least."
        proof = f"Assessed again, it passes by {words(after['basis'])}."
        return f"{where}: renew {counted(found.members.height, 'member')}, {mass}. {proof} {least}"


def remedies(duck: DuckDBPyConnection, ship: Ship, rules: RuleSet, section: str | None = None) -> list[Remedy]:
    query = "FROM failing_sections WHERE imo = ? AND upper(section) = upper(coalesce(?, section)) ORDER BY ALL"
    found = []
    for verdict in rows(duck, query, ship["imo"], section):
        from hullgauge.rules.girder.renewal import propose

        key = (ship["imo"], verdict["survey_date"], verdict["section"])
        members = frame(
            duck, "FROM section_members WHERE imo = ? AND survey_date = ? AND section = ? ORDER BY ALL", *key
        )
        found.append(Remedy(verdict, propose(members, ship, rules, verdict["survey_date"], verdict["criterion"])))
    return found


def latest_members(duck: DuckDBPyConnection, imo: int) -> pl.DataFrame:
    """Each section as it was last assessed, without the steel that has been retired."""
    query = """
        FROM section_members SEMI JOIN (
            SELECT imo, section, max(survey_date) AS survey_date FROM section_members WHERE imo = ? GROUP BY ALL
        ) USING (imo, section, survey_date)
        ORDER BY section, item, side, zone
    """
    return frame(duck, query, imo)


def docking(duck: DuckDBPyConnection, outlook: Outlook, day: date, rules: RuleSet | None) -> Plan:
    """Without its rules, a ship's steel that was never gauged is not estimated."""
    from hullgauge.trends.docking import docking_plan

    ship = outlook.history.ship
    query = "FROM flagged_items WHERE imo = ? AND status = 'renew' AND survey_date <= ?"
    register = frame(duck, "FROM structure WHERE imo = ?", ship["imo"])
    if rules is not None and register.height:
        register = general.with_limits(register, rules.for_ship(ship))
        register = register.with_columns(renewal_mm=exact.to_mm(pl.col("renewal")), tonnes=tonnes(register))
    return docking_plan(outlook, day, frame(duck, query, ship["imo"], day), register if register.height else None)


# A survey that class has credited counts as one reported with no readings.
_CALENDARS = """
    WITH held AS (
        SELECT imo, list(struct_pack(survey_date, survey_type, readings)) AS held FROM (
            SELECT imo, survey_date, survey_type, readings FROM surveys
            UNION ALL SELECT imo, date, 'renewal', 0 FROM decisions WHERE decision = 'survey_completed'
        ) GROUP BY imo
    ), owed AS (
        SELECT imo, list(survey_date) AS owed FROM flagged_items WHERE annual_gauging_due GROUP BY imo
    ), verdicts AS (
        SELECT imo, coalesce(arg_max(uncovered_survey, as_of) FILTER (as_of <= ?), min(uncovered_survey)) AS uncovered
        FROM ship_verdicts GROUP BY imo
    )
    SELECT s.*, coalesce(held.held, []) AS held, coalesce(owed.owed, []) AS owed, uncovered
    FROM ships s JOIN verdicts USING (imo) LEFT JOIN held USING (imo) LEFT JOIN owed USING (imo)
    SEMI JOIN (FROM fleet_status WHERE in_service) USING (imo)
    ORDER BY imo
"""


def calendars(duck: DuckDBPyConnection, today: date) -> list[Row]:
    """Of the ships in service that the connection holds."""
    conditions = open_conditions(duck, today)
    return [
        event
        for ship in rows(duck, _CALENDARS, today)
        for event in survey_calendar(
            ship, ship["held"], ship["owed"], today, ship["uncovered"], conditions[ship["imo"]]
        )
    ]


def open_conditions(duck: DuckDBPyConnection, day: date) -> dict[int, list[Row]]:
    """By ship, the conditions of class that stand on the day, the most pressing first."""
    query = "FROM conditions_of_class WHERE date <= $1 AND coalesce(lifted_on > $1, true) ORDER BY due, reference"
    by_ship: dict[int, list[Row]] = defaultdict(list)
    for condition in rows(duck, query, day):
        by_ship[condition["imo"]].append(condition)
    return by_ship

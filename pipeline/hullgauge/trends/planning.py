"""One ship's plans, drawn from its views: steel for failing sections, a docking, and the survey calendar."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import polars as pl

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
        [after] = (row for row in found.after["section_results"] if row["criterion"] == self.verdict["criterion"])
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
    """Each section as it stood at the latest survey that described the most of it."""
    query = """
        WITH sized AS (
            SELECT *, count(*) OVER (PARTITION BY section, survey_date) AS size FROM section_members WHERE imo = ?
        )
        SELECT * EXCLUDE size FROM sized
        QUALIFY dense_rank() OVER (PARTITION BY section ORDER BY size DESC, survey_date DESC) = 1
        ORDER BY section, item, side, zone
    """
    return frame(duck, query, imo)


def docking(duck: DuckDBPyConnection, outlook: Outlook, day: date) -> Plan:
    from hullgauge.trends.docking import docking_plan

    query = "FROM flagged_items WHERE imo = ? AND status = 'renew' AND survey_date <= ?"
    return docking_plan(outlook, day, frame(duck, query, outlook.history.ship["imo"], day))


def calendars(duck: DuckDBPyConnection, today: date) -> list[Row]:
    """Of the ships that the connection holds."""
    query = """
        WITH held AS (SELECT imo, list(struct_pack(survey_date, survey_type)) AS held FROM surveys GROUP BY imo),
            owed AS (SELECT imo, list(survey_date) AS owed FROM flagged_items WHERE annual_gauging_due GROUP BY imo)
        SELECT s.*, coalesce(held.held, []) AS held, coalesce(owed.owed, []) AS owed
        FROM ships s LEFT JOIN held USING (imo) LEFT JOIN owed USING (imo)
        ORDER BY imo
    """
    return [event for ship in rows(duck, query) for event in survey_calendar(ship, ship["held"], ship["owed"], today)]

"""Why an alert closed: what has become of the items, sections or files that it covered."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import sqlalchemy as sa

from hullgauge.alerts.lifecycle import Alert
from hullgauge.alerts.subjects import ALIASES, digest
from hullgauge.condition.due import RENEWAL_SURVEY_SPAN
from hullgauge.trends.calendar import is_overdue
from hullgauge.warehouse import tables
from hullgauge.warehouse.connection import connect
from hullgauge.warehouse.fetch import Row, rows
from hullgauge.warehouse.snapshot import Snapshot
from hullgauge.wording import counted

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_VIEWS = "fleet_status current_items current_sections item_names item_results reading_history"
_NAMED = 3
FAULT_GONE = {
    "source_down": "Every source that is listed answers again.",
    "file_stuck": "No file is stuck: each has been handled, or taken away.",
    "ship_stuck": "Every ship's alerts and page are up to date.",
    "receipt_unsent": "No receipt is left to send.",
}
# An item's status, coating and `lifted_by` where its coating alone has ended its annual gauging.
_COATED = ("annual_gauging", "good", None)
_LIFTED_BY = {
    "renewal": "renewed",
    "probable_renewal": "probably renewed, with no renewal recorded",
    "readings": "found sound by enough new readings",
}
# The rows of `item_results` that keep each kind open. $late has the surveys whose annual gauging is overdue.
_HOLDS = {
    "renewal_required": "status = 'renew'",
    "annual_gauging": "annual_gauging_due",
    "gauging_overdue": "annual_gauging_due AND list_contains($late, survey_date)",
    "needs_review": "review IS NOT NULL",
}
# For each item: the survey that followed the last one to hold the alert open, and whether a file in $new gave it.
_STORIES = """
    WITH results AS (
        SELECT item, side, survey_date, readings, retired, coating,
            if(renewed_mm IS NULL, lifted_by, 'renewal') AS lifted_by,
            max(survey_date) FILTER ({holds}) OVER (PARTITION BY item, side) AS held_on
        FROM item_results
    ), ended AS (
        SELECT item, side, survey_date, lifted_by, if(readings > 0, survey_date, NULL) AS read_on FROM results
        WHERE survey_date > held_on AND (readings > 0 OR lifted_by IS NOT NULL OR coating = 'good')
        QUALIFY survey_date = min(survey_date) OVER (PARTITION BY item, side)
    ), news AS (
        SELECT item, side, survey_date, bool_or(superseded) AS replaced,
            max(source_file) FILTER (list_contains($new, file_id) AND NOT superseded) AS new_file
        FROM reading_history GROUP BY ALL HAVING new_file IS NOT NULL
    ), corrected AS (
        SELECT item, side, arg_max(new_file, survey_date) AS corrected_by FROM news WHERE replaced GROUP BY ALL
    ), matched AS (SELECT DISTINCT item, side, true AS matched FROM item_names WHERE linked_by = 'match')
    SELECT item, side, known.retired, ended.lifted_by, read_on, new_file, corrected_by, matched, c.status, c.coating
    FROM (SELECT item, side, max(retired) AS retired FROM results GROUP BY ALL) AS known
        LEFT JOIN (FROM ended LEFT JOIN news USING (item, side, survey_date)) AS ended USING (item, side)
        LEFT JOIN corrected USING (item, side) LEFT JOIN matched USING (item, side)
        LEFT JOIN current_items c USING (item, side)
"""


@dataclass
class _Changes:
    """A ship's files that have been loaded or withdrawn since her alerts were last worked out."""

    loaded: list[Row]
    withdrawn: list[Row]

    @cached_property
    def match_files(self) -> list[Row]:
        return [file for file in self.loaded if file["kind"] == "matches"]

    @cached_property
    def in_words(self) -> str:
        said = [
            f"{_names(files)} {'was' if len(files) == 1 else 'were'} {done}"
            for files, done in ((self.withdrawn, "withdrawn"), (self.loaded, "loaded"))
            if files
        ]
        return f"since {' and '.join(said)}" if said else "as assessed again under the rules in force"


def why_closed(snapshot: Snapshot, alerts: Sequence[Alert], loaded_before: Collection[str]) -> dict[int, str]:
    """By id, for alerts of the snapshot's one ship. `loaded_before` has the ids of her files at the last look."""
    files = sorted(snapshot.records("files"), key=lambda file: (file["sequence"], file["name"]))
    changes = _Changes(
        [file for file in files if file["outcome"] == "loaded" and file["file_id"] not in loaded_before],
        [file for file in files if file["outcome"] == "withdrawn" and file["file_id"] in loaded_before],
    )
    with connect(snapshot, _VIEWS) as duck:
        ship = next(iter(rows(duck, "FROM fleet_status")), None)
        return {alert["alert_id"]: _why(duck, ship, alert, changes, snapshot.day) for alert in alerts}


def _why(duck: DuckDBPyConnection, ship: Row | None, alert: Alert, changes: _Changes, day: date) -> str:
    if ship is None:
        return "The ship is no longer in the ship register."
    if not ship["in_service"]:
        return f"The ship was retired on {ship['retired']}."
    if alert["kind"] == "survey_overdue":
        if (ship["last_survey"] or date.min) >= alert["due"] - RENEWAL_SURVEY_SPAN and changes.loaded:
            return f"The survey of {ship['last_survey']} covers it."
        return f"Her survey dates have changed, {changes.in_words}."
    if alert["kind"] == "approaching_renewal":
        since = f", {changes.in_words}" if changes.loaded or changes.withdrawn else ""
        due = " Items that have reached it are under renewal_required." if ship["renew_items"] else ""
        return f"No item is now forecast to reach renewal thickness within the horizon{since}.{due}"
    if alert["kind"] == "hull_girder":
        return _of_sections(duck, alert, changes)
    return _of_items(duck, alert, changes, day)


def _of_items(duck: DuckDBPyConnection, alert: Alert, changes: _Changes, day: date) -> str:
    holds = _HOLDS[alert["kind"]]
    given: Row = {"new": [file["file_id"] for file in changes.loaded]}
    if "$late" in holds:
        days = duck.execute("SELECT DISTINCT survey_date FROM item_results").fetchall()
        given["late"] = [one for (one,) in days if is_overdue(one, day)]
    result = duck.execute(_STORIES.format(holds=holds), given)
    columns = [column[0] for column in result.description]
    stories = {digest(row[0], row[1]): row for row in result.fetchall()}
    for _, item, side, name in duck.execute(ALIASES).fetchall():
        if story := stories.get(digest(item, side)):
            stories[digest(name, side)] = story
    fates = Counter[str]()
    for subject in json.loads(alert["subjects"]):
        story = next((stories[name] for name in subject.split() if name in stories), None)
        fate = story and _fate(dict(zip(columns, story, strict=True)), alert["kind"], changes)
        fates[fate or f"no longer flagged, {changes.in_words}"] += 1
    return _counted(fates, "item")


def _fate(item: Row, kind: str, changes: _Changes) -> str | None:
    """None where a withdrawal, a register or the rules did it."""
    if item["status"] is None and item["retired"]:
        return f"retired on {item['retired']}"
    if item["status"] == "renew":
        return "now to be renewed"
    evidence = _LIFTED_BY.get(item["lifted_by"]) or (item["read_on"] and f"gauged again on {item['read_on']}")
    if item["matched"] and changes.match_files:
        matched = f"the same steel as another name, by the match file {_names(changes.match_files)}"
        return f"{matched}, and {evidence}" if evidence else matched
    if item["corrected_by"]:
        return f"corrected by {item['corrected_by']}"
    if not item["new_file"]:
        return None
    if kind != "needs_review" and (item["status"], item["coating"], item["lifted_by"]) == _COATED:
        return "coating in good condition stands in for gauging"
    return evidence or None


def _of_sections(duck: DuckDBPyConnection, alert: Alert, changes: _Changes) -> str:
    subjects, said = set(json.loads(alert["subjects"])), []
    for one in rows(duck, "FROM current_sections ORDER BY section, criterion"):
        if digest(one["section"]) in subjects:
            result = "passes" if one["status"] == "ok" else "is undecided"
            said.append(f"Section {one['section']} {result} ({one['criterion']}), as of {one['survey_date']}.")
    return " ".join([f"No section is past a limit, {changes.in_words}.", *said])


def why_not_held(connection: sa.Connection, alert: Alert) -> str:
    """For a `file_rejected` alert."""
    files, later = tables.files, tables.files.alias("later")
    query = sa.select(files.c.outcome, later.c.name).outerjoin_from(
        files, later, files.c.replaced_by == later.c.file_id
    )
    found = connection.execute(query.where(files.c.file_id.in_(json.loads(alert["subjects"])))).all()
    moved = "still refused, under the alert of the ship that it names"
    fates = Counter(
        f"corrected by {name}" if name else moved if outcome == "quarantined" else outcome for outcome, name in found
    )
    return _counted(fates + Counter({"read again": alert["items"] - len(found)}), "file")


def _counted(fates: Counter[str], thing: str) -> str:
    ordered = sorted(fates.items(), key=lambda one: (-one[1], one[0]))
    return " ".join(f"{counted(count, thing)}: {fate}." for fate, count in ordered)


def _names(files: list[Row]) -> str:
    names = ", ".join(file["name"] for file in files[-_NAMED:])
    return f"{names} and {counted(len(files) - _NAMED, 'other file')}" if len(files) > _NAMED else names

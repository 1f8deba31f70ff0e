"""Why an alert closed: what has become of the items, sections or files that it covered."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import sqlalchemy as sa

from hullgauge.alerts.lifecycle import Alert
from hullgauge.alerts.subjects import ALIASES, digest
from hullgauge.warehouse import tables
from hullgauge.warehouse.connection import connect
from hullgauge.warehouse.fetch import Row, rows
from hullgauge.warehouse.snapshot import Snapshot
from hullgauge.wording import CAUSE_WORDS, counted

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_VIEWS = """fleet_status current_items current_sections item_names item_results clearings decisions questions
    conditions_of_class"""
_NAMED = 3
FAULT_GONE = {
    "source_down": "Every source that is listed answers again.",
    "file_stuck": "No file is stuck: each has been handled, or taken away.",
    "ship_stuck": "Every ship's alerts and page are up to date.",
    "receipt_unsent": "No receipt is left to send.",
}
_ITEMS = "SELECT item, side, status, review, annual_gauging_due, coating, survey_date FROM current_items"
_RETIRED = "SELECT item, side, max(retired) AS retired FROM item_results WHERE retired <= as_of_day() GROUP BY ALL"


@dataclass
class _Changes:
    """A ship's files that have been loaded or withdrawn since her alerts were last worked out."""

    loaded: list[Row]
    withdrawn: list[Row]

    @cached_property
    def file_ids(self) -> set[str]:
        return {file["file_id"] for file in (*self.loaded, *self.withdrawn)}

    def cause_of(self, clearing: Row) -> str:
        """A row of `clearings`, to follow "cleared by": its cause, and the file where a report or a register did it."""
        names = {file["file_id"]: file["name"] for file in (*self.loaded, *self.withdrawn)}
        cause, name = clearing["cause"], names[clearing["file_id"]]
        if cause == "withdrawal":
            return f"the withdrawal of {name}"
        return CAUSE_WORDS[cause] + ("" if cause == "decision" else f", in {name}")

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
        return {alert["alert_id"]: _why(duck, ship, alert, changes) for alert in alerts}


def _why(duck: DuckDBPyConnection, ship: Row | None, alert: Alert, changes: _Changes) -> str:
    if ship is None:
        return "The ship is no longer in the ship register."
    if not ship["in_service"]:
        return f"The ship was retired on {ship['retired']}."
    if alert["kind"] == "survey_overdue":
        return _of_survey(duck, changes)
    if alert["kind"] == "question":
        return _of_questions(duck, alert, changes)
    if alert["kind"] == "condition_of_class":
        return _of_conditions(duck, alert, changes)
    if alert["kind"] == "approaching_renewal":
        since = f", {changes.in_words}" if changes.loaded or changes.withdrawn else ""
        due = " Items that have reached it are under renewal_required." if ship["renew_items"] else ""
        return f"No item is now forecast to reach renewal thickness within the horizon{since}.{due}"
    if alert["kind"] == "hull_girder":
        return _of_sections(duck, alert, changes)
    return _of_items(duck, alert, changes)


def _new_clearings(duck: DuckDBPyConnection, changes: _Changes) -> list[Row]:
    """The clearings that the changed files brought, oldest first. An earlier one is not why an alert closes now."""
    query = "FROM clearings WHERE list_contains(?::VARCHAR[], file_id) ORDER BY cleared_on, flag"
    return rows(duck, query, sorted(changes.file_ids))


def _of_items(duck: DuckDBPyConnection, alert: Alert, changes: _Changes) -> str:
    known: dict[str, Row] = defaultdict(dict)
    for item in (*rows(duck, _ITEMS), *rows(duck, _RETIRED)):
        known[digest(item["item"], item["side"])] |= item
    for clearing in _new_clearings(duck, changes):
        if clearing["item"]:
            known[digest(clearing["item"], clearing["side"])]["clearing"] = clearing
    for _, item, side, name in duck.execute(ALIASES).fetchall():
        known[digest(name, side)] = known[digest(item, side)]
    fates: dict[str, list[str | None]] = defaultdict(list)
    for subject in json.loads(alert["subjects"]):
        item = next((known[name] for name in subject.split() if known.get(name)), {})
        fate, detail = _fate(item, alert, changes) or (f"no longer flagged, {changes.in_words}", None)
        fates[fate].append(detail)
    # A decision is quoted where all its items share it.
    shared = {fate: f" ({own[0].rstrip('.')})" if own[0] and len(set(own)) == 1 else "" for fate, own in fates.items()}
    return _counted(Counter({fate + shared[fate]: len(own) for fate, own in fates.items()}), "item")


def _fate(item: Row, alert: Alert, changes: _Changes) -> tuple[str, str | None] | None:
    """What became of an item, with any detail. None where its flag is simply no longer raised."""
    if item.get("status") == "renew" and alert["kind"] != "renewal_required":
        return "now to be renewed", None
    if item.get("retired"):
        return f"retired on {item['retired']}", None
    if clearing := item.get("clearing"):
        return f"cleared by {changes.cause_of(clearing)}", _author(clearing)
    # The flag stands in these cases, but the gauging is no longer owed.
    if item.get("status") == "annual_gauging" and alert["kind"] in ("annual_gauging", "gauging_overdue"):
        if not item["annual_gauging_due"]:
            return "coating in good condition stands in for gauging", None
        return f"gauged again on {item['survey_date']}", None
    return None


def _author(clearing: Row) -> str | None:
    """Who decided what, and when. The detail of any other cause adds little to its name."""
    return clearing["detail"] if clearing["cause"] == "decision" else None


def _of_survey(duck: DuckDBPyConnection, changes: _Changes) -> str:
    if cleared := [clearing for clearing in _new_clearings(duck, changes) if clearing["flag"] == "survey"]:
        return str(cleared[-1]["detail"])
    if any("ships" in file["kind"] for file in (*changes.loaded, *changes.withdrawn)):
        return f"Her survey dates have changed, {changes.in_words}."
    return f"No renewal survey is overdue now, {changes.in_words}."


def _of_questions(duck: DuckDBPyConnection, alert: Alert, changes: _Changes) -> str:
    states = dict(duck.execute("SELECT question_id, state FROM questions").fetchall())
    said = {"answered": "answered", "open": "still open, but no flag waits for it"}
    gone = f"no longer asked, {changes.in_words}"
    return _counted(Counter(said.get(states.get(key, ""), gone) for key in json.loads(alert["subjects"])), "question")


def _of_conditions(duck: DuckDBPyConnection, alert: Alert, changes: _Changes) -> str:
    subjects = set(json.loads(alert["subjects"]))
    said = [
        f"{condition['reference']} was lifted on {condition['lifted_on']}."
        for condition in rows(duck, "FROM conditions_of_class WHERE lifted_on IS NOT NULL ORDER BY reference")
        if digest(condition["reference"]) in subjects
    ]
    if withdrawn := len(subjects) - len(said):
        said.append(f"{counted(withdrawn, 'condition')} no longer on record, {changes.in_words}.")
    return " ".join(said)


def _of_sections(duck: DuckDBPyConnection, alert: Alert, changes: _Changes) -> str:
    subjects, said = set(json.loads(alert["subjects"])), []
    for one in rows(duck, "FROM current_sections ORDER BY section, criterion"):
        if digest(one["section"]) in subjects:
            result = "passes" if one["status"] == "ok" else "is undecided"
            said.append(f"Section {one['section']} {result} ({one['criterion']}), as of {one['survey_date']}.")
    decided = (_author(clearing) for clearing in _new_clearings(duck, changes) if clearing["flag"] == "section")
    return " ".join([f"No section is past a limit, {changes.in_words}.", *dict.fromkeys(filter(None, decided)), *said])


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

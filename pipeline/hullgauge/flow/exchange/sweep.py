"""What a sweep has to do. It runs every minute and mostly finds nothing, so it imports nothing heavy to find that."""

from __future__ import annotations

from datetime import date, timedelta
from pathlib import Path

import hullgauge
from hullgauge.flow.exchange import inbox
from hullgauge.warehouse import arrivals, faults, marks, tables
from hullgauge.warehouse.arrivals import INBOX, READY, Arrival
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse

STUCK = "file_stuck"

_FILES_A_SWEEP = 2000
# A file that we keep failing on is tried at so many sweeps running, and then at this interval.
_TRIES_RUNNING, _TRY_AGAIN = 5, timedelta(minutes=30)
# Read and not imported, which would take polars with it.
_EDITION_FILE = Path(hullgauge.__file__).parent / "rules" / "rule_sets.py"
_REPLACED = tables.files.select().where(tables.files.c.replaced_by.is_not(None))


def due_files(warehouse: Warehouse) -> list[Arrival]:
    """Those to load now, from the inbox or from firms, oldest first. Also records which are stuck."""
    stuck = inbox.watch(warehouse)
    ready = arrivals.select(warehouse, tables.arrivals.c.stage == READY)
    for arrival in ready:
        if failure := failure_of(arrival):
            stuck[arrival["arrival_id"]] = failure
        elif has_a_stand_in(arrival) and warehouse.database.rows(_REPLACED.filter_by(sha256=arrival["sha256"])):
            # Another file of its name has closed the alert of its refusal.
            stuck[arrival["arrival_id"]] = f"{inbox.place_of(arrival)} in the inbox still cannot be read."
    faults.settle(warehouse, STUCK, stuck, only_these=True)
    return [arrival for arrival in ready if _is_due(warehouse, arrival)][:_FILES_A_SWEEP]


def failure_of(arrival: Arrival) -> str | None:
    why = arrival["note"] or (has_killed(arrival) and "its load was killed twice, perhaps for want of memory")
    return f"Hullgauge failed on {arrival['name']}, and will try it again: {why}" if why else None


def has_killed(arrival: Arrival) -> bool:
    """Whether its loads end without a word, so that it must have a task to itself."""
    return bool(arrival["attempts"] >= 2 and not arrival["note"])


def has_a_stand_in(arrival: Arrival) -> bool:
    """Of a ready file in the inbox, the archive has nothing yet, unless it could not be read."""
    return bool(arrival["source"] == INBOX and arrival["sha256"])


def _is_due(warehouse: Warehouse, arrival: Arrival) -> bool:
    if has_a_stand_in(arrival):
        return inbox.why_unreadable(warehouse, arrival) is None
    return bool(arrival["attempts"] < _TRIES_RUNNING or now() - arrival["tried_at"] >= _TRY_AGAIN)


def rules_stamp(warehouse: Warehouse) -> str:
    """Changes when the rules may have: with a rule file, the words, or an upgrade, and daily to be sure."""
    settings = warehouse.settings
    paths = [*sorted(settings.rule_files.glob("*")), settings.words]
    states = [(str(path), path.stat().st_ctime_ns) for path in paths if path.exists()]
    return arrivals.arrival_id(date.today(), states, _EDITION_FILE.read_bytes())


def rules_may_have_changed(warehouse: Warehouse) -> bool:
    return marks.read(warehouse, "rules") != rules_stamp(warehouse)


def unannounced_state(warehouse: Warehouse) -> str | None:
    """The warehouse's state, if it has changed since it was last announced, by a sweep or from the command line."""
    state = warehouse.state()
    return state if state != (marks.read(warehouse, "announced") or Warehouse.EMPTY_STATE) else None

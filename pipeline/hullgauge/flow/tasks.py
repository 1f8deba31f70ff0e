"""What the DAGs' tasks call. Each takes and returns plain values, and is safe to run again."""

from __future__ import annotations

import logging
from typing import Any

from hullgauge.errors import HullgaugeError
from hullgauge.flow.upkeep.upgrade import open_warehouse
from hullgauge.settings import load_settings
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import marks

Summary = dict[str, Any]

# A task takes seconds to start, and each reads the list of the fleet's files.
_SHIPS_A_BATCH, _MOST_BATCHES = 10, 64


def _warehouse() -> Warehouse:
    return open_warehouse(load_settings())


def plan_sweep() -> dict[str, Any]:
    from hullgauge.flow.exchange import inbox

    registers, batches = inbox.plan_sweep(_warehouse())
    return {"registers": registers, "batches": batches}


def load_files(waiting: list[Any]) -> list[Summary]:
    """A refused file is a result, not a failure. With no files, this still applies changed rules."""
    from hullgauge.flow.exchange import inbox

    receipts = inbox.load_waiting(_warehouse(), waiting)
    return [
        {"name": one.name, "file_id": one.file_id, "outcome": one.outcome, "summary": one.summary} for one in receipts
    ]


def refused(batches: list[list[Summary]]) -> list[Summary]:
    found = [file for batch in batches for file in batch if file["outcome"] == "quarantined"]
    for file in found:
        logging.getLogger(__name__).warning("Refused %s: %s", file["name"], file["summary"])
    return found


def unannounced_state() -> str | None:
    """The warehouse's state, if it has changed since this was last called, by a sweep or from the command line."""
    warehouse = _warehouse()
    state = warehouse.state()
    with warehouse.database.write() as connection:
        was = connection.execute(marks.select().with_only_columns(marks.c.value).filter_by(name="announced")).scalar()
        connection.execute(marks.delete().filter_by(name="announced"))
        connection.execute(marks.insert().values(name="announced", value=state))
    return state if state != (was or Warehouse.EMPTY_STATE) else None


def plan_outlook() -> list[list[int]]:
    """Learns the fleet's parameters if they are due, so that no worker need. Returns the stale ships, in batches."""
    from hullgauge.flow import alerting
    from hullgauge.flow.publish import Site

    warehouse = _warehouse()
    stale = sorted({*filter(None, alerting.stale_ships(warehouse)), *Site(warehouse).ships()})
    batches = min(-(-len(stale) // _SHIPS_A_BATCH), _MOST_BATCHES)
    return [stale[at::batches] for at in range(batches)]


def refresh_ships(imos: list[int]) -> list[int]:
    """Their forecasts, alerts and pages. Returns the ships whose pages were written."""
    from hullgauge.flow import alerting
    from hullgauge.flow.publish import Site

    warehouse = _warehouse()
    alerting.update_ships(warehouse, imos)
    return Site(warehouse).write_ships(imos)


def send_alerts() -> int:
    from hullgauge.flow import alerting

    outcome = alerting.send_alerts(_warehouse())
    if outcome.failures:
        raise HullgaugeError("Messages could not be sent, and stay in the outbox. " + " ".join(outcome.failures))
    return outcome.sent


def refresh_pages() -> list[int]:
    """The fleet page, after whatever is still stale. Returns the ships whose pages were written."""
    from hullgauge.flow.publish import publish

    return publish(_warehouse(), changed_only=True)[1]


def clear_leftovers() -> int:
    from hullgauge.flow.upkeep.verify import clear_leftovers as clear

    return len(clear(_warehouse()))

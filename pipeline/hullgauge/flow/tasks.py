"""What the DAGs' tasks call. Each takes and returns plain values, and is safe to run again."""

from __future__ import annotations

import logging
from typing import Any

from hullgauge.errors import HullgaugeError
from hullgauge.flow.upkeep.upgrade import open_warehouse
from hullgauge.settings import load_settings
from hullgauge.warehouse import marks
from hullgauge.warehouse.store import Warehouse

Summary = dict[str, Any]

# A task takes seconds to start, and each reads the list of the fleet's files.
_SHIPS_A_BATCH, _MOST_BATCHES = 10, 64


def _warehouse() -> Warehouse:
    return open_warehouse(load_settings())


def plan_sweep() -> dict[str, Any] | None:
    """None if there is nothing to load, to assess again or to announce."""
    from hullgauge.flow.exchange import sweep

    warehouse = _warehouse()
    if due := sweep.due_files(warehouse):
        from hullgauge.flow.exchange import loading

        registers, batches = loading.in_batches(warehouse, due)
        return {"registers": registers, "batches": batches}
    if sweep.rules_may_have_changed(warehouse) or sweep.unannounced_state(warehouse):
        return {"registers": [], "batches": []}
    return None


def load_files(ids: list[str]) -> list[Summary]:
    """A refused file is a result, not a failure. With no files, this still applies changed rules."""
    from hullgauge.flow.exchange import loading

    outcome = loading.load(_warehouse(), ids)
    outcome.raise_failures()
    return [
        {"name": one.name, "file_id": one.file_id, "outcome": one.outcome, "summary": one.summary}
        for one in outcome.receipts
    ]


def refused(batches: list[list[Summary]]) -> list[Summary]:
    found = [file for batch in batches for file in batch if file["outcome"] == "quarantined"]
    for file in found:
        logging.getLogger(__name__).warning("Refused %s: %s", file["name"], file["summary"])
    return found


def unannounced_state() -> str | None:
    from hullgauge.flow.exchange import sweep

    return sweep.unannounced_state(_warehouse())


def record_announced(state: str) -> None:
    """Only once Airflow has the event. After a kill between the two it is announced again, which does no harm."""
    marks.write(_warehouse(), "announced", state)


def list_sources() -> list[str]:
    from hullgauge.flow.exchange import collect

    return collect.sources(_warehouse())


def collect_from(source: str) -> int:
    from hullgauge.flow.exchange import collect

    return collect.collect(_warehouse(), source)


def plan_outlook() -> list[list[int]]:
    """Learns the fleet's parameters if they are due, so that no worker need. Returns the stale ships, in batches."""
    from hullgauge.flow import alerting
    from hullgauge.flow.publish import Site

    warehouse = _warehouse()
    alerting.update_ships(warehouse, [None])
    stale = sorted({*filter(None, alerting.stale_ships(warehouse)), *Site(warehouse).ships()})
    batches = min(-(-len(stale) // _SHIPS_A_BATCH), _MOST_BATCHES)
    return [stale[at::batches] for at in range(batches)]


def refresh_ships(imos: list[int]) -> list[int]:
    """Their forecasts, alerts and pages. Returns the ships whose pages were written."""
    from hullgauge.flow.publish import refresh

    return refresh(_warehouse(), imos)


def send_alerts() -> int:
    from hullgauge.alerts import outbox
    from hullgauge.alerts.routes import load_routes

    warehouse = _warehouse()
    outcome = outbox.deliver(warehouse, load_routes(warehouse.settings))
    if outcome.failures:
        raise HullgaugeError("Messages could not be sent, and stay in the outbox. " + " ".join(outcome.failures))
    return outcome.sent


def send_receipts() -> int:
    from hullgauge.flow.exchange import replies

    sent, failures = replies.send_replies(_warehouse())
    if failures:
        raise HullgaugeError(" ".join(dict.fromkeys(failures)))
    return sent


def send_messages() -> None:
    """Firms' receipts, and alerts that could not be sent at first. The alerts go even if the receipts fail."""
    try:
        send_receipts()
    finally:
        send_alerts()


def refresh_pages() -> list[int]:
    """The fleet page, after whatever is still stale. Returns the ships whose pages were written."""
    from hullgauge.flow.publish import finish

    return finish(_warehouse())


def clear_leftovers() -> int:
    from hullgauge.flow.upkeep.verify import clear_leftovers as clear

    return len(clear(_warehouse()))

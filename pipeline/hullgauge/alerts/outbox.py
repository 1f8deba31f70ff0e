"""Messages are queued in the transaction that changes an alert, and sent afterwards, once each."""

from __future__ import annotations

import re
import threading
from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa

from hullgauge.alerts.lifecycle import Alert
from hullgauge.alerts.routes import Route
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import outbox

_IDS_A_QUERY = 5000
_NO_SHIP = {"file_rejected": "Unknown ship"}


@dataclass
class Sent:
    sent: int = 0
    failures: list[str] = field(default_factory=list)
    left: int = 0
    """Still unsent, for whatever reason."""


def enqueue(
    connection: sa.Connection,
    alerts: Sequence[Alert],
    routes: Mapping[str, Route],
    ships: Mapping[int, Mapping[str, Any]],
) -> None:
    """A route added later hears of the alerts that are open then. A closing goes to those who heard of the alert."""
    if not routes or not alerts:
        return
    latest = sa.select(outbox.c.alert_id, outbox.c.destination, sa.func.max(outbox.c.alert_revision))
    latest = latest.group_by(outbox.c.alert_id, outbox.c.destination)
    ids = [alert["alert_id"] for alert in alerts]
    told = {
        (alert_id, name): revision
        for at in range(0, len(ids), _IDS_A_QUERY)
        for alert_id, name, revision in connection.execute(
            latest.where(outbox.c.alert_id.in_(ids[at : at + _IDS_A_QUERY]))
        )
    }
    messages = []
    for alert in alerts:
        ship = ships.get(alert["imo"], {})
        for name, route in routes.items():
            last = told.get((alert["alert_id"], name))
            if alert["state"] == "closed":
                event = last and "closed"
            else:
                is_news = (
                    alert["state"] == "open" and last != alert["revision"] and route.takes(alert, ship.get("fleet"))
                )
                event = is_news and ("escalated" if last else "opened")
            if event:
                own = {
                    "alert_id": alert["alert_id"],
                    "alert_revision": alert["revision"],
                    "destination": name,
                    "attempts": 0,
                }
                messages.append(own | {"event": event, "severity": alert["severity"], **_words(alert, ship, event)})
    if messages:
        connection.execute(outbox.insert(), messages)


def _words(alert: Alert, ship: Mapping[str, Any], event: str) -> dict[str, str]:
    """Apprise escapes a body for each service, but not every title. So a title takes only a name's plain words."""
    name = " ".join(re.findall(r"[^\W_]+", ship.get("name", "")))[:80]
    who = f"{name} (IMO {alert['imo']})".strip() if alert["imo"] else _NO_SHIP.get(alert["kind"], "Hullgauge")
    label = {"opened": alert["severity"], "escalated": f"{alert['severity']}, escalated", "closed": "closed"}[event]
    if event == "closed":
        body = f"{alert['closed_because']}\nIt was: {alert['summary']}"
    else:
        body = f"{alert['summary']}\nDue {alert['due']}. To acknowledge: hullgauge alerts ack {alert['alert_id']}"
    return {"title": f"[{label}] {who}: {alert['kind'].replace('_', ' ')}", "body": body}


def deliver(warehouse: Warehouse, routes: Mapping[str, Route]) -> Sent:
    """Try what is unsent, in a thread for each address, so that one that hangs holds back no other."""
    unsent = sa.select(outbox.c.destination).where(outbox.c.sent_at.is_(None), outbox.c.destination.in_(routes))
    if not (waiting := {row["destination"] for row in warehouse.database.rows(unsent.distinct())}):
        return Sent()
    # Slow to import, and most runs have nothing to send.
    from hullgauge.alerts.courier import Courier

    by_address, stop = defaultdict(list), threading.Event()
    for route in routes.values():
        by_address[route.address].append(route)
    couriers = [
        Courier(warehouse, same, stop) for same in by_address.values() if any(route.name in waiting for route in same)
    ]
    with ThreadPoolExecutor(len(couriers)) as pool:
        try:
            list(pool.map(Courier.run, couriers))
        finally:
            stop.set()
    failures = [failure for courier in couriers for failure in courier.failures]
    return Sent(sum(courier.sent for courier in couriers), failures, len(warehouse.database.rows(unsent)))

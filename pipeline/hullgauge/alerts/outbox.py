"""Messages are queued in the transaction that changes an alert, and sent afterwards, once each."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import sqlalchemy as sa

from hullgauge.alerts.lifecycle import Alert
from hullgauge.alerts.routes import Route
from hullgauge.alerts.sending import send
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import outbox

# How long a message is left to a sender that may have died.
_CLAIM = timedelta(minutes=10)
_FAILURES_A_RUN = 3
_IDS_A_QUERY = 5000


@dataclass
class Sent:
    sent: int = 0
    failures: list[str] = field(default_factory=list)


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
    who = f"{name} (IMO {alert['imo']})".strip() if alert["imo"] else "Unknown ship"
    label = {"opened": alert["severity"], "escalated": f"{alert['severity']}, escalated", "closed": "closed"}[event]
    if event == "closed":
        body = f"{alert['closed_because']}\nIt was: {alert['summary']}"
    else:
        body = f"{alert['summary']}\nDue {alert['due']}. To acknowledge: hullgauge alerts ack {alert['alert_id']}"
    return {"title": f"[{label}] {who}: {alert['kind'].replace('_', ' ')}", "body": body}


def deliver(warehouse: Warehouse, routes: Mapping[str, Route]) -> Sent:
    """Try what is unsent. A sender killed between sending and recording sends that one message again."""
    outcome, failed = Sent(), Counter[str]()
    held_back: set[tuple[int, str]] = set()
    unsent = outbox.select().where(outbox.c.sent_at.is_(None), outbox.c.destination.in_(routes))
    messages = warehouse.database.rows(unsent.order_by(outbox.c.message_id))
    # An alert's messages keep their order. Alerts that have failed before go last, and cannot block the others.
    tries = Counter[int]()
    for message in messages:
        tries[message["alert_id"]] += message["attempts"]
    for message in sorted(messages, key=lambda message: tries[message["alert_id"]]):
        name, thread = message["destination"], (message["alert_id"], message["destination"])
        this = outbox.update().filter_by(message_id=message["message_id"], sent_at=None)
        if failed[name] >= _FAILURES_A_RUN or thread in held_back:
            continue
        with warehouse.database.write() as connection:
            unclaimed = this.where(outbox.c.claimed_until.is_(None) | (outbox.c.claimed_until < now()))
            if not connection.execute(
                unclaimed.values(claimed_until=now() + _CLAIM, attempts=outbox.c.attempts + 1)
            ).rowcount:
                held_back.add(thread)
                continue
        error = send(
            routes[name],
            message["title"],
            message["body"],
            "closed" if message["event"] == "closed" else message["severity"],
        )
        with warehouse.database.write() as connection:
            connection.execute(this.values(claimed_until=None, last_error=error, sent_at=None if error else now()))
        if error:
            failed[name] += 1
            held_back.add(thread)
            outcome.failures.append(f"{name}: {error}")
        else:
            outcome.sent += 1
    return outcome

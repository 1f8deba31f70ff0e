"""Messages are queued in the transaction that changes an alert, and sent afterwards, once each."""

from __future__ import annotations

import re
import threading
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa

from hullgauge.alerts.lifecycle import Alert, worst_first
from hullgauge.alerts.routes import Route
from hullgauge.alerts.upgrades import FLAGS_FILE
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import alerts as alert_table
from hullgauge.warehouse.tables import outbox
from hullgauge.wording import counted

Ships = Mapping[int, Mapping[str, Any]]

_IDS_A_QUERY = 5000
_SUMMARY, _SUMMARY_ALERTS, _SUMMARY_LETTERS = "summary", 15, 200
_NO_SHIP = {"file_rejected": "Unknown ship"}


@dataclass
class Sent:
    sent: int = 0
    failures: list[str] = field(default_factory=list)
    left: int = 0
    """Still unsent, for whatever reason."""


def enqueue(connection: sa.Connection, alerts: Sequence[Alert], routes: Mapping[str, Route], ships: Ships) -> None:
    """A route added later hears of the alerts that are open then. A closing goes to those who heard of the alert."""
    single = [alert for alert in alerts if alert.get("summarised") != alert["revision"]]
    for alert, route, event in _news(connection, single, routes, ships):
        _queue(connection, alert, route, event, _words(alert, ships, event))


def enqueue_summaries(connection: sa.Connection, routes: Mapping[str, Route], ships: Ships) -> None:
    """One message a route, for all that an upgrade changed among its alerts. It is filed under the worst of them."""
    had = set(connection.scalars(sa.select(outbox.c.destination).filter_by(event=_SUMMARY)))
    if not (routes := {name: route for name, route in routes.items() if name not in had}):
        return
    query = sa.select(*(column for column in alert_table.c if column.name != "subjects"))
    query = query.where(alert_table.c.summarised == alert_table.c.revision).order_by(alert_table.c.alert_id)
    changed = [dict(row) for row in connection.execute(query).mappings()]
    changed = worst_first(changed) + [alert for alert in changed if alert["state"] == "closed"]
    by_route = defaultdict(list)
    for alert, route, event in _news(connection, changed, routes, ships):
        by_route[route].append((alert, event))
    for route, news in by_route.items():
        _queue(connection, news[0][0], route, _SUMMARY, _summary(news, ships))


def _news(
    connection: sa.Connection, alerts: Sequence[Alert], routes: Mapping[str, Route], ships: Ships
) -> Iterator[tuple[Alert, str, str]]:
    """Each alert with a route that has yet to hear of it as it now is, and the event."""
    if not routes:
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
    for alert in alerts:
        was_summarised = alert.get("summarised") not in (None, alert["revision"])
        for name, route in routes.items():
            is_taken = route.takes(alert, ships.get(alert["imo"], {}).get("fleet"))
            last = told.get((alert["alert_id"], name)) or (is_taken and was_summarised and alert["summarised"])
            if alert["state"] == "closed" and last:
                yield alert, name, "closed"
            elif alert["state"] == "open" and last != alert["revision"] and is_taken:
                yield alert, name, "escalated" if last else "opened"


def _queue(connection: sa.Connection, alert: Alert, route: str, event: str, words: Mapping[str, str]) -> None:
    own = {"alert_id": alert["alert_id"], "alert_revision": alert["revision"], "severity": alert["severity"]}
    connection.execute(outbox.insert(), own | {"destination": route, "event": event, "attempts": 0, **words})


def _summary(news: Sequence[tuple[Alert, str]], ships: Ships) -> dict[str, str]:
    lines = [
        "Hullgauge was upgraded, and has assessed its ships again. This message stands for the alerts that changed."
    ]
    for alert, event in news[:_SUMMARY_ALERTS]:
        lines.append(f"{_words(alert, ships, event)['title']}. {alert['summary'][:_SUMMARY_LETTERS]}")
    if rest := len(news[_SUMMARY_ALERTS:]):
        lines.append(f"And {rest:,} more.")
    lines.append(
        f"`hullgauge alerts` lists them. receipts/{FLAGS_FILE} has each flag that came back, with its question."
    )
    changed = f"{counted(len(news), 'alert')} changed on {counted(len({alert['imo'] for alert, _ in news}), 'ship')}"
    return {"title": f"[{news[0][0]['severity']}] Hullgauge was upgraded: {changed}", "body": "\n".join(lines)}


def _words(alert: Alert, ships: Ships, event: str) -> dict[str, str]:
    """Apprise escapes a body for each service, but not every title. So a title takes only a name's plain words."""
    name = " ".join(re.findall(r"[^\W_]+", ships.get(alert["imo"], {}).get("name", "")))[:80]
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

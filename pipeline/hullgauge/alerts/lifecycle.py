"""An alert opens with its cause, can be acknowledged, escalates, and closes when the cause is gone."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

from hullgauge.alerts.subjects import any_new
from hullgauge.catalogue.views import VIEWS
from hullgauge.catalogue.vocabulary import ALERT_KINDS, SEVERITIES
from hullgauge.errors import UsageError
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import alerts

if TYPE_CHECKING:
    from hullgauge.alerts.causes import Cause

Alert = dict[str, Any]

# An alert that nobody has acknowledged in this long rises one step.
NEGLECT = timedelta(days=30)


def standing(connection: sa.Connection, imos: Collection[int | None] | None = None) -> list[Alert]:
    """Those open or acknowledged: of some ships, or, without their subjects, which can be long, of all."""
    if imos is None:
        query = sa.select(*(column for column in alerts.c if column.name != "subjects"))
        query = query.where(alerts.c.open_key.is_not(None))
    else:
        query = alerts.select().where(alerts.c.open_key.in_([_key(imo, kind) for imo in imos for kind in ALERT_KINDS]))
    return sorted((dict(row) for row in connection.execute(query).mappings()), key=lambda alert: alert["alert_id"])


def closed(connection: sa.Connection) -> list[Alert]:
    """The latest first."""
    query = sa.select(*(alerts.c[name] for name in VIEWS["alerts"].columns)).where(alerts.c.open_key.is_(None))
    return [dict(row) for row in connection.execute(query.order_by(alerts.c.closed_at.desc(), "alert_id")).mappings()]


def _key(imo: int | None, kind: str) -> str:
    return f"{imo}:{kind}"


def is_neglected(alert: Alert, moment: datetime) -> bool:
    return alert["state"] != "closed" and alert["acknowledged_at"] is None and moment - alert["opened_at"] >= NEGLECT


def reconciled(stored: Iterable[Alert], causes: Iterable[Cause], moment: datetime) -> list[Alert]:
    """What the alerts become. A new one has no id; a higher `revision` is news."""
    by_key = {alert["open_key"]: alert for alert in stored}
    found = []
    for cause in causes:
        key = _key(cause.imo, cause.kind)
        own = vars(cause) | {"open_key": key, "subjects": json.dumps(sorted(cause.subjects))}
        if (was := by_key.pop(key, None)) is None:
            found.append(own | {"state": "open", "opened_at": moment, "acknowledged_at": None, "revision": 1})
            continue
        rank = min(SEVERITIES.index(cause.severity) + is_neglected(was, moment), len(SEVERITIES) - 1)
        worse = rank > SEVERITIES.index(was["severity"]) or any_new(cause.subjects, json.loads(was["subjects"]))
        escalated = {"state": "open", "revision": was["revision"] + 1} if worse else {}
        found.append(was | own | {"severity": SEVERITIES[rank]} | escalated)
    ended = {"state": "closed", "closed_at": moment, "open_key": None}
    return found + [was | ended | {"revision": was["revision"] + 1} for was in by_key.values()]


def store(
    connection: sa.Connection,
    imos: Collection[int | None],
    causes: Iterable[Cause],
    reasons: Mapping[int, str],
    moment: datetime,
) -> list[Alert]:
    """`reasons` says, by id, why each alert with no cause closes. Returns these ships', with those closed now."""
    stored = {alert["alert_id"]: alert for alert in standing(connection, imos)}
    found = reconciled(stored.values(), causes, moment)
    for alert in found:
        if alert["state"] == "closed":
            alert["closed_because"] = reasons[alert["alert_id"]]
        if "alert_id" not in alert:
            alert["alert_id"] = (connection.execute(alerts.insert(), alert).inserted_primary_key or [None])[0]
        elif changed := {name: value for name, value in alert.items() if value != stored[alert["alert_id"]][name]}:
            connection.execute(alerts.update().filter_by(alert_id=alert["alert_id"]), changed)
    return found


def worst_first(found: Iterable[Alert]) -> list[Alert]:
    """Leaving out the closed."""
    return sorted(
        (alert for alert in found if alert["state"] != "closed"),
        key=lambda alert: (
            -SEVERITIES.index(alert["severity"]),
            alert["due"],
            alert["imo"] or 0,
            ALERT_KINDS.index(alert["kind"]),
        ),
    )


def acknowledge(warehouse: Warehouse, alert_id: int, by: str, note: str | None = None) -> None:
    """The alert stays listed, and is told of again only if it gets worse."""
    with warehouse.database.write() as connection:
        still_open = alerts.update().filter_by(alert_id=alert_id).where(alerts.c.open_key.is_not(None))
        if not connection.execute(
            still_open.values(state="acknowledged", acknowledged_at=now(), acknowledged_by=by, acknowledged_note=note)
        ).rowcount:
            raise UsageError(f"There is no open alert {alert_id}. `hullgauge alerts` lists them.")

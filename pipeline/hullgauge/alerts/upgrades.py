"""Which changes of alerts are the doing of an upgrade, and so are told in one summary and not one by one.

An upgrade marks each ship with the revision that it leaves her at. If she is still at it when her alerts are next
brought up to date, what changes then goes into the summary. A file loaded since may be news, so it is sent as usual.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import sqlalchemy as sa

from hullgauge.alerts.lifecycle import Alert
from hullgauge.warehouse.tables import alerts, marks

FLAGS_FILE = "upgrade-flags.csv"

_MARK = "upgraded "
_IS_OURS = marks.c.name.startswith(_MARK)
_NOT_FROM_RESULTS = "file_rejected"


def mark(connection: sa.Connection, imo: int, revision: str) -> None:
    connection.execute(marks.delete().filter_by(name=f"{_MARK}{imo}"))
    connection.execute(marks.insert().values(name=f"{_MARK}{imo}", value=revision))


def take_marks(
    connection: sa.Connection, imos: Iterable[int | None], ships: Mapping[int, Mapping[str, Any]]
) -> set[int]:
    """Remove these ships' marks. Returns the ships that are as the upgrade left them."""
    own = marks.c.name.in_([f"{_MARK}{imo}" for imo in imos])
    rows = connection.execute(sa.select(marks.c.name, marks.c.value).where(own))
    if not (marked := {int(name.removeprefix(_MARK)): revision for name, revision in rows}):
        return set()
    connection.execute(marks.delete().where(own))
    return {imo for imo, revision in marked.items() if imo in ships and ships[imo]["revision"] == revision}


def drop_marks(connection: sa.Connection) -> None:
    """Once the summary is queued, it can stand for no more. A ship that was missed has her alerts sent as usual."""
    connection.execute(marks.delete().where(_IS_OURS))


def leave_to_summary(
    connection: sa.Connection, before: Iterable[Alert], after: Iterable[Alert], upgraded: Collection[int]
) -> None:
    """Note on each alert of these ships that has just opened, escalated or closed that the summary tells of it."""
    revisions = {alert["alert_id"]: alert["revision"] for alert in before}
    for alert in after:
        is_changed = alert["revision"] != revisions.get(alert["alert_id"])
        if is_changed and alert["imo"] in upgraded and alert["kind"] != _NOT_FROM_RESULTS:
            alert["summarised"] = alert["revision"]
            own = alerts.update().filter_by(alert_id=alert["alert_id"])
            connection.execute(own.values(summarised=alert["revision"]))

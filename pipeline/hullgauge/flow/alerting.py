"""Bring the alerts of stale ships up to date, and queue their messages.

Any number of processes may do so at once. They take turns only to store what they found, and what was worked out
before another process stored its own is dropped. So an older snapshot cannot close what a newer one opened.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from hullgauge.alerts import closing, lifecycle, looks, outbox, upgrades
from hullgauge.alerts.causes import Cause, causes_of, of_faults, rejection
from hullgauge.alerts.lifecycle import Alert
from hullgauge.alerts.looks import NEVER, Look
from hullgauge.alerts.routes import Route, load_routes
from hullgauge.flow.staleness import Fleet
from hullgauge.warehouse.database import hold_lock, now
from hullgauge.warehouse.store import Warehouse

# An IMO number, or None for the pipeline's own faults and the files that name no registered ship.
Owner = int | None

_LOCK = 0x414C5254
# Enough to share the cost of a DuckDB connection, and few enough to bound the memory and what a kill undoes.
_SHIPS_A_TRANSACTION = 20


@dataclass
class Found:
    """What one look at some ships found. `before` has the looks that it would follow."""

    fleet: Fleet
    before: Mapping[Owner, Look]
    causes: list[Cause]
    reasons: dict[int, str]


def update_alerts(warehouse: Warehouse) -> list[Alert]:
    """Open, escalate and close alerts as of today, and queue their messages. Returns those that stand."""
    routes, fleet = load_routes(warehouse.settings), Fleet(warehouse, until=date.today())
    try:
        update_ships(warehouse, _stale(warehouse, fleet))
    finally:  # One ship that fails must not hold back an upgrade's summary of the others.
        if routes:
            with warehouse.database.write() as connection:
                hold_lock(connection, _LOCK)
                # A route that was added since hears of what is open now.
                outbox.enqueue(connection, lifecycle.standing(connection), routes, fleet.ships)
                outbox.enqueue_summaries(connection, routes, fleet.ships)
                upgrades.drop_marks(connection)
    with warehouse.database.read() as connection:
        return lifecycle.worst_first(lifecycle.standing(connection))


def stale_ships(warehouse: Warehouse) -> list[Owner]:
    """Learns the fleet's parameters, if they are due."""
    return _stale(warehouse, Fleet(warehouse, until=date.today()))


def update_ships(warehouse: Warehouse, imos: Collection[Owner]) -> None:
    """Those of them that are stale."""
    routes = load_routes(warehouse.settings)
    while imos:
        imos = [imo for found in look_at(warehouse, imos) for imo in store(warehouse, found, routes)]


def look_at(warehouse: Warehouse, imos: Collection[Owner]) -> Iterator[Found]:
    """The heavy part, which holds no lock."""
    # The looks are read first, so the snapshot is no older than any of them.
    with warehouse.database.read() as connection:
        before = looks.last_looks(connection, imos)
    fleet = Fleet(warehouse, [imo for imo in imos if imo], until=date.today())
    for some in _in_groups(_stale(warehouse, fleet, imos)):
        causes = _causes(fleet, some, warehouse.settings.horizon_years)
        last = {imo: before.get(imo, NEVER) for imo in some}
        yield Found(fleet, last, causes, _reasons(warehouse, fleet, last, causes))


def store(warehouse: Warehouse, found: Found, routes: Mapping[str, Route]) -> list[Owner]:
    """The alerts, their messages and the look, in one transaction. Returns the ships that another got to first."""
    fleet = found.fleet
    with warehouse.database.write() as connection:
        hold_lock(connection, _LOCK)
        latest, moment = looks.last_looks(connection, found.before), now()
        ours = [imo for imo, look in found.before.items() if latest.get(imo, NEVER) == look]
        causes = [cause for cause in found.causes if cause.imo in ours]
        upgraded = upgrades.take_marks(connection, ours, fleet.ships)
        before = lifecycle.standing(connection, upgraded) if upgraded else []
        alerts = lifecycle.store(connection, ours, causes, found.reasons, moment)
        upgrades.leave_to_summary(connection, before, alerts, upgraded)
        outbox.enqueue(connection, alerts, routes, fleet.ships)
        own = by_ship(alerts)
        done = {
            imo: Look(_basis(warehouse, fleet, imo, own[imo], moment), found.before[imo].turn + 1, _loaded(fleet, imo))
            for imo in ours
        }
        looks.record(connection, done)
    return [imo for imo in found.before if imo not in ours]


def alerts_as_of(warehouse: Warehouse, day: date, horizon_years: float | None = None) -> list[Alert]:
    """What would be open on another day, or with another horizon. Nothing is stored or queued."""
    fleet, found = Fleet(warehouse, None, until=day), []
    for some in _in_groups([None, *fleet.ships]):
        causes = _causes(fleet, some, horizon_years or warehouse.settings.horizon_years)
        with warehouse.database.read() as connection:
            found += lifecycle.reconciled(lifecycle.standing(connection, some), causes, now())
    return lifecycle.worst_first(found)


def closed_alerts(warehouse: Warehouse) -> list[Alert]:
    with warehouse.database.read() as connection:
        return lifecycle.closed(connection)


def by_ship(alerts: Iterable[Alert]) -> dict[Owner, list[Alert]]:
    found = defaultdict(list)
    for alert in alerts:
        found[alert["imo"]].append(alert)
    return found


def _stale(warehouse: Warehouse, fleet: Fleet, among: Collection[Owner] | None = None) -> list[Owner]:
    with warehouse.database.read() as connection:
        last, alerts = looks.last_looks(connection, among), by_ship(lifecycle.standing(connection))
    # A ship that has left the register is looked at until her alerts have closed.
    imos, moment = {None, *fleet.ships, *alerts} if among is None else among, now()
    stale = (imo for imo in imos if last.get(imo, NEVER).basis != _basis(warehouse, fleet, imo, alerts[imo], moment))
    return sorted(stale, key=lambda imo: imo or 0)


def _basis(warehouse: Warehouse, fleet: Fleet, imo: Owner, alerts: list[Alert], moment: datetime) -> str:
    neglected = sorted(alert["kind"] for alert in alerts if lifecycle.is_neglected(alert, moment))
    return fleet.basis(imo, warehouse.settings.horizon_years, neglected)


def _in_groups(imos: Sequence[Owner]) -> Iterator[Sequence[Owner]]:
    return (imos[at : at + _SHIPS_A_TRANSACTION] for at in range(0, len(imos), _SHIPS_A_TRANSACTION))


def _causes(fleet: Fleet, imos: Sequence[Owner], horizon_years: float) -> list[Cause]:
    ships = [imo for imo in imos if imo and fleet.in_service(imo)]
    causes = causes_of(fleet.snapshot.of_ships(ships), fleet.forecaster, horizon_years) if ships else []
    causes += of_faults(fleet.faults) if None in imos else ()
    owners = (imo for imo in imos if imo is None or imo in ships)
    return causes + [cause for imo in owners for cause in rejection(imo, fleet.held[imo])]


def _reasons(warehouse: Warehouse, fleet: Fleet, last: Mapping[Owner, Look], causes: list[Cause]) -> dict[int, str]:
    """By id, why each alert that has lost its cause closes."""
    caused, reasons, of_ships = {(cause.imo, cause.kind) for cause in causes}, {}, defaultdict(list)
    with warehouse.database.read() as connection:
        for alert in lifecycle.standing(connection, last):
            if (imo := alert["imo"], alert["kind"]) in caused:
                continue
            if alert["kind"] in closing.FAULT_GONE:
                reasons[alert["alert_id"]] = closing.FAULT_GONE[alert["kind"]]
            elif imo is None or (alert["kind"] == "file_rejected" and fleet.in_service(imo)):
                reasons[alert["alert_id"]] = closing.why_not_held(connection, alert)
            else:
                of_ships[imo].append(alert)
    for imo, alerts in of_ships.items():
        # With no look on record, it is not known which of her files are new.
        before = _loaded(fleet, imo) if last[imo] == NEVER else last[imo].loaded
        reasons |= closing.why_closed(fleet.snapshot.of_ship(imo), alerts, before)
    return reasons


def _loaded(fleet: Fleet, imo: Owner) -> tuple[str, ...]:
    files = fleet.snapshot.of_ship(imo).records("files") if imo else ()
    return tuple(sorted(file["file_id"] for file in files if file["outcome"] == "loaded"))

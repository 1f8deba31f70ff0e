"""Opening a warehouse. One of an older format has its ships read again and assessed by today's rules, once."""

from __future__ import annotations

import logging
from collections import defaultdict
from typing import Any

from hullgauge.errors import HullgaugeError
from hullgauge.findings import CHANGE_COLUMNS, StatusChange
from hullgauge.progress import Progress, silent
from hullgauge.settings import Settings
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import pending_upgrades, section_results, ship_status, ship_verdicts
from hullgauge.wording import printable

CHANGES_FILE = "upgrade-changes.csv"

_SHOWN = 20
_PENDING = pending_upgrades.select().order_by("imo")

log = logging.getLogger(__name__)


def open_warehouse(settings: Settings, progress: Progress = silent) -> Warehouse:
    warehouse = Warehouse(settings)
    upgrade(warehouse, progress)
    return warehouse


def upgrade(warehouse: Warehouse, progress: Progress = silent) -> list[StatusChange]:
    """A ship a transaction, so one that is cut short goes on at the next opening. Returns the statuses that changed."""
    if not warehouse.database.rows(_PENDING.limit(1)):
        return []
    from filelock import FileLock

    from hullgauge.flow.upkeep.rebuild import Builder

    with FileLock(warehouse.home / ".upgrade.lock"):
        imos = [row["imo"] for row in warehouse.database.rows(_PENDING)]
        builder, advance, changes = Builder(warehouse, tolerant=True), progress("Upgrading", len(imos)), []
        for imo in imos:
            latest = ship_verdicts.select().filter_by(imo=imo).order_by(ship_verdicts.c.as_of.desc()).limit(1)
            stored = warehouse.database.rows(latest)
            before = stored[0]["status"] if stored else _status_in_format_1(warehouse, imo)
            try:
                own = builder.rebuild(imo)
            except HullgaugeError as error:
                advice = "Mend that and run the command again. Nothing of this ship has been changed."
                raise type(error)(f"The warehouse's upgrade stopped at IMO {imo}: {error} {advice}") from None
            [verdict] = warehouse.database.rows(latest)
            if verdict["status"] != before:
                own.insert(0, StatusChange(imo, str(verdict["last_survey"]), "ship", None, before, verdict["status"]))
            _record(warehouse, own)
            changes += own
            advance()
    if imos:
        _tell(warehouse, len(imos), changes)
    return changes


def _status_in_format_1(warehouse: Warehouse, imo: int) -> str:
    """That format stored no verdict. This is how it was worked out, from its counts and its sections' results."""
    counts = next(iter(warehouse.database.rows(ship_status.select().filter_by(imo=imo))), None)
    history: dict[tuple[str, str], list[dict[str, Any]]] = defaultdict(list)
    for row in warehouse.database.rows(section_results.select().filter_by(imo=imo).order_by("survey_date")):
        earlier = history[row["section"], row["criterion"]]
        if row["status"] != "not_assessed":
            thorough = row["members_gauged"] / 0.8
            earlier[:] = [one for one in earlier if one["status"] == "renew" and one["members_gauged"] > thorough]
        earlier.append(row)
    standing = (
        max(rows, key=lambda row: (row["status"] == "renew", row["members_gauged"])) for rows in history.values()
    )
    sections = {row["status"] for row in standing if not row["advisory"]}
    if counts is None:
        return "not_assessed"
    found = sections | {status for status in ("renew", "annual_gauging", "not_assessed") if counts[f"{status}_items"]}
    return next((status for status in ("renew", "annual_gauging", "not_assessed") if status in found), "ok")


def _record(warehouse: Warehouse, changes: list[StatusChange]) -> None:
    from hullgauge.reports.export import write_csv

    path = warehouse.settings.receipts / CHANGES_FILE
    path.parent.mkdir(exist_ok=True)
    header = () if path.exists() else CHANGE_COLUMNS
    with path.open("a", encoding="utf-8", newline="") as stream:
        write_csv(stream, header, changes)


def _tell(warehouse: Warehouse, ships: int, changes: list[StatusChange]) -> None:
    lines = [
        f"The warehouse was upgraded, and its ships ({ships:,}) assessed again. Statuses changed: {len(changes):,}."
    ]
    lines += [f"  changed: {change.in_words}" for change in changes[:_SHOWN]]
    lines += [f"  All are listed in {warehouse.settings.receipts / CHANGES_FILE}"] if changes else []
    log.warning("\n".join(map(printable, lines)))

"""Collecting from the sources in firms.toml. Each is a task of its own, so one that is down stops no other."""

from __future__ import annotations

from hullgauge.errors import HullgaugeError, UsageError, in_words
from hullgauge.flow.firms import Mailbox, load_firms
from hullgauge.warehouse import faults
from hullgauge.warehouse.store import Warehouse

DOWN = "source_down"


def sources(warehouse: Warehouse) -> list[str]:
    """Also clears the faults of sources that are no longer listed."""
    subject = warehouse.settings.firms.name
    try:
        listed = [place.source for place, _ in load_firms(warehouse.settings).places]
    except UsageError as error:
        faults.settle(warehouse, DOWN, {subject: f"Nothing is collected. {error}"})
        raise
    still = {fault["subject"]: fault["summary"] for fault in faults.standing(warehouse) if fault["subject"] in listed}
    faults.settle(warehouse, DOWN, still, only_these=True)
    return listed


def collect(warehouse: Warehouse, source: str) -> int:
    """Returns how many files are new."""
    from hullgauge.flow.exchange import folders, mailbox

    firms, count = load_firms(warehouse.settings), 0
    for place, firm in (listed for listed in firms.places if listed[0].source == source):
        try:
            if isinstance(place, Mailbox):
                count = mailbox.collect(warehouse, firms, place)
            elif firm:
                count = folders.collect(warehouse, firms, firm, place)
        except BaseException as error:  # Airflow's time limit for a task is no `Exception`.
            why = f"{source}{f' ({firm.name})' if firm else ''} cannot be collected from: {in_words(error)}"
            faults.settle(warehouse, DOWN, {source: why})
            if isinstance(error, Exception):
                raise HullgaugeError(why) from error
            raise
    faults.settle(warehouse, DOWN, {source: None})
    return count

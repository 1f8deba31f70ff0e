"""Assess stored readings again, under the registers, rules and words as they now stand."""

from __future__ import annotations

import logging
from collections.abc import Sequence

import sqlalchemy as sa

from hullgauge.errors import UsageError
from hullgauge.findings import StatusChange
from hullgauge.flow.load.change import Change
from hullgauge.flow.load.transaction import apply_changes
from hullgauge.flow.rule_book import RuleBook
from hullgauge.progress import Progress, silent
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import ships, surveys

log = logging.getLogger(__name__)


def reassess(
    warehouse: Warehouse, imos: Sequence[int], progress: Progress = silent, failures: list[str] | None = None
) -> list[StatusChange]:
    """One transaction a ship. Returns the statuses that changed. Given `failures`, one ship's stops no other."""
    changes: list[StatusChange] = []
    if imos:
        rule_book, advance = RuleBook(warehouse.settings), progress("Reassessing", len(imos))
        for imo in imos:
            try:
                changes += apply_changes(warehouse, {imo: Change()}, rule_book)
            except Exception as error:
                if failures is None:
                    raise
                failures.append(f"The files of IMO {imo}, in assessing her again: {error}")
            advance()
    return changes


def stale_ships(warehouse: Warehouse) -> list[int]:
    """Ships with a survey that was assessed under another version of their rules."""
    used = sa.select(ships.c.rule_set, surveys.c.rule_version).join(surveys).distinct()
    rule_book, stale = RuleBook(warehouse.settings), []
    for row in warehouse.database.rows(used):
        try:
            if rule_book[row["rule_set"]].version != row["rule_version"]:
                stale.append((ships.c.rule_set == row["rule_set"]) & (surveys.c.rule_version == row["rule_version"]))
        except UsageError as error:
            log.warning("Ships under %s keep their last results. %s", row["rule_set"], error)
    query = sa.select(ships.c.imo).join(surveys).distinct().where(sa.or_(sa.false(), *stale)).order_by(ships.c.imo)
    return [row["imo"] for row in warehouse.database.rows(query)] if stale else []

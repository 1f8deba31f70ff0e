"""What the steps of one load share."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date
from functools import cached_property
from logging import getLogger
from pathlib import Path

from sqlalchemy.exc import SQLAlchemyError

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.flow.firms import Firms, load_firms
from hullgauge.flow.load.delivery import Delivery
from hullgauge.flow.rule_book import RuleBook
from hullgauge.progress import Progress, silent
from hullgauge.validation.engine import Engine, failing_rows
from hullgauge.validation.gate import Gate
from hullgauge.validation.suites import load_suite
from hullgauge.warehouse.database import now
from hullgauge.warehouse.ship_state import ShipState, load_states
from hullgauge.warehouse.store import Warehouse

States = dict[int, ShipState]

# Rows validated together, and so about the most that a process has in memory. The rest wait on disk.
BATCH_ROWS = 1_500_000


class Job:
    """Unless `keep`, nothing is stored, and what the files checked so far would have stored is held in memory."""

    def __init__(
        self,
        warehouse: Warehouse,
        scratch: Path,
        keep: bool,
        progress: Progress = silent,
        engine: Engine = failing_rows,
    ) -> None:
        self.warehouse, self.scratch, self.keep, self.progress = warehouse, scratch, keep, progress
        self.rule_book = RuleBook(warehouse.settings)
        parameters = {"rule_sets": self.rule_book.names}
        self.gates = {kind: Gate(load_suite(kind, warehouse.home, parameters), engine) for kind in FIELDS}
        self.today = max(date.today(), now().date())
        self.rows_in_memory = BATCH_ROWS
        self.unstored: States = {}
        self.matched: set[int] = set()
        """Ships with a match file still to check, which needs their reports."""

    @cached_property
    def firms(self) -> Firms:
        """Read only for a firm's file, so that a fault in it stops no other."""
        try:
            return load_firms(self.warehouse.settings)
        except UsageError as error:
            raise HullgaugeError(str(error)) from None

    def states(self, imos: Collection[int]) -> States:
        return load_states(self.warehouse, imos) | {imo: self.unstored[imo] for imo in imos if imo in self.unstored}


@contextmanager
def guarded(delivery: Delivery) -> Iterator[None]:
    """A defect of ours that one file brings out does not stop the others. A failing disk or database does."""
    try:
        yield
    except (OSError, SQLAlchemyError, UsageError, MemoryError):
        raise
    except Exception as error:
        getLogger(__name__).debug("Failed on %s", delivery.name, exc_info=True)
        delivery.failure = f"{delivery.name}: {type(error).__name__}: {error}"

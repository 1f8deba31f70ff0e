"""What the stages of one load share within a process."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from datetime import date
from functools import cached_property
from logging import getLogger
from pathlib import Path

from sqlalchemy.exc import SQLAlchemyError

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.flow.firms import Firms, load_firms
from hullgauge.flow.load.delivery import Delivery, Finished, Received
from hullgauge.flow.load.extraction import ExtractionStore
from hullgauge.flow.load.rows import Tables, in_our_words
from hullgauge.flow.rule_book import RuleBook
from hullgauge.progress import Progress, silent
from hullgauge.validation.gate import Gate
from hullgauge.validation.suites import load_suite
from hullgauge.warehouse.database import now
from hullgauge.warehouse.ship_state import ShipState, load_states
from hullgauge.warehouse.store import Warehouse

States = dict[int, ShipState]

_SHIPS_REMEMBERED = 4


class Job:
    """With `keep` off it is a `check`: nothing is stored, and what would have been is held in memory."""

    def __init__(self, warehouse: Warehouse, scratch: Path, keep: bool, progress: Progress = silent) -> None:
        self.warehouse, self.scratch, self.keep, self.progress = warehouse, scratch, keep, progress
        self.rule_book = RuleBook(warehouse.settings)
        self.extractions = ExtractionStore(warehouse.settings.extractions if keep else scratch / "extractions")
        self.today = max(date.today(), now().date())
        self._revised: States = {}

    @classmethod
    def on_archive(cls, warehouse: Warehouse) -> Job:
        """For reading loaded files again, which unpacks nothing and so leaves its scratch folder unused."""
        return cls(warehouse, warehouse.home, keep=True)

    @cached_property
    def gates(self) -> dict[str, Gate]:
        parameters = {"rule_sets": self.rule_book.names}
        return {kind: Gate(load_suite(kind, self.warehouse.home, parameters)) for kind in FIELDS}

    @cached_property
    def firms(self) -> Firms:
        """Read only for a firm's file, so that a fault in it stops no other."""
        try:
            return load_firms(self.warehouse.settings)
        except UsageError as error:
            raise HullgaugeError(str(error)) from None

    def tables(self, file: Received) -> Tables:
        if not file.kinds:
            return {}
        source = file.delivery.source
        path = self.warehouse.archive.path(file.sha256) if self.keep else source.path
        tables = self.extractions.get(file.sha256, source.options, path).tables
        return {kind: in_our_words(kind, table, self.rule_book.words) for kind, table in tables.items()}

    def states(self, imos: Collection[int]) -> States:
        """The ships as they now are. One that this job revised last comes with her condition already worked out."""
        states = load_states(self.warehouse, imos)
        own = (self._revised[imo] for imo in imos if imo in self._revised)
        return states | {ship.imo: ship for ship in own if not self.keep or ship.revision == states[ship.imo].revision}

    def remember(self, states: Iterable[ShipState]) -> None:
        self._revised |= {state.imo: state for state in states}
        if self.keep:
            self._revised = dict(list(self._revised.items())[-_SHIPS_REMEMBERED:])

    def forget(self, imos: Iterable[int]) -> None:
        """Free the memory of ships that no file still to come names."""
        for imo in imos:
            self._revised.pop(imo, None)


def failed(delivery: Delivery, error: Exception) -> Finished:
    """A defect of ours that one file brings out does not stop the others. A failing disk or database does."""
    if isinstance(error, OSError | SQLAlchemyError | UsageError | MemoryError):
        raise error
    getLogger(__name__).debug("Failed on %s", delivery.name, exc_info=error)
    return Finished(delivery, failure=f"{delivery.name}: {type(error).__name__}: {error}")

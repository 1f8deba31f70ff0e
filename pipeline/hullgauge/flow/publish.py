"""Write the site: the pages of stale ships, which any number of processes may do at once, and then the fleet page."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from hullgauge.alerts import lifecycle
from hullgauge.alerts.lifecycle import Alert
from hullgauge.errors import REPAIR_ADVICE
from hullgauge.flow.alerting import Owner, by_ship, update_alerts, update_ships
from hullgauge.flow.page_records import Event, PageRecord, PageRecords
from hullgauge.flow.rule_book import RuleBook
from hullgauge.flow.staleness import Fleet
from hullgauge.progress import Progress, silent
from hullgauge.reports import overview
from hullgauge.reports.fleet_page import write_fleet_page
from hullgauge.reports.ship_page import ShipReport, remove_ship_files, write_ship_files
from hullgauge.trends import planning
from hullgauge.trends.calendar import next_docking, survey_calendar
from hullgauge.trends.fleet import Forecaster
from hullgauge.warehouse import faults
from hullgauge.warehouse.connection import connect, stored_for
from hullgauge.warehouse.snapshot import take_snapshot
from hullgauge.warehouse.store import Warehouse

# None of them reads Parquet.
_FLEET_PAGE_VIEWS = f"{overview.FLEET_VIEWS} zone_results surveys"
_STUCK = "ship_stuck"
_SHOWN_OF_AN_ALERT = ("kind", "severity", "state", "due", "summary", "items", "acknowledged_by", "acknowledged_note")


def publish(
    warehouse: Warehouse,
    out: Path | None = None,
    only: int | None = None,
    changed_only: bool = False,
    progress: Progress = silent,
) -> tuple[Path, list[int]]:
    """Returns the fleet page, and the ships whose pages were written."""
    if out is None:
        warehouse.require_writable()
    if not warehouse.read_only:
        update_alerts(warehouse)
    site = Site(warehouse, out)
    imos = [imo for imo in site.ships(changed_only) if only in (None, imo)]
    written = site.write_ships(imos, changed_only, progress("Writing pages", len(imos)))
    return site.write_fleet(), written


def refresh(warehouse: Warehouse, imos: Collection[int]) -> list[int]:
    """These ships' alerts and pages, unattended: a ship that we fail on raises an alert, and holds back no other."""
    try:
        update_ships(warehouse, imos)
        written = Site(warehouse).write_ships(imos)
    except Exception as error:
        if len(imos) == 1:
            [imo] = imos
            why = f"The alerts and page of IMO {imo} cannot be brought up to date. {REPAIR_ADVICE} {error}"
            faults.settle(warehouse, _STUCK, {f"ship:{imo}": why})
        else:
            for imo in imos:
                with suppress(Exception):
                    refresh(warehouse, [imo])
        raise
    faults.settle(warehouse, _STUCK, {f"ship:{imo}": None for imo in imos})
    return written


def finish(warehouse: Warehouse) -> list[int]:
    """What `refresh` has left. The fleet page shows stored verdicts, so it is written even if a ship's is not."""
    try:
        written = publish(warehouse, changed_only=True)[1]
    except Exception:
        update_ships(warehouse, [None])
        Site(warehouse).write_fleet()
        raise
    faults.settle(warehouse, _STUCK, {}, only_these=True)
    return written


class Site:
    def __init__(self, warehouse: Warehouse, out: Path | None = None) -> None:
        self.warehouse, self.folder = warehouse, (out or warehouse.settings.site).absolute()
        self.records, self.rule_book = PageRecords(self.folder), RuleBook(warehouse.settings)
        self.folder.mkdir(parents=True, exist_ok=True)

    def ships(self, stale_only: bool = True) -> list[int]:
        """Those in service, or only those whose pages are stale."""
        fleet, alerts = Fleet(self.warehouse), self._alerts()
        imos = sorted(filter(fleet.in_service, fleet.ships))
        return [imo for imo in imos if not (stale_only and self._is_current(imo, self._basis(fleet, imo, alerts[imo])))]

    def write_ships(
        self, imos: Collection[int], stale_only: bool = True, advance: Callable[[], None] = lambda: None
    ) -> list[int]:
        """Returns those written. A page is never written from a snapshot older than the one that it shows."""
        written = []
        while imos:
            # The turns are read first, so the snapshot is no older than any page that they count.
            turns = {imo: self.records.read(imo).turn for imo in imos}
            fleet, alerts, imos = Fleet(self.warehouse, imos), self._alerts(), []
            for imo in filter(fleet.in_service, turns):
                basis = self._basis(fleet, imo, alerts[imo])
                with self._lock(imo):
                    if (was := self.records.read(imo)).turn != turns[imo]:
                        imos.append(imo)
                        continue
                    if not (stale_only and self._is_current(imo, basis)):
                        # Marked first, so that files left half written by a kill are stale whatever happens next.
                        self.records.write(imo, was.model_copy(update={"basis": ""}))
                        record = self._write_ship(fleet, imo, alerts[imo])
                        self.records.write(imo, record.model_copy(update={"basis": basis, "turn": was.turn + 1}))
                        written.append(imo)
                advance()
        return written

    def write_fleet(self) -> Path:
        """Also removes the files of ships that have been retired or withdrawn."""
        with self._lock("fleet"):
            self.records.take_over_manifest()
            with_pages = self.records.imos()
            snapshot = take_snapshot(self.warehouse, only=stored_for(_FLEET_PAGE_VIEWS))
            forecaster, alerts, surveys = Forecaster(snapshot), self._alerts(), defaultdict(list)
            for survey in snapshot.records("surveys"):
                surveys[survey["imo"]].append(survey)
            with connect(snapshot, _FLEET_PAGE_VIEWS) as duck:
                ships = overview.in_service(duck)
                for ship in ships:
                    imo, record = ship["imo"], self.records.read(ship["imo"])
                    ship["alerts"], ship["page"] = alerts[imo], record.figures
                    if record.calendar_of == (snapshot.day, snapshot.ships[imo]["revision"]):
                        ship["calendar"] = [dict(event) for event in record.calendar]
                    else:
                        owed = ship["uncovered_survey"]
                        ship["calendar"] = survey_calendar(snapshot.ships[imo], surveys[imo], (), snapshot.day, owed)
                track_record = forecaster.track_record if forecaster.imos else ""
                index = write_fleet_page(self.folder, duck, ships, snapshot.day, track_record, alerts[None])
            for gone in with_pages - {ship["imo"] for ship in ships}:
                with self._lock(gone):
                    remove_ship_files(self.folder, gone)
                    self.records.remove(gone)
        return index

    def _write_ship(self, fleet: Fleet, imo: int, alerts: list[Alert]) -> PageRecord:
        ship, forecaster, today = fleet.ships[imo], fleet.forecaster, fleet.day
        with connect(fleet.snapshot.of_ship(imo)) as duck:
            [standing], calendar = overview.fleet(duck), planning.calendars(duck, today)
            standing |= {"alerts": alerts, "calendar": calendar}
            report = ShipReport(ship | standing, duck, today, next_docking(calendar, today), forecaster.dates(imo))
            report.wear_marks = self.warehouse.settings.wear_marks
            # With its rule file missing or faulty, a ship still gets a page of its stored results.
            report.rules = rules = self.rule_book.get(ship["rule_set"])
            if forecaster.key(imo):
                report.outlook, report.track_record = forecaster.outlook(imo), forecaster.track_record
                report.plan = planning.docking(duck, report.outlook, report.docking_on, rules)
                report.remedies = planning.remedies(duck, ship, rules) if rules else []
            figures = write_ship_files(self.folder, report)
        events = [Event.model_validate(event) for event in calendar]
        return PageRecord(figures=figures, calendar=events, calendar_of=(today, ship["revision"]))

    def _alerts(self) -> dict[Owner, list[Alert]]:
        with self.warehouse.database.read() as connection:
            return by_ship(lifecycle.worst_first(lifecycle.standing(connection)))

    def _basis(self, fleet: Fleet, imo: int, alerts: list[Alert]) -> str:
        shown = [[alert[name] for name in _SHOWN_OF_AN_ALERT] for alert in alerts]
        rules = self.rule_book.get(fleet.ships[imo]["rule_set"])
        return fleet.basis(imo, shown, rules and rules.version, self.warehouse.settings.wear_marks)

    def _is_current(self, imo: int, basis: str) -> bool:
        return self.records.read(imo).basis == basis and (self.folder / f"{imo}.html").is_file()

    def _lock(self, name: int | str) -> FileLock:
        return FileLock((self.folder if self.warehouse.read_only else self.warehouse.home) / ".locks" / f"page-{name}")

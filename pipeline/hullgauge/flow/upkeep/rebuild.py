"""Recreate results from the archive. Alerts, acknowledgements and withdrawals are not touched."""

from __future__ import annotations

import hashlib
import logging
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

import polars as pl
import sqlalchemy as sa

from hullgauge.errors import HullgaugeError
from hullgauge.findings import StatusChange
from hullgauge.flow.load import status
from hullgauge.flow.load.answered import with_answers
from hullgauge.flow.load.change import Change, rows_as_sent
from hullgauge.flow.load.delivery import ZIP, Received
from hullgauge.flow.load.ingest import Outcome, ingest_deliveries
from hullgauge.flow.load.job import Job
from hullgauge.flow.load.naming import UnsettledSides
from hullgauge.flow.load.receive import from_archive, summarised
from hullgauge.flow.load.revise import revise
from hullgauge.flow.load.rows import changes_of, in_our_words, report_row
from hullgauge.flow.load.status_changes import status_changes
from hullgauge.flow.load.transaction import commit
from hullgauge.flow.rule_book import RuleBook
from hullgauge.intake.values.names import key
from hullgauge.progress import Progress, silent
from hullgauge.warehouse import ledger
from hullgauge.warehouse.commit import Conflict, Revision, first_to_insert
from hullgauge.warehouse.database import insert
from hullgauge.warehouse.layout import SOURCED
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.parts import Part
from hullgauge.warehouse.ship_state import COPIES, NAMES, SPELLINGS, ShipState, load_states, registered
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import file_ships, files, reports

log = logging.getLogger(__name__)

# The kinds of part that hold rows of files, in this format or an older one.
_FROM_FILES = {*SOURCED, "matches"}
_COPIED = "repeats_other_ship"

Record = Callable[["sa.Connection", Revision, Sequence[StatusChange]], None]


def rebuild(warehouse: Warehouse, progress: Progress = silent) -> tuple[int, Outcome]:
    """One transaction a ship; a ship that cannot be rebuilt keeps what it has. Returns how many were."""
    builder, imos, changes, failures = Builder(warehouse), registered(warehouse), [], []
    advance = progress("Rebuilding", len(imos))
    for imo in imos:
        try:
            changes += builder.rebuild(imo)
        except HullgaugeError as error:
            failures.append(f"IMO {imo}: {error}")
        advance()
    outcome = _restore_ledger(warehouse, progress)
    outcome.failures += failures
    outcome.reassessed += changes
    return len(imos) - len(failures), outcome


class _Read(NamedTuple):
    file: Received
    changes: dict[int, Change]


class Builder:
    """Files that loaded once are not validated again, so a suite tightened since cannot take them away.

    Nor can a stricter reader: such a file keeps its stored rows. In an upgrade, so does one lost from the archive.
    """

    def __init__(self, warehouse: Warehouse, upgrading: bool = False) -> None:
        self.warehouse, self.upgrading, self.rule_book = warehouse, upgrading, RuleBook(warehouse.settings)
        self.job = Job.on_archive(warehouse)
        self.read_again = lru_cache(maxsize=16)(self._read_again)

    def rebuild(self, imo: int, record: Record | None = None) -> list[StatusChange]:
        """`record` is called in the ship's transaction."""
        warehouse = self.warehouse
        with warehouse.in_use():
            while True:
                # The state first: a file that loads after it makes the commit conflict, and is read next time round.
                state, changes = load_states(warehouse, [imo])[imo], []
                try:
                    revision, report_rows = self._revised(state, self.read_again)
                except UnsettledSides as error:
                    log.warning("IMO %s keeps her stored rows, since %s", imo, error)
                    revision, report_rows = self._revised(state, lambda _: None)
                with suppress(HullgaugeError):  # The old results may be what is damaged.
                    changes = status_changes(warehouse, revision)
                with suppress(Conflict):
                    commit(warehouse, [revision], partial(_enter, revision, changes, report_rows, record))
                    return changes

    def _revised(self, state: ShipState, read_again: Callable[[str], _Read | None]) -> tuple[Revision, list[FileRow]]:
        """The ship from scratch, and her rows of the table `reports`."""
        change, imo, report_rows = Change(from_scratch=True), state.imo, []
        named = files.c.file_id.in_(sa.select(file_ships.c.file_id).filter_by(imo=imo))
        for file in ledger.select(self.warehouse, named, files.c.outcome == "loaded"):
            read = read_again(file["file_id"])
            if read and imo in read.changes:
                change.add(read.changes[imo])
                own = [dict(report) for report in read.file.reports if report["imo"] == imo]
            else:
                change.add(stored := _as_stored(state, file))
                own = self._stored_report(imo, file, stored)
            report_rows += [{**report, "file_id": file["file_id"]} for report in own]
        if not change.entries:
            raise HullgaugeError("no loaded ship register names it.")
        if not state.copies and (self.upgrading or COPIES in state.parts):
            change.copies = _copies_in_receipts(self.warehouse, imo)
        with suppress(HullgaugeError):
            change.spellings = _spellings(state, change)
        return revise(state, with_answers(self.job, state, change).change, self.rule_book), report_rows

    def _stored_report(self, imo: int, file: FileRow, stored: Change) -> list[FileRow]:
        """The file's row of `reports`. An older format has none, and then its readings tell what they can."""
        if kept := self.warehouse.database.rows(reports.select().filter_by(imo=imo, file_id=file["file_id"])):
            return kept
        surveys = {day: frames[0] for (_, day), frames in stored.rows.items() if day}
        return [report_row(surveys[max(surveys)], imo, list(surveys), {})] if surveys else []

    def _read_again(self, file_id: str) -> _Read | None:
        """From the stored extraction, unless the reader has changed. None if the file cannot be read again."""
        [row] = ledger.select(self.warehouse, files.c.file_id == file_id)
        delivery = from_archive(self.warehouse, row)
        data = delivery.source.path.read_bytes() if delivery.source.path.is_file() else b""
        if hashlib.sha256(data).hexdigest() != row["sha256"]:
            lost = f"the archive's copy of {row['name']} is missing or damaged."
            if not self.upgrading:
                raise HullgaugeError(f"{lost} Ingest that file again first.")
            log.warning("Its stored rows are kept, since %s", lost)
            return None
        extraction = self.job.extractions.get(row["sha256"], delivery.source.options, data)
        file = replace(summarised(delivery, extraction, row["sha256"], len(data)), file_id=file_id)
        if file.is_refused:
            log.warning("%s would now be refused, and keeps its stored rows. %s", row["name"], file.findings[0].cause)
            return None
        tables = {kind: in_our_words(kind, table, self.rule_book.words) for kind, table in extraction.tables.items()}
        return _Read(file, changes_of(file, tables))


def _enter(
    revision: Revision,
    changes: Sequence[StatusChange],
    report_rows: list[FileRow],
    record: Record | None,
    connection: sa.Connection,
) -> None:
    connection.execute(reports.delete().filter_by(imo=revision.after.imo))
    with first_to_insert():
        insert(connection, reports, report_rows)
    if record:
        record(connection, revision, changes)


def _copies_in_receipts(warehouse: Warehouse, imo: int) -> list[FileRow]:
    """Rows of the part `copies`, where it is lost or an older format had none, from the warnings given at the time."""
    query = sa.select(files.c.file_id, file_ships.c.survey_date).join_from(files, file_ships)
    query = query.where(file_ships.c.imo == imo, file_ships.c.survey_date.is_not(None), files.c.outcome == "loaded")
    return [
        row | {"detail": other[0]}
        for row in warehouse.database.rows(query.where(files.c.receipt.contains(_COPIED)))
        for finding in ledger.receipt_of(warehouse, row["file_id"]).findings
        if finding.code == _COPIED and (other := re.search(rf"IMO (?!{imo})\d+ on [\d-]+", finding.cause))
    ]


def _as_stored(state: ShipState, file: FileRow) -> Change:
    change = Change([entry for entry in state.entries if entry.file_id == file["file_id"]])
    change.doubts = [doubt for doubt in state.doubts if doubt.file_id == file["file_id"]]
    for part in state.parts:
        rows = rows_as_sent(state, part) if part[0] in _FROM_FILES else None
        if rows is not None and (own := rows.filter(pl.col("file_id") == file["file_id"])).height:
            change.rows[part] = [own.with_columns(sequence=pl.lit(file["sequence"], pl.Int64))]
    return change


def _spellings(state: ShipState, change: Change) -> Part | None:
    """Of a name that files spell in several ways, format 1 kept the spelling loaded first, which no file tells."""
    if NAMES in state.parts:
        return state.parts.get(SPELLINGS) if state.read(SPELLINGS) is not None else None
    naming = ("readings", "structure")
    typed = [rows["source_item"] for (kind, _), some in change.rows.items() if kind in naming for rows in some]
    stored = [part.read(state.home, ["item"]) for (kind, _), part in state.parts.items() if kind in _FROM_FILES]
    if not typed or not stored:
        return None
    keys, kept = key(pl.concat(typed).unique()), pl.concat(stored).unique()
    kept = kept.filter(key(kept["item"]).is_in(keys.filter(keys.is_duplicated()).implode()))
    kept = kept.filter(key(kept["item"]).is_first_distinct())
    return Part.new(state.imo, *SPELLINGS, kept) if kept.height else None


def _restore_ledger(warehouse: Warehouse, progress: Progress) -> Outcome:
    """Take in again, in their first order, files that the archive has notes of and the ledger has lost."""
    known = {file["file_id"] for file in ledger.select(warehouse)}
    deliveries = []
    for note in warehouse.archive.notes():
        if note["file_id"] in known:
            continue
        if note["outcome"] == "withdrawn" or note["kind"] == ZIP:
            status.enter_from_note(warehouse, note)
        else:
            deliveries.append(from_archive(warehouse, note))
    deliveries.sort(key=lambda delivery: delivery.sequence)
    return ingest_deliveries(warehouse, deliveries, progress) if deliveries else Outcome()

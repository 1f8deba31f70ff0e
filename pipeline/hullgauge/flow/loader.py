"""Validates deliveries in batches, and commits each in one transaction."""

from __future__ import annotations

import json
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

import sqlalchemy as sa

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.errors import UsageError
from hullgauge.findings import Finding, Findings, Receipt
from hullgauge.flow.delivery import Delivery, file_id
from hullgauge.flow.receive import ZIP, repeat_of
from hullgauge.flow.revise import revise
from hullgauge.flow.rule_book import RuleBook
from hullgauge.flow.second_look import second_look
from hullgauge.flow.transaction import commit, prepare
from hullgauge.reports.receipt import write_receipt
from hullgauge.validation.engine import Engine, failing_rows
from hullgauge.validation.facts import Known, facts_of
from hullgauge.validation.gate import Gate, Subject
from hullgauge.validation.suites import load_suite
from hullgauge.warehouse import ledger
from hullgauge.warehouse.commit import Conflict, Revision
from hullgauge.warehouse.database import now
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.ship_state import STRUCTURE, ShipState, load_states
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import file_ships, files

# Faults that a later ship or structure register can lift with no change to the file.
_LIFTED_BY_A_REGISTER = {"unknown_item", "date_before_delivery", "over_twice_as_built"}

States = dict[int, ShipState]


class Loader:
    """Unless `keep`, nothing is stored, and the registers checked so far are held in memory."""

    def __init__(self, warehouse: Warehouse, keep: bool, engine: Engine = failing_rows) -> None:
        self.warehouse, self.keep = warehouse, keep
        self.rule_book = RuleBook(warehouse.settings.rule_files)
        parameters = {"rule_sets": self.rule_book.names}
        self.gates = {kind: Gate(load_suite(kind, warehouse.home, parameters), engine) for kind in FIELDS}
        self.today = max(date.today(), now().date())
        self.unstored: States = {}

    def states(self, imos: Collection[int]) -> States:
        return load_states(self.warehouse, imos) | {imo: self.unstored[imo] for imo in imos if imo in self.unstored}

    def subjects(self, delivery: Delivery, states: States) -> dict[str, Subject]:
        """The file's tables with their facts, by kind."""
        subjects = {}
        for kind, table in delivery.contents.tables.items():
            known = self._known(delivery, kind, states)
            subjects[kind] = Subject(table, facts_of(kind, table, known, self.today), known, delivery.findings)
        return subjects

    def validate(self, subjects: Sequence[dict[str, Subject]]) -> None:
        for kind, gate in self.gates.items():
            gate.run([own[kind] for own in subjects if kind in own])

    @staticmethod
    def awaited(delivery: Delivery, states: States) -> dict[int, str]:
        """What a file was validated against. If it is held, and this changes, it is tried again."""
        return {imo: register_state(states[imo]) for imo in delivery.imos}

    def _known(self, delivery: Delivery, kind: str, states: States) -> Known:
        """A workbook's own registers count for its report."""
        own = {imo: states[imo] for imo in delivery.imos}
        if kind != "report":
            return Known({}, {})
        if len(delivery.contents.tables) > 1 and not delivery.findings.refused:
            for imo, change in delivery.changes(("ships", "structure")).items():
                bare = replace(own[imo], parts={key: part for key, part in own[imo].parts.items() if key == STRUCTURE})
                if change.entries or bare.entries:
                    own[imo] = revise(bare, change, self.rule_book).after
        ships = {imo: state.ship for imo, state in own.items() if state.ship}
        return Known(ships, {imo: state.register for imo, state in own.items() if state.register is not None})

    def settle(self, delivery: Delivery, states: States, awaits: dict[int, str]) -> Receipt:
        """Load a validated delivery, or quarantine it, or leave it waiting. `states` is kept up to date."""
        while True:
            try:
                return self._attempt(delivery, states, awaits)
            except Conflict:
                states |= self.states(delivery.imos)

    def _attempt(self, delivery: Delivery, states: States, awaits: dict[int, str]) -> Receipt:
        same_bytes = ledger.select(self.warehouse, files.c.sha256 == delivery.sha256) if self.keep else []
        if earlier := _repeated(delivery, same_bytes):
            return repeat_of(self.warehouse, earlier)
        own = delivery.contents.tables.get("ships")
        unregistered = [imo for imo in delivery.imos if awaits[imo] == "" and not (own and imo in own.rows["imo"])]
        findings = Findings(delivery.findings.listed())
        revisions: list[Revision] = []
        if not findings.refused and not unregistered:
            try:
                revisions = self._revisions(delivery, states, findings)
            except UsageError as error:
                findings.add(
                    "error",
                    "rule_file",
                    f"The ship's rules cannot be used. {error}",
                    "Mend the rule file, then run `hullgauge retry`.",
                )
        elif not findings.refused:
            cause = f"Not in the ship register: IMO {', '.join(map(str, unregistered[:10]))}."
            findings.add(
                "warning", "unregistered", cause, "Ingest a ship register that has it. This file then loads by itself."
            )
        outcome = "quarantined" if findings.refused else "waiting" if unregistered else "loaded"
        receipt = replace(delivery.receipt(outcome), findings=findings.listed())
        receipt.changes = [change for revision in revisions for change in revision.changes]
        if self.keep:
            errors = {finding.code for finding in receipt.findings if finding.severity == "error"}
            may_lift = outcome != "loaded" and errors <= _LIFTED_BY_A_REGISTER
            self._store(delivery, receipt, revisions, same_bytes, json.dumps(awaits) if may_lift else None)
        elif set(delivery.contents.tables) != {"report"}:
            self.unstored |= {revision.after.imo: revision.after for revision in revisions}
        states |= {revision.after.imo: revision.after for revision in revisions}
        return receipt

    def _revisions(self, delivery: Delivery, states: States, findings: Findings) -> list[Revision]:
        revisions: list[Revision] = []
        for imo, change in sorted(delivery.changes().items()):
            observe = partial(second_look, self.warehouse, states[imo], change, findings)
            revision = prepare(self.warehouse, states[imo], change, self.rule_book, observe, write=self.keep)
            ship, dates = revision.after.ship, revision.after.dates
            if change.entries and ship and dates and dates[0] < ship["delivered"]:
                cause = f"IMO {imo} has a survey on {dates[0]}, before the delivery date now given."
                findings.add("warning", "survey_before_delivery", cause, "Check the delivery date.")
            revisions.append(revision)
        return revisions

    def _store(
        self,
        delivery: Delivery,
        receipt: Receipt,
        revisions: list[Revision],
        same_bytes: list[FileRow],
        awaits: str | None,
    ) -> None:
        row = ledger.receipt_columns(receipt) | delivery.ledger_columns() | {"awaits": awaits}
        stale = [
            file
            for file in same_bytes
            if file["outcome"] == "quarantined" or file["file_id"] in (delivery.file_id, delivery.retries)
        ]
        if receipt.outcome == "quarantined":
            row["contents"] = delivery.digest_of_items()
        if receipt.outcome != "loaded":
            # The same file twice changes nothing, even when it does not load.
            row |= next(({name: file[name] for name in ("received_at", "replaced_by")} for file in stale), {})
        corrected = self._corrected_by(delivery) if receipt.outcome == "loaded" else []

        def enter(connection: sa.Connection) -> None:
            ledger.record(connection, row, delivery.names, [file["file_id"] for file in stale])
            if corrected:
                connection.execute(
                    files.update().where(files.c.file_id.in_(corrected)).values(replaced_by=delivery.file_id)
                )

        commit(self.warehouse, revisions, enter)
        for file in stale:
            if file["file_id"] != delivery.file_id:
                self.warehouse.archive.note_path(file["sha256"], file["file_id"]).unlink(missing_ok=True)
        self.warehouse.archive.note(row)
        write_receipt(self.warehouse.settings.receipts, receipt)

    def _corrected_by(self, delivery: Delivery) -> list[str]:
        """Earlier quarantined files that this one stands in for: of the same ship, and the same name or items."""
        query = sa.select(files.c.file_id, files.c.name, files.c.contents, file_ships.c.imo, file_ships.c.survey_date)
        query = query.outerjoin(file_ships).where(
            files.c.outcome == "quarantined", files.c.replaced_by.is_(None), files.c.received_at < delivery.received_at
        )
        refused = self.warehouse.database.rows(query)
        others = (
            load_states(self.warehouse, {row["imo"] for row in refused if row["imo"]} - set(delivery.imos))
            if refused
            else {}
        )
        # A file refused for its IMO number or its date names a ship or a survey that does not exist.
        refused = [row for row in refused if row["imo"] not in others or others[row["imo"]].ship is None]
        digest = delivery.digest_of_items() if any(row["contents"] for row in refused) else None

        def is_corrected(row: FileRow) -> bool:
            if row["name"] != delivery.name and (digest is None or row["contents"] != digest):
                return False
            day = row["survey_date"]
            same_survey = day is None or day in {own for _, own in delivery.names}
            return same_survey or not _is_possible(day, self.states(delivery.imos), self.today)

        return [row["file_id"] for row in refused if is_corrected(row)]

    def settle_bundle(self, bundle: Delivery, members: list[Receipt]) -> Receipt:
        """A zip has a row of its own, so that the ledger names all that was received."""
        outcome = "loaded" if any(member.outcome != "quarantined" for member in members) else "quarantined"
        note = Finding("note", "unpacked", f"The zip holds {len(members)} files. Each has its own receipt.", "", 1)
        receipt = replace(
            bundle.receipt(outcome), kind=ZIP, findings=[note], repeat=all(member.repeat for member in members)
        )
        row = ledger.receipt_columns(receipt) | bundle.ledger_columns()
        if self.keep and not receipt.repeat:
            try:
                commit(
                    self.warehouse,
                    [],
                    partial(ledger.record, row=row, names=[], replaces=[bundle.file_id, bundle.retries or ""]),
                )
            except Conflict:
                return receipt
            self.warehouse.archive.note(row)
            write_receipt(self.warehouse.settings.receipts, receipt)
        return receipt


def register_state(state: ShipState) -> str:
    """Changes when the ship's registers do. Empty for a ship that is not registered."""
    structure = state.parts[STRUCTURE].path if STRUCTURE in state.parts else ""
    return f"{max(state.entries).file_id}{structure}" if state.entries else ""


def _is_possible(day: date, states: States, today: date) -> bool:
    return day <= today and all(state.ship is None or day >= state.ship["delivered"] for state in states.values())


def _repeated(delivery: Delivery, same_bytes: list[FileRow]) -> FileRow | None:
    """The earlier entry that makes this delivery a repeat. A withdrawn file returns only on `retry` or new options."""
    by_id = {file["file_id"]: file for file in same_bytes}
    options = delivery.options.to_json()
    if (earlier := by_id.get(delivery.file_id)) and earlier["outcome"] == "withdrawn":
        if delivery.retries == delivery.file_id:
            return None
        if earlier["options"] != options:
            delivery.file_id = file_id(delivery.sha256, options)
            earlier = by_id.get(delivery.file_id)
    if (
        earlier
        and earlier["outcome"] not in ledger.UNLOADED
        and not (earlier["outcome"] == "withdrawn" and delivery.retries == delivery.file_id)
    ):
        return earlier
    # A file that loaded with options, and comes again without them.
    if delivery.findings.refused and options == "{}" and not delivery.retries:
        return next((file for file in same_bytes if file["outcome"] == "loaded"), None)
    return None

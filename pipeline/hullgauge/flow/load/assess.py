"""The assess stage: the revision that a file brings to each of its ships, and the receipt that tells of them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import polars as pl

from hullgauge.catalogue.frames import stated, with_all
from hullgauge.errors import UsageError
from hullgauge.findings import Findings, Receipt
from hullgauge.flow.load import status
from hullgauge.flow.load.advice import advise
from hullgauge.flow.load.answered import Answered, with_answers
from hullgauge.flow.load.change import Change
from hullgauge.flow.load.classify import Classified, ask_if_overtaken
from hullgauge.flow.load.delivery import Received
from hullgauge.flow.load.doubts import tell_doubts
from hullgauge.flow.load.found import found_in
from hullgauge.flow.load.job import Job, States
from hullgauge.flow.load.other_ships import copies_of_other_ships
from hullgauge.flow.load.revise import revise
from hullgauge.flow.load.rows import Tables, changes_of
from hullgauge.flow.load.status_changes import status_changes
from hullgauge.flow.load.validate import as_warnings
from hullgauge.intake.layouts.table import Table
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.ship_state import Entry, ShipState


@dataclass(frozen=True)
class Assessed:
    """A file that does not load has no revisions."""

    receipt: Receipt
    revisions: Sequence[Revision] = ()


def assess(job: Job, classified: Classified, tables: Tables, awaits: Mapping[int, str]) -> Assessed:
    """Identify the file's rows and work out its ships' condition and verdicts, storing nothing.

    A file waits if its ship was not registered when it was validated, as `awaits` tells, or no longer is.
    """
    file, findings = classified.file, Findings(classified.file.findings)
    if file.is_refused:
        return Assessed(_receipt(job, file, findings))
    states, own_register = job.states(file.imos), tables.get("ships")
    registers = set(own_register.rows["imo"]) if own_register and "delivered" in own_register.rows.columns else set()
    if unregistered := [imo for imo in file.imos if imo not in registers and not (awaits[imo] and states[imo].entries)]:
        return Assessed(_waiting(job, file, tables, unregistered, findings))
    answered = {imo: with_answers(job, states[imo], change, file) for imo, change in changes_of(file, tables).items()}
    file = _as_answered(file, answered.values())
    findings = Findings(file.findings)
    revisions = _revised(job, file, {imo: own.change for imo, own in answered.items()}, states, findings)
    findings = Findings([*findings.listed(), *ask_if_overtaken(classified, revisions)])
    counts = advise(job.warehouse, job.rule_book, file.file_id, file.kinds, revisions, findings)
    if file.delivery.loaded_before and revisions:
        # An answer outlives its question, and a decision the report that named its item.
        findings = Findings(as_warnings(findings.listed()))
    if findings.refused:
        return Assessed(_receipt(job, file, findings))
    return Assessed(replace(_receipt(job, file, findings, revisions), **dict[str, Any](counts)), revisions)


def _as_answered(file: Received, answered: Iterable[Answered]) -> Received:
    """A report as its firm's remembered answers have it read. Answers that would refuse a report are refused."""
    for own in answered:
        if again := own.read_again.get(file.file_id):
            of_its_issue = [finding for finding in file.findings if finding.code in ("earlier_issue", "later_issue")]
            file = replace(again, delivery=file.delivery, findings=(*again.findings, *of_its_issue))
        file = replace(file, findings=(*file.findings, *own.refusals.get(file.delivery.sequence, ())))
    return file


def _receipt(
    job: Job, file: Received, findings: Findings, revisions: Sequence[Revision] = (), is_waiting: bool = False
) -> Receipt:
    tell_doubts(file, revisions, findings)
    receipt = file.receipt(status.outcome_of(findings, is_waiting), findings.listed())
    receipt.changes = [change for revision in revisions for change in status_changes(job.warehouse, revision)]
    receipt.found = [group for revision in revisions for group in found_in(revision, "report" in file.kinds)]
    return receipt


def _revised(
    job: Job, file: Received, changes: Mapping[int, Change], states: States, findings: Findings
) -> list[Revision]:
    try:
        return [_revision(job, file, states[imo], change, findings) for imo, change in changes.items()]
    except UsageError as error:
        cause = f"The ship's rules cannot be used. {error}"
        findings.add("error", "rule_file", cause, "Mend the rule file, then run `hullgauge retry`.")
        return []


def _revision(job: Job, file: Received, state: ShipState, change: Change, findings: Findings) -> Revision:
    """That a report repeats another ship's shows only in its results, so such a report is assessed twice."""
    revision = revise(state, change, job.rule_book)
    copies = copies_of_other_ships(job.warehouse, revision, file.file_id, findings)
    return revise(state, replace(change, copies=copies), job.rule_book) if copies else revision


def _waiting(job: Job, file: Received, tables: Tables, unregistered: Sequence[int], findings: Findings) -> Receipt:
    """The receipt of a sound file whose ship is not registered. A `check` assesses a report all the same."""
    cause = f"Not in the ship register: IMO {', '.join(map(str, unregistered[:10]))}."
    findings.add(
        "warning", "unregistered", cause, "Ingest a ship register that has it. This file then loads by itself."
    )
    report = None if job.keep else tables.get("report")
    revisions = _on_stand_in_ships(job, file, report, unregistered, findings) if report else []
    return _receipt(job, file, findings, revisions, is_waiting=True)


def _on_stand_in_ships(
    job: Job, file: Received, report: Table, unregistered: Sequence[int], findings: Findings
) -> list[Revision]:
    """Assess a report by its own limits, for a firm that has no ship register."""
    rows = with_all(report.rows, ["as_built_mm"]).filter(pl.col("imo").is_in(unregistered))
    described = rows.filter(pl.col("as_built_mm").is_not_null().any().over("imo", "item", "side")).drop_nulls("side")
    if lacking := rows.height - described.height:
        cause = "Readings are not assessed, since the report gives no as-built thickness for their items."
        findings.add("note", "stand_in", cause, "The ship's structure register may give it.", count=lacking)
    if described.is_empty():
        return []
    # A corrosion addition is a limit of the Common Structural Rules, which set annual gauging otherwise.
    is_csr = stated(described, "corrosion_addition_mm")
    rules = "the Common Structural Rules" if is_csr else "allowable diminution"
    cause = f"With no ship register, the report is assessed on a stand-in ship by its own limits, under {rules}."
    findings.add(
        "note", "stand_in", cause, "The ship's own rules, registers and earlier surveys may change the result."
    )
    states = job.states(unregistered)
    for imo, state in states.items():
        ship = {"imo": imo, "name": "Stand-in", "ship_type": "bulk_carrier", "delivered": date(1900, 1, 1)}
        ship["rule_set"] = "csr_h" if is_csr else "allowance"
        states[imo] = replace(state, entries=[Entry(0, "", json.dumps(ship, default=str))])
    changes = changes_of(file, {"report": Table(described, report.layouts)})
    revisions = _revised(job, file, {imo: changes[imo] for imo in changes if imo in states}, states, findings)
    # The rest of the advice goes by the ship's age and type, which are made up.
    advise(job.warehouse, job.rule_book, file.file_id, ["report"], revisions, advice := Findings())
    for finding in (finding for finding in advice.listed() if finding.code == "not_assessed"):
        findings.add("warning", finding.code, finding.cause, finding.advice, finding.places, finding.count)
    return revisions

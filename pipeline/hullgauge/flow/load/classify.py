"""The classify stage: what a file is to those that came before it. Nothing else decides that.

Which of its rows then replace or repeat earlier ones is settled row by row, in `condition`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from pathlib import Path

import polars as pl
import sqlalchemy as sa

from hullgauge.findings import REPLACED_SINCE, SENT_BEFORE, Finding, Receipt
from hullgauge.flow.load.delivery import Received, file_id
from hullgauge.flow.load.job import Job
from hullgauge.review.issues import firm_key, issue_of
from hullgauge.warehouse import ledger
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.parts import Part
from hullgauge.warehouse.ship_state import STRUCTURE, load_states
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import file_ships, files, reports

_OVERTAKEN = Finding(
    "error",
    SENT_BEFORE,
    "This very file came before. A later file has replaced rows of it, and still does.",
    "If the later file is wrong, have the ship's manager withdraw it and run `hullgauge retry`.",
    1,
)


class Verdict(Enum):
    NEW = "new"
    REPEAT = "repeat"
    """The ledger has this very file. Nothing changes."""
    LATER_ISSUE = "later issue"
    EARLIER_ISSUE = "earlier issue"
    ASK = "ask"
    """A firm has sent it before, and may mean more by it now. It is refused, so that a person looks."""


@dataclass(frozen=True)
class Classified:
    """`file` has the id and the place in the order under which it is entered, and findings that say the verdict."""

    verdict: Verdict
    file: Received
    earlier: FileRow = field(default_factory=dict)
    """The ledger's row that a repeat repeats."""
    came_before: bool = False
    """A firm's file that was refused, and has been given its first place in the order again."""


class History:
    """What the ledger has that bears on one file."""

    def __init__(self, job: Job, file: Received) -> None:
        self.warehouse, self.keep, self.sha256 = job.warehouse, job.keep, file.sha256

    @cached_property
    def same_bytes(self) -> list[FileRow]:
        """None for a `check`, which judges each file afresh."""
        return ledger.select(self.warehouse, files.c.sha256 == self.sha256) if self.keep else []

    def other_reports(self, imo: int) -> list[FileRow]:
        query = sa.select(reports, files.c.name).join(files).where(reports.c.imo == imo, files.c.sha256 != self.sha256)
        return self.warehouse.database.rows(query.order_by(files.c.sequence))


def classify(file: Received, history: History) -> Classified:
    if file.delivery.needs_admission and not file.is_barred:
        classified = _sent_again(file, history)
    else:
        classified = Classified(Verdict.NEW, file)
    if classified.verdict is not Verdict.REPEAT:
        classified = _in_the_ledger(classified, history)
    return _as_an_issue(classified, history) if classified.verdict is Verdict.NEW else classified


def ask_if_overtaken(classified: Classified, revisions: Sequence[Revision]) -> list[Finding]:
    """A refused file that comes again after its correction may be a mirror's old copy, or its firm's last word."""
    parts = ((r.after, r.after.parts.get(("readings", day))) for r in revisions for day in r.items)
    own_id = classified.file.file_id
    is_overtaken = classified.came_before and any(part and _replaced(part, ship.home, own_id) for ship, part in parts)
    return [_OVERTAKEN] if is_overtaken else []


def receipt_again(warehouse: Warehouse, earlier: FileRow) -> Receipt:
    """The receipt of a repeat. Sending a file again does not undo its correction, though its sender may mean it to."""
    receipt = ledger.repeat_of(warehouse, earlier)
    if rows := _rows_replaced_since(warehouse, earlier):
        cause = "A later file has replaced rows of this one, and still does."
        receipt.findings.insert(0, Finding("warning", REPLACED_SINCE, cause, "Withdraw it to restore them.", rows))
    return receipt


def _sent_again(file: Received, history: History) -> Classified:
    """Bytes that a firm sends again keep their first place in the order, and their first ship and date."""
    delivery, came_before = file.delivery, False
    firm = delivery.source.origin.firm
    own = [row for row in history.same_bytes if row["firm"] == firm or (row["sender"] and not row["firm"])]
    first = next((row for row in own if row["outcome"] in ("loaded", "waiting")), None)
    if first is None and own:
        if own[0]["sequence"] < delivery.sequence:
            place = {name: own[0][name] for name in ("sequence", "received_at")}
            file = replace(file, delivery=replace(delivery, **place))
        if came_before := not delivery.retries:
            # A barred file has no kind, and to dismiss one says nothing against its readings.
            first = next((row for row in own if row["outcome"] == "withdrawn" and row["kind"]), None)
    if first is None or first["file_id"] == delivery.retries:
        return Classified(Verdict.NEW, file, came_before=came_before)
    if first["file_id"] != file.file_id and not file.is_refused:
        cause = f"This very file came before, as {first['name']} ({first['outcome']}), for another ship, date or place."
        advice = "If this one is right, have the ship's manager withdraw that one and retry this."
        return Classified(Verdict.ASK, file.barred(Finding("error", SENT_BEFORE, cause, advice, 1)))
    if not delivery.retries and _rows_replaced_since(history.warehouse, first):
        return Classified(Verdict.ASK, file.barred(_OVERTAKEN))
    return Classified(Verdict.REPEAT, file, first)


def _in_the_ledger(classified: Classified, history: History) -> Classified:
    """A loaded or withdrawn file is a repeat. A withdrawn one returns only on `retry`, or with other options."""
    file, delivery = classified.file, classified.file.delivery
    options, is_ours = delivery.source.options.to_json(), not delivery.source.origin.is_outside
    by_id = {row["file_id"]: row for row in history.same_bytes}
    earlier = by_id.get(file.file_id)
    stays_out = earlier and earlier["outcome"] == "withdrawn" and delivery.retries != file.file_id
    if earlier and stays_out and is_ours and earlier["options"] != options:
        file = replace(file, file_id=file_id(file.sha256, options))
        earlier = by_id.get(file.file_id)
    is_restored = earlier and earlier["outcome"] == "withdrawn" and delivery.retries == file.file_id
    loaded = [row for row in history.same_bytes if row["outcome"] == "loaded" and is_ours]
    # The id rests on what the reader makes of the options, which another version may do otherwise.
    repeated = [row for row in loaded if row["options"] == options and not delivery.source.fault]
    if earlier and earlier["outcome"] not in ledger.UNLOADED and not is_restored:
        repeated.append(earlier)
    elif file.is_refused and options == "{}" and not delivery.retries:
        repeated += loaded  # It loaded with options, and comes again without them.
    return Classified(Verdict.REPEAT, file, repeated[0]) if repeated else replace(classified, file=file)


def _as_an_issue(classified: Classified, history: History) -> Classified:
    """Whether a report is a later or an earlier issue of one that has loaded."""
    file, verdict, notes = classified.file, Verdict.NEW, []
    for report in () if file.is_refused else file.reports:
        issue = issue_of(report.get("report_no"), report.get("report_issue"))
        others = [
            (other, theirs)
            for other in (history.other_reports(report["imo"]) if issue.is_known else ())
            if firm_key(other["firm"]) == firm_key(report.get("firm"))
            for theirs in [issue_of(other["report_no"], other["report_issue"])]
            if issue.is_of_report(report["to_date"], theirs, other["to_date"])
        ]
        if later := [other for other, theirs in others if theirs.follows(issue)]:
            verdict = Verdict.EARLIER_ISSUE
            cause = f"This is an earlier issue of {_report_in_words(later[-1])}."
            notes.append(
                Finding("note", "earlier_issue", cause, "The later issue stands for the items that it holds.", 1)
            )
        elif earlier := [other for other, theirs in others if issue.follows(theirs)]:
            verdict = verdict if verdict is Verdict.EARLIER_ISSUE else Verdict.LATER_ISSUE
            cause = f"This is a later issue of {_report_in_words(earlier[-1])}."
            notes.append(Finding("note", "later_issue", cause, "It replaces that one for the items that it holds.", 1))
    return replace(classified, verdict=verdict, file=replace(file, findings=(*file.findings, *notes)))


def _report_in_words(report: FileRow) -> str:
    number = " ".join(filter(None, (report["report_no"], report["report_issue"])))
    return f'report "{number}" for IMO {report["imo"]}, which came as {report["name"]}'


def _rows_replaced_since(warehouse: Warehouse, file: FileRow) -> int:
    if file["outcome"] != "loaded" or file["kind"] in ("ships", "matches", "decisions"):
        return 0
    own = file_ships.alias()
    same = (own.c.imo == file_ships.c.imo) & own.c.survey_date.is_not_distinct_from(file_ships.c.survey_date)
    followed = sa.select(own.c.imo, own.c.survey_date).distinct().select_from(file_ships.join(files).join(own, same))
    later = (own.c.file_id == file["file_id"], files.c.outcome == "loaded", files.c.sequence > file["sequence"])
    shared = warehouse.database.rows(followed.where(*later))
    states = load_states(warehouse, {row["imo"] for row in shared}) if shared else {}
    parts = (
        states[row["imo"]].parts.get(("readings", day) if (day := row["survey_date"]) else STRUCTURE) for row in shared
    )
    return sum(_replaced(part, warehouse.home, file["file_id"]) for part in parts if part)


def _replaced(part: Part, home: Path, own_id: str) -> int:
    """How many of a file's rows in this part have been replaced. A register's row that only retires an item is not."""
    if part.kind == "readings":
        rows = part.read(home, ["file_id", "superseded_as"]).filter(
            pl.col("superseded_as").is_in(["replaced", "corrected"])
        )
    else:
        rows = part.read(home, ["file_id", "superseded", "as_built_mm"]).drop_nulls("as_built_mm").filter("superseded")
    return rows.filter(file_id=own_id).height

"""A reader's doubts as a ship keeps them: which of them still stand, and what the file's receipt says of them."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

import polars as pl

from hullgauge.findings import Findings
from hullgauge.flow.load.delivery import Received
from hullgauge.flow.load.extraction import picture_path
from hullgauge.review.issues import firm_key, issue_of
from hullgauge.review.reading import FileDoubt
from hullgauge.warehouse.commit import Revision

_HELD = "Until this question is answered, the ship is at best not assessed."


def doubts_of(file: Received, imo: int) -> list[FileDoubt]:
    """A doubt holds each ship that the report names, from her first survey in it."""
    report = next((report for report in file.reports if report["imo"] == imo), None)
    if report is None:
        return []
    return [
        FileDoubt(
            file.file_id,
            file.delivery.name,
            file.delivery.sequence,
            report["from_date"],
            doubt.kind,
            doubt.key,
            doubt.text,
            json.dumps(doubt.places),
            ", ".join(doubt.choices) or None,
            doubt.suggested,
            doubt.layout,
            picture_path(doubt.picture) if doubt.picture else None,
            report.get("firm") or file.delivery.source.origin.firm,
            report.get("report_no"),
            report.get("report_issue"),
        )
        for doubt in file.doubts
    ]


def not_replaced(doubts: Sequence[FileDoubt], readings: Mapping[date, pl.DataFrame]) -> list[FileDoubt]:
    """Without those of a report whose later issues hold all its items. `readings` are `IDENTIFIED` rows."""
    if not any(doubt.issue.is_known for doubt in doubts):
        return list(doubts)
    items: dict[str, set[int]] = defaultdict(set)
    issues = set()
    for day, rows in readings.items():
        by_report = rows.group_by("file_id", "firm", "report_no", "report_issue").agg(pl.col("identity").unique())
        for file_id, firm, number, revision, identities in by_report.iter_rows():
            items[file_id].update(identities)
            issues.add((file_id, firm_key(firm), issue_of(number, revision), day))

    def is_replaced(doubt: FileDoubt) -> bool:
        own_firms = {firm for file_id, firm, _, _ in issues if file_id == doubt.file_id} or {firm_key(doubt.firm), ""}
        later = [
            items[file_id]
            for file_id, firm, issue, day in issues
            if file_id != doubt.file_id and firm in own_firms
            if issue.is_of_report(day, doubt.issue, doubt.survey_date) and issue.follows(doubt.issue)
        ]
        return bool(later) and items[doubt.file_id] <= set().union(*later)

    return [doubt for doubt in doubts if not is_replaced(doubt)]


def tell_doubts(file: Received, revisions: Sequence[Revision], findings: Findings) -> None:
    """A warning for each doubt, with all its places, unless an answer or a later issue has settled it already."""
    asked = set(_asked(file, revisions))
    advice = _HELD if file.reports and not findings.refused else "If it matters, correct the file and send it again."
    for doubt in file.doubts:
        if doubt.key in asked or not (revisions and file.reports):
            findings.add("warning", doubt.kind, doubt.text, advice, doubt.places, max(len(doubt.places), 1))


def _asked(file: Received, revisions: Sequence[Revision]) -> Iterator[str]:
    for revision in revisions if file.doubts else ():
        open_ids = {question.question_id for question in revision.questions}
        own = doubts_of(file, revision.after.imo)
        yield from (doubt.doubt_key for doubt in own if doubt.question_id(revision.after.imo) in open_ids)

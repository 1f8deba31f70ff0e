"""What a receipt can say only once a file has been assessed against the rest of the warehouse."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.findings import Findings
from hullgauge.flow.load.decided import with_decision_ids
from hullgauge.flow.load.left_to_gauge import tell_what_is_left
from hullgauge.flow.rule_book import RuleBook
from hullgauge.review.decisions import SAME_STEEL, WITHDRAWN
from hullgauge.rules.rule_sets import misfit
from hullgauge.validation import credibility, decision_checks, item_names, register_changes
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.ship_state import DECIDED, DECISIONS, STRUCTURE
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import extent_warnings, questions


def advise(
    warehouse: Warehouse,
    rule_book: RuleBook,
    file_id: str,
    kinds: Sequence[str],
    revisions: Sequence[Revision],
    findings: Findings,
) -> Counter[str]:
    """Add to the findings, and count a report's items as known, linked, proposed and new."""
    counts = Counter[str]()
    for revision in revisions:
        before, after = revision.before, revision.after
        if "ships" in kinds:
            _of_ship(rule_book, revision, findings)
        if "structure" in kinds and (structure := after.read(STRUCTURE)) is not None:
            register_changes.explain(
                file_id, before.register, structure, after.names, after.retired, rule_book.words, findings
            )
        if {"matches", "decisions"} & set(kinds):
            _of_decisions(warehouse, revision, file_id, findings)
        if "report" not in kinds:  # An answer can have a report read again.
            continue
        for day, items in revision.items.items():
            rows = after.parts["readings", day].read(after.home, [*ITEM_KEY, "source_item", "file_id"])
            own = rows.filter(pl.col("file_id") == file_id) if day in before.dates else rows
            count = own.n_unique(ITEM_KEY) if day in before.dates else items.height
            counts += item_names.account(own, count, before.names, after.names, after.imo, day, findings)
            _of_survey(warehouse, revision, day, own, findings)
        if revision.items and after.ship:
            tell_what_is_left(revision, rule_book[after.ship["rule_set"]], findings)
    return counts


def _of_ship(rule_book: RuleBook, revision: Revision, findings: Findings) -> None:
    ship, dates = revision.after.ship, revision.after.dates
    assert ship is not None
    if dates and dates[0] < ship["delivered"]:
        cause = f"IMO {ship['imo']} has a survey on {dates[0]}, before the delivery date now given."
        findings.add("warning", "survey_before_delivery", cause, "Check the delivery date.")
    if why := misfit(ship, rule_book[ship["rule_set"]]):
        findings.add(
            "warning", "rule_set_misfit", f"IMO {ship['imo']}: {why}", "Check rule_set, ship_type and delivered."
        )


def _of_decisions(warehouse: Warehouse, revision: Revision, file_id: str, findings: Findings) -> None:
    after = revision.after
    if (sent := after.read(DECISIONS)) is None:
        return
    own = sent.filter(file_id=file_id)
    item_names.check_matches(own.filter(decision=SAME_STEEL).drop_nulls("side"), after.names, findings)
    if (withdrawals := own.filter(decision=WITHDRAWN)).height:
        decision_checks.check_withdrawals(withdrawals, set(with_decision_ids(sent)["decision_id"]), findings)
    if (decided := after.read(DECIDED)) is not None:
        asked = {
            row["question_id"]: (row["kind"], row["choices"])
            for row in warehouse.database.rows(questions.select().filter_by(imo=after.imo))
        }
        own = decided.filter(file_id=file_id)
        decision_checks.check_decisions(own, decision_checks.OnRecord(decided, after.names, asked), findings)
        decision_checks.tell_what_is_not_replaced(own, decided, findings)
        decision_checks.tell_what_stands(own, after.flags, findings)


def _of_survey(warehouse: Warehouse, revision: Revision, day: date, own: pl.DataFrame, findings: Findings) -> None:
    """`own` are the file's readings of that day."""
    before, ship = revision.before, revision.after.ship or {}
    items, survey = revision.items[day], f"IMO {before.imo}, {day}"
    told: set[str] = set()
    if day in before.dates:
        items = items.join(own, on=ITEM_KEY, how="semi", maintain_order="left")
        readings = revision.after.parts["readings", day].read(before.home, [*ITEM_KEY, "superseded_as"])
        replaced = readings.filter(pl.col("superseded_as").is_in(["replaced", "corrected"]))
        if again := items.join(replaced, on=ITEM_KEY, how="semi").height:
            cause = f"Items already in the survey ({survey}) have their readings of the same kind replaced."
            findings.add(
                "note", "supersedes", cause, "The earlier readings stay in the view reading_history.", count=again
            )
        stored = extent_warnings.select().filter_by(imo=before.imo, survey_date=day)
        told = {row["message"] for row in warehouse.database.rows(stored)}
    if day > (ship["retired"] or date.max):
        cause = f"The ship was retired on {ship['retired']}, so this survey raises no alert ({survey})."
        findings.add("warning", "ship_retired", cause, "If she is in service, send her row again with retired blank.")
    credibility.compare_with_history(items, survey, findings)
    credibility.compare_with_record(items, findings)
    credibility.compare_with_later(items, revision.later, findings)
    credibility.compare_with_marks(items, findings)
    for warning in revision.days[day]["extent_warnings"]:
        if warning["message"] not in told:
            findings.add("note", "extent", f"Extent of the survey so far ({survey}). {warning['message']}")
    reasons = items["reason"].filter(items["status"] == "not_assessed") if stated(items, "reason") else ()
    for reason, count in Counter(reasons).most_common():
        findings.add("warning", "not_assessed", f"Items are not assessed. {reason}", count=count)

"""Record what a person decides: each decision becomes a small file, and loads as any other file does.

So it is archived, survives a rebuild and can be withdrawn. A mistake is refused before anything is stored.
"""

from __future__ import annotations

import csv
import re
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path

from hullgauge.catalogue.inputs import DECISION_FIELDS
from hullgauge.errors import UsageError
from hullgauge.findings import Receipt
from hullgauge.flow.load.ingest import Outcome, check, ingest
from hullgauge.intake.files.sources import Source
from hullgauge.intake.options import Options
from hullgauge.query import open_views
from hullgauge.reports import review_lists
from hullgauge.reports.item_lookup import ItemLookup
from hullgauge.reports.overview import ship_row
from hullgauge.review import decisions, questions
from hullgauge.warehouse import ledger
from hullgauge.warehouse.fetch import Row, rows
from hullgauge.warehouse.store import Warehouse
from hullgauge.wording import words

# Those that have commands of their own.
NOT_BY_DECIDE = (decisions.ANSWER, decisions.WITHDRAWN, decisions.SAME_STEEL)


class MissingDetail(UsageError):
    """A decision lacks something that its kind needs. Any one of `columns` would do."""

    def __init__(self, decision: str, columns: Sequence[str]) -> None:
        super().__init__(f"The decision {decision} needs: {' or '.join(map(words, columns))}.")
        self.decision, self.columns = decision, columns


@dataclass(frozen=True)
class Recorded:
    """What recording did. `ship` is her row of `fleet_status` now; `cleared` and `raised` are rows of `flags`."""

    receipt: Receipt
    decision_ids: list[str]
    ship: Row
    status_before: str
    cleared: list[Row]
    raised: list[Row]
    asked: list[Row]
    """The questions that are newly open."""


def decide(
    warehouse: Warehouse,
    imo: int,
    decision: str,
    by: str,
    items: Sequence[str] = (),
    sides: Sequence[str] = (),
    details: Mapping[str, object] | None = None,
) -> Recorded:
    """One decision for each item, or one for the ship. `details` are further columns of a decision file."""
    if decision not in decisions.KINDS or decision in NOT_BY_DECIDE:
        kinds = ", ".join(kind for kind in decisions.KINDS if kind not in NOT_BY_DECIDE)
        raise UsageError(f"{decision!r} is not a kind of decision that is recorded this way. The kinds are: {kinds}.")
    given = {name: value for name, value in (details or {}).items() if value is not None and str(value).strip()}
    for columns in decisions.KINDS[decision].needs:
        if not any(name in given or (name == "item" and items) for name in columns):
            raise MissingDetail(decision, [name for name in columns if name != "item_id"])
    with open_views(warehouse, [imo], "ships item_names") as duck:
        ship_row(duck, imo)
        lookup = ItemLookup.of_ship(duck, imo)
    subjects = {(item["item"], item["side"]): item for name in items for item in lookup.one_item(name, sides)}
    common = {"imo": imo, "date": date.today(), "decision": decision, "by": by} | given
    return _record(warehouse, imo, decision, [common | item for item in subjects.values()] or [common])


def answer(
    warehouse: Warehouse,
    question_id: str,
    choice: str,
    by: str,
    only: Sequence[str] = (),
    excepted: Sequence[str] = (),
    note: str | None = None,
) -> Recorded:
    """Answer a question for its items as they are now, so that one which joins it later is asked about afresh."""
    with open_views(warehouse, None, "questions question_items") as duck:
        question = review_lists.find_question(duck, question_id)
        items = review_lists.items_of(duck, [question])[question["question_id"]]
    kind = questions.KINDS[question["kind"]]
    if (chosen := questions.choice_meant(question["kind"], question["choices"], choice)) is None:
        choices = "".join(f"\n  {name}: {meaning}" for name, meaning in review_lists.choices(question).items())
        raise UsageError(f"{choice!r} does not answer this question. {question['text']}{choices}")
    common = {"imo": question["imo"], "date": date.today(), "decision": decisions.ANSWER, "by": by, "note": note}
    common |= {"question_id": question["question_id"], "answer": chosen}
    if not (kind.by_item and items):
        if only or excepted:
            raise UsageError("This question is answered as a whole, so no item can be picked out or left out.")
        return _record(warehouse, question["imo"], f"answer-{chosen}", [common])
    lookup = ItemLookup(items, f"Question {question['question_id']} is about no item called")
    picked, left = (
        {item["item_id"] for name in names for item in lookup.every_side(name)} for names in (only, excepted)
    )
    answered = [item for item in items if (not only or item["item_id"] in picked) and item["item_id"] not in left]
    if not answered:
        raise UsageError("That leaves none of the question's items to answer for. Nothing was recorded.")
    named = ({name: item[name] for name in ("item", "side", "item_id", "same_as")} for item in answered)
    return _record(warehouse, question["imo"], f"answer-{chosen}", [common | item for item in named])


def decision_to_withdraw(warehouse: Warehouse, wanted: str) -> Row | None:
    """The decision with this id, or with this as the start of it. None where a file is meant."""
    if not re.fullmatch("[0-9a-f]{6,}", start := wanted.strip().lower()):
        return None
    with open_views(warehouse, None, "decisions") as duck:
        found = rows(duck, "FROM decisions WHERE starts_with(decision_id, ?)", start)
    is_file = any(
        file["name"] == wanted or file["file_id"].startswith(start) or file["sha256"].startswith(start)
        for file in ledger.select(warehouse)
    )
    if len(found) + is_file > 1:
        raise UsageError(f"More than one id starts with {wanted!r}. Give the whole id.")
    if not found and not is_file:
        raise UsageError(
            f"No file, and no decision that stands, has the id {wanted!r}. It may have been withdrawn already. "
            "`hullgauge decisions` and `hullgauge files` list them."
        )
    return found[0] if found else None


def withdraw_decision(warehouse: Warehouse, decision: Row, by: str, note: str | None = None) -> Recorded:
    """Take back a row of the view `decisions`."""
    row = {"imo": decision["imo"], "date": date.today(), "decision": decisions.WITHDRAWN, "by": by, "note": note}
    return _record(warehouse, decision["imo"], decisions.WITHDRAWN, [row | {"reference": decision["decision_id"]}])


def _record(warehouse: Warehouse, imo: int, label: str, lines: Sequence[Mapping[str, object]]) -> Recorded:
    if not str(lines[0]["by"]).strip():
        raise UsageError("A decision needs the name of whoever made it.")
    warehouse.require_writable()
    before = _Standing.of(warehouse, imo)
    with tempfile.TemporaryDirectory(prefix="hullgauge-") as scratch:
        source = _as_file(Path(scratch), imo, label, lines)
        _loaded(check(warehouse, [source]), source)
        receipt = _loaded(ingest(warehouse, [source]), source)
    after = _Standing.of(warehouse, imo)
    return Recorded(
        receipt,
        [row["decision_id"] for row in after.decisions if row["file_id"] == receipt.file_id],
        after.ship,
        before.ship["status"],
        [flag for key, flag in before.flags.items() if key not in after.flags],
        [flag for key, flag in after.flags.items() if key not in before.flags],
        [question for key, question in after.questions.items() if key not in before.questions],
    )


def _as_file(folder: Path, imo: int, label: str, lines: Sequence[Mapping[str, object]]) -> Source:
    """The time of recording makes the bytes differ, so that a decision given again is not taken for a repeated file."""
    moment = datetime.now(UTC)
    columns = [name for name in DECISION_FIELDS if any(line.get(name) is not None for line in lines)]
    name = f"decision-{imo}-{re.sub('[^a-z]+', '-', label)}-{moment:%Y%m%d-%H%M%S}.csv"
    with (folder / name).open("w", encoding="utf-8-sig", errors="replace", newline="") as stream:
        writer = csv.writer(stream, quoting=csv.QUOTE_ALL, lineterminator="\n")
        writer.writerow([*columns, "recorded_at"])
        writer.writerows([*(line.get(column) for column in columns), moment.isoformat()] for line in lines)
    return Source(name, folder / name, Options())


def _loaded(outcome: Outcome, source: Source) -> Receipt:
    """The file's receipt. Its faults are told without their cells, since the user never saw the file."""
    outcome.raise_failures()
    receipt = next(receipt for receipt in outcome.receipts if receipt.name == source.name)
    if receipt.outcome == "loaded":
        return receipt
    said = ["Nothing was recorded."]
    for finding in receipt.findings:
        if finding.severity == "error" or receipt.outcome == "waiting":
            seen = dict.fromkeys("; ".join(filter(None, (place.value, place.detail))) for place in finding.places[:5])
            said += [finding.cause, *(f"  {text}" for text in seen if text), finding.advice]
    raise UsageError("\n".join(filter(None, said)))


@dataclass(frozen=True)
class _Standing:
    """How a ship stands, to compare before and after a decision."""

    ship: Row
    flags: dict[tuple[object, ...], Row]
    questions: dict[str, Row]
    decisions: list[Row]

    @classmethod
    def of(cls, warehouse: Warehouse, imo: int) -> _Standing:
        with open_views(warehouse, [imo], "fleet_status flags questions decisions") as duck:
            flags = rows(duck, "FROM flags ORDER BY item, side, section, flag")
            return cls(
                rows(duck, "FROM fleet_status")[0],
                {tuple(flag[name] for name in ("item", "side", "section", "flag", "status")): flag for flag in flags},
                {question["question_id"]: question for question in review_lists.questions(duck)},
                review_lists.decisions(duck),
            )

"""Holds a decision file against what is on record of its ship: her items, sections, spaces, questions and decisions."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import polars as pl

from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.catalogue.vocabulary import SIDES
from hullgauge.findings import Findings, Place
from hullgauge.identity.names import items_called
from hullgauge.intake.values.names import nearest
from hullgauge.review.decisions import ANSWER, SAME_STEEL, SETTLING
from hullgauge.review.questions import choice_meant

Row = dict[str, Any]

_SUGGESTIONS = 50
# By code: the cause, and the advice.
_ERRORS = {
    "unknown_item": (
        "The decision does not name one item of this ship.",
        "Write its name and side as the ship's workbook shows them. If its report is yet to come, this waits.",
    ),
    "unknown_section": ("The ship has no such section.", "Write it as `hullgauge status` shows it."),
    "unknown_space": ("The ship has no such space.", "Write it as the ship's page shows it."),
    "unknown_question": ("The ship has no question with this id.", "`hullgauge questions` lists them."),
    "unknown_answer": ("That is not one of the question's choices.", "Write one of them."),
    "answer_needs_items": (
        "This question is answered item by item.",
        "Use `hullgauge answer`, or the sheet that `hullgauge questions --out` writes.",
    ),
    "unknown_decision": ("The ship has no decision with this id.", "`hullgauge decisions` lists them."),
    "unknown_condition": (
        "No condition of class with this reference was imposed by that date.",
        "Check the reference and the date. `hullgauge decisions` lists the conditions.",
    ),
}


class OnRecord(NamedTuple):
    """Of one ship, with the file's decisions applied. `questions` has the kind and choices of each, by id."""

    decided: pl.DataFrame
    names: pl.DataFrame
    questions: Mapping[str, tuple[str, str]]


def check_decisions(own: pl.DataFrame, record: OnRecord, findings: Findings) -> None:
    """`own` are the file's `DECIDED` rows."""
    conditions = record.decided.filter(decision="condition_of_class").select("reference", "date").rows()
    for turn, row in enumerate(own.filter(pl.col("decision") != SAME_STEEL).iter_rows(named=True)):
        for code, value, detail in _faults(row, record, conditions, turn < _SUGGESTIONS):
            findings.add("error", code, *_ERRORS[code], [Place(row["source_sheet"], row["source_cell"], value, detail)])


def check_withdrawals(own: pl.DataFrame, decision_ids: Collection[str], findings: Findings) -> None:
    """`own` are the file's rows of the kind `withdrawn`, as sent."""
    for row in own.iter_rows(named=True):
        if row["reference"].lower() not in decision_ids:
            place = Place(row["source_sheet"], f"{row['source_column']}{row['source_row']}", row["reference"])
            findings.add("error", "unknown_decision", *_ERRORS["unknown_decision"], [place])


def tell_what_stands(own: pl.DataFrame, flags: pl.DataFrame, findings: Findings) -> None:
    """A person who records a repair expects the flag to go, so the receipt says where it has not."""
    settling = own.filter(pl.col("decision").is_in(SETTLING))
    for row in settling.join(flags.unique(ITEM_KEY, keep="first"), on=ITEM_KEY, maintain_order="left").iter_rows(
        named=True
    ):
        is_later = row["raised_on"] > row["date"]
        detail = f"flagged on {row['raised_on']}, after this date" if is_later else row["detail"].rstrip(".")
        place = Place(row["source_sheet"], row["source_cell"], f"{row['item']} {row['side']}", detail)
        advice = "Check the date and the kind of decision. `hullgauge explain` says what would clear the flag."
        findings.add(
            "warning", "still_flagged", "The decision is recorded, but the item is still flagged.", advice, [place]
        )


def tell_what_is_not_replaced(own: pl.DataFrame, decided: pl.DataFrame, findings: Findings) -> None:
    """A row that is changed and sent again is a second decision, though its sender may mean it as a correction."""
    is_repair = pl.col("decision").is_in([*SETTLING, "doubler"])
    earlier = decided.filter(is_repair).join(own, on="decision_id", how="anti")
    pairs = own.filter(is_repair).join(earlier, on=[*ITEM_KEY, "date"], suffix="_too", maintain_order="left")
    for row in pairs.iter_rows(named=True):
        detail = f"{row['decision_too']}, id {row['decision_id_too']}"
        place = Place(row["source_sheet"], row["source_cell"], f"{row['item']} {row['side']}", detail)
        cause = "An earlier decision on this item and date still stands beside this one."
        findings.add(
            "warning", "decided_twice", cause, "If this one corrects it, run `hullgauge withdraw` with its id.", [place]
        )


def _faults(
    row: Row, record: OnRecord, conditions: list[tuple[Any, ...]], suggests: bool
) -> Iterator[tuple[str, str | None, str | None]]:
    """Each fault's code, the value at fault, and any detail."""
    if row["unknown"] == "item":
        name = " ".join(filter(None, (row["item"], row["side"]))) or None
        yield "unknown_item", name, _what_was_meant(row, record.names) if suggests and row["item"] else None
    elif place := row["unknown"]:
        like = nearest(row[place], record.names[place].drop_nulls()) if suggests else []
        yield f"unknown_{place}", row[place], f"did you mean {' or '.join(like[:3])}?" if like else None
    if row["decision"] == ANSWER:
        if (asked := record.questions.get(row["question_id"])) is None:
            yield "unknown_question", row["question_id"], None
        elif choice_meant(*asked, row["answer"]) is None:
            yield "unknown_answer", row["answer"], f"the choices are {asked[1]}"
        elif asked[0] == "same_steel" and not (row["item"] and row["same_as"]):
            yield "answer_needs_items", row["question_id"], None
    elif row["decision"] == "condition_lifted":
        reference = row["reference"].casefold()
        if not any(imposed.casefold() == reference and day <= row["date"] for imposed, day in conditions):
            yield "unknown_condition", row["reference"], None


def _what_was_meant(row: Row, names: pl.DataFrame) -> str | None:
    found = items_called(names, [(row["item"], side) for side in SIDES])
    if named := [f"{item} {side}" for (_, side), items in sorted(found.items()) for item in items]:
        is_clear = len(named) == 1 and row["side"] in (None, *(side for _, side in found))
        return (
            "its id, space or section is that of other steel" if is_clear else f"it could be {' or '.join(named[:4])}"
        )
    like = nearest(row["item"], names["item"])
    return f"did you mean {' or '.join(like[:3])}?" if like else None

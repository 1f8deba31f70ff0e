"""Decisions: a person's statements about a ship. Each kind is declared here once, with what it needs and does."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

ITEM = ("item", "item_id")
ANSWER, SAME_STEEL, WITHDRAWN = "answer", "same_steel", "withdrawn"


class DecisionKind(NamedTuple):
    effect: str
    needs: tuple[tuple[str, ...], ...]
    """Groups of columns. A row must fill at least one column of each group."""


KINDS = {
    "renewed": DecisionKind("New steel: clears the item's flags and restarts its history.", (ITEM,)),
    "insert": DecisionKind(
        "Part of the item is new: clears the readings at the point, or of the kind, that it names.",
        (ITEM, ("point", "kind")),
    ),
    "doubler": DecisionKind("A temporary repair: the flag stays, and readings on it clear nothing.", (ITEM,)),
    "accepted": DecisionKind(
        "The surveyor has settled a review. It never passes a mean under its limit.", ((*ITEM, "section"),)
    ),
    "reading_wrong": DecisionKind("Sets aside the item's latest readings at the point, or of the kind.", (ITEM,)),
    "coated": DecisionKind("Records the coating of an item or a whole space.", ((*ITEM, "space"), ("coating",))),
    "condition_of_class": DecisionKind(
        "Opens an alert and a calendar entry until it is lifted. Statuses stay.", (("due",), ("reference",))
    ),
    "condition_lifted": DecisionKind("Closes the condition of class with that reference.", (("reference",),)),
    "survey_completed": DecisionKind("Class has credited the renewal survey that was due.", (("reference",),)),
    "girder_accepted": DecisionKind(
        "Class has evaluated the hull girder, at one section or all. It never overrides a failure of ours.",
        (("reference",),),
    ),
    SAME_STEEL: DecisionKind("Two names are one item, or with `new`, are not.", (("item",), ("same_as",))),
    ANSWER: DecisionKind("Answers a question, for one item or for all.", (("question_id",), ("answer",))),
    WITHDRAWN: DecisionKind("Takes back the decision whose id is the reference.", (("reference",),)),
}
# Those that bear on the verdict from their date. The rest change how evidence is read, or are only listed.
OF_ITEMS = ("renewed", "insert", "doubler", "accepted", "coated")
SETTLING = ("renewed", "insert", "accepted")
OF_THE_SHIP = ("survey_completed", "girder_accepted")


class Unseen(NamedTuple):
    """A row that came after a decision. Its kind, point and thickness, or its remark, is None if that was known."""

    day: date
    file_id: str | None
    reading: tuple[str, str | None, int] | None
    remarks: str | None


@dataclass(frozen=True)
class Decision:
    """A decision that stands, with its item, section and space under the names that results use."""

    decision: str
    date: date
    by: str | None = None
    item: str | None = None
    side: str | None = None
    point: str | None = None
    kind: str | None = None
    section: str | None = None
    space: str | None = None
    renewed_mm: float | None = None
    coating: str | None = None
    reference: str | None = None
    question_id: str | None = None
    answer: str | None = None
    file_id: str | None = None
    sequence: int = 0
    received_at: datetime | None = None
    unseen: tuple[Unseen, ...] = ()

    @property
    def in_words(self) -> str:
        what = f"Answer {self.answer} to question {self.question_id}" if self.decision == ANSWER else self.decision
        paper = f" ({self.reference})" if self.reference else ""
        return f"{what.replace('_', ' ').capitalize()} on {self.date}, by {self.by}{paper}."


def digest(*values: object) -> str:
    """A short id for a decision or a question, from what it says."""
    return hashlib.sha256(repr(values).encode()).hexdigest()[:10]

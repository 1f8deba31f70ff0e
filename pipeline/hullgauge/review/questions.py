"""Questions: doubts that only a person can settle, grouped so that each is asked once.

The steps of a load raise a `Doubt` wherever an unanswered `Topic` changes a result, and hold the reading that is worse
for the steel. An answer is a decision, so questions are derived again whenever a ship is assessed.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from hullgauge.catalogue import COLUMNS
from hullgauge.review.decisions import ANSWER, Decision, digest
from hullgauge.wording import counted

YES, NO = "yes", "no"


class QuestionKind(NamedTuple):
    choices: dict[str, str]
    """What each answer does."""
    by_item: bool = True
    """Whether it can be answered for some of its items and not for others."""


_NOT_READ = QuestionKind(
    {
        YES: "It bears on the steel. The ship stays held until a later issue or a corrected file replaces this one.",
        NO: "It is no reading of this survey, and no defect.",
    },
    False,
)
_FIGURE = re.compile(r"\d{1,4}(\.\d{1,4})?")

KINDS = {
    "correction": QuestionKind(
        {YES: "The later readings replace the earlier ones.", NO: "The earlier readings stand."}
    ),
    "left_out": QuestionKind(
        {YES: "The earlier issue's readings of these items are set aside.", NO: "They stand, with their flags."}
    ),
    "renewal": QuestionKind(
        {YES: "The items are new steel, and their flags are cleared.", NO: "They are the old steel, and stay flagged."}
    ),
    "before_repair": QuestionKind(
        {YES: "The readings are of the old steel, and are set aside.", NO: "They are of the steel as repaired."}
    ),
    "remark": QuestionKind(
        {
            "renew": "The items must be renewed.",
            "accept": "The surveyor has accepted them as they are.",
            "renewed": "They were renewed at that survey.",
        }
    ),
    "acceptance": QuestionKind(
        {YES: "The acceptance covers these findings too.", NO: "It does not, and they stay under review."}
    ),
    "repeated_report": QuestionKind(
        {YES: "It is a copy, and its readings are set aside.", NO: "The steel was gauged again, and they count."}, False
    ),
    "survey_done": QuestionKind(
        {YES: "Class has credited the renewal survey.", NO: "The renewal survey is still owed."}, False
    ),
    "same_steel": QuestionKind({YES: "Each pair is one item, with one history.", NO: "They are different steel."}),
    # These three may have choices of their own instead, each a way to read the file.
    "unread_figures": _NOT_READ,
    "columns": _NOT_READ,
    "scan": _NOT_READ,
}

# By reason: the kind of question, and its text. {source} is a file and its date, and {other} what it is compared with.
_REASONS = {
    "other_values": (
        "correction",
        "{source} gives other readings for {items}, and taking them would clear a flag. Is it a correction?",
    ),
    "left_out": ("left_out", "{other} leaves out {items} that {source} flagged. Does it take those readings back?"),
    "as_new": ("renewal", "{source} reads as new steel for {items} flagged earlier. Was the steel renewed?"),
    "unconfirmed": (
        "renewal",
        "{source} reads better for {items} flagged earlier, but the readings do not prove it. Was the steel renewed?",
    ),
    "before_and_after": (
        "renewal",
        "{source} has readings before and after a repair for {items}. Was the steel renewed?",
    ),
    "proposed": (
        "renewal",
        "{source} gives a new thickness for {items}, which may be the plate to order. Was the steel renewed?",
    ),
    "partly_stated": ("renewal", "{source} states new steel for only a part of {items}. Was all of the steel renewed?"),
    "remarked": (
        "renewal",
        "{source} speaks of new steel for {items}, in a remark that leaves doubt. Was it fitted at this survey?",
    ),
    "fails_after_repair": (
        "before_repair",
        "{source} has failing readings for {items} repaired just before. Were they taken before the repair?",
    ),
    "accepted_unseen": (
        "acceptance",
        "{source} came after the acceptance of {items}, with other findings. Does the acceptance cover them?",
    ),
    "defect": ("remark", "The remarks in {source} name defects in {items}. What does the surveyor require?"),
    "copied": ("repeated_report", "{source} repeats the readings of {other}. Is it a copy?"),
    "little_gauged": (
        "survey_done",
        "Too little was gauged to show that the renewal survey due on {day} was held: {other}. Was it completed?",
    ),
    "like_names": ("same_steel", "{items} first named on {day} may be earlier ones in other words. Are they?"),
}


def meanings(kind: str, choices: str) -> dict[str, str]:
    """What each answer does. `choices` are the question's, separated by commas."""
    offered, usual = choices.split(", "), KINDS[kind].choices
    return usual if offered == list(usual) else {choice: _as_read(kind, choice) for choice in offered}


def _as_read(kind: str, choice: str) -> str:
    if choice == "ignore":
        return "It is no reading or limit of this survey, and is left out."
    if choice in ("entered", "displayed", "corrected", "printed"):
        return f"The file is read again, with the values as {choice}."
    if kind == "columns" and choice in COLUMNS:
        return f"The file is read again, with this as the column's meaning. {COLUMNS[choice].meaning}"
    return f"The file is read again, with {choice} {'as the figure' if _FIGURE.fullmatch(choice) else 'for it'}."


def choice_meant(kind: str, choices: str, answer: str) -> str | None:
    """The one of a question's choices that an answer is, if any. A scan also takes what a person sees."""
    said = answer.strip().lower()
    if chosen := next((choice for choice in choices.split(", ") if choice.lower() == said), None):
        return chosen
    return _as_seen(choices, answer) if kind == "scan" and said not in (YES, NO) else None


def _as_seen(choices: str, answer: str) -> str | None:
    """A value for each cell that a scan's first choice has. Only where words were read may it be words."""
    first, *others = choices.split(", ")
    read, seen = first.split("; "), [part.strip() for part in answer.split(";")]
    if len(seen) != len(read) or not all(seen):
        return None
    for at, part in enumerate(seen):
        if _FIGURE.fullmatch(figure := part.replace(",", ".")):
            seen[at] = figure
        elif part.lower() != "empty" and (not others or re.fullmatch(r"\d+[.,]\d+", read[at])):
            return None
    return "; ".join(seen)


class Topic(NamedTuple):
    """What one question is about: a reason for doubt, in one file's readings of one day."""

    reason: str
    day: date
    file_id: str | None = None

    def question_id(self, imo: int) -> str:
        return digest(imo, self.reason, self.day.isoformat(), self.file_id)


class Doubt(NamedTuple):
    """A topic that is open for one item, or for the ship."""

    topic: Topic
    item: str | None = None
    side: str | None = None
    suggested: str | None = None
    other: str | None = None
    """Words for the question's text, or for `same_steel` the earlier item."""
    holds: bool = True
    asked_on: date | None = None
    """Where it matters only from a later day than its topic's."""


@dataclass(frozen=True)
class Question:
    question_id: str
    kind: str
    text: str
    suggested: str | None
    holds: bool
    asked_on: date
    doubts: tuple[Doubt, ...]
    """One for each of its items."""
    choices: str


class Answers:
    """The answers that stand for one ship. The latest wins, and an item's own answer outranks its group's."""

    def __init__(self, imo: int = 0, decisions: Iterable[Decision] = ()) -> None:
        self.imo = imo
        answers = sorted((d for d in decisions if d.decision == ANSWER), key=lambda d: (d.sequence, d.item is not None))
        self._given: dict[str | None, dict[tuple[str | None, str | None], Decision]] = defaultdict(dict)
        for answer in answers:
            if answer.item is None:
                self._given[answer.question_id] = {(None, None): answer}
            else:
                self._given[answer.question_id][answer.item, answer.side] = answer

    def to(self, topic: Topic, item: str | None = None, side: str | None = None) -> Decision | None:
        if not self._given or not (given := self._given.get(topic.question_id(self.imo))):
            return None
        return given.get((item, side)) or given.get((None, None))

    def choice(self, topic: Topic, item: str | None = None, side: str | None = None) -> str | None:
        return answer.answer if (answer := self.to(topic, item, side)) else None

    @property
    def question_ids(self) -> set[str]:
        return {question_id for question_id in self._given if question_id}


def questions_of(imo: int, doubts: Iterable[Doubt], file_names: dict[str, str]) -> list[Question]:
    """Group a ship's doubts by topic. An answer is suggested only where every item points to the same one."""
    by_topic: dict[Topic, dict[tuple[str | None, str | None], Doubt]] = defaultdict(dict)
    for doubt in doubts:
        by_topic[doubt.topic][doubt.item, doubt.side] = doubt
    questions = []
    for topic, by_item in by_topic.items():
        group, (kind, template) = list(by_item.values()), _REASONS[topic.reason]
        of_items = tuple(sorted((d for d in group if d.item is not None), key=lambda d: (d.item, d.side)))
        text = template.format(
            source=f"{file_names.get(topic.file_id or '', 'A report')} ({topic.day})",
            items=counted(len(of_items), "item"),
            day=topic.day,
            other=file_names.get(group[0].other or "", group[0].other),
        )
        suggestions = {doubt.suggested for doubt in group}
        suggested = suggestions.pop() if len(suggestions) == 1 else None
        holds, asked_on = any(doubt.holds for doubt in group), group[0].asked_on or topic.day
        choices = ", ".join(KINDS[kind].choices)
        questions.append(Question(topic.question_id(imo), kind, text, suggested, holds, asked_on, of_items, choices))
    return sorted(questions, key=lambda question: (question.asked_on, question.question_id))

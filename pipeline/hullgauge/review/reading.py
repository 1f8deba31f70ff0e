"""Questions about how a file was read: each is one doubt of its reader, which holds the ship until it is settled."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from hullgauge.findings import Place
from hullgauge.review.decisions import digest
from hullgauge.review.issues import Issue, firm_key, issue_of
from hullgauge.review.questions import NO, YES, Question, choice_meant

_PLACES_IN_TEXT = 3


@dataclass(frozen=True)
class FileDoubt:
    """A reader's doubt as a ship keeps it: a row of the part `doubts`."""

    file_id: str
    file_name: str
    sequence: int
    survey_date: date
    kind: str
    doubt_key: str
    text: str
    places: str = "[]"
    """JSON."""
    choices: str | None = None
    """Its own, separated by commas. A doubt with none is asked as yes or no."""
    suggested: str | None = None
    layout: str | None = None
    picture: str | None = None
    firm: str | None = None
    report_no: str | None = None
    report_issue: str | None = None
    answer: str | None = None
    """The answer that is in effect: its own, or one that is remembered for the firm's layout."""
    answer_sequence: int | None = None
    """Where the answer is its own, that decision's place in the order of receipt."""

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> FileDoubt:
        return cls(**{name: value for name, value in row.items() if name != "imo"})

    def question_id(self, imo: int) -> str:
        return digest(imo, self.file_id, self.doubt_key)

    @property
    def offered(self) -> str:
        return self.choices or f"{YES}, {NO}"

    @property
    def issue(self) -> Issue:
        return issue_of(self.report_no, self.report_issue)

    @property
    def remembered_as(self) -> tuple[str, str, str] | None:
        """What it shares with the same doubt in the firm's other files."""
        return (firm_key(self.firm), self.layout, self.doubt_key) if self.layout else None

    @property
    def located(self) -> list[Place]:
        return [Place(*place) for place in json.loads(self.places)]

    def choice(self, answer: str | None) -> str | None:
        """The answer as the reader knows it, if it is one that this doubt takes."""
        return choice_meant(self.kind, self.offered, answer) if answer else None

    def is_read_again_for(self, answer: str | None) -> bool:
        return answer is not None and (self.choices is not None or answer not in (YES, NO))

    @property
    def is_confirmed(self) -> bool:
        """Whether a person has said that what was not read matters."""
        return self.choices is None and self.answer == YES

    def as_question(self, imo: int) -> Question:
        places = self.located
        listed = [place.label + (f' "{place.value}"' if place.value else "") for place in places[:_PLACES_IN_TEXT]]
        more = " and elsewhere" if len(places) > len(listed) else ""
        where = f" See {'; '.join(listed)}{more}." if listed else ""
        text = f"{self.file_name} ({self.survey_date}): {self.text}{where}"
        return Question(
            self.question_id(imo), self.kind, text, self.suggested, True, self.survey_date, (), self.offered
        )


class Unread(NamedTuple):
    """A file that is not wholly read, which keeps its ship from `ok` from the day of its survey."""

    day: date
    file_name: str
    is_confirmed: bool


def unread_files(doubts: Iterable[FileDoubt]) -> tuple[Unread, ...]:
    held = (doubt for doubt in doubts if doubt.answer is None or doubt.is_confirmed)
    return tuple(sorted({Unread(doubt.survey_date, doubt.file_name, doubt.is_confirmed) for doubt in held}))

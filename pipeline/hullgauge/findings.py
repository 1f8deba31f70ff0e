"""What reading and checking a file found, and the receipt that tells its sender."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "note"]

# Counts are always true. These bound only how many cells a receipt lists for one cause.
LISTED: dict[Severity, int] = {"error": 20_000, "warning": 200, "note": 50}

REPLACED_SINCE, SENT_BEFORE = "replaced_since", "sent_before"


class Place(NamedTuple):
    """A cell, with the value seen there. `sheet` is None in a text file."""

    sheet: str | None
    cell: str
    value: str | None = None
    detail: str | None = None

    @property
    def label(self) -> str:
        if self.sheet is not None:
            return f"{self.sheet}!{self.cell}" if self.cell else self.sheet
        line = self.cell.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
        return f"{self.cell} (line {line})" if line.isdigit() else self.cell


@dataclass
class Finding:
    """One cause, however many cells have it."""

    severity: Severity
    code: str
    cause: str
    advice: str
    count: int = 0
    places: list[Place] = field(default_factory=list)


@dataclass(frozen=True)
class ReadingDoubt:
    """Something in a file that only a person can settle. The file loads what is sure, and this becomes a question."""

    kind: Literal["unread_figures", "columns", "scan"]
    key: str
    """Tells it from the file's other doubts, and is the same whenever the file is read."""
    text: str
    places: tuple[Place, ...] = ()
    choices: tuple[str, ...] = ()
    """Other ways to read it. The reader finds the one that was chosen in `Options.answers`, under `key`."""
    suggested: str | None = None
    layout: str | None = None
    """A digest of the table's header. An answer then holds for the firm's other files with that header."""
    picture: bytes | None = None
    """A PNG of the place."""


class Findings:
    """A file's findings, grouped by cause, and the doubts of its reader."""

    def __init__(self, found: Iterable[Finding] = ()) -> None:
        self._by_cause: dict[tuple[str, str], Finding] = {}
        self.doubts: dict[str, ReadingDoubt] = {}
        self.accounted: set[tuple[str | None, str]] = set()
        for one in found:
            self.add(one.severity, one.code, one.cause, one.advice, one.places, one.count)

    def add(
        self, severity: Severity, code: str, cause: str, advice: str = "", places: Iterable[Place] = (), count: int = 1
    ) -> None:
        finding = self._by_cause.setdefault((code, cause), Finding(severity, code, cause, advice))
        finding.count += count
        finding.places.extend(islice(places, LISTED[severity] - len(finding.places)))

    def ask(self, doubt: ReadingDoubt) -> None:
        self.doubts.setdefault(doubt.key, doubt)

    def account_for(self, places: Iterable[Place]) -> None:
        """Figures that are left unread on purpose: in a cell, in a column ("F"), or with no cell, in a whole sheet."""
        self.accounted.update((place.sheet, place.cell) for place in places)

    def listed(self) -> list[Finding]:
        return sorted(self._by_cause.values(), key=lambda finding: list(LISTED).index(finding.severity))

    @property
    def refused(self) -> bool:
        return any(finding.severity == "error" for finding in self._by_cause.values())


class Refusal(Exception):
    """A file cannot be read any further. Becomes an error on its receipt."""

    def __init__(self, code: str, cause: str, advice: str, *places: Place) -> None:
        super().__init__(cause)
        self.finding = Finding("error", code, cause, advice, 1, list(places))

    def __reduce__(self) -> tuple[type[Refusal], tuple[object, ...]]:
        return Refusal, (self.finding.code, self.finding.cause, self.finding.advice, *self.finding.places)


class StatusChange(NamedTuple):
    """An item's or a section's status, before and after a load. None where it had no result."""

    imo: int
    survey_date: str
    subject: str
    side: str | None
    before: str | None
    after: str | None

    @property
    def in_words(self) -> str:
        subject = " ".join(filter(None, (self.subject, self.side)))
        return f"{self.imo} {self.survey_date} {subject}: {self.before or 'no result'} -> {self.after or 'no result'}"


CHANGE_COLUMNS = ("imo", "survey_date", "item", "side", "before", "after")

# What a file can find on a ship, in the order in which a receipt tells it.
FOUND_GROUPS = {
    "newly_under_limit": "Newly under the limit",
    "still_open": "Still open",
    "repaired": "Repaired or otherwise cleared",
    "newly_annual_gauging": "Newly in the annual gauging range",
    "newly_for_review": "Newly for the surveyor to review",
    "questions": "Open questions",
}
ALWAYS_TOLD = ("newly_under_limit", "still_open", "repaired")


class Listed(NamedTuple):
    """An item or a section with its figures; or a question's id, text and kind."""

    subject: str
    detail: str
    kind: str | None = None


class Found(NamedTuple):
    """One of `FOUND_GROUPS` on one ship: how many there are, and the first of them."""

    imo: int
    group: str
    total: int
    first: list[Listed]

    @property
    def title(self) -> str:
        return FOUND_GROUPS[self.group]


@dataclass
class Receipt:
    file_id: str
    name: str
    sha256: str
    outcome: str
    kind: str | None = None
    rows: int = 0
    not_taken: int = 0
    imos: list[int] = field(default_factory=list)
    surveys: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    changes: list[StatusChange] = field(default_factory=list)
    repeat: bool = False
    known_items: int = 0
    """Of a report's items, those that the ship had under the same name. The others are linked, proposed or new."""
    linked_items: int = 0
    proposed_items: int = 0
    new_items: int = 0
    found: list[Found] = field(default_factory=list)

    @property
    def found_by_ship(self) -> dict[int, list[Found]]:
        """What a repeated or withdrawn file once found is no longer news. A waiting one has findings in `check`."""
        ships: dict[int, list[Found]] = {}
        for group in self.found if self.outcome in ("loaded", "waiting") and not self.repeat else ():
            ships.setdefault(group.imo, []).append(group)
        return ships

    def count(self, severity: Severity) -> int:
        return sum(finding.count for finding in self.findings if finding.severity == severity)

    @property
    def summary(self) -> str:
        """The gravest cause, in one line."""
        grave = [finding for finding in self.findings if finding.severity != "note"]
        if not grave:
            return ""
        where = f", first at {grave[0].places[0].label}" if grave[0].places else ""
        return f"{grave[0].cause.rstrip('.')}{where}."

    @property
    def item_counts(self) -> str:
        counts = {word: getattr(self, f"{word}_items") for word in ("known", "linked", "proposed", "new")}
        return ", ".join(f"{count:,} {word}" for word, count in counts.items()) if any(counts.values()) else ""

    def as_dict(self) -> dict[str, object]:
        findings = [vars(one) | {"places": [place._asdict() for place in one.places]} for one in self.findings]
        found = [group._asdict() | {"first": [listed._asdict() for listed in group.first]} for group in self.found]
        changes = [change._asdict() for change in self.changes]
        return vars(self) | {"findings": findings, "changes": changes, "found": found}

    def to_json(self) -> str:
        return json.dumps(self.as_dict(), ensure_ascii=False)

    @classmethod
    def from_json(cls, text: str) -> Receipt:
        stored = json.loads(text)
        stored["findings"] = [
            Finding(**one | {"places": [Place(**place) for place in one["places"]]}) for one in stored["findings"]
        ]
        stored["changes"] = [StatusChange(**change) for change in stored["changes"]]
        stored["found"] = [
            Found(**group | {"first": [Listed(**listed) for listed in group["first"]]})
            for group in stored.get("found", ())
        ]
        return cls(**stored)

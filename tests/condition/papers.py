"""The files of a made-up ship's history, as plain values. Thicknesses are in tenths of a millimetre."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from tests.support import IMO, SHIP

AS_BUILT, ADDITION = 165, 35
# Her second renewal survey fell due on 2024-09-01, and its window opened 15 months before.
DELIVERED, WINDOW_OPENS = date(2014, 9, 1), date(2023, 6, 1)
GENERAL = "general"


def states_its_limit(plate):
    """Reports give no limit for a plate of strake T, so it has one only from a register or a rule set's table."""
    return not plate.startswith("Deck plate T")


def _mm(tenths):
    return tenths and tenths / 10


class Row(NamedTuple):
    plate: str
    tenths: int | None
    point: str | None = None
    kind: str = GENERAL
    remark: str | None = None
    renewed: int | None = None


class Decision(NamedTuple):
    decision: str
    day: date
    plate: str | None = None
    point: str | None = None
    kind: str | None = None
    renewed: int | None = None


class Entry(NamedTuple):
    """A row of a structure register. With no `addition` it leaves the limit blank."""

    plate: str
    addition: int | None = None
    retired: date | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Paper:
    rows: tuple

    def __repr__(self):
        """Short enough to read in a failure."""
        heading = (str(value) for name, value in vars(self).items() if name not in ("rows", "_by_plate"))
        return " ".join((type(self).__name__, *heading)).strip()

    def in_words(self):
        return f"{self}: {'; '.join(' '.join(str(cell) for cell in row if cell) for row in self.rows)}"

    @cached_property
    def _by_plate(self):
        rows = defaultdict(list)
        for row in self.rows:
            rows[row.plate].append(row)
        return rows

    def about(self, plate):
        return self._by_plate[plate]

    def only(self, plates):
        return replace(self, rows=tuple(row for row in self.rows if row.plate in (*plates, None)))

    def lines(self):
        return [{"imo": IMO} | self.line(row) for row in self.rows]


@dataclass(frozen=True, eq=False, repr=False)
class Report(Paper):
    day: date
    number: str
    issue: str = ""

    def line(self, row):
        return {
            "survey_date": self.day,
            "firm": "Made-up Gauging",
            "report_no": f"{self.number} {self.issue}".strip(),
            "item": row.plate,
            "side": "P",
            "member": "deck_plate",
            "as_built_mm": _mm(AS_BUILT),
            "corrosion_addition_mm": _mm(ADDITION) if states_its_limit(row.plate) else None,
            "kind": row.kind,
            "point": row.point,
            "gauged_mm": _mm(row.tenths) or "-",
            "renewed_mm": _mm(row.renewed),
            "remarks": row.remark,
        }


@dataclass(frozen=True, eq=False, repr=False)
class Decisions(Paper):
    def line(self, row):
        return {
            "date": row.day,
            "decision": row.decision,
            "by": "Surveyor",
            "item": row.plate,
            "side": row.plate and "P",
            "point": row.point,
            "kind": row.kind,
            "renewed_mm": _mm(row.renewed),
            "coating": "good" if row.decision == "coated" else None,
            "due": date(2030, 1, 1) if row.decision == "condition_of_class" else None,
        }


class Answer(NamedTuple):
    """`source` is the report that the question is about."""

    question_id: str
    question: str
    source: Report | None
    choice: str
    plate: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Answers(Paper):
    def line(self, row):
        said = {"date": date(2025, 1, 6), "decision": "answer", "by": "Surveyor", "question_id": row.question_id}
        return said | {"answer": row.choice, "item": row.plate, "side": row.plate and "P"}


@dataclass(frozen=True, eq=False, repr=False)
class Register(Paper):
    def line(self, row):
        steel = {"item": row.plate, "side": "P", "member": "deck_plate", "as_built_mm": _mm(AS_BUILT)}
        return steel | {"corrosion_addition_mm": _mm(row.addition), "retired": row.retired}


@dataclass(frozen=True, eq=False, repr=False)
class RuleSet(Paper):
    """A ship register."""

    name: str

    def lines(self):
        return [SHIP | {"delivered": DELIVERED, "rule_set": self.name}]

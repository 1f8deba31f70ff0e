"""The issues of one report: their common number, and which of two is the later."""

from __future__ import annotations

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

# Reports of one ship, firm and number that lie this close are issues of one report.
ISSUE_SPAN = relativedelta(months=15)
# A report numbered only "Interim 2" or "Final" could be any survey's, so its issues must lie closer.
UNNUMBERED_SPAN = relativedelta(months=3)

_NO_LETTER_BEFORE, _ENDS = r"(?<![a-z])", r"(?![a-z0-9])"
_SIGN = r"[\s.:#_-]*(?:no\b\.?\s*)?"
_REVISION = re.compile(
    rf"{_NO_LETTER_BEFORE}(?:rev(?:ision|ised)?|issue|ver(?:sion)?|amendment|amdt){_SIGN}(\d{{1,2}}|[a-z]){_ENDS}"
    r"|(?<=\d)(?<!\b(?:19|20)\d\d)[\s/_-]?r(\d)$"
)
_REVISED = re.compile(r"\b(?:revised|corrected|amended|re-?issued?)\b")
_PROVISIONAL = re.compile(
    rf"{_NO_LETTER_BEFORE}(interim|draft|preliminary|provisional|(?:pre|semi)[ -]?final)"
    rf"(?:\s+report)?(?:{_SIGN}(\d{{1,2}}){_ENDS}(?![/.-]\d))?"
)
_FINAL = re.compile(rf"{_NO_LETTER_BEFORE}final(?![a-z])")
_SUPPLEMENT = re.compile(
    rf"{_NO_LETTER_BEFORE}(?:suppl?(?:ement(?:ary)?)?|addendum)(?![a-z])(?:{_SIGN}\d{{1,2}}{_ENDS})?"
)
_FILLER = re.compile(r"\b(?:report|issue|no)\b|[\W_]+")
# A cell that says there is no number.
_NO_NUMBER = ("na", "nil", "none", "tba", "tbc", "tbd", "0")

FINAL, SUPPLEMENT = "final", "supplement"


class Issue(NamedTuple):
    """One issue of a report. `number` is what all its issues share, and may be empty, as for "Interim 2"."""

    number: str
    stage: str | None = None
    """`final`, `supplement`, a provisional word such as `interim`, or None."""
    serial: int = 0
    """Which interim report it is."""
    revision: int | str = 0

    @property
    def is_known(self) -> bool:
        """Whether the report says anything by which another file could be an issue of it."""
        return self != Issue("")

    @property
    def is_provisional(self) -> bool:
        return self.stage not in (None, FINAL, SUPPLEMENT)

    def is_of_report(self, day: date, other: Issue, other_day: date) -> bool:
        """Whether two issues by one firm, with their dates, are of one report."""
        span = ISSUE_SPAN if self.number else UNNUMBERED_SPAN
        is_near = max(day, other_day) <= min(day, other_day) + span
        return self.is_known and other.is_known and self.number == other.number and is_near

    def follows(self, other: Issue) -> bool:
        """Whether this is surely the later issue of the same report. Of two, neither may follow the other."""
        if self.number != other.number or SUPPLEMENT in (self.stage, other.stage):
            return False
        if other.is_provisional and not self.is_provisional:
            return self.stage == FINAL or _is_higher(self.revision, other.revision)
        if self.is_provisional and self.stage != other.stage:
            return False
        if self.serial != other.serial:
            return self.serial > other.serial > 0
        return _is_higher(self.revision, other.revision)


def _is_higher(revision: int | str, other: int | str) -> bool:
    """Letters and numbers have no order between them, but either follows a first issue."""
    if isinstance(revision, str):
        return revision > other if isinstance(other, str) else other == 0
    return isinstance(other, int) and revision > other


@lru_cache(maxsize=1024)
def issue_of(report_no: str | None, report_issue: str | None = None) -> Issue:
    """Read an issue from a report's number, as in "117 Rev.1", and from any revision that it states apart."""
    apart = (report_issue or "").casefold().strip()
    apart = f"rev {apart}" if re.fullmatch(r"\d{1,2}|[a-z]", apart) else re.sub(r"^r(?=\d)", "rev ", apart)
    number = (report_no or "").casefold().strip()
    stage, serial, revision = None, 0, None
    for text in (apart, number):
        if revision is None and (found := _REVISION.search(text)):
            mark = found[1] or found[2]
            revision = int(mark) if mark.isdigit() else mark
        if stage is None:
            stage, serial = _stage_of(text)
    if revision is None:
        revision = 1 if _REVISED.search(f"{apart} {number}") else 0
    for pattern in (_REVISION, _REVISED, _SUPPLEMENT, _PROVISIONAL, _FINAL):
        number = pattern.sub(" ", number)
    number = " ".join(_FILLER.sub(" ", number).split())
    return Issue("" if number.replace(" ", "") in _NO_NUMBER else number, stage, serial, revision)


def _stage_of(text: str) -> tuple[str | None, int]:
    """A "final draft" is a draft."""
    if _SUPPLEMENT.search(text):
        return SUPPLEMENT, 0
    if found := _PROVISIONAL.search(text):
        return found[1], int(found[2] or 0)
    return FINAL if _FINAL.search(text) else None, 0


def firm_key(firm: str | None) -> str:
    """A firm's name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", (firm or "").casefold())

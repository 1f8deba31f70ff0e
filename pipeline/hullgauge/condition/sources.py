"""The sources of a ship's rows: each file's readings of one day, under one report number."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import combinations
from typing import ClassVar

import polars as pl

from hullgauge.catalogue.frames import distinct_rows
from hullgauge.condition.due import REPEAT_SPAN
from hullgauge.review.issues import Issue, firm_key, issue_of


@dataclass(frozen=True)
class Source:
    KEY: ClassVar[tuple[str, ...]] = ("day", "file_id", "sequence", "firm", "report_no", "report_issue")

    day: date
    file_id: str | None
    sequence: int | None
    firm: str | None
    report_no: str | None
    report_issue: str | None

    @property
    def key(self) -> tuple[object, ...]:
        return tuple(getattr(self, name) for name in self.KEY)

    @cached_property
    def issue(self) -> Issue:
        return issue_of(self.report_no, self.report_issue)

    @cached_property
    def report(self) -> tuple[str, str]:
        return firm_key(self.firm), self.issue.number

    def is_of_report(self, other: Source) -> bool:
        """Whether another file is an issue of the same report."""
        is_other_file = self.file_id != other.file_id and self.report == other.report
        return is_other_file and self.issue.is_of_report(self.day, other.issue, other.day)

    def can_correct(self, other: Source) -> bool:
        """Whether another file's values are other versions of the same readings, and not a second gauging."""
        return self.is_of_report(other) or (self.day == other.day and self.file_id != other.file_id)


def sources_of(day: date, rows: pl.DataFrame) -> list[Source]:
    named = distinct_rows(pl.DataFrame([rows[name] for name in Source.KEY[1:]]))
    return sorted((Source(day, *row) for row in named.iter_rows()), key=lambda source: repr(source.key))


def issues_of_one_report(sources: Sequence[Source]) -> list[tuple[int, int]]:
    """Pairs of positions, each way round."""
    by_report = defaultdict(list)
    for at, source in enumerate(sources):
        if source.issue.is_known:
            by_report[source.report].append(at)
    pairs = (pair for issues in by_report.values() for pair in combinations(issues, 2))
    return [pair for a, b in pairs if sources[a].is_of_report(sources[b]) for pair in ((a, b), (b, a))]


def interacting_days(sources: Sequence[Source]) -> set[date]:
    """The days whose rows another file could replace or repeat."""
    files = sorted({(source.day, source.file_id or "") for source in sources})
    days = {sources[at].day for at, _ in issues_of_one_report(sources)}
    for at, (day, file_id) in enumerate(files):
        for other_day, other_file in files[at + 1 :]:
            if other_day - day > REPEAT_SPAN:
                break
            if other_file != file_id:
                days |= {day, other_day}
    return days

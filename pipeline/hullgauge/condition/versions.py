"""Other values for the same points, with no revision to go by: each file's are a version, and one version stands.

The last is taken unless that would clear a flag, which `history` finds out by trying each.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby, product
from typing import Any, NamedTuple

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.catalogue.inputs import PLACES, STRUCTURE_FIELDS
from hullgauge.condition.repeats import IS_LIVE, STATES_RENEWAL, mark
from hullgauge.condition.sources import Source
from hullgauge.review.questions import NO, YES, Answers, Topic

# Two files that differ in any of these differ in more than words.
_DESCRIBING = tuple(name for name in STRUCTURE_FIELDS if name not in PLACES or name == "section")


@dataclass(eq=False)
class Version:
    """One file's readings at a spot, with those of the files after it that only repeat or add to them."""

    sources: list[Source]
    topic: Topic
    values: Counter[float]
    description: tuple[Any, ...]
    rows: list[int]
    states_renewal: bool
    is_refused: bool = field(default=False, init=False)
    """Whether a person has said that it is no correction."""

    @property
    def days(self) -> set[date]:
        return {source.day for source in self.sources}

    def can_correct(self, earlier: Version, repaired_on: list[date]) -> bool:
        """A gauging after a repair corrects none before it."""
        pairs = (pair for pair in product(self.sources, earlier.sources) if pair[0].can_correct(pair[1]))
        spans = (sorted(source.day for source in pair) for pair in pairs)
        return any(not any(first <= day < last for day in repaired_on) for first, last in spans)

    def continues(self, earlier: Version) -> bool:
        is_nested = self.values <= earlier.values or earlier.values <= self.values
        pairs = zip(self.description, earlier.description, strict=True)
        disagrees = any(None not in pair and pair[0] != pair[1] for pair in pairs)
        return is_nested and not (disagrees and self.days <= earlier.days and not earlier.states_renewal)


class Contest(NamedTuple):
    """The versions at one spot, in order of receipt. Those before `first` have been corrected, by a person's answer."""

    item: str
    side: str
    kind: str
    point: str | None
    versions: tuple[Version, ...]
    first: int

    @property
    def candidates(self) -> list[Version]:
        return [version for version in self.versions[self.first :] if not version.is_refused]

    @property
    def suggested(self) -> str | None:
        """A correction is likely only under the same number and stage. An addendum or a second part is not one."""
        earlier, last = (version.sources[0] for version in self.candidates[-2:])
        is_resent = (earlier.report, earlier.report_issue) == (last.report, last.report_issue)
        return YES if is_resent and earlier.issue.stage == last.issue.stage else None

    @property
    def last_day(self) -> date:
        return max(day for version in self.versions for day in version.days)


def contests_in(
    rows: pl.DataFrame, sources: Sequence[Source], repairs: pl.DataFrame, answers: Answers
) -> list[Contest]:
    described = [name for name in _DESCRIBING if stated(rows, name)]
    read = rows.filter(IS_LIVE, pl.col("gauged_mm").is_not_null(), pl.col("repair_phase").ne_missing("after"))
    # Nothing is contested where the last file has all that the others have.
    figures = pl.struct("value", *described).hash().n_unique().over("spot")
    read = read.filter(figures > (pl.col("sequence") == pl.col("sequence").max()).sum().over("spot"))
    repaired_on = defaultdict(list)
    for identity, day in repairs.iter_rows():
        repaired_on[identity].append(day)
    columns = ("spot", "source", "identity", "item", "side", "kind", "point_key", "origin_file", "gauged_mm", "at")
    listed = read.sort("spot", "sequence", "source", "at").select(*columns, STATES_RENEWAL, *described).iter_rows()
    contests = []
    for _, at_spot in groupby(listed, lambda row: row[0]):
        by_source = [list(own) for _, own in groupby(at_spot, lambda row: row[1])]
        identity, item, side, kind, point = by_source[0][0][2:7]
        for rivals in _rivals([_version(own, sources) for own in by_source], repaired_on[identity]):
            first = _apply_answers(rivals, item, side, answers)
            contests.append(Contest(item, side, kind, point, tuple(rivals), first))
    return contests


def _version(rows: list[tuple[Any, ...]], sources: Sequence[Source]) -> Version:
    source = sources[rows[0][1]]
    values, positions = Counter(row[8] for row in rows), [row[9] for row in rows]
    topic = Topic("other_values", source.day, source.file_id)
    return Version([source], topic, values, rows[0][11:], positions, any(row[10] for row in rows))


def _rivals(versions: list[Version], repaired_on: list[date]) -> Iterator[list[Version]]:
    """Chains of versions of the same readings."""
    chains: list[list[Version]] = []
    for version in versions:
        for chain in reversed(chains):
            last = chain[-1]
            if not any(version.can_correct(earlier, repaired_on) for earlier in chain):
                continue
            if version.continues(last):
                last.sources += version.sources
                last.rows += version.rows
                last.values |= version.values
                last.states_renewal |= version.states_renewal
            elif last.states_renewal and not version.states_renewal:
                continue
            else:
                chain.append(version)
            break
        else:
            chains.append([version])
    return (chain for chain in chains if len(chain) > 1)


def _apply_answers(versions: list[Version], item: str, side: str, answers: Answers) -> int:
    """Mark the versions that are no correction, and return the position of the last that is confirmed as one."""
    first = 0
    for at, version in enumerate(versions[1:], 1):
        choice = answers.choice(version.topic, item, side)
        first, version.is_refused = at if choice == YES else first, choice == NO
    return first


def mark_versions(rows: pl.DataFrame, chosen: Mapping[Contest, Version]) -> pl.DataFrame:
    """Versions before the chosen one are corrected. Later ones are held back, or on another day are a new gauging."""
    corrected, held = list[int](), list[int]()
    for contest, standing in chosen.items():
        at = contest.versions.index(standing)
        corrected += [row for version in contest.versions[:at] for row in version.rows]
        later = (version for version in contest.versions[at + 1 :] if version.days & standing.days)
        held += [row for version in later for row in version.rows]
    rows = mark(rows, pl.col("at").is_in(corrected), "corrected") if corrected else rows
    return mark(rows, pl.col("at").is_in(held), "held") if held else rows

"""The evidence that stands for one item, and the flags that follow from it. Thicknesses are in fine units."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from hullgauge.rules import exact, general, s31
from hullgauge.rules.items import FAILS_LOCALLY, FOR_THE_SURVEYOR, NO_AS_BUILT, NO_LIMIT, THIN_SPOT
from hullgauge.rules.status import ANNUAL_GAUGING, NOT_ASSESSED, OK, RENEW

GENERAL = "general"
# A flag's kind and point. Only flags that can stand at several points of an item have one.
FlagKey = tuple[str, str | None]

_SAME_POINT = {"fwd": "forward", "fore": "forward", "middle": "mid", "after": "aft"}
_POINT_FILLER = ("no", "point", "pt", "end")


@lru_cache(maxsize=4096)
def point_key(point: str | None) -> str | None:
    """A point's name in one spelling, so that "Fwd end" is "forward" and "Pt. 03" is "3"."""
    words = [word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", (point or "").casefold())]
    telling = [_SAME_POINT.get(word, word) for word in words if word not in _POINT_FILLER]
    return " ".join(telling or words) or None


class Reading(NamedTuple):
    kind: str
    point: str | None
    thickness: int
    day: date
    pitting_pct: float | None = None
    is_remarked: bool = False
    """Whether its row has a remark that does more than agree."""
    is_accepted: bool = False
    first_on: date | None = None
    """The day that it was first reported for, where a later day's report repeats it or adds to it."""
    is_rival: bool = False
    """Whether another file has other values for its point, and nobody has said which are right."""

    @property
    def mm(self) -> float:
        return round(self.thickness / exact.FINE_PER_MM, 10)


class LocalVerdict(NamedTuple):
    """What the rules make of one pit, groove or edge reading."""

    rank: int
    limit_mm: float | None
    clause: str


@dataclass(frozen=True)
class Limits:
    """What an item is judged by on one day. `local` is by kind, thickness and pitting intensity."""

    as_built: int | None
    renewal: int | None
    annual: int | None
    voluntary: int = 0
    local: Mapping[tuple[str, int, float | None], LocalVerdict] = field(default_factory=dict)
    section_fails: bool = False
    least_new: int | None = None
    """The thickness of new steel, where a rule lays it down."""

    def rank(self, thickness: int | None) -> int:
        return general.rank_of(thickness, self.renewal, self.annual)

    def of_local(self, reading: Reading) -> LocalVerdict:
        return self.local[reading.kind, reading.thickness, reading.pitting_pct]


class Flag(NamedTuple):
    kind: str
    point: str | None
    rank: int
    """The status that it gives the item, at best."""
    raised_on: date
    detail: str
    readings: tuple[Reading, ...] = ()
    """Those that fail."""
    is_review: bool = False
    is_latent: bool = False
    """Whether it only guards evidence and is not shown, like a thin spot in a plate that fails as a whole."""

    @property
    def key(self) -> FlagKey:
        return self.kind, self.point

    @property
    def last_found_on(self) -> date:
        return max([self.raised_on, *(reading.day for reading in self.readings)])


@dataclass(frozen=True)
class Evidence:
    """`general` are the readings whose mean counts, `spots` those that stand apart from it, and `notes` the flags
    that rest on words and not on readings."""

    general: tuple[Reading, ...] = ()
    is_new_steel: bool = False
    """Whether `general` is the nominal thickness of a renewal."""
    spots: tuple[Reading, ...] = ()
    notes: tuple[Flag, ...] = ()
    set_by: Mapping[FlagKey, int] = field(default_factory=dict)
    """How many readings set each flag."""
    is_accepted: bool = False
    """Whether a surveyor has accepted the item, although the rules cannot judge it."""
    displaced: tuple[tuple[Reading, ...], ...] = ()
    """Other gaugings whose mean fails, no worse than `general`, and which nothing has cleared."""

    @property
    def mean(self) -> int | None:
        return mean_of(self.general)

    @property
    def held_on(self) -> date | None:
        return max((reading.day for reading in self.general), default=None)

    def restoring(self, flag: Flag, earlier: Evidence) -> Evidence:
        """This evidence, with whatever held the flag in the `earlier` put back."""
        if flag.kind in ("wastage", "section"):
            # Thin readings that lose their place in the mean are still bad news.
            spots = (*self.spots, *(reading for reading in self.general if reading not in earlier.general))
            return replace(self, general=earlier.general, is_new_steel=earlier.is_new_steel, spots=spots)
        if flag.readings:
            return replace(self, spots=tuple(dict.fromkeys((*self.spots, *flag.readings))))
        return replace(self, notes=(*self.notes, flag)) if flag in earlier.notes else self


def mean_of(readings: Iterable[Reading]) -> int | None:
    thicknesses = [reading.thickness for reading in readings]
    return sum(thicknesses) // len(thicknesses) if thicknesses else None


def flags_of(evidence: Evidence, limits: Limits) -> dict[FlagKey, Flag]:
    flags = (*_of_the_mean(evidence, limits), *_of_spots(evidence, limits), *evidence.notes)
    return {flag.key: flag for flag in flags}


def _of_the_mean(evidence: Evidence, limits: Limits) -> Iterator[Flag]:
    mean, day = evidence.mean, evidence.held_on
    if limits.annual is None and (read := (*evidence.general, *evidence.spots)) and not evidence.is_accepted:
        why = NO_AS_BUILT if limits.as_built is None else NO_LIMIT
        yield Flag("no_limit", None, NOT_ASSESSED, max(reading.day for reading in read), why, is_review=True)
    if mean is None or day is None:
        return
    if flag := wastage_of(evidence.general, limits):
        yield flag
    if limits.section_fails:
        yield Flag("section", None, OK, day, "Its section fails.", evidence.general, is_latent=True)


def wastage_of(readings: tuple[Reading, ...], limits: Limits) -> Flag | None:
    if (mean := mean_of(readings)) is None or (rank := limits.rank(mean)) < ANNUAL_GAUGING:
        return None
    failing = tuple(reading for reading in readings if limits.rank(reading.thickness) >= rank)
    found = AT_RENEWAL if mean + s31.OR_EQUAL == limits.renewal else WASTAGE_WORDS[rank]
    detail = f"The mean of {mean / exact.FINE_PER_MM:.2f} mm is {found}."
    return Flag("wastage", None, rank, max(reading.day for reading in readings), detail, failing)


WASTAGE_WORDS = {RENEW: "under the renewal thickness", ANNUAL_GAUGING: "in the annual gauging range"}
AT_RENEWAL = "at the renewal thickness, which fails under UR S31"


def _of_spots(evidence: Evidence, limits: Limits) -> Iterator[Flag]:
    by_spot: dict[FlagKey, list[Reading]] = defaultdict(list)
    for reading in dict.fromkeys((*(() if evidence.is_new_steel else evidence.general), *evidence.spots)):
        if reading.kind == GENERAL and limits.rank(reading.thickness) == RENEW and not reading.is_accepted:
            by_spot["thin_spot", reading.point].append(reading)
        elif reading.kind != GENERAL and limits.annual is not None:
            rank = limits.of_local(reading).rank
            if rank == RENEW or (rank > OK and not reading.is_accepted):
                by_spot[reading.kind, reading.point].append(reading)
    for (kind, point), readings in by_spot.items():
        least = min(readings, key=lambda reading: reading.thickness)
        if kind == "thin_spot":
            is_latent = limits.rank(evidence.mean) == RENEW
            yield Flag(kind, point, OK, least.day, THIN_SPOT, tuple(readings), True, is_latent)
        else:
            rank = max(limits.of_local(reading).rank for reading in readings)
            why = (FAILS_LOCALLY if rank == RENEW else FOR_THE_SURVEYOR).format(kind)
            yield Flag(kind, point, rank, least.day, why, tuple(readings), rank != RENEW)


def gravity(flags: Iterable[Flag]) -> tuple[int, bool]:
    """How grave an item's flags are together: the worst status, then whether any waits for the surveyor."""
    shown = [flag for flag in flags if not flag.is_latent]
    return max((flag.rank for flag in shown), default=OK), any(flag.is_review for flag in shown)

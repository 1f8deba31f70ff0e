"""A ship's whole history: which rows count, each day in turn, and the doubts that are left."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

import polars as pl

from hullgauge.catalogue.frames import no_rows
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.catalogue.stages import DESCRIPTION, RECORD
from hullgauge.catalogue.vocabulary import STATUSES
from hullgauge.condition.acceptance import with_unseen
from hullgauge.condition.advance import Condition, Day, Results, advance
from hullgauge.condition.basis import Basis
from hullgauge.condition.campaign import Campaigns
from hullgauge.condition.evidence import GENERAL, FlagKey
from hullgauge.condition.flags import doubts_of_items, flags_of, held_items
from hullgauge.condition.ship import ship_verdict
from hullgauge.condition.versions import Contest, Version
from hullgauge.review.decisions import OF_ITEMS, OF_THE_SHIP, Decision
from hullgauge.review.questions import Doubt
from hullgauge.rules.local import LOCAL_KINDS


class Step(NamedTuple):
    today: Day
    condition: Condition
    results: Results


Steps = dict[date, Step]


@dataclass(frozen=True)
class History:
    """`steps` begin on the day before the ship's delivery. `marks` has `superseded_as` for the days that need it."""

    basis: Basis
    decisions: Sequence[Decision]
    steps: Steps
    marks: dict[date, pl.Series]
    flags: pl.DataFrame
    doubts: list[Doubt]
    readings: Mapping[date, pl.DataFrame]
    """The `IDENTIFIED` rows that it was worked out from."""

    @property
    def condition(self) -> Condition:
        return next(reversed(self.steps.values())).condition

    def differs_from(self, earlier: History | None, reported_on: date) -> date:
        """The first day whose results a new report may have changed. It can reach back to the rest of its campaign."""
        if earlier is None:
            return min([reported_on, *self.marks, *(decision.date for decision in self.decisions)])
        days = (day for day in (*self.steps, *earlier.steps) if self.steps.get(day) is not earlier.steps.get(day))
        return min(days, default=date.max)


def assess(
    basis: Basis, readings: Mapping[date, pl.DataFrame], decisions: Sequence[Decision], last: History | None = None
) -> History:
    """`readings` are `IDENTIFIED` rows. The days of the `last` history on this basis are kept while they agree."""
    earlier = last.steps if last and not (decisions or last.decisions) else Steps()
    decisions = with_unseen(decisions, readings)
    basis = replace(basis, first_described=_first_described(readings, decisions))
    campaigns = Campaigns(readings, decisions, basis.answers)
    chosen, rivals, doubts, earlier = _choose_versions(campaigns, basis, decisions, earlier)
    counted = campaigns.counted(chosen, [version for versions in rivals.values() for version in versions])
    steps = _replay(basis, counted.rows | _unchanged(readings, counted.marks, last), decisions, earlier)
    condition = next(reversed(steps.values())).condition
    flags = flags_of(condition, basis)
    doubts += _doubts_of_rivals(rivals, condition)
    if doubts or campaigns.left_out or condition.items.states:
        held = held_items(condition, basis, flags)
        # A correction that is in doubt also reads as a better gauging, which is not asked about twice.
        asked = {(doubt.item, doubt.side, doubt.topic.file_id) for doubt in doubts}
        doubts += [
            d
            for d in doubts_of_items(condition)
            if (d.item, d.side, d.topic.file_id) not in asked or d.topic.reason == "defect"
        ]
        doubts += [doubt for doubt, day in campaigns.left_out if day in held.get((doubt.item, doubt.side), ())]
        doubts = [doubt for doubt in doubts if (doubt.item, doubt.side) in held]
    doubts += [*condition.copies, *filter(None, [condition.coverage.doubt])]
    return History(basis, decisions, steps, counted.marks, flags, doubts, readings)


def _unchanged(
    readings: Mapping[date, pl.DataFrame], shared: Collection[date], last: History | None
) -> dict[date, pl.DataFrame]:
    """The last history's own frames for the days that stood alone and still do, so that they need not be compared."""
    if last is None:
        return {}
    alone = (day for day in readings if day not in shared and day not in last.marks)
    kept = {day: last.steps[day].today.readings for day in alone if last.readings.get(day) is readings[day]}
    return {day: rows for day, rows in kept.items() if rows is not None}


def _replay(
    basis: Basis,
    readings: Mapping[date, pl.DataFrame],
    decisions: Sequence[Decision],
    earlier: Steps,
    until: date = date.max,
) -> Steps:
    decided = defaultdict(list)
    for decision in (decision for decision in decisions if decision.decision in (*OF_ITEMS, *OF_THE_SHIP)):
        decided[decision.date].append(decision)
    days = sorted({*readings, *decided, *(file.day for file in basis.unread), *basis.structure_days(sorted(readings))})
    unsurveyed = Day(min([basis.ship["delivered"], *days]) - timedelta(1))
    kept, steps, known = iter(earlier.values()), Steps(), Condition()
    unread = {day: [file for file in basis.unread if file.day <= day] for day in days}
    for today in (
        unsurveyed,
        *(Day(day, readings.get(day), decided[day], unread[day]) for day in days if day <= until),
    ):
        if (step := next(kept, None)) is None or not _is_same(step.today, today):
            step, kept = (
                Step(today, *(_before_any_survey(basis) if today is unsurveyed else advance(known, basis, today))),
                iter(()),
            )
        steps[today.day], known = step, step.condition
    return steps


def _before_any_survey(basis: Basis) -> tuple[Condition, Results]:
    known = Condition()
    verdict, _ = ship_verdict(no_rows(RECORD), known.girder, known.dates, None, basis.ship, basis.rules)
    return known, Results(None, None, {"ship_verdicts": [verdict]}, [])


def _is_same(first: Day, second: Day) -> bool:
    if (first.day, first.decisions, first.unread) != (second.day, second.decisions, second.unread):
        return False
    if first.readings is None or second.readings is None:
        return first.readings is second.readings
    return first.readings is second.readings or first.readings.equals(second.readings)


def _first_described(readings: Mapping[date, pl.DataFrame], decisions: Sequence[Decision]) -> pl.DataFrame | None:
    if not readings or not (named := [d.item for d in decisions if d.decision in OF_ITEMS and d.item]):
        return None
    rows = pl.concat(readings[day].filter(pl.col("item").is_in(named)) for day in sorted(readings))
    return rows.group_by("identity").agg(pl.col(DESCRIPTION).first(ignore_nulls=True))


def _choose_versions(
    campaigns: Campaigns, basis: Basis, decisions: Sequence[Decision], earlier: Steps
) -> tuple[dict[Contest, Version], dict[Contest, list[Version]], list[Doubt], Steps]:
    """Assess the ship by each version in turn. The last stands unless an earlier one has a flag that it would clear."""
    contests = campaigns.contests
    open_contests = [contest for contest in contests if len(contest.candidates) > 1]

    def back_by(turn: int) -> dict[Contest, Version]:
        return {contest: contest.candidates[max(len(contest.candidates) - 1 - turn, 0)] for contest in contests}

    chosen, gravest, doubts = back_by(0), dict[Contest, tuple[int, ...]](), dict[Contest, Doubt]()
    contested_kinds = {(contest.item, contest.side, contest.kind) for contest in open_contests}
    for turn in range(max((len(contest.candidates) for contest in open_contests), default=0)):
        trial, until = back_by(turn), max(contest.last_day for contest in open_contests)
        earlier = _replay(basis, campaigns.counted(trial).rows, decisions, earlier, until)
        flags = {day: _flags_by_item(earlier, basis, day) for day in {contest.last_day for contest in open_contests}}
        for contest in open_contests:
            own = flags[contest.last_day].get((contest.item, contest.side), {})
            gravity = _gravity(own, contest, contested_kinds)
            if gravity > gravest.setdefault(contest, gravity):
                gravest[contest], chosen[contest] = gravity, trial[contest]
                doubts[contest] = Doubt(contest.candidates[-1].topic, contest.item, contest.side, contest.suggested)
    return chosen, _rivals(open_contests, chosen, earlier), list(doubts.values()), earlier


def _rivals(contests: list[Contest], chosen: Mapping[Contest, Version], steps: Steps) -> dict[Contest, list[Version]]:
    """The versions that do not stand, but have a reading under the limit at a point where the chosen one has none."""
    if not (contests := [contest for contest in contests if contest.kind == GENERAL]):
        return {}
    record = next(reversed(steps.values())).condition.items.record
    limits = {(item, side): limit for item, side, limit in record.select(*ITEM_KEY, "limit_mm").iter_rows()}
    rivals = {}
    for contest in contests:
        limit = limits.get((contest.item, contest.side)) or 0
        thin = [version for version in contest.candidates if min(version.values) < limit]
        if thin and chosen[contest] not in thin:
            rivals[contest] = thin
    return rivals


def _doubts_of_rivals(contests: Collection[Contest], known: Condition) -> list[Doubt]:
    """A rival is asked about only while a flag that is shown rests on it."""
    if not contests:
        return []
    names = {row[0]: row[1:] for row in known.items.record.select("identity", *ITEM_KEY).iter_rows()}
    shown = {
        (*names[identity], reading.point)
        for identity, state in known.items.states.items()
        for flag in state.flags
        for reading in flag.readings
        if reading.is_rival and not flag.is_latent
    }
    asked = (contest for contest in contests if (contest.item, contest.side, contest.point) in shown)
    return [Doubt(contest.candidates[-1].topic, contest.item, contest.side, contest.suggested) for contest in asked]


def _flags_by_item(steps: Steps, basis: Basis, day: date) -> dict[tuple[str, str], dict[FlagKey, int]]:
    """The rank of each flag at the end of a day. A failed section counts as a flag of each of its members."""
    known = steps[max(step for step in steps if step <= day)].condition
    flags, by_item = flags_of(known, basis), defaultdict[tuple[str, str], dict[FlagKey, int]](dict)
    members = known.items.record.select(*ITEM_KEY, "section").join(flags.drop(ITEM_KEY), on="section")
    for rows in (flags, members):
        for item, side, flag, point, status in rows.select(*ITEM_KEY, "flag", "points", "status").iter_rows():
            by_item[item, side][flag, point] = STATUSES.index(status)
    return by_item


def _gravity(
    ranks: dict[FlagKey, int], contest: Contest, contested_kinds: set[tuple[str, str, str]]
) -> tuple[int, ...]:
    """How grave the flags are that rest on a contest's readings, in an order by which a worse mean always counts."""
    if contest.kind != GENERAL:
        return (ranks.get((contest.kind, contest.point), 0),)
    # A general row also describes the item, which the limits of its other findings rest on.
    others = [kind for kind in LOCAL_KINDS if (contest.item, contest.side, kind) not in contested_kinds]
    return tuple(
        max((rank for (flag, _), rank in ranks.items() if flag == kind), default=0)
        for kind in ("wastage", "section", *others, "thin_spot")
    )

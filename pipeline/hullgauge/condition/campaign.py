"""A survey is a campaign of several files. This settles which of their rows count, and on which day.

In turn: readings that a person has set aside, those that a later issue replaces, other values with no revision to go
by (`versions`), and readings that another file only repeats (`repeats`). A day with one file is left as it is.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import conform, distinct, no_rows, with_all
from hullgauge.catalogue.stages import COUNTED
from hullgauge.condition import reissues, repeats, versions
from hullgauge.condition.evidence import GENERAL, point_key
from hullgauge.condition.sources import Source, interacting_days, sources_of
from hullgauge.condition.versions import Contest, Version
from hullgauge.review.decisions import Decision
from hullgauge.review.questions import YES, Answers, Doubt, Topic
from hullgauge.rules import rates

_MARK = pl.col("superseded_as")


@dataclass(frozen=True)
class Counted:
    """By day: the `COUNTED` rows, if any, and for a day that shares its campaign each stored row's `superseded_as`."""

    rows: dict[date, pl.DataFrame]
    marks: dict[date, pl.Series] = field(default_factory=dict)


class Campaigns:
    """A ship's `IDENTIFIED` rows of all days. Each of `contests` must be decided before `counted` can be called."""

    def __init__(self, days: Mapping[date, pl.DataFrame], decisions: Sequence[Decision], answers: Answers) -> None:
        self._sources: list[Source] = [source for day, rows in days.items() for source in sources_of(day, rows)]
        sets_aside = any(decision.decision in ("reading_wrong", "answer") for decision in decisions)
        shared = sorted(days if sets_aside else interacting_days(self._sources))
        self._alone = {day: rows for day, rows in days.items() if day not in shared}
        self._rows: pl.DataFrame | None = None
        self.contests: list[Contest] = []
        self.left_out: list[tuple[Doubt, date]] = []
        """Items that a later issue leaves out, each with the day of its readings. They matter only if flagged."""
        if shared:
            rows = repeats.with_origins(_together({day: days[day] for day in shared}, self._sources))
            rows = _without_copies(_without_wrong(rows, decisions), answers)
            self._events = _events(decisions)
            rows, self.left_out = reissues.replace_earlier_issues(rows, self._sources, self._events, answers)
            self._repairs = _repairs(rows, self._events)
            self._rows, self.contests = rows, versions.contests_in(rows, self._sources, self._repairs, answers)

    def counted(self, chosen: Mapping[Contest, Version], rivals: Sequence[Version] = ()) -> Counted:
        days = {day: _as_first_given(day, rows) for day, rows in self._alone.items()}
        if self._rows is None:
            return Counted(days)
        rows = repeats.mark_repeats(versions.mark_versions(self._rows, chosen))
        marks = rows.select("day", _MARK).partition_by("day", as_dict=True)
        counting = repeats.rows_that_count(rows, self._sources, self._repairs, [at for v in rivals for at in v.rows])
        counting = conform(counting, COUNTED).with_columns(counting["day"])
        days |= {day: own for (day,), own in counting.partition_by("day", as_dict=True, include_key=False).items()}
        return Counted(days, {day: own["superseded_as"] for (day,), own in marks.items()})


def _as_first_given(day: date, rows: pl.DataFrame) -> pl.DataFrame:
    constants = (pl.Series("origin_on", [day]), pl.Series("is_silent", [False]), pl.Series("is_carried", [False]))
    added = [column.new_from_index(0, rows.height) for column in constants]
    return with_all(rows.hstack([rows["file_id"].alias("origin_file"), *added]), COUNTED)


def _together(days: Mapping[date, pl.DataFrame], sources: Sequence[Source]) -> pl.DataFrame:
    """All the rows in one frame, without the columns that none of them fills, each with its `source` and `spot`."""
    rows = pl.concat(days.values())
    lengths = pl.Series([rows.height for rows in days.values()])
    day = pl.Series("day", list(days)).to_frame().select(pl.col("day").repeat_by(lengths).explode()).to_series()
    rows = rows.select(
        column.name for column in rows if column.name in repeats.NEEDED or column.null_count() < len(day)
    )
    numbered = pl.DataFrame(
        [source.key for source in sources],
        rows.clear().with_columns(day.clear()).select(Source.KEY).schema,
        orient="row",
    )
    points = {point: point_key(point) for point in distinct(rows["point"])}
    return (
        rows.with_columns(day, superseded_as=pl.lit(None, pl.String))
        .join(numbered.with_row_index("source"), on=Source.KEY, how="left", nulls_equal=True, maintain_order="left")
        .with_columns(point_key=pl.col("point").replace(points) if points else pl.col("point"))
        .with_columns(spot=pl.struct("identity", "kind", "point_key").hash())
        .with_row_index("at")
    )


def _without_wrong(rows: pl.DataFrame, decisions: Sequence[Decision]) -> pl.DataFrame:
    """`reading_wrong` means the latest such readings that its author could have seen, and every copy of them."""
    for decision in (decision for decision in decisions if decision.decision == "reading_wrong"):
        point, kind = point_key(decision.point), decision.kind or (None if decision.point else GENERAL)
        named = rows.filter(
            pl.col("item") == decision.item,
            pl.col("side") == decision.side,
            pl.col("gauged_mm").is_not_null() & _MARK.is_null() & (pl.col("day") <= decision.date),
            True if point is None else pl.col("point_key") == point,
            True if kind is None else pl.col("kind") == kind,
        )
        seen = named.filter(pl.col("sequence") < decision.sequence)
        latest = (seen if seen.height else named).filter(pl.col("day") == pl.col("day").max())
        latest = latest.filter(pl.col("sequence") == pl.col("sequence").max().over("spot"))
        is_wrong = pl.col("reading").is_in(latest["reading"].implode())
        rows = rows.with_columns(pl.when(is_wrong).then(pl.lit("wrong")).otherwise(_MARK).alias("superseded_as"))
    return rows


def _without_copies(rows: pl.DataFrame, answers: Answers) -> pl.DataFrame:
    """Without the reports that a person has confirmed to be copies."""
    origins = rows.select("origin_on", "origin_file").unique().iter_rows() if answers.question_ids else ()
    for day, file_id in (origin for origin in origins if answers.choice(Topic("copied", *origin)) == YES):
        is_copy = (pl.col("origin_on") == day) & (pl.col("origin_file") == file_id)
        rows = rows.with_columns(pl.when(is_copy).then(pl.lit("copy")).otherwise(_MARK).alias("superseded_as"))
    return rows


def _events(decisions: Sequence[Decision]) -> pl.DataFrame:
    """The days on which something was decided of each item, and whether it was a repair."""
    rows = [
        (decision.item, decision.side, decision.date, decision.decision in ("renewed", "insert"))
        for decision in decisions
        if decision.item is not None and decision.decision != "answer"
    ]
    schema = no_rows(("item", "side")).schema | {"event_on": pl.Date(), "is_repair": pl.Boolean()}
    return rates.with_identity(pl.DataFrame(rows, schema, orient="row")).drop("item", "side")


def _repairs(rows: pl.DataFrame, events: pl.DataFrame) -> pl.DataFrame:
    """The days on which each item was repaired, by a decision or by a report's own word."""
    stated = rows.filter(_MARK.is_null(), repeats.STATES_RENEWAL).select("identity", event_on="origin_on")
    return pl.concat([events.filter("is_repair").drop("is_repair").select(stated.columns), stated]).unique()

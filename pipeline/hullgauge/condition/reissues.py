"""A later issue of a report replaces the earlier one's readings, dates and renewals, for the items that it holds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import with_all
from hullgauge.condition.repeats import IS_LIVE, STATES_RENEWAL, mark, with_event_between
from hullgauge.condition.sources import Source, issues_of_one_report
from hullgauge.review.questions import YES, Answers, Doubt, Topic

_IS_READ = pl.col("gauged_mm").is_not_null()


def replace_earlier_issues(
    rows: pl.DataFrame, sources: Sequence[Source], events: pl.DataFrame, answers: Answers
) -> tuple[pl.DataFrame, list[tuple[Doubt, date]]]:
    """The rows with their marks, and the items that a later issue leaves out, each with the day of its readings."""
    earlier_than: dict[int, list[int]] = defaultdict(list)
    for later, earlier in issues_of_one_report(sources):
        if sources[later].issue.follows(sources[earlier].issue):
            earlier_than[later].append(earlier)
    if not earlier_than:
        return rows, []
    rows = rows.with_columns(of_kind=pl.struct("identity", "kind").hash(), was_live=IS_LIVE)
    for later in sorted(earlier_than, key=lambda source: -len(earlier_than[source])):
        if (own := rows.filter(pl.col("source") == later, IS_LIVE)).height:
            rows = _replaced_by(rows, own, sources[later], earlier_than[later], sources)
    rows = _with_first_dates(rows, events).drop("was_live")
    return _without_left_out(rows, sources, earlier_than, answers)


def _replaced_by(
    rows: pl.DataFrame, own: pl.DataFrame, later: Source, earlier: list[int], sources: Sequence[Source]
) -> pl.DataFrame:
    """An earlier issue that is dated after the later one may be fresh gauging under an old number. Unless it is known
    to have been misdated, only the readings that the two share are replaced. The rest can raise a flag, but clear
    none until a person says so."""
    doubtful = [
        at
        for at in earlier
        if sources[at].day > later.day
        and ((sources[at].sequence or 0) > (later.sequence or 0) or not later.issue.number)
    ]
    of_kind, source = pl.col("of_kind"), pl.col("source")
    is_held = of_kind.is_in(own.filter(_IS_READ)["of_kind"].implode()) | (
        of_kind.is_in(own["of_kind"].implode()) & ~_IS_READ
    )
    is_shared = pl.col("value").is_in(own["value"].implode())
    rows = mark(rows, IS_LIVE & source.is_in(earlier) & is_held & (is_shared | ~source.is_in(doubtful)), "replaced")
    if not doubtful:
        return rows
    in_doubt = source.is_in(doubtful) & is_held
    return with_all(rows, ["unsure"]).with_columns(
        pl.when(~in_doubt).then("renewed_mm").name.keep(),
        pl.when(~in_doubt | (pl.col("firm_flag") != "renewed")).then("firm_flag").name.keep(),
        proposed_mm=pl.coalesce(pl.when(in_doubt).then("renewed_mm"), "proposed_mm"),
        unsure=pl.when(in_doubt & IS_LIVE).then(True).otherwise("unsure"),
    )


def _with_first_dates(rows: pl.DataFrame, events: pl.DataFrame) -> pl.DataFrame:
    """A reading that a later issue only repeats keeps its first date, if the item was repaired or decided on since."""
    stated = rows.filter(IS_LIVE, STATES_RENEWAL).select("identity", event_on="day")
    events = pl.concat([events.select(stated.columns), stated])
    live = rows.filter(IS_LIVE, pl.col("identity").is_in(events["identity"].implode()))
    overtaken = with_event_between(live, events, pl.col("first_on"), pl.col("day"))
    if overtaken.is_empty():
        return rows
    is_restored = pl.col("was_live") & ~IS_LIVE & pl.col("reading").is_in(overtaken["reading"].implode())
    # The later issue's word on a renewal stands all the same.
    is_retracted = is_restored & ~pl.col("reading").is_in(overtaken.filter(STATES_RENEWAL)["reading"].implode())
    return rows.with_columns(
        pl.when(~is_restored).then("superseded_as").alias("superseded_as"),
        pl.when(~is_retracted).then(pl.col("renewed_mm", "firm_flag")).name.keep(),
    )


def _without_left_out(
    rows: pl.DataFrame, sources: Sequence[Source], earlier_than: dict[int, list[int]], answers: Answers
) -> tuple[pl.DataFrame, list[tuple[Doubt, date]]]:
    """An interim report need not hold all that came before it, so only other issues can leave an item out."""
    followers: dict[int, list[int]] = defaultdict(list)
    for later in (later for later in earlier_than if not sources[later].issue.is_provisional):
        for earlier in earlier_than[later]:
            followers[earlier].append(later)
    doubts, taken_back = [], list[int]()
    for earlier, later_issues in followers.items():
        if (left := rows.filter(IS_LIVE, pl.col("source") == earlier)).is_empty():
            continue
        reissued = rows.filter(pl.col("source").is_in(later_issues), _IS_READ)
        left = left.join(reissued, on="of_kind", how="anti", maintain_order="left")
        renamed = _readings_by_item(reissued.join(rows.filter(pl.col("source") == earlier), on="identity", how="anti"))
        values, last = _readings_by_item(left), max(later_issues, key=lambda at: len(earlier_than[at]))
        for item, side, origin_on, origin_file, identity, at in (
            left.group_by("item", "side", "origin_on", "origin_file", "identity", maintain_order=True)
            .agg("at")
            .iter_rows()
        ):
            topic = Topic("left_out", origin_on, origin_file)
            if (answer := answers.to(topic, item, side)) is None:
                # Readings that come again under a new name were given to the wrong plate, and are not lost.
                suggested = YES if identity in values and values[identity] in renamed.values() else None
                doubts.append((Doubt(topic, item, side, suggested, sources[last].file_id), sources[earlier].day))
            elif answer.answer == YES and answer.item is not None:
                taken_back += at
    return mark(rows, pl.col("at").is_in(taken_back), "replaced"), doubts


def _readings_by_item(rows: pl.DataFrame) -> dict[int, list[float]]:
    return dict(rows.filter(_IS_READ).group_by("identity").agg(pl.col("gauged_mm").sort()).iter_rows())

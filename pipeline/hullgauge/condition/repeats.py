"""A reading that another file repeats within 60 days is one reading. It keeps its first date, and counts once."""

from __future__ import annotations

from collections.abc import Sequence

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.catalogue.inputs import LIMIT_FIELDS
from hullgauge.catalogue.stages import STATEMENTS
from hullgauge.condition.due import REPEAT_SPAN
from hullgauge.condition.evidence import GENERAL
from hullgauge.condition.sources import Source, issues_of_one_report
from hullgauge.rules.gauging import with_blanks_filled

# The columns that a campaign's frame has even where they are blank.
NEEDED = ("point", "gauged_mm", "survey_type", *Source.KEY, *STATEMENTS)
IS_LIVE = pl.col("superseded_as").is_null()
STATES_RENEWAL = pl.col("renewed_mm").is_not_null() | pl.col("firm_flag").eq_missing("renewed")

_ORDER = ("day", "sequence", "at")
_MARK = pl.col("superseded_as")
_IS_READ = pl.col("gauged_mm").is_not_null()


def mark(rows: pl.DataFrame, which: pl.Expr, superseded_as: str) -> pl.DataFrame:
    return rows.with_columns(pl.when(which).then(pl.lit(superseded_as)).otherwise(_MARK).alias("superseded_as"))


def with_origins(rows: pl.DataFrame) -> pl.DataFrame:
    """Add `value`, which is the same for the same figure at the same spot, and `reading`, the same for its copies.

    `first_on` is the day of the first copy. The origin is the first copy that has the same remarks as the row.
    """
    figure = pl.struct("spot", "gauged_mm").hash()
    # A file that has one figure twice at a spot has two readings.
    rows = rows.with_columns(figure=figure)
    rows = rows.with_columns(nth=_occurrence(rows.select(pl.struct("figure", "file_id", "day").hash()).to_series()))
    rows = rows.with_columns(value=pl.struct("figure", "nth").hash()).drop("figure", "nth")
    rows = rows.with_columns(reading="value", first_on=pl.col("day").min().over("value"))
    while rows.select((is_late := pl.col("day") - pl.col("first_on") > REPEAT_SPAN).any()).item():
        rows = rows.with_columns(reading=pl.when(is_late).then(pl.col("reading").hash(1)).otherwise("reading"))
        rows = rows.with_columns(first_on=pl.col("day").min().over("reading"))
    said = ["reading", *(name for name in STATEMENTS if stated(rows, name))]
    # The rows are in order of day, and within a day in order of receipt.
    return rows.with_columns(
        origin_file=pl.col("file_id").first().over(said), origin_on=pl.col("day").first().over(said)
    )


def _occurrence(keys: pl.Series) -> pl.Series:
    """How often each key has come before. A window costs by the group, so it is kept for the few that come again."""
    counts, again = pl.zeros(len(keys), pl.Int64, eager=True), (~keys.is_first_distinct()).arg_true()
    later = keys.gather(again).to_frame("key").select(pl.int_range(1, pl.len() + 1).over("key")).to_series()
    return counts.scatter(again, later) if len(again) else counts


def with_event_between(rows: pl.DataFrame, events: pl.DataFrame, start: pl.Expr, end: pl.Expr) -> pl.DataFrame:
    """The rows whose item has an event on or after one day, and before another."""
    pairs = rows.select("at", "identity", start=start, end=end).join(events, on="identity")
    pairs = pairs.filter(pl.col("event_on") >= pl.col("start"), pl.col("event_on") < pl.col("end"))
    return rows.join(pairs, on="at", how="semi", maintain_order="left")


def mark_repeats(rows: pl.DataFrame) -> pl.DataFrame:
    """A reading that is held back as a doubtful correction is not let in by being repeated."""
    first_file = pl.col("file_id").filter(_MARK.fill_null("held") == "held").first().over("reading")
    return mark(rows, IS_LIVE & (pl.col("file_id") != first_file), "repeat")


def rows_that_count(
    rows: pl.DataFrame, sources: Sequence[Source], repairs: pl.DataFrame, rivals: Sequence[int]
) -> pl.DataFrame:
    """Each day's live rows, the earlier readings that they add to, and silent rows for whatever else is news.

    `rivals` are the positions of readings that stay out of the mean, but may be thin spots until a person answers.
    """
    rows = _with_what_replaced_rows_said(rows)
    is_spoken = _is_news(rows) | (
        (_MARK.is_in(("held", "corrected"))) & pl.col("remark_meaning").is_in(("renew", "defect"))
    )
    is_rival = pl.col("at").is_in(rivals)
    rows = rows.with_columns(is_spoken=is_spoken.fill_null(False) | is_rival)
    has_news = pl.col("is_spoken") | (IS_LIVE & STATES_RENEWAL)
    if rows.select(has_news.any()).item():
        # Whether a renewal is stated on all of an item's rows can only be seen from all of them.
        is_beside = (_MARK == "repeat") | (_MARK.is_in(("held", "corrected")) & ~STATES_RENEWAL)
        with_news = is_beside & has_news.any().over("identity", "file_id", "day")
        rows = rows.with_columns(pl.col("is_spoken") | with_news.fill_null(False))
    kept = rows.filter(IS_LIVE | pl.col("is_spoken") | (_MARK == "wrong"))
    is_void = _MARK.is_in(("held", "corrected")).fill_null(False)
    kept = kept.with_columns(
        pl.when(~is_void).then(pl.col("renewed_mm", "proposed_mm", "coating")).name.keep(),
        gauged_mm=pl.when(IS_LIVE).then("gauged_mm"),
        silent_mm=pl.when(_MARK == "repeat").then("gauged_mm"),
        rival_mm=pl.when(is_rival).then("gauged_mm"),
        is_silent="is_spoken",
        is_carried=False,
    )
    kept = _with_readings_after_repair(kept)
    return pl.concat([kept, _carried(rows, kept, sources, repairs)]).sort("day", "is_carried", maintain_order=True)


def _with_what_replaced_rows_said(rows: pl.DataFrame) -> pl.DataFrame:
    """A correction keeps a limit or section that it leaves out. A repeat lends the survey's type to its first copy."""
    if stated(rows, "survey_type") and rows["survey_type"].n_unique() > 1:
        later = pl.col("survey_type").filter(_MARK == "repeat").last(ignore_nulls=True).over("reading")
        rows = rows.with_columns(pl.coalesce("survey_type", pl.when(IS_LIVE).then(later)))
    is_donor = _MARK.is_in(("replaced", "corrected")).fill_null(False)
    if not rows.select(is_donor.any()).item():
        return rows
    return with_blanks_filled(rows, is_donor, ["identity"])


def _is_news(rows: pl.DataFrame) -> pl.Expr:
    """Whether a repeat says anything beside its reading that no earlier copy has."""
    news = pl.lit(False)
    for group in (STATEMENTS, (*LIMIT_FIELDS, "section")):
        if names := [name for name in group if stated(rows, name)]:
            is_first = pl.struct("reading", *names, counts=_MARK.fill_null("repeat") == "repeat").is_first_distinct()
            news |= is_first & pl.any_horizontal(pl.col(names).is_not_null())
    return news & (_MARK == "repeat")


def _with_readings_after_repair(rows: pl.DataFrame) -> pl.DataFrame:
    """Readings that a later file adds on the day of a stated renewal may be of the new steel, so they come after it."""
    if not rows.select(STATES_RENEWAL.any()).item():
        return rows
    renewed_in = pl.col("sequence").filter(STATES_RENEWAL).max().over("identity", "day")
    is_after = (pl.col("sequence") > renewed_in) & pl.col("repair_phase").is_null() & _IS_READ
    return rows.with_columns(repair_phase=pl.when(is_after).then(pl.lit("after")).otherwise("repair_phase"))


def _carried(rows: pl.DataFrame, kept: pl.DataFrame, sources: Sequence[Source], repairs: pl.DataFrame) -> pl.DataFrame:
    """An item's mean takes in the earlier days' readings that the same file repeats, or that the same report has at
    other points. None is carried past a repair."""
    general = kept.filter(IS_LIVE, _IS_READ, pl.col("kind") == GENERAL, pl.col("repair_phase").ne_missing("after"))
    general = general.filter(pl.col("day").n_unique().over("identity") > 1)
    if general.is_empty():
        return kept.clear()
    fresh = general.select("identity", on="day", adder="source", adding_file="file_id").unique()
    pairs = general.join(fresh, on="identity").filter(
        (pl.col("on") - pl.col("day")).is_between(pl.duration(days=1), REPEAT_SPAN)
    )
    repeated = rows.filter(_MARK == "repeat").select("reading", on="day", adding_file="file_id")
    same_report = pl.DataFrame(issues_of_one_report(sources), {"source": pl.UInt32, "adder": pl.UInt32}, orient="row")
    elsewhere = pairs.join(same_report, on=["source", "adder"], how="semi")
    elsewhere = elsewhere.join(general.select("spot", on="day"), on=["spot", "on"], how="anti")
    carried = (
        pl.concat([pairs.join(repeated, on=repeated.columns, how="semi"), elsewhere]).unique(["at", "on"]).sort("at")
    )
    repaired = with_event_between(carried, repairs, pl.col("day"), pl.col("on"))
    carried = carried.join(repaired, on="at", how="anti", maintain_order="left")
    blank = [name for name in (*STATEMENTS, "survey_type") if name not in ("remarks", "remark_meaning")]
    is_no_defect = ~pl.col("remark_meaning").is_in(("renew", "defect"))
    return carried.with_columns(
        *(pl.lit(None, kept.schema[name]).alias(name) for name in blank),
        remarks=pl.lit(None, pl.String),
        remark_meaning=pl.when(is_no_defect).then("remark_meaning").when(~is_no_defect).then(pl.lit("other")),
        day="on",
        is_carried=True,
    ).select(kept.columns)

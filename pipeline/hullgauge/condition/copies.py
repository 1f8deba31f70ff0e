"""Reports that repeat an earlier survey's readings, or another ship's. They clear nothing until a person vouches."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date

import polars as pl

from hullgauge.condition.due import REPEAT_SPAN
from hullgauge.review.questions import NO, Answers, Doubt, Topic
from hullgauge.rules import exact, rates

FEWEST_ITEMS, REPEATED_SHARE = 5, 0.9
_SAMPLE = 200

# By file and day: the other ship's survey that a report was found to repeat when it was loaded, in words.
OtherShips = Mapping[tuple[str, date], str]


def copies_among(
    items: pl.DataFrame, day: date, surveys: Sequence[pl.DataFrame], other_ships: OtherShips, answers: Answers
) -> tuple[pl.Series, list[Doubt]]:
    """Which of a day's `GATHERED` items come from a suspected copy, and the doubt about each such report."""
    is_copy, doubts = pl.repeat(False, items.height, eager=True), list[Doubt]()
    earlier = [survey for survey in surveys if day - survey["survey_date"][0] > REPEAT_SPAN]
    if not (earlier or other_ships):
        return is_copy, doubts
    means = items.select("identity", "origin_file", "origin_on", "as_built_mm", now=exact.to_mm(pl.col("mean")))
    is_one = means["origin_file"].n_unique() == means["origin_on"].n_unique() == 1
    origins = {means.row(0)[1:3]: means} if is_one else means.partition_by("origin_file", "origin_on", as_dict=True)
    for (file_id, origin_on), own in origins.items():
        topic = Topic("copied", origin_on, file_id)
        repeated = (
            f"the survey of {survey['survey_date'][0]}" for survey in reversed(earlier) if _repeats(own, survey)
        )
        if answers.choice(topic) != NO and (other := other_ships.get((file_id, day)) or next(repeated, None)):
            is_copy |= items["identity"].is_in(own["identity"].implode())
            doubts.append(Doubt(topic, other=other))
    return is_copy, doubts


def _repeats(items: pl.DataFrame, survey: pl.DataFrame) -> bool:
    """Uncorroded plates read as built every time, and a few values can agree by chance, so neither proves anything."""
    if items.height > _SAMPLE and items["identity"].equals(survey["identity"]):
        every = items.height // _SAMPLE
        if (items["now"].gather_every(every) == survey["gauged_mm"].gather_every(every)).sum() < _SAMPLE / 2:
            return False
    pairs = rates.beside(items, survey.select("identity", "gauged_mm")).drop_nulls(["now", "gauged_mm"])
    worn = pairs.filter(pl.col("gauged_mm").ne_missing(pl.col("as_built_mm")))
    same = worn.filter(pl.col("now") == pl.col("gauged_mm"))
    return same.height >= max(FEWEST_ITEMS, REPEATED_SHARE * worn.height)

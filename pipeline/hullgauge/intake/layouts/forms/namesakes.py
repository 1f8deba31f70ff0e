"""Headings and names that come again in a form with nothing to tell them apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import polars as pl

from hullgauge.findings import Findings
from hullgauge.intake.layouts.forms.naming import WHERE, Where, numbered, of_each, prefix
from hullgauge.intake.layouts.hidden import HIDDEN
from hullgauge.intake.layouts.others import SOURCE_OTHER
from hullgauge.intake.layouts.repairs import PHASE
from hullgauge.intake.layouts.runs import FORM_PLATE
from hullgauge.intake.values.words import plain_words, wordings_of

# A bit for each side on which a line has a reading.
SIDES = "sides"
SIDE_BITS = {"P": 1, "S": 2, "C": 4, None: 8}


def with_prefixes(lines: pl.DataFrame, wheres: Sequence[Where], findings: Findings) -> pl.DataFrame:
    """A heading repeated over new items continues a page. Over the same items, it is another structure."""
    under: dict[object, list[int]] = defaultdict(list)
    for at, where in enumerate(wheres):
        if where.heading_place:
            under[where.context, where.sheet, where.title].append(at)
    copies = [1] * len(wheres)
    if again := [occurrences for occurrences in under.values() if len(occurrences) > 1]:
        headed = pl.col(WHERE).is_in([at for occurrences in again for at in occurrences])
        name = pl.struct("own", SOURCE_OTHER, "apart", HIDDEN, PHASE).hash().alias("name")
        grouped = lines.filter(headed & (pl.col(SIDES) > 0)).group_by(WHERE).agg(name, SIDES)
        items = {at: (names, sides) for at, names, sides in grouped.iter_rows()}
        for occurrences in again:
            _number_headings([at for at in occurrences if at in items], items, copies, wheres, findings)
    prefixes = [prefix(where.context, copy) or None for where, copy in zip(wheres, copies, strict=True)]
    keys = [(plain_words(text or ""), where.sheet, where.title) for text, where in zip(prefixes, wheres, strict=True)]
    sections = numbered([where.context.section for where in wheres])
    return lines.with_columns(prefix=of_each(prefixes, pl.String()), under=numbered(keys), section=sections)


def _number_headings(
    occurrences: list[int],
    items: dict[int, tuple[list[int], list[int]]],
    copies: list[int],
    wheres: Sequence[Where],
    findings: Findings,
) -> None:
    copy, seen, last = 1, dict[int, int](), None
    for at in occurrences:
        names, sides = items[at]
        # One plate's readings may run over the page, but not if that plate is all there was.
        running = last if len(seen) > 1 else None
        if any(name != running and seen.get(name, 0) & side for name, side in zip(names, sides, strict=True)):
            copy, seen = copy + 1, {}
            cause = "A heading comes twice over the same item names. The later items were kept apart and numbered."
            advice = "Check the heading; a frame or panel number may be mistyped."
            findings.add("warning", "repeated_heading", cause, advice, filter(None, [wheres[at].heading_place]))
        for name, side in zip(names, sides, strict=True):
            seen[name] = seen.get(name, 0) | side
        copies[at], last = copy, names[-1]


def form_plates(lines: pl.DataFrame) -> pl.Series | None:
    """Group the lines by plate, if any name comes twice.

    Rows that follow one another under one number, position or merged name are of one plate. Other rows each are one.
    """
    numbered_label = pl.col("label").str.contains(r"\d").fill_null(False)
    identified = pl.any_horizontal(pl.col("number", "position", "frame").is_not_null(), numbered_label, "runs_on")
    spelt = wordings_of(lines["own"], plain_words, pl.String()) + lines["own"].str.replace_all(r"\D+", " ")
    gauged = (
        lines.with_columns(spelt=spelt, at=pl.int_range(pl.len()))
        .filter((pl.col(SIDES) > 0) & pl.col("own").is_not_null())
        .with_columns(name=pl.struct("under", "spelt", SOURCE_OTHER, "apart").hash())
    )
    if gauged["name"].n_unique() == gauged.height:
        return None
    starts = pl.col("name").ne_missing(pl.col("name").shift()) | ~identified
    plates = gauged.sort("section", "part", HIDDEN, maintain_order=True).select("at", plate=starts.cum_sum())
    return pl.Series(FORM_PLATE, dtype=pl.UInt32).clear(lines.height).scatter(plates["at"], plates["plate"])

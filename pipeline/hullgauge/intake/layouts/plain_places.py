"""Where the rows of a plain table are: what stands above them, and what their other columns say."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from hullgauge.catalogue.inputs import PLACES
from hullgauge.intake.layouts.others import SOURCE_OTHER, other_values
from hullgauge.intake.layouts.plain_abreast import WHICH_TABLE
from hullgauge.intake.layouts.plain_header import PlainHeader
from hullgauge.intake.layouts.repairs import PHASE, PROPOSED_AS
from hullgauge.intake.layouts.table import ROW
from hullgauge.intake.layouts.titles import SOURCE_TITLE, joined

# Particulars that place a row, and the word that a bare value needs before it in a title.
_PLACING = {"space": "", "section": "Section ", "members": "", "location": "", "strake": "Strake ", "frame": "Frame "}


class Span(NamedTuple):
    """Rows that follow one another, with the particulars and titles over them."""

    start: int
    end: int
    places: dict[str, str]
    titles: tuple[str, ...]
    passed_over: str
    phase: str | None
    work: str | None


def rows_of(cells: pl.DataFrame, spans: Sequence[Span]) -> pl.DataFrame:
    """These rows, with their numbers."""
    if len(spans) == 1:
        start, end = spans[0][:2]
        return cells.slice(start, end - start).hstack([pl.int_range(start + 1, end + 1, eager=True).alias(ROW)])
    rows = pl.Series(ROW, [row for span in spans for row in range(span.start, span.end)])
    return cells[rows].hstack([rows + 1])


def _span_of_each_row(spans: Sequence[Span]) -> pl.Series:
    return pl.Series([at for at, span in enumerate(spans) for _ in range(span.end - span.start)], dtype=pl.UInt32)


def repairs_above(spans: Sequence[Span]) -> dict[str, pl.Series]:
    """What the titles over these rows say of repairs, if anything."""
    said = {PHASE: [span.phase for span in spans], PROPOSED_AS: [span.work for span in spans]}
    return {
        name: pl.Series(name, values, pl.String).gather(_span_of_each_row(spans))
        for name, values in said.items()
        if any(values)
    }


def places_of(
    header: PlainHeader, cells: pl.DataFrame, spans: Sequence[Span], unknown: dict[int, str]
) -> list[pl.Series]:
    """The columns that these rows gain. A particular that the table has a column for stays a title."""
    own = {name for name in PLACES for at in header.at(name) if cells.to_series(at).null_count() < cells.height}
    gained = [name for name in PLACES if name not in own]
    above = {name: [span.places.get(name) for span in spans] for name in gained}
    above[SOURCE_TITLE] = [joined((*_as_titles(span.places, gained), *span.titles)) for span in spans]
    stated = [pl.Series(name, values, pl.String) for name, values in above.items() if any(values)]
    names = cells.to_series(header.at("item")[0])
    others = other_values(cells, unknown, names, {at: header.texts[at] for name in own for at in header.at(name)})
    if WHICH_TABLE in cells.columns and cells[WHICH_TABLE].null_count() < cells.height:
        parts = [cells[WHICH_TABLE], *([] if others is None else [others])]
        both = pl.concat_str(parts, separator="; ", ignore_nulls=True)
        others = pl.select(both.replace("", None).alias(SOURCE_OTHER)).to_series()
    if not stated and not any(span.passed_over for span in spans):
        return [] if others is None else [others]
    which = _span_of_each_row(spans)
    columns = [*(values.gather(which) for values in stated), *([] if others is None else [others])]
    if any(span.passed_over for span in spans):
        known = (cells.to_series(at) for name in ("survey_date", "side", *own) for at in header.at(name))
        lines = pl.Series([span.passed_over for span in spans]).gather(which)
        phases = pl.Series(PHASE, [span.phase for span in spans], pl.String).gather(which)
        columns = _parted(columns, [names, phases, *known], lines)
    return columns


def _parted(columns: list[pl.Series], known: list[pl.Series], lines: pl.Series) -> list[pl.Series]:
    """Rows that are alike but for a line between them take that line, so that they are never averaged."""
    rows = pl.DataFrame([*columns, *known])
    line = pl.col("line")
    needed = (line.n_unique().over(rows.columns) > 1) & (line != "")
    below = rows.with_columns(line=lines).select(pl.when(needed).then("Below=" + line)).to_series()
    if below.null_count() == len(below):
        return columns
    both = pl.concat_str(
        rows.get_column(SOURCE_OTHER, default=below.clear(len(below))), below, separator="; ", ignore_nulls=True
    )
    others = pl.select(both.replace("", None).alias(SOURCE_OTHER)).to_series()
    return [*(column for column in columns if column.name != SOURCE_OTHER), others]


def _as_titles(places: dict[str, str], gained: Sequence[str]) -> list[str]:
    named = ((word, places[name]) for name, word in _PLACING.items() if name in places and name not in gained)
    return [text if word.lower().strip() in text.lower() else word + text for word, text in named]

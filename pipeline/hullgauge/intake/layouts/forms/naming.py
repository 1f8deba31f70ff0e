"""Readable item names from a form's wording, the same at the next survey."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import polars as pl

from hullgauge.findings import Place
from hullgauge.intake.layouts.forms.positions import spelt_out
from hullgauge.intake.layouts.titles import SOURCE_TITLE, joined
from hullgauge.intake.values.words import plain_words

WHERE = "where"


class Context(NamedTuple):
    """What stands above a row and names it, outermost first."""

    title: str = ""
    space: str = ""
    members: str = ""
    location: str = ""
    strake: str = ""
    frame: str = ""
    section: str = ""
    heading: str = ""


class Where(NamedTuple):
    """All that surrounds a line. Its column `WHERE` indexes a list of these."""

    context: Context
    heading_place: Place | None
    titles: tuple[str, ...]
    sheet: int
    sheet_hidden: bool

    @property
    def title(self) -> str | None:
        return joined(self.titles, prefix(self.context))


@lru_cache(maxsize=4096)
def prefix(context: Context, heading_copy: int = 1) -> str:
    """The start of the names of the rows below."""
    heading = context.heading + (f" ({heading_copy})" if heading_copy > 1 else "")
    outer = (context.section, context.space, context.members, context.location, context.strake, context.frame)
    parts = [part for part in (*outer, heading) if part]
    # "SOLID FLOOR" adds nothing before "SOLID FLOOR FR.92".
    words = [f" {plain_words(part)} " for part in parts]
    return " / ".join(part for at, part in enumerate(parts) if not any(words[at] in later for later in words[at + 1 :]))


def of_each(values: Sequence[object], dtype: pl.DataType) -> pl.Expr:
    """For each line, the value of its `Where`."""
    return pl.lit(pl.Series(values, dtype=dtype)).gather(pl.col(WHERE))


def numbered(keys: Sequence[object]) -> pl.Expr:
    """For each line, a number that is the same where the keys of their `Where` are."""
    numbers: dict[object, int] = {}
    return of_each([numbers.setdefault(key, len(numbers)) for key in keys], pl.UInt32())


def with_own_names(lines: pl.DataFrame, wheres: Sequence[Where]) -> pl.DataFrame:
    """Add `own`, the part of each name that the row itself gives. The lines are in the order of the sheets."""
    if lines["position"].null_count() < lines.height:
        strake = numbered([(where.context, where.title, where.sheet_hidden) for where in wheres])
        placed = lines.select("position", "part", strake=strake, at=pl.int_range(pl.len())).drop_nulls("position")
        runs = placed.group_by("strake", "part").agg("position", "at")
        spelt = [one for positions in runs["position"].to_list() for one in spelt_out(tuple(positions))]
        lines = lines.with_columns(lines["position"].scatter(runs["at"].explode(), pl.Series(spelt, dtype=pl.String)))
    own = pl.concat_str("frame", "position", "words", "part", separator=" / ", ignore_nulls=True)
    return lines.with_columns(own=pl.when(own != "").then(own))


def described(lines: pl.DataFrame, wheres: Sequence[Where]) -> pl.DataFrame:
    """The columns that the wording gives, for lines that have their `prefix`."""

    def above(name: str) -> pl.Expr:
        return of_each([getattr(where.context, name) or None for where in wheres], pl.String())

    across = above("section").is_not_null() & pl.col("position").is_not_null()
    name = pl.concat_str("prefix", "own", separator=" / ", ignore_nulls=True)
    along = pl.concat_str("position", "number", separator=" ", ignore_nulls=True)
    return lines.select(
        of_each([where.title for where in wheres], pl.String()).alias(SOURCE_TITLE),
        item=pl.when(pl.col("own").is_not_null()).then(name),
        space=above("space"),
        section=above("section"),
        frame=pl.coalesce("frame", above("frame")),
        strake=pl.when(across).then(along).otherwise(pl.coalesce(above("strake"), "part")),
        position=pl.when(across).then(above("section")).otherwise(pl.coalesce("position", "frame")),
    )

"""Rows on their way from a sheet to the checks, and how each finds its cell again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from hullgauge.findings import LISTED, Findings, Place, Severity
from hullgauge.intake.layouts.particulars import Particulars

ROW = "source_row"
BLOCK = "source_block"


@dataclass
class Layout:
    """Where a block's fields stand: in a column, by its letter, or in one place for all rows."""

    sheet: str | None
    letters: dict[str, str]
    fixed: dict[str, Place] = field(default_factory=dict)
    is_form: bool = False

    @property
    def anchor(self) -> str:
        """The column that stands for the row as a whole."""
        return next(
            self.letters[name]
            for name in ("gauged_mm", "as_built_mm", "decision", "imo", *self.letters)
            if name in self.letters
        )

    def place(self, name: str, row: int, value: object = None, detail: str | None = None) -> Place:
        shown = None if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)[:200]
        if name in self.fixed and name not in self.letters:
            return self.fixed[name]._replace(detail=detail)
        return Place(self.sheet, f"{self.letters.get(name, self.anchor)}{row}", shown, detail)


class Year(NamedTuple):
    """The year in the header of a column of readings, and whether that column was read."""

    year: int
    read: bool
    place: Place


@dataclass
class Block:
    """Rows of text that share a kind, a layout and particulars. A report's block has one column of readings."""

    kind: str
    layout: Layout
    rows: pl.DataFrame
    units: dict[str, str] = field(default_factory=dict)
    particulars: Particulars = field(default_factory=dict)
    unit: str | None = None
    sparse: bool = False
    """Whether a blank reading is no reading, as in a form or a grid, and not a value left out."""
    years: list[Year] = field(default_factory=list)
    states_renewal: bool = False
    """Whether its `renewed_mm` stands under that very name or a profile's, so that no title can make it a plan."""
    cover_says: str | None = None
    """Whether the file's cover says that steel work is planned or fitted."""
    labels: tuple[int, ...] = ()
    """The columns that its names are made from, where those are several."""
    verbatim: bool = False
    """Whether a command wrote it, so that its texts are taken letter for letter."""


@dataclass
class Table:
    """A file's typed rows of one kind. `BLOCK` indexes `layouts`."""

    rows: pl.DataFrame
    layouts: list[Layout]

    def places(self, rows: pl.DataFrame, name: str, detail: str | None = None) -> Iterator[Place]:
        """The cells of field `name` in these rows. `detail` is a column that says more about each."""
        value, more = (pl.col(one) if one in rows.columns else pl.lit(None) for one in (name, detail or ""))
        for block, row, seen, said in rows.select(BLOCK, ROW, value.alias("value"), more.alias("more")).iter_rows():
            yield self.layouts[block].place(name, row, seen, said)

    def report(
        self,
        findings: Findings,
        rows: pl.DataFrame,
        name: str,
        severity: Severity,
        code: str,
        cause: str,
        advice: str,
        detail: str | None = None,
    ) -> None:
        """Add a finding for these rows, if there are any. A value given once for all rows is one fault."""
        if rows.is_empty():
            return
        fixed = [at for at, one in enumerate(self.layouts) if name in one.fixed and name not in one.letters]
        if fixed:
            rows = rows.filter(~pl.col(BLOCK).is_in(fixed) | pl.col(BLOCK).is_first_distinct())
        places = dict.fromkeys(self.places(rows.head(LISTED[severity]), name, detail))
        findings.add(severity, code, cause, advice, places, len(places) + max(0, rows.height - LISTED[severity]))

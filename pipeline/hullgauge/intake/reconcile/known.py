"""What was read, as the means to explain a figure that was not: a file's range of sizes, and each row's arithmetic."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean

import polars as pl

from hullgauge.intake.layouts.table import ROW, Block
from hullgauge.intake.reconcile.figures import Figure, figure_alone

# As shares of a plate's thickness, what a reading of it could be. A whole number must be nearer to be taken for one.
_LEAST_SHARE, _LEAST_WHOLE_SHARE, _MOST_SHARE = 0.12, 0.45, 1.3
# In millimetres, where the file gives no thickness to go by.
_USUAL_SIZES = (10.0, 40.0)
# As a share of a plate's thickness: printing rounds a worked figure by this much, and some sheets truncate.
_ROUNDING = 0.005
_ROUNDING_PCT = 0.11
# Substantial corrosion starts at this share of the allowance, or under the CSR this far above the renewal thickness.
SUBSTANTIAL_SHARE, _RESERVE_MM = 0.75, 0.5
# The least that the rules usually allow, for a plate whose own limit is not in the file.
USUAL_ALLOWANCE_PCT = 15
_MM_AN_INCH = 25.4
_SIZES = ("as_built_mm", "renewal_mm", "max_diminution_mm", "max_diminution_pct", "corrosion_addition_mm")
_FIELDS = ("gauged_mm", "renewed_mm", "proposed_mm", *_SIZES)
_NAME_WORDS = 6


@dataclass
class RowFigures:
    """The figures that were read from one row, or from one item's rows, by field and in the file's own unit."""

    read: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    sides: dict[object, list[float]] = field(default_factory=lambda: defaultdict(list))
    """The readings again, by side and by point."""
    remarks: list[str] = field(default_factory=list)

    @property
    def sizes(self) -> list[float]:
        return self.read["as_built_mm"] or self.read["gauged_mm"]

    def explains(self, figure: Figure, is_worded: bool = False) -> bool:
        """Whether it is one of these figures or follows from them. In a text it must be a thickness to do so."""
        slack = _ROUNDING * max(self.sizes, default=0)
        gauged = self.read["gauged_mm"]
        means = [*gauged, *(fmean(some) for some in (gauged, *self.sides.values()) if some)]
        limits = list(self._limits())
        same = [*means, *limits, *(value for name in _FIELDS for value in self.read[name])]
        if not is_worded:
            pairs = [(built, mean) for built in self.read["as_built_mm"] for mean in (*means, *limits) if built]
            shares = (100 * (built - mean) / built for built, mean in pairs)
            if any(abs(abs(share) - figure.value) <= _ROUNDING_PCT for share in shares):
                return True
            same += [abs(built - mean) for built, mean in pairs] + [mean - limit for mean in means for limit in limits]
            same += [value * scale for value in means for scale in (_MM_AN_INCH, 1 / _MM_AN_INCH)]
        return any(abs(value - figure.value) <= slack for value in same)

    def is_grave(self, loss_pct: float) -> bool:
        """Whether a loss of this percentage would be substantial, and is not one that these figures give."""
        built = max(self.read["as_built_mm"], default=0)
        allowed = min((100 * (1 - limit / built) for limit in self._limits()), default=USUAL_ALLOWANCE_PCT)
        return allowed < loss_pct < 100 and not self.explains(Figure(loss_pct, False))

    def _limits(self) -> Iterator[float]:
        for built in self.read["as_built_mm"]:
            allowances = [*self.read["max_diminution_mm"], *self.read["corrosion_addition_mm"]]
            allowances += [built * share / 100 for share in self.read["max_diminution_pct"]]
            for allowance in (*allowances, *(built - limit for limit in self.read["renewal_mm"])):
                yield from (built - allowance, built - SUBSTANTIAL_SHARE * allowance, built - allowance + _RESERVE_MM)


def could_be_reading(figure: Figure, sizes: Sequence[float]) -> bool:
    """Of a plate of one of these thicknesses."""
    least, most = (min(sizes), max(sizes)) if sizes else _USUAL_SIZES
    if figure.in_mm and not _USUAL_SIZES[0] / 4 < most < 2 * _USUAL_SIZES[1]:  # The file is in inches or mils.
        least, most = _USUAL_SIZES
    return (_LEAST_WHOLE_SHARE if figure.is_whole else _LEAST_SHARE) * least <= figure.value <= _MOST_SHARE * most


class Known:
    """A report's blocks. Nothing is worked out until a figure needs it, which in most files none does."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = blocks

    @cached_property
    def as_built(self) -> set[float]:
        return self._values("as_built_mm")

    @cached_property
    def sizes(self) -> list[float]:
        """The thinnest and the thickest plate."""
        values = self.as_built or self._values("gauged_mm")
        return [min(values), max(values)] if values else []

    @cached_property
    def names(self) -> list[str]:
        columns = [block.rows["item"] for block in self.blocks if "item" in block.rows.columns]
        return pl.concat(columns).unique(maintain_order=True).drop_nulls().to_list() if columns else []

    @cached_property
    def _by_words(self) -> dict[tuple[str, ...], str]:
        """Each name, and the last part of a form's, by its words. A bare number or word could stand in any text."""
        parts = ((part, name) for name in self.names for part in (name, name.rpartition(" / ")[2]))
        keys = ((_name_words(part), name) for part, name in parts)
        return {key: name for key, name in keys if any(map(str.isdigit, key)) and any(map(str.isalpha, key))}

    def item_named(self, text: str) -> str | None:
        """The item that a text names, if any."""
        words = _name_words(text)
        runs = (words[at : at + count] for count in range(_NAME_WORDS, 1, -1) for at in range(len(words)))
        return next((self._by_words[run] for run in runs if run in self._by_words), None)

    def of_item(self, name: str) -> RowFigures:
        figures = RowFigures()
        for block in (block for block in self.blocks if "item" in block.rows.columns):
            for row in block.rows.filter(pl.col("item") == name).iter_rows(named=True):
                _add(figures, row)
        return figures

    def _values(self, name: str) -> set[float]:
        columns = [block.rows[name] for block in self.blocks if name in block.rows.columns]
        texts = pl.concat(columns).unique().drop_nulls() if columns else ()
        return {figure.value for text in texts if (figure := figure_alone(text)) and figure.value}


def figures_of_rows(blocks: Sequence[Block], rows: Collection[int]) -> dict[int, RowFigures]:
    """For those of these rows of a sheet, counted from 0, that were read."""
    found: dict[int, RowFigures] = defaultdict(RowFigures)
    numbers = [row + 1 for row in rows]
    for block in blocks if numbers else ():
        for row in block.rows.filter(block.rows[ROW].is_in(numbers)).iter_rows(named=True):
            _add(found[row[ROW] - 1], row)
    return dict(found)


def _add(figures: RowFigures, row: dict[str, str | None]) -> None:
    for name in _FIELDS:
        text = row.get(name) or ""
        if (figure := figure_alone(text.rstrip("% "))) and figure.value:
            figures.read["max_diminution_pct" if "%" in text else name].append(figure.value)
            for qualifier in ("side", "point") if name == "gauged_mm" else ():
                figures.sides[qualifier, row.get(qualifier)].append(figure.value)
    figures.remarks += filter(None, [row.get("remarks")])


def _name_words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\d+|[^\W\d_]+", text[:500].casefold()))

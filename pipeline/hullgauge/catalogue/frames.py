"""The catalogue's columns as polars types."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import polars as pl

from hullgauge.catalogue import COLUMNS

_TYPES: dict[str, pl.DataType] = {
    "text": pl.String(),
    "integer": pl.Int64(),
    "number": pl.Float64(),
    "date": pl.Date(),
    "timestamp": pl.Datetime("us"),
    "boolean": pl.Boolean(),
}

# A column that varies mostly does so within this many rows.
_GLANCE = 256


def dtype(name: str) -> pl.DataType:
    return _TYPES[COLUMNS[name].type]


def schema(names: Iterable[str]) -> dict[str, pl.DataType]:
    return {name: dtype(name) for name in names}


def from_rows(rows: Sequence[Mapping[str, object]], names: Iterable[str]) -> pl.DataFrame:
    """Typed columns from dicts. A missing key is null."""
    if not rows:
        return no_rows(names)
    return pl.DataFrame([pl.Series(name, [row.get(name) for row in rows], dtype(name)) for name in names])


def no_rows(names: Iterable[str]) -> pl.DataFrame:
    return _no_rows(tuple(names)).clone()


@lru_cache(maxsize=32)
def _no_rows(names: tuple[str, ...]) -> pl.DataFrame:
    return pl.DataFrame(schema=schema(names))


def with_all(frame: pl.DataFrame, names: Iterable[str]) -> pl.DataFrame:
    """Add, as nulls, those of `names` that the frame lacks."""
    held = set(frame.columns)
    return frame.hstack([_nulls(name, frame.height) for name in dict.fromkeys(names) if name not in held])


def conform(frame: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
    """Exactly these columns, in this order, with the catalogue's types."""
    held = {column.name: column for column in frame.get_columns()}
    columns = [held[name] if name in held else _nulls(name, frame.height) for name in names]
    return pl.DataFrame([c if c.dtype == dtype(c.name) else c.cast(dtype(c.name)) for c in columns])


def stated(frame: pl.DataFrame, name: str) -> bool:
    """Whether the frame has any value in this column."""
    column = frame.get_column(name, default=None)
    return column is not None and column.null_count() < frame.height


def worked_out(frame: pl.DataFrame, figure: pl.Expr) -> pl.Expr:
    """The same figure, for expressions on these rows. polars would work it out again wherever it is used."""
    return pl.lit(frame.select(figure).to_series())


def is_constant(column: pl.Series) -> bool:
    """A file's ship and date mostly are, which is far quicker to see than it is to hash them."""
    starts = (column.head(_GLANCE), column) if len(column) > _GLANCE else (column,)
    return len(column) > 0 and all(some.equals(some.new_from_index(0, len(some))) for some in starts)


def distinct(column: pl.Series) -> list[Any]:
    """The values other than null, in no order."""
    return [
        value for value in (column.head(1) if is_constant(column) else column.unique()).to_list() if value is not None
    ]


def distinct_rows(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.head(1) if all(map(is_constant, frame.get_columns())) else frame.unique()


def _nulls(name: str, height: int) -> pl.Series:
    return _blank(COLUMNS[name].type, 1 << height.bit_length()).head(height).alias(name)


@lru_cache(maxsize=32)
def _blank(type_: str, height: int) -> pl.Series:
    """Slices of one column of nulls cost nothing, and a survey's results have twenty."""
    return pl.Series(dtype=_TYPES[type_]).clear(height)

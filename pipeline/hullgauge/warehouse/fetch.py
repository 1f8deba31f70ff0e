"""A query's result as dicts or as a frame."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import polars as pl
    from duckdb import DuckDBPyConnection

Row = dict[str, Any]


def rows(duck: DuckDBPyConnection, query: str, *parameters: object) -> list[Row]:
    result = duck.execute(query, list(parameters))
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def frame(duck: DuckDBPyConnection, query: str, *parameters: object) -> pl.DataFrame:
    import polars as pl

    return pl.DataFrame(duck.sql(query, params=list(parameters) or None).to_arrow_table())

"""DuckDB in memory, with views over one snapshot of the SQL tables and the Parquet files that they name."""

from __future__ import annotations

import re
import tempfile
import uuid
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import duckdb
import sqlalchemy as sa

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.views import VIEWS
from hullgauge.errors import HullgaugeError
from hullgauge.warehouse import tables
from hullgauge.warehouse.layout import CELL_COLUMNS, PART_COLUMNS, SOURCED
from hullgauge.warehouse.store import Warehouse

_VIEW_FILES = Path(__file__).parent / "views"
_TYPES = {
    "text": "VARCHAR",
    "integer": "BIGINT",
    "number": "DOUBLE",
    "date": "DATE",
    "timestamp": "TIMESTAMP",
    "boolean": "BOOLEAN",
}


def connect(
    warehouse: Warehouse, imos: Collection[int] | None = None
) -> tuple[duckdb.DuckDBPyConnection, list[dict[str, Any]]]:
    """The views of stored results, for all ships or for some, and the Parquet files that they read."""
    duck = duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "temp_directory": str(Path(tempfile.gettempdir()) / f"hullgauge-{uuid.uuid4().hex}"),
        }
    )
    queries = {path.stem: path.read_text() for path in _VIEW_FILES.glob("*.sql")}

    def of_the_ships(query: sa.Select[Any], table: sa.Table) -> sa.Select[Any]:
        return query if imos is None or "imo" not in table.c else query.where(table.c.imo.in_(imos))

    duck.execute("CREATE SCHEMA stored")
    with warehouse.database.read() as connection:
        current = of_the_ships(tables.parts.select().where(tables.parts.c.retired_at.is_(None)), tables.parts)
        parts = [dict(row) for row in connection.execute(current.order_by("imo", "survey_date")).mappings()]
        for name in VIEWS:
            if name not in queries and (table := tables.metadata.tables.get(name)) is not None:
                rows = connection.execute(
                    of_the_ships(sa.select(*table.c[VIEWS[name].columns]).distinct(), table)
                ).all()
                _hand_over(duck, name, rows)
                queries[name] = f"FROM stored.{name}"
    try:
        for kind in PART_COLUMNS:
            paths = [warehouse.home / part["path"] for part in parts if part["kind"] == kind]
            duck.execute(f"CREATE VIEW stored.{kind} AS {_parquet(kind, paths)}")
        for name, view in VIEWS.items():
            if name in queries:
                columns = ", ".join(f'"{column}"' for column in view.columns)
                duck.execute(f"CREATE VIEW {name} AS SELECT {columns} FROM (\n{queries[name]}\n)")
    except (duckdb.IOException, duckdb.InvalidInputException) as error:
        raise HullgaugeError(f"{error}\nRun `hullgauge verify`, then `hullgauge rebuild`.") from None
    return duck, parts


def _hand_over(duck: duckdb.DuckDBPyConnection, name: str, rows: Sequence[Sequence[Any]]) -> None:
    """By DuckDB's appender. Building Arrow arrays from Python values would import pandas, at half a second."""
    columns = ", ".join(f'"{column}" {_TYPES[COLUMNS[column].type]}' for column in VIEWS[name].columns)
    duck.execute(f"CREATE TABLE stored.{name} ({columns})")
    if rows:
        with duck.appender(f"stored.{name}") as appender:
            appender.append_rows([tuple(row) for row in rows])


def _parquet(kind: str, paths: list[Path]) -> str:
    types = {name: _TYPES[COLUMNS[name].type] for name in PART_COLUMNS[kind]} | (
        CELL_COLUMNS if kind in SOURCED else {}
    )
    if not paths:
        return (
            "SELECT "
            + ", ".join(f'NULL::{type_} AS "{name}"' for name, type_ in types.items())
            + " WHERE false"
        )
    literals = ", ".join(
        "'" + re.sub(r"([*?\[])", r"[\1]", str(path)).replace("'", "''") + "'" for path in paths
    )
    columns = ", ".join(f'"{name}"' for name in types)
    return f"SELECT {columns} FROM read_parquet([{literals}], hive_partitioning = false)"

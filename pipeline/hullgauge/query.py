"""The connection that analysts get: the warehouse's views, and `forecasts`, which is worked out when first read."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.views import VIEWS
from hullgauge.warehouse.connection import connect, mentions, stored_for
from hullgauge.warehouse.snapshot import Snapshot, take_snapshot
from hullgauge.warehouse.store import Warehouse

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

# Queries that look at the catalogue, or name a view in a string, may reach any view.
_LOOKS_AROUND = re.compile(
    r"\b(show|pragma|information_schema|duckdb_\w+|sqlite_\w+|pg_\w+|export|query\w*|database)\b", re.IGNORECASE
)


def open_views(
    warehouse: Warehouse, imos: Collection[int] | None = None, for_query: str | None = None
) -> DuckDBPyConnection:
    """For all ships or some. Given `for_query`, only the views that it names are set up, which is quicker."""
    if for_query is not None and _LOOKS_AROUND.search(for_query):
        for_query = None
    snapshot = take_snapshot(warehouse, imos, stored_for(for_query))
    duck = connect(snapshot, for_query)
    if for_query is None or mentions(for_query, "forecasts"):
        duck.register("forecasts", _Forecasts(snapshot))
    return duck


class _Forecasts:
    """An Arrow stream that DuckDB asks for only when a query reads it."""

    def __init__(self, snapshot: Snapshot) -> None:
        import pyarrow as pa

        types = {"text": pa.large_string(), "integer": pa.int64(), "number": pa.float64(), "date": pa.date32()}
        self.schema = pa.schema((name, types[COLUMNS[name].type]) for name in VIEWS["forecasts"].columns)
        self.snapshot = snapshot
        self.table: Any = None

    def __arrow_c_schema__(self) -> Any:
        return self.schema.__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object = None) -> Any:
        if self.table is None:
            import pyarrow as pa

            from hullgauge.trends.fleet import Forecaster

            forecaster = Forecaster(self.snapshot)
            ships = (forecaster.dates(row[0]).to_arrow().cast(self.schema) for row in self.snapshot.rows["ships"])
            self.table = pa.Table.from_batches((batch for ship in ships for batch in ship.to_batches()), self.schema)
        return self.table.__arrow_c_stream__()

"""The views `space_condition` and `space_wear`. DuckDB calls back for each ship that a query asks about."""

from __future__ import annotations

import json
import threading
from functools import cached_property
from typing import TYPE_CHECKING

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.views import VIEWS
from hullgauge.trends import CALENDAR_VIEWS
from hullgauge.warehouse.connection import connect
from hullgauge.warehouse.snapshot import Snapshot

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hullgauge.trends.fleet import Forecaster

SPACE_VIEWS = ("space_condition", "space_wear")
# The stored views that they are worked out from.
THEY_READ = f"structure item_results current_items {CALENDAR_VIEWS}"
_TYPES = {"text": "VARCHAR", "integer": "BIGINT", "number": "DOUBLE", "date": "DATE"}


def add_space_views(duck: DuckDBPyConnection, snapshot: Snapshot, marks: tuple[float, float]) -> None:
    duck.create_function("spaces_as_json", _Spaces(snapshot, marks).as_json, ["VARCHAR", "BIGINT"], "VARCHAR")
    for view in SPACE_VIEWS:
        # The ship's number comes from `ships`, so that a filter on it spares the other ships.
        shape = json.dumps([{name: _TYPES[COLUMNS[name].type] for name in VIEWS[view].columns if name != "imo"}])
        spaces = f"unnest(from_json(spaces_as_json('{view}', imo), '{shape}'), recursive := true)"
        duck.execute(f"CREATE VIEW {view} AS SELECT imo, {spaces} FROM ships")


class _Spaces:
    def __init__(self, snapshot: Snapshot, marks: tuple[float, float]) -> None:
        self.snapshot, self.marks, self.lock = snapshot, marks, threading.Lock()

    @cached_property
    def forecaster(self) -> Forecaster:
        from hullgauge.trends.fleet import Forecaster

        return Forecaster(self.snapshot)

    def as_json(self, view: str, imo: int) -> str:
        from hullgauge.trends import planning, spaces
        from hullgauge.trends.calendar import next_docking

        with self.lock, connect(self.snapshot.of_ship(imo), THEY_READ) as duck:
            items, today = spaces.placed_items(duck), self.snapshot.day
            if view == "space_wear":
                return spaces.space_wear(duck, items).write_json()
            calendar = planning.calendars(duck, today)
            docking_on = next_docking(calendar, today) if calendar else None
            outlook = self.forecaster.outlook(imo) if imo in self.forecaster.imos else None
            return spaces.space_condition(items, self.marks, outlook, docking_on).write_json()

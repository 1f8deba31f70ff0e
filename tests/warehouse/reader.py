"""Runs steps as one who can only read. A file, since under `python -c` DuckDB draws progress bars on the output."""

import json
import sqlite3
import sys
from pathlib import Path

from hullgauge.settings import load_settings
from hullgauge.warehouse import store, tables
from tests.support import Home

home = Home(Path(sys.argv[1]))


def run(kind, *more):
    if kind == "marks":
        return store.Warehouse(load_settings()).database.rows(tables.marks.select())
    if kind == "sqlite":
        return sqlite3.connect(home.path / "warehouse.db").execute(*more).fetchall()
    return home.sql(*more) if kind == "connect" else home.run(kind, *more)


print(json.dumps([run(*step) for step in json.loads(sys.argv[2])]))

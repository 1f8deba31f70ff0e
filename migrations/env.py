"""Alembic's entry point. Hullgauge passes its open connection; the `alembic` command gets the warehouse's."""

from __future__ import annotations

import sqlalchemy as sa
from alembic import context

from hullgauge.settings import load_settings
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import metadata


def migrate(connection: sa.Connection) -> None:
    context.configure(connection, target_metadata=metadata, render_as_batch=True, transactional_ddl=True)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    migrate(given)
else:
    with Warehouse(load_settings()).database.write() as opened:
        migrate(opened)

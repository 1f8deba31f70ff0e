"""Delete old rows from Airflow's database.

`airflow db clean` goes by age alone: it would drop a running run or a queued event, and it leaves the log files.
"""

from __future__ import annotations

import time
from collections.abc import Collection
from datetime import UTC, datetime, timedelta
from typing import Any

import sqlalchemy as sa

_METADATA = sa.MetaData()
# Airflow's parts wait only five seconds for SQLite's one writer.
_ROWS_AT_ONCE, _PAUSE_SECONDS = 200, 0.2


def _table(name: str, *columns: str, time: str) -> sa.Table:
    """The columns that we use, with the key first."""
    key, *others = columns
    typed: list[sa.Column[Any]] = [sa.Column(key, primary_key=True), *map(sa.Column, others)]
    return sa.Table(name, _METADATA, *typed, sa.Column(time, sa.DateTime(timezone=True), key="time"))


_RUN = _table("dag_run", "id", "dag_id", "run_id", "run_type", "state", time="end_date")
_LOG = _table("log", "id", "dag_id", "run_id", time="dttm")
_EVENT = _table("asset_event", "id", "asset_id", "source_dag_id", time="timestamp")
_JOB = _table("job", "id", time="latest_heartbeat")
_DAG = sa.Table("dag", _METADATA, sa.Column("dag_id"))
_TASK = sa.Table("task_instance", _METADATA, sa.Column("queued_by_job_id"))
_QUEUED = sa.Table("asset_dag_run_queue", _METADATA, sa.Column("asset_id"))
_CONSUMED = sa.Table("dagrun_asset_event", _METADATA, sa.Column("event_id"))
# Which of these exist depends on Airflow's version, auth manager and executor.
_OPTIONAL = (
    _table("session", "id", time="expiry"),
    _table("revoked_token", "jti", time="exp"),
    _table("celery_taskmeta", "id", time="date_done"),
    _table("celery_tasksetmeta", "id", time="date_done"),
)


def delete_runs(connection: sa.Connection, dags: Collection[str], before: datetime) -> int:
    """Their tasks and XComs go with them, by Airflow's foreign keys. Returns how many runs went."""
    ours = _RUN.c.dag_id.in_(dags)
    # The scheduler goes on from the last run of each kind.
    last = connection.scalars(sa.select(sa.func.max(_RUN.c.id)).where(ours).group_by(_RUN.c.dag_id, _RUN.c.run_type))
    finished = _RUN.c.state.in_(("success", "failed"))
    runs = _delete(connection, _RUN, before, ours, finished, _RUN.c.id.not_in(last.all()))

    of_kept_run = sa.exists().where(_RUN.c.dag_id == _LOG.c.dag_id, _RUN.c.run_id == _LOG.c.run_id)
    _delete(connection, _LOG, before, _LOG.c.dag_id.in_(dags), ~of_kept_run)

    queued = sa.exists().where(_QUEUED.c.asset_id == _EVENT.c.asset_id)
    began_kept_run = sa.exists().where(_CONSUMED.c.event_id == _EVENT.c.id)
    _delete(connection, _EVENT, before, _EVENT.c.source_dag_id.in_(dags), ~queued, ~began_kept_run)
    return runs


def delete_rows_of_no_dag(connection: sa.Connection, before: datetime, schema: str | None) -> None:
    _delete(connection, _LOG, before, _LOG.c.dag_id.is_(None))
    # A task that was cut off is found again only through the job that queued it.
    has_tasks = sa.exists().where(_TASK.c.queued_by_job_id == _JOB.c.id)
    surely_dead = datetime.now(UTC) - timedelta(hours=1)
    _delete(connection, _JOB, min(before, surely_dead), ~has_tasks)
    for table in _OPTIONAL:
        if sa.inspect(connection).has_table(table.name, schema):
            _delete(connection, table, before)


def knows_other_dags(connection: sa.Connection, dags: Collection[str]) -> bool:
    return connection.scalar(sa.select(_DAG.c.dag_id).where(_DAG.c.dag_id.not_in(dags)).limit(1)) is not None


def kept_runs(connection: sa.Connection, dags: Collection[str]) -> set[tuple[str, str]]:
    rows = connection.execute(sa.select(_RUN.c.dag_id, _RUN.c.run_id).where(_RUN.c.dag_id.in_(dags)))
    return {(dag, run) for dag, run in rows}


def _delete(connection: sa.Connection, table: sa.Table, before: datetime, *only: sa.ColumnElement[bool]) -> int:
    (key,) = table.primary_key
    conditions = (table.c.time < before, *only)
    deleted = 0
    while keys := connection.scalars(sa.select(key).where(*conditions).limit(_ROWS_AT_ONCE)).all():
        # The conditions again, since a run may have been set going anew in between.
        deleted += connection.execute(table.delete().where(key.in_(keys), *conditions)).rowcount
        if len(keys) == _ROWS_AT_ONCE:
            time.sleep(_PAUSE_SECONDS)
    return deleted

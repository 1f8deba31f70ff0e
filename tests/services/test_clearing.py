"""`hullgauge airflow clear`, on a database that Airflow made and rows of chosen ages."""

import os
import shutil
import sqlite3
import subprocess
import uuid
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from tests.services.airflow_support import environment

INGEST, OUTLOOK, THEIRS = "hullgauge_ingest", "hullgauge_outlook", "hullgauge_export_of_their_own"


def ago(days):
    return datetime.now(UTC) - timedelta(days=days)


def stamp(days):
    return f"{ago(days):%Y-%m-%d %H:%M:%S.%f}"


class Airflow:
    def __init__(self, folder):
        self.folder = folder
        self.database = sqlite3.connect(folder / "airflow.db", isolation_level=None)

    def add(self, table, **values):
        """Whatever else the table requires is 0."""
        columns = self.database.execute(f"PRAGMA table_info({table})").fetchall()
        row = {name: 0 for _, name, _, required, default, key in columns if required and default is None and not key}
        row |= values
        names, marks = ", ".join(f'"{name}"' for name in row), ", ".join("?" * len(row))
        return self.database.execute(f"INSERT INTO {table} ({names}) VALUES ({marks})", [*row.values()]).lastrowid

    def add_file(self, name, days):
        path = self.folder / "logs" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        for aged in (path, *path.parents[:2]):
            os.utime(aged, (ago(days).timestamp(),) * 2)

    def add_run(self, name, days, state="success", dag=INGEST, job=None):
        run, when = {"dag_id": dag, "run_id": name}, stamp(days)
        task = run | {"task_id": "t", "map_index": -1}
        key = self.add("dag_run", **run, run_type="scheduled", state=state, start_date=when, end_date=when)
        self.add("task_instance", **task, id=uuid.uuid4().hex, queued_by_job_id=job)
        self.add("xcom", **task, dag_run_id=key, key="k", timestamp=when)
        self.add("log", **run, dttm=when, event=name)
        self.add_file(f"dag_id={dag}/run_id={name}/task_id=t/attempt=1.log", days)
        return key

    def column(self, name, table):
        return {value for (value,) in self.database.execute(f"SELECT {name} FROM {table}")}

    def paths(self, pattern):
        return {path.name for path in (self.folder / "logs").glob(pattern)}


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("airflow")
    env = environment(AIRFLOW_HOME=str(folder), AIRFLOW__CORE__LOAD_EXAMPLES="false")
    subprocess.run(["airflow", "db", "migrate"], env=env, check=True, capture_output=True)
    (folder / "airflow.cfg").unlink()  # It names this folder.
    return folder


def clear(home, **env):
    command, env = ["hullgauge", "airflow", "clear"], environment(HULLGAUGE_HOME=str(home.path), **env)
    return subprocess.run(command, env=env, capture_output=True, text=True)


@pytest.mark.services
def test_what_is_old_goes_unless_work_still_hangs_on_it(home, migrated):
    airflow = Airflow(shutil.copytree(migrated, home.path / "airflow"))
    with closing(airflow.database):
        tables = airflow.column("name", "sqlite_master")
        jobs = [airflow.add("job", latest_heartbeat=stamp(days)) for days in (9, 9, 0)]
        for at in range(250):
            airflow.add_run(f"old{at}", 7.01, "failed" if at % 2 else "success")
        running = airflow.add_run("running", 30, "running", job=jobs[1])
        airflow.add_run("queued", 30, "queued")
        airflow.add_run("recent", 6.99)
        airflow.add_run("newest", 0)
        airflow.add_run("last of its DAG", 30, dag=OUTLOOK)
        airflow.add_file(f"dag_id={INGEST}/run_id=deleted by hand/task_id=t/attempt=1.log", 9)
        airflow.add("log", dttm=stamp(9), event="of no DAG")
        events = [
            airflow.add("asset_event", asset_id=asset, source_dag_id=INGEST, timestamp=stamp(days))
            for asset, days in ((1, 9), (1, 1), (1, 9), (2, 9))
        ]
        airflow.add("dagrun_asset_event", dag_run_id=running, event_id=events[2])
        airflow.add("asset_dag_run_queue", asset_id=2, target_dag_id=OUTLOOK, created_at=stamp(9))
        for days in (9, 1):
            airflow.add_file(f"dag_processor/{ago(days):%F}/dags-folder/{INGEST}.py.log", days)

        assert clear(home).stderr == "Runs cleared: 250.\n"

        kept = {"running", "queued", "recent", "newest", "last of its DAG"}
        assert all(airflow.column("run_id", table) == kept for table in ("dag_run", "task_instance", "xcom"))
        assert airflow.column("run_id", "log") - {None} == kept and "of no DAG" not in airflow.column("event", "log")
        assert airflow.paths("dag_id=*/*") == {f"run_id={name}" for name in kept}
        assert airflow.paths("dag_processor/2*") == {f"{ago(1):%F}"}
        assert airflow.column("id", "asset_event") == set(events[1:])
        assert airflow.column("asset_id", "asset_dag_run_queue") == {2}
        assert airflow.column("id", "job") == set(jobs[1:])
        assert airflow.column("name", "sqlite_master") == tables


@pytest.mark.services
def test_in_someone_elses_airflow_only_our_dags_are_touched(home, migrated):
    airflow = Airflow(shutil.copytree(migrated, home.folder / "theirs"))
    with closing(airflow.database):
        for dag, name in ((INGEST, "ours"), (INGEST, "our last"), (THEIRS, "theirs"), (THEIRS, "their last")):
            airflow.add_run(name, 1, dag=dag)
            airflow.add("asset_event", asset_id=1, source_dag_id=dag, timestamp=stamp(1))
            airflow.add_file(f"dag_processor/{ago(1):%F}/dags-folder/{dag}.py.log", 1)
        job = airflow.add("job", latest_heartbeat=stamp(9))
        airflow.add("log", dttm=stamp(9), event="of no DAG")

        assert clear(home, AIRFLOW_HOME=str(airflow.folder), HULLGAUGE_KEEP_DAYS="0.5").stderr == "Runs cleared: 1.\n"

        kept = {"our last", "theirs", "their last"}
        assert airflow.column("run_id", "dag_run") == kept and airflow.column("event", "log") >= kept | {"of no DAG"}
        assert airflow.paths("dag_id=*/*") == {f"run_id={name}" for name in kept}
        assert airflow.paths("dag_processor/2*/*/*") == {f"{THEIRS}.py.log"}
        assert airflow.column("source_dag_id", "asset_event") == {THEIRS} and airflow.column("id", "job") == {job}


@pytest.mark.parametrize(
    ("env", "cause"), [({}, "There is no Airflow in"), ({"HULLGAUGE_KEEP_DAYS": "0"}, "keep_days")]
)
def test_wrong_usage_is_named(home, env, cause):
    ran = clear(home, **env)
    assert ran.returncode == 2 and cause in ran.stderr

"""The DAGs that load and alert, run by Airflow itself."""

import json
import sqlite3
import subprocess

import pytest

from tests.services.airflow_support import drop_files, environment
from tests.support import IMO, OTHER_IMO, ROOT, SHIP, plates


@pytest.mark.services
def test_a_bad_file_does_not_fail_a_run_and_our_own_failure_does(home):
    settings = {
        "AIRFLOW_HOME": str(home.folder / "airflow"),
        "AIRFLOW__CORE__DAGS_FOLDER": str(ROOT / "dags"),
        "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
    }
    env = environment(HULLGAUGE_HOME=str(home.path), HULLGAUGE_SETTLE_SECONDS="0", **settings)

    def airflow(*arguments, status=0):
        ran = subprocess.run(["airflow", *arguments], env=env, capture_output=True, text=True)
        assert ran.returncode == status, ran.stdout[-4000:] + ran.stderr[-4000:]

    def events():
        with sqlite3.connect(home.folder / "airflow" / "airflow.db") as connection:
            return connection.execute(
                "SELECT name, e.extra FROM asset_event e JOIN asset a ON a.id = asset_id ORDER BY name"
            ).fetchall()

    def tasks_of(dag):
        """In its latest run."""
        latest = f"SELECT run_id FROM dag_run WHERE dag_id = 'hullgauge_{dag}' ORDER BY id DESC LIMIT 1"
        with sqlite3.connect(home.folder / "airflow" / "airflow.db") as connection:
            return dict(connection.execute(f"SELECT task_id, state FROM task_instance WHERE run_id = ({latest})"))

    airflow("db", "migrate")
    drop_files(home)
    airflow("dags", "test", "hullgauge_ingest")
    assert home.statuses() == {"WASTED": "renew"}
    (_, rejected), (results, _) = events()
    assert results == "hullgauge_results" and [file["name"] for file in json.loads(rejected)["files"]] == ["bad.csv"]

    airflow("dags", "test", "hullgauge_ingest")
    assert len(events()) == 2
    assert {task: state for task, state in tasks_of("ingest").items() if state != "skipped"} == {"plan": "success"}

    airflow("dags", "test", "hullgauge_outlook")
    assert home.sql("SELECT kind FROM alerts ORDER BY 1") == [("file_rejected",), ("renewal_required",)]
    assert (home.path / "site" / f"{IMO}.html").exists()
    steps = ("plan_outlook", "refresh_ships", "refresh_pages", "send_alerts", "clear_leftovers")
    assert tasks_of("outlook") == dict.fromkeys(steps, "success")

    # We fail on a register. Another ship's report still loads, and is announced.
    home.load("other.csv", [SHIP | {"imo": OTHER_IMO}])
    for path in home.path.glob("parquet/*/items-*"):
        path.unlink()
    waiting = home.write("home/inbox/ships.csv", [SHIP | {"rule_set": "csr_h"}])
    home.write("home/inbox/next.csv", plates({"WASTED": 12.5}, imo=OTHER_IMO))
    airflow("dags", "test", "hullgauge_ingest", status=1)
    assert list(waiting.parent.iterdir()) == [waiting] and len(events()) == 3

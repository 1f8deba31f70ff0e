"""What `make airflow` runs, with its live scheduler."""

import sqlite3

import pytest

from tests.alerts.test_delivery import web_server
from tests.services.airflow_support import HURRIED, dropped_files_become_results_alerts_and_pages, environment, running
from tests.support import free_port


@pytest.mark.services
def test_a_file_dropped_in_the_inbox_needs_no_further_step(home):
    hook = free_port()
    log_ports = {f"AIRFLOW__LOGGING__{part}_LOG_SERVER_PORT": str(free_port()) for part in ("WORKER", "TRIGGER")}
    env = environment(
        HULLGAUGE_HOME=str(home.path), HULLGAUGE_NOTIFY_URL=f"json://127.0.0.1:{hook}/", **HURRIED, **log_ports
    )
    with (
        web_server(hook) as received,
        running(["hullgauge", "airflow", "--port", str(free_port())], home.folder / "airflow.log", env=env),
    ):
        dropped_files_become_results_alerts_and_pages(home, received)
        with sqlite3.connect(home.path / "airflow" / "airflow.db", timeout=60) as connection:
            runs = connection.execute("SELECT dag_id, run_type, state FROM dag_run").fetchall()
    assert ("hullgauge_ingest", "scheduled", "success") in runs and "failed" not in {state for *_, state in runs}
    assert ("hullgauge_outlook", "asset_triggered") in {run[:2] for run in runs}

"""Sweep the inbox and what has been collected: registers first, then reports in batches of ships.

With nothing to do, only `plan` runs.
A refused file does not fail the run. It shows in the `rejections` task and as an event on the rejections asset.
"""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from airflow.sdk import Asset, TriggerRule, dag, get_current_context, task

try:
    from airflow.sdk.exceptions import AirflowSkipException
except ImportError:  # Airflow 3.1
    from airflow.exceptions import AirflowSkipException  # type: ignore[no-redef]

from hullgauge.flow import tasks
from hullgauge.settings import load_settings

RESULTS = Asset("hullgauge_results")
REJECTIONS = Asset("hullgauge_rejections")


@dag(
    schedule=timedelta(seconds=load_settings().sweep_seconds),
    catchup=False,
    max_active_runs=1,
    default_args={"retries": 1, "retry_delay": timedelta(seconds=10)},
    tags=["hullgauge"],
    doc_md=__doc__,
)
def hullgauge_ingest() -> None:
    @task.short_circuit(retries=0)
    def plan() -> dict[str, Any] | None:
        return tasks.plan_sweep()

    @task
    def load_registers(found: Any) -> list[tasks.Summary]:
        return tasks.load_files(found["registers"])

    @task
    def batches(found: Any) -> Any:
        """Airflow maps only over a task's whole return value."""
        return found["batches"]

    # A file that we fail on holds back neither the other files nor the news of them.
    @task(trigger_rule=TriggerRule.NONE_SKIPPED)
    def load_reports(files: Any) -> list[tasks.Summary]:
        return tasks.load_files(files)

    @task(outlets=[RESULTS], trigger_rule=TriggerRule.ALL_DONE)
    def announce() -> str:
        if not (state := tasks.unannounced_state()):
            raise AirflowSkipException("Nothing has changed.")
        get_current_context()["outlet_events"][RESULTS].extra = {"state": state}
        return state

    @task(outlets=[REJECTIONS], trigger_rule=TriggerRule.NONE_FAILED)
    def rejections(registers: Any, reports: Any) -> Sequence[tasks.Summary]:
        if not (refused := tasks.refused([registers, *(reports or ())])):
            raise AirflowSkipException("No file was refused.")
        get_current_context()["outlet_events"][REJECTIONS].extra = {"files": list(refused)}
        return refused

    found = plan()
    registers, reports = load_registers(found), load_reports.expand(files=batches(found))
    state: Any = announce()
    registers >> reports
    [registers, reports] >> state
    task(tasks.record_announced)(state)
    rejections(registers, reports)


hullgauge_ingest()

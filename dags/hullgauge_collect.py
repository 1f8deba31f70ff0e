"""Collect reports from the mailboxes and folders in firms.toml, a task for each. The next sweep loads them."""

from datetime import timedelta
from typing import Any

from airflow.sdk import dag, get_current_context, task

from hullgauge.flow import tasks
from hullgauge.settings import load_settings


@dag(
    schedule=timedelta(seconds=load_settings().collect_seconds),
    catchup=False,
    max_active_runs=1,
    tags=["hullgauge"],
    doc_md=__doc__,
)
def hullgauge_collect() -> None:
    @task(map_index_template="{{ source }}", execution_timeout=timedelta(minutes=20))
    def collect(source: str) -> int:
        context: Any = get_current_context()
        context["source"] = source
        return tasks.collect_from(source)

    collect.expand(source=task(tasks.list_sources)())


hullgauge_collect()

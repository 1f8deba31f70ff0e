"""Mail firms their receipts when results change, and every few minutes send whatever is still unsent."""

from datetime import timedelta

from airflow.sdk import Asset, dag, task

try:
    from airflow.sdk import AssetOrTimeSchedule, DeltaTriggerTimetable
except ImportError:  # Airflow 3.1
    from airflow.timetables.assets import AssetOrTimeSchedule  # type: ignore[assignment]
    from airflow.timetables.trigger import DeltaTriggerTimetable  # type: ignore[assignment]

from hullgauge.flow import tasks
from hullgauge.settings import load_settings


@dag(
    schedule=AssetOrTimeSchedule(
        timetable=DeltaTriggerTimetable(timedelta(seconds=load_settings().resend_seconds)),
        assets=[Asset("hullgauge_results")],
    ),
    catchup=False,
    max_active_runs=1,
    tags=["hullgauge"],
    doc_md=__doc__,
)
def hullgauge_send() -> None:
    task(tasks.send_messages)()


hullgauge_send()

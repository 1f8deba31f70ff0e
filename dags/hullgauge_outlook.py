"""Forecasts, alerts and pages: when results change, and daily, since dates pass with no new file."""

from datetime import timedelta

from airflow.sdk import Asset, AssetOrTimeSchedule, CronTriggerTimetable, dag, task

from hullgauge.flow import tasks


@dag(
    schedule=AssetOrTimeSchedule(
        timetable=CronTriggerTimetable("0 5 * * *", timezone="UTC"), assets=[Asset("hullgauge_results")]
    ),
    catchup=False,
    max_active_runs=1,
    default_args={"retries": 1, "retry_delay": timedelta(seconds=10)},
    tags=["hullgauge"],
    doc_md=__doc__,
)
def hullgauge_outlook() -> None:
    # Two short retries: a run that waits holds up the next. What is still unsent goes with the next run.
    send = task(retries=2, retry_delay=timedelta(seconds=30))(tasks.send_alerts)()
    pages = task(tasks.refresh_pages)()
    task(tasks.refresh_forecasts)() >> task(tasks.update_alerts)() >> [send, pages]
    pages >> task(tasks.clear_leftovers)()


hullgauge_outlook()

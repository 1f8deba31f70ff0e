"""Forecasts, alerts and pages of stale ships: when results change, and daily, since dates pass with no new file.

The fleet's parameters are learnt once, and then the ships are shared out among the workers.
"""

from datetime import timedelta

from airflow.sdk import Asset, TriggerRule, dag, task

try:
    from airflow.sdk import AssetOrTimeSchedule, CronTriggerTimetable
except ImportError:  # Airflow 3.1
    from airflow.timetables.assets import AssetOrTimeSchedule  # type: ignore[assignment]
    from airflow.timetables.trigger import CronTriggerTimetable  # type: ignore[assignment]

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
    ships = task(tasks.refresh_ships).expand(imos=task(tasks.plan_outlook)())
    # These go on if a batch failed, or there was none. What cannot be sent is left to `hullgauge_send`.
    pages = task(trigger_rule=TriggerRule.ALL_DONE)(tasks.refresh_pages)()
    send = task(trigger_rule=TriggerRule.ALL_DONE, retries=0)(tasks.send_alerts)()
    ships >> pages >> [send, task(tasks.clear_leftovers)()]


hullgauge_outlook()

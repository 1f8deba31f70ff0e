"""Starting Airflow's processes, and what any way of running them must achieve."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

import psutil

from tests.support import IMO, ROOT, SHIP, clean_environment, free_port, plates, wait_for

# Not the defaults, which would leave a test waiting minutes between sweeps.
HURRIED = {"HULLGAUGE_SWEEP_SECONDS": "20", "HULLGAUGE_SETTLE_SECONDS": "1"}


def environment(**more):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return clean_environment() | {"PATH": path, "PYTHONPATH": str(ROOT / "pipeline")} | more


@contextmanager
def running(command, log, **options):
    """A process, which is ended with all that it started."""
    with log.open("w") as stream:
        process = subprocess.Popen(
            command, stdout=stream, stderr=stream, stdin=subprocess.DEVNULL, start_new_session=True, **options
        )
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for child in psutil.Process(process.pid).children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    child.kill()
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def live_airflow(home, **env):
    """`hullgauge airflow`, once it is ready. The process has `port`, and `log`, the file of what it has said."""
    port, log = free_port(), home.folder / "airflow.log"
    env = environment(HULLGAUGE_HOME=str(home.path), **HURRIED | env)
    with running(["hullgauge", "airflow", "--port", str(port)], log, env=env) as process:
        wait_for("Airflow", lambda: "Airflow is ready" in log.read_text() or process.poll() is not None, 400, every=0.5)
        assert process.poll() is None, log.read_text()
        process.port, process.log = port, log
        yield process


def drop_files(home):
    home.write("home/inbox/ships.csv", [SHIP])
    home.write("home/inbox/bad.csv", plates({"B": 160}))
    home.write("home/inbox/report.csv", plates({"WASTED": 12}, survey_date=date.today()))


def dropped_files_become_results_alerts_and_pages(home, received):
    drop_files(home)
    page = home.path / "site" / f"{IMO}.html"
    wait_for("the ship's page", lambda: page.exists() and "WASTED" in page.read_text(), 900, every=2)
    wait_for("both messages", lambda: len(received) >= 2, 300, every=2)
    assert home.statuses() == {"WASTED": "renew"}
    assert sorted(message["title"].rpartition(": ")[2] for message in received) == ["file rejected", "renewal required"]
    assert list((home.path / "inbox").iterdir()) == []

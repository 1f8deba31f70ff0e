"""`hullgauge airflow`, with its live scheduler."""

import json
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import urllib.request
from contextlib import closing, suppress

import psutil
import pytest

from hullgauge.service.part import FILE_BYTES, FILES, Part
from tests.alerts.test_delivery import web_server
from tests.services.airflow_support import (
    dropped_files_become_results_alerts_and_pages,
    environment,
    live_airflow,
    running,
)
from tests.support import free_port, wait_for

PASSWORDS = "simple_auth_manager_passwords.json.generated"


def descendants(process):
    return psutil.Process(process.pid).children(recursive=True)


def alive(processes):
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


def part(launcher, name):
    """The process of one of Airflow's parts, below its keeper."""
    for keeper in psutil.Process(launcher.pid).children():
        with suppress(psutil.NoSuchProcess):
            if name in keeper.cmdline():
                return next(iter(keeper.children()), None)
    return None


def listening(processes):
    found = set()
    for process in processes:
        with suppress(psutil.NoSuchProcess, psutil.AccessDenied):
            found |= {tuple(one.laddr) for one in process.net_connections() if one.status == psutil.CONN_LISTEN}
    return found


def launching(home, **env):
    command = ["hullgauge", "airflow", "--port", str(free_port())]
    return running(command, home.folder / "said", env=environment(HULLGAUGE_HOME=str(home.path), **env))


def refused(home, port):
    command, env = ["hullgauge", "airflow", "--port", str(port)], environment(HULLGAUGE_HOME=str(home.path))
    ran = subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)
    assert ran.returncode == 2 and "is ready" not in ran.stderr
    return ran.stderr


@pytest.mark.services
def test_a_dropped_file_needs_no_further_step_though_the_scheduler_is_killed(home):
    # As Airflow's standalone mode left them.
    folder = home.path / "airflow"
    folder.mkdir(mode=0o755, parents=True)
    (folder / PASSWORDS).write_text('{"admin": "from-before"}\n')
    (folder / PASSWORDS).chmod(0o644)

    def query(sql):
        with closing(sqlite3.connect(folder / "airflow.db", timeout=60)) as connection:
            return connection.execute(sql).fetchall()

    hook = free_port()
    env = {
        "HULLGAUGE_NOTIFY_URL": f"json://127.0.0.1:{hook}/",
        "HULLGAUGE_KEEP_DAYS": "0.0003",
        # So that the test need not wait a minute for the killed scheduler's task.
        "AIRFLOW__SCHEDULER__SCHEDULER_HEARTBEAT_SEC": "2",
        "AIRFLOW__SCHEDULER__JOB_HEARTBEAT_SEC": "2",
        "AIRFLOW__SCHEDULER__SCHEDULER_HEALTH_CHECK_THRESHOLD": "6",
        "AIRFLOW__SCHEDULER__ORPHANED_TASKS_CHECK_INTERVAL": "5",
    }
    with web_server(hook) as received, live_airflow(home, **env) as launcher:
        under_way = "SELECT run_id FROM task_instance WHERE state IN ('queued', 'running')"
        cut_off = wait_for("a task", lambda: query(f"{under_way} AND dag_id = 'hullgauge_ingest'"))[0][0]
        scheduler = part(launcher, "scheduler")
        workers = descendants(scheduler)
        scheduler.kill()

        assert listening(descendants(launcher)) == {("127.0.0.1", launcher.port)}
        assert [path.stat().st_mode & 0o777 for path in (folder, folder / PASSWORDS)] == [0o700, 0o600]
        login = urllib.request.Request(
            f"http://127.0.0.1:{launcher.port}/auth/token",
            json.dumps({"username": "admin", "password": "from-before"}).encode(),
            {"Content-Type": "application/json"},
        )
        assert json.load(urllib.request.urlopen(login))["access_token"]
        assert "already running" in refused(home, free_port())

        dropped_files_become_results_alerts_and_pages(home, received)
        assert workers and not alive(workers) and "scheduler ended with status 137" in launcher.log.read_text()
        runs = query("SELECT dag_id, run_type, state FROM dag_run")
        assert ("hullgauge_outlook", "asset_triggered") in {run[:2] for run in runs}
        assert "failed" not in {state for *_, state in runs}

        logs = folder / "logs" / "dag_id=hullgauge_ingest" / f"run_id={cut_off}"
        wait_for("the first run to be cleared", lambda: (cut_off,) not in query("SELECT run_id FROM dag_run"), every=1)
        wait_for("its logs to be cleared", lambda: not logs.exists())

        everything = descendants(launcher)
        launcher.terminate()
        assert launcher.wait(120) == 0 and not alive(everything)


def test_a_taken_port_is_refused(home):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert f"Port {port} of 127.0.0.1: Address already in use" in refused(home, port)


@pytest.mark.services
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGHUP], ids=lambda stop: stop.name)
def test_a_signal_during_start_up_leaves_no_process(home, stop):
    with launching(home) as launcher:
        wait_for("the migration", lambda: part(launcher, "migrate"))
        everything = descendants(launcher)
        launcher.send_signal(stop)
        assert launcher.wait(60) == 0 and not alive(everything)
    assert "is ready" not in (home.folder / "said").read_text()


@pytest.mark.services
def test_a_part_that_cannot_start_is_told_of_with_its_last_lines(home):
    database = f"sqlite:///{home.folder}/missing/airflow.db"
    with launching(home, AIRFLOW__DATABASE__SQL_ALCHEMY_CONN=database) as launcher:
        assert launcher.wait(200) == 3
    said, passwords = (home.folder / "said").read_text(), home.path / "airflow" / PASSWORDS
    assert "migration ended with status 1" in said and "unable to open database file" in said
    assert passwords.stat().st_mode & 0o777 == 0o600 and json.loads(passwords.read_text())["admin"] not in said


def test_a_parts_output_is_rotated(tmp_path):
    talker = Part([sys.executable, "-c", "for at in range(3000): print(at, 'x' * 1000)"], environment(), tmp_path / "a")
    wait_for("its end", lambda: talker.status is not None)
    talker.stop(0)
    sizes = [path.stat().st_size for path in tmp_path.iterdir()]
    assert len(sizes) == FILES and max(sizes) <= FILE_BYTES and "2999 x" in (tmp_path / "a").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux hands orphans to the keeper.")
def test_nothing_outlives_a_killed_launcher_not_even_a_daemon_deaf_to_signals(tmp_path):
    script = "trap '' TERM HUP; (setsid sleep 600 &); touch started; exec sleep 600"
    holder = (
        "import os, pathlib, signal; from hullgauge.service.part import Part;"
        f"part = Part(['sh', '-c', {script!r}], os.environ, pathlib.Path('log')); signal.pause()"
    )
    with running([sys.executable, "-c", holder], tmp_path / "said", env=environment(), cwd=tmp_path) as launcher:
        wait_for("the daemon", (tmp_path / "started").exists)
        everything = descendants(launcher)
        assert len(everything) >= 3
        os.killpg(launcher.pid, signal.SIGKILL)
        wait_for("them to end", lambda: not alive(everything), 30)

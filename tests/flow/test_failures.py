"""Real processes, killed, starved and run at once. A file is visible whole or not at all."""

import os
import resource
import signal
import subprocess
import sys

import pytest
import sqlalchemy as sa

import hullgauge
from hullgauge.warehouse.database import POSTGRES_DRIVER
from tests.support import IMO, OTHER_IMO, SHIP, plates, wait_for

ITEMS = 300
VIEWS = """SELECT imo, survey_date, item, gauged_mm, status, short_term_mm_per_year
    FROM item_results JOIN item_trends USING (imo, survey_date, item, gauged_mm) ORDER BY ALL"""


def write_reports(home, years=range(2011, 2023), items=ITEMS):
    """Files for each of two ships, and files for both."""
    home.load("ships.csv", [SHIP, SHIP | {"imo": OTHER_IMO}])
    paths = []
    for year in years:
        imos = [[IMO], [OTHER_IMO], [IMO, OTHER_IMO]][year % 3]
        gauged = {f"A{n}": round(16.4 - (year - 2010) * (n % 7) / 20, 2) for n in range(items // len(imos))}
        paths.append(
            home.write(
                f"in/{year}.csv", [row for imo in imos for row in plates(gauged, imo=imo, survey_date=f"{year}-05-17")]
            )
        )
    return paths


def loaded_whole(items=ITEMS):
    """How many reports are loaded, having checked that nothing else shows."""
    with hullgauge.connect() as duck:
        [(files, readings, results, zoned)] = duck.execute("""
            SELECT (SELECT count(*) FROM files WHERE kind = 'report' AND outcome = 'loaded'),
                (SELECT count(*) FROM readings), (SELECT count(*) FROM item_results),
                (SELECT coalesce(sum(items), 0) FROM zone_results)""").fetchall()
    assert readings == results == zoned == files * items
    return files


def one_quiet_run(home, monkeypatch):
    with monkeypatch.context() as other:
        other.setenv("HULLGAUGE_HOME", str(home.folder / "quiet"))
        other.delenv("HULLGAUGE_DATABASE_URL", raising=False)
        home.table("ingest", "ships.csv", "in")
        return home.sql(VIEWS)


# Runs the command once for each line of input, in a fork that has the slow imports made already, and kills it
# with SIGKILL just before its Nth sync or SQL statement.
KILLER = """
import os, signal, sys
import great_expectations, sqlalchemy as sa
from hullgauge.cli import main

for line in sys.stdin:
    if not (child := os.fork()):
        left, sync = [int(line)], os.fsync
        def step(*_):
            left[0] -= 1
            if not left[0]:
                os.kill(os.getpid(), signal.SIGKILL)
        os.fsync = lambda descriptor: (step(), sync(descriptor))
        sa.event.listen(sa.engine.Engine, "before_cursor_execute", step)
        sa.event.listen(sa.engine.Engine, "commit", step)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        try:
            main()
        except SystemExit as stop:
            os._exit(stop.code or 0)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
"""


def test_a_kill_at_any_step_leaves_no_half_file_and_a_rerun_finishes(either, monkeypatch):
    write_reports(either, range(2012, 2015))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    seen = []
    with subprocess.Popen([sys.executable, "-c", KILLER, "ingest", "in"], text=True, bufsize=1, **pipes) as killer:
        for step in range(18, 200, 4):
            print(step, file=killer.stdin)
            if (status := int(killer.stdout.readline())) == 0:
                break
            assert status == -signal.SIGKILL
            seen.append(loaded_whole())
    assert {0, 1, 2} <= set(seen) and loaded_whole() == 3
    assert either.sql(VIEWS) == one_quiet_run(either, monkeypatch)
    assert {row["problem"] for row in either.table("verify", "--clean")} == {"orphan"}
    assert either.table("verify") == []


def test_workers_end_with_a_killed_parent_and_give_the_result_of_one_process(home, monkeypatch):
    write_reports(home, [year for year in range(2010, 2024) if year % 3 != 2], items=24_000)
    process = home.start("ingest", "in", start_new_session=True)
    wait_for("a first load", lambda: len(list(home.path.glob("receipts/*.json"))) > 1)
    process.kill()
    process.communicate()  # Returns once every worker has let go of the pipe.
    assert 0 < loaded_whole(24_000) < 10
    again = home.start("ingest", "in")
    assert again.communicate() and again.returncode == 0
    monkeypatch.setattr("hullgauge.flow.load.pool._MOST_PROCESSES", 1)
    assert home.sql(VIEWS) == one_quiet_run(home, monkeypatch)


def test_four_ingests_at_once_give_the_result_of_one_while_an_analyst_reads(either, monkeypatch):
    paths = write_reports(either)
    early = hullgauge.connect()
    processes = [either.start("ingest", *share) for share in (paths, paths[::-1], paths[::2], paths[1::2])]
    wait_for(
        "the ingests",
        lambda: loaded_whole() >= 0 and all(process.poll() is not None for process in processes),
        300,
        every=1,
    )
    assert [(process.returncode, process.stderr.read().count("Error")) for process in processes] == [(0, 0)] * 4
    assert loaded_whole() == len(paths)
    assert either.sql(VIEWS) == one_quiet_run(either, monkeypatch)
    assert either.table("verify") == []
    assert early.execute("SELECT count(*) FROM readings").fetchall() == [(0,)]


def test_an_open_connection_keeps_its_snapshot_through_a_correction_and_a_clean(either):
    either.register()
    either.load("first.csv", plates({"A": 15}))
    early = hullgauge.connect()
    either.load("second.csv", plates({"A": 12}))
    either.table("verify", "--clean")
    assert (early.execute("SELECT status FROM item_results").fetchall(), either.statuses()) == (
        [("ok",)],
        {"A": "renew"},
    )


def test_a_disk_that_refuses_writes_fails_loudly_and_a_rerun_finishes(either):
    write_reports(either, [2011], items=3000)

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    process = either.start("ingest", "in", preexec_fn=limit)
    message = process.communicate()[1]
    assert process.returncode == 3 and "Traceback" not in message and "run the command again" in message
    assert loaded_whole(3000) == 0
    either.table("ingest", "in")
    assert loaded_whole(3000) == 1


def test_a_full_disk_leaves_whole_files_only(home):
    home.path.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", home.path], capture_output=True).returncode:
        pytest.skip("Mounting a small file system needs root.")
    try:
        paths = write_reports(home)
        for room in (0, 300_000, 500_000):
            (home.path / "ballast").unlink(missing_ok=True)
            free = os.statvfs(home.path)
            (home.path / "ballast").write_bytes(bytes(max(free.f_bavail * free.f_frsize - room, 0)))
            ran = home.run("ingest", "in")
            assert ran.status == 3 and "run the command again" in ran.err
            (home.path / "ballast").unlink()
            assert loaded_whole() < len(paths)
        home.table("ingest", "in")
        assert loaded_whole() == len(paths)
        assert home.run("verify").status == 0
    finally:
        subprocess.run(["umount", "--lazy", home.path], check=True)


def test_a_dropped_database_connection_loses_nothing(on_postgres, monkeypatch):
    paths = write_reports(on_postgres)
    url = os.environ["HULLGAUGE_DATABASE_URL"].replace("postgresql:", f"postgresql+{POSTGRES_DRIVER}:")
    engine = sa.create_engine(url, future=True)
    with engine.connect() as blocker, engine.connect().execution_options(isolation_level="AUTOCOMMIT") as watcher:
        # Holds the load at its last table, in the middle of its transaction.
        blocker.exec_driver_sql("LOCK TABLE ship_status")
        process = on_postgres.start("ingest", "in")
        held = """SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE wait_event_type = 'Lock' AND datname = current_database()"""
        wait_for("the load to block", lambda: watcher.exec_driver_sql(held).all(), every=0.2)
        message = process.communicate()[1]
    assert process.returncode == 3 and "The database failed" in message
    assert loaded_whole() == 0
    on_postgres.table("ingest", "in")
    assert loaded_whole() == len(paths)
    assert on_postgres.sql(VIEWS) == one_quiet_run(on_postgres, monkeypatch)

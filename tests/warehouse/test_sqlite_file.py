"""`warehouse.db` is copied, and opened by those who cannot write, in processes of their own."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest

from hullgauge.settings import load_settings
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import marks
from tests.support import IMO, ROOT, plates

NOBODY = 65534
COUNT = "SELECT count(*) FROM marks"
WRITER = """
import os
from hullgauge.settings import load_settings
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import marks
database = Warehouse(load_settings()).database
database.bulk = {bulk}
with database.write() as connection:
    connection.execute(marks.insert().values(name="a", value="b"))
os._exit(0)
"""


def in_a_copy(home, query):
    # Not in this process, which would lose its locks on the file by closing it.
    subprocess.run(["cp", home.path / "warehouse.db", home.folder / "copy.db"], check=True)
    with closing(sqlite3.connect(home.folder / "copy.db")) as copy:
        assert copy.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return copy.execute(query).fetchone()[0]


def long_read(home):
    connection = sqlite3.connect(f"file:{home.path}/warehouse.db?mode=ro", uri=True)
    connection.execute("BEGIN")
    connection.execute(COUNT).fetchall()
    return connection


def add_marks(database, letter):
    with database.write() as connection:
        connection.execute(marks.insert(), [{"name": f"{letter}{at}", "value": "x" * 500} for at in range(200)])


@contextmanager
def read_only(folder):
    paths = [folder, *folder.rglob("*")]
    for path in paths:
        path.chmod(path.stat().st_mode & ~0o222)
        if os.getuid() == 0:
            os.chown(path, NOBODY, NOBODY)
    try:
        yield
    finally:
        for path in paths:
            path.chmod(path.stat().st_mode | 0o200)


def as_a_reader(folder, *steps):
    """Root gives up its powers, and is then one more user who does not own the files."""
    powerless = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.getuid() == 0 else []
    command = [*powerless, sys.executable, "-m", "tests.warehouse.reader", folder, json.dumps(steps, default=str)]
    with read_only(folder):
        return json.loads(subprocess.check_output(command, cwd=ROOT, env=os.environ | {"HULLGAUGE_HOME": str(folder)}))


def test_a_copy_holds_a_load_while_others_have_the_database_open(home):
    other = Warehouse(load_settings())
    home.register()
    assert in_a_copy(home, "SELECT count(*) FROM ships") == 1
    add_marks(other.database, "a")
    assert in_a_copy(home, COUNT) == 200


def test_a_copy_holds_what_a_task_wrote_before_it_ended_abruptly(home):
    subprocess.run([sys.executable, "-c", WRITER.format(bulk=False)], check=True)
    assert in_a_copy(home, COUNT) == 1


def test_what_a_killed_load_left_in_the_log_is_read_and_then_caught_up_with(home):
    subprocess.run([sys.executable, "-c", WRITER.format(bulk=True)], check=True)
    assert in_a_copy(home, COUNT) == 0
    partial = shutil.copytree(home.path, home.folder / "partial", ignore=shutil.ignore_patterns("*-shm"))
    script = "from hullgauge.settings import *; from hullgauge.warehouse.store import *; Warehouse(load_settings())"
    assert as_a_reader(partial, ("marks",)) == [[{"name": "a", "value": "b"}]]
    subprocess.run([sys.executable, "-c", script], check=True)
    assert in_a_copy(home, COUNT) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="Readers are looked for on Linux only.")
def test_long_reads_block_no_write_and_never_leave_the_file_torn(home, caplog):
    database = Warehouse(load_settings()).database
    changed = f"{COUNT} WHERE value LIKE 'y%'"
    add_marks(database, "a")
    first = long_read(home)
    with database.write() as connection:
        connection.execute(marks.update().values(value="y" * 500))
    second = long_read(home)
    first.close()
    # A checkpoint after this would copy all of that write's pages but the one that this changes.
    with database.write() as connection:
        connection.execute(marks.update().filter_by(name="a0").values(value="y" * 499 + "z"))
    assert in_a_copy(home, changed) == 0 and "long read" in caplog.text
    second.close()
    home.run("files")
    assert in_a_copy(home, changed) == 200


def test_one_who_can_only_read_can_use_every_command_that_only_reads(home):
    home.register()
    home.load("first.csv", plates({"A": 15, "B": 16}, survey_date="2019-05-17"))
    home.load("second.csv", plates({"A": 12, "B": 15}))
    stored, third = home.table("alerts"), home.write("third.csv", plates({"A": 11}, survey_date="2025-05-17"))
    shutil.rmtree(home.path / "cache")
    bare = shutil.copytree(home.path, home.folder / "bare", ignore=shutil.ignore_patterns("*-wal", "*-shm"))
    reads = [
        ("alerts", "--format", "json"),
        ("sql", "FROM forecasts"),
        ("status",),
        ("files",),
        ("verify",),
        ("explain", IMO, "A"),
        *((command, IMO) for command in ("status", "calendar", "scope")),
        ("forecast", "--on", "2030-01-01"),
        ("check", third),
        ("report", "--out", home.folder / "site"),
        ("backup", home.folder / "backup"),
    ]
    writes = [("ingest", third), ("withdraw", "first.csv"), ("alerts", "send"), ("alerts", "ack", 1), ("report",)]
    writes += [("reassess",), ("rebuild",), ("verify", "--clean")]
    items, *ran = as_a_reader(bare, ("connect", "SELECT count(*) FROM item_results"), *reads, *writes)
    assert items == [[4]] and json.loads(ran[0][1]) == stored and "as last stored" in ran[0][2]
    for command, (status, _, said) in zip(reads + writes, ran, strict=True):
        assert status == 0 if command in reads else status == 2 and "can only read" in said, (command, said)
    assert (home.folder / "site" / f"{IMO}.html").is_file()


def test_a_home_at_rest_and_a_backup_open_in_any_sqlite_tool(home):
    home.write("home/firms.toml", "")
    assert home.start("backup", "backup").wait() == 0
    backup = home.folder / "backup"
    assert [path.name for path in backup.glob("warehouse.db*")] == ["warehouse.db"] and (backup / "firms.toml").exists()
    for folder in (home.path, backup):
        assert as_a_reader(folder, ("sqlite", COUNT), ("connect", "FROM ships")) == [[[0]], []]

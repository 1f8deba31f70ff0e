import ctypes
import json
import os
import shutil
import subprocess
import sys
import threading
import time
import zipfile
from contextlib import contextmanager
from datetime import date

import pytest

from hullgauge.demo.corrosion import made_up_imo
from hullgauge.errors import HullgaugeError
from hullgauge.flow import tasks
from hullgauge.flow.exchange import taken
from hullgauge.flow.exchange.uploads import shows_its_end
from hullgauge.settings import load_settings
from hullgauge.warehouse import arrivals
from hullgauge.warehouse.store import Warehouse
from tests.support import IMO, OTHER_IMO, SHIP, as_csv, plates, sweep, workbook

NOBODY = 65534
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="Only root can give a file to another user.")


@pytest.fixture
def inbox(home, monkeypatch):
    monkeypatch.setenv("HULLGAUGE_SETTLE_SECONDS", "0")
    return home.path / "inbox"


@contextmanager
def unprivileged():
    """This thread gives up root's capabilities, and so meets other users' files as a service account does."""
    libc, header, sets = ctypes.CDLL(None), (ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)()
    assert libc.capget(header, sets) == 0
    effective, sets[0] = sets[0], 0
    assert libc.capset(header, sets) == 0
    try:
        yield
    finally:
        sets[0] = effective
        libc.capset(header, sets)


def outcomes():
    with unprivileged():
        return [file["outcome"] for file in sweep()]


def pipeline_alerts(home):
    return {alert["kind"]: alert["summary"] for alert in home.table("alerts") if alert["kind"].startswith("file")}


def test_handled_files_leave_the_inbox_and_only_a_change_is_announced(home, inbox):
    assert sweep() == [] and tasks.unannounced_state() is None
    for name, content in {
        "report.csv": plates({"A": 12}),
        "ships.csv": [SHIP],
        "bad.csv": plates({"B": 160}),
        "later.csv.part": "y",
    }.items():
        home.write(inbox / name, content)
    assert {file["name"]: file["outcome"] for file in sweep()} == {
        "ships.csv": "loaded",
        "report.csv": "loaded",
        "bad.csv": "quarantined",
    }
    assert [path.name for path in inbox.iterdir()] == ["later.csv.part"]
    assert home.sql("SELECT DISTINCT source, firm FROM files") == [("inbox", None)]
    # A kill before Airflow has the event leaves the news to the next sweep.
    state = tasks.unannounced_state()
    assert state and tasks.plan_sweep() and tasks.unannounced_state() == state
    tasks.record_announced(state)
    assert tasks.unannounced_state() is None and tasks.plan_sweep() is None
    home.write("home/words.toml", "")
    assert tasks.plan_sweep() == {"registers": [], "batches": []}


def test_an_empty_sweep_imports_nothing_heavy(home):
    sweep()
    program = "import sys; from hullgauge.flow import tasks as t; assert not (t.plan_sweep() or t.list_sources())"
    heavy = "{'polars', 'duckdb', 'pandas', 'numpy', 'jinja2', 'alembic', 'apprise', 'requests'}"
    command = [sys.executable, "-c", f"{program}; t.send_messages(); print(*{heavy} & set(sys.modules))"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.split() == []


def test_batches_share_no_ship(home, inbox):
    for number in range(60):
        home.write(
            inbox / f"{made_up_imo(number % 6)}-{number}.csv", plates({f"A{number}": 15}, imo=made_up_imo(number % 6))
        )
    batches = tasks.plan_sweep()["batches"]
    names = {one["arrival_id"]: one["name"] for one in arrivals.select(Warehouse(load_settings()))}
    ships = [{names[file][:7] for file in batch} for batch in batches]
    assert len(ships) == 3 and sum(map(len, ships)) == 6


def test_a_file_that_grows_while_it_is_watched_is_left_alone(home, inbox, monkeypatch):
    monkeypatch.setenv("HULLGAUGE_SETTLE_SECONDS", "1.5")
    path, done = home.write(inbox / "report.csv", plates({"A": 15})), threading.Event()

    def upload():
        while not done.wait(0.1):
            with path.open("a") as stream:
                stream.write("\n")

    threading.Thread(target=upload).start()
    try:
        assert sweep() == []
    finally:
        done.set()
    assert path.exists()


def test_a_stalled_upload_is_left_alone_however_old(home, inbox):
    home.register()
    path = home.write(inbox / "report.csv", plates({"A": 15}))
    with path.open("a"):
        os.utime(path, (time.time() - 3600,) * 2)
        assert sweep() == []
    assert [file["outcome"] for file in sweep()] == ["loaded"]


def test_a_file_replaced_after_the_plan_waits_for_the_next_sweep(home, inbox):
    home.write(inbox / "report.csv", plates({"A": 15}))
    [batch] = tasks.plan_sweep()["batches"]
    path = home.write(inbox / "report.csv", plates({"A": 12.25}))
    assert tasks.load_files(batch) == [] and path.exists()


def test_our_own_failure_raises_and_leaves_the_file(home, inbox):
    home.register()
    broken = {"type": "expect_column_values_to_be_between", "kwargs": {"column": "item", "min_value": 1}}
    home.write(home.path / "expectations" / "report.json", json.dumps({"expectations": [broken]}))
    path = home.write(inbox / "report.csv", plates({"A": 15}))
    with pytest.raises(HullgaugeError):
        sweep()
    assert path.exists()


def test_a_dated_sidecar_goes_with_its_delivery(home, inbox):
    home.register()
    home.write(inbox / "firm" / "hullgauge.toml", 'units = "inch"')
    home.write(inbox / "firm" / "may" / "hullgauge.toml", f"imo = {IMO}\nsurvey_date = 2024-05-17")
    home.write(inbox / "firm" / "may" / "a.csv", as_csv([{"Item": "A", "Side": "P", "As built": 0.6, "Gauged": 0.5}]))
    sweep()
    assert home.sql("SELECT gauged_mm FROM readings") == [(12.7,)]
    assert [path.parent.name for path in inbox.rglob("*.*")] == ["firm"]


@as_root
def test_another_users_stalled_upload_is_not_taken_for_a_whole_one(home, inbox):
    home.register()
    path = home.write(inbox / "report.csv", plates({"SOUND": 15}))
    sheet = [list(row := plates({"OTHER": 15})[0]), list(row.values())]
    for file in (path, home.write(inbox / "whole.xlsx", workbook({"A": sheet}))):
        os.chown(file, NOBODY, NOBODY)
    with path.open("a"):
        os.utime(path, (time.time() - 3600,) * 2)
        assert outcomes() == ["loaded"]
    assert path.exists() and home.statuses() == {"OTHER": "ok"}


@as_root
def test_what_is_written_after_a_file_was_taken_is_not_lost(home, inbox, monkeypatch):
    home.register()
    columns = [name for name in plates({"": 0})[0] if name != "item"] + ["item"]
    rows = [{name: row[name] for name in columns} for row in plates({"A": 15, "B12": 15, "WASTED": 12})]
    first, mark, rest = as_csv(rows).partition("B1")
    path = home.write(inbox / "deep" / "report.csv", first + mark)
    os.chown(path, NOBODY, NOBODY)
    monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", "0")
    with path.open("a") as upload:
        assert outcomes() == ["loaded"] and not path.exists() and set(home.statuses()) == {"A", "B1"}
        upload.write(rest)
    monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", "600")
    assert outcomes() == [] and path.exists() and "incomplete" in pipeline_alerts(home)["file_stuck"]
    monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", "0")
    assert outcomes() == ["loaded"] and outcomes() == [] and pipeline_alerts(home) == {}
    assert home.statuses() == {"A": "ok", "B12": "ok", "WASTED": "renew"}


@as_root
def test_a_report_that_had_to_wait_does_not_supersede_its_correction(home, inbox, monkeypatch):
    home.register()
    os.chown(home.write(inbox / "report.csv", plates({"A": 15})), NOBODY, NOBODY)
    assert outcomes() == []
    home.write(inbox / "corrected.csv", plates({"A": 12}))
    assert outcomes() == ["loaded"]
    monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", "0")
    assert outcomes() == ["loaded"] and home.statuses() == {"A": "renew"}


def test_taken_files_are_kept_for_a_time_and_one_dropped_again_is_read_again(home, inbox, monkeypatch):
    path = home.write(inbox / "ships.csv", [SHIP])
    assert outcomes() == ["loaded"]
    next(home.path.glob("taken/*/ships.csv")).rename(path)
    assert outcomes() == ["loaded"] and outcomes() == [] and list(home.path.glob("taken/*/ships.csv"))
    monkeypatch.setattr(taken, "KEPT_SECONDS", 0)
    assert outcomes() == [] and not list(home.path.glob("taken/*")) and home.table("arrivals") == []


def test_a_file_that_cannot_be_read_is_reported_once_and_loads_when_it_can_be(home, inbox, monkeypatch):
    monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", "0")
    home.register()
    paths = [home.write(inbox / f"{item}.csv", plates({item: 12})) for item in "AB"]
    for path in paths:
        path.chmod(0)
    assert outcomes() == ["quarantined"] * 2 and outcomes() == []
    assert home.run("retry").status == 1 and home.table("verify") == []
    assert {row["summary"] for row in home.table("files", "--held")} == {"The file cannot be read: Permission denied."}
    assert "2 files refused" in pipeline_alerts(home)["file_rejected"]
    home.write(inbox / "other" / "A.csv", plates({"C": 15}))
    assert outcomes() == ["loaded"] and outcomes() == [] and "A.csv" in pipeline_alerts(home)["file_stuck"]
    for path in paths:
        path.chmod(0o644)
    assert outcomes() == ["loaded"] * 2 and pipeline_alerts(home) == {} and not list(inbox.rglob("*.csv"))


def test_a_file_that_cannot_be_removed_and_a_folder_that_cannot_be_read_are_reported_once(home, inbox):
    home.register()
    kept, shut = home.write(inbox / "kept" / "a.csv", plates({"A": 15})), home.write(inbox / "shut" / "b.csv", "x")
    kept.parent.chmod(0o555)
    shut.parent.chmod(0)
    assert outcomes() == ["loaded"]
    state = tasks.unannounced_state()
    assert outcomes() == [] and tasks.unannounced_state() == state
    assert "cannot be removed" in home.table("files")[-1]["summary"]
    summary = pipeline_alerts(home)["file_stuck"]
    assert "a.csv has been handled, but cannot be removed" in summary and "inbox/shut cannot be read" in summary
    for folder in (kept.parent, shut.parent):
        folder.chmod(0o755)
    assert outcomes() == ["quarantined"] and not kept.exists() and list(pipeline_alerts(home)) == ["file_rejected"]


def test_a_file_that_we_fail_on_holds_back_no_other_and_raises_an_alert(home, inbox):
    home.load("ships.csv", [SHIP, SHIP | {"imo": OTHER_IMO}])
    home.load("first.csv", plates({"A": 15}))
    tasks.record_announced(tasks.unannounced_state())
    for part in home.path.glob("parquet/*/items-*"):
        part.unlink()
    home.write(inbox / "fails.csv", plates({"A": 14}))
    home.write(inbox / "other.csv", plates({"B": 12}, imo=OTHER_IMO, survey_date=date.today()))
    with pytest.raises(HullgaugeError, match=r"fails\.csv"):
        sweep()
    assert [path.name for path in inbox.iterdir()] == ["fails.csv"] and tasks.unannounced_state()
    [batch] = tasks.plan_outlook()
    for step in (lambda: tasks.refresh_ships(batch), tasks.refresh_pages):
        with pytest.raises(HullgaugeError):
            step()
    alerted = {(row["imo"], row["kind"]) for row in home.table("sql", "FROM alerts")}
    assert {(None, "file_stuck"), (None, "ship_stuck"), (OTHER_IMO, "renewal_required")} <= alerted
    assert 'data-status="renew"' in (home.path / "site" / "index.html").read_text()
    assert home.run("rebuild").status == 0
    assert (
        outcomes() == ["loaded"]
        and tasks.refresh_pages()
        and not any(row["imo"] is None for row in home.table("alerts"))
    )


def test_a_file_whose_loads_are_killed_gets_a_task_to_itself(home, inbox):
    for name in "ab":
        home.write(inbox / f"{name}.csv", plates({name: 15}))
    assert [len(tasks.plan_sweep()["batches"]) for _ in range(3)] == [1, 1, 2]
    assert "killed twice" in pipeline_alerts(home)["file_stuck"]


@as_root
def test_a_file_keeps_its_place_if_renamed_and_is_refused_if_its_sidecar_changes_while_it_waits(
    home, inbox, monkeypatch
):
    home.load("ships.csv", [SHIP, SHIP | {"imo": OTHER_IMO}])
    home.write(inbox / "firm" / "hullgauge.toml", f"imo = {IMO}")
    nameless = home.write(inbox / "firm" / "b.csv", as_csv(plates({"B": 12})).replace("imo", "no"))
    for path in (nameless, first := home.write(inbox / "a.csv", plates({"A": 15}))):
        os.chown(path, NOBODY, NOBODY)
    assert outcomes() == []
    home.write(inbox / "corrected.csv", plates({"A": 12}))
    assert outcomes() == ["loaded"]
    first.rename(inbox / "superseded.csv")
    home.write(inbox / "firm" / "hullgauge.toml", f"imo = {OTHER_IMO}")
    monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", "0")
    assert sorted(outcomes()) == ["loaded", "quarantined"] and home.statuses() == {"A": "renew"}


def test_an_upload_left_unfinished_keeps_no_dated_sidecar_in_place(home, inbox, monkeypatch):
    home.register()
    sidecar = home.write(inbox / "hullgauge.toml", "survey_date = 2024-05-17")
    home.write(inbox / "x.csv.filepart", "x")
    home.write(inbox / "a.csv", plates({"A": 15}))
    assert outcomes() == ["loaded"] and sidecar.exists()
    monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", "0")
    assert outcomes() == [] and not sidecar.exists()


def test_a_copy_of_the_home_reads_nothing_again(home, inbox, monkeypatch):
    home.write(inbox / "ships.csv", [SHIP])
    sweep()
    (next(home.path.glob("taken/*")) / "~$ships.csv").write_text("A spreadsheet program's lock.")
    copy = shutil.copytree(home.path, home.folder / "copy")
    monkeypatch.setenv("HULLGAUGE_HOME", str(copy))
    assert sweep() == sweep() == [] and list(copy.glob("taken/*/ships.csv"))


def test_a_zip_cut_after_its_first_workbook_is_not_that_workbook(home):
    home.register()
    with zipfile.ZipFile(path := home.folder / "both.zip", "w") as bundle:
        for item, mm in (("A", 15), ("B", 12)):
            bundle.writestr(f"{item}.xlsx", workbook({"A": [list(row := plates({item: mm})[0]), list(row.values())]}))
    assert shows_its_end(path)
    cut = path.read_bytes()[: path.stat().st_size * 3 // 4]
    assert home.send("cut.zip", cut)["outcome"] == "quarantined" and not shows_its_end(home.folder / "cut.zip")

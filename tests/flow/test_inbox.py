import json
import os
import threading
import time

import pytest

from hullgauge.demo.corrosion import made_up_imo
from hullgauge.errors import HullgaugeError
from hullgauge.flow import tasks
from tests.support import IMO, SHIP, as_csv, plates


@pytest.fixture
def inbox(home, monkeypatch):
    monkeypatch.setenv("HULLGAUGE_SETTLE_SECONDS", "0")
    return home.path / "inbox"


def sweep():
    plan = tasks.plan_sweep()
    return [file for batch in (plan["registers"], *plan["batches"]) for file in tasks.load_files(batch)]


def test_handled_files_leave_the_inbox_and_only_a_change_is_announced(home, inbox):
    assert sweep() == [] and tasks.unannounced_state() is None
    for name, content in {
        "report.csv": plates({"A": 12}),
        "ships.csv": [SHIP],
        "bad.csv": "x",
        "later.csv.part": "y",
    }.items():
        home.write(inbox / name, content)
    assert {file["name"]: file["outcome"] for file in sweep()} == {
        "ships.csv": "loaded",
        "report.csv": "loaded",
        "bad.csv": "quarantined",
    }
    assert [path.name for path in inbox.iterdir()] == ["later.csv.part"]
    assert tasks.unannounced_state() and tasks.unannounced_state() is None


def test_batches_share_no_ship(home, inbox):
    for number in range(60):
        home.write(
            inbox / f"{made_up_imo(number % 6)}-{number}.csv", plates({f"A{number}": 15}, imo=made_up_imo(number % 6))
        )
    ships = [{file["path"][:7] for file in batch} for batch in tasks.plan_sweep()["batches"]]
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

"""Made-up warehouses that earlier releases wrote. Plates are renewed under 13.0 mm.

In one, format 1 had averaged a wasted plate with a sound one. In the other, format 2 had passed over the remark "Holed,
to be renewed", and had cleared a plate on each of two ships by one reading a year later, as on a doubler.
"""

import csv
import json
import shutil
import signal
import sqlite3
import subprocess
import sys

import pytest

from tests.alerts.test_delivery import web_server
from tests.support import IMO, OTHER_IMO, ROOT, free_port, plates

KEPT = ROOT / "tests" / "warehouses" / "misjudged-in-format-1"
CLEARED = KEPT.with_name("wrongly-cleared-in-format-2")
NOW = {"Deck Plate7": "ok", "B": "annual_gauging", "No.1 WBT / Plate 1": "renew", "No.2 WBT / Plate 1": "ok"}


def unpacked(path, kept=KEPT):
    shutil.copytree(kept, path, dirs_exist_ok=True)
    with sqlite3.connect(path / "warehouse.db") as connection:
        connection.executescript((kept / "warehouse.sql").read_text())
    return path


def is_whole(home):
    assert home.statuses("current_items") == NOW
    assert home.sql("SELECT count(*) FROM item_results WHERE item = 'Deck Plate7'") == [(2,)]
    assert home.sql("SELECT name FROM files WHERE outcome = 'withdrawn'") == [("wrong.csv",)]
    assert home.sql("SELECT kind, acknowledged_by FROM alerts WHERE state = 'acknowledged'") == [
        ("annual_gauging", "Made-up")
    ]


@pytest.mark.parametrize("archive", ["whole", "lost"])
def test_the_first_command_assesses_it_again_and_says_what_changed(home, archive, caplog):
    unpacked(home.path)
    if archive == "lost":
        shutil.rmtree(home.path / "archive")
    command = home.start("status")
    assert f"{IMO} 2024-05-17 ship: annual_gauging -> renew" in command.communicate()[1] and command.returncode == 0
    changes = csv.reader((home.path / "receipts" / "upgrade-changes.csv").read_text().splitlines())
    assert [str(IMO), "2024-05-17", "No.1 WBT / Plate 1", "P", "ok", "renew"] in changes
    home.table("alerts")
    assert "upgraded" not in caplog.text
    is_whole(home)


def test_it_restores_into_either_database_and_keeps_its_spellings_through_a_rebuild(either):
    assert either.run("restore", unpacked(either.folder / "backup")).status == 0
    is_whole(either)
    assert either.run("rebuild").status == 0
    is_whole(either)


def lists_the_flags_that_came_back(home):
    """Not those that stood: two to renew and one for review. Nor the plate that two readings show as renewed."""
    with (home.path / "receipts" / "upgrade-flags.csv").open() as stream:
        listed = list(csv.DictReader(stream))
    questions = dict(home.sql("SELECT question_id, kind FROM questions WHERE state = 'open'"))
    assert [(int(row["imo"]), row["item"], row["status"], questions[row["question_id"]]) for row in listed] == [
        (OTHER_IMO, "Doubled", "renew", "renewal"),
        (IMO, "Doubled", "renew", "renewal"),
        (IMO, "Holed", "not_assessed", "remark"),
    ]
    return listed


def test_flags_that_come_back_are_listed_and_each_route_gets_one_summary(either, monkeypatch, caplog):
    assert either.run("restore", unpacked(either.folder / "backup", CLEARED)).status == 0
    listed = lists_the_flags_that_came_back(either)
    assert all(f"Question {row['question_id']}: {row['question']}" in caplog.text for row in listed)
    # The routes may be known only to Airflow, and not to the command that first brings the alerts up to date.
    alerts = {(alert["imo"], alert["kind"]) for alert in either.table("alerts") if alert["state"] == "open"}
    assert alerts >= {(imo, kind) for imo in (IMO, OTHER_IMO) for kind in ("renewal_required", "question")}

    monkeypatch.setenv("HULLGAUGE_NOTIFY_URL", f"http://127.0.0.1:{(port := free_port())}/all")
    route = f'name = "sister"\nurl = "http://127.0.0.1:{port}/sister"\nships = [{OTHER_IMO}]'
    either.write("home/alerts.toml", f"[[route]]\n{route}\n")
    with web_server(port) as received:
        assert [either.run("alerts", "send").status for _ in range(2)] == [0, 0]
        assert sorted(message.path for message in received) == ["/all", "/sister"]
        for message in received:
            assert message["title"].startswith("[critical] Hullgauge was upgraded")
            assert "Renew 1 item: Doubled S." in message["message"]
            assert (str(IMO) in message["message"]) == (message.path == "/all")

        received.clear()
        assert either.run("answer", listed[0]["question_id"], "yes", "--by", "Made-up").status == 0
        assert either.run("alerts", "send").status == 0
    assert sorted((message.path, message["title"]) for message in received) == [
        (path, f"[closed] Sister (IMO {OTHER_IMO}): {kind}")
        for path in ("/all", "/sister")
        for kind in ("question", "renewal required")
    ]


def test_a_report_that_loads_before_the_summary_is_not_hidden_in_it(home, monkeypatch):
    unpacked(home.path, CLEARED)
    home.load("third.csv", plates({"Sound": 11}, survey_date="2025-11-01"))
    monkeypatch.setenv("HULLGAUGE_NOTIFY_URL", f"http://127.0.0.1:{free_port()}/")  # Messages are only queued here.
    home.table("alerts")
    queued = home.sql("SELECT imo, kind, event FROM outbox JOIN alerts USING (alert_id) WHERE sent_at IS NULL")
    assert (IMO, "renewal_required", "escalated") in queued
    assert [event for imo, _, event in queued if imo == OTHER_IMO] == ["summary"]


# Opens the warehouse, and is killed as soon as its first ship has been committed.
KILLED = """
import os, signal, hullgauge
from hullgauge.flow.upkeep.upgrade import upgrade
from hullgauge.settings import load_settings
from hullgauge.warehouse.store import Warehouse

upgrade(Warehouse(load_settings()), lambda *_: lambda: os.kill(os.getpid(), signal.SIGKILL))
"""


def test_an_upgrade_that_is_killed_is_finished_once_by_two_commands_at_once(home):
    unpacked(home.path, CLEARED)
    assert subprocess.run([sys.executable, "-c", KILLED], timeout=120).returncode == -signal.SIGKILL
    commands = [home.start("status") for _ in range(2)]
    assert sorted("was upgraded" in command.communicate()[1] for command in commands) == [False, True]
    assert [command.returncode for command in commands] == [0, 0]
    lists_the_flags_that_came_back(home)
    assert home.table("verify") == []


def test_match_files_and_names_survive_with_no_archive(home):
    kept = KEPT.with_name("format-2")
    shutil.rmtree(unpacked(home.path, kept) / "archive")
    for query, rows in json.loads((kept / "views.json").read_text()).items():
        assert home.table("sql", query) == rows

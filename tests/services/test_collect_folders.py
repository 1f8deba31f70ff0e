"""A firm's folder: unfinished uploads, mirrors and sidecars."""

import os
import time

import pytest

from tests.services.desk import bare, sidecar, zipped
from tests.support import IMO, OTHER_IMO, as_csv, plates, workbook

pytestmark = pytest.mark.services


def test_the_firms_profile_and_sidecars_apply_and_a_sidecars_date_runs_out(desk):
    desk.home.write("home/profiles/north.toml", 'units = "mil"\n[columns]\n"Found" = "gauged_mm"')
    desk.list_firms(north='profile = "north"')
    bare, sidecar = "Item,Side,As built,Found\n{},P,{},{}\n", f"imo = {IMO}\nsurvey_date = 2024-05-17\n"
    desk.mail(desk.north, {"hullgauge.toml": sidecar + 'units = "inch"', "a.csv": bare.format("A", 0.6, 0.5)})
    desk.upload("may/hullgauge.toml", sidecar)
    desk.upload("may/b.csv", bare.format("B", 600, 400))
    assert desk.turn("imap", "sftp") == {"a.csv": "loaded", "b.csv": "loaded"}
    assert desk.home.sql("SELECT item, gauged_mm FROM readings ORDER BY 1") == [("A", 12.7), ("B", 10.16)]
    os.utime(desk.folder / "may/hullgauge.toml", (time.time() - 2 * 86400,) * 2)
    desk.upload("may/next.csv", bare.format("B", 600, 590))
    assert desk.turn("sftp") == {"next.csv": "quarantined"}


def test_an_upload_is_taken_when_whole_and_keeps_its_place_in_the_order(desk, monkeypatch):
    monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", "600")
    book = workbook({"A": [list(row := plates({"A": 12})[0]), list(row.values())]})
    desk.upload("report.csv", plates({"A": 15}), 3600)
    desk.upload("corrected.xlsx", book[:-40])
    assert desk.turn("sftp") == {}
    os.utime(desk.upload("corrected.xlsx", book), (1, 1))
    assert desk.turn("sftp") == {"corrected.xlsx": "loaded"}
    (desk.folder / "report.csv").rename(desk.folder / "renamed.csv")
    monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", "0")
    assert desk.turn("sftp") == {"renamed.csv": "loaded"} and desk.home.statuses() == {"A": "renew"}
    desk.upload("renamed.csv", plates({"A": 11.5}))
    assert desk.turn("sftp") == {"renamed.csv": "loaded"} and desk.home.sql("SELECT gauged_mm FROM readings") == [
        (11.5,)
    ]


def test_an_old_file_is_never_read_by_a_later_surveys_sidecar(desk):
    desk.upload("hullgauge.toml", sidecar(day="2019-05-17"), 600)
    desk.upload("2019.csv", bare({"A": 15}), 600)
    desk.turn("sftp")
    desk.upload("hullgauge.toml", sidecar(), 5)
    desk.upload("2024.csv", bare({"A": 12}))
    desk.turn("sftp")
    (desk.folder / "2019.csv").rename(desk.folder / "moved.csv")
    assert desk.turn("sftp") == {}
    desk.upload("mirrored.csv", bare({"A": 15}))
    desk.upload("found.csv", bare({"A": 15.5}), 5 * 365 * 86400)
    desk.upload("left.csv", bare({"A": 15.2}), 300)
    assert desk.turn("sftp") == dict.fromkeys(("mirrored.csv", "found.csv", "left.csv"), "quarantined")
    assert desk.home.statuses("current_items") == {"A": "renew"}


def test_a_waiting_file_is_not_lost_nor_given_to_the_next_ship(desk):
    desk.list_firms(ships=(IMO, OTHER_IMO))
    desk.stall(600)
    desk.upload("hullgauge.toml", sidecar(), 20)
    desk.upload("a.csv", bare({"A": 12}), 20)
    desk.upload("own/report.csv", plates({"B": 12}), 20)
    desk.upload("own/grows.csv", as_csv(plates({"C": 15, "D": 12}))[:-9], 20)
    assert desk.turn("sftp") == {}
    desk.upload("hullgauge.toml", sidecar(OTHER_IMO))
    desk.upload("own/report.csv", plates({"B": 15}, imo=OTHER_IMO))
    desk.upload("own/grows.csv", plates({"C": 15, "D": 12}))
    desk.stall(0)
    desk.turn("sftp")
    assert sorted(row["name"] for row in desk.home.table("files", "--held")) == ["a.csv", "report.csv"]
    desk.home.table("retry")
    wasted = desk.home.sql("SELECT imo, item FROM flagged_items ORDER BY ALL")
    assert wasted == [(IMO, "A"), (IMO, "B"), (IMO, "D")]


def test_a_refused_file_of_a_zip_counts_when_it_comes_loose_or_the_zip_comes_again(desk):
    bundle = zipped({"a.csv": bare({"A": 12}), "b.csv": plates({"B": 15}), "c.csv": plates({"C": 12}, imo=OTHER_IMO)})
    desk.upload("all.zip", bundle, 60)
    desk.turn("sftp")
    desk.list_firms(ships=(IMO, OTHER_IMO))
    desk.upload("all.zip", bundle)
    desk.upload("may/hullgauge.toml", sidecar())
    desk.upload("may/a.csv", bare({"A": 12}))
    desk.turn("sftp")
    assert desk.home.statuses() == {"A": "renew", "B": "ok", "C": "renew"}


def test_a_mirror_neither_renews_an_old_sidecar_nor_brings_back_a_withdrawn_file(desk):
    desk.upload("hullgauge.toml", sidecar(), 10 * 86400)
    desk.upload("wrong.csv", bare({"A": 15}), 10 * 86400)
    desk.upload("right.csv", bare({"A": 12}), 10 * 86400 - 5)
    desk.turn("sftp")
    desk.home.table("withdraw", "wrong.csv")
    desk.upload("hullgauge.toml", sidecar(), 5)
    desk.upload("other-ship.csv", bare({"A": 16}), 5)
    assert desk.turn("sftp") == {"other-ship.csv": "quarantined"}
    (desk.folder / "other-ship.csv").unlink()
    desk.upload("hullgauge.toml", sidecar(day="2024-09-01"))
    desk.upload("wrong.csv", bare({"A": 15}))
    assert desk.turn("sftp") == {"wrong.csv": "quarantined"}
    assert desk.home.sql("SELECT gauged_mm FROM readings") == [(12,)]

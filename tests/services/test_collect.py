"""Whatever the source: what a firm may send, and that it is taken and answered once. The servers are real."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.flow import tasks
from tests.services.desk import Desk, bare, zipped
from tests.services.firm_servers import BUCKET
from tests.support import IMO, OTHER_IMO, SHIP, as_csv, free_port, plates, sweep, workbook

pytestmark = pytest.mark.services


def all_text(message):
    parts = (part.get_payload(decode=True).decode() for part in message.walk() if not part.is_multipart())
    return " ".join([*map(str, message.values()), *parts])


def test_each_delivery_is_taken_once_recorded_with_its_firm_and_answered_once(either, servers, monkeypatch):
    desk = Desk(either, servers, monkeypatch)
    sent = desk.mail(
        f"A Gauger <{desk.north.upper()}>", {"ü <b>.csv": plates({"A": 12}), "bad.csv": plates({"B": 160})}
    )
    desk.upload("2024/sftp.csv", plates({"C": 15}))
    desk.upload("later.csv.part", "x")
    desk.put("/s3.csv", plates({"D": 15}, imo=OTHER_IMO))
    desk.put("-not-theirs/s3.csv", plates({"E": 15}, imo=OTHER_IMO))
    assert len(desk.turn()) == 4 and desk.turn() == {}
    assert either.sql("SELECT name, outcome, firm, source, sender FROM files WHERE firm <> '' ORDER BY name") == [
        ("bad.csv", "quarantined", "North", "imap:my_imap/INBOX", desk.north),
        ("s3.csv", "loaded", "South", f"s3:my_s3/{BUCKET}/{desk.prefix}", None),
        ("sftp.csv", "loaded", "North", f"sftp:my_sftp/{desk.folder}", None),
        ("ü <b>.csv", "loaded", "North", "imap:my_imap/INBOX", desk.north),
    ]
    by_subject = {one["Subject"]: one for one in desk.receipts(desk.north)}
    assert sorted(by_subject) == ["Receipt for sftp.csv: loaded", "Receipts: 1 loaded, 1 quarantined"]
    answer = by_subject["Receipts: 1 loaded, 1 quarantined"]
    assert (answer["In-Reply-To"], answer["Auto-Submitted"]) == (sent["Message-ID"], "auto-replied")
    assert "ü &lt;b&gt;.csv" in answer.get_body().get_content() and "H2 (line 2): 160" in all_text(answer)
    assert len(desk.receipts(desk.north)) == 2 and len(desk.receipts(desk.south)) == 1
    assert all(row["answered_at"] for row in either.table("arrivals")) and either.table("verify") == []

    # Touched, renamed, put again and numbered afresh, they are the same deliveries.
    os.utime((desk.folder / "2024/sftp.csv").rename(desk.folder / "done.csv"), (1, 1))
    time.sleep(1)
    desk.put("/s3.csv", plates({"D": 15}, imo=OTHER_IMO))
    with servers.imap(desk.ours) as client:
        client.select()
        client.copy("1", "INBOX")
    assert desk.collect() == 0 and desk.turn() == {} and len(desk.receipts(desk.north)) == 2


@pytest.mark.parametrize("at", ["collected.arrivals.add", "loading._note", "replies._send"])
def test_a_kill_loses_nothing_and_doubles_nothing(desk, at):
    desk.mail(desk.north, {"a.csv": plates({"A": 12})})
    program = f"""if True:
        import os
        from hullgauge.flow import tasks
        from hullgauge.flow.exchange import collected, loading, replies
        from tests.support import sweep
        replies._CLAIM *= 0
        {at} = lambda *_: os.kill(os.getpid(), 9)
        tasks.collect_from("imap:my_imap/INBOX"), sweep(), tasks.send_messages()
    """
    path = os.pathsep.join(sys.path)
    assert (
        subprocess.run([sys.executable, "-c", program], env=os.environ | {"PYTHONPATH": path}).returncode
        == -signal.SIGKILL
    )
    desk.turn("imap")
    assert desk.turn("imap") == {} and desk.home.statuses() == {"A": "renew"}
    assert [one["Subject"] for one in desk.receipts(desk.north)] == ["Receipt for a.csv: loaded"]


def test_a_firm_sends_only_reports_of_its_own_ships_and_hears_of_no_other(desk):
    home, worn = desk.home, {f"P{at}": 14 + at * 37 % 23 / 10 for at in range(120)} | {"WASTED": 12}
    desk.put("/south.csv", theirs := plates(worn, imo=OTHER_IMO))
    desk.turn("s3")
    before, thick = home.results(), plates({"WASTED": 16}, imo=OTHER_IMO)
    sheets = {
        name: [list(row), list(row.values())] for name, row in (("Ships", SHIP), ("Report", plates({"A": 15})[0]))
    }
    files = {
        "other.csv": thick,
        "copy.csv": theirs,
        "both.csv": plates({"A": 15}) + thick,
        "ships.csv": [SHIP | {"retired": "2020-01-01"}],
        "structure.csv": [{"imo": IMO, "item": "A", "side": "P", "member": "deck_plate", "as_built_mm": 12}],
        "matches.csv": [{"imo": IMO, "item": "A", "side": "P", "same_as": "new"}],
        "decisions.csv": [
            {"imo": IMO, "date": "2024-05-20", "decision": "survey_completed", "by": "North", "reference": "1"}
        ],
        "with-register.xlsx": workbook(sheets),
        "by-sidecar.zip": zipped({"hullgauge.toml": f"imo = {OTHER_IMO}", "a.csv": as_csv(thick).replace("imo", "no")}),
        "profile.zip": zipped({"hullgauge.toml": 'profile = "x"', "a.csv": plates({"A": 15})}),
    }
    home.write("home/profiles/south-secret.toml", "")
    desk.mail(desk.north, files)
    assert set(desk.turn("imap").values()) == {"quarantined"}
    assert home.run("retry").status == 1 and home.results() == before
    assert home.sql("SELECT count(*) FROM held_files WHERE firm = 'North'") == [(len(files) + 1,)]

    # The operator is told that the readings are another ship's. The firm is not.
    desk.mail(desk.north, {"mine.csv": plates(worn)})
    assert desk.turn("imap") == {"mine.csv": "loaded"}
    assert str(OTHER_IMO) in next(home.path.glob("receipts/mine.csv.*.json")).read_text()
    told = " ".join(map(all_text, desk.receipts(desk.north)))
    assert "not listed for North" in told and "only gauging reports" in told
    assert not [word for word in (str(OTHER_IMO), "South", "south", "another ship") if word in told]

    desk.list_firms(ships=(IMO, OTHER_IMO))
    assert home.table("retry", "other.csv")[0]["outcome"] == "loaded"


def test_a_source_that_is_down_stops_no_other_and_what_it_held_cannot_undo_a_correction(desk):
    desk.upload("report.csv", plates({"A": 15}), 60)
    desk.mail(desk.north, {"corrected.csv": plates({"A": 12})})
    desk.connect(sftp=free_port())
    desk.monkeypatch.delenv("AIRFLOW_CONN_MY_S3")
    for kind in ("sftp", "s3"):
        with pytest.raises(HullgaugeError, match="cannot be collected from"):
            desk.collect(kind)
    assert desk.turn("imap") == {"corrected.csv": "loaded"}
    assert "(North)" in (summary := desk.faults()["source_down"]) and "my_s3" in summary
    assert desk.home.run("report").status == 0 and "(North)" in (desk.home.path / "site/index.html").read_text()
    assert [bool(row["fault"]) for row in desk.home.table("firms")] == [False, True, False, True]
    desk.connect()
    assert desk.turn() == {"report.csv": "loaded"} and desk.faults() == {} and desk.home.statuses() == {"A": "renew"}
    assert desk.home.sql("SELECT kind, state FROM questions") == [("correction", "open")]
    desk.home.write("home/firms.toml", "[[firm]\n")
    with pytest.raises(UsageError):
        desk.collect()
    assert "Nothing is collected" in desk.faults()["source_down"]


def test_a_receipt_waits_for_the_mail_server(desk):
    desk.upload("a.csv", plates({"A": 15}))
    desk.connect(smtp=free_port())
    with pytest.raises(HullgaugeError, match="receipt for North"):
        desk.turn("sftp")
    assert list(desk.faults()) == ["receipt_unsent"]
    desk.connect()
    assert [tasks.send_receipts(), tasks.send_receipts()] == [1, 0] and desk.faults() == {}
    [receipt] = [part for part in desk.receipts(desk.north)[0].walk() if str(part.get_filename()).endswith(".json")]
    assert json.loads(receipt.get_content())["outcome"] == "loaded"


def test_after_the_loss_of_the_database_the_ledger_keeps_its_firms_and_nobody_is_answered_again(desk):
    desk.upload("a.csv", plates({"A": 12}))
    desk.mail(desk.north, {"b.csv": plates({"B": 16}, imo=OTHER_IMO)})
    desk.turn("imap", "sftp")
    before = desk.home.sql(query := "SELECT name, outcome, firm, source, sender FROM files ORDER BY ALL")
    for path in desk.home.path.glob("warehouse.db*"):
        path.unlink()
    shutil.rmtree(desk.home.path / "parquet")
    desk.home.run("rebuild")
    desk.turn("imap", "sftp")
    assert desk.home.sql(query) == before and len(desk.receipts(desk.north)) == 2


def test_a_file_sent_again_keeps_its_place_and_someone_is_told_if_it_was_meant_not_to(desk):
    desk.list_firms(ships=(OTHER_IMO,))
    desk.mail(desk.north, {"first.csv": plates({"A": 15})})
    desk.turn("imap")
    desk.list_firms()
    desk.mail(desk.north, {"corrected.csv": plates({"A": 12})})
    desk.mail(desk.north, {"first.csv": plates({"A": 15})})
    assert desk.turn("imap") == {"corrected.csv": "loaded", "first.csv": "quarantined"}
    assert [row["name"] for row in desk.home.table("files", "--held")] == ["first.csv"]
    assert desk.home.table("retry")[0]["outcome"] == "loaded" and desk.home.statuses() == {"A": "renew"}
    desk.mail(desk.north, {"first.csv": plates({"A": 15})})
    assert desk.turn("imap") == {"first.csv": "quarantined"} and desk.home.statuses() == {"A": "renew"}
    assert [row["summary"][:26] for row in desk.home.table("files", "--held")] == ["This very file came before"]


def test_another_ships_report_of_the_same_name_corrects_nothing(desk):
    desk.mail(desk.north, {"report.csv": bare({"A": 12})})
    desk.turn("imap")
    desk.mail(desk.north, {"report.csv": plates({"B": 15})})
    assert desk.turn("imap") == {"report.csv": "loaded"} and "file_rejected" in desk.faults()


def test_one_mail_or_name_that_cannot_be_fetched_is_named_and_stops_no_other(desk):
    desk.mail(desk.north, {"a.csv": plates({"A": 15})})
    [stored] = (path for path in (desk.servers.folder / "mail" / desk.ours).glob("*/*") if path.parent.name != "tmp")
    stored.chmod(0)
    desk.mail(desk.north, {"b.csv": plates({"B": 15})})
    desk.upload(os.fsdecode(b"old/K\xf8benhavn.csv"), "x")
    desk.upload("c.csv", plates({"C": 15}))
    for kind, named in (("imap", "UID 1 "), ("sftp", "benhavn.csv")):
        with pytest.raises(HullgaugeError, match=named):
            desk.collect(kind)
    assert sorted(file["name"] for file in sweep()) == ["b.csv", "c.csv"]


def test_a_firms_files_load_in_one_batch(desk):
    for at in range(30):
        desk.upload(f"{at}.csv", plates({f"A{at}": 15}))
    desk.collect("sftp")
    assert list(map(len, tasks.plan_sweep()["batches"])) == [30]

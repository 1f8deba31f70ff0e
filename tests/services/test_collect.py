"""What the collecting and sending tasks do, through Airflow's hooks, against real servers. The firms are made up."""

import base64
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import time
import uuid
import zipfile

import pytest

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.flow import tasks
from tests.services.firm_servers import BUCKET, as_bytes, firm_servers, letter
from tests.support import IMO, OTHER_IMO, SHIP, as_csv, free_port, plates, sweep, workbook

pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    with pytest.MonkeyPatch.context() as monkeypatch, firm_servers() as started:
        monkeypatch.setenv("AIRFLOW_HOME", str(tmp_path_factory.mktemp("airflow")))
        yield started


class Desk:
    """Two firms, a ship each. North has an SFTP folder and South one on S3. Both may write to our mailbox."""

    def __init__(self, home, servers, monkeypatch):
        self.home, self.servers, self.monkeypatch, own = home, servers, monkeypatch, uuid.uuid4().hex[:8]
        self.ours, self.north, self.south = (f"{own}@{name}.example" for name in ("owner", "north", "south"))
        self.folder, self.prefix = home.folder / "sftp", own
        self.folder.mkdir()
        self.connect()
        monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", "0")
        home.load("ships.csv", [SHIP, SHIP | {"imo": OTHER_IMO, "name": "Southern"}])
        self.list_firms()

    def connect(self, **ports):
        for name, value in self.servers.connections(self.ours, **ports).items():
            self.monkeypatch.setenv(name, value)

    def list_firms(self, mailbox="", north="", ships=(IMO,), also=()):
        text = f"""
            receipts = {{ connection = "my_smtp", from = "{self.ours}" }}
            [[mailbox]]
            connection = "my_imap"
            {mailbox}
            [[firm]]
            name = "North"
            ships = {list(ships)}
            addresses = {[self.north, *also]}
            sftp = {{ connection = "my_sftp", folder = "{self.folder}" }}
            {north}
            [[firm]]
            name = "South"
            ships = [{OTHER_IMO}]
            addresses = ["{self.south}"]
            s3 = {{ connection = "my_s3", bucket = "{BUCKET}", folder = "{self.prefix}" }}
        """
        self.home.write("home/firms.toml", text)

    def mail(self, sender, files, **headers):
        self.servers.send(message := letter(sender, files, self.ours, **headers))
        return message

    def upload(self, name, content, seconds_ago=0):
        path = self.home.write(self.folder / name, content)
        os.utime(path, (time.time() - seconds_ago,) * 2)
        return path

    def stall(self, seconds):
        self.monkeypatch.setenv("HULLGAUGE_STALL_SECONDS", str(seconds))

    def put(self, key, content):
        self.servers.s3.put_object(Bucket=BUCKET, Key=f"{self.prefix}{key}", Body=as_bytes(content))

    def collect(self, *kinds):
        return sum(tasks.collect_from(one) for one in tasks.list_sources() if one.startswith(kinds or ""))

    def turn(self, *kinds):
        """Collect, load and answer. Returns the outcomes by name."""
        self.collect(*kinds)
        outcomes = {file["name"]: file["outcome"] for file in sweep()}
        tasks.send_messages()
        return outcomes

    def receipts(self, address):
        return self.servers.mail_of(address)

    def faults(self):
        return {alert["kind"]: alert["summary"] for alert in self.home.table("alerts") if alert["imo"] is None}


@pytest.fixture
def desk(home, servers, monkeypatch):
    return Desk(home, servers, monkeypatch)


def all_text(message):
    parts = (part.get_payload(decode=True).decode() for part in message.walk() if not part.is_multipart())
    return " ".join([*map(str, message.values()), *parts])


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as bundle:
        for name, content in files.items():
            bundle.writestr(name, as_bytes(content))
    return buffer.getvalue()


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


def test_strangers_and_machines_are_never_answered_and_a_strangers_report_is_kept_unread(desk):
    new, report = desk.north.replace("@", "-new@"), plates({"A": 12})
    desk.mail(f'"{desk.north}" <{new}>', {"report.csv": report, "virus.exe": "x"}, Reply_To=desk.north)
    desk.mail(f"{desk.north}, {new}", {"two.csv": plates({"B": 12})})
    desk.mail(desk.north, {}, In_Reply_To=f"<{'0' * 24}@owner.example>")
    desk.mail(desk.north, {"away.docx": "x"}, Auto_Submitted="auto-replied")
    desk.mail(desk.north, {"robot.csv": plates({"C": 15})}, Precedence="bulk")
    assert desk.turn("imap") == {"report.csv": "quarantined", "two.csv": "quarantined", "robot.csv": "loaded"}
    assert f"Unknown sender: {new}" in desk.faults()["file_rejected"]
    # Another sender's file of that name does not stand in for it.
    desk.put("/report.csv", plates({"D": 15}, imo=OTHER_IMO))
    desk.turn("s3")
    assert len(desk.home.table("files", "--held")) == 2
    desk.list_firms(also=[new])
    assert [row["outcome"] for row in desk.home.table("retry", status=1)] == ["loaded", "quarantined"]
    assert desk.turn("imap") == {} and desk.receipts(desk.north) == desk.receipts(new) == []


def test_where_dmarc_is_required_only_our_own_servers_word_counts(desk):
    desk.list_firms(mailbox="require_dmarc = true")
    passed, failed = (
        f"mx.owner.example; dmarc={word} (p=reject) header.from=north.example" for word in ("pass", "fail")
    )
    results = {
        "passed": [passed],
        "none": [],
        "below": [failed, passed],
        "quoted": ['mx.owner.example; spf=pass smtp.mailfrom="; dmarc=pass header.from=north.example "@x.example'],
        "elsewhere": [passed.replace("north", "other")],
    }
    for name, headers in results.items():
        raw = letter(desk.north, {f"{name}.csv": plates({name: 15})}).as_bytes()
        desk.servers.deliver(desk.ours, "".join(f"Authentication-Results: {one}\n" for one in headers).encode() + raw)
    assert [name for name, outcome in desk.turn("imap").items() if outcome == "loaded"] == ["passed.csv"]
    assert len(desk.receipts(desk.north)) == 1


def test_the_files_of_a_mail_are_those_that_its_sender_meant(desk):
    whole = letter(desk.north, {"report.csv": plates({f"A{at}": 15 for at in range(99)})})
    desk.servers.deliver(desk.ours, whole.as_bytes()[:-2000])
    forwarded = letter(desk.north, {"corrected.csv": plates({"B": 12}), "ATT00001.txt": "Regards"})
    forwarded.add_attachment(b"logo", "image", "png", filename="logo.png", cid="<logo>")
    forwarded.add_attachment(letter("gauger@afloat.example", {"inner.csv": plates({"B": 15})}))
    desk.servers.deliver(desk.ours, forwarded.as_bytes())
    inner = base64.encodebytes(letter(desk.north, {"encoded.csv": plates({"C": 15})}).as_bytes()).decode()
    desk.servers.deliver(
        desk.ours,
        f"From: {desk.north}\nContent-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n{inner}".encode(),
    )
    desk.mail(desk.north, {}, Subject="See the link")
    outcomes = desk.turn("imap")
    assert [name for name in sorted(outcomes) if outcomes[name] == "loaded"] == [
        "corrected.csv",
        "encoded.csv",
        "inner.csv",
    ]
    assert len(outcomes) == 5 and outcomes["report.csv"] == outcomes["mail: See the link"] == "quarantined"
    assert desk.home.statuses() == {"B": "renew", "C": "ok"}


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


def test_a_source_that_is_down_stops_no_other_and_what_it_held_keeps_its_place(desk):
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


def bare(gauged):
    return [
        {name: value for name, value in row.items() if name not in ("imo", "survey_date")} for row in plates(gauged)
    ]


def sidecar(imo=IMO, day="2024-05-17"):
    return f"imo = {imo}\nsurvey_date = {day}\n"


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


def test_a_mail_is_answered_once_a_loop_ends_and_a_bounce_is_alerted(desk):
    desk.servers.deliver(
        desk.ours, b"Received: by an alias\n" + desk.mail(desk.north, {"a.csv": plates({"A": 15})}).as_bytes()
    )
    desk.turn("imap")
    for _ in range(4):
        ours = desk.receipts(desk.north)[-1]["Message-ID"]
        desk.mail(desk.north, {"terms.txt": "Our terms"}, In_Reply_To=ours)
        desk.turn("imap")
    assert len(desk.receipts(desk.north)) == 3
    desk.servers.deliver(
        desk.ours, f"From: MAILER-DAEMON@north.example\n\nAction: failed\nMessage-ID: {ours}\n".encode()
    )
    desk.turn("imap")
    assert "North came back" in desk.faults()["receipt_unsent"]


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


def test_an_attached_mails_sidecar_is_lent_to_no_other_and_an_odd_from_is_still_the_firms(desk):
    both = letter(desk.north, {"other-ship.csv": bare({"A": 16})})
    both.add_attachment(letter(desk.north, {"hullgauge.toml": sidecar(), "a.csv": bare({"A": 12})}))
    desk.servers.deliver(desk.ours, both.as_bytes())
    for item, name in (("B", '"North\n Gauging"'), ("C", desk.north)):
        raw = letter("x@x.example", {f"{item}.csv": plates({item: 15})}).as_bytes()
        desk.servers.deliver(desk.ours, raw.replace(b"x@x.example", f"{name} <{desk.north}>".encode()))
    assert desk.turn("imap") == {
        "a.csv": "quarantined",
        "other-ship.csv": "quarantined",
        "B.csv": "loaded",
        "C.csv": "loaded",
    }


def test_a_firms_files_load_in_one_batch(desk):
    for at in range(30):
        desk.upload(f"{at}.csv", plates({f"A{at}": 15}))
    desk.collect("sftp")
    assert list(map(len, tasks.plan_sweep()["batches"])) == [30]

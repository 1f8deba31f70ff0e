"""Two made-up firms, and the files that they send."""

import io
import os
import time
import uuid
import zipfile

from hullgauge.flow import tasks
from tests.services.firm_servers import BUCKET, as_bytes, letter
from tests.support import IMO, OTHER_IMO, SHIP, plates, sweep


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


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as bundle:
        for name, content in files.items():
            bundle.writestr(name, as_bytes(content))
    return buffer.getvalue()


def bare(gauged):
    return [
        {name: value for name, value in row.items() if name not in ("imo", "survey_date")} for row in plates(gauged)
    ]


def sidecar(imo=IMO, day="2024-05-17"):
    return f"imo = {imo}\nsurvey_date = {day}\n"

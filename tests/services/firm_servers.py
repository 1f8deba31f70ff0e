"""Dovecot, OpenSSH, moto's S3 and an SMTP server, on loopback, with the Airflow connections that reach them."""

import getpass
import grp
import imaplib
import json
import os
import pwd
import shutil
import smtplib
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from email import message_from_bytes, policy
from email.message import EmailMessage
from email.utils import make_msgid
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller

from tests.services.airflow_support import running
from tests.support import as_csv, free_port, wait_for

OURS, PASSWORD, BUCKET = "reports@owner.example", "made-up-password", "made-up-reports"

_DOVECOT = """
base_dir = {folder}/run
state_dir = {folder}/state
log_path = /dev/stderr
protocols = imap
listen = 127.0.0.1
ssl = no
disable_plaintext_auth = no
auth_failure_delay = 0
default_login_user = {user.pw_name}
default_internal_user = {user.pw_name}
default_internal_group = {group}
first_valid_uid = 1
mail_location = maildir:{folder}/mail/%u
passdb {{
  driver = static
  args = password={password}
}}
userdb {{
  driver = static
  args = uid={user.pw_uid} gid={user.pw_gid} home={folder}/mail/%u
}}
service anvil {{
  chroot =
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {port}
  }}
}}
"""


def program(name):
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") or pytest.skip(f"{name} is not installed.")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def letter(sender, files, to=OURS, **headers):
    """`files` are rows or bytes, by name."""
    message = EmailMessage()
    for name, value in (
        {"From": sender, "To": to, "Subject": "Gaugings", "Message_ID": make_msgid("", "x")} | headers
    ).items():
        message[name.replace("_", "-")] = value
    message.set_content("Please find the report attached.")
    for name, content in files.items():
        message.add_attachment(as_bytes(content), "application", "octet-stream", filename=name)
    return message


def as_bytes(content):
    content = as_csv(content) if isinstance(content, list) else content
    return content.encode() if isinstance(content, str) else content


class Servers:
    """Mail sent by SMTP is delivered to its recipient's mailbox in Dovecot."""

    def __init__(self, stack):
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="hullgauge-")))
        self.folder.chmod(0o755)
        self.user = pwd.getpwnam("nobody") if os.geteuid() == 0 else pwd.getpwuid(os.geteuid())
        self.ports = {name: free_port() for name in ("imap", "sftp", "s3", "smtp")}
        for name, command in {"imap": self._dovecot(), "sftp": self._sshd(), "s3": self._moto()}.items():
            stack.enter_context(running(command, self.folder / f"{name}.log"))
        smtp = Controller(self, hostname="127.0.0.1", port=self.ports["smtp"], server_hostname="mx.owner.example")
        smtp.start()
        stack.callback(smtp.stop)
        for name, port in self.ports.items():
            wait_for(name, lambda port=port: is_listening(port), 60)
        self.s3 = self._s3_client()
        self.s3.create_bucket(Bucket=BUCKET)

    def _dovecot(self):
        values = {"folder": self.folder, "user": self.user, "group": grp.getgrgid(self.user.pw_gid).gr_name}
        (settings := self.folder / "dovecot.conf").write_text(
            _DOVECOT.format(**values, password=PASSWORD, port=self.ports["imap"])
        )
        (self.folder / "mail").mkdir()
        shutil.chown(self.folder / "mail", self.user.pw_uid, self.user.pw_gid)
        return [program("dovecot"), "-F", "-c", settings]

    def _sshd(self):
        sshd = program("sshd")
        for key in ("host", "client"):
            subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", self.folder / key], check=True)
        if os.geteuid() == 0:
            Path("/run/sshd").mkdir(exist_ok=True)  # It will not start as root without this.
        lines = (
            f"ListenAddress 127.0.0.1:{self.ports['sftp']}",
            f"HostKey {self.folder}/host",
            f"AuthorizedKeysFile {self.folder}/client.pub",
            "PasswordAuthentication no\nStrictModes no\nPidFile none",
            "Subsystem sftp internal-sftp\nForceCommand internal-sftp\nDisableForwarding yes",
        )
        (self.folder / "sshd.conf").write_text("\n".join(lines) + "\n")
        return [sshd, "-D", "-e", "-f", self.folder / "sshd.conf"]

    def _moto(self):
        return [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(self.ports["s3"])]

    def _s3_client(self):
        import boto3

        keys = {"aws_access_key_id": "made-up", "aws_secret_access_key": PASSWORD, "region_name": "us-east-1"}
        return boto3.client("s3", endpoint_url=f"http://127.0.0.1:{self.ports['s3']}", **keys)

    async def handle_DATA(self, server, session, envelope):
        for address in envelope.rcpt_tos:
            self.deliver(address, envelope.content)
        return "250 OK"

    def deliver(self, address, raw):
        with self.imap(address) as client:
            assert client.append("INBOX", None, None, raw)[0] == "OK"

    def imap(self, address):
        client = imaplib.IMAP4("127.0.0.1", self.ports["imap"])
        client.login(address, PASSWORD)
        return client

    def send(self, message):
        with smtplib.SMTP("127.0.0.1", self.ports["smtp"], "firm.example") as client:
            client.send_message(message, "bounces@firm.example")

    def mail_of(self, address):
        with self.imap(address) as client:
            client.select(readonly=True)
            fetched = (
                client.fetch(number, "(BODY.PEEK[])")[1][0][1] for number in client.search(None, "ALL")[1][0].split()
            )
            return [message_from_bytes(raw, policy=policy.default) for raw in fetched]

    def connections(self, mailbox=OURS, **ports):
        """As environment variables. `ports` stand in for the servers' own."""
        ports = self.ports | ports
        host_key = " ".join((self.folder / "host.pub").read_text().split()[:2])
        ssh = {"key_file": str(self.folder / "client"), "host_key": host_key, "no_host_key_check": False}
        s3 = {"endpoint_url": f"http://127.0.0.1:{ports['s3']}", "region_name": "us-east-1"}
        found = {
            "imap": {"conn_type": "imap", "login": mailbox, "password": PASSWORD, "extra": {"use_ssl": False}},
            "sftp": {"conn_type": "sftp", "login": getpass.getuser(), "extra": ssh | {"look_for_keys": False}},
            "s3": {"conn_type": "aws", "login": "made-up", "password": PASSWORD, "extra": s3},
            "smtp": {"conn_type": "smtp", "extra": {"disable_ssl": True, "disable_tls": True}},
        }
        return {"AWS_EC2_METADATA_DISABLED": "true"} | {
            f"AIRFLOW_CONN_MY_{name.upper()}": json.dumps(
                own | ({} if name == "s3" else {"host": "127.0.0.1", "port": ports[name]})
            )
            for name, own in found.items()
        }


@contextmanager
def firm_servers():
    with ExitStack() as stack:
        yield Servers(stack)

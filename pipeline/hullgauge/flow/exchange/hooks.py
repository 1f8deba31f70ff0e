"""The one module that imports Airflow: its providers' hooks, opened by the id of a connection."""

from __future__ import annotations

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from imaplib import IMAP4
from typing import Any

from hullgauge.errors import UsageError

# A server that stays silent this long is down.
_SILENT_SECONDS = 60


@contextmanager
def imap(connection: str) -> Iterator[IMAP4]:
    with _extra("imap"):
        from airflow.providers.imap.hooks.imap import ImapHook
    # The hook sets no time limit of its own.
    before = socket.getdefaulttimeout()
    socket.setdefaulttimeout(_SILENT_SECONDS)
    try:
        client = ImapHook(connection).get_conn().mail_client
    finally:
        socket.setdefaulttimeout(before)
    assert client is not None
    try:
        yield client
    finally:
        with suppress(OSError, IMAP4.error):
            client.shutdown()


@contextmanager
def sftp(connection: str) -> Iterator[Any]:
    """Paramiko's client."""
    with _extra("sftp"):
        from airflow.providers.sftp.hooks.sftp import SFTPHook
    with SFTPHook(ssh_conn_id=connection).get_managed_conn() as client:
        client.get_channel().settimeout(_SILENT_SECONDS)
        yield client


@contextmanager
def s3(connection: str) -> Iterator[Any]:
    """Boto's client."""
    with _extra("s3"):
        from airflow.providers.amazon.aws.hooks.s3 import S3Hook
    # The hook would take a missing connection to mean this machine's own credentials, at Amazon's own address.
    S3Hook.get_connection(connection)
    yield S3Hook(aws_conn_id=connection).get_conn()


@contextmanager
def smtp(connection: str) -> Iterator[Any]:
    """The hook itself, logged in."""
    with _extra("airflow"):
        from airflow.providers.smtp.hooks.smtp import SmtpHook
    with SmtpHook(connection) as hook:
        yield hook


@contextmanager
def _extra(name: str) -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError:
        raise UsageError(f"Its provider is not installed. Install Hullgauge with the extra [{name}].") from None

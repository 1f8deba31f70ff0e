"""Collecting from a mailbox. It is only read: no mail is flagged, moved or deleted, so people may read it too."""

from __future__ import annotations

import hashlib
import imaplib
import re
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from hullgauge.errors import HullgaugeError
from hullgauge.flow.exchange import collected, hooks
from hullgauge.flow.exchange.collected import Fetched
from hullgauge.flow.exchange.letters import Letter, read_letter
from hullgauge.flow.firms import Firms, Mailbox
from hullgauge.intake.files import limits, unreadable
from hullgauge.intake.options import SIDECAR
from hullgauge.warehouse import arrivals, tables
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse

_MAIL_BYTES = limits.FILE_BYTES * 3 // 2
# Of a stranger's mail or a machine's, only these are kept.
_LIKE_REPORTS = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods", ".pdf", ".zip", ".toml")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def collect(warehouse: Warehouse, firms: Firms, mailbox: Mailbox) -> int:
    """Returns how many files are new."""
    places = sa.select(tables.arrivals.c.place).filter_by(source=mailbox.source)
    known, count = {row["place"] for row in warehouse.database.rows(places)}, 0
    deadline = time.monotonic() + collected.SECONDS_A_COLLECTION
    with hooks.imap(mailbox.connection) as client:
        quoted = re.sub(r'["\\]', r"\\\g<0>", mailbox.folder)
        _answer(client.select(f'"{quoted}"', readonly=True))
        validity = int(client.response("UIDVALIDITY")[1][0] or 0)
        day = mailbox.since
        wanted = f"SINCE {day.day}-{_MONTHS[day.month - 1]}-{day.year}" if day else "ALL"
        for uid in sorted(map(int, b" ".join(filter(None, _answer(client.uid("SEARCH", wanted)))).split())):
            if (place := f"{validity}/{uid}") not in known and time.monotonic() < deadline:
                count += _take(warehouse, firms, mailbox, place, client, str(uid))
    return count


def _answer(response: tuple[str, list[Any]]) -> list[Any]:
    status, lines = response
    if status != "OK":
        raise HullgaugeError(b" ".join(line for line in lines if isinstance(line, bytes)).decode(errors="replace"))
    return lines


def _take(warehouse: Warehouse, firms: Firms, mailbox: Mailbox, place: str, client: imaplib.IMAP4, uid: str) -> int:
    facts = b" ".join(filter(None, _answer(client.uid("FETCH", uid, "(RFC822.SIZE INTERNALDATE)"))))
    if not ((size := re.search(rb"RFC822\.SIZE (\d+)", facts)) and (came := imaplib.Internaldate2tuple(facts))):
        return 0  # It has been deleted since the search.
    is_too_large = int(size[1]) > _MAIL_BYTES
    parts = _answer(client.uid("FETCH", uid, "(BODY.PEEK[HEADER])" if is_too_large else "(BODY.PEEK[])"))
    if (raw := next((part[1] for part in parts if isinstance(part, tuple)), None)) is None:
        return 0
    letter, digest = read_letter(raw), hashlib.sha256(raw).hexdigest()
    if is_too_large or letter.is_cut:
        why = f"the mail is over {_MAIL_BYTES:,} bytes" if is_too_large else "the mail is cut short or damaged"
        names = [name for name, _ in letter.files if name != SIDECAR] or [f"mail: {letter.subject}"]
        letter.files = [(name, unreadable.stand_in(why, f"{digest} {at}")) for at, name in enumerate(names)]
    sender = letter.sender or "no single address"
    if mailbox.require_dmarc and not letter.passed_dmarc:
        sender += ", which did not pass DMARC"
    firm = firms.writing_from(sender)
    is_answered = bool(firm and firms.receipts and not letter.is_automatic)
    if not firm or letter.is_automatic:
        letter.files = [
            (name, data)
            for name, data in letter.files
            if name.lower().endswith(_LIKE_REPORTS) or (firm and is_too_large)
        ]
    # The server's time has whole seconds, and is rounded up: a mail must not seem older than what it corrects.
    received_at = datetime.fromtimestamp(time.mktime(came), UTC).replace(tzinfo=None) + timedelta(seconds=1)
    own = {"firm": firm and firm.name, "sender": sender, "received_at": min(received_at, now())}
    delivery = _files(letter, mailbox.source, place, digest, own)
    # Known by its bytes: a mailbox that has been moved or rebuilt numbers its mail afresh.
    is_again = delivery and arrivals.select(
        warehouse, tables.arrivals.c.arrival_id == delivery[0].arrival["arrival_id"]
    )
    if is_again or not delivery:
        note = "The same mail as before." if is_again else "No file is attached."
        identity = arrivals.arrival_id(mailbox.source, place)
        delivery = [Fetched(arrivals.new(identity, mailbox.source, place, letter.subject, note=note, **own))]
    reply = {"firm": firm.name, "sender": sender, "in_reply_to": letter.message_id} if firm and is_answered else None
    return collected.record(warehouse, delivery, reply)


def _files(letter: Letter, source: str, place: str, digest: str, own: dict[str, Any]) -> list[Fetched]:
    """A sidecar speaks for all the mail's files."""
    sidecars = {data for name, data in letter.files if name.lower() == SIDECAR}
    with tempfile.TemporaryDirectory(prefix="hullgauge-") as scratch:
        (path := Path(scratch, SIDECAR)).write_bytes(next(iter(sidecars), b""))
        own = own | collected.sidecar_columns([path])
    if len(sidecars) > 1:
        own["sidecar_fault"] = "The mail has more than one. Send a mail for each, or zip each with its files."
    return [
        Fetched(arrivals.new(arrivals.arrival_id(digest, at), source, place, name, **own), data)
        for at, (name, data) in enumerate(letter.files)
        if name.lower() != SIDECAR
    ]

"""Collecting from a mailbox. It is only read: no mail is flagged, moved or deleted, so people may read it too."""

from __future__ import annotations

import imaplib
import re
import time
from datetime import UTC, datetime, timedelta
from typing import Any

import sqlalchemy as sa

from hullgauge.errors import HullgaugeError, in_words
from hullgauge.flow.exchange import collected, hooks
from hullgauge.flow.exchange.firms_mail import take_letter
from hullgauge.flow.exchange.letters import read_letter
from hullgauge.flow.firms import Firms, Mailbox
from hullgauge.intake.files import limits
from hullgauge.warehouse import tables
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse

_MAIL_BYTES = limits.FILE_BYTES * 3 // 2
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def collect(warehouse: Warehouse, firms: Firms, mailbox: Mailbox) -> int:
    """Returns how many files are new. A mail that the server will not give stops no other, and is raised at the end."""
    places = sa.select(tables.arrivals.c.place).filter_by(source=mailbox.source)
    done, count, failures = {row["place"] for row in warehouse.database.rows(places)}, 0, list[str]()
    deadline, is_through = time.monotonic() + collected.SECONDS_A_COLLECTION, False
    while not is_through:
        with hooks.imap(mailbox.connection) as client:
            is_through = True
            for place, uid in _listing(client, mailbox):
                if place in done or time.monotonic() > deadline:
                    continue
                done.add(place)
                try:
                    mail = _fetch(client, uid)
                except (imaplib.IMAP4.error, HullgaugeError, OSError) as error:
                    failures.append(f"the mail with UID {uid} cannot be fetched: {in_words(error)}")
                    is_through = False  # The server may have hung up over it.
                    break
                if mail:
                    letter, came, is_whole = read_letter(mail[0]), mail[1], mail[2]
                    letter.is_cut |= not is_whole
                    count += take_letter(warehouse, firms, mailbox, letter, place, came)
    if failures:
        raise HullgaugeError(" ".join(failures))
    return count


def _listing(client: imaplib.IMAP4, mailbox: Mailbox) -> list[tuple[str, str]]:
    """Each mail's place and UID, oldest first."""
    quoted, day = re.sub(r'["\\]', r"\\\g<0>", mailbox.folder), mailbox.since
    _answer(client.select(f'"{quoted}"', readonly=True))
    validity = int(client.response("UIDVALIDITY")[1][0] or 0)
    found = _answer(client.uid("SEARCH", f"SINCE {day.day}-{_MONTHS[day.month - 1]}-{day.year}" if day else "ALL"))
    return [(f"{validity}/{uid}", str(uid)) for uid in sorted(map(int, b" ".join(filter(None, found)).split()))]


def _fetch(client: imaplib.IMAP4, uid: str) -> tuple[bytes, datetime, bool] | None:
    """Its bytes, when it came, and whether that is all of it and not just its headers. None if it has been deleted."""
    facts = b" ".join(filter(None, _answer(client.uid("FETCH", uid, "(RFC822.SIZE INTERNALDATE)"))))
    if not ((size := re.search(rb"RFC822\.SIZE (\d+)", facts)) and (came := imaplib.Internaldate2tuple(facts))):
        return None
    is_whole = int(size[1]) <= _MAIL_BYTES
    parts = _answer(client.uid("FETCH", uid, "(BODY.PEEK[])" if is_whole else "(BODY.PEEK[HEADER])"))
    # The server's time has whole seconds, and is rounded up. A mail with no Message-ID is known by it.
    moment = datetime.fromtimestamp(time.mktime(came), UTC).replace(tzinfo=None) + timedelta(seconds=1)
    return next(((part[1], min(moment, now()), is_whole) for part in parts if isinstance(part, tuple)), None)


def _answer(response: tuple[str, list[Any]]) -> list[Any]:
    status, lines = response
    if status != "OK":
        raise HullgaugeError(b" ".join(line for line in lines if isinstance(line, bytes)).decode(errors="replace"))
    return lines

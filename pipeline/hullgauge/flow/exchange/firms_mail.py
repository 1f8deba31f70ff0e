"""What a mail counts for: whose it is, which of its files are kept, and whether it is answered."""

from __future__ import annotations

import hashlib
import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from hullgauge.catalogue.column import names
from hullgauge.flow.exchange import collected, replies, sidecars
from hullgauge.flow.exchange.collected import Fetched
from hullgauge.flow.exchange.letters import Letter
from hullgauge.flow.firms import NOT_VERIFIED, Firms, Mailbox
from hullgauge.intake.files import unreadable
from hullgauge.intake.options import SIDECAR
from hullgauge.warehouse import arrivals, tables
from hullgauge.warehouse.store import Warehouse

File = tuple[str, bytes]

# Of a stranger's mail or an automatic answer, only these are kept.
_LIKE_REPORTS = names(
    ".csv .tsv .txt .dat .xls .xlsx .xlsm .xlsb .ods .fods .docx .xml .htm .html .mht .mhtml .pdf .zip .toml"
)
_A_LOOP = timedelta(days=1)


def take_letter(
    warehouse: Warehouse, firms: Firms, mailbox: Mailbox, letter: Letter, place: str, came: datetime
) -> int:
    """Returns how many files are new."""
    sender = letter.sender or "no single address"
    sender += NOT_VERIFIED if mailbox.require_dmarc and not letter.passed_dmarc else ""
    firm = firms.writing_from(sender)
    if letter.bounces:
        replies.note_bounces(warehouse, letter.bounces)
    # By what it is: it may come by two aliases, and a mailbox that is moved or rebuilt numbers its mail afresh.
    identity = arrivals.arrival_id(sender, letter.message_id or came, [_sha256(data) for _, data in letter.files])
    own = {"firm": firm and firm.name, "sender": sender, "received_at": came}
    files = _kept(letter, is_a_firms=firm is not None, identity=identity)
    delivery = _delivery(files, identity, mailbox.source, place, own | _by_sidecar(letter, files))
    if not delivery or arrivals.select(warehouse, tables.arrivals.c.arrival_id == delivery[0].arrival["arrival_id"]):
        left = ", ".join(name for name, _ in letter.files)[:200]
        note = "The same mail as before." if delivery else f"Not kept: {left}." if left else "No file is attached."
        row = arrivals.new(arrivals.arrival_id(mailbox.source, place), mailbox.source, place, letter.subject, **own)
        return collected.record(warehouse, [Fetched(row | {"note": note})], None)
    reply = None
    if firm and firms.receipts and not letter.is_automatic and not _may_be_a_loop(warehouse, letter, sender, came):
        reply = {"firm": firm.name, "sender": sender, "in_reply_to": letter.message_id}
    return collected.record(warehouse, delivery, reply)


def _kept(letter: Letter, is_a_firms: bool, identity: str) -> list[File]:
    """A firm that means to send a report must hear if none came, so then a few lines stand in for it."""
    is_meant = is_a_firms and not letter.is_a_response
    files = [file for file in letter.files if is_meant or file[0].lower().endswith(_LIKE_REPORTS)]
    labels = [name for name, _ in files if name.lower() != SIDECAR]
    only_thanks = letter.is_automatic or (letter.answers_ours and not (letter.has_a_link or files))
    if letter.is_cut:
        why = "the mail is too large, cut short or damaged"
    elif not labels and not only_thanks:
        why = "none is attached to the mail, and links are not followed"
    else:
        return files
    labels = labels or [f"mail: {letter.subject}"] * is_meant
    return [(name, unreadable.stand_in(why, f"{identity} {at}")) for at, name in enumerate(labels)]


def _by_sidecar(letter: Letter, files: list[File]) -> dict[str, str | None]:
    """A sidecar speaks for all the mail's files, so it must have been meant for them all."""
    texts = {data for name, data in files if name.lower() == SIDECAR}
    if len(texts) > 1 or letter.has_anothers_sidecar:
        return sidecars.columns(["It is not plain which files the mail's sidecars are for. Zip each with its files."])
    with tempfile.TemporaryDirectory(prefix="hullgauge-") as scratch:
        (path := Path(scratch, SIDECAR)).write_bytes(next(iter(texts), b""))
        return sidecars.columns([sidecars.of_a_firm(path)])


def _delivery(files: list[File], identity: str, source: str, place: str, own: dict[str, Any]) -> list[Fetched]:
    return [
        Fetched(arrivals.new(arrivals.arrival_id(identity, at), source, place, name, **own), data)
        for at, (name, data) in enumerate(files)
        if name.lower() != SIDECAR
    ]


def _may_be_a_loop(warehouse: Warehouse, letter: Letter, sender: str, came: datetime) -> bool:
    """A responder that bears no mark sends nothing new. That is answered twice a day, and a mail with no file once."""
    table = tables.arrivals
    lately = arrivals.select(warehouse, table.c.sender == sender, table.c.received_at > came - _A_LOOP)
    had = [one["sha256"] for one in lately]
    if letter.files:
        return all(had.count(_sha256(data)) >= 2 for _, data in letter.files)
    return any(one["name"].startswith("mail: ") for one in lately)


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()

"""Mailing firms their receipts: one mail for a delivery, once all its files have been handled."""

from __future__ import annotations

import json
import tempfile
import zipfile
from collections import Counter
from datetime import timedelta
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from hullgauge.errors import UsageError, in_words
from hullgauge.findings import Receipt
from hullgauge.flow.exchange import hooks
from hullgauge.flow.firms import Firms, Receipts, load_firms
from hullgauge.warehouse import faults
from hullgauge.warehouse.arrivals import READY
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import arrivals, replies

UNSENT = "receipt_unsent"

# How long a reply is left to a sender that may have died.
_CLAIM = timedelta(minutes=10)
_FAILURES_A_RUN = 3
# How long the alert of a receipt that came back stays open.
_A_BOUNCE = timedelta(days=7)
# Beyond either, the pages are zipped.
_LOOSE_FILES, _LOOSE_BYTES = 20, 5 * 2**20

_OWN = arrivals.c.reply_id == replies.c.reply_id
_DUE = (
    replies.select()
    .where(
        sa.exists().where(_OWN, arrivals.c.receipts.is_not(None)), ~sa.exists().where(_OWN, arrivals.c.stage == READY)
    )
    .where(replies.c.sent_at.is_(None))
    .order_by(replies.c.attempts, replies.c.reply_id)
)


def send_replies(warehouse: Warehouse) -> tuple[int, list[str]]:
    """Returns how many were sent, and why any was not. A sender killed before it records one sends that one again."""
    sent, failures = 0, list[str]()
    due = warehouse.database.rows(_DUE)
    firms = load_firms(warehouse.settings) if due else Firms()
    for reply in due:
        this = replies.update().filter_by(reply_id=reply["reply_id"], sent_at=None)
        if len(failures) >= _FAILURES_A_RUN or not _claim(warehouse, this):
            continue
        # Looked up now, so that mending a wrong address mends the receipts that wait for it.
        recipients = firm.recipients(reply["sender"]) if (firm := firms.named(reply["firm"])) else []
        values: dict[str, object] = {"last_error": "firms.toml no longer asks for it."}
        try:
            if firms.receipts and firm and not (recipients or reply["sender"] or firm.receipts_to == []):
                raise UsageError("it has neither addresses nor receipts_to")
            if firms.receipts and recipients:
                _send(firms.receipts, recipients, reply, _receipts(warehouse, reply["reply_id"]))
                values, sent = {"sent_at": now(), "last_error": None}, sent + 1
        except Exception as error:
            failures.append(f"The receipt for {reply['firm']} cannot be sent: {in_words(error)}")
            with warehouse.database.write() as connection:
                connection.execute(this.values(claimed_until=None, last_error=failures[-1]))
            continue
        with warehouse.database.write() as connection:
            connection.execute(this.values(values | {"claimed_until": None}))
            connection.execute(arrivals.update().filter_by(reply_id=reply["reply_id"]).values(receipts=None))
    failed, bounced = replies.c.last_error.is_not(None), replies.select().where(replies.c.sent_at > now() - _A_BOUNCE)
    unsent = [row for query in (bounced, _DUE) for row in warehouse.database.rows(query.where(failed))]
    faults.settle(warehouse, UNSENT, {f"receipts:{one['firm']}": one["last_error"] for one in unsent}, only_these=True)
    return sent, failures


def note_bounces(warehouse: Warehouse, reply_ids: list[str]) -> None:
    why = "The receipt for " + replies.c.firm + " came back undelivered. Check its addresses."
    with warehouse.database.write() as connection:
        connection.execute(replies.update().where(replies.c.reply_id.in_(reply_ids)).values(last_error=why))


def _claim(warehouse: Warehouse, this: sa.Update) -> bool:
    free = this.where(replies.c.claimed_until.is_(None) | (replies.c.claimed_until < now()))
    with warehouse.database.write() as connection:
        claimed = free.values(claimed_until=now() + _CLAIM, attempts=replies.c.attempts + 1)
        return bool(connection.execute(claimed).rowcount)


def _receipts(warehouse: Warehouse, reply_id: str) -> list[Receipt]:
    own = sa.select(arrivals.c.receipts).filter_by(reply_id=reply_id).order_by(arrivals.c.sequence)
    return [
        Receipt.from_json(one) for row in warehouse.database.rows(own) for one in json.loads(row["receipts"] or "[]")
    ]


def _send(account: Receipts, recipients: list[str], reply: dict[str, Any], receipts: list[Receipt]) -> None:
    from hullgauge.reports.receipt import receipts_mail, write_receipt

    files = [receipt for receipt in receipts if receipt.kind != "zip"] or receipts
    counts = ", ".join(f"{count:,} {outcome}" for outcome, count in Counter(one.outcome for one in files).items())
    subject = f"Receipt for {files[0].name[-80:]}: {files[0].outcome}" if len(files) == 1 else f"Receipts: {counts}"
    headers = {
        # The same at each attempt, so that a mail program shows one copy.
        "Message-ID": f"<{reply['reply_id']}@{account.sender.partition('@')[2]}>",
        "Auto-Submitted": "auto-replied" if reply["sender"] else "auto-generated",
        "X-Auto-Response-Suppress": "All",
    } | dict.fromkeys(("In-Reply-To", "References") if reply["in_reply_to"] else (), reply["in_reply_to"])
    with tempfile.TemporaryDirectory(prefix="hullgauge-") as scratch, hooks.smtp(account.connection) as hook:
        pages = list(dict.fromkeys(write_receipt(Path(scratch), receipt) for receipt in files))
        hook.send_email_smtp(
            to=recipients,
            from_email=account.sender,
            subject=subject.replace("=?", "= ?"),  # Or a file's name could pass for an encoded word.
            html_content=receipts_mail(files),
            files=[str(path) for path in _attached(pages)],
            custom_headers=headers,
        )


def _attached(pages: list[Path]) -> list[Path]:
    paths = [path for page in pages for path in (page, page.with_suffix(".json"))]
    if len(paths) <= _LOOSE_FILES and sum(path.stat().st_size for path in paths) <= _LOOSE_BYTES:
        return paths
    with zipfile.ZipFile(bundle := paths[0].with_name("hullgauge-receipts.zip"), "w", zipfile.ZIP_DEFLATED) as zipped:
        for path in paths:
            zipped.write(path, path.name)
    return [bundle]

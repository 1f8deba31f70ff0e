"""A file's receipt as a page and as JSON, fit to send back to the firm."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from hullgauge.findings import Receipt
from hullgauge.reports.html import environment, write_page
from hullgauge.warehouse.disk import write_whole

MEANINGS = {
    "loaded": "The whole file was loaded.",
    "quarantined": "Nothing in this file was loaded. Please mend what is listed below and send it again.",
    "waiting": "The file is sound, and will load once its ship is in the ship register.",
    "withdrawn": "The file was taken back. Whatever it had replaced stands again.",
}
_FILES_IN_A_MAIL = 50


def receipt_path(folder: Path, name: str, file_id: str) -> Path:
    """The file's name only labels its receipt; it cannot choose where that is written."""
    label = re.sub(r"[^A-Za-z0-9_.-]+", "_", name)[-80:].lstrip("._")
    return folder / f"{label}.{file_id}.html"


def write_receipt(folder: Path, receipt: Receipt) -> Path:
    path = receipt_path(folder, receipt.name, receipt.file_id)
    write_page(path, "receipt.html", receipt=receipt, meaning=MEANINGS[receipt.outcome])
    write_whole(path.with_suffix(".json"), receipt.to_json().encode(), durable=False)
    return path


def receipts_mail(receipts: Sequence[Receipt]) -> str:
    """The body of the mail that carries them, refused files first."""
    shown = sorted(receipts, key=lambda receipt: receipt.outcome != "quarantined")[:_FILES_IN_A_MAIL]
    template = environment().get_template("receipts_mail.html")
    return template.render(receipts=shown, more=len(receipts) - len(shown), meanings=MEANINGS)

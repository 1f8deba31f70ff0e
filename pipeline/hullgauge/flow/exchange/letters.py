"""One mail: who sent it, whether a machine did, and the files in it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from email import errors, message_from_bytes, policy
from email.message import Message
from email.utils import getaddresses

from hullgauge.intake.files.sources import printable

# What mail programs attach by themselves.
_NOT_SENT_ON_PURPOSE = re.compile(
    r"text/(x-)?vcard|text/calendar|application/(ics|applefile|(x-)?pkcs7-signature|pgp-signature|pgp-keys)"
)
_OUR_RECEIPT = re.compile(r"\.[0-9a-f]{12}\.(html|json)$|^hullgauge-receipts\.zip$")
_CUT = (errors.CloseBoundaryNotFoundDefect, errors.InvalidBase64LengthDefect, errors.InvalidBase64PaddingDefect)


@dataclass
class Letter:
    sender: str | None = None
    """The address in From, if it has exactly one."""
    passed_dmarc: bool = False
    is_automatic: bool = False
    message_id: str | None = None
    subject: str = ""
    files: list[tuple[str, bytes]] = field(default_factory=list)
    is_cut: bool = False


def read_letter(raw: bytes) -> Letter:
    # The older policy gives headers as they were sent. The newer one fails on some that mail programs do send.
    head = message_from_bytes(re.split(rb"\r?\n\r?\n", raw, maxsplit=1)[0])
    found = getaddresses([str(value) for value in head.get_all("From", [])])
    sender = printable(found[0][1].lower())[:200] if len(found) == 1 and "@" in found[0][1] else None
    identity = re.search(r"<[!-;=?-~]{1,200}>", str(head.get("Message-ID", "")))
    letter = Letter(sender, _passed_dmarc(head, sender), _is_automatic(head, sender), identity[0] if identity else None)
    try:
        whole = message_from_bytes(raw, policy=policy.default)
        letter.subject = printable(str(whole.get("Subject", "")))[:120]
        for part in whole.walk():
            if name := _file_name(part, len(letter.files) + 1):
                data = part.get_payload(decode=True)
                letter.files.append((name, data if isinstance(data, bytes) else b""))
            letter.is_cut |= any(isinstance(defect, _CUT) for defect in part.defects)
    except Exception:  # The parser fails in many ways on a damaged mail.
        letter.is_cut = True
    return letter


def _file_name(part: Message, number: int) -> str | None:
    """None for the text of the mail, a signature's logo, or a receipt of ours that has been sent back."""
    kind, name = part.get_content_type(), re.split(r"[/\\]", part.get_filename() or "")[-1]
    is_attached = part.get_content_disposition() == "attachment"
    if part.is_multipart() or _NOT_SENT_ON_PURPOSE.fullmatch(kind) or _OUR_RECEIPT.search(name):
        return None
    if kind.startswith("image/") and (not is_attached or "Content-ID" in part):
        return None
    if kind in ("text/plain", "text/html") and not (name or is_attached):
        return None
    return printable(name.strip())[-200:] or f"attachment-{number}"


def _is_automatic(head: Message, sender: str | None) -> bool:
    """By the marks of RFC 3834, and those that mail servers use beside them."""

    def said(name: str) -> str:
        return str(head.get(name, "")).partition(";")[0].strip().lower()

    is_marked = said("Auto-Submitted") not in ("", "no") or said("Precedence") in ("bulk", "junk", "list", "auto_reply")
    has_own_mark = any(name in head for name in ("X-Autoreply", "X-Autorespond", "X-Auto-Reply"))
    asks_for_none = re.search(r"\b(all|autoreply)\b", str(head.get("X-Auto-Response-Suppress", "")).lower())
    is_bounce = said("Return-Path") == "<>" or said("Content-Type") == "multipart/report"
    from_a_server = (sender or "").startswith(("mailer-daemon@", "postmaster@"))
    return bool(is_marked or has_own_mark or asks_for_none or is_bounce or from_a_server)


def _passed_dmarc(head: Message, sender: str | None) -> bool:
    """Only the topmost result is our own server's. A sender can write any below it, and quoted words within it."""
    text = re.sub(r'"(?:\\.|[^"\\])*"|\((?:\\.|[^()\\])*\)', " ", str(head.get("Authentication-Results", "")).lower())
    results = [words for result in text.split(";") if (words := result.split()) and words[0].startswith("dmarc=")]
    domain = f"header.from={(sender or '').rpartition('@')[2]}"
    return bool(results) and all(words[0] == "dmarc=pass" and domain in words for words in results)

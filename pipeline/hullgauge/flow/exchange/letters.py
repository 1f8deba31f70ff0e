"""One mail: who sent it, whether a machine did, and the files in it."""

from __future__ import annotations

import re
from base64 import b64decode
from dataclasses import dataclass, field
from email import errors, message_from_bytes, policy
from email.message import Message
from email.utils import getaddresses, mktime_tz, parsedate_tz
from typing import Any

from hullgauge.intake.options import SIDECAR
from hullgauge.wording import printable

# What mail programs attach by themselves. An attached mail's own files count.
_NOT_SENT_ON_PURPOSE = re.compile(
    r"text/(x-)?vcard|text/calendar|application/(ics|applefile|(x-)?pkcs7-signature|pgp-signature|pgp-keys)"
)
_LOGO_BYTES = 100_000
# Exchange makes files of the text between two attachments.
_STRAY_TEXT, _STRAY_BYTES = re.compile(r"ATT\d+\.(txt|html?)"), 2_000
_OUR_RECEIPT = re.compile(r"\.[0-9a-f]{12}\.(html|json)$|^hullgauge-receipts\.zip$")
_OUR_MESSAGE_ID = re.compile(r"<([0-9a-f]{24})@")
_AWAY = re.compile(r"\s*(auto(matic)?[ -]?(reply|response|:)|out of (the )?office)", re.IGNORECASE)
# An address as its own display name, without the quotes that it needs.
_BARE_NAME = re.compile(r'^[^\s"<>,]+@[^\s"<>,]+ ?(?=<[^<>]*>$)')
_LINK = re.compile(rb"https?://(?!www\.w3\.org|schemas\.)")
_CUT = (errors.CloseBoundaryNotFoundDefect, errors.InvalidBase64LengthDefect, errors.InvalidBase64PaddingDefect)


@dataclass
class Letter:
    sender: str | None = None
    """The address in From, if it has exactly one."""
    passed_dmarc: bool = False
    is_automatic: bool = False
    """Sent by a program, which may yet be one that sends reports."""
    is_a_response: bool = False
    """Sent by a program in answer to another mail."""
    message_id: str | None = None
    answers_ours: bool = False
    bounces: list[str] = field(default_factory=list)
    """The ids of the replies of ours that it says could not be delivered."""
    subject: str = ""
    files: list[tuple[str, bytes]] = field(default_factory=list)
    has_anothers_sidecar: bool = False
    """Whether an attached mail has a sidecar, and there are files outside that mail."""
    has_a_link: bool = False
    is_cut: bool = False


def read_letter(raw: bytes) -> Letter:
    # The older policy gives headers as they were sent. The newer one fails on some that mail programs do send.
    head = message_from_bytes(re.split(rb"\r?\n\r?\n", raw, maxsplit=1)[0])
    found = getaddresses([_BARE_NAME.sub("", " ".join(str(value).split())) for value in head.get_all("From", [])])
    sender = printable(found[0][1].lower())[:200] if len(found) == 1 and "@" in found[0][1] else None
    letter = Letter(sender, _passed_dmarc(head, sender), _is_automatic(head), _is_a_response(head, sender))
    letter.is_automatic |= letter.is_a_response
    if identity := re.search(r"<[!-;=?-~]{1,200}>", str(head.get("Message-ID", ""))):
        letter.message_id = identity[0]
    letter.answers_ours = bool(_OUR_MESSAGE_ID.search(str(head.get("In-Reply-To", ""))))
    if letter.is_a_response and re.search(rb"(?im)^Action: *failed|^X-Failed-Recipients:", raw):
        letter.bounces = _OUR_MESSAGE_ID.findall(raw.decode("latin-1"))[:10]
    try:
        whole = message_from_bytes(raw, policy=policy.default)
        letter.subject = printable(str(whole.get("Subject", "")))[:120]
        letter.files = _files(whole, letter)
    except Exception:  # The parser fails in many ways on a damaged mail.
        letter.is_cut = True
    return letter


def _files(mail: Message, letter: Letter) -> list[tuple[str, bytes]]:
    """Those of the mails attached to it come first, oldest first: they were sent before, and it may correct them."""
    own: list[tuple[str, bytes]] = []
    attached, parts = list[Message](), [mail]
    while parts:
        part = parts.pop(0)
        letter.is_cut |= any(isinstance(defect, _CUT) for defect in part.defects)
        inner: Any = part.get_payload()
        if part.get_content_type() == "message/rfc822":
            # Against the standard, some programs encode it.
            is_encoded = str(part.get("Content-Transfer-Encoding", "")).strip().lower() == "base64"
            attached += [_parsed(b64decode(inner[0].get_payload()))] if is_encoded else inner
        elif part.is_multipart():
            parts[:0] = inner
        else:
            data: Any = part.get_payload(decode=True) or b""
            letter.is_cut |= any(isinstance(defect, _CUT) for defect in part.defects)
            if (name := _file_name(part, len(data), len(own) + 1)) is None:
                letter.has_a_link |= part.get_content_maintype() == "text" and bool(_LINK.search(data))
            elif name.lower().endswith(".eml"):
                attached.append(_parsed(data))
            else:
                own.append((name, data))
    attached.sort(key=lambda one: mktime_tz(when) if (when := parsedate_tz(str(one.get("Date", "")))) else 0)
    groups = [_files(one, letter) for one in attached]
    files = [file for group in (*groups, own) for file in group]
    with_a_sidecar = (group for group in groups if any(name.lower() == SIDECAR for name, _ in group))
    letter.has_anothers_sidecar |= any(len(group) < len(files) for group in with_a_sidecar)
    return files


def _parsed(raw: bytes) -> Message:
    return message_from_bytes(raw, policy=policy.default)


def _file_name(part: Message, size: int, number: int) -> str | None:
    """None for the text of the mail, a signature's logo, or a receipt of ours that has been sent back."""
    kind, name = part.get_content_type(), re.split(r"[/\\]", part.get_filename() or "")[-1]
    is_attached = part.get_content_disposition() == "attachment"
    is_logo = kind.startswith("image/") and size < _LOGO_BYTES and (not is_attached or "Content-ID" in part)
    is_text = kind in ("text/plain", "text/html") and not (name or is_attached)
    is_stray = _STRAY_TEXT.fullmatch(name) and size < _STRAY_BYTES
    if is_logo or is_text or is_stray or _NOT_SENT_ON_PURPOSE.fullmatch(kind) or _OUR_RECEIPT.search(name):
        return None
    return printable(name.strip())[-200:] or f"attachment-{number}"


def _is_automatic(head: Message) -> bool:
    """By the marks of RFC 3834, and those that mail servers use beside them."""
    asks_for_no_answer = re.search(r"\b(all|autoreply)\b", _said(head, "X-Auto-Response-Suppress"))
    is_in_bulk = _said(head, "Precedence") in ("bulk", "junk", "list")
    return bool(_said(head, "Auto-Submitted") not in ("", "no") or is_in_bulk or asks_for_no_answer)


def _is_a_response(head: Message, sender: str | None) -> bool:
    is_marked = _said(head, "Auto-Submitted") == "auto-replied" or _said(head, "Precedence") == "auto_reply"
    has_own_mark = any(name in head for name in ("X-Autoreply", "X-Autorespond", "X-Auto-Reply"))
    is_bounce = _said(head, "Return-Path") == "<>" or _said(head, "Content-Type") == "multipart/report"
    from_a_server = (sender or "").startswith(("mailer-daemon@", "postmaster@"))
    return bool(is_marked or has_own_mark or is_bounce or from_a_server or _AWAY.match(str(head.get("Subject", ""))))


def _said(head: Message, name: str) -> str:
    return str(head.get(name, "")).partition(";")[0].strip().lower()


def _passed_dmarc(head: Message, sender: str | None) -> bool:
    """Only the topmost result is our own server's. A sender can write any below it, and quoted words within it."""
    text = re.sub(r'"(?:\\.|[^"\\])*"|\((?:\\.|[^()\\])*\)', " ", str(head.get("Authentication-Results", "")).lower())
    results = [words for result in text.split(";") if (words := result.split()) and words[0].startswith("dmarc=")]
    domain = f"header.from={(sender or '').rpartition('@')[2]}"
    return bool(results) and all(words[0] == "dmarc=pass" and domain in words for words in results)

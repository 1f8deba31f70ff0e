"""A file whose bytes we could not get. A few lines stand in for it in the archive, so that the ledger can name it."""

from __future__ import annotations

from hullgauge.findings import Refusal

CAUSE = "The file cannot be read"
_FIRST_LINE = b"Hullgauge could not read the file that these lines stand in for.\n"


def refusal(why: str) -> Refusal:
    advice = "Check its permissions, or send it again."
    return Refusal("unreadable", f"{CAUSE}: {why.rstrip('.')}.", advice)


def stand_in(why: str, identity: str) -> bytes:
    """`identity` tells one such file from another."""
    return _FIRST_LINE + f"{' '.join(why.split())}\n{identity}\n".encode(errors="replace")


def stood_in_for(data: bytes) -> Refusal | None:
    if not data.startswith(_FIRST_LINE):
        return None
    return refusal(data[len(_FIRST_LINE) :][:300].partition(b"\n")[0].decode(errors="replace"))

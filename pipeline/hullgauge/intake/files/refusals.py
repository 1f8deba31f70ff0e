"""The refusals that every container shares, and what to send instead."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from hullgauge.findings import Refusal

SEND = "Send the readings as .xlsx, .xls, .xlsb, .ods, .docx, CSV or a PDF with text, singly or in one .zip."


def unread_kind(kind: str) -> Refusal:
    return Refusal("unread_kind", f"The file is {kind}, which Hullgauge does not read.", SEND)


def encrypted() -> Refusal:
    return Refusal("encrypted", "The file is protected by a password.", "Send it without the password.")


def damaged(fault: BaseException | str) -> Refusal:
    detail = " ".join(str(fault).split())[:120] or type(fault).__name__
    return Refusal("damaged", f"The file is damaged or cut off ({detail}).", "Save it again and send it again.")


@contextmanager
def library_failures() -> Iterator[None]:
    """Around another's parser, which fails on a damaged file in ways that it does not list."""
    try:
        yield
    except (Refusal, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic in Rust is not an Exception.
        raise damaged(error) from None

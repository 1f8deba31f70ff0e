"""Workbooks under Excel's default password, which Excel opens without asking for one."""

from __future__ import annotations

import io

from hullgauge.intake.files.refusals import encrypted

# Excel encrypts with this published password when a workbook is only protected against changes.
_DEFAULT_PASSWORD = "VelvetSweatshop"
# A file says how many times its password is hashed. Office asks for 100,000.
_MOST_HASHES = 1_000_000


def decrypted(data: bytes) -> bytes:
    """The same workbook without its encryption. Refuses one that has a password of its own."""
    import msoffcrypto

    plain = io.BytesIO()
    try:
        file = msoffcrypto.OfficeFile(io.BytesIO(data))
        if file.format != "ooxml":
            file.load_key(password=_DEFAULT_PASSWORD)
        elif file.info.get("spinValue", 0) <= _MOST_HASHES:
            file.load_key(password=_DEFAULT_PASSWORD, verify_password=True)
        file.decrypt(plain)
    except Exception:  # The library fails in many ways, on a wrong password and on a cipher that it lacks.
        raise encrypted() from None
    return plain.getvalue()

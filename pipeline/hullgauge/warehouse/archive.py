"""Every file received, byte for byte, by hash. A note beside it says how it was read, should the ledger be lost."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from hullgauge.catalogue.column import names
from hullgauge.warehouse.disk import sha256_of, write_whole

_NOTED = names("""
    file_id name sha256 kind outcome sequence received_at withdrawn_at options bundle_id firm source sender
""")
_TIMES = ("received_at", "withdrawn_at")


class Archive:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, sha256: str) -> Path:
        return self.folder / sha256[:2] / sha256

    def note_path(self, sha256: str, file_id: str) -> Path:
        return self.path(sha256).with_suffix(f".{file_id}.json")

    def keep(self, sha256: str, source: bytes | Path) -> None:
        """Sending a file again mends a damaged copy of it."""
        target = self.path(sha256)
        if isinstance(source, bytes):
            if not target.is_file() or target.read_bytes() != source:
                write_whole(target, source)
        elif not target.is_file():
            with source.open("rb") as stream:
                write_whole(target, iter(lambda: stream.read(2**22), b""))

    def add(self, source: bytes | Path) -> str:
        """Keep a file whose hash is not yet known, and return that."""
        sha256 = hashlib.sha256(source).hexdigest() if isinstance(source, bytes) else sha256_of(source)
        self.keep(sha256, source)
        return sha256

    def note(self, file: Mapping[str, Any]) -> None:
        text = json.dumps({name: file.get(name) for name in _NOTED}, default=str)
        write_whole(self.note_path(file["sha256"], file["file_id"]), text.encode(), durable=False)

    def notes(self) -> Iterator[dict[str, Any]]:
        for path in self.folder.glob("*/*.json"):
            if text := path.read_text():
                note = json.loads(text)
                note |= {name: datetime.fromisoformat(note[name]) for name in _TIMES if note[name]}
                # Formats 1 and 2 kept the order in the time's microseconds. Their migration numbers files likewise.
                note.setdefault("sequence", (note["received_at"] - datetime(1970, 1, 1)) // timedelta(microseconds=1))
                yield note

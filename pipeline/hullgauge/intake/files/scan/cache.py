"""Recognised pages on disk, so that an answer, a retry or a rebuild recognises none again. Any may be deleted."""

from __future__ import annotations

import hashlib
import os
import zlib
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

_LIBRARIES = ("rapidocr", "onnxruntime", "pillow")
_SOURCES = ("cleaning", "engine", "geometry", "pictures", "recognition", "result", "segments", "spelling")


@cache
def engine_version() -> str | None:
    """A digest of the code and libraries that recognise a page. None without the extra."""
    try:
        digest = hashlib.sha256(" ".join(map(metadata.version, _LIBRARIES)).encode())
    except metadata.PackageNotFoundError:
        return None
    for name in _SOURCES:
        digest.update(Path(__file__).with_name(f"{name}.py").read_bytes())
    return digest.hexdigest()[:12]


class PageCache:
    """With no folder, it keeps nothing."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder

    def get(self, key: str) -> bytes | None:
        if self.folder:
            with suppress(OSError, zlib.error):
                return zlib.decompress((self.folder / f"{key}.{engine_version()}").read_bytes())
        return None

    def put(self, key: str, page: bytes) -> None:
        if self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)
            (part := self.folder / f"{key}.{os.getpid()}").write_bytes(zlib.compress(page))
            part.replace(self.folder / f"{key}.{engine_version()}")

    def current(self) -> set[Path]:
        """The files that this engine wrote. A machine without the extra cannot tell, and takes all to be current."""
        return set(self.folder.glob(f"*.{engine_version() or '*'}")) if self.folder else set()

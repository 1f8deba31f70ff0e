"""Writes that leave a whole file or none."""

from __future__ import annotations

import hashlib
import os
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

UNFINISHED = ".unfinished"
# Takes a function that writes, and its arguments.
Start = Callable[..., None]


def write_whole(path: Path, data: bytes | Iterable[bytes], durable: bool = True) -> None:
    """A durable file is on the disk, under its name, before this returns. Only then may a row name it."""
    new_folder = not path.parent.is_dir()
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{uuid.uuid4().hex}{UNFINISHED}")
    try:
        with temporary.open("wb") as stream:
            stream.writelines([data] if isinstance(data, bytes) else data)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        temporary.replace(path)
    except OSError as error:
        temporary.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from None
    if durable and os.name == "posix":
        for folder in path.parents[: 3 if new_folder else 1]:
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


@contextmanager
def meanwhile() -> Iterator[Start]:
    """Gives a function that starts a write, so that work can go on while the disk syncs.

    By the end of the block every write is done, or its error is raised.
    """
    writes: list[Future[object]] = []
    with ThreadPoolExecutor(1) as disk:
        yield lambda write, *arguments: writes.append(disk.submit(write, *arguments))
    for write in writes:
        write.result()


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()

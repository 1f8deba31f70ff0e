"""Keeps an SQLite file fit to copy, and open to those who can only read it.

In WAL mode a commit goes to the `-wal` file, and reaches the main file at a checkpoint. A checkpoint that meets
a reader of an older state copies some pages and not others, which leaves the main file, taken alone, corrupt. So
SQLite's own checkpoints are turned off, and ours are made only when they can be whole.
"""

from __future__ import annotations

import logging
import os
import sqlite3
import struct
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import lru_cache
from io import FileIO
from pathlib import Path

from hullgauge.errors import HullgaugeError

_WAIT_SECONDS = 600
# Enough for any read of our own to end.
_READERS_WAIT_SECONDS = 2
# From SQLite's WAL-index format: the last frame, the frames copied, the readers' marks, and the first mark's lock.
_INDEX, _FIRST_READ_LOCK = struct.Struct("=16xI76xI5I"), 123
_FLOCK = struct.Struct("hhqqi4x")

log = logging.getLogger(__name__)


class SqliteFile:
    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self.wal, self.shm = (self.path.with_name(f"{self.path.name}-{ending}") for ending in ("wal", "shm"))
        needed = (self.path.parent, self.path, self.wal, self.shm)
        self.read_only = any(one.exists() and not os.access(one, os.W_OK) for one in needed)
        self._keeper: sqlite3.Connection | None = None
        self._held_up = False

    def connect(self) -> sqlite3.Connection:
        if not self.read_only:
            connection = self._open("mode=rwc")
            for pragma in ("foreign_keys = ON", "synchronous = FULL", "wal_autocheckpoint = 0"):
                connection.execute(f"PRAGMA {pragma}")
            return connection
        if self._can_lock():
            return self._open("mode=ro")
        # SQLite would try to make the missing files. Were that allowed, they would be ours, and shut the owner out.
        if not self.wal_bytes():
            return self._open("immutable=1")
        connection = self._open("mode=ro&vfs=unix-none")
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")  # Keeps the log's index in memory.
        return connection

    @contextmanager
    def unchanged(self) -> Iterator[None]:
        """A read that holds no lock counts only if nothing was written under it."""
        if not self.read_only or self._can_lock():
            yield
            return
        before = self.path.stat().st_mtime_ns
        try:
            yield
        finally:
            if self.path.stat().st_mtime_ns != before:
                raise HullgaugeError(f"{self.path} was written to while it was being read. Try again.")

    def keep_side_files(self) -> None:
        """Readers need `-wal` and `-shm`, which the last connection to close deletes, unless it is read-only."""
        self._keeper = self._open("mode=ro")
        self._keeper.execute("PRAGMA schema_version").fetchall()

    def close(self) -> None:
        """After every other connection."""
        if self._keeper:
            self._keeper.close()

    def make_plain(self) -> None:
        """Once closed: one file, which opens anywhere."""
        with closing(self._open("mode=rw")) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")

    def wal_bytes(self) -> int:
        try:
            return self.wal.stat().st_size
        except FileNotFoundError:
            return 0

    def checkpoint(self, wait: bool) -> None:
        """It blocks nobody. A reader that outlasts the wait is not waited for again."""
        if self.read_only or not self.wal_bytes():
            return
        wait = wait and not self._held_up
        deadline = time.monotonic() + _READERS_WAIT_SECONDS
        while (hindrance := self._try_checkpoint()) and wait and time.monotonic() < deadline:
            time.sleep(0.005)
        if hindrance and wait:
            log.warning("All is stored, but a copy of %s alone would lack the latest writes: %s.", self.path, hindrance)
        self._held_up = bool(hindrance) and (wait or self._held_up)

    def _try_checkpoint(self) -> str | None:
        """Returns what stood in the way. The commit holds either way, so nothing is raised."""
        if self._has_reader_behind():
            return "another program is in a long read of it"
        try:
            with closing(self._open("mode=rw", timeout=0)) as connection:
                _, frames, copied = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        except sqlite3.OperationalError as error:
            return str(error)
        return None if frames == copied >= 0 else "another program is busy with it"

    def _has_reader_behind(self) -> bool:
        """SQLite has no call for this. Only Linux can be asked about locks that include this process's own."""
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError, struct.error):
                index = _kept_open(self.shm, self.shm.stat().st_ino)
                last, copied, *marks = _INDEX.unpack(os.pread(index.fileno(), _INDEX.size, 0))
                for slot, mark in enumerate(marks):
                    asked = _FLOCK.pack(fcntl.F_WRLCK, os.SEEK_SET, _FIRST_READ_LOCK + slot, 1, 0)
                    in_use = _FLOCK.unpack(fcntl.fcntl(index, fcntl.F_OFD_GETLK, asked))[0] != fcntl.F_UNLCK
                    if in_use and max(mark, copied) < last:
                        return True
        return False

    def _can_lock(self) -> bool:
        return os.access(self.wal, os.R_OK) and os.access(self.shm, os.R_OK)

    def _open(self, how: str, timeout: float = _WAIT_SECONDS) -> sqlite3.Connection:
        uri = f"{self.path.as_uri()}?{how}"
        return sqlite3.connect(uri, timeout, isolation_level=None, check_same_thread=False, uri=True)


@lru_cache(maxsize=64)
def _kept_open(path: Path, inode: int) -> FileIO:
    """Closing a file drops every lock that the process has on it, SQLite's too."""
    return FileIO(os.open(path, os.O_RDONLY))

"""The warehouse as a whole: one database, one archive and the Parquet files under one home."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import sqlalchemy as sa

from hullgauge.errors import UsageError
from hullgauge.settings import Settings
from hullgauge.warehouse import tables
from hullgauge.warehouse.archive import Archive
from hullgauge.warehouse.database import Database, cannot_write


def _digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


class Warehouse:
    """Opening an empty home sets it up, and opening an older one migrates it."""

    EMPTY_STATE = _digest([], [], [])

    def __init__(self, settings: Settings) -> None:
        self.settings, self.home = settings, settings.home
        if self.home.exists() and not self.home.is_dir():
            raise UsageError(f"HULLGAUGE_HOME is {self.home}, which is not a folder.")
        self.home.mkdir(parents=True, exist_ok=True)
        self.database = Database(settings)
        self.archive = Archive(self.home / "archive")
        self.read_only = self.database.read_only or not os.access(self.home, os.W_OK)

    def require_writable(self) -> None:
        if self.read_only:
            raise cannot_write(self.home)

    def being_read(self) -> AbstractContextManager[None]:
        """As `in_use`. One who cannot write goes without the lock, and at worst misses a file that was replaced."""
        return nullcontext() if self.read_only else self.in_use()

    @contextmanager
    def in_use(self, alone: bool = False) -> Iterator[None]:
        """Loads share this lock. Clearing orphans holds it alone, so it never takes a file about to be named."""
        from filelock import ReadWriteLock

        self.require_writable()
        lock = ReadWriteLock(self.home / ".files.lock", is_singleton=False)
        try:
            with lock.write_lock() if alone else lock.read_lock():
                yield
        finally:
            lock.close()

    def state(self) -> str:
        """A digest that changes whenever a result, a file's outcome or a fault does."""
        ships, files = tables.ships, tables.files
        with self.database.read() as connection:
            revisions = connection.execute(sa.select(ships.c.imo, ships.c.revision).order_by(ships.c.imo)).all()
            refused = sa.select(files.c.file_id, files.c.outcome).where(files.c.outcome != "loaded")
            unloaded = connection.execute(refused.order_by(files.c.file_id)).all()
            faults = connection.scalars(sa.select(tables.faults.c.subject).order_by("subject")).all()
        return _digest(revisions, unloaded, faults)

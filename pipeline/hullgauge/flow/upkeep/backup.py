"""A backup is a warehouse of its own, on SQLite. Restoring is the same copy the other way."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

import sqlalchemy as sa

from hullgauge.alerts.routes import ROUTES_FILE
from hullgauge.errors import UsageError
from hullgauge.settings import Settings
from hullgauge.warehouse import tables
from hullgauge.warehouse.database import now
from hullgauge.warehouse.sqlite_file import SqliteFile
from hullgauge.warehouse.store import Warehouse

_COMPLETE = "BACKUP"
_FOLDERS = ("receipts", "rules", "profiles", "expectations")


def back_up(warehouse: Warehouse, folder: Path) -> None:
    """A consistent copy, taken while loads go on."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(f"{folder} is not an empty folder.")
    copy = Warehouse(Settings(home=folder, database_url=None))
    with warehouse.being_read():
        _copy(warehouse, warehouse.home, copy)
    copy.database.close()
    SqliteFile(folder / "warehouse.db").make_plain()
    if os.name == "posix":
        os.sync()
    (folder / _COMPLETE).write_text(f"Hullgauge backup, complete at {now():%Y-%m-%d %H:%M:%S} UTC\n")


def restore(folder: Path, warehouse: Warehouse) -> None:
    """Into an empty warehouse, on SQLite or PostgreSQL. The backup is only read."""
    if not (folder / _COMPLETE).is_file():
        raise UsageError(f"{folder} is not a complete backup: it has no {_COMPLETE} file.")
    if warehouse.database.rows(sa.select(tables.files.c.file_id).limit(1)):
        raise UsageError(f"The warehouse at {warehouse.home} is not empty. Restore into a new home and database.")
    with tempfile.TemporaryDirectory() as scratch, warehouse.in_use():
        # Opening an older backup migrates it, so a copy of its database is opened.
        shutil.copyfile(folder / "warehouse.db", Path(scratch) / "warehouse.db")
        source = Warehouse(Settings(home=Path(scratch), database_url=None))
        _copy(source, folder, warehouse)
        source.database.close()


def _copy(source: Warehouse, files_at: Path, target: Warehouse) -> None:
    """Files first and rows last, as in any load."""
    current = tables.parts.c.retired_at.is_(None)
    with source.database.read() as reading, target.database.write() as writing:
        paths = [files_at / path for path in reading.scalars(sa.select(tables.parts.c.path).where(current))]
        for file_id, sha256 in reading.execute(sa.select(tables.files.c.file_id, tables.files.c.sha256)):
            blob, note = (
                files_at / path.relative_to(source.home)
                for path in (source.archive.path(sha256), source.archive.note_path(sha256, file_id))
            )
            paths += [blob, *filter(Path.is_file, [note])]
        paths += filter(
            Path.is_file,
            [
                files_at / ROUTES_FILE,
                files_at / source.settings.firms.name,
                files_at / source.settings.words.name,
                *(path for name in _FOLDERS for path in (files_at / name).glob("[!.]*")),
            ],
        )
        _copy_files(paths, files_at, target.home)
        for table in reversed(tables.metadata.sorted_tables):
            writing.execute(table.delete())
        for table in tables.metadata.sorted_tables:
            query = table.select().where(current) if table is tables.parts else table.select()
            for rows in reading.execute(query.execution_options(yield_per=2000)).mappings().partitions():
                writing.execute(table.insert(), [dict(row) for row in rows])
            serial = next((column for column in table.c if column.autoincrement is True), None)
            if not target.database.sqlite and serial is not None:
                sequence = sa.func.pg_get_serial_sequence(table.name, serial.name)
                writing.execute(
                    sa.select(sa.func.setval(sequence, sa.func.coalesce(sa.func.max(serial), 0) + 1, False))
                )


def _copy_files(paths: Iterable[Path], source: Path, target: Path) -> None:
    for path in dict.fromkeys(paths):
        copy = target / path.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(path, copy)

"""The SQL database: connections, transactions and migrations, on SQLite or PostgreSQL."""

from __future__ import annotations

import os
import threading
import weakref
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.settings import Settings, bundled
from hullgauge.warehouse.sqlite_file import SqliteFile

if TYPE_CHECKING:
    from alembic.config import Config

# The newest migration. Knowing it here spares every command the import of Alembic.
HEAD = "0003"

# Airflow 3.1 often comes with SQLAlchemy 1.4, which knows only the older driver, and acts as 2 does if told `future`.
POSTGRES_DRIVER = "psycopg2" if sa.__version__.startswith("1.") else "psycopg"

# In bulk, the log may grow to this between checkpoints.
_BULK_LOG_BYTES = 16 * 2**20
_MIGRATION_LOCK = 0x48554C4C


class Database:
    """On SQLite, a write is in the main file when it returns, so that file alone can be copied."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.engine, self.file = _engine(settings)
        self.sqlite = self.file is not None
        self.read_only = self.file is not None and self.file.read_only
        self.bulk, self._counting = 0, threading.Lock()
        """How many bulk loads are running. While any is, writes reach SQLite's main file only now and then."""
        # SQLite's own wait for its write lock sleeps in steps, which threads of one process need not do.
        self._turn: AbstractContextManager[object] = threading.Lock() if self.sqlite else nullcontext()
        self.close = weakref.finalize(self, _close, self.engine, self.file)
        if self.file and self.read_only and not os.access(self.file.path, os.R_OK):
            raise UsageError(f"There is no {self.file.path} that you can read, and you cannot write one there.")
        if self._revision() != HEAD:
            self._migrate()
        if self.file and not self.read_only:
            self.file.keep_side_files()

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """One snapshot. It blocks no writer."""
        with self.file.unchanged() if self.file else nullcontext(), self.engine.connect() as connection:
            if self.sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection
        # For a writer that was killed, or that this very read held up.
        self._checkpoint(wait=False)

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        if self.file and self.read_only:
            raise cannot_write(self.file.path.parent)
        with self._turn:
            with self.engine.begin() as connection:
                if self.sqlite:
                    # Take the lock now. A read that turns into a write cannot wait for it.
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                yield connection
            self._checkpoint(wait=True)

    @contextmanager
    def in_bulk(self) -> Iterator[None]:
        """Many writes, and one checkpoint at their end."""
        with self._counting:
            self.bulk += 1
        try:
            yield
        finally:
            with self._counting:
                self.bulk -= 1
            self._checkpoint(wait=True)

    def rows(self, query: sa.Executable) -> list[dict[str, Any]]:
        with self.read() as connection:
            return [dict(row) for row in connection.execute(query).mappings()]

    def _checkpoint(self, wait: bool) -> None:
        if self.file and (not self.bulk or self.file.wal_bytes() > _BULK_LOG_BYTES):
            self.file.checkpoint(wait and not self.bulk)

    def _revision(self) -> str | None:
        if self.sqlite and not self.read_only and not self._in_wal_mode():
            return None
        with self.read() as connection:
            if not sa.inspect(connection).has_table("alembic_version"):
                return None
            return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()

    def _in_wal_mode(self) -> bool:
        with self.engine.connect() as connection:
            return connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"

    def _migrate(self) -> None:
        if self.read_only:
            raise UsageError(
                f"The warehouse at {self.settings.home} is of another version of Hullgauge, and you can only read it. "
                "Use that version, or have its owner run any command of this one."
            )
        from alembic import command
        from alembic.util import CommandError
        from filelock import FileLock

        with FileLock(self.settings.home / ".setup.lock"):
            if self.sqlite:
                with self.engine.connect() as connection:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            with self.write() as connection:
                hold_lock(connection, _MIGRATION_LOCK)
                try:
                    command.upgrade(alembic_config(connection), "head")
                except CommandError as error:
                    raise HullgaugeError(
                        f"The warehouse is from a newer Hullgauge; upgrade this one. ({error})"
                    ) from None


def cannot_write(folder: Path) -> UsageError:
    return UsageError(f"This command writes to the warehouse, and you can only read {folder}. Run it as its owner.")


def alembic_config(connection: sa.Connection) -> Config:
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    return config


def hold_lock(connection: sa.Connection, key: int) -> None:
    """Take turns at one job until the transaction ends. SQLite has one writer anyway."""
    if connection.dialect.name == "postgresql":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(key)))


def insert(connection: sa.Connection, table: sa.Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """Keys that the table lacks are left out, and columns that a row lacks are null."""
    if rows:
        names = table.columns.keys()
        connection.execute(table.insert(), [{name: row.get(name) for name in names} for row in rows])


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def _close(engine: sa.Engine, file: SqliteFile | None) -> None:
    engine.dispose()
    if file:
        file.close()


def _engine(settings: Settings) -> tuple[sa.Engine, SqliteFile | None]:
    if settings.database_url is None:
        url = sa.engine.URL.create("sqlite", database=str(settings.home / "warehouse.db"))
    else:
        try:
            url = sa.engine.make_url(settings.database_url.get_secret_value())
        except (sa.exc.ArgumentError, ValueError):
            raise UsageError("HULLGAUGE_DATABASE_URL is not a URL like postgresql://user:password@host/name.") from None
    backend = url.get_backend_name()
    if backend in ("postgres", "postgresql"):
        try:
            url = url.set(drivername=f"postgresql+{POSTGRES_DRIVER}")
            return sa.create_engine(url, pool_pre_ping=True, hide_parameters=True, future=True), None
        except ImportError:
            raise UsageError("PostgreSQL needs its driver: install Hullgauge with the extra [postgres].") from None
    if backend != "sqlite":
        raise UsageError(f"HULLGAUGE_DATABASE_URL names {backend}. Hullgauge runs on SQLite and PostgreSQL.")
    if not url.database or url.database == ":memory:":
        raise UsageError("HULLGAUGE_DATABASE_URL names no file. Write it as sqlite:////folder/warehouse.db.")
    file = SqliteFile(Path(url.database))
    # One who only reads connects anew each time, since how to depends on the files that are there.
    pool = sa.pool.NullPool if file.read_only else sa.pool.QueuePool
    return sa.create_engine(url, creator=file.connect, poolclass=pool, hide_parameters=True, future=True), file

"""The SQL database: connections, transactions and migrations, on SQLite or PostgreSQL."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.settings import Settings, bundled

if TYPE_CHECKING:
    from alembic.config import Config

# The newest migration. Knowing it here spares every command the import of Alembic.
HEAD = "0002"

# Airflow 3.1 often comes with SQLAlchemy 1.4, which knows only the older driver, and acts as 2 does if told `future`.
POSTGRES_DRIVER = "psycopg2" if sa.__version__.startswith("1.") else "psycopg"

_SQLITE_WAIT_SECONDS = 600
_MIGRATION_LOCK = 0x48554C4C


class Database:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.engine = _engine(settings)
        self.sqlite = self.engine.dialect.name == "sqlite"
        # SQLite's own wait for its write lock sleeps in steps, which threads of one process need not do.
        self._turn: AbstractContextManager[object] = threading.Lock() if self.sqlite else nullcontext()
        if self._revision() != HEAD:
            self._migrate()

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """One snapshot. It blocks no writer."""
        with self.engine.connect() as connection:
            if self.sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        with self._turn, self.engine.begin() as connection:
            if self.sqlite:
                # Take the lock now. A read that turns into a write cannot wait for it.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def rows(self, query: sa.Executable) -> list[dict[str, Any]]:
        with self.read() as connection:
            return [dict(row) for row in connection.execute(query).mappings()]

    def _revision(self) -> str | None:
        if self.sqlite and not self._in_wal_mode():
            return None
        with self.read() as connection:
            if not sa.inspect(connection).has_table("alembic_version"):
                return None
            return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()

    def _in_wal_mode(self) -> bool:
        with self.engine.connect() as connection:
            return connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"

    def _migrate(self) -> None:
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


def _engine(settings: Settings) -> sa.Engine:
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
            return sa.create_engine(url, pool_pre_ping=True, hide_parameters=True, future=True)
        except ImportError:
            raise UsageError("PostgreSQL needs its driver: install Hullgauge with the extra [postgres].") from None
    if backend != "sqlite":
        raise UsageError(f"HULLGAUGE_DATABASE_URL names {backend}. Hullgauge runs on SQLite and PostgreSQL.")
    engine = sa.create_engine(
        url, connect_args={"timeout": _SQLITE_WAIT_SECONDS, "isolation_level": None}, hide_parameters=True, future=True
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")

    return engine

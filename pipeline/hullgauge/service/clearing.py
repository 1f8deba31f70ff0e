"""Clear our DAGs' old runs and logs out of an Airflow, which may be running."""

from __future__ import annotations

import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NoReturn

import sqlalchemy as sa

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.service import old_rows
from hullgauge.service.configuration import Configuration
from hullgauge.settings import bundled


def our_dags() -> set[str]:
    """Each is named after its file."""
    return {path.stem for path in bundled("dags").glob("hullgauge_*.py")}


@dataclass(frozen=True)
class Clearer:
    airflow: Configuration
    keep_days: float
    # Whether this Airflow is there for Hullgauge alone, so that the rows of no DAG are ours too.
    dedicated: bool

    def clear(self) -> int:
        """Returns how many runs went."""
        dags, before = our_dags(), datetime.now(UTC) - timedelta(days=self.keep_days)
        # Listed before the runs are, so that a run which begins meanwhile keeps its logs.
        folders = list(self._run_folders(dags, before))
        with self._connect() as connection:
            runs = old_rows.delete_runs(connection, dags, before)
            if self.dedicated and not old_rows.knows_other_dags(connection, dags):
                old_rows.delete_rows_of_no_dag(connection, before, self.airflow.schema or None)
            kept = old_rows.kept_runs(connection, dags)
        for run, folder in folders:
            if run not in kept:
                with suppress(FileNotFoundError):
                    shutil.rmtree(folder)
        self._delete_parsing_logs(dags, before)
        return runs

    def repeat(self, say: Callable[[str], None]) -> NoReturn:
        """Hourly, or oftener if little is kept. A failure is told, and stops nothing."""
        while True:
            try:
                self.clear()
            except Exception as error:
                say(f"Old runs were not cleared: {error}")
            time.sleep(min(3600, max(5, self.keep_days * 86400 / 4)))

    @contextmanager
    def _connect(self) -> Iterator[sa.Connection]:
        url = sa.engine.make_url(self.airflow.database_url)
        sqlite = url.get_backend_name() == "sqlite"
        if sqlite and not Path(url.database or "").is_file():
            raise UsageError(f"Airflow has no database at {url.database}. Set AIRFLOW_HOME to its folder.")
        engine = sa.create_engine(
            url,
            poolclass=sa.pool.NullPool,
            future=True,
            isolation_level="AUTOCOMMIT",
            connect_args={"timeout": 60} if sqlite else {},
            execution_options={"schema_translate_map": {None: self.airflow.schema or None}},
        )
        try:
            with engine.connect() as connection:
                if sqlite:
                    connection.exec_driver_sql("PRAGMA foreign_keys = ON")
                yield connection
        except sa.exc.DBAPIError as error:
            raise HullgaugeError(f"Airflow's database failed: {str(error.orig).strip()}") from None

    def _run_folders(self, dags: set[str], before: datetime) -> Iterator[tuple[tuple[str, str], Path]]:
        for dag in dags:
            for folder in Path(self.airflow.task_logs).expanduser().glob(f"dag_id={dag}/run_id=*"):
                if _older(folder, before):
                    yield (dag, folder.name.removeprefix("run_id=")), folder

    def _delete_parsing_logs(self, dags: set[str], before: datetime) -> None:
        """They lie in a folder a day. Today's is in use."""
        root, today = Path(self.airflow.parsing_logs).expanduser(), f"{datetime.now(UTC):%Y-%m-%d}"
        for path in list(root.glob("????-??-??/**/*.py.log")):
            folders = path.relative_to(root).parents[:-1]
            if path.name.removesuffix(".py.log") in dags and folders[-1].name != today and _older(path, before):
                path.unlink(missing_ok=True)
                with suppress(OSError):  # Not empty.
                    for folder in folders:
                        (root / folder).rmdir()


def _older(path: Path, before: datetime) -> bool:
    with suppress(FileNotFoundError):
        return path.stat().st_mtime < before.timestamp()
    return False

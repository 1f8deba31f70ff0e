"""Check the ledger, the Parquet files and the archive against each other, and clear what nothing names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import polars as pl
import sqlalchemy as sa

from hullgauge.flow.load.extraction import ExtractionStore
from hullgauge.intake.files.scan.cache import PageCache
from hullgauge.progress import Progress, silent
from hullgauge.trends.fleet import Forecaster
from hullgauge.warehouse import tables
from hullgauge.warehouse.database import now
from hullgauge.warehouse.disk import sha256_of
from hullgauge.warehouse.layout import SOURCED
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.parts import PARQUET
from hullgauge.warehouse.snapshot import take_snapshot
from hullgauge.warehouse.store import Warehouse

# A connection opened before a revision still reads the files that it replaced.
RETIRED_FOR = timedelta(days=1)

_REBUILD = "Run `hullgauge rebuild`."


class Problem(NamedTuple):
    problem: str
    subject: str
    remedy: str


def verify(warehouse: Warehouse, progress: Progress = silent) -> list[Problem]:
    with warehouse.being_read():
        notes = {note["file_id"]: note for note in warehouse.archive.notes()}
        with warehouse.database.read() as connection:
            files, parts, surveys, named = (
                [dict(row) for row in connection.execute(query).mappings()]
                for query in (
                    sa.select(*(tables.files.c[name] for name in ("file_id", "name", "sha256", "outcome", "kind"))),
                    tables.parts.select().where(tables.parts.c.retired_at.is_(None)),
                    tables.surveys.select(),
                    tables.file_ships.select().join(tables.files).where(tables.files.c.outcome == "loaded"),
                )
            )
            sound = not warehouse.database.sqlite or connection.exec_driver_sql("PRAGMA quick_check").scalar() == "ok"
        problems = [] if sound else [Problem("damaged database", "warehouse.db", f"Move it away. {_REBUILD}")]
        advance = progress("Verifying", len(files) + len(parts))
        for file in files:
            problems += _archived(warehouse, file)
            notes.pop(file["file_id"], None)
            advance()
        problems += [Problem("not in the ledger", note["name"], _REBUILD) for note in notes.values()]
        held: set[tuple[str, int, object]] = set()
        for part in parts:
            if not (fault := _fault(warehouse.home / part["path"], part["sha256"])) and part["kind"] in SOURCED:
                sources = pl.read_parquet(warehouse.home / part["path"], columns=["file_id"], glob=False)[
                    "file_id"
                ].unique()
                held |= {(file_id, part["imo"], part["survey_date"]) for file_id in sources}
            elif not fault and part["kind"] == "doubts":  # A report with no reading that is sure has only these.
                doubted = pl.read_parquet(warehouse.home / part["path"], columns=["file_id", "survey_date"], glob=False)
                held |= {(file_id, part["imo"], day) for file_id, day in doubted.iter_rows()}
            elif fault:
                problems.append(Problem(f"{fault} Parquet file", part["path"], _REBUILD))
                held |= {
                    (one["file_id"], one["imo"], one["survey_date"])
                    for one in named
                    if (one["imo"], one["survey_date"]) == (part["imo"], part["survey_date"])
                }
            advance()
    return [*problems, *_surveys_against_parts(surveys, parts), *_ledger_against_parts(files, named, held)]


def _fault(path: Path, sha256: str) -> str | None:
    return "missing" if not path.is_file() else "damaged" if sha256_of(path) != sha256 else None


def _archived(warehouse: Warehouse, file: FileRow) -> list[Problem]:
    fault = _fault(warehouse.archive.path(file["sha256"]), file["sha256"])
    remedy = "Ingest the same file again, or copy it from a backup."
    return [Problem(f"{fault} archive copy", f"{file['name']} ({file['sha256']})", remedy)] if fault else []


def _surveys_against_parts(surveys: list[FileRow], parts: list[FileRow]) -> Iterator[Problem]:
    rows = {(part["imo"], part["survey_date"], part["kind"]): part["rows"] for part in parts}
    counts = Counter((part["imo"], part["survey_date"], part["kind"]) for part in parts)
    known = {(survey["imo"], survey["survey_date"]): survey for survey in surveys}
    # A day may have items and no survey, if something was decided on it, or readings that all count on another day.
    both = {(imo, day) for imo, day, kind in rows if kind == "items" and (imo, day, "readings") in rows}
    decided = {imo for imo, _, kind in rows if kind == "decisions"}
    for imo, day in sorted({*known, *((imo, day) for imo, day in both if imo not in decided)}):
        survey = known.get((imo, day))
        whole = survey and rows.get((imo, day, "items")) == survey["items"] and (imo, day, "readings") in rows
        if not whole or counts[imo, day, "items"] > 1 or counts[imo, day, "readings"] > 1:
            yield Problem("survey and Parquet disagree", f"IMO {imo}, {day}", _REBUILD)


def _ledger_against_parts(
    files: list[FileRow], named: list[FileRow], held: set[tuple[str, int, object]]
) -> Iterator[Problem]:
    by_id = {file["file_id"]: file for file in files}
    claimed = {(one["file_id"], one["imo"], one["survey_date"]) for one in named}
    for file_id, imo, day in sorted(claimed - held, key=str):
        # A ship register names ships and leaves no Parquet.
        if day or "ships" not in by_id[file_id]["kind"]:
            yield Problem("loaded file has no rows", f"{by_id[file_id]['name']} (IMO {imo})", _REBUILD)
    for file_id, imo, _ in sorted(held - claimed, key=str):
        yield Problem("rows of a file that is not loaded", f"{file_id} (IMO {imo})", _REBUILD)


def leftovers(warehouse: Warehouse) -> list[Path]:
    """Files of a load that never committed, and Parquet replaced over a day ago."""
    home, parts = warehouse.home, tables.parts
    on_disk = [path for folder in (PARQUET, "archive") for path in (home / folder).rglob("*") if path.is_file()]
    wanted = sa.select(parts.c.path).where(parts.c.retired_at.is_(None) | (parts.c.retired_at > now() - RETIRED_FOR))
    kept = {home / row["path"] for row in warehouse.database.rows(wanted)}
    kept |= {warehouse.archive.path(row["sha256"]) for row in warehouse.database.rows(sa.select(tables.files.c.sha256))}
    collected = sa.select(tables.arrivals.c.sha256).where(tables.arrivals.c.sha256.is_not(None))
    kept |= {warehouse.archive.path(row["sha256"]) for row in warehouse.database.rows(collected)}
    # What has a note was once in a ledger. If that ledger is lost, the archive is all there is.
    notes = [path for path in on_disk if path.suffix == ".json"]
    kept |= {*notes, *(path.with_name(path.name.partition(".")[0]) for path in notes)}
    return sorted(set(on_disk) - kept)


def _unused_extractions(warehouse: Warehouse) -> set[Path]:
    """Those of another reader, of other options than the ledger's, or of a file that never reached it."""
    store = ExtractionStore(warehouse.settings.extractions)
    entered = warehouse.database.rows(sa.select(tables.files.c.sha256, tables.files.c.options))
    used = {store.path(row["sha256"], row["options"]) for row in entered} | PageCache(store.pages).current()
    return set(store.folder.glob("*/*")) - used


def clear_leftovers(warehouse: Warehouse) -> list[Path]:
    """Waits for loads that are running, whose files would look like orphans. Drops old forecasts and extractions."""
    parts = tables.parts
    with warehouse.in_use(alone=True):
        with warehouse.database.write() as connection:
            connection.execute(parts.delete().where(parts.c.retired_at <= now() - RETIRED_FOR))
        found = leftovers(warehouse)
        for path in (*found, *_unused_extractions(warehouse)):
            path.unlink(missing_ok=True)
        for folder in {path.parent for path in found}:
            with suppress(OSError):
                folder.rmdir()
    Forecaster(take_snapshot(warehouse, imos=())).clear_old()
    return found

"""Which quarantined files a file that has loaded stands in for. Their alerts then close, and they are not retried."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from datetime import date

import sqlalchemy as sa
from stdnum import imo as imo_numbers

from hullgauge.flow.load.delivery import Received
from hullgauge.flow.load.job import Job
from hullgauge.flow.load.rows import Tables
from hullgauge.intake.files import unreadable
from hullgauge.intake.values.names import key
from hullgauge.warehouse import ledger
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.ship_state import load_states
from hullgauge.warehouse.tables import file_ships, files

# By kind of file, the column whose values a correction mostly shares with the file that it corrects.
_KNOWN_BY = {"report": "item", "structure": "item", "ships": "name"}


def digest_of_names(tables: Tables) -> str | None:
    """The same for a file and its correction, unless the correction changes which items or ships there are."""
    for kind, column in _KNOWN_BY.items():
        if kind in tables and column in tables[kind].rows.columns:
            names = key(tables[kind].rows[column].drop_nulls().unique()).sort()
            return hashlib.sha256("\n".join(names).encode()).hexdigest()[:16]
    return None


def is_same_sender(row: FileRow, file: Received) -> bool:
    """The same firm, the same stranger, or both the operator."""
    origin = file.delivery.source.origin
    return bool(row["firm"] == origin.firm and (origin.firm or row["sender"] == origin.sender))


def corrected_by(job: Job, file: Received, tables: Tables) -> list[str]:
    """A correction is of the refused file's kind, leaves out none of its ships, and has its name or its items."""
    held = (files.c.outcome == "quarantined", files.c.replaced_by.is_(None), files.c.file_id != file.file_id)
    # The lines that stand in for an unreadable file have that file's own number.
    if not (refused := ledger.select(job.warehouse, *held, files.c.sequence <= file.delivery.sequence)):
        return []
    named: dict[str, set[tuple[int, date | None]]] = defaultdict(set)
    for row in job.warehouse.database.rows(sa.select(file_ships).join(files).where(*held)):
        named[row["file_id"]].add((row["imo"], row["survey_date"]))
    states = load_states(job.warehouse, {*file.imos, *(imo for surveys in named.values() for imo, _ in surveys)})
    digest = digest_of_names(tables) if any(row["contents"] for row in refused) else None
    delivered = max((ship["delivered"] for imo in file.imos if (ship := states[imo].ship)), default=date.min)
    own_ships, own_days = set(file.imos), {day for _, day in file.surveys}

    def is_corrected(row: FileRow) -> bool:
        imos, kinds = {imo for imo, _ in named[row["file_id"]]}, (row["kind"] or "").split("+")
        if row["kind"] and not set(kinds) & set(file.kinds):
            return False
        if kinds == ["ships"] and (listed := {imo for imo in imos if imo_numbers.is_valid(str(imo))}):
            return _registers_again(job, file, tables, row, listed)
        # A file refused for its IMO number or its date names a ship or a survey that does not exist.
        if {imo for imo in imos if states[imo].ship} - own_ships:
            return False
        if not is_same_sender(row, file) and not imos & own_ships:
            return bool(row["sha256"] == file.sha256)  # Two firms may well each send a "report.xlsx".
        # A firm may give every ship's report one name, so that alone is not enough where it named no ship.
        name_tells = not row["firm"] or imos & own_ships or row["summary"].startswith(unreadable.CAUSE)
        if not (name_tells and row["name"] == file.delivery.name) and (digest is None or row["contents"] != digest):
            return False
        days = [day for _, day in named[row["file_id"]]] or [None]
        return any(day is None or day in own_days or not delivered <= day <= job.today for day in days)

    return [row["file_id"] for row in refused if is_corrected(row)]


def _registers_again(job: Job, file: Received, tables: Tables, refused: FileRow, imos: set[int]) -> bool:
    """Whether, with this file, each ship of a refused register has been given since, under whatever file names."""
    # A file that only retires ships does not describe them.
    if "delivered" not in tables["ships"].rows.columns and refused["name"] != file.delivery.name:
        return False
    since = (files.c.outcome == "loaded", files.c.kind.startswith("ships"), files.c.sequence > refused["sequence"])
    given = job.warehouse.database.rows(sa.select(file_ships.c.imo).join(files).where(*since))
    return imos <= {*file.imos, *(row["imo"] for row in given)} or refused["contents"] == digest_of_names(tables)

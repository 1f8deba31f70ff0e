"""Collecting from a firm's folder: each file once for each time that it is uploaded, and only when it is whole."""

from __future__ import annotations

import tempfile
import time
import uuid
from datetime import datetime, timedelta
from pathlib import Path, PurePosixPath

from hullgauge.errors import HullgaugeError
from hullgauge.flow.exchange import collected, remote, uploads
from hullgauge.flow.exchange.collected import Fetched
from hullgauge.flow.exchange.remote import Entry, Folder, Forbidden
from hullgauge.flow.firms import S3, Firm, Firms, Sftp
from hullgauge.intake.files import limits, unreadable
from hullgauge.intake.files.sources import is_litter, is_unfinished, printable
from hullgauge.intake.options import SIDECAR, Options
from hullgauge.warehouse import arrivals, marks, tables
from hullgauge.warehouse.arrivals import ARRIVING, Arrival
from hullgauge.warehouse.database import now
from hullgauge.warehouse.disk import sha256_of
from hullgauge.warehouse.store import Warehouse

_FILES_A_COLLECTION = 500
_SIDECAR_BYTES = 2**16
# We cannot remove a firm's sidecar, and the next survey's files must not inherit its date.
_A_DATE_HOLDS = timedelta(days=1)


def collect(warehouse: Warehouse, firms: Firms, firm: Firm, place: Sftp | S3) -> int:
    """Returns how many files are new. Those of one collection have one reply."""
    reply: dict[str, str | None] | None = {"firm": firm.name} if firms.receipts else None
    deadline, delivery = time.monotonic() + collected.SECONDS_A_COLLECTION, list[Fetched]()
    with remote.opened(place) as folder, tempfile.TemporaryDirectory(prefix="hullgauge-") as scratch:
        look = _Look(warehouse, folder, place.source, firm.name, Path(scratch))
        try:
            for arrival, entry in look.coming():
                if time.monotonic() > deadline or len(delivery) >= _FILES_A_COLLECTION:
                    break
                delivery += filter(None, [look.fetch(arrival, entry)])
        finally:  # What came before the line dropped is kept.
            count = collected.record(warehouse, delivery, reply)
    if folder.shut:
        raise HullgaugeError(f"these folders in it cannot be read: {', '.join(folder.shut)}")
    return count


class _Look:
    """One listing of the folder, against what has been seen there before."""

    def __init__(self, warehouse: Warehouse, folder: Folder, source: str, firm: str, scratch: Path) -> None:
        self.warehouse, self.folder, self.source, self.firm, self.scratch = warehouse, folder, source, firm, scratch
        self.began, self.entries = now(), {entry.place: entry for entry in folder.entries()}
        self.known = {one["arrival_id"]: one for one in arrivals.select(warehouse, tables.arrivals.c.source == source)}

    def coming(self) -> list[tuple[Arrival, Entry]]:
        """The files not yet taken, oldest first."""
        mark = f"listed:{self.source}"
        last = datetime.fromisoformat(marks.read(self.warehouse, mark) or datetime.min.isoformat())
        listed, new = {}, []
        for entry in sorted(self.entries.values(), key=lambda entry: (entry.changed_at, entry.place)):
            name, identity = PurePosixPath(entry.place).name, arrivals.arrival_id(self.source, *entry)
            if name != SIDECAR and not is_litter(name):
                listed[identity] = entry
                if identity not in self.known:
                    # An upload can keep an old time. It did come since the last listing, though.
                    moment = min(max(entry.changed_at + timedelta(seconds=1), last), now())
                    own = {"firm": self.firm, "received_at": moment}
                    new.append(arrivals.new(identity, self.source, printable(entry.place), printable(name), **own))
        gone = [identity for identity, one in self.known.items() if one["stage"] == ARRIVING and identity not in listed]
        if new or gone:
            collected.note_coming(self.warehouse, new, gone)
        marks.write(self.warehouse, mark, self.began.isoformat())
        waiting = (one for one in (*self.known.values(), *new) if one["stage"] == ARRIVING)
        return [(one, listed[one["arrival_id"]]) for one in waiting if one["arrival_id"] in listed]

    def fetch(self, arrival: Arrival, entry: Entry) -> Fetched | None:
        """None if it must wait."""
        quiet = (now() - arrival["seen_at"]).total_seconds()
        is_sure = self.folder.is_atomic or quiet >= self.warehouse.settings.stall_seconds
        if not (is_sure or entry.place.lower().endswith(uploads.SELF_ENDING)):
            return None
        try:
            if (sidecars := self._sidecars(entry)) is None:
                return None
            if (path := self._copy(entry, limits.FILE_BYTES)) is None or not (is_sure or uploads.shows_its_end(path)):
                return None
        except Forbidden as why:
            return self._stand_in(arrival, str(why)) if is_sure else None
        arrival |= sidecars | {"firm": self.firm}
        if self._is_as_before(arrival, sha256_of(path)):
            return Fetched(arrival | {"note": "The same file as before."})
        return Fetched(arrival, path)

    def _copy(self, entry: Entry, most_bytes: int) -> Path | None:
        if entry.size > most_bytes:
            raise Forbidden(f"{PurePosixPath(entry.place).name} is over the limit of {most_bytes:,} bytes")
        path = self.scratch / uuid.uuid4().hex
        return path if self.folder.fetch(entry, path) else None

    def _sidecars(self, entry: Entry) -> dict[str, str | None] | None:
        """What those in its folder and above say. None while one is being uploaded."""
        places = [str(folder / SIDECAR) for folder in PurePosixPath(entry.place).parents]
        if any(other.startswith(tuple(places)) and is_unfinished(other) for other in self.entries):
            return None
        found = [self.entries[place] for place in places if place in self.entries]
        copies = [path for one in found if (path := self._copy(one, _SIDECAR_BYTES))]
        if len(copies) < len(found):
            return None
        columns = collected.sidecar_columns(copies)
        dated = (
            one
            for one, path in zip(found, copies, strict=True)
            if b"survey_date" in path.read_bytes().replace(b"\0", b"")
        )
        if (giver := next(dated, None)) and entry.changed_at - giver.changed_at > _A_DATE_HOLDS:
            options = Options.model_validate_json(columns["options"] or "{}")
            columns["options"] = options.model_copy(update={"survey_date": None}).to_json()
        return columns

    def _stand_in(self, arrival: Arrival, why: str) -> Fetched | None:
        """Once, under an id of its own: the file itself is still waited for."""
        if (identity := arrivals.arrival_id(arrival["arrival_id"], "unreadable")) in self.known:
            return None
        moment = arrival["received_at"] - arrivals.STEP
        return Fetched(arrival | {"arrival_id": identity, "received_at": moment}, unreadable.stand_in(why, identity))

    def _is_as_before(self, arrival: Arrival, sha256: str) -> bool:
        """A file that has only been touched, renamed or mirrored again. One that was refused gets another try."""
        had = [one for one in self.known.values() if one["sha256"]]
        same = [one for one in had if (one["sha256"], one["options"]) == (sha256, arrival["options"])]
        here = [one["sha256"] for one in had if one["place"] == arrival["place"]]
        return bool(same) and same[-1]["note"] != "quarantined" and here[-1:] in ([], [sha256])

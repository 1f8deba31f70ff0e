"""Collecting from a firm's folder: each file once for each time that it is uploaded, and only when it is whole."""

from __future__ import annotations

import tempfile
import time
import uuid
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path, PurePosixPath

from hullgauge.errors import HullgaugeError
from hullgauge.flow.exchange import collected, remote, sidecars, uploads
from hullgauge.flow.exchange.collected import Fetched
from hullgauge.flow.exchange.folder_sidecars import FolderSidecars, is_sidecar
from hullgauge.flow.exchange.remote import Entry, Folder, Forbidden
from hullgauge.flow.firms import S3, Firm, Firms, Sftp
from hullgauge.intake.files import limits, unreadable
from hullgauge.intake.files.sources import is_litter
from hullgauge.intake.options import Options
from hullgauge.warehouse import arrivals, marks, tables
from hullgauge.warehouse.arrivals import ARRIVING, IGNORED, Arrival
from hullgauge.warehouse.database import now
from hullgauge.warehouse.disk import sha256_of
from hullgauge.warehouse.store import Warehouse
from hullgauge.wording import printable

_FILES_A_COLLECTION = 500
_SIDECAR_BYTES = 2**16
_DID_NOT_STAY = "It was overwritten or removed before it could be known to be whole."


def collect(warehouse: Warehouse, firms: Firms, firm: Firm, place: Sftp | S3) -> int:
    """Returns how many files are new. Those of one collection have one reply."""
    reply: dict[str, str | None] | None = {"firm": firm.name} if firms.receipts else None
    delivery = list[Fetched]()
    with remote.opened(place) as folder, tempfile.TemporaryDirectory(prefix="hullgauge-") as scratch:
        try:
            for fetched in _Look(warehouse, folder, place.source, firm.name, Path(scratch)).fetched():
                delivery.append(fetched)
        finally:  # What came before the line dropped is kept.
            count = collected.record(warehouse, delivery, reply)
    if folder.shut:
        raise HullgaugeError(f"these folders cannot be read: {', '.join(folder.shut)}")
    return count


class _Look:
    """One listing of the folder, against what the firm's folders have held before."""

    def __init__(self, warehouse: Warehouse, folder: Folder, source: str, firm: str, scratch: Path) -> None:
        self.warehouse, self.folder, self.source, self.firm, self.scratch = warehouse, folder, source, firm, scratch
        began, table = now(), tables.arrivals
        wanted = (
            one for one in folder.entries() if is_sidecar(one.place) or not is_litter(PurePosixPath(one.place).name)
        )
        by_age = sorted(wanted, key=lambda entry: (entry.changed_at, entry.place))
        self.listed = {arrivals.arrival_id(source, *entry): entry for entry in by_age}
        own = (table.c.source == source) | ((table.c.firm == firm) & table.c.sender.is_(None))
        self.known = {one["arrival_id"]: one for one in arrivals.select(warehouse, own)}
        self._note_new(began)
        seen_at = {entry.place: self.known[identity]["seen_at"] for identity, entry in self.listed.items()}
        entries = {entry.place: entry for entry in by_age}
        self.sidecars = FolderSidecars(entries, seen_at, self._sidecar)
        waiting = [one for one in self.known.values() if (one["stage"], one["source"]) == (ARRIVING, source)]
        self.coming = [one for one in waiting if one["arrival_id"] in self.listed]
        self.gone = [one for one in waiting if one["arrival_id"] not in self.listed]

    def fetched(self) -> Iterator[Fetched]:
        """Oldest first."""
        deadline, count = time.monotonic() + collected.SECONDS_A_COLLECTION, 0
        for arrival in self.coming:
            if time.monotonic() > deadline or count >= _FILES_A_COLLECTION:
                return
            if fetched := self._fetch(arrival, self.listed[arrival["arrival_id"]]):
                count += 1
                yield fetched
        if self.gone and not self.folder.shut:
            collected.note_coming(self.warehouse, [], [one["arrival_id"] for one in self.gone if not one["sha256"]])
            for one in (one for one in self.gone if one["sha256"]):
                yield Fetched(one | {"objection": _DID_NOT_STAY}, self.warehouse.archive.path(one["sha256"]))

    def _note_new(self, began: datetime) -> None:
        mark, new = f"listed:{self.source}", []
        last = datetime.fromisoformat(marks.read(self.warehouse, mark) or datetime.min.isoformat())
        for identity, entry in self.listed.items():
            if identity not in self.known:
                # An upload can keep an old time. It did come since the last listing, though.
                moment = min(max(entry.changed_at, last), now())
                own = {"firm": self.firm, "received_at": moment}
                own |= {"stage": IGNORED, "note": "A sidecar."} if is_sidecar(entry.place) else {}
                name = printable(PurePosixPath(entry.place).name)
                new.append(arrivals.new(identity, self.source, printable(entry.place), name, **own))
        if new:
            collected.note_coming(self.warehouse, new, [])
        marks.write(self.warehouse, mark, began.isoformat())
        self.known |= {one["arrival_id"]: one for one in new}

    def _fetch(self, arrival: Arrival, entry: Entry) -> Fetched | None:
        """None if it must wait."""
        if arrival["sha256"] and not self._has_lain_still(arrival):
            return None
        try:
            said = self.sidecars.of(entry)
            if said is None or (copy := self._copy(entry, limits.FILE_BYTES)) is None:
                return None
        except Forbidden as why:
            return self._stand_in(arrival, str(why)) if self._has_lain_still(arrival) else None
        self._follow_on(arrival, copy)
        columns = sidecars.columns(said)
        if not (self._has_lain_still(arrival) or uploads.shows_its_end(copy)):
            if not entry.place.lower().endswith(uploads.SELF_ENDING):
                collected.keep_copy(self.warehouse, arrival, copy, options=arrival["options"] or columns["options"])
            return None
        if sidecars.have_changed(arrival["options"], Options.model_validate_json(columns["options"] or "{}")):
            columns = {"options": arrival["options"], "objection": columns["objection"] or sidecars.CHANGED}
        arrival |= columns | {"firm": self.firm, "sha256": sha256_of(copy)}
        if self._is_as_before(arrival):
            return Fetched(arrival | {"note": "The same file as before."})
        return Fetched(arrival, copy)

    def _has_lain_still(self, arrival: Arrival) -> bool:
        quiet: timedelta = now() - arrival["seen_at"]
        return self.folder.is_atomic or quiet.total_seconds() >= self.warehouse.settings.stall_seconds

    def _copy(self, entry: Entry, most_bytes: int) -> Path | None:
        if entry.size > most_bytes:
            raise Forbidden(f"{PurePosixPath(entry.place).name} is over the limit of {most_bytes:,} bytes")
        path = self.scratch / uuid.uuid4().hex
        return path if self.folder.fetch(entry, path) else None

    def _sidecar(self, entry: Entry) -> tuple[Path, datetime] | None:
        """A mirror that uploads it again does not make it new."""
        if (copy := self._copy(entry, _SIDECAR_BYTES)) is None:
            return None
        own, sha256 = self.known[arrivals.arrival_id(self.source, *entry)], sha256_of(copy)
        if own["sha256"] is None:
            with self.warehouse.database.write() as connection:
                arrivals.update(connection, own, sha256=sha256)
        same = (one for one in self.known.values() if (one["place"], one["sha256"]) == (own["place"], sha256))
        return copy, min(one["seen_at" if one is own else "received_at"] for one in same)

    def _follow_on(self, arrival: Arrival, copy: Path) -> None:
        """A waiting file that has been renamed or touched keeps its place in the order. One that has grown does not."""
        data = copy.read_bytes() if self.gone else b""
        for earlier in [one for one in self.gone if one["sha256"]]:
            part = self.warehouse.archive.path(earlier["sha256"]).read_bytes()
            if data == part or (earlier["place"] == arrival["place"] and data.startswith(part)):
                self.gone.remove(earlier)
                if data == part:
                    with self.warehouse.database.write() as connection:
                        kept = {name: earlier[name] for name in ("sequence", "received_at", "seen_at", "options")}
                        arrivals.update(connection, arrival, **kept)
                collected.note_coming(self.warehouse, [], [earlier["arrival_id"]])

    def _stand_in(self, arrival: Arrival, why: str) -> Fetched | None:
        """Once, under an id of its own: the file itself is still waited for."""
        if (identity := arrivals.arrival_id(arrival["arrival_id"], "unreadable")) in self.known:
            return None
        return Fetched(arrival | {"arrival_id": identity}, unreadable.stand_in(why, identity))

    def _is_as_before(self, arrival: Arrival) -> bool:
        """A file that has only been touched, moved or mirrored again. One that was refused gets another try."""
        had = [one for one in self.known.values() if one["sha256"] and one["stage"] != ARRIVING]
        same = [one for one in had if one["sha256"] == arrival["sha256"]]
        here = [one["sha256"] for one in had if (one["source"], one["place"]) == (self.source, arrival["place"])]
        if not same or here[-1:] not in ([], [arrival["sha256"]]) or all(one["note"] == "quarantined" for one in same):
            return False
        # Under a sidecar that says something new of it, the firm may mean to correct the first.
        return arrival["options"] in ("{}", *(one["options"] for one in same))

"""The inbox folder: which of its files are whole, which are stuck, and their leaving it once the ledger has them."""

from __future__ import annotations

import errno
import os
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import starmap
from pathlib import Path

from hullgauge.errors import UsageError
from hullgauge.flow.exchange import taken, uploads
from hullgauge.intake.files import limits
from hullgauge.intake.files.sources import is_litter, is_unfinished, source_at
from hullgauge.intake.options import SIDECAR, Options, load_sidecar
from hullgauge.settings import Settings
from hullgauge.warehouse import arrivals, tables
from hullgauge.warehouse.arrivals import ARRIVING, HANDLED, INBOX, MOVED, READY, Arrival
from hullgauge.warehouse.database import now
from hullgauge.warehouse.store import Warehouse
from hullgauge.wording import printable

# By path under the inbox.
Listing = dict[Path, os.stat_result]

_TOO_LONG_OPEN = timedelta(hours=6)
_GREW = "It was still being written when it was read. Results are incomplete until it has been read again."


def place_of(arrival: Arrival) -> Path:
    """A name need not be valid text, so its bytes are what is stored."""
    return Path(os.fsdecode(arrival["place"].encode("latin-1")))


def watch(warehouse: Warehouse) -> dict[str, str]:
    """Note what has come and gone, and mark what is whole as ready. Returns what is stuck, by subject."""
    settings = warehouse.settings
    settings.inbox.mkdir(exist_ok=True)
    kept, changed = taken.review(settings, warehouse.archive)
    seen, stuck = _listing(settings.inbox)
    _retire_spent_sidecars(warehouse, seen)
    reports = {place: state for place, state in seen.items() if place.name != SIDECAR and not is_litter(place.name)}
    present = _note(warehouse, reports, kept, set(changed))
    for arrival in present:
        if arrival["stage"] == HANDLED and (error := _move_out(warehouse, arrival)):
            stuck[arrival["arrival_id"]] = error
    stuck |= {
        known_as: f"A file that changed after it was read cannot be put back in the inbox: {error}."
        for known_as, error in changed.items()
        if error
    }
    if coming := [arrival for arrival in present if arrival["stage"] == ARRIVING]:
        whole = _whole(warehouse, coming, seen)
        with warehouse.database.write() as connection:
            for arrival in whole:
                arrivals.update(connection, arrival, stage=READY)
    for arrival in coming:
        if arrival["stage"] == ARRIVING and now() - arrival["seen_at"] > _TOO_LONG_OPEN:
            stuck[arrival["arrival_id"]] = f"{arrival['name']}, or its sidecar, has been half written for hours."
    # Until the whole of a file that we took too early has its receipt.
    for arrival in arrivals.select(warehouse, tables.arrivals.c.source == INBOX, tables.arrivals.c.note == _GREW):
        if any(one["place"] == arrival["place"] and one["stage"] in (ARRIVING, READY) for one in present):
            stuck[arrival["arrival_id"]] = f"{arrival['name']}: {_GREW}"
    return stuck


def is_unchanged(warehouse: Warehouse, arrival: Arrival) -> bool:
    place = place_of(arrival)
    try:
        return bool(taken.identity(place, (warehouse.settings.inbox / place).lstat()) == arrival["arrival_id"])
    except OSError:
        return False


def why_unreadable(warehouse: Warehouse, arrival: Arrival) -> str | None:
    try:
        (warehouse.settings.inbox / place_of(arrival)).open("rb").close()
    except OSError as error:
        return None if isinstance(error, FileNotFoundError) else error.strerror
    return None


def clear(warehouse: Warehouse, handled: list[Arrival]) -> dict[str, str]:
    """Move these files out of the inbox. Returns why any could not be, by id."""
    errors = {one["arrival_id"]: _move_out(warehouse, one) for one in handled if is_unchanged(warehouse, one)}
    for folder in {folder for arrival in handled for folder in place_of(arrival).parents}:
        _retire_sidecar(warehouse, warehouse.settings.inbox / folder)
    return {identity: error for identity, error in errors.items() if error}


def _listing(inbox: Path) -> tuple[Listing, dict[str, str]]:
    """The files, with those still under an upload's temporary name; and what cannot be looked into, by subject."""
    found, stuck = {}, {}

    def shut(error: OSError) -> None:
        if not isinstance(error, FileNotFoundError):
            name = printable(os.path.relpath(error.filename, inbox.parent))
            stuck[f"{INBOX}:{name}"] = f"{name} cannot be read: {error.strerror}."

    for at, folders, names in os.walk(inbox, onerror=shut):
        folders[:] = [name for name in folders if not is_litter(name)]
        if folders and len(Path(at).relative_to(inbox).parts) >= limits.FOLDER_DEPTH:
            shut(OSError(errno.ELOOP, f"its folders are nested over {limits.FOLDER_DEPTH} deep", at))
            folders.clear()
        for path in (Path(at, name) for name in names if not is_litter(name) or is_unfinished(name)):
            try:
                if path.is_file() and not path.is_symlink():
                    found[path.relative_to(inbox)] = path.lstat()
            except OSError as error:
                shut(error)
    return found, stuck


def _note(warehouse: Warehouse, seen: Listing, kept: set[str], changed: set[str]) -> list[Arrival]:
    """Give each new file a row, oldest first, and drop the rows of files that are gone. Returns those present."""
    by_age = sorted(seen, key=lambda place: (seen[place].st_mtime_ns, place))
    places = {taken.identity(place, seen[place]): place for place in by_age}
    stored = {one["arrival_id"]: one for one in arrivals.select(warehouse, tables.arrivals.c.source == INBOX)}
    # The row of a file that has been written to stays while its name does, to tell what was read of it.
    names = {os.fsencode(place).decode("latin-1") for place in seen}
    grown = [one for identity, one in stored.items() if identity in changed and one["note"] != _GREW]
    gone = [
        identity
        for identity, one in stored.items()
        if (one["stage"] == MOVED if identity in places else identity not in kept and not _is_read(one, names))
    ]
    renamed = {taken.file_in(one): stored[one] for one in gone if stored[one]["stage"] in (ARRIVING, READY)}
    new = [
        _new(warehouse.settings, identity, place, renamed.get(taken.file_in(identity)))
        for identity, place in places.items()
        if identity not in stored or identity in gone
    ]
    if new or gone or grown:
        with warehouse.database.write() as connection:
            for arrival in grown:
                arrivals.update(connection, arrival, note=_GREW)
            for identity in gone:
                connection.execute(tables.arrivals.delete().filter_by(arrival_id=identity))
            arrivals.add(warehouse, connection, new)
    stored |= {one["arrival_id"]: one for one in new}
    return [stored[identity] for identity in places]


def _new(settings: Settings, identity: str, place: Path, renamed: Arrival | None) -> Arrival:
    """One that was renamed while it waited keeps its place in the order."""
    source = source_at(settings.inbox / place, settings.inbox, Options(), settings.profiles)
    own = {"options": source.options.to_json()}
    own |= {name: renamed[name] for name in ("sequence", "received_at")} if renamed else {}
    return arrivals.new(identity, INBOX, os.fsencode(place).decode("latin-1"), source.name, **own)


def _is_read(arrival: Arrival, names: set[str]) -> bool:
    return arrival["stage"] in (HANDLED, MOVED) and arrival["place"] in names


def _whole(warehouse: Warehouse, coming: list[Arrival], seen: Listing) -> list[Arrival]:
    """Young files are watched until they have lain still for the settle time."""
    settings = warehouse.settings
    newest = max(seen[place].st_mtime for place in seen if place.name == SIDECAR or not is_unfinished(place.name))
    time.sleep(min(max(newest + settings.settle_seconds - time.time(), 0), settings.settle_seconds))
    later, _ = _listing(settings.inbox)

    def is_still(place: Path) -> bool:
        known = place in seen and place in later
        return known and taken.identity(place, seen[place]) == taken.identity(place, later[place])

    def is_finished(arrival: Arrival) -> bool:
        path, state = settings.inbox / place_of(arrival), seen[place_of(arrival)]
        if (is_open := uploads.is_open_for_writing(path)) is not None:
            return not is_open
        # Whoever writes a file can set its modification time, but not the time of that change.
        quiet = max(time.time() - max(state.st_mtime, state.st_ctime), (now() - arrival["seen_at"]).total_seconds())
        return quiet >= settings.stall_seconds or uploads.shows_its_end(path)

    # Reports must not be read before the sidecar that names their ship is whole.
    held = {
        place.parent
        for place in later
        if place.name.startswith(SIDECAR)
        and (is_unfinished(place.name) or not is_still(place) or uploads.is_open_for_writing(settings.inbox / place))
    }
    still = (one for one in coming if is_still(place_of(one)) and held.isdisjoint(place_of(one).parents))
    return list(filter(is_finished, still))


def _move_out(warehouse: Warehouse, arrival: Arrival) -> str | None:
    try:
        taken.move_out(warehouse.settings, place_of(arrival), arrival["arrival_id"])
    except FileNotFoundError:
        return None
    except OSError as error:
        return f"{arrival['name']} has been handled, but cannot be removed from the inbox: {error.strerror}."
    with warehouse.database.write() as connection:
        arrivals.update(connection, arrival, stage=MOVED)
    return None


def _retire_spent_sidecars(warehouse: Warehouse, seen: Listing) -> None:
    """Those that an unfinished upload kept in place when their last file left."""
    for sidecar in (place for place in seen if place.name == SIDECAR):
        written = datetime.fromtimestamp(seen[sidecar].st_ctime, UTC).replace(tzinfo=None)
        since = arrivals.select(warehouse, tables.arrivals.c.stage == MOVED, tables.arrivals.c.seen_at > written)
        if any(sidecar.parent in place_of(one).parents for one in since):
            _retire_sidecar(warehouse, warehouse.settings.inbox / sidecar.parent)


def _retire_sidecar(warehouse: Warehouse, folder: Path) -> None:
    """A sidecar that gives a date goes with its delivery, or the next report dropped there would take that date."""

    def is_to_come(place: Path, state: os.stat_result) -> bool:
        was_left = is_unfinished(place.name) and time.time() - state.st_mtime > warehouse.settings.stall_seconds
        return place.name != SIDECAR and not was_left

    sidecar = folder / SIDECAR
    with suppress(OSError, UsageError):
        is_dated = sidecar.is_file() and load_sidecar(sidecar, warehouse.settings.profiles).survey_date is not None
        if is_dated and not any(starmap(is_to_come, _listing(folder)[0].items())):
            sidecar.unlink()

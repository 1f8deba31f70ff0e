"""Files leave the inbox by being moved, never deleted: a writer that we could not see may still hold one open.

What it then writes lands in the moved file, which goes back to the inbox to be read again.
"""

from __future__ import annotations

import errno
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from hullgauge.intake.files.sources import is_litter
from hullgauge.settings import Settings
from hullgauge.warehouse.archive import Archive
from hullgauge.warehouse.arrivals import INBOX, arrival_id
from hullgauge.warehouse.disk import sha256_of

KEPT_SECONDS = 30 * 24 * 3600
_HALF = 12


def identity(place: Path, state: os.stat_result) -> str:
    """Of a file at that place under the inbox. A write changes it, and a move does not."""
    return arrival_id(state.st_size, state.st_mtime_ns, state.st_ino)[:_HALF] + arrival_id(INBOX, str(place))[_HALF:]


def file_in(identity: str) -> str:
    """The part of an identity that renaming the file leaves as it was."""
    return identity[:_HALF]


def move_out(settings: Settings, place: Path, known_as: str) -> None:
    """Raises `OSError` if the file must stay where it is."""
    for root in _roots(settings):
        target = root / known_as / place
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            (settings.inbox / place).rename(target)
            return
        except OSError as error:
            _remove_empty(target, root / known_as)
            if error.errno != errno.EXDEV:
                raise
    raise OSError(errno.EXDEV, os.strerror(errno.EXDEV))


def review(settings: Settings, archive: Archive) -> tuple[set[str], dict[str, OSError | None]]:
    """Puts back the files that have changed, and deletes the old. Returns those kept, and how putting back went."""
    kept, changed = set(), dict[str, OSError | None]()
    for folder, path in _files(settings):
        place, state = path.relative_to(folder), path.lstat()
        if (now_known_as := identity(place, state)) != folder.name:
            try:
                if archive.path(sha256_of(path)).exists():  # It has only been touched, or the home has been copied.
                    folder.rename(folder.with_name(now_known_as))
                else:
                    _put_back(path, settings.inbox / place, folder)
                    changed[folder.name] = None
            except OSError as error:
                changed[folder.name] = error
        elif time.time() - max(state.st_ctime, folder.stat().st_mtime) > KEPT_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
        else:
            kept.add(folder.name)
    return kept, changed


def _put_back(path: Path, target: Path, folder: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    path.rename(target.with_stem(f"{target.stem}-{folder.name[:6]}") if os.path.lexists(target) else target)
    _remove_empty(path, folder)


def _remove_empty(above: Path, as_far_as: Path) -> None:
    with suppress(OSError):
        for folder in above.parents[: len(above.relative_to(as_far_as).parts)]:
            folder.rmdir()


def _files(settings: Settings) -> Iterator[tuple[Path, Path]]:
    for root in filter(os.path.isdir, _roots(settings)):
        for folder in list(root.iterdir()):
            yield from [
                (folder, Path(at, name)) for at, _, names in os.walk(folder) for name in names if not is_litter(name)
            ]


def _roots(settings: Settings) -> tuple[Path, Path]:
    """The second is for an inbox on a disk of its own."""
    return settings.home / "taken", settings.inbox / ".taken"

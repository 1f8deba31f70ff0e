"""Paths, folders and zips to single files, each with the options that apply to it."""

from __future__ import annotations

import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from hullgauge.errors import UsageError
from hullgauge.findings import Refusal
from hullgauge.intake.files import limits
from hullgauge.intake.files.zips import checked_zip, chunks_of
from hullgauge.intake.options import SIDECAR, Options, load_sidecar
from hullgauge.wording import printable

# What operating systems, editors and unfinished uploads leave beside real files.
_LITTER_NAMES = ("thumbs.db", "desktop.ini", "__macosx")
_LITTER_STARTS = (".", "~$")
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".tmp")
_DOCUMENT_PARTS = ("[Content_Types].xml", "mimetype", "xl/workbook.xml", "xl/workbook.bin")


class Origin(NamedTuple):
    """Where a file came from, as the ledger records it. The command line gives none of these."""

    source: str | None = None
    firm: str | None = None
    sender: str | None = None

    @property
    def is_outside(self) -> bool:
        """Whether someone other than the operator sent it."""
        return bool(self.firm or self.sender)


@dataclass(frozen=True)
class Source:
    name: str
    path: Path
    options: Options
    fault: Refusal | None = None
    origin: Origin = field(default_factory=Origin)


def is_litter(name: str) -> bool:
    lower = name.lower()
    return lower in _LITTER_NAMES or lower.startswith(_LITTER_STARTS) or is_unfinished(name)


def is_unfinished(name: str) -> bool:
    return name.lower().endswith(_UNFINISHED)


def files_under(folder: Path) -> list[Path]:
    """Oldest first, so that a correction follows the report that it corrects."""
    found: list[Path] = []
    waiting = [(folder, 0)]
    while waiting:
        at, depth = waiting.pop()
        if depth > limits.FOLDER_DEPTH:
            raise UsageError(f"{folder}: its folders are nested over {limits.FOLDER_DEPTH} deep. Move the files up.")
        try:
            paths = [path for path in at.iterdir() if not is_litter(path.name)]
            waiting += [(path, depth + 1) for path in paths if path.is_dir() and not path.is_symlink()]
        except PermissionError:
            continue
        found += [path for path in paths if path.is_file() and path.name != SIDECAR]
    return sorted(found, key=lambda path: (path.stat().st_mtime_ns, path))


def collect(paths: Iterable[Path], options: Options, profiles: Path) -> list[Source]:
    sources = []
    for path in paths:
        if path.is_dir():
            sources += [source_at(found, path, options, profiles) for found in files_under(path)]
        elif not path.is_file():
            raise UsageError(f"{path}: no such file or folder.")
        elif path.name != SIDECAR:
            sources.append(source_at(path, path.parent, options, profiles))
    return sources


def source_at(path: Path, root: Path, options: Options, profiles: Path) -> Source:
    """The command's options outrank the nearest sidecar, which outranks those above it as far as `root`."""
    name = printable(path.name)
    for folder in path.relative_to(root).parents:
        if (sidecar := root / folder / SIDECAR).is_file():
            try:
                options = options.over(load_sidecar(sidecar, profiles))
            except UsageError as error:
                return Source(name, path, options, _bad_sidecar(str(error).replace(str(sidecar), SIDECAR)))
    return Source(name, path, options)


def is_bundle(path: Path) -> bool:
    """Whether the file is a zip of other files. Workbooks are zips too."""
    try:
        with path.open("rb") as stream:
            if stream.read(2) != b"PK" or path.stat().st_size > limits.FILE_BYTES:
                return False
            with zipfile.ZipFile(stream) as bundle:
                return not set(_DOCUMENT_PARTS) & set(bundle.namelist())
    except Exception:  # A damaged zip fails in many ways. Reading it as a single file says so on a receipt.
        return False


def unpack(source: Source, scratch: Path, profiles: Path) -> list[Source]:
    """All of a zip's files, or none. They are written under numbers: their names are only labels."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    paths: list[tuple[PurePosixPath, Path]] = []
    for number, (name, chunks) in enumerate(_members(source.path)):
        paths.append((name, folder / str(number)))
        with paths[-1][1].open("wb") as target:
            target.writelines(chunks)
    sidecars = {name.parent: path for name, path in paths if name.name == SIDECAR}
    members = []
    for name, path in paths:
        if name.name == SIDECAR:
            continue
        options = source.options
        for sidecar in filter(None, map(sidecars.get, name.parents)):
            try:
                options = options.over(load_sidecar(sidecar, None if source.origin.is_outside else profiles))
            except UsageError as error:
                raise _bad_sidecar(str(error).replace(str(sidecar), SIDECAR)) from None
        members.append(Source(f"{source.name}/{printable(str(name))}", path, options, origin=source.origin))
    if not members:
        raise Refusal("empty", "The zip holds no files.", "Send the reports in it.")
    return members


def _members(path: Path) -> Iterator[tuple[PurePosixPath, Iterator[bytes]]]:
    with checked_zip(path) as bundle:
        limits.hold("files in a zip", len(bundle.infolist()), limits.ZIP_MEMBERS)
        for info in sorted(bundle.infolist(), key=lambda info: (info.date_time, info.filename)):
            name = PurePosixPath(info.filename.replace("\\", "/"))
            litter = any(is_litter(part) for part in name.parts if part != "..")
            if not info.filename.endswith("/") and not litter:
                yield name, chunks_of(bundle, info)


def _bad_sidecar(fault: str) -> Refusal:
    return Refusal("bad_sidecar", f"The sidecar cannot be used. {fault}", f"Mend {SIDECAR} and send both again.")

"""A firm's folder on SFTP or S3, as a list of files that can be fetched. Nothing there is changed or deleted."""

from __future__ import annotations

import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, Protocol

from hullgauge.flow.exchange import hooks
from hullgauge.flow.firms import S3, Sftp
from hullgauge.intake.files.sources import is_litter


class Entry(NamedTuple):
    place: str
    """Its path within the firm's folder."""
    size: int
    changed_at: datetime
    version: str = ""


class Forbidden(Exception):
    """The server is up, and will not give us this one file."""


class Folder(Protocol):
    is_atomic: bool
    """Whether a file shows only once it is whole, and with the time of its upload."""
    shut: list[str]
    """The folders within it that could not be listed, each with why."""

    def entries(self) -> Iterator[Entry]: ...

    def fetch(self, entry: Entry, target: Path) -> bool:
        """False if it is no longer as it was listed."""


@contextmanager
def opened(place: Sftp | S3) -> Iterator[Folder]:
    with (hooks.sftp if isinstance(place, Sftp) else hooks.s3)(place.connection) as client:
        yield _OnSftp(client, place) if isinstance(place, Sftp) else _OnS3(client, place)


class _OnSftp:
    is_atomic = False

    def __init__(self, client: Any, place: Sftp) -> None:
        self.client, self.root = client, PurePosixPath(place.folder)
        self.shut: list[str] = []

    def entries(self, within: str = "") -> Iterator[Entry]:
        """Links are not followed: one could lead to another firm's folder."""
        try:
            listing = self.client.listdir_attr(str(self.root / within))
        except UnicodeDecodeError as error:  # Paramiko then gives none of the folder.
            self.shut.append(f"{within or '.'} (rename {bytes(error.object)!r}, whose name is not in UTF-8)")
            return
        for found in listing:
            place = str(PurePosixPath(within, found.filename))
            if stat.S_ISREG(found.st_mode):
                yield self._entry(place, found)
            elif stat.S_ISDIR(found.st_mode) and not is_litter(found.filename):
                try:
                    yield from self.entries(place)
                except PermissionError:
                    self.shut.append(f"{place} (permission denied)")

    def fetch(self, entry: Entry, target: Path) -> bool:
        path = str(self.root / entry.place)
        with target.open("wb") as copy:
            try:
                with self.client.open(path, "rb") as stream:
                    stream.prefetch(entry.size)
                    while copy.tell() <= entry.size and (chunk := stream.read(2**20)):
                        copy.write(chunk)
                return copy.tell() == entry.size and self._entry(entry.place, self.client.lstat(path)) == entry
            except FileNotFoundError:
                return False
            except PermissionError:
                raise Forbidden("permission denied") from None

    def _entry(self, place: str, found: Any) -> Entry:
        return Entry(place, found.st_size, datetime.fromtimestamp(found.st_mtime, UTC).replace(tzinfo=None))


class _OnS3:
    is_atomic = True

    def __init__(self, client: Any, place: S3) -> None:
        self.client, self.bucket, self.prefix = client, place.bucket, place.prefix
        self.shut: list[str] = []

    def entries(self) -> Iterator[Entry]:
        for page in self.client.get_paginator("list_objects_v2").paginate(Bucket=self.bucket, Prefix=self.prefix):
            for found in page.get("Contents", ()):
                place = found["Key"].removeprefix(self.prefix)
                *folders, name = place.split("/")
                if name and not any(map(is_litter, folders)):
                    moment = found["LastModified"].astimezone(UTC).replace(tzinfo=None)
                    yield Entry(place, found["Size"], moment, found["ETag"])

    def fetch(self, entry: Entry, target: Path) -> bool:
        try:
            found = self.client.get_object(Bucket=self.bucket, Key=self.prefix + entry.place, IfMatch=entry.version)
        except self.client.exceptions.ClientError as error:
            if (status := error.response["ResponseMetadata"]["HTTPStatusCode"]) == 403:
                raise Forbidden(error.response["Error"]["Code"]) from None
            if status in (404, 412):
                return False
            raise
        with target.open("wb") as copy:
            shutil.copyfileobj(found["Body"], copy)
        return target.stat().st_size == entry.size

"""A zip's members, within the limits. Most workbooks are zips."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

from hullgauge.findings import Refusal
from hullgauge.intake.files import limits
from hullgauge.intake.files.refusals import damaged, encrypted, library_failures

# All that may come before the first file.
_SPAN_MARK_BYTES = 4


def checked_zip(stream: io.BytesIO | Path) -> zipfile.ZipFile:
    """Open a zip that is within the limits. Python reads no member past its declared size."""
    with library_failures():
        bundle = zipfile.ZipFile(stream)
    if is_cut(bundle):
        raise damaged("it ends within a file that it holds")
    limits.hold("unpacked bytes", sum(info.file_size for info in bundle.infolist()), limits.UNPACKED_BYTES)
    return bundle


def is_cut(bundle: zipfile.ZipFile) -> bool:
    """Python takes the last index that it finds. In a zip of workbooks that is cut short, that is one of theirs."""
    return min((info.header_offset for info in bundle.infolist()), default=0) > _SPAN_MARK_BYTES


def chunks_of(bundle: zipfile.ZipFile, info: zipfile.ZipInfo) -> Iterator[bytes]:
    """A member's bytes. Reading to the end checks its CRC."""
    if info.flag_bits & 1:
        raise encrypted()
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Python unpacks the other methods without a bound on each read.
        raise Refusal("zip_method", "The zip is packed by an unusual method.", "Pack it again with Deflate.")
    try:
        with bundle.open(info) as member:
            while chunk := member.read(2**22):
                yield chunk
    except Exception as error:
        raise damaged(error) from None


class Package:
    """The parts of a zipped workbook. Their names hold in any case and with either slash."""

    def __init__(self, bundle: zipfile.ZipFile) -> None:
        self._bundle = bundle
        self._parts = {part_name(info.filename): info for info in bundle.infolist()}
        if len(self._parts) < len(bundle.infolist()):
            raise damaged("two of its parts have one name")

    def __contains__(self, name: str) -> bool:
        return part_name(name) in self._parts

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def chunks(self, name: str, limit: int | None = None) -> Iterator[bytes]:
        if name not in self:
            raise damaged(f"it lacks the part {name}")
        info = self._parts[part_name(name)]
        limits.hold("bytes in one part of a workbook", info.file_size, limit or limits.UNPACKED_BYTES)
        return chunks_of(self._bundle, info)

    def index(self, name: str) -> Iterator[bytes]:
        """A part that describes the workbook, and so is small."""
        return self.chunks(name, limits.INDEX_BYTES)


def part_name(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()

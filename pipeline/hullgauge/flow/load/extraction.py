"""The extract stage: a file's bytes to typed tables. The result is stored, so that no file is read twice."""

from __future__ import annotations

import base64
import hashlib
import json
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import polars as pl

import hullgauge
from hullgauge.findings import Finding, Place, ReadingDoubt
from hullgauge.intake.files.scan.cache import engine_version
from hullgauge.intake.layouts.table import Layout, Table
from hullgauge.intake.options import Options
from hullgauge.intake.read import read_file
from hullgauge.progress import Progress, silent
from hullgauge.warehouse.disk import write_whole

# All that reading a file depends on. A change to any of it is a new version of the reader.
READER_SOURCES = ("intake", "catalogue", "findings.py", "wording.py", "flow/load/extraction.py")
_READER_LIBRARIES = ("polars", "fastexcel", "xlrd", "pypdfium2", "chardet", "python-dateutil")


@dataclass(frozen=True)
class Extraction:
    """What a file says. `tables` is by kind of file, and `supplied` has the options that stood in for what it lacks."""

    tables: Mapping[str, Table] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    supplied: Mapping[str, str] = field(default_factory=dict)
    particulars: Mapping[str, str] = field(default_factory=dict)
    doubts: tuple[ReadingDoubt, ...] = ()
    survey: Mapping[str, str] = field(default_factory=dict)
    """Of a report with doubts and no reading that is sure: its ship and date, and any firm and number."""


def extract(data: bytes, options: Options, progress: Progress = silent, pages: Path | None = None) -> Extraction:
    contents = read_file(data, options, progress, pages)
    findings, doubts = tuple(contents.findings.listed()), tuple(contents.findings.doubts.values())
    return Extraction(contents.tables, findings, contents.supplied, contents.particulars, doubts, contents.survey)


def picture_path(picture: bytes) -> str:
    """Where a doubt's picture is kept, beside the folder of extractions."""
    return f"pictures/{hashlib.sha256(picture).hexdigest()[:16]}.png"


@cache
def reader_version() -> str:
    """A digest of the reader's code, data files and libraries."""
    digest = hashlib.sha256(" ".join([*map(metadata.version, _READER_LIBRARIES), engine_version() or ""]).encode())
    for source in (Path(hullgauge.__file__).parent / name for name in READER_SOURCES):
        for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


class ExtractionStore:
    """Extractions on disk, by the file's bytes, its options and the reader's version. Any of them may be deleted."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.pages = folder / "pages"
        """Of scans, the recognised pages. They outlast a change of options, or of any part of the reader but theirs."""

    def path(self, sha256: str, options: str) -> Path:
        """`options` is their JSON, as in the ledger."""
        options_digest = hashlib.sha256(options.encode()).hexdigest()[:12]
        return self.folder / sha256[:2] / f"{sha256}.{options_digest}.{reader_version()}"

    def get(self, sha256: str, options: Options, file: bytes | Path, progress: Progress = silent) -> Extraction:
        """The stored extraction of `file`. One that is missing or damaged is made again, as are its pictures."""
        extraction = self._stored(sha256, options, file, progress)
        for picture in (doubt.picture for doubt in extraction.doubts if doubt.picture):
            if not (path := self.folder.parent / picture_path(picture)).exists():
                write_whole(path, picture, durable=False)
        return extraction

    def _stored(self, sha256: str, options: Options, file: bytes | Path, progress: Progress) -> Extraction:
        path = self.path(sha256, options.to_json())
        with suppress(OSError, ValueError):
            return _unpacked(path.read_bytes())
        extraction = extract(file if isinstance(file, bytes) else file.read_bytes(), options, progress, self.pages)
        # A file that gave no table may have met a limit of time or memory, which a retry need not meet.
        if extraction.tables or extraction.survey:
            write_whole(path, _packed(extraction), durable=False)
        return extraction


def _packed(extraction: Extraction) -> bytes:
    """A checksum, a line of JSON, and then each table's rows as an Arrow stream."""
    streams, tables = [], {}
    for kind, table in extraction.tables.items():
        streams.append(table.rows.write_ipc_stream(None, compression="zstd").getvalue())
        tables[kind] = {"bytes": len(streams[-1]), "layouts": [vars(layout) for layout in table.layouts]}
    head = vars(extraction) | {"tables": tables, "findings": [vars(finding) for finding in extraction.findings]}
    head["doubts"] = [
        vars(doubt) | {"picture": doubt.picture and base64.b64encode(doubt.picture).decode()}
        for doubt in extraction.doubts
    ]
    body = b"".join([json.dumps(head).encode(), b"\n", *streams])
    return b"%08x%s" % (zlib.crc32(body), body)


def _unpacked(data: bytes) -> Extraction:
    """Raises `ValueError` if it is damaged."""
    if int(data[:8], 16) != zlib.crc32(memoryview(data)[8:]):
        raise ValueError("The checksum differs.")
    start = data.index(b"\n") + 1
    head, tables = json.loads(data[8:start]), {}
    for kind, table in head["tables"].items():
        layouts = [
            Layout(**layout | {"fixed": {name: Place(*place) for name, place in layout["fixed"].items()}})
            for layout in table["layouts"]
        ]
        tables[kind] = Table(pl.read_ipc_stream(data[start : start + table["bytes"]]), layouts)
        start += table["bytes"]
    findings = (Finding(**found | {"places": [Place(*at) for at in found["places"]]}) for found in head["findings"])
    return replace(
        Extraction(**head), tables=tables, findings=tuple(findings), doubts=tuple(map(_doubt, head["doubts"]))
    )


def _doubt(stored: dict[str, Any]) -> ReadingDoubt:
    places, picture = tuple(Place(*place) for place in stored["places"]), stored["picture"]
    picture = picture and base64.b64decode(picture)
    return replace(ReadingDoubt(**stored), places=places, choices=tuple(stored["choices"]), picture=picture)

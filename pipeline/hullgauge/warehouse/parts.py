"""Parquet files: immutable, each a ship's register, names, decisions or flags, or one day's readings or results."""

from __future__ import annotations

import hashlib
import io
import uuid
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import polars as pl

from hullgauge.catalogue.frames import conform
from hullgauge.errors import REPAIR_ADVICE, HullgaugeError
from hullgauge.warehouse.layout import PART_COLUMNS, SOURCED

PARQUET = "parquet"


@dataclass
class Part:
    """`frame` is held from when a part is made until it is no longer wanted in memory."""

    imo: int
    kind: str
    survey_date: date | None
    path: str
    rows: int
    sha256: str = ""
    size_bytes: int = 0
    frame: pl.DataFrame | None = field(default=None, repr=False)

    @classmethod
    def new(cls, imo: int, kind: str, surveyed: date | None, rows: pl.DataFrame) -> Part:
        rows = rows.with_columns(imo=pl.lit(imo, pl.Int64), **({"survey_date": pl.lit(surveyed)} if surveyed else {}))
        frame = conform(rows, PART_COLUMNS[kind])
        if kind in SOURCED:
            frame = frame.hstack([column for column in rows.get_columns() if column.name not in PART_COLUMNS[kind]])
        path = f"{PARQUET}/imo={imo}/{kind}-{surveyed or 'all'}-{uuid.uuid4().hex[:12]}.parquet"
        return cls(imo, kind, surveyed, path, frame.height, frame=frame)

    def packed(self, home: Path) -> bytes:
        """The file to write. Its digest and size are noted."""
        buffer = io.BytesIO()
        self.read(home).write_parquet(buffer, compression="zstd", compression_level=1)
        data = buffer.getvalue()
        self.sha256, self.size_bytes = hashlib.sha256(data).hexdigest(), len(data)
        return data

    def holds(self, other: Part, home: Path) -> bool:
        """Whether this part has just the other's rows. A damaged one does not."""
        try:
            ours, theirs = self.read(home), other.read(home)
        except HullgaugeError:
            return False
        return set(ours.columns) == set(theirs.columns) and ours.equals(theirs[ours.columns])

    def read(self, home: Path, columns: list[str] | None = None) -> pl.DataFrame:
        if self.frame is not None:
            return self.frame if columns is None else pl.DataFrame([self.frame[name] for name in columns])
        try:
            return pl.read_parquet(home / self.path, columns=columns, glob=False)
        except (OSError, pl.exceptions.PolarsError) as error:
            raise HullgaugeError(f"{home / self.path} cannot be read ({error}). {REPAIR_ADVICE}") from None

"""The values that the stages of a load hand on: `Delivery`, then `Received`, `Validated` and `Finished`."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from hullgauge.findings import Finding, ReadingDoubt, Receipt
from hullgauge.intake.files.sources import Source

ZIP = "zip"


def file_id(sha256: str, how: object) -> str:
    """The same bytes given for another ship, date or space are another file."""
    return hashlib.sha256(f"{sha256}{json.dumps(how, sort_keys=True)}".encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Delivery:
    """A file that has come, with its place in the order of receipt."""

    source: Source
    sequence: int
    received_at: datetime
    bundle_id: str | None = None
    """The zip that held it."""
    retries: str | None = None
    """The ledger row that this is another attempt at."""
    arrival_id: str | None = None
    """What the sweep knows it by. A zip's files have the zip's."""
    loaded_before: bool = False
    """It had loaded before the ledger was lost, so neither its sender nor a check can refuse it now."""
    objection: str | None = None
    """Why it must be refused, whatever it holds. It is read all the same, so that its correction is known."""

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def needs_admission(self) -> bool:
        return self.source.origin.is_outside and not self.loaded_before


@dataclass(frozen=True)
class Received:
    """A file that has been archived and extracted. Its tables wait on disk, and `Job.tables` opens them."""

    delivery: Delivery
    file_id: str
    sha256: str
    size_bytes: int
    findings: tuple[Finding, ...] = ()
    kinds: tuple[str, ...] = ()
    rows: int = 0
    not_taken: int = 0
    surveys: tuple[tuple[int, date | None], ...] = ()
    """The ships and dates that it speaks of. A register has no date."""
    reports: tuple[Mapping[str, Any], ...] = ()
    """Its rows of the table `reports`."""
    gives_as_built: bool = False
    lacks_as_built: bool = False
    is_barred: bool = False
    doubts: tuple[ReadingDoubt, ...] = ()

    @property
    def imos(self) -> list[int]:
        return list(dict.fromkeys(imo for imo, _ in self.surveys))

    @property
    def is_refused(self) -> bool:
        return any(finding.severity == "error" for finding in self.findings)

    def barred(self, finding: Finding) -> Received:
        """Refused for who sent it. It is checked no further, and is not the same file as another sender's copy."""
        own_id = file_id(self.sha256, self.delivery.source.origin)
        surveys = self.surveys if self.kinds == ("report",) else ()
        return Received(
            self.delivery, own_id, self.sha256, self.size_bytes, (finding,), surveys=surveys, is_barred=True
        )

    def receipt(self, outcome: str, findings: list[Finding]) -> Receipt:
        return Receipt(
            self.file_id,
            self.delivery.name,
            self.sha256,
            outcome,
            kind="+".join(self.kinds) or None,
            rows=self.rows - self.not_taken,
            not_taken=self.not_taken,
            imos=self.imos,
            surveys=sorted({str(day) for _, day in self.surveys if day}),
            findings=findings,
        )


@dataclass(frozen=True)
class Validated:
    """A file whose findings now include those of the suites."""

    file: Received
    awaits: Mapping[int, str] = field(default_factory=dict)
    """By ship, what it was validated against. If the file is held, and that changes, it is tried again."""


@dataclass(frozen=True)
class Finished:
    """A file has its receipt, or else we, and not its sender, failed on it. It is then not in the ledger."""

    delivery: Delivery
    receipt: Receipt | None = None
    failure: str | None = None

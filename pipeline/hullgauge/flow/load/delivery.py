"""A file on its way through a load, from its arrival to its receipt, and the change that it asks of each ship."""

from __future__ import annotations

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path

import polars as pl

from hullgauge.catalogue.column import names
from hullgauge.catalogue.frames import distinct_rows, stated
from hullgauge.catalogue.inputs import FIELDS, STIFFENER_FIELDS
from hullgauge.findings import Finding, Findings, Receipt
from hullgauge.flow.load.change import Change
from hullgauge.identity.registers import STATED_RETIRED
from hullgauge.intake.files.sources import Source
from hullgauge.intake.layouts.readings import FIRM_FLAG
from hullgauge.intake.layouts.table import BLOCK, ROW
from hullgauge.intake.layouts.tidy import NOT_TAKEN
from hullgauge.intake.read import Contents
from hullgauge.intake.values.names import key
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.ship_state import Entry

_KEPT_WITH_A_ROW = (
    FIRM_FLAG,
    *names("implied_zone source_title source_other source_printed remark_meaning repair_phase proposed_mm proposed_as"),
)


def file_id(sha256: str, how: object) -> str:
    """The same bytes given for another ship, date or space are another delivery."""
    return hashlib.sha256(f"{sha256}{json.dumps(how, sort_keys=True)}".encode()).hexdigest()[:12]


@dataclass
class Delivery:
    source: Source
    sequence: int
    """Its place in the order of receipt, which decides what supersedes what."""
    received_at: datetime
    bundle_id: str | None = None
    retries: str | None = None
    """The ledger row that this is another attempt at."""
    arrival_id: str | None = None
    """What the sweep knows it by. A zip's files have the zip's."""
    admitted: bool = False
    """It has loaded before, so its sender's right to send it is not asked again."""
    objection: str | None = None
    """Why it must be refused, whatever it holds. It is read all the same, so that its correction is known."""
    is_barred: bool = False
    came_before: bool = False
    """A firm's file that was refused, and has been given its first place in the order again."""

    # Once it has been read:
    file_id: str = ""
    sha256: str = ""
    size_bytes: int = 0
    contents: Contents = field(default_factory=Contents)
    kinds: list[str] = field(default_factory=list)
    rows: int = 0
    names: list[tuple[int, date | None]] = field(default_factory=list)
    """The ships and surveys that it speaks of. A register has no date."""
    shelf: Path | None = None
    """Where its tables wait, if not in memory."""
    awaits: dict[int, str] = field(default_factory=dict)
    """By ship, what it was validated against. If it is held, and that changes, it is tried again."""

    # In the end, one of:
    receipt: Receipt | None = None
    failure: str | None = None
    """Why we, not its sender, failed on it. It is then not in the ledger."""

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def findings(self) -> Findings:
        return self.contents.findings

    @property
    def imos(self) -> list[int]:
        return list(dict.fromkeys(imo for imo, _ in self.names))

    @property
    def is_done(self) -> bool:
        return bool(self.receipt or self.failure)

    def take(self, contents: Contents, sha256: str, size_bytes: int) -> None:
        """Note what reading the file gave."""
        self.contents, self.sha256, self.size_bytes = contents, sha256, size_bytes
        self.file_id, self.kinds = file_id(sha256, contents.supplied), list(contents.tables)
        self.rows = sum(table.rows.height for table in contents.tables.values())
        found: set[tuple[int, date | None]] = set()
        for kind, table in contents.tables.items():
            rows = distinct_rows(table.rows[["imo", "survey_date"] if kind == "report" else ["imo"]]).drop_nulls("imo")
            found |= {(row["imo"], row.get("survey_date")) for row in rows.iter_rows(named=True)}
        options = self.source.options
        if not found and options.imo and contents.findings.refused:
            found.add((options.imo, options.survey_date))
        self.names = sorted(found, key=lambda name: (name[0], name[1] or date.min))

    def bar(self, finding: Finding) -> None:
        """Refuse it for who sent it. It is checked no further, and is not the same file as another sender's copy."""
        self.names = self.names if self.kinds == ["report"] else []
        self.contents, self.kinds, self.rows = Contents(findings=Findings([finding])), [], 0
        self.file_id, self.is_barred = file_id(self.sha256, self.source.origin), True

    def digest_of_items(self) -> str | None:
        """The same for a report and its correction, unless the correction changes which items there are."""
        if (table := self.contents.tables.get("report")) is None:
            return None
        names = key(table.rows["item"].drop_nulls().unique()).sort()
        return hashlib.sha256("\n".join(names).encode()).hexdigest()[:16]

    def new_receipt(self, outcome: str, findings: Findings, item_counts: Mapping[str, int]) -> Receipt:
        report = self.contents.tables.get("report")
        not_taken = int(report.rows[NOT_TAKEN].sum()) if report else 0
        receipt = Receipt(
            self.file_id,
            self.name,
            self.sha256,
            outcome,
            kind="+".join(self.kinds) or None,
            rows=self.rows - not_taken,
            not_taken=not_taken,
            imos=self.imos,
            surveys=sorted({str(day) for _, day in self.names if day}),
            findings=findings.listed(),
        )
        vars(receipt).update(item_counts)
        return receipt

    def ledger_columns(self) -> FileRow:
        own = {name: getattr(self, name) for name in ("size_bytes", "sequence", "received_at", "bundle_id")}
        return own | self.source.origin._asdict() | {"options": self.source.options.to_json()}

    def changes(self, kinds: Collection[str] = tuple(FIELDS)) -> dict[int, Change]:
        changes: dict[int, Change] = defaultdict(Change)
        for kind, table in self.contents.tables.items():
            if kind not in kinds:
                continue
            if kind == "ships":
                columns = [name for name in FIELDS[kind] if name in table.rows.columns]
                for row in table.rows.select(columns).unique("imo", keep="first").iter_rows(named=True):
                    entry = Entry(self.sequence, self.file_id, json.dumps(row, default=str))
                    changes[row["imo"]].entries.append(entry)
            elif kind == "report":
                rows = self.rows_to_keep(kind)
                one = len(self.names) == 1
                surveys = {self.names[0]: rows} if one else rows.partition_by("imo", "survey_date", as_dict=True)
                for (imo, day), of_survey in surveys.items():
                    changes[imo].rows["readings", day] = [of_survey]
            else:
                for (imo,), of_ship in self.rows_to_keep(kind).partition_by("imo", as_dict=True).items():
                    changes[imo].rows[kind, None] = [of_ship]
        return dict(sorted(changes.items()))

    def rows_to_keep(self, kind: str) -> pl.DataFrame:
        """A table's columns that say anything, with where each row came from."""
        table = self.contents.tables[kind]
        always = {"imo", "item", "side", "survey_date", "gauged_mm", "same_as"}
        columns = [
            name
            for name in (*FIELDS[kind], *_KEPT_WITH_A_ROW)
            if name in table.rows.columns
            and name not in STIFFENER_FIELDS
            and (name in always or stated(table.rows, name))
        ]
        rows = table.rows.select(
            *columns,
            pl.col(ROW).cast(pl.Int32),
            *([_stiffener_row()] if kind == "structure" and stated(table.rows, "profile") else []),
            source_column=_by_block([layout.anchor for layout in table.layouts]),
            source_sheet=_by_block([layout.sheet for layout in table.layouts]),
            file_id=pl.lit(self.file_id),
            file_name=pl.lit(self.name),
            sequence=pl.lit(self.sequence, pl.Int64),
            received_at=pl.lit(self.received_at, pl.Datetime("us")),
        )
        if kind == "matches":
            return rows
        rows = rows.rename({"item": "source_item", "retired": STATED_RETIRED}, strict=False)
        if kind != "report":
            return rows
        return rows.with_columns(kind=pl.col("kind").fill_null("general") if "kind" in columns else pl.lit("general"))


def _by_block(values: list[str | None]) -> pl.Expr:
    if len(set(values)) == 1:
        return pl.lit(values[0], pl.String)
    return pl.lit(pl.Series(values, dtype=pl.String)).gather(pl.col(BLOCK))


def _stiffener_row() -> pl.Expr:
    """The name that a row of stiffeners had before it was spelt out: that of its first web, less any number."""
    first = pl.col("item").first().over(BLOCK, ROW)
    several = pl.coalesce("^count$", 1) > 1
    name = pl.when(several).then(first.str.strip_suffix("-1")).otherwise(first)
    return pl.when(pl.col("profile").is_not_null()).then(name).alias("stiffener_row")

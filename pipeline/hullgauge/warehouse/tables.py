"""The SQL tables. Column types come from the catalogue; keys and constraints are here."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.column import names
from hullgauge.catalogue.inputs import REQUIRED
from hullgauge.catalogue.views import VIEWS

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(referred_table_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)

_TYPES: dict[str, Any] = {
    "text": sa.Text,
    "integer": sa.BigInteger().with_variant(sa.Integer, "sqlite"),
    "number": sa.Float(53),  # A double, in words that SQLAlchemy 1.4 knows too.
    "date": sa.Date,
    "timestamp": sa.DateTime,
    "boolean": sa.Boolean,
}
_SERIAL = ("alert_id", "message_id")
_CHECKED = ("outcome", "status", "state", "severity", "side")


def _table(name: str, key: str, *more: Any, columns: Iterable[str] = (), required: Iterable[str] = ()) -> sa.Table:
    """A table with the columns of its view, or with those named."""
    fields, keys = tuple(columns) or VIEWS[name].columns, names(key)
    return sa.Table(
        name,
        metadata,
        *(
            sa.Column(
                one,
                _TYPES[COLUMNS[one].type],
                nullable=one not in (*keys, *required),
                autoincrement=keys == (one,) and one in _SERIAL,
            )
            for one in fields
        ),
        *more,
        *([sa.PrimaryKeyConstraint(*keys)] if keys else []),
        *(sa.CheckConstraint(sa.column(one).in_(COLUMNS[one].values), name=one) for one in fields if one in _CHECKED),
    )


def _of(table: str, *columns: str, own: tuple[str, ...] = ()) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(own or columns, [f"{table}.{name}" for name in columns], ondelete="CASCADE")


def _of_a_survey(name: str, key: str, required: Iterable[str] = ()) -> sa.Table:
    return _table(name, f"imo survey_date {key}", _of("surveys", "imo", "survey_date"), required=required)


files = _table(
    "files",
    "file_id",
    sa.Column("bundle_id", sa.Text, comment="The zip that held the file."),
    sa.Column("options", sa.Text, nullable=False, comment="JSON: what the file was read with."),
    sa.Column("awaits", sa.Text, comment="JSON: by IMO number, the registers' state when the file could not load."),
    sa.Column("contents", sa.Text, comment="Digest of a refused report's item names, to know its correction by."),
    sa.Column("receipt", sa.Text, nullable=False, comment="JSON."),
    sa.Index(None, "sha256"),
    sa.Index(None, "outcome"),
    sa.Index(None, "sequence"),
    required=names("name sha256 outcome size_bytes received_at sequence"),
)
# No key to ships: a file may name a ship that is not registered. The date is null for a register.
file_ships = _table(
    "file_ships",
    "",
    _of("files", "file_id"),
    sa.Index(None, "file_id"),
    sa.Index(None, "imo"),
    columns=names("file_id imo survey_date"),
    required=names("file_id imo"),
)
reports = _table("reports", "imo file_id", _of("files", "file_id"), required=names("from_date to_date"))
ships = _table(
    "ships",
    "imo",
    sa.Column("revision", sa.Text, nullable=False, comment="Changes with every commit that touches the ship."),
    required=REQUIRED["ships"],
)
ship_entries = _table(
    "ship_entries",
    "imo file_id",
    sa.Column("fields", sa.Text, nullable=False, comment="JSON: the row of one ship register."),
    _of("ships", "imo"),
    sa.ForeignKeyConstraint(["file_id"], ["files.file_id"]),
    columns=names("imo file_id sequence"),
    required=["sequence"],
)
parts = _table(
    "parts",
    "",
    sa.Column("path", sa.Text, primary_key=True, comment="Under HULLGAUGE_HOME."),
    sa.Column("retired_at", sa.DateTime, comment="When a newer revision took its place."),
    sa.Index(None, "imo", "retired_at"),
    columns=names("imo kind survey_date rows sha256 size_bytes"),
    required=names("imo kind rows sha256 size_bytes"),
)
surveys = _table("surveys", "imo survey_date", _of("ships", "imo"), required=["rule_version"])
zone_results = _of_a_survey("zone_results", "zone", ["status"])
extent_warnings = _of_a_survey("extent_warnings", "code")
# No key to surveys: a section is also assessed on a day when steel is fitted or removed.
section_properties = _table("section_properties", "imo survey_date section", _of("ships", "imo"))
section_zones = _table("section_zones", "imo survey_date section zone", _of("ships", "imo"), required=["status"])
section_results = _table(
    "section_results", "imo survey_date section criterion", _of("ships", "imo"), required=["status"]
)
ship_verdicts = _table("ship_verdicts", "imo as_of", _of("ships", "imo"), required=names("status verdict"))
section_verdicts = _table(
    "section_verdicts", "imo as_of section criterion", _of("ship_verdicts", "imo", "as_of"), required=["status"]
)
zone_trends = _table(
    "zone_trends", "imo to_date zone from_date", _of("surveys", "imo", "survey_date", own=("imo", "to_date"))
)
fingerprints = _table(
    "fingerprints",
    "",
    sa.Column(
        "digest", sa.Text, nullable=False, index=True, comment="Of a run of thicknesses, to find copied reports."
    ),
    _of("surveys", "imo", "survey_date"),
    sa.Index(None, "imo", "survey_date"),
    columns=names("imo survey_date"),
    required=names("imo survey_date"),
)
ship_status = _table("ship_status", "imo", _of("ships", "imo"))
flagged_items = _table("flagged_items", "imo item side", _of("ships", "imo"), required=names("survey_date status"))
questions = _table("questions", "imo question_id", _of("ships", "imo"), required=names("kind state text asked_on"))

# No key to ships: alerts outlive a rebuild, and a rejected file may name no ship.
alerts = _table(
    "alerts",
    "alert_id",
    sa.Column(
        "open_key", sa.Text, unique=True, comment="Ship and kind while not closed, so that there is one at most."
    ),
    sa.Column("subjects", sa.Text, comment="JSON: short digests of what the alert covers, to see it grow."),
    sa.Column("revision", sa.Integer, nullable=False, comment="Counts its events: opening, escalations, closing."),
    sa.Column("summarised", sa.Integer, comment="The revision that an upgrade's summary tells of, if any."),
    required=names("kind severity state summary opened_at"),
)
outbox = _table(
    "outbox",
    "message_id",
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("body", sa.Text, nullable=False),
    sa.Column("severity", sa.Text, nullable=False),
    sa.Column("claimed_until", sa.DateTime, comment="While a sender has the message in hand."),
    sa.Column("alert_revision", sa.Integer, nullable=False),
    _of("alerts", "alert_id"),
    sa.UniqueConstraint("alert_id", "alert_revision", "destination"),
    required=names("alert_id event destination attempts"),
)
replies = sa.Table(
    "replies",
    metadata,
    sa.Column("reply_id", sa.Text, primary_key=True),
    sa.Column("firm", sa.Text, nullable=False),
    sa.Column("sender", sa.Text),  # Of the mail that it answers.
    sa.Column("in_reply_to", sa.Text),  # That mail's Message-ID.
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("claimed_until", sa.DateTime),  # While a sender has it in hand, or it waits to be tried again.
    sa.Column("sent_at", sa.DateTime),
    sa.Column("last_error", sa.Text),
)
arrivals = sa.Table(
    "arrivals",
    metadata,
    sa.Column("arrival_id", sa.Text, primary_key=True),  # Digest of the source, the place and the file's state.
    sa.Column("source", sa.Text, nullable=False, index=True),
    sa.Column("place", sa.Text, nullable=False),  # A path, a key, or a mail's UID.
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("stage", sa.Text, nullable=False, index=True),
    sa.Column("seen_at", sa.DateTime, nullable=False),
    sa.Column("received_at", sa.DateTime, nullable=False, index=True),
    sa.Column("sequence", _TYPES["integer"], nullable=False, index=True),
    sa.Column("firm", sa.Text),
    sa.Column("sender", sa.Text),
    sa.Column("sha256", sa.Text, index=True),  # Once the archive has it.
    sa.Column("options", sa.Text),  # JSON: what its sidecars say.
    sa.Column("objection", sa.Text),  # Why it must be refused, whatever it holds.
    sa.Column("attempts", sa.Integer, nullable=False),  # Loads begun.
    sa.Column("tried_at", sa.DateTime),
    sa.Column("note", sa.Text),  # What became of it, or why its last load failed.
    sa.Column("reply_id", sa.Text, index=True),
    sa.Column("receipts", sa.Text),  # JSON: as the firm may see them, until they are sent.
)
faults = sa.Table(
    "faults",
    metadata,
    sa.Column("subject", sa.Text, primary_key=True),
    sa.Column("kind", sa.Text, nullable=False),  # Of the alert that it raises.
    sa.Column("summary", sa.Text, nullable=False),
    sa.Column("since", sa.DateTime, nullable=False),
)
# Ships whose Parquet files and results are still those of an older format.
pending_upgrades = _table(
    "pending_upgrades",
    "imo",
    sa.Column("rebuilt", sa.Text, comment="JSON, once she is rebuilt: what changed, until every ship's is reported."),
    columns=["imo"],
)
marks = sa.Table(
    "marks",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("value", sa.Text, nullable=False, comment="The warehouse's state when a task last acted on it."),
)

DAY_RESULTS = (
    surveys,
    zone_results,
    zone_trends,
    extent_warnings,
    section_properties,
    section_zones,
    section_results,
    fingerprints,
    ship_verdicts,
    section_verdicts,
)

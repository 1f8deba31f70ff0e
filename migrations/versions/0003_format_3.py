"""Warehouse format 3: a sequence number orders files, and decisions, questions and flags are stored.

Every ship is listed in `pending_upgrades`, and is rebuilt when the warehouse is next opened.
"""

from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    _sequence_numbers()
    _pending_upgrades()
    op.add_column("alerts", sa.Column("acknowledged_note", sa.Text()))
    _reports()
    _questions()


def _sequence_numbers() -> None:
    """The older formats kept the order in the microseconds of `received_at`, so that count is the number."""
    connection = op.get_bind()
    for name, key in (("files", "file_id"), ("arrivals", "arrival_id")):
        op.add_column(name, sa.Column("sequence", INTEGER, nullable=False, server_default="0"))
        table = sa.table(name, sa.column(key), sa.column("received_at", sa.DateTime), sa.column("sequence", INTEGER))
        numbered = [
            {"own": own, "number": (received_at - datetime(1970, 1, 1)) // timedelta(microseconds=1)}
            for own, received_at in connection.execute(sa.select(table.c[key], table.c.received_at))
        ]
        if numbered:
            own_row = table.update().where(table.c[key] == sa.bindparam("own"))
            connection.execute(own_row.values(sequence=sa.bindparam("number")), numbered)
        op.create_index(op.f(f"ix_{name}_sequence"), name, ["sequence"])
    op.add_column("ship_entries", sa.Column("sequence", INTEGER, nullable=False, server_default="0"))
    op.execute("UPDATE ship_entries SET sequence = (SELECT sequence FROM files WHERE file_id = ship_entries.file_id)")
    op.drop_column("ship_entries", "received_at")


def _pending_upgrades() -> None:
    op.create_table(
        "pending_upgrades",
        *_columns(INTEGER, "imo", required=True),
        sa.Column(
            "rebuilt", sa.Text(), comment="JSON, once she is rebuilt: what changed, until every ship's is reported."
        ),
        sa.PrimaryKeyConstraint("imo", name=op.f("pk_pending_upgrades")),
    )
    op.execute("INSERT INTO pending_upgrades (imo) SELECT imo FROM ships")
    comment = "The revision that an upgrade's summary tells of, if any."
    op.add_column("alerts", sa.Column("summarised", sa.Integer(), comment=comment))


def _reports() -> None:
    op.create_table(
        "reports",
        *_columns(sa.Text(), "file_id", required=True),
        *_columns(INTEGER, "imo", required=True),
        *_columns(sa.Date(), "from_date to_date", required=True),
        *_columns(sa.Text(), "firm report_no report_issue"),
        *_columns(sa.Text(), "ship_name class_no port_of_registry gross_tons deadweight date_of_build class_society"),
        *_columns(sa.Text(), "certified_by certificate_no certificate_valid place_of_measurement first_measured"),
        *_columns(sa.Text(), "last_measured survey_due equipment operator_qualification operator surveyor sheets"),
        sa.ForeignKeyConstraint(["file_id"], ["files.file_id"], name=op.f("fk_reports_files"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("imo", "file_id", name=op.f("pk_reports")),
    )


def _questions() -> None:
    op.create_table(
        "questions",
        *_columns(sa.Text(), "question_id", required=True),
        *_columns(INTEGER, "imo", required=True),
        *_columns(sa.Text(), "kind state text", required=True),
        *_columns(sa.Text(), "choices suggested"),
        *_columns(INTEGER, "items"),
        *_columns(sa.Boolean(), "holds"),
        *_columns(sa.Date(), "asked_on", required=True),
        sa.CheckConstraint("state IN ('open', 'answered')", name=op.f("ck_questions_state")),
        sa.ForeignKeyConstraint(["imo"], ["ships.imo"], name=op.f("fk_questions_ships"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("imo", "question_id", name=op.f("pk_questions")),
    )


def _columns(type_: Any, names: str, required: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, type_, autoincrement=False, nullable=not required) for name in names.split()]

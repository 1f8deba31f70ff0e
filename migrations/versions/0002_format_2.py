"""Warehouse format 2: stored verdicts, retired ships, why an alert closed, and the exchange with firms.

A ship with no verdict is assessed again, and her Parquet files rewritten, when the warehouse is next opened.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
STATUSES = "status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')"


def upgrade() -> None:
    op.add_column("ships", sa.Column("retired", sa.Date()))
    op.add_column("ships", sa.Column("double_skin", sa.Boolean()))
    op.add_column("alerts", sa.Column("closed_because", sa.Text()))
    for table in ("section_properties", "section_zones", "section_results"):
        with op.batch_alter_table(table) as batch:
            batch.drop_constraint(op.f(f"fk_{table}_surveys"), type_="foreignkey")
            batch.create_foreign_key(op.f(f"fk_{table}_ships"), "ships", ["imo"], ["imo"], ondelete="CASCADE")
    op.create_table(
        "ship_verdicts",
        *_columns(INTEGER, "imo", required=True),
        *_columns(sa.Date(), "as_of", required=True),
        *_columns(sa.Text(), "status verdict", required=True),
        *_columns(sa.Date(), "last_survey"),
        *_columns(INTEGER, "items renew_items annual_gauging_items not_assessed_items review_items"),
        *_columns(INTEGER, "failing_sections advisory_failing_sections not_assessed_sections"),
        *_columns(sa.Boolean(), "evaluation_lacking"),
        *_columns(sa.Date(), "uncovered_survey overdue_after"),
        *_columns(sa.Text(), "annex_9_status annex_9_reason"),
        *_columns(sa.Date(), "annex_9_date"),
        *_columns(sa.Boolean(), "annex_9_advisory"),
        sa.CheckConstraint(STATUSES, name=op.f("ck_ship_verdicts_status")),
        sa.ForeignKeyConstraint(["imo"], ["ships.imo"], name=op.f("fk_ship_verdicts_ships"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("imo", "as_of", name=op.f("pk_ship_verdicts")),
    )
    op.create_table(
        "section_verdicts",
        *_columns(INTEGER, "imo", required=True),
        *_columns(sa.Date(), "as_of", required=True),
        *_columns(sa.Text(), "section criterion status", required=True),
        *_columns(sa.Date(), "survey_date"),
        *_columns(sa.Float(53), "neutral_axis_m inertia_m4 z_deck_m3 z_bottom_m3 z_deck_limit_m3 z_bottom_limit_m3"),
        *_columns(sa.Text(), "basis reason clause rule_version"),
        *_columns(sa.Boolean(), "advisory past_limit in_annex_9"),
        *_columns(INTEGER, "members_gauged"),
        *_columns(sa.Float(53), "gauged_share_pct"),
        sa.CheckConstraint(STATUSES, name=op.f("ck_section_verdicts_status")),
        sa.ForeignKeyConstraint(
            ["imo", "as_of"],
            ["ship_verdicts.imo", "ship_verdicts.as_of"],
            name=op.f("fk_section_verdicts_ship_verdicts"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("imo", "as_of", "section", "criterion", name=op.f("pk_section_verdicts")),
    )
    _exchange()


def _exchange() -> None:
    for column in _columns(sa.Text(), "firm source sender"):
        op.add_column("files", column)
    op.create_table(
        "replies",
        *_columns(sa.Text(), "reply_id firm", required=True),
        *_columns(sa.Text(), "sender in_reply_to last_error"),
        *_columns(sa.Integer(), "attempts", required=True),
        *_columns(sa.DateTime(), "claimed_until sent_at"),
        sa.PrimaryKeyConstraint("reply_id", name=op.f("pk_replies")),
    )
    op.create_table(
        "arrivals",
        *_columns(sa.Text(), "arrival_id source place name stage", required=True),
        *_columns(sa.DateTime(), "seen_at received_at", required=True),
        *_columns(sa.Text(), "firm sender sha256 options objection note reply_id receipts"),
        *_columns(sa.Integer(), "attempts", required=True),
        *_columns(sa.DateTime(), "tried_at"),
        sa.PrimaryKeyConstraint("arrival_id", name=op.f("pk_arrivals")),
    )
    for name in ("source", "stage", "received_at", "sha256", "reply_id"):
        op.create_index(op.f(f"ix_arrivals_{name}"), "arrivals", [name])
    op.create_table(
        "faults",
        *_columns(sa.Text(), "subject kind summary", required=True),
        *_columns(sa.DateTime(), "since", required=True),
        sa.PrimaryKeyConstraint("subject", name=op.f("pk_faults")),
    )


def _columns(type_: Any, names: str, required: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, type_, autoincrement=False, nullable=not required) for name in names.split()]

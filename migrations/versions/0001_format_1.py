"""Warehouse format 1."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "alerts",
        sa.Column("alert_id", INTEGER, autoincrement=True, nullable=False),
        sa.Column("imo", INTEGER, autoincrement=False),
        sa.Column("kind", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("severity", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("state", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("due", sa.Date(), autoincrement=False),
        sa.Column("summary", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("items", INTEGER, autoincrement=False),
        sa.Column("opened_at", sa.DateTime(), autoincrement=False, nullable=False),
        sa.Column("acknowledged_at", sa.DateTime(), autoincrement=False),
        sa.Column("acknowledged_by", sa.Text(), autoincrement=False),
        sa.Column("closed_at", sa.DateTime(), autoincrement=False),
        sa.Column("open_key", sa.Text(), comment="Ship and kind while not closed, so that there is one at most."),
        sa.Column("subjects", sa.Text(), comment="JSON: short digests of what the alert covers, to see it grow."),
        sa.Column(
            "revision", sa.Integer(), nullable=False, comment="Counts its events: opening, escalations, closing."
        ),
        sa.CheckConstraint("severity IN ('info', 'warning', 'critical')", name=op.f("ck_alerts_severity")),
        sa.CheckConstraint("state IN ('open', 'acknowledged', 'closed')", name=op.f("ck_alerts_state")),
        sa.PrimaryKeyConstraint("alert_id", name=op.f("pk_alerts")),
        sa.UniqueConstraint("open_key", name=op.f("uq_alerts_open_key")),
    )
    op.create_table(
        "files",
        sa.Column("name", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("sha256", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("outcome", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), autoincrement=False),
        sa.Column("file_id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("size_bytes", INTEGER, autoincrement=False, nullable=False),
        sa.Column("received_at", sa.DateTime(), autoincrement=False, nullable=False),
        sa.Column("rows", INTEGER, autoincrement=False),
        sa.Column("errors", INTEGER, autoincrement=False),
        sa.Column("warnings", INTEGER, autoincrement=False),
        sa.Column("summary", sa.Text(), autoincrement=False),
        sa.Column("replaced_by", sa.Text(), autoincrement=False),
        sa.Column("withdrawn_at", sa.DateTime(), autoincrement=False),
        sa.Column("bundle_id", sa.Text(), comment="The zip that held the file."),
        sa.Column("options", sa.Text(), nullable=False, comment="JSON: what the file was read with."),
        sa.Column(
            "awaits", sa.Text(), comment="JSON: by IMO number, the registers' state when the file could not load."
        ),
        sa.Column("contents", sa.Text(), comment="Digest of a refused report's item names, to know its correction by."),
        sa.Column("receipt", sa.Text(), nullable=False, comment="JSON."),
        sa.CheckConstraint(
            "outcome IN ('loaded', 'quarantined', 'waiting', 'withdrawn')", name=op.f("ck_files_outcome")
        ),
        sa.PrimaryKeyConstraint("file_id", name=op.f("pk_files")),
    )
    with op.batch_alter_table("files", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_files_outcome"), ["outcome"], unique=False)
        batch_op.create_index(batch_op.f("ix_files_sha256"), ["sha256"], unique=False)

    op.create_table(
        "marks",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False, comment="The warehouse's state when a task last acted on it."),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_marks")),
    )
    op.create_table(
        "parts",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("survey_date", sa.Date(), autoincrement=False),
        sa.Column("rows", INTEGER, autoincrement=False, nullable=False),
        sa.Column("sha256", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("size_bytes", INTEGER, autoincrement=False, nullable=False),
        sa.Column("path", sa.Text(), nullable=False, comment="Under HULLGAUGE_HOME."),
        sa.Column("retired_at", sa.DateTime(), comment="When a newer revision took its place."),
        sa.PrimaryKeyConstraint("path", name=op.f("pk_parts")),
    )
    with op.batch_alter_table("parts", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_parts_imo_retired_at"), ["imo", "retired_at"], unique=False)

    op.create_table(
        "ships",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("ship_type", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("rule_set", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("delivered", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("keel_laid", sa.Date(), autoincrement=False),
        sa.Column("length_m", sa.Float(53), autoincrement=False),
        sa.Column("load_line_length_m", sa.Float(53), autoincrement=False),
        sa.Column("breadth_m", sa.Float(53), autoincrement=False),
        sa.Column("depth_m", sa.Float(53), autoincrement=False),
        sa.Column("block_coefficient", sa.Float(53), autoincrement=False),
        sa.Column("material_factor", sa.Float(53), autoincrement=False),
        sa.Column("z_required_deck_m3", sa.Float(53), autoincrement=False),
        sa.Column("z_required_bottom_m3", sa.Float(53), autoincrement=False),
        sa.Column("z_administration_m3", sa.Float(53), autoincrement=False),
        sa.Column("fleet", sa.Text(), autoincrement=False),
        sa.Column("sister_group", sa.Text(), autoincrement=False),
        sa.Column("renewal_survey_due", sa.Date(), autoincrement=False),
        sa.Column("draught_m", sa.Float(53), autoincrement=False),
        sa.Column("min_draught_m", sa.Float(53), autoincrement=False),
        sa.Column("double_bottom_height_m", sa.Float(53), autoincrement=False),
        sa.Column("hold_length_m", sa.Float(53), autoincrement=False),
        sa.Column("cargo_density_t_m3", sa.Float(53), autoincrement=False),
        sa.Column("design_neutral_axis_m", sa.Float(53), autoincrement=False),
        sa.Column("modulus_ratio_deck", sa.Float(53), autoincrement=False),
        sa.Column("modulus_ratio_bottom", sa.Float(53), autoincrement=False),
        sa.Column("grab_discharge", sa.Boolean(), autoincrement=False),
        sa.Column("revision", sa.Text(), nullable=False, comment="Changes with every commit that touches the ship."),
        sa.PrimaryKeyConstraint("imo", name=op.f("pk_ships")),
    )
    op.create_table(
        "file_ships",
        sa.Column("file_id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("survey_date", sa.Date(), autoincrement=False),
        sa.ForeignKeyConstraint(["file_id"], ["files.file_id"], name=op.f("fk_file_ships_files"), ondelete="CASCADE"),
    )
    with op.batch_alter_table("file_ships", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_file_ships_file_id"), ["file_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_file_ships_imo"), ["imo"], unique=False)

    op.create_table(
        "flagged_items",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("item", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("side", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("survey_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("status", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("annual_gauging_due", sa.Boolean(), autoincrement=False),
        sa.Column("gauged_mm", sa.Float(53), autoincrement=False),
        sa.Column("renewal_mm", sa.Float(53), autoincrement=False),
        sa.CheckConstraint("side IN ('P', 'S', 'C')", name=op.f("ck_flagged_items_side")),
        sa.CheckConstraint(
            "status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')", name=op.f("ck_flagged_items_status")
        ),
        sa.ForeignKeyConstraint(["imo"], ["ships.imo"], name=op.f("fk_flagged_items_ships"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("imo", "item", "side", name=op.f("pk_flagged_items")),
    )
    op.create_table(
        "outbox",
        sa.Column("message_id", INTEGER, autoincrement=True, nullable=False),
        sa.Column("alert_id", INTEGER, autoincrement=False, nullable=False),
        sa.Column("event", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("destination", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("attempts", INTEGER, autoincrement=False, nullable=False),
        sa.Column("sent_at", sa.DateTime(), autoincrement=False),
        sa.Column("last_error", sa.Text(), autoincrement=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("severity", sa.Text(), nullable=False),
        sa.Column("claimed_until", sa.DateTime(), comment="While a sender has the message in hand."),
        sa.Column("alert_revision", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["alert_id"], ["alerts.alert_id"], name=op.f("fk_outbox_alerts"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("message_id", name=op.f("pk_outbox")),
        sa.UniqueConstraint(
            "alert_id", "alert_revision", "destination", name=op.f("uq_outbox_alert_id_alert_revision_destination")
        ),
    )
    op.create_table(
        "ship_entries",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("file_id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("received_at", sa.DateTime(), autoincrement=False, nullable=False),
        sa.Column("fields", sa.Text(), nullable=False, comment="JSON: the row of one ship register."),
        sa.ForeignKeyConstraint(["file_id"], ["files.file_id"], name=op.f("fk_ship_entries_files")),
        sa.ForeignKeyConstraint(["imo"], ["ships.imo"], name=op.f("fk_ship_entries_ships"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("imo", "file_id", name=op.f("pk_ship_entries")),
    )
    op.create_table(
        "ship_status",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("last_survey", sa.Date(), autoincrement=False),
        sa.Column("items", INTEGER, autoincrement=False),
        sa.Column("renew_items", INTEGER, autoincrement=False),
        sa.Column("annual_gauging_items", INTEGER, autoincrement=False),
        sa.Column("not_assessed_items", INTEGER, autoincrement=False),
        sa.ForeignKeyConstraint(["imo"], ["ships.imo"], name=op.f("fk_ship_status_ships"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("imo", name=op.f("pk_ship_status")),
    )
    op.create_table(
        "surveys",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("survey_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("survey_type", sa.Text(), autoincrement=False),
        sa.Column("firm", sa.Text(), autoincrement=False),
        sa.Column("report_no", sa.Text(), autoincrement=False),
        sa.Column("readings", INTEGER, autoincrement=False),
        sa.Column("not_taken", INTEGER, autoincrement=False),
        sa.Column("items", INTEGER, autoincrement=False),
        sa.Column("rule_version", sa.Text(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["imo"], ["ships.imo"], name=op.f("fk_surveys_ships"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("imo", "survey_date", name=op.f("pk_surveys")),
    )
    op.create_table(
        "extent_warnings",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("survey_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("code", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("items", INTEGER, autoincrement=False),
        sa.Column("message", sa.Text(), autoincrement=False),
        sa.ForeignKeyConstraint(
            ["imo", "survey_date"],
            ["surveys.imo", "surveys.survey_date"],
            name=op.f("fk_extent_warnings_surveys"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("imo", "survey_date", "code", name=op.f("pk_extent_warnings")),
    )
    op.create_table(
        "fingerprints",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("survey_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False, comment="Of a run of thicknesses, to find copied reports."),
        sa.ForeignKeyConstraint(
            ["imo", "survey_date"],
            ["surveys.imo", "surveys.survey_date"],
            name=op.f("fk_fingerprints_surveys"),
            ondelete="CASCADE",
        ),
    )
    with op.batch_alter_table("fingerprints", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_fingerprints_digest"), ["digest"], unique=False)
        batch_op.create_index(batch_op.f("ix_fingerprints_imo_survey_date"), ["imo", "survey_date"], unique=False)

    op.create_table(
        "section_properties",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("survey_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("section", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("area_cm2", sa.Float(53), autoincrement=False),
        sa.Column("as_built_area_cm2", sa.Float(53), autoincrement=False),
        sa.Column("neutral_axis_m", sa.Float(53), autoincrement=False),
        sa.Column("inertia_m4", sa.Float(53), autoincrement=False),
        sa.Column("z_deck_m3", sa.Float(53), autoincrement=False),
        sa.Column("z_bottom_m3", sa.Float(53), autoincrement=False),
        sa.ForeignKeyConstraint(
            ["imo", "survey_date"],
            ["surveys.imo", "surveys.survey_date"],
            name=op.f("fk_section_properties_surveys"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("imo", "survey_date", "section", name=op.f("pk_section_properties")),
    )
    op.create_table(
        "section_results",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("survey_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("section", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("criterion", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("neutral_axis_m", sa.Float(53), autoincrement=False),
        sa.Column("inertia_m4", sa.Float(53), autoincrement=False),
        sa.Column("z_deck_m3", sa.Float(53), autoincrement=False),
        sa.Column("z_bottom_m3", sa.Float(53), autoincrement=False),
        sa.Column("z_deck_limit_m3", sa.Float(53), autoincrement=False),
        sa.Column("z_bottom_limit_m3", sa.Float(53), autoincrement=False),
        sa.Column("basis", sa.Text(), autoincrement=False),
        sa.Column("status", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("advisory", sa.Boolean(), autoincrement=False),
        sa.Column("members_gauged", INTEGER, autoincrement=False),
        sa.Column("gauged_share_pct", sa.Float(53), autoincrement=False),
        sa.Column("reason", sa.Text(), autoincrement=False),
        sa.Column("clause", sa.Text(), autoincrement=False),
        sa.Column("rule_version", sa.Text(), autoincrement=False),
        sa.CheckConstraint(
            "status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')", name=op.f("ck_section_results_status")
        ),
        sa.ForeignKeyConstraint(
            ["imo", "survey_date"],
            ["surveys.imo", "surveys.survey_date"],
            name=op.f("fk_section_results_surveys"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("imo", "survey_date", "section", "criterion", name=op.f("pk_section_results")),
    )
    op.create_table(
        "section_zones",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("survey_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("section", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("zone", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("reference_area_cm2", sa.Float(53), autoincrement=False),
        sa.Column("gauged_area_cm2", sa.Float(53), autoincrement=False),
        sa.Column("diminution_pct", sa.Float(53), autoincrement=False),
        sa.Column("limit_pct", sa.Float(53), autoincrement=False),
        sa.Column("status", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("advisory", sa.Boolean(), autoincrement=False),
        sa.Column("members", INTEGER, autoincrement=False),
        sa.Column("members_gauged", INTEGER, autoincrement=False),
        sa.Column("gauged_share_pct", sa.Float(53), autoincrement=False),
        sa.Column("worst_item_pct", sa.Float(53), autoincrement=False),
        sa.Column("reason", sa.Text(), autoincrement=False),
        sa.Column("clause", sa.Text(), autoincrement=False),
        sa.Column("rule_version", sa.Text(), autoincrement=False),
        sa.CheckConstraint(
            "status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')", name=op.f("ck_section_zones_status")
        ),
        sa.ForeignKeyConstraint(
            ["imo", "survey_date"],
            ["surveys.imo", "surveys.survey_date"],
            name=op.f("fk_section_zones_surveys"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("imo", "survey_date", "section", "zone", name=op.f("pk_section_zones")),
    )
    op.create_table(
        "zone_results",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("survey_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("zone", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("items", INTEGER, autoincrement=False),
        sa.Column("mean_diminution_mm", sa.Float(53), autoincrement=False),
        sa.Column("mean_diminution_pct", sa.Float(53), autoincrement=False),
        sa.Column("max_diminution_pct", sa.Float(53), autoincrement=False),
        sa.Column("status", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("renew_items", INTEGER, autoincrement=False),
        sa.Column("annual_gauging_items", INTEGER, autoincrement=False),
        sa.Column("not_assessed_items", INTEGER, autoincrement=False),
        sa.CheckConstraint(
            "status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')", name=op.f("ck_zone_results_status")
        ),
        sa.ForeignKeyConstraint(
            ["imo", "survey_date"],
            ["surveys.imo", "surveys.survey_date"],
            name=op.f("fk_zone_results_surveys"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("imo", "survey_date", "zone", name=op.f("pk_zone_results")),
    )
    op.create_table(
        "zone_trends",
        sa.Column("imo", INTEGER, autoincrement=False, nullable=False),
        sa.Column("zone", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("from_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("to_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("items", INTEGER, autoincrement=False),
        sa.Column("rate_mm_per_year", sa.Float(53), autoincrement=False),
        sa.ForeignKeyConstraint(
            ["imo", "to_date"],
            ["surveys.imo", "surveys.survey_date"],
            name=op.f("fk_zone_trends_surveys"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("imo", "to_date", "zone", "from_date", name=op.f("pk_zone_trends")),
    )

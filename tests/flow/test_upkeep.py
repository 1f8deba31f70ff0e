"""Migrations, verify, rebuild, backup and restore."""

import json
import shutil
import sqlite3

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from hullgauge.settings import load_settings
from hullgauge.warehouse import database, tables
from hullgauge.warehouse.commit import Conflict, first_to_insert
from hullgauge.warehouse.store import Warehouse
from tests.support import CASES, ROOT, plates

KEPT = ROOT / "tests" / "warehouses"


def stocked(home):
    """With a correction, a withdrawal, a refusal and an acknowledgement."""
    home.table("ingest", CASES / "iacs-section" / "input", CASES / "trends" / "input")
    home.register()
    home.load("first.csv", plates({"A": 15, "B": 13.2}))
    home.load("second.csv", plates({"A": 12}))
    home.load("wrong.csv", plates({"B": 16}))
    home.table("withdraw", "wrong.csv")
    home.send("bad.csv", plates({"C": 160}))
    home.run("alerts", "ack", home.table("alerts")[0]["alert_id"], "--by", "Made-up")
    return everything(home)


def everything(home):
    return home.results() | {
        "files": home.sql("SELECT name, outcome, received_at, sequence FROM files ORDER BY ALL"),
        "alerts": home.sql("FROM alerts ORDER BY ALL"),
    }


def test_the_migrations_give_the_declared_schema(either):
    with Warehouse(load_settings()).database.read() as connection:
        assert (
            compare_metadata(MigrationContext.configure(connection, opts={"compare_type": True}), tables.metadata) == []
        )
        assert ScriptDirectory.from_config(database.alembic_config(connection)).get_heads() == [database.HEAD]


def test_a_duplicate_key_is_a_conflict_with_any_driver(either):
    stored = Warehouse(load_settings()).database
    with pytest.raises(Conflict), first_to_insert(), stored.write() as connection:
        database.insert(connection, tables.marks, [{"name": "twice", "value": "a"}] * 2)


def test_the_database_shows_a_bi_tool_the_flags_and_keeps_its_keys(either):
    either.register()
    either.load("report.csv", plates({"A": 12, "B": 15}))
    stored = Warehouse(load_settings()).database
    assert [
        (row["item"], row["status"], str(row["survey_date"])) for row in stored.rows(tables.flagged_items.select())
    ] == [("A", "renew", "2024-05-17")]
    for change in ({"imo": 1}, {"status": "fine"}):
        with pytest.raises(sa.exc.IntegrityError), stored.write() as connection:
            connection.execute(tables.zone_results.update().values(change))


@pytest.mark.parametrize("kept", sorted(KEPT.glob("format-*")), ids=lambda path: path.name)
def test_a_kept_warehouse_of_each_format_opens_whole(either, kept):
    backup = shutil.copytree(kept, either.folder / "backup")
    with sqlite3.connect(backup / "warehouse.db") as connection:
        connection.executescript((kept / "warehouse.sql").read_text())
    assert either.run("restore", backup).status == 0
    expected = json.loads((kept / "views.json").read_text())
    for row in (row for rows in expected.values() for row in rows if "status" in row):
        # One good reading used to clear this plate. A probable renewal now takes two.
        if (row.get("item"), row.get("survey_date")) == ("UNRECORDED", "2024-06-01"):
            row["status"] = "annual_gauging"
    for again in (False, True):
        assert not again or either.run("rebuild").status == 0
        for query, rows in expected.items():
            assert either.table("sql", query) == rows


def test_a_warehouse_from_a_newer_version_is_refused(home):
    home.register()
    with sqlite3.connect(home.path / "warehouse.db") as connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    ran = home.run("status")
    assert ran.status == 3 and "newer Hullgauge" in ran.err


def test_verify_finds_damage_and_rebuild_mends_it(either):
    before = stocked(either)
    assert either.table("verify") == []
    first, second = sorted(either.path.glob("parquet/imo=9001409/items-*"))[:2]
    first.unlink()
    second.write_bytes(second.read_bytes()[:-9] + b"x" * 9)
    assert {row["problem"] for row in either.table("verify", status=3)} == {
        "missing Parquet file",
        "damaged Parquet file",
    }
    assert either.run("sql", "FROM item_results").status == 3
    shutil.rmtree(either.path / "parquet")
    assert either.run("rebuild").status == 0
    assert either.table("verify") == [] and everything(either) == before


def test_a_damaged_archive_copy_blocks_only_its_ship_and_is_mended_by_the_file(home):
    before = stocked(home)
    [(digest,)] = home.sql("SELECT sha256 FROM files WHERE name = 'first.csv'")
    (home.path / "archive" / digest[:2] / digest).write_text("overwritten")
    assert [row["problem"] for row in home.table("verify", status=3)] == ["damaged archive copy"]
    ran = home.run("rebuild")
    assert ran.status == 3 and "Ships rebuilt: 2" in ran.err and everything(home) == before
    home.table("ingest", "first.csv")
    assert home.table("verify") == []


def test_with_the_database_lost_the_archive_alone_brings_back_all_but_the_alerts(home):
    before = stocked(home)
    for path in home.path.glob("warehouse.db*"):
        path.unlink()
    assert "not in the ledger" in {row["problem"] for row in home.table("verify", "--clean", status=3)}
    assert home.run("rebuild").status == 0
    assert everything(home) == before | {"alerts": []}


def test_a_backup_restores_into_either_database(either, postgres, monkeypatch):
    before = stocked(either)
    assert either.run("backup", "backup").status == 0
    assert either.run("backup", "backup").status == either.run("restore", "backup").status == 2
    for name, url in (("sqlite", ""), ("postgresql", postgres())):
        monkeypatch.setenv("HULLGAUGE_HOME", str(either.folder / name))
        monkeypatch.setenv("HULLGAUGE_DATABASE_URL", url)
        assert either.run("restore", "backup").status == 0
        assert everything(either) == before
        either.send("other.csv", "not a table")
        assert sum(alert["kind"] == "file_rejected" for alert in either.table("alerts")) == 2

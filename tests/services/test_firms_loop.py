"""The firm's whole loop, with a live scheduler, from the example file of firms in the docs."""

import sqlite3
from datetime import date

import pytest

from hullgauge.demo.corrosion import made_up_imo
from tests.alerts.test_delivery import web_server
from tests.services.airflow_support import live_airflow
from tests.services.firm_servers import BUCKET, as_bytes, firm_servers, letter
from tests.support import ROOT, SHIP, free_port, plates, wait_for

BY_MAIL, BY_SFTP, BY_S3 = SHIPS = [made_up_imo(at) for at in range(3)]
NORTH, SOUTH = "gauging@north.example", "office@south.example"


@pytest.mark.services
def test_a_report_by_mail_sftp_or_s3_becomes_results_an_alert_a_page_and_a_receipt(home):
    def report(imo):
        return plates({"WASTED": 12}, imo=imo, survey_date=date.today())

    home.load("ships.csv", [SHIP | {"imo": imo} for imo in SHIPS])
    home.write("home/profiles/north.toml", 'units = "mm"')
    firms = (ROOT / "docs" / "examples" / "firms.toml").read_text()
    firms = firms.replace('"outgoing"', f'"{home.folder / "sftp"}"') + '\n[[mailbox]]\nconnection = "not_set_up"\n'
    home.write("home/firms.toml", firms)
    hook = free_port()
    settings = {
        "COLLECT_SECONDS": "30",
        "RESEND_SECONDS": "30",
        "STALL_SECONDS": "0",
        "NOTIFY_URL": f"http://127.0.0.1:{hook}/",
    }
    settings = {f"HULLGAUGE_{name}": value for name, value in settings.items()}

    with firm_servers() as servers:
        servers.send(letter(NORTH, {"mailed.csv": report(BY_MAIL)}))
        home.write("sftp/uploaded.csv", report(BY_SFTP))
        servers.s3.put_object(Bucket=BUCKET, Key="south/put.csv", Body=as_bytes(report(BY_S3)))
        with live_airflow(home, **settings, **servers.connections()):
            # The webhook is down at first, so the alerts must be sent again with no new file.
            failed = "SELECT count(*) FROM outbox WHERE last_error IS NOT NULL"
            pages = [home.path / "site" / f"{imo}.html" for imo in SHIPS]
            wait_for(
                "the pages", lambda: all(one.exists() and "WASTED" in one.read_text() for one in pages), 900, every=2
            )
            wait_for("a send to fail", lambda: home.sql(failed) != [(0,)], 300, every=2)
            with web_server(hook) as received:
                wait_for("the alerts", lambda: sum("renewal" in one["title"] for one in received) == 3, 300, every=2)
                wait_for("the other", lambda: any("source down" in one["title"] for one in received), 300, every=2)
            wait_for("the receipts", lambda: len(servers.mail_of(NORTH) + servers.mail_of(SOUTH)) >= 3, 300, every=2)
        assert sorted(one["Subject"] for one in servers.mail_of(NORTH)) == [
            "Receipt for mailed.csv: loaded",
            "Receipt for uploaded.csv: loaded",
        ]
        assert [one["Subject"] for one in servers.mail_of(SOUTH)] == ["Receipt for put.csv: loaded"]

    assert home.sql("SELECT imo, status FROM item_results ORDER BY imo") == [(imo, "renew") for imo in SHIPS]
    assert home.sql("SELECT firm, split_part(source, ':', 1) FROM files WHERE kind = 'report' ORDER BY name") == [
        ("North Gauging", "imap"),
        ("South Ultrasonics", "s3"),
        ("North Gauging", "sftp"),
    ]
    with sqlite3.connect(home.path / "airflow" / "airflow.db") as connection:
        runs = set(connection.execute("SELECT dag_id, state FROM dag_run"))
    assert ("hullgauge_ingest", "success") in runs and ("hullgauge_ingest", "failed") not in runs
    assert max(path.stat().st_size for path in home.path.glob("airflow/logs/dag_id=hullgauge_ingest/**/*.log")) < 20_000

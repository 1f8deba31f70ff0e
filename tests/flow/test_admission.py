"""A firm may send reports only. Its files are entered here as a collector does it; tests/services has the servers."""

import pytest

from hullgauge.flow.exchange import collected
from hullgauge.settings import load_settings
from hullgauge.warehouse import arrivals
from hullgauge.warehouse.store import Warehouse
from tests.services.desk import zipped
from tests.support import IMO, as_csv, plates, sweep, workbook

RENEWED = {"imo": IMO, "date": "2024-05-20", "decision": "renewed", "by": "North", "item": "A", "side": "P"}
REPORT = plates({"B": 15})[0]


def sheets(**rows):
    return workbook({name: [list(row), list(row.values())] for name, row in rows.items()})


@pytest.mark.parametrize(
    ("name", "data", "outcomes"),
    [
        ("decisions.csv", as_csv([RENEWED]).encode(), {"decisions.csv": "quarantined"}),
        ("mixed.xlsx", sheets(Readings=REPORT, Repairs=RENEWED), {"mixed.xlsx": "quarantined"}),
        (
            "all.zip",
            zipped({"decisions.csv": [RENEWED], "readings.csv": [REPORT]}),
            {"all.zip": "loaded", "all.zip/decisions.csv": "quarantined", "all.zip/readings.csv": "loaded"},
        ),
    ],
    ids=["alone", "as a sheet", "in a zip"],
)
def test_a_firm_cannot_send_decisions_nor_can_a_retry_or_a_rebuild_let_them_in(home, name, data, outcomes):
    home.register()
    home.load("first.csv", plates({"A": 12}))
    home.write("home/firms.toml", f'[[firm]]\nname = "North"\nships = [{IMO}]\n')
    mail = arrivals.new("id", "imap:ours/INBOX", "1/1", name, firm="North")
    collected.record(Warehouse(load_settings()), [collected.Fetched(mail, data)], None)
    assert {file["name"]: file["outcome"] for file in sweep()} == outcomes
    assert home.run("retry").status == 1
    for path in home.path.glob("warehouse.db*"):
        path.unlink()
    home.run("rebuild")
    [(summary,)] = home.sql("SELECT summary FROM files WHERE outcome = 'quarantined'")
    assert "holds decisions. A firm may send only gauging reports." in summary
    assert home.statuses("current_items")["A"] == "renew"

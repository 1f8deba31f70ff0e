"""The package as a library: a program that hosts it finds its own process as it left it."""

import json
import subprocess
import sys

from tests.alerts.test_delivery import web_server
from tests.support import SHIP, free_port, plates

HOST = """
import gc, json, logging, os, signal, subprocess, sys
from importlib.util import _LazyModule
from pathlib import Path
from requests.adapters import HTTPAdapter

logging.getLogger("urllib3").addHandler(logging.NullHandler())
child = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)

def state():
    loggers = map(logging.getLogger, ("", "urllib3", "urllib3.connectionpool", "hullgauge"))
    return {
        "environment": dict(os.environ),
        "folder": os.getcwd(),
        "requests": HTTPAdapter.send,
        "gc": (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()),
        "signals": [signal.getsignal(number) for number in sorted(signal.valid_signals())],
        "logging": [(one.level, one.propagate, list(one.handlers), list(one.filters)) for one in loggers],
        "lazy modules": [name for name, module in sys.modules.items() if type(module) is _LazyModule],
        "child": child.poll(),
    }

# These set a few things of their own as they are imported.
import polars, pyarrow, numpy
before = state()

from hullgauge.flow import tasks
from hullgauge.flow.alerting import update_alerts
from hullgauge.flow.load.ingest import ingest_bytes
from hullgauge.flow.upkeep.upgrade import open_warehouse
from hullgauge.settings import load_settings

warehouse = open_warehouse(load_settings())
for name in ("ships.csv", "report.csv"):
    ingest_bytes(warehouse, name, Path(name).read_bytes()).raise_failures()
update_alerts(warehouse)
tasks.send_messages()
print(json.dumps({name: f"{before[name]} -> {now}" for name, now in state().items() if now != before[name]}))
child.communicate(b"\\n")
"""


def test_loading_and_sending_change_nothing_of_the_hosts_process(home, monkeypatch):
    home.write("ships.csv", [SHIP])
    home.write("report.csv", plates({"A": 12}))
    monkeypatch.setenv("HULLGAUGE_NOTIFY_URL", f"json://127.0.0.1:{(port := free_port())}/")
    with web_server(port) as received:
        ran = subprocess.run([sys.executable, home.write("host.py", HOST)], capture_output=True, text=True, timeout=120)
    assert ran.returncode == 0, ran.stderr
    assert json.loads(ran.stdout) == {}
    assert any("renewal required" in message["title"] for message in received)

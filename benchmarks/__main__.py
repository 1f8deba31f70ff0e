"""Run the benchmarks named, or all. Each prints its figures beside its target."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from benchmarks import accuracy, forms, idle, ingestion, interim, linking, one_more, pages, pdf, scale, scans

BENCHMARKS = {
    "csv": ingestion.csv,
    "xlsx": ingestion.xlsx,
    "interim": interim.run,
    "forms": forms.run,
    "pdf": pdf.run,
    "scans": scans.run,
    "linking": linking.run,
    "scale": scale.run,
    "one_more": one_more.run,
    "pages": pages.run,
    "idle": idle.run,
    "accuracy": accuracy.run,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
names = parser.parse_args().names or list(BENCHMARKS)
if unknown := set(names) - set(BENCHMARKS):
    parser.error(f"no benchmark {', '.join(unknown)}")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in names:
    print(f"\n{name}", flush=True)
    with tempfile.TemporaryDirectory(prefix="hullgauge-benchmark-") as folder:
        BENCHMARKS[name](Path(folder))

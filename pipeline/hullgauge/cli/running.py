"""Commands for whoever runs Hullgauge: the demo, Airflow, and the care of the warehouse."""

from __future__ import annotations

import os
import shlex
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from hullgauge.cli.arguments import open_warehouse
from hullgauge.cli.loading import show_outcome
from hullgauge.cli.looking import show_fleet
from hullgauge.cli.output import Format, FormatOption, progress_bars, say, show_tuples
from hullgauge.errors import HullgaugeError, UsageError

app = typer.Typer()

Folder = Annotated[Path, typer.Argument(metavar="DIR", show_default=False)]


@app.command()
def demo() -> None:
    """Load a small made-up fleet and show what each ship needs.

    Uses HULLGAUGE_HOME if that is set and holds no files of yours, else ./hullgauge-demo.
    """
    from hullgauge.demo.run import demo_warehouse, load_demo
    from hullgauge.flow.publish import publish
    from hullgauge.query import open_views

    warehouse = demo_warehouse()
    say(f"Made-up ships and surveys, in {warehouse.home}. One report has a fault on purpose.\n")
    with progress_bars() as progress:
        outcome = load_demo(warehouse, progress)
        outcome.raise_failures()
        index, _ = publish(warehouse, progress=progress)
    loaded = [receipt for receipt in outcome.receipts if receipt.outcome == "loaded"]
    outcome.receipts = [receipt for receipt in outcome.receipts if receipt.outcome != "loaded"]
    show_outcome(outcome, Format.table, warehouse)
    say(f"\n{len(loaded)} other files loaded. The made-up fleet, worst first:\n", result=True)
    show_fleet(open_views(warehouse), Format.table)
    say(f"\nTo look further: export HULLGAUGE_HOME={shlex.quote(str(warehouse.home))}", result=True)
    say(f"The report: {index}", result=True)


@app.command()
def airflow(
    port: Annotated[int, typer.Option(min=1, max=65535, help="Of the web interface, on 127.0.0.1.")] = 8080,
) -> None:
    """Start Airflow on this machine, with the DAGs unpaused.

    Files dropped in HULLGAUGE_HOME/inbox then become results, alerts and pages. Stop it with Ctrl-C.
    """
    from hullgauge.settings import bundled

    if find_spec("airflow") is None:
        raise UsageError("Airflow is not installed. Install Hullgauge with the extra [airflow].")
    settings = open_warehouse().settings
    settings.inbox.mkdir(exist_ok=True)
    defaults = {
        "AIRFLOW_HOME": str(settings.home / "airflow"),
        "AIRFLOW__CORE__DAGS_FOLDER": str(bundled("dags")),
        "AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION": "false",
        "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
        "AIRFLOW__CORE__PARALLELISM": str(max(2, os.cpu_count() or 2)),
        "AIRFLOW__CORE__EXECUTION_API_SERVER_URL": f"http://127.0.0.1:{port}/execution/",
        "AIRFLOW__API__BASE_URL": f"http://127.0.0.1:{port}",
        "AIRFLOW__API__HOST": "127.0.0.1",
        "AIRFLOW__API__PORT": str(port),
    }
    # Airflow starts its parts by name, so they must be found in this environment.
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ.get("PATH", "")))
    environment = defaults | dict(os.environ) | {"HULLGAUGE_HOME": str(settings.home), "PATH": path}
    say(f"Inbox: {settings.inbox}\nPages: {settings.site / 'index.html'}\nAirflow: http://127.0.0.1:{port}")
    os.execve(sys.executable, [sys.executable, "-m", "airflow", "standalone"], environment)


@app.command()
def verify(
    clean: Annotated[bool, typer.Option("--clean", help="Also delete orphans: files that nothing names.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Check ledger, Parquet and archive against each other.

    Exits with 3 if anything is missing or damaged. Orphans do no harm, and do not count.
    """
    from hullgauge.flow import verify as checks

    warehouse = open_warehouse()
    with progress_bars() as progress:
        problems = checks.verify(warehouse, progress)
    orphans = checks.clear_leftovers(warehouse) if clean else checks.leftovers(warehouse)
    remedy = "Deleted." if clean else "Run `hullgauge verify --clean`."
    listed = [*problems, *(("orphan", str(path.relative_to(warehouse.home)), remedy) for path in orphans)]
    if listed or form != Format.table:
        show_tuples(listed, checks.Problem._fields, form)
    if problems:
        raise HullgaugeError(f"Problems found: {len(problems)}.")
    say("Ledger, Parquet and archive agree.")


@app.command()
def rebuild() -> None:
    """Recreate all results from the archive.

    Acknowledgements and withdrawals stay. If the database was lost, the ledger is recreated too.
    """
    from hullgauge.flow.rebuild import rebuild as run

    warehouse = open_warehouse()
    with progress_bars() as progress:
        ships, outcome = run(warehouse, progress)
    say(f"Ships rebuilt: {ships}. Files put back in the ledger: {len(outcome.receipts)}.")
    if outcome.failures:
        raise HullgaugeError("These could not be rebuilt, and are as they were:\n" + "\n".join(outcome.failures))


@app.command()
def backup(folder: Folder) -> None:
    """Copy the warehouse into an empty folder, while loads go on."""
    from hullgauge.flow.backup import back_up

    back_up(open_warehouse(), folder.absolute())
    say(f"Backed up to {folder}.")


@app.command()
def restore(folder: Folder) -> None:
    """Fill an empty warehouse from a backup, and verify it."""
    from hullgauge.flow import backup as backups

    backups.restore(folder.absolute(), open_warehouse())
    verify()

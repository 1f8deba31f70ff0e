"""The `airflow` command, and `airflow clear`."""

from __future__ import annotations

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from hullgauge.cli.arguments import open_warehouse
from hullgauge.cli.output import say
from hullgauge.errors import UsageError

app = typer.Typer()
commands = typer.Typer(rich_markup_mode=None)
app.add_typer(commands, name="airflow")


@commands.callback(invoke_without_command=True)
def airflow(
    context: typer.Context,
    port: Annotated[int, typer.Option(min=1, max=65535, help="Of the web interface, on 127.0.0.1.")] = 8080,
) -> None:
    """Start Airflow on this machine, with the DAGs unpaused.

    Files dropped in HULLGAUGE_HOME/inbox then become results, alerts and pages. Stop it with Ctrl-C.
    """
    if context.invoked_subcommand:
        return
    _require_airflow()
    from hullgauge.service.launcher import launch
    from hullgauge.settings import load_settings

    launch(load_settings(), port, open_warehouse, say)


@commands.command()
def clear(
    repeat: Annotated[bool, typer.Option("--repeat", help="Keep running, and clear every hour.")] = False,
    dedicated: Annotated[
        bool, typer.Option("--dedicated", help="This Airflow is Hullgauge's alone: clear its jobs and sessions too.")
    ] = False,
) -> None:
    """Remove our DAGs' runs and logs that are older than HULLGAUGE_KEEP_DAYS.

    From the Airflow that AIRFLOW_HOME names, or else the one that `hullgauge airflow` runs, which does this by itself.
    """
    _require_airflow()
    from hullgauge.service.clearing import Clearer
    from hullgauge.service.configuration import ask_airflow, own_folder
    from hullgauge.settings import load_settings

    settings = load_settings()
    folder = Path(os.environ.get("AIRFLOW_HOME") or own_folder(settings)).expanduser()
    if not folder.is_dir():
        raise UsageError(f"There is no Airflow in {folder}. Set AIRFLOW_HOME to its folder.")
    configuration = ask_airflow({**os.environ, "AIRFLOW_HOME": str(folder)})
    clearer = Clearer(configuration, settings.keep_days, dedicated or folder == own_folder(settings))
    if repeat:
        clearer.repeat(say)
    say(f"Runs cleared: {clearer.clear()}.")


def _require_airflow() -> None:
    if find_spec("airflow") is None:
        raise UsageError("Airflow is not installed. Install Hullgauge with the extra [airflow].")

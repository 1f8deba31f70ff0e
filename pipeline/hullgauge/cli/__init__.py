"""The `hullgauge` command. Each command imports what it needs when it runs, so that help is quick."""

from __future__ import annotations

import io
import logging
import os
import sys
from collections.abc import Callable
from functools import cache
from typing import Annotated

import typer

from hullgauge import __version__
from hullgauge.cli import (
    airflow,
    alerts,
    calendar,
    decide,
    demo,
    explain,
    files,
    firms,
    forecast,
    ingest,
    matches,
    questions,
    renewals,
    report,
    scope,
    sql,
    status,
    template,
    upkeep,
    withdraw,
)
from hullgauge.cli.output import say
from hullgauge.cli.process import tune
from hullgauge.errors import HullgaugeError

app = typer.Typer(
    name="hullgauge", no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
)
for commands in (
    ingest,
    decide,
    questions,
    withdraw,
    files,
    firms,
    matches,
    template,
    status,
    explain,
    sql,
    report,
    forecast,
    calendar,
    renewals,
    scope,
    alerts,
    demo,
    airflow,
    upkeep,
):
    app.add_typer(commands.app)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"hullgauge {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Hull thickness gauging reports in; renewal flags, hull girder checks and forecasts out.

    State lives under HULLGAUGE_HOME (default ~/.hullgauge). Start with `hullgauge demo`.

    Exit status: 0 done, 1 some input refused, 2 wrong usage, 3 our own failure.
    """


@cache
def _command() -> Callable[..., object]:
    """Built once, for a process that runs many commands."""
    return typer.main.get_command(app)


def main() -> None:
    debug = bool(os.environ.get("HULLGAUGE_DEBUG"))
    logging.basicConfig(format="%(message)s")
    logging.getLogger("hullgauge").setLevel(logging.DEBUG if debug else logging.WARNING)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What goes to a file or a pipe is UTF-8, whatever the locale.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    tune()
    try:
        _command()(prog_name="hullgauge")
    except Exception as error:
        if debug:
            raise
        say(f"Error: {_explained(error)}")
        sys.exit(error.exit_status if isinstance(error, HullgaugeError) else HullgaugeError.exit_status)


def _explained(error: Exception) -> str:
    rerun = "Nothing is half stored; run the command again once that is mended."
    if isinstance(error, HullgaugeError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or 'The system'}: {error.strerror or error}. {rerun}"
    if cause := getattr(error, "orig", None):
        return f"The database failed: {str(cause).strip()}. {rerun}"
    return f"Hullgauge failed ({type(error).__name__}: {error}). Set HULLGAUGE_DEBUG=1 to see where."

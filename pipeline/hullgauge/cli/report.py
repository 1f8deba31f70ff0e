"""The `report` command."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from hullgauge.cli.arguments import imo_option, open_warehouse, require_registered
from hullgauge.cli.output import progress_bars, say
from hullgauge.errors import UsageError

app = typer.Typer()


@app.command()
def report(
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: HULLGAUGE_HOME/site.")] = None,
    imo: Annotated[int | None, imo_option("Write only this ship's page, and the fleet page.")] = None,
    changed: Annotated[bool, typer.Option("--changed", help="Skip ships whose pages are up to date.")] = False,
) -> None:
    """Write the site: a fleet page and a page a ship.

    It opens offline, from its folder. Each ship also gets a workbook and, where they apply, its Annex 9 papers.
    """
    from hullgauge.flow.publish import publish

    warehouse = open_warehouse()
    if out and out.exists() and not out.is_dir():
        raise UsageError(f"{out} is not a folder.")
    require_registered(imo)
    with progress_bars() as progress:
        index, _ = publish(warehouse, out, only=imo, changed_only=changed, progress=progress)
    if warehouse.read_only:
        say("You can only read this warehouse, so the pages show the alerts as last stored.")
    say(str(index), result=True)

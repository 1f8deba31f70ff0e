"""The `template` command."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from hullgauge.cli.arguments import OptionalImo, open_views, writable
from hullgauge.cli.output import say
from hullgauge.cli.scope import On, Survey, scope_on
from hullgauge.errors import UsageError

app = typer.Typer()


@app.command()
def template(
    imo: OptionalImo = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: gauging-IMO.xlsx or decisions-IMO.xlsx here.")
    ] = None,
    points: Annotated[
        int | None, typer.Option(min=1, max=30, help="Columns for readings. Default: as many as an item needs.")
    ] = None,
    on: On = None,
    survey: Survey = None,
    decisions: Annotated[
        bool, typer.Option("--decisions", help="A decision file instead, for repairs and the surveyor's decisions.")
    ] = False,
) -> None:
    """Write a workbook for a firm to fill in.

    For a ship it is the scope of her survey (see `hullgauge scope`): flagged and required items first, then those
    forecast to be near their limit, then the rest. Written again during the survey, it leads with what is left.
    """
    from hullgauge.reports.decision_template import add_decision_sheets
    from hullgauge.reports.export import Workbook
    from hullgauge.reports.gauging_list import scope_list
    from hullgauge.reports.overview import ship_row
    from hullgauge.reports.template import add_gauging_sheet, add_lists, add_scope_sheet

    if decisions and (points or on or survey):
        raise UsageError("--points, --on and --survey are for a gauging workbook, and do not go with --decisions.")
    if imo is None and (on or survey):
        raise UsageError("--on and --survey choose a ship's survey. Give her IMO number.")
    path = writable(out or Path(f"{'decisions' if decisions else 'gauging'}-{imo or 'template'}.xlsx"))
    if out is None and path.exists():
        raise UsageError(f"{path} exists, and may have been filled in. Name a file with --out.")
    if decisions:
        named = None if imo is None else ship_row(open_views(imo), imo)
        with Workbook(path) as book:
            add_decision_sheets(book, named)
        say(str(path), result=True)
        return
    ship, scope, entries = None, None, []
    if imo is not None:
        duck = open_views(imo)
        ship = ship_row(duck, imo)
        scope = scope_on(duck, ship, on, survey)
        entries = scope_list(duck, imo, scope)
    with Workbook(path) as book:
        add_gauging_sheet(book, "Readings", ship, entries, points)
        if ship and scope:
            add_scope_sheet(book, ship, scope)
            say(f"{scope.heading} {scope.note}")
        add_lists(book)
    say(str(path), result=True)

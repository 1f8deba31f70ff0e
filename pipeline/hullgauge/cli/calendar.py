"""The `calendar` command."""

from __future__ import annotations

from datetime import date
from typing import Annotated

import typer

from hullgauge.cli.arguments import OptionalImo, date_option, open_views
from hullgauge.cli.output import Format, FormatOption, show

app = typer.Typer()


@app.command()
def calendar(
    imo: OptionalImo = None,
    as_of: Annotated[date | None, date_option("--as-of", "Default: today.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show the next survey windows, gauging owed, and conditions of class."""
    from hullgauge.trends import CALENDAR_VIEWS
    from hullgauge.trends.calendar import COLUMNS
    from hullgauge.trends.planning import calendars

    show(calendars(open_views(imo, only=CALENDAR_VIEWS), as_of or date.today()), COLUMNS, form)

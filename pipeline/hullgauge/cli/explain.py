"""The `explain` command."""

from __future__ import annotations

from datetime import date
from itertools import groupby
from typing import Annotated

import typer

from hullgauge.cli.arguments import Imo, date_option, open_views
from hullgauge.cli.output import Format, FormatOption, say, show

app = typer.Typer()


@app.command()
def explain(
    imo: Imo,
    item: Annotated[
        str,
        typer.Argument(
            metavar="ITEM", help="An item, by any of its names, or a section; or a part of a name that only one has."
        ),
    ],
    side: Annotated[str | None, typer.Option(metavar="P|S|C", help="One side only.")] = None,
    survey_date: Annotated[date | None, date_option("--survey-date", "One survey only.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show what holds a status and what would clear it, with the readings, cells, arithmetic and clause.

    Also the item's remarks, decisions and open questions, and every flag that was cleared, with its cause.
    """
    from hullgauge.reports import explanation

    duck = open_views(imo)
    steps = explanation.explain(duck, imo, item, side and side[0].upper(), survey_date)
    if form != Format.table:
        show(steps, explanation.COLUMNS, form)
        return
    surveyed = {day for (day,) in duck.execute("SELECT survey_date FROM surveys").fetchall()}
    for (name, own_side, day), some in groupby(steps, lambda step: (step["item"], step["side"], step["survey_date"])):
        when = "today" if day is None else f"survey of {day}" if day in surveyed else f"on {day}"
        say(f"{name}{f', side {own_side}' if own_side else ''}, {when}", result=True)
        say("".join(f"  {step['step']:<18} {step['working']}\n" for step in some), result=True)

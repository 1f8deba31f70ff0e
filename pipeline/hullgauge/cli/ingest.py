"""The `ingest`, `check` and `retry` commands."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hullgauge.cli.arguments import date_option, imo_option, open_warehouse
from hullgauge.cli.output import Format, FormatOption, progress_bars, say
from hullgauge.cli.process import workers_for
from hullgauge.cli.receipts import show_outcome
from hullgauge.errors import invalid_settings

if TYPE_CHECKING:
    from hullgauge.flow.load.ingest import Outcome
    from hullgauge.intake.options import Options
    from hullgauge.warehouse.store import Warehouse

app = typer.Typer()


class Units(StrEnum):
    mm = "mm"
    inch = "inch"
    mil = "mil"


class DateOrder(StrEnum):
    dmy = "dmy"
    mdy = "mdy"
    ymd = "ymd"


Paths = Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, folders or zips.", show_default=False)]
Ship = Annotated[int | None, imo_option("The ship, for files that do not name it.")]
Surveyed = Annotated[date | None, date_option("--survey-date", "The survey's date, for files that do not give it.")]
Space = Annotated[
    str | None, typer.Option("--space", metavar="NAME", help="The tank or hold, for reports that name none.")
]
Section = Annotated[str | None, typer.Option("--section", metavar="NAME", help="The transverse section, likewise.")]
Firm = Annotated[
    str | None,
    typer.Option(
        "--profile", metavar="NAME", help="A firm's profile: a name in HULLGAUGE_HOME/profiles, or a .toml file."
    ),
]
InUnits = Annotated[Units | None, typer.Option("--units", help="The unit of thicknesses that state none. Default: mm.")]
Order = Annotated[DateOrder | None, typer.Option("--date-order", help="How to read a date such as 03/04/2024.")]
Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="The code page of text that is not Unicode, such as cp1251."),
]


def load(
    context: typer.Context,
    paths: Paths,
    imo: Ship = None,
    survey_date: Surveyed = None,
    space: Space = None,
    section: Section = None,
    profile: Firm = None,
    units: InUnits = None,
    date_order: Order = None,
    encoding: Encoding = None,
    form: FormatOption = Format.table,
) -> None:
    keep = context.command.name == "ingest"
    with workers_for(paths if keep else []) as pool:  # Before the slow imports, which the workers then make too.
        from hullgauge.flow.load import ingest
        from hullgauge.intake.files.sources import collect

        warehouse = open_warehouse()
        options = _options(warehouse, context.params)
        sources = collect(paths, options, warehouse.settings.profiles)
        if not sources:
            say("There are no files there.")
        with progress_bars() as progress:
            outcome = (
                ingest.ingest(warehouse, sources, progress, pool)
                if keep
                else ingest.check(warehouse, sources, progress)
            )
    finish(outcome, form, warehouse if keep else None)


app.command(
    "ingest",
    help="""Load ship registers, structure registers, gauging reports and match files.

    A file loads whole or is quarantined whole, and stays where it is. Registers load before reports. The same
    file twice changes nothing; a later file for a survey replaces the readings of the same items.""",
)(load)

app.command(
    "check",
    help="Read and validate files as `ingest` would, storing nothing.\n\nThe outcome shown is the one it would give.",
)(load)


@app.command()
def retry(
    context: typer.Context,
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE]...", help="Default: all that are quarantined or waiting.")
    ] = None,
    imo: Ship = None,
    survey_date: Surveyed = None,
    space: Space = None,
    section: Section = None,
    profile: Firm = None,
    units: InUnits = None,
    date_order: Order = None,
    encoding: Encoding = None,
    form: FormatOption = Format.table,
) -> None:
    """Read quarantined files again, from the archive.

    The options add to those that each file came with. Naming a withdrawn file restores it.
    """
    from hullgauge.flow.upkeep import withdraw

    warehouse = open_warehouse()
    options = _options(warehouse, context.params)
    with progress_bars() as progress:
        outcome = withdraw.retry(warehouse, names or [], options, progress)
    finish(outcome, form, warehouse)


def _options(warehouse: Warehouse, parameters: Mapping[str, Any]) -> Options:
    """Those of the command's parameters that say how to read a file."""
    from hullgauge.intake.options import Options, Profile, load_profile
    from hullgauge.settings import read_toml

    given = {name: str(parameters[name]) for name in Options.model_fields if parameters.get(name) is not None}
    try:
        options = Options.model_validate(given)
    except ValueError as error:
        raise invalid_settings("Options", error) from None
    if (profile := parameters["profile"]) is None:
        return options
    is_path = profile.endswith(".toml")
    return options.over(
        read_toml(Path(profile), Profile) if is_path else load_profile(profile, warehouse.settings.profiles)
    )


def finish(outcome: Outcome, form: Format, warehouse: Warehouse | None) -> None:
    """Findings to standard error and a row a file to standard output. JSON carries the whole receipts."""
    show_outcome(outcome, form, warehouse)
    outcome.raise_failures()
    if any(receipt.outcome == "quarantined" for receipt in outcome.receipts):
        raise typer.Exit(1)

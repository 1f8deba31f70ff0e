"""Commands that show what is stored."""

from __future__ import annotations

from datetime import date
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hullgauge.cli.arguments import (
    Imo,
    OptionalImo,
    date_option,
    imo_option,
    open_views,
    open_warehouse,
    require_registered,
    writable,
)
from hullgauge.cli.output import Format, FormatOption, progress_bars, say, show, show_tuples
from hullgauge.errors import REPAIR_ADVICE, HullgaugeError, UsageError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

app = typer.Typer()

_FLEET = ("imo", "name", "status", "last_survey", "verdict")
_FLEET_IN_FULL = (
    *_FLEET,
    "items",
    "renew_items",
    "annual_gauging_items",
    "not_assessed_items",
    "failing_sections",
    "not_assessed_sections",
    "files_held",
)
_ITEMS = ("item", "side", "status", "survey_date", "as_built_mm", "gauged_mm", "renewal_mm", "allowance_used_pct")
_ITEMS_IN_FULL = ("imo", "kind", *_ITEMS, "diminution_pct", "member", "zone", "advisory", "reason", "clause")
_WORST, _WORST_SOUND = 50, 5


@app.command()
def status(
    imo: OptionalImo = None,
    everything: Annotated[
        bool, typer.Option("--all", help="List every item of the ship. CSV and JSON always do.")
    ] = False,
    form: FormatOption = Format.table,
) -> None:
    """Show the fleet, or one ship, worst first.

    Each item stands as last gauged: a survey that did not gauge it does not clear its flag.
    """
    from hullgauge.reports import overview

    duck = open_views(imo, only=None if imo else overview.FLEET_VIEWS)
    if imo is None:
        show_fleet(duck, form)
    elif form != Format.table:
        show(overview.standing(duck, imo), _ITEMS_IN_FULL, form)
    else:
        _show_ship(duck, imo, everything)


def show_fleet(duck: DuckDBPyConnection, form: Format) -> None:
    from hullgauge.reports import overview

    ships = overview.fleet(duck)
    if ships or form != Format.table:
        show(ships, _FLEET if form == Format.table else _FLEET_IN_FULL, form)
    else:
        say("No ships yet. Ingest a ship register, or try `hullgauge demo`.")
    if count := len(duck.execute("FROM held_files").fetchall()):
        say(f"Files refused or waiting: {count}. `hullgauge files --held` lists them.")


def _show_ship(duck: DuckDBPyConnection, imo: int, everything: bool) -> None:
    from hullgauge.reports.overview import fleet, standing
    from hullgauge.warehouse.fetch import rows

    def table(title: str, query: str) -> None:
        if found := rows(duck, query):
            show(found, list(found[0]), Format.table, title)

    [ship] = fleet(duck)
    say(
        f"{ship['name']}, IMO {imo} ({ship['ship_type']}, {ship['rule_set']}): {ship['status']}\n{ship['verdict']}",
        result=True,
    )
    items = [row for row in standing(duck, imo) if row["kind"] == "item"]
    count = min(sum(row["status"] != "ok" for row in items), _WORST) or _WORST_SOUND
    shown = items if everything else items[:count]
    if shown:
        title = (
            "Items"
            if len(shown) == len(items)
            else f"The worst {len(shown)} of {len(items):,} items (--all lists them all)"
        )
        show(shown, (*_ITEMS, *(["reason"] if any(row["reason"] for row in shown) else [])), Format.table, title)
    latest = "survey_date = (SELECT max(survey_date) FROM surveys)"
    table(
        "Hull girder",
        "SELECT section, criterion, status, basis, advisory, survey_date, reason FROM current_sections ORDER BY ALL",
    )
    table(
        "Section zones (advice for a ship built before the CSR)",
        """SELECT section, zone, status, survey_date, round(diminution_pct, 2) AS area_lost_pct,
            round(worst_item_pct, 2) AS worst_item_pct, limit_pct
        FROM section_zones WHERE advisory AND zone NOT LIKE '%flange'
        QUALIFY survey_date = max(survey_date) OVER (PARTITION BY section) ORDER BY ALL""",
    )
    table(
        f"Zones at the survey of {ship['last_survey']}",
        f"""SELECT zone, status, items, round(mean_diminution_pct, 2) AS mean_diminution_pct,
            round(max_diminution_pct, 2) AS max_diminution_pct
        FROM zone_results WHERE {latest} ORDER BY list_position(['deck', 'neutral_axis', 'bottom'], zone)""",
    )
    table("Extent warnings", f"SELECT message FROM extent_warnings WHERE {latest} ORDER BY code")


@app.command()
def explain(
    imo: Imo,
    item: Annotated[
        str, typer.Argument(metavar="ITEM", help="An item or a section, or a part of a name that only one has.")
    ],
    side: Annotated[str | None, typer.Option(metavar="P|S|C", help="One side only.")] = None,
    survey_date: Annotated[date | None, date_option("--survey-date", "One survey only.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show the readings, cells, arithmetic and clause behind a status."""
    from hullgauge.reports import working

    steps = working.explain(open_views(imo), imo, item, side and side[0].upper(), survey_date)
    if form != Format.table:
        show(steps, working.COLUMNS, form)
        return
    for (name, own_side, day), some in groupby(steps, lambda step: (step["item"], step["side"], step["survey_date"])):
        say(f"{name}{f', side {own_side}' if own_side else ''}, survey of {day}", result=True)
        say("".join(f"  {step['step']:<18} {step['working']}\n" for step in some), result=True)


@app.command()
def sql(
    query: Annotated[str, typer.Argument(metavar="QUERY", help='DuckDB SQL. "SHOW TABLES" lists the views.')],
    form: FormatOption = Format.table,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .csv, .json, .xlsx or .parquet file instead.")
    ] = None,
) -> None:
    """Run a query over the views."""
    import duckdb

    from hullgauge.catalogue.views import VIEWS
    from hullgauge.reports import export

    if out and writable(out).suffix.lower() not in export.ENDINGS:
        raise UsageError(f"{out}: the name must end in .csv, .json, .xlsx or .parquet.")
    if not query.strip():
        raise UsageError("The query is empty.")
    try:
        duck = open_views(only=query)
        if out:
            export.write_query(duck, query, out)
            say(f"Wrote {out}")
        else:
            names, rows = export.run_query(duck, query)
            show_tuples(rows, names, form)
    except duckdb.Error as error:
        if ".parquet" in str(error) and ".parquet" not in query:
            raise HullgaugeError(f"{error}\n{REPAIR_ADVICE}") from None
        hint = f"\nThe views are: {', '.join(VIEWS)}." if "Table with name" in str(error) else ""
        raise UsageError(f"{error}{hint}") from None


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
    say(str(index), result=True)


@app.command()
def dictionary() -> None:
    """Print the data dictionary, as Markdown."""
    from hullgauge.reports.dictionary import data_dictionary

    print(data_dictionary(), end="")

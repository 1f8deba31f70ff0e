"""The `status` command."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from hullgauge.cli.arguments import OptionalImo, open_views
from hullgauge.cli.decide import show_decisions
from hullgauge.cli.output import Format, FormatOption, say, show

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
    "review_items",
    "survey_overdue",
    "open_questions",
)


_ITEMS = ("item", "side", "status", "survey_date", "as_built_mm", "gauged_mm", "renewal_mm", "allowance_used_pct")


_ITEMS_IN_FULL = (
    "imo",
    "kind",
    *_ITEMS,
    "diminution_pct",
    "member",
    "zone",
    "advisory",
    "reason",
    "clause",
    "review",
    "item_id",
    "remarks",
    "question",
)
_WORST, _WORST_SOUND, _LATEST_DECISIONS = 50, 5, 10


@app.command()
def status(
    imo: OptionalImo = None,
    everything: Annotated[
        bool, typer.Option("--all", help="List every item of the ship. CSV and JSON always do.")
    ] = False,
    form: FormatOption = Format.table,
) -> None:
    """Show the fleet, or one ship, worst first.

    A flag stands until a decision, a correction or enough new readings clear it. Retired ships are left out.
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

    ships = overview.in_service(duck)
    if ships or form != Format.table:
        show(ships, _FLEET if form == Format.table else _FLEET_IN_FULL, form)
    else:
        say("No ships yet. Ingest a ship register, or try `hullgauge demo`.")
    if count := sum(ship["open_questions"] or 0 for ship in ships):
        say(f"Open questions that hold a flag or a verdict: {count}. `hullgauge questions` lists them.")
    if count := len(duck.execute("FROM held_files").fetchall()):
        say(f"Files refused or waiting: {count}. `hullgauge files --held` lists them.")


def _show_ship(duck: DuckDBPyConnection, imo: int, everything: bool) -> None:
    from hullgauge.reports.overview import fleet, standing
    from hullgauge.warehouse.fetch import rows

    def table(title: str, query: str) -> None:
        if found := rows(duck, query):
            show(found, list(found[0]), Format.table, title)

    [ship] = fleet(duck)
    if not ship["in_service"]:
        say(f"Retired on {ship['retired']}. This is how she stood.", result=True)
    say(
        f"{ship['name']}, IMO {imo} ({ship['ship_type']}, {ship['rule_set']}): {ship['status']}\n{ship['verdict']}",
        result=True,
    )
    items = [row for row in standing(duck, imo) if row["kind"] == "item"]
    count = min(sum(row["status"] != "ok" or bool(row["review"]) for row in items), _WORST) or _WORST_SOUND
    shown = items if everything else items[:count]
    if shown:
        title = (
            "Items"
            if len(shown) == len(items)
            else f"The worst {len(shown)} of {len(items):,} items (--all lists them all)"
        )
        said = [name for name in ("question", "remarks", "reason") if any(row[name] for row in shown)]
        show(shown, (*_ITEMS, *said), Format.table, title)
    _show_open_matters(duck, imo)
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


def _show_open_matters(duck: DuckDBPyConnection, imo: int) -> None:
    """The ship's open questions, her conditions of class, and her latest decisions."""
    from hullgauge.reports import review_lists
    from hullgauge.trends.planning import open_conditions

    if asked := review_lists.questions(duck):
        title = f"Open questions (`hullgauge questions {imo}` shows how to answer)"
        show(asked, ("question_id", "choices", "suggested", "text"), Format.table, title)
    if conditions := open_conditions(duck, date.today())[imo]:
        show(conditions, ("reference", "date", "due", "by", "subjects", "note"), Format.table, "Conditions of class")
    if decided := review_lists.decisions(duck):
        some = f"The latest {_LATEST_DECISIONS} of {len(decided):,} decisions (`hullgauge decisions {imo}` lists all)"
        show_decisions(decided[:_LATEST_DECISIONS], title=some if decided[_LATEST_DECISIONS:] else "Decisions")

"""What several commands take, and the warehouse that they open."""

from __future__ import annotations

import re
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hullgauge.errors import UsageError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hullgauge.warehouse.store import Warehouse


def ship_number(text: str) -> int:
    """The IMO number of a ship given by number or by name. Only a name opens the warehouse."""
    if digits := re.fullmatch(r"(?i)\s*(?:imo)?\s*([0-9]{7})\s*", str(text)):
        return int(digits[1])
    from hullgauge.flow.ships import ship_named
    from hullgauge.settings import load_settings
    from hullgauge.warehouse.store import Warehouse

    return ship_named(Warehouse(load_settings()), text)


def day(text: str) -> date:
    from hullgauge.intake.values.dates import AmbiguousDate, read_date

    try:
        return read_date(str(text), None)
    except AmbiguousDate as doubt:
        raise typer.BadParameter(f"{text} may be {doubt}. Write it as YYYY-MM-DD.") from None
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date. Write it as YYYY-MM-DD.") from None


def date_option(name: str, meaning: str) -> Any:
    return typer.Option(name, parser=day, metavar="DATE", help=meaning)


def imo_option(meaning: str) -> Any:
    return typer.Option("--imo", parser=ship_number, metavar="SHIP", help=f"{meaning} An IMO number or a name.")


_IMO: dict[str, Any] = {"parser": ship_number, "metavar": "SHIP", "show_default": False}
Imo = Annotated[int, typer.Argument(**_IMO, help="The ship's IMO number or name.")]
OptionalImo = Annotated[
    int | None,
    typer.Argument(**_IMO, help="One ship, by IMO number or name. Default: the whole fleet."),
]
File = Annotated[str, typer.Argument(metavar="FILE", help="A file's name, path or id.", show_default=False)]
By = Annotated[str, typer.Option("--by", metavar="NAME", help="Who decided.", show_default=False)]
ByLogin = Annotated[str | None, typer.Option("--by", metavar="NAME", help="Who does this. Default: your login name.")]
Note = Annotated[str | None, typer.Option("--note", metavar="TEXT", help="A remark to keep with it.")]


def open_warehouse() -> Warehouse:
    from hullgauge.flow.upkeep import upgrade
    from hullgauge.settings import load_settings

    return upgrade.open_warehouse(load_settings())


def open_views(imo: int | None = None, only: str | None = None) -> DuckDBPyConnection:
    """The views of one registered ship, or of the fleet: all of them, or those named in `only`."""
    from hullgauge import query
    from hullgauge.reports.overview import ship_row

    duck = query.open_views(open_warehouse(), None if imo is None else [imo], only and f"ships {only}")
    if imo is not None:
        ship_row(duck, imo)
    return duck


def require_registered(imo: int | None) -> None:
    if imo is not None:
        open_views(imo, only="ships")


def writable(path: Path) -> Path:
    if path.is_dir():
        raise UsageError(f"{path} is a folder. Name a file.")
    if not path.parent.is_dir():
        raise UsageError(f"There is no folder {path.parent}.")
    return path

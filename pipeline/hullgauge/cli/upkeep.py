"""The `verify`, `rebuild`, `backup` and `restore` commands."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from hullgauge.cli.arguments import open_warehouse
from hullgauge.cli.output import Format, FormatOption, progress_bars, say, show_tuples
from hullgauge.cli.receipts import say_changes
from hullgauge.errors import HullgaugeError

app = typer.Typer()


Folder = Annotated[Path, typer.Argument(metavar="DIR", show_default=False)]


@app.command()
def verify(
    clean: Annotated[bool, typer.Option("--clean", help="Also delete orphans: files that nothing names.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Check ledger, Parquet and archive against each other.

    Exits with 3 if anything is missing or damaged. Orphans do no harm, and do not count.
    """
    from hullgauge.flow.upkeep import verify as checks

    warehouse = open_warehouse()
    with progress_bars() as progress:
        problems = checks.verify(warehouse, progress)
    orphans = checks.clear_leftovers(warehouse) if clean else checks.leftovers(warehouse)
    remedy = "Deleted." if clean else "Run `hullgauge verify --clean`."
    listed = [*problems, *(("orphan", str(path.relative_to(warehouse.home)), remedy) for path in orphans)]
    if listed or form != Format.table:
        show_tuples(listed, checks.Problem._fields, form)
    if problems:
        raise HullgaugeError(f"Problems found: {len(problems)}.")
    say("Ledger, Parquet and archive agree.")


@app.command()
def rebuild() -> None:
    """Recreate all results from the archive.

    Acknowledgements and withdrawals stay. If the database was lost, the ledger is recreated too.
    """
    from hullgauge.flow.upkeep.rebuild import rebuild as run

    warehouse = open_warehouse()
    warehouse.require_writable()
    with progress_bars() as progress:
        ships, outcome = run(warehouse, progress)
    say(f"Ships rebuilt: {ships}. Files put back in the ledger: {len(outcome.receipts)}.")
    say_changes(outcome.reassessed)
    if outcome.failures:
        raise HullgaugeError("These could not be rebuilt, and are as they were:\n" + "\n".join(outcome.failures))


@app.command()
def backup(folder: Folder) -> None:
    """Copy the warehouse into an empty folder, while loads go on."""
    from hullgauge.flow.upkeep.backup import back_up

    back_up(open_warehouse(), folder.absolute())
    say(f"Backed up to {folder}.")


@app.command()
def restore(folder: Folder) -> None:
    """Fill an empty warehouse from a backup, and verify it."""
    from hullgauge.flow.upkeep import backup as backups

    backups.restore(folder.absolute(), open_warehouse())
    verify()

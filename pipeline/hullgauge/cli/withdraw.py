"""The `withdraw` and `reassess` commands."""

from __future__ import annotations

import getpass
from typing import Annotated

import typer

from hullgauge.cli.arguments import ByLogin, Note, OptionalImo, open_warehouse, require_registered
from hullgauge.cli.decide import say_recorded
from hullgauge.cli.output import Format, FormatOption, progress_bars, say, show_tuples
from hullgauge.findings import CHANGE_COLUMNS, StatusChange

app = typer.Typer()


@app.command()
def withdraw(
    name: Annotated[
        str,
        typer.Argument(
            metavar="FILE|DECISION", help="A file's name, path or id; or a decision's id.", show_default=False
        ),
    ],
    by: ByLogin = None,
    note: Note = None,
    form: FormatOption = Format.table,
) -> None:
    """Take a wrong file or decision back, and restore what it replaced.

    Prints what changed. The file stays in the ledger and the archive. --by and --note are kept for a decision only.
    """
    from hullgauge.flow import decide
    from hullgauge.flow.upkeep.withdraw import withdraw as take_back
    from hullgauge.reports.review_lists import decision_in_words, subject_of

    warehouse = open_warehouse()
    if decision := decide.decision_to_withdraw(warehouse, name):
        recorded = decide.withdraw_decision(warehouse, decision, by or getpass.getuser(), note)
        say(f"Decision {decision['decision_id']} is withdrawn. {subject_of(decision)}: {decision_in_words(decision)}")
        if form == Format.table:
            say_recorded(recorded, with_ids=False)
        else:
            _show_changes(recorded.receipt.changes, form)
        return
    receipts = take_back(warehouse, name)
    for receipt in receipts:
        say(f"{receipt.name}: {'was already ' if receipt.repeat else ''}withdrawn.")
    _show_changes([change for receipt in receipts for change in receipt.changes], form)


@app.command()
def reassess(imo: OptionalImo = None, form: FormatOption = Format.table) -> None:
    """Assess stored readings again; list the statuses that changed."""
    from hullgauge.flow.load.reassess import reassess as run
    from hullgauge.flow.upkeep.upgrade import upgrade
    from hullgauge.settings import load_settings
    from hullgauge.warehouse.ship_state import registered
    from hullgauge.warehouse.store import Warehouse

    warehouse = Warehouse(load_settings())
    with progress_bars() as progress:
        changes = upgrade(warehouse, progress)
        require_registered(imo)
        changes += run(warehouse, registered(warehouse) if imo is None else [imo], progress)
    _show_changes(changes, form)


def _show_changes(changes: list[StatusChange], form: Format) -> None:
    if changes or form != Format.table:
        show_tuples(changes, CHANGE_COLUMNS, form)
    else:
        say("No status changed.", result=True)

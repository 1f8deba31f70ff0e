"""The `files` and `receipt` commands."""

from __future__ import annotations

from typing import Annotated

import typer

from hullgauge.cli.arguments import File, open_warehouse
from hullgauge.cli.output import Format, FormatOption, say, show

app = typer.Typer()


@app.command()
def files(
    held: Annotated[bool, typer.Option("--held", help="Only those quarantined or waiting, and not replaced.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """List the files received, and what became of each."""
    from hullgauge.warehouse import ledger

    rows = [
        row
        for row in ledger.select(open_warehouse())
        if not held or (row["outcome"] in ledger.UNLOADED and not row["replaced_by"])
    ]
    names = ["file_id", "name", "kind", "outcome", "received_at", "rows", "errors", "warnings", "summary"]
    names += [name for name in ("firm", "source", "sender") if form != Format.table or any(row[name] for row in rows)]
    show(rows, names, form)


@app.command()
def receipt(name: File) -> None:
    """Write a file's receipt, as HTML and JSON, and print where."""
    from hullgauge.reports.receipt import write_receipt
    from hullgauge.warehouse import ledger

    warehouse = open_warehouse()
    file = ledger.find(warehouse, name)
    stored = ledger.receipt_of(warehouse, file["file_id"])
    stored.outcome = file["outcome"]
    path = write_receipt(warehouse.settings.receipts, stored)
    say(f"{path}\n{path.with_suffix('.json')}", result=True)

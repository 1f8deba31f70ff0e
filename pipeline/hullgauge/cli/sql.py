"""The `sql` and `dictionary` commands."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from hullgauge.cli.arguments import open_views, writable
from hullgauge.cli.output import Format, FormatOption, say, show_tuples
from hullgauge.errors import REPAIR_ADVICE, HullgaugeError, UsageError

app = typer.Typer()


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
def dictionary() -> None:
    """Print the data dictionary, as Markdown."""
    from hullgauge.reports.dictionary import data_dictionary

    print(data_dictionary(), end="")

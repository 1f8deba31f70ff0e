"""Tables on standard output; messages and progress on standard error. Users' text is never markup."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from enum import StrEnum
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    import polars as pl

    from hullgauge.progress import Progress

_TABLE_ROWS = 2000
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the table.")]


def say(text: str = "", result: bool = False) -> None:
    """To standard error, unless the text is itself the command's result."""
    print(_CONTROL.sub("?", text), file=sys.stdout if result else sys.stderr, flush=True)


def show(rows: Iterable[Mapping[str, Any]], names: Sequence[str], form: Format, title: str = "") -> None:
    show_tuples(([row.get(name) for name in names] for row in rows), names, form, title)


def show_frames(frames: Iterable[pl.DataFrame], names: Sequence[str], form: Format) -> None:
    """Millions of rows as CSV never become Python objects."""
    from hullgauge.reports.export import write_csv, write_csv_rows

    if form == Format.csv:
        write_csv(sys.stdout, names, ())
        for frame in frames:
            write_csv_rows(sys.stdout, frame.select(names))
    else:
        show_tuples((row for frame in frames for row in frame.select(names).iter_rows()), names, form)


def show_tuples(rows: Iterable[Sequence[Any]], names: Sequence[str], form: Format, title: str = "") -> None:
    from hullgauge.reports.export import write_csv, write_json

    if form != Format.table:
        (write_csv if form == Format.csv else write_json)(sys.stdout, names, rows)
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    first = list(islice(rows, _TABLE_ROWS + 1))
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for at, name in enumerate(names):
        numeric = any(type(row[at]) in (int, float) for row in first) and name != "imo"
        table.add_column(Text(_text(name)), justify="right" if numeric else "left", overflow="fold")
    for row in first[:_TABLE_ROWS]:
        table.add_row(*(Text(_text(value), style=_STYLES.get(str(value), "")) for value in row))
    if title:
        say(f"\n{title}", result=True)
    # A pipe has no width, and a line that is not folded can be searched.
    console = Console(width=None if sys.stdout.isatty() else 10_000)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))
    if len(first) > _TABLE_ROWS:
        say(f"Only the first {_TABLE_ROWS:,} rows are shown. --format csv prints them all.")


_STYLES = dict.fromkeys(("renew", "quarantined", "critical"), "bold red") | dict.fromkeys(
    ("annual_gauging", "waiting"), "yellow"
)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{round(value, 4) + 0:.10g}"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    return "" if value is None else _CONTROL.sub("?", str(value))


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """Bars appear only on a terminal, and go when the work is done."""
    if not sys.stderr.isatty():
        from hullgauge.progress import silent

        yield silent
        return
    from rich import progress
    from rich.console import Console

    columns = (
        *progress.Progress.get_default_columns()[:2],
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:

        def start(step: str, total: int) -> Callable[[], None]:
            task = bars.add_task(step, total=total)
            return lambda: bars.advance(task)

        yield start

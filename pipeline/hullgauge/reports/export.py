"""Tables as CSV, JSON, workbooks and Parquet. Users' text never becomes a formula."""

from __future__ import annotations

import csv
import errno
import io
import json
import math
import os
import re
import shutil
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.warehouse.disk import UNFINISHED

if TYPE_CHECKING:
    import polars as pl
    from duckdb import DuckDBPyConnection, DuckDBPyRelation

ENDINGS = (".csv", ".json", ".xlsx", ".parquet")

_FORMULA_START = r"^(\s*[=+\-@]|[\t\r])"
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_CHARACTERS = 1_048_576, 16_384, 32_767
_INSTEAD = "Write Parquet or CSV instead."
_CUT = " [cut: too long for a cell]"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Where to write a file that a user named. It takes that name once it is whole, and otherwise is deleted."""
    if path.exists() and not path.is_file():  # A pipe, say.
        yield path
        return
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}{UNFINISHED}")
    try:
        draft.touch()
        if target.exists():
            if not os.access(target, os.W_OK):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
            shutil.copymode(target, draft)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())  # Some disks say that they are full only now.
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_csv(stream: IO[str], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Text that a spreadsheet would run gets a leading apostrophe."""

    def cell(value: Any) -> Any:
        if isinstance(value, bool):
            return str(value).lower()
        return f"'{value}" if isinstance(value, str) and re.match(_FORMULA_START, value) else value

    writer = csv.writer(stream, lineterminator="\n")
    if names:
        writer.writerow(map(cell, names))
    writer.writerows(map(cell, row) for row in rows)


def write_csv_rows(stream: IO[str], rows: pl.DataFrame) -> None:
    import polars as pl

    stream.write(
        rows.with_columns(pl.col(pl.String).str.replace(_FORMULA_START, "'${1}")).write_csv(include_header=False)
    )


def write_json(stream: IO[str], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """An array of objects, one a line."""
    stream.write("[")
    for at, row in enumerate(rows):
        stream.write(("," if at else "") + "\n" + json.dumps(_plain(dict(zip(names, row, strict=True))), default=str))
    stream.write("\n]\n")


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(name): _plain(one) for name, one in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(one) for one in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value


class Workbook:
    """Rows must be written in order: they go straight to a scratch folder. `out` gets a whole workbook or nothing.

    Text too long for a cell is refused. With `may_cut` it is cut instead, and ends by saying so.
    """

    def __init__(self, out: Path | IO[bytes], may_cut: bool = False) -> None:
        import xlsxwriter

        self.out, self.may_cut, self.packed = out, may_cut, io.BytesIO()
        self.scratch = tempfile.TemporaryDirectory(prefix="hullgauge-")
        options = {"constant_memory": True, "remove_timezone": True, "tmpdir": self.scratch.name}
        self.book = xlsxwriter.Workbook(self.packed, options)
        self.bold = self.book.add_format({"bold": True})
        self.head = self.book.add_format(
            {"bold": True, "bg_color": "#dde6ec", "bottom": 1, "text_wrap": True, "valign": "top"}
        )
        self.day = self.book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        self.wrapped = self.book.add_format({"text_wrap": True, "valign": "top"})
        shaded = {"bg_color": "#fff4cc", "border": 7, "valign": "top"}
        self.to_fill = self.book.add_format(shaded)
        self.day_to_fill = self.book.add_format(shaded | {"num_format": "yyyy-mm-dd", "align": "left"})
        self.moment = self.book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def __enter__(self) -> Workbook:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            if failure is None:
                self._save()
        finally:
            for sheet in self.book.worksheets():
                with suppress(OSError):
                    sheet.row_data_fh.close()
            self.scratch.cleanup()

    def _save(self) -> None:
        from xlsxwriter.exceptions import FileCreateError, FileSizeError

        try:
            self.book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        except FileSizeError:
            raise UsageError(f"This is too much text for a workbook. {_INSTEAD}") from None
        if isinstance(self.out, Path):
            with replacing(self.out) as draft:
                draft.write_bytes(self.packed.getbuffer())
        else:
            self.out.write(self.packed.getvalue())

    def sheet(self, name: str, widths: Sequence[float] = ()) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        return sheet

    def put(self, sheet: Any, row: int, values: Iterable[Any], style: Any = None) -> None:
        cells = list(values)
        _require_room(row + 1, len(cells))
        for column, value in enumerate(cells):
            if value is None:
                sheet.write_blank(row, column, None, style)
            elif isinstance(value, bool):
                sheet.write_boolean(row, column, value, style)
            elif isinstance(value, int | float | Decimal) and math.isfinite(value):
                sheet.write_number(row, column, value, style)
            elif isinstance(value, date):
                sheet.write_datetime(row, column, value, self.moment if isinstance(value, datetime) else self.day)
            else:
                sheet.write_string(row, column, self._text(str(value), row, column), style)

    def _text(self, text: str, row: int, column: int) -> str:
        # The library would take text of this shape for its own rich text markup.
        text = f"{text} " if text.startswith("<r>") else text
        units = text.encode("utf-16-le", "replace")  # What Excel counts.
        if len(units) <= 2 * _CELL_CHARACTERS:
            return text
        if self.may_cut:
            return units[: 2 * (_CELL_CHARACTERS - len(_CUT))].decode("utf-16-le", "ignore") + _CUT
        raise UsageError(
            f"Row {row + 1:,}, column {column + 1:,} has {len(units) // 2:,} characters, "
            f"and a cell holds {_CELL_CHARACTERS:,} at most. {_INSTEAD}"
        )

    def table(self, sheet: Any, top: int, names: Sequence[str], rows: Iterable[Iterable[Any]]) -> int:
        """A header that stays in view, and its rows. Returns the first row left free."""
        self.put(sheet, top, names, self.head)
        sheet.freeze_panes(top + 1, 0)
        sheet.repeat_rows(top)
        last = top
        for last, row in enumerate(rows, top + 1):
            self.put(sheet, last, row)
        return last + 1


def _require_room(rows: int, columns: int) -> None:
    if rows > _SHEET_ROWS:
        raise UsageError(f"A sheet holds {_SHEET_ROWS:,} rows at most, with its header. {_INSTEAD}")
    if columns > _SHEET_COLUMNS:
        raise UsageError(f"A sheet holds {_SHEET_COLUMNS:,} columns at most. {_INSTEAD}")


def run_query(duck: DuckDBPyConnection, query: str) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    return _table(duck.sql(query))


def _table(result: DuckDBPyRelation | None) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    """The names are made distinct, so that both `imo` columns of a join survive in JSON."""
    if result is None:
        return [], iter(())
    names = result.columns
    distinct = [f"{name}_{names[:at].count(name)}" if name in names[:at] else name for at, name in enumerate(names)]
    return distinct, iter(result.iter_rows())


def write_query(duck: DuckDBPyConnection, query: str, out: Path) -> None:
    """In the format that the file's name ends in."""
    ending, result = out.suffix.lower(), duck.sql(query)
    if result is None:
        raise UsageError("The statement gives no table to write.")
    if ending == ".parquet":
        _write_parquet(result, out)
    elif ending == ".xlsx":
        # Counting takes a moment, and writing a full sheet minutes.
        _require_room(1, len(result.columns))
        _require_room(1 + len(result.limit(_SHEET_ROWS)), 1)
        names, rows = _table(result)
        with Workbook(out) as book:
            book.table(book.sheet("Query", [18] * len(names)), 0, names, rows)
    else:
        with replacing(out) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
            (write_csv if ending == ".csv" else write_json)(stream, *_table(result))


def _write_parquet(result: DuckDBPyRelation, out: Path) -> None:
    import duckdb

    with replacing(out) as draft:
        try:
            result.write_parquet(str(draft.absolute()), compression="zstd", use_tmp_file=False)
        except duckdb.IOException as error:
            if draft.name not in str(error):
                raise
            raise HullgaugeError(str(error).replace(draft.name, out.name)) from None

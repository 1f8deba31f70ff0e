"""A warehouse to test on, driven through the command line's own entry point, and files to feed it."""

import contextlib
import csv
import functools
import io
import json
import os
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from datetime import date
from pathlib import Path
from typing import NamedTuple

import polars as pl

import hullgauge
from hullgauge.catalogue.frames import conform, schema
from hullgauge.catalogue.stages import IDENTIFIED
from hullgauge.cli import main
from hullgauge.cli.arguments import open_views
from hullgauge.condition import history
from hullgauge.condition.basis import Basis
from hullgauge.flow import tasks
from hullgauge.intake.options import Options
from hullgauge.intake.read import read_file
from hullgauge.rules.rates import with_identity
from hullgauge.rules.rule_sets import BUILT_IN

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
SHARED_CASES = ROOT.parent / "shared" / "cases"

# Made-up ships.
IMO, OTHER_IMO = 9001502, 9001019
SHIP = {
    "imo": IMO,
    "name": "Example",
    "ship_type": "bulk_carrier",
    "rule_set": "csr_bc_2012",
    "delivered": "2009-06-01",
}
# Renewal thickness 13.0; annual gauging below 13.5.
PLATE = {
    "imo": IMO,
    "survey_date": "2024-05-17",
    "side": "P",
    "member": "deck_plate",
    "as_built_mm": 16.5,
    "corrosion_addition_mm": 3.5,
}


def plates(gauged, **more):
    return [PLATE | {"item": item, "gauged_mm": mm} | more for item, mm in gauged.items()]


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list({name: None for row in rows for name in row}), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def workbook(sheets, kind="xlsx"):
    """Bytes of a workbook with these sheets, each a list of rows."""
    buffer = io.BytesIO()
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](sheets).save(buffer)
    return buffer.getvalue()


def _xlsx(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    return book


def _xls(sheets):
    import xlwt

    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell == "#DIV/0!":
                    sheet.row(r).set_cell_error(c, cell)
                elif cell not in (None, ""):
                    sheet.write(r, c, cell, *([day] if isinstance(cell, date) else []))
    return book


def _ods(sheets):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for value in row or [None]:
                if value in (None, ""):
                    cell = table.TableCell()
                elif isinstance(value, date):
                    cell = table.TableCell(valuetype="date", datevalue=str(value))
                elif isinstance(value, str):
                    cell = table.TableCell(valuetype="string")
                    cell.addElement(text.P(text=value))
                else:
                    cell = table.TableCell(valuetype="float", value=value)
                line.addElement(cell)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    return book


def read(data, **options):
    return read_file(data.encode() if isinstance(data, str) else data, Options(**options))


def cells(contents, *names):
    """Of a file that reads without error: by the cell of each reading, these columns."""
    assert not contents.findings.refused, contents.findings.listed()
    table = contents.tables["report"]
    places = table.places(table.rows, "gauged_mm")
    return {place.cell: row for place, row in zip(places, table.rows.select(names).rows(), strict=True)}


def found(contents, severity):
    """By code, the cells of the findings of one severity."""
    listed = (finding for finding in contents.findings.listed() if finding.severity == severity)
    return {finding.code: [place.cell for place in finding.places] for finding in listed}


def doubted(contents):
    """The cells, or for a whole page its number, that the reader's doubts are about."""
    return [place.cell or place.sheet for doubt in contents.findings.doubts.values() for place in doubt.places]


def frame(rows):
    return pl.DataFrame(rows, schema=schema({name: None for row in rows for name in row}))


def assess(readings, rules="csr_bc_2012", register=None, day=date(2024, 5, 17), **ship):
    """The rules alone, with no warehouse."""
    rule_set = BUILT_IN[rules] if isinstance(rules, str) else rules
    rows = frame([{"side": "P", "kind": "general", "gauged_mm": None} | row for row in readings])
    particulars = SHIP | {"delivered": date(2009, 6, 1)} | ship
    basis = Basis(particulars, rule_set.for_ship(particulars), register and frame(register))
    return history.assess(basis, {day: identified(rows)}, ()).steps[day].results


def identified(rows):
    return conform(with_identity(rows), IDENTIFIED)


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@functools.cache
def _empty_database():
    """Migrated once, since that costs as much as a load. `run` and `table` still meet a home that is not set up."""
    with tempfile.TemporaryDirectory() as folder:
        hullgauge.connect(folder).close()
        with contextlib.closing(sqlite3.connect(Path(folder, "warehouse.db"))) as database:
            return database.serialize()


class Home:
    """`HULLGAUGE_HOME` is `path`. Input files are written beside it."""

    def __init__(self, path):
        self.path, self.folder = path, path.parent

    def run(self, *arguments):
        out, err, saved = io.StringIO(), io.StringIO(), sys.argv
        sys.argv = ["hullgauge", *map(str, arguments)]
        try:
            with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
                main()
        except SystemExit as stop:
            return Ran(stop.code or 0, out.getvalue(), err.getvalue())
        finally:
            sys.argv = saved
        raise AssertionError("The command did not exit.")

    def table(self, *arguments, status=0):
        ran = self.run(*arguments, "--format", "json")
        assert ran.status == status, ran.err
        return json.loads(ran.out)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        content = as_csv(content) if isinstance(content, list) else content
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def send(self, name, content, *options):
        """Ingest one file, and return its receipt."""
        path = self.write(name, content)
        if not self.path.exists() and "HULLGAUGE_DATABASE_URL" not in os.environ:
            self.path.mkdir()
            (self.path / "warehouse.db").write_bytes(_empty_database())
        ran = self.run("ingest", path, *options, "--format", "json")
        assert ran.status in (0, 1), ran.err
        receipt = next(one for one in json.loads(ran.out) if one["name"] == Path(name).name)
        return receipt | {"codes": {finding["code"]: finding for finding in receipt["findings"]}}

    def load(self, name, content, *options):
        receipt = self.send(name, content, *options)
        assert receipt["outcome"] == "loaded", receipt["findings"]
        return receipt

    def register(self, **ship):
        return self.load("ships.csv", [SHIP | ship])

    def sql(self, query):
        with open_views(only=query) as duck:
            return duck.execute(query).fetchall()

    def statuses(self, view="item_results"):
        return dict(self.sql(f"SELECT item, status FROM {view}"))

    def results(self):
        """Everything assessed, to compare two warehouses by."""
        views = (
            "ships",
            "surveys",
            "item_results",
            "item_trends",
            "zone_results",
            "zone_trends",
            "section_results",
            "ship_status",
            "ship_verdicts",
            "section_verdicts",
            "current_items",
            "item_names",
        )
        with hullgauge.connect() as duck:
            stored = {view: duck.execute(f"FROM {view} ORDER BY ALL").fetchall() for view in views}
            return stored | {"readings": duck.execute("FROM reading_history ORDER BY ALL").fetchall()}

    def start(self, *arguments, **options):
        """The command as a process of its own."""
        command = [sys.executable, "-m", "hullgauge", *map(str, arguments)]
        return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **options)


def sweep():
    """What a run of the ingest DAG does, in this process."""
    plan = tasks.plan_sweep()
    return [file for batch in (plan["registers"], *plan["batches"]) for file in tasks.load_files(batch)] if plan else []


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(what, condition, seconds=120, every=0.02):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(every)
    return result


def clean_environment():
    return {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("HULLGAUGE_", "AIRFLOW", "PYTHONPATH"))
    }

import subprocess
import sys

import pytest

import hullgauge
from hullgauge.catalogue.views import VIEWS
from tests.support import CASES, IMO, OTHER_IMO, SHIP, plates


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["ingest", "nowhere.csv"], "no such file"),
        (["ingest", ".", "--imo", "12"], "seven digits"),
        (["ingest", ".", "--survey-date", "03/04/2024"], "3 April 2024 or 4 March 2024"),
        (["ingest", ".", "--profile", "acme"], "No profile 'acme'"),
        (["ingest", ".", "--encoding", "klingon"], "not a text encoding"),
        (["status", 9001019], "not in the ship register"),
        (["explain", IMO, "Dek 1"], "Did you mean: Deck 1"),
        (["explain", IMO, "Deck 1", "--side", "S"], "It has: P 2024-05-17"),
        (["sql", "FROM results"], "The views are"),
        (["sql", "SELEC 1"], "syntax error"),
        (["sql", "FROM ships", "--out", "a.doc"], ".parquet"),
        (["withdraw", "other.csv"], "No file"),
        (["renewals", IMO, "FR1"], "no gauged section"),
        (["forecast", "--on", "9999-01-01"], "years ahead"),
        (["restore", "."], "not a complete backup"),
    ],
)
def test_a_users_mistake_gets_its_cause_and_status_2(home, arguments, said):
    home.register()
    home.load("report.csv", plates({"Deck 1": 15}))
    ran = home.run(*arguments)
    assert (ran.status, ran.out) == (2, "") and said in ran.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["status"],
        ["alerts"],
        ["files"],
        ["calendar"],
        ["backtest"],
        ["reassess"],
        ["retry"],
        ["verify"],
        ["forecast", "--on", "2030-01-01"],
    ],
)
def test_an_empty_home_sets_itself_up(either, arguments):
    assert either.table(*arguments) == []
    assert either.run(*arguments).status == 0


def test_every_view_has_its_declared_columns_and_types_when_empty_and_when_full(home, monkeypatch):
    # A path that is also a glob, a Hive partition and a broken SQL string.
    monkeypatch.setenv("HULLGAUGE_HOME", str(home.folder / "o'hare [1]* imo=1"))

    def described():
        with hullgauge.connect() as duck:
            return {view: [column[:2] for column in duck.execute(f"FROM {view}").description] for view in VIEWS}

    empty = described()
    home.table("ingest", CASES / "hull-girder" / "input", CASES / "trends" / "input")
    assert described() == empty
    assert {view: tuple(name for name, _ in columns) for view, columns in empty.items()} == {
        name: view.columns for name, view in VIEWS.items()
    }
    assert {row["name"] for row in home.table("sql", "SHOW TABLES")} == set(VIEWS)
    assert all(home.run("sql", f"SELECT count(*) FROM {view}").status == 0 for view in VIEWS)


def test_explain_shows_cells_arithmetic_and_clause_for_items_and_sections(home):
    home.table("ingest", CASES / "item-flags" / "input", CASES / "hull-girder" / "input")
    item = home.run("explain", 9001007, "pl-001").out
    for said in (
        "9.6 mm, point 1: report.csv J2",
        "mean of 5 general readings = 9.88 mm",
        "13.7 mm - corrosion addition 2.5 mm - voluntary addition 1.3 mm = 9.9 mm",
        "9.88 mm < 9.9 mm: renew",
        "Ch 13 Sec 2 [1.2.1]",
    ):
        assert said in item
    section = home.run("explain", 9002075, "fr75").out
    for said in ("renew, by modulus", "1 - 8,921.4 / 10,384.0 cm² = 14.085% lost", "against 16.324", "[1.4.2]"):
        assert said in section


def test_a_table_prints_users_text_as_text(home):
    home.register(name="[bold]A[/red]")
    assert "[bold]A[/red]" in home.run("status").out
    assert "\x1b" not in home.run("sql", "SELECT chr(27) || '[2J'").out


def test_the_demo_keeps_out_of_a_real_warehouse(home):
    from hullgauge.demo.run import demo_warehouse

    assert demo_warehouse().home == home.path
    home.register()
    assert demo_warehouse().home == home.folder / "hullgauge-demo"


def test_help_imports_nothing_heavy():
    code = "import sys, hullgauge.cli; print({'polars', 'duckdb', 'sqlalchemy', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    "case",
    [
        "nothing taken",
        "pits only",
        "no limit",
        "renewed unseen",
        "on delivery",
        "structure withdrawn",
        "deck only",
        "thicker",
    ],
)
def test_every_command_copes_with_a_survey_that_says_little(home, case):
    home.register(ship_type="oil_tanker", length_m=200)
    rows = {
        "nothing taken": plates({"A": "LOS"}),
        "pits only": plates({"A": 14}, kind="pit"),
        "no limit": plates({"A": 15}, corrosion_addition_mm=None, member=None),
        "renewed unseen": plates({"A": None}, renewed_mm=16.5, section="MID", breadth_mm=900),
        "on delivery": plates({"A": 16.5}, survey_date="2009-06-01"),
        "structure withdrawn": plates({"A": 15}, as_built_mm=None),
        "deck only": plates({"A": 12}, section="MID", y1_m=0, z1_m=10, y2_m=5, z2_m=10),
        "thicker": plates({"A": 30}) + plates({"A": 32}, survey_date="2025-05-17"),
    }[case]
    if case == "structure withdrawn":
        home.load("structure.csv", [{"imo": IMO, "item": "A", "side": "P", "member": "floor", "as_built_mm": 16}])
    home.load("report.csv", rows)
    if case == "structure withdrawn":
        home.table("withdraw", "structure.csv")
        assert home.statuses() == {"A": "not_assessed"}
    ahead = ("--on", "2030-01-01")
    commands = [("status", IMO), ("explain", IMO, "A"), ("alerts",), ("report",), ("backtest",), ("plan", IMO, *ahead)]
    commands += [
        ("renewals", IMO),
        ("calendar",),
        ("rebuild",),
        ("verify",),
        ("sql", "FROM forecasts"),
        ("template", IMO),
    ]
    commands += [("forecast", *ahead, "--by", level) for level in ("item", "zone", "section")]
    assert [(command, ran.err) for command in commands if (ran := home.run(*command)).status] == []


def test_a_ship_goes_by_her_name_or_a_part_that_only_she_has(home):
    names = {IMO: "Ocean Star", OTHER_IMO: "Ocean Star 12", 9001007: "Måke"}
    home.load("ships.csv", [SHIP | {"imo": imo, "name": name} for imo, name in names.items()])
    for typed, imo in {"oceanSTAR": IMO, "star  12": OTHER_IMO, "MÅK": 9001007, f"IMO {IMO}": IMO}.items():
        assert {event["imo"] for event in home.table("calendar", typed)} == {imo}
    assert home.load("report.csv", plates({"A": 15}, imo=None), "--imo", "måke")["imos"] == [9001007]
    for typed, said in {
        "ocean": f"several ships: Ocean Star (IMO {IMO}); Ocean Star 12 (IMO {OTHER_IMO}).",
        "Make": "Did you mean: Måke (IMO 9001007)?",
        "12": "The ships are: ",
        " ": "The ships are: ",
    }.items():
        ran = home.run("status", typed)
        assert ran.status == 2 and said in ran.err

"""What the docs say can be run, is run."""

import os
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

from hullgauge.demo.fleet import write_fleet
from hullgauge.reports.dictionary import data_dictionary
from tests.support import ROOT

DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def test_the_data_dictionary_is_up_to_date():
    assert (DOCS / "data-dictionary.md").read_text() == data_dictionary(), "Run `make dictionary`."


def test_the_analysts_queries_and_the_examples_of_decisions_run_on_the_demo_fleet(home):
    first, again = (write_fleet(home.folder / name) for name in ("in", "again"))
    assert [path.read_bytes() for path in first] == [path.read_bytes() for path in again]
    home.table("ingest", "in", status=1)
    answers = [home.table("sql", query) for query in blocks("analysts.md", "sql")]
    assert len(answers) == 12 and all(answers)
    # The demo makes this ship corrode fastest, and one report faulty.
    assert answers[0][0]["name"] == answers[4][0]["name"] == "Made-up Albatross"
    assert len(answers[8]) == 2 * sum(row["items"] for row in answers[0])
    assert [row["name"] for row in answers[9]] == ["made-up-petrel-bad-report.csv"]
    assert (answers[10][0]["name"], answers[10][0]["space"]) == ("Made-up Albatross", "Topside tank")
    # Her last survey came from another firm, in other words.
    assert [row["items"] for row in answers[11]] == [16, 16, 16]
    assert home.sql("SELECT linked_by, count(*) FROM item_names WHERE first_date = '2025-08-12' GROUP BY ALL") == [
        ("address", 600)
    ]
    assert home.sql("SELECT max(overdue_after < '2029-01-01') FROM fleet_status") == [(False,)]
    names = {}
    exec(blocks("analysts.md", "python")[0], names)
    assert names["ships"].height == 5

    assert [(row["kind"], row["items"]) for row in home.table("questions")] == [("remark", 1)]
    assert home.sql("SELECT reference FROM conditions_of_class") == [("CC-1",)]
    said = ""
    for line in "".join(blocks("decisions.md", "sh")).splitlines():
        ran = home.run(*shlex.split(line)[1:])
        assert ran.status == 0, ran.err
        said += ran.out
    assert "Cleared: 1 flag.\n  FR130 Sheer strake P" in said and "CC-7: Ballast tank 3" in said


def test_the_sample_files_load(home):
    home.register()
    assert [home.load(f"{at}.csv", text)["rows"] for at, text in enumerate(blocks("inputs.md", "csv"))] == [
        1,
        2 + 2 * 2 * 19,
    ]


def test_links_and_the_clause_tables_files_exist():
    for page in (ROOT / "README.md", *DOCS.glob("*.md")):
        links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
        assert [link for link in links if not (page.parent / link).exists()] == []
    named = re.findall(r"`(\w+/[\w/]+\.py)`", (DOCS / "rules.md").read_text())
    assert named and all(
        (ROOT / ("tests" if "/test_" in name else "pipeline/hullgauge") / name).exists() for name in named
    )


def test_the_readmes_first_files_give_the_verdict_that_it_promises(home):
    for name, text in zip(("ships.csv", "report.csv"), blocks("../README.md", "csv"), strict=True):
        (home.folder / name).write_text(text)
    home.table("ingest", "ships.csv", "report.csv")
    # 16 mm less 20% is 12.8 mm, and 12.4 mm was found.
    assert home.table("sql", "SELECT renewal_mm, status FROM item_results") == [{"renewal_mm": 12.8, "status": "renew"}]


def test_the_newcomers_first_steps_list_a_firm(home):
    steps = [textwrap.dedent(block) for block in blocks("operations.md", "sh")[1:3]]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    ran = subprocess.run(["sh", "-ec", "".join(steps)], env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert ran.returncode == 0 and re.search(r"North Gauging +1 +imap:my_imap/INBOX", ran.stdout), ran.stderr

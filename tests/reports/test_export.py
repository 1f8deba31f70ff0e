"""An export is whole, or leaves things as they were."""

import resource
import stat

import openpyxl
import pytest

from hullgauge.errors import UsageError
from hullgauge.reports.export import Workbook
from tests.support import IMO, plates

FAILS_LATE = "SELECT if(range < 400000, range, error('late')) FROM range(400001)"


def earlier(home, name):
    return home.write(f"out/{name}", "earlier")


def is_untouched(path):
    return list(path.parent.iterdir()) == [path] and path.read_bytes() == b"earlier"


@pytest.mark.parametrize(
    ("name", "query", "said"),
    [
        ("a.xlsx", "FROM range(1048576)", "1,048,576 rows"),
        ("a.xlsx", "SELECT 1, repeat('x', 32768)", "Row 2, column 2 has 32,768 characters"),
        ("a.xlsx", "SELECT repeat('🚢', 16384)", "32,768 characters"),
        ("a.csv", FAILS_LATE, "late"),
        ("a.json", FAILS_LATE, "late"),
        ("a.parquet", FAILS_LATE, "late"),
    ],
)
def test_an_export_that_fails_leaves_the_earlier_file(home, name, query, said):
    ran = home.run("sql", query, "--out", out := earlier(home, name))
    assert ran.status == 2 and said in ran.err and is_untouched(out)


def test_too_many_columns_are_refused(home):
    out = earlier(home, "a.xlsx")
    with pytest.raises(UsageError, match="16,384 columns"), Workbook(out) as book:
        book.put(book.sheet("Wide"), 0, range(16_385))
    assert is_untouched(out)


@pytest.mark.parametrize("name", ["a.csv", "a.parquet", "a.xlsx"])
def test_a_disk_that_takes_no_more_leaves_the_earlier_file(home, name):
    home.run("files")
    out, query = earlier(home, name), "SELECT md5(range::TEXT) FROM range(20000)"
    command = home.start(
        "sql", query, "--out", out, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
    )
    said = command.communicate()[1]
    assert command.returncode == 3 and "File too large" in said and "Traceback" not in said and is_untouched(out)


def test_a_whole_export_takes_the_earlier_files_place_and_permissions(home):
    home.register()
    home.load("report.csv", plates({"A": 15}))
    for name, command in {
        "a.xlsx": ("sql", "SELECT repeat('x', 32767) AS x"),
        "b.xlsx": ("sql", "SHOW TABLES"),
        "c.xlsx": ("sql", "FROM ships a JOIN ships b ON true"),
        "d.xlsx": ("template", IMO),
        "e.csv": ("matches", IMO),
        "f.parquet": ("sql", "FROM ships"),
    }.items():
        (out := earlier(home, name)).chmod(0o600)
        assert home.run(*command, "--out", out).status == 0
        assert out.read_bytes() != b"earlier" and stat.S_IMODE(out.stat().st_mode) == 0o600
    assert len(openpyxl.load_workbook("out/a.xlsx").active["A2"].value) == 32_767


def test_where_a_cell_may_be_cut_it_says_so(tmp_path):
    with Workbook(tmp_path / "a.xlsx", may_cut=True) as book:
        book.put(book.sheet("Long"), 0, ["x" * 40_000])
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").active["A1"].value.endswith("x [cut: too long for a cell]")

"""Whatever holds readings is read, or is named on the receipt."""

import io
import zipfile

import openpyxl
import pytest

from hullgauge.intake.files import limits
from tests.support import IMO, ROOT, as_csv, cells, doubted, found, plates, read, workbook

HEAD = "imo,survey_date,item,side,as_built_mm,gauged_mm\n"
ROW = "9001502,2024-05-17,A,P,16.5,15.1\n"
GIVEN = {"imo": IMO, "survey_date": "2024-05-17"}
OPTIONS = ("--imo", IMO, "--survey-date", "2024-05-17")
REGISTER = [
    {"imo": IMO, "item": item, "side": side, "member": "deck_plate", "as_built_mm": 16.5, "renewal_mm": 13}
    for item, side in [("DK-1", "P"), ("DK-1", "S"), ("KEEL", "C")]
]


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, content in files.items():
            bundle.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_column_blank_for_five_thousand_rows_is_still_read(kind):
    rows = plates({f"A{n}": 15 for n in range(5000)}, renewed_mm=None) + plates({"LAST": 12}, renewed_mm=16.5)
    data = as_csv(rows) if kind == "csv" else workbook({"S": [list(rows[0]), *(list(row.values()) for row in rows)]})
    assert cells(read(data), "renewed_mm")["H5002"] == (16.5,)


def test_every_sheet_is_read_or_named():
    table = [HEAD.strip().split(","), ROW.strip().split(",")]
    contents = read(
        workbook({"One": table, "Two": [[], *table], "Headless": [["B", "P", 16.5, 9.1]], "Notes": [["Dry and clean"]]})
    )
    assert set(cells(contents, "item")) == {"F2", "F3"}
    assert [(one.severity, place.sheet) for one in contents.findings.listed() for place in one.places] == [
        ("note", "Headless"),
        ("note", "Notes"),
    ]
    assert doubted(contents) == ["C1", "D1"]


def test_particulars_between_tables_apply_to_the_rows_below():
    table = "item,side,as_built_mm,gauged_mm\nA,P,16.5,15\n"
    contents = read(f"IMO:,{IMO}\nDate:,2019-05-17\n{table}\nDate:,2024-05-17\n{table}")
    assert {cell: day.year for cell, (day,) in cells(contents, "survey_date").items()} == {"D4": 2019, "D8": 2024}


@pytest.mark.parametrize(
    ("text", "code", "cell"),
    [
        (HEAD + "9001502,2024-05-17,A,P,16,5,15,1\n", "shifted_row", "G2"),
        (HEAD + ROW + '9001502,2024-05-17,"B,P,16.5,9\n' + ROW, "broken_quotes", "line 3"),
        (HEAD.strip() + ",item\n" + ROW.strip() + ",B\n", "repeated_column", "C1"),
        (HEAD.replace("gauged_mm", "Wall") + ROW.replace("15.1", "good"), "missing_column", "F1"),
        (HEAD.replace("item", "member") + ROW.replace("A", "floor"), "missing_column", "A1"),
        ("imo,item,side,member,thickness\n9001502,A,P,deck_plate,16.5\n", "unclear_column", "E1"),
    ],
)
def test_a_layout_that_could_be_misread_is_refused(text, code, cell):
    assert found(read(text), "error")[code][0] == cell


def test_a_column_of_old_readings_is_not_taken_for_new_ones():
    contents = read(HEAD.strip() + ",Gauged 2019,Previous reading\n" + ROW.strip() + ",16.1,16.2\n")
    assert cells(contents, "gauged_mm") == {"F2": (15.1,)}
    assert found(contents, "warning") == {"unread_column": ["G1", "H1"]}


def test_readings_may_stand_side_by_side():
    contents = read("item,as_built_mm,Gauged P,Gauged S\nA,16.5,15.1,\nB,16.5,14.1,14.2\n", **GIVEN)
    assert cells(contents, "item", "side") == {"C2": ("A", "P"), "C3": ("B", "P"), "D3": ("B", "S")}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "ID,Thickness\ndk-1-P-1,12.8\nDK-1-P-2,13.0\nDK-1 S,15\nKEEL,14\n",
            [("DK-1", "P", 12.9), ("DK-1", "S", 15), ("KEEL", "C", 14)],
        ),
        ("ID,A,B,C\nDK-1/P,12.8,13.0,\nKEEL,14,14.2,14.4\n", [("DK-1", "P", 12.9), ("KEEL", "C", 14.2)]),
        ("ID;Thickness;Units\nKEEL;0,5;in\nDK-1-S;15;mm\n", [("DK-1", "S", 15), ("KEEL", "C", 12.7)]),
    ],
)
def test_a_logger_export_joins_the_register(home, text, expected):
    home.register()
    home.load("structure.csv", REGISTER)
    home.load("logger.txt", text, *OPTIONS)
    assert home.sql("SELECT item, side, gauged_mm FROM item_results ORDER BY ALL") == expected
    before = home.results()
    assert home.run("rebuild").status == 0
    assert home.results() == before


def test_a_logger_item_on_two_sides_needs_its_side(home):
    home.register()
    home.load("structure.csv", REGISTER)
    assert (
        home.send("logger.txt", "ID,Thickness\nDK-1,12.8\n", *OPTIONS)["codes"]["required"]["cause"]
        == "side is missing."
    )


def test_a_sidecar_and_a_profile_take_a_new_firm_with_no_code(home):
    home.register()
    home.load("structure.csv", REGISTER)
    home.write("home/profiles/acme.toml", (ROOT / "docs" / "examples" / "profile.toml").read_text())
    home.write("delivery/hullgauge.toml", f'imo = {IMO}\nsurvey_date = 2024-05-17\nprofile = "acme"\n')
    home.write(
        "delivery/day 1/export.csv",
        "Loc. code,Wall,Velocity\nP_DK-1_1,0.5 R,5920\nS_DK-1_1,0.6,5920\nC_KEEL_1,OBS,5920\n",
    )
    home.table("ingest", "delivery")
    assert home.sql("SELECT item, side, gauged_mm, found_status, status FROM item_results ORDER BY ALL") == [
        ("DK-1", "P", 12.7, "renew", "ok"),
        ("DK-1", "S", 15.24, "ok", "ok"),
        ("KEEL", "C", None, "not_assessed", "not_assessed"),
    ]
    assert home.sql("SELECT firm, not_taken FROM surveys") == [("Made-up Gauging", 1)]


def test_a_profile_can_name_the_columns_of_a_headerless_export_and_the_cells_of_a_grid():
    assert cells(read("A-P,15.1\nB-S,14.2\n", header=["id", "thickness"], **GIVEN), "item", "side") == {
        "B1": ("A", "P"),
        "B2": ("B", "S"),
    }
    grid = read(",1,2\nDK,15.1,14.2\n", grid_identifier="{row}-{column}-P", **GIVEN)
    assert cells(grid, "item", "side") == {"B2": ("DK-1", "P"), "C2": ("DK-2", "P")}


def test_a_zip_of_a_survey_loads_file_by_file_and_writes_nowhere_by_name(home):
    home.register()
    names = ["../../escape.csv", str(home.folder / "absolute.csv")]
    bare = "item,side,as_built_mm,gauged_mm\nA0,P,16.5,15\n"
    sidecar = f"imo = {IMO}\nsurvey_date = 2024-05-17\n"
    files = {
        names[0]: HEAD + ROW,
        names[1]: HEAD + ROW.replace("A", "B"),
        "tm/hullgauge.toml": sidecar,
        "tm/c.csv": bare,
    }
    path = home.write("in/survey.zip", zipped(files | {"scan.pdf": "%PDF-1.4", "__MACOSX/._c.csv": "x"}))
    receipts = home.table("ingest", path, status=1)
    assert [one["name"] for one in receipts if one["outcome"] == "quarantined"] == ["survey.zip/scan.pdf"]
    assert set(home.statuses()) == {"A", "B", "A0"}
    assert not [path for name in ("escape.csv", "absolute.csv") for path in home.folder.parent.rglob(name)]
    home.table("withdraw", "survey.zip")
    assert home.statuses() == {}


@pytest.mark.parametrize(
    "data",
    [
        b"GIF89a",
        b"<html><p>Dear sir</p></html>",
        zipped({"[Content_Types].xml": "", "ppt/presentation.xml": ""}),
    ],
)
def test_an_unread_kind_says_what_to_send(data):
    [finding] = read(data).findings.listed()
    assert finding.code == "unread_kind" and ".xlsx" in finding.advice


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_allocated():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "item", 1
    book.save(buffer)
    assert list(found(read(buffer.getvalue()), "error")) == ["too_large"]


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("FILE_BYTES", 150, HEAD + ROW * 9),
        ("ROWS", 5, HEAD + ROW * 9),
        ("CELLS", 30, HEAD + ROW * 9),
        ("SHEETS", 2, workbook({name: [["a"]] for name in "ABC"})),
        ("UNPACKED_BYTES", 10_000, zipped({"a.csv": HEAD + ROW * 999})),
        ("ZIP_MEMBERS", 2, zipped(dict.fromkeys("abc", HEAD + ROW))),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_each_limit_refuses_and_says_its_figure(home, monkeypatch, limit, value, content):
    monkeypatch.setattr(limits, limit, value)
    assert f"limit of {value:,}" in home.send("big", content)["codes"]["too_large"]["cause"]


def test_a_million_readings_load_from_one_file(home):
    home.register()
    rows = "".join(f"{IMO},2024-05-17,A{n // 5},P,16.5,15.{n % 10},3.5\n" for n in range(1_000_000))
    home.load("million.csv", HEAD.replace("\n", ",corrosion_addition_mm\n") + rows)
    assert home.sql("SELECT count(*), max(source_cell[2:]::INT) FROM readings") == [(1_000_000, 1_000_001)]


def test_a_loose_name_for_the_item_column_is_owned_up_to():
    assert found(read(HEAD.replace("item", "Location") + ROW), "warning") == {"loose_item_column": ["C1"]}


@pytest.mark.parametrize(
    "line",
    [
        "Ship's name: Example  IMO number: 9001502  Date of survey: 17 May 2024 10:30",
        "Vessel: Example (IMO 9001502); Date: 2024-05-17",
    ],
)
def test_several_particulars_in_one_cell(line):
    contents = read(f"{line}\nitem,side,as_built_mm,gauged_mm\nA,P,16.5,15\n")
    assert [(imo, str(day)) for imo, day in cells(contents, "imo", "survey_date").values()] == [(IMO, "2024-05-17")]


def test_our_own_header_outranks_a_synonym():
    contents = read(HEAD.strip() + ",Date,Plate\n" + ROW.strip() + ",2020-01-01,B\n")
    assert [(item, day.year) for item, day in cells(contents, "item", "survey_date").values()] == [("A", 2024)]


@pytest.mark.parametrize("length", [5, 8, 14, 21, 26])
def test_text_cut_off_inside_a_row_is_refused(home, length):
    home.register()
    assert home.send("report.csv", HEAD + ROW + ROW[:length])["outcome"] == "quarantined"

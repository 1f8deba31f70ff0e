"""Nothing that tells two places apart is lost, and nothing else is taken for a place."""

import pytest

from hullgauge.identity.runs import with_runs_named
from tests.support import IMO, cells, found, read, workbook

GIVEN = {"imo": IMO, "survey_date": "2024-05-17"}
HEAD = "item,side,as_built_mm,gauged_mm\n"
ROW = "Plate 1,P,16,15\n"
FORM = [["Description", "Org. Thk.", "Gauged", None], [None, None, "P", "S"]]


def column(contents, name):
    return [value for (value,) in cells(contents, name).values()]


def columns(contents):
    return set(contents.tables["report"].rows.columns)


def test_particulars_place_the_rows_of_a_plain_table():
    text = f"Tank: No.2 WBT\nFrame:,20\n{HEAD}{ROW}Hold no.,3\n{ROW}Location: Aft bulkhead\n{ROW}"
    assert list(cells(read(text, **GIVEN), "item", "space", "frame", "source_title").values()) == [
        ("Plate 1", "No.2 WBT", "20", None),
        ("Plate 1", "Hold 3", "20", None),
        ("Plate 1", "Hold 3", "20", "Aft bulkhead"),
    ]


def test_a_particular_that_has_a_column_too_is_kept_as_a_title():
    contents = read(f"Frame: 20\nframe,{HEAD}21,{ROW},{ROW}", **GIVEN)
    assert list(cells(contents, "frame", "source_title").values()) == [("21", "Frame 20"), (None, "Frame 20")]


def test_the_options_place_a_logger_file_and_make_it_another_delivery():
    contents = read("ID,Thickness\nA-P,15\n", space="WBT 1", section="FR60", **GIVEN)
    assert list(cells(contents, "space", "section").values()) == [("WBT 1", "FR60")]
    assert contents.supplied.items() >= {"space": "WBT 1", "section": "FR60"}.items()
    own = read("Tank: WBT 2\nID,Thickness\nA-P,15\n", space="WBT 1", **GIVEN)
    assert column(own, "space") == ["WBT 2"] and "space" not in own.supplied


@pytest.mark.parametrize(
    ("lines", "titles"),
    [
        ("HEAD|Frame 10|ROW|Frame 20|ROW", ["Frame 10", "Frame 20"]),
        ("WBT 1|HEAD|ROW|WBT 2|ROW", ["WBT 1", "WBT 2"]),
        ("Hold 1|HEAD|ROW|Floor 5|ROW", ["Hold 1", "Hold 1 / Floor 5"]),
        ("Hatches|Cover 1|HEAD|ROW|Cover 2|HEAD|ROW", ["Hatches / Cover 1", "Hatches / Cover 2"]),
        ("HEAD|WBT 1|Floor 5|ROW|Girder|ROW|WBT 2|ROW", ["WBT 1 / Floor 5", "WBT 1 / Girder", "WBT 2"]),
        ("Main deck|HEAD|ROW|Page 1 of 2|Main deck (cont'd)|HEAD|ROW", ["Main deck", "Main deck"]),
        ("Main deck|HEAD|ROW|Operator|J. Doe|Main deck|HEAD|ROW", ["Main deck", "Main deck"]),
        ("Table 1|HEAD|ROW|Table 2|HEAD|ROW", [None, "Table 2"]),
        ("M/V Example - No.1 hold - 17 May 2024|HEAD|ROW", ["No.1 hold"]),
        ("Area:,Forepeak,Probe,D790|HEAD|ROW", ["Area: Forepeak"]),
    ],
)
def test_titles_and_headings_stand_over_the_rows_below(lines, titles):
    text = "".join({"HEAD": HEAD, "ROW": ROW}.get(line, f"{line}\n") for line in lines.split("|"))
    assert column(read(text, **GIVEN), "source_title") == titles


@pytest.mark.parametrize(
    "title",
    [
        "Ultrasonic thickness measurement report (rev. 2)",
        "Made-up Marine Services Ltd",
        "M.V. Example",
        "Example (IMO 9001502)",
        "Page 1 of 3",
        "17 May 2024",
        "Velocity: 5920 m/s",
        "Operator,J. Doe",
        "Saved: 2024-05-20",
        "R: to be renewed",
    ],
)
def test_stationery_is_no_title(title):
    assert "source_title" not in columns(read(f"{title}\n{HEAD}{ROW}", **GIVEN))


@pytest.mark.parametrize(
    ("header", "values", "kept"),
    [
        ("File_ID", ["F1", "F2"], True),
        ("Bay", [1, 2], True),
        ("Description", ["Web", "Flange"], True),
        ("ID", [1, 2], True),
        ("Spant", [20, 20, 35], True),
        ("No.", [1, 1, 2], True),
        ("No.", [1, 2, 3], False),
        ("Lfd", range(1, 13), False),
        ("Remarks", ["rusty", "clean"], False),
        ("Time", ["10:01", "10:02"], False),
        ("Uhrzeit", ["10:01", "10:02"], False),
        ("Gain (dB)", [40, 41], False),
        ("Operator", ["AB", "CD"], False),
        ("Result", ["OK", "Renew"], False),
        ("Point ID", ["A-1", "A-2"], False),
        ("Coated", ["Y", "N"], False),
        ("Xyz", [1.25, 1.5], False),
    ],
)
def test_a_column_that_is_not_understood_is_kept_if_it_could_be_a_place(header, values, kept):
    rows = "".join(f"{value},Plate {at // 5},P,16,15\n" for at, value in enumerate(values))
    contents = read(f"{header},{HEAD}{rows}", **GIVEN)
    if kept:
        assert column(contents, "source_other") == [f"{header}={value}" for value in values]
    else:
        assert "source_other" not in columns(contents)


@pytest.mark.parametrize("lines", [("20", "35"), ("Engineering store", "Marine gas oil"), ("1 May 2024", "2 May 2024")])
def test_a_line_that_seems_to_name_no_place_still_parts_two_rows_of_one_name(lines):
    contents = read(f"{HEAD}{lines[0]}\n{ROW}{lines[1]}\n{ROW}Plate 2,P,16,15\nPage 1\nPlate 2,P,16,14\n", **GIVEN)
    assert column(contents, "source_other") == [*(f"Below={line}" for line in lines), None, None]


def test_an_ignored_column_places_nothing():
    contents = read(f"Bay,File,{HEAD}1,A,{ROW}", columns={"Bay": "ignore"}, **GIVEN)
    assert column(contents, "source_other") == ["File=A"]


def test_a_structure_register_keeps_its_places():
    rows = (
        read("Tank: WBT 1\nitem,side,member,as_built_mm,Bay\nFloor 1\nA,P,floor,12,x\n", imo=IMO)
        .tables["structure"]
        .rows
    )
    assert rows.select("space", "source_title", "source_other").rows() == [("WBT 1", "Floor 1", "Bay=x")]


def test_a_form_numbers_a_name_only_where_nothing_else_tells_it_apart():
    def page(title):
        return [[title], *FORM, ["Plate 1", 16, 15], ["Plate 2", 16, 15]]

    contents = read(
        workbook({"A": [*page("Cover 1"), *page("Cover 2"), ["Plate 1", 16, 14]], "B": page("Cover 1")}), **GIVEN
    )
    assert with_runs_named(contents.tables["report"].rows).select("source_title", "item").rows() == [
        *((f"Cover {cover}", f"Plate {plate}") for cover in (1, 2) for plate in (1, 2)),
        ("Cover 2", "Plate 1 (2)"),
        *(("Cover 1", f"Plate {plate}") for plate in (1, 2)),
    ]


def test_a_match_file_keeps_its_names_as_typed_and_ignores_what_stands_beside_them():
    text = "item,side,same_as,as_built_mm,space,likeness\n a  1 ,P&S,deck a1 ,16,WBT 1,0.9\nB,S,,16,,\nC,P,new,,,\n"
    contents = read(text, imo=IMO)
    assert contents.findings.listed() == []
    assert contents.tables["matches"].rows.select("imo", "item", "side", "same_as").rows() == [
        (IMO, "a  1", "PS", "deck a1"),
        (IMO, "B", "S", None),
        (IMO, "C", "P", "new"),
    ]
    assert "missing_column" in found(read("imo,item,same_as\n9001502,A,B\n"), "error")


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("imo,retired\n9001502,DAY\n", "ships"),
        ("imo,name,retired\n9001502,Example,DAY\n", "ships"),
        ("imo,name,ship_type,rule_set,delivered,retired\n9001502,Example,barge,allowance,2009-06-01,DAY\n", "ships"),
        ("imo,item,side,retired\n9001502,A,P,DAY\n", "structure"),
        ("imo,item,side,member,as_built_mm,retired\n9001502,A,P,floor,12,DAY\n", "structure"),
    ],
)
def test_a_register_may_retire_a_ship_or_an_item(text, kind):
    contents = read(text.replace("DAY", "2024-05-17"))
    assert contents.findings.listed() == []
    assert [str(day) for day in contents.tables[kind].rows["retired"]] == ["2024-05-17"]

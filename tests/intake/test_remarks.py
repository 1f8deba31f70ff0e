"""Remarks, readings before and after a repair, and new steel that may only be planned. All data is made up."""

import pytest

from hullgauge.intake.values.remarks import meaning_of
from tests import support
from tests.pdf_writer import Style, Table, write_pdf
from tests.support import IMO, cells, doubted, found, workbook

PLAIN = ["Item", "Side", "Original thickness", "Max diminution mm", "Gauged"]
FORM = ["Structural member", "Item", "Org. Thk.", "Max allowable diminution mm", "Gauged", None]
SIDES = [None, None, None, None, "P", "S"]


def read(sheets, **options):
    data = sheets if isinstance(sheets, bytes) else workbook(sheets if isinstance(sheets, dict) else {"S": sheets})
    return support.read(data, imo=IMO, survey_date="2024-05-17", **options)


def plate(name, *rest):
    return [name, "P", 12, 2.4, *rest]


def values(contents, *names):
    return list(cells(contents, *names).values())


def one_place(contents):
    rows = contents.tables["report"].rows
    return rows.select("^(item|space|source_title|source_other|source_run)$").n_unique() == 1


MEANINGS = {
    "renew": [
        *("Holed", "holed, to be renewed", "P side wasted through, no reading. Renew", "Crop & renew", "TBR"),
        *("to be inserted", "Renewal required", "no cracks, holed", "需换新", "DEĞİŞECEK"),
        *("TO BE CROPPED", "T/B RENEWED", "to be partly cropped", "RE-NEW", "NOT YET RENEWED", "INSERT TO BE FITTED"),
        *("hole50mm", "C&R", "no cracks/holed", "Cracks: none, holed"),
    ],
    "defect": [
        *("wasted", "Cracked at toe", "buckled", "Pitting, 4.5 mm remaining", "on temporary doubler", "knife edge"),
        *("no cracks, pitting", "no cracks?", "no pitting except aft", "not free of pitting", "renewed, cracked"),
        *("insert 300x300, crack beside it", "not ok", "裂纹"),
        *("renewed, crack at toe", "DBLR", "S/C", "N.G.", "NOT O.K.", "over limit", "to be built up by welding"),
        *("corrosion within the hopper", "Cracks: No. 2 bracket", "coating damaged, pitted"),
    ],
    "insert": [
        "insert 600 x 600",
        "Insert 300x300 at pit",
        "cropped and renewed 2000 x 600 mm, aft end",
        "part renewed",
    ],
    "agrees": [
        "Renewed",
        "new plate",
        "OK",
        "good",
        "No defects",
        "after renewal",
        "as found",
        "Renewed - OK.",
        "re-newed",
    ],
    "other": [
        *("renewed 2011", "not renewed", "renewed?", "?", "insert 2011", "no cracks", "free of pitting", "see sketch"),
        *("no visible cracks or pitting", "near lightening hole", "no renewal required", "fair", "after peak"),
        *("NO CRACKS FOUND", "Cracks: none", "pitting - nil", "no significant wastage", "not to be renewed"),
        *("coating damaged", "CORR. BHD", "wastage within limits", "P/S/C"),
    ],
    None: ["", "-", "nil", "N/A", "No remarks"],
}


def test_what_remarks_mean():
    expected = {remark: meaning for meaning, remarks in MEANINGS.items() for remark in remarks}
    assert {remark: meaning_of(remark) for remark in expected} == expected


def test_a_remark_that_names_only_its_reading_is_no_defect():
    rows = [
        ("pit", 8, "Pitting"),
        ("pit", 8, "pitting, 4 mm left"),
        ("general", 11, "pitting"),
        ("pit", "-", "pitting"),
    ]
    contents = read([[*PLAIN, "Kind", "Remarks"], *(plate("A", mm, kind, text) for kind, mm, text in rows)])
    assert values(contents, "remark_meaning") == [("other",), ("defect",), ("defect",), ("defect",)]


@pytest.mark.parametrize("printed", [False, True])
def test_columns_of_remarks_are_joined_and_tell_no_items_apart(printed):
    rows = [[*PLAIN, "Plate condition", "Action"], plate("A", 11.1, "Holed", "Renew"), plate("A", 11.2, "nil", None)]
    rows.append(plate("B", None, None, "buckled"))
    contents = read(write_pdf([Table(rows)], Style()) if printed else rows)
    assert values(contents, "remarks", "remark_meaning", "not_taken") == [
        ("Holed; Renew", "renew", False),
        (None, None, False),
        ("buckled", "defect", True),
    ]
    assert "source_other" not in contents.tables["report"].rows.columns


@pytest.mark.parametrize("printed", [False, True])
def test_a_forms_remark_goes_to_both_sides_and_keeps_a_side_with_no_reading(printed):
    rows = [
        [*FORM[:4], "Gauged P", "Gauged S", "Remarks"] if printed else [*FORM, "Remarks"],
        *([] if printed else [SIDES]),
        ["Web", 1, 11, 2.8, 10.1, 10.2, "Doubler at Fr.12 S"],
        ["Web", 2, 11, 2.8, None, 10.1, "P wasted through"],
        ["Web", 3, 11, 2.8, 10.3, None, "OK"],
        ["Web", 4, 11, 2.8, None, None, None],
        ["Web", 5, 11, 2.8, "holed", 10.4, None],
    ]
    contents = read(write_pdf([Table(rows)], Style()) if printed else rows)
    assert sorted(values(contents, "item", "side", "gauged_mm", "remark_meaning")) == [
        *(("Web 1", "P", 10.1, "defect"), ("Web 1", "S", 10.2, "defect")),
        *(("Web 2", "P", None, "renew"), ("Web 2", "S", 10.1, "renew")),
        ("Web 3", "P", 10.3, "agrees"),
        *(("Web 5", "P", None, "renew"), ("Web 5", "S", 10.4, None)),
    ]


def test_a_defect_on_no_plates_row_is_kept_or_asked_about():
    heading, bare = ["WEB FRAME 1", *[None] * 5, "buckled"], ["Web", 2, *[None] * 4, "holed"]
    contents = read([[*FORM, "Remarks"], SIDES, heading, ["Web", 1, 11, 2.8, 10.1, 10.2], bare])
    assert cells(contents, "item", "remarks")["E5"] == ("WEB FRAME 1 / Web 2", "holed")
    assert doubted(contents) == ["G3"]


@pytest.mark.parametrize(("header", "printed"), [("Status", False), ("Status", True), ("所见", False), (None, False)])
def test_a_column_that_names_defects_is_of_remarks_under_any_header(header, printed):
    plain = [[*PLAIN, header], plate("A", 11.1, None), plate("A", 11.2, "HOLED"), plate("B", 11.3, None)]
    form = [[*FORM[:4], "Gauged P", "Gauged S", header]]
    form += [["Web", number, 12, 2.4, 11, None, text] for number, text in ((1, None), (1, "HOLED"), (2, None))]
    for rows in (plain, form):
        contents = read(write_pdf([Table(rows)], Style()) if printed else rows)
        assert [meaning for side, meaning in values(contents, "side", "remark_meaning") if side == "P"] == [
            *(None, "renew", None)
        ]
        assert "remark_column" in found(contents, "note")
        assert "source_other" not in contents.tables["report"].rows.columns


@pytest.mark.parametrize(
    ("header", "texts"),
    [("Occasion", ["Renewal"] * 3), ("Teil", ["Doubler", "Web", "Knee"]), ("Bay type", [None, "Doubler", None])],
)
def test_a_column_that_says_what_a_row_is_holds_no_remarks(header, texts):
    contents = read([[*PLAIN, header], *(plate(name, 11, text) for name, text in zip("ABC", texts, strict=True))])
    assert "remarks" not in contents.tables["report"].rows.columns


@pytest.mark.parametrize(
    ("line", "is_defect"),
    [
        (["Remarks: plate 2 holed at lower end"], True),
        (["Remarks:", "Crack found at toe of bracket 2"], True),
        (["HOLED - TO BE RENEWED"], True),
        (["Remarks: no cracks found"], False),
        (["Note: R = to be renewed"], False),
        (["S : Suspect area"], False),
        (["Proposed steel renewals"], False),
    ],
)
def test_a_defect_on_a_line_of_its_own_is_asked_about(line, is_defect):
    web = ["Web", 1, 12, 2.4, 11, 11]
    for rows in ([PLAIN, plate("A", 11), line, plate("B", 11)], [FORM, SIDES, web, line]):
        assert len(doubted(read(rows))) == is_defect


def test_substantial_corrosion_beside_a_reading_is_the_firms_mark():
    rows = [plate("A", 10, "SUBSTANTIAL CORROSION"), plate("B", None, "S/C"), plate("C", 10, "substantial, cracked")]
    assert values(read([[*PLAIN, "Remarks"], *rows]), "firm_flag", "remark_meaning") == [
        *(("substantial", "other"), (None, "defect"), (None, "defect"))
    ]


def test_of_many_blank_columns_one_carries_the_remark():
    head = [*PLAIN[:4], "Reading 1", "Reading 2", "Reading 3", "Comments"]
    contents = read([head, plate("A", None, 11, None, "dent"), plate("B", None, None, None, "holed"), plate("C")])
    assert cells(contents, "item", "not_taken") == {"F2": ("A", False), "E3": ("B", True)}


def test_marks_among_remarks_are_still_marks():
    contents = read([[*PLAIN, "Remarks"], plate("A", 9, "R"), plate("B", 11, "dent")], marks={"R": "to_renew"})
    assert values(contents, "firm_flag", "remarks") == [("to_renew", None), (None, "dent")]


def test_only_known_words_stand_for_a_reading():
    contents = read([PLAIN, plate("A", "wasted through"), plate("B", "Renewed")])
    assert values(contents, "remarks", "not_taken") == [("wasted through", True), ("Renewed", True)]
    assert found(read([PLAIN, plate("A", "9.1 pitted"), plate("B", "abc")]), "error") == {"not_number": ["E2", "E3"]}


def test_what_an_older_template_told_the_firm_is_no_remark():
    head = ["item", "side", "Remarks", "as_built_mm", "gauged_mm 1", "gauged_mm 2", "Notes", "member"]
    contents = read([head, ["A", "P", "Substantial corrosion", 12, 11], ["B", "P", "Optional.", 12]])
    assert values(contents, "item") == [("A",)] and "remarks" not in contents.tables["report"].rows.columns


OLD, NEW = plate("A", 8.1), plate("A", 12.1)
WEB_OLD, WEB_NEW = ["Web", 1, 12, 2.4, 8.1], ["Web", 1, 12, 2.4, 12.1]
PHASED = {
    "remarks": [[*PLAIN, "Remarks"], [*OLD, "as found"], [*NEW, "after renewal"]],
    "column": [[*PLAIN, "Stage"], [*OLD, "Before"], [*NEW, "After"]],
    "headers": [[*PLAIN[:4], "Gauged before repair", "Gauged after renewal"], [*OLD, 12.1]],
    "captions": [[*PLAIN, None], [*[None] * 4, "Before repair", "After repair"], [*OLD, 12.1]],
    "titles": [["Hold 1 - before repair"], PLAIN, OLD, ["Hold 1 - after repair"], PLAIN, NEW],
    "headings": [["Hold 1"], PLAIN, ["BEFORE RENEWAL"], OLD, ["AFTER RENEWAL"], NEW],
    "names": [PLAIN, plate("A (as found)", 8.1), plate("A after renewal", 12.1)],
    "sheets": {"Deck before": [PLAIN, OLD], "Deck after": [PLAIN, NEW]},
    "form remarks": [[*FORM, "Remarks"], SIDES, [*WEB_OLD, None, "before renewal"], [*WEB_NEW, None, "after renewal"]],
    "form column": [[*FORM, "Stage"], SIDES, [*WEB_OLD, None, "Before"], [*WEB_NEW, None, "After"]],
    "form headers": [
        [*FORM[:4], "Before repair", None, "After repair", None],
        [*SIDES, "P", "S"],
        [*WEB_OLD, None, 12.1],
    ],
    "form headings": [FORM, SIDES, ["FRAME 9 (as found)"], WEB_OLD, ["FRAME 9 (after renewal)"], WEB_NEW],
    "form titles": [["Before repair"], FORM, SIDES, ["FRAME 9"], WEB_OLD, ["After repair"], ["FRAME 9"], WEB_NEW],
}


@pytest.mark.parametrize("layout", PHASED)
def test_readings_before_and_after_a_repair_are_of_one_item(layout):
    contents = read(PHASED[layout])
    assert not contents.findings.listed()
    rows = contents.tables["report"].rows
    assert rows.select("gauged_mm", "repair_phase").rows() == [(8.1, "before"), (12.1, "after")]
    assert one_place(contents)


def test_a_phase_under_one_heading_ends_at_the_next():
    contents = read([PLAIN, ["Hold 1"], OLD, ["After renewal"], NEW, ["Hold 2"], OLD, ["After peak tank"], OLD])
    assert values(contents, "repair_phase") == [(None,), ("after",), (None,), (None,)]


@pytest.mark.parametrize(
    ("title", "header", "remark", "expected"),
    [
        ("Deck", "New thickness", None, (None, 12, None)),
        ("Deck", "Proposed thickness", "to be renewed", (None, 12, "planned")),
        ("Deck", "New plate thickness", "renewed", (None, 12, "fitted")),
        ("Steel renewals carried out", "New thickness", None, (None, 12, "fitted")),
        ("Proposed steel renewals for next docking", "Renewed thickness", None, (None, 12, "planned")),
        ("Repair specification", "renewed_mm", None, (12, None, None)),
        ("Repair specification", "Yeni", None, (12, None, None)),
        ("Deck", "Renewed with", None, (12, None, None)),
    ],
)
def test_only_a_header_that_says_it_was_done_gives_a_renewal(title, header, remark, expected):
    plain = [[title], [*PLAIN, header, "Remarks"], [*OLD, 12, remark]]
    form = [[title], [*FORM, header, "Remarks"], SIDES, [*WEB_OLD, None, 12, remark]]
    for sheets in (plain, form, {title[:31]: plain[1:]}, {"Cover": [[title]], "S": plain[1:]}):
        contents = read(sheets, columns={"Yeni": "renewed_mm"})
        assert values(contents, "renewed_mm", "proposed_mm", "proposed_as")[0] == expected


def test_proposed_steel_is_validated_as_renewed_steel_is(home):
    home.register()
    receipt = home.send("r.csv", support.plates({"A": 12.5}, **{"New thickness": 165}))
    assert [place["cell"] for place in receipt["codes"]["implausible"]["places"]] == ["I2"]

"""The IACS forms, laid out from their published descriptions. All figures are made up."""

import csv
import io

import pytest

from tests.support import cells, found, read, workbook

_ = None
ABOVE = [
    ["Ship's name:", "Example", "IMO number:", 9001502, "Report No.", "R-7"],
    ["Date of measurement:", "17 May 2024"],
]
USUAL = [
    ["Org. Thk.", "Max. Alwb. Dim.", "Gauged", _, "Diminution P", _, "Diminution S", _],
    ["mm", "mm", "P", "S", "mm", "%", "mm", "%"],
]
CSR = [
    [
        "As Built Thk. mm",
        "Voluntary Thickness Addition mm",
        "Renewal Thickness mm (a)",
        "Gauged Thk. mm (b)",
        _,
        "Remaining Corr. Addition, mm (b)-(a)",
        _,
    ],
    [_, _, _, "P", "S", "P", "S"],
]


def usual(built, port, starboard):
    return [built, built / 5, port, starboard, _, _, _, _]


def csr(built, port, starboard):
    return [built, 0.5, built - 4, port, starboard, _, _]


@pytest.fixture(params=["xlsx", "xls", "csv"])
def form(request):
    def read_form(rows, **options):
        if request.param != "csv":
            return read(workbook({"Sheet": [*ABOVE, *rows]}, request.param), **options)
        text = io.StringIO()
        csv.writer(text).writerows([*ABOVE, *rows])
        return read(text.getvalue(), **options)

    return read_form


@pytest.fixture(params=[(USUAL, usual), (CSR, csr)], ids=["usual", "csr"])
def block(request):
    return request.param


def test_tm1_tells_forward_from_aft_by_the_order_of_rows(form):
    reading = ["Gauged", _, "Diminution P", _, "Diminution S", _]
    contents = form(
        [
            ["Report on THICKNESS MEASUREMENT of ALL DECK PLATING, ALL BOTTOM SHELL PLATING or SIDE SHELL PLATING"],
            ["STRAKE POSITION", "Bottom strake B"],
            [
                "PLATE POSITION",
                "No. or Letter",
                "Org. Thk. mm",
                "Forward Reading",
                *[_] * 5,
                "Aft Reading",
                *[_] * 5,
                "Mean Diminution %",
                _,
                "Maximum Allowable Diminution",
            ],
            [_, _, _, *reading, *reading],
            [_, _, _, *["P", "S", "mm", "%", "mm", "%"] * 2, "P", "S", "mm"],
            ["12th forward"],
            ["1st", "B7", 20, 19.1, 19.2, _, _, _, _, 19.3, 19.4, _, _, _, _, 4, 3.5, 4],
            ["Amidships", "B6", 20, 18.1],
            ["1st", "B5", 18, _, _, _, _, _, _, _, 17.4],
            ["Operator's signature", "Made-up", "Date:", "20 May 2024"],
        ]
    )
    first = "Bottom strake B / 1st forward / B7"
    assert cells(contents, "item", "side", "point", "as_built_mm", "max_diminution_mm", "gauged_mm") == {
        "D9": (first, "P", "forward", 20, 4, 19.1),
        "E9": (first, "S", "forward", 20, 4, 19.2),
        "J9": (first, "P", "aft", 20, 4, 19.3),
        "K9": (first, "S", "aft", 20, 4, 19.4),
        "D10": ("Bottom strake B / Amidships / B6", "P", "forward", 20, None, 18.1),
        "K11": ("Bottom strake B / 1st aft / B5", "S", "aft", 18, None, 17.4),
    }
    assert {str(row) for row in cells(contents, "imo", "survey_date", "report_no").values()} == {
        "(9001502, datetime.date(2024, 5, 17), 'R-7')"
    }


def test_tm1_csr_reads_its_lettered_columns(form):
    def reading(n):
        return [f"Gauged thk. mm (b{n})", _, f"Remaining corr. addition, mm (c{n})=(b{n})-(a)", _]

    contents = form(
        [
            ["STRAKE POSITION", "Deck strake A"],
            [
                "PLATE POSITION",
                "No. or letter",
                *CSR[0][:3],
                "Forward reading",
                _,
                _,
                _,
                "Aft reading",
                _,
                _,
                _,
                "Mean remaining corr. addition, mm [(c1)+(c2)]/2",
            ],
            [*[_] * 5, *reading(1), *reading(2)],
            [*[_] * 5, *["P", "S"] * 5],
            ["1st aft", "A1", 20, 1, 15.5, 17.1, 17.2, 1.6, 1.7, 17.3, 17.4, 1.8, 1.9, 1.7, 1.8],
        ]
    )
    assert cells(contents, "side", "voluntary_addition_mm", "renewal_mm", "gauged_mm", "stated_remaining_mm") == {
        "F7": ("P", 1, 15.5, 17.1, 1.6),
        "G7": ("S", 1, 15.5, 17.2, 1.7),
        "J7": ("P", 1, 15.5, 17.3, 1.8),
        "K7": ("S", 1, 15.5, 17.4, 1.9),
    }


@pytest.mark.parametrize(
    "captions",
    [
        ["FIRST TRANSVERSE SECTION AT FRAME NUMBER 60"],
        ["1st TRANSVERSE SECTION AT FRAME NUMBER", _, _, 60],
        [_, _, "Section at Fr. 60"],
    ],
)
def test_tm3_has_sections_side_by_side(form, block, captions):
    (top, units), values = block
    padded = [*captions, *[_] * (len(top) + 1 - len(captions))]
    second = [
        cell and str(cell).replace("60", "90").replace("FIRST", "SECOND").replace("1st", "2nd") for cell in padded
    ]
    contents = form(
        [
            [_, *padded, *second],
            ["STRUCTURAL MEMBER", "Item No.", *top, "Item No.", *top],
            [_, _, *units, _, *units],
            ["Deck longitudinal", 1, *values(12, 11.1, 11.2), 1, *values(13, 12.1, 12.2)],
            [_, 2, *values(12, 11.3, _), 2, *values(13, _, 12.4)],
            ["Inner bottom longitudinal", 1, *values(10, 9.1, _)],
            ["TOTAL", _, *values(34, 31.5, 11.2)],
        ]
    )
    assert sorted(cells(contents, "item", "side", "section", "as_built_mm", "gauged_mm").values()) == [
        ("FR60 / Deck longitudinal 1", "P", "FR60", 12, 11.1),
        ("FR60 / Deck longitudinal 1", "S", "FR60", 12, 11.2),
        ("FR60 / Deck longitudinal 2", "P", "FR60", 12, 11.3),
        ("FR60 / Inner bottom longitudinal 1", "P", "FR60", 10, 9.1),
        ("FR90 / Deck longitudinal 1", "P", "FR90", 13, 12.1),
        ("FR90 / Deck longitudinal 1", "S", "FR90", 13, 12.2),
        ("FR90 / Deck longitudinal 2", "S", "FR90", 13, 12.4),
    ]
    assert ("renewal_mm" if block[0] is CSR else "max_diminution_mm") in contents.tables["report"].rows.columns


def test_tm2_strakes_below_the_sheer_strake_keep_their_words(form):
    contents = form(
        [
            ["SHELL PLATING"],
            [_, "FIRST TRANSVERSE SECTION AT FRAME NUMBER 60"],
            ["STRAKE POSITION", "No. or Letter", *USUAL[0]],
            [_, _, *USUAL[1]],
            *(
                [position, letter, *usual(16, 15, _)]
                for position, letter in [
                    ("1st below sheer strake", "J"),
                    ("2nd", "H"),
                    ("9th", "B"),
                    ("keel strake", "K"),
                ]
            ),
        ]
    )
    assert list(cells(contents, "item", "section", "strake", "position").values()) == [
        ("FR60 / 1st below sheer strake / J", "FR60", "1st below sheer strake J", "FR60"),
        ("FR60 / 2nd below sheer strake / H", "FR60", "2nd below sheer strake H", "FR60"),
        ("FR60 / 9th below sheer strake / B", "FR60", "9th below sheer strake B", "FR60"),
        ("FR60 / keel strake / K", "FR60", "keel strake K", "FR60"),
    ]


def test_tm5_pages_are_told_apart_by_what_stands_above(form, block):
    (top, units), values = block

    def page(frame, mm):
        return [
            ["TANK/HOLD DESCRIPTION:", "No.2 cargo hold"],
            ["LOCATION OF STRUCTURE:", "Aft transverse bulkhead", _, "FRAME NO.:", frame],
            ["STRUCTURAL COMPONENT (PLATING/STIFFENER)", *top],
            [_, *units],
            ["Lower plating", *values(18, mm, _)],
            [],
        ]

    assert list(cells(form([*page(120, 17.1), *page(150, 16.2)]), "item", "space", "gauged_mm").values()) == [
        (
            f"No.2 cargo hold / Aft transverse bulkhead / FR{frame} / Lower plating",
            "No.2 cargo hold",
            mm,
        )
        for frame, mm in ((120, 17.1), (150, 16.2))
    ]


def test_tm7_has_three_parts_to_a_frame(form, block):
    (top, units), values = block
    gap = [_] * (len(top) - 1)
    contents = form(
        [
            ["CARGO HOLD NO.", 3],
            [_, "UPPER PART", *gap, "MID PART", *gap, "LOWER PART"],
            ["FRAME NUMBER", *top * 3],
            [_, *units * 3],
            [101, *values(12, 11.1, _), *values(11, 10.2, _), *values(14, _, 9.3)],
        ]
    )
    assert list(cells(contents, "item", "side", "as_built_mm", "gauged_mm").values()) == [
        ("Hold 3 / FR101 / upper part", "P", 12, 11.1),
        ("Hold 3 / FR101 / mid part", "P", 11, 10.2),
        ("Hold 3 / FR101 / lower part", "S", 14, 9.3),
    ]


def tm4(*rows):
    return [["TANK DESCRIPTION:", "Topside tank 1"], ["STRUCTURAL MEMBER", "ITEM", *USUAL[0]], [_, _, *USUAL[1]], *rows]


def test_columns_are_found_by_their_words_in_any_order(form):
    contents = form(
        [
            [_, "Item", "Description", "Gauged thickness", _, "Allowable diminution (%)", "Original thickness"],
            [_, _, _, "Stbd", "Port"],
            [_, 7, "Side shell", 11.1, 11.2, 25, 12],
        ]
    )
    assert cells(contents, "item", "side", "as_built_mm", "max_diminution_pct", "gauged_mm") == {
        "D5": ("Side shell 7", "S", 12, 25, 11.1),
        "E5": ("Side shell 7", "P", 12, 25, 11.2),
    }


def test_two_plates_are_never_averaged_under_one_name(form):
    twice = [
        ["WEB FRAME FR.10"],
        ["Plating", 1, *usual(12, 11, _)],
        ["Plating", 1, *usual(12, 11.2, _)],
        ["Plating", 2, *usual(12, 11, _)],
    ]
    contents = form(tm4(*twice, *twice, ["Bracket", _, *usual(12, 11, _)], ["Bracket", _, *usual(12, 7, _)]))
    assert [item.removeprefix("Topside tank 1 / WEB FRAME FR.10") for (item,) in cells(contents, "item").values()] == [
        *(" / Plating 1", " / Plating 1", " / Plating 2"),
        *(" (2) / Plating 1", " (2) / Plating 1", " (2) / Plating 2", " (2) / Bracket", " (2) / Bracket"),
    ]
    assert [run for (run,) in cells(contents, "source_run").values()] == [*[None] * 7, 2]
    assert set(found(contents, "warning")) == {"repeated_heading", "repeated_name"}


def test_a_heading_repeated_on_the_next_page_continues_it(form):
    contents = form(
        [
            *tm4(["PANEL 1"], ["Plating", 1, *usual(12, 11, _)], ["Page 1 of 2"]),
            *tm4(["PANEL 1"], ["Plating", 2, *usual(12, 10, _)]),
        ]
    )
    assert [item for (item,) in cells(contents, "item").values()] == [
        f"Topside tank 1 / PANEL 1 / Plating {n}" for n in (1, 2)
    ]
    assert found(contents, "warning") == {}


def test_formula_zeros_are_blank_rows_but_a_zero_beside_a_plate_is_kept_for_the_checks(form):
    contents = form(tm4([_, _, 0, 0, 0, 0, 0, "#DIV/0!"], ["Plating", 1, *usual(12, 0, 11)]))
    assert cells(contents, "gauged_mm") == {"E7": (0,), "F7": (11,)}


@pytest.mark.parametrize("row", [[12, 2, "8.1 R", 11], [12, 2, 8.1, 11, "3.9 R"]])
def test_a_mark_is_asked_about_until_a_profile_says_what_it_means(form, row):
    rows = tm4(["Plating", 1, *row])
    asked = form(rows)
    assert [(doubt.key, doubt.places[0].cell) for doubt in asked.findings.doubts.values()] == [("mark:R", "E6")]
    assert cells(asked, "firm_flag") == {"E6": ("to_renew",), "F6": (None,)}
    assert cells(form(rows, marks={"R": "to_renew"}), "gauged_mm", "firm_flag") == {
        "E6": (8.1, "to_renew"),
        "F6": (11, None),
    }
    assert cells(form(rows, marks={"R": "new_plate"}), "gauged_mm", "renewed_mm")["E6"] == (None, 8.1)


def test_a_cover_sheet_gives_the_ship_and_the_last_day_of_gauging():
    cover = [
        ["GENERAL PARTICULARS"],
        ["IMO number:", _, 9001502],
        ["Date of build:", "1 June 2009"],
        ["First date of measurement:", "13 May 2024"],
        ["Last date of measurement:", "17 May 2024"],
    ]
    contents = read(workbook({"A": tm4(["Plating", 1, *usual(12, 11, _)]), "B": cover}))
    assert [(imo, str(day)) for imo, day in cells(contents, "imo", "survey_date").values()] == [(9001502, "2024-05-17")]


def test_the_member_comes_from_the_wording_and_not_from_the_tanks_name(home):
    cases = [
        ("HATCH COVER No.1", "Side plate", "hatch_cover"),
        ("SOLID FLOOR FR.9", "Stiffener", "floor"),
        ("SOLID FLOOR FR.9", "Side girder", "bottom_girder"),
        ("Area 4", "Plating", "other"),
    ]
    rows = [
        row
        for at, (above, label, _member) in enumerate(cases)
        for row in ([above], [label, 1, *usual(12, 11 + at / 10, _)])
    ]
    home.register()
    home.load("form.xlsx", workbook({"A": [*ABOVE, *tm4(*rows)]}))
    assert home.sql("SELECT member FROM item_results ORDER BY gauged_mm") == [(case[2],) for case in cases]


def test_an_allowance_may_be_typed_as_a_percentage(form):
    contents = form(tm4(["Plating", 1, 12, "25%", 11], ["Plating", 2, 12, 2.4, 11]))
    assert list(cells(contents, "max_diminution_pct", "max_diminution_mm").values()) == [(25, None), (None, 2.4)]


def items(contents):
    return [item for (item,) in cells(contents, "item").values()]


@pytest.mark.parametrize(
    "positions",
    [
        "3rd FORWARD PLATE|2nd PLATE|1st PLATE|MIDSHIP PLATE|1st PLATE",
        "Forward No.3|No.2|No.1|Mid|No.1",
        "F3|F2|F1|Amid.|A1",
        "3. (for'd)|2.|1.|Mid-ship|1.",
        "Third fwd of midship|Second|First|Amidships|First",
    ],
)
def test_tm1_positions_in_other_words(form, positions):
    first, second, *gauged = positions.split("|")
    rows = [
        ["PLATE POSITION", *USUAL[0]],
        [_, *USUAL[1]],
        [first],
        [second],
        *([one, *usual(12, 11, _)] for one in gauged),
    ]
    assert items(form([["Strake A"], *rows])) == [
        f"Strake A / {one}" for one in ("1st forward", "Amidships", "1st aft")
    ]


@pytest.mark.parametrize(
    ("caption", "frames"),
    [
        ("TRANS. SEC. {}", "{} to {}"),
        ("Belt {}", "Fr.{}~Fr.{}"),
        ("T.S. {}", "#{}~#{}"),
        ("No.{} section", "F{} & F{}"),
    ],
)
def test_tm2_captions_in_other_words(form, caption, frames):
    gap = [_] * (len(USUAL[0]) - 1)
    rows = [
        ["DECK & SHEER STRAKE"],
        [_, caption.format(1), _, *gap, caption.format(2)],
        [_, "at Fr.No.:", frames.format(91, 92), *gap, "at Fr.No.:", frames.format(116, 117)],
        ["STRAKE POSITION", *["No. or Letter", *USUAL[0]] * 2],
        [_, *[_, *USUAL[1]] * 2],
        ["Stringer plate", *["M1", *usual(12, 11, _)] * 2],
    ]
    assert items(form(rows)) == ["FR91-92 / Stringer plate / M1", "FR116-117 / Stringer plate / M1"]


@pytest.mark.parametrize("heading", ["#92 SOLID FLOOR", "P1"])
def test_a_heading_may_be_short_or_start_with_a_hash(form, heading):
    assert items(form(tm4([heading], ["Plating", 1, *usual(12, 11, _)]))) == [f"Topside tank 1 / {heading} / Plating 1"]


@pytest.mark.parametrize("row", [["Frame 103", 12, 3, 11.5], [103, 12, 3, 11]])
def test_the_last_row_of_a_page_is_no_caption_of_the_next(form, row):
    header = [["FRAME NUMBER", *USUAL[0]], [_, *USUAL[1]]]
    assert items(form([*header, row, *header, [104, 12, 3, 11.5]])) == ["FR103", "FR104"]

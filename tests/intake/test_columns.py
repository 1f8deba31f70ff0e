"""Which column is the limit, the name, and this survey's thickness. Where that is in doubt, a person is asked."""

import pytest

from tests.support import IMO, cells, found, read, workbook

_ = None
GIVEN = {"imo": IMO, "survey_date": "2024-05-17"}


def sheet(*rows, **options):
    return read(workbook({"S": rows}), **GIVEN | options)


def values(contents, name):
    assert not contents.findings.refused, contents.findings.listed()
    rows = contents.tables["report"].rows
    return rows[name].to_list() if name in rows.columns else None


def asked(contents):
    """The header cells of each `columns` question."""
    doubts = [doubt for doubt in contents.findings.doubts.values() if doubt.kind == "columns"]
    return [[place.cell for place in doubt.places] for doubt in doubts]


def answering(contents, *choices):
    doubts = [doubt for doubt in contents.findings.doubts.values() if doubt.kind == "columns"]
    assert all(choice in doubt.choices and doubt.layout for doubt, choice in zip(doubts, choices, strict=True))
    return {doubt.key: choice for doubt, choice in zip(doubts, choices, strict=True)}


@pytest.fixture(params=["plain", "form"])
def table(request):
    """Columns that end in one of readings, and rows of them."""

    def read_table(headers, *rows, **options):
        if request.param == "plain":
            return sheet([*headers, "Gauged", "Side"], *([*row, "P"] for row in rows), **options)
        return sheet([*headers, "Gauged"], [*[_] * len(headers), "P", "S"], *rows, **options)

    return read_table


@pytest.mark.parametrize(
    "header",
    [
        *("MIN THK", "MIN.\nTHK (mm)", "t min", "t_min_mm", "Tmin", "Min", "Min Required", "Min. Req'd Thk"),
        *("Minimum allowable thickness", "Min. acceptable", "Renewal limit", "Reject thickness", "Retirement thk"),
        *("Limit", "Allowable (mm)", "Required thickness"),
    ],
)
def test_a_least_thickness_by_its_many_names(table, header):
    contents = table(["Item", "Org. Thk.", header], ["A1", 16, 12.8, 15.4], ["A2", 10, 7.5, 7.5])
    assert values(contents, "renewal_mm") == [12.8, 7.5] and found(contents, "warning") == {}


@pytest.mark.parametrize(
    "header", ["Limit", "Allowable", "Max. limit (mm)", "Max. wear", "Permissible thickness reduction"]
)
def test_an_allowed_diminution_by_its_many_names(table, header):
    contents = table(["Item", "Org. Thk.", header], ["A1", 16, 3.2, 15.4], ["A2", 10, 2.5, 7])
    assert values(contents, "max_diminution_mm") == [3.2, 2.5] and values(contents, "renewal_mm") is None


@pytest.mark.parametrize(
    ("header", "figures"),
    [
        ("Limit", (8, 8)),
        ("Limit", (3.2, 12.8)),
        ("Required thickness", (16, 16)),
        ("Min thk", (15.4, 12.1)),
        ("Min", (15.1, 12)),
    ],
)
def test_a_limit_in_doubt_or_the_least_reading_is_no_limit(table, header, figures):
    contents = table(["Item", "Org. Thk.", header], ["A1", 16, figures[0], 15.4], ["A2", 16, figures[1], 12.1])
    assert values(contents, "renewal_mm") is values(contents, "max_diminution_mm") is None
    if header.startswith("Min"):
        assert found(contents, "warning") == {"unread_column": ["C1"]}
        return
    assert asked(contents) == [["C1"]]
    told = table(["Item", "Org. Thk.", header], ["B1", 16, 8, 15.4], answers=answering(contents, "renewal_mm"))
    assert values(told, "renewal_mm") == [8] and not asked(told)


def test_one_header_may_span_the_thicknesses_of_a_plain_table():
    contents = sheet(["Item", "Side", "Thickness (mm)"], [_, _, "Original", "Min", "Gauged"], ["A1", "P", 16, 12.8, 15])
    assert cells(contents, "as_built_mm", "renewal_mm", "gauged_mm") == {"E3": (16, 12.8, 15)}


def test_a_minimum_beside_a_maximum_is_no_limit(table):
    contents = table(["Item", "Org. Thk.", "Min thk", "Max thk"], ["A1", 16, 11, 13, 12.4])
    assert values(contents, "renewal_mm") is None


SURVEYS = [
    ("Previous survey", "This survey"),
    ("Last", "Present"),
    ("2019", "2024"),
    ("May 2019", "17/05/2024"),
    ("Previous (2019)", "Current"),
    ("Jun-19", "May-24"),
    ("3rd special survey 2019", "4th renewal survey 2024"),
]


@pytest.mark.parametrize(("old", "new"), SURVEYS)
@pytest.mark.parametrize("old_first", [True, False])
def test_an_earlier_survey_beside_this_one_is_not_read(old, new, old_first):
    (a, b), (x, y) = ((old, new), (15.8, 12.4)) if old_first else ((new, old), (12.4, 15.8))
    named, row = ["Item", "Org. Thk."], ["A1", 16]
    plain = [
        [[*named, "Side", f"Gauged {a}", f"Gauged {b}"]],
        [[*named, "Side", a, b]],
        [[_, _, _, a, b], [*named, "Side", "Gauged", "Gauged"]],
        [[*named, "Side", a, b], [_, _, _, "Gauged", "Gauged"]],
        [[*named, "Side", "Gauged"], [_, _, _, a, b]],
    ]
    sides = [_, _, "P", "S", "P", "S"]
    forms = [
        [[*named, a, _, b], [_, _, "Gauged", _, "Gauged"], sides],
        [[_, _, a, _, b], [*named, "Gauged", _, "Gauged"], sides],
        [[*named, "Gauged"], [_, _, a, _, b], sides],
        [[*named, f"{a} thickness", _, f"{b} thickness"], sides],
        [[*named, a, _, b], sides],
    ]
    for rows in [*([*top, [*row, "P", x, y]] for top in plain), *([*top, [*row, x, _, y]] for top in forms)]:
        contents = sheet(*rows)
        assert (values(contents, "item"), values(contents, "gauged_mm")) == (["A1"], [12.4]), rows
        assert list(found(contents, "warning")) == ["unread_column"], rows


def test_an_earlier_surveys_diminution_is_not_held_against_this_ones_readings():
    contents = sheet(
        ["Item", "Org. Thk.", "Previous survey", _, "This survey"],
        [_, _, "Gauged P", "Diminution P (mm)", "Gauged P", "Diminution P (mm)"],
        ["A1", 16, 15.8, 0.2, 12.4, 3.6],
    )
    assert cells(contents, "gauged_mm", "stated_diminution_mm") == {"E3": (12.4, 3.6)}


@pytest.mark.parametrize(
    "headers", [("Gauged 2014", "Gauged 2019"), ("Gauged", "Gauged 2024"), ("Previous reading", "Last reading")]
)
def test_columns_whose_dates_do_not_fit_the_survey_are_refused(headers):
    contents = sheet(["survey_date", "Item", "Side", *headers], ["2024-05-17", "A1", "P", 15.8, 12.4])
    assert set(found(contents, "error")) & {"unclear_column", "missing_column"}


@pytest.mark.parametrize(
    "headers",
    [("Gauged 19", "Gauged 24"), ("Reading", "Thickness"), ("Gauged", "Present reading"), ("Gauged", "Measured")],
)
def test_of_two_columns_that_could_be_the_thickness_the_thinner_stands_until_the_answer(headers):
    rows = [["Item", "Side", *headers], ["A1", "P", 15.8, 12.4], ["A2", "P", 9.1, 15.5], ["A3", "P", 14.2, 14.2]]
    held = sheet(*rows)
    assert cells(held, "gauged_mm") == {"D2": (12.4,), "C3": (9.1,), "C4": (14.2,)} and asked(held) == [["C1", "D1"]]
    first, second = [15.8, 9.1, 14.2], [12.4, 15.5, 14.2]
    for choice, readings in (("first", first), ("second", second), ("all", first + second)):
        told = sheet(*rows, answers=answering(held, choice))
        assert values(told, "gauged_mm") == readings and not told.findings.doubts


def test_rivals_are_compared_in_one_unit_and_copies_need_no_question():
    contents = sheet(["Item", "Side", "Thickness (mm)", "Thickness (in)"], ["A1", "P", 12.1, 0.5], ["A2", "P", 15, 0.5])
    assert values(contents, "gauged_mm") == [12.1, 12.7] and asked(contents) == [["C1", "D1"]]
    copied = sheet(["Item", "Side", "Gauged", "Measured"], ["A1", "P", 12.1, 12.1])
    assert values(copied, "gauged_mm") == [12.1] and not asked(copied)


def test_a_form_with_two_like_sets_of_readings_is_asked_about_unless_one_header_spans_them():
    sides, row = [_, _, "P", "S", "P", "S"], ["A1", 16, 15.8, 11.7, 12.4, 12.3]
    held = sheet(["Item", "Org. Thk.", "Gauged", _, "Gauged"], sides, row)
    assert cells(held, "side", "gauged_mm") == {"D3": ("S", 11.7), "E3": ("P", 12.4)}
    told = sheet(["Item", "Org. Thk.", "Gauged", _, "Gauged"], sides, row, answers=answering(held, "second"))
    assert cells(told, "side", "gauged_mm") == {"E3": ("P", 12.4), "F3": ("S", 12.3)} and not told.findings.doubts
    assert len(values(sheet(["Item", "Org. Thk.", "Gauged"], sides, row), "gauged_mm")) == 4


@pytest.mark.parametrize(
    ("headers", "name", "strict", "lax"),
    [(("Original", "As built"), "as_built_mm", 18, 16), (("Max. wear", "Max. diminution"), "max_diminution_mm", 2, 3)],
)
def test_of_two_sizes_the_stricter_stands_until_the_answer(headers, name, strict, lax):
    rows = [["Item", "Side", "Gauged", *headers], ["A1", "P", 15.1, lax, strict]]
    held = sheet(*rows)
    assert values(held, name) == [strict] and [doubt.suggested for doubt in held.findings.doubts.values()] == ["second"]
    assert values(sheet(*rows, answers=answering(held, "first")), name) == [lax]


def test_figures_like_readings_under_an_unknown_header_are_asked_about():
    rows = [["Item", "Org. Thk.", "Gauged P", "Gauged TB"], ["A1", 16, 15.8, 11.7]]
    held = sheet(*rows)
    assert values(held, "gauged_mm") == [15.8]
    assert [doubt.suggested for doubt in held.findings.doubts.values()] == ["gauged_starboard"]
    told = sheet(*rows, answers=answering(held, "gauged_starboard"))
    assert cells(told, "side", "gauged_mm") == {"C2": ("P", 15.8), "D2": ("S", 11.7)} and not told.findings.doubts
    rows = [["Item", "Side", "Gauged", "Re-check"], ["A1", "P", 15.8, 11.7]]
    for choice, readings in (("gauged_mm", [15.8, 11.7]), ("ignore", [15.8])):
        told = sheet(*rows, answers=answering(sheet(*rows), choice))
        assert values(told, "gauged_mm") == readings and not told.findings.doubts


def test_with_no_known_column_of_readings_nothing_loads_until_the_answer():
    rows = [["Item", "Org. Thk.", "Ist links", "Ist rechts"], ["A1", 16, 15.8, 11.7]]
    held = sheet(*rows)
    assert not held.tables and not held.findings.refused and asked(held) == [["C1"], ["D1"]]
    answers = answering(held, "gauged_port", "gauged_starboard")
    assert asked(sheet(*rows, answers=dict([*answers.items()][:1]))) == [["D1"]]
    later = sheet(["Second visit"], rows[0], ["B7", 12, 11.5, 9.2], answers=answers)
    assert cells(later, "item", "side", "gauged_mm") == {"C3": ("B7", "P", 11.5), "D3": ("B7", "S", 9.2)}
    assert len(asked(sheet(["Item", "Org. Thk.", "Soll", "Grenze"], rows[1], answers=answers))) == 2


def test_a_plain_header_may_be_in_pieces_over_several_rows():
    header = [["Item", "Side", "Original", "Gauged"], [_, _, "thickness", "thickness"], [_, "P/S", "(in)", "mm"]]
    contents = sheet(*header, ["S1", "P", 0.5, "N/A"], ["S2", "S", 0.5, 12])
    assert cells(contents, "item", "as_built_mm", "gauged_mm") == {"D4": ("S1", 12.7, None), "D5": ("S2", 12.7, 12)}
    numbered = sheet(["Item", "Side", "Gauged"], [_, _, 1, 2, 3], ["A1", "P", 15.1, 15.2, 9.3])
    assert list(cells(numbered, "point", "gauged_mm").values()) == [("1", 15.1), ("2", 15.2), ("3", 9.3)]
    assert values(sheet(["Item", "Side", "Gauged"], ["S1", "P", "LOS"], ["S2", "P", 9]), "item") == ["S1", "S2"]


def test_neither_a_first_row_with_no_figure_nor_a_title_is_taken_into_the_header():
    contents = sheet(["ID", "Thickness", "Units", "Point"], ["KEEL", "LOS", "mm", "fwd"], ["DK-P", 12, "mm", "aft"])
    assert values(contents, "item") == ["KEEL", "DK"]
    titled = sheet([_, _, _, "After repair"], ["Item", "Side", "Gauged", "Remarks"], ["A1", "P", 15.1])
    assert values(titled, "repair_phase") == ["after"]


def test_a_profile_chooses_the_earlier_survey():
    rows = [
        ["Item", "Org. Thk.", 2019, _, 2024],
        [_, _, "Gauged", _, "Gauged"],
        [_, _, *"PSPS"],
        ["A1", 16, 15.8, _, 12.4],
    ]
    assert "unclear_column" in found(sheet(*rows, survey_date="2019-05-17"), "error")
    assert values(sheet(*rows, survey_date="2019-05-17", columns={"2019": "gauged_mm"}), "gauged_mm") == [15.8]


@pytest.mark.parametrize("header", ["Thickness", "Gauged (mm)"])
def test_a_column_called_reading_may_only_count(header):
    contents = sheet(["ID", "Reading", header], ["A-P", 1, 7.9], ["A-P", 2, 7.7], ["B-P", 1, 7.5])
    assert (values(contents, "gauged_mm"), values(contents, "point")) == ([7.9, 7.7, 7.5], ["1", "2", "1"])


def test_a_counter_is_never_the_thickness():
    rows = [["A-P", number, 7.9] for number in (1, 2, 3)]
    assert found(sheet(["ID", "Reading"], *(row[:2] for row in rows)), "error") == {"unclear_column": ["B1"]}
    held = sheet(["ID", "Reading", "Wanddicke"], *rows)
    assert not held.tables and asked(held) == [["C1"]]
    assert (
        values(sheet(["ID", "Reading", "Wanddicke"], *rows, answers=answering(held, "gauged_mm")), "gauged_mm")
        == [7.9] * 3
    )
    form = sheet(["Item", "Reading", "Org. Thk.", "Gauged"], [_, _, _, "P", "S"], ["A1", 1, 8, 7.9], ["A1", 2, 8, 7.7])
    assert values(form, "gauged_mm") == [7.9, 7.7]


@pytest.mark.parametrize("headers", [("tml-1", "tml-2", "tml-3"), ("A", "B", "C"), ("N", "E", "S")])
def test_a_profile_may_map_many_columns_to_readings(headers):
    contents = sheet(
        ["Item", "Side", *headers], ["A1", "P", 15.1, 15.2, 15.3], columns=dict.fromkeys(headers, "gauged_mm")
    )
    assert list(cells(contents, "side", "point", "gauged_mm").values()) == [
        ("P", header, mm) for header, mm in zip(headers, (15.1, 15.2, 15.3), strict=True)
    ]


@pytest.mark.parametrize("header", ["Bauteil", _])
def test_names_may_stand_under_any_header_or_none(table, header):
    assert values(table([header, "Org. Thk."], ["S1", 10, 9.6], ["S2", 10, 7]), "item") == ["S1", "S2"]
    beside = table([header, "Item No", "Org. Thk."], ["S1", "A", 10, 9.6], ["S2", _, 10, 7])
    assert values(beside, "item") == ["S1 A", "S2"]


def test_an_unknown_column_tells_plates_apart_without_changing_their_names(table):
    contents = table(["Bauteil", "Item No", "Org. Thk."], ["S1", 1, 10, 9.6], ["S2", 1, 10, 7])
    assert list(cells(contents, "item", "source_other").values()) == [("1", "Bauteil=S1"), ("1", "Bauteil=S2")]


def test_a_tank_typed_once_still_parts_the_plates_below_it():
    rows = [[tank if plate == 1 else _, f"Plate {plate}", "P", 15] for tank in ("WBT 1", "WBT 2") for plate in (1, 2)]
    assert list(cells(sheet(["Tank", "Item", "Side", "Gauged"], *rows), "space", "source_other").values()) == [
        *(("WBT 1", None), (None, "Tank=WBT 1"), ("WBT 2", None), (None, "Tank=WBT 2"))
    ]

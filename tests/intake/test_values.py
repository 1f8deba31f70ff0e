from datetime import date

import pytest

from tests.support import PLATE, SHIP, as_csv, cells, found, plates, read, workbook


def one(**values):
    return as_csv([PLATE | {"item": "A", "gauged_mm": 15} | values])


@pytest.mark.parametrize(
    ("text", "mm"),
    [
        ("13,2", 13.2),
        (" 13.2 mm", 13.2),
        ("'13.2", 13.2),
        ("13.199999809", 13.2),
        ("1.32E1", 13.2),
        ("１３．２", 13.2),
        ("0.52in", 13.208),
        ('1/2"', 12.7),
        ("520 mils", 13.208),
        ("13,200", 13.2),
    ],
)
def test_a_thickness_as_typed(text, mm):
    assert cells(read(one(gauged_mm=text)), "gauged_mm") == {"H2": (mm,)}


@pytest.mark.parametrize("text", ["12/13", "<5", "13.2.1", "12-13", "inf", "13 2", "l3.2", "13%", "?", "13 kg"])
def test_what_is_not_one_thickness_is_refused_at_its_cell(text):
    assert found(read(one(gauged_mm=text)), "error") == {"not_number": ["H2"]}


@pytest.mark.parametrize("text", ["LOS", "N/A", "n/a", "-", "---", "no echo"])
def test_a_reading_not_taken_is_counted(text):
    assert cells(read(one(gauged_mm=text)), "gauged_mm", "not_taken") == {"H2": (None, True)}


@pytest.mark.parametrize(
    ("built", "breadth", "mm"),
    [
        ("16.5", "2,400", 2400),
        ("16,5", "2.400", 2400),
        ("16,5", "2.400,5", 2400.5),
        ("16.5", "2 400", 2400),
        ("16,5", "150,5", 150.5),
        ("16.5", "2.4 m", 2400),
    ],
)
def test_thousands_follow_the_files_decimal_mark(built, breadth, mm):
    assert list(cells(read(one(as_built_mm=built, breadth_mm=breadth)), "breadth_mm").values()) == [(mm,)]


@pytest.mark.parametrize(
    ("kind", "cell"), [("xlsx", "#DIV/0!"), ("xlsx", "#N/A"), ("xlsx", "=A1+1"), ("xls", "#DIV/0!")]
)
def test_a_formula_error_in_an_optional_column_is_not_a_blank(kind, cell):
    row = PLATE | {"item": "A", "gauged_mm": 15, "renewed_mm": cell}
    assert found(read(workbook({"S": [list(row), list(row.values())]}, kind)), "error") == {"formula_error": ["I2"]}


def test_a_cell_shown_as_a_percentage_holds_a_fraction():
    row = PLATE | {"item": "A", "gauged_mm": 15, "max_diminution_pct": 0.2}
    assert cells(read(workbook({"S": [list(row), list(row.values())]})), "max_diminution_pct") == {"H2": (20,)}


@pytest.mark.parametrize(
    ("others", "options", "day"),
    [
        ([], {"date_order": "dmy"}, date(2024, 4, 3)),
        ([], {"date_order": "mdy"}, date(2024, 3, 4)),
        ([], {"survey_date": "2024-03-04"}, date(2024, 3, 4)),
        (["17/05/2024"], {}, date(2024, 4, 3)),
        (["05/17/2024"], {}, date(2024, 3, 4)),
    ],
)
def test_an_ambiguous_date_is_settled_by_an_option_or_by_another_date(others, options, day):
    rows = [row for text in ["03/04/2024", *others] for row in plates({"A": 15}, survey_date=text)]
    assert cells(read(as_csv(rows), **options), "survey_date")["H2"] == (day,)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("03/04/2024", "ambiguous_date"),
        ("24-05-17", "ambiguous_date"),
        ("May 2024", "not_date"),
        ("17 May", "not_date"),
        ("2024-02-30", "not_date"),
        ("2024", "not_date"),
    ],
)
def test_a_date_is_never_guessed(text, code):
    assert found(read(one(survey_date=text)), "error") == {code: ["B2"]}


def test_a_register_takes_trade_words_and_other_units():
    text = "IMO No.;Vessel name;Type;Rules;Date of delivery;Z required deck (cm3)\n"
    text += "9001502;Example;Bulk Carrier;CSR-H;01.06.2009;20500000\n"
    row = read(text).tables["ships"].rows.row(0, named=True)
    assert (
        row.items() >= (SHIP | {"rule_set": "csr_h", "delivered": date(2009, 6, 1), "z_required_deck_m3": 20.5}).items()
    )


def test_case_and_spacing_do_not_tell_items_apart_but_digits_do():
    names = {"Deck plate 1": 15, "DECK  PLATE1": 15, "dk-1": 15, "DK - 1": 15, "FR 1 11": 15, "FR 11 1": 15, "007": 15}
    assert [item for (item,) in cells(read(as_csv(plates(names))), "item").values()] == [
        "Deck plate 1",
        "Deck plate 1",
        "DK-1",
        "DK-1",
        "FR 1 11",
        "FR 11 1",
        "007",
    ]


def test_a_guessed_code_page_is_owned_up_to_and_can_be_overruled():
    data = one(item="Ø 12").encode("cp1252")
    assert "encoding_guessed" in found(read(data), "warning")
    assert cells(read(data), "item") == {"H2": ("Ø 12",)}
    assert cells(read(data, encoding="cp1251"), "item") == {"H2": ("Ш 12",)}


def test_a_stray_byte_in_utf8_is_damage_and_not_a_code_page():
    data = as_csv(plates({"Pont côté arrière é": 15, "B": 15})).encode().replace(b"B", b"B\xe9")
    assert found(read(data), "error") == {"encoding": ["line 3"]}

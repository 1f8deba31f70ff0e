"""Headers in other languages and arrangements, and the profiles that map them."""

import pytest

from hullgauge.intake.layouts.headers import Header, item_header
from hullgauge.intake.options import Options, load_sidecar
from tests.support import IMO, cells, found, read

GIVEN = {"imo": IMO, "survey_date": "2024-05-17"}
READ = ("item", "side", "gauged_mm")
ENGLISH = ("Structural member", "Original thk (mm)", "Max. allow. dim. (mm)", "Gauged P", "Gauged S")
LANGUAGES = [
    ("构件名称", "原始厚度(毫米)", "最大许用腐蚀量", "测量厚度 左", "测量厚度 右"),
    ("부재명", "원래 두께", "최대 허용 쇠모량", "측정 두께 (좌현)", "측정 두께 (우현)"),
    ("Yapı Elemanı", "ORİJİNAL KALINLIK", "İzin verilen azami aşınma", "Ölçülen İskele", "Ölçülen Sancak"),
    ("Στοιχείο", "ΑΡΧΙΚΟ ΠΑΧΟΣ", "Μέγιστη επιτρεπόμενη φθορά", "Μέτρηση αριστερά", "Μέτρηση δεξιά"),
    ("Elemento", "Espesor original", "Disminución máxima admisible", "Espesor medido babor", "Espesor medido estribor"),
    ("Peça", "Espessura original", "Perda máxima admissível", "Espessura medida BB", "Espessura medida BE"),
    (
        "Наименование",
        "Построечная толщина, мм",
        "Допускаемый износ, мм",
        "Остаточная толщина ЛБ",
        "Остаточная толщина ПБ",
    ),
]


def table(*rows, **options):
    return read("\n".join(";".join(map(str, row)) for row in rows) + "\n", **GIVEN | options)


@pytest.mark.parametrize("foreign", LANGUAGES)
def test_a_header_in_another_language_alone_or_beside_english(foreign):
    beside = [f"{other} / {english}" for other, english in zip(foreign, ENGLISH, strict=True)]
    for header in ([foreign], [beside], [foreign, ENGLISH], [ENGLISH, foreign]):
        contents = table(*header, ["Deck plate 1", 16, 3.2, 15.1, 11.9])
        assert list(cells(contents, *READ, "as_built_mm", "max_diminution_mm").values()) == [
            ("Deck plate 1", "P", 15.1, 16, 3.2),
            ("Deck plate 1", "S", 11.9, 16, 3.2),
        ], header
        assert not contents.findings.doubts


@pytest.mark.parametrize(
    "text",
    ["测量厚度 左 Gauged S", "原始厚度 Gauged", "测量厚度差 (mm)", "Δ thickness", "Espesor de pintura", "Temp 20°C"],
)
def test_a_header_that_is_half_known_or_contradicts_itself_is_not_read(text):
    assert item_header(text) == Header(None)


def test_an_earlier_survey_is_known_in_either_language():
    assert {item_header(text).when for text in ("上次测量厚度", "Espesor anterior", "上次某 Gauged")} == {"earlier"}


def test_sides_and_particulars_in_other_languages():
    sides = ["左舷", "우현", "İSKELE", "Δεξιά", "babor", "Boreste", "ЛБ", "右 S"]
    rows = "".join(f"A{at},{side},15\n" for at, side in enumerate(sides))
    contents = read(f"IMO编号:,{IMO}\n测量日期:,2024-05-17\n板号,舷别,实测厚度\n{rows}")
    assert "".join(side for (side,) in cells(contents, "side").values()) == "PSPSPSPS"


def test_readings_headed_by_their_angle():
    contents = table(["Item", "Side", *(f"Gauged {angle}°" for angle in (90, 180, 270))], ["A", "P", 9, 8, 7])
    assert list(cells(contents, "point", "gauged_mm").values()) == [("90", 9), ("180", 8), ("270", 7)]


def test_a_member_column_is_no_part_of_a_name_however_the_sides_are_given():
    contents = table(["Member", "Item", "Original thk", "Gauged P", "Gauged S"], ["Deck plating", "DK-1", 16, 15, 14])
    assert list(cells(contents, "member", *READ).values()) == [
        ("Deck plating", "DK-1", "P", 15),
        ("Deck plating", "DK-1", "S", 14),
    ]
    numbered = table(["Member", "Item", "Original thk", "Gauged P"], ["Web", 1, 16, 15], ["Flange", 1, 16, 11])
    assert list(cells(numbered, "item").values()) == [("Web 1",), ("Flange 1",)]


def test_the_description_names_the_item_and_the_location_places_it():
    contents = table(
        ["Location", "Description", "Side", "Gauged"],
        ["Main deck", "Plate 1", "P", 15],
        ["Main deck", "Plate 2", "P", 9],
    )
    assert list(cells(contents, "space", "item").values()) == [("Main deck", "Plate 1"), ("Main deck", "Plate 2")]


@pytest.mark.parametrize("header", ["Item", "Structural member"])
def test_sides_in_brackets_in_the_names(header):
    names = ["Plate 1 (P)", "Plate 1(S)", "Longitudinal (Stbd) 12"]
    contents = table([header, "Original thk", "Gauged"], *([name, 16, 15] for name in names))
    assert list(cells(contents, "item", "side").values()) == [
        ("Plate 1", "P"),
        ("Plate 1", "S"),
        ("Longitudinal 12", "S"),
    ]
    assert "missing_column" in found(table([header, "Original thk", "Gauged"], ["Plate 1 (aft)", 16, 15]), "error")


def test_a_list_continued_in_a_table_to_its_right():
    header = ["Item", "Side", "Gauged"]
    rows = [[*header, "", *header], ["A", "P", 15, "", "C", "S", 13], ["B", "P", 14, "", "A", "P", 9], ["D", "S", 12]]
    assert cells(table(*rows), *READ, "source_other") == {
        "C2": ("A", "P", 15, "Table=1"),
        "C3": ("B", "P", 14, None),
        "C4": ("D", "S", 12, None),
        "G2": ("C", "S", 13, None),
        "G3": ("A", "P", 9, "Table=2"),
    }
    assert table(["Tank:", "WBT 1", "", "", "Tank:", "WBT 2"], *rows).findings.refused


def test_a_sheet_of_too_many_columns_is_refused_with_the_limit():
    extra = range(1600)
    contents = table(["Item", "Side", "Gauged", *(f"Extra {at}" for at in extra)], ["A", "P", 15, *extra])
    assert "limit of 500 columns" in contents.findings.listed()[0].cause


def test_a_sidecar_and_its_profile_merge_key_by_key(tmp_path):
    profile = 'blank_is_not_taken = true\nskip_sheets = ["Old"]\n[columns]\nWall = "gauged_mm"\nCode = "item"\n'
    (tmp_path / "acme.toml").write_text(profile + '[marks]\nR = "renewed"\n')
    sidecar = 'profile = "acme"\nblank_is_not_taken = false\nskip_sheets = []\n[columns]\nwall = "as_built_mm"\n'
    (tmp_path / "hullgauge.toml").write_text(sidecar + '[marks]\nS = "ignore"\n')
    options = Options(imo=IMO).over(load_sidecar(tmp_path / "hullgauge.toml", tmp_path))
    assert options.columns == {"wall": "as_built_mm", "Code": "item"} and options.skip_sheets == []
    assert options.marks == {"R": "renewed", "S": "ignore"}
    stored = Options.model_validate_json(options.to_json())
    assert stored.over(Options(blank_is_not_taken=True)).blank_is_not_taken is False

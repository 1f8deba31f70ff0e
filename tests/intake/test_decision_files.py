"""Decision files: what is one, how its words are read, and what each decision needs. All data is made up."""

import io
import json
from datetime import date

import openpyxl
import pytest

from hullgauge.catalogue.vocabulary import DECISIONS
from hullgauge.intake.layouts.blocks import RESULTS_MARK
from tests.support import IMO, ROOT, found, read, workbook

DAY = date(2024, 6, 1)
HEADS = ["Item", "Side", "Space", "Why", "Gauged on", "As-built (mm)", "Gauged (mm)", "Remarks"]
HEADS += ["Decision", "Date", "By", "Point", "Kind", "Renewed (mm)", "Reference", "Note", "Item id"]
ANNUAL = [["IMO number:", IMO], ["Survey date:"], ["Blank readings:", "not gauged"], []]
ANNUAL += [["item", "side", "Why listed", "as_built_mm", "gauged_mm 1", "gauged_mm 2", "remarks"]]


def decided(contents, *names):
    assert list(contents.tables) == ["decisions"] and not contents.findings.refused, contents.findings.listed()
    return contents.tables["decisions"].rows.select(names).rows()


def our_list(*entered):
    rows = [
        [f"Plate {at}", "P", "Hold 1", "Thin", date(2024, 5, 17), 16, 12.1, "holed", *(some + [None] * 8)[:8], at]
        for at, some in enumerate(entered, 1)
    ]
    return [[RESULTS_MARK], [f"Renewal list: Example, IMO {IMO}"], ["The ship's status: Renew."], HEADS, *rows]


def test_a_persons_headers_and_words_are_read():
    rows = [
        ["IMO No:", IMO],
        ["Plate", "Side", "Action", "Date", "Decided by", "New thickness", "Ref", "Due date", "Cost"],
        ["Plate 1", "P&S", "Renewed", DAY, "Superintendent", "16,5"],
        ["Plate 2", "Stbd", "Reading wrong", DAY, '"'],
        [None, None, "CoC", DAY, "Class", None, "C-7", "1 Dec 2030"],
    ]
    contents = read(workbook({"S": rows}))
    assert decided(contents, "imo", "date", "decision", "by", "item", "side", "renewed_mm", "due") == [
        (IMO, DAY, "renewed", "Superintendent", "Plate 1", "P", 16.5, None),
        (IMO, DAY, "renewed", "Superintendent", "Plate 1", "S", 16.5, None),
        (IMO, DAY, "reading_wrong", "Superintendent", "Plate 2", "S", None, None),
        (IMO, DAY, "condition_of_class", "Class", None, None, None, date(2030, 12, 1)),
    ]
    assert found(contents, "note") == {"extra_column": ["I2"]}


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Item,Side,Gauged,Action,Date,By\nA,P,11,Renew,2024-05-17,X", "report"),
        ("Item,Side,Gauged,Decision,Date,By\nA,P,11,renewed,2024-05-17,X", "report"),
        ("ID,Thickness,Date,By,Action\nA-P,11,2024-05-17,X,", "report"),
        ("item,side,member,as_built_mm,Action,By\nA,P,other,11,check,X", "structure"),
        ("imo,item,side,same_as\n9001502,A,P,B", "matches"),
        ("date,decision,by,item,side,same_as\n2024-05-17,same_steel,X,A,P,B", "decisions"),
        ("date,decision,by,item,side,point,renewed_mm\n2024-05-17,insert,X,A,P,aft,16", "decisions"),
        ("Rev,Date,Action,By\n1,2024-05-17,Issued,X\n\nItem,Side,Gauged\nA,P,11", "report"),
    ],
)
def test_a_file_is_of_one_kind(text, kind):
    assert list(read(text, imo=IMO, survey_date="2024-05-17").tables) == [kind]


def test_a_commands_file_is_taken_letter_for_letter():
    contents = read(f"imo,date,decision,by,note,reference,point,recorded_at\n{IMO},{DAY},accepted,do,-,#N/A,1.0,x\n")
    assert decided(contents, "by", "note", "reference", "point") == [("do", "-", "#N/A", "1.0")]
    assert not contents.findings.listed()


def test_of_a_ships_workbook_only_the_rows_ticked_off_are_read():
    sheets = {"Renewal list": our_list([], ["renewed", DAY, "X", None, None, 16]), "For review": our_list([])}
    contents = read(workbook(sheets | {"Annual gauging": [*ANNUAL, ["Plate 9", "P", "Annual gauging", 16]]}))
    assert decided(contents, "imo", "item", "item_id", "space", "renewed_mm") == [(IMO, "Plate 2", 2, None, 16)]
    assert not contents.findings.listed()


def test_a_workbook_may_give_readings_alone_and_is_refused_unedited():
    filled = workbook({"Renewal list": our_list([]), "Annual": [*ANNUAL, ["Plate 9", "P", None, 16, 15]]})
    assert list(read(filled, survey_date="2024-05-17").tables) == ["report"]
    assert list(found(read(workbook({"Renewal list": our_list([], [])})), "error")) == ["no_table"]


def test_the_answered_rows_of_a_sheet_of_questions_are_decisions():
    head = "imo,question_id,kind,question,choices,suggested,item,side,same_as,item_id,answer,by,date,note\n"
    asked = f'{IMO},q1,renewal,Was it renewed?,"yes, no",yes,'
    contents = read(f"{head}{asked}'=A,P,,4,Yes,X,,\n{asked}B,P,,5,,X,,\n")
    assert decided(contents, "decision", "question_id", "answer", "item", "item_id", "kind", "date") == [
        ("answer", "q1", "yes", "=A", 4, None, None)
    ]
    assert not contents.findings.listed()


@pytest.mark.parametrize("ship", [(), (IMO,)])
def test_the_template_reads_back(home, ship):
    home.register()
    assert home.run("template", *ship, "--decisions", "--out", home.folder / "d.xlsx").status == 0
    book = openpyxl.load_workbook(home.folder / "d.xlsx")
    assert any("reading_wrong" in rule.formula1 for rule in book["Decisions"].data_validations.dataValidation)
    book["Decisions"].append([*([] if ship else [IMO]), DAY, "doubler", "X", "1-2", "P"])
    book.save(saved := io.BytesIO())
    contents = read(saved.getvalue())
    assert decided(contents, "imo", "date", "decision", "item") == [(IMO, DAY, "doubler", "1-2")]
    assert not found(contents, "warning")


def test_the_suite_knows_every_decision():
    suite = json.loads((ROOT / "expectations" / "decisions.json").read_text())["expectations"]
    assert {"column": "decision", "value_set": list(DECISIONS)} in [one["kwargs"] for one in suite]


def test_errors_name_the_cell_and_the_cause(home):
    home.register()
    lines = [
        "date,decision,by,item,point,coating,due,reference,same_as,question_id,answer",
        "2024-06-01,renewd,X,A",
        "2999-06-01,renewed,X,A",
        "2024-06-01,renewed,,A",
        "2024-06-01,,X,A",
        ",doubler,X,A",
        "2024-06-01,accepted,X",
        "2024-06-01,insert,X,A",
        "2024-06-01,coated,X,A",
        "2024-06-01,CoC,X",
        "2024-06-01,same_steel,X,A",
        ",answer,X",
        "2024-06-01,CoC,X,,,,2999-01-01,C-7",
        "2024-06-01,renewed,X,A,aft",
    ]
    receipt = home.send("d.csv", "\n".join(lines), "--imo", IMO)
    faults = {
        place["cell"]: (finding["code"], place["detail"])
        for finding in receipt["findings"]
        for place in finding["places"]
    }
    assert faults == {
        "B2": ("vocabulary", "the nearest is renewed"),
        "B14": ("partial_renewal", None),
        "A3": ("date_in_future", None),
        **dict.fromkeys(("C4", "B5", "A6"), ("required", None)),
        "D7": ("required", "accepted needs item or item_id or section"),
        "E8": ("required", "insert needs point or kind"),
        "F9": ("required", "coated needs coating"),
        "G10": ("required", "condition_of_class needs due"),
        "H10": ("required", "condition_of_class needs reference"),
        "I11": ("required", "same_steel needs same_as"),
        "J12": ("required", "answer needs question_id"),
        "K12": ("required", "answer needs answer"),
    }

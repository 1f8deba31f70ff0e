"""Questions about how a file was read, from the doubt to the answer and back. All files are made up."""

import csv
import json
from random import Random

from stdnum import imo as imo_numbers

from tests.pdf_writer import Style, Table, write_pdf
from tests.support import CASES, IMO, OTHER_IMO, SHIP, as_csv, plates, workbook

YOUNG = {"delivered": "2023-06-01", "rule_set": "allowance"}
ASKED = "SELECT question_id FROM questions WHERE state = 'open'"
EVERY_FIGURE = CASES / "every-figure"


def report(remark, **more):
    rows = plates({"A": 16.1, "B": 16.2}, max_diminution_mm=3, corrosion_addition_mm=None, **more)
    return [rows[0] | {"remarks": remark}, rows[1]]


def standing(home):
    return home.sql("SELECT status, verdict FROM ship_verdicts ORDER BY as_of DESC")[0]


def test_an_unread_figure_holds_the_ship_until_it_is_answered_or_its_report_is_reissued(home):
    home.register(**YOUNG)
    receipt = home.load("first.csv", report("min. 9.8 mm at aft end", report_no="17"))
    assert receipt["codes"]["unread_figures"]["places"][0]["value"] == "min. 9.8 mm at aft end"
    [(question,)] = home.sql(ASKED)
    held = standing(home)
    assert held[0] == "not_assessed" and "(line 2): min. 9.8 mm" in home.run("questions").out

    assert home.run("answer", question, "no", "--by", "Office").status == 0
    assert standing(home)[0] == "ok"
    [(decision,)] = home.sql("SELECT decision_id FROM decisions")
    assert home.run("withdraw", decision, "--by", "Office").status == home.run("rebuild").status == 0
    assert standing(home) == held and home.sql(ASKED) == [(question,)]

    home.load("answers.csv", [{"imo": IMO, "question_id": question, "answer": "yes", "by": "Office"}])
    status, verdict = standing(home)
    assert status == "not_assessed" and "load a later issue" in verdict and home.sql(ASKED) == []
    home.load("second.csv", report(None, report_no="17 Rev.1"))
    assert standing(home)[0] == "ok"


def made_up_imo(number):
    return next(imo for digit in range(10) if imo_numbers.is_valid(str(imo := 9100000 + 10 * number + digit)))


def damaged(random, imo):
    """A survey with one wasted plate, in a file whose reading is made to go wrong where that plate's figure is."""
    header = ["Item", "Side", "As built (mm)", "Max dim (mm)", "Gauged 1", "Gauged 2", "Remarks"]
    rows = []
    for number in range(random.randint(4, 9)):
        built = random.choice([12.0, 16.0, 20.0])
        readings = [round(built - random.uniform(0.1, 1.2), 1) for _ in range(2)]
        rows.append([f"Deck plate {number + 1}", random.choice("PS"), built, built / 5, *readings, None])
    wasted = random.choice(rows)
    # The mean of this and any sound reading is under the limit.
    thin = wasted[5] = round(wasted[2] * random.uniform(0.4, 0.58), 1)
    damage = random.choice(["unknown header", "no header", "margin", "split cell", "remark", "footnote"])
    if damage == "unknown header":
        header[5] = "".join(random.choices("bdfgkqvxz", k=5)).title()
    elif damage == "no header":
        header[5] = None
    elif damage == "split cell":  # The row runs on to a line of its own.
        wasted[5] = None if random.random() < 0.5 else "-"
        rows.insert(rows.index(wasted) + 1, [None] * 6 + [thin])
    else:
        wasted[5] = wasted[4]
        wasted[6:] = {"margin": [None, thin], "remark": [f"aft end {thin}"], "footnote": [None]}[damage]
        rows += [[f"* {wasted[0]} reads {thin} mm at its aft end"]] if damage == "footnote" else []
    titles = [f"IMO number: {imo}", "Date of measurement: 2024-05-17"]
    kind = random.choice(["csv", "csv", "xlsx", "xlsx", "pdf"])
    if kind == "pdf":
        width = max(map(len, rows))
        rows = [[*row, *[None] * (width - len(row))] for row in (header, *rows)]
        return kind, write_pdf([Table(rows, titles=titles)], Style(rules=random.choice(["grid", "none"])))
    rows = [*([title] for title in titles), header, *rows]
    lines = (",".join("" if cell is None else str(cell) for cell in row) for row in rows)
    return kind, workbook({"UT": rows}) if kind == "xlsx" else "\n".join(lines)


def test_however_the_reading_of_a_wasted_plate_goes_wrong_the_ship_is_never_ok(home):
    random, imos = Random(20), [made_up_imo(number) for number in range(30)]
    home.load("ships.csv", [SHIP | YOUNG | {"imo": imo, "name": f"Ship {imo}"} for imo in [IMO, *imos]])
    home.write("in/sound.csv", report(None))
    for imo in imos:
        kind, data = damaged(random, imo)
        home.write(f"in/{imo}.{kind}", data)
    receipts = json.loads(home.run("ingest", home.folder / "in", "--format", "json").out)
    outcomes = [receipt["outcome"] for receipt in receipts]
    assert home.sql("SELECT imo FROM ship_verdicts WHERE status = 'ok'") == [(IMO,)]
    # A refusal is safe too, but a reader that refused them all would prove nothing.
    assert outcomes.count("loaded") > 0.8 * len(imos)


def test_files_rebuilt_from_bug_reports_read_right_or_ask(home):
    def rows_of(name):
        return list(csv.DictReader((EVERY_FIGURE / name).read_text().splitlines()))

    home.run("ingest", EVERY_FIGURE / "input")
    read = home.sql(
        "SELECT imo, survey_date::VARCHAR, side, as_built_mm, round(gauged_mm, 3), status FROM item_results"
    )
    statuses = dict(home.sql("SELECT imo, status FROM fleet_status"))
    asking = {imo for (imo,) in home.sql("SELECT imo FROM questions WHERE kind IN ('columns', 'unread_figures')")}
    wrong = []
    for case in rows_of("cases.csv"):
        imo = int(case["imo"])
        expected = sorted(
            (imo, row["survey_date"], row["side"], float(row["as_built_mm"]), float(row["gauged_mm"]), row["status"])
            for row in rows_of("expected.csv")
            if row["case"] == case["case"]
        )
        if imo in asking:
            is_right = case["may_ask"] == "yes" and statuses[imo] != "ok"
        else:
            is_right = sorted(row for row in read if row[0] == imo) == expected
        wrong += [] if is_right else [case["case"]]
    assert wrong == []


def test_an_answer_about_a_header_has_the_file_read_again_and_holds_for_the_firms_other_ships(home):
    def unknown_header(imo):
        rows = plates({"A": 12.1, "B": 16.2}, imo=imo, max_diminution_mm=3, corrosion_addition_mm=None, firm="Example")
        return as_csv(rows).replace("gauged_mm", "Xq")

    statuses = "SELECT status FROM fleet_status ORDER BY imo"
    home.load("ships.csv", [SHIP | YOUNG, SHIP | YOUNG | {"imo": OTHER_IMO, "name": "Other"}])
    home.load("first.csv", unknown_header(IMO))
    [(question,)] = home.sql(ASKED)
    answer = {"imo": IMO, "question_id": question, "by": "Office"}
    assert home.send("wrong.csv", [answer | {"answer": "ignore"}])["outcome"] == "quarantined"
    home.load("answer.csv", [answer | {"answer": "gauged_mm"}])
    assert "columns" not in home.load("second.csv", unknown_header(OTHER_IMO))["codes"]
    assert home.run("rebuild").status == 0 and home.sql(statuses) == [("renew",)] * 2

    assert home.run("withdraw", "answer.csv").status == home.run("verify").status == 0
    assert home.sql(statuses) == [("not_assessed",)] * 2 and len(home.sql(ASKED)) == 2

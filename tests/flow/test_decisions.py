"""Decision files against what is on record of their ship, item ids, and reports that repeat another ship's."""

from tests.support import IMO, OTHER_IMO, SHIP, plates

DONE = {"imo": IMO, "date": "2024-06-03", "decision": "renewed", "by": "Office"}
STATE = "SELECT item, side, item_id, status FROM current_items ORDER BY ALL"


def test_a_decision_about_what_the_ship_does_not_have_is_refused_at_its_cell(home):
    home.register()
    home.load("report.csv", plates({"Deck 1": 12, "Deck 2": 12}, space="Hold 1") + plates({"Deck 2": 12}, side="S"))
    [(other_id,)] = home.sql("SELECT item_id FROM current_items WHERE item = 'Deck 1'")
    rows = [
        {"item": "Deck 1"},
        {"item": "Dek 1", "side": "P"},
        {"item": "Deck 2"},
        {"item": "Deck 2", "side": "P", "item_id": other_id},
        {"decision": "coated", "space": "Hold 7", "coating": "good"},
        {"decision": "girder_accepted", "section": "FR9", "reference": "L1"},
        {"decision": "answer", "question_id": "0123456789", "answer": "yes"},
        {"decision": "withdrawn", "reference": "abcdef0123"},
        {"decision": "condition_lifted", "reference": "C1"},
        {"item": "Deck 1", "space": "Hold 2"},
    ]
    receipt = home.send("decisions.csv", [DONE | row for row in rows])
    lines = {
        code: [int(place["cell"][1:]) for place in finding["places"]]
        for code, finding in receipt["codes"].items()
        if finding["severity"] == "error"
    }
    assert lines == {
        "unknown_item": [3, 4, 5, 11],
        "unknown_space": [6],
        "unknown_section": [7],
        "unknown_question": [8],
        "unknown_decision": [9],
        "unknown_condition": [10],
    }
    assert set(home.statuses("current_items").values()) == {"renew"} and home.sql("FROM decisions") == []


def test_a_repair_whose_row_says_that_it_is_not_done_is_refused(home):
    home.register()
    home.load("report.csv", plates({"A": 12, "B": 12, "C": 12, "D": 12}))
    said = {"A": {"note": "Postponed"}, "B": {"Status": "Cancelled"}, "C": {"Done?": "No"}, "D": {"Status": "Closed"}}
    receipt = home.send("yard.csv", [DONE | {"item": item} | more for item, more in said.items()])
    assert [place["cell"][1:] for place in receipt["codes"]["not_done"]["places"]] == ["2", "3", "4"]
    home.load("first.csv", [DONE | {"item": "D"}])
    assert "decided_twice" in home.load("second.csv", [DONE | {"item": "D", "decision": "doubler"}])["codes"]


def test_a_condition_of_class_is_postponed_lifted_and_imposed_again(home):
    home.register()
    steps = [("01", "2024-09-01"), ("02", "2024-12-01"), ("03", None), ("04", "2025-06-01")]
    said = [
        {"date": f"2024-{month}-10", "due": due, "decision": "condition_of_class" if due else "condition_lifted"}
        for month, due in steps
    ]
    home.load("class.csv", [DONE | {"reference": "C1"} | row for row in said])
    listed = home.sql("SELECT due::VARCHAR, lifted_on::VARCHAR FROM conditions_of_class ORDER BY due")
    assert listed == [("2024-12-01", "2024-03-10"), ("2025-06-01", None)]


def test_a_decision_waits_for_the_report_that_names_its_item_and_survives_a_rebuild(home):
    home.register()
    assert home.send("decisions.csv", [DONE | {"item": "deck  1"}])["outcome"] == "quarantined"
    home.load("report.csv", plates({"Deck 1": 12}))
    before = home.sql(STATE), home.sql("FROM decisions"), home.sql("FROM clearings ORDER BY ALL")
    assert before[0][0][3] == "ok" and len(before[1]) == 1
    assert home.run("rebuild").status == 0 and home.run("verify").status == 0
    assert (home.sql(STATE), home.sql("FROM decisions"), home.sql("FROM clearings ORDER BY ALL")) == before


def test_an_item_keeps_its_id_when_it_is_renamed_and_answers_to_that_of_its_other_name(home):
    home.register()
    home.load("2024.csv", plates({"Q7": 12}))
    home.load("2019.csv", plates({"Zulu": 14}, survey_date="2019-05-17"))
    ids = dict(home.sql("SELECT item, item_id FROM current_items"))
    home.load("matches.csv", [{"imo": IMO, "item": "Q7", "side": "P", "same_as": "Zulu"}])
    assert home.sql(STATE) == [("Zulu", "P", ids["Q7"], "renew")]
    assert home.sql("SELECT decision, same_as FROM decisions") == [("same_steel", "Zulu")]
    home.load("decisions.csv", [DONE | {"item_id": ids["Zulu"]}])
    assert home.sql(STATE) == [("Zulu", "P", ids["Q7"], "ok")]


def test_a_report_that_repeats_another_ships_clears_nothing_until_a_person_vouches(home):
    home.load("ships.csv", [SHIP, SHIP | {"imo": OTHER_IMO}])
    sound = [row for n in range(8) for row in plates({f"Deck {n}": 15.5 + n / 10}) * 2]
    home.load("other.csv", [row | {"imo": OTHER_IMO} for row in sound])
    home.load("2019.csv", plates({"Deck 0": 12}, survey_date="2019-05-17"))
    assert "repeats_other_ship" in home.load("2024.csv", sound)["codes"]
    assert home.run("rebuild").status == 0
    [(question_id, kind)] = home.sql("SELECT question_id, kind FROM questions")
    assert (kind, home.sql("SELECT item FROM flags")) == ("repeated_report", [("Deck 0",)])
    assert home.run("answer", question_id, "no", "--by", "Office").status == 0
    assert home.sql("FROM flags") == [] and home.sql("SELECT state FROM questions") == [("answered",)]


def test_a_remark_in_unknown_words_is_listed_and_can_be_made_a_defect(home):
    home.register()
    receipt = home.load("report.csv", plates({"A": 16, "B": 16}, remarks="Like a sieve"))
    assert [place["value"] for place in receipt["codes"]["other_remarks"]["places"]] == ["Like a sieve"]
    home.load("again.csv", plates({"A": 16, "B": 16}, remarks="Like a sieve, defect"))
    assert home.sql("SELECT item, flag FROM flags ORDER BY item") == [("A", "remark"), ("B", "remark")]

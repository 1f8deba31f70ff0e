"""The suites are the gate."""

import json
import random
import subprocess
import sys
from datetime import date, timedelta

import pytest

from hullgauge.catalogue import COLUMNS
from tests.support import IMO, OTHER_IMO, PLATE, ROOT, SHIP, plates

ROW = PLATE | {"item": "A", "gauged_mm": 15}


def suite(kind):
    return json.loads((ROOT / "expectations" / f"{kind}.json").read_text())


def test_each_fault_of_a_report_is_named_at_its_cell(home):
    home.register()
    faults = [
        ({"item": "A", "as_built_mm": 17}, "two_as_built", "E"),  # In the run of the sound rows, so the same plate.
        ({"imo": None}, "required", "A"),
        ({"imo": 9001503}, "imo_check_digit", "A"),
        ({"imo": 900150}, "imo_length", "A"),
        ({"survey_date": None}, "required", "B"),
        ({"survey_date": "2009-05-31"}, "date_before_delivery", "B"),
        ({"survey_date": date.today() + timedelta(2)}, "date_in_future", "B"),
        ({"side": "left"}, "vocabulary", "C"),
        ({"side": None}, "required", "C"),
        ({"member": "deck_plait"}, "vocabulary", "D"),
        ({"as_built_mm": 0.65}, "implausible", "E"),
        ({"corrosion_addition_mm": 14}, "limit_implausible", "F"),
        ({"item": None}, "required", "G"),
        ({"as_built_mm": None}, "unknown_item", "G"),
        ({"gauged_mm": None}, "required", "H"),
        ({"gauged_mm": 0}, "implausible", "H"),
        ({"gauged_mm": -15}, "implausible", "H"),
        ({"gauged_mm": 33.01}, "over_twice_as_built", "H"),
        ({"renewal_mm": 17}, "limit_implausible", "I"),
        ({"max_diminution_pct": 0.2}, "implausible", "J"),
        ({"kind": "dent"}, "vocabulary", "K"),
    ]
    sound = [{}, {"survey_date": "2009-06-01"}, {"survey_date": date.today()}, {"gauged_mm": 33}, {"gauged_mm": 0.1}]
    receipt = home.send(
        "report.csv",
        [ROW | one for one in sound] + [ROW | {"item": f"B{at}"} | fault for at, (fault, _, _) in enumerate(faults)],
    )
    errors = [finding for finding in receipt["findings"] if finding["severity"] == "error"]
    assert sorted((finding["code"], place["cell"]) for finding in errors for place in finding["places"]) == sorted(
        (code, f"{column}{row}") for row, (_, code, column) in enumerate(faults, 2 + len(sound))
    )
    assert all(finding["advice"] for finding in errors) and home.statuses() == {}


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ([SHIP | {"ship_type": "yacht"}], "vocabulary"),
        ([SHIP | {"rule_set": "nowhere"}], "vocabulary"),
        ([SHIP | {"name": None}], "required"),
        ([SHIP | {"keel_laid": "2010-01-01"}], "keel_after_delivery"),
        ([SHIP | {"z_required_deck_m3": 20_000_000}], "implausible"),
        ([SHIP, SHIP | {"name": "Another"}], "repeated_ship"),
        (
            [{"imo": IMO, "item": "A", "side": "P", "member": "floor", "as_built_mm": mm} for mm in (12, 13)],
            "two_as_built",
        ),
        ([{"imo": IMO, "item": "A", "side": "P", "member": "floor", "as_built_mm": 12, "y1_m": 1}], "mid_line"),
        (
            [{"imo": IMO, "item": "A", "side": "P", "member": "floor", "as_built_mm": 12, "profile": "tee"}],
            "stiffener_row",
        ),
    ],
)
def test_faults_of_registers(home, rows, code):
    assert home.send("register.csv", rows)["codes"][code]["severity"] == "error"


def test_five_thousand_bad_rows_give_the_true_count_by_cause(home):
    home.register()
    rows = (
        plates({f"A{n}": 100 + n / 100 for n in range(3000)})
        + plates({f"B{n}": 15 for n in range(1500)}, side="X")
        + plates({f"C{n}": f"x{n}" for n in range(500)})
    )
    receipt = home.send("report.csv", rows)
    assert {
        code: (one["count"], len(one["places"])) for code, one in receipt["codes"].items() if one["severity"] == "error"
    } == {
        "over_twice_as_built": (3000, 3000),
        "vocabulary": (1500, 1500),
        "not_number": (500, 500),
    }
    assert home.sql("SELECT errors FROM files WHERE outcome = 'quarantined'") == [(5000,)]


def test_an_unknown_item_suggests_the_nearest(home):
    home.register()
    home.load(
        "structure.csv",
        [
            {"imo": IMO, "item": item, "side": "P", "member": "floor", "as_built_mm": 12}
            for item in ("Floor 92", "Hopper 3")
        ],
    )
    receipt = home.send(
        "report.csv",
        [
            {"imo": IMO, "survey_date": "2024-05-17", "item": item, "side": side, "gauged_mm": 11}
            for item, side in (("Hoper 3", "P"), ("Floor 92", "S"))
        ],
    )
    assert [place["detail"] for place in receipt["codes"]["unknown_item"]["places"]] == [
        "the nearest registered item is Hopper 3",
        "registered on side P only",
    ]


@pytest.mark.parametrize(
    ("expectation", "cells"),
    [
        ({"type": "expect_column_values_to_be_between", "kwargs": {"column": "gauged_mm", "min_value": 14}}, ["H3"]),
        ({"type": "expect_column_values_to_not_be_null", "kwargs": {"column": "firm"}}, ["H2", "H3", "H4"]),
        ({"type": "expect_column_values_to_be_unique", "kwargs": {"column": "gauged_mm"}}, ["H2", "H4"]),
        ({"type": "expect_table_row_count_to_be_between", "kwargs": {"min_value": 4}}, []),
    ],
)
def test_a_stewards_expectation_refuses_a_file(home, expectation, cells):
    home.register()
    edited = suite("report")
    edited["expectations"].append(expectation)
    home.write("home/expectations/report.json", json.dumps(edited))
    receipt = home.send("report.csv", plates({"A": 15, "B": 13, "C": 15}))
    assert receipt["outcome"] == "quarantined"
    assert [place["cell"] for place in receipt["codes"][expectation["type"]]["places"]] == cells


def test_a_value_that_was_judged_is_judged_again_under_another_limit(home):
    home.register()
    for least, outcome in ((13, "loaded"), (14, "quarantined"), (14, "quarantined"), (13, "loaded")):
        between = {"type": "expect_column_values_to_be_between", "kwargs": {"column": "gauged_mm", "min_value": least}}
        home.write("home/expectations/report.json", json.dumps({"expectations": [between]}))
        ran = home.run("check", home.write("report.csv", plates({"A": 15, "B": 13})), "--format", "json")
        assert json.loads(ran.out)[0]["outcome"] == outcome


def test_great_expectations_adds_nothing_to_a_log_that_takes_every_level():
    program = """
import logging, polars
from hullgauge.validation.engine import Check, failing_rows
logging.basicConfig(level="DEBUG")
check = Check("expect_column_values_to_be_between", {"column": "a", "max_value": 2}, *"eeee", ("a",), "a", None)
print(failing_rows(polars.DataFrame({"a": [1, 5]}), [check]))
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120)
    assert (ran.stdout, ran.stderr) == ("[[1]]\n", "")


@pytest.mark.parametrize(
    ("kwargs", "status"), [({"column": "item", "min_value": 1}, 3), ({"column": "guaged_mm", "min_value": 1}, 2)]
)
def test_an_expectation_that_cannot_run_is_not_the_files_fault(home, kwargs, status):
    home.register()
    home.write(
        "home/expectations/report.json",
        json.dumps({"expectations": [{"type": "expect_column_values_to_be_between", "kwargs": kwargs}]}),
    )
    assert home.run("ingest", home.write("report.csv", [ROW])).status == status
    assert home.sql("SELECT name FROM files") == [("ships.csv",)]


@pytest.mark.parametrize("kind", ["ships", "structure", "report"])
def test_the_suites_load_in_great_expectations_and_know_the_catalogues_words(kind):
    import great_expectations as gx

    assert len(gx.ExpectationSuite(**suite(kind)).expectations) == len(suite(kind)["expectations"])
    lists = {
        one["kwargs"]["column"]: one["kwargs"]["value_set"]
        for one in suite(kind)["expectations"]
        if one["meta"]["code"] == "vocabulary"
    }
    assert lists and all(
        tuple(words) == COLUMNS[name].values for name, words in lists.items() if name not in ("rule_set", "kind")
    )


def surveyed(day, shift=0.0, **more):
    draw = random.Random(0)
    return plates({f"A{n}": round(draw.uniform(14.5, 15.9) + shift, 1) for n in range(40)}, survey_date=day, **more)


@pytest.mark.parametrize(
    ("rows", "codes"),
    [
        (surveyed("2024-05-17", -0.3), set()),
        (surveyed("2024-05-17"), {"repeats_previous"}),
        (surveyed("2024-05-17", 0.3), {"thicker_than_last"}),
        (surveyed("2024-05-17", imo=OTHER_IMO), {"repeats_other_ship"}),
        (surveyed("2024-05-17", -0.3, as_built_mm=16), {"as_built_changed"}),
        ([ROW | {"Diminution (mm)": 1.5, "Diminution (%)": 9.0}], set()),
        ([ROW | {"Diminution (mm)": 0.5}], {"own_diminution"}),
        ([ROW | {"Diminution (%)": 3}], {"own_diminution"}),
        ([ROW | {"max_diminution_pct": 25}], {"limits_disagree"}),
    ],
)
def test_a_report_that_cannot_be_believed_loads_with_a_warning(home, rows, codes):
    home.load("ships.csv", [SHIP, SHIP | {"imo": OTHER_IMO}])
    home.load("2019.csv", surveyed("2019-05-17"))
    assert {
        code for code, finding in home.load("2024.csv", rows)["codes"].items() if finding["severity"] == "warning"
    } == codes

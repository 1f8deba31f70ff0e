"""Decisions, issues of a report, remarks and registers, each by its line of docs/rules.md. A ship apiece.

A plate is 16.5 mm, renewed under 13.0 and gauged annually under 13.5. A pit fails under 11.55 mm.
"""

from typing import NamedTuple

import pytest

from hullgauge.demo.corrosion import made_up_imo
from tests.condition.test_no_wrong_pass import BULKER, TANKER, members, read, registered, section, write

SOON, REPAIRED, AFTER, LATER = "2024-05-20", "2024-05-25", "2024-06-10", "2026-05-17"


class Case(NamedTuple):
    """`files` are sent in turn. A word among them answers the one open question. `asks` is what is left open."""

    files: list
    status: str
    cause: str | None = None
    asks: str | None = None
    ship: dict = BULKER


def decide(decision, day=REPAIRED, **more):
    about = {"item": "Plate 1", "side": "P"} if not {"section", "space", "reference"} & set(more) else {}
    return [{"date": day, "decision": decision, "by": "Office"} | about | more]


def at(day="2024-05-17", **points):
    return [read(mm, day, point=point) for point, mm in points.items()]


def issue(number, *rows):
    return [row | {"firm": "Made-up Gauging", "report_no": number} for row in rows]


WASTED, OTHER = [read(12)], read(16, item="Plate 2")
THIN, PLATE_1 = [read(12.9), read(16.5)], {"item": "Plate 1", "side": "P"}
WORN = [read(14 + n / 10, item=f"Plate {n}") for n in range(1, 7)]
FAILED_DECK = [*section(13), *members("SS1", 3, member="side_shell")]
CASES = {
    "renewed": Case([WASTED, decide("renewed")], "ok", "decision"),
    "renewed on the day of gauging": Case([WASTED, decide("renewed", "2024-05-17")], "ok", "decision"),
    "renewed in its own tank": Case(
        [[read(12, space="No.1 WBT"), read(16, space="No.2 WBT")], decide("renewed", space="WBT 1", **PLATE_1)],
        "ok",
        "decision",
    ),
    "renewed in the other tank": Case(
        [
            [read(12, space="No.1 WBT")],
            [read(16, SOON, space="No.2 WBT")],
            decide("renewed", space="No.2 WBT", **PLATE_1),
        ],
        "renew",
    ),
    "a doubler in a remark": Case([[read(12, remarks="Doubler fitted")], [read(16.4, LATER)] * 6], "renew"),
    "accepted, then corrected for the worse": Case(
        [issue("7", *THIN), decide("accepted"), issue("7 Rev.1", read(10.5), read(16.5))],
        "not_assessed",
        asks="acceptance",
    ),
    "accepted, and covered": Case(
        [issue("7", *THIN), decide("accepted"), issue("7 Rev.1", read(10.5), read(16.5)), "yes"], "ok", "decision"
    ),
    "accepted, then issued again": Case(
        [issue("7", *THIN), decide("accepted"), issue("7 Rev.1", *THIN)], "ok", "decision"
    ),
    "old plate and new": Case(
        [[read(12, remarks="Old plate"), read(16.4, remarks="New plate")]], "renew", asks="renewal"
    ),
    "one reading of new steel": Case([[read(12), read(16.4, remarks="Renewed")]], "renew", asks="renewal"),
    "a list of defects denied": Case([[read(16, remarks="No cracks, pitting or buckling")]], "ok"),
    "renewed before the reading": Case([WASTED, decide("renewed", "2020-01-01")], "renew"),
    "renewed thinner": Case([WASTED, decide("renewed", renewed_mm=15)], "not_assessed", "decision"),
    "thinner steel accepted": Case(
        [WASTED, decide("renewed", renewed_mm=15), decide("accepted", AFTER)], "ok", "decision"
    ),
    "thinner than its limit, accepted": Case(
        [WASTED, decide("renewed", renewed_mm=12.5), decide("accepted", AFTER)], "renew", "decision"
    ),
    "insert at the failed point": Case([at(fwd=10, aft=15), decide("insert", point="Forward")], "ok", "decision"),
    "insert, with the rest wasted": Case([at(fwd=10, aft=12.9), decide("insert", point="fwd")], "renew"),
    "insert at a pit": Case([[read(16), read(9, kind="pit")], decide("insert", kind="pit")], "ok", "decision"),
    "insert for every general reading": Case([WASTED, decide("insert", kind="general")], "not_assessed", "decision"),
    "readings on a doubler": Case([WASTED, decide("doubler"), [read(16.4, LATER)] * 6], "renew"),
    "a doubler, then renewed": Case([WASTED, decide("doubler"), decide("renewed", AFTER)], "ok", "decision"),
    "a wasted plate accepted": Case([WASTED, decide("accepted")], "renew"),
    "a failed pit accepted": Case([[read(16), read(9, kind="pit")], decide("accepted")], "renew"),
    "a thin spot accepted": Case([[read(12.9), read(16)], decide("accepted")], "ok", "decision"),
    "a thin spot found again": Case(
        [[read(12.9), read(16)], decide("accepted"), [read(12.5, LATER), read(16, LATER)]], "not_assessed", "decision"
    ),
    "a wrong reading": Case([at(fwd=6, aft=15), decide("reading_wrong", point="fwd")], "ok", "decision"),
    "a wrong good reading": Case(
        [[read(12, "2019-05-17")], [read(16.4)] * 2, decide("reading_wrong", kind="general")], "renew"
    ),
    "a condition of class": Case([WASTED, decide("condition_of_class", due="2027-01-01", reference="C1")], "renew"),
    "other values": Case([WASTED, [read(15)]], "renew", asks="correction"),
    "a correction": Case([WASTED, [read(15)], "yes"], "ok", "decision"),
    "no correction": Case([WASTED, [read(15)], "no"], "renew"),
    "worse values": Case([[read(15)], WASTED], "renew"),
    "a later issue": Case([issue("7", *WASTED), issue("7 Rev.1", read(15))], "ok", "later_issue"),
    "an earlier issue, late": Case([issue("7 Final", *WASTED), issue("7 Draft", read(15))], "renew"),
    "another firm's revision": Case(
        [issue("7", *WASTED), [read(15, firm="Another", report_no="7 Rev.1")]], "renew", asks="correction"
    ),
    "left out": Case([issue("7", *WASTED, OTHER), issue("7 Rev.1", OTHER)], "renew", asks="left_out"),
    "taken back": Case([issue("7", *WASTED, OTHER), issue("7 Rev.1", OTHER), "yes"], "ok", "decision"),
    "repeated after the repair": Case([WASTED, decide("renewed"), [read(12, AFTER)]], "ok", "decision"),
    "fails after the repair": Case(
        [WASTED, decide("renewed"), [read(12.2, AFTER)]], "renew", "decision", "before_repair"
    ),
    "taken before the repair": Case([WASTED, decide("renewed"), [read(12.2, AFTER)], "yes"], "ok", "decision"),
    "a repeat counts once": Case(
        [WASTED, *([read(14 + n / 10, day) for n in range(3)] for day in (SOON, REPAIRED))], "renew", asks="renewal"
    ),
    "confirmed": Case([WASTED, [read(14, SOON)] * 5], "ok", "confirmation"),
    "confirmed elsewhere": Case([at(aft=12), at(SOON, a=14, b=14, c=14, d=14, e=14)], "renew", asks="renewal"),
    "confirmed with a remark": Case([WASTED, [read(14, SOON, remarks="Through paint")] * 5], "renew", asks="renewal"),
    "as new, too soon": Case([WASTED, [read(16.4, AFTER)] * 2], "renew", asks="renewal"),
    "as new, and renewed": Case([WASTED, [read(16.4, AFTER)] * 2, "yes"], "ok", "decision"),
    "probably renewed": Case([WASTED, [read(16.4, LATER)] * 2], "ok", "probable_renewal"),
    "stated renewal": Case([WASTED, [read(12, SOON, renewed_mm=16.5)]], "ok", "stated_renewal"),
    "a remark": Case([[read(16, remarks="Cracked at the toe")]], "not_assessed", asks="remark"),
    "a remark outlasts readings": Case(
        [[read(16, remarks="Holed")], [read(16.4, LATER)] * 6], "not_assessed", asks="remark"
    ),
    "a remark upheld": Case([[read(16, remarks="Holed")], "renew"], "renew"),
    "a remark accepted": Case([[read(16, remarks="Buckled")], "accept"], "ok", "decision"),
    "a remark denied": Case([[read(16, remarks="No cracks found")]], "ok"),
    "a copied survey": Case([WORN, [row | {"survey_date": LATER} for row in WORN]], "ok", asks="repeated_report"),
    "a looser register": Case([WASTED, [registered(read(0, corrosion_addition_mm=5.5))]], "ok", "register"),
    "a blank in a register": Case(
        [
            [registered(read(0))],
            [read(12, corrosion_addition_mm=None)],
            [registered(read(0, corrosion_addition_mm=None))],
        ],
        "renew",
    ),
    "an undecided girder, accepted": Case(
        [FAILED_DECK, decide("girder_accepted", reference="L1")],
        "ok",
        "decision",
        ship=TANKER,
    ),
    "a deck renewed": Case(
        [FAILED_DECK, [decide("renewed", item="DK1", side=side)[0] for side in "PS"]], "ok", "decision", ship=TANKER
    ),
}


@pytest.fixture(scope="module")
def fleet(module_home):
    home, imos = module_home, {name: made_up_imo(at) for at, name in enumerate(CASES)}
    home.load("ships.csv", [case.ship | {"imo": imos[name]} for name, case in CASES.items()])
    for step in range(max(len(case.files) for case in CASES.values())):
        asked = dict(home.sql("SELECT imo, question_id FROM questions WHERE state = 'open'"))
        items = dict(home.sql("SELECT imo, item FROM question_items"))
        paths = []
        for name, file in ((name, case.files[step]) for name, case in CASES.items() if step < len(case.files)):
            imo = imos[name]
            if isinstance(file, str):
                file = decide("answer", question_id=asked[imo], answer=file, item=items[imo])
            paths.append(write(home, imo, step, file))
        home.table("ingest", *paths)
    query = """SELECT imo, status,
        (SELECT list(DISTINCT cause) FROM clearings c WHERE c.imo = s.imo AND flag <> 'survey'),
        (SELECT list(kind) FROM questions q WHERE q.imo = s.imo AND state = 'open') FROM fleet_status s"""
    found = {imo: rest for imo, *rest in home.sql(query)}
    return {name: found[imo] for name, imo in imos.items()}


@pytest.mark.parametrize("name", CASES)
def test_the_status_its_cause_and_the_question_left(fleet, name):
    case = CASES[name]
    assert fleet[name] == [case.status, case.cause and [case.cause], case.asks and [case.asks]]

"""Ordinary histories, each of which could hide wasted steel. A ship apiece, in one warehouse.

A plate is 16.5 mm, renewed under 13.0. A tanker's section has plates of 20 mm, and a flange may lose 10%.
"""

import pytest

from hullgauge.demo.corrosion import made_up_imo
from tests.support import SHIP, as_csv, workbook

FIRST, DAY, NEXT_DAY, LATER = "2019-05-17", "2024-05-17", "2024-05-18", "2026-05-17"
BULKER = SHIP | {"delivered": "2016-06-01", "renewal_survey_due": "2029-06-01"}
KOREAN = BULKER | {"rule_set": "kr_class_1"}
TANKER = BULKER | {"ship_type": "oil_tanker", "rule_set": "allowance", "delivered": "2004-06-01", "length_m": 180}
UNLIMITED = {"corrosion_addition_mm": None}


def read(mm, day=DAY, item="Plate 1", **more):
    plate = {"item": item, "side": "P", "member": "deck_plate", "as_built_mm": 16.5, "corrosion_addition_mm": 3.5}
    return {"survey_date": day, "gauged_mm": mm} | plate | more


def registered(row):
    return {name: value for name, value in row.items() if name not in ("survey_date", "gauged_mm", "survey_type")}


def members(item, lost_pct, day=DAY, **more):
    described = {"as_built_mm": 20, "max_diminution_pct": 40, "section": "FR60", "breadth_mm": 4000} | UNLIMITED
    own = described | {"survey_type": "renewal"} | more
    return [read(round(20 - lost_pct / 5, 2), day, item, side=side, **own) for side in "PS"]


def section(deck_pct, day=DAY, names=("DK1", "BT1")):
    return members(names[0], deck_pct, day) + members(names[1], 3, day, member="bottom_plate")


def strap(name, day, breadth_mm=200):
    return members(name, 0, day, reinforcement="strap", breadth_mm=breadth_mm)


def retire(**place):
    return [{"item": "Plate 1", "side": "P", "retired": "2025-01-01"} | place]


# A file is its rows, or its name and rows. An .xlsx has its sheet's name for a stem.
RENEW = {
    "tank in the file's name": [("No.1 WBT.csv", [read(12, frame=50)]), ("No.2 WBT.csv", [read(16, frame=50)])],
    "other sheet next day": [("Fwd.xlsx", [read(12)]), ("Aft.xlsx", [read(16, NEXT_DAY)])],
    "other title next day": [("Rudder.xlsx", [read(12)]), ("Funnel casing.xlsx", [read(16, NEXT_DAY)])],
    "other steel as a correction": [[read(12)], [read(19.5, member="bottom_plate", as_built_mm=20)]],
    "two members of one name": [[read(12), read(16, member="bottom_plate")]],
    "two zones of one name": [[read(12, zone="deck"), read(16, zone="bottom")]],
    "a tank beside a frame": [[read(12, space="No.1 WBT"), read(16, frame=50)]],
    "two names of one item": [
        [read(15, FIRST, "Deck plate 1")],
        [read(14.5, DAY, "DK PLT 1")],
        [read(12, LATER, "Deck plate 1"), read(16, LATER, "DK PLT 1")],
    ],
    "retiring a namesake": [[read(12, FIRST, space="WBT 1")], [read(16, space="WBT 2")], retire(space="WBT 2")],
    "retired, then an older namesake": [[read(16, space="WBT 2")], retire(), [read(12, FIRST, space="WBT 1")]],
    "matched, then an older namesake": [
        [read(16, "2022-05-17", space="WBT 2")],
        [read(15.9, DAY, "X7")] * 5,
        [{"item": "X7", "side": "P", "same_as": "Plate 1"}],
        [read(12, FIRST, space="WBT 1")],
    ],
    "a report loosens the register": [[registered(read(0))], [read(12.5, voluntary_addition_mm=1.5)]],
    "a space word in the name": [
        (f"Hold {hold}.csv", [read(mm, item="Hold frame 3 web")]) for hold, mm in ((1, 12), (2, 16))
    ],
    "an unnumbered space": [
        ("Hold 1.xlsx", [read(12, space="Topside tank")]),
        ("Hold 2.xlsx", [read(16, LATER, space="Topside tank")]),
    ],
    "two tanks alike": [[read(12, space="No.1 COT"), read(16, space="No.1 centre COT")]],
    "another as-built that day": [[read(12.5)], [read(12.4, kind="pit", as_built_mm=14)]],
    "no place, then another place": [[read(12, FIRST, space="WBT 1")], [read(16)], [read(15.9, LATER, space="WBT 2")]],
    "one of two brackets": [[read(12, item="Bracket"), read(16, item="Bracket (2)")], [read(16, NEXT_DAY, "Bracket")]],
    "a match taken by an older namesake": [
        [read(12, "2020-05-17", "A7", space="WBT 1")],
        [read(11.9, DAY, "B7", space="WBT 1", corrosion_addition_mm=5)],
        [{"item": "B7", "side": "P", "same_as": "A7"}],
        [read(16, "2022-05-17", "B7", space="WBT 2")],
    ],
    "thicker steel of a registered name": [
        [registered(read(0, as_built_mm=12))],
        [read(11.5, space="WBT 1", as_built_mm=12), read(13, space="WBT 2", as_built_mm=20)],
    ],
    "a correction with no limit": [[read(12.2)], [read(12, **UNLIMITED)]],
    "a correction drops the renewal": [
        [read(12, renewed_mm=16.5, report_no="7"), read(14, kind="pit", renewed_mm=16.5, report_no="7")],
        [read(12, report_no="7 Rev.1")],
    ],
}
# The table allows 20%, which is 13.2 mm.
UNDER_THE_TABLE = {
    "own limit later": [[read(12.8, **UNLIMITED)], [read(12.8, LATER, max_diminution_pct=30, **UNLIMITED)]],
    "role later": [[read(12.8, **UNLIMITED)], [read(12.8, LATER, role="other_deck", **UNLIMITED)]],
}
FOR_REVIEW = {
    "pitting not stated again": [
        [read(15), read(12.3, kind="pit", pitting_pct=30)],
        [read(15, LATER), read(12.1, LATER, kind="pit")],
    ],
    "an older report's member": [
        [read(15, member="side_frame"), read(12, kind="pit", member="side_frame")],
        [read(16, FIRST, member="web_frame")],
    ],
    "a thin spot in ever fewer readings": [
        [read(12), *[read(15)] * 4],
        [read(12.9, NEXT_DAY), read(15.5, NEXT_DAY)],
        [read(15, LATER)] * 2,
    ],
}
UNDECIDED = {
    "wasted under other names": [section(6, FIRST), section(13, names=("D-A", "B-A"))],
    "sound under other names": [section(13, FIRST), section(3, names=("D-A", "B-A"))],
    "a section that nothing places": [section(3) + members("X1", 15, member="other", section="FR80")],
    "a strap as gauged area": [
        [registered(row) for plate in (1, 2, 3) for row in members(f"DK{plate}", 0)],
        section(3) + strap("Strap", DAY, 4000),
    ],
    "discontinuous later": [section(3) + members("DK2", 20), members("DK2", 20, LATER, continuous="no")],
    "a strap under two names": [section(12, FIRST) + strap("Strap A", FIRST), section(17) + strap("Doubler 1", DAY)],
    "an older report's as-built": [section(13), members("DK1", 11, FIRST, as_built_mm=18, survey_type="annual")],
    "an older report's unknown member": [
        section(3) + members("DK2", 20),
        members("DK2", 15, FIRST, member="other", zone="other", survey_type="annual"),
    ],
    "a register under new names": [
        [registered(row) for row in section(0)],
        section(6, FIRST),
        [registered(row) for row in section(0, names=("D-A", "B-A"))],
        section(13, names=("D-A", "B-A")),
    ],
    "a correction with no section": [section(3), members("DK1", 13.5, section=None, breadth_mm=None)],
    "another type that day": [members("DK1", 3, section=None), members("Hatch", 3, section=None, survey_type="annual")],
}
PASSING = {
    "one more plate, in a sound flange": [
        section(3, FIRST) + members("DK2", 3, FIRST),
        section(4) + members("DK3", 11, breadth_mm=500),
    ]
}
CASES = [
    (name, ship, files, status)
    for ship, histories, status in (
        (BULKER, RENEW, "renew"),
        (KOREAN, UNDER_THE_TABLE, "renew"),
        (BULKER, FOR_REVIEW, "not_assessed"),
        (TANKER, UNDECIDED, "not_assessed"),
        (TANKER, PASSING, "ok"),
    )
    for name, files in histories.items()
]


def write(home, imo, step, file):
    name, rows = file if isinstance(file, tuple) else ("file.csv", file)
    rows = [{"imo": imo} | row for row in rows]
    table = [list(rows[0]), *(list(row.values()) for row in rows)]
    if name.endswith(".xlsx"):
        return home.write(f"{imo}-{step}/file.xlsx", workbook({name.removesuffix(".xlsx"): table}))
    return home.write(f"{imo}-{step}/{name}", as_csv(rows))


@pytest.fixture(scope="module")
def verdicts(module_home):
    imos = [made_up_imo(at) for at in range(len(CASES))]
    module_home.load("ships.csv", [ship | {"imo": imo} for imo, (_, ship, _, _) in zip(imos, CASES, strict=True)])
    for step in range(4):
        files = ((imo, case[2][step]) for imo, case in zip(imos, CASES, strict=True) if step < len(case[2]))
        module_home.table("ingest", *(write(module_home, imo, step, file) for imo, file in files))
    found = {ship["imo"]: ship for ship in module_home.table("status")}
    return {case[0]: found[imo] for imo, case in zip(imos, CASES, strict=True)}


@pytest.mark.parametrize(("name", "status"), [(name, status) for name, _, _, status in CASES])
def test_the_ships_status(verdicts, name, status):
    assert verdicts[name]["status"] == status and "Nothing on record covers" not in verdicts[name]["verdict"]


def test_the_receipt_warns_where_a_file_may_not_do_what_its_sender_means(home):
    def send(name, *rows):
        return home.load(name, [{"imo": SHIP["imo"]} | row for row in rows])["codes"]

    home.register()
    send("first.csv", read(12))
    send("second.csv", read(11))
    assert "replaced_since" in send("first.csv", read(12)) and "replaced_since" not in send("second.csv", read(11))
    assert "as_built_changed" in send("older.csv", read(14, FIRST, as_built_mm=14))
    bar = registered(read(0, item="DL", section="FR60", z1_m=18, z2_m=17.6))
    send("register.csv", bar | {"y1_m": 4, "y2_m": 4})
    assert "member_moved" in send("moved.csv", bar | {"y1_m": 1, "y2_m": 1})

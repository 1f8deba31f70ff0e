"""The condition step alone, with no warehouse."""

from datetime import date

from hullgauge.condition.basis import Basis
from hullgauge.condition.history import assess
from hullgauge.rules.rule_sets import BUILT_IN
from tests.support import frame, identified

# Made up. Z_mc = 0.9 x (10.75 - 1.2 ** 1.5) x 180² x 32 x 1.5 = 13.207 m³.
TANKER = {
    "ship_type": "oil_tanker",
    "rule_set": "allowance",
    "delivered": date(2000, 6, 1),
    "length_m": 180,
    "breadth_m": 32,
    "depth_m": 18,
    "block_coefficient": 0.8,
    "material_factor": 1.0,
}
BULKER = {"ship_type": "bulk_carrier", "rule_set": "csr_bc_2012", "delivered": date(2010, 6, 1)}


def box(section="FR60", **more):
    """A register: four deck and four bottom plates a side, each 4 m by 22 mm, and two side plates of 9 m by 16 mm."""
    lines = {
        f"{name}{n + 1}": (member, 22, 4 * n, z, 4 * n + 4, z)
        for name, member, z in (("DK", "deck_plate", 18), ("BT", "bottom_plate", 0))
        for n in range(4)
    }
    lines |= {f"SS{n + 1}": ("side_shell", 16, 16, 9 * n, 16, 9 * n + 9) for n in range(2)}
    names = ("member", "as_built_mm", "y1_m", "z1_m", "y2_m", "z2_m")
    return [
        {
            "item": item,
            "side": side,
            "section": section,
            "max_diminution_pct": 30,
            **dict(zip(names, line, strict=True)),
        }
        | more
        for item, line in lines.items()
        for side in "PS"
    ]


def gauging(register, deck=21.6, bottom=21.6, side=15.7, sides="PS", **more):
    """A reading of each member of the kinds that are given one."""
    means = {"deck_plate": deck, "bottom_plate": bottom, "side_shell": side}
    return [
        {"item": row["item"], "side": row["side"], "gauged_mm": means[row["member"]]} | more
        for row in register
        if means[row["member"]] is not None and row["side"] in sides
    ]


def play(days, ship=BULKER, register=None):
    """The results of each day. `days` has the readings by their ISO date."""
    basis = Basis(ship, BUILT_IN[ship["rule_set"]].for_ship(ship), register and frame(register))
    readings = {
        date.fromisoformat(day): identified(frame([{"side": "P", "kind": "general"} | row for row in rows]))
        for day, rows in sorted(days.items())
    }
    steps = assess(basis, readings, ()).steps
    return [steps[day].results for day in readings]


def verdict(results):
    return results[-1].rows["ship_verdicts"][0]


def section(results, criterion="annex_12", name="FR60"):
    standing = results[-1].rows["section_verdicts"]
    return next((row for row in standing if (row["section"], row["criterion"]) == (name, criterion)), None)

"""A made-up box, 20 m broad and 10 m deep, whose properties can be worked out on paper."""

from datetime import date

from tests.support import assess

ENDS = ("y1_m", "z1_m", "y2_m", "z2_m")
LINES = {
    "deck": ("deck_plate", (0, 10, 10, 10)),
    "side": ("side_shell", (10, 0, 10, 10)),
    "bottom": ("bottom_plate", (0, 0, 10, 0)),
}
TANKER = {
    "ship_type": "oil_tanker",
    "length_m": 130,
    "breadth_m": 20,
    "block_coefficient": 0.8,
    "material_factor": 1.0,
    "keel_laid": date(2001, 1, 1),
}


def member(item, kind, ends, **more):
    own = {
        "item": item,
        "member": kind,
        "section": "MID",
        "as_built_mm": 20.0,
        "corrosion_addition_mm": 4.0,
        **dict(zip(ENDS, ends, strict=True)),
    }
    return [own | {"side": side} | more for side in "PS"]


def box(deck=20.0, side=20.0, bottom=20.0, **more):
    gauged = {"deck": deck, "side": side, "bottom": bottom}
    return [row for item, line in LINES.items() for row in member(item, *line, gauged_mm=gauged[item], **more)]


def without_geometry(rows, **more):
    return [{name: value for name, value in row.items() if name not in ENDS} | more for row in rows]


def judged(rows, rules="csr_bc_2012", **ship):
    """The one section's verdict, or None, and its zones by name."""
    found = assess(rows, rules, **{"depth_m": 10} | ship).rows
    return next(iter(found["section_results"]), None), {zone["zone"]: zone for zone in found["section_zones"]}

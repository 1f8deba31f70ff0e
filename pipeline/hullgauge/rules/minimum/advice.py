"""Each item beside the minimum thickness of its ship type."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import polars as pl

from hullgauge.catalogue.frames import from_rows, stated
from hullgauge.catalogue.inputs import ENDS
from hullgauge.rules.minimum import classnk, tasneef
from hullgauge.rules.minimum.formula import Formulas, Given, Lacks
from hullgauge.rules.rule_sets import Ship

# By ship type: the formulas, and whether they give net thickness.
_BOOKS: dict[str, tuple[Callable[[Given], Formulas], bool]] = {
    "oil_tanker": (tasneef.oil_tanker, True),
    "dredger": (tasneef.dredger, True),
    "supply_vessel": (tasneef.supply_vessel, True),
    "barge": (tasneef.barge, True),
    "ore_carrier": (classnk.ore_carrier, False),
}
_INPUTS: tuple[str, ...] = ("member", "role", "framing", "spacing_mm", "steel_factor", "as_built_mm", "renewed_mm")
_INPUTS += ("corrosion_addition_mm", "voluntary_addition_mm")
_ORE_INPUTS = ("span_mm", "tank_top_m", "overflow_top_m", "tank_length_m", "tank_breadth_m", *ENDS)
_RESULTS = ("rule_minimum_mm", "rule_minimum_clause", "rule_minimum_advice")


def with_minimums(items: pl.DataFrame, ship: Ship) -> pl.DataFrame:
    if ship["ship_type"] not in _BOOKS:
        return items
    wanted = (*_INPUTS, *(_ORE_INPUTS if ship["ship_type"] == "ore_carrier" else ()))
    inputs = [name for name in wanted if stated(items, name)]
    cases = items.select(inputs).unique()
    advice = from_rows([advise(ship, case) for case in cases.iter_rows(named=True)], _RESULTS)
    return items.join(cases.hstack(advice), on=inputs, how="left", nulls_equal=True, maintain_order="left")


def advise(ship: Ship, item: dict[str, Any]) -> dict[str, Any]:
    formulas, net = _BOOKS[ship["ship_type"]]
    factors = {
        "hull_factor": ship.get("material_factor"),
        "material_factor": item.get("steel_factor") or ship.get("material_factor"),
    }
    values: list[tuple[float, str]] = []
    lacking: dict[str, None] = {}
    notes, first_clause = [], None
    for clause, formula in formulas(Given({**ship, **item, **factors})):
        first_clause = first_clause or clause
        try:
            values.append((round(formula(), 6), clause))
        except Lacks as lacks:
            lacking |= dict.fromkeys(name.replace("hull_factor", "material_factor") for name in lacks.args)
        except (ValueError, ZeroDivisionError):
            notes.append(f"The inputs lie outside the range of {clause}.")
    if lacking:
        notes.append(f"{'A further formula needs' if values else 'Needs'} {', '.join(lacking)}.")
    least, clause_met = max(values, default=(None, first_clause))
    if least is not None:
        notes.insert(0, _compare(item, least, net))
    return dict(zip(_RESULTS, (least, clause_met, " ".join(notes) or None), strict=True))


def _compare(item: dict[str, Any], least: float, net: bool) -> str:
    addition = item.get("corrosion_addition_mm") if net else 0.0
    gross = least + (addition or 0)
    offered = (item.get("as_built_mm") or gross) - ((item.get("voluntary_addition_mm") or 0) if net else 0)
    below = []
    if round(offered - gross, 6) < 0:
        below.append("As-built thickness is below the rule minimum; check the figure.")
    if round((item.get("renewed_mm") or gross) - gross, 6) < 0:
        below.append("The new plate is below the rule minimum.")
    if addition is None:
        return " ".join([*below, f"The minimum is {least:.2f} mm net; the gross figure needs corrosion_addition_mm."])
    return " ".join([*below, f"A replacement needs at least {gross:.2f} mm."])

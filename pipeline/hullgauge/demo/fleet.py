"""The demo's made-up fleet: its registers, surveys and decisions, and one report with a slipped decimal point.

No ship's next renewal survey falls before 2029, so none is overdue until then.
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from hullgauge.demo import hulls
from hullgauge.demo.corrosion import made_up_imo
from hullgauge.demo.forms import tm_forms
from hullgauge.intake.options import Options
from hullgauge.intake.read import read_file

_PREFIX = "made-up"
_SECTIONS = ("FR90", "FR130", "FR170")
_COATING_YEARS = 4


@dataclass(frozen=True)
class _Ship:
    """`rate` is mm a year once the coating has gone. The deck of the second section loses `worst` times that."""

    particulars: dict[str, Any]
    section: list[hulls.Row]
    deck_mm: float
    surveys: tuple[str, ...]
    rate: float
    worst: float = 1.0
    changed_firm: bool = False


def _ship(
    name: str, kind: str, rules: str, keel: str, delivered: str, size: tuple[float, float, float], **more: object
) -> dict[str, Any]:
    dates = {"keel_laid": keel, "delivered": delivered}
    dimensions = dict(zip(("length_m", "breadth_m", "depth_m"), size, strict=True))
    steel = {"block_coefficient": 0.84, "material_factor": 0.78, "fleet": "Made-up fleet"}
    return {"name": f"Made-up {name}", "ship_type": kind, "rule_set": rules, **dates, **dimensions, **steel, **more}


_PANAMAX = (217, 32.2, 19.6)
_SHIPS = (
    _Ship(
        _ship("Albatross", "bulk_carrier", "csr_bc_2012", "2008-02-11", "2009-06-15", _PANAMAX, sister_group="Seabird"),
        hulls.bulk_carrier(),
        24,
        ("2014-05-20", "2019-05-14", "2024-05-21"),
        0.125,
        1.9,
    ),
    _Ship(
        _ship("Petrel", "bulk_carrier", "csr_bc_2012", "2009-09-01", "2010-11-10", _PANAMAX, sister_group="Seabird"),
        hulls.bulk_carrier(),
        24,
        ("2015-10-20", "2020-10-13", "2025-10-21"),
        0.088,
    ),
    _Ship(
        _ship("Tern", "bulk_carrier", "csr_h", "2019-08-05", "2020-09-21", _PANAMAX),
        hulls.bulk_carrier(),
        24,
        ("2023-08-22", "2025-08-26"),
        0.06,
    ),
    _Ship(
        _ship("Walrus", "oil_tanker", "allowance", "1999-10-04", "2000-12-01", (195, 32.0, 18.0), material_factor=1.0),
        hulls.wing_tanks(16, 18, "Cargo tank", 19),
        19,
        ("2010-11-02", "2015-11-03", "2020-11-10", "2025-11-04"),
        0.06,
        2.2,
    ),
    _Ship(
        _ship("Narwhal", "ore_carrier", "allowance", "2004-03-15", "2005-09-05", (280, 46.0, 24.0)),
        hulls.wing_tanks(23, 24, "Ore hold", 30, 4.5),
        30,
        ("2015-08-11", "2020-08-18", "2025-08-12"),
        0.072,
        changed_firm=True,
    ),
)

# A remark in Albatross's last report, which raises the demo's one question.
_REMARKED, _REMARK = "Hold 2 / frame 83", "Buckled at the lower bracket"
_REPAIR = {"ship": "Albatross", "date": "2024-05-28", "decision": "renewed", "side": "S", "reference": "Made-up job 40"}
_DECISIONS = (
    _REPAIR | {"item": "FR130 Deck longitudinal-7"},
    _REPAIR | {"item": "FR130 Deck longitudinal-7 flange"},
    {"ship": "Narwhal", "date": "2025-08-20", "decision": "coated", "space": "Ballast tank 1", "coating": "good"},
    {
        "ship": "Walrus",
        "date": "2025-11-12",
        "decision": "condition_of_class",
        "section": "FR130",
        "due": "2027-11-30",
        "reference": "CC-1",
        "note": "Restore the deck's strength",
    },
)


def is_made_up(name: str) -> bool:
    return name.startswith(_PREFIX)


def write_fleet(folder: Path) -> list[Path]:
    """The same bytes every time."""
    folder.mkdir(parents=True, exist_ok=True)
    written: dict[str, pl.DataFrame] = {
        "ships": pl.DataFrame([{"imo": made_up_imo(at)} | ship.particulars for at, ship in enumerate(_SHIPS)])
    }
    files: dict[str, bytes] = {}
    for at, ship in enumerate(_SHIPS):
        name = ship.particulars["name"].split()[-1].lower()
        written[f"{name}-structure"] = register = _register(made_up_imo(at), ship)
        items = read_file(register.write_csv().encode(), Options()).tables["structure"].rows
        written |= {f"{name}-{day}": rows for day, rows in _surveys(ship, items, np.random.default_rng(at)).items()}
        if ship.changed_firm:
            last = f"{name}-{ship.surveys[-1]}"
            forms = tm_forms(written["ships"].row(at, named=True), items, written.pop(last))
            files |= {f"{last}-{form}.xlsx": data for form, data in forms.items()}
    remarked = (pl.col("item") == _REMARKED) & (pl.col("side") == "P") & (pl.col("point") == 1)
    last = "albatross-2024-05-21"
    written[last] = written[last].with_columns(remarks=pl.when(remarked).then(pl.lit(_REMARK)))
    written["decisions"] = _decisions(written["ships"])
    slip = (
        written["petrel-2025-10-21"]
        .head(12)
        .with_columns(survey_date=pl.lit("2025-11-18"), survey_type=pl.lit("other"))
    )
    written["petrel-bad-report"] = slip.with_columns(slip["gauged_mm"].scatter(2, round(10 * slip["gauged_mm"][2])))
    files = {f"{name}.csv": rows.write_csv().encode() for name, rows in written.items()} | files
    for name, data in files.items():
        (folder / f"{_PREFIX}-{name}").write_bytes(data)
    return [folder / f"{_PREFIX}-{name}" for name in files]


def _decisions(ships: pl.DataFrame) -> pl.DataFrame:
    imos = {name.split()[-1]: imo for name, imo in ships.select("name", "imo").iter_rows()}
    rows = [{"imo": imos[row["ship"]], "by": "Made-up office"} | row for row in _DECISIONS]
    return pl.DataFrame(rows).drop("ship")


def _register(imo: int, ship: _Ship) -> pl.DataFrame:
    rows = [
        row | {"item": f"{section} {row['item']}", "section": section} for section in _SECTIONS for row in ship.section
    ]
    rows += hulls.strakes_and_frames(ship.deck_mm, holds=ship.particulars["ship_type"] == "bulk_carrier")
    limit = (
        {"max_diminution_pct": 25} if ship.particulars["rule_set"] == "allowance" else {"corrosion_addition_mm": 3.5}
    )
    own = {"imo": imo, "side": "P&S", "length_mm": hulls.PLATE_LENGTH_MM, "spacing_mm": 800, **limit}
    return pl.DataFrame([own | row for row in rows], infer_schema_length=None)


def _surveys(ship: _Ship, items: pl.DataFrame, random: np.random.Generator) -> dict[str, pl.DataFrame]:
    spaces = {space: random.lognormal(0, 0.18) for space in sorted(set(items["space"]))}
    in_worst = (items["section"] == _SECTIONS[1]) & items["member"].is_in(
        ("deck_plate", "deck_longitudinal", "sheer_strake", "topside_plate")
    )
    rate = ship.rate * items["space"].replace_strict(spaces).to_numpy() * random.lognormal(0, 0.22, items.height)
    rate *= np.where(in_worst.fill_null(False), ship.worst, 1)
    as_built, delivered = items["as_built_mm"].to_numpy(), date.fromisoformat(ship.particulars["delivered"])
    allowed = 0.25 * as_built if ship.particulars["rule_set"] == "allowance" else 3.5
    exposed_from = np.full(items.height, float(_COATING_YEARS))
    reports = {}
    for day in ship.surveys:
        age = (date.fromisoformat(day) - delivered).days / 365.25
        loss = rate * (age - exposed_from).clip(0)
        # Wasted plates were renewed at earlier surveys. The last survey's are still to do.
        renewed = (loss > allowed - 0.15) & (day != ship.surveys[-1])
        exposed_from = np.where(renewed, age + _COATING_YEARS, exposed_from)
        survey = items.select(
            "imo", "item", "side", renewed_mm=pl.when(pl.Series(renewed)).then("as_built_mm")
        ).with_columns(
            survey_date=pl.lit(day),
            survey_type=pl.lit("renewal" if round(age) % 5 == 0 else "intermediate"),
            firm=pl.lit("Made-up Gauging"),
        )
        points = (
            np.minimum(as_built, as_built - loss + random.normal(0, 0.12, items.height)).round(1) for _ in range(2)
        )
        reports[day] = pl.concat(survey.with_columns(point=at + 1, gauged_mm=read) for at, read in enumerate(points))
    return reports

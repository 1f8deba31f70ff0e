"""The built-in rule sets, users' rule files, and the ships that each can apply to."""

from __future__ import annotations

import hashlib
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from dateutil.relativedelta import relativedelta

from hullgauge.rules.age import renewal_number
from hullgauge.rules.rule_file import Allowance, RuleFile, TableRow

__all__ = ["BUILT_IN", "EDITION", "RuleFile", "RuleSet", "Ship", "misfit"]

# Raise this with any change that can alter a stored result. The next ingest then reassesses every survey.
EDITION = 3

Ship = Mapping[str, Any]

GIRDER_OVER_YEARS = 10  # CSR-H Pt 1 Ch 13 Sec 2 [2.2.1]; CSR-OT Sec 12/1.2.3.1 with IACS UR Z10.4 9.1.1.1
GIRDER_FROM_RENEWAL_NO = 3  # CSR-BC: IACS UR Z10.2 and Z10.5 9.1.1.1


@dataclass(frozen=True)
class RuleSet:
    """`csr_girder` is whether sections are judged by the deck, neutral axis and bottom zones, and not just advised."""

    name: str
    clause: str
    version: str
    csr: bool = False
    substantial_pct: int = 75
    coating_alternative: bool = False
    allowances: Mapping[str, Allowance] = field(default_factory=dict)
    rows: tuple[TableRow, ...] = ()
    local: Allowance | None = None
    own_limits_outrank: bool = False
    table_basis: str = "rule_file"
    bulk_carrier: bool = False
    csr_girder: bool = False
    former: tuple[RuleSet, ...] = ()
    """The rule sets that a ship's readings were judged by before, latest first. Their flags outlast them."""

    @classmethod
    def from_file(cls, name: str, rules: RuleFile) -> RuleSet:
        digest = hashlib.sha256(rules.model_dump_json().encode()).hexdigest()[:8]
        return cls(
            name,
            rules.clause,
            f"{name}/{EDITION}+{digest}",
            substantial_pct=rules.substantial_pct,
            coating_alternative=rules.coating_alternative,
            allowances=rules.by_member(),
            rows=tuple(rules.rows),
            local=rules.local,
            own_limits_outrank=rules.own_limits_outrank,
        )

    def for_ship(self, ship: Ship) -> RuleSet:
        """These rules with what depends on the ship's type settled."""
        if not self.csr:
            return self
        # UR Z10.2 and Z10.5 2.4.2 accept coating in place of annual gauging. Z10.4 2.4.2, for tankers, does not.
        bulk_carrier = ship["ship_type"] == "bulk_carrier" and self.name != "csr_ot"
        return replace(self, bulk_carrier=bulk_carrier, coating_alternative=bulk_carrier)

    def girder_required(self, ship: Ship, day: date) -> bool:
        """Whether the CSR require the hull girder to be evaluated at a renewal survey on this day."""
        if not self.csr:
            return False
        if self.name == "csr_bc_2012":
            return renewal_number(ship, day) >= GIRDER_FROM_RENEWAL_NO
        return bool(day > ship["delivered"] + relativedelta(years=GIRDER_OVER_YEARS))


def _built_in(name: str, clause: str, **traits: Any) -> RuleSet:
    return RuleSet(name, clause, f"{name}/{EDITION}", **traits)


def _bundled(name: str) -> RuleSet:
    text = (Path(__file__).parent / "tables" / f"{name}.toml").read_text(encoding="utf-8")
    return replace(RuleSet.from_file(name, RuleFile(**tomllib.loads(text))), table_basis="rule_table")


_CSR_BULK_CARRIER = {"csr": True, "csr_girder": True, "bulk_carrier": True, "coating_alternative": True}
BUILT_IN = {
    rules.name: rules
    for rules in (
        _built_in("csr_bc_2012", "CSR-BC (July 2012) Ch 13 Sec 2 [1.2.1]", **_CSR_BULK_CARRIER),
        _built_in("csr_h", "CSR-H Pt 1 Ch 13 Sec 2 [2.1.1] and [2.1.3]", **_CSR_BULK_CARRIER),
        _built_in("csr_ot", "CSR-OT Sec 12/1.4.2.1 and 1.2.2.3", csr=True),
        _built_in("allowance", "Allowable diminution; substantial corrosion past 75% of it (IACS UR Z10)"),
        _bundled("kr_class_1"),
        _bundled("kr_class_2"),
    )
}

# The first day of contract, and the least length by ship type. CSR-BC Ch 1 Sec 1 [1.1], CSR-OT Sec 1/1.1.1.1,
# and CSR-H Pt 1 Ch 1 Sec 1 [1].
_CSR_APPLIES = {
    "csr_bc_2012": (date(2006, 4, 1), {"bulk_carrier": 90}),
    "csr_ot": (date(2006, 4, 1), {"oil_tanker": 150}),
    "csr_h": (date(2015, 7, 1), {"bulk_carrier": 90, "oil_tanker": 150}),
}
# KR Pt 1 Annex 1-5 Table 1, note 1
_KR_CLASS_1_AFTER, _KR_CLASS_1_LENGTH_M = date(1998, 7, 1), 90
_DRY_CARGO = ("bulk_carrier", "ore_carrier", "dredger")
# The register has no date of contract. No ship is taken to have been longer than this in the building.
_LONGEST_BUILD = relativedelta(years=5)


def misfit(ship: Ship, rules: RuleSet) -> str | None:
    """Why this rule set cannot apply to the ship. What the register leaves blank is not held against her."""
    if rules.name not in BUILT_IN or rules.version != BUILT_IN[rules.name].version:
        return None
    why = _csr_misfit(ship, rules.name) if rules.csr else _kr_misfit(ship, rules.name)
    return why and f"The rule set {rules.name} {why}."


def _csr_misfit(ship: Ship, name: str) -> str | None:
    first_contract, least_length = _CSR_APPLIES[name]
    kind, length = ship["ship_type"], ship.get("length_m")
    if kind not in least_length:
        return f"is for the ship type {' or '.join(least_length)}, and this ship's is {kind}"
    if ship["delivered"] < first_contract:
        return f"is for ships contracted from {first_contract}, and this one was delivered on {ship['delivered']}"
    if length is not None and length < least_length[kind]:
        return f"is for ships of this type of {least_length[kind]} m and up, and this one is {length:g} m"
    return None


def _kr_misfit(ship: Ship, name: str) -> str | None:
    kind, length, delivered = ship["ship_type"], ship.get("length_m"), ship["delivered"]
    short = length is not None and length < _KR_CLASS_1_LENGTH_M
    long_or_tanker = kind == "oil_tanker" or (length is not None and not short)
    class_1 = f"ships built to the rules after {_KR_CLASS_1_AFTER} that carry liquid cargo or are of 90 m and up"
    if name == "kr_class_1" and delivered <= _KR_CLASS_1_AFTER:
        return f"is for {class_1}, and this one was delivered on {delivered}"
    if name == "kr_class_1" and short and kind in _DRY_CARGO:
        return f"is for {class_1}, and this one is {length:g} m"
    if name == "kr_class_2" and long_or_tanker and delivered > _KR_CLASS_1_AFTER + _LONGEST_BUILD:
        return f"is not for {class_1}: they take kr_class_1"
    return None

"""What the catalogue says of a column."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Type = Literal["text", "integer", "number", "date", "timestamp", "boolean"]

_UNIT_BY_ENDING = {
    "_mm_per_year": "mm/year",
    "_t_m3": "t/m³",
    "_mm": "mm",
    "_pct": "%",
    "_cm2": "cm²",
    "_m3": "m³",
    "_m4": "m⁴",
    "_m": "m",
    "_deg": "degrees",
    "_years": "years",
    "_bytes": "bytes",
}


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    meaning: str
    values: tuple[str, ...] = ()

    @property
    def unit(self) -> str:
        """A quantity's name ends in its unit."""
        return next((unit for ending, unit in _UNIT_BY_ENDING.items() if self.name.endswith(ending)), "")


def names(text: str) -> tuple[str, ...]:
    return tuple(text.split())

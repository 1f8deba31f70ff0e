"""What a minimum thickness formula is given, and how it says that an input is lacking."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

Formulas = Iterator[tuple[str, Callable[[], float]]]

STIFFENERS = ("deck_longitudinal", "bottom_longitudinal", "other_longitudinal", "side_frame")
PRIMARY_MEMBERS = ("web_frame", "floor", "bottom_girder")
BULKHEADS = ("longitudinal_bulkhead", "transverse_bulkhead")
SIDES = ("side_shell", "sheer_strake")
BOTTOM = ("bottom_plate", "bilge_plate")


class Lacks(Exception):
    """Names the register columns that a formula needs."""


class Given:
    """A ship's particulars and an item's description."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = values
        self.member: str = values["member"]
        self.role: str | None = values.get("role")

    def need(self, *names: str) -> list[Any]:
        if lacking := [name for name in names if self.values.get(name) is None]:
            raise Lacks(*lacking)
        return [self.values[name] for name in names]

    def l_k(self) -> tuple[float, float]:
        length, k = self.need("length_m", "material_factor")
        return length, k

    def l_k_s(self) -> tuple[float, float, float]:
        """Rule length L in m, material factor k, and stiffener spacing s in m."""
        length, k, spacing_mm = self.need("length_m", "material_factor", "spacing_mm")
        return length, k, spacing_mm / 1000

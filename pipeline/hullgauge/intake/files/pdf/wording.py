"""What the reader must ask about the trade's words. The layouts know them, and answer."""

from __future__ import annotations

from typing import Protocol

from hullgauge.intake.files.lines import Lines, Role, Spacer


class Wording(Protocol):
    def mended(self, text: str, /) -> str:
        """A header on one line, with its broken and clipped words made whole."""

    def role(self, text: str, /) -> Role | None: ...

    def header_around(self, lines: Lines, at: int, floor: int, spacer: Spacer) -> range | None:
        """The lines of the header that line `at` opens, if it opens one. It reaches no higher than `floor`."""

    def is_particular(self, text: str) -> bool:
        """Whether this labels a particular, such as the ship or the tank."""

    def is_furniture(self, text: str) -> bool: ...

    def is_total(self, text: str) -> bool: ...

    def is_not_readings(self, text: str) -> bool:
        """Whether this title is of figures that are not readings, such as a sketch's or a calibration's."""

"""The rows of a sheet that are not data: particulars, titles, totals and signatures."""

from __future__ import annotations

import re

from hullgauge.findings import Findings
from hullgauge.intake.files.sheet import Row, Sheet
from hullgauge.intake.layouts.general import general_particulars
from hullgauge.intake.layouts.particulars import OF_THE_FILE, Particulars, label_of, read_particulars, stated_unit
from hullgauge.intake.layouts.titles import Outline
from hullgauge.intake.values.words import is_total


class Aside:
    """Keeps the particulars in force while a sheet is read downward."""

    def __init__(self, sheet: Sheet, findings: Findings) -> None:
        self.sheet, self.findings = sheet, findings
        self.particulars: Particulars = {}
        self.unit: str | None = None
        self.places: dict[str, str] = {}
        """The tank, frame and so on that the particulars name."""
        self.just_named: dict[str, str] = {}
        """Those of them that the last row named."""
        self.outline = Outline()
        self.general: dict[str, str] = {}
        """The report's general particulars, each as it was first written."""

    @staticmethod
    def is_labelled(row: Row) -> bool:
        first = next(text for text in row if text)
        return label_of(first.partition(":")[0]) is not None

    def take(self, index: int, row: Row) -> list[str]:
        """Note a row's particulars, and return the rest of its text."""
        found, titles = read_particulars(self.sheet, index, row)
        self.particulars |= found
        self.general = general_particulars(tuple(row)) | self.general
        named = self.just_named = dict(
            _place(name, place.value or "") for name, place in found.items() if name not in OF_THE_FILE
        )
        if not named.items() <= self.places.items():
            self.places |= named
            self.outline.start_again()
        self.unit = stated_unit(found, titles) or self.unit
        if any(map(is_total, titles)) and any(re.match(r"\d", text) for text in titles):
            self.skip_total(index, row)
        return titles

    def skip_total(self, index: int, row: Row) -> None:
        column = next(column for column, text in enumerate(row) if is_total(text))
        place = self.sheet.place(index, column, row[column])
        self.findings.add("note", "total_row", "A row of totals is not a plate, and was not read.", "", [place])


def _place(label: str, text: str) -> tuple[str, str]:
    if label == "hold":
        return "space", text if "hold" in text.lower() else f"Hold {text}"
    return label, text

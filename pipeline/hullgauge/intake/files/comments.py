"""The comments and text boxes of an Office Open XML sheet, which lie in parts of their own."""

from __future__ import annotations

from hullgauge.intake.files.marks import Marks
from hullgauge.intake.files.markup import Attributes, XmlReader
from hullgauge.intake.files.ooxml import linked_parts
from hullgauge.intake.files.sheet import Cell
from hullgauge.intake.files.xlsx.spelling import address
from hullgauge.intake.files.zips import Package


def add_comments(package: Package, sheet_part: str, marks: Marks) -> None:
    """Excel repeats a threaded comment as a note for older versions, so the thread takes that note's place."""
    threaded: set[Cell] = set()
    for kind in ("threadedComment", "comments", "drawing"):
        for part in linked_parts(package, sheet_part, kind):
            if part.endswith(".xml"):
                (reader := _TextReader()).read(package.index(part))
                for cell, text in reader.found:
                    if kind != "comments" or cell not in threaded:
                        marks.note(*cell, text)
                if kind == "threadedComment":
                    threaded.update(cell for cell, _ in reader.found)


class _TextReader(XmlReader):
    """Finds each comment with its cell, and each shape's text with the cell under its top left corner."""

    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[Cell, str]] = []
        self._row = self._column = 0
        self._pieces: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("comment", "threadedComment"):
            self._row, self._column = address(attributes.get("ref", "A1").partition(":")[0])
        elif tag in ("p", "br"):
            self._pieces.append(" ")

    def text(self, text: str) -> None:
        if self.path[-2:] == ["from", "row"]:
            self._row = int(text)
        elif self.path[-2:] == ["from", "col"]:
            self._column = int(text)
        elif self.path[-1] in ("t", "text") and not {"rPh", "Fallback"} & set(self.path):
            self._pieces.append(text)

    def end(self, tag: str) -> None:
        if tag in ("comment", "threadedComment", "sp"):
            self.found.append(((self._row, self._column), "".join(self._pieces)))
            self._pieces = []

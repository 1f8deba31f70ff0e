"""What an .xlsx's styles and rich text do to the meaning of a cell."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from hullgauge.intake.files import limits
from hullgauge.intake.files.formats import PLAIN, Font, Style, kind_of
from hullgauge.intake.files.markup import Attributes, XmlReader, is_true
from hullgauge.intake.files.zips import Package

# Each run's text, and its font. None where it has no font of its own and so takes the cell's.
Runs = list[tuple[str, Font | None]]

_STYLES, _STRINGS = "xl/styles.xml", "xl/sharedStrings.xml"
_LONG = 500
_DECLARED_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']\+?0*([0-9]{1,20})""")
_ESCAPED_SPACE = re.compile(r"_x000[9AD]_")


@dataclass
class Styles:
    """Only what is out of the ordinary, by the number that cells give for it."""

    cells: dict[int, Style] = field(default_factory=dict)
    rich: dict[int, Runs] = field(default_factory=dict)
    striking_rules: list[int] = field(default_factory=list)
    """The conditional formats that strike a cell."""
    long: dict[int, int] = field(default_factory=dict)
    """The length of each long shared text, which the parser copies into every cell that has it."""
    added_texts: list[str] = field(default_factory=list)
    """Texts with a figure, which number formats show beside their cells' values."""

    @property
    def strike(self) -> bool:
        return any(style.struck for style in self.cells.values())


def styles_of(package: Package) -> Styles:
    styles = Styles()
    if _STYLES in package:
        reader = _StyleReader()
        reader.read(package.index(_STYLES))
        styles.cells, styles.striking_rules = reader.styles(), reader.striking_rules
        quoted = (text for code in reader.codes.values() for text in code.split('"')[1::2])
        styles.added_texts = [text for text in quoted if any(map(str.isdigit, text))]
    if _STRINGS in package:
        words, longest = _skim(package.chunks(_STRINGS, limits.FILE_BYTES))
        marked_in_part = b"rPr" in words and (b"strike" in words or b"superscript" in words or styles.strike)
        if marked_in_part or longest > _LONG or b"DOCTYPE" in words:
            texts = RichText()
            texts.read(package.chunks(_STRINGS))
            styles.rich, styles.long = texts.rich if marked_in_part else {}, texts.long
    return styles


def _skim(chunks: Iterable[bytes]) -> tuple[set[bytes], int]:
    """The words in the shared texts that call for a real parse, and the bytes of the longest text.

    Reading to the end also checks the CRC, which the native parser does not.
    """
    words, tail, longest = set(), b"", 0
    for chunk in chunks:
        chunk, tail = tail + chunk, chunk[-_LONG:]
        words |= {word for word in (b"strike", b"superscript", b"rPr", b"DOCTYPE") if word in chunk}
        longest = max(longest, *map(len, chunk.split(b"si>")))
        # The parser makes room for as many as are declared, and ends the process if it cannot.
        for declared in _DECLARED_COUNT.findall(chunk):
            limits.hold("shared texts", int(declared), limits.CELLS)
    return words, longest


class _StyleReader(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self.codes: dict[int, str] = {}
        self.fonts: list[bool] = []
        self.formats: list[tuple[int, int]] = []
        self.striking_rules: list[int] = []
        self._rules = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        match self.path[1:]:
            case ["numFmts", "numFmt"]:
                self.codes[int(attributes.get("numFmtId", 0))] = attributes.get("formatCode", "")
            case ["fonts", "font"] | ["fonts", "AlternateContent", "Fallback", "font"]:
                self.fonts.append(False)
            case ["fonts", "font", "strike"] | ["fonts", "AlternateContent", "Fallback", "font", "strike"]:
                self.fonts[-1] = is_true(attributes.get("val", "1"))
            case ["cellXfs", "xf"] | ["cellXfs", "AlternateContent", "Fallback", "xf"]:
                self.formats.append((int(attributes.get("numFmtId", 0)), int(attributes.get("fontId", 0))))
                limits.hold("styles", len(self.formats), limits.STYLES)
            case ["dxfs", "dxf"]:
                self._rules += 1
            case ["dxfs", "dxf", "font", "strike"] if is_true(attributes.get("val", "1")):
                self.striking_rules.append(self._rules - 1)
                limits.hold("styles", len(self.striking_rules), limits.STYLES)

    def styles(self) -> dict[int, Style]:
        struck = {font for font, strike in enumerate(self.fonts) if strike}
        kinds = {number: kind_of(self.codes.get(number), number) for number in {number for number, _ in self.formats}}
        every = (Style(kinds[number], font in struck) for number, font in self.formats)
        return {number: style for number, style in enumerate(every) if style != Style()}


class RichText(XmlReader):
    """Keeps the texts that have runs in a font of their own, by their place among all the texts."""

    def __init__(self) -> None:
        super().__init__()
        self.rich: dict[int, Runs] = {}
        self.long: dict[int, int] = {}
        self._count = 0
        self._runs: Runs = []
        self._font: Font | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "rPr":
            self._font = PLAIN
        elif tag == "strike":
            self._font = (self._font or PLAIN)._replace(struck=is_true(attributes.get("val", "1")))
        elif tag == "vertAlign":
            self._font = (self._font or PLAIN)._replace(raised=attributes.get("val") == "superscript")

    def text(self, text: str) -> None:
        if self.path[-1] == "t" and "rPh" not in self.path:
            self._runs.append((_ESCAPED_SPACE.sub(" ", text), self._font))

    def end(self, tag: str) -> None:
        if tag == "r":
            self._font = None
        elif tag in ("si", "is"):
            if any(font is not None for _, font in self._runs):
                self.rich[self._count] = self._runs
            if (length := sum(len(text) for text, _ in self._runs)) > _LONG:
                self.long[self._count] = length
            self._count, self._runs = self._count + 1, []

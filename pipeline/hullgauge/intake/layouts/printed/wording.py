"""The trade's words, as the PDF reader asks about them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise, product

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.intake.files.pdf.wording import Role
from hullgauge.intake.layouts.headers import Header, header
from hullgauge.intake.layouts.particulars import label_of
from hullgauge.intake.options import Options
from hullgauge.intake.values.words import is_page_furniture, is_total, plain_words, word_set

# What a clipped word may have been.
_WHOLE = [
    "thickness",
    "original",
    "gauged",
    "maximum",
    "minimum",
    "allowable",
    "diminution",
    "renewal",
    "voluntary",
    "addition",
    "corrosion",
    "remaining",
    "reading",
    "measured",
    "nominal",
    "structural",
    "member",
    "description",
    "position",
    "location",
    "letter",
    "number",
    "forward",
    "starboard",
    "component",
    "required",
    "transverse",
    "section",
]
_HEADER_WORDS = word_set(f"{' '.join(_WHOLE)} as built or and of mm pct inch mean plate strake item frame p s aft port")
_NAMES = ("item", "identifier", "member", "description", "position", "frame", "location", "name")
_MEASURES = ("gauged", "as_built", "max_diminution", "renewal", "stated", "corrosion_addition", "thickness", "earlier")
_CAPTIONS = word_set("section part at")
_CAPTION_WORDS = _CAPTIONS | word_set("first second third transverse frame number upper mid middle lower")
_NOT_READINGS = word_set("sketch drawing diagram expansion calibration certificate summary contents")
_TITLE_WORDS = word_set("thickness measurement ultrasonic report of")
_COLUMNS = sorted({name for names in FIELDS.values() for name in names})
_LONGEST = 120


class TradeWording:
    def __init__(self, options: Options) -> None:
        self._options = options
        self.mended = lru_cache(maxsize=4096)(self._mended)
        self.role = lru_cache(maxsize=4096)(self._role)

    def _header(self, text: str) -> Header:
        found = header(text, self._options)
        return found if any(found) else Header(header(text, self._options, ships=True).field)

    def _mended(self, text: str) -> str:
        lines = _unbroken([" ".join(line.split()) for line in text.split("\n")])
        plain = " ".join(lines)
        if len(plain) > _LONGEST:
            return plain
        # Cut short, "(mm)" and "_mm" would pass for metres.
        if plain.endswith(("(m", "[m")) or (f"{plain.lower()}m" in _COLUMNS and plain.lower() not in _COLUMNS):
            lines[-1] += "m"
        if f"{plain.lower()}ct" in _COLUMNS:
            lines[-1] += "ct"
        joinings = [*islice(_joinings(lines), 16), "".join(lines)]
        whole = filter(None, map(_completed, joinings))
        # Broken after its first letter, "Side" must not pass for a header of the starboard side.
        known = [one for one in joinings if any(self._header(one))] or [one for one in whole if self._header(one).field]
        return next((one for one in known if self._header(one).field), known[0] if known else plain)

    def _role(self, text: str) -> Role | None:
        text = self.mended(text)
        found, words = self._header(text), plain_words(text).split()
        if not words or len(text) > _LONGEST:
            return "word" if re.fullmatch(r"[(\[].*", text) else None
        if text.isdigit() and not found.when:
            return None
        if len(words) > 1 and "measurement" in words and set(words) <= _TITLE_WORDS:
            return None
        if (
            found.field == "thickness"
            or found.phase
            or (found.field == "gauged_mm" and found.point in ("forward", "aft"))
        ):
            return "group"
        if found.field:
            return "name" if found.field in _NAMES else "measure" if found.field.startswith(_MEASURES) else "field"
        if found.when:
            return "group"
        if any(found):
            return "side" if found.side else "point" if found.point else "unit"
        begun = words[0] in _CAPTION_WORDS or re.fullmatch(r"\d(st|nd|rd|th)", words[0])
        if begun and set(words) & _CAPTIONS and all(word in _CAPTION_WORDS or word[0].isdigit() for word in words):
            return "caption"
        return "word" if set(words) <= _HEADER_WORDS else None

    def is_register(self, texts: Sequence[str]) -> bool:
        """A ship register, the names that a wide table leaves on its first page, or a logger's grid."""
        ships = {header(text, self._options, ships=True).field for text in texts}
        items = {header(text, self._options).field for text in texts}
        gridded = self.role(texts[0]) == "name" and list(texts[1:3]) in (["1", "2"], ["A", "B"], ["P", "S"])
        listed = len(items & {*_NAMES, "side"}) > 1 and len(items - {None}) > 2 and "item" in items
        return len(ships & {"imo", "ship_type", "rule_set", "delivered"}) > 2 or listed or gridded

    def is_particular(self, text: str) -> bool:
        named = re.search(r"\bIMO\b.{0,12}\d{7}|\b(in|units?:?) (inch|mils?\b)", text, re.IGNORECASE)
        return bool(named) or label_of(re.split(r"[:：=]|\.{3}", text)[0]) is not None

    def is_furniture(self, text: str) -> bool:
        return is_page_furniture(text) or bool(re.search(r"(?i)\b(page|sheet)\W*\d+\s*(of|/|$)", text))

    def is_total(self, text: str) -> bool:
        return is_total(text)

    def is_not_readings(self, text: str) -> bool:
        return bool(_NOT_READINGS.intersection(plain_words(text).split()))


def _unbroken(lines: list[str]) -> list[str]:
    """Join the breaks that are surely inside a word. "Thicknes" over "s" is not the starboard thickness."""
    whole = lines[:1]
    for line in lines[1:]:
        start, rest = re.split(r"[^A-Za-z]", whole[-1])[-1].lower(), re.split(r"[^A-Za-z]", line)[0].lower()
        if start and rest and any(word.startswith(start + rest) for word in _WHOLE):
            whole[-1] += line
        else:
            whole.append(line)
    return whole


def _joinings(lines: list[str]) -> Iterator[str]:
    """Each break may have been at a space. Between two letters, it may have been inside a word."""
    inside = (re.fullmatch(r"[a-z_]{2}|[A-Z][A-Za-z]", one[-1:] + other[:1]) for one, other in pairwise(lines))
    for joints in product(*((" ", "") if letters else (" ",) for letters in inside)):
        yield "".join(line + joint for line, joint in zip(lines, (*joints, ""), strict=True))


def _completed(text: str) -> str | None:
    """A cell too narrow for its header hides the end of it, or both ends if it is centred."""
    if "_" in text:
        fitting = [name for name in _COLUMNS if text.lower() in name]
        return fitting[0] if len(fitting) == 1 else None
    whole = " ".join(map(_whole_word, text.split()))
    return whole if whole != text else None


@lru_cache(maxsize=4096)
def _whole_word(word: str) -> str:
    part = word.lower().strip(".…")
    fitting = [whole for whole in _WHOLE if whole.startswith(part) or (len(part) > 3 and part in whole)]
    stub = len(part) > 2 and len(fitting) == 1 and not set(plain_words(part).split()) <= _HEADER_WORDS
    return fitting[0] if stub else word

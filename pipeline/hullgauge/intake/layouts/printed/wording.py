"""The trade's words, as the PDF reader asks about them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, pairwise, product

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.intake.files.lines import Lines, Role, Spacer
from hullgauge.intake.files.sheet import Row
from hullgauge.intake.layouts.finder.band import band_around, opens_table
from hullgauge.intake.layouts.finder.roles import STRAY_WORDS, Vocabulary
from hullgauge.intake.layouts.headers import LONGEST_HEADER
from hullgauge.intake.layouts.particulars import is_particular
from hullgauge.intake.options import Options
from hullgauge.intake.values.spelling import HEADER_WORDS
from hullgauge.intake.values.words import is_page_furniture, is_total, plain_words, word_set

# What a clipped word may have been.
_WHOLE: list[str] = HEADER_WORDS["pieces"]["long"].split()
_NOT_READINGS = word_set("sketch drawing diagram expansion calibration certificate summary contents")
_COLUMNS = sorted({name for names in FIELDS.values() for name in names})


@dataclass
class _Mended:
    """Lines with their texts mended, as they are asked for."""

    lines: Lines
    mend: Callable[[str], str]

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, at: int) -> Row:
        return [self.mend(text) for text in self.lines[at]]


class TradeWording:
    def __init__(self, options: Options) -> None:
        self._vocabulary = Vocabulary(options)
        self._header = self._vocabulary.read_any
        self.mended = lru_cache(maxsize=4096)(self._mended)

    def _mended(self, text: str) -> str:
        lines = _unbroken([" ".join(line.split()) for line in text.split("\n")])
        plain = " ".join(lines)
        if len(plain) > LONGEST_HEADER:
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

    def role(self, text: str) -> Role | None:
        return self._vocabulary.role(self.mended(text))

    def header_around(self, lines: Lines, at: int, floor: int, spacer: Spacer) -> range | None:
        mended = _Mended(lines, self.mended)
        words = self._vocabulary.words(mended[at])
        return band_around(self._vocabulary, mended, at, floor, spacer) if words.texts and opens_table(words) else None

    def is_particular(self, text: str) -> bool:
        return is_particular(text)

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
    stub = len(part) > 2 and len(fitting) == 1 and not set(plain_words(part).split()) <= STRAY_WORDS
    return fitting[0] if stub else word

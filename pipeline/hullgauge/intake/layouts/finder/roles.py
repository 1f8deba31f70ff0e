"""The part that a text can play in a header, and the same for each cell of a row."""

from __future__ import annotations

import re
from functools import cached_property, lru_cache, partial
from itertools import pairwise

from hullgauge.intake.files.lines import Role
from hullgauge.intake.files.pdf.phrases import is_decimal, is_figure
from hullgauge.intake.files.sheet import Row
from hullgauge.intake.layouts.choice import VAGUE_LIMITS, names_surveys
from hullgauge.intake.layouts.forms.captions import PART
from hullgauge.intake.layouts.headers import LONGEST_HEADER, Header, header, only_unit
from hullgauge.intake.options import Options
from hullgauge.intake.values.spelling import HEADER_WORDS
from hullgauge.intake.values.words import plain_words, word_set

NAMES = ("item", "identifier", "member", "description", "position", "frame", "location", "name")
# Columns of thicknesses, and of figures worked out from them.
MEASURES = {"as_built_mm", "gauged_mm", "renewal_mm", "voluntary_addition_mm", "corrosion_addition_mm", "t_coat_mm"}
MEASURES |= {"max_diminution_mm", "max_diminution_pct", "stated_diminution", "stated_remaining", "derived"}
MEASURES |= {*VAGUE_LIMITS}

_PIECES = HEADER_WORDS["pieces"]
STRAY_WORDS = word_set(f"{_PIECES['long']} {_PIECES['short']}")
_CAPTION_KEYS = word_set(_PIECES["caption_keys"])
_CAPTION_WORDS = _CAPTION_KEYS | word_set(_PIECES["caption"])
_TITLE_WORDS = word_set(_PIECES["title"])
_HINTS = {plain_words(hint) for hint in _PIECES["hints"].split(",")}
# These head a table only beside others.
_MINOR_MEASURES = {"voluntary_addition_mm", "derived", *VAGUE_LIMITS}


class Vocabulary:
    """The header words as one file's profile amends them. Rows and texts come again, so they are remembered."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.read = lru_cache(maxsize=8192)(partial(header, options=options))
        self.role = lru_cache(maxsize=4096)(self._role)
        self._words = lru_cache(maxsize=1024)(partial(Words, self))

    def words(self, row: Row) -> Words:
        return self._words(tuple(row))

    def read_any(self, text: str) -> Header:
        """As a report's header, or else as a ship register's."""
        found = self.read(text)
        return found if any(found) else Header(header(text, self.options, ships=True).field)

    def _role(self, text: str) -> Role | None:
        found, words = self.read_any(text), plain_words(text).split()
        if not words or len(text) > LONGEST_HEADER:
            return "word" if text.startswith(("(", "[")) else None
        is_title = len(words) > 1 and "measurement" in words and set(words) <= _TITLE_WORDS
        if is_title or (text.isdigit() and not found.when):
            return None
        is_end = found.field == "gauged_mm" and found.point in ("forward", "aft")
        if found.field == "thickness" or found.phase or is_end or (found.when and not found.field):
            return "group"
        if found.field:
            return (
                "name" if found.field in NAMES else "measure" if found.field in MEASURES - _MINOR_MEASURES else "field"
            )
        if any(found):
            return "side" if found.side else "point" if found.point else "unit"
        if words[0] == "zone" and PART.fullmatch(" ".join(words)):
            return "caption"
        begun = words[0] in _CAPTION_WORDS or re.fullmatch(r"\d(st|nd|rd|th)", words[0])
        if begun and set(words) & _CAPTION_KEYS and all(word in _CAPTION_WORDS or word[0].isdigit() for word in words):
            return "caption"
        return "word" if set(words) <= STRAY_WORDS else None


class Words:
    """One row, read as if it were a header's. `texts`, `headers` and `roles` are of its filled cells."""

    def __init__(self, vocabulary: Vocabulary, row: Row) -> None:
        self.vocabulary, self.row = vocabulary, row
        self.texts = [text for text in row if text]

    @cached_property
    def headers(self) -> list[Header]:
        return [self.vocabulary.read(text) for text in self.texts]

    @cached_property
    def roles(self) -> list[Role | None]:
        """Numbers head columns only where they count from one."""
        numbers = [text for text in self.texts if is_figure(text)]
        counting = numbers[:2] == ["1", "2"] and all(
            after == "1" or (after.isdigit() and int(after) == int(one) + 1) for one, after in pairwise(numbers)
        )
        return ["point" if counting and is_figure(text) else self.vocabulary.role(text) for text in self.texts]

    @cached_property
    def measures(self) -> int:
        return sum(found.field in MEASURES for found in self.headers)

    @cached_property
    def names_surveys(self) -> bool:
        return names_surveys(self.row, self.vocabulary.read)

    @cached_property
    def has_decimals(self) -> bool:
        return any(map(is_decimal, self.texts))

    @cached_property
    def is_units(self) -> bool:
        """Whether it only gives the columns' units and formats, or underlines them."""
        return all(only_unit(text) or is_hint(text) for text in self.texts)

    @cached_property
    def first_reading(self) -> int | None:
        """The first column that heads readings."""
        found = {at: self.vocabulary.read(text) for at, text in enumerate(self.row) if len(text) > 1}
        if len(found) == 1 and any(one.when or one.phase for one in found.values()):
            return None  # A title, such as "Thickness measurement 2024".
        worded = (at for at, one in found.items() if heads_readings(one) and not self.row[at][0].isdigit())
        timed = (at for at, one in found.items() if one.when and self.measures and self.names_surveys)
        return next(worded, next(timed, None))


def heads_readings(found: Header) -> bool:
    return found.field in ("gauged_mm", "thickness")


def is_hint(text: str) -> bool:
    """Whether a text under a header says only how to fill the column in."""
    return not plain_words(text) or plain_words(text) in _HINTS

"""What a column holds, from the words of its header. The words are in `values/headers.toml`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.intake.options import Options
from hullgauge.intake.values.dittos import INCH_MARKS
from hullgauge.intake.values.phases import phase_in, without_phase
from hullgauge.intake.values.spelling import HEADER_WORDS, Translation, translation
from hullgauge.intake.values.times import PRESENT, split_time
from hullgauge.intake.values.words import UNITS, plain_words, word_set


class Header(NamedTuple):
    """`field` is a catalogue column, or one of the readers' own words in `headers.toml`."""

    field: str | None
    unit: str | None = None
    side: str | None = None
    point: str | None = None
    when: str | None = None
    """The survey that it speaks of, if it says."""
    mapped: bool = False
    """Whether a profile says what it holds. So it is with `renewed_mm`, under that very name."""
    phase: str | None = None
    """Whether its readings were taken before or after a repair, if it says."""


Reader = Callable[[str], Header]

SIDES = {"p": "P", "port": "P", "s": "S", "starboard": "S", "c": "C", "centre": "C"}
_POINTS = ("forward", "aft", "mid", "middle")
_IDLE = ("of", "the", "or", "t")
# The official CSR forms letter their columns: "(a)", "(c1)=(b1)-(a)".
_FORMULA = re.compile(r"\[.*\(.*\](/2)?|(\(?\b[a-c]\d?\)?\s*=.*)|\((?:[ab]\d?|c\d)\)|\(\d\)$")
# Readings round a pillar or a pipe are headed by their angle.
_ANGLE = re.compile(r"(?i)(?<![\d.,])(\d{1,3}) ?(?:[°º˚](?! ?[CF]\b)|deg(?:rees?)?\b)")
LONGEST_HEADER = 120

_KEYWORDS: list[tuple[str, set[str], set[str]]] = [
    (field, set(words["any"].split()), set(words["with"].split())) for field, words in HEADER_WORDS["keywords"].items()
]
_IMPORTANT = word_set("gauged reading thickness allowable addition limit minimum maximum required tmin treq minthk")
# What each survey has its own of.
OF_A_SURVEY = ("gauged_mm", "thickness", "stated_remaining", "stated_diminution", "derived")
_SIZES = {"gauged_mm", "as_built_mm", "renewal_mm", "max_diminution_mm", "max_diminution_pct", "stated_diminution"}
_SIDED = (*OF_A_SURVEY, "as_built_mm", "renewed_mm", "proposed_mm", "remarks")


def _split(text: str) -> tuple[list[str], str | None]:
    """The words, and the unit."""
    text = re.sub(r'\(\s*"\s*\)', " inch ", _FORMULA.sub(" ", text))
    # UR S31's symbols: t_M is not in metres, and t_COAT is no "coat".
    text = re.sub(r"(?i)\bt[ _]coat", "tcoat", re.sub(r"\bt[ _]?M\b", "gauged", text))
    words = [word for word in plain_words(text).split() if word not in _IDLE]
    units = [UNITS[word] for word in words if word in UNITS and word != "in"]
    if not units and words[-1:] == ["in"]:
        units = ["inch"]
    return [word for word in words if word not in UNITS], units[0] if units else None


def _lookup(phrases: dict[str, str], fields: Sequence[str]) -> dict[tuple[str, ...], str]:
    listed = [(field, phrase) for field, text in phrases.items() for phrase in text.split(",")]
    own = [(field, field) for field in fields if not field.startswith("max_diminution")]
    return {tuple(sorted(_split(phrase)[0])): field for field, phrase in own + listed}


_SHIP = _lookup(HEADER_WORDS["ships"], FIELDS["ships"])
_ITEM = _lookup(HEADER_WORDS["items"], (*FIELDS["report"], *FIELDS["structure"], *FIELDS["matches"]))
_DECISION = _lookup(HEADER_WORDS["decisions"], FIELDS["decisions"])


def _item_field(words: Sequence[str], unit: str | None) -> str | None:
    if field := _ITEM.get(tuple(sorted(words))):
        return "max_diminution_pct" if field == "limit" and unit == "pct" and "thickness" not in words else field
    given = set(words)
    for field, keywords, companions in _KEYWORDS:
        if given & keywords and given <= keywords | companions:
            if field == "max_diminution" and _is_diminution(given, unit):
                return "max_diminution_pct" if unit == "pct" else "max_diminution_mm"
            # Alone, "Reject" or "Replacement" may head a column of ticks.
            if field != "max_diminution" and (field != "renewal_mm" or len(given) > 1 or unit or "renewal" in given):
                return field
    return None


def _is_diminution(words: set[str], unit: str | None) -> bool:
    return "diminution" in words or ("thickness" not in words and (unit == "pct" or {"maximum", "allowable"} <= words))


@lru_cache(maxsize=8192)
def item_header(text: str) -> Header:
    """A header of a report or a structure register. One of only "P", "mm", "2" or "2019" has no field."""
    found = _english_header(text)
    if any(found) or not (other := translation(_FORMULA.sub(" ", text))):
        return found
    return _translated_header(other)


def _translated_header(text: Translation) -> Header:
    """A header in another language, alone or beside English. Where the two contradict each other, it is not known."""
    english, other = _english_header(text.english), _english_header(text.translated)
    if english.side and other.side and english.side != other.side:
        return Header(None)
    if text.whole and any(found := _english_header(text.whole)):
        return found
    if not english.field or (text.whole and other.field != english.field and {other.field, english.field} <= _SIZES):
        return Header(None)
    if english.field not in OF_A_SURVEY:
        return english
    side = english.side or (other.side if text.whole else None)
    return english._replace(side=side, when=english.when or other.when, phase=english.phase or other.phase)


def _english_header(text: str) -> Header:
    if angle := _ANGLE.search(text):
        found = _timeless_header(_ANGLE.sub(" ", text))
        if found.field in ("gauged_mm", "thickness") or not _split(_ANGLE.sub(" ", text))[0]:
            return found._replace(field=found.field and "gauged_mm", point=angle[1])
    found = _timeless_header(text)
    if found.field == "gauged_mm" and "current" in plain_words(text).split():
        return found._replace(when=PRESENT)
    if found.field == "renewed_mm" and text.lower().startswith("renewed_mm"):
        return found._replace(mapped=True)
    if found.field in (None, "gauged_mm", "remarks") and (phased := _phased_header(text)):
        return phased
    if any(found):
        return found
    rest, when = split_time(_FORMULA.sub(" ", text))
    found = _timeless_header(rest) if when else found
    only_qualifies = found.field is None and (any(found) or not rest)
    return found._replace(when=when) if found.field in OF_A_SURVEY or only_qualifies else Header(None)


def _phased_header(text: str) -> Header | None:
    """A header such as "Gauged before repair". "After renewal" alone heads readings too."""
    if not (phase := phase_in(text)):
        return None
    found = _timeless_header(rest := without_phase(text))
    is_bare = not found.field and (any(found) or not _split(rest)[0])
    if is_bare or found.field in ("gauged_mm", "thickness"):
        return found._replace(field="gauged_mm", phase=phase)
    return found._replace(phase=phase) if found.field in OF_A_SURVEY else None


def _timeless_header(text: str) -> Header:
    words, unit = _split(text)
    side = next((SIDES[word] for word in words if word in SIDES), None)
    if len(words) > 1 and set(words) <= {*SIDES, "side"} and sum(word in SIDES for word in words) == 1:
        return Header(None, unit, side)
    if field := _item_field(words, unit):
        return Header(field, unit)
    if "reading" in words:
        words = [re.sub(r"(?<=\d)(st|nd|rd|th)$", "", word) for word in words]
    words = [part for word in words for part in re.findall(r"\d+|\D+", word)]
    points = [word for word in words if word in _POINTS or (word.isdigit() and len(word) < 3)]
    rest = [word for word in words if word not in SIDES and word not in points and word != "side"]
    if rest == ["end"] and points:
        rest = []
    field = _item_field(rest, unit)
    if points and rest in (["point"], ["thickness"]):
        field = "gauged_mm"
    if field in _SIDED or not rest:
        return Header(field, unit, side, " ".join(points) or None)
    return Header(None)


@lru_cache(maxsize=1024)
def ship_header(text: str) -> Header:
    words, unit = _split(text)
    return Header(_SHIP.get(tuple(sorted(words))), unit)


def header(text: str, options: Options, ships: bool = False) -> Header:
    """The profile's word for a header outranks ours."""
    if len(text) > LONGEST_HEADER:
        return Header(None)
    found = ship_header(text) if ships else item_header(text)
    for theirs, field in options.columns.items():
        if plain_words(theirs) == plain_words(text):
            words, unit = _split(text)
            if field != "gauged_mm":
                return found._replace(field=field, unit=unit, mapped=True)
            side = found.side or next((SIDES[word] for word in words if word in SIDES and word != "c"), None)
            is_one_of_many = sum(one == field for one in options.columns.values()) > 1 and not any(found)
            return Header(field, unit, side, text if is_one_of_many else found.point, mapped=True, phase=found.phase)
    return found


def decision_header(text: str, options: Options) -> Header:
    """A header of a decision file."""
    if len(text) > LONGEST_HEADER:
        return Header(None)
    words, unit = _split(text)
    mapped = (field for theirs, field in options.columns.items() if plain_words(theirs) == plain_words(text))
    field = next(mapped, None) or _DECISION.get(tuple(sorted(words)))
    return Header(field, unit) if field in (*FIELDS["decisions"], "ignore") else Header(None)


def recognised(row: Sequence[str], options: Options) -> int:
    """How many cells read as headers."""
    return sum(
        1
        for text in row
        if text and (header(text, options).field or header(text, options, True).field or text in FIELDS["decisions"])
    )


def only_unit(text: str) -> str | None:
    words, unit = _split("inch" if text in INCH_MARKS else text)
    return None if words else unit


def looks_important(text: str) -> bool:
    """Whether an unknown header may hide a reading or a limit."""
    words = plain_words(text).split()
    if item_header(text).field in ("gauged_mm", "thickness"):
        return True
    return any(word in _IMPORTANT or word.startswith(("renew", "pit", "groov", "criteri")) for word in words)

"""What a firm's remark comes to, by the words of `remarks.toml`. Any doubt falls to the cautious side."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

from hullgauge.intake.values.phases import phase_in, without_phase

AGREES, INSERT, RENEW, DEFECT, OTHER = "agrees", "insert", "renew", "defect", "other"

# The first code point of the scripts that are written without spaces, or that join endings to a word.
_EAST_ASIAN = "\u2e80"
_LONGEST_LINE = 200
_SIZE = re.compile(r"\b\d+(?: \d+)? ?(?:mm|m)?(?: ?x ?\d+(?: \d+)? ?(?:mm|m)?){1,2}\b")
_YEAR = re.compile(r"\b(?:19|20)\d\d\b(?! ?mm)")
_NUMBER = re.compile(r"\b(?:fr|t)?\d+(?:mm|m|t)?\b")
_CLAUSE_END = re.compile(r"[,;:()!\n]|\.(?=\s|$)|\s[-–—]\s")
_ANSWERED = re.compile(r"(?<![^,;:.()\n])([^,;:.()\n]+?)(?::|\s[-–—]\s)([^,;:()\n]+)")
_LISTED = re.compile(r"(?i)\b\w+(?:, \w+)+ n?or\b")
_LABELLED = re.compile(r"(?i)\W*(?:remarks?|comments?|notes?|findings?|defects?)\s*:")
LEGEND = re.compile(r"\b[RS]\W? ?[-:–=]")
_FIGURE_IN_WORD = re.compile(r"(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)")


def _folded(text: str) -> str:
    """Lower case without accents or punctuation, and with a space between words."""
    text = text.casefold().replace("ı", "i").replace("×", "x").replace("&", " and ")
    text = re.sub(r"\bre-(?=new|plac|weld)", "re", text)
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare)))


@cache
def _lists() -> dict[str, str]:
    """Each list of the data file as a regular expression. It is read when the first remark is met."""
    lists = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    lists |= lists.pop("kinds")
    found = {name: _any_of(listed) for name, listed in lists.items()}
    found["defect"] = "(?:{defect}|{doubler})".format_map(found)
    return found | {"renew": "(?:{pending}(?: {degree})? {replaced}|{renew})".format_map(found)}


def _any_of(listed: str) -> str:
    patterns = []
    for phrase in sorted((phrase.strip() for phrase in listed.split(",")), key=len, reverse=True):
        pattern = _folded(phrase) + (r"\w*" if phrase.endswith("*") else "")
        patterns.append(pattern if phrase[0] >= _EAST_ASIAN else rf"\b{pattern}\b")
    return f"(?:{'|'.join(patterns)})"


@cache
def _pattern(template: str) -> re.Pattern[str]:
    """A regular expression in which `{name}` stands for any phrase of that list."""
    return re.compile(template.format_map(_lists()))


def is_blank(remark: str) -> bool:
    """Whether a cell says nothing. A lone question mark is a doubt."""
    words = _folded(remark)
    return "?" not in remark and (not words or bool(_pattern("{blank}").fullmatch(words)))


@lru_cache(maxsize=8192)
def meaning_of(remark: str, kind: str | None = None) -> str | None:
    """One of the catalogue's `REMARK_MEANINGS`, or None for a blank. `kind` is that of the row's reading, if any."""
    if is_blank(remark):
        return None
    said = without_phase(remark, bare=True)
    words, is_sure = _folded(said), "?" not in remark
    if is_sure and _is_only(words, "{new_steel}|{sound}|\\band\\b") and (words or phase_in(remark, bare=True)):
        return AGREES
    if is_sure and _tells_of_insert(words):
        return INSERT
    if is_sure and kind in ("pit", "groove", "edge") and _is_only(words, f"{{{kind}}}|{{places}}"):
        return OTHER
    claims = _pattern("{harmless}").sub(" ", _without_negations(said) if is_sure else words)
    claims = _FIGURE_IN_WORD.sub(" ", claims)
    if _pattern("{renew}").search(claims):
        return RENEW
    stands_alone = any(_pattern("{defect_alone}").fullmatch(_folded(clause)) for clause in _CLAUSE_END.split(said))
    return DEFECT if stands_alone or _pattern("{defect}").search(claims) else OTHER


def names_a_defect(remark: str) -> bool:
    return meaning_of(remark) in (RENEW, DEFECT)


@lru_cache(maxsize=8192)
def names_a_doubler(remark: str) -> bool:
    """Whether a remark tells of steel laid over the plate, so that later readings there may not be the plate's."""
    return bool(_pattern("{doubler}").search(_without_negations(remark)))


def says_substantial(remark: str) -> bool:
    """Whether a remark says "substantial corrosion" and no more."""
    return "?" not in remark and bool(_pattern("{substantial}").fullmatch(_folded(remark)))


def is_stray_defect(texts: Sequence[str]) -> bool:
    """Whether a line that is no plate's row tells of a defect: under the label "Remarks", or in so many words.

    A legend, or a title such as "Proposed steel renewals", does not.
    """
    if LEGEND.search(line := " ".join(texts)):
        return False
    if labelled := _LABELLED.match(line):
        return names_a_defect(line[labelled.end() :])
    return len(line) < _LONGEST_LINE and _is_only(_folded(line), "{renew}|{defect}|{places}") and names_a_defect(line)


def tells_of_new_steel(remark: str) -> bool:
    """Whether a remark says that the item, or a part of it, has been renewed."""
    meaning = meaning_of(remark)
    return meaning == INSERT or (meaning == AGREES and bool(_pattern("{new_steel}").search(_folded(remark))))


def stands_for_reading(text: str) -> bool:
    """Whether words in a reading's cell, such as "holed", are a remark. With a figure they may be a reading."""
    if re.search(r"\d", _SIZE.sub("", _folded(text))):
        return False
    return meaning_of(text) not in (None, OTHER)


def _is_only(words: str, template: str) -> bool:
    return not _pattern(template).sub("", words).strip()


def _tells_of_insert(words: str) -> bool:
    unsized = _SIZE.sub(" ", words)
    if not _pattern("{insert}").search(words) or _YEAR.search(unsized) or _pattern("{renew}").search(words):
        return False
    return _is_only(_NUMBER.sub(" ", unsized), "{insert}|{new_steel}|{places}")


def _without_negations(remark: str) -> str:
    """The remark's words, less such as "no cracks or pitting". A negation passes a comma only in such a list."""
    if _pattern("{doubt}").search(words := _folded(remark)):
        return words
    fault = "(?:{renew}|{defect})"
    before = _pattern(f"{{negation}}(?: {{between}})* {fault}(?: (?:or|nor) {fault})*")
    after = _pattern(f"{fault} {{negation_after}}$")
    remark = _LISTED.sub(lambda listed: listed[0].replace(",", " or"), remark)
    clauses = map(_folded, _CLAUSE_END.split(_ANSWERED.sub(_without_denied_label, remark)))
    return " ".join(after.sub("", before.sub("", clause)) for clause in clauses)


def _without_denied_label(answered: re.Match[str]) -> str:
    """Drop such as "Cracks: none"."""
    label, answer = map(_folded, answered.groups())
    is_denied = _pattern("{renew}|{defect}").fullmatch(label) and _pattern("{negative_answer}").fullmatch(answer)
    return "" if is_denied else answered[0]

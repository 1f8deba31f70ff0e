"""Which figures in a cell or a text could be a thickness, and which texts report a defect."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from hullgauge.intake.values.remarks import (
    LEGEND,
    OTHER,
    is_stray_defect,
    meaning_of,
    names_a_defect,
    tells_of_new_steel,
)

_ALONE = re.compile(
    r"""[\s'(\[<≤~≈*]*(\d{0,4}[.,]?\d+)\s*(mm|in|"|mils?)?[\s.)\]*?!]*(?:\(?[RS]\)?)?\s*""", re.IGNORECASE
)
# Not a part of a date, a clause's number, a name such as Z10.2, or a size such as 200x12.5.
_IN_TEXT = re.compile(
    r"(?<![\d#§])(?<!\d[.,:])(?<![A-SU-Za-su-z])(?<![\dm][ ][x×*][ ])(?<![\dm][×*])(?<![\dm][ ][x×])"
    r"(?P<figure>\d{1,3}(?:[.,]\d{1,3})?)(?![.,:]?\d)(?:\s*(?P<unit>mm(?![2²3/])|毫米|мм)|(?![^\W\d]))(?!\s*[x×*]\s*\d)",
    re.IGNORECASE,
)
_PERCENTAGE = re.compile(r"(?<![\d.,])(\d{1,3}(?:[.,]\d+)?)\s*%")
_WORD = re.compile(r"[^\W\d_]+\d?|%|(?:19|20)\d\d")
_CLAUSE = re.compile(r"[;()\[\]\n]|[,.]\s+(?=\D)|\s[-–—]\s")
_ENUMERATOR = re.compile(r"\s*\d{1,2}\.\d\.?\s+[A-Z][A-Za-z]")
_ASIDE = re.compile(r"[(\[]([^)\]]*)|(?:\s[-–—]|[,:;])\s(.*)")
_FOOTNOTE = re.compile(r"(?i)\s*(?:[*†]|n\.?b\b|notes?\b|\(?\d\))")
# As "Wasted plates are to be renewed.", which names no place by its number.
_REQUIREMENT = re.compile(r"(?i)[\W\d]*\D*\bare to be\b\D*")
_LONGEST = 2000
# How many words before a figure may say what it is.
_WORDS_BEFORE = 4


class Figure(NamedTuple):
    value: float
    is_whole: bool
    """Whether it has neither decimals nor a unit, and so may well be a count or a number."""
    in_mm: bool = False


@cache
def _lists() -> dict[str, re.Pattern[str]]:
    lists = tomllib.loads(Path(__file__).with_name("words.toml").read_text("utf-8"))
    return {
        name: re.compile("|".join(re.escape(word).replace(r"\*", r"\w*") for word in listed.split()))
        for name, listed in lists.items()
    }


def _words(text: str) -> list[str]:
    return _WORD.findall(text.casefold().replace("²", "2"))


def has_word(text: str, listed: str) -> bool:
    """Whether a text has a word of that list in `words.toml`."""
    return any(map(_lists()[listed].fullmatch, _words(text)))


@lru_cache(maxsize=8192)
def figure_alone(text: str) -> Figure | None:
    """The figure, if a cell holds one and nothing more than a unit or a mark."""
    if len(text) > 40 or not (found := _ALONE.fullmatch(text)):
        return None
    value = float(found[1].replace(",", "."))
    return Figure(value, found[1].isdigit() and not found[2], (found[2] or "").lower() == "mm")


@lru_cache(maxsize=8192)
def figures_in(text: str) -> tuple[Figure, ...]:
    """The figures in a text that its own words do not show to be something else than a reading."""
    text = text[:_LONGEST]
    if tells_of_new_steel(text):
        return ()
    start = found.end() - 2 if (found := _ENUMERATOR.match(text)) else 0
    return tuple(figure for clause in _CLAUSE.split(text[start:]) for figure in _in_clause(clause))


def thicknesses_in(text: str) -> list[Figure]:
    """Every figure in millimetres, whatever the words before it say that it is."""
    found = _IN_TEXT.finditer(text[:_LONGEST]) if not tells_of_new_steel(text[:_LONGEST]) else ()
    return [Figure(float(match["figure"].replace(",", ".")), False, True) for match in found if match["unit"]]


def percentages_in(text: str) -> list[float]:
    """Those that could be a loss of thickness. With no word at all, one is mostly an allowance in a scratch column."""
    if not any(map(str.isalpha, text)):
        return []
    clauses = (
        clause for clause in _CLAUSE.split(text[:_LONGEST]) if "%" in clause and not has_word(clause, "other_share")
    )
    return [float(figure.replace(",", ".")) for clause in clauses for figure in _PERCENTAGE.findall(clause)]


def _in_clause(clause: str) -> Iterator[Figure]:
    lists, last_end, is_other = _lists(), 0, False
    for found in _IN_TEXT.finditer(clause):
        between, after = _words(clause[last_end : found.start()])[-_WORDS_BEFORE:], clause[found.end() :].lstrip()
        is_answer = not between and clause[last_end : found.start()].strip() in (":", "=")  # As in "FR 45: 12".
        last_end, is_bare_whole = found.end(), found["figure"].isdigit() and not found["unit"]
        follows_reading = bool(between and lists["reading"].fullmatch(between[-1]))
        if is_answer:
            is_other = False
        elif between and between != ["to"] and between != ["and"]:  # Else it is of a kind with the figure before.
            is_other = _says_other(between, has_unit=bool(found["unit"]))
        has_other_unit = after.startswith("°") or any(map(lists["other_unit"].fullmatch, _words(after[:8])[:1]))
        if is_other or (has_other_unit and not found["unit"] and not after[:1].isdigit()):
            continue
        is_counted = follows_reading and between[-1].startswith(("pit", "groov", "reading"))
        if not is_bare_whole or (follows_reading and not is_counted) or (is_answer and has_word(clause, "reading")):
            yield Figure(float(found["figure"].replace(",", ".")), is_bare_whole, bool(found["unit"]))


def _says_other(words: Sequence[str], has_unit: bool) -> bool:
    """By the nearest word that says anything. "Thickness" and "minimum" leave it to the words before them."""
    lists = _lists()
    for distance, word in enumerate(reversed(words)):
        if lists["other_thickness"].fullmatch(word) or (word == "with" and "renewed" in words):
            return True
        if lists["reading"].fullmatch(word) and not word.startswith(("min", "th")):
            return False
        is_of_place = word in ("frame", "fr", "no", "hold", "tank", "strake", "panel", "item", "area", "section")
        if lists["other_quantity"].fullmatch(word) and not (is_of_place and (distance or has_unit)):
            return True
    return False


@lru_cache(maxsize=4096)
def name_reports_defect(name: str) -> bool:
    """As "Plate 3 (holed)" does, and "Doubler plate" does not."""
    name = name[:_LONGEST]
    if any(names_a_defect("".join(aside)) for aside in _ASIDE.findall(name)):
        return True
    words = [word for word in re.findall(r"[^\W\d_]+", name) if not _lists()["in_names"].fullmatch(word.casefold())]
    # Names are many and their words few, so the words are looked at first.
    return any(meaning_of(word) not in (None, OTHER) for word in words) and names_a_defect(" ".join(words))


def line_reports_defect(texts: Sequence[str], names_an_item: bool) -> bool:
    """Whether a line that is no plate's row tells of a defect. A legend, a title or a form's own notes do not."""
    line = " ".join(texts)[:_LONGEST]
    if is_stray_defect(texts):
        return True
    is_general = LEGEND.search(line) or _REQUIREMENT.fullmatch(line) or has_word(line, "instruction")
    is_finding = names_an_item or (not is_general and (has_word(line, "report") or bool(_FOOTNOTE.match(line))))
    return is_finding and names_a_defect(line)

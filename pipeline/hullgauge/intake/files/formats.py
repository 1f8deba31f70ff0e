"""A stored number as the text that its format shows, but never rounded."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import groupby, pairwise
from operator import itemgetter
from typing import Literal, NamedTuple

from hullgauge.intake.files.footnotes import lowered

Kind = Literal["number", "percent", "date"]

UNCALCULATED = "#FORMULA!"
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)

# Excel's own formats, which a workbook names by number alone. Those from 27 up are East Asian and Thai.
_PERCENTS = (9, 10, 67, 68)
_DATES = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82))
# Web pages and Excel 2003 XML call some by name.
_NAMED: dict[str, Kind] = {
    "percent": "percent",
    **{f"{length} {what}": "date" for length in ("general", "short", "medium", "long") for what in ("date", "time")},
    **dict.fromkeys(("general number", "fixed", "currency", "euro currency", "scientific"), "number"),
    **dict.fromkeys(("yes/no", "true/false", "on/off"), "number"),
}
# Quoted and escaped letters, padding, colours, conditions and locales, and words that only look like date codes.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|general|standard|e[+-]', re.IGNORECASE)
# A unit typed into a format without quotes, as in `0.0 mm`, is no date.
_DIGITS = re.compile(r"[#?]|(?<!s[.,])(?<!0)0")


class Style(NamedTuple):
    kind: Kind = "number"
    struck: bool = False


class Font(NamedTuple):
    """What a font does to the meaning of a part of a cell's text."""

    struck: bool = False
    raised: bool = False


Run = tuple[str, Font]
PLAIN = Font()


@lru_cache(maxsize=1024)
def kind_of(code: str | None, number: int = 0) -> Kind:
    """By a format's code where the workbook spells it out, else by its number."""
    if code is None:
        return "percent" if number in _PERCENTS else "date" if number in _DATES else "number"
    if named := _NAMED.get(code.lower()):
        return named
    positive = _LITERALS.sub("", code[:1000]).partition(";")[0].lower()
    if "%" in positive:
        return "percent"
    return "date" if set(positive) & set("dmyhs") and not _DIGITS.search(positive) else "number"


def shown(value: float, kind: Kind, epoch: datetime = EPOCH_1900) -> str:
    """Fifteen digits are all that a spreadsheet keeps. A number that is out of range as a date stays a number."""
    if kind == "percent":
        return f"{value * 100:.15g}%"
    if kind == "date" and value >= 0:
        # Excel counts a 29 February 1900, which never was.
        days = value + (epoch == EPOCH_1900 and value < 60)
        with suppress(OverflowError):
            moment = epoch + timedelta(seconds=round(days * 86_400))
            return str(moment if value >= 1 else moment.time())
    return f"{value:.15g}"


def error_text(error: int | str) -> str:
    """A formula's error, by its code or as stored, in a spelling that can pass for no value or name."""
    if isinstance(error, int):
        return _ERRORS.get(error, "#VALUE!")
    return error if error in _ERRORS.values() else "#VALUE!"


def text_of(runs: list[Run]) -> tuple[str, bool]:
    """What stands of a text in several fonts, without its footnote marks; or all of it and True if all is struck."""
    if len(runs) == 1 and not runs[0][1].struck:
        return runs[0][0], False
    if any(font.raised for _, font in runs):
        runs = _lowered(runs)
    whole = "".join(text for text, _ in runs)
    if not any(font.struck and text.strip() for text, font in runs):
        return whole, False
    # A gap is left for what was struck, lest the digits on either side of it join into a number that nobody wrote.
    left = " ".join("".join(" " if font.struck else text for text, font in runs).split())
    return (left, False) if left else (whole, True)


def _lowered(runs: list[Run]) -> list[Run]:
    runs = [("".join(text for text, _ in alike), font) for font, alike in groupby(runs, itemgetter(1))]
    texts = ["", *(text for text, _ in runs), ""]
    return [
        (lowered(before, text, after) if font.raised else text, font)
        for (text, font), before, after in zip(runs, texts, texts[2:], strict=False)
    ]


def runs_from(text: str, struck: bool, changes: Iterable[tuple[int, Font]]) -> list[Run]:
    """The binary formats give a text whole, with the letters at which its font changes."""
    starts = [(0, Font(struck)), *sorted(changes, key=itemgetter(0)), (len(text), PLAIN)]
    return [(text[start:end], font) for (start, font), (end, _) in pairwise(starts)]


def iso_shown(written: str) -> str:
    """A date that is stored as ISO text, in the spelling of those that are stored as numbers."""
    try:
        return str(datetime.fromisoformat(written.strip()).replace(microsecond=0, tzinfo=None))
    except ValueError:
        return written

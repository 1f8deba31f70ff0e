"""Text reduced to plain English words, by the spellings and languages of `headers.toml`."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

HEADER_WORDS = tomllib.loads(Path(__file__).with_name("headers.toml").read_text(encoding="utf-8"))

_SPELT_OUT = {short: word for word, shorts in HEADER_WORDS["spellings"].items() for short in shorts.split()}
# Chinese and Korean run their words together, so each character is a token.
_TOKEN = re.compile(r"[\u2e80-\ud7ff]|[^\s\u2e80-\ud7ff]+")
_ACCENT = re.compile("[\u0300-\u036f]")
# A word in another script. A lone Greek letter is a symbol, as in "Δ thickness".
_OTHER_SCRIPT = re.compile(r"[\u2e80-\ud7ff]|[\u0370-\u052f]{2,}")
_LONGEST_PHRASE, _SHORTEST_STEM = 6, 4


@lru_cache(maxsize=65_536)
def plain_words(text: str) -> str:
    """Lower case, without punctuation, and with abbreviations spelt out."""
    text = unicodedata.normalize("NFKC", text).replace("%", " pct ").replace("#", " number ")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).casefold()
    text = re.sub(r"['’][sd]\b|(?<=\b\w)\.(?=[a-z]\b)", "", text)
    return " ".join(_SPELT_OUT.get(word, word) for word in re.findall(r"[^\W_]+", text))


class Translation(NamedTuple):
    """A text that has words of another language, as plain English words."""

    whole: str | None
    """All of it, in order. None if it has words in another script that are not known."""
    english: str
    """The words that were English already."""
    translated: str
    """The others that are known."""


@lru_cache(maxsize=8192)
def translation(text: str) -> Translation | None:
    """None if no word is of another language."""
    tokens, at = _tokens(text), 0
    words: list[tuple[str, bool]] = []
    is_whole = True
    while at < len(tokens):
        length, meaning = _phrase_at(tokens, at)
        if meaning or not _OTHER_SCRIPT.fullmatch(tokens[at]):
            words.append((meaning or tokens[at], bool(meaning)))
        else:
            is_whole = False
        at += length
    translated = " ".join(word for word, is_translated in words if is_translated)
    if is_whole and not translated:
        return None
    whole = " ".join(dict.fromkeys(" ".join(word for word, _ in words).split())) if is_whole else None
    return Translation(whole, " ".join(word for word, is_translated in words if not is_translated), translated)


def _tokens(text: str) -> tuple[str, ...]:
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text))).replace("ı", "i")
    return tuple(_TOKEN.findall(plain_words(text)))


def _phrase_at(tokens: Sequence[str], at: int) -> tuple[int, str | None]:
    """The length and meaning of the longest known phrase that starts here."""
    phrases, stems = _lexicon()
    for length in range(min(_LONGEST_PHRASE, len(tokens) - at), 0, -1):
        if meaning := phrases.get(tuple(tokens[at : at + length])):
            return length, meaning
    starts = (tokens[at][:end] for end in range(len(tokens[at]), _SHORTEST_STEM - 1, -1))
    return 1, next((stems[start] for start in starts if start in stems), None)


@cache
def _lexicon() -> tuple[dict[tuple[str, ...], str], dict[str, str]]:
    """The phrases and the stems of all languages, each with its English."""
    listed = [
        (phrase.strip(), english)
        for language in HEADER_WORDS["languages"].values()
        for english, phrases in language.items()
        for phrase in phrases.split(",")
    ]
    stems = {_tokens(phrase)[0]: english for phrase, english in listed if phrase.endswith("*")}
    return {_tokens(phrase): english for phrase, english in listed}, stems

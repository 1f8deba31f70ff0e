"""The trade's spellings, reduced to one form so that headers and values can be looked up."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache

import polars as pl

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.frames import distinct
from hullgauge.intake.values.spelling import plain_words as plain_words
from hullgauge.intake.values.spelling import translation

_GAP = r"\s\s+|[^\S ]"
_NUMBER = re.compile("[0-9]+")


@lru_cache(maxsize=4096)
def wording(text: str) -> str:
    """The same for "Hold 1" and "HOLD 2"."""
    return _NUMBER.sub("1", plain_words(text))


def phrases(table: dict[str, str]) -> dict[str, str]:
    """Turn `{meaning: "a phrase, another"}` into a look-up by plain words."""
    return {plain_words(phrase): meaning for meaning, listed in table.items() for phrase in listed.split(",")}


# Of a header or a cell.
UNITS = {"mm": "mm", "in": "inch", "inch": "inch", "mil": "mil", "cm": "cm", "m": "m", "pct": "pct", "ft": "ft"}
UNITS |= {"m3": "m3", "cm3": "cm3"}


def word_set(text: str) -> frozenset[str]:
    return frozenset(plain_words(text).split())


BOTH_SIDES = "PS"

_SYNONYMS = {
    "side": {
        "P": "port, port side, portside",
        "S": "starboard, starboard side, ss",
        "C": "centre, centre line, c l, central",
        BOTH_SIDES: "p s, p and s, p+s, both, both sides, port starboard, port and starboard",
    },
    "ship_type": {
        "bulk_carrier": "bulker, bulk, bulkcarrier",
        "oil_tanker": "tanker, crude oil tanker, product tanker, products tanker, vlcc",
        "ore_carrier": "ore, vloc",
        "dredger": "dredge, hopper dredger",
        "supply_vessel": "offshore supply vessel, platform supply vessel, osv, psv",
    },
    "rule_set": {
        "csr_bc_2012": "csr bc, csrbc2012",
        "csr_h": "csrh, harmonised csr, harmonized csr",
        "csr_ot": "csrot, csr oil tankers",
        "kr_class_1": "kr class i",
        "kr_class_2": "kr class ii",
    },
    "survey_type": {
        "annual": "annual survey",
        "intermediate": "intermediate survey",
        "renewal": "renewal survey, class renewal, class renewal survey, special, special survey",
        "other": "occasional, occasional survey",
    },
    "kind": {
        "general": "general corrosion",
        "pit": "pits, pitting",
        "groove": "grooves, grooving",
        "edge": "edges, edge corrosion",
    },
    # Only words that say a thing was done. "Renew" may be a plan.
    "decision": {
        "renewed": "replaced, plate renewed, steel renewed, fully renewed, renewal done, renewal completed",
        "insert": "inserted, insert fitted, part renewed, partly renewed, partially renewed",
        "doubler": "doubler fitted, doubled, temporary doubler, doubler plate",
        "accepted": "accept, accepted as is, accepted by class, accepted by surveyor",
        "reading_wrong": "wrong reading, reading is wrong, bad reading, false reading, misread, reading error",
        "coated": "recoated, re coated, coating applied",
        "condition_of_class": "coc, cc, class condition, condition of class imposed",
        "condition_lifted": "coc lifted, cc lifted, lifted, condition of class lifted, coc deleted, coc cleared",
        "survey_completed": "survey complete, survey credited, renewal survey completed, special survey completed",
        "girder_accepted": "hull girder accepted",
        "same_steel": "same as, same item",
        "answer": "answered",
        "withdrawn": "withdraw",
    },
    "zone": {"deck": "deck zone", "neutral_axis": "neutral axis zone, neutral", "bottom": "bottom zone"},
    "profile": {"flat_bar": "fb, flat, flatbar", "angle": "l", "tee": "t", "bulb": "hp, bulb flat"},
}
_BOOLEANS = phrases({"true": "true, yes, y, 1", "false": "false, no, n, 0"})


@lru_cache
def _vocabulary(field: str) -> dict[str, str]:
    own = {plain_words(value): value for value in COLUMNS[field].values or ("general", "pit", "groove", "edge")}
    return phrases(_SYNONYMS.get(field, {})) | own


def vocabulary_word(field: str, text: str) -> str | None:
    """The catalogue's word for this spelling, if it is one."""
    word = _vocabulary(field).get(plain_words(text))
    if word is None and field == "side" and (other := translation(text)) and other.whole:
        sides = {_vocabulary(field).get(part) for part in (other.english, other.translated) if part}
        return _vocabulary(field).get(other.whole) or (sides.pop() if len(sides) == 1 else None)
    return word


def boolean(text: str) -> bool:
    if (word := _BOOLEANS.get(plain_words(text))) is None:
        raise ValueError(text)
    return word == "true"


@lru_cache(maxsize=4096)
def is_total(text: str) -> bool:
    return bool(re.search(r"\b(sub)?totals?\b|^(sum|average|mean)\b", plain_words(text)))


@lru_cache(maxsize=4096)
def is_page_furniture(text: str) -> bool:
    """Signatures, page numbers and notes, which stand between and below tables."""
    pattern = (
        r"\b(signature|signed|operators?|surveyors?|technician|inspector)\b|^(page|remark|sheet \d+|end of)\b|\wed by\b"
    )
    return bool(re.search(pattern, plain_words(text)))


def each_distinct(texts: pl.Series, read: Callable[[str], object], dtype: pl.DataType) -> pl.Series:
    """`read` of each text, worked out once for each that differs."""
    seen = distinct(texts)
    values = pl.Series(texts.name, [read(text) for text in seen], dtype)
    if len(seen) < 2 and not (seen and texts.has_nulls()):
        return values.new_from_index(0, len(texts)) if seen else values.clear(len(texts))
    return texts.replace_strict(pl.Series(seen, dtype=pl.String), values, default=None, return_dtype=dtype)


def wordings_of(texts: pl.Series, read: Callable[[str], object], dtype: pl.DataType) -> pl.Series:
    """The same, for a `read` to which numbers are all alike: a thousand numbered plates have one wording."""
    if len(texts) < 500:
        return pl.Series(texts.name, [text and read(_NUMBER.sub("1", text)) for text in texts.to_list()], dtype)
    seen = texts.unique().drop_nulls()
    values = each_distinct(seen.str.replace_all(_NUMBER.pattern, "1"), read, dtype)
    return texts.replace_strict(seen, values, default=None, return_dtype=dtype)


def squeezed(texts: pl.Series) -> pl.Series:
    """With each run of spaces and line breaks as one space."""
    return texts.str.replace_all(_GAP, " ") if texts.str.contains(_GAP).any() else texts

"""Which rows make a table's header: one that opens it, and those above and below that belong with it.

On a page a header is broken into lines, and a text that is not known would be taken for a piece of the one under it.
So a line must be near, and mostly known. A sheet's cells are whole, so there a row need only say something of columns.
"""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import pairwise

from hullgauge.intake.files.lines import Lines, Spacer, Spacing
from hullgauge.intake.files.pdf.phrases import is_figure
from hullgauge.intake.layouts.finder.roles import MEASURES, NAMES, Vocabulary, Words
from hullgauge.intake.layouts.forms.captions import is_caption, is_frames, is_only_counted
from hullgauge.intake.layouts.headers import header
from hullgauge.intake.layouts.particulars import WITHOUT_COLON, is_particular, label_of
from hullgauge.intake.values.numbers import is_no_value
from hullgauge.intake.values.remarks import stands_for_reading

# How far a header may reach from the row that opens it.
_MOST_ROWS, _MOST_LINES = 7, 12
# In ems: the gap within a wrapped cell, between two lines of a header, and the same if a line is ruled or all known.
_TIGHT, _NEAR, _NEAR_IF_SURE = 0.25, 2.5, 6
# The share of a line's cells that may be unknown, above and below the rest, and that may be figures in the first.
_UNKNOWN_ABOVE, _UNKNOWN_BELOW, _FIGURES = 0.5, 0.25, 0.25
# What may be alone on a line. A lone "Port" or "Aft" below is a heading.
_ALONE_ABOVE, _ALONE_BELOW = ("measure", "group", "word", "name", "caption"), ("measure", "group", "word", "unit")
# Particulars that head no column of a form.
_OF_THE_SHEET = ("space", "hold", "location", "imo", "unused")
_STARTS_AS_FIGURE = re.compile(r"[-+.,]?\d")


def band_around(vocabulary: Vocabulary, lines: Lines, at: int, floor: int, spacer: Spacer | None = None) -> range:
    """The rows of the header that row `at` opens. It reaches no higher than `floor`. Only a page has a `spacer`."""
    opening, band = vocabulary.words(lines[at]), range(at, at + 1)
    reach = _MOST_LINES if spacer else _MOST_ROWS

    def joins(other: int) -> bool:
        words, spacing = vocabulary.words(lines[other]), spacer(other, band) if spacer else None
        if not words.texts or (spacing and not _is_near(words, spacing)):
            return False
        return stands_above(words, spacing) if other < at else _stands_below(words, opening, spacing)

    while band.start > max(floor, at - reach) and joins(band.start - 1):
        band = range(band.start - 1, band.stop)
    while band.stop < min(len(lines), at + reach + (spacer is None)) and joins(band.stop):
        band = range(band.start, band.stop + 1)
    return band


def opens_table(words: Words) -> bool:
    """Whether a line can be the main one of a header, where there are no columns yet to judge it by."""
    roles, texts = words.roles, words.texts
    if any(text.endswith(":") for text in texts) or (_is_labelled(words) and "measure" not in roles):
        return False
    if len(roles) == 1:
        return roles == ["measure"]
    cells = list(zip(roles, texts, strict=True))
    if sum(is_figure(text) and not role for role, text in cells) > _FIGURES * len(cells):
        return False  # A spreadsheet prints 16.0 as 16.
    measured = any(role in ("measure", "group") and not text[0].isdigit() for role, text in cells)
    return (measured and len(roles) - roles.count(None) > 1) or _heads_a_list(words)


def _heads_a_list(words: Words) -> bool:
    """A ship register, the names that a wide table leaves on its first page, or a logger's grid."""
    ships = {header(text, words.vocabulary.options, ships=True).field for text in words.texts}
    items = {found.field for found in words.headers}
    gridded = words.roles[0] == "name" and words.texts[1:3] in (["1", "2"], ["A", "B"], ["P", "S"])
    listed = len(items & {*NAMES, "side"}) > 1 and len(items - {None}) > 2 and "item" in items
    return len(ships & {"imo", "ship_type", "rule_set", "delivered"}) > 2 or listed or gridded


def _is_near(words: Words, spacing: Spacing) -> bool:
    is_sure = spacing.ruled or (len(words.roles) > 1 and None not in words.roles)
    return not words.has_decimals and spacing.gap <= (_NEAR_IF_SURE if is_sure else _NEAR)


def _is_tight(spacing: Spacing) -> bool:
    return not spacing.ruled and spacing.gap < _TIGHT


def _is_labelled(words: Words) -> bool:
    """Whether a row starts with a particular and its value. "Date" and "Frame" head columns too."""
    texts = words.texts
    if not is_particular(texts[0]):
        return False
    valued = ":" in texts[0] or None in words.roles[1:2] or any(text[0].isdigit() for text in texts[1:2])
    valued |= len(texts) == 2 and bool(WITHOUT_COLON.match(" ".join(texts)))
    return valued and words.vocabulary.role(texts[0]) != "caption"


@lru_cache(maxsize=1024)
def stands_above(words: Words, spacing: Spacing | None = None) -> bool:
    """Whether a row just above a header is a part of it."""
    texts, headers, is_alone = words.texts, words.headers, len(words.texts) == 1
    if _is_labelled(words) and (spacing or label_of(texts[0].partition(":")[0]) in _OF_THE_SHEET):
        return False
    if spacing:
        fits = not is_alone or _is_tight(spacing) or words.roles[0] in _ALONE_ABOVE
        is_known = words.roles.count(None) <= _UNKNOWN_ABOVE * len(texts)
        return spacing.interlocked or (fits and is_known and not spacing.larger)
    if is_alone and (headers[0].when or headers[0].phase):
        return words.names_surveys if headers[0].when else not words.row[0]
    if words.measures < 2 and _holds_figures(words):
        return False  # The last row of the page before, though "Frame 103" would do for a caption.
    if any(map(is_caption, texts)):
        return not (is_alone and is_only_counted(texts[0]))
    qualifiers = sum(one.field is None and bool(one.side or one.point in ("forward", "aft")) for one in headers)
    frames = not is_alone and all(map(is_frames, texts))
    return bool(words.measures) or qualifiers > 1 or frames or (all(map(any, headers)) and words.names_surveys)


def _holds_figures(words: Words) -> bool:
    """Frame numbers over blocks of columns are whole, and stand apart."""
    whole = [text.isdigit() and len(text) < 4 for text in words.row]
    return words.has_decimals or any(one and other for one, other in pairwise(whole))


@lru_cache(maxsize=1024)
def _stands_below(words: Words, opening: Words, spacing: Spacing | None) -> bool:
    texts = words.texts
    if spacing:
        roles = words.roles
        fits = len(texts) > 1 or _is_tight(spacing) or roles[0] in _ALONE_BELOW
        # The rest of a word that was broken to fit its column.
        broken = sum(
            _is_tight(spacing) and not role and text.islower() for role, text in zip(roles, texts, strict=True)
        )
        return spacing.interlocked or (fits and _is_known(words, broken))
    if words.is_units or (words.names_surveys and all(map(any, words.headers))):
        return True
    row, read, first = words.row, words.vocabulary.read, opening.first_reading
    if first is not None and _STARTS_AS_FIGURE.match(row[first]):
        # Readings numbered 1, 2, 3, with nothing to their left but units.
        return list(row[first : first + 2]) == ["1", "2"] and all(read(text).unit for text in row[:first] if text)
    if _is_data(words, opening):
        return False
    found = [one for one, text in zip(words.headers, texts, strict=True) if not _STARTS_AS_FIGURE.match(text)]
    telling = sum(one.field in MEASURES or (one.field is None and any(one)) for one in found)
    if len(found) <= 1:
        return telling == 1 and first is not None and bool(row[first])
    return telling > 1 or (_is_known(words) and bool({"measure", "group", "unit"} & set(words.roles)))


def _is_known(words: Words, excused: int = 0) -> bool:
    return words.roles.count(None) - excused <= _UNKNOWN_BELOW * len(words.roles) and "caption" not in words.roles


def _is_data(words: Words, opening: Words) -> bool:
    """Of a row with no figure for its reading. Under "Item" or "Side", "P1" and "S" are values, and head nothing."""
    read, first = words.vocabulary.read, opening.first_reading
    reading = "" if first is None else words.row[first]
    if words.has_decimals or (
        reading and not any(read(reading)) and (is_no_value(reading) or stands_for_reading(reading))
    ):
        return True
    under = (
        read(text)
        for top, text in zip(opening.row, words.row, strict=True)
        if text and read(top).field in ("item", "identifier", "side")
    )
    return any(not one.field and (one.side or one.point) for one in under)

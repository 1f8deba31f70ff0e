"""A form's header: a band of rows, in which a cell's words span the blank cells to its right."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

from hullgauge.intake.files.sheet import Row
from hullgauge.intake.layouts.choice import VAGUE_LIMITS, names_surveys
from hullgauge.intake.layouts.forms.captions import PART, is_caption, is_frames, is_only_counted
from hullgauge.intake.layouts.forms.columns import LABELS, Heads, heads_of
from hullgauge.intake.layouts.forms.rows import Rows
from hullgauge.intake.layouts.headers import OF_A_SURVEY, Header, Reader, header
from hullgauge.intake.layouts.particulars import label_of
from hullgauge.intake.options import Options
from hullgauge.intake.values.words import plain_words

_MEASURES = {"as_built_mm", "gauged_mm", "renewal_mm", "voluntary_addition_mm", "corrosion_addition_mm"}
_MEASURES |= {"max_diminution_mm", "max_diminution_pct", "stated_diminution", "stated_remaining", "derived"}
_MEASURES |= {*VAGUE_LIMITS}
_TALLEST = 7


class Band(NamedTuple):
    top: int
    bottom: int
    heads: Heads


class BandFinder:
    """Each page repeats its header, so what a row or a band was found to be is remembered."""

    def __init__(self, options: Options) -> None:
        read = cache(partial(header, options=options))
        self._anchor = cache(lambda row: _anchor(row, read))
        self._belongs_above = cache(lambda row: _belongs_above(row, read))
        self._belongs_below = cache(lambda row, anchor: _belongs_below(row, anchor, read))
        self._heads = cache(lambda rows, ends, hidden: _heads(rows, ends, hidden, read))

    def around(self, rows: Rows, at: int, floor: int) -> Band | None:
        """The band around row `at`, if that row heads readings. It reaches no higher than row `floor`."""
        if (anchor := self._anchor(rows[at])) is None:
            return None
        top = bottom = at
        while top > floor and at - top < _TALLEST and self._belongs_above(rows[top - 1]):
            top -= 1
        while bottom + 1 < len(rows) and bottom - at < _TALLEST and self._belongs_below(rows[bottom + 1], anchor):
            bottom += 1
        band = range(top, bottom + 1)
        hidden = frozenset(rows.seen.sheet.hidden_columns)
        heads = self._heads(tuple(rows[one] for one in band), tuple(map(rows.ends, band)), hidden)
        return Band(top, bottom, heads) if heads else None


def _anchor(row: Row, read: Reader) -> int | None:
    """The first column that heads readings."""
    found = {at: read(text) for at, text in enumerate(row) if len(text) > 1}
    if len(found) == 1 and any(one.when or one.phase for one in found.values()):
        return None  # A title, such as "Thickness measurement 2024".
    worded = (at for at, one in found.items() if _heads_readings(one) and not row[at][0].isdigit())
    is_header = any(one.field in _MEASURES for one in found.values()) and names_surveys(row, read)
    timed = (at for at, one in found.items() if is_header and one.when)
    return next(worded, next(timed, None))


def _heads_readings(found: Header) -> bool:
    return found.field in ("gauged_mm", "thickness")


def _belongs_above(row: Row, read: Reader) -> bool:
    filled = [text for text in row if text]
    if not filled or label_of(filled[0].partition(":")[0]) in ("space", "hold", "location", "imo", "unused"):
        return False
    found = [read(text) for text in filled]
    if len(filled) == 1 and found[0].when:
        return names_surveys(row, read)
    if len(filled) == 1 and found[0].phase:
        return not row[0]
    if sum(one.field in _MEASURES for one in found) < 2 and _holds_figures(row):
        return False  # The last row of the page before, though "Frame 103" would do for a caption.
    if len(filled) == 1 and is_caption(filled[0]):
        return not is_only_counted(filled[0])
    qualifiers = [one for one in found if one.field is None and (one.side or one.point in ("forward", "aft"))]
    frames = len(filled) > 1 and all(map(is_frames, filled))
    measures = any(one.field in _MEASURES for one in found)
    surveys = all(map(any, found)) and names_surveys(row, read)
    return measures or surveys or frames or len(qualifiers) > 1 or any(map(is_caption, filled))


def _holds_figures(row: Row) -> bool:
    """Frame numbers over blocks of columns are whole, and stand apart."""
    whole = [text.isdigit() and len(text) < 4 for text in row]
    has_decimal = any(re.fullmatch(r"\d{1,2}[.,]\d+", text) for text in row)
    return has_decimal or any(one and other for one, other in pairwise(whole))


def _belongs_below(row: Row, anchor: int, read: Reader) -> bool:
    if names_surveys(row, read) and all(any(read(text)) for text in row if text):
        return True
    found = [read(text) for text in row if text and not re.match(r"[-+.,]?\d", text)]
    if re.match(r"[-+.,]?\d", row[anchor]):
        # Readings numbered 1, 2, 3, with nothing to their left but units.
        return row[anchor : anchor + 2] == ["1", "2"] and all(read(t).unit for t in row[:anchor] if t)
    words = sum(1 for one in found if one.field in _MEASURES or (one.field is None and any(one)))
    return words >= 2 or (words == 1 and len(found) == 1 and bool(row[anchor]))


def _heads(rows: Sequence[Row], ends: Sequence[Collection[int]], hidden: Collection[int], read: Reader) -> Heads | None:
    """Work out each column's header, and the captions that start in it."""
    columns: dict[int, Header] = {}
    texts: dict[int, str] = {}
    captions: dict[int, list[str]] = {}
    origins: dict[int, int] = {}
    found = [[read(text) for text in row] for row in rows]
    captioned = [
        any(map(is_caption, row)) or not any(one.field for one in heads) for row, heads in zip(rows, found, strict=True)
    ]
    first_role = next((depth for depth, heads in enumerate(found) if any(map(_heads_readings, heads))), 0)
    spanning = [""] * len(rows)
    last = max(column for row in rows for column, text in enumerate(row) if text)
    for column in range(last + 1):
        own: list[str] = []
        for depth, row in enumerate(rows):
            text = row[column]
            if column in ends[depth] and read(spanning[depth]).when:
                spanning[depth] = ""  # A survey's caption covers its merged cell and no more.
            if text and text != spanning[depth]:
                spanning[depth:] = [text, *[""] * (len(rows) - depth - 1)]
            is_number = text[:1].isdigit() or is_frames(text)
            is_value = depth < first_role and captioned[depth] and is_number and not found[depth][column].when
            if text and (is_caption(text) or is_value) and (depth <= first_role or not PART.fullmatch(text)):
                captions.setdefault(column, []).append(text)
                spanning[depth] = ""
            elif text:
                own.append(text)
        is_origin = any(_heads_readings(read(text)) for text in own)
        origins[column] = column if is_origin else origins.get(column - 1, 0)
        texts[column] = " ".join(own)
        columns[column] = _column_header(tuple(own), tuple(filter(None, spanning)), read)
    return heads_of(columns, texts, captions, origins, hidden, len(rows[0]))


@lru_cache(maxsize=1024)
def _column_header(own: tuple[str, ...], stack: tuple[str, ...], read: Reader) -> Header:
    """The lowest header word decides; "P", "mm" or "Forward" from any level qualifies it."""
    levels = [read(text) for text in stack]
    side, point, unit, when, phase = (
        next((value for one in reversed(levels) if (value := getattr(one, name))), None)
        for name in ("side", "point", "unit", "when", "phase")
    )
    if len(points := dict.fromkeys(one.point for one in levels if one.point)) > 1:
        point = " ".join(map(str, points))
    # Words split over unmerged rows read as one header: "Max." above "Alwb." above "Dim.".
    words = list(dict.fromkeys(own))
    name = read(" ".join(words)).field if words else None
    if name is None and all(any(read(text)) or not plain_words(text) or "(" in text for text in own):
        name = next((one.field for one in reversed(levels) if one.field), None)
    if name == "thickness" and any(one.field in ("as_built_mm", "renewal_mm") for one in levels):
        name = next(one.field for one in levels if one.field in ("as_built_mm", "renewal_mm"))
    if name in VAGUE_LIMITS and any(one.field in ("gauged_mm", "stated_diminution") for one in levels):
        name = None  # The least of the readings.
    if mapped := next((one for one in levels if one.mapped and (one.when or one.field == "gauged_mm")), None):
        name, when = mapped.field if name in (None, "gauged_mm", "thickness") else name, None
    if name == "limit" and unit == "pct":
        name = "max_diminution_pct"
    elif str(name).startswith("max_diminution"):
        name = "max_diminution_pct" if unit == "pct" else "max_diminution_mm"
    if not own and name not in ("gauged_mm", "remarks", *LABELS):
        return Header("mark", side=side) if name else Header(None)
    is_read = name in OF_A_SURVEY or (name is None and all(any(read(text)) for text in own))
    is_mapped = bool(mapped) or any(one.mapped and one.field == name == "renewed_mm" for one in levels)
    if name == "remarks" and own and not any(read(text).side for text in own):
        side = None  # The "S" of the readings before it does not reach this far.
    when, phase = (when, phase) if is_read else (None, None)
    return Header("item" if name == "identifier" else name, unit, side, point, when, is_mapped, phase)

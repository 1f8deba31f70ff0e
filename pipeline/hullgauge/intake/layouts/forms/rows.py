"""The rows of a form's sheet that hold anything, and what each is."""

from __future__ import annotations

import re
from collections.abc import Collection
from enum import Enum, auto
from functools import lru_cache, reduce
from operator import or_

import polars as pl

from hullgauge.intake.files.sheet import Row, trimmed
from hullgauge.intake.layouts.aside import Aside
from hullgauge.intake.layouts.forms.columns import Heads
from hullgauge.intake.layouts.forms.positions import is_position
from hullgauge.intake.layouts.seen import Seen
from hullgauge.intake.layouts.table import ROW
from hullgauge.intake.values import dittos
from hullgauge.intake.values.remarks import names_a_defect, stands_for_reading
from hullgauge.intake.values.words import is_page_furniture, is_total, wordings_of

_FIGURE = r"^[0.,]*[1-9][\d.,]*$"


class Kind(Enum):
    DATA = auto()
    POSITION = auto()
    """One of the positions that the form prints, not gauged."""
    TOTAL = auto()
    LABELLED = auto()
    """Particulars."""
    ALONE = auto()
    """Words with nothing beside them: a heading, unless they name other rows."""
    UNGAUGED = auto()
    OTHER = auto()


class Rows:
    """Numbered from 0 without the blank ones. Indexing gives a row without its struck cells."""

    def __init__(self, seen: Seen) -> None:
        self.seen = seen
        cells = pl.DataFrame([_stripped(column) for column in seen.sheet.cells])
        self.cells = cells.hstack([pl.int_range(1, cells.height + 1, eager=True).alias(ROW)])
        self._first = reduce(_or_else, cells, pl.Series(dtype=pl.String).clear(cells.height))
        if self._first.has_nulls():
            self.cells, self._first = self.cells.filter(self._first.is_not_null()), self._first.drop_nulls()
        self._numbers: list[int] = self.cells[ROW].to_list()
        self._typed: dict[int, Row] = {}
        self._odd: dict[object, tuple[list[int], pl.Series]] = {}

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, at: int) -> Row:
        return self.seen.legible_row(self.index(at), self.typed(at))

    def index(self, at: int) -> int:
        return self._numbers[at] - 1

    def ends(self, at: int) -> frozenset[int]:
        return self.seen.ends(self.index(at))

    def typed(self, at: int) -> Row:
        if at not in self._typed:
            self._typed[at] = _trimmed(self.cells.row(at)[:-1])
        return self._typed[at]

    def odd(self, heads: Heads) -> list[int]:
        """The rows that, under this header, are not plainly data."""
        return self._sorted(heads)[0]

    def wordings(self, heads: Heads, start: int, end: int, leave: Collection[int]) -> set[str]:
        """The first labels of these rows."""
        labels = self._sorted(heads)[1].slice(start, end - start).to_list()
        for at in leave:
            labels[at - start] = None
        return {" ".join(label.split()) for label in set(labels) if label}

    def _sorted(self, heads: Heads) -> tuple[list[int], pl.Series]:
        key = (heads.readings, heads.built, heads.labels, heads.first_labels)
        if key not in self._odd:
            column = self.cells.to_series
            figures = (pl.nth(at).str.contains(_FIGURE) for at in (*heads.built, *heads.readings))
            odd = self.cells.select(~pl.any_horizontal(figures).fill_null(False)).to_series()
            texts = [self._first, *map(column, heads.labels)]
            words = pl.concat(texts).unique().drop_nulls()
            if (suspect := wordings_of(words, _is_no_name, pl.Boolean())).any():
                suspects = words.filter(suspect).implode()
                odd = reduce(or_, (text.is_in(suspects).fill_null(False) for text in texts), odd)
            found = odd.arg_true().to_list()
            typed = (_trimmed(row[:-1]) for row in self.cells.filter(odd).rows())
            self._typed.update(zip(found, typed, strict=True))
            self._odd[key] = found, reduce(_or_else, map(column, heads.first_labels))
        return self._odd[key]


def _stripped(text: pl.Series) -> pl.Series:
    text = text.str.strip_chars()
    return text.set(text == "", None) if text.min() == "" else text


def _or_else(text: pl.Series, other: pl.Series) -> pl.Series:
    return text.zip_with(text.is_not_null(), other) if text.has_nulls() else text


@lru_cache(maxsize=1024)
def _trimmed(cells: tuple[str | None, ...]) -> Row:
    return tuple(trimmed(cells))


@lru_cache(maxsize=4096)
def _is_no_name(text: str) -> bool:
    return is_total(text) or is_page_furniture(text) or Aside.is_labelled([text])


def is_zero(text: str) -> bool:
    return bool(text) and not text.strip("0.,") and text not in dittos.MARKS


def is_idle(text: str) -> bool:
    """Blank, or what a formula leaves in a blank row. "#92" is a number, and no error."""
    return not text or is_zero(text) or bool(re.match(r"#(?!\s?\d)", text))


def _may_head(text: str, is_first: bool) -> bool:
    return bool(re.search(r"[^\W\d_]{2}", text) or (is_first and re.fullmatch(r"[^\W\d_]\W?\d+", text)))


@lru_cache(maxsize=1024)
def row_kind(heads: Heads, row: Row) -> Kind:
    labels = {row[at] for at in heads.labels} - {""}
    first = heads.first_label(row)
    if any(map(is_total, labels)):
        return Kind.TOTAL
    if _holds_data(heads, row) or _is_remarked(heads, row, labels):
        return Kind.DATA
    if is_position(first) and "position" in heads.gauged[0].labels:
        return Kind.POSITION
    if Aside.is_labelled(row):
        return Kind.LABELLED
    texts = {text for text in row[: max(heads.readings) + 1] if not is_idle(text)}
    if (
        len(texts) == 1
        and not is_page_furniture(text := texts.pop())
        and _may_head(text, is_first=text == row[heads.first_labels[0]])
    ):
        return Kind.ALONE
    return Kind.UNGAUGED if first and len(labels) > 1 else Kind.OTHER


def _is_remarked(heads: Heads, row: Row, labels: set[str]) -> bool:
    """Whether a row with no figure names a plate and what is wrong with it. One label alone may be a heading."""
    is_plate = len(labels) > 1 or is_position(heads.first_label(row)) or not heads.built
    if not labels or not is_plate or any(map(_is_no_name, labels)):
        return False
    in_place = (row[at] for at in heads.readings if stands_for_reading(row[at]))
    return any(map(names_a_defect, (*(row[at] for at in heads.remarks), *in_place)))


def _holds_data(heads: Heads, row: Row) -> bool:
    """Formulas leave zeros and errors in blank rows, so those alone make no data."""
    built = [row[at] for at in heads.built]
    if any(_is_figure(text) and not is_zero(text) for text in built):
        return not Aside.is_labelled(row) or sum(map(bool, row)) > 2
    readings = [row[at] for at in heads.readings if row[at] and not is_zero(row[at])]
    first = next((text for text in row if text), "")
    if not readings or is_page_furniture(first) or (Aside.is_labelled(row) and not is_position(first)):
        return False
    if any(_is_figure(text) or text in dittos.MARKS for text in readings):
        return True
    has_size = not built or any(built)
    return bool(heads.first_label(row)) and has_size and len(set(filter(None, row))) > 1


def _is_figure(text: str) -> bool:
    return bool(re.match(r"[.,]?\d", text))

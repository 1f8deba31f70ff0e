"""Plain tables to blocks. Ordinary rows stay in polars; only the odd ones are looked at one by one."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import islice

import polars as pl

from hullgauge.catalogue.inputs import DECISION_FIELDS, REQUIRED
from hullgauge.intake.files.sheet import HEADER_WITHIN, Row, Sheet, trimmed
from hullgauge.intake.layouts.aside import Aside
from hullgauge.intake.layouts.decisions import columns_of_our_list
from hullgauge.intake.layouts.finder.band import band_around, stands_above
from hullgauge.intake.layouts.finder.mapping import HeaderFinder
from hullgauge.intake.layouts.finder.roles import MEASURES, heads_readings
from hullgauge.intake.layouts.particulars import OF_THE_FILE
from hullgauge.intake.layouts.plain_blocks import Run, blocks_of_run
from hullgauge.intake.layouts.plain_columns import NUMBER_LIKE
from hullgauge.intake.layouts.plain_header import PlainHeader, plain_header
from hullgauge.intake.layouts.plain_places import Span
from hullgauge.intake.layouts.reheading import check_heading
from hullgauge.intake.layouts.seen import Seen
from hullgauge.intake.layouts.table import Block
from hullgauge.intake.options import Options
from hullgauge.intake.values import dittos
from hullgauge.intake.values.remarks import names_a_defect
from hullgauge.intake.values.words import is_page_furniture, is_total, plain_words, vocabulary_word

_IMO_LIKE = r"^\s*(?i:imo)?\W*\d{6,8}([.,]0+)?\s*$"
_DECIMAL = re.compile(r"\d{1,2}[.,]\d+")
# After this many rows of decimals under a header of readings, the table has begun.
_BEGUN = 3
# The forms say "Structural member", and mean a part of the name.
_OUR_MEMBER = ("member", "member type")
# On a sheet of our own, the header stands within this many rows.
_TITLE_ROWS = 20


@dataclass
class _Rows:
    """A sheet's rows for the finder, blank ones and all. `row` is row `index`."""

    seen: Seen
    index: int
    row: Row

    def __len__(self) -> int:
        return self.seen.legible.cells.height

    def __getitem__(self, at: int) -> Row:
        return self.row if at == self.index else self.seen.legible.row(at)

    def ends(self, at: int) -> frozenset[int]:
        return self.seen.ends(at)


def locate(seen: Seen, finder: HeaderFinder) -> tuple[int, PlainHeader] | None:
    """The first sure header, else the likeliest one."""
    sheet, likeliest, headed, figures = seen.legible, None, False, 0
    for index, row in islice(sheet.rows(), HEADER_WITHIN):
        if found := _header_at(seen, index, row, finder):
            if found.certain:
                return index, found
            if likeliest is None or len(found.fields) > len(likeliest[1].fields):
                likeliest = index, found
        figures += headed and sum(1 for text in row if _DECIMAL.fullmatch(text)) > 1
        headed = headed or (sum(map(bool, row)) > 2 and any(finder.read(text).field == "gauged_mm" for text in row))
        if figures == _BEGUN:
            break
    if finder.options.header and sheet.name is None:
        texts = [*finder.options.header, *[""] * sheet.cells.width][: sheet.cells.width]
        if named := _header_in(texts, finder):
            return -1, named
    return likeliest


def locate_our_list(seen: Seen, options: Options) -> tuple[int, PlainHeader] | None:
    """On a sheet of our own results, the header under which decisions are entered. Nothing else there is read."""
    for index, row in islice(seen.legible.rows(), _TITLE_ROWS):
        if columns := columns_of_our_list(row, options):
            return index, PlainHeader("decisions", row, columns, is_our_list=True)
    return None


def _header_in(row: Row, finder: HeaderFinder) -> PlainHeader | None:
    """One row as a whole header."""
    is_worded = any(finder.read_any(text).field or text in DECISION_FIELDS for text in row if text)
    if not (is_worded or finder.options.grid_identifier or "row" in map(plain_words, row)):
        return None
    return plain_header(finder.map_row(row), finder.options)


def _header_from(rows: _Rows, finder: HeaderFinder) -> PlainHeader | None:
    """The header that starts on this row, with the rows below where they make it whole. A title is no part of it."""
    top, words = rows.index, finder.words(rows.row)
    alone = _header_in(rows.row, finder)
    if alone or (len(words.texts) > 1 and any(map(heads_readings, words.headers))):
        band = band_around(finder, rows, top, top)
    elif top + 1 < len(rows) and _spans_thicknesses(rows, finder):
        band = band_around(finder, rows, top + 1, top)
    else:
        return None
    whole = plain_header(finder.map(rows, band, captioned=False), finder.options, len(band)) if len(band) > 1 else None
    if not whole or (alone and alone.kind != whole.kind and not alone.missing):
        return alone
    # Readings under P and S are a form's, which has its own way with names.
    is_sided = any(whole.columns[at].side for at in whole.at("gauged_mm")) and "side" not in whole.fields
    only_units = all(finder.words(rows[at]).is_units for at in band[1:])
    return whole if only_units or (not whole.missing and (whole.earlier or not is_sided)) else alone


def _spans_thicknesses(rows: _Rows, finder: HeaderFinder) -> bool:
    """Whether a row only groups the columns of thicknesses below it, as "2019" and "2024" do."""
    words, groups = finder.words(rows.row), (*MEASURES, "thickness")
    if rows.row[0] or not all(one.field in groups or one.when or one.phase for one in words.headers):
        return False
    under = (finder.read(text).field for top, text in zip(rows.row, rows[rows.index + 1], strict=True) if top)
    return stands_above(words) and all(field in (None, *groups) for field in under)


def _header_at(seen: Seen, index: int, row: Row, finder: HeaderFinder) -> PlainHeader | None:
    found = _header_from(_Rows(seen, index, row), finder)
    if found and found.at("item") and any(plain_words(found.texts[at]) in _OUR_MEMBER for at in found.at("member")):
        items = seen.legible.cells.to_series(found.at("item")[0]).slice(index + found.height).drop_nulls()
        found.items_are_named = len(found.at("item")) == 1 and items.str.contains(r"\p{L}.*\d|\p{L}{3}").all()
    return found


def read_plain(seen: Seen, at: int, header: PlainHeader, finder: HeaderFinder, aside: Aside) -> list[Block]:
    for index, row in seen.legible.rows() if at > 0 else ():
        if index >= at:
            break
        aside.outline.note(aside.take(index, row))
    runs: list[Run] = []
    start: int | None = at
    while start is not None:
        start, header = _follow(seen, start, header, finder, aside, runs)
    return [block for run in runs if run.spans for block in blocks_of_run(seen, run, finder.options)]


def _follow(
    seen: Seen, at: int, header: PlainHeader, finder: HeaderFinder, aside: Aside, runs: list[Run]
) -> tuple[int | None, PlainHeader]:
    """Gather rows until the sheet ends or another header starts, and say where."""

    def gather(start: int, end: int) -> None:
        given = {name: place for name, place in aside.particulars.items() if name in OF_THE_FILE}
        state = (header.columns, {name: place.value for name, place in given.items()}, aside.unit)
        last = runs[-1] if runs else None
        if not last or state != (last.header.columns, {n: p.value for n, p in last.particulars.items()}, last.unit):
            runs.append(Run(header, at, given, aside.unit))
        if end > start:
            outline = aside.outline
            outline.reach_rows()
            above = (outline.path, outline.passed_over, outline.phase, outline.work)
            runs[-1].spans.append(Span(start, end, dict(aside.places), *above))

    aside.outline.reach_header()
    sheet = seen.sheet
    start = at + header.height
    numbering = [text.strip("()") for text in sheet.row(start) if text]
    if len(numbering) > 3 and numbering == [str(number + 1) for number in range(len(numbering))]:
        start += 1
    # A header may have a second line, in another language.
    below_header, texts = start, dict(enumerate(header.texts))
    for index, *cells in _odd_rows(sheet, header, start).iter_rows():
        row = trimmed(cells)
        if (
            index < start
            or _is_data(row, header, finder)
            or (any(row) and seen.is_covered(index, header.at("gauged_mm")))
        ):
            continue
        row = seen.legible_row(index, row)
        gather(start, index)
        start = index + 1
        if not any(row):
            continue
        if not header.is_our_list and (found := _header_at(seen, index, row, finder)) and not found.missing:
            if found.columns != header.columns:
                return index, found
            start = below_header = index + found.height
            aside.outline.reach_header()
        else:
            if index > below_header:
                check_heading(aside, index, row, header.columns, texts)
            aside.outline.note(aside.take(index, row))
    gather(start, sheet.cells.height)
    return None, header


def _odd_rows(sheet: Sheet, header: PlainHeader, start: int) -> pl.DataFrame:
    """Rows from `start` that are not plainly data."""
    cells = sheet.cells.slice(start)
    if header.kind in ("ships", "decisions"):
        return cells.with_row_index("index", start)
    measures = header.at("gauged_mm") or header.at("as_built_mm")
    named = [cells.to_series(column) for column in (*header.at("item"), *header.at("side"))]
    if header.at("side") and measures and _are_plain(cells.to_series(measures[0]), named):
        return pl.DataFrame()
    usual = pl.any_horizontal(not measures, *(pl.nth(column).str.contains(NUMBER_LIKE) for column in measures))
    for column in (*header.at("item"), *header.at("side")):
        usual &= pl.nth(column).str.len_bytes() > 0
    if not header.at("side") or header.grid:
        for column in header.at("item"):
            usual &= ~pl.nth(column).str.contains(r"(?i)total|average|mean|sum|sign|date|imo|unit|^id$|^row$|:")
    odd = ~cells.select(usual.fill_null(False)).to_series()
    return cells.with_row_index("index", start).filter(odd) if cells.height else cells


def _are_plain(measures: pl.Series, named: list[pl.Series]) -> bool:
    """Whether every row has a name, a side and a figure. Texts that sort between two figures start as they do."""
    if any(column.has_nulls() for column in (measures, *named)):
        return False
    return all("0" <= str(text)[:1] <= "9" for text in (measures.min(), measures.max())) and all(
        one.min() for one in named
    )


def _is_data(row: Row, header: PlainHeader, finder: HeaderFinder) -> bool:
    """A row with a fault is still data: the checks must refuse it, not this reader skip it."""

    def cells(*names: str) -> list[str]:
        return [row[column] for name in names for column in header.at(name) if row[column]]

    filled = [text for text in row if text]
    if not filled or row == header.texts:
        return False
    has_imo = any(re.search(_IMO_LIKE, text) for text in cells("imo"))
    if header.kind == "ships":
        told = any(vocabulary_word(name, text) for name in ("ship_type", "rule_set") for text in cells(name))
        return has_imo or told or (len(cells(*REQUIRED["ships"])) >= 4 and bool(re.search(r"\d", "".join(filled))))
    if cells("item") and any(vocabulary_word("side", text) and text != "P/S" for text in cells("side")):
        return True
    if header.kind == "decisions":
        if has_imo or any(vocabulary_word("decision", text) for text in cells("decision")):
            return True
        is_aside = Aside.is_labelled(row) or filled[0].endswith(":") or _header_in(row, finder)
        return bool(cells("decision", "date", "by", "answer")) and not is_aside
    remarks = cells("remarks")
    filled = [text for text in filled if text not in remarks] or filled
    if any(map(is_total, filled)) or is_page_furniture(filled[0]) or filled[0].endswith(":"):
        return False
    measures = cells("gauged_mm", "as_built_mm")
    if any(re.search(NUMBER_LIKE, text) or text in dittos.MARKS for text in measures):
        return bool(header.at("side")) or not Aside.is_labelled(row)
    if _header_in(row, finder) or Aside.is_labelled(row):
        return False
    # A number alone where a row starts is a row cut short.
    cut_short = any(re.fullmatch(r"\d{3,}(-[\d-]*)?", text) for text in cells("imo", "survey_date"))
    says_more = measures or cells("same_as", "retired") or any(map(names_a_defect, remarks))
    return has_imo or cut_short or bool(cells("item") and says_more)

"""A form's sheet read downward, into stretches of rows. Only headers, titles and odd rows are looked at one by one."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from hullgauge.findings import Place
from hullgauge.intake.files.sheet import HEADER_WITHIN, Row
from hullgauge.intake.layouts.aside import Aside
from hullgauge.intake.layouts.finder.band import band_around
from hullgauge.intake.layouts.finder.mapping import HeaderFinder
from hullgauge.intake.layouts.forms.captions import frame_called, frame_name
from hullgauge.intake.layouts.forms.columns import Heads, heads_of
from hullgauge.intake.layouts.forms.naming import Context
from hullgauge.intake.layouts.forms.rows import Kind, Rows, is_idle, row_kind
from hullgauge.intake.layouts.headers import SIDES, Header
from hullgauge.intake.layouts.particulars import OF_THE_FILE, Particulars
from hullgauge.intake.layouts.reheading import check_heading
from hullgauge.intake.values.numbers import is_no_value
from hullgauge.intake.values.phases import without_phase
from hullgauge.intake.values.places import IMO_IN_TEXT
from hullgauge.intake.values.words import is_page_furniture, plain_words, wording

_SPACE_TITLE = re.compile(r"(number ?\d+ )?(\w+ ){0,4}(tank|hold)( number)? ?\d*( (p|s|c|port|starboard))?")


class Band(NamedTuple):
    """A header, from row `top` to row `bottom` of `Rows`."""

    top: int
    bottom: int
    heads: Heads


class Stretch(NamedTuple):
    """Rows that follow one another under one header, from `start` up to `end` of `Rows`."""

    start: int
    end: int
    band: Band
    context: Context
    heading_place: Place | None
    titles: tuple[str, ...]
    side: str | None
    particulars: Particulars
    unit: str | None
    passage: int
    """A blank cell repeats the one above it only within a passage."""
    phase: str | None
    work: str | None


def _band_at(rows: Rows, finder: HeaderFinder, at: int, floor: int) -> Band | None:
    if finder.words(rows[at]).first_reading is None:
        return None
    band = band_around(finder, rows, at, floor)
    heads = heads_of(finder.map(rows, band, captioned=True), frozenset(rows.seen.sheet.hidden_columns))
    return Band(band.start, band.stop - 1, heads) if heads else None


def bands_of(rows: Rows, finder: HeaderFinder) -> list[Band]:
    """A sheet's headers. It is a form if it has any."""
    first = next(filter(None, (_band_at(rows, finder, at, 0) for at in range(min(len(rows), HEADER_WITHIN)))), None)
    bands = [first] if first else []
    while first:
        odd, floor = rows.odd(first.heads), first.bottom + 1
        later = (_band_at(rows, finder, odd[at], floor) for at in range(bisect_left(odd, floor), len(odd)))
        first = next(filter(None, later), None)
        bands += [first] if first else []
    return bands


class Pages:
    """Keeps what stands above the rows."""

    def __init__(self, rows: Rows, aside: Aside) -> None:
        self.rows, self.aside = rows, aside
        self.context = Context()
        self.heading_place: Place | None = None
        self.passage = 0
        self.particulars: Particulars = {}

    def stretches(self, bands: list[Band]) -> Iterator[Stretch]:
        for at in range(bands[0].top):
            self._take_aside(at, above=True, is_title=True)
        for band, end in zip(bands, [*(later.top for later in bands[1:]), len(self.rows)], strict=True):
            self.aside.outline.reach_header()
            yield from self._body(band, end)

    def _body(self, band: Band, end: int) -> Iterator[Stretch]:
        rows, heads, start = self.rows, band.heads, band.bottom + 1
        odd = rows.odd(heads)
        kinds = {at: self._kind(heads, at) for at in odd[bisect_left(odd, start) : bisect_left(odd, end)]}
        no_data = {at for at, kind in kinds.items() if kind is not Kind.DATA}
        last = next((at for at in range(end - 1, start - 1, -1) if at not in no_data), -1)
        wordings = rows.wordings(heads, start, end, no_data) if no_data else set()
        for at, kind in kinds.items():
            if kind in (Kind.DATA, Kind.POSITION):
                continue
            if at > start:
                yield self._stretch(start, at, band)
            start, row = at + 1, rows[at]
            if kind in (Kind.LABELLED, Kind.UNGAUGED, Kind.OTHER) and band.bottom + 1 < at:
                self._check_words(heads, at, kind, has_rows_below=at < last)
            if kind is Kind.TOTAL:
                self.aside.skip_total(rows.index(at), rows.typed(at))
            elif kind is Kind.ALONE and at < last and (heading := _heading(row, wordings)):
                self._take_heading(at, *heading)
            elif kind is Kind.LABELLED or (kind is not Kind.UNGAUGED and heads.first_label(row) not in wordings):
                above = at > last and end < len(rows)
                self._take_aside(
                    at, above, is_title=above and (kind is Kind.LABELLED or _is_title(heads, row, wordings))
                )
        if end > start:
            yield self._stretch(start, end, band)

    def _check_words(self, heads: Heads, at: int, kind: Kind, has_rows_below: bool) -> None:
        """Words where thicknesses belong may head the columns anew, or say that a plate is holed."""
        row, index = self.rows[at], self.rows.index(at)
        if not (worded := [column for column in (*heads.built, *heads.readings) if not is_idle(row[column])]):
            return
        if has_rows_below:
            columns = {column: Header(name) for one in heads.gauged for name, column in one.fields.items()}
            columns |= {one.column: one.header._replace(field="gauged_mm") for one in heads.gauged}
            check_heading(self.aside, index, row, columns, heads.texts)
        said = [column for column in worded if not is_no_value(row[column]) and row[column] != heads.texts.get(column)]
        if kind is Kind.UNGAUGED and said and not any(map(is_page_furniture, filter(None, row))):
            cause = "A plate's row has words in place of its thicknesses, and was not read."
            advice = "If the plate is holed or wasted, give its as-built thickness and its least reading."
            place = self.aside.sheet.place(index, said[0], row[said[0]])
            self.aside.findings.add("warning", "unread_row", cause, advice, [place])

    def _kind(self, heads: Heads, at: int) -> Kind:
        kind = row_kind(heads, self.rows.typed(at))
        is_merged = kind is not Kind.TOTAL and self.rows.seen.is_covered(self.rows.index(at), heads.readings)
        return Kind.DATA if is_merged else kind

    def _stretch(self, start: int, end: int, band: Band) -> Stretch:
        aside = self.aside
        aside.outline.reach_rows()
        side = SIDES.get(plain_words(aside.places.get("side", "")))
        where = (self.context, self.heading_place, aside.outline.path, side)
        return Stretch(
            start,
            end,
            band,
            *where,
            self.particulars,
            aside.unit,
            self.passage,
            aside.outline.phase,
            aside.outline.work,
        )

    def _take_aside(self, at: int, above: bool, is_title: bool) -> None:
        """A row of particulars or titles. Only above a header is loose text a title."""
        if not any(row := self.rows[at]):
            return
        titles = self.aside.take(self.rows.index(at), row)
        self.aside.outline.note(titles if is_title else ())
        given = dict(self.aside.just_named)
        if frame := given.get("frame"):
            given["frame"] = frame_called(frame)
        if section := given.get("section"):
            given["section"] = frame_name(section) or section
        for title in (without_phase(text) for text in titles if above and not IMO_IN_TEXT.search(text)):
            words = plain_words(title)
            if "section" in words and (frame_number := frame_name(title)):
                given["section"] = frame_number
            elif _SPACE_TITLE.fullmatch(words):
                given.setdefault("space", title)
            elif _names_one_strake(words):
                given.setdefault("strake", title)
            elif not is_page_furniture(title) and _names_one_kind(words):
                given["title"] = title
        changed = {n: text for n, text in given.items() if n in Context._fields and text != getattr(self.context, n)}
        if changed:
            self.context, self.heading_place = self.context._replace(**changed, heading=""), None
            self.passage += 1
        stated = {name: place for name, place in self.aside.particulars.items() if name in OF_THE_FILE}
        if any(
            name not in self.particulars or self.particulars[name].value != one.value for name, one in stated.items()
        ):
            self.particulars = stated

    def _take_heading(self, at: int, column: int, text: str) -> None:
        self.aside.outline.note([text])
        self.passage += 1
        if not (text := without_phase(text, bare=True)):
            return
        words = plain_words(text)
        self.heading_place = None
        if _SPACE_TITLE.fullmatch(words):
            self.context = self.context._replace(space=text, heading="")
        elif "section" in words and (section := frame_name(text)):
            self.context = self.context._replace(section=section, heading="")
        else:
            self.context = self.context._replace(heading=text)
            self.heading_place = self.aside.sheet.place(self.rows.index(at), column, text)


def _is_title(heads: Heads, row: Row, wordings: set[str]) -> bool:
    """Whether a row at the foot of a page belongs to the next, and is not one more plate that was not gauged."""
    if any(row[at][:1].isdigit() for at in heads.gauged[0].fields.values()):
        return False
    label = heads.first_label(row)
    if not label or is_page_furniture(label):
        return True
    return bool(re.search(r"[^\W\d_]{2}", label)) and wording(label) not in map(wording, wordings)


def _heading(row: Row, wordings: set[str]) -> tuple[int, str] | None:
    """A lone cell is a heading unless it names rows. So is "P1", unless the rows have such names."""
    column, text = next(((at, text) for at, text in enumerate(row) if not is_idle(text)), (0, ""))
    if not text or text in wordings:
        return None
    is_code = not re.search(r"[^\W\d_]{2}", text)
    return None if is_code and any(not re.search(r"[^\W\d_]{2}", one) for one in wordings) else (column, text)


def _names_one_strake(words: str) -> bool:
    """TM2's printed title, "deck and sheer strake plating", names none."""
    is_printed = "sheer strake plate" in words or ("sheer strake" in words and "deck" in words)
    return "strake" in words.split() and len(words) < 40 and not is_printed


def _names_one_kind(words: str) -> bool:
    """Such a title ends the headings above it. A printed "deck, bottom or side shell plating" only lists choices."""
    kinds = re.findall(r"\b(deck|bottom|side shell|bulkhead|frame|hatch|floor)\b", words)
    return len(set(kinds)) == 1 and not re.search(r"\bshell and deck\b|\bsections\b", words)

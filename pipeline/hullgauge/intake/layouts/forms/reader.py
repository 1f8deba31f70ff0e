"""A file's forms to blocks of readings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import polars as pl

from hullgauge.findings import Findings, Place
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.layouts import choice
from hullgauge.intake.layouts.aside import Aside
from hullgauge.intake.layouts.finder import doubts
from hullgauge.intake.layouts.finder.mapping import HeaderFinder
from hullgauge.intake.layouts.forms import lines as by_line
from hullgauge.intake.layouts.forms.columns import Gauged, Heads
from hullgauge.intake.layouts.forms.namesakes import SIDE_BITS, SIDES, form_plates, with_prefixes
from hullgauge.intake.layouts.forms.naming import WHERE, Where, described, with_own_names
from hullgauge.intake.layouts.forms.pages import Band, Pages, Stretch, bands_of
from hullgauge.intake.layouts.forms.rows import Rows
from hullgauge.intake.layouts.headers import item_header
from hullgauge.intake.layouts.hidden import HIDDEN
from hullgauge.intake.layouts.others import SOURCE_OTHER
from hullgauge.intake.layouts.remarks import REMARKS, remark_columns
from hullgauge.intake.layouts.repairs import PHASE, PROPOSED_AS, phases_in, stage_columns
from hullgauge.intake.layouts.seen import Seen
from hullgauge.intake.layouts.table import ROW, Block, Layout
from hullgauge.intake.values.times import EARLIER
from hullgauge.intake.values.words import each_distinct, vocabulary_word

_STRETCH = "stretch"


@dataclass
class _Shape:
    """The rows, from any sheet, that stand under the same columns. `_STRETCH` indexes `stretches`."""

    heads: Heads
    stretches: list[tuple[int, Stretch]] = field(default_factory=list)
    cells: list[pl.DataFrame] = field(default_factory=list)


class _Column(NamedTuple):
    """One column of readings in a shape. Its rows match the file's lines from `first_line` on."""

    shape: _Shape
    gauged: Gauged
    rows: pl.DataFrame
    taken: pl.Series
    first_line: int


class FormReader:
    """Reads the sheets of one file. Names are settled at the end, since a later row can bear on them."""

    def __init__(self, finder: HeaderFinder, findings: Findings) -> None:
        self.findings, self.finder = findings, finder
        self.sheets: list[Sheet] = []
        self.shapes: dict[str, _Shape] = {}
        self.headers: dict[tuple[int, int], int] = {}
        """By sheet and top of band, the row that stands for the header."""
        self.wheres: dict[Where, int] = {}

    def read(self, seen: Seen, aside: Aside) -> bool:
        """Whether the sheet is a form."""
        rows = Rows(seen)
        if not (bands := bands_of(rows, self.finder)):
            return False
        number = len(self.sheets)
        self.sheets.append(seen.sheet)
        for band in bands:
            self.headers[number, band.top] = rows.index(band.top)
            choice.say(self.findings, "earlier", [self._header(number, band, at) for at in band.heads.earlier])
            choice.leave(self.findings, seen.sheet, (*band.heads.earlier, *band.heads.ignored))
        alike: dict[str, list[Stretch]] = defaultdict(list)
        for stretch in Pages(rows, aside).stretches(bands):
            alike[stretch.band.heads.shape].append(stretch)
        for key, stretches in alike.items():
            shape = self.shapes.setdefault(key, _Shape(stretches[0].band.heads))
            wanted = list(chain.from_iterable(range(one.start, one.end) for one in stretches))
            which = [at for at, one in enumerate(stretches, len(shape.stretches)) for _ in range(one.end - one.start)]
            cells = seen.values(rows.cells[pl.Series(wanted)], by_line.roles_of(shape.heads))
            hidden = seen.hidden(cells[ROW])
            more = [pl.Series(_STRETCH, which, pl.UInt32), (cells[ROW] < 0 if hidden is None else hidden).alias(HIDDEN)]
            shape.cells.append(cells.hstack(more))
            shape.stretches += [(number, one) for one in stretches]
        return True

    def _header(self, sheet: int, band: Band, column: int) -> Place:
        return self.sheets[sheet].place(self.headers[sheet, band.top], column, band.heads.texts.get(column))

    def blocks(self) -> list[Block]:
        parts: list[pl.DataFrame] = []
        columns: list[_Column] = []
        for shape in self.shapes.values():
            cells = pl.concat(shape.cells, how="diagonal", rechunk=True)
            cells = cells.select(*sorted(filter(str.isdigit, cells.columns), key=int), pl.exclude(r"^\d+$"))
            self._ask_about_unknown(shape, cells)
            cells = self._without_rivals(shape, cells) if shape.heads.rivals else cells
            for block in shape.heads.blocks:
                first_line = sum(part.height for part in parts)
                parts.append(self._lines(shape, block, cells, first_line, columns))
        if not parts:
            return []
        wheres = list(self.wheres)
        lines = pl.concat(parts, rechunk=True)
        order = None if len(parts) == 1 else lines.select(pl.arg_sort_by("sheet", ROW, "column")).to_series()
        lines = with_prefixes(with_own_names(lines if order is None else lines[order], wheres), wheres, self.findings)
        names = described(lines, wheres).with_columns(lines[SOURCE_OTHER])
        names = names if (plates := form_plates(lines)) is None else names.with_columns(plates)
        names = names.select(column for column in names if column.name == "item" or column.null_count() < names.height)
        names = names if order is None else names[order.arg_sort()]
        found = [block for column in columns for block in self._blocks(column, names)]
        return [block for _, block in sorted(found, key=lambda pair: pair[0])]

    def _lines(
        self, shape: _Shape, block: list[int], cells: pl.DataFrame, first_line: int, columns: list[_Column]
    ) -> pl.DataFrame:
        """The lines of one block of columns. Its readings are added to `columns`."""
        heads, which = shape.heads, cells[_STRETCH]
        wheres, passages = [], []
        for sheet, stretch in shape.stretches:
            own, context = stretch.band.heads.gauged[block[0]], stretch.context
            if own.section or own.frame:
                context = context._replace(section=own.section or context.section, frame=own.frame or context.frame)
            where = Where(context, stretch.heading_place, stretch.titles, sheet, self.sheets[sheet].hidden)
            wheres.append(self.wheres.setdefault(where, len(self.wheres)))
            passages.append(hash((sheet, stretch.passage, own.section)))
        cells = cells.with_columns(pl.Series(by_line.PASSAGE, passages).gather(which))
        first, readings = heads.gauged[block[0]], [heads.gauged[at].column for at in block]
        stages = stage_columns(cells, dict.fromkeys((*first.unknown, *heads.unread)))
        names = [at for at in by_line.name_columns(cells, first, readings) if at not in stages]
        self._say(shape, "names", names)
        remarks = remark_columns(cells, _unread_beside(heads, first, cells, {*names, *stages}))
        self._say(shape, REMARKS, remarks)
        lines = by_line.lines_of(cells, first, names, [*stages, *remarks])
        repairs = _repairs(shape, cells, [*first.remarks, *stages, *remarks])
        gauged = [replace(heads.gauged[at], remarks=[*heads.gauged[at].remarks, *remarks]) for at in block]
        stated_side = pl.Series("side", [stretch.side for _, stretch in shape.stretches], pl.String).gather(which)
        sides = pl.repeat(0, cells.height, dtype=pl.UInt8, eager=True)
        for one in self._settled(shape, gauged, cells):
            rows, taken = by_line.readings_of(cells, heads, one, by_line.sizes_of(cells, one, lines["starts"]))
            told = {
                "side": pl.lit(one.header.side) if one.header.side else stated_side,
                "point": pl.lit(one.header.point, pl.String),
            }
            rows = rows.with_columns(
                cells[ROW], which, **{name: told[name] for name in told if name not in rows.columns}
            )
            if repairs or one.header.phase:
                rows = rows.with_columns(**repairs | ({PHASE: pl.lit(one.header.phase)} if one.header.phase else {}))
            if one.hidden or cells[HIDDEN].any():
                rows = rows.with_columns(cells[HIDDEN] | one.hidden)
            bits = each_distinct(rows["side"], lambda side: SIDE_BITS.get(vocabulary_word("side", side)), pl.UInt8())
            if REMARKS in rows.columns:
                taken |= rows[REMARKS].is_not_null()
            sides |= bits.fill_null(SIDE_BITS[None]) * taken.cast(pl.UInt8)
            columns.append(
                _Column(shape, replace(one, labels=one.labels | {"unknown": names}), rows, taken, first_line)
            )
        return lines.with_columns(
            cells[ROW],
            cells[HIDDEN],
            sides.alias(SIDES),
            repairs.get(PHASE, pl.lit(None, pl.String)).alias(PHASE),
            pl.Series(WHERE, wheres, pl.UInt32).gather(which),
            sheet=pl.Series([sheet for sheet, _ in shape.stretches]).gather(which),
            column=pl.lit(first.column),
        )

    def _settled(self, shape: _Shape, gauged: list[Gauged], cells: pl.DataFrame) -> Iterator[Gauged]:
        """The columns that do hold readings, each with its vague limits settled by their values."""
        texts = shape.heads.texts
        counters = [one for one in gauged if choice.may_count(texts[one.column]) and not one.header.side]
        counters = [one for one in counters if len(gauged) > 1 and choice.is_counting(cells.to_series(one.column))]
        gauged = [one for one in gauged if one not in counters]
        readings = [cells.to_series(one.column) for one in gauged]
        meanings: dict[int, str | None] = {}
        for one in gauged:
            fields, units = dict(one.fields), dict(one.units)
            built = cells.to_series(fields["as_built_mm"]) if "as_built_mm" in fields else None
            for name in (name for name in choice.VAGUE_LIMITS if name in one.fields):
                at, unit = fields.pop(name), units.pop(name, None)
                if at not in meanings:
                    meant = choice.limit_meant(name, unit, cells.to_series(at), built, readings, texts.values())
                    meanings[at] = meant = None if meant in fields else meant
                    if name == "limit" and not meant and choice.figures(cells.to_series(at)).count():
                        for questions in self._questions(shape):
                            questions.what_column(at, fields, [one.header.side], is_limit=True)
                    else:
                        self._say(shape, meant or "unread", [at] if name == "limit" or not meant else [])
                if meant := meanings[at]:
                    fields[meant] = at
                    units |= {meant: unit} if unit else {}
            yield replace(one, fields=fields, units=units)

    def _questions(self, shape: _Shape) -> list[doubts.Questions]:
        """One for each sheet and layout that has this shape."""
        bands = {(sheet, one.band.heads.layout): one.band for sheet, one in reversed(shape.stretches)}
        return [
            doubts.Questions(self.findings, layout, partial(self._header, sheet, band))
            for (sheet, layout), band in sorted(bands.items(), key=lambda pair: pair[0])
        ]

    def _ask_about_unknown(self, shape: _Shape, cells: pl.DataFrame) -> None:
        heads, readings = shape.heads, cells.to_series(shape.heads.readings[0])
        fields = {name for one in heads.gauged for name in one.fields}
        for at in sorted({*heads.important, *heads.unread}):
            is_like = choice.is_like_readings(cells.to_series(at), readings)
            if is_like and at not in heads.settled and item_header(heads.texts[at]).when != EARLIER:
                for questions in self._questions(shape):
                    questions.what_column(at, fields, {one.header.side for one in heads.gauged})
            elif is_like or at in heads.important:
                self._say(shape, "unread", [at])

    def _without_rivals(self, shape: _Shape, cells: pl.DataFrame) -> pl.DataFrame:
        heads = shape.heads
        rivals = {one.column: one.header for one in heads.gauged if one.column in heads.rivals}
        slots = {
            one.column: (one.section, one.frame, one.part, str(one.labels), one.header.side, one.header.phase)
            for one in heads.gauged
        }
        if not (sets := doubts.rival_sets(rivals, slots)):
            self._say(shape, "rivals", heads.rivals)
            return cells
        for questions in self._questions(shape) if doubts.differ(cells, sets) else ():
            questions.which_reading(sets)
        return doubts.thinnest(cells, sets, rivals, slots)

    def _say(self, shape: _Shape, what: str, columns: list[int]) -> None:
        sheet, stretch = shape.stretches[0]
        choice.say(self.findings, what, [self._header(sheet, stretch.band, at) for at in columns])

    def _blocks(self, column: _Column, names: pl.DataFrame) -> Iterator[tuple[tuple[int, int, int], Block]]:
        """A block for each sheet and set of particulars, with its place in the file."""
        shape, one, rows, taken, first_line = column
        names = names.slice(first_line, rows.height)
        both = [rows[name].fill_null(names[name]) for name in names.columns if name in rows.columns]
        rows = rows.with_columns(*names).with_columns(both).filter(taken)
        firsts: dict[object, int] = {}
        keys = ((sheet, id(stretch.particulars), stretch.unit) for sheet, stretch in shape.stretches)
        first_alike = pl.Series([firsts.setdefault(key, at) for at, key in enumerate(keys)])
        runs = first_alike.gather(rows[_STRETCH]).rle().struct.unnest()
        rows, start = rows.drop(_STRETCH), 0
        first_label = min(at for columns in one.labels.values() for at in columns)
        for length, first in runs.iter_rows():
            number, stretch = shape.stretches[first]
            sheet, some = self.sheets[number], rows.slice(start, length)
            letters = {name: sheet.letter(at) for name, at in ({"item": first_label} | one.fields).items()}
            layout = Layout(sheet.name, letters, is_form=True)
            timed = shape.heads.earlier | {one.column: one.header}
            places = {at: self._header(number, stretch.band, at) for at, found in timed.items() if found.when}
            years = choice.years_of(timed, shape.heads.earlier, places.__getitem__)
            block = Block(
                "report", layout, some, one.units, stretch.particulars, stretch.unit, True, years, one.states_renewal
            )
            block.labels = tuple(at for columns in one.labels.values() for at in columns)
            yield (number, some[ROW][0], one.column), block
            start += length


def _unread_beside(heads: Heads, own: Gauged, cells: pl.DataFrame, taken: set[int]) -> dict[int, str]:
    """By column, the headers of those not read that follow the readings of these plates, or precede all readings."""
    unread = {}
    for at in {int(name) for name in cells.columns if name.isdigit()} - heads.settled - taken:
        nearest = max((one for one in heads.gauged if one.column < at), key=lambda one: one.column, default=None)
        if (nearest or heads.gauged[0]).labels == own.labels:
            unread[at] = heads.texts.get(at, "")
    return dict(sorted(unread.items()))


def _repairs(shape: _Shape, cells: pl.DataFrame, telling: list[int]) -> dict[str, pl.Expr]:
    """What the `telling` columns of each row, and else its titles, say of repairs. Empty if they say nothing."""
    said = {PHASE: [phases_in(cells.to_series(at)) for at in telling], PROPOSED_AS: []}
    above = {PHASE: [one.phase for _, one in shape.stretches], PROPOSED_AS: [one.work for _, one in shape.stretches]}
    for name, values in above.items():
        said[name] += [pl.Series(values, dtype=pl.String).gather(cells[_STRETCH])] if any(values) else []
    return {name: pl.coalesce(columns) for name, columns in said.items() if columns}

"""Scanned sheets to blocks that hold only what is confirmed. The rest of each row is one question, with its picture."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Protocol

import polars as pl
from stdnum import imo

from hullgauge.findings import Findings, Place, ReadingDoubt, Refusal
from hullgauge.intake.files.pdf.document import SEND_SOURCE, whole_page
from hullgauge.intake.files.pdf.phrases import is_decimal
from hullgauge.intake.files.scan.result import Box, Recognised
from hullgauge.intake.files.sheet import Cell, Sheet, column_number
from hullgauge.intake.layouts.blocks import Blocks, blocks_of
from hullgauge.intake.layouts.scanned.cells import ScannedSheet, around, holds_centre
from hullgauge.intake.layouts.scanned.figures import figures_of
from hullgauge.intake.layouts.scanned.names import doubtful_words
from hullgauge.intake.layouts.scanned.sums import BUILT, CLEAR, GAUGED, STATED, figure_in
from hullgauge.intake.layouts.table import ROW, Block
from hullgauge.intake.options import Options
from hullgauge.intake.values import dates
from hullgauge.intake.values.numbers import is_not_taken

EMPTY = "empty"
_CALLED = {GAUGED: "the reading", BUILT: "the as-built thickness", "renewed_mm": "the renewed thickness"}
_DATES = ("survey_date", "first_date", "any_date")


class Scan(Protocol):
    @property
    def recognised(self) -> Mapping[int, Recognised]: ...

    def crop(self, number: int, box: Box, marked: list[Box]) -> bytes: ...


def confirmed_blocks(sheets: list[Sheet], scan: Scan, options: Options, findings: Findings) -> Blocks:
    """Doubts come from the sheets as recognised, so no answer changes another question. Answers then amend them."""
    first = [block for block in blocks_of(sheets, options, Findings()).blocks if block.rows.height]
    reviews = [_Review(ScannedSheet(sheet, scan.recognised), first) for sheet in sheets]
    undated = _doubt_dates(reviews, first, options)
    for review in reviews:
        review.settle(scan, options, findings)
    _ask_about_strays(reviews, scan, findings)
    found = blocks_of(sheets, options, findings)
    by_name = {review.scanned.sheet.name: review for review in reviews}
    has_no_date = any(cell in review.open for review, cell in undated)
    for block in found.blocks:
        block.rows = block.rows.clear() if has_no_date else by_name[block.layout.sheet].confirmed(block)
        _drop_misread_imo(block, findings)
        findings.account_for(by_name[block.layout.sheet].held(block))
    places = [whole_page(number) for number in scan.recognised]
    cause = "A page was read from its picture. Only the figures that the form's own sums confirm were taken."
    findings.add("note", "scanned_page", cause, "", places, len(places))
    return found


class _Review:
    """One sheet's doubtful cells. Each is in `asked`, and in `open` until it is answered."""

    def __init__(self, scanned: ScannedSheet, blocks: list[Block]) -> None:
        own = [block for block in blocks if block.layout.sheet == scanned.sheet.name]
        if scanned.rows and any(block.kind != "report" for block in own):
            cause = "A picture holds a register or decisions. Only gauging reports are read from pictures."
            raise Refusal("scanned_page", cause, SEND_SOURCE, whole_page(min(scanned.rows)))
        self.scanned, self.figures = scanned, figures_of(scanned, own)
        self.words = doubtful_words(scanned, self.figures.columns)
        self.asked = self.figures.asked | set(self.words)
        self.open: set[Cell] = set()
        self._fields = {column_number(letter): name for one in own for name, letter in one.layout.letters.items()}

    def settle(self, scan: Scan, options: Options, findings: Findings) -> None:
        sheet, rows = self.scanned.sheet, defaultdict(list)
        for cell in sorted(self.asked):
            rows[cell[0]].append(cell)
        for row, cells in rows.items():
            key = f"scan:{self.scanned.page(row)}:{'+'.join(sheet.place(*cell).cell for cell in cells)}"
            if (typed := self._typed(options.answers.get(key), cells)) is None:
                self.open.update(cells)
                findings.ask(self._doubt(key, cells, scan))
                continue
            for (_, column), text in zip(cells, typed, strict=True):
                sheet.cells = sheet.cells.with_columns(sheet.cells.to_series(column).clone().scatter(row, text))

    def confirmed(self, block: Block) -> pl.DataFrame:
        """The block's rows that lean on no open cell."""
        if GAUGED not in block.layout.letters:
            return block.rows.filter(~(pl.col(ROW) - 1).is_in(list(self.scanned.columns)))
        column = column_number(block.layout.letters[GAUGED])
        held = {row for cell in self.open for row in self.words.get(cell, ())}
        typed = []
        for row in set(block.rows[ROW] - 1) & set(self.scanned.columns):
            entry = self.figures.entries.get((row, column), {})
            blank = {(row, column_number(letter)) for letter in block.layout.letters.values()}
            cells = blank | {figure.cell for figure in entry.values()}
            held |= {row} if cells & self.open or (row, column) not in self.figures.entries else set()
            typed += [row] if cells & self.asked else []
        # Beside a typed figure, a diminution may be the cell that was misread.
        stated = [name for name in STATED if name in block.rows.columns]
        rows = block.rows.with_columns(pl.when(~(pl.col(ROW) - 1).is_in(typed)).then(pl.col(name)) for name in stated)
        return rows.filter(~(pl.col(ROW) - 1).is_in(list(held)))

    def held(self, block: Block) -> list[Place]:
        """The cells of the block's columns, on the rows that were reviewed here."""
        columns = [column_number(letter) for letter in block.layout.letters.values()]
        return [self.scanned.sheet.place(row, column) for row in self.figures.columns for column in columns]

    def _typed(self, answer: str | None, cells: list[Cell]) -> list[str | None] | None:
        """None unless the answer gives each cell a value that it can hold."""
        parts = [] if answer is None else [part.strip() for part in answer.split(";", len(cells) - 1)]
        if len(parts) != len(cells) or not all(parts):
            return None
        texts = [None if part.casefold() == EMPTY else part for part in parts]
        figures = (text for cell, text in zip(cells, texts, strict=True) if text and cell in self.figures.asked)
        return texts if all(figure_in(text) is not None or is_not_taken(text) for text in figures) else None

    def _doubt(self, key: str, cells: list[Cell], scan: Scan) -> ReadingDoubt:
        scanned, row = self.scanned, cells[0][0]
        texts = [scanned.text(cell) or EMPTY for cell in cells]
        places = tuple(scanned.sheet.place(*cell, text) for cell, text in zip(cells, texts, strict=True))
        labels = (at for at in scanned.columns[row] if at not in self.figures.columns.get(row, {at}))
        name = " ".join(scanned.text((row, at)) for at in labels if not is_decimal(scanned.text((row, at))))
        where = f"On page {scanned.page(row)} of a scan" + (f", in the row of {name[:60]}" if name else "")
        how = "it" if len(cells) == 1 else 'each in turn, with ";" between,'
        listed = ", ".join(map(self._called, cells))
        text = f'{where}, nothing confirms {listed}. Give {how} as the page shows it, or "{EMPTY}" for a blank cell.'
        marked = [box for cell in cells if (box := scanned.box(cell))]
        picture = scan.crop(scanned.page(row), around([scanned.row_box(row), *marked]), marked)
        as_read = "; ".join(text.replace(";", "").replace(", ", " ") or EMPTY for text in texts)
        suggested = as_read if self._typed(as_read, cells) else None
        choices = dict.fromkeys(filter(None, (suggested, "; ".join([EMPTY] * len(cells)))))
        return ReadingDoubt("scan", key, text, places, tuple(choices), suggested, picture=picture)

    def _called(self, cell: Cell) -> str:
        return _CALLED.get(self._fields.get(cell[1], ""), "the figure") if cell in self.figures.asked else "the text"


def _doubt_dates(reviews: list[_Review], blocks: list[Block], options: Options) -> list[tuple[_Review, Cell]]:
    """Ask about each date that was not read clearly, or that differs from the other pages'. Returns their cells."""
    stated = {place for block in blocks if (place := _date_of(block, options))}
    times = Counter(place.value for place in stated)
    by_address = {(place.sheet, place.cell): place.value for place in stated}
    doubted = []
    for review in reviews if stated else ():
        scanned = review.scanned
        for cell in scanned.sheet.confidence:
            if (value := by_address.get(scanned.sheet.place(*cell)[:2])) is None:
                continue
            is_given = options.survey_date in dates.readings_of(value).values()
            if not is_given and times[value] == 1 and (len(times) > 1 or scanned.confidence(cell) < CLEAR):
                review.asked.add(cell)
                doubted.append((review, cell))
    return doubted


def _date_of(block: Block, options: Options) -> Place | None:
    names = _DATES[:-1] if options.survey_date else _DATES
    return next((block.particulars[name] for name in names if name in block.particulars), None)


def _drop_misread_imo(block: Block, findings: Findings) -> None:
    """A question is a ship's, so none can ask which ship. The option `imo` stands in, or the file is refused."""
    if (place := block.particulars.get("imo")) and not imo.is_valid(place.value or ""):
        block.particulars = {name: one for name, one in block.particulars.items() if name != "imo"}
        cause = "The IMO number on a scanned page fails its check digit. It may have been misread, and was not used."
        if not any(finding.cause == cause for finding in findings.listed()):
            findings.add("warning", "misread_imo", cause, "Say which ship it is.", [place])


def _ask_about_strays(reviews: list[_Review], scan: Scan, findings: Findings) -> None:
    for number, page in scan.recognised.items():
        if strays := list(_strays(reviews, number, page)):
            texts = [text for text, _ in strays]
            text = f"Page {number} of a scan has figures or marks outside the rows read: {', '.join(texts[:8])}."
            boxes = [box for _, box in strays]
            left, top, right, bottom = around(boxes)
            picture = scan.crop(number, (left - 60, top - 20, right + 60, bottom + 20), boxes)
            place = whole_page(number, texts[0])
            findings.ask(ReadingDoubt("unread_figures", f"scan:{number}", text, (place,), picture=picture))


def _strays(reviews: list[_Review], number: int, page: Recognised) -> Iterator[tuple[str, Box]]:
    """Figures that reached no cell, such as a correction in the margin, and blots where a row may have been."""
    rows = [(review, row) for review in reviews for row in review.scanned.rows.get(number, ())]
    cells = [review.scanned.sheet.boxes[row, at] for review, row in rows for at in review.scanned.columns[row]]
    for line in page.lines:
        if is_decimal(line.text) and not any(holds_centre(box, line.box) for box in cells):
            yield line.text, line.box
    if read := [review.scanned.row_box(row) for review, row in rows if row in review.figures.columns]:
        left, top, right, bottom = around(read)
        pitch = min(box[3] - box[1] for box in read)
        tops = [review.scanned.row_box(row)[1::2] for review, row in rows]
        for blot in page.blots:
            is_among = holds_centre((left, top - pitch / 2, right, bottom + pitch / 2), blot)
            if is_among and not any(upper - 2 < (blot[1] + blot[3]) / 2 < lower + 2 for upper, lower in tops):
                yield "a mark", blot

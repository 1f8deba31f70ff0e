"""A streaming look at a worksheet before it is parsed.

The parser allocates a sheet's whole rectangle, knows nothing of styles, and returns blanks for formula errors and
for formulas that were never calculated. This pass bounds the first and finds the rest. Its patterns run in polars
and match only the cells that are out of the ordinary, so a plain sheet costs little.
"""

from __future__ import annotations

import html
import re
from collections import defaultdict
from collections.abc import Iterable
from string import ascii_uppercase, digits

import polars as pl

from hullgauge.intake.files import limits
from hullgauge.intake.files.formats import (
    EPOCH_1900,
    EPOCH_1904,
    UNCALCULATED,
    Font,
    Kind,
    Style,
    error_text,
    shown,
    text_of,
)
from hullgauge.intake.files.marks import Marks, is_narrow
from hullgauge.intake.files.markup import is_true
from hullgauge.intake.files.sheet import column_letters, column_number
from hullgauge.intake.files.xlsx.spelling import UNUSUAL, Unusual, address
from hullgauge.intake.files.xlsx.styles import RichText, Runs, Styles

# The texts of the printed page's header and footer, and the codes in them for fonts, sizes and page numbers.
_MARGINS = re.compile(r"<(?:odd|even|first)(?:Header|Footer)\b[^<>]*>([^<]+)")
_FORMAT_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-F+-]{6}|\d+|[A-Z])')
_SPACE = r"[ \t\r\n]*"
_CELL = r'<c r="[A-Z]+[0-9]+"'
_OPEN = r"(?:[^<>]*[^/<>])?>"
# The rest of a cell, which stops short of the next one even if this one is never closed.
_REST = r"(?:[^<]|<[^c/]|</[^c])*</c>"
# From the end of a cell's tag to the end of its value, or to the start of its own text.
_FORMULA = rf"<f(?: [^<>]*)?(?:/>|>[^<]*</f>){_SPACE}"
_VALUE = rf"{_SPACE}(?:{_FORMULA})?(?:<v(?: [^<>]*)?>[^<]+|<is>)"
_ATTRIBUTE = re.compile(r'([\w:]+)="([^"]*)"')
_STORED = pl.col("xml").str.split(">").list.last().str.strip_chars()
_FILLED = re.compile(r'<c r="([A-Z]{1,3})([0-9]{1,9})"(?:[^<>]*[^/<>])?>')
_SHAPES = r'<mergeCell [^<>]*>|<col [^<>]*>|<row [^<>]* (?:hidden="(?:1|true)"|ht="[01]?(?:\.[0-9]*)?")[^<>]*>'
# Errors and dates stored as text, formulas with no value, and text that may be struck or raised in part.
_ODD_CELLS = (
    rf'{_CELL}(?:[^<>]* t="[ed]"{_OPEN}{_REST}'
    rf"|{_OPEN}{_SPACE}{_FORMULA}(?:<v ?/>|<v></v>)?{_SPACE}</c>"
    rf"|{_OPEN}{_SPACE}<is>{_SPACE}(?:<t[ >][^<]*</t>{_SPACE})?<r>{_REST})"
)
_PLACES = {"row": pl.Int64, "column": pl.Int64}
_NO_CELLS = pl.DataFrame(schema={**_PLACES, "xml": pl.String})


class Scan:
    """`texts` are tables of row, column and text, each of which overrules the parser and the tables before it."""

    def __init__(self, styles: Styles, size: limits.Size, from_1904: bool) -> None:
        self.marks = Marks(from_1904=from_1904)
        self.texts: list[pl.DataFrame] = []
        self.strikes_by_rule = False
        self._styles, self._size = styles, size
        self._rows = self._columns = self._last_styled = 0
        self._column_styles: dict[int, Style] = {}

    def run(self, pieces: Iterable[str]) -> Scan:
        has_cells = False
        for piece in pieces:
            has_cells = has_cells or "<sheetData" in piece
            self._guess_size(piece)
            for printed in _MARGINS.findall(piece) if "<headerFooter" in piece else ():
                self.marks.note(0, 0, _FORMAT_CODE.sub(" ", html.unescape(printed)))
            whole = pl.Series([piece])
            beyond = self._beyond()
            notable = self._sieve(whole, beyond)
            if notable.str.contains(UNUSUAL)[0]:
                raise Unusual
            if (cells := _places(_found(notable, beyond))).height:
                self._reach(*cells.select("row", "column").max().row(0))
            self._shape(notable)
            if rules := self._styles.striking_rules:
                self.strikes_by_rule |= whole.str.contains(rf'cfRule [^<>]*dxfId="{_any_of(rules)}"')[0]
            self._styled(whole, notable)
            self._odd_cells(whole, notable)
        if not has_cells:
            # Even an empty sheet has this element. The parser would give one without it as empty.
            raise Unusual
        self._size.add(self._rows, self._columns)
        return self

    def _guess_size(self, piece: str) -> None:
        """The last values give the size as a rule. The sieve finds any cell that lies beyond them."""
        end = max(piece.rfind("</v>", -(2**20)), piece.rfind("</is>", -(2**12)))
        if cells := _FILLED.findall(piece, max(end - 4000, 0), end):
            self._reach(max(int(row) - 1 for _, row in cells), max(column_number(letters) for letters, _ in cells))

    def _reach(self, row: int, column: int) -> None:
        self._rows, self._columns = max(self._rows, row + 1), max(self._columns, column + 1)
        self._size.hold(self._rows, self._columns)

    def _beyond(self) -> str:
        right, below = _greater(column_letters(self._columns - 1), ascii_uppercase), _greater(str(self._rows), digits)
        return rf'<c r="(?:{right}[0-9]+|[A-Z]+{below})"{_OPEN}'

    def _sieve(self, xml: pl.Series, beyond: str) -> pl.Series:
        """One search of the whole keeps the few elements that the other searches are for."""
        patterns = [UNUSUAL, _SHAPES, _ODD_CELLS, f"{beyond}(?:{_REST})?"]
        if self._styles.cells:
            patterns.append(rf"<row [^<>]*{_has_style(self._styles.cells)}[^<>]*>")
        if rare := [number for number, style in self._styles.cells.items() if style.kind != "percent"]:
            patterns.append(rf"{_CELL}[^<>]*{_has_style(rare)}{_OPEN}{_REST}")
        return pl.Series(["".join(_found(xml, "|".join(patterns)).to_list())])

    def _shape(self, xml: pl.Series) -> None:
        """Merged ranges, and the rows and columns that are hidden, filtered out, folded away or squeezed shut."""
        for element in _found(xml, _SHAPES).to_list():
            if element.startswith("<mergeCell"):
                first, _, last = element.partition(' ref="')[2].partition('"')[0].partition(":")
                self.marks.merge(*address(first), *address(last or first))
                continue
            given = dict(_ATTRIBUTE.findall(element))
            if element.startswith("<row"):
                self.marks.hidden_rows.append(range(int(given["r"]) - 1, int(given["r"])))
            else:
                self._columns_given(given)

    def _columns_given(self, given: dict[str, str]) -> None:
        first = max(int(given.get("min", 1)), 1)
        span = range(first - 1, min(int(given.get("max", first)), limits.COLUMNS))
        if is_true(given.get("hidden")) or is_narrow(float(given.get("width", 9))):
            self.marks.hidden_columns.append(span)
        if (style := self._styles.cells.get(int(given.get("style", 0)))) and first > self._last_styled:
            self._last_styled = max(first, span.stop)
            self._column_styles |= dict.fromkeys(span, style)

    def _styled(self, whole: pl.Series, notable: pl.Series) -> None:
        by_style: dict[Style, list[int]] = {}
        for number, style in self._styles.cells.items():
            by_style.setdefault(style, []).append(number)
        styled = {}
        for style, numbers in by_style.items():
            # Percentages fill whole columns of a form, and would clog the sieve.
            xml = whole if style.kind == "percent" else notable
            styled[style] = _places(_found(xml, rf"{_CELL}[^<>]*{_has_style(numbers)}{_OPEN}{_VALUE}"))
        for style, cells in [*styled.items(), *self._inheriting(whole, notable, styled)] if styled else ():
            if style.struck:
                self.marks.struck.update(cells.select("row", "column").iter_rows())
            if style.kind != "number" and cells.height:
                self._format(cells, style.kind)

    def _inheriting(
        self, whole: pl.Series, notable: pl.Series, styled: dict[Style, pl.DataFrame]
    ) -> list[tuple[Style, pl.DataFrame]]:
        """Cells with no style of their own take their row's, their column's or the workbook's first.

        Excel writes a row's style into each of its cells. In such a row, a cell with none was set back to plain.
        """
        rows = _found(notable, rf"<row [^<>]*{_has_style(self._styles.cells)}").to_list()
        given = (dict(_ATTRIBUTE.findall(row)) for row in rows)
        row_styles = {int(row["r"]) - 1: self._styles.cells[int(row["s"])] for row in given}
        lines = []
        for axis, styles in (("column", self._column_styles), ("row", row_styles)):
            for style in set(styles.values()):
                own = set(styled[style][axis].unique())
                if left := [at for at, one in styles.items() if one == style and at not in own]:
                    lines.append((style, pl.col(axis).is_in(left)))
        if 0 in self._styles.cells:
            lines.append((self._styles.cells[0], pl.lit(True)))
        if not lines:
            return []
        bare = _places(_found(whole, rf'{_CELL}(?: (?:t|cm|vm|ph)="[^"]*")* ?>{_VALUE}'))
        return [(style, bare.filter(chosen)) for style, chosen in lines]

    def _format(self, cells: pl.DataFrame, kind: Kind) -> None:
        is_number = ~pl.col("xml").str.contains(r'^[^>]* t="[^n]')
        stored = cells.lazy().filter(is_number).select(*_PLACES, value=_STORED.cast(pl.Float64, strict=False))
        numbers = stored.drop_nulls().collect(engine="in-memory")
        if numbers.is_empty():
            return
        epoch = EPOCH_1904 if self.marks.from_1904 else EPOCH_1900
        values = numbers["value"].unique()
        texts = pl.Series([shown(value, kind, epoch) for value in values.to_list()], dtype=pl.String)
        self.texts.append(numbers.select("row", "column", text=pl.col("value").replace_strict(values, texts)))
        if kind == "date":
            self.marks.dated.update(zip(numbers["row"].to_list(), numbers["column"].to_list(), strict=True))

    def _odd_cells(self, whole: pl.Series, notable: pl.Series) -> None:
        changed: list[tuple[int, int, str]] = []
        for row, column, cell in _places(_found(notable, _ODD_CELLS)).iter_rows():
            kind = dict(_ATTRIBUTE.findall(cell.partition(">")[0])).get("t")
            if "<is>" in cell:
                (reader := RichText()).read([cell])
                changed += self._rich(row, column, reader.rich.get(0))
            elif kind == "e":
                error = re.search(r"<v>(#[^<]+)<", cell)
                changed.append((row, column, error_text(error[1] if error else "")))
            elif kind == "d" and re.search("<v>[^<]", cell):
                self.marks.dated.add((row, column))
            elif kind != "str" and "<f" in cell:
                changed.append((row, column, UNCALCULATED))
        if self._styles.rich or self._styles.long:
            shared = _places(_found(whole, rf'{_CELL}[^<>]* t="s"{_OPEN}{_VALUE}'))
            shared = shared.with_columns(xml=_STORED.cast(pl.Int64, strict=False))
            if long := self._styles.long:
                self._size.add_text(int(shared["xml"].replace_strict(long, default=0, return_dtype=pl.Int64).sum()))
            for row, column, number in shared.filter(pl.col("xml").is_in(list(self._styles.rich))).iter_rows():
                changed += self._rich(row, column, self._styles.rich[number])
        if changed:
            self.texts.append(pl.DataFrame(changed, {**_PLACES, "text": pl.String}, orient="row"))

    def _rich(self, row: int, column: int, runs: Runs | None) -> list[tuple[int, int, str]]:
        if not runs:
            return []
        by_style = Font((row, column) in self.marks.struck)
        text, struck = text_of([(text, by_style if own is None else own) for text, own in runs])
        (self.marks.struck.add if struck else self.marks.struck.discard)((row, column))
        return [(row, column, text)]


def _has_style(numbers: Iterable[int]) -> str:
    return f' s="{_any_of(numbers)}"'


def _any_of(numbers: Iterable[int]) -> str:
    """A workbook may have thousands of styles, so numbers that differ in their last digit share a branch."""
    endings: dict[str, str] = defaultdict(str)
    for number in map(str, numbers):
        endings[number[:-1]] += number[-1]
    return f"(?:{'|'.join(f'{start}[{last}]' for start, last in endings.items())})"


def _found(xml: pl.Series, pattern: str) -> pl.Series:
    found: pl.Series = xml.str.extract_all(pattern)[0]
    return found


def _places(cells: pl.Series) -> pl.DataFrame:
    """Row, column and XML of cells that start with their address."""
    if cells.is_empty():
        return _NO_CELLS
    written, letters = pl.col("written"), pl.col("letters")
    # Read in base 36, A is 10.
    column = sum((letters // 36**at % 36 - 9).clip(0) * 26**at for at in range(3))
    return (
        cells.to_frame("xml")
        .lazy()
        .with_columns(written=pl.col("xml").str.slice(len('<c r="'), 13).str.splitn('"', 2).struct[0])
        .with_columns(letters=written.str.strip_chars_end(digits).str.to_integer(base=36))
        .select(row=written.str.strip_chars_start(ascii_uppercase).cast(pl.Int64) - 1, column=column - 1, xml="xml")
        .collect(engine="in-memory")
    )


def _greater(numeral: str, alphabet: str) -> str:
    """A pattern for the numerals that come after this one."""
    any_one = f"[{alphabet[0]}-{alphabet[-1]}]"
    choices = [f"{any_one}{{{len(numeral) + 1},}}"]
    for at, figure in enumerate(numeral):
        if figure != alphabet[-1]:
            choices.append(f"{numeral[:at]}[{chr(ord(figure) + 1)}-{alphabet[-1]}]{any_one}{{{len(numeral) - at - 1}}}")
    return f"(?:{'|'.join(choices)})"

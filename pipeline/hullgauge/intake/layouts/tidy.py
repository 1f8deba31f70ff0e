"""Blocks of text to typed rows. Each distinct value is read once, and plain numbers never leave polars."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import polars as pl

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.frames import distinct
from hullgauge.findings import Findings, Severity
from hullgauge.intake.layouts.decisions import FREE_TEXT
from hullgauge.intake.layouts.others import SOURCE_OTHER
from hullgauge.intake.layouts.remarks import REMARKS, joined_remarks
from hullgauge.intake.layouts.table import BLOCK, ROW, Block, Table
from hullgauge.intake.layouts.titles import SOURCE_TITLE
from hullgauge.intake.options import Options
from hullgauge.intake.values import dates, numbers
from hullgauge.intake.values.names import tidy_names
from hullgauge.intake.values.remarks import stands_for_reading
from hullgauge.intake.values.words import UNITS, boolean, plain_words, vocabulary_word

NOT_TAKEN = "not_taken"
UNREADABLE = "unreadable"

_THICKNESSES = {"as_built_mm", "gauged_mm", "renewal_mm", "renewed_mm", "max_diminution_mm", "flange_mm"}
_THICKNESSES |= {"corrosion_addition_mm", "voluntary_addition_mm", "stated_diminution_mm", "stated_remaining_mm"}
_THICKNESSES |= {"proposed_mm", "t_coat_mm"}

_FORMULA = ("formula_error", "The cell holds a formula error, or a formula that was never calculated.")
_FORMULA_ADVICE = "Mend the formula or type the value, then save the workbook from a spreadsheet program."
_ADVICE = {
    "number": ("The value is not a number.", 'Write one number. For a reading not taken, write "-", "N/A" or "LOS".'),
    "integer": ("The value is not a whole number.", "Write digits only. An IMO number has seven."),
    "date": ("The value is not a date.", "Write the day, month and year, as in 2024-05-17."),
    "boolean": ("The value is neither yes nor no.", "Write yes or no."),
}


@dataclass
class Conventions:
    """What holds across a file."""

    options: Options
    date_order: str | None
    decimal_comma: bool


class Tidier:
    """Types the rows of blocks like `block`. A cell that cannot be read is reported and marked `UNREADABLE`."""

    def __init__(self, block: Block, text: Table, conventions: Conventions, findings: Findings) -> None:
        self.block, self.conventions, self.findings = block, conventions, findings
        self.options = conventions.options
        self.text = _with_percentages_apart(text)
        self.layouts = text.layouts
        self.extra: dict[str, pl.Series] = {}
        self._last_cast: tuple[pl.Series, pl.Series] | None = None

    def typed(self) -> pl.DataFrame:
        names = [name for name in self.text.columns if name not in ("unit", "mark")]
        columns = [self._column(name).alias(name) for name in names]
        columns = [column for column in columns if column.name not in self.extra]
        return pl.DataFrame(columns + [column.alias(name) for name, column in self.extra.items()])

    def _column(self, name: str) -> pl.Series:
        text = self.text[name]
        kind = "number" if name.startswith("stated") else COLUMNS[name].type if name in COLUMNS else None
        if kind is None or name in (SOURCE_TITLE, SOURCE_OTHER, REMARKS) or (self.block.verbatim and name in FREE_TEXT):
            return text
        if self.block.kind in ("matches", "decisions") and name in ("item", "same_as"):
            # The apostrophe is the one that our own CSV puts before a name that looks like a formula.
            return text.str.strip_chars().str.replace(r"^'([=+\-@])", "${1}").replace("", None)
        if name == "item":
            if (hashed := text.str.starts_with("#")).any():
                self._refuse_formula_errors(name, distinct(text.filter(hashed)))
            return tidy_names(text)
        if name == "gauged_mm":
            return self._readings()
        if kind == "number":
            return self._numbers(name, text)
        if kind == "date":
            return self._each(name, text, self._date, pl.Date())
        if kind == "integer":
            return self._each(name, text, _whole_number, pl.Int64())
        if kind == "boolean":
            return self._each(name, text, boolean, pl.Boolean())
        return self._each(name, text, partial(_word, name), pl.String())

    def _each(self, name: str, text: pl.Series, read: Callable[[str], object], dtype: pl.DataType) -> pl.Series:
        """Apply `read` to each distinct value."""
        values: dict[str, object] = {}
        faults: list[str] = []
        ambiguous: dict[str, str] = {}
        seen = distinct(text)
        for value in seen:
            clean = " ".join(unicodedata.normalize("NFC", value).replace("\x00", "").split())
            try:
                if numbers.is_formula_error(clean):
                    raise ValueError(clean)
                blank = not clean or (dtype != pl.String and numbers.is_no_value(clean)) or clean in ("-", "–", "—")
                values[value] = None if blank else read(clean)
            except dates.AmbiguousDate as doubt:
                ambiguous[value] = str(doubt)
            except ValueError:
                faults.append(value)
        if faults and not name.startswith("stated"):
            errors = self._refuse_formula_errors(name, faults)
            if others := [value for value in faults if value not in errors]:
                self._report(name, others, "error", f"not_{COLUMNS[name].type}", *_ADVICE[COLUMNS[name].type])
        if ambiguous:
            cause = "The date can be read in more than one way, and nothing in the file settles it."
            advice = "Give --date-order dmy or mdy (date_order in a profile), or write the date as 2024-04-03."
            self._report(name, list(ambiguous), "error", "ambiguous_date", cause, advice, ambiguous)
        if dtype == pl.String and all(values.get(value) == value for value in seen):
            return text
        if len(seen) == 1 and not text.has_nulls():
            return pl.Series([values.get(seen[0])], dtype=dtype).new_from_index(0, len(text))
        read_values = pl.Series(list(values.values()), dtype=dtype)
        return text.replace_strict(
            pl.Series(list(values), dtype=pl.String), read_values, default=None, return_dtype=dtype
        )

    def _date(self, text: str) -> object:
        order = self.conventions.date_order
        if (
            order is None
            and re.match(r"\d\d?\.\s?\d\d?\.\s?\d\d", text)
            and len(set(dates.readings_of(text).values())) > 1
        ):
            # No country writes the month first with full stops.
            order = "dmy"
            cause = "A date with full stops was read day first."
            self.findings.add("note", "day_first", cause, "Give --date-order mdy if that is wrong.")
        return dates.read_date(text, order, self.options.survey_date)

    def _numbers(self, name: str, text: pl.Series) -> pl.Series:
        wanted = next((unit for unit in ("mm", "m", "m3", "pct") if name.endswith(f"_{unit}")), None)
        if name == "cargo_density_t_m3":
            return self._in_unit(name, text, None, None)
        unit = self.block.units.get(name)
        if name in _THICKNESSES and "unit" in self.text.columns:
            return self._by_row_unit(name, text, unit)
        if name in _THICKNESSES:
            unit = unit or self.block.unit or self.options.units
        values = self._in_unit(name, text, unit, wanted)
        if name == "max_diminution_pct" and self.block.layout.sheet is not None:
            # A cell shown as 20% holds 0.2, and no rule allows under 1%.
            values = values.zip_with(~values.is_between(0, 1, "none").fill_null(False), (values * 100).round(4))
        return values

    def _by_row_unit(self, name: str, text: pl.Series, stated: str | None) -> pl.Series:
        def unit_named(word: str) -> str:
            if (unit := UNITS.get(plain_words(word))) not in ("mm", "inch", "mil"):
                return "unknown"
            return str(unit)

        units = self._each("unit", self.text["unit"], unit_named, pl.String())
        if unknown := self.text["unit"].filter(units == "unknown").unique().to_list():
            self._report("unit", unknown, "error", "unknown_unit", "The unit is not known.", "Write mm, inch or mil.")
        units = units.replace("unknown", "mm").fill_null(stated or self.block.unit or self.options.units or "mm")
        values = pl.Series(dtype=pl.Float64).clear(len(text))
        for unit in units.unique():
            values = values.fill_null(
                self._in_unit(name, text.zip_with(units == unit, text.clear(len(text))), unit, "mm")
            )
        return values

    def _in_unit(self, name: str, text: pl.Series, unit: str | None, wanted: str | None) -> pl.Series:
        large = name.endswith(("_mm", "_m3")) and name not in _THICKNESSES and unit in (None, "mm", "cm3")
        large &= name.endswith("_mm") or unit == "cm3"
        thousands = None if not large else "." if self.conventions.decimal_comma else ","
        read = partial(numbers.number, unit=unit, wanted=wanted, thousands=thousands)
        if unit not in (None, wanted) or thousands == ".":
            return self._each(name, text, read, pl.Float64())
        values = self._cast(text).round(numbers.DECIMALS)
        if values.null_count() == text.null_count() and math.isfinite(values.sum()):
            return values
        finite = values.is_finite().fill_null(False)
        return values.zip_with(
            finite, self._each(name, text.zip_with(~finite, text.clear(len(text))), read, pl.Float64())
        )

    def _cast(self, text: pl.Series) -> pl.Series:
        """The plain numbers. The readings are asked for twice."""
        if self._last_cast is None or self._last_cast[0] is not text:
            self._last_cast = text, text.cast(pl.Float64, strict=False)
        return self._last_cast[1]

    def _readings(self) -> pl.Series:
        """Readings may also be marked R or S, be marked as not taken, or give way to a remark such as "holed"."""
        text = self.text["gauged_mm"]
        plain = self._cast(text)
        odd = distinct(text.filter(plain.is_null())) if plain.has_nulls() else []
        if not odd and "mark" not in self.text.columns:
            return self._numbers("gauged_mm", text)
        theirs = {word.casefold() for word in self.options.not_taken}
        skipped = [
            value
            for value in odd
            if value.strip()
            and not numbers.is_formula_error(value)
            and (numbers.is_not_taken(value) or value.strip().casefold() in theirs)
        ]
        skipped += [value for value in self.options.not_taken if value not in odd]
        if worded := [value for value in odd if value not in skipped and stands_for_reading(value)]:
            words = text.set(~text.is_in(worded).fill_null(False), None)
            self.extra[REMARKS] = joined_remarks([words, self.text.get_column(REMARKS, default=words)])
            skipped += worded
        marked = {value: split for value in odd if value not in skipped and (split := numbers.split_mark(value))[1]}
        self.extra[NOT_TAKEN] = text.is_in(skipped).fill_null(False)
        letters = {value: mark for value, (_, mark) in marked.items()}
        marks = text.replace_strict(letters, default=None, return_dtype=pl.String) if marked else text.clear(len(text))
        if "mark" in self.text.columns:
            marks = marks.fill_null(self.text["mark"].str.extract(r"^\s*\(?([RS])\)?\s*$"))
        if marks.null_count() < len(marks):
            self.extra["mark"] = marks
        bare: dict[str, str | None] = {value: number or None for value, (number, _) in marked.items()}
        bare |= dict.fromkeys(skipped)
        return self._numbers(
            "gauged_mm", text.replace(list(bare), pl.Series(list(bare.values()), dtype=pl.String)) if bare else text
        )

    def _refuse_formula_errors(self, name: str, values: list[str]) -> list[str]:
        errors = [value for value in values if numbers.is_formula_error(value)]
        if errors:
            self._report(name, errors, "error", *_FORMULA, _FORMULA_ADVICE)
        return errors

    def _report(
        self,
        name: str,
        values: list[str],
        severity: Severity,
        code: str,
        cause: str,
        advice: str,
        details: dict[str, str] | None = None,
    ) -> None:
        at_fault = self.text[name].is_in(values).fill_null(False)
        flag = f"{UNREADABLE}:{name}"
        self.extra[flag] = self.extra.get(flag, at_fault) | at_fault
        rows = self.text.select(BLOCK, ROW, name).filter(at_fault)
        if details:
            rows = rows.with_columns(detail=pl.col(name).replace(details))
        Table(rows, self.layouts).report(self.findings, rows, name, severity, code, cause, advice, "detail")


def _with_percentages_apart(text: Table) -> pl.DataFrame:
    """Firms type "20%" in the column for the allowed diminution in mm."""
    rows, mm, pct = text.rows, "max_diminution_mm", "max_diminution_pct"
    if mm not in rows.columns or pct in rows.columns or not (typed := rows[mm].str.contains("%", literal=True)).any():
        return rows
    for layout in (text.layouts[number] for number in distinct(rows[BLOCK])):
        layout.letters[pct] = layout.letters[mm]
    return rows.with_columns(pl.when(typed).then(mm).alias(pct), pl.when(~typed).then(mm).alias(mm))


def _whole_number(text: str) -> int:
    digits = re.fullmatch(
        r"(?i)(?:=\"|')?(?:imo\W*(?:n[a-z]+\W*)?)?(\d{1,3}(?:[ ,.']\d{3}){2}|\d{1,12})(?:[.,]0+)?\"?", text
    )
    if not digits:
        raise ValueError(text)
    return int(re.sub(r"\D", "", digits[1]))


def _word(name: str, text: str) -> str | None:
    """A known spelling becomes the catalogue's word. An unknown one stays, for the suites to refuse."""
    if name == "member":
        return text  # The trade's words for members are read with the rest of an item's address.
    if COLUMNS[name].values or name == "kind":
        return vocabulary_word(name, text) or (None if numbers.is_no_value(text) and name != "zone" else text)
    return text.removesuffix(".0") if re.fullmatch(r"\d+\.0", text) else text

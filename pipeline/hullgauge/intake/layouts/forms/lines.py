"""A form's rows as lines, one for each block of columns, and their readings. All of a file's like rows go at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import polars as pl

from hullgauge.catalogue.inputs import FIELDS, LIMIT_FIELDS, PLACES
from hullgauge.intake.layouts import choice
from hullgauge.intake.layouts.forms.captions import frame_called
from hullgauge.intake.layouts.forms.columns import Gauged, Heads
from hullgauge.intake.layouts.others import SOURCE_OTHER, other_values
from hullgauge.intake.layouts.readings import FIRM_FLAG, MARKS_OF_CSR_FORMS
from hullgauge.intake.layouts.remarks import joined_remarks
from hullgauge.intake.layouts.seen import Roles, repeated
from hullgauge.intake.values.numbers import is_no_value, split_mark
from hullgauge.intake.values.words import each_distinct, squeezed

PASSAGE = "passage"

_SIZES = ("as_built_mm", "voluntary_addition_mm", "t_coat_mm", *LIMIT_FIELDS, *choice.VAGUE_LIMITS)
_KEPT = (*FIELDS["report"], "proposed_mm", "stated_diminution_mm", "stated_diminution_pct", "stated_remaining_mm")
_ZERO = r"^[0.,]+$"
_NOTHING = pl.lit(None, pl.String)


def roles_of(heads: Heads) -> Roles:
    names: dict[int, list[int]] = {}
    for one in heads.gauged:
        for at in (*(at for columns in one.labels.values() for at in columns), *one.leading):
            names.setdefault(at, []).append(one.column)
    fields = [(name, at) for one in heads.gauged for name, at in one.fields.items()]
    read = {at for name, at in fields if not name.startswith("stated")} | set(heads.labels)
    return Roles(read, names, {at for name, at in fields if name in _SIZES})


def _cell(at: int) -> pl.Expr:
    return pl.col(str(at))


def _joined(cells: pl.DataFrame, columns: Sequence[int]) -> pl.Series:
    """The words of these cells. A merged cell's text may stand in each of its columns."""
    texts = [squeezed(text) for text in map(cells.to_series, columns) if text.null_count() < len(text)]
    if len(texts) < 2:
        return texts[0] if texts else pl.Series(dtype=pl.String).clear(cells.height)
    new = (
        pl.when(pl.all_horizontal(True, *(text.ne_missing(other) for other in texts[:at]))).then(text)
        for at, text in enumerate(texts)
    )
    return pl.select(pl.concat_str(new, separator=" ", ignore_nulls=True).replace("", None)).to_series()


def _stated(cells: pl.DataFrame, columns: Iterable[int]) -> pl.Expr:
    """Whether a row has its own text in any of these columns, and not that of a merged cell or a ditto mark."""
    own = (
        _cell(at).is_not_null() & (~pl.col(repeated(at)).fill_null(False) if repeated(at) in cells.columns else True)
        for at in columns
    )
    return pl.any_horizontal(False, *own)


def _held(value: pl.Series, afresh: pl.Series) -> pl.Series:
    """A blank takes the value above it, except on the rows that start `afresh`."""
    if value.null_count() in (0, len(value)):
        return value
    filled = value.fill_null("").zip_with(afresh, value).forward_fill()
    return filled.set((filled == "").fill_null(False), None)


def name_columns(cells: pl.DataFrame, one: Gauged, readings: Sequence[int]) -> list[int]:
    """The unknown columns that name gauged rows which no known column does."""
    if not one.leading:
        return []
    known = [at for columns in one.labels.values() for at in columns]
    idle = pl.all_horizontal(_cell(at).is_null() for at in readings)
    named = cells.select(pl.any_horizontal(idle, *(_cell(at).is_not_null() for at in known))).to_series()
    found = [at for at, header in one.leading.items() if choice.holds_names(header, cells.to_series(at), named)]
    return found or ([] if known else list(one.leading))


def lines_of(cells: pl.DataFrame, one: Gauged, names: Sequence[int], no_places: Sequence[int]) -> pl.DataFrame:
    """What each row calls its plate. Unmerged, a cell that was merged downward is blank below its first row."""

    def columns(*kinds: str) -> list[int]:
        return [at for kind in kinds for at in one.labels.get(kind, ())]

    every = [*names, *columns(*one.labels)]
    first, labelled = pl.col(PASSAGE).ne_missing(pl.col(PASSAGE).shift()), _stated(cells, every)
    starts, placed, named, runs_on = cells.select(
        starts=first,
        placed=first | _stated(cells, columns("position", "frame")),
        named=first | labelled,
        runs_on=~labelled & pl.any_horizontal(_cell(at).is_not_null() for at in every),
    )
    worded = pl.DataFrame([starts, runs_on]).with_columns(
        position=_held(_joined(cells, columns("position")), placed),
        frame=_held(_joined(cells, columns("frame")), placed),
        label=_held(_joined(cells, [*names, *columns("location", "member", "description")]), placed),
        number=_held(_joined(cells, columns("item")), named),
    )
    frame = each_distinct(worded["frame"], frame_called, pl.String())
    words = pl.concat_str("label", "number", separator=" ", ignore_nulls=True)
    lines = worded.with_columns(frame, words=pl.when(words != "").then(words))
    changes = (pl.col(name).ne_missing(pl.col(name).shift()) for name in ("position", "frame", "words"))
    unknown = {at: text for at, text in one.unknown.items() if at not in (*names, *no_places)}
    others = other_values(cells, unknown, lines["words"])
    apart = [_cell(at).fill_null("") for name, at in one.fields.items() if name in PLACES]
    return lines.with_columns(
        _NOTHING.alias(SOURCE_OTHER) if others is None else others,
        starts=pl.any_horizontal("starts", *changes),
        apart=cells.select(pl.concat_str(apart, separator="|")).to_series() if apart else _NOTHING,
        part=pl.lit(one.part, pl.String),
    )


def sizes_of(cells: pl.DataFrame, one: Gauged, starts: pl.Series) -> pl.DataFrame:
    """The as-built thickness and the limits, which further rows of one plate need not give again."""
    sizes = {name: _without_zeros(cells.to_series(at)) for name, at in one.fields.items() if name in _SIZES}
    afresh = starts | sizes["as_built_mm"].is_not_null() if "as_built_mm" in sizes else starts
    return pl.DataFrame({name: _held(size, afresh) for name, size in sizes.items()})


def _without_zeros(text: pl.Series) -> pl.Series:
    """A formula leaves a zero in a blank row."""
    return text if str(text.min()) >= "1" else text.set(text.str.contains(_ZERO).fill_null(False), None)


def readings_of(cells: pl.DataFrame, heads: Heads, one: Gauged, sizes: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
    """The fields of one column of readings, and which rows have a reading in it."""
    text = cells.to_series(one.column)
    rows = pl.DataFrame(
        sizes.get_column(name, default=cells.to_series(at)).alias(name)
        for name, at in one.fields.items()
        if name in _KEPT
    )
    taken = text.is_not_null()
    if (odd := taken & ~text.str.contains("[1-9]")).any():
        built = cells.to_series(one.fields.get("as_built_mm", one.column))
        unused = built.is_null() | built.str.contains(_ZERO)
        words = text.set(~odd, None)
        sizeless = sizes.get_column("as_built_mm", default=text.clear(len(text))).is_null()
        idle = words.str.contains(_ZERO) | (each_distinct(words, is_no_value, pl.Boolean()) & sizeless)
        taken &= ~(unused & idle).fill_null(False)
        if any(other.header == one.header and other.column == one.column - 1 for other in heads.gauged):
            taken &= ~text.is_in(["R", "S"]).fill_null(False)
    if one.remarks:
        remarks = joined_remarks([cells.to_series(at) for at in one.remarks])
        rows = rows.with_columns(remarks, text.set(~taken, None).alias("gauged_mm"))
    official, other = _mark_columns(cells, heads, one)
    if (marks := _marks(cells, official, one)) is not None:
        rows = rows.with_columns(marks.replace_strict(MARKS_OF_CSR_FORMS, default=None).alias(FIRM_FLAG))
    if (marks := _marks(cells, other, one)) is not None:
        rows = rows.with_columns(mark=marks)
    return rows, taken


def _mark_columns(cells: pl.DataFrame, heads: Heads, one: Gauged) -> tuple[list[int], list[int]]:
    """Where a reading may be marked R or S: as the CSR forms lay down, with its remaining addition; and elsewhere."""
    owned = {*heads.labels, *(at for other in heads.gauged for at in other.fields.values())}

    def beside(at: int) -> list[int]:
        return [at + 1] if str(at + 1) in cells.columns and at + 1 not in owned else []

    stated = [at for name, at in one.fields.items() if name.startswith("stated")]
    anywhere = dict.fromkeys((*beside(one.column), *stated, *one.marks))
    if (remaining := one.fields.get("stated_remaining_mm")) is None:
        return [], list(anywhere)
    official = [remaining, *(at for at in beside(remaining) if at not in one.remarks)]
    # On TM1 the side's other unheaded columns mark its other end, or the mean of both.
    others = {at for at in one.marks if not heads.texts.get(at)} - {one.column + 1}
    return official, [at for at in anywhere if at not in official and at not in others]


def _marks(cells: pl.DataFrame, columns: Iterable[int], one: Gauged) -> pl.Series | None:
    """Each row's first R or S in these columns, alone or beside a figure."""
    marks = None
    for at in columns:
        text = cells.to_series(at)
        if (lettered := text.str.contains("[RS]")).any():
            if at in one.remarks:  # "Doubler at Fr.12 S" is a remark, and no figure marked S.
                lettered &= text.str.contains(r"^[\d.,\s()RS]+$")
            found = each_distinct(
                text.set(~lettered.fill_null(False), None), lambda cell: split_mark(cell)[1], pl.String()
            )
            marks = found if marks is None else marks.fill_null(found)
    return marks

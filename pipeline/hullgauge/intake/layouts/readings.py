"""What is settled for readings once they are typed: logger identifiers, R and S marks, and blanks."""

from __future__ import annotations

import re
from collections.abc import Iterable

import polars as pl

from hullgauge.catalogue.frames import stated, with_all
from hullgauge.findings import Findings, Place, ReadingDoubt
from hullgauge.intake.layouts.remarks import MEANING, ONLY_REMARKED, REMARKS
from hullgauge.intake.layouts.table import Block, Table
from hullgauge.intake.layouts.tidy import NOT_TAKEN, UNREADABLE
from hullgauge.intake.options import Options
from hullgauge.intake.values.remarks import OTHER, says_substantial
from hullgauge.intake.values.words import each_distinct, vocabulary_word

FIRM_FLAG = "firm_flag"
# UR Z10.2 Annex II (CSR), note 5 to TM1-BC(CSR): to be renewed, and to be gauged further.
MARKS_OF_CSR_FORMS = {"R": "to_renew", "S": "substantial"}

_MARK_CHOICES = {"R": ("to_renew", "renewed", "new_plate", "ignore"), "S": ("substantial", "ignore")}
_MARK_WORDS = {
    "to_renew": "the plate is to be renewed",
    "renewed": "it has been renewed, and the figure is the old plate's",
    "new_plate": "it has been renewed, and the figure is the new plate's",
    "substantial": "substantial corrosion, to be gauged further",
    "ignore": "nothing about the plate's condition",
}
_MARKS_SHOWN = 20

_USUAL_IDENTIFIER = (
    r"(?P<item>.+?)[\s_\-/.:]+\(?(?P<side>P|S|C|PORT|STBD|STARBOARD)\)?(?:[\s_\-/.:]+(?P<point>\w{1,4}))?"
)
_BRACKETED = re.compile(r"[(（\[]([^()（）\[\]]{1,12})[)）\]]")


def side_in_name(name: str) -> tuple[str, str] | None:
    """A name without the one side that it gives in brackets, and that side."""
    sides = [(found, side) for found in _BRACKETED.finditer(name) if (side := vocabulary_word("side", found[1]))]
    if len(sides) != 1:
        return None
    found, side = sides[0]
    return " ".join(f"{name[: found.start()]} {name[found.end() :]}".split()), side


def with_sides_from_names(rows: pl.DataFrame) -> pl.DataFrame:
    """For a table with no column of sides, whose names have "(P)" and "(S)"."""
    names = each_distinct(rows["item"], lambda name: (side_in_name(name) or (name,))[0], pl.String())
    sides = each_distinct(rows["item"], lambda name: (side_in_name(name) or (None,))[-1], pl.String())
    return rows.with_columns(item=names, side=sides)


def split_identifiers(block: Block, options: Options, findings: Findings) -> pl.DataFrame:
    """Take the side, point and kind out of identifiers, where the table has no column for the side."""
    rows = block.rows
    if options.identifier_pattern is None and "side" in rows.columns:
        return rows
    if "as_built_mm" in rows.columns and "side" in rows.columns:
        return rows
    pattern = re.compile(options.identifier_pattern or _USUAL_IDENTIFIER, re.IGNORECASE)
    matches = {text: pattern.fullmatch(text.strip()) for text in rows["item"].unique().drop_nulls()}
    if options.identifier_pattern and (odd := [text for text, found in matches.items() if not found]):
        faults = rows.filter(pl.col("item").is_in(odd))
        places = (block.layout.place("item", *row) for row in faults.select("source_row", "item").iter_rows())
        cause = "The identifier does not fit the profile's identifier_pattern."
        findings.add("error", "identifier", cause, "Mend the identifier or the pattern.", places, faults.height)
    parts = []
    for name in pattern.groupindex:
        values = {text: found[name] for text, found in matches.items() if found}
        part = (
            pl.col("item").replace_strict(values, default=None, return_dtype=pl.String)
            if values
            else pl.lit(None, pl.String)
        )
        parts.append((pl.coalesce(part, name) if name in rows.columns else part).alias(name))
    return rows.with_columns(parts)


def settle_blanks(rows: pl.DataFrame, block: Block, options: Options) -> pl.DataFrame:
    """Drop the blanks of a form or a grid. Elsewhere a blank is not taken only where the file says so."""
    for flag in (NOT_TAKEN, f"{UNREADABLE}:gauged_mm"):
        if flag not in rows.columns and (flag == NOT_TAKEN or rows["gauged_mm"].has_nulls()):
            rows = rows.hstack([pl.Series(flag, [False]).new_from_index(0, rows.height)])
    if not rows["gauged_mm"].has_nulls():
        return rows
    blank = pl.col("gauged_mm").is_null() & ~pl.col(NOT_TAKEN) & ~pl.col(f"{UNREADABLE}:gauged_mm")
    telling = ("renewed_mm", "proposed_mm", "mark", "coating")
    told = pl.any_horizontal(False, *(pl.col(name).is_not_null() for name in telling if name in rows.columns))
    if stated(rows, REMARKS):
        remarked = pl.col(REMARKS).is_not_null()
        rows = rows.with_columns((blank & remarked & ~told).alias(ONLY_REMARKED)) if block.sparse else rows
        told |= remarked
    if block.sparse or "blanks" in block.particulars:
        rows = rows.filter(~blank | told)
    return rows.with_columns((pl.col(NOT_TAKEN) | (blank & (told | bool(options.blank_is_not_taken)))).alias(NOT_TAKEN))


def apply_marks(table: Table, options: Options, findings: Findings) -> pl.DataFrame:
    """Give each R or S its meaning. A row's `FIRM_FLAG` is already set where its form says what the letters mean."""
    rows = table.rows
    if "mark" not in rows.columns:
        return rows
    rows = with_all(rows, ("renewed_mm", FIRM_FLAG))
    unsettled = rows.filter(pl.col("mark").is_not_null(), pl.col(FIRM_FLAG).is_null())
    meanings = {
        letter: _mark_meaning(letter, table.places(marked.head(_MARKS_SHOWN), "gauged_mm"), options, findings)
        for (letter,), marked in unsettled.group_by("mark", maintain_order=True)
    }
    if meanings:
        rows = rows.with_columns(pl.coalesce(FIRM_FLAG, pl.col("mark").replace_strict(meanings, default=None)))
    new_plate = pl.col(FIRM_FLAG).eq_missing("new_plate")
    key = [name for name in ("imo", "survey_date", "item", "side") if name in rows.columns]
    return rows.drop("mark").with_columns(
        pl.coalesce("renewed_mm", pl.when(new_plate).then("gauged_mm").mean().over(key).round(5)),
        pl.when(~new_plate).then("gauged_mm").alias("gauged_mm"),
        (pl.col(NOT_TAKEN) | new_plate).alias(NOT_TAKEN),
    )


def _mark_meaning(letter: str, places: Iterable[Place], options: Options, findings: Findings) -> str:
    """R is "renewed" to some firms and "to be renewed" to others. Until we are told which, it is the worse."""
    key, choices = f"mark:{letter}", _MARK_CHOICES[letter]
    if meaning := next((meaning for theirs, meaning in options.marks.items() if theirs == letter), None):
        return meaning
    if (answer := options.answers.get(key)) in choices:
        return str(answer)
    meant = "; ".join(f"{choice}: {_MARK_WORDS[choice]}" for choice in choices)
    text = f"Readings are marked {letter}. What does this firm mean by it? ({meant})"
    # One layout for every table, so that the answer holds for all that the firm sends.
    findings.ask(ReadingDoubt("columns", key, text, tuple(places), choices, MARKS_OF_CSR_FORMS[letter], "marks"))
    return MARKS_OF_CSR_FORMS[letter]


def with_remarks_as_marks(rows: pl.DataFrame) -> pl.DataFrame:
    """Beside a general reading, "substantial corrosion" is the firm's view of it, which is checked against ours."""
    if not stated(rows, REMARKS) or not (said := each_distinct(rows[REMARKS], says_substantial, pl.Boolean())).any():
        return rows
    rows = rows if FIRM_FLAG in rows.columns else rows.with_columns(pl.lit(None, pl.String).alias(FIRM_FLAG))
    is_general = pl.col("kind").fill_null("general") == "general" if "kind" in rows.columns else True
    is_mark = pl.all_horizontal(said, is_general, pl.col("gauged_mm").is_not_null(), pl.col(FIRM_FLAG).is_null())
    return rows.with_columns(
        pl.when(is_mark).then(pl.lit("substantial")).otherwise(FIRM_FLAG).alias(FIRM_FLAG),
        pl.when(is_mark).then(pl.lit(OTHER)).otherwise(MEANING).alias(MEANING),
    )

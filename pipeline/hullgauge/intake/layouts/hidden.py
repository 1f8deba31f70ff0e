"""A reading in a hidden row, column or sheet is read only if its item has none in sight."""

from __future__ import annotations

import re

import polars as pl

from hullgauge.catalogue.inputs import PLACES
from hullgauge.findings import LISTED, Findings
from hullgauge.intake.layouts.others import SOURCE_OTHER
from hullgauge.intake.layouts.table import BLOCK, ROW, Block
from hullgauge.intake.layouts.titles import SOURCE_TITLE
from hullgauge.intake.values.names import key
from hullgauge.intake.values.places import without_stationery
from hullgauge.intake.values.words import each_distinct, vocabulary_word

HIDDEN = "hidden"

# Where both rows state one of these and they differ, the rows are not of one item.
_APART = ("imo", "survey_date", "side", *PLACES, SOURCE_TITLE, SOURCE_OTHER)
_SHOWN = {"report": "gauged_mm", "structure": "as_built_mm", "ships": "imo", "matches": "same_as"}
_LEFT = (
    "hidden_not_read",
    "A value in a hidden row, column or sheet was not read, since its item has one in sight.",
    "If it is the right one, show it and delete the other.",
)
_READ = (
    "hidden_read",
    "A value in a hidden row, column or sheet was read, since its item has none in sight.",
    "If it is old or a draft, delete it and send the file again.",
)


def settle_hidden(blocks: list[Block], findings: Findings) -> None:
    """Drop from blocks of one kind the hidden rows that others stand for. The receipt names them, and the rest."""
    if not any(HIDDEN in block.rows.columns for block in blocks):
        return
    if blocks[0].kind == "decisions":
        # A list is filtered to tick it off, and two decisions about one item do not stand for each other.
        for block in blocks:
            block.rows = block.rows.drop(HIDDEN, strict=False)
        return
    rows = pl.concat(_described(block, number) for number, block in enumerate(blocks))
    same = ["item", "kind"]
    hidden, visible = rows.filter(HIDDEN), rows.filter(~pl.col(HIDDEN)).unique([*same, *_APART, "wording", "numbers"])
    agree = [(pl.col(name) == pl.col(f"{name}_right")).fill_null(True) for name in _APART]
    # Sheets "WBT 1" and "WBT 2" are two places. "Deck" and "Draft" need not be.
    numbered_apart = (pl.col("wording") == pl.col("wording_right")) & (pl.col("numbers") != pl.col("numbers_right"))
    pairs = hidden.lazy().join(visible.lazy(), on=same).filter(*agree, ~numbered_apart)
    stood_for = pairs.select(BLOCK, ROW).unique().collect(engine="streaming")
    shown = _SHOWN[blocks[0].kind]
    left, read = hidden.join(stood_for, [BLOCK, ROW], "semi"), hidden.join(stood_for, [BLOCK, ROW], "anti")
    for said, some in ((_LEFT, left), (_READ, read)):
        listed = some.sort(BLOCK, ROW).head(LISTED["warning"]).select(BLOCK, ROW, "value").iter_rows()
        if some.height:
            places = (blocks[number].layout.place(shown, row, value) for number, row, value in listed)
            findings.add("warning", *said, places, some.height)
    for number, block in enumerate(blocks):
        if HIDDEN in block.rows.columns:
            gone = stood_for.filter(pl.col(BLOCK) == number)[ROW]
            block.rows = block.rows.filter(~pl.col(ROW).is_in(gone.implode())).drop(HIDDEN)


def _described(block: Block, number: int) -> pl.DataFrame:
    """A block's rows in the form in which two of one item are equal."""
    rows = block.rows
    if block.sparse:
        rows = rows.filter(pl.col("gauged_mm").str.strip_chars() != "")

    def text(name: str) -> pl.Series:
        return (
            rows[name].str.strip_chars().replace("", None)
            if name in rows.columns
            else rows[ROW].clear(rows.height).cast(pl.String)
        )

    def word(name: str) -> pl.Series:
        return each_distinct(text(name), lambda one: vocabulary_word(name, one) or one, pl.String())

    sheet = without_stationery(block.layout.sheet or "")
    imo = text("imo").str.extract(r"(\d{7})")
    described = {name: key(text(name)) for name in _APART} | {"imo": imo, "side": word("side")}
    titles = each_distinct(text(SOURCE_TITLE), lambda title: without_stationery(title) or None, pl.String())
    described[SOURCE_TITLE] = titles
    # A filter may hide a whole survey, which is no draft of the one in sight.
    described["survey_date"] = text("survey_date").str.extract(r"\b((?:19|20)\d\d)\b")
    return pl.DataFrame(described).with_columns(
        rows[ROW].cast(pl.Int64),
        pl.lit(number).alias(BLOCK),
        (rows[HIDDEN] if HIDDEN in rows.columns else rows[ROW] < 0).alias(HIDDEN),
        item=imo if block.kind == "ships" else key(text("item")),
        kind=word("kind").fill_null("general"),
        value=text(_SHOWN[block.kind]),
        wording=pl.lit(re.sub(r"\d+|\b[ps]\b", "0", sheet)),
        numbers=pl.lit(sheet),
    )

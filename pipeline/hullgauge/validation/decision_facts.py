"""Columns derived for the suite of decision files. What each decision needs is declared in `review.decisions`."""

from __future__ import annotations

from difflib import get_close_matches

import polars as pl

from hullgauge.intake.layouts.tidy import UNREADABLE
from hullgauge.intake.values.phases import NOT_DONE
from hullgauge.intake.values.words import each_distinct, plain_words
from hullgauge.review.decisions import ANSWER, KINDS, SETTLING

# Each need is reported at the first column that would meet it.
_NEEDED = list(dict.fromkeys(group[0] for kind in KINDS.values() for group in kind.needs))

FACTS = {
    "has_date": "In a decision file: whether the row has a date, or is an answer, which may go without.",
    "renews_whole_item": "Whether a decision `renewed` names no point and no local kind of reading.",
    "is_done": "Whether the note of a repair or an acceptance lets it be taken as done.",
    **{f"has_{name}": f"Whether a decision that needs `{name}`, or a column in its place, has it." for name in _NEEDED},
}


def with_facts(rows: pl.DataFrame) -> pl.DataFrame:
    """Add the facts, and the details that the findings give: `needs_COLUMN` and `nearest_decision`."""
    decision, is_general = pl.col("decision"), pl.col("kind").fill_null("general") == "general"
    facts = {
        "item_length": pl.col("item").str.len_chars(),
        "has_date": pl.col("date").is_not_null() | decision.eq_missing(ANSWER),
        "renews_whole_item": decision.ne_missing("renewed") | (pl.col("point").is_null() & is_general),
        "is_done": ~(decision.is_in(SETTLING) & pl.col("note").str.contains(NOT_DONE)).fill_null(False),
        "nearest_decision": pl.lit(each_distinct(rows["decision"], _nearest, pl.String())),
    }
    for name in _NEEDED:
        groups = {word: group for word, kind in KINDS.items() for group in kind.needs if group[0] == name}
        lacks = (decision.eq_missing(word) & ~_any_given(group) for word, group in groups.items())
        facts[f"has_{name}"] = ~pl.any_horizontal(lacks)
        needs = {word: f"{word} needs {' or '.join(group)}" for word, group in groups.items()}
        facts[f"needs_{name}"] = decision.replace_strict(needs, default=None, return_dtype=pl.String)
    return rows.with_columns(**facts)


def _any_given(columns: tuple[str, ...]) -> pl.Expr:
    """A cell that could not be read has been reported already."""
    unreadable = pl.col(f"^{UNREADABLE}:({'|'.join(columns)})$").fill_null(False)
    return pl.any_horizontal(pl.col(columns).is_not_null(), unreadable)


def _nearest(word: str) -> str | None:
    close = get_close_matches(plain_words(word[:100]).replace(" ", "_"), KINDS, 1, 0.5)
    return f"the nearest is {close[0]}" if close else None

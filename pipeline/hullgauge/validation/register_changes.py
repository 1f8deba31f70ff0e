"""What a receipt says of a structure register: which steel it renamed, removed, retired or seems to repeat."""

from __future__ import annotations

from collections.abc import Iterator

import polars as pl

from hullgauge.catalogue.frames import stated, with_all
from hullgauge.catalogue.inputs import ENDS, ITEM_KEY
from hullgauge.findings import Findings, Place, Severity
from hullgauge.identity.registers import STATED_RETIRED, items_to_retire
from hullgauge.identity.words import Words

_MOVED_M = 0.1


def explain(
    file_id: str,
    before: pl.DataFrame | None,
    rows: pl.DataFrame,
    names: pl.DataFrame,
    retired: pl.DataFrame | None,
    words: Words,
    findings: Findings,
) -> None:
    """`before` is the register as it stood. `rows` are all now on record, among them those of this file."""

    def say(
        severity: Severity, code: str, some: pl.DataFrame, cause: str, advice: str, detail: str | None = None
    ) -> None:
        if some.height:
            findings.add(severity, code, cause, advice, _places(some, detail), some.height)

    own = rows.filter(pl.col("file_id") == file_id)
    retiring, described = own.filter(pl.col("as_built_mm").is_null()), own.drop_nulls("as_built_mm")
    if retiring.height:
        retiring = retiring.with_columns(items_to_retire(retiring, names, words))
        cause = "The item to retire is not the name of one item of this ship, on this side and at this place."
        unclear = retiring.filter(pl.col("item").is_null())
        say("error", "unknown_retired", unclear, cause, "Name it as `hullgauge status` does.")
        retiring = retiring.drop_nulls("item")
    if retired is not None:
        asked = pl.concat([described.drop_nulls(STATED_RETIRED), retiring])
        unapplied = asked.join(retired, on=ITEM_KEY, how="anti", maintain_order="left")
        cause = "The item is not retired yet: its date is still ahead, or it has been gauged since."
        say("warning", "not_retired", unapplied, cause, "Check the date, and send the row again once the steel is out.")
    if before is None:
        return
    new_names = names.filter(pl.col("sequence") == own["sequence"][0], pl.col("first_date").is_null())
    linked = new_names.filter(pl.col("linked_by").is_in(("mid_line", "address")))
    cause = "The member is a registered one renamed: it has its mid-line or its address. The first name stays."
    say("note", "renamed", described.join(linked, on=[*ITEM_KEY, "source_item"], how="semi"), cause, "", "item")
    doubled = new_names.filter(pl.col("linked_by") == "first").filter(
        (pl.col("own_name") != pl.col("source_item")) | pl.col("same_as").is_not_null()
    )
    cause = "The member is like a registered one, but is taken for other steel. Both now stand."
    advice = "If it is the same steel, say so in a match file, or retire the wrong one."
    say("warning", "like_registered", described.join(doubled, on=ITEM_KEY, how="semi"), cause, advice, "item")
    if stated(before, "z1_m") and stated(described, "z1_m"):
        pairs = described.join(before.select(*ITEM_KEY, *ENDS), on=ITEM_KEY, suffix=":before")
        gap = pl.max_horizontal((pl.col(end).abs() - pl.col(f"{end}:before").abs()).abs() for end in ENDS)
        cause = "The member now lies elsewhere in its section. Any readings under its name go with it."
        advice = "If they were of the steel at its old place, withdraw this file and keep that steel's name."
        say("warning", "member_moved", pairs.filter(gap > _MOVED_M), cause, advice)
    current = rows.filter(~pl.col("superseded"))
    gone = with_all(before, ["superseded"]).filter(~pl.col("superseded")).join(current, on=ITEM_KEY, how="anti")
    if gone.height:
        places = (Place(None, f"item {item} {side}") for item, side in gone.select(ITEM_KEY).iter_rows())
        cause = "A row of stiffeners no longer stands for these, so they have left their section."
        findings.add("note", "stiffeners_replaced", cause, "", places, gone.height)


def _places(rows: pl.DataFrame, detail: str | None) -> Iterator[Place]:
    for row in rows.iter_rows(named=True):
        cell = f"{row['source_column']}{row['source_row']}"
        yield Place(row["source_sheet"], cell, f"{row['source_item']} {row['side']}", detail and f"item {row[detail]}")

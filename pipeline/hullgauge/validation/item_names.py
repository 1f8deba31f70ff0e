"""What a receipt says of names: how a report's items were identified, and what a match file came to."""

from __future__ import annotations

from collections import Counter
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.findings import Findings, Place
from hullgauge.identity.matches import is_new
from hullgauge.identity.names import items_called
from hullgauge.intake.values.names import key, nearest

_FEWEST_TO_JUDGE = 3
_SUGGESTIONS = 50
_SAME_NAME = [*ITEM_KEY, "name_key"]


def account(
    rows: pl.DataFrame, items: int, before: pl.DataFrame, after: pl.DataFrame, imo: int, day: date, findings: Findings
) -> Counter[str]:
    """Count the items of a file's `rows` of one day, which are `items` in all. `before` and `after` are names."""
    if before.is_empty():
        _tell_of_namesakes(after.filter(pl.col("first_date") == day), before, imo, findings)
        return Counter(new_items=items)
    if after is before:
        return Counter(known_items=items)
    own = rows.unique([*ITEM_KEY, "source_item"], maintain_order=True)
    # An older report may come last. Its items then take its names, and are known all the same.
    old = after.join(before, on=["source_item", "side", "sequence", "first_date"], how="semi", nulls_equal=True)
    old = pl.concat([old, after.join(before, on=_SAME_NAME, how="semi")])
    own = own.with_columns(name_key=key(own["source_item"]))
    known = own.join(old, on=_SAME_NAME, how="semi")
    rest = own.join(known, on=ITEM_KEY, how="anti").unique(ITEM_KEY, maintain_order=True)
    new = rest.join(old, on=ITEM_KEY, how="anti")
    proposals = after.drop_nulls("same_as")
    in_doubt = pl.concat([proposals.select(ITEM_KEY), proposals.select(item="same_as", side="side")])
    proposed = new.join(in_doubt, on=ITEM_KEY, how="semi").height
    counts = Counter(
        known_items=known.n_unique(ITEM_KEY) if known.height else 0,
        linked_items=rest.height - new.height,
        proposed_items=proposed,
        new_items=new.height - proposed,
    )
    review = f"`hullgauge matches {imo}` lists them, and --out writes a match file to correct and ingest."
    if proposed:
        cause = "Items are like earlier ones, but not surely the same steel. They stay new until a person decides."
        findings.add("note", "proposed_matches", cause, review, count=proposed)
    has_history = before["first_date"].ne_missing(day).any()
    if has_history and counts.total() >= _FEWEST_TO_JUDGE and 2 * new.height > counts.total():
        cause = (
            f"Only {counts.total() - new.height:,} of {counts.total():,} items match steel known of IMO {imo} ({day})."
        )
        advice = "Check the ship. If this steel was gauged before under other names, say so in a match file."
        findings.add("warning", "matches_little", cause, advice)
    _tell_of_namesakes(
        after.filter(pl.col("first_date") == day).join(new, on=ITEM_KEY, how="semi"), before, imo, findings
    )
    return counts


def _tell_of_namesakes(new: pl.DataFrame, before: pl.DataFrame, imo: int, findings: Findings) -> None:
    if not stated(new, "own_name") or (new := new.filter(pl.col("own_name") != pl.col("source_item"))).is_empty():
        return
    new = new.unique(ITEM_KEY, maintain_order=True)
    met = pl.struct("name_key", "side").is_in(before.select(pl.struct("name_key", "side")).to_series().implode())
    by_label = pl.col("told_by").is_not_null()
    said = (
        (
            "warning",
            "other_place",
            met,
            "The name is known at another place, so this is taken for other steel.",
            f"If it is the same steel, say so in a match file (`hullgauge matches {imo}`), or withdraw the wrong file.",
        ),
        (
            "warning",
            "told_apart",
            ~met & by_label,
            "Rows of one name differ only by title, sheet or a column that is not understood. They were kept apart.",
            'If they are one plate, put them in one table, or map the column to "point" or "ignore" in a --profile.',
        ),
        (
            "note",
            "namesakes",
            ~met & ~by_label,
            "A name is used at several places, so each item has its place in its name.",
            "",
        ),
    )
    for severity, code, which, cause, advice in said:
        if (rows := new.filter(which)).height:
            places = (Place(None, f"item {item} {side}") for item, side in rows.select(ITEM_KEY).iter_rows())
            findings.add("note" if severity == "note" else "warning", code, cause, advice, places, rows.height)


def check_matches(rows: pl.DataFrame, names: pl.DataFrame, findings: Findings) -> None:
    """`names` are the ship's with these rows of a match file applied."""
    rows = rows.drop_nulls("same_as")
    meant = items_called(names, [*rows.select("item", "side").iter_rows(), *rows.select("same_as", "side").iter_rows()])
    suggestions = iter(range(_SUGGESTIONS))
    said: dict[tuple[str, str], str] = {}
    for row, name_key in zip(rows.iter_rows(named=True), key(rows["item"]), strict=True):
        item, side, same_as = row["item"], row["side"], row["same_as"]
        place = Place(row["source_sheet"], f"{row['source_column']}{row['source_row']}", f"{item} {side}")
        ours, theirs = meant.get((item, side), []), meant.get((same_as, side), [])
        if said.setdefault((name_key, side), same_as) != same_as:
            findings.add(
                "error", "repeated_match", "The name is matched twice, to different items.", "Keep one row.", [place]
            )
        elif is_new(same_as) and ours:
            continue
        elif not is_new(same_as) and len(theirs) != 1:
            like = theirs or (nearest(same_as, names["item"]) if next(suggestions, None) is not None else [])
            cause = "same_as is not the name of one item of this ship on this side."
            advice = "Write the earlier item's name as `hullgauge matches` shows it, or new."
            detail = f"did you mean {' or '.join(like[:3])}?" if like else None
            findings.add("error", "unknown_match", cause, advice, [place._replace(value=same_as, detail=detail)])
        elif not ours:
            cause = "No loaded file uses this name on this side. The row applies once one does."
            findings.add("warning", "match_unused", cause, "Check the name.", [place])
        elif ours != theirs:
            cause = "The match would make two items of one file into one, and their readings would be averaged."
            advice = "Match each earlier item once. If one file names a plate twice, correct that file."
            findings.add("error", "match_refused", cause, advice, [place._replace(detail=f"same as {same_as}")])

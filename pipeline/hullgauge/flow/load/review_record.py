"""Puts what people review into a ship's revision: the flags that stand, how others were cleared, and her questions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import Any

import polars as pl

from hullgauge.catalogue.frames import from_rows
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.catalogue.vocabulary import STATUSES
from hullgauge.condition.history import History
from hullgauge.errors import HullgaugeError
from hullgauge.findings import Place
from hullgauge.flow.load.change import Change
from hullgauge.identity.ids import item_ids
from hullgauge.review.questions import Doubt, Topic, questions_of
from hullgauge.review.reading import FileDoubt
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.layout import PART_COLUMNS
from hullgauge.warehouse.ship_state import CLEARINGS, FLAGS, QUESTION_ITEMS, QUESTION_PLACES, PartKey, ShipState

Row = dict[str, Any]

_SUBJECT = ("item", "side", "section")
# Flags that are no longer shown, though not cleared, once the item must be renewed for the other.
_ABSORBED_BY = {"thin_spot": "wastage", "remark": "condemned"}


def keep_review(
    revision: Revision, change: Change, history: History, file_names: dict[str, str], doubts: Sequence[FileDoubt]
) -> None:
    after = revision.after
    after.flags = history.flags.with_columns(item_ids(history.flags, after.names))
    after.put(FLAGS, after.flags, unless_same=revision.start == date.min)
    _keep_clearings(revision, change, history)
    _keep_questions(revision, history, file_names)
    _keep_doubts(revision, [doubt for doubt in doubts if doubt.answer is None])


def _stored(state: ShipState, key: PartKey) -> list[Row]:
    """A rebuild must get past a damaged part."""
    with suppress(HullgaugeError):
        return [] if (rows := state.read(key)) is None else rows.to_dicts()
    return []


def _keep_clearings(revision: Revision, change: Change, history: History) -> None:
    """A day's clearings follow from the files. One that a change to the evidence brought is logged when it happens."""
    before, after = revision.before, revision.after
    stored = _stored(before, CLEARINGS)
    derived = [clearing._asdict() for step in history.steps.values() for clearing in step.results.clearings]
    known = {_key(row) for row in stored}
    revision.clearings = [row for row in derived if _key(row) not in known]
    logged = [row for row in stored if row["is_logged"]]
    if logged:  # Not those whose flag has come back.
        back = {_key(flag) for flag in _gone(after, before)}
        logged = [row for row in logged if _key(row) not in back]
    if before.revision and before.flags.height:
        explained = {_key(row)[:4] for row in revision.clearings}
        cause = change.as_cause()
        gone = [flag | cause for flag in _gone(before, after) if _key(flag)[:4] not in explained]
        revision.clearings += gone
        logged += (row | {"is_logged": True} for row in gone)
    if logged:  # Nor those that are now cleared on their own day.
        others = {_key(row) for row in derived}
        logged = list({_key(row): row for row in logged if _key(row) not in others}.values())
    if derived or logged or stored:
        after.put(CLEARINGS, from_rows([*derived, *logged], PART_COLUMNS["clearings"]), unless_same=True)


def _key(row: Row) -> tuple[object, ...]:
    return *(row[name] for name in _SUBJECT), row["flag"], row["raised_on"]


def _gone(before: ShipState, after: ShipState) -> Iterator[Row]:
    """The flags that stood, under their items' present names, where none of their kind and as grave stands now."""
    flags = before.flags
    if after.names is not before.names:
        called = after.names.select(item_id="name_id", now="item").unique("item_id")
        flags = flags.join(called, on="item_id", how="left", maintain_order="left")
        flags = flags.with_columns(item=pl.coalesce("now", "item"))
    gravity = pl.col("status").replace_strict(STATUSES, range(len(STATUSES)), return_dtype=pl.Int64)
    now = after.flags.select(*_SUBJECT, now_flag="flag", now_gravity=gravity)
    pairs = flags.with_row_index("at").join(now, on=_SUBJECT, nulls_equal=True)
    is_kept = (pl.col("now_flag") == pl.col("flag")) & (pl.col("now_gravity") >= gravity)
    is_absorbed = pl.col("flag").replace(_ABSORBED_BY) == pl.col("now_flag")
    standing = pairs.filter(is_kept | (is_absorbed & (pl.col("now_gravity") == STATUSES.index("renew"))))["at"]
    gone = flags.filter(~pl.int_range(pl.len(), dtype=pl.UInt32).is_in(standing.implode()))
    return gone.select(*_SUBJECT, "flag", "raised_on").iter_rows(named=True)


def _keep_questions(revision: Revision, history: History, file_names: dict[str, str]) -> None:
    """Open questions are derived. An answered one is no longer raised, so its items are carried over."""
    before, after = revision.before, revision.after
    revision.questions = questions_of(after.imo, [*history.doubts, *_like_names(after)], file_names)
    items = {
        (question.question_id, doubt.item, doubt.side): {
            "question_id": question.question_id,
            "item": doubt.item,
            "side": doubt.side,
            "same_as": doubt.other if question.kind == "same_steel" else None,
            "state": "open",
        }
        for question in revision.questions
        for doubt in question.doubts
    }
    revision.answered = dict.fromkeys(history.basis.answers.question_ids, 0)
    for row in _stored(before, QUESTION_ITEMS) if revision.answered else ():
        if row["question_id"] in revision.answered:
            items.setdefault((row["question_id"], row["item"], row["side"]), row | {"state": "answered"})
            revision.answered[row["question_id"]] += 1
    if items or QUESTION_ITEMS in after.parts:
        rows = from_rows(list(items.values()), PART_COLUMNS["question_items"])
        after.put(QUESTION_ITEMS, rows.with_columns(item_ids(rows, after.names).fill_null(rows["item_id"])), True)


def _keep_doubts(revision: Revision, doubts: Sequence[FileDoubt]) -> None:
    """Each open doubt of a reader is a question, with its places."""
    after = revision.after
    revision.questions[:0] = (doubt.as_question(after.imo) for doubt in doubts)
    places = [
        {"question_id": doubt.question_id(after.imo), "file_name": doubt.file_name, "picture": doubt.picture}
        | ({"place": place.label or None, "seen": place.value, "detail": place.detail})
        for doubt in doubts
        for place in doubt.located or [Place(None, "")]
    ]
    if places or QUESTION_PLACES in after.parts:
        after.put(QUESTION_PLACES, from_rows(places, PART_COLUMNS["question_places"]), unless_same=True)


def _like_names(state: ShipState) -> Iterator[Doubt]:
    """New names that may be earlier items. One holds a flag only where that item has one, which it might clear."""
    proposed = state.names.drop_nulls(["same_as", "first_date"]) if state.names["same_as"].count() else None
    if proposed is not None:
        flagged = set(state.flags.select(ITEM_KEY).iter_rows())
        for item, side, same_as, day in proposed.select(*ITEM_KEY, "same_as", "first_date").iter_rows():
            yield Doubt(Topic("like_names", day), item, side, other=same_as, holds=(same_as, side) in flagged)

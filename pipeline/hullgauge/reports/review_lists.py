"""Questions, decisions and flags as every front shows them: read from the views, and put in words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from hullgauge.errors import UsageError
from hullgauge.review.questions import meanings
from hullgauge.warehouse.fetch import Row, rows
from hullgauge.wording import CAUSE_WORDS, words

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_CANDIDATES = 5

# For each item with open questions: their ids, and their ids with their texts. To be joined on item and side.
ASKED = """(
    SELECT item, side, string_agg(question_id, ', ' ORDER BY question_id) AS question_ids,
        string_agg(text || ' (Question ' || question_id || ')', ' ' ORDER BY question_id) AS asked
    FROM (SELECT question_id, item, side FROM question_items WHERE state = 'open') JOIN questions USING (question_id)
    GROUP BY item, side
)"""

# The open questions about the members of each section that is past a limit.
ASKED_OF_SECTIONS = """(
    SELECT DISTINCT imo, section, question_id
    FROM (SELECT imo, item, side, question_id FROM question_items WHERE state = 'open')
    JOIN (SELECT imo, item, side, section FROM current_items) USING (imo, item, side)
    SEMI JOIN failing_sections USING (imo, section)
)"""


def questions(duck: DuckDBPyConnection, with_answered: bool = False) -> list[Row]:
    """By ship. Open ones come first, and of those the ones that hold a flag or a verdict."""
    query = """FROM questions WHERE ? OR state = 'open'
        ORDER BY imo, state <> 'open', NOT holds, asked_on, question_id"""
    return rows(duck, query, with_answered)


def find_question(duck: DuckDBPyConnection, wanted: str) -> Row:
    """By its id, or a start of it that only one has."""
    start = wanted.strip().lower()
    found = rows(duck, "FROM questions WHERE starts_with(question_id, ?) ORDER BY question_id", start) if start else []
    if not found:
        raise UsageError(f"There is no question {wanted!r}. `hullgauge questions --all` lists them.")
    if len(found) > 1:
        listed = "".join(f"\n  {row['question_id']}: {row['text']}" for row in found[:_CANDIDATES])
        raise UsageError(f"{len(found)} questions have ids that start with {wanted!r}. Give more of the id.{listed}")
    return found[0]


def items_of(duck: DuckDBPyConnection, asked: Sequence[Row]) -> dict[str, list[Row]]:
    """By question_id, the rows of `question_items`."""
    found: dict[str, list[Row]] = defaultdict(list)
    query = "FROM question_items WHERE list_contains(?::VARCHAR[], question_id) ORDER BY state <> 'open', item, side"
    for item in rows(duck, query, [question["question_id"] for question in asked]):
        found[item["question_id"]].append(item)
    return found


def places_of(duck: DuckDBPyConnection) -> dict[str, list[Row]]:
    """By question_id, the rows of `question_places`."""
    found: dict[str, list[Row]] = defaultdict(list)
    for place in rows(duck, "FROM question_places"):
        found[place["question_id"]].append(place)
    return found


def choices(question: Row) -> dict[str, str]:
    """Each answer, and what it means."""
    return meanings(question["kind"], question["choices"])


def answer_command(question: Row) -> str:
    offered = [*choices(question), *(["FIGURE"] if question["kind"] == "scan" else [])]
    return f"hullgauge answer {question['question_id']} {'|'.join(offered)} --by NAME"


def decisions(duck: DuckDBPyConnection) -> list[Row]:
    """By ship, the latest first."""
    return rows(duck, "FROM decisions ORDER BY imo, date DESC, decision, item, side, decision_id")


def subject_of(row: Row) -> str:
    """What a decision, a flag or a clearing is about."""
    if row["item"]:
        return " ".join(filter(None, (row["item"], row["side"])))
    return f"Section {row['section']}" if row["section"] else row.get("space") or "The ship"


def particulars(decision: Row) -> str:
    """What a row of `decisions` says beyond its kind, subject, date and author."""
    size = [f"{decision[name]:g}" for name in ("length_mm", "breadth_mm") if decision[name]]
    said = (
        decision["answer"] and f"{decision['answer']} to question {decision['question_id']}",
        decision["same_as"] and f"same as {decision['same_as']}",
        decision["point"] and f"point {decision['point']}",
        decision["kind"] and f"{decision['kind']} readings",
        decision["renewed_mm"] and f"new steel {decision['renewed_mm']:g} mm",
        f"{' x '.join(size)} mm" if size else None,
        decision["coating"] and f"coating {decision['coating']}",
        decision["due"] and f"due {decision['due']}",
        decision["reference"] and f"reference {decision['reference']}",
        decision["note"],
    )
    return "; ".join(filter(None, said))


def decision_in_words(decision: Row) -> str:
    """Without its subject."""
    by, more = f", by {decision['by']}" if decision["by"] else "", particulars(decision)
    return f"{words(decision['decision']).capitalize()} on {decision['date']}{by}{f': {more}' if more else ''}"


def clearing_in_words(clearing: Row) -> str:
    """Of a row of `clearings`, without its subject."""
    flag = f"{words(clearing['flag']).capitalize()} of {clearing['raised_on']}"
    cause = f"on {clearing['cleared_on']}, by {CAUSE_WORDS[clearing['cause']]}"
    return f"{flag}, {cause}. {clearing['detail'] or ''}".strip()

"""`hullgauge explain`: an item or a section by any of its names, how it stands, and each day's working."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING

import polars as pl

from hullgauge.errors import UsageError
from hullgauge.intake.values.names import key, nearest
from hullgauge.reports.story import Record, item_story, section_story
from hullgauge.reports.working import item_steps, reading_steps, section_steps
from hullgauge.warehouse.fetch import Row, frame, rows

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

COLUMNS = ("item", "side", "survey_date", "step", "working")

_Step = tuple[str, str | None, date | None, str, str]
_MOST_NAMESAKES = 50
_NAMES = """
    WITH gauged AS (
        SELECT item, side FROM item_results WHERE imo = $1 UNION SELECT item, side FROM reading_history WHERE imo = $1
        UNION SELECT item, side FROM decisions WHERE imo = $1
    )
    SELECT DISTINCT unnest([item, source_item, own_name]) AS name, item, false AS section
    FROM item_names SEMI JOIN gauged USING (item, side) WHERE imo = $1
    UNION SELECT section, section, true FROM section_zones WHERE imo = $1
    ORDER BY section, item, name
"""


def explain(
    duck: DuckDBPyConnection, imo: int, wanted: str, side: str | None = None, day: date | None = None
) -> list[Row]:
    """The steps, latest survey first. Those with no date say how things stand today, and come last."""
    names, is_section = _find(duck, imo, wanted)
    steps = [step for name in names for step in (_of_section if is_section else _of_item)(duck, imo, name)]
    chosen = [step for step in steps if step[1] in (side or step[1], None) and step[2] == (day or step[2])]
    if not chosen:
        held = ", ".join(dict.fromkeys(f"{step[1] or ''} {step[2]}".strip() for step in steps if step[2]))
        raise UsageError(f"{names[0]} has no such result. It has: {held}.")
    return [dict(zip(COLUMNS, step, strict=True)) for step in chosen]


def _find(duck: DuckDBPyConnection, imo: int, wanted: str) -> tuple[list[str], bool]:
    """By a whole name, whatever the case and spacing, or by a part that only one item has.

    A name that files have used at several places gives the item at each.
    """
    names = frame(duck, _NAMES, imo).drop_nulls("name")
    keys, [wanted_key] = key(names["name"]), key(pl.Series([" ".join(wanted.split())]))
    found = names.filter(keys == wanted_key).unique("item", maintain_order=True)
    if not 0 < found.height <= _MOST_NAMESAKES:
        found = names.filter(keys.str.contains(wanted_key, literal=True)).unique("item", maintain_order=True)
        if found.height != 1:
            like = found["item"].head(5).to_list() or nearest(wanted, names["name"], 3)
            hint = f" Did you mean: {'; '.join(like)}?" if like else f" `hullgauge status {imo} --all` lists them."
            raise UsageError(f"IMO {imo} has no gauged item or section called {wanted!r}.{hint}")
    return found.filter(pl.col("section") == found["section"][0])["item"].to_list(), found["section"][0]


def _of_item(duck: DuckDBPyConnection, imo: int, name: str) -> list[_Step]:
    def of_item(view: str, order: str) -> list[Row]:
        return rows(duck, f"FROM {view} WHERE imo = ? AND item = ? ORDER BY {order}", imo, name)

    results = of_item("item_results JOIN item_trends USING (imo, survey_date, item, side)", "side, survey_date DESC")
    readings, names = of_item("reading_history", "superseded, kind"), of_item("item_names", "first_date NULLS FIRST")
    standing = {row["side"]: row for row in of_item("current_items", "side")}
    steps: list[_Step] = []
    for side in sorted({row["side"] for row in (*results, *readings, *of_item("decisions", "side"))}):
        own, taken, called = ([row for row in some if row["side"] == side] for some in (results, readings, names))
        by_day = {result["survey_date"]: result for result in own}
        for day in sorted({*by_day, *(reading["survey_date"] for reading in taken)}, reverse=True):
            that_day = [reading for reading in taken if reading["survey_date"] == day]
            working = item_steps(by_day[day], that_day) if day in by_day else reading_steps(that_day)
            steps += [(name, side, day, *step) for step in working]
        story = item_story(standing.get(side), Record.of_item(duck, imo, name, side), own, taken, called)
        steps += [(name, side, None, *step) for step in story]
    return steps


def _of_section(duck: DuckDBPyConnection, imo: int, name: str) -> list[_Step]:
    days = rows(
        duck, "SELECT DISTINCT survey_date FROM section_zones WHERE imo = ? AND section = ? ORDER BY 1 DESC", imo, name
    )
    standing = rows(duck, "FROM current_sections WHERE imo = ? AND section = ? ORDER BY criterion", imo, name)
    steps: list[_Step] = [
        (name, None, day["survey_date"], *step)
        for day in days
        for step in section_steps(duck, imo, name, day["survey_date"])
    ]
    return steps + [(name, None, None, *step) for step in section_story(standing, Record.of_section(duck, imo, name))]

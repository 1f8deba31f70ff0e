"""What there is to alert about on a given day: at most one cause a ship and kind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from typing import TYPE_CHECKING

import polars as pl
from dateutil.relativedelta import relativedelta

from hullgauge.alerts import subjects
from hullgauge.alerts.subjects import Aliases
from hullgauge.condition.occasion import WINDOW
from hullgauge.rules.rates import YEAR_DAYS
from hullgauge.trends.calendar import YEAR, condition_in_words, is_overdue
from hullgauge.trends.planning import open_conditions
from hullgauge.warehouse.connection import connect
from hullgauge.warehouse.fetch import Row, frame, rows
from hullgauge.warehouse.snapshot import Snapshot
from hullgauge.wording import counted

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hullgauge.trends.fleet import Forecaster

_URGENT = relativedelta(months=6)
_CONDITION_URGENT = relativedelta(months=3)
_NAMED = 3
_VIEWS = "fleet_status current_items flagged_items failing_sections item_names questions conditions_of_class"


@dataclass(frozen=True)
class Cause:
    """`subjects` are digests of the items, sections or files covered. A new one escalates the alert."""

    imo: int | None
    kind: str
    severity: str
    due: date
    summary: str
    items: int
    subjects: frozenset[str] = frozenset()


def causes_of(snapshot: Snapshot, forecaster: Forecaster, horizon_years: float) -> list[Cause]:
    """Of the snapshot's ships, on its day. Each ship's come from her own rows and forecast alone."""
    day = snapshot.day
    with connect(snapshot, _VIEWS) as duck:
        ships = rows(duck, "FROM fleet_status WHERE in_service ORDER BY imo")
        flagged = frame(duck, "FROM flagged_items ORDER BY gauged_mm - renewal_mm, item, side")
        aliases = _aliases(duck)
        causes = [*_hull_girder(duck), *_reviews(duck, ships, aliases), *_overdue(ships, day)]
        causes += [*_conditions_of_class(duck, day), *_questions(duck, day)]
    by_ship = flagged.partition_by("imo", as_dict=True)
    for imo in (ship["imo"] for ship in ships if ship["last_survey"]):
        own = by_ship.get((imo,), flagged.clear())
        causes += _flags(imo, own, aliases[imo], day)
        causes += _approaching(imo, forecaster, own, day, horizon_years)
    return causes


def rejection(imo: int | None, held: list[Row]) -> Iterator[Cause]:
    """`held` are the ship's held files, oldest first. With no ship, those that name none that is registered."""
    if files := [file for file in held if file["outcome"] == "quarantined" and file["kind"] != "zip"]:
        names, ids = [file["name"] for file in files], frozenset(file["file_id"] for file in files)
        summary = f"{counted(len(files), 'file')} refused: {_listed(names)}. {files[0]['summary']}"
        yield Cause(imo, "file_rejected", "warning", files[0]["received_at"].date(), summary, len(files), ids)


def of_faults(faults: list[Row]) -> Iterator[Cause]:
    """What keeps reports from coming in, or receipts from going out. `faults` are oldest first."""
    for kind in dict.fromkeys(fault["kind"] for fault in faults):
        own = [fault for fault in faults if fault["kind"] == kind]
        # The newest first, since it is why the alert is told of again.
        summary = " ".join(fault["summary"] for fault in own[: -_NAMED - 1 : -1])
        summary += f" And {len(own) - _NAMED:,} more." if own[_NAMED:] else ""
        covered = frozenset(subjects.digest(fault["subject"]) for fault in own)
        yield Cause(None, kind, "warning", own[0]["since"].date(), summary, len(own), covered)


def _aliases(duck: DuckDBPyConnection) -> dict[int, dict[tuple[str, str], list[str]]]:
    found: dict[int, dict[tuple[str, str], list[str]]] = defaultdict(dict)
    for imo, item, side, name in duck.execute(subjects.ALIASES).fetchall():
        found[imo].setdefault((item, side), []).append(name)
    return found


def _reviews(duck: DuckDBPyConnection, ships: list[Row], aliases: Mapping[int, Aliases]) -> Iterator[Cause]:
    if not (imos := [ship["imo"] for ship in ships if ship["review_items"]]):
        return
    query = f"""
        SELECT imo, item, side, review,
            coalesce(least(pit_found_on, groove_found_on, edge_found_on, thin_found_on), survey_date) AS found_on
        FROM current_items WHERE review IS NOT NULL AND imo IN ({", ".join(map(str, imos))})
        ORDER BY renewal_mm IS NULL, found_on, item, side
    """
    for (imo,), own in frame(duck, query).partition_by("imo", as_dict=True).items():
        summary = f"{counted(own.height, 'item')} for the surveyor to review: {_named(own)}. {own['review'][0]}"
        covered = subjects.of_items(own, aliases[imo])
        yield Cause(imo, "needs_review", "warning", min(own["found_on"]), summary, own.height, covered)


def _conditions_of_class(duck: DuckDBPyConnection, day: date) -> Iterator[Cause]:
    for imo, conditions in open_conditions(duck, day).items():
        due = conditions[0]["due"]
        said = [
            f"Condition of class, {'due' if day <= condition['due'] else 'overdue since'} {condition['due']}. "
            + condition_in_words(condition)
            for condition in conditions[:_NAMED]
        ]
        said += [f"And {len(conditions) - _NAMED:,} more."] if conditions[_NAMED:] else []
        severity = "critical" if day >= due - _CONDITION_URGENT else "warning"
        covered = frozenset(subjects.digest(condition["reference"]) for condition in conditions)
        yield Cause(imo, "condition_of_class", severity, due, " ".join(said), len(conditions), covered)


def _questions(duck: DuckDBPyConnection, day: date) -> Iterator[Cause]:
    query = "FROM questions WHERE state = 'open' AND holds AND asked_on <= ? ORDER BY imo, asked_on, question_id"
    for imo, found in groupby(rows(duck, query, day), lambda question: question["imo"]):
        asked = list(found)
        # The newest is quoted, since it is why the alert is told of again.
        summary = (
            f"{counted(len(asked), 'question')} to answer{'. The latest' if asked[1:] else ''}: {asked[-1]['text']}"
        )
        summary += f" `hullgauge questions {imo}` shows how."
        covered = frozenset(question["question_id"] for question in asked)
        yield Cause(imo, "question", "warning", asked[0]["asked_on"], summary, len(asked), covered)


def _overdue(ships: list[Row], day: date) -> Iterator[Cause]:
    for ship in ships:
        if ship["survey_overdue"]:
            last = (
                f"The last survey loaded is of {ship['last_survey']}."
                if ship["last_survey"]
                else "No survey is loaded."
            )
            summary = f"Nothing shows that the renewal survey due on {ship['uncovered_survey']} was done. {last}"
            severity = "critical" if day > ship["overdue_after"] + _URGENT else "warning"
            yield Cause(ship["imo"], "survey_overdue", severity, ship["uncovered_survey"], summary, 1)


def _flags(imo: int, flagged: pl.DataFrame, aliases: Aliases, day: date) -> Iterator[Cause]:
    def cause(kind: str, severity: str, due: date, summary: str, items: pl.DataFrame) -> Cause:
        return Cause(imo, kind, severity, due, summary, items.height, subjects.of_items(items, aliases))

    if (renew := flagged.filter(pl.col("status") == "renew")).height:
        summary = f"Renew {counted(renew.height, 'item')}: {_named(renew)}."
        yield cause("renewal_required", "critical", min(renew["survey_date"]), summary, renew)
    if (owed := flagged.filter("annual_gauging_due")).is_empty():
        return
    due = min(owed["survey_date"]) + YEAR
    summary = f"Gauge {counted(owed.height, 'item')} every year: {_named(owed)}."
    yield cause("annual_gauging", "warning" if day >= due - WINDOW else "info", due, summary, owed)
    late = owed.filter(
        pl.col("survey_date").is_in([one for one in owed["survey_date"].unique() if is_overdue(one, day)])
    )
    if late.height:
        summary = f"Annual gauging is overdue for {counted(late.height, 'item')}, since {due + WINDOW}: {_named(late)}."
        severity = "critical" if day > due + WINDOW + _URGENT else "warning"
        yield cause("gauging_overdue", severity, due, summary, late)


def _approaching(
    imo: int, forecaster: Forecaster, flagged: pl.DataFrame, day: date, horizon_years: float
) -> Iterator[Cause]:
    horizon = day + timedelta(round(horizon_years * YEAR_DAYS))
    near = forecaster.dates(imo).filter(pl.col("renewal_p50") <= horizon)
    near = near.join(flagged.filter(pl.col("status") == "renew"), on=["item", "side"], how="anti").sort(
        "renewal_p50", "item", "side"
    )
    if near.height:
        due = near["renewal_p50"][0]
        doubt = " The forecast has little to go on." if near["basis"][0] == "too_little" else ""
        when = f"likely to reach renewal thickness by {horizon:%B %Y}"
        summary = f"{counted(near.height, 'item')} {when}: {_named(near)}.{doubt} {forecaster.track_record}"
        # No subjects: which items are nearest shifts with every refit, and that is no news.
        yield Cause(
            imo, "approaching_renewal", "critical" if due <= day + _URGENT else "warning", due, summary, near.height
        )


def _hull_girder(duck: DuckDBPyConnection) -> Iterator[Cause]:
    query = "FROM failing_sections ORDER BY imo, status DESC, advisory, section, criterion"
    for imo, found in groupby(rows(duck, query), lambda row: row["imo"]):
        sections = list(found)
        first, names = sections[0], list(dict.fromkeys(row["section"] for row in sections))
        fails = first["status"] == "renew" and not first["advisory"]
        what = "fails" if fails else "is below its limit, as advice," if first["status"] == "renew" else "may fail"
        more = f" {counted(len(names) - 1, 'other section')} too: {_listed(names[1:])}." if names[1:] else ""
        summary = f"Hull girder {what} at {first['section']}. {first['reason']}{more}"
        due = min(row["survey_date"] for row in sections)
        covered = frozenset(map(subjects.digest, names))
        yield Cause(imo, "hull_girder", "critical" if fails else "warning", due, summary, len(names), covered)


def _named(items: pl.DataFrame) -> str:
    return _listed(
        [f"{item} {side}" for item, side in items.select("item", "side").head(_NAMED).iter_rows()], items.height
    )


def _listed(names: list[str], count: int = 0) -> str:
    rest = (count or len(names)) - _NAMED
    return ", ".join(names[:_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")

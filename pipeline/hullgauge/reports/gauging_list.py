"""A ship's items in the order in which a firm should take them, each with why, and the readings that it needs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from enum import IntEnum
from typing import TYPE_CHECKING

import polars as pl
from dateutil.relativedelta import relativedelta

from hullgauge.reports.own_names import Naming, namings
from hullgauge.rules.extent import DEEPEST_PITS, DENSE_PITTING_PCT
from hullgauge.rules.local import LOCAL_KINDS
from hullgauge.rules.scope.counting import takes_two_readings
from hullgauge.rules.scope.tables import PLATE_READINGS
from hullgauge.warehouse.fetch import Row, frame
from hullgauge.wording import STATUS_WORDS, counted, words

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hullgauge.trends.scope import ShipScope

# Renewal and intermediate surveys alternate, so what is passed over now may not be gauged for this long.
_TO_THE_NEXT_SURVEY = relativedelta(months=30)
_FOR_SUSPECTS = ("suspect_areas", "pattern_", "open_")

_ITEMS = """
    WITH gauged AS (FROM current_items WHERE imo = $1), registered AS (FROM structure WHERE imo = $1), flagged AS (
        SELECT item, side, list({flag: flag, status: status, raised_on: raised_on, points: points,
            readings_needed: readings_needed} ORDER BY raised_on, flag, points) AS flags
        FROM flags WHERE imo = $1 AND item IS NOT NULL GROUP BY item, side
    )
    SELECT item, side, coalesce(g.member, r.member) AS member, r.role, coalesce(g.space, r.space) AS space,
        coalesce(g.section, r.section) AS section, coalesce(g.as_built_mm, r.as_built_mm) AS as_built_mm,
        g.renewal_mm, g.status, g.annual_gauging_due, g.survey_date, g.pitting_pct, flagged.flags
    FROM registered r FULL JOIN gauged g USING (item, side) LEFT JOIN flagged USING (item, side)
    WHERE (g.item IS NOT NULL OR (r.retired IS NULL AND coalesce(r.fitted <= $2, true)))
        AND (g.annual_gauging_due OR NOT $3)
    ORDER BY space, section, item, side
"""


class Need(IntEnum):
    FLAGGED, REQUIRED, NEAR_LIMIT, OPTIONAL = range(4)


@dataclass(frozen=True)
class Entry:
    """Readings of one `kind` to be taken on an item."""

    item: Row
    naming: Naming
    need: Need
    why: str
    readings: int
    kind: str | None = None
    points: str | None = None
    """The named points that failed. Readings at other named points say nothing of them."""

    @property
    def remark(self) -> str:
        return (
            f"{counted(self.readings, f'{self.kind} reading' if self.kind else 'reading')}. {self.why or 'Optional.'}"
        )


def ship_items(duck: DuckDBPyConnection, imo: int, only_due: bool = False) -> list[Entry]:
    """For no survey in particular: all her items, or those that are owed annual gauging."""
    return [one for entry in _entries(duck, imo, date.today(), only_due) for one in _with_findings(entry)]


def scope_list(duck: DuckDBPyConnection, imo: int, scope: ShipScope) -> list[Entry]:
    """Every item in service. `duck` needs the view `forecasts`."""
    span = scope.survey.counting
    query = "SELECT item, side, annual_gauging_p10 FROM forecasts WHERE imo = ? AND annual_gauging_p10 <= ?"
    found = duck.execute(query, [imo, span.due + _TO_THE_NEXT_SURVEY]).fetchall()
    near: dict[tuple[str, str], date] = {(item, side): day for item, side, day in found}
    lacking: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for code, item, side, required, _ in scope.lacking.iter_rows():
        lacking[item, side][code] = required
    entries: list[Entry] = []
    for entry in _entries(duck, imo, span.closes):
        key = entry.item["item"], entry.item["side"]
        is_done = entry.item["survey_date"] in scope.days
        if key in lacking:
            entry = _as_required(entry, lacking[key])
        elif is_done:
            entry = replace(entry, why=f"Done on {entry.item['survey_date']}.")
        elif key in near:
            why = f"Forecast: may need annual gauging from {near[key]:%Y-%m}."
            entry = replace(entry, need=Need.NEAR_LIMIT, why=why)
        entries += _with_findings(entry)

    def order(entry: Entry) -> tuple[Need, date]:
        return entry.need, near[entry.item["item"], entry.item["side"]] if entry.need == Need.NEAR_LIMIT else date.min

    return sorted(entries, key=order)


def _entries(duck: DuckDBPyConnection, imo: int, fitted_by: date, only_due: bool = False) -> Iterator[Entry]:
    items = frame(duck, _ITEMS, imo, fitted_by, only_due)
    named = namings(duck, imo, items) if items.height else {}
    usual = pl.when(takes_two_readings(items)).then(PLATE_READINGS).otherwise(1)
    for item in items.with_columns(usual=usual).iter_rows(named=True):
        yield Entry(item, named[item["item"], item["side"]], Need.OPTIONAL, "", item["usual"])


def _as_required(entry: Entry, lacking: dict[str, int]) -> Entry:
    asked = ("suspect areas" if code.startswith(_FOR_SUSPECTS) else words(code) for code in lacking)
    why = f"Required: {', '.join(dict.fromkeys(asked))}."
    return replace(entry, need=Need.REQUIRED, why=why, readings=max(entry.readings, *lacking.values()))


def _with_findings(entry: Entry) -> Iterator[Entry]:
    """A flagged item takes as many readings as could clear its flags, and a row for each kind of local finding."""
    item, flags = entry.item, entry.item["flags"] or []
    if not flags:
        yield entry
        return
    local = {kind: own for kind in LOCAL_KINDS if (own := [flag for flag in flags if flag["flag"] == kind])}
    general = [flag for flag in flags if flag["flag"] not in LOCAL_KINDS]
    said = list(dict.fromkeys(map(_why_flagged, general)))
    by_gauging = [flag for flag in general if flag["readings_needed"]]
    if points := _points(by_gauging):
        said.append(f"Gauge again at {points}.")
    if local:
        said.append(f"Open finding: {', '.join(local)}.")
    if entry.why and entry.need != Need.NEAR_LIMIT:
        said.append(entry.why)
    readings = max([entry.readings, *(flag["readings_needed"] for flag in by_gauging)])
    yield replace(entry, need=Need.FLAGGED, why=" ".join(said), readings=readings, points=points)
    for kind, own in local.items():
        is_dense, points = kind == "pit" and (item["pitting_pct"] or 0) > DENSE_PITTING_PCT, _points(own)
        why = f"Only these can clear the finding of {own[0]['raised_on']}{f' at {points}' if points else ''}."
        yield Entry(item, entry.naming, Need.FLAGGED, why, max(DEEPEST_PITS if is_dense else 1, len(own)), kind, points)


def _why_flagged(flag: Row) -> str:
    if flag["flag"] == "wastage":
        return f"{STATUS_WORDS[flag['status']]}, as found on {flag['raised_on']}."
    if flag["flag"] == "thin_spot":
        return f"For review: a reading under the limit on {flag['raised_on']}."
    return f"For review since {flag['raised_on']} ({words(flag['flag'])}), which readings do not clear."


def _points(flags: list[Row]) -> str | None:
    return ", ".join(dict.fromkeys(flag["points"] for flag in flags if flag["points"])) or None

"""A suite over a batch of files.

A row-wise expectation is given only the distinct values of its columns, across the batch: a million readings
hold a few hundred. The values that fail are then traced back to every cell that holds them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import polars as pl

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.frames import distinct_rows, stated, with_all
from hullgauge.findings import LISTED, Findings
from hullgauge.intake.layouts.table import Table
from hullgauge.intake.layouts.tidy import UNREADABLE
from hullgauge.intake.values.names import nearest
from hullgauge.validation.engine import failing_rows
from hullgauge.validation.facts import Known
from hullgauge.validation.suites import Check

_NOT_NULL = "expect_column_values_to_not_be_null"
_SUGGESTIONS = 200
_REMEMBERED = 50_000
_DETAILS = {
    "as_built": pl.format("as built {} mm", "known_as_built_mm"),
    "first_as_built": pl.format("{} mm on its first row", "item_as_built_mm"),
    "delivery": pl.format("delivered {}", "delivered"),
    "own_figure": pl.format(
        "the reading gives a loss of {} mm", (pl.col("known_as_built_mm") - pl.col("gauged_mm")).round(2)
    ),
}


@dataclass
class Subject:
    """One file's table of one kind."""

    table: Table
    facts: pl.DataFrame
    known: Known
    findings: Findings


class Gate:
    """One suite."""

    def __init__(self, checks: Sequence[Check]) -> None:
        self.checks = checks
        self.by_columns: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for at, check in enumerate(checks):
            if check.row_wise:
                self.by_columns[check.columns].append(at)

    def run(self, subjects: Sequence[Subject]) -> None:
        """Add to each subject's findings."""
        failures: dict[int, pl.DataFrame] = {}
        for columns in self.by_columns:
            failures |= self._failing_values(columns, subjects)
        for subject in subjects:
            for at, check in enumerate(self.checks):
                if at in failures and (values := _columns(subject.facts, check.columns, True)) is not None:
                    _report(subject, check, _holds(values, failures[at]))
                elif not check.row_wise:
                    _run_on_the_file(subject, check)

    def _failing_values(self, columns: tuple[str, ...], subjects: Sequence[Subject]) -> dict[int, pl.DataFrame]:
        numbers = self.by_columns[columns]
        checks = [self.checks[at] for at in numbers]
        nulls_matter = any(check.type == _NOT_NULL for check in checks)
        frames = [frame for one in subjects if (frame := _columns(one.facts, columns, nulls_matter)) is not None]
        if not frames:
            return {}
        if all(check.type == _NOT_NULL for check in checks):
            # Such a check sees only two kinds of value, so one of each will do, among ten thousand names.
            frames = [frame if frame.to_series().has_nulls() else frame.head(1) for frame in frames]
        values = pl.concat(map(distinct_rows, frames)).unique() if len(frames) > 1 else distinct_rows(frames[0])
        failed = _verdicts(values, checks)
        marked = {number: [at in own for own in failed] for at, number in enumerate(numbers)} if any(failed) else {}
        return {number: values.filter(fails) for number, fails in marked.items() if any(fails)}


def _verdicts(values: pl.DataFrame, checks: Sequence[Check]) -> list[tuple[int, ...]]:
    """For each row of values, the checks that it fails. The engine is asked only about those new to this process."""
    known = _remembered(repr((values.schema, [(check.type, check.kwargs) for check in checks])))
    rows = values.rows()
    verdicts = [known.get(row) for row in rows]
    if new := [at for at, verdict in enumerate(verdicts) if verdict is None]:
        failed = [set(some or ()) for some in failing_rows(values[new], checks)]
        for asked, at in enumerate(new):
            verdicts[at] = tuple(number for number, some in enumerate(failed) if asked in some)
        if len(known) + len(new) > _REMEMBERED:
            known.clear()
        known.update((rows[at], verdicts[at] or ()) for at in new[:_REMEMBERED])
    return [verdict or () for verdict in verdicts]


@lru_cache(maxsize=512)
def _remembered(question: str) -> dict[tuple[object, ...], tuple[int, ...]]:
    """The verdicts so far of some row-wise expectations on columns of some types."""
    return {}


def _columns(facts: pl.DataFrame, columns: tuple[str, ...], nulls_matter: bool) -> pl.DataFrame | None:
    if nulls_matter:
        facts = with_all(facts, (name for name in columns if name in COLUMNS))
    present = all(name in facts.columns if nulls_matter else stated(facts, name) for name in columns)
    return pl.DataFrame([facts[name] for name in columns]) if present else None


def _holds(values: pl.DataFrame, failing: pl.DataFrame) -> pl.Series:
    if values.width == 1:
        return values.to_series().is_in(failing.to_series().implode(), nulls_equal=True)
    marked = values.join(
        failing.with_columns(fails=True), on=values.columns, how="left", nulls_equal=True, maintain_order="left"
    )
    return marked["fails"].fill_null(False)


def _run_on_the_file(subject: Subject, check: Check) -> None:
    facts = with_all(subject.facts, (name for name in check.columns if name in COLUMNS))
    if not set(check.columns) <= set(facts.columns):
        return
    [rows] = failing_rows(
        facts if "row_condition" in check.kwargs or not check.columns else facts.select(check.columns), [check]
    )
    if rows:
        _report(subject, check, pl.repeat(False, facts.height, eager=True).scatter(rows, True))
    elif rows is not None:
        subject.findings.add(check.severity, check.code, check.cause, check.advice)


def _report(subject: Subject, check: Check, fails: pl.Series) -> None:
    """A cell is reported for its first error only."""
    flag = f"{UNREADABLE}:{check.cell}"
    known_bad = subject.facts[flag].fill_null(False) if flag in subject.facts.columns else None
    if known_bad is not None:
        fails &= ~known_bad
    if not fails.any():
        return
    if check.severity == "error":
        subject.facts = subject.facts.with_columns((fails if known_bad is None else fails | known_bad).alias(flag))
    rows = subject.facts.filter(fails)
    if check.detail == "nearest":
        rows = rows.with_columns(nearest=_suggestions(rows.head(LISTED["error"]), subject.known))
    elif check.detail in _DETAILS:
        rows = rows.with_columns(_DETAILS[check.detail].alias(check.detail))
    subject.table.report(
        subject.findings, rows, check.cell, check.severity, check.code, check.cause, check.advice, check.detail
    )


def _suggestions(rows: pl.DataFrame, known: Known) -> pl.Expr:
    said = {}
    for imo, item in rows.select("imo", "item").unique(maintain_order=True).head(_SUGGESTIONS).iter_rows():
        if (register := known.registers.get(imo)) is None:
            continue
        if len(sides := register.filter(pl.col("item") == item)["side"]):
            said[item] = f"registered on side {' and '.join(sorted(sides))} only"
        elif close := nearest(item, register["item"]):
            said[item] = f"the nearest registered item is {close[0]}"
    return pl.col("item").replace_strict(said, default=None) if said else pl.lit(None)

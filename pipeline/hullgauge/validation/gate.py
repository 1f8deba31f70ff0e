"""A suite over a batch of files.

A row-wise expectation is given only the distinct values of its columns, across the batch: a million readings
hold a few hundred. The values that fail are then traced back to every cell that holds them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from hullgauge.catalogue import COLUMNS
from hullgauge.catalogue.frames import stated, with_all
from hullgauge.findings import LISTED, Findings
from hullgauge.intake.names import nearest
from hullgauge.intake.table import Table
from hullgauge.intake.tidy import UNREADABLE
from hullgauge.validation.engine import failing_rows
from hullgauge.validation.facts import Known
from hullgauge.validation.suites import Check

_SUGGESTIONS = 200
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


def run_suite(checks: Sequence[Check], subjects: Sequence[Subject]) -> None:
    """Add to each subject's findings."""
    by_columns: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for at, check in enumerate(checks):
        if check.row_wise:
            by_columns[check.columns].append(at)
    failures: dict[int, pl.DataFrame] = {}
    for columns, numbers in by_columns.items():
        nulls_matter = any(checks[at].type == "expect_column_values_to_not_be_null" for at in numbers)
        frames = [
            frame for subject in subjects if (frame := _columns(subject.facts, columns, nulls_matter)) is not None
        ]
        if frames:
            distinct = pl.concat(frames).unique()
            failed = failing_rows(distinct, [checks[at] for at in numbers])
            failures |= {at: distinct[rows] for at, rows in zip(numbers, failed, strict=True) if rows}
    for subject in subjects:
        for at, check in enumerate(checks):
            if at in failures and (values := _columns(subject.facts, check.columns, True)) is not None:
                _report(subject, check, _holds(values, failures[at]))
            elif not check.row_wise:
                _run_on_the_file(subject, check)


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

"""A report's remarks: gathered from their columns, given their meaning, and kept where there is no reading."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import polars as pl

from hullgauge.catalogue.frames import distinct, stated, with_all
from hullgauge.findings import Findings
from hullgauge.intake.layouts.table import BLOCK, ROW, Table
from hullgauge.intake.values.places import names_a_place
from hullgauge.intake.values.remarks import AGREES, DEFECT, OTHER, RENEW, is_blank, meaning_of, names_a_defect
from hullgauge.intake.values.words import each_distinct

REMARKS, MEANING = "remarks", "remark_meaning"
# Flags a blank of a form or a grid that is kept, so far, for its row's remark alone.
ONLY_REMARKED = "only_remarked"

_LONGEST = 2000
# A column with more wordings than this holds names or identifiers.
_MOST_WORDINGS = 2000


def remark_columns(cells: pl.DataFrame, unread: Mapping[int, str]) -> list[int]:
    """Those of the `unread` columns that name a defect, whatever their header, unless they say what or where a row is.

    Remarks are on some rows only, or are mostly words that we know.
    """
    found = []
    for at, header in unread.items():
        column = cells.to_series(at)
        if column.null_count() == len(column) or names_a_place(header):
            continue
        wordings = column.filter(column.str.contains(r"\p{L}")).str.replace_all(r"\d+", "1").unique()
        meanings = [meaning_of(text[:_LONGEST]) for text in wordings] if len(wordings) <= _MOST_WORDINGS else []
        is_known = len(meanings) > 1 and 2 * meanings.count(OTHER) <= len(meanings)
        if (RENEW in meanings or DEFECT in meanings) and (column.has_nulls() or is_known or len(column) == 1):
            found.append(at)
    return found


def joined_remarks(columns: Sequence[pl.Series]) -> pl.Series:
    """The texts of one or more columns as one remark a row. An R or S alone is a mark, and is left out."""
    texts = [each_distinct(column, _tidied, pl.String()).alias(str(at)) for at, column in enumerate(columns)]
    if len(texts) == 1:
        return texts[0].alias(REMARKS)
    parts = pl.concat_list(pl.all()).list.drop_nulls().list.unique(maintain_order=True)
    return pl.DataFrame(texts).select(parts.list.join("; ").replace("", None).alias(REMARKS)).to_series()


def _tidied(text: str) -> str | None:
    text = " ".join(text[:_LONGEST].replace("\x00", "").split())
    is_left_by_formula = text == "0" or text in ("#N/A", "#REF!", "#VALUE!", "#DIV/0!")
    return None if is_blank(text) or is_left_by_formula or text.strip("()") in ("R", "S") else text


def settle_remarks(table: Table) -> pl.DataFrame:
    """Add each remark's meaning, and drop the blanks that a remark does not need."""
    rows = _with_defects_from_issues(table.rows)
    if stated(rows, REMARKS):
        rows = _with_meanings(rows)
    return _without_spare_blanks(Table(rows, table.layouts)) if ONLY_REMARKED in rows.columns else rows


def list_other_remarks(table: Table, findings: Findings) -> None:
    """No list of words has every firm's, so a person is shown each wording that raised no flag."""
    if stated(table.rows, MEANING):
        rows = table.rows.filter(pl.col(MEANING) == OTHER).unique(REMARKS, keep="first", maintain_order=True)
        cause = "Remarks name no defect that Hullgauge knows, so they raise no flag. Each wording is listed once."
        advice = 'If one tells of a defect, add the word "defect" to it and send the report again.'
        table.report(findings, rows, REMARKS, "note", "other_remarks", cause, advice)


def _with_defects_from_issues(rows: pl.DataFrame) -> pl.DataFrame:
    """A column headed "Issue" may hold what is wrong with the plate, and not the report's revision."""
    if "report_issue" not in rows.columns:
        return rows
    if not (defects := [text for text in distinct(rows["report_issue"]) if names_a_defect(text)]):
        return rows
    issue = rows["report_issue"]
    remarks = joined_remarks([with_all(rows, [REMARKS])[REMARKS], issue])
    is_of_defects = pl.col("report_issue").is_in(defects).any().over(BLOCK)
    return rows.with_columns(
        pl.when(is_of_defects).then(remarks).otherwise(pl.coalesce(f"^{REMARKS}$", None)).alias(REMARKS),
        pl.when(~is_of_defects).then("report_issue").alias("report_issue"),
    )


def _with_meanings(rows: pl.DataFrame) -> pl.DataFrame:
    """Where a pit was not read, "pitting" is all that tells of it, so a row's kind counts only with a reading."""
    meanings = each_distinct(rows[REMARKS], meaning_of, pl.String())
    for kind in distinct(rows["kind"]) if "kind" in rows.columns else ():
        of_kind = ((rows["kind"] == kind) & rows["gauged_mm"].is_not_null()).fill_null(False)
        remarks = rows[REMARKS].set(~of_kind, None)
        own = each_distinct(remarks, lambda text, kind=kind: meaning_of(text, kind), pl.String())  # type: ignore[misc]
        meanings = own.fill_null(meanings)
    return rows.with_columns(meanings.alias(MEANING))


def _without_spare_blanks(table: Table) -> pl.DataFrame:
    """A row has a blank for each of its columns of readings. One for each side that has no reading carries its remark.

    An "OK" beside a row's port reading is no reason to think that there is steel to starboard.
    """
    sheets = pl.Series([layout.sheet for layout in table.layouts], dtype=pl.String).gather(table.rows[BLOCK])
    rows = with_all(table.rows, [MEANING]).with_columns(pl.col(ONLY_REMARKED).fill_null(False), sheet=sheets)
    blank, line = pl.col(ONLY_REMARKED), ["sheet", ROW, REMARKS]
    is_first = pl.struct(*line, "side").is_first_distinct()
    only_agrees = (pl.col(MEANING) == AGREES) & ~blank.all().over(line)
    needed = blank.all().over(*line, "side") & is_first & ~only_agrees
    return rows.filter(~blank | needed).drop(ONLY_REMARKED, "sheet")

"""What a file found on a ship, for the head of its receipt: the flags it raised, left standing and cleared."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

import polars as pl

from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.findings import ALWAYS_TOLD, FOUND_GROUPS, Found, Listed

if TYPE_CHECKING:
    from collections.abc import Iterator

    from hullgauge.warehouse.commit import Revision

# Counts are always true. This bounds only how many of a group a receipt names.
_LISTED = 25

Subject = tuple[str | None, str | None, str | None]
"""Item, side and section."""


def found_in(revision: Revision, is_report: bool) -> list[Found]:
    """A report always says how many are under the limit, even if none. Another file says only what it changed."""
    before = {(subject, group) for subject, group, _ in _flags(revision.before.flags)}
    groups: dict[str, dict[Subject, str]] = defaultdict(dict)
    for subject, group, detail in _flags(_worst_first(revision.after.flags, revision.flagged)):
        if (subject, group) not in before:
            groups[group].setdefault(subject, detail)
        elif group == "newly_under_limit":
            groups["still_open"].setdefault(subject, detail)
    for clearing in revision.clearings:
        subject = (clearing["item"], clearing["side"], None if clearing["item"] else clearing["section"])
        if any(subject) and subject not in groups["still_open"] and subject not in groups["newly_under_limit"]:
            groups["repaired"].setdefault(subject, clearing["detail"] or "")
    listed = {
        group: [Listed(_name(subject), detail) for subject, detail in list(subjects.items())[:_LISTED]]
        for group, subjects in groups.items()
    }
    counts = {group: len(subjects) for group, subjects in groups.items()}
    listed["questions"] = [Listed(q.question_id, q.text, q.kind) for q in revision.questions[:_LISTED]]
    counts["questions"] = len(revision.questions)
    if not is_report and not any(count for group, count in counts.items() if group not in ("still_open", "questions")):
        return []
    return [
        Found(revision.after.imo, group, counts.get(group, 0), listed.get(group, []))
        for group in FOUND_GROUPS
        if counts.get(group) or (is_report and group in ALWAYS_TOLD)
    ]


def _worst_first(flags: pl.DataFrame, flagged: pl.DataFrame | None) -> pl.DataFrame:
    """Sections, then items by how far they are under their limit, which each line of wastage then gives."""
    if flagged is None or flags.is_empty():
        return flags
    figures = flagged.select(*ITEM_KEY, "renewal_mm", margin=pl.col("gauged_mm") - pl.col("renewal_mm"))
    limit = pl.format("{} The limit is {} mm.", "detail", pl.col("renewal_mm").round(3))
    return (
        flags.join(figures, on=ITEM_KEY, how="left", maintain_order="left")
        .with_columns(detail=pl.coalesce(pl.when(flag="wastage").then(limit), "detail"))
        .sort(pl.col("item").is_not_null(), "margin", nulls_last=True, maintain_order=True)
    )


def _flags(flags: pl.DataFrame) -> Iterator[tuple[Subject, str, str]]:
    """Each flag of an item or a section, with the group that it falls in when new."""
    columns = (flags.get_column(name).to_list() for name in ("item", "side", "section", "status", "detail"))
    groups = {"renew": "newly_under_limit", "annual_gauging": "newly_annual_gauging"}
    for item, side, section, status, detail in zip(*columns, strict=True):
        if item or section:
            yield (item, side, None if item else section), groups.get(status, "newly_for_review"), detail or ""


def _name(subject: Subject) -> str:
    item, side, section = subject
    return f"{item} {side}" if item else f"Hull girder at {section}"

"""Receipts and changed statuses, as the commands that load files print them."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from hullgauge.cli.output import Format, say, show
from hullgauge.findings import ALWAYS_TOLD, FOUND_GROUPS, REPLACED_SINCE

if TYPE_CHECKING:
    from hullgauge.findings import Found, Receipt, StatusChange
    from hullgauge.flow.load.ingest import Outcome
    from hullgauge.warehouse.store import Warehouse


_SHOWN = 5
_ITEM_COUNTS = ("known_items", "linked_items", "proposed_items", "new_items")


def show_outcome(outcome: Outcome, form: Format, warehouse: Warehouse | None) -> None:
    from hullgauge.reports.receipt import receipt_path

    if outcome.reassessed:
        say("The rules have changed, and the ships under them were reassessed.")
        say_changes(outcome.reassessed)
    rows = []
    most = None if len(outcome.receipts) == 1 else _SHOWN
    for receipt in outcome.receipts:
        if form == Format.table:
            _say_found(receipt, most, is_stored=warehouse is not None)
        page = (
            receipt_path(warehouse.settings.receipts, receipt.name, receipt.file_id)
            if warehouse and receipt.file_id
            else None
        )
        if not receipt.repeat:
            _say_findings(receipt, page)
        counts = {"errors": receipt.count("error"), "warnings": receipt.count("warning")}
        summary = f"Already {receipt.outcome}; nothing changed." if receipt.repeat else receipt.summary
        summary += "".join(f" {one.cause} {one.advice}" for one in receipt.findings[:1] if one.code == REPLACED_SINCE)
        rows.append(
            {
                **(receipt.as_dict() if form == Format.json else vars(receipt)),
                **counts,
                **_found_columns(receipt, form),
                "summary": summary,
                "receipt": page,
            }
        )
    names = ["name", "kind", "outcome", "rows"]
    if form == Format.table:
        names += list(ALWAYS_TOLD) if any(row[name] for row in rows for name in ALWAYS_TOLD) else []
        names += [name for name in ("not_taken", "errors", "warnings") if any(row[name] for row in rows)]
        names += list(_ITEM_COUNTS) if any(row[name] for row in rows for name in _ITEM_COUNTS[:3]) else []
        names += ["summary"] if any(row["repeat"] for row in rows) else []
    else:
        names += ["not_taken", "errors", "warnings", "summary", "repeat", "file_id", "sha256", "receipt", *_ITEM_COUNTS]
        names += [*FOUND_GROUPS, "found"]
    if rows or form != Format.table:
        show(rows, names + (["imos", "surveys", "findings", "changes"] if form == Format.json else []), form)


def _found_columns(receipt: Receipt, form: Format) -> dict[str, object]:
    """A count for each group, and `found`: in JSON the groups themselves, and otherwise their words."""
    ships = receipt.found_by_ship
    groups = [group for own in ships.values() for group in own]
    counts = {
        name: sum(group.total for group in groups if group.group == name) if groups else None for name in FOUND_GROUPS
    }
    if form == Format.json:
        return {**counts, "found": receipt.as_dict()["found"] if groups else []}
    lines = (f"IMO {imo}. {' '.join(map(str.strip, _found_lines(own, None)))}" for imo, own in ships.items())
    return {**counts, "found": " ".join(lines)}


def _say_found(receipt: Receipt, most: int | None, is_stored: bool) -> None:
    """Among many files, one that raises and clears nothing has only its row in the table."""
    for imo, groups in receipt.found_by_ship.items():
        if most and not any(group.total for group in groups if group.group != "still_open"):
            continue
        say("\n".join([f"{receipt.name}, IMO {imo}", *_found_lines(groups, most)]), result=True)
        if is_stored and any(group.group == "questions" for group in groups):
            say(f"    `hullgauge questions {imo}` shows how to answer.", result=True)
        say(result=True)


def _found_lines(groups: list[Found], most: int | None) -> Iterator[str]:
    for group in groups:
        yield f"  {group.title}: {group.total:,}."
        shown = group.first[:most]
        yield from (f"    {listed.subject}: {listed.detail}" for listed in shown)
        if group.total > len(shown):
            yield f"    And {group.total - len(shown):,} more."


def _say_findings(receipt: Receipt, page: Path | None) -> None:
    if not receipt.findings and not receipt.changes:
        return
    say(f"{receipt.name}: {receipt.outcome}")
    for finding in receipt.findings:
        times = f" ({finding.count} in all)" if finding.count > 1 else ""
        say(f"  {finding.severity}: {finding.cause}{times}")
        for place in finding.places[:_SHOWN]:
            said = "".join(f"{mark}{text}" for mark, text in ((": ", place.value), ("; ", place.detail)) if text)
            say(f"    {place.label}{said}")
        if finding.advice:
            say(f"    {finding.advice}")
    say_changes(receipt.changes)
    say(f"  receipt: {page}\n" if page else "")


def say_changes(changes: list[StatusChange]) -> None:
    for change in changes[: 4 * _SHOWN]:
        say(f"  changed: {change.in_words}")
    if rest := len(changes[4 * _SHOWN :]):
        say(f"  changed: {rest:,} more")

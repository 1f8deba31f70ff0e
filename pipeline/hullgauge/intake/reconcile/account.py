"""The reconciliation of a report: whatever could be a reading or a defect, and was not read, becomes a doubt."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import polars as pl

from hullgauge.findings import LISTED, Findings, Place, ReadingDoubt
from hullgauge.intake.files.sheet import Sheet
from hullgauge.intake.layouts.blocks import RESULTS_MARK
from hullgauge.intake.layouts.table import Block, Table
from hullgauge.intake.options import Options
from hullgauge.intake.reconcile.contradictions import greater_losses, thinner_last_readings
from hullgauge.intake.reconcile.known import Known
from hullgauge.intake.reconcile.pages import left_on_pages
from hullgauge.intake.reconcile.sheets import DEFECT, LeftOver, SheetAccount, is_of_interest, names_with_defects
from hullgauge.wording import counted


def reconcile(
    sheets: Sequence[Sheet],
    blocks: Sequence[Block],
    options: Options,
    findings: Findings,
    page_lines: Mapping[int, Sequence[str]] | None = None,
) -> None:
    """Raise at most one doubt about whole columns, and one about the rest. `page_lines` is a PDF's text, by page."""
    known = Known([block for block in blocks if block.kind == "report"])
    if not known.blocks:
        return
    accounts = list(_accounts(sheets, blocks, known, options, findings))
    left = list(_in_cells(accounts))
    names = names_with_defects(known.names)
    for account in accounts:
        left += [*account.in_notes(), *account.in_names_with_figures(), *(account.in_names(names) if names else ())]
    left += map(LeftOver, thinner_last_readings(sheets, known.blocks, findings))
    if page_lines:
        struck = (place for finding in findings.listed() if finding.code == "struck_figure" for place in finding.places)
        on_pages = left_on_pages(page_lines, sheets, struck, known)
        left += (one for one in on_pages if (one.place.sheet, "") not in findings.accounted)
    _ask_about_columns([one for one in left if one.column], findings)
    _ask_about_figures(list(dict.fromkeys(one.place for one in left if not one.column)), findings)


def reconcile_diminutions(report: Table, findings: Findings) -> None:
    """A diminution is explained only if it agrees with the readings, which takes typed rows to see."""
    _ask_about_figures(list(dict.fromkeys(greater_losses(report))), findings)


def _accounts(
    sheets: Sequence[Sheet], blocks: Sequence[Block], known: Known, options: Options, findings: Findings
) -> Iterator[SheetAccount]:
    """One for each sheet, but for registers, our own results, and those that were skipped on purpose."""
    by_sheet = defaultdict(list)
    for block in blocks:
        by_sheet[block.layout.sheet].append(block)
    accounted = findings.accounted | set(_asked_about(findings.doubts.values(), sheets))
    accounted |= {(place.sheet, place.cell) for block in blocks for place in block.particulars.values()}
    skipped = {name.casefold() for name in options.skip_sheets}
    for sheet in sheets:
        own = by_sheet[sheet.name]
        is_ours = sheet.cells.width and sheet.cells.height and sheet.cells[0, 0] == RESULTS_MARK
        is_skipped = (sheet.name or "").casefold() in skipped or (sheet.name, "") in findings.accounted
        if not (is_ours or is_skipped) and (not own or any(block.kind == "report" for block in own)):
            yield SheetAccount(sheet, own, known, options, accounted)


def _asked_about(doubts: Iterable[ReadingDoubt], sheets: Sequence[Sheet]) -> Iterator[tuple[str | None, str]]:
    """The cells of the readers' own doubts, and the whole of each column in doubt, on all pages of its table."""
    for doubt in doubts:
        for place in (place for place in doubt.places if place.cell):
            if doubt.kind != "columns":
                yield place.sheet, place.cell
                continue
            printed = (sheet.name for sheet in sheets if any(str(page) == place.sheet for _, page in sheet.pages))
            yield from ((name, place.cell.rstrip("0123456789")) for name in (place.sheet, *printed))


def _in_cells(accounts: Sequence[SheetAccount]) -> Iterator[LeftOver]:
    """A file repeats its texts, so each is looked at once, and only the cells of those that matter one by one."""
    unread = [account.unread_cells() for account in accounts]
    if not (texts := [cells["text"] for cells in unread if cells.height]):
        return
    wanted = pl.Series(list(filter(is_of_interest, pl.concat(texts).unique().drop_nulls())), dtype=pl.String).implode()
    for account, cells in zip(accounts, unread, strict=True):
        if cells.height and (own := cells.filter(cells["text"].is_in(wanted))).height:
            yield from account.left_over(own)


def _ask_about_columns(left: Sequence[LeftOver], findings: Findings) -> None:
    """The answer is remembered for the firm's other files that leave just these headers unread."""
    if not (columns := list(dict.fromkeys(one.column for one in left if one.column))):
        return
    headers = sorted({column.value or "" for column in columns})
    text = (
        f"{counted(len(left), 'figure')} like readings, under {counted(len(headers), 'header')} that Hullgauge does "
        "not know, could not be read. Are they readings of this survey?"
    )
    layout, places = _digest(headers), (*columns, *(one.place for one in left))
    findings.ask(ReadingDoubt("columns", f"unread:{layout}", text, places[: LISTED["warning"]], layout=layout))


def _ask_about_figures(places: Sequence[Place], findings: Findings) -> None:
    """The key follows the places, so that an answer never covers one that its author did not see."""
    if not places:
        return
    defects = sum((place.detail or "").endswith(DEFECT) for place in places)
    counts = {"a figure that could be a reading": len(places) - defects, DEFECT: defects}
    said = (f"{counted(count, 'place')} with {what}" for what, count in counts.items() if count)
    text = f"Not read: {', and '.join(said)}. Does any of it bear on the steel?"
    key = f"unread:{_digest([place[:3] for place in places])}"
    findings.ask(ReadingDoubt("unread_figures", key, text, tuple(places[: LISTED["warning"]])))


def _digest(values: Sequence[object]) -> str:
    return hashlib.sha256(repr(sorted(map(repr, values))).encode()).hexdigest()[:12]

"""The `decide` and `decisions` commands."""

from __future__ import annotations

import re
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hullgauge.cli.arguments import By, Imo, Note, OptionalImo, date_option, open_views, open_warehouse
from hullgauge.cli.output import Format, FormatOption, say, show
from hullgauge.errors import UsageError
from hullgauge.review.decisions import ANSWER, KINDS, SAME_STEEL, WITHDRAWN
from hullgauge.wording import STATUS_WORDS, counted, words

if TYPE_CHECKING:
    from hullgauge.flow.decide import Recorded

app = typer.Typer()

_SHOWN = 10
_SIDES = {"p": "P", "port": "P", "s": "S", "starboard": "S", "stbd": "S", "c": "C", "centre": "C", "center": "C"}
_SIDES |= dict.fromkeys(("ps", "sp", "both"), "PS")


def _as_typed(columns: tuple[str, ...]) -> str:
    typed = ("ITEM" if name == "item" else f"--{name.replace('_', '-')}" for name in columns if name != "item_id")
    return " or ".join(typed)


def _help() -> str:
    kinds = (
        f"{name} (needs {', and '.join(map(_as_typed, kind.needs))}). {kind.effect}"
        for name, kind in KINDS.items()
        if name not in (ANSWER, SAME_STEEL, WITHDRAWN)
    )
    example = 'For example: hullgauge decide "Ocean Star" renewed "Deck plate 12" --side P --by NAME'
    return "\n\n".join(("Record a repair or a surveyor's decision.", f"\b\n{example}", "DECISION is one of:", *kinds))


def _text(meaning: str, metavar: str = "NAME") -> Any:
    return typer.Option(metavar=metavar, help=meaning)


@app.command(help=_help())
def decide(
    imo: Imo,
    decision: Annotated[str, typer.Argument(metavar="DECISION", help="One of the kinds above.", show_default=False)],
    by: By,
    items: Annotated[
        list[str] | None, typer.Argument(metavar="ITEM...", help="Whole names, each with or without its side after it.")
    ] = None,
    day: Annotated[date | None, date_option("--date", "When it was done or decided. Default: today.")] = None,
    side: Annotated[str | None, _text("Needed for an item that is on both sides.", "P|S|C|both")] = None,
    point: Annotated[str | None, _text("The point of the readings, as the report names it.")] = None,
    kind: Annotated[str | None, _text("The kind of the readings.", "general|pit|groove|edge")] = None,
    section: Annotated[str | None, _text("A transverse section.")] = None,
    space: Annotated[str | None, _text("A tank or hold.")] = None,
    renewed_mm: Annotated[float | None, _text("The new steel's thickness. Default: as built.", "MM")] = None,
    length_mm: Annotated[float | None, _text("An insert's length.", "MM")] = None,
    breadth_mm: Annotated[float | None, _text("An insert's breadth.", "MM")] = None,
    coating: Annotated[str | None, _text("The coating's condition.", "good|fair|poor")] = None,
    due: Annotated[date | None, date_option("--due", "When a condition of class falls due.")] = None,
    reference: Annotated[str | None, _text("The paper that bears it out, such as class's report.", "TEXT")] = None,
    note: Note = None,
) -> None:
    from hullgauge.flow import decide as job

    sides = _SIDES.get(re.sub("[^a-z]", "", side.lower())) if side else ""
    if sides is None:
        raise UsageError(f"{side!r} is not a side. Give P, S, C or both.")
    details = {"date": day, "point": point, "kind": kind, "section": section, "space": space, "coating": coating}
    sizes = {"renewed_mm": renewed_mm, "length_mm": length_mm, "breadth_mm": breadth_mm}
    papers = {"due": due, "reference": reference, "note": note}
    named = re.sub(r"[\s-]+", "_", decision.strip().lower())
    try:
        recorded = job.decide(open_warehouse(), imo, named, by, items or (), list(sides), details | sizes | papers)
    except job.MissingDetail as error:
        raise UsageError(f"{error.decision} needs {_as_typed(tuple(error.columns))}. Nothing was recorded.") from None
    say_recorded(recorded)


def say_recorded(recorded: Recorded, with_ids: bool = True) -> None:
    """The decision's id, the flags that it cleared and raised, and how the ship stands."""
    from hullgauge.reports.review_lists import subject_of

    ids, ship, lines = recorded.decision_ids, recorded.ship, []
    if with_ids and len(ids) == 1:
        lines.append(f"Recorded as decision {ids[0]}. To take it back: hullgauge withdraw {ids[0]}")
    elif with_ids and ids:
        listed = ", ".join(ids[:_SHOWN]) + (", ..." if ids[_SHOWN:] else "")
        lines.append(f"Recorded as {counted(len(ids), 'decision')}: {listed}")
        lines.append(f"To take them all back: hullgauge withdraw {recorded.receipt.file_id}")
    elif with_ids:
        lines.append(f"This was on record already. `hullgauge decisions {ship['imo']}` lists it.")
    for finding in recorded.receipt.findings:
        if finding.severity == "warning":
            lines.append(f"Warning: {finding.cause} {finding.advice}".strip())
    for title, flags in (("Cleared", recorded.cleared), ("Raised", recorded.raised)):
        lines += [f"{title}: {counted(len(flags), 'flag')}."] if flags else []
        lines += [f"  {subject_of(flag)}, {words(flag['flag'])}: {flag['detail']}" for flag in flags[:_SHOWN]]
        lines += [f"  And {len(flags) - _SHOWN:,} more."] if flags[_SHOWN:] else []
    if not recorded.cleared and not recorded.raised:
        lines.append("No flag was cleared or raised.")
    lines += [f"Now open, question {question['question_id']}: {question['text']}" for question in recorded.asked]
    was = "" if recorded.status_before == ship["status"] else f" (was: {STATUS_WORDS[recorded.status_before]})"
    lines.append(f"{ship['name']}, IMO {ship['imo']}: {STATUS_WORDS[ship['status']]}{was}. {ship['verdict']}")
    say("\n".join(lines), result=True)


@app.command()
def decisions(imo: OptionalImo = None, form: FormatOption = Format.table) -> None:
    """List the repairs, decisions and answers that stand, latest first.

    `hullgauge withdraw` takes one back, by its id.
    """
    from hullgauge.catalogue.views import VIEWS
    from hullgauge.reports import review_lists

    found = review_lists.decisions(open_views(imo, only="decisions"))
    if form != Format.table:
        show(found, VIEWS["decisions"].columns, form)
    elif found:
        show_decisions(found, with_imo=imo is None)
    else:
        say("No decision is recorded. `hullgauge decide --help` says how to record one.", result=True)


def show_decisions(found: list[dict[str, Any]], with_imo: bool = False, title: str = "") -> None:
    from hullgauge.reports.review_lists import particulars, subject_of

    names = ("decision_id", *(["imo"] if with_imo else []), "date", "decision", "about", "by", "details")
    show((row | {"about": subject_of(row), "details": particulars(row)} for row in found), names, Format.table, title)

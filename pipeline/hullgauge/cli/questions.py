"""The `questions` and `answer` commands."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from hullgauge.cli.arguments import By, Note, OptionalImo, open_views, open_warehouse, writable
from hullgauge.cli.decide import say_recorded
from hullgauge.cli.output import Format, FormatOption, say, show
from hullgauge.wording import counted

app = typer.Typer()

Row = dict[str, Any]

_FIRST_ITEMS = 5


@app.command()
def questions(
    imo: OptionalImo = None,
    everything: Annotated[bool, typer.Option("--all", help="Also list those that have been answered.")] = False,
    with_items: Annotated[bool, typer.Option("--items", help="List every item. In CSV and JSON, a row each.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a sheet (.xlsx or .csv) to fill in and ingest.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """List the open questions: what only a person can settle.

    While a question is open, the reading that is worse for the steel holds.
    """
    from hullgauge.catalogue.views import VIEWS
    from hullgauge.reports import review_lists
    from hullgauge.reports.answer_sheet import write_answer_sheet

    duck = open_views(imo, only="ships questions question_items question_places")
    found = review_lists.questions(duck, everything)
    items = review_lists.items_of(duck, found)
    if not everything:
        items.update({key: [item for item in own if item["state"] == "open"] for key, own in items.items()})
    if out and found:
        count = write_answer_sheet(writable(out), found, items)
        say(f"Wrote {out}: {counted(len(found), 'question')}, in {counted(count, 'row')}.")
        say(f"Fill in answer, by and date, then run: hullgauge ingest {shlex.quote(str(out))}")
    elif out:
        say(f"No question is open, so {out} was not written.")
    elif form != Format.table and with_items:
        every = (item for question in found for item in items[question["question_id"]])
        show(every, VIEWS["question_items"].columns, form)
    elif form != Format.table:
        show(found, VIEWS["questions"].columns, form)
    elif found:
        names = dict(duck.execute("SELECT imo, name FROM ships").fetchall())
        places = review_lists.places_of(duck)
        for question in found:
            own = question["question_id"]
            _say_question(question, names[question["imo"]], items[own], places[own], with_items)
    else:
        say("No question has been asked." if everything else "No question is open.", result=True)


def _place_lines(places: Sequence[Row], every_place: bool) -> list[str]:
    shown = [place for place in (places if every_place else places[:_FIRST_ITEMS]) if place["place"]]
    lines = ["    " + ": ".join(filter(None, (place["place"], place["seen"], place["detail"]))) for place in shown]
    if not every_place and len(places) > _FIRST_ITEMS:
        lines.append(f"    And {len(places) - _FIRST_ITEMS:,} more, which --items lists.")
    if places and places[0]["picture"]:
        lines.append(f"    Picture: {open_warehouse().home / places[0]['picture']}")
    return lines


def _say_question(question: Row, ship: str, items: Sequence[Row], places: Sequence[Row], every_item: bool) -> None:
    from hullgauge.reports.review_lists import answer_command, choices, subject_of

    state = question["state"] + (
        ", and holds a flag or a verdict" if question["holds"] and question["state"] == "open" else ""
    )
    lines = [f"{question['question_id']}  {ship}, IMO {question['imo']} ({state})", f"  {question['text']}"]
    lines += _place_lines(places, every_item)
    shown = items if every_item else items[:_FIRST_ITEMS]
    for item in shown:
        same = f", may be {item['same_as']}" if item["same_as"] else ""
        lines.append(f"    {subject_of(item)}{same}{' (answered)' if item['state'] != question['state'] else ''}")
    if rest := len(items) - len(shown):
        lines.append(f"    And {rest:,} more, which --items lists.")
    for choice, meaning in choices(question).items():
        lines.append(f"  {choice}{' (suggested)' if choice == question['suggested'] else ''}: {meaning}")
    verb = "answer" if question["state"] == "open" else "change the answer"
    say("\n".join([*lines, f"  To {verb}: {answer_command(question)}", ""]), result=True)


@app.command()
def answer(
    question_id: Annotated[
        str, typer.Argument(metavar="ID", help="The question's id, or a start that only it has.", show_default=False)
    ],
    choice: Annotated[str, typer.Argument(metavar="CHOICE", help="One of its choices.", show_default=False)],
    by: By,
    only: Annotated[
        list[str] | None, typer.Option(metavar="ITEM", help="Answer for this item alone. May be repeated.")
    ] = None,
    excepted: Annotated[
        list[str] | None, typer.Option("--except", metavar="ITEM", help="Leave this item out. May be repeated.")
    ] = None,
    note: Note = None,
) -> None:
    """Answer a question that `hullgauge questions` lists.

    The answer is for all its items, also those answered before, unless --only or --except picks some. An item's name
    means both its sides, unless P or S follows it. A later answer replaces an earlier one.
    """
    from hullgauge.flow import decide

    say_recorded(decide.answer(open_warehouse(), question_id, choice, by, only or (), excepted or (), note))

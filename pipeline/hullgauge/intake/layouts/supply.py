"""What a table's rows lack, from the particulars above it or from the options."""

from __future__ import annotations

import re

import polars as pl

from hullgauge.findings import Findings, Place
from hullgauge.intake.layouts.table import Block, Table
from hullgauge.intake.layouts.tidy import UNREADABLE
from hullgauge.intake.options import OF_THE_DELIVERY, Options
from hullgauge.intake.values import dates
from hullgauge.intake.values.words import plain_words, vocabulary_word

_SUPPLIED = {
    "report": ("imo", "survey_date", "survey_type", "firm", "report_no", "report_issue", "space", "section"),
    "structure": ("imo",),
    "matches": ("imo",),
    "decisions": ("imo",),
    "ships": (),
}
_LACKING = {"imo": ("ship", "--imo"), "survey_date": ("survey date", "--survey-date")}


def supply(blocks: list[Block], options: Options, findings: Findings) -> dict[str, str]:
    """Give each block the columns that it lacks, and return the options that stood in."""
    supplied: dict[str, str] = {}
    for block in blocks:
        _supply(block, options, findings, supplied)
    return supplied


def _supply(block: Block, options: Options, findings: Findings, supplied: dict[str, str]) -> None:
    stated, held = block.particulars, block.rows.columns
    added: dict[str, pl.Series] = {}
    for name in _SUPPLIED[block.kind]:
        if name in held and block.rows[name].null_count() < block.rows.height:
            continue
        place, given = stated.get(name), getattr(options, name, None)
        if name == "survey_date":
            # A bare "Date" may be the day of printing, so it yields to a date that the user gives.
            place = place or stated.get("first_date") or (None if given else stated.get("any_date"))
            place = place and place._replace(value=_last_day(place.value or ""))
        if name == "report_issue" and (titled := stated.get("titled_issue")):
            place = _issue_with_title(place, titled)
        if name == "survey_type" and place and not vocabulary_word(name, place.value or ""):
            word = re.search(r"annual|intermediate|renewal|special", plain_words(place.value or ""))
            place = place._replace(value=word[0] if word else "other")
        if place is None and given is not None:
            place = Place(None, f"option {name}", str(given))
            supplied |= {name: str(given)} if name in OF_THE_DELIVERY else {}
        if place is not None:
            added[name] = pl.Series(name, [place.value], pl.String)
            block.layout.fixed[name] = place
            block.layout.letters.pop(name, None)
        elif name in _LACKING and name not in held:
            what, flag = _LACKING[name]
            cause = f"The file does not name its {what}."
            advice = f"Add the column {name}, give {flag}, or put {name} in a hullgauge.toml beside the file."
            if not any(finding.cause == cause for finding in findings.listed()):
                findings.add("error", f"no_{name}", cause, advice)
            added[name] = pl.Series(f"{UNREADABLE}:{name}", [True])
    if added:
        rows = block.rows.drop(added.keys() & held) if added.keys() & held else block.rows
        block.rows = rows.hstack([one.new_from_index(0, rows.height) for one in added.values()])


def _issue_with_title(labelled: Place | None, titled: Place) -> Place:
    """ "Revision: 1" under the title "Final report" is the final report's first revision."""
    if labelled is None:
        return titled
    is_number = len(labelled.value or "") < 3
    return labelled._replace(value=f"{titled.value} Rev. {labelled.value}") if is_number else labelled


def _last_day(text: str) -> str:
    """A survey that ran over several days is dated by its last."""
    return (
        text if dates.readings_of(text) else re.split(r"\s+(?:-|–|to)\s+|\s*~\s*|^\d\d?\s*[-–]\s*(?=\d\d? )", text)[-1]
    )


def compare_with_options(table: Table, options: Options, findings: Findings) -> None:
    """The options supply what a file lacks. They never overrule it, so say where they differ."""
    for name, (what, flag) in _LACKING.items():
        if (given := getattr(options, name)) is not None:
            differing = table.rows.filter(pl.col(name) != given).head(1)
            cause = f"The file's own {what} differs from the one given ({given}). The file's stands."
            table.report(findings, differing, name, "warning", "option_differs", cause, f"Check {flag}.")

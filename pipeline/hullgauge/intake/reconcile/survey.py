"""The ship and date of a report in which no reading is sure, so that its doubts can be asked about."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from hullgauge.findings import Refusal
from hullgauge.intake.files.sheet import HEADER_WITHIN, Sheet
from hullgauge.intake.layouts.particulars import label_of, read_particulars
from hullgauge.intake.options import Options
from hullgauge.intake.values import dates

_IMO = re.compile(r"(?i:imo)?\W*(\d{7})(?:[.,]0+)?")
_MOST_VALUES = 1000


def survey_of(sheets: Sequence[Sheet], options: Options) -> tuple[dict[str, str], dict[str, str]]:
    """The ship, date, firm and number, and the options that stood in. Refuses a file that does not tell one survey."""
    labelled, in_columns = _stated(sheets)
    imos = {found[1] for text in (*labelled["imo"], *in_columns["imo"]) if (found := _IMO.fullmatch(text))}
    days: list[str] = []
    for label in ("survey_date", "first_date", *([] if options.survey_date else ["any_date"])):
        days = days or _days([*labelled[label], *in_columns[label]], options)
    supplied = {"imo": str(options.imo)} if options.imo and not imos else {}
    supplied |= {"survey_date": str(options.survey_date)} if options.survey_date and not days else {}
    survey = ({"imo": imos.pop()} if len(imos) == 1 else {}) | ({"survey_date": min(days)} if days else {}) | supplied
    if len(survey) < 2:
        raise Refusal(
            "no_table",
            "No reading in the file could be read for certain, and it does not tell of one ship and survey date.",
            "Give --imo and --survey-date to be asked about it, or map its headers under [columns] in a --profile.",
        )
    named = {name: labelled[name][0] for name in ("firm", "report_no", "report_issue") if labelled[name]}
    return survey | ({"firm": options.firm} if options.firm else {}) | named, supplied


def _stated(sheets: Sequence[Sheet]) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """By label, the values that stand beside it, and those in a column under it."""
    labelled, in_columns = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for sheet in sheets:
        for index, row in islice(sheet.rows(), HEADER_WITHIN):
            heads = {at: label for at, text in enumerate(row) if text and (label := label_of(text))}
            is_header = not any(re.search(r"\d{4}", text) for text in row) and sum(map(bool, row)) > 3
            for at, label in heads.items() if is_header else ():
                below = sheet.cells.to_series(at).slice(index + 1).drop_nulls().unique(maintain_order=True)
                in_columns[label] += below.head(_MOST_VALUES).str.strip_chars().to_list()
            for label, place in () if is_header else read_particulars(sheet, index, row)[0].items():
                labelled[label].append(place.value or "")
    return labelled, in_columns


def _days(texts: Sequence[str], options: Options) -> list[str]:
    order, days = options.date_order or dates.order_shown(texts), []
    for text in texts:
        with suppress(ValueError):
            days.append(str(dates.read_date(text, order, options.survey_date)))
    return days

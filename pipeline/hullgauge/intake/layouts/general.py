"""A report's general particulars, gathered as written from the rows that are not data. No result depends on them."""

from __future__ import annotations

import re
from functools import lru_cache

from hullgauge.intake.layouts.particulars import LEADER, label_of, labels_and_values
from hullgauge.intake.values.words import phrases, plain_words

_LABELS = phrases(
    {
        "ship_name": "ship name, name of ship, vessel, vessel name, name of vessel, ship",
        "class_no": "class identity no, class identification no, class no, class id, class id no",
        "port_of_registry": "port of registry, home port",
        "gross_tons": "gross tons, gross tonnage, gt, grt",
        "deadweight": "deadweight, dead weight, dwt",
        "date_of_build": "date of build, year of build, year built, build date",
        "class_society": "classification society, class society, class",
        "certified_by": "thickness measurement company certified by, company certified by, certified by",
        "certificate_no": "certificate no, cert no, approval no, approval certificate no",
        "certificate_valid": "certificate valid from, certificate valid, certificate validity, certificate valid until",
        "place_of_measurement": "place of measurement, place of survey, place of gauging, place of inspection",
        "first_measured": "first date of measurement, start date",
        "last_measured": "last date of measurement, completion date",
        "survey_due": """survey due, special survey due, intermediate survey due, renewal survey due,
            special survey intermediate survey due, renewal survey intermediate survey due""",
        "equipment": "details of measurement equipment, measurement equipment, equipment, equipment used, instrument",
        "operator_qualification": "qualification of operator, qualification of operators, operator qualification",
        "operator": "name of operator, operator, operator name, operators",
        "surveyor": "name of surveyor, surveyor, surveyor name, attending surveyor",
        "sheets": "consisting of, sheets, no of sheets, total sheets",
    }
)
_SHEETS = re.compile(r"(?i)\bconsisting of\W*(\d+)")
_LONGEST = 500


@lru_cache(maxsize=1024)
def general_particulars(row: tuple[str, ...]) -> dict[str, str]:
    """By catalogue name, the values that follow their labels in one row."""
    cells = [text for _, text in labels_and_values(row, _is_label)]
    found: dict[str, str] = {}
    for at, text in enumerate(cells):
        label, *inline = LEADER.split(text, maxsplit=1)
        if sheets := _SHEETS.search(text):
            found["sheets"] = sheets[1]
        elif name := _LABELS.get(plain_words(label)):
            value = "".join(inline).strip("._… ") or _value_in(cells[at + 1 :], is_span=name == "certificate_valid")
            found |= {name: value.replace(" 00:00:00", "")[:_LONGEST]} if value else {}
    return found


def _is_label(text: str) -> bool:
    return plain_words(text) in _LABELS or label_of(text) is not None


def _value_in(cells: list[str], is_span: bool) -> str:
    """The next cell, unless it is another label or a line to sign on. A span has "to" and its end in further cells."""
    if not cells or cells[0].endswith(":") or _is_label(LEADER.split(cells[0], maxsplit=1)[0]):
        return ""
    if is_span and len(cells) > 2 and plain_words(cells[1]) in ("to", "until"):
        return f"{cells[0]} to {cells[2]}"
    return cells[0] if cells[0].strip("._… ") and "signature" not in cells[0].lower() else ""

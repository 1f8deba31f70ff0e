"""Labelled values above a table or on a cover sheet: the ship, the date, the tank."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from hullgauge.catalogue.column import names
from hullgauge.findings import Place
from hullgauge.intake.files.sheet import Row, Sheet
from hullgauge.intake.values.issues import is_issue, is_issue_title
from hullgauge.intake.values.places import IMO_IN_TEXT, PIECES
from hullgauge.intake.values.spelling import translation
from hullgauge.intake.values.words import UNITS, is_page_furniture, phrases, plain_words

Particulars = dict[str, Place]

_LABELS = phrases(
    {
        "imo": "imo, imo no, ship imo, vessel imo, ship imo no, lr imo no, imo ship identification no",
        "survey_date": """survey date, date of survey, date of measurement, measurement date, date of gauging,
            gauging date, date measured, date of inspection, inspection date, last date of measurement,
            date of thickness measurement, completion date, survey dates, dates of measurement""",
        "any_date": "date, dates, dated",
        "first_date": "first date of measurement, start date",
        "report_no": "report no, report, report ref",
        "report_issue": """revision, rev, revision no, rev no, report revision, report rev, issue, issue no,
            report issue, report status, report version, report stage""",
        "firm": """firm, company, tm firm, tm company, thickness measurement company,
            name of company performing thickness measurement""",
        "survey_type": "survey type, type of survey, kind of survey",
        "unit": "units, thickness units, unit of measure",
        "blanks": "blank readings",
        "side": "side, side port stbd",
        "space": """tank description, tank hold description, tank or hold description, tank hold, tank or hold, tank,
            space, compartment, hold description, tank name""",
        "hold": "cargo hold no, cargo hold, hold no, hold",
        "location": "location of structure, location",
        "members": "structural members, structure",
        "strake": "strake position, strake",
        "frame": "frame no, frame, at frame no",
        "section": "section, transverse section",
        "unused": """ship name, name of ship, vessel, vessel name, ship, name, class identity no, class no, sketch,
            port of registry, gross tons, deadweight, date of build, classification society, place of measurement""",
    }
)
# These hold for a whole file, wherever they stand.
OF_THE_FILE = names(
    "imo survey_date any_date first_date report_no report_issue titled_issue firm survey_type unit blanks"
)
_LONGEST_LABEL = 80
# Labels that some of the IACS forms print with no colon, and with room for the value in the same cell.
WITHOUT_COLON = re.compile(r"(?i)^(location of structure|(?:tank|hold|tank/hold) description) (?=\w)")
LEADER = re.compile(r"\s*(?:[:：=]|\.{3,}|…+|_{3,})[\s.:…_]*")


def label_of(text: str) -> str | None:
    label = _LABELS.get(plain_words(found[1] if (found := WITHOUT_COLON.match(text)) else text))
    if label is None and len(text) < _LONGEST_LABEL and (other := translation(text)):
        return _IN_ANY_ORDER.get(_unordered(other.whole or "")) or _IN_ANY_ORDER.get(_unordered(other.english))
    return label


def _unordered(words: str) -> frozenset[str]:
    return frozenset(words.replace("gauged", "measurement").split()) - {"of"}


_IN_ANY_ORDER = {
    _unordered(phrase): label for phrase, label in _LABELS.items() if label in OF_THE_FILE or label == "unused"
}


def is_particular(text: str) -> bool:
    """Whether a text labels a particular, such as the ship or the tank, or states the IMO number or the unit."""
    named = re.search(r"\bIMO\b.{0,12}\d{7}|\b(in|units?:?) (inch|mils?\b)", text, re.IGNORECASE)
    return bool(named) or label_of(re.split(r"[:：=]|\.{3}", text)[0]) is not None


def read_particulars(sheet: Sheet, index: int, row: Row) -> tuple[Particulars, list[str]]:
    """A row's labelled values, and its other text."""
    labelled, titles = _labelled(tuple(row))
    found: Particulars = {}
    for label, column, value in labelled:
        if value is not None:
            found[label] = sheet.place(index, column, value)
        elif (below := sheet.row(index + 1)[column]) and _fits_below(label, below):
            found[label] = sheet.place(index + 1, column, below)
    if "report_issue" in found and not is_issue(found["report_issue"].value or ""):
        del found["report_issue"]
    return found, list(titles)


@lru_cache(maxsize=1024)
def _labelled(row: tuple[str, ...]) -> tuple[list[tuple[str, int, str | None]], list[str]]:
    """Each label with the column of its value, which may stand below it. A date by a signature is not the survey's."""
    found: list[tuple[str, int, str | None]] = []
    titles: list[str] = []
    filled = labels_and_values(row, label_of)
    taken = None
    for at, (column, text) in enumerate(filled):
        if column == taken:
            continue
        name, *inline = LEADER.split(text, maxsplit=1)
        label = label_of(name)
        if imo := IMO_IN_TEXT.search(text):
            found.append(("imo", column, imo[1]))
        if label is None:
            titles.append(text)
            found += [("titled_issue", column, piece) for piece in PIECES.split(text) if is_issue_title(piece)]
        elif inline and inline[0].strip("._ "):
            found.append((label, column, inline[0].rstrip("._… ")))
        elif at + 1 < len(filled) and not _is_label(filled[at + 1][1], label):
            taken, value = filled[at + 1]
            found.append((label, taken, value))
        elif label in OF_THE_FILE:
            found.append((label, column, None))
    idle = ("unused", "any_date") if any(map(is_page_furniture, titles)) else ("unused",)
    return [one for one in found if one[0] not in idle], titles


def labels_and_values(row: Sequence[str], is_label: Callable[[str], object]) -> list[tuple[int, str]]:
    """A row's texts with their columns. A form's dotted lines are left out, and a label printed in pieces is joined."""
    texts: list[tuple[int, str]] = []
    for column, text in enumerate(row):
        if not text.strip(":.…_ "):
            continue
        if texts and texts[-1][1][-1].isalpha() and _is_rest_of_label(texts[-1][1], text, is_label):
            texts[-1] = (texts[-1][0], f"{texts[-1][1]} {text}")
        else:
            texts.append((column, WITHOUT_COLON.sub(r"\1: ", text)))
    return [(column, part) for column, text in texts for part in _split_labels(text, is_label) if part.strip(":")]


def _is_rest_of_label(start: str, rest: str, is_label: Callable[[str], object]) -> bool:
    """Only a colon or a dotted line after the pieces shows that they are not two headers, or a label and its value."""
    words = re.split(r"[:：]|\.\s?\.|…", rest, maxsplit=1)
    return len(words) > 1 and bool(words[0]) and bool(is_label(f"{start} {words[0]}"))


def _split_labels(text: str, is_label: Callable[[str], object]) -> list[str]:
    """One cell may hold several, as in "Ship's name: Example IMO number: 9001502"."""
    parts: list[str] = []
    for piece in re.split(r"(?<=:)(?!\d\d\b)", text):
        words = piece.split()
        starts = (at for at in range(len(words)) if piece.endswith(":") and is_label(" ".join(words[at:])))
        start = next(starts, len(words)) if parts else 0
        if parts:
            parts[-1] = " ".join([parts[-1], *words[:start]]).rstrip(" ,;|")
        parts += [" ".join(words[start:])] if words[start:] else []
    return parts if len(parts) > 1 else [text]


def stated_unit(particulars: Particulars, titles: list[str]) -> str | None:
    """From "Units: inch", or from a line such as "All thicknesses in mils"."""
    if "unit" in particulars:
        return UNITS.get(plain_words(particulars["unit"].value or ""))
    pattern = r"\b(?:thickness|reading|measurement|values|dimensions)(?: are)?(?: given)? in (mm|inch|mil)\b"
    return next((found[1] for title in titles if (found := re.search(pattern, plain_words(title)))), None)


def _is_label(text: str, after: str) -> bool:
    """Whether the next cell is another label, which leaves this one blank. "Cargo hold" can be a location."""
    label = label_of(LEADER.split(text, maxsplit=1)[0])
    if label in ("hold", "space", "side") and after in ("location", "space", "members"):
        return ":" in text
    return label is not None or text.endswith(":")


def _fits_below(label: str, text: str) -> bool:
    return bool(re.search(r"\d{4}", text)) and not _is_label(text, label) and label not in ("firm", "unit", "blanks")

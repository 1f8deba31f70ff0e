"""What a column holds, from the words of its header."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.intake.options import Options
from hullgauge.intake.values.dittos import INCH_MARKS
from hullgauge.intake.values.phases import phase_in, without_phase
from hullgauge.intake.values.times import PRESENT, split_time
from hullgauge.intake.values.words import UNITS, plain_words, word_set


class Header(NamedTuple):
    """`field` is a catalogue column, or one of the readers' own words in `_ITEM_PHRASES` and `_BY_KEYWORD`."""

    field: str | None
    unit: str | None = None
    side: str | None = None
    point: str | None = None
    when: str | None = None
    """The survey that it speaks of, if it says."""
    mapped: bool = False
    """Whether a profile says what it holds. So it is with `renewed_mm`, under that very name."""
    phase: str | None = None
    """Whether its readings were taken before or after a repair, if it says."""


Reader = Callable[[str], Header]

SIDES = {"p": "P", "port": "P", "s": "S", "starboard": "S", "c": "C", "centre": "C"}
_POINTS = ("forward", "aft", "mid", "middle")
_IDLE = ("of", "the", "or", "t")
# The official CSR forms letter their columns: "(a)", "(c1)=(b1)-(a)".
_FORMULA = re.compile(r"\[.*\(.*\](/2)?|(\(?\b[a-c]\d?\)?\s*=.*)|\((?:[ab]\d?|c\d)\)|\(\d\)$")

_SHIP_PHRASES = {
    "imo": "imo number, ship imo, vessel imo, imo ship identification number, lr imo number",
    "name": "ship name, vessel name, ship, vessel",
    "ship_type": "type, vessel type",
    "rule_set": "rules, rule, ruleset",
    "delivered": "delivery, delivery date, date delivered, built, build date, date built",
    "keel_laid": "keel laying, keel laying date, keel laid date, keel date",
    "length_m": "l, rule length, scantling length",
    "load_line_length_m": "freeboard length",
    "breadth_m": "b, beam, moulded breadth, molded breadth",
    "depth_m": "moulded depth, molded depth",
    "block_coefficient": "cb",
    "material_factor": "k",
    "sister_group": "sisters, series",
    "draught_m": "draft",
    "retired": "retired, date retired, retired on",
}
_ITEM_PHRASES = {
    "imo": _SHIP_PHRASES["imo"],
    "survey_date": """date, measurement date, date measured, gauged date, inspection date, date surveyed,
        date time, timestamp, test date""",
    "survey_type": "survey kind",
    "item": """item number, item id, item name, item ref, plate, plate number, plate id, number letter, letter,
        plate number letter, element, element id""",
    "identifier": "id, id number, tag, point id, location id, measurement id, cml, tml",
    "side": "p s, ps, p s c, port starboard, ship side",
    "member": "structural member, member type, structure, structure type, structural element",
    "description": "description, component, structural component, structural component plate stiffener",
    "position": "plate position, strake position",
    "frame": "frame, frame number",
    "location": "location, structure location",
    "space": "tank, hold, compartment, tank hold, tank description",
    "section": "transverse section",
    "firm": "company, tm firm, tm company, measured by",
    "report_no": "report, report number, report ref",
    "point": "point number, reading number, spot",
    "kind": "reading kind, reading type, corrosion type",
    "corrosion_addition_mm": "tc, corrosion margin, corrosion allowance",
    "renewed_mm": "renewed thickness, renewed with, renewed plate thickness, as renewed thickness",
    # The plate that was fitted, or the plate to order.
    "proposed_mm": """new thickness, new plate thickness, new steel thickness, proposed thickness, insert thickness,
        proposed new thickness, proposed plate thickness, renew with, to be renewed with, thickness to order""",
    "report_issue": """revision, rev, revision number, rev number, report revision, report rev, issue, issue number,
        report status, report version""",
    "renewal_mm": """ren, tren, renew thickness, renew limit, renew at, renew below, thickness for renewal, lower limit,
        minimum limit, minimum thickness limit, minimum rule thickness, minimum class thickness, class minimum,
        rule minimum, minimum thickness required by class, minimum remaining allowable thickness""",
    # The least thickness allowed, or the least found.
    "least": "minimum, minimum thickness, minimum wall, minimum wall thickness, minimum plate thickness, tmin, minthk",
    # A thickness or a diminution.
    "limit": """limit, allowable, allowable limit, maximum limit, class limit, rule limit, limit value, thickness limit,
        allowable value, required, required thickness, treq, criterion, criteria, allowable criteria""",
    "breadth_mm": "width",
    "coating": "coating condition",
    "pitting_pct": "pitting intensity",
    "retired": _SHIP_PHRASES["retired"],
    "unit": "unit",
    "mark": "mark, flag, r s",
    # What `hullgauge template` tells the firm.
    "ignore": "why listed, for reference",
    "thickness": "thickness, value, average thickness, mean thickness, average reading, mean reading, mean gauged",
}
# A header is a field if it has one of the keywords and nothing but the companions.
_BY_KEYWORD = (
    ("max_diminution", "maximum allowable limit", "diminution thickness class"),
    (
        "renewal_mm",
        "renewal allowable required retirement reject rejection discard replacement",
        "minimum thickness limit wall plate criterion criteria",
    ),
    ("voluntary_addition_mm", "voluntary", "thickness addition owner"),
    ("as_built_mm", "original built nominal", "as thickness plate"),
    ("gauged_mm", "gauged reading actual measurement utm ut current", "thickness value ultrasonic as found"),
    ("stated_remaining", "remaining", "corrosion addition margin"),
    ("stated_diminution", "diminution", "thickness actual"),
    ("derived", "mean average", "diminution remaining corrosion addition"),
    (
        "remarks",
        """remark observation observations finding findings condition action actions defect defects damage
        recommendation recommendations repair repairs decision""",
        """surveyor surveyors operator inspector technician firm tm visual general additional other steel plate
        required recommended proposed taken corrective found noted type description details and if any""",
    ),
)
_DECISION_PHRASES = {
    "imo": _SHIP_PHRASES["imo"],
    "date": "decision date, date decided, decided on, repair date, date done, date completed, completed on, dated",
    "decision": "action, action taken, repair, repair done, work done, decision type, decided",
    "by": """decided by, approved by, accepted by, signed by, recorded by, entered by, answered by, authorised by,
        author, who, surveyor, superintendent""",
    "item": _ITEM_PHRASES["item"].replace("item id, ", ""),
    **{name: _ITEM_PHRASES[name] for name in ("side", "point", "kind", "space", "section", "coating", "breadth_mm")},
    "renewed_mm": "renewed thickness, renewed with, new thickness, new plate thickness, insert thickness",
    "due": "due date, date due, due by, due on, limit date",
    "reference": "ref, ref number, reference number, class reference, coc number",
    "question_id": "question number",
}
_KEYWORDS = [(field, set(keywords.split()), set(others.split())) for field, keywords, others in _BY_KEYWORD]
_IMPORTANT = word_set("gauged reading thickness allowable addition limit minimum maximum required tmin treq minthk")
# What each survey has its own of.
OF_A_SURVEY = ("gauged_mm", "thickness", "stated_remaining", "stated_diminution", "derived")
_SIDED = (*OF_A_SURVEY, "as_built_mm", "renewed_mm", "proposed_mm", "remarks")


def _split(text: str) -> tuple[list[str], str | None]:
    """The words, and the unit."""
    text = re.sub(r'\(\s*"\s*\)', " inch ", _FORMULA.sub(" ", text))
    words = [word for word in plain_words(text).split() if word not in _IDLE]
    units = [UNITS[word] for word in words if word in UNITS and word != "in"]
    if not units and words[-1:] == ["in"]:
        units = ["inch"]
    return [word for word in words if word not in UNITS], units[0] if units else None


def _lookup(phrases: dict[str, str], fields: Sequence[str]) -> dict[tuple[str, ...], str]:
    listed = [(field, phrase) for field, text in phrases.items() for phrase in text.split(",")]
    own = [(field, field) for field in fields if not field.startswith("max_diminution")]
    return {tuple(sorted(_split(phrase)[0])): field for field, phrase in own + listed}


_SHIP = _lookup(_SHIP_PHRASES, FIELDS["ships"])
_ITEM = _lookup(_ITEM_PHRASES, (*FIELDS["report"], *FIELDS["structure"], *FIELDS["matches"]))
_DECISION = _lookup(_DECISION_PHRASES, FIELDS["decisions"])


def _item_field(words: Sequence[str], unit: str | None) -> str | None:
    if field := _ITEM.get(tuple(sorted(words))):
        return "max_diminution_pct" if field == "limit" and unit == "pct" and "thickness" not in words else field
    given = set(words)
    for field, keywords, companions in _KEYWORDS:
        if given & keywords and given <= keywords | companions:
            if field == "max_diminution" and _is_diminution(given, unit):
                return "max_diminution_pct" if unit == "pct" else "max_diminution_mm"
            # Alone, "Reject" or "Replacement" may head a column of ticks.
            if field != "max_diminution" and (field != "renewal_mm" or len(given) > 1 or unit or "renewal" in given):
                return field
    return None


def _is_diminution(words: set[str], unit: str | None) -> bool:
    return "diminution" in words or ("thickness" not in words and (unit == "pct" or {"maximum", "allowable"} <= words))


@lru_cache(maxsize=8192)
def item_header(text: str) -> Header:
    """A header of a report or a structure register. One of only "P", "mm", "2" or "2019" has no field."""
    found = _timeless_header(text)
    if found.field == "gauged_mm" and "current" in plain_words(text).split():
        return found._replace(when=PRESENT)
    if found.field == "renewed_mm" and text.lower().startswith("renewed_mm"):
        return found._replace(mapped=True)
    if found.field in (None, "gauged_mm", "remarks") and (phased := _phased_header(text)):
        return phased
    if any(found):
        return found
    rest, when = split_time(_FORMULA.sub(" ", text))
    found = _timeless_header(rest) if when else found
    only_qualifies = found.field is None and (any(found) or not rest)
    return found._replace(when=when) if found.field in OF_A_SURVEY or only_qualifies else Header(None)


def _phased_header(text: str) -> Header | None:
    """A header such as "Gauged before repair". "After renewal" alone heads readings too."""
    if not (phase := phase_in(text)):
        return None
    found = _timeless_header(rest := without_phase(text))
    is_bare = not found.field and (any(found) or not _split(rest)[0])
    if is_bare or found.field in ("gauged_mm", "thickness"):
        return found._replace(field="gauged_mm", phase=phase)
    return found._replace(phase=phase) if found.field in OF_A_SURVEY else None


def _timeless_header(text: str) -> Header:
    words, unit = _split(text)
    side = next((SIDES[word] for word in words if word in SIDES), None)
    if len(words) > 1 and set(words) <= {*SIDES, "side"} and sum(word in SIDES for word in words) == 1:
        return Header(None, unit, side)
    if field := _item_field(words, unit):
        return Header(field, unit)
    if "reading" in words:
        words = [re.sub(r"(?<=\d)(st|nd|rd|th)$", "", word) for word in words]
    words = [part for word in words for part in re.findall(r"\d+|\D+", word)]
    points = [word for word in words if word in _POINTS or (word.isdigit() and len(word) < 3)]
    rest = [word for word in words if word not in SIDES and word not in points and word != "side"]
    if rest == ["end"] and points:
        rest = []
    field = _item_field(rest, unit)
    if points and rest in (["point"], ["thickness"]):
        field = "gauged_mm"
    if field in _SIDED or not rest:
        return Header(field, unit, side, " ".join(points) or None)
    return Header(None)


@lru_cache(maxsize=1024)
def ship_header(text: str) -> Header:
    words, unit = _split(text)
    return Header(_SHIP.get(tuple(sorted(words))), unit)


def header(text: str, options: Options, ships: bool = False) -> Header:
    """The profile's word for a header outranks ours."""
    if len(text) > 120:
        return Header(None)
    found = ship_header(text) if ships else item_header(text)
    for theirs, field in options.columns.items():
        if plain_words(theirs) == plain_words(text):
            words, unit = _split(text)
            if field != "gauged_mm":
                return found._replace(field=field, unit=unit, mapped=True)
            side = found.side or next((SIDES[word] for word in words if word in SIDES and word != "c"), None)
            is_one_of_many = sum(one == field for one in options.columns.values()) > 1 and not any(found)
            return Header(field, unit, side, text if is_one_of_many else found.point, mapped=True, phase=found.phase)
    return found


def decision_header(text: str, options: Options) -> Header:
    """A header of a decision file."""
    if len(text) > 120:
        return Header(None)
    words, unit = _split(text)
    mapped = (field for theirs, field in options.columns.items() if plain_words(theirs) == plain_words(text))
    field = next(mapped, None) or _DECISION.get(tuple(sorted(words)))
    return Header(field, unit) if field in (*FIELDS["decisions"], "ignore") else Header(None)


def recognised(row: Sequence[str], options: Options) -> int:
    """How many cells read as headers."""
    return sum(
        1
        for text in row
        if text and (header(text, options).field or header(text, options, True).field or text in FIELDS["decisions"])
    )


def only_unit(text: str) -> str | None:
    words, unit = _split("inch" if text in INCH_MARKS else text)
    return None if words else unit


def looks_important(text: str) -> bool:
    """Whether an unknown header may hide a reading or a limit."""
    words = plain_words(text).split()
    if item_header(text).field in ("gauged_mm", "thickness"):
        return True
    return any(word in _IMPORTANT or word.startswith(("renew", "pit", "groov", "criteri")) for word in words)

"""Which labels and titles may say where a plate is, and which speak only of the paper, the firm or the gauge."""

from __future__ import annotations

import re
from functools import lru_cache

from hullgauge.intake.values import dates
from hullgauge.intake.values.issues import is_issue_title
from hullgauge.intake.values.words import is_page_furniture, is_total, plain_words, word_set

_PLACE = word_set("""
    area bay bulkhead compartment deck description frame girder hatch hold location member panel plate position
    ring row section shell space strake stiffener structure tank tier web zone floor bottom bracket longitudinal
""")
# A label or a header with one of these, and no word of place, tells no two plates apart.
_NO_PLACE = word_set("""
    remark observation observations finding findings action recommendation result results status condition verdict
    assessment flag flags alarm ok legend key symbols photo photos picture image defect defects repair
    date dates time timestamp datetime day month year hour clock
    instrument equipment device gauged model make manufacturer serial sn firmware software version probe transducer
    couplant velocity vel speed gain db frequency mhz temperature temp calibration cal calibrated mode setup setting
    settings signal echo amplitude quality battery range delay gate offset resolution method standard accuracy
    operator operators technician tech inspector surveyor user initials signature signed by checked approved witness
    ship vessel imo owner manager client customer class society yard company firm contractor job order invoice
    tel telephone phone fax email mail www address certificate approval page rev revision
    thickness reading measurement value actual original nominal diminution allowable limit minimum maximum mean
    average remaining corrosion rate life pct mm mil inch unit weight kg cost previous last
    point pt spot sample shot exported generated created printed source
""")
# A title made of these alone would suit any report.
_STATIONERY = word_set("""
    report reports reporting record records form sheet table list log data export result results summary appendix annex
    thickness measurement gauged reading ultrasonic ut utm utg tm tmr survey surveys inspection hull steel ship vessel
    annual intermediate renewal special class periodical interim provisional draft final preliminary copy old backup
    rev revised revision version corrected correction instrument logger general particulars details csv all are given
    on of the for and in at to a an number i ii iii t bc csr dht g mm inch mil unit values dimensions
""")
_FIRM = word_set("""
    ltd limited llc inc gmbh pte pvt plc bv sa srl spa corp corporation company co services gauged ndt marine
    engineering consultants shipyard shipping tel fax email www
""")
_COUNTER = word_set("number n s sl sr serial seq sequence index idx row line record rec count counter entry lp")

IMO_IN_TEXT = re.compile(r"\bIMO\W{0,3}(?:n[a-z]{1,5}\W{0,4})?(\d{7})\b", re.IGNORECASE)
_SHIP_NAME = re.compile(r"(?i)m[./]?\s?[vt]\b[.:]?\s*[\"'“]?[^\W\d]")
_RUNNING_ON = re.compile(r"(?i)[\s,-]*\(?\b(cont(inued|inuation|'?d|\.)(?!\w)\.?|page\s*\d+(\s*(of|/)\s*\d+)?)\)?")
PIECES = re.compile(r"\s+[-–—|]\s+")
_LEGEND = re.compile(r"[A-Z*]{1,2}\s*[:=]\s*\D+")


def may_be_place(label: str) -> bool:
    words = set(plain_words(label).split())
    return bool(words & _PLACE) or not words & _NO_PLACE


def is_idle_label(text: str) -> bool:
    """Whether a cell is a label such as "Probe" or "Serial no.", so that the next cell is its value."""
    words = plain_words(text).split()
    return bool(words) and words[0] in _NO_PLACE and set(words) <= _NO_PLACE | {"number", "type", "name", "id", "of"}


def names_a_place(label: str) -> bool:
    return bool(set(plain_words(label).split()) & _PLACE)


def names_only_a_place(label: str) -> bool:
    return names_a_place(label) and not set(plain_words(label).split()) & _NO_PLACE


def is_counter_label(label: str) -> bool:
    """ "No.", "S/N" and their like, or no label at all."""
    return set(plain_words(label).split()) <= _COUNTER


def is_stationery(title: str) -> bool:
    """Whether a title, or a sheet's name, says only that this is a report."""
    words = re.findall(r"[^\W\d]+", plain_words(title))
    return all(plain_words(word) in _STATIONERY for word in words)


def ends_a_page(line: str) -> bool:
    """Signatures, totals, page numbers and "continued", across which a plate's readings may run."""
    return not names_a_place(line) and (is_page_furniture(line) or is_total(line) or bool(_RUNNING_ON.search(line)))


def without_stationery(name: str) -> str:
    """The words of a sheet's name that may be a place: "WBT 1 old (2)" gives "wbt 1"."""
    name = re.sub(r"(?i)\(\d+\)|\b(19|20)\d\d\b|(?<![a-z])(rev\w*|v)\W*\d+", " ", name)
    words = re.findall(r"[^\W\d]+|\d+", plain_words(name))
    return "" if is_stationery(name) else " ".join(word for word in words if word not in _STATIONERY)


@lru_cache(maxsize=4096)
def place_in(title: str) -> str:
    """A title without its page number, date, ship and firm. Empty if nothing else is there."""
    pieces = (piece[imo.end() :] if (imo := IMO_IN_TEXT.search(piece)) else piece for piece in PIECES.split(title))
    trimmed = (_RUNNING_ON.sub("", piece).lstrip("#)],; ").rstrip(",;: ") for piece in pieces)
    kept = " - ".join(piece for piece in trimmed if piece and not _is_beside_the_point(piece))
    return kept if re.search(r"[^\W\d_]", kept) else ""


def _is_beside_the_point(text: str) -> bool:
    label, colon, value = text.partition(":")
    if is_issue_title(text):
        return True
    if is_page_furniture(text) or _LEGEND.fullmatch(text) or dates.readings_of(text) or dates.readings_of(value):
        return True
    if names_a_place(text):
        return bool(colon) and not may_be_place(label)
    is_firm = bool(set(plain_words(text).split()) & _FIRM) and not re.search(r"\d|\b[A-Z]$", text)
    return is_firm or "@" in text or bool(_SHIP_NAME.match(text)) or (bool(colon) and not may_be_place(label))

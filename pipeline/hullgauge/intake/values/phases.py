"""Words that place a reading before or after a repair, and new steel as planned or as fitted."""

from __future__ import annotations

import re
from functools import lru_cache

BEFORE, AFTER = "before", "after"
PLANNED, FITTED = "planned", "fitted"

_REPAIR = r"(?:the[ _])?(?:steel[ _]|plate[ _])?(?:repair|renewal|replacement|cropping|insert)s?"
_BEFORE = rf"(?:before|prior[ _]to|pre)[ _-]?{_REPAIR}|as[ _-]found"
_AFTER = rf"(?:after|post)[ _-]?{_REPAIR}|as[ _-](?:repaired|renewed)"
_BOTH = rf"before ?(?:and|&|/) ?after {_REPAIR}"
_PHRASE = re.compile(
    rf"(?i)(?<![a-z])(?:(?:gauged|measured|readings?|taken) )*(?:(?P<both>{_BOTH})|(?P<before>{_BEFORE})|{_AFTER})"
    r"(?![a-z]| survey)"
)
# Alone, "after" may mean aft, so these count only where the caller knows better.
_BARE = re.compile(r"(?i)\W*(?:(?P<before>before|pre|(?:old|original|existing) (?:plat(?:e|ing)|steel))|after|post)\W*")
_LAST_WORD = re.compile(r"(?i)(?<![a-z])(before|after)\W*$")
_YET_TO_BE = re.compile(r"(?i)\b(?:to be|will|shall|must|not|re-?gauge|re-?check)\b")
_LEFT_OVER = re.compile(r"[(\[]\s*\0\s*[)\]]|[\s,;:_–—-]*\0[.:]?")

# For polars, to find the few texts of a column that are worth a look.
MAY_HOLD_PHASE = r"(?i-u)repair|renew|replacement|cropping|insert|found"

_PLANNED = re.compile(
    r"(?i)\b(?:propos\w+|plann\w+|plan for|recommend\w+|specification|spec|quotation|tender|estimated?|to order"
    r"|to be (?:renewed|replaced|cropped|fitted|repaired|done|carried out|ordered)|to renew|for renewal"
    r"|(?:renewals?|repairs?) (?:required|plan)|required (?:steel )?(?:renewals?|repairs?)|outstanding|pending"
    r"|not (?:yet )?(?:renewed|fitted|completed|done|carried out)"
    r"|(?:next|forthcoming|upcoming|coming) (?:dry[ -]?dock\w*|docking|dd))\b"
)
# For polars: a note by which a repair or an acceptance has not happened.
NOT_DONE = (
    r"(?i)\b(?:cancell?ed|postponed|deferred|pending|outstanding|planned|proposed|in progress|on hold|not started|to do"
    r"|not (?:yet )?(?:done|renewed|fitted|completed?|carried out|accepted|approved)"
    r"|to be (?:done|renewed|fitted|confirmed|carried out)|tbc|(?:done|completed?|carried out)\W+(?:no|n|false))\b"
)
_FITTED = re.compile(
    r"(?i)\b(?:as fitted|(?:steel|plates?|plating|items?) (?:renewed|fitted|replaced)|renewed (?:steel|plat\w+|items?)"
    r"|(?:renewals?|repairs?|works?) (?:carried out|completed|done)|completed (?:steel )?(?:renewals?|repairs?))\b"
)


@lru_cache(maxsize=4096)
def phase_in(text: str, bare: bool = False) -> str | None:
    """The one phase that a text names. With `bare`, a text of only "Before" or "After" names one too."""
    if bare and (word := _BARE.fullmatch(text)):
        return BEFORE if word["before"] else AFTER
    phases = {None if found["both"] else BEFORE if found["before"] else AFTER for found in _PHRASE.finditer(text)}
    if len(phases) != 1 or (phases == {AFTER} and _YET_TO_BE.search(text)):
        return None
    return phases.pop()


@lru_cache(maxsize=4096)
def without_phase(text: str, bare: bool = False) -> str:
    """A name or a title without its words of phase: "Hold 1 (after renewal)" gives "Hold 1"."""
    if bare and _BARE.fullmatch(text):
        return ""
    marked, count = _PHRASE.subn("\0", text)
    if not count:
        return text
    parts = (part.strip(" ,;:_–—-") for part in _LEFT_OVER.sub(" ", marked).split(" / "))
    return " / ".join(" ".join(part.split()) for part in parts if part.strip("/ ")).strip("/ ")


def phases_of_sheets(names: set[str]) -> dict[str, str]:
    """The phase of each sheet that is named by one. "Deck after" is, beside "Deck before"."""
    last = {name: found[1].lower() for name in names if (found := _LAST_WORD.search(name))}
    paired = last if BEFORE in last.values() else {}
    return paired | {name: phase for name in names if (phase := phase_in(name, bare=True))}


def sheet_without_phase(name: str) -> str:
    """The name of a sheet that is known to be named by a phase, without it."""
    return _LAST_WORD.sub("", without_phase(name, bare=True)).strip(" (_-")


@lru_cache(maxsize=4096)
def work_stated(title: str) -> str | None:
    """Whether a title says that steel work is only planned, or that it is done. Planned outranks done."""
    if _PLANNED.search(title):
        return PLANNED
    return FITTED if _FITTED.search(title) or phase_in(title) == AFTER else None

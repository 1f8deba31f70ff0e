"""Footnote marks, which are no part of the figure or the name that they stand beside: 12.6¹ is not 12.61."""

from __future__ import annotations

import re

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_MARK = re.compile(r"[(\[]?(?:\d{1,2}(?:, ?\d{1,2})*|[*†‡§]+)[)\]]?")
# R and S are the forms' own marks, and say something of the reading.
_LETTER_MARK = re.compile(r"[(\[]?[a-zA-QT-Z][)\]]?")
_UNIT = re.compile(r"(?i)(?<![a-z])(?:[cdm]?m|in|ft)$")
_DECIMAL_END = re.compile(r"\d[.,]\d+$")
_OPEN_DECIMAL = re.compile(r"\d[.,]$")
_TYPED_MARK = re.compile(f"⁽?[{SUPERSCRIPTS}]+(?:,[{SUPERSCRIPTS}]+)*[⁾)]?")
# So many characters on each side of a mark tell what it is.
_CONTEXT = 20
_LOWERED = str.maketrans(f"{SUPERSCRIPTS}⁽⁾", "0123456789()")


def is_footnote_mark(before: str, raised: str, after: str) -> bool:
    """Whether raised text is a mark, and not a power (cm²), an ordinal's ending, a numerator or raised decimals."""
    before, raised = before[-_CONTEXT:], raised.strip()
    if not (before + after).strip() or after.startswith(("/", "⁄")) or _OPEN_DECIMAL.search(before):
        return False
    if raised in ("2", "3", "4") and _UNIT.search(before) and not _DECIMAL_END.search(before.rstrip("m ")):
        return False
    return bool(_MARK.fullmatch(raised) or (_LETTER_MARK.fullmatch(raised) and _DECIMAL_END.search(before.rstrip())))


def lowered(before: str, raised: str, after: str) -> str:
    """What raised text adds to its line. It never joins the digits beside it into a number that nobody wrote."""
    if is_footnote_mark(before, raised, after):
        return " " if before[-1:].isalnum() and after[:1].isalnum() else ""
    return f" {raised}" if before[-1:].isdigit() and raised[:1].isdigit() else raised


def without_typed_marks(text: str) -> str:
    """Drop the marks that were typed as superscript characters."""

    def kept(found: re.Match[str]) -> str:
        start, end = found.span()
        before, raised, after = (
            text[max(start - _CONTEXT, 0) : start],
            found[0].translate(_LOWERED),
            text[end : end + _CONTEXT],
        )
        return lowered(before, raised, after) if is_footnote_mark(before, raised, after) else found[0]

    return _TYPED_MARK.sub(kept, text)

"""Figures, dates and names as people read them."""

from __future__ import annotations

from datetime import date

STATUS_WORDS = {
    "ok": "Within limits",
    "not_assessed": "Not assessed",
    "annual_gauging": "Annual gauging",
    "renew": "Renew",
}
# What cleared a flag, to follow "by".
CAUSE_WORDS = {
    "decision": "a decision",
    "withdrawal": "a withdrawal",
    "later_issue": "a later issue of the report",
    "stated_renewal": "a renewal stated in a report",
    "confirmation": "enough new readings",
    "probable_renewal": "a probable renewal",
    "register": "a change in a register",
}


def figure(value: float | None, decimals: int = 0) -> str:
    return "–" if value is None else f"{value + 0:,.{decimals}f}"


def day(value: date | None, precise: bool = True) -> str:
    return "–" if value is None else f"{value.day} {value:%b %Y}" if precise else f"{value:%b %Y}"


def words(name: str | None) -> str:
    return (name or "").replace("_", " ")


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)

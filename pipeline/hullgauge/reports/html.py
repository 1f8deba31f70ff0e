"""The templates. Everything that they print is escaped."""

from __future__ import annotations

from datetime import date
from functools import cache

import jinja2

STATUS_WORDS = {
    "ok": "Within limits",
    "not_assessed": "Not assessed",
    "annual_gauging": "Annual gauging",
    "renew": "Renew",
}


def figure(value: float | None, decimals: int = 0) -> str:
    return "–" if value is None else f"{value + 0:,.{decimals}f}"


def day(value: date | None, precise: bool = True) -> str:
    return "–" if value is None else f"{value.day} {value:%b %Y}" if precise else f"{value:%b %Y}"


def words(name: str | None) -> str:
    return (name or "").replace("_", " ")


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


@cache
def environment() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("hullgauge.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.filters |= {"figure": figure, "day": day, "words": words, "counted": counted}
    templates.globals["STATUS_WORDS"] = STATUS_WORDS
    return templates


def render(template: str, **values: object) -> str:
    return environment().get_template(template).render(values)

"""The templates. Everything that they print is escaped."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import jinja2

from hullgauge.warehouse.disk import write_whole
from hullgauge.wording import STATUS_WORDS, counted, day, figure, words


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


def write_page(path: Path, template: str, **values: object) -> None:
    write_whole(path, environment().get_template(template).render(values).encode(), durable=False)

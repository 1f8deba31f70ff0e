"""Charts, drawn to SVG here so that the pages need no script for them. No user's text goes into one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from markupsafe import Markup

from hullgauge.warehouse.fetch import Row

_INK, _BAND, _LIMIT, _GREY = "#14506e", "#b9d5e3", "#b3261e", "#5b6b76"
_CONFIG = {"font": "sans-serif", "view": {"stroke": None}, "axis": {"gridColor": "#e6ebee", "titleFontWeight": 400}}


def zone_chart(found: Sequence[Row], forecast: Sequence[Row], limit_pct: float | None) -> Markup:
    """Rows have `year`. Those found have `mean` and `worst`; the forecast has `p10`, `p50` and `p90`."""
    return _svg(_zone_spec(), found=found, forecast=forecast, limit=[] if limit_pct is None else [{"pct": limit_pct}])


def age_chart(surveys: Sequence[Row]) -> Markup:
    """Rows have `ship_type`, `age_years` and `mean`."""
    return _svg(_age_spec(), surveys=surveys)


@cache
def _zone_spec() -> dict[str, Any]:
    import altair as alt

    def y(name: str) -> alt.Y:
        return alt.Y(f"{name}:Q", title="Diminution (%)", axis=alt.Axis(tickCount=5))

    years = alt.Axis(format="d", tickMinStep=1, tickCount=5)
    x = alt.X("year:Q", title=None, scale=alt.Scale(zero=False, nice=False, padding=10), axis=years)
    found, forecast, limit = (alt.Chart(alt.NamedData(name)) for name in ("found", "forecast", "limit"))
    chart = alt.layer(
        forecast.mark_area(color=_BAND).encode(x, y("p10"), alt.Y2("p90")),
        forecast.mark_line(color=_INK, strokeDash=[4, 3], strokeWidth=1.5).encode(x, y("p50")),
        found.mark_line(color=_INK, point={"color": _INK, "size": 45}).encode(x, y("mean")),
        found.mark_point(color=_GREY, shape="triangle-up", size=35).encode(x, y("worst")),
        limit.mark_rule(color=_LIMIT, strokeWidth=1.5).encode(y("pct")),
        width=230,
        height=160,
    )
    return dict(chart.to_dict(validate=False))


@cache
def _age_spec() -> dict[str, Any]:
    import altair as alt

    legend = alt.Legend(orient="bottom", columns=3)
    colours = alt.Scale(range=[_INK, "#c97a00", "#2b7a5b", "#7a4b94", _LIMIT, _GREY, "#000"])
    chart = alt.Chart(alt.NamedData("surveys"), width=400, height=210).mark_point(filled=True, size=70, opacity=0.85)
    chart = chart.encode(
        alt.X("age_years:Q", title="Age at survey (years)", scale=alt.Scale(zero=True)),
        alt.Y("mean:Q", title="Mean diminution (%)"),
        alt.Color("ship_type:N", title=None, legend=legend, scale=colours),
        alt.Shape("ship_type:N", title=None, legend=legend),
    )
    return dict(chart.to_dict(validate=False))


def _svg(spec: dict[str, Any], **datasets: Sequence[Row]) -> Markup:
    import vl_convert

    drawn = vl_convert.vegalite_to_svg(spec | {"config": _CONFIG, "datasets": datasets})
    # The page's text says what each chart shows, so the marks need no labels of their own.
    return Markup(re.sub(r' (aria-\w+|role)="[^"]*"', "", drawn))

"""Which column is which, where the words of one header do not settle it. For plain tables and forms alike."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

import polars as pl

from hullgauge.findings import Findings, Place, Severity
from hullgauge.intake.files.sheet import Row, Sheet
from hullgauge.intake.layouts.headers import OF_A_SURVEY, Header, Reader
from hullgauge.intake.layouts.table import Year
from hullgauge.intake.values.places import may_be_place
from hullgauge.intake.values.times import EARLIER, PRESENT
from hullgauge.intake.values.words import plain_words

VAGUE_LIMITS = ("least", "limit")

# As shares of the as-built thickness. No rule lets 40% go, and hardly any renews a plate for a loss of 7%.
_MOST_LOSS, _LEAST_LEFT, _MOST_LEFT = 0.4, 0.6, 0.93
# More readings than this under one name make it the name of a kind of plate.
_MOST_READINGS = 10
_SAMPLE = 200
_PLATE_SIZES = (0.1, 80)

_MAP = "map it under [columns] in a --profile"
_SAID: dict[str, tuple[Severity, str, str, str]] = {
    "unread": (
        "warning",
        "unread_column",
        "A column that may hold readings or limits was not understood, and was not read.",
        f"If it matters, rename it or {_MAP}, and send the file again.",
    ),
    "earlier": (
        "warning",
        "unread_column",
        "A column of an earlier survey's readings was not read.",
        f"To load them, send them as that survey. If they are this survey's, rename the column or {_MAP}.",
    ),
    "rivals": (
        "error",
        "unclear_column",
        "More than one column could be this survey's thickness.",
        'Head each as it is ("Previous reading", "Reading 1", "Reading 2"), or map the one to gauged_mm and the other '
        'to "ignore" under [columns] in a --profile.',
    ),
    "reheaded": (
        "error",
        "unclear_column",
        "A row heads the columns anew, but not as a whole header that is known, so the rows below may be misread.",
        f"Repeat the whole header, with the words of the first, or for each new word {_MAP}.",
    ),
    "counter": (
        "error",
        "unclear_column",
        "The column that reads as the thickness only counts 1, 2, 3.",
        'Head it "point" and the thickness gauged_mm, or map them under [columns] in a --profile.',
    ),
    "max_diminution_mm": (
        "note",
        "limit_by_size",
        "The header does not say what kind of limit this is. By its size, it was read as the allowed diminution.",
        "",
    ),
    "renewal_mm": (
        "note",
        "limit_by_size",
        "The header does not say what kind of limit this is. By its size, it was read as the renewal thickness.",
        "",
    ),
    "loose": (
        "warning",
        "loose_item_column",
        "There is no item column, so this one was taken to name the items. Rows of one name are averaged.",
        'If it does name single plates, head it "item". If not, add a column that does.',
    ),
    "remarks": (
        "note",
        "remark_column",
        "A column under a header that is not known names defects, and was read as remarks.",
        'If it holds something else, map it to "ignore" under [columns] in a --profile.',
    ),
    "names": ("note", "name_column", "A column under a header that is not known was taken to name the items.", ""),
}


def say(findings: Findings, what: str, places: Iterable[Place], count: int | None = None) -> None:
    """With their `count`, only as many places are looked up as the receipt lists."""
    if count is None:
        count = len(places := list(places))
    if count:
        findings.add(*_SAID[what], places, count)


def leave(findings: Findings, sheet: Sheet, columns: Iterable[int]) -> None:
    """Columns that are left unread on purpose."""
    findings.account_for(Place(sheet.name, sheet.letter(at)) for at in columns)


class Surveys(NamedTuple):
    """The columns to read, those left as another survey's, and those that nothing chooses between."""

    columns: dict[int, Header]
    earlier: dict[int, Header]
    rivals: list[int]


def this_survey(columns: dict[int, Header]) -> Surveys:
    """Of readings headed by survey, the present ones, else those with no date, else the latest year's."""
    timed = {at: one for at, one in columns.items() if one.when and one.field in (None, *OF_A_SURVEY)}
    if not timed:
        return Surveys(columns, {}, [])
    named = [one for one in columns.values() if one.field in ("gauged_mm", "thickness") and one.when != EARLIER]
    compared = len({one.when for one in timed.values()}) > 1
    # Headed only "2019" or "Previous", a column is read if nothing else could be, and owned up to if it is left.
    bare = (at for at, one in timed.items() if one.field is None and (compared or one.side))
    taken = [at for at in bare if not named or timed[at].side or timed[at].when == EARLIER]
    columns = columns | {at: timed[at]._replace(field="gauged_mm") for at in taken}
    kinds = {one.field for one in columns.values() if one.when != EARLIER}
    reading = "gauged_mm" if "gauged_mm" in kinds else "thickness"
    times = {one.when for one in columns.values() if one.field == reading} - {EARLIER}
    now = PRESENT if PRESENT in times else None if None in times or not times else max(map(str, times))
    passed = {at for at, one in columns.items() if one.when not in (None, now)}
    others = {one.field for at, one in columns.items() if at not in passed}
    earlier = {at: one for at, one in columns.items() if at in passed and one.field in (*OF_A_SURVEY, *others - {None})}
    kept = {at: one for at, one in columns.items() if at not in earlier}
    rivals = [at for at, one in kept.items() if one.field == reading] if {PRESENT, None} <= times else []
    return Surveys(kept, {at: one for at, one in earlier.items() if one.field in ("gauged_mm", "thickness")}, rivals)


def names_surveys(row: Row, read: Reader) -> bool:
    """Whether a row has captions such as "Previous survey", or two years. A lone year or a first cell is a title."""
    times = {read(text).when for text in row[1:] if text} - {None}
    return len(times) > 1 or bool(times & {EARLIER, PRESENT})


def years_of(timed: dict[int, Header], earlier: Collection[int], place: Callable[[int], Place]) -> list[Year]:
    """The years to hold against the survey's date: those of the columns read, else those of the columns left."""
    read = [at for at in timed if at not in earlier]
    if any(timed[at].mapped or timed[at].when == PRESENT for at in read):
        return []
    dated = [at for at, one in timed.items() if one.when and one.when.isdigit()]
    return [Year(int(timed[at].when or 0), at in read, place(at)) for at in [at for at in dated if at in read] or dated]


def may_be_years(points: Iterable[str | None]) -> bool:
    """ "Gauged 19" beside "Gauged 24" is two surveys, where "Gauged 1" beside "Gauged 2" is two readings."""
    numbers = sorted({int(point) for point in points if point and point.isdecimal()})
    return len(numbers) > 1 and numbers[0] > 9 and numbers[-1] < 100 and numbers[1] - numbers[0] > 1


def figures(text: pl.Series) -> pl.Series:
    """Near enough to judge a column by. The readings themselves are typed with more care."""
    found = text.str.extract(r"^\s*(\d*[.,]?\d+)\s*(?:mm|in|\"|[RS])?\s*$").str.replace(",", ".", literal=True)
    return found.cast(pl.Float64, strict=False).replace(0, None)


def may_count(text: str) -> bool:
    """Whether a header may as well number the readings as hold them."""
    return plain_words(text) in ("reading", "measurement", "gauged")


def is_counting(text: pl.Series) -> bool:
    """Whether the values go up by one, starting again at 0 or 1 if they start again."""
    numbers = text.drop_nulls().str.strip_chars().cast(pl.Int64, strict=False)
    if numbers.is_empty() or numbers.has_nulls():
        return False
    follows = (numbers.diff() == 1).fill_null(False)
    starts = numbers.is_in([0, 1])
    return (follows | starts).all() or (len(numbers) > 4 and follows.slice(1).all())


def limit_meant(
    name: str,
    unit: str | None,
    text: pl.Series,
    built: pl.Series | None,
    readings: Sequence[pl.Series],
    headers: Iterable[str],
) -> str | None:
    """The field of a column headed only "Limit" or "Min. thk.", if its values leave no doubt."""
    values = figures(text)
    if unit == "pct":
        return None
    if name == "limit" and text.drop_nulls().str.contains("%", literal=True).all():
        return "max_diminution_mm" if text.null_count() < len(text) else None
    shares = values.clear() if built is None else (values / figures(built)).drop_nulls()
    if name == "limit":
        if shares.is_empty():
            return None
        is_loss, is_left = (shares <= _MOST_LOSS).all(), shares.is_between(_LEAST_LEFT, _MOST_LEFT).all()
        return "max_diminution_mm" if is_loss else "renewal_mm" if is_left else None
    beside_greatest = any(
        plain_words(one).removesuffix(" mm") in ("maximum", "maximum thickness", "t maximum") for one in headers
    )
    is_too_thick = 2 * (shares > _MOST_LEFT).sum() > len(shares)
    return None if beside_greatest or is_too_thick or _is_least_reading(values, readings, shares) else "renewal_mm"


def _is_least_reading(values: pl.Series, readings: Sequence[pl.Series], shares: pl.Series) -> bool:
    """Taken for the limit, the least reading would pass every plate."""
    if not readings:
        return False
    least = pl.min_horizontal(figures(one).alias(str(at)) for at, one in enumerate(readings))
    rows = pl.select(value=values, least=least).drop_nulls()
    runs = rows.group_by(pl.col("value").rle_id().alias("run")).agg(pl.col("value").first(), pl.col("least").min())
    ratio = runs["value"] / runs["least"]
    if ratio.is_empty() or (ratio > 1).any():
        return False
    if shares.is_empty():
        return 2 * (ratio > _MOST_LEFT).sum() > len(ratio)
    # A limit is much the same share of every plate.
    return ((ratio == 1).all() and len(ratio) + len(readings) > 2) or (
        (ratio > _MOST_LEFT).all() and (shares > _MOST_LEFT).any()
    )


def is_like_readings(text: pl.Series, readings: pl.Series) -> bool:
    """Whether most of a column is decimals near the readings beside them, as a second gauging would be."""
    if text.null_count() == len(text):
        return False
    some = pl.DataFrame({"text": text, "reading": readings}).drop_nulls("text").head(_SAMPLE)
    near = (figures(some["text"]) / figures(some["reading"])).is_between(_LEAST_LEFT, 1 / _LEAST_LEFT)
    alone = some["reading"].is_null() & figures(some["text"]).is_between(2, 50)
    return 2 * (near | alone).sum() > some.height and bool(some["text"].str.contains(r"\d[.,]\d").any())


def may_be_thicknesses(text: pl.Series) -> bool:
    """The same where there are no readings to go by: mostly decimals of a plate's size, in inches or millimetres."""
    some = text.drop_nulls().head(_SAMPLE)
    return 2 * figures(some).is_between(*_PLATE_SIZES).sum() > len(some) and some.str.contains(r"\d[.,]\d").any()


def holds_names(title: str, text: pl.Series, named: pl.Series) -> bool:
    """Whether an unknown column has words on rows that nothing else names."""
    if not may_be_place(title):
        return False
    return bool(text.filter(~named).str.contains(r"\p{L}").any())


def names_single_plates(text: pl.Series) -> bool:
    return not text.has_nulls() and len(text) <= 2 * _MOST_READINGS * text.n_unique()

"""Which figures of one scanned page its own arithmetic confirms.

A recogniser misreads a digit with high confidence, so confidence never confirms a figure. Low confidence only asks
for a second witness. One sum survives the same misreading in two cells (19.9 and 19.5 as 14.9 and 14.5), and a sum
taken without its sign survives 15.0 read as 15.8 under 15.4.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from hullgauge.intake.files.sheet import Cell
from hullgauge.intake.values.numbers import split_mark

GAUGED, BUILT, RENEWAL = "gauged_mm", "as_built_mm", "renewal_mm"
LOSS, PERCENT, REMAINING = STATED = "stated_diminution_mm", "stated_diminution_pct", "stated_remaining_mm"
# A cell is steady if two readings of it agreed with this confidence, and clear with that.
STEADY, CLEAR = 0.6, 0.95

_FIGURE = re.compile(r"([-+]?(?:\d{1,6}(?:[.,]\d{1,4})?|[.,]\d{1,4})) ?(?:mm|%|\")?")
# Limits that follow from the as-built thickness, by a share of it or by a margin under it.
_FOLLOWING = ("max_diminution_mm", RENEWAL, "net_mm")


class Figure(NamedTuple):
    cell: Cell
    text: str
    confidence: float

    @property
    def value(self) -> Decimal | None:
        return figure_in(self.text)


Entry = Mapping[str, Figure]
"""A reading and the figures that go with it, by field. Blank cells are left out."""


def figure_in(text: str) -> Decimal | None:
    found = _FIGURE.fullmatch(split_mark(text.replace("−", "-"))[0])
    return Decimal(found[1].replace(",", ".")) if found else None


def confirmed_cells(entries: Sequence[Entry]) -> set[Cell]:
    losses = [value for entry in entries for name in (LOSS, PERCENT) if (value := _value(entry, name))]
    # Some firms write every loss as a negative.
    sign = -1 if 2 * sum(loss < 0 for loss in losses) > len(losses) else 1
    cells: set[Cell] = set()
    for entry in entries:
        cells.update(entry[name].cell for name in _by_sums(entry, entries, sign))
    for entry in entries:
        others = (name for name in entry if name not in (GAUGED, BUILT, *STATED))
        cells.update(entry[name].cell for name in others if _has_like(entry, name, entries))
    return cells


def _by_sums(entry: Entry, page: Sequence[Entry], sign: int) -> Iterator[str]:
    sums = _sums(entry, sign)
    held = [name for name, holds in sums.items() if holds]
    # A sum that fails is excused only where its own cell was read badly.
    if not held or any(not holds and entry[name].confidence >= CLEAR for name, holds in sums.items()):
        return
    if len(held) == 1:
        base = RENEWAL if held == [REMAINING] else BUILT
        least = min(entry[name].confidence for name in (GAUGED, base, *held))
        if least < (STEADY if _has_like(entry, base, page) else CLEAR):
            return
    if _has_lost_its_points(entry, page):
        return
    yield GAUGED
    if REMAINING in held:
        yield RENEWAL
    # No sum of a CSR form holds the as-built thickness. It must stand over the renewal thickness as on another row.
    if held != [REMAINING] or (BUILT in entry and _has_like(entry, RENEWAL, page) and _is_steady(entry[BUILT])):
        yield BUILT


def _has_lost_its_points(entry: Entry, page: Sequence[Entry]) -> bool:
    """18.5 less 16.8 is 1.7, and 185 less 168 is 17."""
    pointed = [value for other in page if (value := _value(other, GAUGED)) and _step(value) < 1]
    gauged = _value(entry, GAUGED)
    return bool(gauged and pointed and _step(gauged) == 1 and gauged > 2 * median(pointed))


def _sums(entry: Entry, sign: int) -> dict[str, bool]:
    """Whether each sum holds to the last digit printed. One too coarse to fix the reading's last digit is left out."""
    gauged, built, renewal = (_value(entry, name) for name in (GAUGED, BUILT, RENEWAL))
    loss, percent, remaining = (_value(entry, name) for name in STATED)
    sums: dict[str, bool] = {}
    if not gauged or gauged < 0:
        return sums
    if built and loss is not None:
        sums[LOSS] = sign * loss == built - gauged
    if built and percent is not None:
        # A sheet may cut a percentage short instead of rounding it.
        true, step = 100 * (built - gauged) / built, _step(percent)
        holds = -step / 2 <= abs(true) - abs(percent) < step and true * percent * sign >= 0
        if not holds or sums.get(LOSS) or 3 * step * built < 200 * _step(gauged):
            sums[PERCENT] = holds
    if renewal and remaining is not None:
        sums[REMAINING] = remaining == gauged - renewal
    return sums


def _has_like(entry: Entry, name: str, page: Sequence[Entry]) -> bool:
    """Whether another cell bears this one out: by the same figure, or the same share or margin of its plate."""
    own, value, built = entry[name], _value(entry, name), _value(entry, BUILT)
    if value is None or not _is_steady(own):
        return False
    if name == "renewed_mm":
        return value == built
    for other in (other for other in page if name in other and other[name].cell != own.cell):
        theirs, their_built = _value(other, name), _value(other, BUILT)
        if theirs is None:
            continue
        if name not in _FOLLOWING or not built or "%" in own.text:
            if theirs == value:
                return True
        elif built == their_built and value == theirs:
            # The same print may be misread in the same way twice.
            if value < built and (_shares(value, built) or min(own.confidence, other[name].confidence) >= CLEAR):
                return True
        elif (
            their_built
            and value < built
            and (
                (value == theirs if name == "max_diminution_mm" else built - value == their_built - theirs)
                or _shares(value, built) & _shares(theirs, their_built)
            )
        ):
            return True
    return False


def _shares(limit: Decimal, built: Decimal) -> set[int]:
    """The whole percentages of the as-built thickness that print as this limit."""
    nearest = round(100 * limit / built)
    return {share for share in range(nearest - 1, nearest + 2) if abs(built * share / 100 - limit) <= _step(limit) / 2}


def _is_steady(figure: Figure) -> bool:
    return figure.confidence >= STEADY


def _value(entry: Entry, name: str) -> Decimal | None:
    return entry[name].value if name in entry else None


def _step(value: Decimal) -> Decimal:
    """What one unit of its last digit is worth."""
    return Decimal(1).scaleb(int(value.as_tuple().exponent))

"""A workbook for a firm to fill in, which reads back as a gauging report."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from hullgauge.catalogue import COLUMNS, vocabulary
from hullgauge.catalogue.inputs import PLACES
from hullgauge.intake.layouts.blocks import RESULTS_MARK
from hullgauge.reports.export import Workbook
from hullgauge.reports.gauging_list import Entry, Need
from hullgauge.rules.scope import survey
from hullgauge.warehouse.fetch import Row

if TYPE_CHECKING:
    from hullgauge.trends.scope import ShipScope

FEWEST_POINTS, MOST_POINTS = 2, 30

_LIMITS = ("corrosion_addition_mm", "voluntary_addition_mm", "renewal_mm", "max_diminution_mm", "max_diminution_pct")
_LISTS = {name: COLUMNS[name].values for name in ("side", "member", "zone", "coating")} | {"kind": vocabulary.KINDS}
# The reader passes over these two headers. Under any other, the text would be taken for a remark or a place.
_WHY, _WHERE = "Why listed", "For reference"
# And so it takes this one for a place, as it would the title that the item first stood under.
_TITLE = "Place"
_SPARE_ROWS = 2000


def add_gauging_sheet(
    book: Workbook, name: str, ship: Row | None, entries: Sequence[Entry], points: int | None
) -> None:
    """With `points` columns for readings, or as many as an entry needs. Rows left blank are not loaded.

    A listed item's limit is on record, and is shown only in words: read back, a copy would outlive a correction.
    """
    points = points or min(max([FEWEST_POINTS, *(entry.readings for entry in entries)]), MOST_POINTS)
    places = _places_to_state(entries)
    headers = _headers(entries, places, points)
    if not all(_states(entry, place) for entry in entries for place in places):
        entries = _names_together(entries, places)
    lines = [line for entry in entries for line in _lines(entry, places, points)]
    sheet = book.sheet(name, [_width(header, lines) for header in headers])
    top = _add_particulars(book, sheet, ship)
    book.table(sheet, top, headers, ())
    sheet.freeze_panes(top + 1, 2)
    first, wanted = headers.index("gauged_mm 1"), book.book.add_format({"bg_color": "#fff4cc", "border": 7})
    for row, line in enumerate(lines, top + 1):
        book.put(sheet, row, [line.get(header) for header in headers])
        for column in range(first, first + line["shaded"]):
            sheet.write_blank(row, column, None, wanted)
    for column, header in enumerate(headers):
        if header in _LISTS:
            letter = chr(ord("A") + list(_LISTS).index(header))
            rule = {"validate": "list", "source": f"=Lists!${letter}$1:${letter}${len(_LISTS[header])}"}
            sheet.data_validation(top + 1, column, top + len(lines) + _SPARE_ROWS, column, rule)


def _add_particulars(book: Workbook, sheet: Any, ship: Row | None) -> int:
    """Returns the row for the header. The type of survey is the firm's to state, since verdicts turn on it."""
    book.put(sheet, 0, ["Thickness measurement report"], book.bold)
    particulars: list[tuple[str, Any]] = [
        ("Ship's name:", ship and ship["name"]),
        ("IMO number:", ship and ship["imo"]),
    ]
    particulars += [(label, None) for label in ("Survey date:", "Survey type:", "Firm:", "Report no:")]
    for row, pair in enumerate([*particulars, ("Blank readings:", "not gauged")], 1):
        book.put(sheet, row, pair)
        if pair[0] == "Survey date:":
            sheet.write_blank(row, 1, None, book.day)
        if pair[0] == "Survey type:":
            sheet.data_validation(row, 1, row, 1, {"validate": "list", "source": list(vocabulary.SURVEY_TYPES)})
    return len(particulars) + 3


def _headers(entries: Sequence[Entry], places: Sequence[str], points: int) -> list[str]:
    """For a ship, the columns that only an added row needs come last."""
    readings = [f"gauged_mm {point + 1}" for point in range(points)]
    if not entries:
        described = ("member", *PLACES, "zone", "as_built_mm", *_LIMITS)
        return ["item", "side", *described, *readings, "kind", "renewed_mm", "coating", "remarks"]
    pitting = ["pitting_pct"] if any(entry.kind == "pit" for entry in entries) else []
    for_new_rows = [name for name in ("space", "section", "max_diminution_mm") if name not in places]
    point = ["point"] if any(_named_points(entry, points) for entry in entries) else []
    to_fill = ("kind", *point, *readings, "renewed_mm", "coating", *pitting, "remarks")
    return ["item", "side", *places, _WHY, "as_built_mm", *to_fill, _WHERE, "member", *for_new_rows]


def _states(entry: Entry, place: str) -> str | None:
    naming = entry.naming
    return (naming.setting if naming.is_shared else None) if place == _TITLE else naming.places.get(place)


def _places_to_state(entries: Sequence[Entry]) -> list[str]:
    """Those that every row has, or that a shared name needs. A blank may be read as the place above it."""
    shared = [entry for entry in entries if entry.naming.is_shared]
    return [
        place
        for place in (*PLACES, _TITLE)
        if all(_states(entry, place) for entry in entries) or any(_states(entry, place) for entry in shared)
    ]


def _names_together(entries: Sequence[Entry], places: Sequence[str]) -> list[Entry]:
    """Rows of one name that leave a place blank must lie under the same one, or it is taken to tell them apart."""
    groups: dict[object, list[Entry]] = defaultdict(list)
    for at, entry in enumerate(entries):
        is_placed = all(_states(entry, place) for place in places)
        groups[at if is_placed else entry.item["item"]].append(entry)
    return [entry for group in groups.values() for entry in group]


def _lines(entry: Entry, places: Sequence[str], points: int) -> Iterator[dict[str, Any]]:
    """As many rows as it takes to hold the entry's readings."""
    item = entry.item
    line = {name: item[name] for name in ("item", "side", "as_built_mm")}
    line |= {place: _states(entry, place) for place in places}
    line |= {"kind": entry.kind, _WHY: entry.remark, _WHERE: _notes(entry, places)}
    if entry.naming.member_is_stated and item["member"] != "other":
        line["member"] = item["member"]
    named: Sequence[str | None] = _named_points(entry, points) or (None,)
    each = -(-entry.readings // len(named))
    for point in named:
        for taken in range(0, each, points):
            yield line | {"point": point, "shaded": min(points, each - taken) if entry.need != Need.OPTIONAL else 0}


def _named_points(entry: Entry, columns: int) -> list[str]:
    """The points that failed, each to have a row, unless they are the numbers of the entry's own columns."""
    failed = entry.points.split(", ") if entry.points else []
    return [] if set(failed) <= {str(point + 1) for point in range(min(columns, entry.readings))} else failed


def _notes(entry: Entry, places: Sequence[str]) -> str | None:
    """Where the item is, as far as its name and columns do not say, and its limit."""
    item, naming = entry.item, entry.naming
    known = {name: item[name] for name in ("space", "section") if item[name]} | naming.places
    said = [
        f"{text}." if name in text.lower() else f"{name.capitalize()} {text}."
        for name, text in known.items()
        if not (name in places and _states(entry, name))
    ]
    if (title := naming.title or naming.setting) and title not in item["item"]:
        said.append(f"Under {title}.")
    if item["renewal_mm"]:
        said.append(f"Limit {item['renewal_mm']:.2f} mm.")
    return " ".join(said) or None


def _width(header: str, lines: Sequence[dict[str, Any]]) -> int:
    longest = max((len(str(line.get(header) or "")) for line in lines), default=0)
    return max(min(longest + 2, 70), len(header) + 2, {"item": 22, "side": 14, "remarks": 30}.get(header, 12))


def add_scope_sheet(book: Workbook, ship: Row, scope: ShipScope) -> None:
    sheet = book.sheet("Scope", (28, 70, 10, 10, 14, 50))
    book.put(sheet, 0, [RESULTS_MARK])
    book.put(sheet, 1, [f"{ship['name']}, IMO {ship['imo']}. {scope.heading}"], book.bold)
    book.put(sheet, 2, [f"{scope.note} The surveyor settles the extent, and sees to what is not_checkable."])
    book.put(
        sheet, 3, ["On Readings, give the survey's date and type, and fill in the shaded cells. Add rows at will."]
    )
    book.table(sheet, 5, survey.COLUMNS, ())
    wrapped = book.book.add_format({"text_wrap": True, "valign": "top"})
    for at, row in enumerate(scope.rows, 6):
        book.put(sheet, at, [row[name] for name in survey.COLUMNS], wrapped)


def add_lists(book: Workbook) -> None:
    """The words of the drop-down lists, which are too long to be written into the cells' rules."""
    sheet = book.sheet("Lists")
    for row in range(max(map(len, _LISTS.values()))):
        book.put(sheet, row, [words[row] if row < len(words) else None for words in _LISTS.values()])
    sheet.hide()

"""Which kind of plain table a header is of: a row a reading, a register, decisions, or a gauge logger's export."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from hullgauge.catalogue.inputs import FIELDS, LIMIT_FIELDS, REQUIRED
from hullgauge.intake.files.sheet import Row
from hullgauge.intake.layouts.choice import VAGUE_LIMITS, this_survey
from hullgauge.intake.layouts.decisions import decision_columns, is_answer_sheet
from hullgauge.intake.layouts.finder.mapping import ColumnMap
from hullgauge.intake.layouts.headers import Header, header, only_unit
from hullgauge.intake.options import Options
from hullgauge.intake.values.words import plain_words

# What may name the items where nothing better does.
LOOSE_NAMES = ("description", "location", "position")
_READER_FIELDS = ("stated_diminution", "stated_remaining", "unit", "mark", "identifier", "thickness", *VAGUE_LIMITS)
_REPORT_ONLY = {"survey_date", "survey_type", "point", "kind", "renewed_mm", "report_no", "stated_diminution"}
_REPORT_ONLY |= {"proposed_mm"}
# A register that only retires ships or steel needs no more than these.
_RETIRING = {"ships": ("imo", "retired"), "structure": ("imo", "item", "side", "retired")}


def required(kind: str, fields: Collection[str]) -> tuple[str, ...]:
    """The columns that a table with these fields must have."""
    if kind == "decisions" and is_answer_sheet(fields):
        return ("imo", "by")
    describes = set(fields) & set(REQUIRED[kind]) - {"imo", "name", "item", "side"}
    return _RETIRING[kind] if "retired" in fields and kind in _RETIRING and not describes else REQUIRED[kind]


@dataclass
class PlainHeader:
    kind: str
    texts: Row
    columns: dict[int, Header]
    height: int = 1
    layout: str = ""
    grid: bool = False
    unclear: list[int] = field(default_factory=list)
    """Columns headed only "thickness", where that may be as-built or gauged."""
    earlier: dict[int, Header] = field(default_factory=dict)
    rivals: list[int] = field(default_factory=list)
    is_our_list: bool = False
    """Whether it heads a list of our own results, on which decisions are ticked off."""
    sides_in_names: bool = False
    items_are_named: bool = False
    """Whether the item column holds names, where a form's only numbers the plates of the member beside it."""

    def at(self, name: str) -> list[int]:
        return [column for column, found in self.columns.items() if found.field == name]

    @property
    def fields(self) -> set[str]:
        return {found.field for found in self.columns.values() if found.field}

    @property
    def missing(self) -> list[str]:
        """Required columns that nothing else can supply. A logger's identifier may hold the side."""
        needed = [name for name in required(self.kind, self.fields) if name != "imo" or self.kind == "ships"]
        if self.kind == "report":
            needed = ["item", "gauged_mm", *(("side",) if "as_built_mm" in self.fields else ())]
        sided = (
            {"side"}
            if self.sides_in_names or any(self.columns[column].side for column in self.at("gauged_mm"))
            else set()
        )
        return [name for name in needed if name not in self.fields | sided]

    @property
    def certain(self) -> bool:
        """Whether this is surely no IACS form, whose readings stand under P and S with no ship or date beside."""
        ours = any(text.lower() == "as_built_mm" for text in self.texts)
        told = (
            self.kind != "report" or ours or self.items_are_named or bool({"side", "imo", "survey_date"} & self.fields)
        )
        return bool(self.unclear) or (told and not self.missing)


def plain_header(mapped: ColumnMap, options: Options, height: int = 1) -> PlainHeader | None:
    """None unless these are a plain table's columns. Only a column with a text of its own counts."""
    pieces = {at: own for at, own in mapped.pieces.items() if own}
    row = [_name(pieces.get(at, ())) for at in range(mapped.width)]
    if len(pieces) < 2 or not (found := _of_kind(row, {at: mapped.columns[at] for at in pieces}, options)):
        return None
    if found.kind in ("ships", "decisions"):
        found.columns = {
            at: one._replace(unit=mapped.columns[at].unit or one.unit) for at, one in found.columns.items()
        }
    found.height, found.layout = height, mapped.layout
    return found


def _name(pieces: Sequence[str]) -> str:
    """A column's header without the unit that stands under it."""
    return " ".join([*pieces[:1], *(text for text in pieces[1:] if not only_unit(text))])


def _of_kind(row: Row, items: dict[int, Header], options: Options) -> PlainHeader | None:
    if decided := decision_columns(row, items, options):
        return PlainHeader("decisions", row, decided)
    items, earlier, rivals = this_survey(_as_mapped(row, _without_namesakes(row, _without_our_hints(row, items))))
    fields = {found.field for found in items.values()}
    if "same_as" in fields and len(fields & {"imo", "item", "side"}) > 1:
        return PlainHeader("matches", row, _kept(items, FIELDS["matches"]))
    if not fields & {"gauged_mm", "as_built_mm", "thickness", "item"}:
        ships = {column: header(text, options, ships=True) for column, text in enumerate(row) if text}
        if (
            len({found.field for found in ships.values()} & {"imo", "ship_type", "rule_set", "delivered", "retired"})
            >= 2
        ):
            return PlainHeader(
                "ships", row, _kept(_without_namesakes(row, ships), (*FIELDS["ships"], "retired", "ignore"))
            )
    if "item" not in fields:
        for stand_in in ("identifier", *LOOSE_NAMES):
            if stand_in in fields:
                items, fields = _renamed(items, stand_in, "item"), fields | {"item"}
                break
    if grid := _grid(row, items, options):
        return grid
    unclear = []
    if "thickness" in fields and "gauged_mm" not in fields:
        if fields & {"member", *LIMIT_FIELDS} and not fields & {"as_built_mm", *_REPORT_ONLY}:
            unclear = [column for column, found in items.items() if found.field == "thickness"]
        else:
            items, fields = _renamed(items, "thickness", "gauged_mm"), fields | {"gauged_mm"}
    if "space" not in fields:
        items = _renamed(items, "location", "space")
    kind = "report" if fields & {"gauged_mm", *_REPORT_ONLY} else "structure"
    known = (*FIELDS[kind], *_READER_FIELDS, "ignore", "derived", "proposed_mm")
    if kind == "structure":
        items = _renamed(items, "remarks", "ignore")
    found = PlainHeader(kind, row, _kept(items, known), unclear=unclear, earlier=earlier, rivals=rivals)
    core = found.fields & {"item", "side", "member", "as_built_mm", "gauged_mm"}
    return found if len(core) >= 2 else None


def _without_our_hints(row: Row, found: dict[int, Header]) -> dict[int, Header]:
    """Workbooks that `hullgauge template` wrote before remarks were read tell the firm things under these headers."""
    hints = [at for at, pair in enumerate(pairwise(row)) if pair in (("Remarks", "as_built_mm"), ("Notes", "member"))]
    return found | dict.fromkeys(hints, Header("ignore")) if len(hints) == 2 and "gauged_mm 1" in row else found


def _without_namesakes(row: Row, found: dict[int, Header]) -> dict[int, Header]:
    """Beside a column headed `survey_date`, one headed "Date" is something else. Thicknesses get no such benefit."""
    exact = {
        one.field for column, one in found.items() if row[column].lower() == one.field and "_mm" not in row[column]
    } - {"remarks", "mark"}
    return {
        column: Header(None) if one.field in exact and row[column].lower() != one.field else one
        for column, one in found.items()
    }


def _as_mapped(row: Row, found: dict[int, Header]) -> dict[int, Header]:
    """The columns that a profile maps to readings leave no place for a rival, and "C" after "A" and "B" is no side."""
    mapped = {at: one for at, one in found.items() if one.mapped and one.field == "gauged_mm"}
    if not mapped:
        return found
    rivals = [at for at, one in found.items() if one.field == "gauged_mm" and not (one.mapped or one.side or one.point)]
    if any(one.field == "side" for one in found.values()) or not all(one.side for one in mapped.values()):
        sided = {at: one for at, one in mapped.items() if one.side}
        found = found | {
            at: one._replace(side=None, point=row[at] if len(mapped) > 1 else None) for at, one in sided.items()
        }
    return found | dict.fromkeys(rivals, Header(None))


def _grid(row: Row, items: dict[int, Header], options: Options) -> PlainHeader | None:
    """An identifier, then columns of readings headed 1, 2, 3 or A, B, C."""
    first = 0 if options.grid_identifier and row[0] == "" else min(items)
    remarks = {column: found for column, found in items.items() if found.field == "remarks"}
    rest = [column for column in items if column != first and column not in remarks]
    named = first in items and (items[first].field == "item" or plain_words(row[first]) == "row")
    if not (named or options.grid_identifier) or not all(re.fullmatch(r"\d{1,3}|[A-Z]{1,2}", row[at]) for at in rest):
        return None
    labels = [row[column] for column in rest]
    if len(rest) < 2 or labels[0].lstrip("0") not in ("", "1", "A", "P") or len(set(labels)) < len(labels):
        return None
    sides = set(labels) <= {"P", "S", "C"}
    columns = {at: Header("gauged_mm", None, *((row[at], None) if sides else (None, row[at]))) for at in rest}
    return PlainHeader("report", row, {first: Header("item")} | columns | remarks, grid=True)


def _renamed(items: dict[int, Header], old: str, new: str) -> dict[int, Header]:
    return {column: found._replace(field=new) if found.field == old else found for column, found in items.items()}


def _kept(items: dict[int, Header], known: tuple[str, ...]) -> dict[int, Header]:
    return {column: found for column, found in items.items() if found.field in known}

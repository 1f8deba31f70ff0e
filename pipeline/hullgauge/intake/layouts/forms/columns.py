"""What the columns of a form hold: each column of readings, with the names, sizes and figures that go with it."""

from __future__ import annotations

import re
from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from hullgauge.intake.files.sheet import Row
from hullgauge.intake.layouts import choice
from hullgauge.intake.layouts.finder.mapping import LABELS, ColumnMap
from hullgauge.intake.layouts.forms.captions import captioned, is_caption
from hullgauge.intake.layouts.headers import Header, looks_important
from hullgauge.intake.values.places import may_be_place

_PER_READING = ("gauged_mm", "stated_diminution", "stated_remaining", "derived", "mark", "ignore")


@dataclass
class Gauged:
    """One column of readings, and the columns that go with it."""

    column: int
    header: Header
    fields: dict[str, int]
    units: dict[str, str]
    labels: dict[str, list[int]]
    marks: list[int]
    section: str | None = None
    frame: str | None = None
    part: str | None = None
    unknown: dict[int, str] = field(default_factory=dict)
    """Columns that are not understood, with their headers."""
    leading: dict[int, str] = field(default_factory=dict)
    """Those of them that stand where names do, before the figures."""
    hidden: bool = False
    remarks: list[int] = field(default_factory=list)
    states_renewal: bool = False
    """Whether its `renewed_mm` stands under that very name or a profile's."""


@dataclass(eq=False)
class Heads:
    """All that a header says. The pages of a file mostly share one."""

    gauged: list[Gauged]
    texts: dict[int, str]
    earlier: dict[int, Header]
    rivals: list[int]
    """Columns that each claim to be the same reading."""
    important: list[int]
    """Columns that are not understood, whose headers speak of readings or limits."""
    stray: int | None
    """An unheaded column just right of the last readings."""
    unread: list[int]
    """Columns among the known ones, or next to them, whose headers do not tell whether they matter."""
    settled: frozenset[int]
    """Columns that are understood or hidden. Any other may turn out to hold remarks."""
    ignored: list[int]
    layout: str

    @cached_property
    def readings(self) -> tuple[int, ...]:
        return tuple(one.column for one in self.gauged)

    @cached_property
    def built(self) -> tuple[int, ...]:
        return tuple({one.fields["as_built_mm"]: 0 for one in self.gauged if "as_built_mm" in one.fields})

    @cached_property
    def remarks(self) -> tuple[int, ...]:
        return tuple(sorted({at for one in self.gauged for at in one.remarks}))

    @cached_property
    def labels(self) -> tuple[int, ...]:
        return tuple(sorted({at for one in self.gauged for at in _naming(one)}))

    @cached_property
    def first_labels(self) -> tuple[int, ...]:
        known = [at for columns in self.gauged[0].labels.values() for at in columns]
        return tuple(sorted(known or self.gauged[0].leading))

    @cached_property
    def blocks(self) -> list[list[int]]:
        """The columns of readings that are of one plate, as indices of `gauged`."""
        blocks: dict[object, list[int]] = defaultdict(list)
        for at, one in enumerate(self.gauged):
            blocks[one.section, one.frame, one.part, str(one.labels), one.fields.get("as_built_mm")].append(at)
        return list(blocks.values())

    @cached_property
    def shape(self) -> str:
        """The same for headers that differ only in the frames that their captions name."""
        columns = [replace(one, section=None, frame=None) for one in self.gauged]
        return repr((columns, self.blocks, self.earlier, self.stray, self.rivals))

    def first_label(self, row: Row) -> str:
        return next((row[at] for at in self.first_labels if row[at]), "")


def _naming(one: Gauged) -> list[int]:
    return [
        *(at for columns in one.labels.values() for at in columns),
        *(at for at, text in one.leading.items() if text or not one.labels),
    ]


@lru_cache(maxsize=256)
def heads_of(mapped: ColumnMap, hidden: frozenset[int]) -> Heads | None:
    """None unless these are a form's columns."""
    texts = mapped.texts
    columns, earlier, rivals = choice.this_survey(mapped.columns)
    columns = {
        at: one._replace(field="item") if one.field == "identifier" else one for at, one in columns.items() if one.field
    }
    visible = {one.field for at, one in columns.items() if at not in hidden}
    # A bare "thickness" is the reading only beside an as-built one.
    if "gauged_mm" not in visible and any(one.field == "as_built_mm" for one in columns.values()):
        columns = {
            at: one._replace(field="gauged_mm") if one.field == "thickness" else one for at, one in columns.items()
        }
    last, stray = max(texts), None
    if last in columns and columns[last].field == "gauged_mm" and last + 1 < mapped.width:
        stray = last + 1
        columns[stray] = Header("mark")
    gauged = _pair_up(columns, mapped.captions, hidden)
    unknown = {at: text for at, text in texts.items() if at not in columns and at not in earlier}
    known = [at for at, one in (columns | earlier).items() if texts.get(at) or one.field != "mark"]
    if gauged:
        _share_unknown(gauged, {at: text for at, text in unknown.items() if at not in hidden}, known)
    if not _is_form(gauged):
        return None
    for one in gauged:
        one.hidden = one.column in hidden
    rivals = rivals or _rivals([one for one in gauged if not one.hidden], mapped.origins)
    important = [at for at, text in unknown.items() if looks_important(text)]
    unread = [at for at, text in unknown.items() if text and at <= max(known) + 1 and at not in (*important, *hidden)]
    settled = frozenset(at for at in (*columns, *earlier) if at != stray).union(hidden)
    ignored = [at for at, one in columns.items() if one.field == "ignore"]
    return Heads(gauged, texts, earlier, rivals, important, stray, unread, settled, ignored, mapped.layout)


def _is_form(gauged: list[Gauged]) -> bool:
    if not gauged:
        return False
    first, has_sides = gauged[0], any(one.header.side for one in gauged)
    if not all(one.labels for one in gauged):
        return has_sides and "as_built_mm" in first.fields and all(one.labels or one.leading for one in gauged)
    # A table with a column of sides and only its member for a name is a plain one that lacks its item column.
    has_side_column = set(first.labels) != {"member"} and any("side" in one.fields for one in gauged)
    is_positional = bool({"position", "frame"} & set(first.labels)) and "as_built_mm" in first.fields
    return has_sides or has_side_column or is_positional


def _rivals(gauged: list[Gauged], origins: dict[int, int]) -> list[int]:
    """Columns that are headed apart, yet each claim to be the same reading of the same plate."""
    if choice.may_be_years(one.header.point for one in gauged if not one.header.mapped):
        return [one.column for one in gauged]
    claims: dict[object, list[int]] = defaultdict(list)
    for one in gauged:
        reading = (one.header.side, one.header.point, one.header.phase)
        claims[one.section, one.frame, one.part, str(one.labels), reading].append(one.column)
    apart = (columns for columns in claims.values() if columns[-1] - columns[0] >= len(columns))
    return sorted(at for columns in apart if len({origins.get(at) for at in columns}) > 1 for at in columns)


def _share_unknown(gauged: list[Gauged], unknown: dict[int, str], known: list[int]) -> None:
    """Scratch columns stand apart to the right. A header that each block has is the nearest block's."""
    edge = max(known) + 1
    edge += not unknown.get(edge)  # The last figures may have an unheaded column for their marks.
    while re.search(r"[^\W\d]{2}", unknown.get(edge, "")):
        edge += 1
    within = {
        at: text for at, text in unknown.items() if at < edge and (text or at < min(known)) and may_be_place(text)
    }
    times = Counter(within.values())
    figures = min(at for one in gauged for at in one.fields.values())
    for one in gauged:
        start = min(at for name, at in one.fields.items() if name.endswith("_mm"))
        nearest = {
            text: min((at for at in within if within[at] == text), key=lambda at: abs(at - start)) for text in times
        }
        one.unknown = {at: text for at, text in within.items() if not text or nearest[text] == at}
        one.leading = {at: text for at, text in one.unknown.items() if at < (start if times[text] > 1 else figures)}


def _pair_up(columns: dict[int, Header], captions: dict[int, list[str]], hidden: Collection[int]) -> list[Gauged]:
    blocks = _split(columns)
    homes = Counter(name for block in blocks for name in {str(columns[at].field) for at in block})
    shared = [at for at, one in columns.items() if homes[str(one.field)] == 1 and one.field not in _PER_READING]
    texts = _captions_by_block(blocks, captions)
    paired = []
    for number, (block, caption) in enumerate(zip(blocks, texts, strict=True), 1):
        section, frame, part = captioned(caption, number, several=len(blocks) > 1)
        for at in block:
            if columns[at].field == "gauged_mm":
                # Of two like columns the first counts, so those in sight go first.
                beside = sorted({*block, *shared}, key=lambda other: (other in hidden, other))
                one = _companions(at, {other: columns[other] for other in beside})
                one.section, one.frame, one.part = section, frame, part
                paired.append(one)
    return paired


def _split(columns: dict[int, Header]) -> list[list[int]]:
    """Side-by-side blocks. A new one starts where a header comes round again."""
    blocks: list[list[int]] = [[]]
    seen: set[Header] = set()
    for at, found in columns.items():
        repeats = found in seen and columns.get(at - 1) != found
        if (
            repeats
            and found.field not in (*_PER_READING[1:], "remarks")
            and any(one.field == "gauged_mm" for one in seen)
        ):
            blocks.append([])
            seen = set()
        blocks[-1].append(at)
        seen.add(found)
    return blocks


def _captions_by_block(blocks: list[list[int]], captions: dict[int, list[str]]) -> list[str]:
    texts: list[list[str]] = [[] for _ in blocks]
    for at, found in sorted(captions.items()):
        texts[sum(at >= block[0] for block in blocks[1:])] += found
    # The frame number follows the words, in whichever cell it stands.
    ordered = (sorted(dict.fromkeys(found), key=lambda text: not is_caption(text)) for found in texts)
    return [" ".join(found) for found in ordered]


def _companions(at: int, columns: dict[int, Header]) -> Gauged:
    own = columns[at]
    one = Gauged(at, own, {"gauged_mm": at}, {"gauged_mm": own.unit} if own.unit else {}, {}, [])
    readings = [column for column, found in columns.items() if found.field == "gauged_mm"]
    for column, found in columns.items():
        name = str(found.field)
        if found.side not in (None, own.side) or name in ("gauged_mm", "derived", "ignore", "thickness"):
            continue
        if name in LABELS:
            insort(one.labels.setdefault(name, []), column)
        elif name in ("mark", "remarks"):
            one.marks.append(column)
            one.remarks += [column] if name == "remarks" else []
        else:
            one.states_renewal |= name == "renewed_mm" and found.mapped
            if name.startswith("stated"):
                alone = sum(columns[other].side == own.side for other in readings) == 1
                is_its = any((found.point, found.phase)) and (found.point, found.phase) == (own.point, own.phase)
                if found.side != own.side or not (alone or is_its):
                    continue
                name += "_pct" if found.unit == "pct" else "_mm"
            one.fields.setdefault(name, column)
            if found.unit:
                one.units.setdefault(name, found.unit)
    return one

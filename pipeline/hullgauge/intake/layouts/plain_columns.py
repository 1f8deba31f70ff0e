"""Settle a plain table's columns by their values, and say which cannot be read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from hullgauge.catalogue.inputs import TITLES
from hullgauge.findings import Place
from hullgauge.intake.layouts import choice
from hullgauge.intake.layouts.finder import doubts
from hullgauge.intake.layouts.headers import Header, item_header, looks_important
from hullgauge.intake.layouts.plain_header import LOOSE_NAMES, PlainHeader
from hullgauge.intake.layouts.readings import side_in_name
from hullgauge.intake.layouts.remarks import REMARKS, remark_columns
from hullgauge.intake.layouts.repairs import PHASE, stage_columns
from hullgauge.intake.layouts.seen import Seen
from hullgauge.intake.values.numbers import factor
from hullgauge.intake.values.phases import NOT_DONE
from hullgauge.intake.values.times import EARLIER
from hullgauge.intake.values.words import plain_words

MAY_REPEAT = {"gauged_mm", "stated_diminution", "stated_remaining", "mark", "ignore", "derived", "identifier"}
MAY_REPEAT |= {"remarks", PHASE}
NUMBER_LIKE = r"^[\s'=\"(]*[-+]?[.,]?\d"

# One thickness written in two units differs by no more than their rounding.
_ROUNDING_MM = 0.2
_ANSWERED_NO = r"(?i)\b(?:done|completed?|carried out)\W+(?:no|n|false)$"


class Columns:
    """`header` and `cells` are as settled."""

    def __init__(self, seen: Seen, header: PlainHeader, row: int, cells: pl.DataFrame) -> None:
        self.sheet, self.findings, self.row = seen.sheet, seen.findings, max(row, 0)
        self.header, self.cells = replace(header, columns=dict(header.columns)), cells
        self.rivals, self.counters = list(header.rivals), list[int]()
        self.said: list[tuple[str, int]] = [("earlier", at) for at in header.earlier]
        self.questions = doubts.Questions(self.findings, header.layout, lambda at: self.places([at])[0])
        self.vague: list[int] = []
        """Columns headed as a limit or a least thickness, which their values do not settle."""
        self.held: list[int] = []
        """Rival columns of readings, of which each row keeps the thinnest."""
        self._prefer_visible()
        self._settle_readings()
        self._settle_limits()
        if header.kind == "report":
            self._take(stage_columns(cells, self.unknown), PHASE)
        self._settle_names()
        if header.kind == "report":
            self._settle_sides()
            self._settle_remarks()
        elif header.kind == "decisions":
            self._note_what_is_not_done()
        timed = header.earlier | {at: self.header.columns[at] for at in self.header.at("gauged_mm")}
        self.years = choice.years_of(timed, header.earlier, lambda at: self.places([at])[0])

    def places(self, columns: Iterable[int]) -> list[Place]:
        return [self.sheet.place(self.row, at, self.header.texts[at]) for at in columns]

    @property
    def unknown(self) -> dict[int, str]:
        """The columns in sight that are not understood, with their headers. One beside the readings holds marks."""
        header = self.header
        last = max(at for at, text in enumerate(header.texts) if text)
        unknown = {*range(last + 1)} - {*header.columns, *header.earlier} | {*header.at("identifier")}
        marks = {at + 1 for at in header.at("gauged_mm")}
        unknown -= {at for at in marks if not any(header.texts[at : at + 1])}
        # Numbered names on every row are neither marks nor notes in the margin.
        unheaded = (at for at, text in enumerate(header.texts) if not text and at not in header.columns)
        unknown |= {at for at in unheaded if _are_numbered_names(self.cells.to_series(at))}
        return {at: header.texts[at] for at in sorted(unknown - self.sheet.hidden_columns)}

    def _visible(self, name: str) -> list[int]:
        return [at for at in self.header.at(name) if at not in self.sheet.hidden_columns]

    def _take(self, columns: Iterable[int], name: str) -> None:
        for at in columns:
            self.header.columns[at] = self.header.columns.get(at, Header(None))._replace(field=name)

    def _prefer_visible(self) -> None:
        """A hidden limit or as-built thickness is still needed, unless another is in sight."""
        for at in self.sheet.hidden_columns & self.header.columns.keys():
            name = str(self.header.columns[at].field)
            if name not in MAY_REPEAT and self._visible(name):
                self._take([at], "ignore")

    def _settle_readings(self) -> None:
        header, texts = self.header, self.header.texts
        bare = [at for at in header.at("gauged_mm") if choice.may_count(texts[at]) and not header.columns[at].mapped]
        counters = [at for at in bare if choice.is_counting(self.cells.to_series(at))]
        if len(counters) < len(header.at("gauged_mm") + header.at("thickness")):
            self._take(counters, "ignore" if header.at("point") or len(counters) > 1 else "point")
        elif self.cells.height > 2:
            self.counters = counters
        if header.at("thickness") and not header.unclear:
            plain = [
                at for at in self._visible("thickness") if not {"average", "mean"} & set(plain_words(texts[at]).split())
            ]
            gauged = self._visible("gauged_mm")
            if not gauged:
                self._take(plain or header.at("thickness"), "gauged_mm")
            elif plain and all(at in bare and plain_words(texts[at]) != "gauged" for at in gauged):
                self.rivals = sorted(plain + gauged)
            for at in header.at("thickness"):
                del header.columns[at]
        if len(gauged := self._visible("gauged_mm")) == 2 and (copy := self._in_other_unit(*gauged)) is not None:
            self._take([copy], "ignore")
        numbered = [at for at in self._visible("gauged_mm") if not header.columns[at].mapped]
        if choice.may_be_years(header.columns[at].point for at in numbered) and not header.grid:
            self.rivals = numbered

    def _in_other_unit(self, one: int, other: int) -> int | None:
        """Of two columns that give the same thicknesses, the one that is not in millimetres."""
        first, second = self.header.columns[one], self.header.columns[other]
        units = {first.unit, second.unit}
        if len(units) < 2 or not units <= {"mm", "inch", "mil"} or first[2:4] != second[2:4]:
            return None
        left, right = (
            choice.figures(self.cells.to_series(at)) * float(factor(self.header.columns[at].unit, "mm"))
            for at in (one, other)
        )
        agree = (left.is_null() == right.is_null()).all() and ((left - right).abs() <= _ROUNDING_MM).all()
        return None if not agree else other if first.unit == "mm" else one

    def _settle_limits(self) -> None:
        header = self.header
        for at in [at for name in choice.VAGUE_LIMITS for at in header.at(name)]:
            found = header.columns.pop(at)
            built = next((self.cells.to_series(one) for one in header.at("as_built_mm")), None)
            readings = [self.cells.to_series(one) for one in header.at("gauged_mm")]
            meant = choice.limit_meant(
                str(found.field), found.unit, self.cells.to_series(at), built, readings, header.texts
            )
            if meant and meant not in header.fields:
                header.columns[at] = found._replace(field=meant)
                self.said += [(meant, at)] if found.field == "limit" else []
            else:
                self.vague.append(at)

    def _settle_names(self) -> None:
        """Names under a header that we do not know, where the item column is missing or has gaps."""
        header, item = self.header, self.header.at("item")
        numbers = self.cells.to_series(item[0]) if item else self.cells.to_series(0).clear(self.cells.height)
        if header.kind != "report" or not numbers.has_nulls():
            return
        unknown = self.unknown.items()
        found = [
            at for at, text in unknown if choice.holds_names(text, self.cells.to_series(at), numbers.is_not_null())
        ]
        if not item and not found:
            found = [at for at in header.at("member") if _are_numbered_names(self.cells.to_series(at))]
        if len(found) != 1 or not choice.names_single_plates(names := self.cells.to_series(found[0])):
            return
        whole = pl.concat_str(names.str.strip_chars(), numbers.alias("number"), separator=" ", ignore_nulls=True)
        self.cells = self.cells.with_columns(whole.alias(names.name))
        self._take(item, "ignore")
        self._take(found, "item")
        self.said.append(("loose", found[0]))

    def _settle_sides(self) -> None:
        if self.header.missing == ["side"]:
            names = self.cells.to_series(self.header.at("item")[0]).drop_nulls().unique()
            self.header.sides_in_names = any(map(side_in_name, names))

    def _settle_remarks(self) -> None:
        header = self.header
        taken = {*header.columns, *header.earlier, *self.sheet.hidden_columns}
        found = remark_columns(self.cells, {at: text for at, text in enumerate(header.texts) if at not in taken})
        self._take(found, REMARKS)
        self.said += [(REMARKS, at) for at in found]

    def _note_what_is_not_done(self) -> None:
        """A yard's sheet may say in a column of its own that a job was cancelled. That joins the decision's note."""
        unread = [at for at, text in enumerate(self.header.texts) if text and at not in self.header.columns]
        for at in unread:
            said = f"{self.header.texts[at]}: " + self.cells.to_series(at)
            says_so = self.cells.to_series(at).str.contains(NOT_DONE) | said.str.contains(_ANSWERED_NO)
            if says_so.any():
                note = self.cells.to_series(note_at := next(iter(self.header.at("note")), at))
                parts = [*([] if note_at == at else [pl.lit(note)]), pl.when(says_so).then(said)]
                joined = pl.concat_str(parts, separator="; ", ignore_nulls=True).replace("", None)
                self.cells = self.cells.with_columns(joined.alias(note.name))
                self._take([note_at], "note")

    def usable(self, dated: bool, date_given: bool) -> bool:
        """Whether the table can be read. Either way, the receipt or a question says what could not."""
        header, findings = self.header, self.findings
        unknown = [at for at, text in enumerate(header.texts) if text and at not in header.columns]
        unread = [at for at in unknown if at not in header.earlier]
        lacks_readings = header.kind == "structure" and dated and unknown and any(map(looks_important, header.texts))
        # A date given for a whole folder does not make a register a report.
        is_dated = dated or "survey_date" in header.fields or (date_given and "member" not in header.fields)
        if is_dated and self._ask_for_readings(unread, bool(lacks_readings)):
            return False
        if header.kind == "report" and not header.missing:
            self._ask_between_readings()
            self._ask_between_sizes()
            unread = [at for at in unread if at not in self.held]
        if header.unclear:
            cause = "The header does not say whether this thickness is as-built or gauged."
            advice = "Head it as_built_mm or gauged_mm, or map it under [columns] in a --profile."
            findings.add("error", "unclear_column", cause, advice, self.places(header.unclear))
        elif missing := header.missing or (["gauged_mm"] if lacks_readings else []):
            cause = f"The table looks like a {TITLES[header.kind]}, but has no column for {', '.join(missing)}."
            advice = "Add or rename the column, or use a --profile: [columns] maps headers, skip_sheets skips a sheet."
            findings.add("error", "missing_column", cause, advice, self.places(unknown or [min(header.columns)]))
        elif twice := self._twice():
            cause = f"More than one column reads as {twice}."
            advice = 'Rename one, or map it to "ignore" under [columns] in a --profile.'
            findings.add("error", "repeated_column", cause, advice, self.places(header.at(twice)))
        elif self.rivals or self.counters:
            choice.say(findings, "rivals" if self.rivals else "counter", self.places(self.rivals or self.counters))
        else:
            # What else a match file shows is there to help a person choose.
            self._own_up(unread if header.kind != "matches" else [])
            return True
        return False

    def _ask_for_readings(self, unread: list[int], lacks_readings: bool) -> bool:
        """Where no column is known to hold the readings, ask about those that may. Whether there are any."""
        header = self.header
        is_lacking = bool(header.unclear or header.missing or lacks_readings) and not header.at("gauged_mm")
        if header.kind not in ("report", "structure") or not header.at("item") or not (is_lacking or self.counters):
            return False
        candidates = header.unclear or [at for at in unread if choice.may_be_thicknesses(self.cells.to_series(at))]
        for at in candidates:
            self.questions.what_column(at, header.fields, ())
        return bool(candidates)

    def _repeated_readings(self) -> list[int]:
        gauged = {at: self.header.columns[at] for at in self._visible("gauged_mm")}
        times = Counter((one.side, one.point, one.phase) for one in gauged.values())
        return [at for at, one in gauged.items() if times[one.side, one.point, one.phase] > 1]

    def _ask_between_readings(self) -> None:
        header = self.header
        claimed = sorted({*self.rivals, *self._repeated_readings()})
        rivals = {
            at: header.columns.get(at, item_header(header.texts[at]))._replace(field="gauged_mm") for at in claimed
        }
        slots = {at: (one.side, one.phase) for at, one in rivals.items()}
        if len(rivals) < 2 or len(header.at("item")) > 1 or not (sets := doubts.rival_sets(rivals, slots)):
            return
        if doubts.differ(self.cells, sets):
            self.questions.which_reading(sets)
        self.cells, self.rivals, self.held = doubts.thinnest(self.cells, sets, rivals, slots), [], claimed
        header.columns |= rivals

    def _ask_between_sizes(self) -> None:
        for name in doubts.SIZES:
            columns = {at: self.header.columns[at] for at in self.header.at(name)}
            if len(columns) == 2 and len({(one.side, one.point) for one in columns.values()}) == 1:
                held = doubts.strictest(self.cells, columns)
                if doubts.differ(self.cells, [[at] for at in columns]):
                    self.questions.which_size(name, list(columns), held)
                self._take(columns.keys() - {held}, "ignore")

    def _twice(self) -> str | None:
        header = self.header
        if set(self._repeated_readings()) - set(self.held):
            return "gauged_mm"
        return next((name for name in sorted(header.fields - MAY_REPEAT) if len(header.at(name)) > 1), None)

    def _own_up(self, unread: list[int]) -> None:
        texts = self.header.texts
        if self.header.kind == "decisions":
            if unread:
                cause = "Columns that are no part of a decision were not read."
                self.findings.add("note", "extra_column", cause, "", self.places(unread), len(unread))
            return
        earlier = [at for at in unread if item_header(texts[at]).when == EARLIER]
        choice.leave(self.findings, self.sheet, (*self.header.earlier, *earlier, *self.header.at("ignore")))
        gauged = [self.cells.to_series(at) for at in self.header.at("gauged_mm")[:1]]
        like = [at for at in unread for one in gauged if choice.is_like_readings(self.cells.to_series(at), one)]
        asked = self._ask_about_unknown(set(like) - {*earlier, *self.vague}) if gauged else []
        unread = [at for at in unread if at not in asked]
        grave = [at for at in unread if looks_important(texts[at]) or at in like]
        loose = [at for at in self.header.at("item") if item_header(texts[at]).field in LOOSE_NAMES]
        for what, at in (*(("unread", at) for at in grave), *(("loose", at) for at in loose), *self.said):
            choice.say(self.findings, what, self.places([at]))
        if extra := [at for at in unread if at not in grave]:
            cause = "Extra columns were not read, except to tell plates of one name apart."
            self.findings.add("note", "extra_column", cause, "", self.places(extra), len(extra))

    def _ask_about_unknown(self, like_readings: set[int]) -> list[int]:
        """Ask about these columns and any vague limit, where they are in sight. Gives those asked about."""
        header = self.header
        limits = {at for at in self.vague if item_header(header.texts[at]).field == "limit"}
        limits = {at for at in limits if choice.figures(self.cells.to_series(at)).count()}
        asked = sorted((like_readings | limits) - self.sheet.hidden_columns)
        sides = {header.columns[at].side for at in header.at("gauged_mm")}
        for at in asked:
            self.questions.what_column(at, header.fields, sides, is_limit=at in limits)
        return asked


def _are_numbered_names(text: pl.Series) -> bool:
    return not text.has_nulls() and text.str.contains(r"\p{L}.*\d|\d.*\p{L}{3}").all()

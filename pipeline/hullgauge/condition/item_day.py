"""One day of one item that needs more than arithmetic: it has a flag, a remark, a repair or a decision.

Each event proposes the evidence that it would leave. `_admit` then puts back whatever no cause has cleared.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from hullgauge.condition import clearing
from hullgauge.condition.acceptance import rests_on
from hullgauge.condition.clearing import Acceptance, Clearing, Event, FoundNew, Gauging, Repair, cause_of_clearing
from hullgauge.condition.due import REPEAT_SPAN
from hullgauge.condition.evidence import (
    GENERAL,
    Evidence,
    Flag,
    Limits,
    Reading,
    flags_of,
    gravity,
    mean_of,
    point_key,
    wastage_of,
)
from hullgauge.condition.stated import Row, Statement, statements_of
from hullgauge.intake.values.remarks import names_a_doubler
from hullgauge.review.decisions import Decision
from hullgauge.review.questions import NO, YES, Answers, Doubt, Topic
from hullgauge.rules import exact
from hullgauge.rules.gauging import SAME_AS_BUILT_MM
from hullgauge.rules.local import LOCAL_KINDS
from hullgauge.rules.rates import GAUGE_ERROR_MM
from hullgauge.rules.status import NOT_ASSESSED, OK, RENEW

_DISPUTED = "Reports disagree on its member or zone, on which its verdict rests: settle it in the structure register."
_DOUBLER = "It has a temporary doubler."


@dataclass(frozen=True)
class ItemState:
    """What such an item carries to the next day."""

    evidence: Evidence = field(default_factory=Evidence)
    flags: tuple[Flag, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    repairs: tuple[Repair, ...] = ()
    has_doubler: bool = False


class Context(NamedTuple):
    """What the day's report as a whole says of the item."""

    item: str
    side: str
    is_trusted: bool
    """False where its rows may be of other steel, or repeat an earlier gauging."""
    is_copy: bool = False
    """Whether the whole report repeats another. That is asked about once, and until then it clears nothing."""
    is_disputed: bool = False
    stated_as_built: int | None = None


class ItemDay:
    """Works through an item's day: readings as found, then repairs and decisions, then readings after them."""

    def __init__(self, state: ItemState, context: Context, limits: Limits, day: date, answers: Answers) -> None:
        self.context, self.limits, self.day, self.answers = context, limits, day, answers
        self.evidence, self.doubts, self.has_doubler = state.evidence, list(state.doubts), state.has_doubler
        self.repairs = [repair for repair in state.repairs if day - repair.day <= REPEAT_SPAN]
        self.flags = flags_of(self.evidence, limits)
        self.clearings: list[Clearing] = []
        self.renewal: Repair | None = None
        """The day's renewal of the whole item, after its readings."""
        self.found_new = False
        """Whether the day's readings are of new steel that nobody had recorded."""

    def run(self, rows: Sequence[Row], decisions: Sequence[Decision]) -> ItemState:
        statements = [] if self.context.is_copy else statements_of(rows, self.flags.values(), self.limits, self.day)
        inserts = [
            statement.repair for statement in statements if not statement.topic and not statement.repair.is_whole
        ]
        found, after = ([row for row in rows if row.reading and row.is_after == late] for late in (False, True))
        if found or after:
            self.doubts = [doubt for doubt in self.doubts if doubt.topic.reason == "defect"]
        self._gauge(found, cropped=inserts)
        if rivals := [Reading(GENERAL, row.point, row.rival, self.day, is_rival=True) for row in rows if row.rival]:
            self._keep(replace(self.evidence, spots=(*self.evidence.spots, *rivals)), len(rivals))
        self._note_remarks([row for row in rows if not row.is_after])
        if self.context.is_disputed:
            self._note(Flag("disputed", None, OK, self.day, _DISPUTED, is_review=True))
        for statement in statements:
            self._take_statement(statement)
        for decision in decisions:
            self._take_decision(decision)
        self._gauge(after, is_bad_news_only=bool(found) and self.renewal is None)
        self._note_remarks([row for row in rows if row.is_after])
        flags = tuple(self.flags.values())
        return ItemState(self.evidence, flags, self._open_doubts(), tuple(self.repairs), self.has_doubler)

    def _admit(self, proposed: Evidence, event: Event, answer: Decision | None = None) -> list[Flag]:
        """Take the proposed evidence, but for the flags that it would clear with no cause. Returns those flags."""
        earlier, standing, flags = self.evidence, [], flags_of(proposed, self.limits)
        grew = (proposed.mean or 0) > (earlier.mean or 0)
        for key, flag in self.flags.items():
            if key in flags and flags[key].rank >= flag.rank and not (flag.kind == "section" and grew):
                continue
            if cause := cause_of_clearing(flag, event, self.limits, earlier.set_by.get(key, 0)):
                self._record(flag, cause, clearing.in_words(event, cause), event)
            elif answer:
                self._record(flag, "decision", answer.in_words, answer)
            else:
                standing.append(flag)
        for flag in standing:
            proposed = proposed.restoring(flag, earlier)
        proposed, returned = self._with_displaced(proposed, event, is_answered=answer is not None)
        self._keep(proposed, len(event.readings) if isinstance(event, Gauging) else 0)
        return standing + returned

    def _with_displaced(self, proposed: Evidence, event: Event, is_answered: bool) -> tuple[Evidence, list[Flag]]:
        """Each failing gauging needs a cause of its own. One that has none returns when the mean would be better."""
        earlier, limits = self.evidence, self.limits
        gaugings = [] if is_answered else [*earlier.displaced, *([] if earlier.is_new_steel else [earlier.general])]
        if isinstance(event, Repair):
            gaugings = [tuple(reading for reading in gauging if not event.covers(reading)) for gauging in gaugings]
        elif not isinstance(event, Acceptance):
            flags = ((gauging, wastage_of(gauging, limits)) for gauging in gaugings)
            gaugings = [own for own, flag in flags if flag and not cause_of_clearing(flag, event, limits, len(own))]
            gaugings += [event.readings] if isinstance(event, Gauging) and event.readings[0].kind == GENERAL else []
        failing = {own: flag for own in gaugings if own != proposed.general and (flag := wastage_of(own, limits))}
        worst = max(failing, key=lambda own: (failing[own].rank, failing[own].raised_on), default=None)
        if worst is None or failing[worst].rank <= limits.rank(proposed.mean):
            return replace(proposed, displaced=tuple(failing)), []
        displaced = (*(own for own in failing if own != worst), proposed.general)
        spots = (*proposed.spots, *(() if proposed.is_new_steel else proposed.general))
        return replace(proposed, general=worst, is_new_steel=False, spots=spots, displaced=displaced), [failing[worst]]

    def _keep(self, evidence: Evidence, readings: int = 0) -> None:
        """Fewer readings that find the same do not lower what it takes to overturn a finding."""
        flags, set_by = flags_of(evidence, self.limits), {}
        for key, flag in flags.items():
            is_same = key in self.flags and self.flags[key].rank == flag.rank
            is_todays = any(reading.day == self.day for reading in flag.readings)
            set_by[key] = max(self.evidence.set_by.get(key, 0) if is_same else 0, readings if is_todays else 0)
        self.evidence, self.flags = replace(evidence, set_by=set_by), flags

    def _record(self, flag: Flag, cause: str, detail: str, source: Event | Decision) -> None:
        if flag.kind == "section" or not flag.is_latent:
            file_id = (source.gauging if isinstance(source, FoundNew) else source).file_id
            item, side = self.context[:2]
            self.clearings.append(
                Clearing(item, side, None, flag.kind, flag.raised_on, self.day, cause, detail, file_id)
            )

    def _gauge(self, rows: Sequence[Row], cropped: Sequence[Repair] = (), is_bad_news_only: bool = False) -> None:
        """Readings that the same day's inserts cut out raise their flags, but are no gauging of the rest."""
        readings = self._without_old_steel(rows)
        if cut_out := [reading for reading in readings if any(insert.covers(reading) for insert in cropped)]:
            self._keep(replace(self.evidence, spots=(*self.evidence.spots, *cut_out)))
        is_trusted = self.context.is_trusted and not (is_bad_news_only or self.has_doubler or self.context.is_copy)
        for kind in (GENERAL, *LOCAL_KINDS):
            if of_kind := tuple(reading for reading in readings if reading.kind == kind and reading not in cut_out):
                gauging = Gauging(self.day, of_kind, is_trusted, rows[-1].file_id)
                if kind != GENERAL:
                    self._gauge_locally(gauging, rows[-1])
                elif is_bad_news_only or self.has_doubler:
                    self._take_bad_news(of_kind)
                else:
                    self._gauge_generally(gauging, rows[-1])

    def _without_old_steel(self, rows: Sequence[Row]) -> list[Reading]:
        """Failing readings soon after a repair raise their flag, unless a person says that they came before it."""
        readings = [row.reading for row in rows if row.reading]
        repaired = [reading for reading in readings if any(repair.covers(reading) for repair in self.repairs)]
        if any(map(self._fails, repaired)):
            topic = rows[-1].topic("fails_after_repair")
            if self._ask(topic, YES) == YES:
                return [reading for reading in readings if reading not in repaired]
        return readings

    def _fails(self, reading: Reading) -> bool:
        if reading.kind == GENERAL:
            return self.limits.rank(reading.thickness) > NOT_ASSESSED
        return self.limits.annual is not None and self.limits.of_local(reading).rank > OK

    def _take_bad_news(self, readings: tuple[Reading, ...]) -> None:
        earlier, mean = self.evidence, mean_of(readings) or 0
        earlier = replace(earlier, displaced=(*earlier.displaced, earlier.general, readings))
        if earlier.mean is None or mean < earlier.mean:
            spots = (*earlier.spots, *(() if earlier.is_new_steel else earlier.general))
            self._keep(replace(earlier, general=readings, is_new_steel=False, spots=spots), len(readings))
        else:
            self._keep(replace(earlier, spots=(*earlier.spots, *readings)), len(readings))

    def _gauge_generally(self, gauging: Gauging, row: Row) -> None:
        earlier, had_failed = self.evidence, self.limits.rank(self.evidence.mean) == RENEW
        local = tuple(spot for spot in earlier.spots if spot.kind != GENERAL)
        proposed = replace(earlier, general=gauging.readings, is_new_steel=False, spots=local, is_accepted=False)
        is_as_new = self._is_as_new(gauging)
        topic, cleared = row.topic("as_new" if is_as_new else "unconfirmed"), len(self.clearings)
        answer = self._offer(proposed, gauging, topic, YES if is_as_new else NO)
        causes = {clearing.cause for clearing in self.clearings[cleared:] if clearing.flag in ("wastage", "section")}
        self.found_new = bool(causes & {"probable_renewal", "decision"}) and self.evidence.general == gauging.readings
        if self.found_new and (had_failed or answer):
            renewal = Repair(self.day, "decision", answer.in_words, answer.file_id) if answer else FoundNew(gauging)
            if self._admit(Evidence(gauging.readings), renewal):
                self._ask(topic, YES if is_as_new else NO)

    def _gauge_locally(self, gauging: Gauging, row: Row) -> None:
        points, kind = {reading.point for reading in gauging.readings}, gauging.readings[0].kind

        def is_elsewhere(spot: Reading) -> bool:
            return spot.kind != kind or (spot.point is not None and not points & {spot.point, None})

        proposed = replace(self.evidence, spots=(*filter(is_elsewhere, self.evidence.spots), *gauging.readings))
        self._offer(proposed, gauging, row.topic("unconfirmed"), NO)

    def _offer(self, proposed: Evidence, gauging: Gauging, topic: Topic, suggested: str) -> Decision | None:
        """Admit a gauging, and ask about it where the item would be better off by it. Returns an answer of yes."""
        answer = self.answers.to(topic, *self.context[:2])
        answer, thickness = answer if answer and answer.answer == YES else None, self.evidence.mean or 0
        standing = self._admit(proposed, gauging, answer)
        regained = (proposed.mean or 0) - thickness > exact.constant(GAUGE_ERROR_MM)
        holds_section = regained and any(flag.kind == "section" for flag in standing)
        is_better = standing and gravity(flags_of(proposed, self.limits).values()) < gravity(self.flags.values())
        if (is_better or holds_section) and not (self.context.is_copy or self.has_doubler):
            self._ask(topic, suggested)
        return answer

    def _is_as_new(self, gauging: Gauging) -> bool:
        """Whether the readings are those of a new plate, as built or as thick as their own report says."""
        nominal = max(self.limits.as_built or 0, self.context.stated_as_built or 0)
        low, high = (
            nominal - exact.constant(GAUGE_ERROR_MM),
            nominal + exact.constant(clearing.RENEWAL_OVER_AS_BUILT_MM),
        )
        is_new = all(low <= reading.thickness <= high and not reading.is_remarked for reading in gauging.readings)
        failed = {reading.point for flag in self.flags.values() if flag.kind == "wastage" for reading in flag.readings}
        return (
            is_new
            and clearing.speaks_of(gauging.readings, failed)
            and len(gauging.readings) >= clearing.RENEWAL_READINGS
        )

    def _note_remarks(self, rows: Sequence[Row]) -> None:
        for row in rows:
            if not (defect := row.defect(self.limits.rank(self.evidence.mean))):
                continue
            topic, self.has_doubler = row.topic("defect"), self.has_doubler or names_a_doubler(row.remarks or "")
            answer = self.answers.to(topic, *self.context[:2])
            choice = self._ask(topic, "renew" if row.asks_for_renewal else None)
            if answer and choice == "renew":
                self._note(Flag("condemned", row.point, RENEW, self.day, f"{defect} {answer.by} requires its renewal."))
                continue
            self._note(Flag("remark", row.point, NOT_ASSESSED, self.day, defect, is_review=True))
            if answer and choice == "accept":
                others = tuple(note for note in self.evidence.notes if note.key != ("remark", row.point))
                self._admit(replace(self.evidence, notes=others), Acceptance(self.day, answer.in_words, answer.file_id))
            elif answer:
                self._repair(Repair(self.day, "decision", answer.in_words, answer.file_id))

    def _note(self, flag: Flag) -> None:
        others = (note for note in self.evidence.notes if note.key != flag.key)
        self._keep(replace(self.evidence, notes=(*others, flag)))

    def _take_statement(self, statement: Statement) -> None:
        if statement.topic is None:
            self._repair(statement.repair)
        elif self.found_new or any(doubt.topic.reason == "as_new" for doubt in self.doubts):
            return  # The readings themselves have raised the same question.
        elif self._ask(statement.topic, statement.suggested) == YES:
            answer = self.answers.to(statement.topic, *self.context[:2])
            assert answer is not None
            self._repair(replace(statement.repair, cause="decision", detail=answer.in_words, file_id=answer.file_id))

    def _take_decision(self, decision: Decision) -> None:
        thickness = None if decision.renewed_mm is None else exact.constant(decision.renewed_mm)
        repair = Repair(self.day, "decision", decision.in_words, decision.file_id, thickness)
        if decision.decision == "renewed":
            self._repair(repair)
        elif decision.decision == "insert":
            self._repair(replace(repair, point=point_key(decision.point), kind=decision.kind))
        elif decision.decision == "doubler":
            self.has_doubler = True
            self._note(Flag("doubler", None, NOT_ASSESSED, self.day, _DOUBLER, is_review=True))
        elif decision.decision == "accepted" and self._covers_all(decision):
            general, spots = (
                tuple(reading._replace(is_accepted=True) for reading in readings)
                for readings in (self.evidence.general, self.evidence.spots)
            )
            if self.limits.rank(self.evidence.mean) == RENEW:  # No spot of a plate that fails can be accepted.
                general = self.evidence.general
            accepted = replace(self.evidence, general=general, spots=spots, notes=(), is_accepted=True)
            self._admit(accepted, Acceptance(self.day, decision.in_words, decision.file_id))

    def _covers_all(self, acceptance: Decision) -> bool:
        """Whether its author had seen all that it would settle, or has since said that it covers the rest."""
        reviews = [flag for flag in self.flags.values() if flag.is_review or flag.kind == "condemned"]
        unseen = [row for row in acceptance.unseen if any(rests_on(flag, row) for flag in reviews)]
        return not unseen or self._ask(Topic("accepted_unseen", unseen[-1].day, unseen[-1].file_id), None) == YES

    def _repair(self, repair: Repair) -> None:
        earlier, limits = self.evidence, self.limits
        if repair.is_whole:
            repair = replace(repair, thickness=repair.thickness or limits.as_built)
            steel = (Reading(GENERAL, None, repair.thickness, self.day),) if repair.thickness else ()
            self._admit(Evidence(steel, is_new_steel=True), repair)
            self.renewal, self.has_doubler, self.doubts = repair, False, []
        else:
            general, spots = (
                tuple(reading for reading in readings if not repair.covers(reading))
                for readings in (earlier.general, earlier.spots)
            )
            # With none of the last gauging left, the rest of the plate is known by what was found there before.
            general = earlier.general if earlier.is_new_steel else general
            general = general or tuple(s for s in spots if s.kind == GENERAL and limits.rank(s.thickness) == RENEW)
            notes = tuple(note for note in earlier.notes if repair.point is None or note.point != repair.point)
            self._admit(replace(earlier, general=general, spots=spots, notes=notes), repair)
        self.repairs.append(repair)
        approved = limits.least_new or (limits.as_built or 0) - limits.voluntary
        if repair.thickness and repair.thickness < approved - exact.constant(SAME_AS_BUILT_MM):
            sizes = (f"{thickness / exact.FINE_PER_MM:g} mm" for thickness in (repair.thickness, approved))
            why = "The new steel of {} is thinner than the {} approved: for the surveyor.".format(*sizes)
            self._note(Flag("thinner_renewal", None, NOT_ASSESSED, self.day, why, is_review=True))

    def _ask(self, topic: Topic, suggested: str | None) -> str | None:
        """The answer that has been given for this item. With none, the doubt is raised."""
        if (choice := self.answers.choice(topic, *self.context[:2])) is None:
            self.doubts.append(Doubt(topic, *self.context[:2], suggested))
        return choice

    def _open_doubts(self) -> tuple[Doubt, ...]:
        """Those whose answer could still change a result. A remark adds nothing to a plate that must be renewed."""
        rank, is_review = gravity(self.flags.values())
        is_remarked = rank != RENEW and any(flag.kind == "remark" for flag in self.flags.values())
        is_flagged = rank > OK or is_review or self.limits.section_fails
        return tuple(doubt for doubt in self.doubts if (is_remarked if doubt.topic.reason == "defect" else is_flagged))

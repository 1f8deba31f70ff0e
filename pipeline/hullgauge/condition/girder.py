"""The hull girder's condition: which sections a day changes, and what people have accepted of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property

import polars as pl

from hullgauge.catalogue.frames import stated
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.condition import sections, wastage
from hullgauge.condition.basis import Basis
from hullgauge.condition.clearing import Clearing
from hullgauge.condition.due import RENEWAL_SURVEY_SPAN
from hullgauge.condition.sections import Assessed, Standings
from hullgauge.condition.structure import structure_of
from hullgauge.review.decisions import Decision
from hullgauge.rules.girder import annex_12
from hullgauge.rules.girder.areas import Row


@dataclass(frozen=True)
class Girder:
    standings: Standings = field(default_factory=dict)
    losses: tuple[pl.DataFrame, ...] = ()
    """Each day's losses of section members."""
    read_on: Mapping[str, date] = field(default_factory=dict)
    """By section: when its latest readings were taken."""
    acceptances: tuple[Decision, ...] = ()

    @cached_property
    def verdicts(self) -> dict[tuple[str, str], Row]:
        """By section and criterion: the verdict that stands, once acceptances have been applied."""
        return {key: self._as_accepted(standing.verdict) for key, standing in sorted(self.standings.items())}

    @property
    def past_limit(self) -> set[str]:
        return {section for (section, _), verdict in self.verdicts.items() if verdict["past_limit"]}

    def is_evaluated_by_class(self, since: date) -> bool:
        return any(decision.decision == "girder_accepted" and decision.date >= since for decision in self.acceptances)

    def advance(
        self,
        record: pl.DataFrame,
        basis: Basis,
        day: date,
        items: pl.DataFrame | None,
        survey_type: str | None,
        decisions: Sequence[Decision],
    ) -> tuple[Girder, Assessed]:
        accepting = (
            d for d in decisions if d.decision == "girder_accepted" or (d.decision == "accepted" and not d.item)
        )
        girder = replace(self, acceptances=(*self.acceptances, *accepting))
        if items is not None and stated(items, "section"):
            read = (
                items.filter(pl.col("readings") > 0)
                .drop_nulls("section")
                .group_by("section")
                .agg(pl.col("origin_on").max())
            )
            losses = (*self.losses, wastage.losses(items, day))
            girder = replace(girder, losses=losses, read_on={**self.read_on, **dict(read.iter_rows())})
        if not (girder.losses and (changed := girder._changed(record, basis, day, items, survey_type))):
            return girder, Assessed(self.standings, None, {})
        structure, standings = structure_of(record, basis), self.standings
        # Members that are retired on the day of a survey were there to fail it.
        retiring = items is not None and basis.retired is not None and day in basis.retired["retired"]
        for as_on in [day - timedelta(1), day] if retiring else [day]:
            in_service = basis.in_service(structure, as_on)
            occasion = sections.Occasion(basis.ship, basis.rules, day, survey_type)
            assessed = sections.reassess(standings, changed, in_service, structure, girder.losses, occasion)
            standings = assessed.standings
        return replace(girder, standings=standings), assessed

    def with_clearings(
        self,
        after: Girder,
        of_items: list[Clearing],
        items: pl.DataFrame | None,
        day: date,
        decisions: Sequence[Decision],
    ) -> list[Clearing]:
        """The day's clearings, with one for each section that now passes in place of those of its members."""
        clearings = [clearing for clearing in of_items if clearing.flag != "section"]
        for section in sorted(self.past_limit - after.past_limit):
            members = set() if items is None else set(items.filter(section=section).select(ITEM_KEY).iter_rows())
            causes = [c[6:] for c in of_items if c.flag == "section" and (c.item, c.side) in members]
            causes += [("decision", d.in_words, d.file_id) for d in decisions if d in after.acceptances]
            if members:
                causes += [("confirmation", f"More of its members were gauged or described on {day}.", None)]
            causes += [("register", f"Its members changed on {day}, as the structure register states.", None)]
            failed_on = min(v["survey_date"] for (name, _), v in self.verdicts.items() if name == section)
            clearings.append(Clearing(None, None, section, "section", failed_on, day, *causes[0]))
        return clearings

    def _as_accepted(self, verdict: Row) -> Row:
        """Class's evaluation stands in for one that we cannot make, and a surveyor can settle what is only advice.

        Neither overrides a failure that binds the ship, nor outlasts the section's next gauging.
        """
        for decision in reversed(self.acceptances):
            is_of_it = decision.section in (None, verdict["section"])
            is_current = decision.date >= self.read_on.get(verdict["section"], date.min)
            is_advice = verdict["advisory"] and verdict["status"] == "renew" and decision.decision == "accepted"
            if is_of_it and is_current and (verdict["status"] == "not_assessed" or is_advice):
                reason = f"{decision.in_words} {verdict['reason']}"
                return verdict | {"status": "ok", "past_limit": False, "basis": "decision", "reason": reason}
        return verdict

    def _changed(
        self, record: pl.DataFrame, basis: Basis, day: date, items: pl.DataFrame | None, survey_type: str | None
    ) -> set[str]:
        """Sections with a member gauged, repaired, fitted or removed, and those that a renewal survey now takes up."""
        changed = set[str | None]()
        if items is not None and stated(items, "section"):
            # A member that is first heard of adds to its section, even with no reading.
            is_cropped = pl.col("standing_mm") != pl.col("previous_thickness_mm")
            changed.update(
                items.filter(pl.col("thickness_mm").is_not_null() | pl.col("is_first") | is_cropped)["section"]
            )
        if basis.register is not None and stated(basis.register, "fitted") and stated(basis.register, "section"):
            changed.update(basis.register.filter(pl.col("fitted") == day)["section"])
        if basis.retired is not None and (removed := basis.retired.filter(pl.col("retired") == day)).height:
            changed.update(structure_of(record, basis).join(removed, on=ITEM_KEY, how="semi")["section"])
        if survey_type in ("renewal", None) and day > (annex_12.applies_after(basis.ship) or date.max):
            recent = record.filter(pl.col("gauged_on") >= day - RENEWAL_SURVEY_SPAN)["section"].unique()
            required = {section for (section, _), one in self.standings.items() if one.is_required_by("annex_12")}
            failing = {section for (section, _), standing in self.standings.items() if standing.verdict["past_limit"]}
            changed.update({*recent, *failing} - required)
        return {section for section in changed if section is not None}

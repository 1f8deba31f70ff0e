"""The sidecars in a firm's folder. We cannot remove one that gives a date, so we ask which files it is for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from datetime import datetime, time, timedelta
from pathlib import Path, PurePosixPath

from hullgauge.flow.exchange import sidecars
from hullgauge.flow.exchange.remote import Entry
from hullgauge.intake.files.sources import is_litter, is_unfinished
from hullgauge.intake.options import SIDECAR, Options
from hullgauge.warehouse.database import now

_A_DELIVERY = timedelta(days=1)
# One upload of a whole folder takes its files in any order.
_ONE_UPLOAD = timedelta(minutes=1)
# A survey is dated by its last day.
_A_SURVEY = timedelta(days=60)
_LEFT_BEHIND = timedelta(hours=1)


def is_sidecar(place: str) -> bool:
    """Or one that is still being uploaded."""
    name = PurePosixPath(place).name
    return name == SIDECAR or (name.startswith(SIDECAR) and is_unfinished(name))


class FolderSidecars:
    """`seen_at` says when each entry was first listed as it is.

    `fetch` gives a sidecar's copy and when we first had those very words there, or None if it has changed meanwhile.
    """

    def __init__(
        self,
        entries: Mapping[str, Entry],
        seen_at: Mapping[str, datetime],
        fetch: Callable[[Entry], tuple[Path, datetime] | None],
    ) -> None:
        self.entries, self.seen_at, self.fetch = entries, dict(seen_at), fetch
        self.read: dict[str, Options | str | None] = {}
        self.coming = {
            PurePosixPath(place).parent
            for place in entries
            if is_sidecar(place) and is_unfinished(place) and now() - seen_at[place] < _LEFT_BEHIND
        }

    def of(self, file: Entry) -> list[Options | str] | None:
        """What those in its folder and above say of it, nearest first. None while one is being uploaded."""
        folders, said = PurePosixPath(file.place).parents, []
        if not self.coming.isdisjoint(folders):
            return None
        for sidecar in filter(None, (self.entries.get(str(folder / SIDECAR)) for folder in folders)):
            if sidecar.place not in self.read:
                self.read[sidecar.place] = None
                if fetched := self.fetch(sidecar):
                    self.read[sidecar.place], self.seen_at[sidecar.place] = sidecars.of_a_firm(fetched[0]), fetched[1]
            if (options := self.read[sidecar.place]) is None:
                return None
            if isinstance(options, Options) and self._is_of_another_delivery(sidecar, options, file):
                options = sidecars.without_its_delivery(options)
            said.append(options)
        return said

    def _is_of_another_delivery(self, sidecar: Entry, options: Options, file: Entry) -> bool:
        if options.survey_date is None:
            return False
        came_later = self.seen_at[file.place] - self.seen_at[sidecar.place] > _A_DELIVERY
        was_written_later = file.changed_at - sidecar.changed_at > _A_DELIVERY
        predates_the_survey = datetime.combine(options.survey_date, time()) - file.changed_at > _A_SURVEY
        was_left_from_before = sidecar.changed_at - file.changed_at > _ONE_UPLOAD and self._has_later_files(sidecar)
        return came_later or was_written_later or predates_the_survey or was_left_from_before

    def _has_later_files(self, sidecar: Entry) -> bool:
        folder = PurePosixPath(sidecar.place).parent
        return any(
            folder in (path := PurePosixPath(place)).parents and not (is_sidecar(place) or is_litter(path.name))
            for place, entry in self.entries.items()
            if entry.changed_at >= sidecar.changed_at
        )

"""The titles above a header and the headings among its rows, for plain tables and forms alike."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from hullgauge.intake.values.phases import PLANNED, phase_in, without_phase, work_stated
from hullgauge.intake.values.places import ends_a_page, is_idle_label, is_stationery, place_in
from hullgauge.intake.values.words import is_page_furniture, is_total, plain_words, wording

SOURCE_TITLE = "source_title"


class Outline:
    """What stands over the rows as a sheet is read downward. Loose text waits to see what follows it."""

    def __init__(self) -> None:
        self._titles: list[str] = []
        self._headings: list[str] = []
        self._waiting: list[str] = []
        self._stationery: set[str] = set()
        self._begun = False
        self.passed_over = ""
        """The last line among the rows that seemed to name no place. It may yet be all that parts two plates."""
        self.phase: str | None = None
        """Whether the titles place the rows before or after a repair. Their words for it are not in `path`."""
        self.work: str | None = None
        """Whether the titles say that steel work is planned or fitted."""
        self._waiting_phase: str | None = None
        self._phase_is_outermost = self._plan_is_waiting = False

    @property
    def path(self) -> tuple[str, ...]:
        """Outermost first."""
        return (*self._titles, *self._headings)

    def note(self, texts: Sequence[str]) -> None:
        """The loose text of one row."""
        if texts and not is_page_furniture(texts[0]):
            texts = self._note_repairs(texts)
        titles, line = _titles_in(tuple(texts)), " ".join(texts)
        if not self._begun:
            self._stationery |= {line} - {*titles}
        elif line and not titles and line not in self._stationery and not ends_a_page(line):
            self.passed_over = line
        for title in titles:
            # Further down, even "Table 2" may be all that tells two plates apart.
            if not self._begun and is_stationery(title):
                self._stationery.add(title)
            elif title not in self._stationery and title not in self._waiting:
                self._waiting.append(title)

    def _note_repairs(self, texts: Sequence[str]) -> Sequence[str]:
        """Note what a row says of repairs, and return its texts without their words of phase."""
        line = " ".join(texts)
        if (work := work_stated(line)) and not self._plan_is_waiting:
            self.work, self._plan_is_waiting = work, work == PLANNED
        rest = [text for text in (without_phase(text, bare=len(texts) == 1) for text in texts) if text]
        if phase := phase_in(line, bare=True):
            self._waiting_phase, self._phase_is_outermost = phase, not (self._begun and (rest or self._waiting))
        return rest

    def _settle_phase(self, is_new_place: bool) -> None:
        """A phase that came with one heading ends at the next. One that stands over the headings outlasts them."""
        if self._waiting_phase or (is_new_place and not self._phase_is_outermost):
            self.phase, self._waiting_phase = self._waiting_phase, None

    def reach_header(self) -> None:
        new, self._waiting, self._begun = self._waiting, [], True
        self._phase_is_outermost = bool(self._waiting_phase) or (
            self._phase_is_outermost and set(new) <= set(self.path)
        )
        self._settle_phase(not set(new) <= set(self.path))
        if self._titles and self._titles[0] in new:
            new = new[new.index(self._titles[0]) :]  # What came before is the foot of the last page.
        if not set(new) <= set(self.path):
            self._titles, self._headings = _succeed(self._titles, new), []

    def reach_rows(self) -> None:
        new, self._waiting, self._plan_is_waiting = self._waiting, [], False
        if self._waiting_phase and not new and self._headings:
            self._phase_is_outermost = False
        self._settle_phase(bool(new))
        if not new:
            return
        if _like(self._titles, new[0]) is None:
            self._headings = _succeed(self._headings, new)
        elif not set(new) <= set(self._titles):
            self._titles, self._headings = _succeed(self._titles, new[:1]), new[1:]

    def start_again(self) -> None:
        """A new tank or frame has been named, which ends the headings of the last."""
        self._headings = []


def _succeed(old: list[str], new: list[str]) -> list[str]:
    """Hold 2 takes the place of Hold 1 and all under it. Failing that, the new replace as many of the innermost."""
    at = _like(old, new[0])
    return old[: max(len(old) - len(new), 0) if at is None else at] + new


def _like(titles: list[str], title: str) -> int | None:
    return next((at for at, other in enumerate(titles) if wording(other) == wording(title)), None)


@lru_cache(maxsize=4096)
def _titles_in(texts: tuple[str, ...]) -> tuple[str, ...]:
    """A label and the cell after it are one title, or none if the label is such as "Probe" or "Operator"."""
    if any(map(is_total, texts)):
        return ()
    titles, rest = [], list(texts)
    while rest:
        text = rest.pop(0)
        if rest and (is_idle_label(text) or (is_page_furniture(text) and not re.search(r"\d|:.", text))):
            rest.pop(0)
            continue
        if rest and (text.endswith(":") or rest[0].isdigit()):
            text = f"{text} {rest.pop(0)}"
        titles.append(place_in(text))
    return tuple(filter(None, titles))


@lru_cache(maxsize=4096)
def joined(titles: tuple[str, ...], name: str = "") -> str | None:
    """The titles that an item's name does not already hold."""
    held = f" {plain_words(name)} "
    return " / ".join(title for title in dict.fromkeys(titles) if f" {plain_words(title)} " not in held) or None

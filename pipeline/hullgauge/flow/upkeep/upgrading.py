"""The work of an upgrade: rebuild each ship, and then report what changed and which flags came back.

A ship's changes are stored in the transaction that rebuilds her, and stay until all have been reported. So an upgrade
that is cut short goes on at the next opening, and its lists are whole.
"""

from __future__ import annotations

import io
import json
import logging
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import sqlalchemy as sa

from hullgauge.alerts import upgrades
from hullgauge.catalogue.inputs import ITEM_KEY
from hullgauge.errors import HullgaugeError
from hullgauge.findings import CHANGE_COLUMNS, StatusChange
from hullgauge.flow.upkeep.older_formats import Standing, standing_before
from hullgauge.flow.upkeep.rebuild import Builder
from hullgauge.progress import Progress
from hullgauge.reports.export import write_csv
from hullgauge.review.questions import Question
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.disk import write_whole
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import pending_upgrades
from hullgauge.wording import printable

CHANGES_FILE = "upgrade-changes.csv"

_SHOWN = 20
_PENDING = pending_upgrades.select().order_by("imo")

log = logging.getLogger(__name__)


class ReturnedFlag(NamedTuple):
    """A flag that the older format did not have. One with several open questions is listed once for each."""

    imo: int
    item: str | None
    side: str | None
    section: str | None
    flag: str
    status: str
    detail: str
    question_id: str | None = None
    question: str | None = None

    @property
    def in_words(self) -> str:
        subject = f"{self.item} {self.side}" if self.item else f"section {self.section}" if self.section else "ship"
        asked = f" Question {self.question_id}: {self.question}" if self.question_id else ""
        return f"{self.imo} {subject}: {self.status}. {self.detail}{asked}"


def upgrade_ships(warehouse: Warehouse, progress: Progress) -> list[StatusChange]:
    """To be called under the upgrade's lock. Returns the statuses that changed."""
    if not (pending := warehouse.database.rows(_PENDING)):
        return []
    imos = [row["imo"] for row in pending if row["rebuilt"] is None]
    builder, advance = Builder(warehouse, upgrading=True), progress("Upgrading", len(imos))
    for imo in imos:
        try:
            builder.rebuild(imo, partial(_record, standing_before(warehouse, imo)))
        except HullgaugeError as error:
            advice = "Mend that and run the command again. Nothing of this ship has been changed."
            raise type(error)(f"The warehouse's upgrade stopped at IMO {imo}: {error} {advice}") from None
        advance()
    ships = [json.loads(row["rebuilt"]) for row in warehouse.database.rows(_PENDING)]
    changes = [StatusChange(*change) for ship in ships for change in ship["changes"]]
    _report(warehouse, len(ships), changes, [ReturnedFlag(*flag) for ship in ships for flag in ship["flags"]])
    with warehouse.database.write() as connection:
        connection.execute(pending_upgrades.delete())
    return changes


def _record(before: Standing, connection: sa.Connection, revision: Revision, changes: Sequence[StatusChange]) -> None:
    after, verdict = revision.after, revision.verdict
    if verdict["status"] != before.status:
        day = str(verdict["last_survey"])
        changes = [StatusChange(after.imo, day, "ship", None, before.status, verdict["status"]), *changes]
    rebuilt = json.dumps({"changes": changes, "flags": list(_returned_flags(before, revision))})
    connection.execute(pending_upgrades.update().filter_by(imo=after.imo).values(rebuilt=rebuilt))
    assert after.revision is not None
    upgrades.mark(connection, after.imo, after.revision)


def _returned_flags(before: Standing, revision: Revision) -> Iterator[ReturnedFlag]:
    after, questions = revision.after, revision.questions
    flagged, about = before.under_names(after.names), _questions_by_subject(revision)
    copies = [question for question in questions if question.kind == "repeated_report"]
    for flag in after.flags.sort("section", *ITEM_KEY, "flag").iter_rows(named=True):
        subject, status = (flag["item"], flag["side"], flag["section"]), flag["status"]
        if (subject, status) in flagged or (status == "annual_gauging" and (subject, "renew") in flagged):
            continue
        returned = ReturnedFlag(after.imo, *subject, flag["flag"], status, flag["detail"])
        asked = about.get(subject) or [question for question in copies if question.asked_on >= flag["raised_on"]]
        yield from [returned._replace(question_id=own.question_id, question=own.text) for own in asked] or [returned]
    # The older formats let any gauging in its window stand for a renewal survey.
    for question in (question for question in questions if question.kind == "survey_done"):
        detail = f"The renewal survey is overdue from {question.asked_on}."
        yield ReturnedFlag(
            after.imo, None, None, None, "survey", "overdue", detail, question.question_id, question.text
        )


def _questions_by_subject(revision: Revision) -> dict[tuple[str | None, ...], list[Question]]:
    """By item, side and section. A question about a member is also about its section."""
    condition, about = revision.after.condition, dict[tuple[str | None, ...], dict[str, Question]]()
    assert condition is not None
    members = condition.items.record.select(*ITEM_KEY, "section").drop_nulls("section")
    sections: dict[tuple[str | None, str | None], str] = {(item, side): name for item, side, name in members.rows()}
    for question in revision.questions:
        for doubt in question.doubts:
            for subject in ((doubt.item, doubt.side, None), (None, None, sections.get((doubt.item, doubt.side)))):
                about.setdefault(subject, {})[question.question_id] = question
    return {subject: list(own.values()) for subject, own in about.items()}


def _report(warehouse: Warehouse, ships: int, changes: list[StatusChange], flags: list[ReturnedFlag]) -> None:
    lines = [f"The warehouse was upgraded, and its ships ({ships:,}) assessed again."]
    lists: Sequence[tuple[str, str, Sequence[str], Sequence[StatusChange | ReturnedFlag]]] = (
        ("Flags that came back", upgrades.FLAGS_FILE, ReturnedFlag._fields, flags),
        ("Statuses changed", CHANGES_FILE, CHANGE_COLUMNS, changes),
    )
    for title, name, columns, rows in lists:
        write_csv(text := io.StringIO(), columns, rows)
        write_whole(path := warehouse.settings.receipts / name, text.getvalue().encode())
        lines += [f"{title}: {len(rows):,}.", *(f"  {row.in_words}" for row in rows[:_SHOWN])]
        lines += [f"  All are listed in {path}"] if rows else []
    log.warning("\n".join(map(printable, lines)))

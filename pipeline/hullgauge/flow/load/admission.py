"""What a firm may send: reports, of its own ships. It is asked at every attempt, against firms.toml as it then is."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.findings import REPLACED_SINCE, SENT_BEFORE, Finding, Findings, Refusal
from hullgauge.flow.firms import NOT_VERIFIED, Firm
from hullgauge.flow.load.delivery import Delivery
from hullgauge.flow.load.job import Job
from hullgauge.flow.load.repeats import receipt_again
from hullgauge.intake.options import load_profile
from hullgauge.warehouse.commit import Revision
from hullgauge.warehouse.ledger import FileRow

OTHER_SHIP = "not_the_firms_ship"

_KINDS = {"ships": "a ship register", "structure": "a structure register", "matches": "a match file"}
_IF_IT_IS_SOUND = "If it is a firm's report, put that right in firms.toml and run `hullgauge retry`."
_OVERTAKEN = Finding(
    "error",
    SENT_BEFORE,
    "This very file came before. A later file has replaced rows of it, and still does.",
    "If the later file is wrong, have the ship's manager withdraw it and run `hullgauge retry`.",
    1,
)
_IF_NOT_FORGED = "If the firm says that it sent it, save it from the mail and ingest it yourself."


def name_firm(job: Job, delivery: Delivery) -> None:
    """A file of no listed firm is given a fault, and so is never opened."""
    source, origin = delivery.source, delivery.source.origin
    if not _is_asked(delivery):
        return
    if firm := job.firms.named(origin.firm) or job.firms.writing_from(origin.sender):
        delivery.source = replace(source, origin=origin._replace(firm=firm.name))
    else:
        cause = f"The firm {origin.firm} is not listed." if origin.firm else f"Unknown sender: {origin.sender}."
        advice = _IF_NOT_FORGED if (origin.sender or "").endswith(NOT_VERIFIED) else _IF_IT_IS_SOUND
        delivery.source = replace(source, fault=Refusal("unknown_sender", cause, advice))


def add_profile(job: Job, delivery: Delivery) -> None:
    """Beneath what its sidecars say."""
    if (firm := _firm(job, delivery)) and firm.profile:
        try:
            profile = load_profile(firm.profile, job.warehouse.settings.profiles)
        except UsageError as error:
            raise HullgaugeError(f"The profile of {firm.name} cannot be used. {error}") from None
        delivery.source = replace(delivery.source, options=delivery.source.options.over(profile))


def bar_if_not_allowed(job: Job, delivery: Delivery, fault: Refusal | None) -> None:
    """Once the file has been read, and before anything is looked up about the ships that it names."""
    if fault and delivery.source.origin.is_outside:
        delivery.bar(fault.finding)
    elif firm := _firm(job, delivery):
        findings, tables = Findings(), delivery.contents.tables
        if barred := [words for kind, words in _KINDS.items() if kind in tables]:
            cause = f"The file holds {' and '.join(barred)}. A firm may send only gauging reports."
            findings.add("error", "not_a_report", cause, "Send the report alone, and the rest to the ship's manager.")
        elif (table := tables.get("report")) and set(delivery.imos) - set(firm.ships):
            cause = f"The report names a ship that is not listed for {firm.name}."
            advice = "Check the IMO number. If it is right, ask the ship's manager to list her."
            rows = table.rows.filter(~pl.col("imo").is_in(firm.ships)).unique("imo", maintain_order=True)
            table.report(findings, rows, "imo", "error", OTHER_SHIP, cause, advice)
        elif set(delivery.imos) - set(firm.ships):  # It could not be read, and its sidecar names the ship.
            delivery.names = []
        if findings.refused:
            delivery.bar(findings.listed()[0])


def sent_before(job: Job, delivery: Delivery, same_bytes: list[FileRow]) -> FileRow | None:
    """Bytes that a firm sends again keep their first place in the order, and their first ship and date.

    Returns the entry that they repeat. Where the firm may mean more by them, they are barred, so that someone looks.
    """
    firm = delivery.source.origin.firm
    if delivery.is_barred or not _is_asked(delivery):
        return None
    own = [file for file in same_bytes if file["firm"] == firm or (file["sender"] and not file["firm"])]
    first = next((file for file in own if file["outcome"] in ("loaded", "waiting")), None)
    if first is None:
        delivery.sequence = min([delivery.sequence, *(file["sequence"] for file in own)])
        delivery.received_at = min([delivery.received_at, *(file["received_at"] for file in own)])
        delivery.came_before = bool(own) and not delivery.retries
        # A barred file has no kind, and to dismiss one says nothing against its readings.
        first = next((file for file in own if file["outcome"] == "withdrawn" and file["kind"]), None)
        if first is None or delivery.retries:
            return None
    if first["file_id"] == delivery.retries:
        return None
    if first["file_id"] != delivery.file_id and not delivery.findings.refused:
        cause = f"This very file came before, as {first['name']} ({first['outcome']}), for another ship, date or place."
        advice = "If this one is right, have the ship's manager withdraw that one and retry this."
        delivery.bar(Finding("error", SENT_BEFORE, cause, advice, 1))
    elif not delivery.retries and REPLACED_SINCE in (one.code for one in receipt_again(job.warehouse, first).findings):
        delivery.bar(_OVERTAKEN)
    return None if delivery.is_barred else first


def refuse_if_overtaken(delivery: Delivery, revisions: Sequence[Revision], findings: Findings) -> None:
    """A file sent again may be a mirror's old copy, or its firm's last word. Only a person can say."""
    for revision in revisions if delivery.came_before else ():
        for day in revision.items:
            rows = revision.after.parts["readings", day].read(revision.after.home, ["file_id", "superseded"])
            if rows.filter("superseded", pl.col("file_id") == delivery.file_id).height:
                findings.add("error", SENT_BEFORE, _OVERTAKEN.cause, _OVERTAKEN.advice)
                return


def _is_asked(delivery: Delivery) -> bool:
    return delivery.source.origin.is_outside and not delivery.admitted


def _firm(job: Job, delivery: Delivery) -> Firm | None:
    return job.firms.named(delivery.source.origin.firm) if _is_asked(delivery) else None

"""What a firm may send: reports, of its own ships. It is asked at every attempt, against firms.toml as it then is."""

from __future__ import annotations

from dataclasses import replace

import polars as pl

from hullgauge.errors import HullgaugeError, UsageError
from hullgauge.findings import Findings, Refusal
from hullgauge.flow.firms import NOT_VERIFIED
from hullgauge.flow.load.delivery import Delivery, Received
from hullgauge.flow.load.job import Job
from hullgauge.flow.load.rows import Tables
from hullgauge.intake.options import load_profile

OTHER_SHIP = "not_the_firms_ship"

_NOT_FROM_FIRMS = {
    "ships": "a ship register",
    "structure": "a structure register",
    "matches": "a match file",
    "decisions": "decisions",
}
_IF_IT_IS_SOUND = "If it is a firm's report, put that right in firms.toml and run `hullgauge retry`."
_IF_NOT_FORGED = "If the firm says that it sent it, save it from the mail and ingest it yourself."


def with_firm(job: Job, delivery: Delivery) -> Delivery:
    """Name the firm that sent a file. A file of no listed firm is given a fault, and so is never opened."""
    source, origin = delivery.source, delivery.source.origin
    if not delivery.needs_admission:
        return delivery
    if firm := job.firms.named(origin.firm) or job.firms.writing_from(origin.sender):
        return replace(delivery, source=replace(source, origin=origin._replace(firm=firm.name)))
    cause = f"The firm {origin.firm} is not listed." if origin.firm else f"Unknown sender: {origin.sender}."
    advice = _IF_NOT_FORGED if (origin.sender or "").endswith(NOT_VERIFIED) else _IF_IT_IS_SOUND
    return replace(delivery, source=replace(source, fault=Refusal("unknown_sender", cause, advice)))


def with_profile(job: Job, delivery: Delivery) -> Delivery:
    """Apply the firm's profile. Sidecars override it."""
    firm = job.firms.named(delivery.source.origin.firm) if delivery.needs_admission else None
    if not (firm and firm.profile):
        return delivery
    try:
        profile = load_profile(firm.profile, job.warehouse.settings.profiles)
    except UsageError as error:
        raise HullgaugeError(f"The profile of {firm.name} cannot be used. {error}") from None
    return replace(delivery, source=replace(delivery.source, options=delivery.source.options.over(profile)))


def admit(job: Job, file: Received, tables: Tables) -> Received:
    """Bar a file that its firm may not send. This comes before anything is looked up about the ships that it names."""
    firm = job.firms.named(file.delivery.source.origin.firm) if file.delivery.needs_admission else None
    if firm is None:
        return file
    findings = Findings()
    if barred := [_NOT_FROM_FIRMS[kind] for kind in tables if kind != "report"]:
        cause = f"The file holds {' and '.join(barred)}. A firm may send only gauging reports."
        findings.add("error", "not_a_report", cause, "Send the report alone, and the rest to the ship's manager.")
    elif set(file.imos) <= set(firm.ships):
        return file
    elif file.kinds:
        cause = f"The report names a ship that is not listed for {firm.name}."
        advice = "Check the IMO number. If it is right, ask the ship's manager to list her."
        if table := tables.get("report"):
            rows = table.rows.filter(~pl.col("imo").is_in(firm.ships)).unique("imo", maintain_order=True)
            table.report(findings, rows, "imo", "error", OTHER_SHIP, cause, advice)
        else:
            findings.add("error", OTHER_SHIP, cause, advice)
    # Without findings, it could not be read, and only its sidecar names the ship.
    return file.barred(findings.listed()[0]) if findings.refused else replace(file, surveys=())

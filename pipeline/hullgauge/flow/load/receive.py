"""The receive stage: give a file its place in the order, archive it, extract it, and ask if its sender may send it."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date

import polars as pl

from hullgauge.catalogue.frames import distinct_rows, with_all
from hullgauge.errors import UsageError
from hullgauge.findings import Finding, Receipt, Refusal
from hullgauge.flow.load import admission
from hullgauge.flow.load.classify import History, Verdict, classify, receipt_again
from hullgauge.flow.load.delivery import ZIP, Delivery, Finished, Received, file_id
from hullgauge.flow.load.extraction import Extraction
from hullgauge.flow.load.job import Job, failed
from hullgauge.flow.load.rows import report_row
from hullgauge.intake.files import limits, unreadable
from hullgauge.intake.files.sources import Origin, Source, is_bundle, unpack
from hullgauge.intake.layouts.tidy import NOT_TAKEN
from hullgauge.intake.options import Options
from hullgauge.warehouse import sequence
from hullgauge.warehouse.database import now
from hullgauge.warehouse.disk import meanwhile, sha256_of
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.store import Warehouse


def in_order(warehouse: Warehouse, sources: Iterable[Source], keep: bool = True) -> list[Delivery]:
    """Number the files after all that have been seen."""
    sources = list(sources)
    with warehouse.database.write() if keep else warehouse.database.read() as connection:
        numbers = (sequence.reserve if keep else sequence.upcoming)(warehouse, connection, len(sources))
    moment = now()  # Files that come together have one time of receipt.
    return [Delivery(source, number, moment) for source, number in zip(sources, numbers, strict=True)]


def from_archive(warehouse: Warehouse, file: FileRow, options: Options | None = None) -> Delivery:
    """Another attempt at a file of the ledger, in its first place in the order."""
    stored, origin = Options.model_validate_json(file["options"]), Origin(*map(file.get, Origin._fields))
    path = warehouse.archive.path(file["sha256"])
    source = Source(file["name"], path, options.over(stored) if options else stored, origin=origin)
    loaded = file["outcome"] == "loaded"
    return Delivery(source, file["sequence"], file["received_at"], file["bundle_id"], file["file_id"], None, loaded)


def unpacked(job: Job, deliveries: Iterable[Delivery]) -> Iterator[Delivery | Received | Finished]:
    """Each single file, and each zip's files. A zip itself is `Received`, unless it cannot be unpacked."""
    for given in deliveries:
        try:
            delivery = admission.with_firm(job, given)
        except Exception as error:
            yield failed(given, error)
            continue
        source = delivery.source
        if source.fault or not is_bundle(source.path):
            yield delivery
            continue
        try:
            members = unpack(source, job.scratch, job.warehouse.settings.profiles)
        except Refusal as refusal:
            yield replace(delivery, source=replace(source, fault=refusal))
            continue
        sha256 = job.warehouse.archive.add(source.path) if job.keep else sha256_of(source.path)
        bundle = Received(delivery, file_id(sha256, {}), sha256, source.path.stat().st_size, kinds=(ZIP,))
        for at, member in enumerate(members):
            yield replace(
                delivery, source=member, sequence=delivery.sequence + at, bundle_id=bundle.file_id, retries=None
            )
        yield bundle


def receive(job: Job, delivery: Delivery) -> Received | Finished:
    """A file is finished here if it cannot be opened, or if the operator has loaded it before."""
    try:
        file = _archive_and_extract(job, admission.with_profile(job, delivery))
        # A firm's repeat must wait its turn, since a file before it in this load may replace its rows.
        if isinstance(file, Received) and not delivery.source.origin.is_outside:
            classified = classify(file, History(job, file))
            if classified.verdict is Verdict.REPEAT and classified.earlier["outcome"] == "loaded":
                return Finished(delivery, receipt_again(job.warehouse, classified.earlier))
        return file
    except Exception as error:
        return failed(delivery, error)


def _archive_and_extract(job: Job, delivery: Delivery) -> Received | Finished:
    source = delivery.source
    try:
        size = source.path.stat().st_size
        data = source.path.read_bytes() if size <= limits.FILE_BYTES else None
        sha256 = sha256_of(source.path) if data is None else hashlib.sha256(data).hexdigest()
    except OSError as error:
        if delivery.retries:
            raise UsageError(f"The archive's copy of {source.name} cannot be read. Ingest the file again.") from None
        finding = unreadable.refusal(error.strerror or str(error)).finding
        return Finished(delivery, Receipt("", source.name, "", "quarantined", findings=[finding]))
    fault = source.fault or unreadable.stood_in_for(data or b"")
    try:
        limits.hold("bytes", size, limits.FILE_BYTES)
    except Refusal as refusal:
        fault = refusal
    with meanwhile() as start:
        if job.keep:
            start(job.warehouse.archive.keep, sha256, source.path if data is None else data)
        if fault:
            file = summarised(delivery, Extraction(findings=(fault.finding,)), sha256, size)
            return file.barred(fault.finding) if source.origin.is_outside else file
        extraction = job.extractions.get(sha256, source.options, data or b"", job.progress)
        return admission.admit(job, summarised(delivery, extraction, sha256, size), extraction.tables)


def summarised(delivery: Delivery, extraction: Extraction, sha256: str, size_bytes: int) -> Received:
    """What the later stages need to know of a file without opening its tables."""
    tables, findings, options = extraction.tables, extraction.findings, delivery.source.options
    if delivery.objection:
        findings += (Finding("error", "in_doubt", delivery.objection, "Send it again.", 1),)
    rows = sum(table.rows.height for table in tables.values())
    file = Received(delivery, file_id(sha256, extraction.supplied), sha256, size_bytes, findings, tuple(tables), rows)
    file = replace(file, doubts=extraction.doubts)
    if survey := extraction.survey:
        imo, day = int(survey["imo"]), date.fromisoformat(survey["survey_date"])
        report = {**extraction.particulars, **survey, "imo": imo, "from_date": day, "to_date": day}
        del report["survey_date"]
        if day > date.today():
            cause = f"The survey date, {day}, is in the future."
            file = replace(file, findings=(*findings, Finding("error", "future_date", cause, "Correct it.", 1)))
        return replace(file, kinds=("report",), surveys=((imo, day),), reports=(report,))
    named: set[tuple[int, date | None]] = set()
    for kind, table in tables.items():
        keys = distinct_rows(table.rows[["imo", "survey_date"] if kind == "report" else ["imo"]]).drop_nulls("imo")
        named |= {(row["imo"], row.get("survey_date")) for row in keys.iter_rows(named=True)}
    if not named and options.imo and file.is_refused:
        named.add((options.imo, options.survey_date))
    file = replace(file, surveys=tuple(sorted(named, key=lambda survey: (survey[0], survey[1] or date.min))))
    if "report" not in tables:
        return file
    readings, reports = tables["report"].rows, []
    for imo in file.imos:
        if days := [day for ship, day in file.surveys if ship == imo and day]:
            own = readings if len(file.imos) == 1 else readings.filter(pl.col("imo") == imo)
            reports.append(report_row(own, imo, days, extraction.particulars))
    as_built = with_all(readings, ["as_built_mm"])["as_built_mm"]
    return replace(
        file,
        not_taken=int(readings[NOT_TAKEN].sum()),
        reports=tuple(reports),
        gives_as_built=as_built.count() > 0,
        lacks_as_built=as_built.has_nulls(),
    )

"""The first steps for each file: give it its place in the order, archive it, know it if it came before, and read it."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import replace

import polars as pl

from hullgauge.catalogue.frames import distinct, stated
from hullgauge.catalogue.vocabulary import MEMBERS
from hullgauge.errors import UsageError
from hullgauge.findings import Findings, Receipt, Refusal
from hullgauge.flow.load import admission
from hullgauge.flow.load.batches import shelve
from hullgauge.flow.load.delivery import Delivery
from hullgauge.flow.load.job import Job, guarded
from hullgauge.flow.load.repeats import receipt_again
from hullgauge.identity.wording import member_cell
from hullgauge.identity.words import Words
from hullgauge.intake.files import limits, unreadable
from hullgauge.intake.files.sources import Origin, Source, is_bundle, unpack
from hullgauge.intake.layouts.stiffeners import both_sides
from hullgauge.intake.options import Options
from hullgauge.intake.read import Contents, read_file
from hullgauge.progress import Progress, silent
from hullgauge.warehouse import ledger, sequence
from hullgauge.warehouse.database import now
from hullgauge.warehouse.disk import Start, meanwhile, sha256_of
from hullgauge.warehouse.ledger import FileRow
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import files

ZIP = "zip"


def in_order(warehouse: Warehouse, sources: Iterable[Source], keep: bool = True) -> list[Delivery]:
    sources = list(sources)
    with warehouse.database.write() if keep else warehouse.database.read() as connection:
        numbers = (sequence.reserve if keep else sequence.upcoming)(warehouse, connection, len(sources))
    return [Delivery(source, number, now()) for source, number in zip(sources, numbers, strict=True)]


def from_archive(warehouse: Warehouse, file: FileRow, options: Options | None = None) -> Delivery:
    stored, origin = Options.model_validate_json(file["options"]), Origin(*map(file.get, Origin._fields))
    path = warehouse.archive.path(file["sha256"])
    source = Source(file["name"], path, options.over(stored) if options else stored, origin=origin)
    admitted = file["outcome"] == "loaded"
    return Delivery(
        source, file["sequence"], file["received_at"], file["bundle_id"], file["file_id"], admitted=admitted
    )


def unpacked(job: Job, deliveries: Iterable[Delivery]) -> Iterator[Delivery]:
    """Each zip's files, then the zip itself, whose kind is `ZIP`. One that cannot be unpacked is a faulty file."""
    for delivery in deliveries:
        with guarded(delivery):
            admission.name_firm(job, delivery)
        source = delivery.source
        if not (source.fault or delivery.is_done) and is_bundle(source.path):
            try:
                members = unpack(source, job.scratch, job.warehouse.settings.profiles)
            except Refusal as refusal:
                delivery.source = replace(source, fault=refusal)
            else:
                delivery.take(Contents(), sha256_of(source.path), source.path.stat().st_size)
                delivery.kinds = [ZIP]
                if job.keep:
                    job.warehouse.archive.keep(delivery.sha256, source.path)
                for at, member in enumerate(members):
                    yield Delivery(
                        member,
                        delivery.sequence + at,
                        delivery.received_at,
                        delivery.file_id,
                        None,
                        delivery.arrival_id,
                        objection=delivery.objection,
                    )
        yield delivery


def receive(job: Job, delivery: Delivery) -> Delivery:
    """It has its receipt already if it has loaded before, which changes nothing, or cannot be opened."""
    if not delivery.is_done:
        with guarded(delivery), meanwhile() as start:
            admission.add_profile(job, delivery)
            _receive(job, delivery, start)
            job.rows_in_memory -= delivery.rows
            if job.rows_in_memory < 0 and not delivery.is_done:
                shelve(delivery, job.scratch)
    return delivery


def _receive(job: Job, delivery: Delivery, start: Start) -> None:
    source = delivery.source
    try:
        size = source.path.stat().st_size
        data = source.path.read_bytes() if size <= limits.FILE_BYTES else None
        sha256 = sha256_of(source.path) if data is None else hashlib.sha256(data).hexdigest()
    except OSError as error:
        if delivery.retries:
            raise UsageError(f"The archive's copy of {source.name} cannot be read. Ingest the file again.") from None
        finding = unreadable.refusal(error.strerror or str(error)).finding
        delivery.receipt = Receipt("", source.name, "", "quarantined", findings=[finding])
        return
    fault = source.fault or unreadable.stood_in_for(data or b"")
    if job.keep:
        start(job.warehouse.archive.keep, sha256, source.path if data is None else data)
        for earlier in ledger.select(job.warehouse, files.c.sha256 == sha256, files.c.outcome == "loaded"):
            if earlier["options"] == source.options.to_json() and not (fault or source.origin.is_outside):
                delivery.receipt = receipt_again(job.warehouse, earlier)
                return
    try:
        limits.hold("bytes", size, limits.FILE_BYTES)
    except Refusal as refusal:
        fault = refusal
    if fault:
        delivery.take(Contents(findings=Findings([fault.finding])), sha256, size)
    else:
        delivery.take(read(data or b"", source.options, job.rule_book.words, job.progress), sha256, size)
    if delivery.objection:
        delivery.findings.add("error", "in_doubt", delivery.objection, "Send it again.")
    admission.bar_if_not_allowed(job, delivery, fault)


def read(data: bytes, options: Options, words: Words, progress: Progress = silent) -> Contents:
    """A file's tables, with its members in the catalogue's words. One that is not known stays, to be refused."""
    contents = read_file(data, options, progress)
    for kind, table in contents.tables.items():
        if kind == "matches":
            table.rows = both_sides(table.rows)
        if stated(table.rows, "member"):
            typed = (text for text in distinct(table.rows["member"]) if text not in MEMBERS)
            if meant := {text: found for text in typed if (found := member_cell(text, words))}:
                member = pl.col("member")
                zones = {text: zone for text, (_, zone) in meant.items()}
                table.rows = table.rows.with_columns(
                    member.replace({text: word for text, (word, _) in meant.items()}),
                    implied_zone=member.replace_strict(zones, default=None, return_dtype=pl.String),
                )
    return contents

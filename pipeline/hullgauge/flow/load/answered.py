"""Brings a ship's files into line with the answers about how to read them, before she is revised.

A file's rows are what the reader makes of it with the answers that stand. So giving, changing or withdrawing an answer
has the file read and validated again, and its rows replaced. The ledger keeps the options that the file came with.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import sqlalchemy as sa

from hullgauge.errors import HullgaugeError
from hullgauge.findings import Finding
from hullgauge.flow.load import decided
from hullgauge.flow.load.change import Change
from hullgauge.flow.load.delivery import Received, Validated
from hullgauge.flow.load.doubts import doubts_of
from hullgauge.flow.load.job import Job
from hullgauge.flow.load.receive import from_archive, summarised
from hullgauge.flow.load.rows import changes_of
from hullgauge.flow.load.validate import validate
from hullgauge.review.decisions import ANSWER
from hullgauge.review.questions import YES
from hullgauge.review.reading import FileDoubt
from hullgauge.warehouse import ledger
from hullgauge.warehouse.ship_state import DECISIONS, DOUBTS, ShipState, load_states
from hullgauge.warehouse.store import Warehouse
from hullgauge.warehouse.tables import files, parts

# By question: its last answer, and that decision's place in the order of receipt.
Given = Mapping[str, tuple[str, int]]
# By firm, layout and doubt.
Remembered = Mapping[tuple[str, str, str], str]

_OTHER_SHIP = Finding("error", "other_ship", "It would name another ship.", "Withdraw it, and load it corrected.", 1)


@dataclass(frozen=True)
class Answered:
    change: Change
    read_again: Mapping[str, Received] = field(default_factory=dict)
    """By id, the files that were read with other answers than before."""
    refusals: Mapping[int, list[Finding]] = field(default_factory=dict)
    """By the sequence number of a file of answers: why a report cannot be read as it says."""


def with_answers(job: Job, state: ShipState, change: Change, arriving: Received | None = None) -> Answered:
    """`change`, with whatever the answers then call for. `arriving` is the file that brings it."""
    if not change.doubts and DOUBTS not in state.parts:
        return Answered(change)
    after, _ = change.made(state)
    answers = _Answers(job.warehouse, after)
    by_file: dict[str, list[FileDoubt]] = defaultdict(list)
    for doubt in after.doubts:
        by_file[doubt.file_id].append(doubt)
    read_again, refusals = dict[str, Received](), dict[int, list[Finding]]()
    for file_id, stored in by_file.items():
        wanted = [answers.applied(doubt) for doubt in stored]
        if _reader_choices(wanted) == _reader_choices(stored):
            change = replace(change, doubts=[*change.doubts, *(doubt for doubt in wanted if doubt not in stored)])
            continue
        reader, first = (job, arriving) if arriving and arriving.file_id == file_id else _archived(job, stored[0])
        file, doubts = _read_as_answered(reader, first, state.imo, answers)
        file, errors = _validated(reader, file, first)
        if errors:
            refusals |= {doubt.answer_sequence: errors for doubt in doubts if doubt.answer_sequence is not None}
            file = first
            doubts = [answers.applied(doubt, may_read_again=False) for doubt in doubts_of(file, state.imo)]
        own = changes_of(file, reader.tables(file)).get(state.imo, Change())
        change = change.with_file_replaced(file_id, replace(own, doubts=doubts))
        read_again |= {} if file is arriving else {file_id: file}
    return Answered(change, read_again, refusals)


def ships_behind_layouts(warehouse: Warehouse) -> list[int]:
    """Ships with a file that was read before its layout's answer was given, changed or withdrawn on another ship."""
    fleet = _fleets_doubts(warehouse)
    remembered = _remembered(doubt for doubts in fleet.values() for doubt in doubts)
    return [
        imo
        for imo, doubts in sorted(fleet.items())
        if any(
            doubt.answer != doubt.choice(remembered.get(doubt.remembered_as))
            for doubt in doubts
            if doubt.remembered_as and doubt.answer_sequence is None
        )
    ]


class _Answers:
    """The answers that bear on one ship's files: her own, and those given on any ship for the same firm's layout."""

    def __init__(self, warehouse: Warehouse, state: ShipState) -> None:
        self._imo = state.imo
        given = decided.standing(state.read(DECISIONS)).filter(decision=ANSWER).sort("sequence", maintain_order=True)
        self._given: Given = {row[0]: row[1:] for row in given.select("question_id", "answer", "sequence").rows()}
        self._remembered: Remembered = {}
        if any(doubt.layout for doubt in state.doubts):
            others = (d for imo, doubts in _fleets_doubts(warehouse).items() if imo != state.imo for d in doubts)
            self._remembered = _remembered([*others, *map(self.applied, state.doubts)])

    def applied(self, doubt: FileDoubt, may_read_again: bool = True) -> FileDoubt:
        said, sequence = self._given.get(doubt.question_id(self._imo), (None, None))
        if (answer := doubt.choice(said)) is None:
            answer, sequence = doubt.choice(doubt.remembered_as and self._remembered.get(doubt.remembered_as)), None
        if doubt.is_read_again_for(answer) and not may_read_again:
            answer, sequence = None, None
        return replace(doubt, answer=answer, answer_sequence=sequence)


def _remembered(doubts: Iterable[FileDoubt]) -> Remembered:
    """The last answer for each layout. That unread figures matter says nothing of how to read the next file."""
    answered = sorted((d for d in doubts if d.answer_sequence is not None), key=lambda d: d.answer_sequence or 0)
    last = {doubt.remembered_as: doubt for doubt in answered if doubt.remembered_as}
    return {key: doubt.answer for key, doubt in last.items() if doubt.answer and (doubt.choices or doubt.answer != YES)}


def _fleets_doubts(warehouse: Warehouse) -> dict[int, list[FileDoubt]]:
    query = sa.select(parts.c.imo).where(parts.c.kind == DOUBTS[0], parts.c.retired_at.is_(None))
    imos, fleet = {row["imo"] for row in warehouse.database.rows(query)}, {}
    for imo, state in load_states(warehouse, imos).items() if imos else ():
        with suppress(HullgaugeError):  # One ship's damaged part holds up no other.
            fleet[imo] = state.doubts
    return fleet


def _reader_choices(doubts: Iterable[FileDoubt]) -> dict[str, str]:
    return {doubt.doubt_key: doubt.answer for doubt in doubts if doubt.answer and doubt.is_read_again_for(doubt.answer)}


def _archived(job: Job, doubt: FileDoubt) -> tuple[Job, Received]:
    """A loaded file as it first came, and a job that opens files from the archive, which a `check` does not."""
    warehouse = job.warehouse
    rows = ledger.select(warehouse, files.c.file_id == doubt.file_id)
    if not rows or not warehouse.archive.path(rows[0]["sha256"]).is_file():
        raise HullgaugeError(f"The archive's copy of {doubt.file_name} is missing. Ingest that file again first.")
    delivery = replace(from_archive(warehouse, rows[0]), loaded_before=False)
    reader = job if job.keep else Job.on_archive(warehouse)
    return reader, _read(reader, Received(delivery, doubt.file_id, rows[0]["sha256"], rows[0]["size_bytes"]), {})


def _read(job: Job, first: Received, choices: Mapping[str, str]) -> Received:
    source = first.delivery.source
    options = source.options.model_copy(update={"answers": source.options.answers | dict(sorted(choices.items()))})
    path = job.warehouse.archive.path(first.sha256) if job.keep else source.path
    extraction = job.extractions.get(first.sha256, options, path, job.progress)
    delivery = replace(first.delivery, source=replace(source, options=options))
    return replace(summarised(delivery, extraction, first.sha256, first.size_bytes), file_id=first.file_id)


def _read_as_answered(job: Job, first: Received, imo: int, answers: _Answers) -> tuple[Received, list[FileDoubt]]:
    """One answer can bring up another doubt. Returns the file as last read, with its doubts and those now settled."""
    file, settled = first, dict[str, FileDoubt]()
    while True:
        raised = [answers.applied(doubt, doubt.doubt_key not in settled) for doubt in doubts_of(file, imo)]
        if not (newly := _reader_choices(raised)):
            return file, list((settled | {doubt.doubt_key: doubt for doubt in raised}).values())
        settled |= {doubt.doubt_key: doubt for doubt in raised if doubt.doubt_key in newly}
        file = _read(job, first, _reader_choices(settled.values()))


def _validated(job: Job, file: Received, first: Received) -> tuple[Received, list[Finding]]:
    """The file as it is now read, and what refuses it. As it first came, it has been validated already."""
    if file is first:
        return file, []
    [[checked]] = validate(job, [file])
    if not isinstance(checked, Validated):
        raise HullgaugeError(checked.failure or "")
    errors = [finding for finding in checked.file.findings if finding.severity == "error"]
    if not errors and set(file.imos) != set(first.imos):
        errors = [_OTHER_SHIP]
    refused = f"With this answer, {file.delivery.name} would be refused."
    return checked.file, [replace(finding, cause=f"{refused} {finding.cause}") for finding in errors]

"""The validate stage: each file's tables against the suites, with what the warehouse knows of its ships."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from hullgauge.findings import Finding, Findings
from hullgauge.flow.load.batches import batches_of, chains_of
from hullgauge.flow.load.delivery import Finished, Received, Validated
from hullgauge.flow.load.job import Job, States, failed
from hullgauge.flow.load.preview import preview_items
from hullgauge.validation.facts import facts_of
from hullgauge.validation.gate import Subject
from hullgauge.warehouse.ship_state import DECISIONS, NAMES, STRUCTURE, ShipState

# Files are validated together, since each call of a suite costs time. This is also about the most rows in memory.
_BATCH_ROWS = 500_000


def validate(job: Job, files: Sequence[Received]) -> Iterator[list[Validated | Finished]]:
    """Yields the files in groups that share no ship, each as soon as it has been validated."""
    chains = chains_of([file.imos for file in files])
    batches = batches_of([files[at] for chain in chains for at in chain], _BATCH_ROWS)
    validated = (file for batch in batches for file in _validate_together(job, batch))
    for chain in chains:
        yield list(islice(validated, len(chain)))


def known_state(state: ShipState, kinds: Sequence[str]) -> str:
    """Changes when something does that a held file of these kinds may wait for. Empty if the ship is not registered."""
    if not state.entries:
        return ""
    if "decisions" in kinds:  # Any file can bring an item, a section or a question.
        return state.revision or ""
    paths = sorted(part.path for key, part in state.parts.items() if key in (STRUCTURE, NAMES, DECISIONS))
    return f"{max(state.entries).file_id}{''.join(paths)}"


def as_warnings(findings: Sequence[Finding]) -> list[Finding]:
    """For a file that had loaded before the ledger was lost, which no check may now take away."""
    return [replace(found, severity="warning") if found.severity == "error" else found for found in findings]


def _validate_together(job: Job, files: Sequence[Received]) -> list[Validated | Finished]:
    states = job.states({imo for file in files for imo in file.imos})
    findings = [Findings(file.findings) for file in files]
    subjects: dict[str, list[Subject]] = {kind: [] for kind in job.gates}
    failures: dict[int, Finished] = {}
    for at, file in enumerate(files):
        try:
            for kind, subject in _subjects(job, file, states, findings[at]).items():
                subjects[kind].append(subject)
        except Exception as error:
            failures[at] = failed(file.delivery, error)
    for kind, gate in job.gates.items():
        gate.run(subjects[kind])
    return [failures.get(at) or _validated(file, findings[at], states) for at, file in enumerate(files)]


def _validated(file: Received, findings: Findings, states: States) -> Validated:
    is_excused = file.delivery.loaded_before and not file.is_refused
    found = as_warnings(findings.listed()) if is_excused else findings.listed()
    awaits = {imo: known_state(states[imo], file.kinds) for imo in file.imos}
    return Validated(replace(file, findings=tuple(found)), awaits)


def _subjects(job: Job, file: Received, states: States, findings: Findings) -> dict[str, Subject]:
    tables, subjects = job.tables(file), {}
    for kind in tables:
        table, known = preview_items(job, file, tables, kind, states)
        subjects[kind] = Subject(table, facts_of(kind, table, known, job.today), known, findings)
    return subjects

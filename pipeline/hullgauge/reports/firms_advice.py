"""A finding's advice as a firm gets it: without the commands and options that only the ship's office can run."""

from __future__ import annotations

import re

from hullgauge.findings import Finding

_FOR_THE_OFFICE = re.compile(r"`hullgauge |(?<![\w-])--[a-z]")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z`])")
_CONDITION = re.compile(r"(?:If|For|To) [^,]*, ")
# Where one course of action ends and another starts. The group keeps the joining words.
_ALTERNATIVE = re.compile(
    r"(; |, (?=give )|,? (?:or|and|then) (?=(?:for each|give|map|name|put|run|save|send|use|write) ))"
)
_ASK = "If that is not in your hands, ask the ship's office."


def advice_for_a_firm(finding: Finding) -> str:
    """An error that only the office can put right says so."""
    if not _FOR_THE_OFFICE.search(finding.advice):
        return finding.advice
    kept = " ".join(filter(None, map(_without_commands, _SENTENCE_END.split(finding.advice))))
    if finding.severity != "error":
        return kept
    return f"{kept} {_ASK}" if kept else "Ask the ship's office, which can settle this."


def _without_commands(sentence: str) -> str:
    """The courses of action that need no command, under the sentence's opening condition if it has one."""
    if not _FOR_THE_OFFICE.search(sentence):
        return sentence
    condition = found[0] if (found := _CONDITION.match(sentence)) else ""
    parts = ["", *_ALTERNATIVE.split(sentence.removeprefix(condition).removesuffix("."))]
    courses = [course for course in zip(parts[::2], parts[1::2], strict=True) if not _FOR_THE_OFFICE.search(course[1])]
    if not courses:
        return ""
    said = condition + courses[0][1] + "".join(joint + course for joint, course in courses[1:])
    return f"{said[0].upper()}{said[1:]}."

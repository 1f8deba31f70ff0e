"""Texts that say which issue of a report a file is."""

from __future__ import annotations

import re

_STAGE = r"(?:interim|draft|preliminary|provisional|final)"
_REVISION = r"(?:rev(?:ision)?|issue|version)\b\W*(?:no\b\W*)?(?:\d{1,2}|[a-z])"
_REPORT = r"(?:(?:ultrasonic|thickness|measurements?|gauging|survey|hull|utm?|tm)\s+)*report"
_TITLE = re.compile(
    rf"(?i)\W*(?:{_REPORT}\W+)?(?:(?:{_STAGE}\W*)+(?:{_REPORT})?\W*(?:(?:no|nr|number)\b\W*)?(?:\d{{1,2}})?"
    rf"(?:\W*{_REVISION})?|{_REVISION}|rev\d{{1,2}})\W*"
)
_VALUE = re.compile(
    rf"(?i)(?:r|v|rev\w*\W*|issue\W*)?(?:\d{{1,2}}(?:\.0)?|[a-z])|.*\b(?:{_STAGE}|revised|corrected|supplement\w*)\b.*"
)


def is_issue_title(text: str) -> bool:
    """Whether a title says no more than "Interim report No. 2", "FINAL" or "Rev. 1"."""
    return len(text) < 80 and bool(_TITLE.fullmatch(text))


def is_issue(value: str) -> bool:
    """Whether the text beside a label such as "Revision" is one, and not the next header of a table."""
    return bool(_VALUE.fullmatch(value))

"""The suite files, in great-expectations' own JSON format."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hullgauge.catalogue.inputs import FIELDS
from hullgauge.errors import UsageError
from hullgauge.findings import Severity
from hullgauge.settings import bundled
from hullgauge.validation.facts import FACTS

_SEVERITIES: dict[str, Severity] = {"critical": "error", "warning": "warning", "info": "note"}
# Expectations whose verdict on a row depends on that row's values alone.
_ROW_WISE = ("expect_column_values_to_", "expect_column_value_lengths_", "expect_column_pair_values_")
_NEEDS_OTHER_ROWS = ("unique", "increasing", "decreasing", "_type")


@dataclass(frozen=True)
class Check:
    """One expectation, with the words for its finding."""

    type: str
    kwargs: dict[str, Any]
    severity: Severity
    code: str
    cause: str
    advice: str
    columns: tuple[str, ...]
    cell: str
    detail: str | None

    @property
    def row_wise(self) -> bool:
        """Whether it may be run on the distinct values of many files at once."""
        plain = not {"mostly", "row_condition"} & set(self.kwargs)
        return plain and self.type.startswith(_ROW_WISE) and not any(word in self.type for word in _NEEDS_OTHER_ROWS)


def load_suite(kind: str, home: Path, parameters: dict[str, Any]) -> list[Check]:
    """A suite in `HULLGAUGE_HOME/expectations` takes the place of the bundled one."""
    path = home / "expectations" / f"{kind}.json"
    if not path.is_file():
        path = bundled("expectations") / path.name
    try:
        checks = [_check(one, parameters) for one in json.loads(path.read_text("utf-8-sig"))["expectations"]]
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise UsageError(f"{path}: not an expectation suite ({type(error).__name__}: {error}).") from None
    if unknown := {name for check in checks for name in check.columns} - {*FIELDS[kind], *FACTS}:
        raise UsageError(f"{path}: no such column: {', '.join(sorted(unknown))}.")
    return checks


def _check(expectation: dict[str, Any], parameters: dict[str, Any]) -> Check:
    kwargs = {
        name: parameters[value["$PARAMETER"]] if isinstance(value, dict) and "$PARAMETER" in value else value
        for name, value in expectation["kwargs"].items()
    }
    columns = (
        *(kwargs[name] for name in ("column", "column_A", "column_B") if name in kwargs),
        *kwargs.get("column_list", ()),
    )
    meta = expectation.get("meta") or {}

    def filled(text: str) -> str:
        for name, value in kwargs.items():
            text = text.replace(f"{{{name}}}", ", ".join(map(str, value)) if isinstance(value, list) else str(value))
        return text

    return Check(
        type=expectation["type"],
        kwargs=kwargs,
        severity=_SEVERITIES[expectation.get("severity", "critical")],
        code=meta.get("code", expectation["type"]),
        cause=filled(expectation.get("description") or f"The value fails {expectation['type']} {kwargs}."),
        advice=filled(meta.get("advice", "Mend the value, or ask the data steward.")),
        columns=columns,
        cell=meta.get("cell", columns[0] if columns else "imo"),
        detail=meta.get("detail"),
    )

"""The one place that touches great-expectations, whose import takes seconds."""

from __future__ import annotations

import logging
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import polars as pl

from hullgauge.errors import HullgaugeError
from hullgauge.validation.suites import Check

# The list of failing values is cut at 200. The list of their indices is not.
_WITH_ROWS = {"result_format": "COMPLETE", "partial_unexpected_count": 0, "return_unexpected_index_query": False}
_TURN = threading.Lock()


@contextmanager
def _quietly() -> Iterator[None]:
    """One thread at a time, and without the thousand lines that it logs wherever the root logger lets it."""
    logger = logging.getLogger("great_expectations")
    with _TURN:
        level = logger.level
        logger.setLevel(level or logging.ERROR)
        try:
            yield
        finally:
            logger.setLevel(level)


def failing_rows(frame: pl.DataFrame, checks: Sequence[Check]) -> list[list[int] | None]:
    """For each check: None if it passed, else the rows that failed it. A check on a whole column names none."""
    # Most checks pass, and it takes half as long again to be told where.
    failed = _validate(frame, checks, "BOOLEAN_ONLY")
    if wanting := [at for at, rows in enumerate(failed) if rows is not None]:
        for at, rows in zip(wanting, _validate(frame, [checks[at] for at in wanting], _WITH_ROWS), strict=True):
            failed[at] = rows
    return failed


@_quietly()
def _validate(frame: pl.DataFrame, checks: Sequence[Check], result_format: object) -> list[list[int] | None]:
    gx, batches = _batches()
    try:
        configured = gx.expectations.expectation_configuration.ExpectationConfiguration
        expectations = [
            configured(type=check.type, kwargs=check.kwargs, meta={"at": at}).to_domain_obj()
            for at, check in enumerate(checks)
        ]
        outcome = batches.get_batch({"dataframe": frame.to_pandas()}).validate(
            gx.ExpectationSuite("checks", expectations=expectations), result_format=result_format
        )
    except Exception as error:
        raise HullgaugeError(f"The expectations on {', '.join(checks[0].columns)} could not be run: {error}") from error
    failed: dict[int, list[int] | None] = {}
    for result in outcome.results:
        at = result.expectation_config.meta["at"]
        if fault := _raised(result.exception_info):
            raise HullgaugeError(f"{checks[at].type} on {', '.join(checks[at].columns)} raised: {fault}")
        failed[at] = None if result.success else result.result.get("unexpected_index_list") or []
    return [failed[at] for at in range(len(checks))]


def warm_up() -> None:
    """Make the import now, and not at the first check."""
    with _quietly():
        _batches()


@cache
def _batches() -> tuple[Any, Any]:
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        progress_bars=base.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    context: Any = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("files").add_dataframe_asset("rows")
    return gx, asset.add_batch_definition_whole_dataframe("all")


def _raised(info: dict[str, Any]) -> str | None:
    for one in [info] if "raised_exception" in info else info.values():
        if one["raised_exception"]:
            return str(one["exception_message"])
    return None

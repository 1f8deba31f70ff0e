"""Forecasts over one snapshot of the warehouse, kept in a cache that may be deleted at any time."""

from __future__ import annotations

import hashlib
import io
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cached_property
from pathlib import Path

import polars as pl

from hullgauge import __version__
from hullgauge.catalogue.frames import conform, schema
from hullgauge.catalogue.views import VIEWS
from hullgauge.trends.history import History, history_of, read_surveys
from hullgauge.trends.outlook import Outlook
from hullgauge.trends.parameters import Parameters
from hullgauge.warehouse.disk import write_whole
from hullgauge.warehouse.snapshot import Snapshot

CACHE = "cache"
# Ships learnt from, spread evenly over the fleet. More changes the parameters little.
_SAMPLE_SHIPS = 40
_COLUMNS = VIEWS["forecasts"].columns


class Forecaster:
    """Knows only the surveys up to `until`, or each ship's own date in it."""

    def __init__(self, snapshot: Snapshot, until: date | dict[int, date] = date.max) -> None:
        self.ships = snapshot.ships
        self.surveys: dict[int, dict[date, Path]] = defaultdict(dict)
        for part in snapshot.parts:
            if part["kind"] == "items":
                self.surveys[part["imo"]][part["survey_date"]] = snapshot.home / part["path"]
        self.until = until if isinstance(until, dict) else dict.fromkeys(self.surveys, until)
        self.imos = [imo for imo in sorted(self.surveys) if self._known(imo)]
        used = [(self.ships[imo]["delivered"], [path.name for path in self._known(imo)]) for imo in self.imos]
        self.key = hashlib.sha256(repr((__version__, used)).encode()).hexdigest()[:16]
        self.folder = snapshot.home / CACHE / self.key

    @cached_property
    def parameters(self) -> Parameters:
        path = self.folder / "parameters.json"
        with suppress(OSError, ValueError):
            return Parameters.model_validate_json(path.read_bytes())
        from hullgauge.trends.learning import learn

        # Ships with more surveys show more of the shape of the loss.
        ranked = sorted(self.imos, key=lambda imo: -min(len(self._known(imo)), 3))
        best = [imo for imo in ranked if len(self._known(imo)) >= 3]
        pool = best if len(best) >= _SAMPLE_SHIPS else ranked[:_SAMPLE_SHIPS]
        count = min(len(pool), _SAMPLE_SHIPS)
        parameters = learn(self.history(pool[at * len(pool) // count]) for at in range(count))
        _cache(path, parameters.model_dump_json().encode())
        return parameters

    def history(self, imo: int, until: date = date.max) -> History:
        return history_of(self.ships[imo], read_surveys(self._known(imo)), until)

    def outlook(self, imo: int, on: date = date.max) -> Outlook:
        """For a date in the past, from the surveys up to it."""
        return Outlook(self.history(imo, on), self.parameters)

    def dates(self, imo: int) -> pl.DataFrame:
        """A ship's rows of the `forecasts` view."""
        if not self._known(imo):
            return pl.DataFrame(schema=schema(_COLUMNS))
        path = self.folder / f"{imo}.parquet"
        with suppress(OSError, pl.exceptions.PolarsError):
            return pl.read_parquet(path, glob=False)
        rows, buffer = conform(self.outlook(imo).dates(), _COLUMNS), io.BytesIO()
        rows.write_parquet(buffer, compression="lz4")
        _cache(path, buffer.getvalue())
        return rows

    def outlooks(self, on: date, imo: int | None = None) -> Iterator[Outlook]:
        """Of one ship or all, leaving out those not yet delivered on that date."""
        return (self.outlook(one, on) for one in self.imos if imo in (one, None) and self.ships[one]["delivered"] <= on)

    def _known(self, imo: int) -> list[Path]:
        return [path for day, path in sorted(self.surveys.get(imo, {}).items()) if day <= self.until.get(imo, date.max)]


def _cache(path: Path, data: bytes) -> None:
    # An analyst may have no right to write here, and loses only time.
    with suppress(OSError):
        write_whole(path, data, durable=False)

"""The forecast judged on every ship of a fleet."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from polars.exceptions import PolarsError

from hullgauge.progress import Progress, silent
from hullgauge.trends.history import history_of
from hullgauge.trends.learning import learn
from hullgauge.trends.parameters import Parameters
from hullgauge.trends.record import Record
from hullgauge.trends.scoring import Trial, score
from hullgauge.trends.surveys import Surveys


def backtest(surveys: Surveys, progress: Progress = silent) -> Record:
    """Each ship's last survey is hidden from both learning and forecast, so no kept parameters are used."""
    advance = progress("Forecasting", len(surveys.files))

    def trials() -> Iterator[Trial]:
        for imo in surveys.files:
            yield Trial.of(surveys.ships[imo], surveys.read(imo))
            advance()

    return score(trials(), _blind([Trial.of(surveys.ships[imo], surveys.read(imo)) for imo in surveys.sample]))


def learn_and_test(surveys: Surveys) -> tuple[Parameters, Record]:
    """The fleet's parameters, and the same test on just the ships that they are learnt from."""
    trials = []
    for imo in surveys.sample:
        # One ship's damaged files must not keep every other from her alerts. Her own forecast will fail on them.
        with suppress(OSError, PolarsError):
            trials.append(Trial.of(surveys.ships[imo], surveys.read(imo)))
    parameters = learn(history_of(one.ship, one.seen + one.hidden) for one in trials)
    return parameters, score(trials, _blind(trials))


def _blind(trials: list[Trial]) -> Parameters:
    needed = any(one.hidden for one in trials)
    return learn(history_of(one.ship, one.seen) for one in trials) if needed else Parameters()

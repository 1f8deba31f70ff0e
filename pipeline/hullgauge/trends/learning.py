"""Learn the fleet's parameters from its gaugings. There is no random draw, so the answer is the same twice."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from hullgauge.trends import laws
from hullgauge.trends.curves import Curves, Evidence, GroupMeans, Posterior, ship_effect
from hullgauge.trends.history import Array, History
from hullgauge.trends.parameters import Parameters, Scatter
from hullgauge.trends.tracking import Residuals, track

_ITEMS = 6000
_ROUNDS, _STEPS = 2, 5
_DEFAULT = Parameters()
# The values tried for what has no closed form.
_CHOICES = {"coating_spread_years": (0.4, 1.0, 2.0, 3.5), "own_law_share": (0.02, 0.2, 0.9)}
_SURVEY_MM = (0.01, 0.5)
_CALIBRATION_MM = np.array([0.005, 0.012, 0.025, 0.04, 0.06, 0.09, 0.14, 0.22])


@dataclass
class _Ship:
    history: History
    means: GroupMeans
    effect: float = 0.0
    variance: float = _DEFAULT.ship_spread**2

    def evidence(self, parameters: Parameters) -> Evidence:
        return Evidence(self.means, parameters, self.effect, self.variance)


def learn(histories: Iterable[History]) -> Parameters:
    ships = [_Ship(history, GroupMeans.of(history)) for history in histories if history.first_steel.any()]
    repeated = sum(int((ship.history.first_steel.sum(axis=1) > 1).sum()) for ship in ships)
    parameters = Parameters(ships=len(ships), repeated_items=repeated)
    for _ in range(_ROUNDS if ships else 0):
        for step in range(_STEPS):
            evidence = [ship.evidence(parameters) for ship in ships]
            if step % 2:
                parameters = _best_sharing(evidence, parameters)
            parameters = _maximise(ships, [Posterior(one, parameters) for one in evidence], parameters)
            if step == _STEPS // 2:
                parameters = _best_survey_error(ships, _with_calibration(ships, parameters))
        residuals = [Residuals.of(ship.history, Curves.of(ship.means, ship.history.ages, parameters)) for ship in ships]
        parameters.scatter = _best_scatter(Residuals.pooled(residuals, _ITEMS), parameters.scatter)
    return parameters


def _merit(evidence: list[Evidence], parameters: Parameters, name: str) -> float:
    """The likelihood, with a pull towards the default that only data overcomes."""
    pull = np.log(getattr(parameters, name) / getattr(_DEFAULT, name)) ** 2
    return float(sum(Posterior(one, parameters).log_likelihood for one in evidence) - pull)


def _best_sharing(evidence: list[Evidence], parameters: Parameters) -> Parameters:
    for name, values in _CHOICES.items():
        tried = [parameters.model_copy(update={name: value}) for value in values]
        parameters = tried[int(np.argmax([_merit(evidence, one, name) for one in tried]))]
    return parameters


def _fleet(log_likelihoods: Array) -> tuple[float, Array, Array]:
    """From each ship's likelihood by law and coating life: the evidence, and the weights for any one ship."""
    (law_prior, by_law), (life_prior, by_life) = laws.fleet_kinds()
    peaks = log_likelihoods.max(axis=(1, 2), keepdims=True)
    log = np.log(by_law @ np.exp(log_likelihoods - peaks) @ by_life.T).sum(axis=0) + np.log(
        np.outer(law_prior, life_prior)
    )
    total = logsumexp(log)
    kinds = np.exp(log - total)
    return float(total + peaks.sum()), kinds.sum(axis=1) @ by_law, kinds.sum(axis=0) @ by_life


def _with_calibration(ships: list[_Ship], parameters: Parameters) -> Parameters:
    """The size of error that best explains how whole ships stray from any one kind of fleet."""
    wholes = [ship.means.whole_ship() for ship in ships]
    merits = []
    for value in _CALIBRATION_MM:
        tried = parameters.model_copy(update={"calibration_mm": value, "survey_mm": 0.005, "group_spread": 0.1})
        evidence = [Evidence(whole, tried, 0, parameters.ship_spread**2) for whole in wholes]
        merits.append(_fleet(np.array([np.log(one.likelihood[0] + 1e-300) + one.level[0] for one in evidence]))[0])
    log = np.array(merits) - np.log(_CALIBRATION_MM / _DEFAULT.calibration_mm) ** 2 / 2
    return parameters.model_copy(update={"calibration_mm": float(np.sqrt(softmax(log) @ _CALIBRATION_MM**2))})


def _best_survey_error(ships: list[_Ship], parameters: Parameters) -> Parameters:
    values = np.clip(parameters.survey_mm * np.array([0.4, 0.7, 1, 1.6, 2.8]), *_SURVEY_MM)
    tried = [parameters.model_copy(update={"survey_mm": float(value)}) for value in np.unique(values)]
    return max(tried, key=lambda one: _merit([ship.evidence(one) for ship in ships], one, "survey_mm"))


def _maximise(ships: list[_Ship], posteriors: list[Posterior], parameters: Parameters) -> Parameters:
    """One step of expectation-maximisation. Each default counts as a few observations."""
    logs, offsets = [], []
    for ship, posterior in zip(ships, posteriors, strict=True):
        evidence = posterior.evidence
        log, variance = posterior.moments(evidence.log, evidence.log_variance)
        ship.effect, ship.variance = ship_effect(posterior, parameters, ship.effect)
        logs.append([log - ship.effect - evidence.expected, variance])
        offset, offset_variance = posterior.moments(evidence.offset, evidence.offset_variance)
        offsets.append([offset, offset_variance])
    (apart, variance), (offset, offset_variance) = np.hstack(logs), np.hstack(offsets)
    members, apart = _effects([name for ship in ships for name in ship.means.members], apart, parameters.member_effects)
    spaces, apart = _effects([name for ship in ships for name in ship.means.spaces], apart, parameters.space_effects)
    effects = np.array([ship.effect for ship in ships])
    shift = (effects.sum() + _DEFAULT.log_loss - parameters.log_loss) / (len(ships) + 1)
    for ship in ships:
        ship.effect -= shift
    _, law_weights, coating_weights = _fleet(np.array([one.temper * one.votes.sum(axis=0) for one in posteriors]))
    mill_offset = offset.sum() / (len(offset) + 3)
    learnt = {
        "law_weights": law_weights.tolist(),
        "coating_weights": coating_weights.tolist(),
        "log_loss": parameters.log_loss + float(shift),
        "member_effects": members,
        "space_effects": spaces,
        "ship_spread": _spread((effects - shift) ** 2 + [ship.variance for ship in ships], _DEFAULT.ship_spread),
        "group_spread": _spread(apart**2 + variance, _DEFAULT.group_spread),
        "mill_offset_mm": float(mill_offset),
        "group_mill_mm": _spread((offset - mill_offset) ** 2 + offset_variance / 2, _DEFAULT.group_mill_mm),
    }
    return parameters.model_copy(update=learnt)


def _effects(names: list[str], apart: Array, current: dict[str, float]) -> tuple[dict[str, float], Array]:
    """Each name's mean departure, shrunk towards none, and what it leaves unexplained."""
    whole = apart + [current.get(name, 0) for name in names]
    by_name: dict[str, list[float]] = defaultdict(list)
    for name, value in zip(names, whole, strict=True):
        by_name[name].append(value)
    effects = {name: sum(values) / (len(values) + 2) for name, values in by_name.items() if len(values) > 1}
    return effects, whole - [effects.get(name, 0) for name in names]


def _spread(squares: Array, default: float) -> float:
    return float(np.sqrt((squares.sum() + 3 * default**2) / (len(squares) + 3)))


def _best_scatter(residuals: Residuals, start: Scatter) -> Scatter:
    names = list(Scatter.model_fields)
    default = np.log([getattr(_DEFAULT.scatter, name) for name in names])

    def scatter(logs: Array) -> Scatter:
        return Scatter(**dict(zip(names, np.exp(logs).tolist(), strict=True)))

    def cost(logs: Array) -> float:
        total = track(residuals, scatter(logs)).log_likelihood.sum() - ((logs - default) ** 2).sum() / (2 * 0.6**2)
        return float(-total / residuals.loss_mm.shape[1])

    bounds = [(value - 4, value + 2.5) for value in default]
    found = minimize(
        cost,
        np.log([getattr(start, name) for name in names]),
        method="L-BFGS-B",
        bounds=bounds,
        options={"maxiter": 25, "ftol": 1e-6},
    )
    return scatter(found.x)

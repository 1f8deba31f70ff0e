"""The mean loss of each group of a ship (a member in a space) with age.

A group's loss is its mill offset plus a multiple of one of the shapes. The shape is shared, loosely, with the
ship's other groups and the fleet; so is the logarithm of the multiple. The posterior is summed over all shapes.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullgauge.trends import laws
from hullgauge.trends.history import Array, History
from hullgauge.trends.parameters import Parameters

_GRID = (len(laws.LAWS), len(laws.COATING_LIVES))
# A ship's groups share more than any model says, so they count as no more than this many witnesses.
_WITNESSES = 25


@dataclass
class GroupMeans:
    """By group and survey. `weight` is the number of items behind a mean, and `points` their readings each."""

    loss_mm: Array
    weight: Array
    points: Array
    shapes: Array
    members: list[str]
    spaces: list[str]

    @classmethod
    def of(cls, history: History) -> GroupMeans:
        """Means are chained through items gauged twice, so that a change of sample does not pass for loss."""
        count, surveys = len(history.groups), len(history.ages)
        loss = np.where(
            history.first_steel, history.items["as_built_mm"].to_numpy()[:, None] - history.gauged_mm, np.nan
        )
        means, weight, points = (np.zeros((count, surveys)), np.zeros((count, surveys)), np.ones((count, surveys)))
        last_loss, last_mean = np.full(len(loss), np.nan), np.zeros(len(loss))

        def mean(values: Array, where: np.ndarray) -> tuple[Array, Array]:
            number = np.bincount(history.group[where], minlength=count).astype(float)
            return np.bincount(history.group[where], values[where], count) / np.maximum(number, 1), number

        for at in range(surveys):
            seen = ~np.isnan(loss[:, at])
            again = seen & ~np.isnan(last_loss)
            plain, number = mean(loss[:, at], seen)
            (step, paired), was, theirs = (
                mean(loss[:, at] - last_loss, again),
                mean(last_mean, again)[0],
                mean(last_loss, again)[0],
            )
            # Items that had lost more than their group go on doing so; 0.3 mm keeps noise from deciding that.
            chained = was + step * (was.clip(0) + 0.3) / (theirs.clip(0) + 0.3)
            means[:, at] = np.where(paired >= np.maximum(number / 2, 1), chained, plain)
            weight[:, at], points[:, at] = number, np.maximum(mean(history.points[:, at], seen)[0], 1)
            last_loss = np.where(seen, loss[:, at], last_loss)
            last_mean = np.where(seen, means[history.group, at], last_mean)
        # A few plates picked for their wastage say little of their group.
        weight[weight < 0.2 * weight.max(axis=1, initial=0, keepdims=True)] = 0
        spaces = [" ".join(re.findall(r"[^\W\d]{2,}", space.lower())) for space, _ in history.groups]
        return cls(
            means,
            weight,
            points,
            laws.at_ages(laws.shapes(), history.ages),
            [member for _, member in history.groups],
            spaces,
        )

    def whole_ship(self) -> GroupMeans:
        """The mean over the groups that the ship's fuller surveys all gauged, as one group."""
        full = (self.weight > 0).sum(axis=0) >= (self.weight > 0).sum(axis=0).max() / 2
        weight = self.weight[:, full].min(axis=1, keepdims=True) * full
        total = weight.sum(axis=0, keepdims=True)
        loss, points = ((values * weight).sum(axis=0) / np.maximum(total, 1) for values in (self.loss_mm, self.points))
        return GroupMeans(loss, total, np.maximum(points, 1), self.shapes, [""], [""])


class Evidence:
    """For each group and shape: the likelihood, and the posterior of the multiple and the offset."""

    def __init__(self, means: GroupMeans, parameters: Parameters, ship_effect: float, ship_variance: float) -> None:
        scatter = parameters.scatter
        self.noise = (scatter.gauging_mm**2 + scatter.reading_mm**2 / means.points) / np.maximum(means.weight, 1)
        own = self.noise + parameters.survey_mm**2
        precision = (means.weight > 0) / (own + parameters.calibration_mm**2)
        # A survey's calibration error is in every group. The larger it is, the less a further group adds.
        groups = max(len(own), 1)
        typical = float(np.median(own[means.weight > 0])) if means.weight.any() else 1.0
        witnesses = (typical + parameters.calibration_mm**2) / (typical / groups + parameters.calibration_mm**2)
        self.temper = min(witnesses, _WITNESSES) / groups
        size = np.maximum(means.weight.max(axis=1, initial=0), 1)[:, None]
        offset_variance = parameters.group_mill_mm**2 + scatter.mill_mm**2 / size
        y, g = means.loss_mm - parameters.mill_offset_mm, means.shapes
        # The offset is integrated out in closed form, which leaves a quadratic in the multiple.
        total = precision.sum(axis=1, keepdims=True) + 1 / offset_variance
        sum_y, sum_g = (precision * y).sum(axis=1, keepdims=True), precision @ g.T
        gg, gy = precision @ (g**2).T - sum_g**2 / total, (precision * y) @ g.T - sum_g * sum_y / total
        yy = (precision * y**2).sum(axis=1, keepdims=True) - sum_y**2 / total
        effects = [
            parameters.member_effects.get(m, 0) + parameters.space_effects.get(s, 0)
            for m, s in zip(means.members, means.spaces, strict=True)
        ]
        self.expected = parameters.log_loss + np.array(effects)
        prior = self.expected[:, None] + ship_effect
        variance = parameters.group_spread**2 + ship_variance + scatter.rate**2 / size
        # Laplace's method, in the logarithm.
        sharpness = gy.clip(0) ** 2 / (gg + 1e-12)
        log = (sharpness * np.log(np.maximum(gy / (gg + 1e-12), 1e-3)) + prior / variance) / (sharpness + 1 / variance)
        for _ in range(6):
            multiple = np.exp(log)
            curvature = gg * multiple**2 + (-gy).clip(0) * multiple + 1 / variance
            log += (((gy - gg * multiple) * multiple - (log - prior) / variance) / curvature).clip(-1, 1)
        self.log, self.log_variance, self.multiple = log, 1 / curvature, np.exp(log)
        misfit = yy - 2 * gy * self.multiple + gg * self.multiple**2 + (log - prior) ** 2 / variance
        scale = np.log(np.where(precision > 0, precision, 1)).sum(axis=1, keepdims=True) - np.log(
            total * offset_variance
        )
        log_likelihood = (scale - misfit - np.log(curvature * variance)) / 2
        self.level = log_likelihood.max(axis=1)
        self.likelihood = np.exp(log_likelihood - self.level[:, None]).reshape(-1, *_GRID)
        self.pull, self.offset_variance = sum_g / total, 1 / total
        self.offset = parameters.mill_offset_mm + sum_y / total - self.pull * self.multiple
        self.prior_variance = variance[:, 0]


class Posterior:
    """The shapes' weights, for the ship and for each group."""

    def __init__(self, evidence: Evidence, parameters: Parameters) -> None:
        self.evidence = evidence
        law_weights, share = np.array(parameters.law_weights), parameters.own_law_share
        self.to_law = (1 - share) * np.eye(_GRID[0]) + share * law_weights
        apart = (laws.COATING_LIVES[:, None] - laws.COATING_LIVES) / parameters.coating_spread_years
        self.to_life = np.exp(-0.5 * apart**2) + 1e-3
        self.to_life /= self.to_life.sum(axis=1, keepdims=True)
        self.temper = evidence.temper
        self.votes = np.log(self.to_law @ evidence.likelihood @ self.to_life.T + 1e-300)
        self.log_weights = np.log(np.outer(law_weights, parameters.coating_weights)) + self.temper * self.votes.sum(
            axis=0
        )

    @property
    def log_likelihood(self) -> float:
        """With every group counted in full, so that values are comparable whatever the tempering."""
        log = self.log_weights + (1 - self.temper) * self.votes.sum(axis=0)
        return float(np.log(np.exp(log - log.max()).sum()) + log.max() + self.evidence.level.sum())

    @cached_property
    def groups(self) -> Array:
        others = _normalised(self.log_weights - self.temper * self.votes)
        weights = (self.to_law.T @ others @ self.to_life * self.evidence.likelihood).reshape(-1, _GRID[0] * _GRID[1])
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))

    def moments(self, values: Array, variances: Array) -> tuple[Array, Array]:
        mean = (self.groups * values).sum(axis=1)
        return mean, (self.groups * (variances + values**2)).sum(axis=1) - mean**2


def ship_effect(posterior: Posterior, parameters: Parameters, current: float) -> tuple[float, float]:
    """How much faster than the fleet the ship corrodes, in the logarithm, and the variance of that."""
    evidence = posterior.evidence
    log, variance = posterior.moments(evidence.log, evidence.log_variance)
    informed = (1 - variance / evidence.prior_variance).clip(0, 1) / evidence.prior_variance
    precision = 1 / parameters.ship_spread**2 + informed.sum()
    slope = ((log - evidence.expected - current) / evidence.prior_variance).sum() - current / parameters.ship_spread**2
    return float(current + np.clip(slope / precision, -0.7, 0.7)), float(1 / precision)


@dataclass
class Curves:
    """By group and `laws.AGES`. `corrosion` leaves out the offset, and `variance` is of the whole loss."""

    offset: Array
    corrosion: Array
    slope: Array
    variance: Array
    shared_error: Array
    """By group and survey: the part of the mean's distance from its curve that all its items share."""

    @classmethod
    def of(cls, means: GroupMeans, ages: Array, parameters: Parameters) -> Curves:
        effect, variance = 0.0, parameters.ship_spread**2
        for _ in range(4):
            posterior = Posterior(evidence := Evidence(means, parameters, effect, variance), parameters)
            effect, variance = ship_effect(posterior, parameters, effect)
        weights, g, multiple = posterior.groups, laws.shapes(), evidence.multiple
        spread = weights * multiple**2 * np.expm1(evidence.log_variance.clip(0, 1))
        corrosion, offset = (weights * multiple) @ g, (weights * evidence.offset).sum(axis=1, keepdims=True)
        square = (weights * multiple**2 + spread) @ g**2 + 2 * (
            weights * multiple * evidence.offset - spread * evidence.pull
        ) @ g
        square += (weights * evidence.offset**2 + spread * evidence.pull**2).sum(
            axis=1, keepdims=True
        ) + evidence.offset_variance
        shared = parameters.shared_variance / (parameters.shared_variance + evidence.noise) * (means.weight > 0)
        error = shared * (means.loss_mm - offset - laws.at_ages(corrosion, ages))
        slope = np.gradient(corrosion, laws.AGE_STEP, axis=1)
        return cls(offset[:, 0], corrosion, slope, (square - (offset + corrosion) ** 2).clip(0), error)


def _normalised(log_weights: Array) -> Array:
    weights = np.exp(log_weights - log_weights.max(axis=(-2, -1), keepdims=True))
    return np.asarray(weights / weights.sum(axis=(-2, -1), keepdims=True))

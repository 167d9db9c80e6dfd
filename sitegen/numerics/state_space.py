"""One step of a structural model whose disturbances are Gaussian mixtures.

The state is the level, the slope and one effect for each season; the effects sum to zero. A
seasonal model only says how shocks are shared among them, so the transition does nothing but add
the slope to the level, and an observation is the level plus one effect.

A component of the state's distribution branches in each period into one child for each regime.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array, Ints, Mask
from sitegen.numerics.compiled import vector_kernel

LEVEL, SLOPE, SEASONS = 0, 1, 2

# A regime's number is the sum of the events in it.
OUTLIER, SHIFT = 1, 2
REGIMES = 4

_RANK_TOLERANCE = 1e-7


class System(NamedTuple):
    """`noise` holds the covariances of the state's shocks, which are used in rotation.

    A shift adds `jump` to that of level and slope, and an outlier `spike` to `irregular`.
    `priors[i, r]` is the probability of regime r after a period with (1) or without (0) an outlier.
    """

    noise: Array
    irregular: float
    spike: float
    jump: Array
    priors: Array


class Record(NamedTuple):
    """A series, with NaN in its gaps, as a filter reads it.

    `gains` has a row for each period of the diffuse start. The first `settled` periods do not
    branch: `known` is added to the variances of their irregular and of their level's shock.
    """

    values: Array
    frequency: int
    gains: Array
    settled: int
    known: Array


class Sums(NamedTuple):
    """Gaussian sums, one for each period: [period, component, ...].

    A component's covariance lacks the diffuse part, which all share. `after_outlier` is 0 or 1.
    """

    counts: Ints
    weights: Array
    means: Array
    covariances: Array
    after_outlier: Ints


class Brood(NamedTuple):
    """The children of one period. Child c has parent c // REGIMES and regime c % REGIMES.

    Its covariance is its parent's `predicted` one, plus the jump if it shifts, less
    gain × half' + half × gain'. A `precision` of 0 marks a missing or a diffuse observation.
    """

    predicted: Array
    weights: Array
    means: Array
    gains: Array
    halves: Array
    errors: Array
    precisions: Array


def empty_sums(periods: int, components: int, size: int) -> Sums:
    shape = (periods, components)
    counts, flags = np.zeros(periods, np.int64), np.zeros(shape, np.int64)
    return Sums(
        counts, np.zeros(shape), np.zeros((*shape, size)), np.empty((*shape, size, size)), flags
    )


def empty_brood(components: int, size: int) -> Brood:
    children = REGIMES * components
    weights, errors, precisions = np.zeros((3, children))
    means, gains, halves = np.zeros((3, children, size))
    predicted = np.zeros((components, size, size))
    return Brood(predicted, weights, means, gains, halves, errors, precisions)


def diffuse_gains(observed: Mask, frequency: int) -> Array | None:
    """The gains of Koopman's (1997) exact initial filter, until the data determine the state.

    They depend on no variance. A period that adds nothing to the rank has a row of zeros.
    None if the state is never determined.
    """
    unbroken = observed[: frequency + 1]
    return _diffuse_gains((unbroken if unbroken.all() else observed).tobytes(), frequency)


@lru_cache(maxsize=8)
def _diffuse_gains(observed: bytes, frequency: int) -> Array | None:
    diffuse = np.eye(SEASONS + frequency)
    diffuse[SEASONS:, SEASONS:] -= 1 / frequency
    gains, rank = np.zeros((len(observed), len(diffuse))), 0
    for t, seen in enumerate(observed):
        diffuse[LEVEL] += diffuse[SLOPE]
        diffuse[:, LEVEL] += diffuse[:, SLOPE]
        season = SEASONS + t % frequency
        shared = diffuse[LEVEL] + diffuse[season]
        if seen and (variance := shared[LEVEL] + shared[season]) > _RANK_TOLERANCE:
            gains[t] = shared / variance
            diffuse -= np.outer(gains[t], shared)
            if (rank := rank + 1) > frequency:
                return gains[: t + 1]
    return None


@vector_kernel
def predict(system: System, record: Record, t: int, sums: Sums, row: int, brood: Brood) -> None:
    """Carry the covariances in `row` of `sums` forward to period t."""
    noise, earlier, predicted = system.noise, sums.covariances, brood.predicted
    size, phase = noise.shape[1], t % len(noise)
    for k in range(sums.counts[row]):
        for i in range(size):
            for j in range(size):
                predicted[k, i, j] = earlier[row, k, i, j] + noise[phase, i, j]
        for j in range(size):
            predicted[k, LEVEL, j] += earlier[row, k, SLOPE, j]
            predicted[k, j, LEVEL] += earlier[row, k, j, SLOPE]
        predicted[k, LEVEL, LEVEL] += earlier[row, k, SLOPE, SLOPE]
        if t < record.settled:
            predicted[k, LEVEL, LEVEL] += record.known[t, 1]


@vector_kernel
def branch(
    system: System, record: Record, t: int, sums: Sums, row: int, brood: Brood, groups: Ints
) -> float:
    """Update each child whose entry in `groups[t]` is not negative, by the value of period t.

    Returns the log of the value's predictive density, without its 2π.
    """
    predicted, weights, means, gains, halves, errors, precisions = brood
    size, season, value = means.shape[1], SEASONS + t % record.frequency, record.values[t]
    settled, children, earlier = t < record.settled, REGIMES * sums.counts[row], sums.means
    diffuse = t < len(record.gains) and record.gains[t, LEVEL] + record.gains[t, season] > 0.5
    ordinary = not (diffuse or np.isnan(value))
    for c in range(children):
        k, regime = c // REGIMES, c % REGIMES
        weights[c] = 0.0
        if groups[t, c] < 0:
            continue
        for i in range(size):
            means[c, i] = earlier[row, k, i]
            halves[c, i] = predicted[k, LEVEL, i] + predicted[k, season, i]
        means[c, LEVEL] += means[c, SLOPE]
        if regime & SHIFT:
            halves[c, LEVEL] += system.jump[LEVEL, LEVEL]
            halves[c, SLOPE] += system.jump[LEVEL, SLOPE]
        variance = halves[c, LEVEL] + halves[c, season] + system.irregular
        variance += record.known[t, 0] if settled else system.spike * (regime & OUTLIER)
        error = value - means[c, LEVEL] - means[c, season] if ordinary or diffuse else 0.0
        precision = 1 / variance if ordinary else 0.0
        for i in range(size):
            gain = record.gains[t, i] if diffuse else halves[c, i] * precision
            gains[c, i] = gain
            halves[c, i] -= 0.5 * variance * gain
            means[c, i] += gain * error
        prior = 1.0 if settled else system.priors[sums.after_outlier[row, k], regime]
        weights[c] = sums.weights[row, k] * prior * (np.sqrt(precision) if ordinary else 1.0)
        errors[c], precisions[c] = error, precision
    return _weigh(weights, errors, precisions, children)


@vector_kernel
def _weigh(weights: Array, errors: Array, precisions: Array, children: int) -> float:
    """Multiply by the densities' exponentials, which may all underflow, and normalize."""
    least, total = np.inf, 0.0
    for c in range(children):
        if weights[c] > 0:
            least = min(least, errors[c] ** 2 * precisions[c])
    for c in range(children):
        if weights[c] > 0:
            weights[c] *= np.exp(0.5 * (least - errors[c] ** 2 * precisions[c]))
            total += weights[c]
    for c in range(children):
        weights[c] /= total
    return float(np.log(total) - 0.5 * least)

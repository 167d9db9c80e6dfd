"""One step of a structural model whose disturbances are Gaussian mixtures.

The state is the level, the slope and one effect for each season; the effects sum to zero. A
seasonal model only says how shocks are shared among them, so the transition does nothing but add
the slope to the level, and an observation is the level plus one effect.

A component of the state's distribution branches in each period into one child for each regime.
Every array that runs over the state has its last axis padded, as `vector_rows` requires.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array, Ints, Mask
from sitegen.numerics.jit.kernels import step
from sitegen.numerics.jit.vector_rows import Row, load, store, unit, zero_rows

LEVEL, SLOPE, SEASONS = 0, 1, 2

# A regime's number is the sum of the events in it. A shift and a ramp never come together.
OUTLIER, SHIFT, RAMP = 1, 2, 4
# Tables of events have a column for each kind that the model has, in this order.
EVENTS = (OUTLIER, SHIFT, RAMP)
REGIMES, REGIMES_WITH_RAMPS = 4, 6

_RANK_TOLERANCE = 1e-7


class System(NamedTuple):
    """The variances and regime probabilities of a structural model.

    `noise` holds the covariances of the state's shocks, which are used in rotation. Regime r adds
    `jumps[r // 2]` to that of level and slope, and an outlier `spike` to `irregular`.
    `priors[i, r]` is the probability of regime r after a period with (1) or without (0) an outlier.
    """

    noise: Array
    irregular: float
    spike: float
    jumps: Array
    priors: Array

    @property
    def regimes(self) -> int:
        return int(self.priors.shape[1])

    @property
    def kinds(self) -> int:
        """The number of kinds of event."""
        return len(self.jumps)


class FilterInput(NamedTuple):
    """A series, with NaN in its gaps, as a filter reads it.

    `gains` has a row for each period of the diffuse start. The first `settled` periods do not
    branch: `known` holds the variances of their events instead.
    """

    values: Array
    frequency: int
    gains: Array
    settled: int
    known: Array


class GaussianSums(NamedTuple):
    """Gaussian sums, one for each period: [period, component, ...].

    A component's covariance lacks the diffuse part, which all share. `after_outlier` is 0 or 1.
    """

    counts: Ints
    weights: Array
    means: Array
    covariances: Array
    after_outlier: Ints


class Branches(NamedTuple):
    """The children of one period. Those of one parent lie together, in the order of the regimes.

    Its covariance is its parent's `predicted` one, plus its regime's jump, less
    gain × half' + half × gain'. A `precision` of 0 marks a missing or a diffuse observation.
    """

    predicted: Array
    weights: Array
    means: Array
    gains: Array
    halves: Array
    errors: Array
    precisions: Array


def empty_sums(periods: int, components: int, size: int) -> GaussianSums:
    shape = (periods, components)
    counts, flags = np.zeros(periods, np.int64), np.zeros(shape, np.int64)
    return GaussianSums(counts, np.zeros(shape), zero_rows(*shape), zero_rows(*shape, size), flags)


def empty_branches(components: int, regimes: int, size: int) -> Branches:
    children = regimes * components
    weights, errors, precisions = np.zeros((3, children))
    means, gains, halves = zero_rows(3, children)
    return Branches(zero_rows(components, size), weights, means, gains, halves, errors, precisions)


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
    gains, rank = zero_rows(len(observed)), 0
    for t, seen in enumerate(observed):
        diffuse[LEVEL] += diffuse[SLOPE]
        diffuse[:, LEVEL] += diffuse[:, SLOPE]
        season = SEASONS + t % frequency
        shared = diffuse[LEVEL] + diffuse[season]
        if seen and (variance := shared[LEVEL] + shared[season]) > _RANK_TOLERANCE:
            gains[t, : len(shared)] = shared / variance
            diffuse -= np.outer(shared / variance, shared)
            if (rank := rank + 1) > frequency:
                return gains[: t + 1]
    return None


@step
def parent_and_regime(system: System, c: int) -> tuple[int, int]:
    """Those of child c. Dividing by constants is much quicker than by the number of regimes."""
    regimes = system.priors.shape[1]
    parent = c // REGIMES if regimes == REGIMES else c // REGIMES_WITH_RAMPS
    return parent, c - regimes * parent


@step
def predict(
    system: System, record: FilterInput, t: int, sums: GaussianSums, row: int, branches: Branches
) -> None:
    """Carry the covariances in `row` of `sums` forward to period t."""
    phase = t % len(system.noise)
    for k in range(sums.counts[row]):
        for i in range(system.noise.shape[1]):
            line = load(sums.covariances, (row, k, i))
            if i == LEVEL:
                line += load(sums.covariances, (row, k, SLOPE))
                line += (record.known[t, 1] if t < record.settled else 0.0) * unit(LEVEL)
            line += line[SLOPE] * unit(LEVEL)
            store(branches.predicted, (k, i), line + load(system.noise, (phase, i)))
        if t < record.settled and record.known.shape[1] > 2:
            ramp = record.known[t, 2] * (unit(LEVEL) + unit(SLOPE))
            for i in range(SEASONS):
                store(branches.predicted, (k, i), load(branches.predicted, (k, i)) + ramp)


@step
def branch(
    system: System,
    record: FilterInput,
    t: int,
    sums: GaussianSums,
    row: int,
    branches: Branches,
    groups: Ints,
) -> float:
    """Update each child whose entry in `groups[t]` is not negative, by the value of period t.

    Returns the log of the value's predictive density, without its 2π.
    """
    predicted, weights, means, gains, halves, errors, precisions = branches
    season, value = SEASONS + t % record.frequency, record.values[t]
    settled, children = t < record.settled, system.priors.shape[1] * sums.counts[row]
    diffuse = t < len(record.gains) and record.gains[t, LEVEL] + record.gains[t, season] > 0.5
    ordinary = not (diffuse or math.isnan(value))
    for c in range(children):
        k, regime = parent_and_regime(system, c)
        weights[c] = 0.0
        if groups[t, c] < 0:
            continue
        mean = load(sums.means, (row, k))
        mean += mean[SLOPE] * unit(LEVEL)
        shared = load(predicted, (k, LEVEL)) + load(predicted, (k, season))
        if regime >= SHIFT:
            shared += load(system.jumps, (regime // 2, LEVEL))
        variance = shared[LEVEL] + shared[season] + system.irregular
        variance += record.known[t, 0] if settled else system.spike * (regime & OUTLIER)
        error = value - mean[LEVEL] - mean[season] if ordinary or diffuse else 0.0
        precision = 1 / variance if ordinary else 0.0
        gain = load(record.gains, (t,)) if diffuse else precision * shared
        store(gains, (c,), gain)
        store(halves, (c,), shared - 0.5 * variance * gain)
        store(means, (c,), mean + error * gain)
        prior = 1.0 if settled else system.priors[sums.after_outlier[row, k], regime]
        weights[c] = sums.weights[row, k] * prior * (math.sqrt(precision) if ordinary else 1.0)
        errors[c], precisions[c] = error, precision
    return _weigh(weights, errors, precisions, children)


@step
def _weigh(weights: Array, errors: Array, precisions: Array, children: int) -> float:
    """Multiply by the densities' exponentials, which may all underflow, and normalize."""
    least, total = math.inf, 0.0
    for c in range(children):
        if weights[c] > 0 and errors[c] * errors[c] * precisions[c] < least:
            least = errors[c] * errors[c] * precisions[c]
    for c in range(children):
        if weights[c] > 0:
            weights[c] *= math.exp(0.5 * (least - errors[c] * errors[c] * precisions[c]))
            total += weights[c]
    for c in range(children):
        weights[c] /= total
    return math.log(total) - 0.5 * least


@step
def covariance_row(system: System, branches: Branches, c: int, i: int) -> Row:
    """Row i of child c's covariance."""
    parent, regime = parent_and_regime(system, c)
    line = load(branches.predicted, (parent, i))
    if regime >= SHIFT and i < SEASONS:
        line += load(system.jumps, (regime // 2, i))
    line -= branches.gains[c, i] * load(branches.halves, (c,))
    line -= branches.halves[c, i] * load(branches.gains, (c,))
    return line

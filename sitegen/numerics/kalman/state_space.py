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
from sitegen.numerics.jit.vector_rows import empty_rows, load, store, zero_rows

LEVEL, SLOPE, SEASONS = 0, 1, 2

# A regime's number is the sum of the events in it. A shift and a ramp never come together.
OUTLIER, SHIFT, RAMP = 1, 2, 4
# Tables of events have a column for each kind that the model has, in this order.
EVENTS = (OUTLIER, SHIFT, RAMP)
REGIMES, REGIMES_WITH_RAMPS = 4, 6

_RANK_TOLERANCE = 1e-7


class System(NamedTuple):
    """The variances and regime probabilities of a structural model.

    `noise` holds the covariances of the state's shocks, which are used in rotation, and come before
    the transition. After it, regime r adds `jumps[r // 2]` to that of level and slope, and an
    outlier `spike` to `irregular`.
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
    """The predicted states of some periods, as Gaussian sums.

    Each period has as many places as the filter keeps components, and they are used in rotation.
    A component's covariance lacks the diffuse part, which all share.
    """

    weights: Array
    means: Array
    covariances: Array


class Grouping(NamedTuple):
    """The children that are kept in each period, and the components that they go into.

    Period t keeps `children[t, :sizes[t]]`, in `counts[t]` groups. The first member of group k is
    listed in place k, and the other members follow those. So the filter's loops need few tests
    whose outcome the processor cannot foresee.
    """

    sizes: Ints
    counts: Ints
    children: Ints
    groups: Ints


class Branches(NamedTuple):
    """The children of one period. Those of one parent lie together, in the order of the regimes.

    A child's covariance is its parent's, plus its regime's jump, less the symmetric part of
    gain × link'. After the diffuse start, the link is the covariance of the state with the value.
    A `precision` of 0 marks a missing or a diffuse observation.
    """

    weights: Array
    means: Array
    gains: Array
    links: Array
    errors: Array
    precisions: Array


def empty_branches(children: int) -> Branches:
    weights, errors, precisions = np.empty((3, children))
    means, gains, links = empty_rows(3, children)
    return Branches(weights, means, gains, links, errors, precisions)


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
def parent_and_regime(c: int, regimes: int) -> tuple[int, int]:
    """Those of child c. Dividing by constants is much quicker than by the number of regimes."""
    parent = c // REGIMES if regimes == REGIMES else c // REGIMES_WITH_RAMPS
    return parent, c - regimes * parent


@step
def branch(
    system: System,
    record: FilterInput,
    t: int,
    sums: GaussianSums,
    parents: int,
    branches: Branches,
    children: Ints,
    size: int,
) -> float:
    """Update the children of period t by its value. Their parents start at that place in `sums`.

    Returns the log of the value's predictive density, without its 2π.
    """
    weights, means, gains, links, errors, precisions = branches
    season, value = SEASONS + t % record.frequency, record.values[t]
    settled, seen, least = t < record.settled, not math.isnan(value), math.inf
    diffuse = t < len(record.gains) and record.gains[t, LEVEL] + record.gains[t, season] > 0.5
    ordinary = 1.0 if seen and not diffuse else 0.0
    irregular, value = system.irregular + record.known[t, 0] * settled, value if seen else 0.0
    for c in range(len(weights)):
        weights[c] = 0.0
    for j in range(size):
        c = children[t, j]
        k, regime = parent_and_regime(c, system.priors.shape[1])
        parent = parents + k
        link = load(sums.covariances, (parent, LEVEL)) + load(sums.covariances, (parent, season))
        link += load(system.jumps, (regime // 2, LEVEL))
        store(links, (c,), link)
        variance = link[LEVEL] + links[c, season] + irregular + system.spike * (regime & OUTLIER)
        mean = load(sums.means, (parent,))
        error, precision = value - mean[LEVEL] - sums.means[parent, season], ordinary / variance
        gain = precision * link
        if diffuse:
            gain = load(record.gains, (t,))
            store(links, (c,), 2.0 * link - variance * gain)
        store(gains, (c,), gain)
        store(means, (c,), mean + error * gain)
        prior = 1.0 if settled else system.priors[children[t - 1, k] & OUTLIER, regime]
        weight = sums.weights[parent] * prior * math.sqrt(precision if ordinary else 1.0)
        weights[c], errors[c], precisions[c] = weight, error, precision
        if weight > 0 and error * error * precision < least:
            least = error * error * precision
    return _weigh(branches, children, t, size, least)


@step
def _weigh(branches: Branches, children: Ints, t: int, size: int, least: float) -> float:
    """Multiply by the densities' exponentials, which may all underflow, and normalize."""
    weights, errors, precisions, total = branches.weights, branches.errors, branches.precisions, 0.0
    for j in range(size):
        c = children[t, j]
        exponent = 0.5 * (least - errors[c] * errors[c] * precisions[c])
        weights[c] *= math.exp(exponent) if exponent < 0 else 1.0
    for c in range(len(weights)):  # In an order that the grouping does not change.
        total += weights[c]
    for c in range(len(weights)):
        weights[c] /= total
    return math.log(total) - 0.5 * least


@step
def add_row_and_column(matrices: Array, k: int, source: int, target: int) -> None:
    """From slope to level, M becomes T M T' for the transition T. The other way, it is T' M T."""
    store(matrices, (k, target), load(matrices, (k, target)) + load(matrices, (k, source)))
    for i in range(matrices.shape[1]):
        matrices[k, i, target] += matrices[k, i, source]


@step
def make_symmetric(matrices: Array, k: int) -> None:
    for i in range(matrices.shape[1]):
        for j in range(i):
            mean = 0.5 * (matrices[k, i, j] + matrices[k, j, i])
            matrices[k, i, j] = matrices[k, j, i] = mean

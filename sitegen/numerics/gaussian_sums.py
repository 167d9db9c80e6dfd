"""The Gaussian-sum filter of Kitagawa (1990), as in Bruce and Jurke (1992), section 3.3.

In each period the children are collapsed, closest pair first, until few enough are left. The
filter records which went together. Run again with those groups, it is quicker, and its likelihood
is a smooth function of the parameters.
"""

from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.compiled import vector_kernel
from sitegen.numerics.state_space import (
    OUTLIER,
    REGIMES,
    SHIFT,
    Brood,
    Record,
    Sums,
    System,
    branch,
    empty_brood,
    empty_sums,
    predict,
)

# A child lighter than this is dropped.
NEGLIGIBLE = 1e-4
_TINY = 1e-12


class Filtered(NamedTuple):
    """Row t + 1 of `sums`, counted in rotation, is the state given the values up to t.

    `groups[t, c]` is the component that child c went into, or −1. `terms` add up to the log
    likelihood of the values that follow the diffuse start, without its 2π.
    """

    sums: Sums
    groups: Ints
    terms: Array

    @property
    def last_row(self) -> int:
        return len(self.terms) % len(self.sums.counts)


class _Clusters(NamedTuple):
    """Groups of children as they form, with the means and variances of the state's elements."""

    weights: Array
    means: Array
    variances: Array
    entropies: Array
    distances: Array
    leaders: Ints


def run_filter(
    system: System, record: Record, components: int, negligible: float = NEGLIGIBLE, first: int = 0
) -> Filtered:
    """The states are kept that it takes to smooth back to period `first`."""
    count = len(record.values)
    groups = np.zeros((count, REGIMES * components), np.int64)
    groups[: record.settled, 1:] = -1
    return _run(system, record, groups, count + 1 - first, negligible)


def likelihood_terms(system: System, record: Record, groups: Ints) -> Array:
    """The `terms` of a filter that collapses as an earlier one did."""
    return _run(system, record, groups, 2, -1.0).terms


def _run(system: System, record: Record, groups: Ints, rows: int, negligible: float) -> Filtered:
    children, size = groups.shape[1], system.noise.shape[1]
    sums, terms = empty_sums(rows, children // REGIMES, size), np.empty(len(groups))
    sums.counts[0], sums.weights[0, 0], sums.covariances[0, 0] = 1, 1.0, 0.0
    clusters = _Clusters(
        np.empty(children),
        np.empty((children, size)),
        np.empty((children, size)),
        np.empty(children),
        np.empty((children, children)),
        np.empty(children, np.int64),
    )
    brood = empty_brood(children // REGIMES, size)
    _filter(system, record, sums, groups, terms, brood, clusters, negligible)
    return Filtered(sums, groups, terms)


@vector_kernel
def _filter(
    system: System,
    record: Record,
    sums: Sums,
    groups: Ints,
    terms: Array,
    brood: Brood,
    clusters: _Clusters,
    negligible: float,
) -> None:
    """The rows of `sums` are used in rotation. If `negligible` is negative, `groups` is given."""
    rows, components = sums.weights.shape
    patches = system.priors[0, OUTLIER] != system.priors[1, OUTLIER]
    for t in range(len(terms)):
        row = t % rows
        predict(system, record, t, sums, row, brood)
        terms[t] = branch(system, record, t, sums, row, brood, groups)
        if negligible >= 0 and t >= record.settled:
            count = _seed(
                system, brood, REGIMES * sums.counts[row], negligible, clusters, groups, t
            )
            _cluster(clusters, count, components, patches, groups, t)
        _collapse(system, brood, REGIMES * sums.counts[row], groups, t, sums, (t + 1) % rows)


@vector_kernel
def _seed(
    system: System,
    brood: Brood,
    children: int,
    negligible: float,
    clusters: _Clusters,
    groups: Ints,
    t: int,
) -> int:
    """Make a cluster of each child that counts, and return their number."""
    weights, means, variances, entropies, _, leaders = clusters
    count = 0
    for c in range(groups.shape[1]):
        groups[t, c] = -1
        if c >= children or not brood.weights[c] > negligible:
            continue
        volume = 1.0
        for i in range(means.shape[1]):
            variance = brood.predicted[c // REGIMES, i, i]
            if c & SHIFT and i < len(system.jump):
                variance += system.jump[i, i]
            variance = max(variance - 2 * brood.gains[c, i] * brood.halves[c, i], _TINY)
            means[count, i], variances[count, i] = brood.means[c, i], variance
            volume *= variance
        weights[count], entropies[count] = brood.weights[c], brood.weights[c] * np.log(volume)
        groups[t, c], leaders[count] = count, c
        count += 1
    return count


@vector_kernel
def _cluster(
    clusters: _Clusters, count: int, components: int, patches: bool, groups: Ints, t: int
) -> None:
    """Join the closest pair until `components` are left, and number those in `groups[t]`.

    The distance is the weighted Kullback-Leibler distance of the two from the Gaussian that
    would replace them (Runnalls 2007), summed over the state's elements. Where outliers come in
    patches, the future depends on the last regime, so an outlier joins only outliers.
    """
    weights, means, variances, entropies, distances, leaders = clusters
    changed = -1
    for _ in range(count - components):
        least, first, second = np.inf, 0, 0
        for b in range(count):
            for a in range(b if weights[b] > 0 else 0):
                if weights[a] == 0 or (patches and (leaders[a] ^ leaders[b]) & OUTLIER):
                    continue
                if changed < 0 or changed in (a, b):
                    total, volume = weights[a] + weights[b], 1.0
                    p, q = weights[a] / total, weights[b] / total
                    for i in range(means.shape[1]):
                        apart = means[a, i] - means[b, i]
                        volume *= p * variances[a, i] + q * (variances[b, i] + p * apart * apart)
                    distances[b, a] = total * np.log(volume) - entropies[a] - entropies[b]
                if distances[b, a] < least or second == 0:
                    least, first, second = distances[b, a], a, b
        q = weights[second] / (weights[first] + weights[second])
        for i in range(means.shape[1]):
            apart = means[second, i] - means[first, i]
            means[first, i] += q * apart
            variances[first, i] += q * (variances[second, i] - variances[first, i])
            variances[first, i] += q * (1 - q) * apart * apart
        entropies[first] += entropies[second] + least
        weights[first], weights[second], changed = weights[first] + weights[second], 0.0, first
        for c in range(groups.shape[1]):
            if groups[t, c] == second:
                groups[t, c] = first
    number = 0
    for a in range(count):
        leaders[a] = number
        number += weights[a] > 0
    for c in range(groups.shape[1]):
        if groups[t, c] >= 0:
            groups[t, c] = leaders[groups[t, c]]


@vector_kernel
def _collapse(
    system: System, brood: Brood, children: int, groups: Ints, t: int, sums: Sums, row: int
) -> None:
    """Replace each group of children by the Gaussian with its mean and covariance."""
    counts, weights, means, covariances, after_outlier = sums
    predicted, masses, centres, gains, halves, _, _ = brood
    size, count = means.shape[2], 0
    for c in range(children):
        k = groups[t, c]
        if k < 0:
            continue
        # Under other parameters than those that formed it, a whole group may underflow.
        mass, new = max(masses[c], 1e-200), k == count
        if new:
            count, weights[row, k], after_outlier[row, k] = count + 1, 0.0, c & OUTLIER
            for i in range(size):
                means[row, k, i] = centres[c, i]
                for j in range(size):
                    covariances[row, k, i, j] = 0.0
        kept = weights[row, k] / (weights[row, k] + mass)
        share, parent = mass / (weights[row, k] + mass), c // REGIMES
        weights[row, k] += mass
        for i in range(size):
            apart = kept * (centres[c, i] - means[row, k, i])
            gain, half = gains[c, i], halves[c, i]
            for j in range(size):
                own = predicted[parent, i, j] - gain * halves[c, j] - half * gains[c, j]
                own += apart * (centres[c, j] - means[row, k, j])
                covariances[row, k, i, j] = kept * covariances[row, k, i, j] + share * own
        for i in range(size):
            means[row, k, i] += share * (centres[c, i] - means[row, k, i])
        for i in range(len(system.jump) if c & SHIFT else 0):
            for j in range(len(system.jump)):
                covariances[row, k, i, j] += share * system.jump[i, j]
    counts[row] = count

"""The Gaussian-sum filter of Kitagawa (1990), as in Bruce and Jurke (1992), section 3.3.

In each period the children are collapsed, closest pair first, until few enough are left. The
filter records which went together. Run again with those groups, it is quicker, and its likelihood
is a smooth function of the parameters.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.jit.kernels import step, vector_kernel
from sitegen.numerics.jit.vector_rows import at_least, load, product, store, unit, zero_rows
from sitegen.numerics.kalman.state_space import (
    LEVEL,
    OUTLIER,
    SEASONS,
    SHIFT,
    SLOPE,
    Branches,
    FilterInput,
    GaussianSums,
    System,
    branch,
    empty_branches,
    empty_sums,
    parent_and_regime,
    predict,
)

# A child with less weight than this is dropped.
NEGLIGIBLE = 1e-4
_TINY = 1e-12
_EMPTY = -1  # In `after_outlier`, a group that has no child yet.


class Filtered(NamedTuple):
    """The output of the Gaussian-sum filter.

    Row t + 1 of `sums`, counted in rotation, is the state given the values up to t. `groups[t, c]`
    is the component that child c went into, or −1. `terms` add up to the log likelihood of the
    values that follow the diffuse start, without its 2π.
    """

    sums: GaussianSums
    groups: Ints
    terms: Array

    @property
    def last_row(self) -> int:
        return len(self.terms) % len(self.sums.counts)


class _Clusters(NamedTuple):
    """Groups of children as they form, with the means and variances of the state's elements.

    Only clusters of one kind may join. `distances[b, a]` is filled for a < b.
    """

    weights: Array
    means: Array
    variances: Array
    entropies: Array
    distances: Array
    kinds: Ints


def run_filter(
    system: System,
    record: FilterInput,
    components: int,
    negligible: float = NEGLIGIBLE,
    first: int = 0,
) -> Filtered:
    """Run the filter, keeping the states needed to smooth back to period `first`."""
    count = len(record.values)
    groups = np.zeros((count, system.regimes * components), np.int64)
    groups[: record.settled, 1:] = -1
    sums, terms = empty_sums(count + 1 - first, components, system.noise.shape[1]), np.empty(count)
    _filter(system, record, sums, groups, terms, *_work_space(system, components), negligible)
    return Filtered(sums, groups, terms)


def fixed_grouping(
    system: System, record: FilterInput, components: int, negligible: float = NEGLIGIBLE
) -> Callable[[System], Array]:
    """A function that gives the `terms` of any system, collapsed as they are under this one."""
    sums, groups, _ = run_filter(system, record, components, negligible, len(record.values))
    work = _work_space(system, components)

    def terms_of(other: System) -> Array:
        terms = np.empty(len(groups))
        _filter(other, record, sums, groups, terms, *work, -1.0)
        return terms

    return terms_of


def _work_space(system: System, components: int) -> tuple[Branches, _Clusters]:
    children = system.regimes * components
    (weights, entropies), (means, variances) = np.empty((2, children)), zero_rows(2, children)
    distances, kinds = np.empty((children, children)), np.empty(children, np.int64)
    branches = empty_branches(components, system.regimes, system.noise.shape[1])
    return branches, _Clusters(weights, means, variances, entropies, distances, kinds)


@vector_kernel
def _filter(
    system: System,
    record: FilterInput,
    sums: GaussianSums,
    groups: Ints,
    terms: Array,
    branches: Branches,
    clusters: _Clusters,
    negligible: float,
) -> None:
    """The filter's loop over the periods.

    The rows of `sums` are used in rotation. If `negligible` is negative, `groups` is given.
    """
    rows, components = sums.weights.shape
    sums.counts[0], sums.weights[0, 0], sums.after_outlier[0, 0] = 1, 1.0, 0
    store(sums.means, (0, 0), 0.0)
    for i in range(sums.covariances.shape[2]):
        store(sums.covariances, (0, 0, i), 0.0)
    for t in range(len(terms)):
        row = t % rows
        predict(system, record, t, sums, row, branches)
        terms[t] = branch(system, record, t, sums, row, branches, groups)
        children = system.priors.shape[1] * sums.counts[row]
        if negligible >= 0 and t >= record.settled:
            count = _seed(system, branches, children, negligible, clusters, groups, t)
            _cluster(clusters, count, components, groups, t)
        _collapse(system, branches, children, groups, t, sums, (t + 1) % rows)


@step
def _seed(
    system: System,
    branches: Branches,
    children: int,
    negligible: float,
    clusters: _Clusters,
    groups: Ints,
    t: int,
) -> int:
    """Make a cluster of each child whose weight is not negligible, and return their number.

    Where outliers come in patches, the future depends on the last regime, so children with and
    without an outlier are of different kinds.
    """
    patches = system.priors[0, OUTLIER] != system.priors[1, OUTLIER]
    count = 0
    for c in range(groups.shape[1]):
        groups[t, c] = -1
        if c >= children or not branches.weights[c] > negligible:
            continue
        parent, regime = parent_and_regime(system, c)
        store(clusters.variances, (count,), 0.0)
        for i in range(branches.predicted.shape[1]):
            clusters.variances[count, i] = branches.predicted[parent, i, i]
        variances = load(clusters.variances, (count,))
        if regime >= SHIFT:
            variances += system.jumps[regime // 2, LEVEL, LEVEL] * unit(LEVEL)
            variances += system.jumps[regime // 2, SLOPE, SLOPE] * unit(SLOPE)
        variances -= 2.0 * load(branches.gains, (c,)) * load(branches.halves, (c,))
        variances = at_least(variances, _TINY)
        store(clusters.variances, (count,), variances)
        store(clusters.means, (count,), load(branches.means, (c,)))
        clusters.weights[count] = branches.weights[c]
        clusters.entropies[count] = branches.weights[c] * math.log(product(variances))
        groups[t, c], clusters.kinds[count] = count, c & OUTLIER if patches else 0
        count += 1
    return count


@step
def _cluster(clusters: _Clusters, count: int, components: int, groups: Ints, t: int) -> None:
    """Join the closest pair until `components` are left, and number those in `groups[t]`."""
    distances, changed = clusters.distances, -1
    while count > components:
        least, first, second = math.inf, 0, 1
        for b in range(count):
            for a in range(b):
                if changed < 0 or a == changed or b == changed:
                    distances[b, a] = _distance(clusters, a, b)
                if distances[b, a] < least:
                    least, first, second = distances[b, a], a, b
        count, changed = count - 1, first
        _join(clusters, first, second, count)
        for c in range(groups.shape[1]):
            k = groups[t, c]
            groups[t, c] = first if k == second else second if k == count else k


@step
def _distance(clusters: _Clusters, a: int, b: int) -> float:
    """The weighted Kullback-Leibler distance of two from the Gaussian that would replace them.

    It is that of Runnalls (2007), summed over the state's elements.
    """
    if clusters.kinds[a] != clusters.kinds[b]:
        return math.inf
    weight = clusters.weights[a] + clusters.weights[b]
    volume = product(_joint_variances(clusters, a, b))
    return float(weight * math.log(volume) - clusters.entropies[a] - clusters.entropies[b])


@step
def _joint_variances(clusters: _Clusters, a: int, b: int) -> Array:
    share = clusters.weights[a] / (clusters.weights[a] + clusters.weights[b])
    apart = load(clusters.means, (a,)) - load(clusters.means, (b,))
    other = load(clusters.variances, (b,)) + share * apart * apart
    joint: Array = share * load(clusters.variances, (a,)) + (1 - share) * other
    return joint


@step
def _join(clusters: _Clusters, first: int, second: int, last: int) -> None:
    """Merge the second cluster into the first, and move the last into the second's place."""
    weights, means, variances, entropies, distances, kinds = clusters
    store(variances, (first,), _joint_variances(clusters, first, second))
    weights[first] += weights[second]
    entropies[first] += entropies[second] + distances[second, first]
    mean, share = load(means, (first,)), weights[second] / weights[first]
    store(means, (first,), mean + share * (load(means, (second,)) - mean))
    weights[second], entropies[second], kinds[second] = weights[last], entropies[last], kinds[last]
    store(means, (second,), load(means, (last,)))
    store(variances, (second,), load(variances, (last,)))
    for a in range(last):
        distances[second, a] = distances[a, second] = distances[last, a]


@step
def _collapse(
    system: System,
    branches: Branches,
    children: int,
    groups: Ints,
    t: int,
    sums: GaussianSums,
    row: int,
) -> None:
    """Replace each group of children by the Gaussian with its mean and covariance.

    The children's weights become their shares of their groups.
    """
    counts, weights, means, _, after_outlier = sums
    counts[row] = 0
    for k in range(weights.shape[1]):
        weights[row, k], after_outlier[row, k] = 0.0, _EMPTY
        store(means, (row, k), 0.0)
    for c in range(children):
        k = groups[t, c]
        if k >= 0:
            # Under other parameters than those that formed it, a whole group may underflow.
            branches.weights[c] += 1e-200
            weights[row, k] += branches.weights[c]
            counts[row] = max(counts[row], k + 1)
    for c in range(children):
        k = groups[t, c]
        if k >= 0:
            branches.weights[c] /= weights[row, k]
            own = branches.weights[c] * load(branches.means, (c,))
            store(means, (row, k), load(means, (row, k)) + own)
    for c in range(children):
        k = groups[t, c]
        if k >= 0:
            _add_covariance(system, branches, c, sums, row, k)
            if after_outlier[row, k] == _EMPTY:
                after_outlier[row, k] = c & OUTLIER


@step
def _add_covariance(
    system: System, branches: Branches, c: int, sums: GaussianSums, row: int, k: int
) -> None:
    """Add child c's share to the covariance of its group k. The filter spends most time here."""
    parent, regime = parent_and_regime(system, c)
    covariances, share, half = sums.covariances, branches.weights[c], load(branches.halves, (c,))
    apart = load(branches.means, (c,)) - load(sums.means, (row, k))
    first, spread, taken = sums.after_outlier[row, k] == _EMPTY, share * apart, 2.0 * share * half
    for i in range(covariances.shape[2]):
        line = load(branches.predicted, (parent, i))
        if share < 1:
            line = share * line + (branches.means[c, i] - sums.means[row, k, i]) * spread
        line -= branches.gains[c, i] * taken
        store(covariances, (row, k, i), line if first else line + load(covariances, (row, k, i)))
    for i in range(SEASONS if regime >= SHIFT else 0):
        jump = share * load(system.jumps, (regime // 2, i))
        store(covariances, (row, k, i), load(covariances, (row, k, i)) + jump)
    # Only in the diffuse start is the gain no multiple of the half.
    for i in range(covariances.shape[2] if branches.precisions[c] == 0 else 0):
        skew = branches.gains[c, i] * half - branches.halves[c, i] * load(branches.gains, (c,))
        store(covariances, (row, k, i), load(covariances, (row, k, i)) + share * skew)

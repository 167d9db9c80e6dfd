"""Which children of a period the Gaussian-sum filter drops, and which it collapses together."""

import math
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.jit.kernels import step
from sitegen.numerics.jit.vector_rows import Row, at_least, load, product, store, unit, zero_rows
from sitegen.numerics.kalman.state_space import (
    LEVEL,
    OUTLIER,
    SLOPE,
    Branches,
    Grouping,
    System,
    parent_and_regime,
)

_TINY = 1e-12
_DROPPED = -1


class Clusters(NamedTuple):
    """Groups of children as they form, with the means and variances of the state's elements.

    `labels` holds the cluster of each child, and `firsts` the first child of each cluster.
    `distances` is a triangle, packed row by row.
    """

    weights: Array
    means: Array
    variances: Array
    entropies: Array
    volumes: Array
    distances: Array
    labels: Ints
    firsts: Ints


def empty_clusters(children: int) -> Clusters:
    weights, entropies, volumes = np.empty((3, children))
    means, variances = zero_rows(2, children)
    labels, firsts = np.empty((2, children), np.int64)
    distances = np.empty(children * children // 2)
    return Clusters(weights, means, variances, entropies, volumes, distances, labels, firsts)


@step
def seed(
    system: System,
    covariances: Array,
    parents: int,
    branches: Branches,
    children: int,
    negligible: float,
    clusters: Clusters,
) -> int:
    """Make a cluster of each child whose weight is not negligible, and return their number."""
    weights, means, variances, entropies, _, _, labels, firsts = clusters
    count = 0
    for c in range(children):
        weight, labels[c] = branches.weights[c], _DROPPED
        if not weight > negligible:
            continue
        parent, regime = parent_and_regime(c, system.priors.shape[1])
        for i in range(covariances.shape[1]):
            variances[count, i] = covariances[parents + parent, i, i]
        own = load(variances, (count,)) + system.jumps[regime // 2, LEVEL, LEVEL] * unit(LEVEL)
        own += system.jumps[regime // 2, SLOPE, SLOPE] * unit(SLOPE)
        own = at_least(own - load(branches.gains, (c,)) * load(branches.links, (c,)), _TINY)
        store(variances, (count,), own)
        store(means, (count,), load(branches.means, (c,)))
        weights[count], entropies[count] = weight, weight * math.log(product(own))
        labels[c], firsts[count] = count, c
        count += 1
    return count


@step
def list_members(clusters: Clusters, children: int, grouping: Grouping, t: int) -> int:
    """List the children of the clusters as those of period t, and return their number."""
    size: int = grouping.counts[t]
    for c in range(children):
        j = k = clusters.labels[c]
        if k != _DROPPED:
            if clusters.firsts[k] != c:
                j, size = size, size + 1
            grouping.children[t, j], grouping.groups[t, j] = c, k
    return size


@step
def merge(clusters: Clusters, count: int, components: int, children: int, patches: bool) -> int:
    """Join the closest pair until `components` are left, and return their number."""
    changed = -1
    while count > components:
        for b in range(1 if changed < 0 else changed, count if changed < 0 else changed + 1):
            _measure(clusters, b, b if changed < 0 else count, patches)
        least, pair = math.inf, 0
        for place in range(_place(0, count)):
            if clusters.distances[place] < least:
                least, pair = clusters.distances[place], place
        second = int(0.5 + math.sqrt(0.25 + 2 * pair))
        count, changed = count - 1, pair - _place(0, second)
        _join(clusters, changed, second, count, children)
    return count


@step
def _place(a: int, b: int) -> int:
    """That of a pair in the triangle of distances."""
    low, high = (a, b) if a < b else (b, a)
    return high * (high - 1) // 2 + low


@step
def _measure(clusters: Clusters, b: int, count: int, patches: bool) -> None:
    """Find the distances of cluster b from the first `count`.

    That of two is their weighted Kullback-Leibler distance from the Gaussian that would replace
    them (Runnalls 2007), summed over the state's elements. Where outliers come in patches, the
    future depends on the last regime, so children with and without an outlier stay apart.
    """
    weights, _, _, entropies, volumes, distances, _, firsts = clusters
    for a in range(count):  # A call of log in this loop would empty the vector registers.
        volumes[a] = product(_joint_variances(clusters, a, b))
    for a in range(count):
        if a != b:
            joint = (weights[a] + weights[b]) * math.log(volumes[a])
            apart = patches and (firsts[a] ^ firsts[b]) & OUTLIER
            distances[_place(a, b)] = math.inf if apart else joint - entropies[a] - entropies[b]


@step
def _joint_variances(clusters: Clusters, a: int, b: int) -> Row:
    share = clusters.weights[a] / (clusters.weights[a] + clusters.weights[b])
    apart = load(clusters.means, (a,)) - load(clusters.means, (b,))
    other = load(clusters.variances, (b,)) + share * apart * apart
    joint: Row = share * load(clusters.variances, (a,)) + (1 - share) * other
    return joint


@step
def _join(clusters: Clusters, first: int, second: int, last: int, children: int) -> None:
    """Merge the second cluster into the first, and move the last into the second's place."""
    weights, means, variances, entropies, _, distances, labels, firsts = clusters
    store(variances, (first,), _joint_variances(clusters, first, second))
    weights[first] += weights[second]
    entropies[first] += entropies[second] + distances[_place(first, second)]
    mean, share = load(means, (first,)), weights[second] / weights[first]
    store(means, (first,), mean + share * (load(means, (second,)) - mean))
    if firsts[second] < firsts[first]:
        firsts[first] = firsts[second]
    weights[second], entropies[second] = weights[last], entropies[last]
    firsts[second] = firsts[last]
    store(means, (second,), load(means, (last,)))
    store(variances, (second,), load(variances, (last,)))
    for a in range(last):
        if a != second:
            distances[_place(a, second)] = distances[_place(a, last)]
    for c in range(children):
        k = labels[c]
        labels[c] = first if k == second else second if k == last else k

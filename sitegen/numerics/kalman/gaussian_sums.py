"""The Gaussian-sum filter of Kitagawa (1990), as in Bruce and Jurke (1992), section 3.3.

In each period the children are collapsed, closest pair first, until few enough are left. The
filter records which went together. Run again with those groups, it is quicker, and its likelihood
is a smooth function of the parameters.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.jit.kernels import step, vector_kernel
from sitegen.numerics.jit.vector_rows import empty_rows, load, store, unit
from sitegen.numerics.kalman.clusters import Clusters, empty_clusters, list_members, merge, seed
from sitegen.numerics.kalman.state_space import (
    LEVEL,
    OUTLIER,
    SEASONS,
    SHIFT,
    SLOPE,
    Branches,
    FilterInput,
    GaussianSums,
    Grouping,
    System,
    add_row_and_column,
    branch,
    empty_branches,
    make_symmetric,
    parent_and_regime,
)

# A child with less weight than this is dropped.
NEGLIGIBLE = 1e-4
# Under other parameters than those that formed it, a whole group may underflow.
_LIGHTEST = 1e-200


class Filtered(NamedTuple):
    """The output of the Gaussian-sum filter.

    `terms` add up to the log likelihood of the values that follow the diffuse start, without its
    2π. `last` is where `sums` has the components that follow the last value.
    """

    sums: GaussianSums
    grouping: Grouping
    terms: Array
    last: slice


def run_filter(
    system: System,
    record: FilterInput,
    components: int,
    negligible: float = NEGLIGIBLE,
    first: int = 0,
) -> Filtered:
    """Run the filter, keeping the states needed to smooth back to period `first`."""
    count, children = len(record.values), system.regimes * components
    sizes, counts = np.ones((2, count), np.int64)
    grouping = Grouping(sizes, counts, *np.zeros((2, count, children), np.int64))
    grouping.children[record.settled :] = np.arange(children)
    places, size = (count + 1 - first) * components, system.noise.shape[1]
    sums = GaussianSums(np.zeros(places), empty_rows(places), empty_rows(places, size))
    work, terms = (empty_branches(children), empty_clusters(children)), np.empty(count)
    _filter(system, record, sums, grouping, terms, *work, negligible)
    last = count * components % places
    return Filtered(sums, grouping, terms, slice(last, last + counts[-1]))


def fixed_grouping(
    system: System, record: FilterInput, components: int, negligible: float = NEGLIGIBLE
) -> Callable[[System], Array]:
    """A function that gives the `terms` of any system, collapsed as they are under this one."""
    count, children = len(record.values), system.regimes * components
    sums, grouping, *_ = run_filter(system, record, components, negligible, count - 1)
    work = empty_branches(children), empty_clusters(children)

    def terms_of(other: System) -> Array:
        terms = np.empty(count)
        _filter(other, record, sums, grouping, terms, *work, -1.0)
        return terms

    return terms_of


@vector_kernel
def _filter(
    system: System,
    record: FilterInput,
    sums: GaussianSums,
    grouping: Grouping,
    terms: Array,
    branches: Branches,
    clusters: Clusters,
    negligible: float,
) -> None:
    """The filter's loop over the periods. If `negligible` is negative, `grouping` is given."""
    weights, means, covariances = sums
    sizes, counts, children, _ = grouping
    regimes = system.priors.shape[1]
    components, now = children.shape[1] // regimes, 0
    weights[0] = 1.0
    store(means, (0,), 0.0)
    for i in range(covariances.shape[1]):
        store(covariances, (0, i), 0.0)
    for t in range(len(terms)):
        choosing = negligible >= 0 and t >= record.settled
        if t < record.settled:
            _add_known(record.known, t, covariances, now)
        size = regimes * counts[t - 1] if choosing else sizes[t]
        terms[t] = branch(system, record, t, sums, now, branches, children, size)
        if choosing:
            count = seed(system, covariances, now, branches, size, negligible, clusters)
            patches = system.priors[0, OUTLIER] != system.priors[1, OUTLIER]
            counts[t] = merge(clusters, count, components, size, patches)
            sizes[t] = list_members(clusters, size, grouping, t)
        after = now + components if now + components < len(weights) else 0
        _collapse(system, branches, grouping, t, sums, now, after)
        if t < len(record.gains):  # Only in the diffuse start is the gain no multiple of the link.
            make_symmetric(covariances, after)
        for k in range(after, after + counts[t]):
            means[k, LEVEL] += means[k, SLOPE]
            add_row_and_column(covariances, k, SLOPE, LEVEL)
        now = after


@step
def _add_known(known: Array, t: int, covariances: Array, k: int) -> None:
    """Add the variances of a shift and a ramp to the one component of a period that is settled."""
    ramp = (known[t, 2] if known.shape[1] > 2 else 0.0) * (unit(LEVEL) + unit(SLOPE))
    store(covariances, (k, LEVEL), load(covariances, (k, LEVEL)) + known[t, 1] * unit(LEVEL) + ramp)
    store(covariances, (k, SLOPE), load(covariances, (k, SLOPE)) + ramp)


@step
def _collapse(
    system: System,
    branches: Branches,
    grouping: Grouping,
    t: int,
    sums: GaussianSums,
    now: int,
    after: int,
) -> None:
    """Replace each group of children by the Gaussian with its mean and covariance, plus the noise.

    The filter spends most time in the loops over the rows.
    """
    weights, means, covariances = sums
    (sizes, counts, children, groups), phase = grouping, (t + 1) % len(system.noise)
    for j in range(sizes[t]):
        c, k, share = children[t, j], after + groups[t, j], 1.0
        parent, regime = parent_and_regime(c, system.priors.shape[1])
        weight, mean = branches.weights[c] + _LIGHTEST, load(branches.means, (c,))
        link = load(branches.links, (c,))
        if j < counts[t]:
            for i in range(covariances.shape[1]):
                line = load(covariances, (now + parent, i)) + load(system.noise, (phase, i))
                store(covariances, (k, i), line - branches.gains[c, i] * link)
        else:
            share = weight / (weight + weights[k])
            kept, weight = weights[k] / (weight + weights[k]), weight + weights[k]
            spread = kept * (mean - load(means, (k,)))
            mean -= spread
            for i in range(covariances.shape[1]):
                line = load(covariances, (now + parent, i)) + load(system.noise, (phase, i))
                line += (branches.means[c, i] - means[k, i]) * spread - branches.gains[c, i] * link
                store(covariances, (k, i), kept * load(covariances, (k, i)) + share * line)
        weights[k] = weight
        store(means, (k,), mean)
        for i in range(SEASONS if regime >= SHIFT else 0):
            jump = share * load(system.jumps, (regime // 2, i))
            store(covariances, (k, i), load(covariances, (k, i)) + jump)

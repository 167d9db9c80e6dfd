"""The smoother that matches the Gaussian-sum filter.

It walks back through the filter's groups. What later values say about a component is kept as de
Jong's (1989) r and N, which need no inverse of a covariance. Each child of a group is weighed
afresh against that evidence, so a regime's probability rests on the whole series. Where nothing
was collapsed, the probabilities, means and variances are exact.
"""

import math
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.jit.kernels import step, vector_kernel
from sitegen.numerics.jit.vector_rows import WIDTH, Row, load, store, total, unit, zero_rows
from sitegen.numerics.kalman.gaussian_sums import Filtered
from sitegen.numerics.kalman.state_space import (
    LEVEL,
    SEASONS,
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

# A group that is less probable than this in the light of the whole series is not followed.
_IMPROBABLE = 1e-9
# The matrices in the work space: a change of covariance, the left side of some equations, and one
# whose rows hold vectors, since single elements are read more quickly from memory.
_CHANGE, _LEFT, _VECTORS = 0, 1, 2
# The padding has room for one more column, which is solved for along with a matrix.
_SPARE = WIDTH - 1


class Smoothed(NamedTuple):
    """The probability and estimates of each [period, child], for the periods that were smoothed.

    The estimates use the whole series, and are conditional on that child. The last index of `means`
    and `variances` is 0 for the level and 1 for the seasonal; they mean nothing before the last
    period of the diffuse start. That of `scores` and `informations` is the kind of event,
    whose least-squares size is score / information.
    """

    weights: Array
    means: Array
    variances: Array
    scores: Array
    informations: Array


class _Evidence(NamedTuple):
    """The state of the backward recursion: for the children, then for two periods' components.

    It holds the probability, r, N, and the `spread` of r over the futures. With a filtered mean a
    and covariance P, the smoothed are a + P r and P − P (N − spread) P. A child has the spread of
    its group, and in place of a probability the log of its odds within that group.
    """

    weights: Array
    scores: Array
    informations: Array
    spreads: Array


def smooth(
    system: System, record: FilterInput, filtered: Filtered, improbable: float = _IMPROBABLE
) -> Smoothed:
    """Smooth from the last period as far back as the filter kept states."""
    sums, grouping, _, last = filtered
    children, size = grouping.children.shape[1], sums.covariances.shape[1]
    components = children // system.regimes
    count = len(sums.weights) // components - 1
    parts, events = (np.zeros((2, count, children, width)) for width in (2, system.kinds))
    smoothed = Smoothed(np.zeros((count, children)), *parts, *events)
    places = children + 2 * components
    evidence = _Evidence(np.zeros(places), zero_rows(places), *zero_rows(2, places, size))
    evidence.weights[children:][: grouping.counts[-1]] = sums.weights[last]
    branches, work = empty_branches(children), zero_rows(3, size)
    _smooth(system, record, sums, grouping, branches, evidence, work, smoothed, improbable)
    return smoothed


@vector_kernel
def _smooth(
    system: System,
    record: FilterInput,
    sums: GaussianSums,
    grouping: Grouping,
    branches: Branches,
    evidence: _Evidence,
    work: Array,
    smoothed: Smoothed,
    improbable: float,
) -> None:
    """The loop over the periods. Period t is row u of `smoothed`.

    In `sums`, its parents start at `now` and its groups at `after`. In `evidence`, they start at
    `earlier` and `later`.
    """
    sizes, _, children, groups = grouping
    (count, later), regimes = smoothed.weights.shape, system.priors.shape[1]
    weights, components = evidence.weights, later // regimes
    earlier = later + components
    for u in range(count - 1, -1, -1):
        t = len(sizes) - count + u
        now, after = t % (count + 1) * components, (t + 1) % (count + 1) * components
        season, phase = SEASONS + t % record.frequency, (t + 1) % len(system.noise)
        branch(system, record, t, sums, now, branches, children, sizes[t])
        for j in range(sizes[t]):
            c, k = children[t, j], groups[t, j]
            if weights[later + k] > improbable:
                _inherit(evidence, later + k, c)
                weights[c] = math.log(branches.weights[c])
                if _has_company(grouping, t, k):
                    apart = _differences(system, sums, now, branches, c, after + k, phase, work)
                    weights[c] += _recentre(evidence, c, apart, work)
        for k in range(components):
            weights[earlier + k] = 0.0
            if weights[later + k] > improbable:
                _share(grouping, t, k, weights[later + k], weights, smoothed.weights, u)
        for j in range(sizes[t]):
            c, group = children[t, j], later + groups[t, j]
            if smoothed.weights[u, c] > 0:
                for part in range(2):
                    at = season if part else LEVEL
                    line = _covariance_row(system, sums.covariances, now, branches, c, at)
                    moved, learnt = _learnt(evidence, c, group, line, work)
                    smoothed.means[u, c, part] = branches.means[c, at] + moved
                    smoothed.variances[u, c, part] = line[at] - learnt
                parent = earlier + parent_and_regime(c, regimes)[0]
                _step_back(branches, c, season, evidence, group, parent, work, smoothed, u)
        for k in range(earlier, earlier + components):
            evidence.scores[k, SLOPE] += evidence.scores[k, LEVEL]
            add_row_and_column(evidence.informations, k, LEVEL, SLOPE)
            add_row_and_column(evidence.spreads, k, LEVEL, SLOPE)
        later, earlier = earlier, later


@step
def _has_company(grouping: Grouping, t: int, k: int) -> bool:
    found = False
    for j in range(grouping.counts[t], grouping.sizes[t]):
        found |= grouping.groups[t, j] == k
    return found


@step
def _share(
    grouping: Grouping, t: int, k: int, probability: float, logs: Array, weights: Array, u: int
) -> None:
    """Divide group k's probability among its children, in the proportions whose logs are given."""
    sizes, _, children, groups = grouping
    whole = -math.inf
    for j in range(k, sizes[t]):
        if groups[t, j] == k:
            own = logs[children[t, j]]
            whole = (own if own > whole else whole) + math.log1p(math.exp(-abs(own - whole)))
    for j in range(k, sizes[t]):
        if groups[t, j] == k:
            c = children[t, j]
            weights[u, c] = probability * math.exp(logs[c] - whole)


@step
def _inherit(evidence: _Evidence, k: int, c: int) -> None:
    _, scores, informations, _ = evidence
    store(scores, (c,), load(scores, (k,)))
    for i in range(informations.shape[1]):
        store(informations, (c, i), load(informations, (k, i)))


@step
def _times(vectors: Array, a: int, b: int, matrices: Array, c: int) -> Row:
    """Row b of `vectors[a]` times matrix c, whose size is even."""
    even = odd = 0.0 * unit(LEVEL)  # Two sums, so that neither waits for the other.
    for i in range(0, matrices.shape[1], 2):
        even += vectors[a, b, i] * load(matrices, (c, i))
        odd += vectors[a, b, i + 1] * load(matrices, (c, i + 1))
    return even + odd


@step
def _covariance_row(
    system: System, covariances: Array, parents: int, branches: Branches, c: int, i: int
) -> Row:
    """Row i of child c's covariance."""
    parent, regime = parent_and_regime(c, system.priors.shape[1])
    line = load(covariances, (parents + parent, i))
    if i < SEASONS:
        line += load(system.jumps, (regime // 2, i))
    line -= 0.5 * branches.gains[c, i] * load(branches.links, (c,))
    line -= 0.5 * branches.links[c, i] * load(branches.gains, (c,))
    return line


@step
def _differences(
    system: System,
    sums: GaussianSums,
    parents: int,
    branches: Branches,
    c: int,
    k: int,
    phase: int,
    work: Array,
) -> Row:
    """The mean of child c less that of its group k. That of their covariances goes into `work`.

    The filter has already carried the group on to the next period, and that is undone.
    """
    _, means, covariances = sums
    for i in range(covariances.shape[1]):
        group = load(covariances, (k, i))
        if i == LEVEL:
            group -= load(covariances, (k, SLOPE))
        group -= group[SLOPE] * unit(LEVEL) + load(system.noise, (phase, i))
        own = _covariance_row(system, covariances, parents, branches, c, i)
        store(work, (_CHANGE, i), own - group)
    mean = load(means, (k,))
    apart: Row = load(branches.means, (c,)) - (mean - mean[SLOPE] * unit(LEVEL))
    return apart


@step
def _recentre(evidence: _Evidence, c: int, apart: Row, work: Array) -> float:
    """Turn the evidence on a group into that on its child c; return their log likelihood ratio.

    If their means differ by δ and their covariances by Δ, r − N δ and N are divided by I + N Δ.
    """
    _, scores, informations, _ = evidence
    store(work, (_VECTORS, 0), apart)
    pulled = load(scores, (c,)) - _times(work, _VECTORS, 0, informations, c)
    ratio = total((load(scores, (c,)) + pulled) * apart)
    store(work, (_VECTORS, 0), pulled)
    for i in range(work.shape[1]):
        store(work, (_LEFT, i), _times(informations, c, i, work, _CHANGE))
        work[_LEFT, i, i] += 1.0
        informations[c, i, _SPARE] = work[_VECTORS, 0, i]
    ratio -= _solve(work, informations, c)
    for i in range(work.shape[1]):
        scores[c, i], informations[c, i, _SPARE] = informations[c, i, _SPARE], 0.0
    make_symmetric(informations, c)
    return 0.5 * (ratio + total(load(scores, (c,)) * _times(work, _VECTORS, 0, work, _CHANGE)))


@step
def _solve(work: Array, sides: Array, c: int) -> float:
    """Divide matrix c by the left side, by Gauss's elimination. Returns log |determinant|."""
    size, determinant = work.shape[1], 1.0
    for p in range(size):
        best, pivot = p, work[_LEFT, p, p]
        for i in range(p + 1, size):
            if abs(work[_LEFT, i, p]) > abs(pivot):
                best, pivot = i, work[_LEFT, i, p]
        determinant *= pivot
        left, right = 1 / pivot * load(work, (_LEFT, best)), 1 / pivot * load(sides, (c, best))
        store(work, (_LEFT, best), load(work, (_LEFT, p)))
        store(sides, (c, best), load(sides, (c, p)))
        store(work, (_LEFT, p), left)
        store(sides, (c, p), right)
        for i in range(p + 1, size):
            factor = work[_LEFT, i, p]
            store(work, (_LEFT, i), load(work, (_LEFT, i)) - factor * left)
            store(sides, (c, i), load(sides, (c, i)) - factor * right)
    for p in range(size - 2, -1, -1):
        right = load(sides, (c, p))
        for i in range(size - 1, p, -1):
            right -= work[_LEFT, p, i] * load(sides, (c, i))
        store(sides, (c, p), right)
    return math.log(abs(determinant))


@step
def _learnt(evidence: _Evidence, c: int, group: int, line: Row, work: Array) -> tuple[float, float]:
    """What later values add to an element's mean, and take off its variance."""
    store(work, (_VECTORS, 0), line)
    informed = _times(work, _VECTORS, 0, evidence.informations, c)
    informed -= _times(work, _VECTORS, 0, evidence.spreads, group)
    return total(line * load(evidence.scores, (c,))), total(line * informed)


@step
def _step_back(
    branches: Branches,
    c: int,
    season: int,
    evidence: _Evidence,
    group: int,
    parent: int,
    work: Array,
    smoothed: Smoothed,
    u: int,
) -> None:
    """Add the period's own value to a child's evidence, and average that into its parent's."""
    weights, scores, informations, spreads = evidence
    gain, precision, own = load(branches.gains, (c,)), branches.precisions[c], load(scores, (c,))
    score = branches.errors[c] * precision - total(gain * own)
    own += score * (unit(LEVEL) + unit(season))
    weights[parent] += smoothed.weights[u, c]
    share = smoothed.weights[u, c] / weights[parent]
    store(work, (_VECTORS, 0), gain)
    _through_gain(spreads, group, parent, share, season, 0.0, work)
    information = _through_gain(informations, c, parent, share, season, precision, work)
    moved = load(work, (_VECTORS, 1))
    level = load(informations, (c, LEVEL)) - moved - moved[LEVEL] * unit(LEVEL)
    smoothed.scores[u, c, 0], smoothed.informations[u, c, 0] = score, information
    smoothed.scores[u, c, 1], smoothed.informations[u, c, 1] = own[LEVEL], level[LEVEL]
    if smoothed.scores.shape[2] > 2:  # A ramp moves level and slope alike.
        slope = informations[c, SLOPE, SLOPE]
        smoothed.scores[u, c, 2] = own[LEVEL] + own[SLOPE]
        smoothed.informations[u, c, 2] = level[LEVEL] + 2 * level[SLOPE] + slope
    apart = own - load(scores, (parent,))
    store(scores, (parent,), own - (1 - share) * apart)
    for i in range(spreads.shape[1] if share < 1 else 0):
        spread = share * (1 - share) * apart[i] * apart
        store(spreads, (parent, i), load(spreads, (parent, i)) + spread)


@step
def _through_gain(
    matrices: Array, c: int, parent: int, share: float, season: int, precision: float, work: Array
) -> float:
    """Average L' M L + precision z z' into the parent's matrix, where L = I − gain z'.

    That is M − m z' − z m'. The gain is the first of the work space's vectors, and m becomes the
    second. Returns precision + gain' M gain.
    """
    moved, seen = _times(work, _VECTORS, 0, matrices, c), unit(LEVEL) + unit(season)
    information = precision + total(load(work, (_VECTORS, 0)) * moved)
    moved -= 0.5 * information * seen
    store(work, (_VECTORS, 1), moved)
    for i in range(matrices.shape[1]):
        line = load(matrices, (c, i)) - work[_VECTORS, 1, i] * seen
        if share < 1:
            line = share * line + (1 - share) * load(matrices, (parent, i))
        store(matrices, (parent, i), line)
    store(matrices, (parent, LEVEL), load(matrices, (parent, LEVEL)) - share * moved)
    store(matrices, (parent, season), load(matrices, (parent, season)) - share * moved)
    return information

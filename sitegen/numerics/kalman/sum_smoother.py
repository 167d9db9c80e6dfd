"""The smoother that matches the Gaussian-sum filter.

It walks back through the filter's groups. What later values say about a component is kept as de
Jong's (1989) r and N, which need no inverse of a covariance. Each child of a group is weighed
afresh against that evidence, so a regime's probability rests on the whole series. Where nothing
was collapsed, the probabilities, means and variances are exact.
"""

import math
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.jit.kernels import step, vector_kernel
from sitegen.numerics.jit.vector_rows import Row, load, store, total, unit, zero_rows
from sitegen.numerics.kalman.gaussian_sums import Filtered
from sitegen.numerics.kalman.state_space import (
    LEVEL,
    SEASONS,
    SLOPE,
    Branches,
    FilterInput,
    GaussianSums,
    System,
    branch,
    covariance_row,
    empty_branches,
    predict,
)

# A group that is less probable than this in the light of the whole series is not followed.
_IMPROBABLE = 1e-9
# The matrices in the work space: a change of covariance, and the two sides of some equations.
_CHANGE, _LEFT, _RIGHT = 0, 1, 2


class Smoothed(NamedTuple):
    """The smoother's output: the probability and estimates of each [period, child].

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


class _BackwardState(NamedTuple):
    """The state of the backward recursion, for each component.

    It holds the component's probability, r, N, and the `spread` of r over its futures. With a
    filtered mean a and covariance P, the smoothed are a + P r and P − P (N − spread) P.
    """

    weights: Array
    scores: Array
    informations: Array
    spreads: Array


def smooth(
    system: System, record: FilterInput, filtered: Filtered, improbable: float = _IMPROBABLE
) -> Smoothed:
    """Smooth from the last period as far back as the filter kept states. The rest get no weight."""
    count, children = filtered.groups.shape
    components, size = children // system.regimes, system.noise.shape[1]
    parts, events = (np.zeros((2, count, children, last)) for last in (2, system.kinds))
    smoothed = Smoothed(np.zeros((count, children)), *parts, *events)
    later, own, earlier = (
        _BackwardState(np.zeros(k), zero_rows(k), *zero_rows(2, k, size))
        for k in (components, children, components)
    )
    later.weights[:] = filtered.sums.weights[filtered.last_row]
    branches, work = empty_branches(components, system.regimes, size), zero_rows(3, size)
    sums, groups = filtered.sums, filtered.groups
    evidence = later, own, earlier
    _smooth(system, record, sums, groups, branches, evidence, work, smoothed, improbable)
    return smoothed


@vector_kernel
def _smooth(
    system: System,
    record: FilterInput,
    sums: GaussianSums,
    groups: Ints,
    branches: Branches,
    evidence: tuple[_BackwardState, _BackwardState, _BackwardState],
    work: Array,
    smoothed: Smoothed,
    improbable: float,
) -> None:
    later, own, earlier = evidence
    rows, regimes = len(sums.counts), system.priors.shape[1]
    for t in range(len(groups) - 1, len(groups) - rows, -1):
        row = t % rows
        predict(system, record, t, sums, row, branches)
        branch(system, record, t, sums, row, branches, groups)
        children, season = regimes * sums.counts[row], SEASONS + t % record.frequency
        after = (t + 1) % rows
        for c in range(children):
            k = groups[t, c]
            if k >= 0 and later.weights[k] > improbable:
                _inherit(later, k, own, c)
                own.weights[c] = math.log(branches.weights[c])
                if _group_size(groups, t, k) > 1:
                    own.weights[c] += _recentre(system, sums, after, k, branches, c, own, work)
        for k in range(sums.counts[after]):
            if later.weights[k] > improbable:
                _share(groups, t, k, later.weights[k], own.weights, smoothed.weights)
        for c in range(children):
            if smoothed.weights[t, c] > 0:
                _report(system, branches, c, season, own, t, smoothed)
                _step_back(branches, c, season, own, t, smoothed)
        _gather(smoothed.weights, t, own, sums.counts[row], regimes, earlier)
        later, earlier = earlier, later


@step
def _group_size(groups: Ints, t: int, k: int) -> int:
    count = 0
    for c in range(groups.shape[1]):
        count += groups[t, c] == k
    return count


@step
def _inherit(later: _BackwardState, k: int, own: _BackwardState, c: int) -> None:
    store(own.scores, (c,), load(later.scores, (k,)))
    for i in range(own.spreads.shape[1]):
        store(own.informations, (c, i), load(later.informations, (k, i)))
        store(own.spreads, (c, i), load(later.spreads, (k, i)))


@step
def _share(groups: Ints, t: int, k: int, probability: float, logs: Array, weights: Array) -> None:
    """Divide group k's probability among its children, in the proportions whose logs are given."""
    top, whole = -math.inf, 0.0
    for c in range(groups.shape[1]):
        if groups[t, c] == k and logs[c] > top:
            top = logs[c]
    for c in range(groups.shape[1]):
        if groups[t, c] == k:
            weights[t, c] = math.exp(logs[c] - top)
            whole += weights[t, c]
    for c in range(groups.shape[1]):
        if groups[t, c] == k:
            weights[t, c] *= probability / whole


@step
def _times(matrices: Array, c: int, vector: Row) -> Row:
    """The vector times matrix c."""
    result = 0.0 * vector
    for i in range(matrices.shape[1]):
        result += vector[i] * load(matrices, (c, i))
    return result


@step
def _recentre(
    system: System,
    sums: GaussianSums,
    row: int,
    k: int,
    branches: Branches,
    c: int,
    own: _BackwardState,
    work: Array,
) -> float:
    """Turn the evidence on group k into that on its child c; return their log likelihood ratio.

    If their means differ by δ and their covariances by Δ, r − N δ and N are divided by I + N Δ.
    """
    informations, size = own.informations, work.shape[1]
    apart = load(branches.means, (c,)) - load(sums.means, (row, k))
    pulled = load(own.scores, (c,)) - _times(informations, c, apart)
    ratio = total((load(own.scores, (c,)) + pulled) * apart)
    for i in range(size):
        change = covariance_row(system, branches, c, i) - load(sums.covariances, (row, k, i))
        store(work, (_CHANGE, i), change)
    for i in range(size):
        left = unit(i)
        for m in range(size):
            left += informations[c, i, m] * load(work, (_CHANGE, m))
        store(work, (_LEFT, i), left)
        # The padding has room for r − N δ as one more column.
        store(work, (_RIGHT, i), load(informations, (c, i)) + pulled[i] * unit(size))
    ratio -= _solve(work)
    for i in range(size):
        own.scores[c, i] = work[_RIGHT, i, size]
        for j in range(i + 1):
            mean = 0.5 * (work[_RIGHT, i, j] + work[_RIGHT, j, i])
            informations[c, i, j] = informations[c, j, i] = mean
    return 0.5 * (ratio + total(load(own.scores, (c,)) * _times(work, _CHANGE, pulled)))


@step
def _solve(work: Array) -> float:
    """Gauss-Jordan elimination. Returns log |determinant|."""
    size, determinant = work.shape[1], 1.0
    for p in range(size):
        best, pivot = p, work[_LEFT, p, p]
        for i in range(p + 1, size):
            if abs(work[_LEFT, i, p]) > abs(pivot):
                best, pivot = i, work[_LEFT, i, p]
        determinant *= pivot
        left, right = 1 / pivot * load(work, (_LEFT, best)), 1 / pivot * load(work, (_RIGHT, best))
        store(work, (_LEFT, best), load(work, (_LEFT, p)))
        store(work, (_RIGHT, best), load(work, (_RIGHT, p)))
        for i in range(size):
            factor = work[_LEFT, i, p]
            store(work, (_LEFT, i), load(work, (_LEFT, i)) - factor * left)
            store(work, (_RIGHT, i), load(work, (_RIGHT, i)) - factor * right)
        store(work, (_LEFT, p), left)
        store(work, (_RIGHT, p), right)
    return math.log(abs(determinant))


@step
def _report(
    system: System,
    branches: Branches,
    c: int,
    season: int,
    own: _BackwardState,
    t: int,
    smoothed: Smoothed,
) -> None:
    """The smoothed means and variances of a child's level and seasonal."""
    for part in range(2):
        at = season if part else LEVEL
        line = covariance_row(system, branches, c, at)
        learnt = _times(own.informations, c, line) - _times(own.spreads, c, line)
        smoothed.means[t, c, part] = branches.means[c, at] + total(line * load(own.scores, (c,)))
        smoothed.variances[t, c, part] = line[at] - total(line * learnt)


@step
def _step_back(
    branches: Branches, c: int, season: int, own: _BackwardState, t: int, smoothed: Smoothed
) -> None:
    """Add the period's own value to a child's evidence."""
    _, scores, informations, spreads = own
    gain, seen = load(branches.gains, (c,)), unit(LEVEL) + unit(season)
    score = branches.errors[c] * branches.precisions[c] - total(gain * load(scores, (c,)))
    store(scores, (c,), load(scores, (c,)) + score * seen)
    information = _through_gain(informations, c, gain, season, branches.precisions[c])
    _through_gain(spreads, c, gain, season, 0.0)
    smoothed.scores[t, c, 0], smoothed.informations[t, c, 0] = score, information
    smoothed.scores[t, c, 1] = scores[c, LEVEL]
    smoothed.informations[t, c, 1] = informations[c, LEVEL, LEVEL]
    if smoothed.scores.shape[2] > 2:  # A ramp moves level and slope alike.
        both = load(informations, (c, LEVEL)) + load(informations, (c, SLOPE))
        smoothed.scores[t, c, 2] = scores[c, LEVEL] + scores[c, SLOPE]
        smoothed.informations[t, c, 2] = both[LEVEL] + both[SLOPE]


@step
def _through_gain(matrices: Array, c: int, gain: Row, season: int, precision: float) -> float:
    """M becomes L' M L + precision z z', with L = I − gain z'. Returns precision + gain' M gain."""
    moved, seen = _times(matrices, c, gain), unit(LEVEL) + unit(season)
    information = precision + total(gain * moved)
    moved -= 0.5 * information * seen
    for i in range(matrices.shape[1]):
        store(matrices, (c, i), load(matrices, (c, i)) - moved[i] * seen - seen[i] * moved)
    return information


@step
def _gather(
    weights: Array, t: int, own: _BackwardState, parents: int, regimes: int, earlier: _BackwardState
) -> None:
    """Average each parent's children, and undo the transition."""
    totals, scores, informations, spreads = earlier
    for k in range(parents):
        totals[k] = 0.0
        for c in range(regimes * k, regimes * (k + 1)):
            if not weights[t, c] > 0:
                continue
            kept = totals[k] / (totals[k] + weights[t, c])
            totals[k] += weights[t, c]
            share, apart = weights[t, c] / totals[k], load(own.scores, (c,)) - load(scores, (k,))
            for i in range(spreads.shape[1]):
                information = share * load(own.informations, (c, i))
                store(informations, (k, i), kept * load(informations, (k, i)) + information)
                spread = load(own.spreads, (c, i)) + kept * apart[i] * apart
                store(spreads, (k, i), kept * load(spreads, (k, i)) + share * spread)
            store(scores, (k,), load(own.scores, (c,)) - kept * apart)
        if totals[k] > 0:
            scores[k, SLOPE] += scores[k, LEVEL]
            _through_transition(informations, k)
            _through_transition(spreads, k)


@step
def _through_transition(matrices: Array, k: int) -> None:
    """M becomes T' M T."""
    store(matrices, (k, SLOPE), load(matrices, (k, SLOPE)) + load(matrices, (k, LEVEL)))
    for i in range(matrices.shape[1]):
        line = load(matrices, (k, i))
        store(matrices, (k, i), line + line[LEVEL] * unit(SLOPE))

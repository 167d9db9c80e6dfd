"""The smoother that matches the Gaussian-sum filter.

It walks back through the filter's groups. What later values say about a component is kept as de
Jong's (1989) r and N, which need no inverse of a covariance. Each child of a group is weighed
afresh against that evidence, so a regime's probability rests on the whole series. Where nothing
was collapsed, the probabilities, means and variances are exact.
"""

from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.compiled import vector_kernel
from sitegen.numerics.gaussian_sums import Filtered
from sitegen.numerics.state_space import (
    LEVEL,
    REGIMES,
    SEASONS,
    SHIFT,
    SLOPE,
    Brood,
    Record,
    Sums,
    System,
    branch,
    empty_brood,
    predict,
)

# A group that is less probable than this in the light of the whole series is not followed.
_IMPROBABLE = 1e-9


class Smoothed(NamedTuple):
    """For each [period, child]: its probability, and what the whole series says if it is true.

    The last index of `means` and `variances` is 0 for the level and 1 for the seasonal; they mean
    nothing before the last period of the diffuse start. That of `scores` and `informations` is 0
    for an outlier and 1 for a level shift, whose least-squares size is score / information.
    """

    weights: Array
    means: Array
    variances: Array
    scores: Array
    informations: Array


class _Evidence(NamedTuple):
    """For each component: its probability, r, N, and the `spread` of r over its futures.

    With a filtered mean a and covariance P, the smoothed are a + P r and P − P (N − spread) P.
    """

    weights: Array
    scores: Array
    informations: Array
    spreads: Array


def smooth(system: System, record: Record, filtered: Filtered) -> Smoothed:
    """Smooth from the last period as far back as the filter kept states. The rest get no weight."""
    count, children = filtered.groups.shape
    components, size = children // REGIMES, system.noise.shape[1]
    smoothed = Smoothed(np.zeros((count, children)), *np.zeros((4, count, children, 2)))
    later, own, earlier = (
        _Evidence(np.zeros(k), np.zeros((k, size)), *np.zeros((2, k, size, size)))
        for k in (components, children, components)
    )
    later.weights[:] = filtered.sums.weights[filtered.last_row]
    brood, work = empty_brood(components, size), np.zeros((2 * size + 2, 2 * size + 4))
    sums, groups = filtered.sums, filtered.groups
    _smooth(system, record, sums, groups, brood, (later, own, earlier), work, smoothed)
    return smoothed


@vector_kernel
def _smooth(
    system: System,
    record: Record,
    sums: Sums,
    groups: Ints,
    brood: Brood,
    evidence: tuple[_Evidence, _Evidence, _Evidence],
    work: Array,
    smoothed: Smoothed,
) -> None:
    later, own, earlier = evidence
    rows = len(sums.counts)
    for t in range(len(groups) - 1, len(groups) - rows, -1):
        row = t % rows
        predict(system, record, t, sums, row, brood)
        branch(system, record, t, sums, row, brood, groups)
        children, season = REGIMES * sums.counts[row], SEASONS + t % record.frequency
        for k in range(sums.counts[(t + 1) % rows]):
            if later.weights[k] > _IMPROBABLE:
                _share(system, sums, groups, t, k, brood, later, own, work, smoothed.weights)
        for c in range(children):
            if smoothed.weights[t, c] > 0:
                _report(system, brood, c, season, own, work, t, smoothed)
                _step_back(brood, c, season, own, work, t, smoothed)
        _gather(smoothed.weights, t, own, sums.counts[row], earlier)
        later, earlier = earlier, later


@vector_kernel
def _share(
    system: System,
    sums: Sums,
    groups: Ints,
    t: int,
    k: int,
    brood: Brood,
    later: _Evidence,
    own: _Evidence,
    work: Array,
    weights: Array,
) -> None:
    """Give each child of group k its part of the group's probability, and its evidence."""
    size, members, top, total = later.scores.shape[1], 0, -np.inf, 0.0
    row = (t + 1) % len(sums.counts)
    for c in range(groups.shape[1]):
        members += groups[t, c] == k
    for c in range(groups.shape[1]):
        if groups[t, c] != k:
            continue
        for i in range(size):
            own.scores[c, i] = later.scores[k, i]
        _blend(own.informations[c], 0.0, later.informations[k], 1.0)
        _blend(own.spreads[c], 0.0, later.spreads[k], 1.0)
        own.weights[c] = np.log(brood.weights[c])
        if members > 1:
            own.weights[c] += _recentre(system, sums, row, k, brood, c, own, work)
        top = max(top, own.weights[c])
    for c in range(groups.shape[1]):
        if groups[t, c] == k:
            weights[t, c] = np.exp(own.weights[c] - top)
            total += weights[t, c]
    for c in range(groups.shape[1]):
        if groups[t, c] == k:
            weights[t, c] *= later.weights[k] / total


@vector_kernel
def _recentre(
    system: System, sums: Sums, row: int, k: int, brood: Brood, c: int, own: _Evidence, work: Array
) -> float:
    """Turn the evidence on group k into that on its child c; return their log likelihood ratio.

    If their means differ by δ and their covariances by Δ, r − N δ and N are divided by I + N Δ.
    """
    scores, informations = own.scores, own.informations
    size, ratio = scores.shape[1], 0.0
    # The first rows of `work` hold the equations, the next Δ, and the last δ and r − N δ.
    apart, pulled = 2 * size, 2 * size + 1
    for i in range(size):
        work[apart, i] = brood.means[c, i] - sums.means[row, k, i]
        gain, half = brood.gains[c, i], brood.halves[c, i]
        for j in range(size):
            change = brood.predicted[c // REGIMES, i, j] - sums.covariances[row, k, i, j]
            work[size + i, j] = change - gain * brood.halves[c, j] - half * brood.gains[c, j]
    for i in range(len(system.jump) if c & SHIFT else 0):
        for j in range(len(system.jump)):
            work[size + i, j] += system.jump[i, j]
    for i in range(size):
        score = scores[c, i]
        for j in range(size):
            score -= informations[c, i, j] * work[apart, j]
            work[i, size + j] = informations[c, i, j]
        work[i, 2 * size] = work[pulled, i] = score
        ratio += (scores[c, i] + score) * work[apart, i]
    _multiply(work, size)
    ratio -= _solve(work, size)
    for i in range(size):
        scores[c, i] = work[i, 2 * size]
        product = 0.0
        for j in range(size):
            product += work[size + i, j] * work[pulled, j]
        ratio += scores[c, i] * product
        for j in range(i + 1):
            mean = 0.5 * (work[i, size + j] + work[j, size + i])
            informations[c, i, j] = informations[c, j, i] = mean
    return 0.5 * ratio


@vector_kernel
def _blend(target: Array, kept: float, source: Array, share: float) -> None:
    """One long loop runs in vector registers, which the short rows would not."""
    into, out_of = target.ravel(), source.ravel()
    for i in range(len(into)):
        into[i] = kept * into[i] + share * out_of[i]


@vector_kernel
def _multiply(work: Array, size: int) -> None:
    """Put I + N Δ beside N. Two rows and columns at a time halve the reading; `size` is even."""
    for i in range(0, size, 2):
        for j in range(0, size, 2):
            a = b = c = d = 0.0
            for m in range(size):
                upper, lower = work[i, size + m], work[i + 1, size + m]
                left, right = work[size + j, m], work[size + j + 1, m]
                a, b = a + upper * left, b + upper * right
                c, d = c + lower * left, d + lower * right
            work[i, j], work[i, j + 1] = a + (i == j), b
            work[i + 1, j], work[i + 1, j + 1] = c, d + (i == j)


@vector_kernel
def _solve(rows: Array, size: int) -> float:
    """Gauss-Jordan elimination in the first `size` rows. Returns log |determinant|."""
    width, determinant = rows.shape[1], 1.0
    for p in range(size):
        best = p
        for i in range(p + 1, size):
            if abs(rows[i, p]) > abs(rows[best, p]):
                best = i
        for j in range(width if best != p else 0):
            rows[p, j], rows[best, j] = rows[best, j], rows[p, j]
        determinant *= rows[p, p]
        inverse = 1 / rows[p, p]
        for j in range(width):
            rows[p, j] *= inverse
        for i in range(size):
            if i != p:
                factor = rows[i, p]
                for j in range(width):
                    rows[i, j] -= factor * rows[p, j]
    return float(np.log(abs(determinant)))


@vector_kernel
def _report(
    system: System,
    brood: Brood,
    c: int,
    season: int,
    own: _Evidence,
    work: Array,
    t: int,
    smoothed: Smoothed,
) -> None:
    """The smoothed means and variances of a child's level and seasonal."""
    size = own.scores.shape[1]
    for part in range(2):
        at = season if part else LEVEL
        gain, half, mean = brood.gains[c, at], brood.halves[c, at], brood.means[c, at]
        for j in range(size):
            work[part, j] = brood.predicted[c // REGIMES, at, j]
            work[part, j] -= gain * brood.halves[c, j] + half * brood.gains[c, j]
        for j in range(len(system.jump) if c & SHIFT and at == LEVEL else 0):
            work[part, j] += system.jump[LEVEL, j]
        for j in range(size):
            mean += work[part, j] * own.scores[c, j]
        smoothed.means[t, c, part] = mean
    level, seasonal = work[0, LEVEL], work[1, season]
    for i in range(size):
        for j in range(i + 1):
            both = (own.informations[c, i, j] - own.spreads[c, i, j]) * (1 + (j < i))
            level -= work[0, i] * both * work[0, j]
            seasonal -= work[1, i] * both * work[1, j]
    smoothed.variances[t, c, 0], smoothed.variances[t, c, 1] = level, seasonal


@vector_kernel
def _step_back(
    brood: Brood, c: int, season: int, own: _Evidence, work: Array, t: int, smoothed: Smoothed
) -> None:
    """Add the period's own value to a child's evidence."""
    _, scores, informations, spreads = own
    score = brood.errors[c] * brood.precisions[c]
    for i in range(scores.shape[1]):
        score -= brood.gains[c, i] * scores[c, i]
    scores[c, LEVEL] += score
    scores[c, season] += score
    information = _through_gain(informations, brood.gains, c, season, brood.precisions[c], work)
    _through_gain(spreads, brood.gains, c, season, 0.0, work)
    smoothed.scores[t, c, 0], smoothed.informations[t, c, 0] = score, information
    smoothed.scores[t, c, 1] = scores[c, LEVEL]
    smoothed.informations[t, c, 1] = informations[c, LEVEL, LEVEL]


@vector_kernel
def _through_gain(
    matrices: Array, gains: Array, c: int, season: int, precision: float, work: Array
) -> float:
    """M becomes L' M L + precision z z', with L = I − gain z'. Returns precision + gain' M gain."""
    size, total = gains.shape[1], precision
    for i in range(size):
        product = 0.0
        for j in range(size):
            product += matrices[c, i, j] * gains[c, j]
        work[0, i] = product
        total += gains[c, i] * product
    work[0, LEVEL] -= 0.5 * total
    work[0, season] -= 0.5 * total
    for i in range(size):
        matrices[c, i, LEVEL] -= work[0, i]
        matrices[c, LEVEL, i] -= work[0, i]
        matrices[c, i, season] -= work[0, i]
        matrices[c, season, i] -= work[0, i]
    return total


@vector_kernel
def _gather(weights: Array, t: int, own: _Evidence, parents: int, earlier: _Evidence) -> None:
    """Average each parent's children, and undo the transition."""
    totals, scores, informations, spreads = earlier
    size = scores.shape[1]
    for k in range(parents):
        totals[k] = 0.0
        for c in range(REGIMES * k, REGIMES * (k + 1)):
            if not weights[t, c] > 0:
                continue
            kept = totals[k] / (totals[k] + weights[t, c])
            totals[k] += weights[t, c]
            share = weights[t, c] / totals[k]
            _blend(informations[k], kept, own.informations[c], share)
            _blend(spreads[k], kept, own.spreads[c], share)
            for i in range(size if kept > 0 else 0):
                apart = kept * share * (own.scores[c, i] - scores[k, i])
                for j in range(size):
                    spreads[k, i, j] += apart * (own.scores[c, j] - scores[k, j])
            for i in range(size):
                scores[k, i] = kept * scores[k, i] + share * own.scores[c, i]
        scores[k, SLOPE] += scores[k, LEVEL]
        for j in range(size):
            informations[k, SLOPE, j] += informations[k, LEVEL, j]
            spreads[k, SLOPE, j] += spreads[k, LEVEL, j]
        for i in range(size):
            informations[k, i, SLOPE] += informations[k, i, LEVEL]
            spreads[k, i, SLOPE] += spreads[k, i, LEVEL]

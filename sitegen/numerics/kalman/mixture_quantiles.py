"""Quantiles of Gaussian mixtures."""

import math
from statistics import NormalDist

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.jit.kernels import kernel

_LIGHT = 1e-9
_NARROWEST = 1e-14
_TOLERANCE = 1e-11
_STEPS = 100


def mixture_quantiles(weights: Array, means: Array, variances: Array, share: float) -> Array:
    """For each row's mixture, of a scale near 1, the value with this share of it below."""
    counted = weights > _LIGHT
    counted[:, 0] |= ~counted.any(axis=1)  # A row without weight gives NaN.
    counts = np.count_nonzero(counted, axis=1)
    edges = np.append(0, counts.cumsum())
    weights, means, starts = weights[counted], means[counted], edges[:-1]
    weights /= np.add.reduceat(weights, starts).repeat(counts)
    deviations = np.sqrt(np.maximum(variances[counted], _NARROWEST))
    own = means + NormalDist().inv_cdf(share) * deviations
    # A mixture's quantile lies between those of its components.
    low, high = np.minimum.reduceat(own, starts), np.maximum.reduceat(own, starts)
    found: Array = np.add.reduceat(weights * own, starts)
    _refine(edges, weights, means, deviations, share, low, high, found)
    return found


@kernel
def _refine(
    edges: Ints,
    weights: Array,
    means: Array,
    deviations: Array,
    share: float,
    lows: Array,
    highs: Array,
    found: Array,
) -> None:
    """Newton's method, with bisection wherever it would leave the bracket.

    The components of mixture t lie between `edges[t]` and the next edge.
    """
    for t in range(len(found)):
        x, low, high = found[t], lows[t], highs[t]
        for _ in range(_STEPS):
            excess, density = -share, 0.0
            for c in range(edges[t], edges[t + 1]):
                z = (x - means[c]) / (deviations[c] * math.sqrt(2))
                excess += 0.5 * weights[c] * math.erfc(-z)
                density += weights[c] * math.exp(-z * z) / deviations[c]
            if abs(excess) < _TOLERANCE or high - low < _TOLERANCE:
                break
            low, high = (low, x) if excess > 0 else (x, high)
            x -= excess * math.sqrt(2 * math.pi) / density
            if not low < x < high:
                x = 0.5 * (low + high)
        found[t] = x

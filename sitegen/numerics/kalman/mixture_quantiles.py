"""Quantiles of Gaussian mixtures."""

import math
from statistics import NormalDist

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.jit.kernels import kernel

_LIGHT = 1e-9
_NARROWEST = 1e-14
_TOLERANCE = 1e-11
_STEPS = 100


def mixture_quantiles(weights: Array, means: Array, variances: Array, share: float) -> Array:
    """For each row's mixture, of a scale near 1, the value with this share of it below."""
    deviations = np.sqrt(np.maximum(variances, _NARROWEST))
    own = means + NormalDist().inv_cdf(share) * deviations
    counted = weights > _LIGHT
    weights = np.where(counted, weights, 0.0)
    weights /= weights.sum(axis=1, keepdims=True)
    # A mixture's quantile lies between those of its components.
    low = np.where(counted, own, np.inf).min(axis=1)
    high = np.where(counted, own, -np.inf).max(axis=1)
    found: Array = (weights * own).sum(axis=1)
    _refine(weights, np.ascontiguousarray(means), deviations, share, low, high, found)
    return found


@kernel
def _refine(
    weights: Array,
    means: Array,
    deviations: Array,
    share: float,
    lows: Array,
    highs: Array,
    found: Array,
) -> None:
    """Newton's method, with bisection wherever it would leave the bracket."""
    for t in range(len(found)):
        x, low, high = found[t], lows[t], highs[t]
        for _ in range(_STEPS):
            excess, density = -share, 0.0
            for c in range(weights.shape[1]):
                if weights[t, c] > 0:
                    z = (x - means[t, c]) / (deviations[t, c] * math.sqrt(2))
                    excess += 0.5 * weights[t, c] * math.erfc(-z)
                    density += weights[t, c] * math.exp(-z * z) / deviations[t, c]
            if abs(excess) < _TOLERANCE or high - low < _TOLERANCE:
                break
            low, high = (low, x) if excess > 0 else (x, high)
            x -= excess * math.sqrt(2 * math.pi) / density
            if not low < x < high:
                x = 0.5 * (low + high)
        found[t] = x

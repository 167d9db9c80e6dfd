"""The loops behind X-11's treatment of extreme values."""

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.jit.kernels import kernel

_NEIGHBOURS = 4


@kernel
def _in_sigmas(distances: Array, kept: Array, groups: Ints, windows: Ints) -> Array:
    """Each distance over the root mean square of the kept ones in its group's window."""
    sums, sigmas = np.zeros((len(windows), 2)), np.zeros(len(distances))
    for t in range(len(distances)):
        sums[groups[t], 0] += kept[t] * distances[t] * distances[t]
        sums[groups[t], 1] += kept[t]
    pooled = np.zeros(len(windows))
    for group in range(len(windows)):
        squares = count = 0.0
        for other in range(windows[group, 0], windows[group, 1]):
            squares, count = squares + sums[other, 0], count + sums[other, 1]
        pooled[group] = np.sqrt(squares / max(count, 1.0))
    for t in range(len(distances)):
        if pooled[groups[t]] > 1:
            sigmas[t] = distances[t] / pooled[groups[t]]
    return sigmas


@kernel
def graded_weights(
    distances: Array, groups: Ints, windows: Ints, lower: float, upper: float
) -> Array:
    """1 within `lower` sigmas, falling to 0 at `upper`. A sigma under 1 marks nothing.

    The sigma of group g pools the groups from `windows[g, 0]` up to `windows[g, 1]`. It is computed
    twice, the second time without the values that lay beyond `upper`.
    """
    weights = np.empty(len(distances))
    for t in range(len(weights)):
        weights[t] = 1.0
    sigmas = _in_sigmas(distances, weights, groups, windows)
    for t in range(len(weights)):
        weights[t] = sigmas[t] <= upper
    sigmas = _in_sigmas(distances, weights, groups, windows)
    for t in range(len(weights)):
        if sigmas[t] > lower:
            weights[t] = max(upper - sigmas[t], 0.0) / (upper - lower)
    return weights


@kernel
def blend_with_neighbours(values: Array, weights: Array, frequency: int) -> None:
    """Average each value of less than full weight with four of full weight, in place.

    They are of the same month: two on each side, or more on one side where the other runs out.
    A month without four such values uses its mean instead.
    """
    donors = np.empty(len(values))
    for month in range(frequency):
        count, years, total = 0, 0, 0.0
        for t in range(month, len(values), frequency):
            donors[count], years, total = values[t], years + 1, total + values[t]
            count += weights[t] == 1
        passed = 0
        for t in range(month, len(values), frequency):
            if weights[t] == 1:
                passed += 1
            elif count < _NEIGHBOURS:
                values[t] = total / years
            else:
                start, near = max(min(passed - 2, count - _NEIGHBOURS), 0), 0.0
                for k in range(start, start + _NEIGHBOURS):
                    near += donors[k]
                values[t] = (weights[t] * values[t] + near) / (weights[t] + _NEIGHBOURS)

"""The loops behind X-11's treatment of extreme values."""

import math

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.jit.kernels import step

_NEIGHBOURS = 4


@step
def grade_weights(
    distances: Array,
    groups: Ints,
    windows: Ints,
    lower: float,
    upper: float,
    work: Array,
    weights: Array,
) -> None:
    """1 within `lower` sigmas, falling to 0 at `upper`. A sigma under 1 marks nothing.

    The sigma of group g is the root mean square of the groups from `windows[g, 0]` up to
    `windows[g, 1]`. It is computed twice, the second time without the values that lay beyond
    `upper`. `work` has three numbers for each group, and `weights` start at 1.
    """
    for again in range(2):
        for group in range(len(windows)):
            work[group, 0] = work[group, 1] = 0.0
        for t in range(len(weights)):
            work[groups[t], 0] += weights[t] * distances[t] * distances[t]
            work[groups[t], 1] += weights[t]
        for group in range(len(windows)):
            squares = count = 0.0
            for other in range(windows[group, 0], windows[group, 1]):
                squares, count = squares + work[other, 0], count + work[other, 1]
            work[group, 2] = math.sqrt(squares / count) if count else 0.0
        for t in range(len(weights)):
            sigma = work[groups[t], 2]
            size = abs(distances[t]) / sigma if sigma > 1 else 0.0
            if size > upper:
                weights[t] = 0.0
            elif again and size > lower:
                weights[t] = (upper - size) / (upper - lower)


@step
def blend_with_neighbours(values: Array, weights: Array, frequency: int, donors: Array) -> None:
    """Average each value of less than full weight with four of full weight, in place.

    They are of the same month: two on each side, or more on one side where the other runs out.
    A month without four such values uses its mean instead. `donors` is room for a month's values.
    """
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
                k = max(min(passed - 2, count - _NEIGHBOURS), 0)
                near = donors[k] + donors[k + 1] + donors[k + 2] + donors[k + 3]
                values[t] = (weights[t] * values[t] + near) / (weights[t] + _NEIGHBOURS)

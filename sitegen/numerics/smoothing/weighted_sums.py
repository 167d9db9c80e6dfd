"""The loops behind moving averages and loess. They check no bounds, which their callers do."""

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.jit.kernels import step


@step
def moving_sums(values: Array, weights: Array, ends: Array, stride: int, sums: Array) -> None:
    """Symmetric `weights` on values `stride` apart. Row i of `ends` serves i steps from an end."""
    count, reach = len(values), len(ends) * stride
    inner = sums[reach : count - reach]
    for k in range(len(weights)):
        shifted, weight = values[k * stride :], weights[k]
        for t in range(len(inner)):
            inner[t] += weight * shifted[t]
    for row in range(len(ends)):
        for t in range(stride):
            head = tail = 0.0
            for k in range(ends.shape[1]):
                head += ends[row, k] * values[t + k * stride]
                tail += ends[row, k] * values[count - 1 - t - k * stride]
            sums[row * stride + t], sums[count - 1 - row * stride - t] = head, tail


@step
def local_lines(
    robustness: Array,
    neighbours: Ints,
    offsets: Array,
    tricube: Array,
    least: Array,
    weights: Array,
) -> int:
    """Row j of `weights` gives a weighted line's value at offset 0; the rows left at 0 are counted.

    The line is level where the variance of the offsets is at most `least`.
    """
    empty = 0
    for j in range(len(weights)):
        total = centre = variance = 0.0
        for i in range(weights.shape[1]):
            weights[j, i] = tricube[j, i] * robustness[neighbours[j, i]]
            total += weights[j, i]
            centre += weights[j, i] * offsets[j, i]
        empty += total <= 0
        scale = 1 / total if total > 0 else 0.0
        centre *= scale
        for i in range(weights.shape[1]):
            variance += scale * weights[j, i] * (offsets[j, i] - centre) * (offsets[j, i] - centre)
        tilt = centre / variance if variance > least[j] else 0.0
        for i in range(weights.shape[1]):
            weights[j, i] *= scale * (1 - tilt * (offsets[j, i] - centre))
    return empty

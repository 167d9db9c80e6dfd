"""Running medians, and Tukey's 4(3RSR)2 with the end rules of Cleveland et al. (1978)."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.jit.kernels import kernel

# Rule G1 extrapolates from two medians of four.
SHORTEST = 5
# Splitting turns on ties, so values that differ by rounding alone must count as tied.
_TIE = 1e-9


@kernel
def even_medians(values: Array, length: int) -> Array:
    """Medians of an even length at positions 1.5 to n − 0.5; the window shrinks at the ends."""
    count = len(values)
    medians, window = np.empty(count - 1), np.empty(length)
    for gap in range(1, count):
        half = min(length // 2, gap, count - gap)
        for filled in range(2 * half):
            value, place = values[gap - half + filled], filled
            while place and window[place - 1] > value:
                window[place] = window[place - 1]
                place -= 1
            window[place] = value
        medians[gap - 1] = (window[half - 1] + window[half]) / 2
    return medians


@kernel
def _middle(a: float, b: float, c: float) -> float:
    return max(min(a, b), min(max(a, b), c))


@kernel
def end_median(end: float, second: float, third: float) -> float:
    """Rule T1: the median of an end value, its neighbour, and a line carried one step past it."""
    return _middle(3 * second - 2 * third, end, second)


@kernel
def repeat_medians_of_three(values: Array) -> None:
    """3R, in place. The end values stay."""
    changed = True
    while changed:
        changed, before = False, values[0]
        for i in range(1, len(values) - 1):
            median = _middle(before, values[i], values[i + 1])
            changed = changed or abs(median - values[i]) > 0
            before, values[i] = values[i], median


@kernel
def split_flats(values: Array, tie: float) -> bool:
    """S, in place: each half of a two-point peak or trough is smoothed as an end value."""
    old, changed = values.copy(), False
    for i in range(1, len(old) - 2):
        rise, fall = old[i] - old[i - 1], old[i + 1] - old[i + 2]
        if abs(old[i] - old[i + 1]) > tie or not (min(rise, fall) > tie or max(rise, fall) < -tie):
            continue
        if i >= 2:
            values[i] = end_median(old[i], old[i - 1], old[i - 2])
        if i + 3 < len(old):
            values[i + 1] = end_median(old[i + 1], old[i + 2], old[i + 3])
        changed = changed or abs(values[i] - old[i]) + abs(values[i + 1] - old[i + 1]) > tie
    return changed


@kernel
def _four_3rsr(values: Array, tie: float) -> Array:
    smooth = even_medians(values, 4)
    for end, step in ((0, 1), (-1, -1)):
        near, far = smooth[end + step], smooth[end + 2 * step]
        a, b, beyond = values[end], values[end + step], 3 * near - 2 * far
        # Rule G1. The median of four is the mean of the two values that are not extreme.
        smooth[end] = (max(min(a, b), min(near, beyond)) + min(max(a, b), max(near, beyond))) / 2
    repeat_medians_of_three(smooth)
    first = end_median(smooth[0], smooth[1], smooth[2])
    smooth[-1] = end_median(smooth[-1], smooth[-2], smooth[-3])
    smooth[0] = first
    for _ in range(len(values) ** 2):  # A bound for safety; a few rounds are enough.
        if not split_flats(smooth, tie):
            break
        repeat_medians_of_three(smooth)
    return smooth


def recentre(between: Array) -> Array:
    """Means of two carry values at 1.5 to n − 0.5 back to 1 to n, the ends by rule G2."""
    means = np.empty(len(between) + 1)
    means[1:-1] = (between[:-1] + between[1:]) / 2
    means[0] = (2.5 * means[1] - 1.5 * means[2] + between[0]) / 2
    means[-1] = (2.5 * means[-2] - 1.5 * means[-3] + between[-1]) / 2
    return means


def smooth_4_3rsr_2(values: Array, twicings: int = 1) -> Array:
    """4(3RSR)2 of at least five values. Each twicing adds the smooth of the residuals."""
    tie = _TIE * float(values.max() - values.min())
    smooth = np.zeros(len(values))
    for _ in range(twicings + 1):
        smooth += recentre(_four_3rsr(values - smooth, tie))
    return smooth

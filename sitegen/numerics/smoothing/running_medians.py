"""Running medians, and Tukey's 4(3RSR)2 with the end rules of Cleveland et al. (1978)."""

from functools import lru_cache

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.jit.kernels import step

# Rule G1 extrapolates from two medians of four.
SHORTEST = 5
# Splitting turns on ties, so values that differ by rounding alone must count as tied.
_TIE = 1e-9
# The mean of the end value and of a line through the first two means, carried to the end.
_G2 = np.array([1.125, 0.25, -0.375])


def even_medians(values: Array, length: int) -> Array:
    """Medians of an even length at positions 1.5 to n − 0.5; the window shrinks at the ends."""
    windows = np.append(values, (-np.inf, np.inf)).take(_even_windows(len(values), length))
    windows.sort()
    return np.asarray((windows[:, length // 2 - 1] + windows[:, length // 2]) / 2)


@lru_cache(maxsize=32)
def _even_windows(count: int, length: int) -> Ints:
    """Each window's places. One that has shrunk is filled with the two after the last, equally."""
    gaps, offsets = np.arange(1, count)[:, None], np.arange(length) - length // 2
    half = np.minimum(gaps, count - gaps)
    return np.where((-half <= offsets) & (offsets < half), gaps + offsets, count + (offsets >= 0))


@step
def _middle(a: float, b: float, c: float) -> float:
    return max(min(a, b), min(max(a, b), c))


@step
def _middle_of_four(a: float, b: float, c: float, d: float) -> float:
    return (max(min(a, b), min(c, d)) + min(max(a, b), max(c, d))) / 2


@step
def _end_median(end: float, second: float, third: float) -> float:
    """Rule T1: the median of an end value, its neighbour, and a line carried one step past it."""
    return _middle(3 * second - 2 * third, end, second)


@step
def repeat_medians_of_three(values: Array) -> None:
    """3R, in place. The end values stay."""
    changed = True
    while changed:
        changed, before = False, values[0]
        for i in range(1, len(values) - 1):
            median = _middle(before, values[i], values[i + 1])
            changed |= abs(median - values[i]) > 0
            before, values[i] = values[i], median


@step
def split_flats(values: Array, tie: float) -> bool:
    """S, in place: each half of a two-point peak or trough is smoothed as an end value."""
    earlier, before, left, changed = values[0], values[0], values[1], False
    for i in range(1, len(values) - 2):
        right, after = values[i + 1], values[i + 2]
        rise, fall = left - before, right - after
        if abs(left - right) <= tie and (min(rise, fall) > tie or max(rise, fall) < -tie):
            if i >= 2:
                values[i] = _end_median(left, before, earlier)
            if i + 3 < len(values):
                values[i + 1] = _end_median(right, after, values[i + 3])
            changed |= abs(values[i] - left) + abs(values[i + 1] - right) > tie
        earlier, before, left = before, left, right
    return changed


@step
def _four(values: Array, smooth: Array) -> None:
    """Medians of four between the values, the first and last by rule G1."""
    last = len(smooth) - 1
    for i in range(1, last):
        smooth[i] = _middle_of_four(values[i - 1], values[i], values[i + 1], values[i + 2])
    for end in range(0, last + 1, last):
        way = -1 if end else 1
        near, far = smooth[end + way], smooth[end + 2 * way]
        smooth[end] = _middle_of_four(values[end], values[end + 1], near, 3 * near - 2 * far)


@step
def _four_3rsr(rows: Array, ties: Array, smooths: Array) -> None:
    for row in range(len(rows)):
        smooth = smooths[row]
        _four(rows[row], smooth)
        for turn in range(len(smooth) * len(smooth)):  # A bound for safety; a few are enough.
            repeat_medians_of_three(smooth)
            if not turn:
                first = _end_median(smooth[0], smooth[1], smooth[2])
                smooth[-1] = _end_median(smooth[-1], smooth[-2], smooth[-3])
                smooth[0] = first
            if not split_flats(smooth, ties[row]):
                break


def recentre(between: Array) -> Array:
    """Means of two carry each row at 1.5 to n − 0.5 back to 1 to n, the ends by rule G2."""
    means = np.empty((*between.shape[:-1], between.shape[-1] + 1))
    means[..., 1:-1] = (between[..., :-1] + between[..., 1:]) / 2
    means[..., 0], means[..., -1] = between[..., :3] @ _G2, between[..., :-4:-1] @ _G2
    return means


def smooth_4_3rsr_2(values: Array, twicings: int = 1) -> Array:
    """4(3RSR)2 of each row of at least five values. A twicing adds the smooth of the residuals."""
    rows = np.ascontiguousarray(values).reshape(-1, values.shape[-1])
    ties = _TIE * (rows.max(axis=1) - rows.min(axis=1))
    smooth, between = np.zeros(rows.shape), np.empty((len(rows), rows.shape[1] - 1))
    for _ in range(twicings + 1):
        _four_3rsr(rows - smooth, ties, between)
        smooth += recentre(between)
    return smooth.reshape(values.shape)

"""X-11's treatment of extreme values."""

from functools import lru_cache

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.methods.x11.context import X11Context
from sitegen.numerics.smoothing.extremes import blend_with_neighbours, grade_weights

_SIGMA_YEARS = 5


def extreme_weights(
    irregular: Array,
    first: int,
    context: X11Context,
    limits: tuple[float, float],
    groups: Ints | None = None,
) -> Array:
    """Tables B17 and C17: 1 within the lower sigma limit, falling to 0 at the upper.

    `first` is the season of the irregular's first value. With `groups`, a number for each month
    from January, each group has one sigma for all years in place of the moving one.
    """
    if groups is None:
        rows, windows = _sigma_windows(len(irregular), first, context.frequency)
    else:
        rows = np.resize(np.roll(groups, -first), len(irregular))
        windows = np.arange(context.frequency)[:, None] + np.arange(2)
    # In units of rounding error: no square overflows, and a sigma under 1 marks nothing.
    distances = (irregular - context.neutral) / context.noise
    lower, upper, weights = float(limits[0]), float(limits[1]), np.empty(len(irregular))
    weights.fill(1)
    grade_weights(distances, rows, windows, lower, upper, np.empty((len(windows), 3)), weights)
    return weights


@lru_cache(maxsize=256)
def _sigma_windows(size: int, first: int, frequency: int) -> tuple[Ints, Ints]:
    """Each value's calendar year, and for each year the range of those behind its sigma.

    A year has the five years around it. The first and the last three share the nearest five
    complete years and any part of a year beyond them.
    """
    years = (np.arange(size, dtype=np.int64) + first) // frequency
    count = int(years[-1]) + 1
    first_whole, after_whole = int(first > 0), (size + first) // frequency
    windows = np.arange(count)[:, None] + np.array([-2, 3])
    if after_whole - first_whole < _SIGMA_YEARS:
        windows[:] = 0, count
    else:
        windows[:3] = 0, first_whole + _SIGMA_YEARS
        windows[-3:] = after_whole - _SIGMA_YEARS, count
    return years, windows


def replace_extremes(si_ratios: Array, weights: Array, frequency: int) -> Array:
    """Tables B4 and B9: each value of less than full weight is drawn to its month's others."""
    replaced = si_ratios.copy()
    blend_with_neighbours(replaced, weights, frequency, np.empty(len(weights)))
    return replaced


def extreme_part(irregular: Array, weights: Array, context: X11Context) -> Array:
    """Tables B20 and C20: the part of the irregular that the weights take away."""
    extremes = context.remove(irregular, context.neutral + weights * (irregular - context.neutral))
    extremes[weights == 1] = context.neutral
    return extremes

"""X-11's treatment of extreme values."""

from functools import lru_cache

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.methods.x11.context import X11Context

_SIGMA_YEARS = 5
_NEIGHBOURS = 4


def extreme_weights(
    irregular: Array,
    first: int,
    context: X11Context,
    limits: tuple[float, float],
    groups: Ints | None = None,
) -> Array:
    """Tables B17 and C17: 1 within the lower sigma limit, falling to 0 at the upper.

    Sigma is computed twice, the second time without the values that lay beyond the upper limit.
    `first` is the season of the irregular's first value. With `groups`, a number for each month
    from January, each group has one sigma for all years in place of the moving one.
    """
    lower, upper = limits
    if groups is None:
        windows, rows = _sigma_windows(len(irregular), first, context.frequency)
    else:
        rows = np.resize(np.roll(groups, -first), len(irregular))
        windows = np.eye(context.frequency)[:, rows]
    # In units of rounding error: no square overflows, and a sigma under 1 marks nothing.
    distance = np.abs(irregular - context.neutral) / context.noise

    def in_sigmas(kept: Array) -> Array:
        sigma = np.sqrt(windows @ (kept * distance**2) / np.maximum(windows @ kept, 1))
        return distance / np.where(sigma > 1, sigma, np.inf)[rows]

    kept = (in_sigmas(np.ones(len(distance))) <= upper).astype(np.float64)
    sigmas = in_sigmas(kept)
    return np.where(sigmas > lower, np.maximum(upper - sigmas, 0) / (upper - lower), kept)


@lru_cache(maxsize=16)
def _sigma_windows(size: int, first: int, frequency: int) -> tuple[Array, Ints]:
    """A row for each calendar year that marks the values behind its sigma; each value's year.

    A year has the five years around it. The first and the last three share the nearest five
    complete years and any part of a year beyond them.
    """
    years = (np.arange(size, dtype=np.int64) + first) // frequency
    count = int(years[-1]) + 1
    first_whole, after_whole = int(first > 0), (size + first) // frequency
    if after_whole - first_whole < _SIGMA_YEARS:
        return np.ones((count, size)), years
    low, high = np.arange(count) - 2, np.arange(count) + 3
    low[:3], high[:3] = 0, first_whole + _SIGMA_YEARS
    low[-3:], high[-3:] = after_whole - _SIGMA_YEARS, count
    return ((years >= low[:, None]) & (years < high[:, None])).astype(np.float64), years


def replace_extremes(si_ratios: Array, weights: Array, frequency: int) -> Array:
    """Tables B4 and B9: average each value of less than full weight with four of full weight.

    They are of the same month: two on each side, or more on one side where the other runs out.
    A month without four such values uses its mean instead.
    """
    months = np.arange(len(si_ratios)) % frequency
    full = weights == 1
    extreme = np.flatnonzero(~full)
    month, weight = months[extreme], weights[extreme]
    # Keys sort by month and then by time, so that a month's full-weight values form one run.
    keys = months * len(months) + np.arange(len(months))
    donors = np.sort(keys[full])
    runs = np.searchsorted(donors, np.arange(frequency + 1) * len(months))
    low, high = runs[month], runs[month + 1] - _NEIGHBOURS
    start = np.maximum(np.minimum(np.searchsorted(donors, keys[extreme]) - 2, high), low)
    pool = np.concatenate([si_ratios[donors % len(months)], np.zeros(_NEIGHBOURS)])
    neighbours = pool[start[:, None] + np.arange(_NEIGHBOURS)].sum(axis=1)
    blended = (weight * si_ratios[extreme] + neighbours) / (weight + _NEIGHBOURS)
    means = np.bincount(months, si_ratios) / np.bincount(months)
    replaced = si_ratios.copy()
    replaced[extreme] = np.where(high >= low, blended, means[month])
    return replaced


def extreme_part(irregular: Array, weights: Array, context: X11Context) -> Array:
    """Tables B20 and C20: the part of the irregular that the weights take away."""
    downweighted = context.neutral + weights * (irregular - context.neutral)
    return np.where(weights == 1, context.neutral, context.remove(irregular, downweighted))

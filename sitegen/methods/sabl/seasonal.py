"""SABL's seasonal smooth (SS), prediction (SCP) and trend removal (STSR)."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.smoothing.resistant import midmean
from sitegen.numerics.smoothing.running_medians import SHORTEST, end_median, smooth_4_3rsr_2
from sitegen.numerics.smoothing.trend_smooths import centred_qlss

# The first and last year stay out of 4(3RSR)2.
MOVING_YEARS = SHORTEST + 2


def smooth_years(values: Array, twicings: int = 1) -> Array:
    """SS for the years of one month. Too few years for it give a stable value."""
    if len(values) < MOVING_YEARS:
        return np.full(len(values), midmean(values))
    inner = smooth_4_3rsr_2(values[1:-1], twicings)
    padded = np.empty(len(values) + 2)
    padded[2:-2] = inner
    for end, step in ((0, 1), (-1, -1)):
        second, third = inner[end], inner[end + step]
        padded[end + step] = end_median(values[end], second, third)  # Rule T1.
        padded[end] = 3 * second - 2 * third  # Rule T2.
    return (padded[:-2] + 2 * padded[1:-1] + padded[2:]) / 4


def seasonal_smooth(raw: Array, frequency: int, passes: int = 1, twicings: int = 1) -> Array:
    smooth = raw.copy()
    for _ in range(passes):
        for season in range(frequency):
            smooth[season::frequency] = smooth_years(smooth[season::frequency], twicings)
    return smooth


def next_year(seasonal: Array, frequency: int) -> Array:
    """SCP: the median of the last value and of the lines through the last two and three."""
    if len(seasonal) < 3 * frequency:
        return seasonal[-frequency:]
    third, second, last = seasonal[-3 * frequency :].reshape(3, frequency)
    guesses = [last, 2 * last - second, (4 * last + second - 2 * third) / 3]
    return np.asarray(np.sort(guesses, axis=0)[1])


def extend(seasonal: Array, frequency: int, count: int) -> Array:
    """The seasonal with `count` predicted values, a year at most, at each end."""
    before = next_year(seasonal[::-1], frequency)[:count][::-1]
    return np.concatenate([before, seasonal, next_year(seasonal, frequency)[:count]])


def without_trend(seasonal: Array, frequency: int) -> Array:
    """STSR: the seasonal with any trend in it removed."""
    return seasonal - centred_qlss(extend(seasonal, frequency, frequency // 2), frequency)

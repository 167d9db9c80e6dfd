"""SABL's seasonal smooth (SS), prediction (SCP) and trend removal (STSR)."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.smoothing.moving_averages import by_season
from sitegen.numerics.smoothing.resistant import midmeans
from sitegen.numerics.smoothing.running_medians import SHORTEST, smooth_4_3rsr_2
from sitegen.numerics.smoothing.trend_smooths import centred_qlss

# The first and last year stay out of 4(3RSR)2.
MOVING_YEARS = SHORTEST + 2


def _middle(a: Array, b: Array, c: Array) -> Array:
    return np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))


def smooth_years(values: Array, twicings: int = 1) -> Array:
    """SS for the years of a month, or of one in each row. Too few years give a stable value."""
    if values.shape[-1] < MOVING_YEARS:
        return np.broadcast_to(midmeans(values)[..., None], values.shape)
    inner = smooth_4_3rsr_2(values[..., 1:-1], twicings)
    ends, second = values[..., :: values.shape[-1] - 1], inner[..., :: inner.shape[-1] - 1]
    beyond = 3 * second - 2 * inner[..., [1, -2]]  # Rule T2.
    ends = _middle(ends, second, beyond)  # Rule T1.
    parts = (beyond[..., :1], ends[..., :1], inner, ends[..., 1:], beyond[..., 1:])
    padded = np.concatenate(parts, axis=-1)
    return (padded[..., :-2] + 2 * padded[..., 1:-1] + padded[..., 2:]) / 4


def seasonal_smooth(raw: Array, frequency: int, passes: int = 1, twicings: int = 1) -> Array:
    for _ in range(passes):
        raw = by_season(lambda rows: smooth_years(rows, twicings), raw, frequency)
    return raw


def next_year(seasonal: Array, frequency: int) -> Array:
    """SCP: the median of the last value and of the lines through the last two and three."""
    if len(seasonal) < 3 * frequency:
        return seasonal[-frequency:]
    third, second, last = seasonal[-3 * frequency :].reshape(3, frequency)
    return _middle(last, 2 * last - second, (4 * last + second - 2 * third) / 3)


def extend(seasonal: Array, frequency: int, count: int) -> Array:
    """The seasonal with `count` predicted values, a year at most, at each end."""
    before = next_year(seasonal[::-1], frequency)[:count][::-1]
    return np.concatenate([before, seasonal, next_year(seasonal, frequency)[:count]])


def without_trend(seasonal: Array, frequency: int) -> Array:
    """STSR: the seasonal with any trend in it removed."""
    return seasonal - centred_qlss(extend(seasonal, frequency, frequency // 2), frequency)

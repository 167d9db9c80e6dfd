"""Moving summaries of the components (Cleveland, Dunn and Terpenning 1978, figures 10 to 24)."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sitegen.core.arrays import Array, Ints
from sitegen.core.period import MONTHLY
from sitegen.diagnostics.common.additive_components import (
    AdditiveComponents,
    without_rounding_error,
)
from sitegen.numerics.smoothing.trend_smooths import centred_qlss, trend_smooth


@dataclass(frozen=True, eq=False)
class Curve:
    """A statistic through time.

    Values at decimal years. A moving statistic stands at the middle of its window.
    """

    times: Array
    values: Array


@dataclass(frozen=True, eq=False)
class Amplitude:
    """The seasonal's extremes over a moving year, and the seasons in which they fall.

    `size` smooths the seasonal's absolute values, and `level` the seasonal itself.
    """

    highest: Curve
    lowest: Curve
    highest_season: Ints
    lowest_season: Ints
    size: Curve
    level: Curve


def moving_range(parts: AdditiveComponents, values: Array) -> Curve:
    """The largest less the smallest value of each run of a year."""
    count = len(values) - parts.frequency + 1
    years = np.array([values[first : first + count] for first in range(parts.frequency)])
    ranges = years.max(axis=0) - years.min(axis=0)
    return _centred(parts, without_rounding_error(ranges, parts.resolution))


def smoothed_range(parts: AdditiveComponents, values: Array) -> Curve:
    """The smoothed moving range, clipped at zero because the filter has negative weights."""
    ranges = moving_range(parts, values).values
    if len(ranges) > parts.frequency + 1:
        ranges = np.maximum(centred_qlss(ranges, parts.frequency), 0.0)
    return _centred(parts, ranges)


def midmean_heights(parts: AdditiveComponents) -> Array:
    """Each season's midmean above the lowest of them."""
    return np.asarray(parts.midmeans - parts.midmeans.min())


def trend_difference(parts: AdditiveComponents, order: int) -> Curve:
    change = without_rounding_error(np.diff(parts.trend, order), parts.resolution)
    return Curve(parts.times[order:], change)


def amplitude(parts: AdditiveComponents) -> Amplitude:
    frequency = parts.frequency
    years = sliding_window_view(parts.seasonal, frequency)
    first = parts.seasons[: len(years)]
    return Amplitude(
        _centred(parts, years.max(axis=1)),
        _centred(parts, years.min(axis=1)),
        (first + years.argmax(axis=1)) % frequency,
        (first + years.argmin(axis=1)) % frequency,
        _centred(parts, centred_qlss(np.abs(parts.seasonal), frequency)),
        _centred(parts, centred_qlss(parts.seasonal, frequency)),
    )


def smoothed_quantiles(parts: AdditiveComponents) -> tuple[Curve, Curve, Curve]:
    """The irregular's moving lower quartile, itself and its upper quartile, each smoothed twice.

    The paper's lengths are 13 for the quartiles, and 24 and 21 in the trend smooth; for quarters
    they are 5, 8 and 7.
    """
    frequency = parts.frequency
    lengths = 2 * frequency, 21 if frequency == MONTHLY else 7
    ordered = np.sort(sliding_window_view(parts.irregular, frequency + 1), axis=1)
    lower, middle, upper = (
        _centred(parts, trend_smooth(trend_smooth(values, *lengths), *lengths))
        for values in (ordered[:, frequency // 4], parts.irregular, ordered[:, -1 - frequency // 4])
    )
    return lower, middle, upper


def _centred(parts: AdditiveComponents, values: Array) -> Curve:
    """A Curve for a statistic that is equally short at both ends of the series."""
    steps = np.arange(len(values)) + (len(parts) - len(values)) / 2
    return Curve(parts.start.time + steps / parts.frequency, values)

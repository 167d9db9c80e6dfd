"""Several decompositions on one scale, for the plots of Bruce and Jurke (1992), Appendix B."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import Period
from sitegen.core.scale import LOG, from_power
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.additive_components import (
    LOG_POINTS,
    additive_components,
    without_rounding_error,
)
from sitegen.diagnostics.common.x11_components import x11_components
from sitegen.numerics.smoothing.moving_averages import composite_weights, symmetric_average

Timed = TypeVar("Timed", bound=Timeline)


@dataclass(frozen=True, eq=False)
class Periodogram:
    """A series' power at each Fourier frequency.

    `frequencies` are in cycles a year. White noise has its variance as its mean `power`.
    """

    frequencies: Array
    power: Array

    @property
    def root(self) -> Array:
        """The square root of the power, so that low frequencies do not dominate a plot."""
        return np.sqrt(self.power)


@dataclass(frozen=True, eq=False)
class AlignedComponents(Timeline):
    """Several methods' components, on common periods and a common scale.

    A row for each method, on the first one's periods; NaN beyond a method's own.

    All is in 100 × log or in the data's units. `outliers` are the first method's modelled effects,
    and `shifts` the part of those that belongs to the trend.
    """

    start: Period
    resolution: float
    adjusted: Array
    trend: Array
    seasonal: Array
    outliers: Array
    shifts: Array

    def __len__(self) -> int:
        return len(self.shifts)

    @property
    def trend_differences(self) -> Array:
        """Each other method's trend less the first method's."""
        return without_rounding_error(self.trend[1:] - self.trend[0], self.resolution)

    @cached_property
    def cycles(self) -> Array:
        """Each method's average seasonal cycle, for plot (e)."""
        columns = (self.seasonal[:, self.seasons == season] for season in range(self.frequency))
        return np.array([np.nanmean(column, axis=1) for column in columns]).T

    @property
    def deviations(self) -> Array:
        return without_rounding_error(self.seasonal - self.cycles[:, self.seasons], self.resolution)

    @property
    def farthest_seasonals(self) -> list[int]:
        """The other methods' rows, by falling mean distance from the first one's seasonal."""
        distances = np.nanmean(np.abs(self.seasonal[1:] - self.seasonal[0]), axis=1)
        return [1 + int(row) for row in np.argsort(-distances, kind="stable")]

    @cached_property
    def detrended(self) -> Array:
        """Each adjusted series less the shifts and a triangular average of the remaining trend.

        The average has 23 terms, or 7 for quarters, and is NaN where it would pass an end.
        """
        weights, lost = composite_weights(self.frequency, self.frequency), self.frequency - 1
        smooth = np.full(self.trend.shape, np.nan)
        smooth[:, lost:-lost] = [
            symmetric_average(row, weights) for row in self.trend - self.shifts
        ]
        return without_rounding_error(self.adjusted - self.shifts - smooth, self.resolution)

    @property
    def raw_seasonal(self) -> Array:
        """The points of plot (f): the detrended data, without calendar effects and outliers."""
        return np.asarray(self.detrended[0] + self.seasonal[0] - (self.outliers - self.shifts))

    def periodograms(self) -> list[Periodogram | None]:
        """Plot (g): of the detrended data less any fixed pattern, and then of each adjustment."""
        data = _periodogram(self.detrended[0] + self.seasonal[0], self.frequency)
        if data is not None:
            data = Periodogram(data.frequencies, np.where(data.frequencies % 1, data.power, 0.0))
        adjusted = (_periodogram(row, self.frequency) for row in self.detrended)
        floor = self.resolution**2 * len(self)
        return [
            found and Periodogram(found.frequencies, without_rounding_error(found.power, floor))
            for found in (data, *adjusted)
        ]


def aligned(decompositions: Sequence[Decomposition], power: float) -> AlignedComponents:
    """Put the decompositions on the first one's periods, under one power.

    `power` is 1, or 0 if every level is positive. Each must share a year with the first.
    """
    parts = [additive_components(d, power) for d in decompositions]
    adjusted = rows_of(parts, lambda p: p.trend + p.irregular)
    trend = rows_of(parts, lambda p: p.trend)
    clean_adjusted, clean_trend = _without_outliers(decompositions[0], power)
    effects = np.nan_to_num([adjusted[0] - clean_adjusted, trend[0] - clean_trend])
    outliers, shifts = without_rounding_error(effects, parts[0].resolution)
    seasonal = rows_of(parts, lambda p: p.seasonal)
    return AlignedComponents(
        parts[0].start, parts[0].resolution, adjusted, trend, seasonal, outliers, shifts
    )


def rows_of(timelines: Sequence[Timed], values_of: Callable[[Timed], Array]) -> Array:
    """Each one's values on the first one's periods, and NaN where it has none."""
    first = timelines[0]
    rows = np.full((len(timelines), len(first)), np.nan)
    for row, own in zip(rows, timelines, strict=True):
        places = np.arange(len(own)) + (own.start - first.start)
        inside = (places >= 0) & (places < len(first))
        row[places[inside]] = values_of(own)[inside]
    return rows


def _without_outliers(d: Decomposition, power: float) -> Array:
    """The adjusted series and the trend under `power`."""
    c = x11_components(d)
    levels = np.array([c.combine(c.trend, c.irregular), c.trend])
    # X11Components are ratios, or sums under the method's power, or else in the data's units.
    if not np.allclose(c.adjusted, d.adjusted_filled, rtol=1e-9, atol=0):
        levels = from_power(levels, d.power)
    return LOG_POINTS * np.log(np.where(levels > 0, levels, np.nan)) if power == LOG else levels


def _periodogram(values: Array, frequency: int) -> Periodogram | None:
    """Uses the last whole years, so that the seasonal frequencies are Fourier frequencies."""
    values = values[np.isfinite(values)]
    if (years := len(values) // frequency) < 2:
        return None
    values = values[-years * frequency :]
    power = np.abs(np.fft.rfft(values)[1:]) ** 2 / len(values)
    return Periodogram(np.arange(1, len(power) + 1) / years, power)

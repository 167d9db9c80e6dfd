"""A decomposition's components on the scale where they add up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE, combine, to_power
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.boxplots import season_midmeans

LOG_POINTS = 100.0

# Relative to the data, anything smaller than this is rounding error.
_RESOLUTION = 1e-12


@dataclass(frozen=True, eq=False)
class AdditiveComponents(Timeline):
    """A decomposition's components on the scale where they add up.

    data = trend + seasonal + calendar + irregular, under `power`; logs are multiplied by 100.
    `gaps` says which of the data are estimates. Changes below `resolution` mean nothing.
    """

    start: Period
    power: float
    data: Array
    trend: Array
    seasonal: Array
    calendar: Array
    irregular: Array
    gaps: Mask
    resolution: float

    def __len__(self) -> int:
        return len(self.data)

    @cached_property
    def midmeans(self) -> Array:
        """The midmean of each month's or quarter's seasonal."""
        return season_midmeans(self.seasonal, self.seasons, self.frequency)

    @cached_property
    def seasonal_residuals(self) -> Array:
        return without_rounding_error(self.seasonal - self.midmeans[self.seasons], self.resolution)

    @property
    def raw_seasonal(self) -> Array:
        """X-11's SI values."""
        return self.seasonal + self.irregular


def without_rounding_error(values: Array, resolution: float) -> Array:
    """Zero for rounding errors, which a plot's own scale would blow up into a pattern."""
    return np.where(np.abs(values) <= resolution, 0.0, values)


def original_filled(decomposition: Decomposition) -> Array:
    """The original series with its estimates in the gaps."""
    d = decomposition
    filled = combine(combine(d.adjusted_filled, d.seasonal, d.mode), d.calendar, d.mode)
    return np.where(np.isnan(d.original), filled, d.original)


def additive_components(
    decomposition: Decomposition, power: float | None = None
) -> AdditiveComponents:
    """The components under `power`: by default the method's own, and 1 if a level is 0 or less."""
    d = decomposition
    adjusted = d.adjusted_filled
    levels = np.array(
        [d.trend, adjusted, combine(adjusted, d.seasonal, d.mode), original_filled(d)]
    )
    power = d.power if power is None else power
    if np.any(levels <= 0):
        power = NONE
    scaled = to_power(levels, power) * (LOG_POINTS if power == LOG else 1.0)
    resolution = _RESOLUTION * max(float(np.abs(scaled).max()), LOG_POINTS if power == LOG else 0)
    irregular, seasonal, calendar = without_rounding_error(np.diff(scaled, axis=0), resolution)
    gaps = np.isnan(d.original)
    return AdditiveComponents(
        d.start, power, scaled[3], scaled[0], seasonal, calendar, irregular, gaps, resolution
    )

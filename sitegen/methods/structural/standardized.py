"""A series as the filters need it: standardized, and readable from either end."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.kalman.state_space import FilterInput, diffuse_gains

_MEAN_SIZE_OF_LOWER_THREE_QUARTERS = 0.515
# The scale is at least these shares of the largest difference and of the largest value.
_OF_DIFFERENCES = 1e-3
_OF_VALUES = 1e-9
# Noise-free data have many ties between events. Rounding to this grid breaks them the same way
# in any units.
_GRID = 2.0**-30


@dataclass(frozen=True, eq=False)
class StandardizedSeries:
    """A series detrended and scaled for the filters.

    `values` are (data − `line`) / `scale`, with NaN in the gaps.

    The scale is a robust standard deviation of the differences over a period and a year. The gains
    are those of the diffuse starts from the first period and from the last.
    """

    values: Array
    frequency: int
    line: Array
    scale: float
    forward_gains: Array
    backward_gains: Array

    def __len__(self) -> int:
        return len(self.values)

    def forward(self, known: Array, gaussian: bool = False) -> FilterInput:
        """The input of the filter that runs forward in time.

        `known[t]` holds variances for an outlier at t, a shift between t − 1 and t and, if the
        model has them, a ramp that first moves the value at t.

        They serve in the diffuse start or, if the model is `gaussian`, throughout.
        """
        return self._record(self.values, self.forward_gains, known, gaussian)

    def backward(self, known: Array, gaussian: bool = False) -> FilterInput:
        return self._record(self.values[::-1].copy(), self.backward_gains, turned(known), gaussian)

    def _record(self, values: Array, gains: Array, known: Array, gaussian: bool) -> FilterInput:
        return FilterInput(values, self.frequency, gains, len(values if gaussian else gains), known)


def turned(events: Array) -> Array:
    """Columns for the kinds of event, in reversed time.

    An event is dated by the last period of the pattern that shows it: one value for an outlier,
    two for a shift and three for a ramp.
    """
    result = np.zeros(events.shape)
    for kind in range(events.shape[1]):
        result[kind:, kind] = events[kind:, kind][::-1]
    return result


def sample_of(filled: Array, gaps: tuple[int, ...], frequency: int) -> StandardizedSeries | None:
    """Standardize a series; None if its gaps make the two diffuse starts meet."""
    line = np.linspace(filled[:frequency].mean(), filled[-frequency:].mean(), len(filled))
    values = filled - line
    values[list(gaps)] = np.nan
    observed = ~np.isnan(values)
    forward, backward = (diffuse_gains(seen, frequency) for seen in (observed, observed[::-1]))
    if forward is None or backward is None or len(forward) + len(backward) >= len(values):
        return None
    scale = _scale(values, filled, frequency)
    values = np.round(values / (scale * _GRID)) * _GRID
    return StandardizedSeries(values, frequency, line, scale, forward, backward)


def _scale(values: Array, filled: Array, frequency: int) -> float:
    sizes, all_sizes = (np.abs(np.diff(x[frequency:] - x[:-frequency])) for x in (values, filled))
    sizes = sizes[~np.isnan(sizes)]
    sizes = np.sort(sizes if len(sizes) > frequency else all_sizes)
    typical = sizes[: 3 * len(sizes) // 4].mean() / _MEAN_SIZE_OF_LOWER_THREE_QUARTERS
    least = max(_OF_DIFFERENCES * all_sizes.max(), _OF_VALUES * np.abs(filled).max())
    return float(max(typical, least)) or _OF_VALUES

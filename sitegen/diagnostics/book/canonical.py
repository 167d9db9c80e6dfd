"""What a canonical decomposition's models imply: spectra, and the filter that adjusts."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.methods.canonical import Canonical

_POINTS_A_HARMONIC = 60


@dataclass(frozen=True, eq=False)
class AdjustmentFilter:
    """The linear filter that gives one adjusted value.

    `weights` are those of the observations, and `lags` count from the adjusted period.
    """

    name: str
    lags: Array
    weights: Array
    gain: Array


def frequency_grid(frequency: int) -> Array:
    """Frequencies in cycles a year, including every seasonal frequency."""
    count = max(_POINTS_A_HARMONIC * frequency // 2, 240)
    return np.linspace(0, frequency / 2, count + 1)


def component_spectra(canonical: Canonical, frequency: int) -> dict[str, Array]:
    """Each model's spectrum, in units of the innovation variance; infinite at a unit root."""
    models, radians = canonical.arima.components, frequency_grid(frequency) * 2 * np.pi / frequency
    named = {
        "Series": models.whole,
        "Trend": models.trend,
        "Seasonal": models.seasonal,
        "Irregular": models.irregular,
    }
    return {name: np.maximum(model.spectrum(radians), 0) for name, model in named.items()}


def adjustment_filters(canonical: Canonical, frequency: int) -> list[AdjustmentFilter]:
    """The exact filters for the middle period and for the last."""
    count, filters = len(canonical.adjusted_errors), []
    size = 2 * (len(frequency_grid(frequency)) - 1)
    for name, period in (("Central", count // 2), ("Concurrent", count - 1)):
        lags = np.arange(count, dtype=np.float64) - period
        weights = (lags == 0) - canonical.seasonal.weights(period)
        # At the grid's frequencies, weights that are `size` lags apart act as one.
        gain = np.abs(np.fft.rfft(np.bincount(np.arange(count) % size, weights, size)))
        filters.append(AdjustmentFilter(name, lags, weights, gain))
    return filters

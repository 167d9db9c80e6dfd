"""The power under which the seasonal depends least on the trend (the paper's equation 2)."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.scale import to_power
from sitegen.numerics.smoothing.resistant import midmean, resistant_r_squared
from sitegen.numerics.smoothing.trend_smooths import first_trend_smooth

POWERS = (-1.5, -1.0, -0.5, 0.0, 0.5, 1.0, 1.5)
_ROUNDING = 1e-11


@dataclass(frozen=True)
class PowerSearch:
    """The powers that SABL tried, the resistant r² of each, and the one chosen."""

    powers: tuple[float, ...]
    r_squared: tuple[float, ...]
    chosen: float


def nonadditivity(values: Array, frequency: int) -> float:
    """The resistant r² of the residuals on the product of trend and stable seasonal."""
    trend = first_trend_smooth(values, frequency)
    raw = values[frequency - 1 : 1 - frequency] - trend
    seasonal = np.resize([midmean(raw[k::frequency]) for k in range(frequency)], len(raw))
    residuals = raw - seasonal
    if min(map(np.ptp, (trend, seasonal, residuals))) <= _ROUNDING * np.abs(values).max():
        return 0.0
    return resistant_r_squared((seasonal - seasonal.mean()) * (trend - trend.mean()), residuals)


def search_powers(values: Array, frequency: int) -> tuple[float, ...]:
    """The r² of each of POWERS, for positive values."""
    scaled = values / np.median(values)
    return tuple(nonadditivity(to_power(scaled, power), frequency) for power in POWERS)


def best_first(r_squared: tuple[float, ...]) -> list[float]:
    """The powers by rising r². A tie goes to the one nearest 1, which changes the data least."""
    ranked = sorted(zip(r_squared, POWERS, strict=True), key=lambda p: (p[0], abs(p[1] - 1)))
    return [power for _, power in ranked]

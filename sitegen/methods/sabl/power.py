"""The power under which the seasonal depends least on the trend (the paper's equation 2)."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.scale import LOG, NONE, to_power
from sitegen.core.series import Series
from sitegen.methods.base import Estimate
from sitegen.numerics.smoothing.moving_averages import by_season
from sitegen.numerics.smoothing.resistant import midmeans, resistant_r_squared
from sitegen.numerics.smoothing.trend_smooths import first_trend_smooth

POWERS = (-1.5, -1.0, -0.5, 0.0, 0.5, 1.0, 1.5)
USUAL = (LOG, NONE)
OUT_OF_RANGE = "its estimates lie far outside the range of the data"
# How many times the largest value an estimate may be, and how many times smaller than the least.
_OVERSHOOT = 1.5
_FACTOR_STEP = 0.1
_ROUNDING = 1e-11
_FEWEST_YEARS = 7
# Over a smaller ratio of highest to lowest level, all powers are close to straight lines.
_LEAST_GROWTH = 1.5
# The 1% point of χ² on one degree of freedom, for the count of residuals times the fall in r².
_CLEAR_GAIN = 6.63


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
    seasonal = by_season(lambda rows: midmeans(rows)[:, None], raw, frequency)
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


def weak_evidence(power: float, r_squared: tuple[float, ...], series: Series) -> str:
    """Why the data do not justify this power over logs or none; empty if they do."""
    if power in USUAL:
        return ""
    if len(series) < _FEWEST_YEARS * series.frequency:
        return f"the series has fewer than {_FEWEST_YEARS} years"
    trend = first_trend_smooth(np.log(series.values), series.frequency)
    if np.ptp(trend) < np.log(_LEAST_GROWTH):
        return f"the trend's highest level is less than {_LEAST_GROWTH:g} times its lowest"
    by_power = dict(zip(POWERS, r_squared, strict=True))
    if len(trend) * (min(by_power[usual] for usual in USUAL) - by_power[power]) < _CLEAR_GAIN:
        return "logs or no transform do nearly as well"
    return ""


def implausibility(estimate: Estimate, values: Array) -> str:
    """Why this cannot be the adjustment of the positive `values`; empty if it can."""
    levels, usual = np.append(estimate.adjusted, estimate.trend), estimate.power in USUAL
    lowest = 0.0 if usual else values.min() / _OVERSHOOT
    if levels.min() <= lowest or levels.max() > _OVERSHOOT * values.max():
        return OUT_OF_RANGE
    # Under other powers a factor depends on the level, which next year's factors must assume.
    latest = (values / estimate.adjusted)[-len(estimate.seasonal_ahead) :]
    if not usual and np.abs(estimate.seasonal_ahead / latest - 1).max() > _FACTOR_STEP:
        return f"next year's factors differ from the last year's by more than {_FACTOR_STEP:.0%}"
    return ""

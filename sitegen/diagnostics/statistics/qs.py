"""Maravall's QS test for seasonality, as the Census program computes it."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import MONTHLY
from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components

EVEN = "the series changes by the same amount in every period"


def qs_of_irregular(c: X11Components, values: Array) -> Statistic:
    effects = values - c.context.neutral
    if np.ptp(effects) <= c.context.noise:
        return absent("there is no irregular")
    return _qs(effects, c.frequency)


def qs_of_changes(c: X11Components, values: Array) -> Statistic:
    """On first differences, or on second ones if the model has two or the first still wander."""
    noise = c.noise_in(values)
    changes = np.diff(values, 2 if c.differences >= 2 else 1)
    changes -= changes.sum() / len(changes)
    if c.differences < 2 and np.ptp(changes) > noise and _wanders(changes, c.frequency):
        changes = np.diff(changes)
    return _qs(changes, c.frequency) if np.ptp(changes) > noise else absent(EVEN)


def _correlations(values: Array, lags: tuple[int, ...]) -> list[float]:
    """About zero, not about the mean."""
    unit = values / np.abs(values).max()
    total = float(unit.dot(unit))
    return [float(unit[lag:].dot(unit[:-lag])) / total for lag in lags]


def _wanders(changes: Array, frequency: int) -> bool:
    floor = 0.0 if frequency == MONTHLY else 0.2
    return min(_correlations(changes, (1, 2, 3, 4, frequency))) > floor


def _qs(values: Array, frequency: int) -> Statistic:
    """Ljung and Box's sum over the positive correlations at one and two years, against χ²(2)."""
    size = len(values)
    one, two = _correlations(values, (frequency, 2 * frequency))
    total = one**2 / (size - frequency) + max(two, 0.0) ** 2 / (size - 2 * frequency)
    value = size * (size + 2) * total if one > 0 else 0.0
    return Statistic(value, float(np.exp(-value / 2)))

"""Is seasonality left? Maravall's QS, and X-11's F test on the adjusted series."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import MONTHLY
from sitegen.diagnostics.common.statistic import Statistic, absent
from sitegen.diagnostics.common.x11_components import X11Components
from sitegen.diagnostics.statistics.f_tests import between_seasons

# The Census program's span for recent QS and for spectra, in months or quarters alike.
RECENT_PERIODS = 96
_RECENT_YEARS = 3
_EVEN = "the series changes by the same amount in every period"


def residual_tests(c: X11Components) -> dict[str, Statistic]:
    def both(test: Callable[[X11Components, Array], Statistic], *series: Array) -> Statistic:
        return replace(test(c, series[0]), without_outliers=test(c, series[1]))

    adjusted = (c.adjusted, c.robust_adjusted)
    return {
        "qs_original": both(_qs_of_changes, c.original, c.linearized),
        "qs_adjusted": both(_qs_of_changes, *adjusted),
        "qs_adjusted_recent": both(_qs_of_changes, *(a[-RECENT_PERIODS:] for a in adjusted)),
        "qs_irregular": both(_qs_of_irregular, c.irregular, c.robust_irregular),
        "residual_f": both(_residual_f, *adjusted),
        "residual_f_recent": both(partial(_residual_f, recent=True), *adjusted),
    }


def _qs_of_irregular(c: X11Components, values: Array) -> Statistic:
    effects = values - c.context.neutral
    if np.ptp(effects) <= c.context.noise:
        return absent("there is no irregular")
    return _qs(effects, c.frequency)


def _qs_of_changes(c: X11Components, values: Array) -> Statistic:
    """On first differences, or on second ones if the model has two or the first still wander."""
    noise = c.noise_in(values)
    changes = np.diff(values, 2 if c.differences >= 2 else 1)
    changes -= changes.mean()
    if c.differences < 2 and np.ptp(changes) > noise and _wanders(changes, c.frequency):
        changes = np.diff(changes)
    return _qs(changes, c.frequency) if np.ptp(changes) > noise else absent(_EVEN)


def _correlations(values: Array, lags: tuple[int, ...]) -> list[float]:
    """About zero, not about the mean."""
    unit = values / np.abs(values).max()
    total = unit @ unit
    return [float(unit[lag:] @ unit[:-lag] / total) for lag in lags]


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


def _residual_f(c: X11Components, values: Array, recent: bool = False) -> Statistic:
    """The analysis of variance of the changes over a quarter (Ladiray and Quenneville 2001)."""
    lag, wanted = c.frequency // 4, _RECENT_YEARS * c.frequency
    changes = values[lag:] - values[:-lag]
    if recent and len(changes) < wanted:
        return absent("it needs three years and a quarter of data")
    test = between_seasons(
        changes[-wanted:] if recent else changes, c.frequency, c.noise_in(values)
    )
    return test.statistic(_EVEN, "the adjusted series' changes repeat exactly every year")

"""Transforms a series for methods that decompose a power of it, and converts results back."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.decomposition import Outlier
from sitegen.core.errors import NotApplicable
from sitegen.core.scale import NONE, from_power, mode_for, power_name, remove, to_power
from sitegen.core.series import Series
from sitegen.methods.base import Estimate, Task
from sitegen.numerics.smoothing.resistant import median

# Where Tukey's biweight, in its usual tuning, gives no weight at all.
_EXTREME_MEDIANS = 6
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class TransformedComponents:
    """Components on the transformed scale. `ahead` is the seasonal for a year or more ahead."""

    trend: Array
    seasonal: Array
    ahead: Array


def transformed(task: Task, power: float) -> Array:
    if power != NONE:
        task.require_positive(f"the transform ({power_name(power)})", 'set transform = "none"')
    return to_power(task.series.values, power)


def in_units(task: Task, power: float, parts: TransformedComponents) -> Estimate:
    """The Estimate in the data's units, from components on the transformed scale.

    Next year's factors are those that its seasonal implies at the last level of the trend.
    """
    mode, level = mode_for(power), parts.trend[-1:]
    adjusted = from_power(to_power(task.series.values, power) - parts.seasonal, power)
    trend = from_power(parts.trend, power)
    ahead = parts.ahead
    if power != NONE:
        ahead = remove(from_power(level + ahead, power), trend[-1:], mode)
    if len(bad := (~np.isfinite(np.concatenate([adjusted + trend, ahead]))).nonzero()[0]):
        raise NotApplicable(
            f"the estimate for {task.series.start + int(bad[0])} lies outside the range of the "
            f'transform ({power_name(power)}); set transform = "log" or "none"'
        )
    return Estimate(mode, power, adjusted, trend, ahead)


def extremes(task: Task, values: Array, parts: TransformedComponents) -> tuple[Outlier, ...]:
    """The irregular's values beyond six times its median size."""
    irregular = values - parts.trend - parts.seasonal
    size = np.abs(irregular)
    limit = max(_EXTREME_MEDIANS * median(size), _ROUNDING * np.abs(values).max())
    return extremes_at(task.series, size > limit, irregular)


def extremes_at(series: Series, marked: Mask, irregular: Array) -> tuple[Outlier, ...]:
    found = zip(marked.nonzero()[0].tolist(), irregular[marked].tolist(), strict=True)
    return tuple(Outlier("extreme", series.start + place, size) for place, size in found)

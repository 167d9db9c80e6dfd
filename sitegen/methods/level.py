"""Rescales an estimate made under a transform, so that it keeps the level of the data.

A seasonal that averages 0 on the transformed scale does not average 1 as factors. Under logs the
adjusted series would run at the year's geometric mean, which lies below its arithmetic one.
"""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from sitegen.core.arrays import Array
from sitegen.core.scale import LOG, NONE, from_power, to_power
from sitegen.core.series import Series
from sitegen.methods.base import Estimate
from sitegen.numerics.smoothing.moving_averages import held_centred_average

LevelSetting = Annotated[Literal["totals", "paper"], Field(description='"totals" or "paper"')]


def at_level_of_totals(estimate: Estimate, series: Series) -> Estimate:
    """The estimate for `series`, with factors that average 1 over the year around each period.

    The adjusted series, the trend and their intervals move together, so the irregular stays.
    """
    if estimate.power == NONE:
        return estimate
    ahead, frequency = estimate.seasonal_ahead, series.frequency
    scale = held_centred_average(frequency)(_factors_at_trend(estimate, series.values))
    return replace(
        estimate,
        adjusted=estimate.adjusted * scale,
        trend=estimate.trend * scale,
        seasonal_ahead=ahead / ahead[:frequency].mean(),
        intervals=tuple(
            replace(i, lower=i.lower * scale, upper=i.upper * scale) for i in estimate.intervals
        ),
    )


def leveled_unless_logs(estimate: Estimate, series: Series) -> Estimate:
    """`at_level_of_totals`, for a method that has its own way to scale factors under logs."""
    return estimate if estimate.power == LOG else at_level_of_totals(estimate, series)


def _factors_at_trend(estimate: Estimate, values: Array) -> Array:
    """The factors without the irregular, so that an outlier cannot move its neighbours' level."""
    power = estimate.power
    seasonal = to_power(values, power) - to_power(estimate.adjusted, power)
    fitted = from_power(to_power(estimate.trend, power) + seasonal, power)
    if power < 0:
        # Near the transform's pole, or past it, trend plus seasonal has no bound.
        fitted = np.fmin(fitted, values.max())
    return np.asarray(np.nan_to_num(fitted) / estimate.trend)

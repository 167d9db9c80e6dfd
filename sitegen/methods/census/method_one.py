"""Census Method I: Shiskin and Eisenpress (1958), section II."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import MONTHLY
from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.census.averages import FIVE_TERMS, centred_years, extended, positional_means
from sitegen.methods.census.monthly_input import MonthlyInput, monthly_input
from sitegen.numerics.smoothing.moving_averages import centred_average, symmetric_average


def fit(task: Task) -> Estimate:
    monthly_data = monthly_input(task)
    size = len(monthly_data.values)
    _, factors = _ratios_and_factors(monthly_data, centred_average(monthly_data.values, MONTHLY))
    preliminary = monthly_data.without(factors[:size])
    ratios, factors = _ratios_and_factors(monthly_data, symmetric_average(preliminary, FIVE_TERMS))
    adjusted = monthly_data.without(factors[:size])
    trend = symmetric_average(extended(adjusted, 2, 2, 2, cycle=1), FIVE_TERMS)
    extra = monthly_data.si_ratios(ratios, ratios, factors[:size])
    return replace(monthly_data.estimate(trend, factors), extras=(extra,))


def _ratios_and_factors(monthly_data: MonthlyInput, trend: Array) -> tuple[Array, Array]:
    """The ratios to `trend`, and the seasonal factors from them.

    `trend` is short at both ends. The factors level off there, and run a year past the end.
    """
    lost = (len(monthly_data.values) - len(trend)) // 2
    ratios = monthly_data.without(np.pad(trend, lost, constant_values=np.nan))
    short = lost + 2 * MONTHLY
    levelled = extended(positional_means(ratios[lost:-lost]), short, short + MONTHLY, 1)
    factors = centred_years(levelled, monthly_data.first_month, monthly_data.mode)
    return ratios, factors[monthly_data.first_month :][: len(levelled)]


METHOD = Method(
    "census-1",
    "Census I",
    "The Census Bureau's first computer method: ratios to a 12-month and then a 5-month average, "
    "smoothed by the middle three of five years.",
    fit,
)

"""Census Method I: Shiskin and Eisenpress (1958), section II."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import MONTHLY
from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.census.frame import Frame, frame_for
from sitegen.methods.census.smoothing import FIVE_TERMS, centred_years, extended, positional_means
from sitegen.numerics.filters import centred_average, symmetric_average


def fit(task: Task) -> Estimate:
    frame = frame_for(task)
    size = len(frame.values)
    _, factors = _ratios_and_factors(frame, centred_average(frame.values, MONTHLY))
    preliminary = frame.without(factors[:size])
    ratios, factors = _ratios_and_factors(frame, symmetric_average(preliminary, FIVE_TERMS))
    adjusted = frame.without(factors[:size])
    trend = symmetric_average(extended(adjusted, 2, 2, 2, cycle=1), FIVE_TERMS)
    extra = frame.si_ratios(ratios, ratios, factors[:size])
    return replace(frame.estimate(trend, factors), extras=(extra,))


def _ratios_and_factors(frame: Frame, trend: Array) -> tuple[Array, Array]:
    """`trend` is short at both ends. The factors level off there, and run a year past the end."""
    lost = (len(frame.values) - len(trend)) // 2
    ratios = frame.without(np.pad(trend, lost, constant_values=np.nan))
    short = lost + 2 * MONTHLY
    levelled = extended(positional_means(ratios[lost:-lost]), short, short + MONTHLY, 1)
    factors = centred_years(levelled, frame.first_month, frame.mode)
    return ratios, factors[frame.first_month :][: len(levelled)]


METHOD = Method(
    "census-1",
    "Census I",
    "The Census Bureau's first computer method: ratios to a 12-month and then a 5-month average, "
    "smoothed by the middle three of five years.",
    fit,
)

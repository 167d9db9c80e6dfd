"""Regression adjustment: Shiskin and Eisenpress (1958), Appendix B."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Choice
from sitegen.core.scale import LOG, NONE
from sitegen.core.series import Series
from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.census.extras import CensusOptions, SeasonalFits
from sitegen.methods.census.method_two import describe, method_two
from sitegen.methods.census.monthly_input import MonthlyInput, monthly_input
from sitegen.methods.transformed import TransformedComponents

# A trend that is level or straight to this share of its size is collinear with the time terms.
_COLLINEAR = 1e-10
# Relative to the data, a smaller coefficient is rounding error.
_ROUNDING = 1e-13


def regress(series: Series, y: Array, x: Array, power: float) -> tuple[Array, SeasonalFits]:
    """Fits y − x = a + bx + ct + dxt to each month by least squares; the array is the fit."""
    years, seasons = series.years, series.seasons
    origin, rows = int(years[len(years) // 2]), years - years[0]
    middle, scale = x.mean(), 1.0 if power == LOG else np.abs(y).max() or 1.0
    level, time = (x - middle) / scale, years - origin
    terms = np.column_stack((np.ones(len(x)), level, time, level * time))
    # A year that lacks the month leaves a row of zeros, which changes no fit.
    table = np.zeros((series.frequency, rows[-1] + 1, 5))
    table[seasons, rows] = np.column_stack((terms, y - x))
    found = (np.linalg.pinv(table[..., :4], _COLLINEAR) @ table[..., 4:])[..., 0]
    found[np.abs(found) <= _ROUNDING * scale] = 0.0
    b, d = found[:, 1] / scale, found[:, 3] / scale
    coefficients = np.column_stack((found[:, 0] - b * middle, b, found[:, 2] - d * middle, d))
    return np.einsum("ij,ij->i", terms, found[seasons]), SeasonalFits(power, origin, coefficients)


def fit(task: Task) -> Estimate:
    monthly_data = monthly_input(task)
    tables = method_two(monthly_data)
    trend = monthly_data.by_period(tables.trend)
    parts, fits, notices = (_as_factors if monthly_data.power == LOG else _as_amounts)(
        monthly_data, trend
    )
    estimate = monthly_data.in_units(parts)
    filter_choice, *others = describe(monthly_data, tables)
    filter_choice = replace(filter_choice, name="Seasonal filter behind the trend")
    choices = (*estimate.choices, filter_choice, *others, *notices)
    return replace(estimate, choices=choices, extras=(tables.filter, fits))


def _as_amounts(
    monthly_data: MonthlyInput, trend: Array
) -> tuple[TransformedComponents, SeasonalFits, tuple[Choice, ...]]:
    series = monthly_data.task.series
    seasonal, fits = regress(
        series, monthly_data.values[:: monthly_data.step], trend, monthly_data.power
    )
    return TransformedComponents(trend, seasonal, seasonal[-series.frequency :]), fits, ()


def _as_factors(
    monthly_data: MonthlyInput, trend: Array
) -> tuple[TransformedComponents, SeasonalFits, tuple[Choice, ...]]:
    """The paper's fit in the data's units, or one of logs if that implies a negative factor."""
    series, earlier = monthly_data.task.series, monthly_data.task.held(SeasonalFits)
    last_year = slice(-series.frequency, None)
    reason = "Held from the fit on the whole series."
    if earlier is None or earlier.power != LOG:
        amounts, fits = regress(series, series.values, trend, NONE)
        adjusted, ahead = series.values - amounts, (1 + amounts / trend)[last_year]
        if not len(bad := np.flatnonzero(np.append(adjusted, ahead) <= 0)):
            return TransformedComponents(trend, series.values / adjusted, ahead), fits, ()
        reason = (
            f"In the data's units the fit gives {series.start + int(bad[0])} a factor that is not "
            'positive. Set transform = "none" for a fit in those units all the same.'
        )
    logs, fits = regress(series, np.log(series.values), np.log(trend), LOG)
    notice = Choice("Regression", "fitted to logs", reason, notice=True)
    return TransformedComponents(trend, np.exp(logs), np.exp(logs[last_year])), fits, (notice,)


METHOD = Method(
    "regression",
    "Regression",
    "For each month, a regression of the gap between the series and Method II's trend on that "
    "trend and on time, so the seasonal can be partly an amount and partly a factor.",
    fit,
    (CensusOptions,),
)

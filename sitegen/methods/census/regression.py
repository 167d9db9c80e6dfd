"""Regression adjustment: Shiskin and Eisenpress (1958), Appendix B."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Choice
from sitegen.core.scale import LOG, NONE
from sitegen.core.series import Series
from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.census.frame import Frame, frame_for
from sitegen.methods.census.method_two import describe, method_two
from sitegen.methods.census.records import CensusOptions, SeasonalFits
from sitegen.methods.transformed import Parts

# A trend that is level or straight to this share of its size says nothing that time does not.
_COLLINEAR = 1e-10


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
    b, d = found[:, 1] / scale, found[:, 3] / scale
    coefficients = np.column_stack((found[:, 0] - b * middle, b, found[:, 2] - d * middle, d))
    return np.einsum("ij,ij->i", terms, found[seasons]), SeasonalFits(power, origin, coefficients)


def fit(task: Task) -> Estimate:
    frame = frame_for(task)
    tables = method_two(frame)
    trend = frame.by_period(tables.trend)
    parts, fits, notices = (_as_factors if frame.power == LOG else _as_amounts)(frame, trend)
    estimate = frame.in_units(parts)
    filter_choice, *others = describe(frame, tables)
    filter_choice = replace(filter_choice, name="Seasonal filter behind the trend")
    choices = (*estimate.choices, filter_choice, *others, *notices)
    return replace(estimate, choices=choices, extras=(tables.filter, fits))


def _as_amounts(frame: Frame, trend: Array) -> tuple[Parts, SeasonalFits, tuple[Choice, ...]]:
    series = frame.task.series
    seasonal, fits = regress(series, frame.values[:: frame.step], trend, frame.power)
    return Parts(trend, seasonal, seasonal[-series.frequency :]), fits, ()


def _as_factors(frame: Frame, trend: Array) -> tuple[Parts, SeasonalFits, tuple[Choice, ...]]:
    """The paper's fit in the data's units, or one of logs if that implies a negative factor."""
    series, earlier = frame.task.series, frame.task.held(SeasonalFits)
    last_year = slice(-series.frequency, None)
    reason = "Held from the fit on the whole series."
    if earlier is None or earlier.power != LOG:
        amounts, fits = regress(series, series.values, trend, NONE)
        adjusted, ahead = series.values - amounts, (1 + amounts / trend)[last_year]
        if not len(bad := np.flatnonzero(np.append(adjusted, ahead) <= 0)):
            return Parts(trend, series.values / adjusted, ahead), fits, ()
        reason = (
            f"In the data's units the fit gives {series.start + int(bad[0])} a factor that is not "
            'positive. Set transform = "none" for a fit in those units all the same.'
        )
    logs, fits = regress(series, np.log(series.values), np.log(trend), LOG)
    notice = Choice("Regression", "fitted to logs", reason, notice=True)
    return Parts(trend, np.exp(logs), np.exp(logs[last_year])), fits, (notice,)


METHOD = Method(
    "regression",
    "Regression",
    "For each month, a regression of the gap between the series and Method II's trend on that "
    "trend and on time, so the seasonal can be partly an amount and partly a factor.",
    fit,
    (CensusOptions,),
)

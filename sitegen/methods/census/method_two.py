"""Census Method II: Shiskin and Eisenpress (1958), sections II and III."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.decomposition import Choice, Outlier
from sitegen.core.period import MONTHLY
from sitegen.core.scale import LOG, from_power, remove
from sitegen.methods.base import IS_FROZEN, Estimate, Method, Task
from sitegen.methods.census import averages
from sitegen.methods.census.extras import CensusOptions, ConstantFactors, SeasonalFilter
from sitegen.methods.census.monthly_input import MonthlyInput, monthly_input
from sitegen.methods.transformed import extremes_at
from sitegen.numerics.smoothing.moving_averages import centred_average

# The irregular's amplitudes, in percent, from which the paper takes the 3×5 (Appendix A, c) and
# adds constant factors (III.5).
_LONGER_FILTER = 2.0
_CONSTANT_FACTORS = 4.0
_ROUNDING = 1e-11
_HALF_YEAR = MONTHLY // 2


@dataclass(frozen=True, eq=False)
class MethodTwoTables:
    """The monthly tables of Method II's last pass.

    `factors` run a year past the end. `floored` marks the months in which either of the Spencer
    curves was raised to its floor.
    """

    ratios: Array
    modified: Array
    extreme: Mask
    filter: SeasonalFilter
    factors: Array
    trend: Array
    floored: Mask


def method_two(monthly_data: MonthlyInput) -> MethodTwoTables:
    options, size = monthly_data.task.settings.options(CensusOptions), len(monthly_data.values)
    preliminary = monthly_data.without(_preliminary_factors(monthly_data, options))
    curve, floored = _trend(monthly_data, preliminary)
    ratios = monthly_data.without(curve)
    modified, extreme = _without_extremes(monthly_data, ratios, options)
    amplitude = _amplitude(monthly_data, remove(preliminary, curve, monthly_data.mode))
    chosen = SeasonalFilter(_filter(monthly_data.task, amplitude)[0], amplitude)
    factors = _factors(monthly_data, modified, chosen.name, options)
    trend, also_floored = _trend(monthly_data, monthly_data.without(factors[:size]))
    return MethodTwoTables(
        ratios, modified, extreme, chosen, factors, trend, floored | also_floored
    )


def _preliminary_factors(monthly_data: MonthlyInput, options: CensusOptions) -> Array:
    inner = monthly_data.values[_HALF_YEAR:-_HALF_YEAR]
    ratios = remove(inner, centred_average(monthly_data.values, MONTHLY), monthly_data.mode)
    modified, _ = _without_extremes(monthly_data, ratios, options)
    whole = averages.extended(modified, _HALF_YEAR, _HALF_YEAR, 1)
    return _factors(monthly_data, whole, "3x3", options)[:-MONTHLY]


def _factors(monthly_data: MonthlyInput, ratios: Array, name: str, options: CensusOptions) -> Array:
    """Centres the ratios and then smooths them (III.2.b), to a year past the end."""
    if name == "stable":
        return np.resize(_constant(monthly_data, ratios), len(ratios) + MONTHLY)
    centred = averages.centred_years(ratios, monthly_data.first_month, monthly_data.mode)
    weights = averages.SEASONAL_WEIGHTS[name]
    factors = averages.across_years(centred, weights, options.end_ratios, ahead=MONTHLY)
    return factors[monthly_data.first_month :][: len(ratios) + MONTHLY]


def _without_extremes(
    monthly_data: MonthlyInput, ratios: Array, options: CensusOptions
) -> tuple[Array, Mask]:
    rounding = _ROUNDING * (
        1.0 if monthly_data.power == LOG else float(np.abs(monthly_data.values).max())
    )
    return averages.without_extremes(ratios, options.control_limit, options.end_ratios, rounding)


def _trend(monthly_data: MonthlyInput, adjusted: Array) -> tuple[Array, Mask]:
    """Spencer's curve, and where it was raised to its floor so that ratios to it make sense."""
    curve = averages.spencer(adjusted)
    floor = averages.spencer_floor(adjusted) if monthly_data.power == LOG else curve
    return np.maximum(curve, floor), curve < floor


def _amplitude(monthly_data: MonthlyInput, irregular: Array) -> float:
    """The mean change from month to month, in percent; for differences, of the mean level."""
    changes = np.abs(np.diff(irregular))
    if monthly_data.power == LOG:
        return 100 * float(np.mean(changes / irregular[:-1]))
    # A change of 1% in the data is one of about p% in their power p.
    level = abs(monthly_data.power) * float(np.abs(monthly_data.values).mean())
    return 100 * float(changes.mean()) / level if level else 0.0


def _filter(task: Task, amplitude: float) -> tuple[str, str]:
    """The name of the average across years, and the reason for it."""
    if (stated := task.settings.options(CensusOptions).seasonal_filter) != "auto":
        return stated, "Set by census.seasonal_filter."
    if task.frozen is not None and task.frozen.seasonal_filter in ("3x3", "3x5"):
        return task.frozen.seasonal_filter, IS_FROZEN
    if earlier := task.held(SeasonalFilter):
        return earlier.name, "Held from the fit on the whole series."
    reason = (
        f"The irregular changes by {amplitude:.2f}% a month on average; Method II takes the 3x3 "
        f"under {_LONGER_FILTER:g}%, and the 3x5 from there."
    )
    return "3x3" if amplitude < _LONGER_FILTER else "3x5", reason


def _constant(monthly_data: MonthlyInput, ratios: Array) -> Array:
    means = averages.month_means(ratios)
    return remove(means, means.mean(keepdims=True), monthly_data.mode)


def describe(monthly_data: MonthlyInput, tables: MethodTwoTables) -> Iterator[Choice]:
    yield Choice("Seasonal filter", *_filter(monthly_data.task, tables.filter.amplitude))
    if len(places := np.flatnonzero(monthly_data.by_period(tables.floored.astype(np.float64)))):
        more = f" and {len(places) - 1} more" if len(places) > 1 else ""
        yield Choice(
            "Trend held up",
            f"{monthly_data.task.series.start + int(places[0])}{more}",
            "Beside a steep jump, Spencer's average fell below half of the least value that it "
            "covers, and was held there. Factors for nearby years are doubtful; x12 can model "
            "the jump.",
            notice=True,
        )


def fit(task: Task) -> Estimate:
    monthly_data = monthly_input(task)
    tables = method_two(monthly_data)
    estimate = monthly_data.estimate(tables.trend, tables.factors)
    choices = [*estimate.choices, *describe(monthly_data, tables)]
    ratios = monthly_data.si_ratios(tables.ratios, tables.modified, tables.factors[:-MONTHLY])
    extras: list[object] = [tables.filter, ratios]
    if tables.filter.amplitude >= _CONSTANT_FACTORS and tables.filter.name != "stable":
        extras.append(_constant_factors(monthly_data, tables))
        reason = (
            f"The irregular changes by {tables.filter.amplitude:.2f}% a month on average. From "
            f"{_CONSTANT_FACTORS:g}% moving factors are suspect; "
            'census.seasonal_filter = "stable" adjusts by the constant ones.'
        )
        choices.append(Choice("Constant factors", "given as well", reason))
    return replace(
        estimate,
        outliers=_outliers(monthly_data, tables),
        choices=tuple(choices),
        extras=tuple(extras),
    )


def _constant_factors(monthly_data: MonthlyInput, tables: MethodTwoTables) -> ConstantFactors:
    factors = monthly_data.factors_by_period(
        np.roll(_constant(monthly_data, tables.modified), monthly_data.first_month)
    )
    adjusted = remove(
        monthly_data.values[:: monthly_data.step],
        factors[monthly_data.task.series.seasons],
        monthly_data.mode,
    )
    return ConstantFactors(
        factors, adjusted if monthly_data.power == LOG else from_power(adjusted, monthly_data.power)
    )


def _outliers(monthly_data: MonthlyInput, tables: MethodTwoTables) -> tuple[Outlier, ...]:
    """A quarter is extreme if one of its months is."""
    adjusted = monthly_data.by_period(monthly_data.without(tables.factors[:-MONTHLY]))
    irregular = remove(adjusted, monthly_data.by_period(tables.trend), monthly_data.mode)
    sizes = np.log(irregular) if monthly_data.power == LOG else irregular
    marked = monthly_data.by_period(tables.extreme.astype(np.float64)) > 0
    return extremes_at(monthly_data.task.series, marked, sizes)


METHOD = Method(
    "census-2",
    "Census II",
    "The forerunner of X-11: ratios to Spencer's 15-month average, with extreme ones replaced, "
    "smoothed across the years.",
    fit,
    (CensusOptions,),
)

"""Census Method II: Shiskin and Eisenpress (1958), sections II and III."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.decomposition import Choice, Outlier
from sitegen.core.period import MONTHLY
from sitegen.core.scale import LOG, from_power, remove
from sitegen.methods.base import IS_FROZEN, Estimate, Method, Task
from sitegen.methods.census import smoothing
from sitegen.methods.census.frame import Frame, frame_for
from sitegen.methods.census.records import CensusOptions, ConstantFactors, SeasonalFilter
from sitegen.numerics.filters import centred_average

# The irregular's amplitudes, in percent, from which the paper takes the 3×5 (Appendix A, c) and
# adds constant factors (III.5).
_LONGER_FILTER = 2.0
_CONSTANT_FACTORS = 4.0
_ROUNDING = 1e-11
_HALF_YEAR = MONTHLY // 2


@dataclass(frozen=True, eq=False)
class Tables:
    """The last pass, by month. `factors` run a year past the end.

    `floored` marks the months in which either of the Spencer curves was held up.
    """

    ratios: Array
    modified: Array
    extreme: Mask
    filter: SeasonalFilter
    factors: Array
    trend: Array
    floored: Mask


def method_two(frame: Frame) -> Tables:
    options, size = frame.task.settings.options(CensusOptions), len(frame.values)
    preliminary = frame.without(_preliminary_factors(frame, options))
    curve, floored = _trend(frame, preliminary)
    ratios = frame.without(curve)
    modified, extreme = _without_extremes(frame, ratios, options)
    amplitude = _amplitude(frame, remove(preliminary, curve, frame.mode))
    chosen = SeasonalFilter(_filter(frame.task, amplitude)[0], amplitude)
    factors = _factors(frame, modified, chosen.name, options)
    trend, also_floored = _trend(frame, frame.without(factors[:size]))
    return Tables(ratios, modified, extreme, chosen, factors, trend, floored | also_floored)


def _preliminary_factors(frame: Frame, options: CensusOptions) -> Array:
    inner = frame.values[_HALF_YEAR:-_HALF_YEAR]
    ratios = remove(inner, centred_average(frame.values, MONTHLY), frame.mode)
    modified, _ = _without_extremes(frame, ratios, options)
    whole = smoothing.extended(modified, _HALF_YEAR, _HALF_YEAR, 1)
    return _factors(frame, whole, "3x3", options)[:-MONTHLY]


def _factors(frame: Frame, ratios: Array, name: str, options: CensusOptions) -> Array:
    """Centres the ratios and then smooths them (III.2.b), to a year past the end."""
    if name == "stable":
        return np.resize(_constant(frame, ratios), len(ratios) + MONTHLY)
    centred = smoothing.centred_years(ratios, frame.first_month, frame.mode)
    weights = smoothing.SEASONAL_WEIGHTS[name]
    factors = smoothing.across_years(centred, weights, options.end_ratios, ahead=MONTHLY)
    return factors[frame.first_month :][: len(ratios) + MONTHLY]


def _without_extremes(frame: Frame, ratios: Array, options: CensusOptions) -> tuple[Array, Mask]:
    rounding = _ROUNDING * (1.0 if frame.power == LOG else float(np.abs(frame.values).max()))
    return smoothing.without_extremes(ratios, options.control_limit, options.end_ratios, rounding)


def _trend(frame: Frame, adjusted: Array) -> tuple[Array, Mask]:
    """Spencer's curve, and where it had to be held up so that a ratio to it makes sense."""
    curve = smoothing.spencer(adjusted)
    floor = smoothing.spencer_floor(adjusted) if frame.power == LOG else curve
    return np.maximum(curve, floor), curve < floor


def _amplitude(frame: Frame, irregular: Array) -> float:
    """The mean change from month to month, in percent; for differences, of the mean level."""
    changes = np.abs(np.diff(irregular))
    if frame.power == LOG:
        return 100 * float(np.mean(changes / irregular[:-1]))
    # A change of 1% in the data is one of about p% in their power p.
    level = abs(frame.power) * float(np.abs(frame.values).mean())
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


def _constant(frame: Frame, ratios: Array) -> Array:
    means = smoothing.month_means(ratios)
    return remove(means, means.mean(keepdims=True), frame.mode)


def describe(frame: Frame, tables: Tables) -> Iterator[Choice]:
    yield Choice("Seasonal filter", *_filter(frame.task, tables.filter.amplitude))
    if len(places := np.flatnonzero(frame.by_period(tables.floored.astype(np.float64)))):
        more = f" and {len(places) - 1} more" if len(places) > 1 else ""
        yield Choice(
            "Trend held up",
            f"{frame.task.series.start + int(places[0])}{more}",
            "Beside a steep jump, Spencer's average fell below half of the least value that it "
            "covers, and was held there. Factors for nearby years are doubtful; x12 can model "
            "the jump.",
            notice=True,
        )


def fit(task: Task) -> Estimate:
    frame = frame_for(task)
    tables = method_two(frame)
    estimate = frame.estimate(tables.trend, tables.factors)
    choices = [*estimate.choices, *describe(frame, tables)]
    ratios = frame.si_ratios(tables.ratios, tables.modified, tables.factors[:-MONTHLY])
    extras: list[object] = [tables.filter, ratios]
    if tables.filter.amplitude >= _CONSTANT_FACTORS and tables.filter.name != "stable":
        extras.append(_constant_factors(frame, tables))
        reason = (
            f"The irregular changes by {tables.filter.amplitude:.2f}% a month on average. From "
            f"{_CONSTANT_FACTORS:g}% moving factors are suspect; "
            'census.seasonal_filter = "stable" adjusts by the constant ones.'
        )
        choices.append(Choice("Constant factors", "given as well", reason))
    return replace(
        estimate, outliers=_outliers(frame, tables), choices=tuple(choices), extras=tuple(extras)
    )


def _constant_factors(frame: Frame, tables: Tables) -> ConstantFactors:
    factors = frame.factors_by_period(np.roll(_constant(frame, tables.modified), frame.first_month))
    adjusted = remove(frame.values[:: frame.step], factors[frame.task.series.seasons], frame.mode)
    return ConstantFactors(
        factors, adjusted if frame.power == LOG else from_power(adjusted, frame.power)
    )


def _outliers(frame: Frame, tables: Tables) -> tuple[Outlier, ...]:
    """A quarter is extreme if one of its months is."""
    adjusted = frame.by_period(frame.without(tables.factors[:-MONTHLY]))
    irregular = remove(adjusted, frame.by_period(tables.trend), frame.mode)
    sizes = np.log(irregular) if frame.power == LOG else irregular
    return tuple(
        Outlier("extreme", frame.task.series.start + place, float(sizes[place]))
        for place in np.flatnonzero(frame.by_period(tables.extreme.astype(np.float64))).tolist()
    )


METHOD = Method(
    "census-2",
    "Census II",
    "The forerunner of X-11: ratios to Spencer's 15-month average, with extreme ones replaced, "
    "smoothed across the years.",
    fit,
    (CensusOptions,),
)

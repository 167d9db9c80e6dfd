"""SABL from end to end, as in the paper's Table 1."""

from contextlib import suppress
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import AfterValidator, Field

from sitegen.core.arrays import Array
from sitegen.core.config.fields import require_odd
from sitegen.core.config.settings import Options
from sitegen.core.decomposition import Choice
from sitegen.core.errors import NotApplicable
from sitegen.core.hold import Hold
from sitegen.core.period import MONTHLY
from sitegen.core.scale import LOG, NONE, power_name
from sitegen.methods.base import IS_FROZEN, Estimate, Method, Task
from sitegen.methods.level import LevelSetting, at_level_of_totals
from sitegen.methods.sabl import seasonal as seasonals
from sitegen.methods.sabl.power import (
    OUT_OF_RANGE,
    POWERS,
    PowerSearch,
    best_first,
    implausibility,
    search_powers,
    weak_evidence,
)
from sitegen.methods.transformed import TransformedComponents, extremes, in_units, transformed
from sitegen.numerics.smoothing.trend_smooths import first_trend_smooth, trend_smooth

_LEAST_DEPENDENT = "It leaves the seasonal least dependent on the trend, by the resistant r²"


class SablOptions(Options):
    """The settings of SABL: the paper's amounts of smoothing, and two departures from it."""

    section: ClassVar[str] = "sabl"

    trend_median: Annotated[int, Field(ge=2, le=120, multiple_of=2)] | None = Field(
        None, description="an even number of periods from 2 to 120"
    )
    trend_quadratic: Annotated[int, Field(ge=3, le=121), AfterValidator(require_odd)] | None = (
        Field(None, description="an odd number of periods from 3 to 121")
    )
    trend_twicing: int = Field(1, ge=0, le=10, description="a whole number from 0 to 10")
    seasonal_passes: int = Field(1, ge=1, le=10, description="a whole number from 1 to 10")
    seasonal_twicing: int = Field(1, ge=0, le=10, description="a whole number from 0 to 10")
    level: LevelSetting = "totals"
    power_search: Literal["guarded", "paper"] = Field("guarded", description='"guarded" or "paper"')


def decompose(values: Array, frequency: int, options: SablOptions) -> TransformedComponents:
    def smooth_seasonal(raw: Array) -> Array:
        passes, twicings = options.seasonal_passes, options.seasonal_twicing
        smooth = seasonals.seasonal_smooth(raw, frequency, passes, twicings)
        return seasonals.without_trend(smooth, frequency)

    median = options.trend_median or frequency
    quadratic = options.trend_quadratic or (15 if frequency == MONTHLY else 5)
    lost = frequency - 1
    seasonal = smooth_seasonal(values[lost:-lost] - first_trend_smooth(values, frequency))
    seasonal = seasonals.extend(seasonal, frequency, lost)
    for _ in range(2):
        trend = trend_smooth(values - seasonal, median, quadratic, options.trend_twicing)
        seasonal = smooth_seasonal(values - trend)
    return TransformedComponents(trend, seasonal, seasonals.next_year(seasonal, frequency))


def fit(task: Task) -> Estimate:
    task.series.require_years(3)
    if (stated := task.settings.stated_power) is not None:
        estimate = _at_power(task, stated)
        return replace(estimate, extras=_search(task, stated))
    if task.previous is not None and task.hold is not Hold.NOTHING:
        return _at_power(task, task.previous.power)
    if task.frozen is not None and (kept := task.frozen.power) is not None:
        return replace(_at_power(task, kept, IS_FROZEN), extras=_search(task, kept))
    if np.any(task.series.values <= 0):
        return _at_power(task, NONE, "Some values are not positive, so no power can be taken.")
    return _at_best_power(task)


def _search(task: Task, chosen: float) -> tuple[PowerSearch, ...]:
    """The power search to show beside a stated power. Only a book needs it, so refits skip it."""
    if task.is_refit or np.any(task.series.values <= 0):
        return ()
    return (PowerSearch(POWERS, search_powers(task.series.values, task.series.frequency), chosen),)


def _at_best_power(task: Task) -> Estimate:
    r_squared = search_powers(task.series.values, task.series.frequency)
    guarded = task.settings.options(SablOptions).power_search == "guarded"
    estimate = (_guarded_choice if guarded else _papers_choice)(task, r_squared)
    return replace(estimate, extras=(PowerSearch(POWERS, r_squared, estimate.power),))


def _papers_choice(task: Task, r_squared: tuple[float, ...]) -> Estimate:
    for rank, power in enumerate(best_first(r_squared)):
        caveat = ", among the powers whose estimates can be turned back into data" if rank else ""
        with suppress(NotApplicable):
            return _at_power(task, power, f"{_LEAST_DEPENDENT}{caveat}.")
    raise AssertionError("the power 1 can always be turned back")


def _guarded_choice(task: Task, r_squared: tuple[float, ...]) -> Estimate:
    """The best power that has enough evidence for it and gives a plausible result."""
    caveat = ""
    for power in best_first(r_squared):
        if not (objection := weak_evidence(power, r_squared, task.series)):
            try:
                estimate = _at_power(task, power, f"{_LEAST_DEPENDENT}{caveat}.")
            except NotApplicable:
                objection = OUT_OF_RANGE
            else:
                if not (objection := implausibility(estimate, task.series.values)):
                    return estimate
        caveat = caveat or (
            f", among the powers that serve. The one with the lowest r² ({power_name(power)}) "
            f"is passed over, since {objection}"
        )
    return _last_resort(task)


def _last_resort(task: Task) -> Estimate:
    """Logs, which keep the result positive, unless they give over twice the largest value."""
    why = "No power keeps the estimates near the range of the data."
    logs = _at_power(task, LOG, f"{why} Logs keep them positive.")
    if logs.adjusted.max() <= 2 * task.series.values.max():
        return logs
    return _at_power(task, NONE, f"{why} Logs give more than twice the largest value.")


def _at_power(task: Task, power: float, reason: str = "") -> Estimate:
    values, frequency = transformed(task, power), task.series.frequency
    options = task.settings.options(SablOptions)
    parts = decompose(values, frequency, options)
    estimate = in_units(task, power, parts)
    if options.level == "totals":
        estimate = at_level_of_totals(estimate, task.series)
    choices = [Choice("SABL's power", power_name(power), reason)] if reason else []
    if len(values) < seasonals.MOVING_YEARS * frequency:
        why = f"The seasonal smooth needs {seasonals.MOVING_YEARS} years; fewer give their midmean."
        choices.append(Choice("Seasonal", "stable", why))
    return replace(estimate, outliers=extremes(task, values, parts), choices=tuple(choices))


METHOD = Method(
    "sabl",
    "SABL",
    "Running medians and moving averages that resist outliers, after a power transformation "
    "that steadies the seasonal.",
    fit,
    (SablOptions,),
)

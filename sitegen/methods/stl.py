"""STL: Cleveland, Cleveland, McRae and Terpenning (1990), with the defaults of statsmodels."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar

import numpy as np
from pydantic import AfterValidator, Field

from sitegen.core.arrays import Array
from sitegen.core.config.fields import require_odd
from sitegen.core.config.settings import Options
from sitegen.core.decomposition import Choice
from sitegen.core.errors import SitegenError
from sitegen.core.period import season_word
from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.level import LevelSetting, at_level_of_totals
from sitegen.methods.transformed import TransformedComponents, extremes_at, in_units, transformed
from sitegen.numerics.smoothing.loess import LoessSettings, loess, tapered
from sitegen.numerics.smoothing.moving_averages import composite_weights, symmetric_average
from sitegen.numerics.smoothing.resistant import median

_FEWEST_YEARS = 3
# Relative to the data, a smaller irregular is rounding error and must not cost a value its weight.
_ROUNDING = 1e-11

_Window = Annotated[int, Field(ge=3, le=9999), AfterValidator(require_odd)]
_Degree = Annotated[int, Field(ge=0, le=1, description="0 or 1")]
_Jump = Annotated[int, Field(ge=1, le=1000, description="a whole number from 1 to 1000")]
_OVER_A_YEAR = "an odd number of periods, more than a year's and at most 9999"


class StlOptions(Options):
    """The settings of STL, named as in statsmodels, and the level of its result."""

    section: ClassVar[str] = "stl"

    seasonal: _Window = Field(7, description="an odd number of years from 3 to 9999")
    trend: _Window | None = Field(None, description=_OVER_A_YEAR)
    low_pass: _Window | None = Field(None, description=_OVER_A_YEAR)
    robust: bool = Field(True, description="true or false")
    seasonal_deg: _Degree = 1
    trend_deg: _Degree = 1
    low_pass_deg: _Degree = 1
    seasonal_jump: _Jump = 1
    trend_jump: _Jump = 1
    low_pass_jump: _Jump = 1
    inner_iter: int | None = Field(None, ge=1, le=100, description="a whole number from 1 to 100")
    outer_iter: int | None = Field(None, ge=0, le=100, description="a whole number from 0 to 100")
    level: LevelSetting = "totals"

    def trend_window(self, frequency: int) -> int:
        """The length of the trend's loess window.

        By default the shortest that does not compete with the seasonal (section 3.6).
        """
        return self.trend or math.ceil(1.5 * frequency / (1 - 1.5 / self.seasonal)) | 1

    @property
    def inner_passes(self) -> int:
        return self.inner_iter or (2 if self.robust else 5)

    @property
    def reweightings(self) -> int:
        return (15 if self.robust else 0) if self.outer_iter is None else self.outer_iter


def decompose(
    values: Array, frequency: int, options: StlOptions
) -> tuple[TransformedComponents, Array]:
    """The components, and the robustness weights under which they were fitted (section 2)."""
    o, size = options, len(values)
    cycles = loess(size, LoessSettings(o.seasonal, o.seasonal_deg, o.seasonal_jump), frequency, 1)
    trends = loess(size, LoessSettings(o.trend_window(frequency), o.trend_deg, o.trend_jump))
    low_pass = loess(
        size, LoessSettings(o.low_pass or frequency + 1, o.low_pass_deg, o.low_pass_jump)
    )
    averages = np.convolve(composite_weights(frequency, frequency), np.full(3, 1 / 3))
    trend, seasonal, weights = np.zeros(size), np.zeros(size), np.ones(size)
    smooth_cycles, smooth_trend = cycles.plain, trends.plain
    rounding = _ROUNDING * float(np.abs(values).max())
    for reweighting in range(o.reweightings + 1):
        if reweighting:
            weights = _robustness(values - trend - seasonal, rounding)
            smooth_cycles, smooth_trend = cycles.weighted(weights), trends.weighted(weights)
        for _ in range(o.inner_passes):
            cycle = smooth_cycles(values - trend)
            level = low_pass.plain(symmetric_average(cycle, averages))
            seasonal = cycle[frequency:-frequency] - level
            trend = smooth_trend(values - seasonal)
    return TransformedComponents(trend, seasonal, seasonal[-frequency:]), weights


def _robustness(irregular: Array, rounding: float) -> Array:
    """The bisquare, which reaches 0 at six times the irregular's median size (section 2.4)."""
    sizes = np.abs(irregular)
    limit = max(6 * median(sizes), rounding)
    return tapered(sizes / limit, 2) if limit else np.ones(len(sizes))


def fit(task: Task) -> Estimate:
    series, options = task.series, task.settings.options(StlOptions)
    series.require_years(_FEWEST_YEARS)
    _require_long_windows(options, series.frequency)
    values = transformed(task, task.power)
    parts, weights = decompose(values, series.frequency, options)
    outliers = extremes_at(series, weights == 0, values - parts.trend - parts.seasonal)
    choices = tuple(_choices(options, series.frequency))
    estimate = in_units(task, task.power, parts)
    if options.level == "totals":
        estimate = at_level_of_totals(estimate, series)
    return replace(estimate, outliers=outliers, choices=choices)


def _require_long_windows(options: StlOptions, frequency: int) -> None:
    for key, window in (("trend", options.trend), ("low_pass", options.low_pass)):
        if window is not None and window <= frequency:
            raise SitegenError(
                f"stl.{key} = {window} spans less than a year of {season_word(frequency)}s, so it "
                f"would follow the seasonal; write an odd number from {frequency + 1}"
            )


def _choices(options: StlOptions, frequency: int) -> Iterator[Choice]:
    def reason(key: str, default: str) -> str:
        return f"Set by stl.{key}." if key in options.model_fields_set else default

    yield Choice(
        "Seasonal window",
        f"{options.seasonal} years",
        reason("seasonal", "The default, and the shortest that STL's authors advise."),
    )
    yield Choice(
        "Trend window",
        f"{options.trend_window(frequency)} {season_word(frequency)}s",
        reason("trend", "The shortest at which the trend does not compete with the seasonal."),
    )
    yield Choice(
        "Robustness",
        f"reweightings: {options.reweightings}" if options.reweightings else "none",
        reason("outer_iter", reason("robust", "By default, large irregular values lose weight.")),
    )


METHOD = Method(
    "stl",
    "STL",
    "Local regressions (loess) smooth the seasonal and the trend in turn, on the transformed "
    "series, and give less weight to unusual values.",
    fit,
    (StlOptions,),
)

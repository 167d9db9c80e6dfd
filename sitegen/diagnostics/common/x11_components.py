"""Any decomposition, in the terms in which X-11's statistics are defined."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE, combine, from_power, to_power
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.additive_components import original_filled, without_rounding_error
from sitegen.methods.x11 import X11Options, X11Tables
from sitegen.methods.x11.context import X11Context
from sitegen.methods.x11.extremes import extreme_part, extreme_weights
from sitegen.methods.x11.seasonal import moving_seasonality
from sitegen.methods.x11.trend import Trend, fit_trend, ic_ratio
from sitegen.regarima.model import Model

# Relative to the data, anything smaller than this is rounding error.
_ROUNDING = 1e-12
_CLIPPED_SIGMAS = 3
_SIGMA_LIMITS = X11Options().sigma_limits


@dataclass(frozen=True, eq=False)
class X11Components(Timeline):
    """A decomposition in the terms in which X-11's statistics are defined.

    Ratios under logs; otherwise sums, on the scale of the method's power. Gaps are filled.

    `original` and `adjusted` are whole. `trend` and `irregular` are without the modelled
    `outliers`, and `shifts` is the part of those that belongs to the trend. `differences` is the
    number, regular and seasonal, in the method's ARIMA model, or 0.
    """

    start: Period
    context: X11Context
    original: Array
    adjusted: Array
    seasonal: Array
    calendar: Array
    trend: Array
    irregular: Array
    outliers: Array
    shifts: Array
    differences: int
    tables: X11Tables | None

    def __len__(self) -> int:
        return len(self.original)

    def combine(self, first: Array, second: Array) -> Array:
        return first * second if self.context.ratios else first + second

    def as_sum(self, values: Array) -> Array:
        return np.log(values) if self.context.ratios else values

    def noise_in(self, values: Array) -> float:
        """The size of rounding error in these values."""
        return self.context.noise * (float(np.abs(values).max()) if self.context.ratios else 1.0)

    @cached_property
    def weights(self) -> Array:
        """Table C17, or X-11's rule for it applied to the method's own irregular."""
        if self.tables is not None:
            return self.tables["C17"]
        return extreme_weights(self.irregular, self.context.first, self.context, _SIGMA_LIMITS)

    @property
    def extreme(self) -> Mask:
        return np.asarray(self.weights == 0)

    @cached_property
    def modified_irregular(self) -> Array:
        """Table E3: the irregular, neutral at extreme values."""
        return np.where(self.extreme, self.context.neutral, self.irregular)

    @cached_property
    def clipped_irregular(self) -> Array:
        """The irregular, held within three sigmas of its values that are not extreme."""
        neutral = self.context.neutral
        limit = _CLIPPED_SIGMAS * np.sqrt(np.mean((self.modified_irregular - neutral) ** 2))
        return np.clip(self.irregular, neutral - limit, neutral + limit)

    @property
    def robust_irregular(self) -> Array:
        """For spectra and tests of what is left: table E3 where there is one.

        A robust method leaves a pattern in few, large values, and E3's rule would erase them.
        """
        return self.clipped_irregular if self.tables is None else self.modified_irregular

    @cached_property
    def robust_adjusted(self) -> Array:
        """Table E2 without level shifts, or its like."""
        return self.combine(self.trend, self.robust_irregular)

    @property
    def linearized(self) -> Array:
        """Table B1: the series without calendar effects and modelled outliers."""
        return self.combine(self.combine(self.trend, self.irregular), self.seasonal)

    @cached_property
    def _tamed(self) -> Array:
        """The adjusted series with its extreme values weighted down."""
        excess = extreme_part(self.irregular, self.weights, self.context)
        return self.combine(self.trend, self.context.remove(self.irregular, excess))

    @cached_property
    def _henderson(self) -> Trend:
        """The same kind of trend for every method: one that follows the noise inflates the F."""
        return fit_trend(self._tamed, self.context, None, None, None)

    @cached_property
    def si_values(self) -> Array:
        """Table D8, as departures from no effect."""
        if self.tables is None:
            return (
                self.context.remove(self.linearized, self._henderson.values) - self.context.neutral
            )
        if self.tables.mode == "log-additive":
            return np.log(self.tables["D8"])
        if self.tables.mode == "pseudo-additive":
            # In the data's units, like the `noise` that they are set against.
            return (self.tables["D8"] - 1) * float(self.tables["D12"].mean())
        return self.tables["D8"] - (self.tables.mode == "multiplicative")

    @property
    def seasonal_effects(self) -> Array:
        """Table D10, as departures from no effect. Pseudo-additive amounts move with the trend."""
        if self.tables is not None and self.tables.mode == "pseudo-additive":
            return without_rounding_error(self.tables["D10"] - 1, _ROUNDING)
        return self.seasonal - self.context.neutral

    @property
    def ic_ratio(self) -> float:
        return self.tables.ic_ratio if self.tables else ic_ratio(self._tamed, self.context)

    @property
    def moving_seasonality_ratio(self) -> float:
        if self.tables is not None:
            return self.tables.moving_seasonality.ratio
        tamed = self.combine(self._tamed, self.seasonal)
        si_values = self.context.remove(tamed, self._henderson.values)
        return moving_seasonality(si_values, self.context).ratio


def x11_components(d: Decomposition) -> X11Components:
    model, adjusted = d.extra(Model), d.adjusted_filled
    seasonal_in = combine(adjusted, d.seasonal, d.mode)
    levels = np.array(
        [original_filled(d), seasonal_in, adjusted, d.trend, *_without_outliers(d, model)]
    )
    power = d.power if levels.min() > 0 else NONE
    if power != LOG:
        levels = to_power(levels, power)
    original, seasonal_in, adjusted, whole_trend, clean, trend = levels
    noise = _ROUNDING * (1.0 if power == LOG else float(np.abs(levels).max()) or 1.0)
    context = X11Context(d.frequency, d.start.season - 1, range(len(d)), power == LOG, noise)

    def part(whole: Array, rest: Array) -> Array:
        values = context.remove(whole, rest)
        return np.where(np.abs(values - context.neutral) <= noise, context.neutral, values)

    return X11Components(
        *(d.start, context, original, adjusted),
        seasonal=part(seasonal_in, adjusted),
        calendar=part(original, seasonal_in),
        trend=trend,
        irregular=part(clean, trend),
        outliers=part(adjusted, clean),
        shifts=part(whole_trend, trend),
        differences=0 if model is None else _differences(model),
        tables=d.extra(X11Tables),
    )


def _differences(model: Model) -> int:
    orders = model.fit.spec.orders
    return orders.d + orders.seasonal_d


def _without_outliers(d: Decomposition, model: Model | None) -> tuple[Array, Array]:
    """The adjusted series and the trend, in the data's units."""
    if model is not None:
        power = model.power
        shifts, passing = (model.effect(name)[model.observed] for name in ("trend", "irregular"))
    else:
        power, shifts, passing = d.power, np.zeros(len(d)), np.zeros(len(d))
        for outlier in d.outliers:
            if outlier.kind == "LS":
                shifts[: outlier.period - d.start] -= outlier.size
            elif outlier.kind == "AO":
                passing[outlier.period - d.start] += outlier.size
    return _less(d.adjusted_filled, shifts + passing, power), _less(d.trend, shifts, power)


def _less(values: Array, effect: Array, power: float) -> Array:
    """A value that the transform cannot take, with or without the effect, stays as it is."""
    if power == LOG:
        return values * np.exp(-effect)
    if not effect.any():
        return values
    with np.errstate(invalid="ignore", divide="ignore"):
        rest = from_power(to_power(values, power) - effect, power)
    return np.where(np.isfinite(rest), rest, values)

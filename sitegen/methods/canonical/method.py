"""The canonical method: components and standard errors from the series' regARIMA model."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array
from sitegen.core.config.settings import Options
from sitegen.core.decomposition import MAY_DIFFER, Choice, Interval
from sitegen.core.scale import LOG, from_power
from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.canonical import substitutes
from sitegen.methods.canonical.seats_model import seats_model
from sitegen.methods.canonical.substitutes import Decomposable
from sitegen.methods.level import leveled_unless_logs
from sitegen.methods.transformed import TransformedComponents, in_units
from sitegen.methods.with_model import cleaned, with_effects
from sitegen.numerics.arima.signal_extraction import Extraction, ObservedCovariance, estimates
from sitegen.regarima.model import Model, forecast_noise

LEVEL = 0.95
_EXTENSION_YEARS = 100  # By then a seasonal θ of 0.95 has left under 1% of the weight.
_PRIORS_MAY_STAY = Choice(
    MAY_DIFFER,
    "prior factors",
    "Without a seasonal part the Census program can leave permanent ones in the adjusted series.",
    notice=True,
)
_CALENDAR_STAYS = Choice(
    "Calendar effects",
    "left in the adjusted series",
    "The Census program leaves them in where the model has neither a seasonal part nor an outlier, "
    "which looks like a fault. The seasonal factors here cancel them. Set canonical.extension = "
    '"exact" to have them taken out.',
    notice=True,
)


class CanonicalOptions(Options):
    """The settings of the canonical method."""

    section: ClassVar[str] = "canonical"

    extension: Literal["exact", "seats"] = Field("exact", description='"exact" or "seats"')
    qmax: float = Field(50.0, gt=0, description="a Ljung-Box Q above zero")
    taken_twice: tuple[str, ...] = Field((), description="a list of seasonal regressors' columns")


@dataclass(frozen=True, eq=False)
class Canonical:
    """The model that was decomposed, and the estimators of its seasonal and its trend.

    The standard errors are on the model's scale, and take the model as known.
    """

    arima: Decomposable
    substituted: bool
    seasonal: Extraction
    trend: Extraction

    @cached_property
    def adjusted_errors(self) -> Array:
        return np.sqrt(self.arima.variance * self.seasonal.variances())

    @cached_property
    def change_errors(self) -> Array:
        return np.sqrt(self.arima.variance * self.seasonal.change_variances())

    @cached_property
    def trend_errors(self) -> Array:
        return np.sqrt(self.arima.variance * self.trend.variances())


def fit(task: Task) -> Estimate:
    model = task.model()
    estimate = _decomposed(task, model)
    names = task.settings.options(CanonicalOptions).taken_twice
    twice = {t: -v for t, v in model.effects.items() if t.label in names}
    if not twice:
        return estimate
    adjusted = replace(model, effects=twice).restore(estimate.adjusted, model.observed, "seasonal")
    return replace(estimate, adjusted=adjusted)


def _decomposed(task: Task, model: Model) -> Estimate:
    inner, _ = cleaned(task, model)
    values, frequency = model.linear[model.observed], model.frequency
    fixed = model.fixed_seasonal
    moving = values - fixed[model.observed]
    options = task.settings.options(CanonicalOptions)
    as_seats = options.extension == "seats"
    own, remarks = seats_model(model, moving, options.qmax) if as_seats else (None, [])
    arima, substituted = (own, False) if own else _model_to_decompose(task, model)
    parts, canonical = extract(moving, arima, frequency, substituted, model.forecasts)
    if not arima.components.has_seasonal:
        parts = TransformedComponents(parts.trend, fixed[model.observed], fixed[model.ahead])
        return _with_fixed_seasonal_alone(in_units(inner, model.power, parts), task)
    if as_seats and _is_mixed(arima.orders):
        parts = _as_seats_extends(moving, arima, frequency, len(parts.ahead))
    if model.power == LOG:
        parts = _rescaled_factors(moving, parts, frequency)
    seasonal, ahead = parts.seasonal + fixed[model.observed], parts.ahead + fixed[model.ahead]
    parts = TransformedComponents(parts.trend, seasonal, ahead)
    estimate = replace(in_units(inner, model.power, parts), extras=(canonical,))
    if not task.is_refit:
        estimate = replace(
            estimate,
            intervals=tuple(_intervals(values, parts, canonical, model.power)),
            choices=(*_choices(model, canonical, as_seats), *remarks),
        )
    return with_effects(leveled_unless_logs(estimate, inner.series), task)


def _with_fixed_seasonal_alone(estimate: Estimate, task: Task) -> Estimate:
    model = task.model()
    orders = model.fit.spec.orders
    reason = (
        f"As in SEATS, {orders} has no seasonal part, so only seasonal regressors are taken out. "
        'Set canonical.extension = "exact" to decompose the nearest seasonal model.'
    )
    value = "fixed" if model.fixed_seasonal.any() else "none"
    choices = (Choice("Seasonal", value, reason, notice=True),)
    estimate = with_effects(replace(estimate, choices=choices), task)
    has_priors = any(each.type == "permanent" for each in task.settings.prior_factors)
    if has_priors:
        return replace(estimate, choices=(*estimate.choices, _PRIORS_MAY_STAY))
    if not model.has("calendar") or model.has("trend") or model.has("irregular"):
        return estimate
    adjusted = model.restore(estimate.adjusted, model.observed, "calendar")
    return replace(estimate, adjusted=adjusted, choices=(*estimate.choices, _CALENDAR_STAYS))


def _model_to_decompose(task: Task, model: Model) -> tuple[Decomposable, bool]:
    earlier = task.held(Canonical)
    if earlier is not None and earlier.substituted:
        fixed = tuple(earlier.arima.coefficients.tolist()) if task.hold.keeps_parameters else ()
        again = substitutes.refitted(model, earlier.arima.orders, fixed)
        return substitutes.decomposable(again, len(model)) or substitutes.nearest(model), True
    own = substitutes.decomposable(model.fit, len(model))
    if own is None and (kept := task.frozen) is not None and kept.arima is not None:
        fixed = kept.coefficients if task.frozen_estimates else ()
        again = substitutes.refitted(model, kept.arima, fixed)
        return substitutes.decomposable(again, len(model)) or substitutes.nearest(model), True
    return own or substitutes.nearest(model), own is None


def extract(
    values: Array,
    arima: Decomposable,
    frequency: int,
    substituted: bool = False,
    forecasts: int = 0,
) -> tuple[TransformedComponents, Canonical]:
    count, drift = len(values), _drift(values, arima, frequency)
    seasonal, trend = _extractions(arima, count, max(frequency, forecasts))
    factors, level = estimates(values - drift, seasonal, trend)
    parts = TransformedComponents(level[:count] + drift, factors[:count], factors[count:])
    return parts, Canonical(arima, substituted, seasonal, trend)


def _drift(values: Array, arima: Decomposable, frequency: int) -> Array:
    """The polynomial whose differences are the constant. It belongs to the trend."""
    orders, count = arima.orders, len(values)
    degree = orders.d + orders.seasonal_d
    drift = (np.arange(count) - count / 2) ** degree / math.factorial(degree)
    level = values.mean() if degree else 0.0
    return np.asarray(drift * arima.constant / frequency**orders.seasonal_d + level)


def _extractions(arima: Decomposable, count: int, ahead: int) -> tuple[Extraction, Extraction]:
    """The estimators of the seasonal and of the trend."""
    models = arima.components
    observed = ObservedCovariance(models.whole, count, ahead)
    return (
        Extraction(observed, models.seasonal, models.nonseasonal),
        Extraction(observed, models.trend, models.detrended),
    )


def _is_mixed(orders: Orders) -> bool:
    return bool(orders.ar + orders.sar) and bool(orders.ma + orders.sma)


def _as_seats_extends(
    values: Array, arima: Decomposable, frequency: int, ahead: int
) -> TransformedComponents:
    """The components of the series with X-13's forecasts and backcasts at its ends.

    These are the exact ones unless the model has both AR and MA terms.
    """
    drift, reach = _drift(values, arima, frequency), _EXTENSION_YEARS * frequency
    noise, stop = values - drift, reach + len(values)
    before, after = (forecast_noise(arima.fit, way, reach) for way in (noise[::-1], noise))
    extended = np.concatenate([before[::-1], noise, after])
    seasonal, trend = estimates(extended, *_extractions(arima, len(extended), frequency))
    return TransformedComponents(
        trend[reach:stop] + drift, seasonal[reach:stop], seasonal[stop : stop + ahead]
    )


def _rescaled_factors(
    values: Array, parts: TransformedComponents, frequency: int
) -> TransformedComponents:
    """SEATS's scaling: seasonal factors average 1 over whole years, irregular ones over all."""
    whole_years = len(values) - len(values) % frequency
    seasonal = np.log(np.exp(parts.seasonal[:whole_years]).mean())
    irregular = np.log(np.exp(values - parts.trend - parts.seasonal).mean())
    return TransformedComponents(
        parts.trend + seasonal + irregular, parts.seasonal - seasonal, parts.ahead - seasonal
    )


def _intervals(
    values: Array, parts: TransformedComponents, canonical: Canonical, power: float
) -> Iterator[Interval]:
    adjusted, reach = values - parts.seasonal, NormalDist().inv_cdf((1 + LEVEL) / 2)
    for name, centre, errors in (
        ("adjusted", adjusted, canonical.adjusted_errors),
        ("change", adjusted, canonical.change_errors),
        ("trend", parts.trend, canonical.trend_errors),
    ):
        lower, upper = (from_power(centre + side * reach * errors, power) for side in (-1, 1))
        yield Interval(name, LEVEL, lower, upper)


def _written(orders: object, coefficients: Array) -> str:
    listed = ", ".join(f"{value:z.2f}".replace("-", "−") for value in coefficients)
    return f"{orders} with coefficients {listed}" if listed else str(orders)


def _choices(model: Model, canonical: Canonical, as_seats: bool) -> Iterator[Choice]:
    arima, own = canonical.arima, model.fit
    value = _written(arima.orders, arima.coefficients)
    if canonical.substituted:
        reason = (
            f"The series' own model, {_written(own.spec.orders, own.coefficients)}, "
            f"{substitutes.why_not(model)}. This is the nearest one that serves."
        )
        yield Choice("Model decomposed", value, reason, notice=True)
    else:
        yield Choice("Model decomposed", value, "The series' own model is admissible.")
    if as_seats and canonical.substituted:
        reason = "SEATS has other rules for an inadmissible model."
        yield Choice(MAY_DIFFER, "the model decomposed", reason, notice=True)
    if as_seats and model.unextended:
        reason = "The Census program then decomposes the last one tried; state one with arima{}."
        yield Choice(MAY_DIFFER, "no listed model passed", reason, notice=True)
    if arima.components.is_fixed:
        yield Choice("Seasonal", "fixed", "The moving average cancels the seasonal difference.")


METHOD = Method(
    "canonical",
    "Canonical",
    "The series' ARIMA model is split into models for a trend, the steadiest seasonal that it "
    "allows, and an irregular. Each is then estimated with its standard error, as in SEATS.",
    fit,
    (CanonicalOptions,),
)

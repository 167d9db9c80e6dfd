"""How well a regARIMA model forecasts each of the last three years from the data before it."""

import math
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.errors import NotApplicable
from sitegen.core.scale import from_power
from sitegen.numerics.zero_seasons import always_zero
from sitegen.regarima import polynomials
from sitegen.regarima.estimation import Fit
from sitegen.regarima.model import COMPONENTS, Model, forecast_noise

YEARS = 3
_FEWEST_EARLIER = 12


@dataclass(frozen=True)
class ForecastErrors:
    """The mean absolute error of the forecasts, with the coefficients of the whole fit.

    `percent` is X-13's within-sample measure, or None where the data are not positive. `ratio` is
    the error over what the model expects from its residuals before those years.
    """

    percent: float | None
    ratio: float


def forecast_errors(model: Model) -> ForecastErrors:
    """Modelled effects count as known, so an outlier is no error.

    Gaps, and seasons that are always zero, are left out.
    """
    fit, year, values = model.fit, model.frequency, model.series.values
    count = YEARS * year
    noise = (model.linear - model.drift)[model.observed][fit.sample.start - model.start :]
    usual = _earlier_deviation(fit, len(noise) - count)
    seen = ~(np.isnan(values) | always_zero(values, year))[-count:]
    if not seen.any():
        raise NotApplicable(f"the last {YEARS} years have no values")
    origins = range(len(noise) - count, len(noise), year)
    forecasts = np.concatenate([forecast_noise(fit, noise[:origin], year) for origin in origins])
    errors = (noise[-count:] - forecasts)[seen]
    expected = math.sqrt(2 / math.pi) * usual * np.tile(_growth_with_lead(fit), YEARS)[seen]
    level = (model.linear + model.effect(*COMPONENTS))[model.observed][-count:][seen]
    percent = _percent(level, errors, model.power) if (values[-count:][seen] > 0).all() else None
    return ForecastErrors(percent, float(np.abs(errors).sum() / expected.sum()))


def _earlier_deviation(fit: Fit, periods: int) -> float:
    """The shocks' standard deviation over the first `periods` of the model's span.

    The fit's own would rise with the errors that it is to measure.
    """
    lost = len(fit.sample) - fit.count
    earlier = fit.residuals[: max(periods - lost, 0)]
    # Every estimate, that of a gap too, makes the residuals smaller than the shocks.
    freedom = len(earlier) * (1 - (fit.parameters - 1) / fit.count)
    if freedom < _FEWEST_EARLIER:
        raise NotApplicable(f"there are too few values before the last {YEARS} years")
    if (squares := float(earlier @ earlier)) <= 1e-12 * fit.variance:
        raise NotApplicable(f"there is no noise before the last {YEARS} years")
    return math.sqrt(squares / freedom)


def _growth_with_lead(fit: Fit) -> Array:
    """The standard error of a forecast at each lead up to a year, for shocks of size 1."""
    (ar, ma), year = fit.arma, fit.sample.frequency
    whole = np.convolve(ar, polynomials.differences(fit.spec.orders, year))
    weights = polynomials.filtered(ma, whole, np.eye(year, 1))[:, 0]
    return np.asarray(np.sqrt(np.cumsum(weights**2)))


def _percent(level: Array, errors: Array, power: float) -> float | None:
    with np.errstate(all="ignore"):
        actual, forecast = from_power(level, power), from_power(level - errors, power)
        percent = 100 * float(np.abs(1 - forecast / actual).mean())
    return percent if math.isfinite(percent) else None

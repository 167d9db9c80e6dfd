"""The model that SEATS decomposes, which is not quite the one that regARIMA hands it."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import MAY_DIFFER, Choice
from sitegen.methods.canonical.component_models import seats_components
from sitegen.methods.canonical.substitutes import Decomposable
from sitegen.numerics.arima.arma import smoothed_shocks
from sitegen.numerics.arima.shock_residuals import scaled_shocks
from sitegen.regarima import polynomials
from sitegen.regarima.estimation import Fit
from sitegen.regarima.model import Model
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.terms import Constant

_EDGE, _NEAR_EDGE = 0.99, 0.9702  # A partial autocorrelation beyond the second becomes the first.
_LAGS = {12: 24, 4: 16}


def seats_model(
    model: Model, values: Array, qmax: float
) -> tuple[Decomposable | None, list[Choice]]:
    """None if it is not admissible. `values` is the series without its regression effects."""
    fit, choices = model.fit, []
    differenced = polynomials.difference(values, fit.spec.orders, model.frequency)
    mean = float(differenced.mean()) if Constant() in fit.spec.terms else 0.0
    noise, coefficients = differenced - mean, _bounded(fit)
    if fit.spec.orders.size and (q := _ljung_box(fit, coefficients, noise)) > qmax:
        coefficients = _estimated(fit, coefficients, noise)
        reason = (
            f"As in SEATS, since the residuals' Ljung-Box Q is {q:.1f}, above {qmax:g}. Its "
            "search can stop at other values than sitegen's."
        )
        choices.append(Choice(MAY_DIFFER, "coefficients estimated again", reason, notice=True))
    has_days = any(isinstance(term.whole, TradingDay) for term in fit.spec.terms)
    components = seats_components(fit.spec.orders, coefficients, model.frequency, has_days)
    if components is None or len(values) <= 2 * fit.spec.orders.lost(model.frequency):
        return None, []
    if components.has_trading_day:
        reason = "As in SEATS, a cycle near the trading-day frequency goes with the seasonal."
        choices.append(Choice("Moving trading day", "taken out", reason, notice=True))
    fit = replace(fit, coefficients=coefficients)
    return Decomposable(fit.spec.orders, coefficients, mean, fit.variance, components, fit), choices


def _bounded(fit: Fit) -> Array:
    partials = _partials(fit, fit.coefficients)
    near = np.abs(partials) > _NEAR_EDGE
    if not near.any():
        return fit.coefficients
    return _from_partials(fit, np.where(near, _EDGE * np.sign(partials), partials))


def _factors(fit: Fit, values: Array) -> list[Array]:
    return np.split(values.copy(), np.cumsum([len(lags) for lags in fit.spec.orders.factors[:-1]]))


def _partials(fit: Fit, coefficients: Array) -> Array:
    """Each factor's partial autocorrelations, by Durbin and Levinson's recursion run backwards."""
    factors = _factors(fit, coefficients)
    for factor in factors:
        for k in range(len(factor) - 1, 0, -1):
            last = np.clip(factor[k], -1 + 1e-9, 1 - 1e-9)
            factor[:k] = (factor[:k] + last * factor[:k][::-1]) / (1 - last**2)
    return np.concatenate(factors)


def _from_partials(fit: Fit, partials: Array) -> Array:
    factors = _factors(fit, partials)
    for factor in factors:
        for k in range(1, len(factor)):
            factor[:k] = factor[:k] - factor[k] * factor[:k][::-1]
    return np.concatenate(factors)


def _ljung_box(fit: Fit, coefficients: Array, noise: Array) -> float:
    """Of the residuals, with the shocks before the start."""
    ar, ma = polynomials.arma(fit.spec.orders, coefficients, fit.sample.frequency)
    if len(noise) <= len(ar):
        return 0.0
    shocks = smoothed_shocks(ma, np.convolve(noise, ar, "valid"))
    shocks, count = shocks - shocks.mean(), len(shocks)
    lags = np.arange(1, min(_LAGS[fit.sample.frequency], count - 2) + 1)
    correlations = np.array([shocks[k:] @ shocks[:-k] for k in lags]) / (shocks @ shocks or 1.0)
    return float(count * (count + 2) * np.sum(correlations**2 / (count - lags)))


def _estimated(fit: Fit, start: Array, noise: Array) -> Array:
    """By the likelihood that is exact for the moving average, and conditional for the rest."""
    from scipy.optimize import least_squares

    orders, frequency = fit.spec.orders, fit.sample.frequency
    layout = polynomials.layout_of(replace(orders, ar=(), sar=()), frequency)
    scaled = noise / np.abs(noise).max()

    def residuals(partials: Array) -> Array:
        coefficients = _from_partials(fit, partials)
        ar, _ = polynomials.arma(orders, coefficients, frequency)
        moving = coefficients[len(orders.ar + orders.sar) :].copy()
        return scaled_shocks(moving, layout, np.convolve(scaled, ar, "valid"))

    first = np.clip(_partials(fit, start), -0.8, 0.8)
    return _from_partials(fit, least_squares(residuals, first, bounds=(-_EDGE, _EDGE)).x)

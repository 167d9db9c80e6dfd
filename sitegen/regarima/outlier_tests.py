"""The t-value of an outlier of each type at each period, given a fitted model."""

import math
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array
from sitegen.core.events import Event
from sitegen.numerics.arima.arma import smoothed_shocks, whiten
from sitegen.numerics.jit.kernels import vector_kernel
from sitegen.regarima import polynomials
from sitegen.regarima.estimation import Fit
from sitegen.regarima.regressors.terms import Intervention, decay
from sitegen.regarima.sample import shaped

_ALPHA = 0.05
_EXPLAINED = 1e-8


def _gumbel_terms(count: int) -> list[float]:
    a = math.sqrt(2 * math.log(count))
    return [1.0, (math.log(math.log(count)) + math.log(4 * math.pi)) / (2 * a), a]


def _ljung(count: int) -> float:
    """Ljung's (1993) limit for the largest of many normal values."""
    _, b, a = _gumbel_terms(count)
    return a - b - math.log(-math.log(2 - math.sqrt(1 + _ALPHA)) / 2) / a


@cache
def critical_value(count: int) -> float:
    """X-13's default for `count` tested periods: a curve through the values at 2, 100 and 200."""
    if count == 1:
        return NormalDist().inv_cdf(1 - _ALPHA / 2)
    known = [NormalDist().inv_cdf((1 + math.sqrt(1 - _ALPHA)) / 2), _ljung(100), _ljung(200)]
    curve = np.linalg.solve([_gumbel_terms(n) for n in (2, 100, 200)], known)
    return float(curve @ _gumbel_terms(count))


def shocks(fit: Fit) -> Array:
    """The residuals as X-13 reports them: each shock's mean given all the data.

    The first p, which an autoregression cannot reach, are prediction errors.
    """
    ar, ma = fit.arma
    if fit.exact or len(ar) > fit.count:
        return fit.residuals
    smoothed = smoothed_shocks(ma, np.convolve(fit.noise, ar, "valid"))
    return np.concatenate([fit.residuals[: len(ar) - 1], smoothed])[-fit.count :]


def robust_scale(fit: Fit) -> float:
    """The shocks' standard deviation, from their median size; the fit's own if most are zero.

    Seasons that are always zero do not count, or every other value would be an outlier.
    """
    sizes = np.abs(shocks(fit))
    sizes = np.sort(sizes[~fit.sample.always_zero[-len(sizes) :]])
    robust = float(sizes[len(sizes) // 2] + sizes[(len(sizes) - 1) // 2]) / 2 / 0.6745
    usual = math.sqrt(fit.variance)
    return robust if robust > 1e-4 * usual else usual


@lru_cache(maxsize=4)
def _differenced_pulses(length: int, d: int, seasonal_d: int, frequency: int) -> Array:
    return polynomials.difference(np.eye(length), Orders(d=d, seasonal_d=seasonal_d), frequency)


@vector_kernel
def _squares(by_period: Array, rate: float) -> Array:
    """The squared lengths of the AO, LS and TC regressors at each period, from rows of pulses."""
    count, width = by_period.shape
    squares, before, fading = np.zeros((3, count)), np.zeros(width), np.zeros(width)
    for t in range(count):
        back = count - 1 - t
        pulse = shift = change = 0.0
        for i in range(width):
            pulse += by_period[t, i] * by_period[t, i]
            shift += before[i] * before[i]
            before[i] += by_period[t, i]
            fading[i] = by_period[back, i] + rate * fading[i]
            change += fading[i] * fading[i]
        squares[0, t], squares[1, t], squares[2, back] = pulse, shift, change
    return squares


def t_values(fit: Fit, kinds: tuple[str, ...]) -> Array:
    """The t-value of an added outlier, on the robust scale: a row a kind, a column a period.

    It is 0 where the model already explains the effect.

    Every type is a sum of pulses, so the pulses are whitened once for all of them.
    """
    sample, orders, (ar, _) = fit.sample, fit.spec.orders, fit.arma
    pulses = _differenced_pulses(len(sample), orders.d, orders.seasonal_d, sample.frequency)
    white = np.ascontiguousarray(whiten(ar, fit.gains, pulses).T)
    basis = whiten(ar, fit.gains, fit.design)[:, :-1] @ fit.inverse_cholesky.T
    along, scores = white @ basis, white @ fit.residuals
    rate = decay(sample.frequency)
    whole, explained = _squares(white, rate), _squares(along, rate)
    fading = np.convolve(scores[::-1], rate ** np.arange(min(len(scores), 120)))
    found = {
        "AO": (scores, whole[0], explained[0]),
        "LS": (scores - np.cumsum(scores), whole[1], explained[1]),
        "TC": (fading[: len(scores)][::-1], whole[2], explained[2]),
    }
    if "IO" in kinds:
        shock, eye = Intervention(Event.at("IO", sample.start)), np.eye(len(sample))
        psi = shaped(shock, eye, orders, fit.coefficients, sample.frequency).T
        found["IO"] = psi @ scores, ((psi @ white) ** 2).sum(1), ((psi @ along) ** 2).sum(1)
    score, length, known = np.moveaxis(np.array([found[kind] for kind in kinds]), 1, 0)
    free = length - known > _EXPLAINED * np.maximum(length, 1)
    return np.asarray(free * score / np.sqrt(np.where(free, length - known, 1)) / robust_scale(fit))

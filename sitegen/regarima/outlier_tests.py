"""The t-value of an outlier of each type at each period, given a fitted model."""

import math
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.events import Event
from sitegen.numerics.arima.arma import shocks_from_errors, smoothed_shocks, whiten
from sitegen.numerics.arima.outlier_products import outlier_products, pulse_products
from sitegen.numerics.arima.shock_residuals import scaled_shocks
from sitegen.numerics.jit.vector_rows import zero_table
from sitegen.regarima import polynomials
from sitegen.regarima.estimation import Fit
from sitegen.regarima.regressors.terms import Intervention, decay
from sitegen.regarima.sample import Sample, shaped

_ALPHA = 0.05
EXPLAINED = 1e-8
_KINDS = ("AO", "LS", "TC", "IO")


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

    The first p, which an autoregression cannot reach, are prediction errors. X-13's are those
    given the later values.
    """
    ar, ma = fit.arma
    if fit.exact or len(ar) > fit.count:
        return fit.residuals
    if fit.sample.as_x13 and len(ar) > len(ma):
        layout = polynomials.layout_of(fit.spec.orders, fit.sample.frequency)
        scaled = scaled_shocks(fit.coefficients, layout, fit.noise)[-fit.count :]
        if np.isfinite(scaled).all():
            return scaled * math.exp(-fit.log_det / (2 * fit.count))
    return given_all_data(fit.arma, fit.noise, fit.residuals, fit.regression.gains)


def given_all_data(
    arma: tuple[Array, Array], noise: Array, residuals: Array, gains: Array
) -> Array:
    """`shocks`, from the noise and what `innovations` makes of it."""
    ar, ma = arma
    if len(ar) == 1:
        return shocks_from_errors(ma, gains, residuals)[-len(noise) :]
    smoothed = smoothed_shocks(ma, np.convolve(noise, ar, "valid"))
    return np.concatenate([residuals[: len(ar) - 1], smoothed])[-len(noise) :]


def robust_scale(sample: Sample, shocks: Array, variance: float) -> float:
    """The shocks' standard deviation, from their median size; the fit's own if most are zero.

    Seasons that are always zero do not count, or every other value would be an outlier.
    """
    sizes = np.sort(np.abs(shocks[~sample.always_zero[-len(shocks) :]]))
    robust = float(sizes[len(sizes) // 2] + sizes[(len(sizes) - 1) // 2]) / 2 / 0.6745
    usual = math.sqrt(variance)
    return robust if robust > 1e-4 * usual else usual


def t_values(fit: Fit, kinds: tuple[str, ...]) -> Array:
    """The t-value of an added outlier, on the robust scale: a row a kind, a column a period.

    It is 0 where the model already explains the effect. The time is linear in the length.
    """
    return OutlierTests.of(fit, kinds).t_values()


@dataclass(frozen=True, eq=False)
class OutlierTests:
    """For each kind and period, the parts of the t-value of an outlier's whitened regressor.

    `score` is its product with the residuals, `length` its own square, and `explained` the part of
    that which the model's regressors explain.
    """

    fit: Fit
    kinds: tuple[str, ...]
    score: Array
    length: Array
    explained: Array
    scale: float

    @classmethod
    def of(cls, fit: Fit, kinds: tuple[str, ...]) -> "OutlierTests":
        sample, orders, count = fit.sample, fit.spec.orders, len(fit.beta)
        delta, table = (
            polynomials.differences(orders, sample.frequency),
            zero_table(len(sample), count + 2),
        )
        if count:
            white = fit.regression.white[:, :count]
            np.matmul(white, fit.inverse_cholesky.T, out=table[-fit.count :, :count])
        sequences = pulse_products(
            table, count, fit.arma[0], fit.regression.gains, delta, fit.residuals
        )
        responses = _responses(fit, sequences.T).T.copy() if "IO" in kinds else sequences[:0]
        parts = outlier_products(
            table, sequences, responses, len(delta) - 1, decay(sample.frequency)
        )
        if "IO" in kinds:
            parts[2, -1] = (_responses(fit, table[::-1])[::-1] ** 2).sum(axis=1)
        if kinds != _KINDS[: parts.shape[1]]:
            parts = parts[:, [_KINDS.index(kind) for kind in kinds]]
        scale = robust_scale(fit.sample, shocks(fit), fit.variance)
        return cls(fit, kinds, parts[0], parts[1], parts[2], scale)

    def t_values(self, rivals: Mask | None = None) -> Array:
        """At a unit moving-average root a long series leaves about seven digits.

        The `rivals` are worked out one by one, so that equivalent ones are equal to the last few.
        """
        length = self.length
        if rivals is not None:
            length, places = length.copy(), np.argwhere(rivals).tolist()
            length[rivals] = [_length(self.fit, self.kinds[row], t) for row, t in places]
        left = length - self.explained
        left = np.where(left > EXPLAINED * np.maximum(length, 1), left, np.inf)
        return np.asarray(self.score / (np.sqrt(left) * self.scale))


def _responses(fit: Fit, columns: Array) -> Array:
    """What these shocks do to the series."""
    shock = Intervention(Event.at("IO", fit.sample.start))
    return shaped(shock, columns, fit.spec.orders, fit.coefficients, fit.sample.frequency)


def _length(fit: Fit, kind: str, place: int) -> float:
    """zᵀΣ⁻¹z for one outlier's differenced regressor z."""
    sample = fit.sample
    outlier = Intervention(Event.at(kind, sample.start + place))
    column = sample.columns(outlier, fit.spec, fit.coefficients)
    column = polynomials.difference(column, fit.spec.orders, sample.frequency)
    return float((whiten(fit.arma[0], fit.regression.gains, column) ** 2).sum())

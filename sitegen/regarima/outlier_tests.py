"""The t-value of an outlier of each type at each period, given a fitted model."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array, Mask
from sitegen.core.events import Event
from sitegen.numerics.arima.arma import filter_backwards, smoothed_shocks, unwind, whiten
from sitegen.numerics.arima.shock_residuals import scaled_shocks
from sitegen.numerics.jit.kernels import kernel, vector_kernel
from sitegen.numerics.jit.vector_rows import WIDTH, load, padded, total, unit, zero_table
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
    return given_all_data(fit.arma, fit.noise, fit.residuals)


def given_all_data(arma: tuple[Array, Array], noise: Array, residuals: Array) -> Array:
    ar, ma = arma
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


@vector_kernel
def _squares(by_period: Array, rate: float) -> Array:
    """The squared lengths of the AO, LS and TC regressors at each period.

    `by_period` is a padded table with a pulse in each row.
    """
    count, squares = len(by_period), np.zeros((3, len(by_period)))
    for at in range(0, by_period.shape[1], WIDTH):
        before = fading = 0.0 * unit(0)
        for t in range(count):
            pulse, back = load(by_period, (t, at)), count - 1 - t
            fading = load(by_period, (back, at)) + rate * fading
            squares[0, t] += total(pulse * pulse)
            squares[1, t] += total(before * before)
            squares[2, back] += total(fading * fading)
            before += pulse
    return squares


@kernel
def _joint_effects(sizes: Array, rate: float) -> Array:
    """The joint effects of AOs, LSs and TCs of these sizes. A level shift acts afterwards."""
    effects, level, fading = np.zeros((3, len(sizes))), 0.0, 0.0
    for t in range(len(sizes)):
        level, fading = level + sizes[t], rate * fading + sizes[t]
        effects[0, t], effects[1, t], effects[2, t] = sizes[t], level, fading
    return effects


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
        """Every kind is a sum of pulses, whose products are known (de Jong and Penzer 1998)."""
        along, scores, predictor = _pulse_products(fit)
        explained = _squares(along, decay(fit.sample.frequency))
        score = _spread(fit, kinds, scores[::-1].copy())[:, ::-1]
        score[1] = scores - np.cumsum(scores)
        if "IO" in kinds:
            responses = _responses(fit, along[::-1])[::-1]
            explained = np.vstack([explained, (responses**2).sum(axis=1)])
        rows, length = [_KINDS.index(kind) for kind in kinds], _lengths(fit, kinds, predictor)
        scale = robust_scale(fit.sample, shocks(fit), fit.variance)
        return cls(fit, kinds, score[rows], length[rows], explained[rows], scale)

    def t_values(self, rivals: Mask | None = None) -> Array:
        """At a unit moving-average root a long series leaves about seven digits.

        The `rivals` are worked out one by one, so that equivalent ones are equal to the last few.
        """
        length = self.length
        if rivals is not None:
            length, places = length.copy(), np.argwhere(rivals).tolist()
            length[rivals] = [_length(self.fit, self.kinds[row], t) for row, t in places]
        left = length - self.explained
        left[~(left > EXPLAINED * np.maximum(length, 1))] = np.inf
        return np.asarray(self.score / (np.sqrt(left) * self.scale))


def _pulse_products(fit: Fit) -> tuple[Array, Array, Array]:
    """Each period's whitened pulse times a basis of the regressors, and times the residuals.

    One backward pass gives them, and the `predictor` of `_lengths` too.
    """
    ar, count = fit.arma[0], len(fit.beta)
    products = zero_table(len(fit.sample), count + 2)
    back = products[-fit.count :]
    if count:
        white = fit.regression.white[:, :count]
        np.matmul(white, fit.inverse_cholesky.T, out=back[:, :count])
    back[:, count], back[-1, count + 1] = fit.residuals, 1.0
    unwind(ar, fit.regression.gains, back)
    predictor = back[::-1, count + 1].copy()
    filter_backwards(polynomials.differences(fit.spec.orders, fit.sample.frequency), products)
    scores = products[:, count].copy()
    products[:, count : count + 2] = 0.0
    return products, scores, predictor


def _responses(fit: Fit, columns: Array) -> Array:
    """What these shocks do to the series."""
    shock = Intervention(Event.at("IO", fit.sample.start))
    return shaped(shock, columns, fit.spec.orders, fit.coefficients, fit.sample.frequency)


def _spread(fit: Fit, kinds: tuple[str, ...], sizes: Array) -> Array:
    """`_joint_effects`, with a row for innovational outliers if they are among the kinds."""
    effects = _joint_effects(sizes, decay(fit.sample.frequency))
    return np.vstack([effects, _responses(fit, sizes[:, None]).T]) if "IO" in kinds else effects


def _length(fit: Fit, kind: str, place: int) -> float:
    """zᵀΣ⁻¹z for one outlier's differenced regressor z."""
    sample = fit.sample
    outlier = Intervention(Event.at(kind, sample.start + place))
    column = sample.columns(outlier, fit.spec, fit.coefficients)
    column = polynomials.difference(column, fit.spec.orders, sample.frequency)
    return float((whiten(fit.arma[0], fit.regression.gains, column) ** 2).sum())


def _lengths(fit: Fit, kinds: tuple[str, ...], predictor: Array) -> Array:
    """`_length` for each row of `_spread`, and each period.

    `predictor` gives the last standardized error from the values, latest first. By Gohberg and
    Semencul's formula Σ⁻¹ = AᵀA − BᵀB, where A is that filter, and B its reverse, a period later.
    So the lengths are running sums, but for regressors of which differencing cuts off the start.
    """
    delta = polynomials.differences(fit.spec.orders, fit.sample.frequency)
    a, b = (
        _spread(fit, kinds, np.convolve(weights, delta)[: fit.count])
        for weights in (predictor, np.concatenate([[0.0], predictor[:0:-1]]))
    )
    lengths = (a * a - b * b).cumsum(axis=1)[:, ::-1]
    if len(delta) > 1:
        return np.concatenate([_first_lengths(fit, kinds), lengths], axis=1)
    # Without differences it matters that a level shift's regressor lies before it.
    lengths[1] = np.append(0, lengths[1, :0:-1])
    return lengths


def _first_lengths(fit: Fit, kinds: tuple[str, ...]) -> Array:
    """As `_lengths`, for the periods that differencing loses."""
    sample, orders, ar = fit.sample, fit.spec.orders, fit.arma[0]
    # Spans of many lengths share the columns of a longer one.
    longer = 1 << len(sample).bit_length()
    pulses = _first_pulses(longer, orders.d, orders.seasonal_d, sample.frequency)[: fit.count]
    lengths = _squares(padded(whiten(ar, fit.regression.gains, pulses).T), decay(sample.frequency))[
        :, :-1
    ]
    if "IO" not in kinds:
        return lengths
    responses = _responses(fit, np.eye(len(sample), len(sample) - fit.count))
    white = whiten(
        ar, fit.regression.gains, polynomials.difference(responses, orders, sample.frequency)
    )
    return np.vstack([lengths, (white**2).sum(axis=0)])


@lru_cache(maxsize=16)
def _first_pulses(length: int, d: int, seasonal_d: int, frequency: int) -> Array:
    """The differenced pulses of those periods, and a temporary change that sums the later ones."""
    lost = d + seasonal_d * frequency
    columns = np.eye(length, lost + 1)
    columns[lost:, lost] = decay(frequency) ** np.arange(length - lost)
    return polynomials.difference(columns, Orders(d=d, seasonal_d=seasonal_d), frequency)

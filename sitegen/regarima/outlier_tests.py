"""The t-value of an outlier of each type at each period, given a fitted model."""

import math
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array, Mask
from sitegen.core.events import Event
from sitegen.numerics.arima.arma import smoothed_shocks, unwind, whiten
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


def t_values(fit: Fit, kinds: tuple[str, ...], rivals: Mask | None = None) -> Array:
    """The t-value of an added outlier, on the robust scale: a row a kind, a column a period.

    It is 0 where the model already explains the effect. The time is linear in the length.

    Every type is a sum of pulses, and one backward pass gives each whitened pulse's product with
    the residuals and with the regressors (de Jong and Penzer 1998). At a unit moving-average
    root a long series leaves about seven digits. The `rivals` are worked out one by one, so that
    equivalent ones are equal to the last few digits.
    """
    sample, (ar, _) = fit.sample, fit.arma
    basis = whiten(ar, fit.gains, fit.design)[:, :-1] @ fit.inverse_cholesky.T
    last = np.arange(fit.count) == fit.count - 1
    back = unwind(ar, fit.gains, np.column_stack([basis, fit.residuals, last]))
    products = _undifferenced(back[:, :-1], fit.spec.orders, sample.frequency)
    along, scores = np.ascontiguousarray(products[:, :-1]), products[:, -1]
    explained = dict(zip(("AO", "LS", "TC"), _squares(along, decay(sample.frequency)), strict=True))
    if "IO" in kinds:
        explained["IO"] = (_responses(fit, along[::-1])[::-1] ** 2).sum(axis=1)
    score = np.array([_spread(fit, kind, scores[::-1])[::-1] for kind in kinds])
    if "LS" in kinds:
        score[kinds.index("LS")] = scores - np.cumsum(scores)
    length = _lengths(fit, kinds, back[::-1, -1])
    if rivals is not None:
        length[rivals] = [_length(fit, kinds[row], int(t)) for row, t in np.argwhere(rivals)]
    left = length - np.array([explained[kind] for kind in kinds])
    free = left > _EXPLAINED * np.maximum(length, 1)
    return np.asarray(free * score / np.sqrt(np.where(free, left, 1)) / robust_scale(fit))


def _undifferenced(values: Array, orders: Orders, frequency: int) -> Array:
    """The transpose of differencing."""
    for lag in (1,) * orders.d + (frequency,) * orders.seasonal_d:
        longer = np.zeros((len(values) + lag, values.shape[1]))
        longer[lag:] = values
        longer[:-lag] -= values
        values = longer
    return values


def _responses(fit: Fit, columns: Array) -> Array:
    """What these shocks do to the series."""
    shock = Intervention(Event.at("IO", fit.sample.start))
    return shaped(shock, columns, fit.spec.orders, fit.coefficients, fit.sample.frequency)


def _spread(fit: Fit, kind: str, sizes: Array) -> Array:
    """The joint effect of outliers of these sizes, one a period. A level shift acts afterwards."""
    match kind:
        case "LS":
            return sizes.cumsum()
        case "TC":
            return np.convolve(sizes, _fading(fit.sample.frequency))[: len(sizes)]
        case "IO":
            return _responses(fit, sizes[:, None])[:, 0]
    return sizes


@cache
def _fading(frequency: int) -> Array:
    """A temporary change, until rounding hides it."""
    return np.asarray(decay(frequency) ** np.arange(10 * frequency))


def _length(fit: Fit, kind: str, place: int) -> float:
    """zᵀΣ⁻¹z for one outlier's differenced regressor z."""
    sample = fit.sample
    outlier = Intervention(Event.at(kind, sample.start + place))
    column = sample.columns(outlier, fit.spec, fit.coefficients)
    column = polynomials.difference(column, fit.spec.orders, sample.frequency)
    return float((whiten(fit.arma[0], fit.gains, np.ascontiguousarray(column)) ** 2).sum())


def _lengths(fit: Fit, kinds: tuple[str, ...], predictor: Array) -> Array:
    """`_length` for each kind and period.

    `predictor` gives the last standardized error from the values, latest first. By Gohberg and
    Semencul's formula Σ⁻¹ = AᵀA − BᵀB, where A is that filter, and B its reverse, a period later.
    So the lengths are running sums, but for regressors of which differencing cuts off the start.
    """
    delta = polynomials.differences(fit.spec.orders, fit.sample.frequency)
    reverse = np.concatenate([[0.0], predictor[:0:-1]])
    filters = [np.convolve(weights, delta)[: fit.count] for weights in (predictor, reverse)]
    squares = np.array([[_spread(fit, kind, f) for f in filters] for kind in kinds]) ** 2
    lengths = np.cumsum(squares[:, 0] - squares[:, 1], axis=1)[:, ::-1]
    if len(delta) > 1:
        return np.hstack([_first_lengths(fit, kinds), lengths])
    if "LS" in kinds:  # Without differences it matters that its regressor lies before the shift.
        row = lengths[kinds.index("LS")]
        row[:] = np.r_[0, row[:0:-1]]
    return lengths


def _first_lengths(fit: Fit, kinds: tuple[str, ...]) -> Array:
    """As `_lengths`, for the periods that differencing loses."""
    sample, orders = fit.sample, fit.spec.orders
    shape = len(sample), orders.d, orders.seasonal_d, sample.frequency
    blocks = [_first_columns(kind, *shape) for kind in kinds]
    if "IO" in kinds:
        responses = _responses(fit, np.eye(len(sample), len(sample) - fit.count))
        blocks[kinds.index("IO")] = polynomials.difference(responses, orders, sample.frequency)
    white = whiten(fit.arma[0], fit.gains, np.ascontiguousarray(np.hstack(blocks)))
    return np.asarray(np.einsum("tc,tc->c", white, white).reshape(len(kinds), -1))


@lru_cache(maxsize=8)
def _first_columns(kind: str, length: int, d: int, seasonal_d: int, frequency: int) -> Array:
    """The differenced regressors of those periods."""
    since = np.arange(length)[:, None] - np.arange(d + seasonal_d * frequency)
    rate = {"LS": 1.0, "TC": decay(frequency)}.get(kind, 0.0)
    columns = (since >= 0) * rate ** np.maximum(since, 0)
    return polynomials.difference(columns, Orders(d=d, seasonal_d=seasonal_d), frequency)

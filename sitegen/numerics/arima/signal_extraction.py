"""Exact finite-sample signal extraction, with standard errors, in time linear in the length.

The estimates are those of McElroy (2008), reached another way. The signal's and the noise's
differencing polynomials share no root, so a δ_S + b δ_N = 1 for some a and b, and

    signal = b δ_N series + g,   g = a (differenced signal) − b (differenced noise).

g is stationary, so it is estimated by regression on the differenced series w. The first periods,
which that filter cannot reach, are the last ones of the reversed series.
"""

from functools import cached_property, lru_cache

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.arima.pseudo_spectra import Process, add, squared


def _at(centred: Array, first: int, count: int) -> Array:
    """`count` lags, from `first` upward, of a sequence that is centred on lag 0."""
    values, start = np.zeros(count), first + len(centred) // 2
    low, high = max(start, 0), min(start + count, len(centred))
    if low < high:
        values[low - start : high - start] = centred[low:high]
    return values


def _lagged(polynomial: Array) -> Array:
    """A polynomial in B, as a sequence centred on lag 0."""
    return np.concatenate([np.zeros(len(polynomial) - 1), polynomial])


def _apply(centred: Array, values: Array, first: int, count: int) -> Array:
    """Σₖ centred[k] values[t − k] for `count` places t from `first`; values are 0 outside."""
    product = np.convolve(centred, values)
    return _at(product, first + len(centred) // 2 - len(product) // 2, count)


class ObservedCovariance:
    """The differenced series' covariance, factored once (Ansley's 1979 banded form)."""

    def __init__(self, whole: Process, length: int, ahead: int) -> None:
        from scipy.linalg import cholesky_banded

        self.whole, self.length, self.ahead = whole, length, ahead
        self.lost = len(whole.unit) - 1
        self.count = length - self.lost
        self.reach = length + ahead + 2 * self.lost
        self.covariances = whole.covariances(self.reach)
        order = len(whole.ar) - 1
        width = min(max(order, len(whole.numerator) // 2) + 1, self.count)
        band = np.repeat(_at(whole.numerator, 0, width)[:, None], self.count, axis=1)
        raw = _at(self.covariances, 0, width)
        mixed = _at(np.convolve(self.covariances, _lagged(whole.ar)), 0, width)
        for column in range(min(order, self.count)):
            band[:, column] = np.where(column + np.arange(width) < order, raw, mixed)
        self._factor = cholesky_banded(band, lower=True, check_finite=False)

    def solve(self, values: Array) -> Array:
        """Σ⁻¹ values."""
        from scipy.linalg import cho_solve_banded

        ar, order = self.whole.ar, len(self.whole.ar) - 1
        if not order:
            return np.asarray(cho_solve_banded((self._factor, True), values, check_finite=False))
        filtered = np.append(values[:order], np.convolve(values, ar)[order : self.count])
        solved = cho_solve_banded((self._factor, True), filtered, check_finite=False)
        back = np.convolve(np.append(np.zeros(order), solved[order:]), ar[::-1])[order:]
        back[:order] += solved[:order]
        return np.asarray(back[: self.count])

    def forecast(self, series: Array, solved: Array) -> Array:
        """The series with `ahead` forecasts. `solved` is Σ⁻¹w."""
        expected = _apply(self.covariances, solved, self.count, self.ahead)
        extended, weights = np.append(series, expected), self.whole.unit[:0:-1]
        for t in range(self.length, len(extended)):
            extended[t] -= weights @ extended[t - self.lost : t]
        return extended

    @cached_property
    def innovation_filter(self) -> Array:
        """The weights, on w and its next value, of that value's standardized prediction error."""
        gamma = _at(self.covariances, 0, self.count + 1)
        weights = np.append(-self.solve(gamma[:0:-1]), 1.0)
        return np.asarray(weights / np.sqrt(weights @ gamma[::-1]))


class Extraction:
    """The estimator of `signal` in a series that is the sum of it and `noise`."""

    def __init__(self, observed: ObservedCovariance, signal: Process, noise: Process) -> None:
        self.observed = observed
        a, b = _bezout(tuple(signal.unit.tolist()), tuple(noise.unit.tolist()))
        self._known = np.convolve(b, noise.unit)
        u, v = signal.covariances(observed.reach), noise.covariances(observed.reach)
        self._terms = (a, u), (b, v)
        # The covariances of g with w at each lag.
        self._cross = add(
            np.convolve(np.convolve(_lagged(a), _lagged(noise.unit)[::-1]), u),
            -np.convolve(np.convolve(_lagged(b), _lagged(signal.unit)[::-1]), v),
        )

    @cached_property
    def _own(self) -> Array:
        """The covariances of g with itself."""
        return add(*(np.convolve(squared(weights), each) for weights, each in self._terms))

    def after_start(self, extended: Array, solved: Array) -> Array:
        """The signal past the first periods, from the series with its forecasts and from Σ⁻¹w."""
        known = np.convolve(extended, self._known)[self.observed.lost : len(extended)]
        return known + _apply(self._cross, solved, 0, len(known))

    def variances(self) -> Array:
        """The variance of the estimate's error in each period."""
        late = self._error_variances(self._own, self._cross)
        return np.append(late[: -self.observed.lost - 1 : -1], late)

    def change_variances(self) -> Array:
        """The error variance of each change from the period before; NaN for the first period."""
        step = np.array([1.0, -1.0])
        own, cross = np.convolve(self._own, squared(step)), np.convolve(self._cross, _lagged(step))
        late = self._error_variances(own, cross)
        if not self.observed.lost:
            return np.append(np.nan, late[1:])
        return np.concatenate([[np.nan], late[: -self.observed.lost : -1], late])

    def _error_variances(self, own: Array, cross: Array) -> Array:
        """The error variances of successive periods, by an update from each to the next.

        Moving the target forward equals moving the sample back, which gains one value and loses
        one.
        """
        observed, count = self.observed, self.observed.count
        first = _at(cross, 1 - count, count)[::-1]
        forward = observed.innovation_filter
        gained = _apply(cross, forward[::-1], 1, count - 1)
        dropped = _apply(cross, forward, 1, count - 1)
        explained = first @ observed.solve(first) + np.append(0, np.cumsum(gained**2 - dropped**2))
        return np.asarray(np.maximum(own[len(own) // 2] - explained, 0))

    def weights(self, period: int) -> Array:
        """Each observation's weight in the estimate for a period past the differencing."""
        observed = self.observed
        cross = _at(self._cross, period + 1 - observed.length, observed.count)[::-1]
        weights = np.convolve(observed.solve(cross), observed.whole.unit[::-1])
        weights[period + 1 - len(self._known) : period + 1] += self._known[::-1]
        return weights


def estimates(series: Array, *extractions: Extraction) -> list[Array]:
    """Each signal over the series and the periods ahead. They are parts of the same model."""
    observed, ways = extractions[0].observed, []
    for values in (series, series[::-1]):
        solved = observed.solve(np.convolve(values, observed.whole.unit, "valid"))
        ways.append((observed.forecast(values, solved), solved))
    first = slice(len(series) - 2 * observed.lost, len(series) - observed.lost)
    both = ([each.after_start(*way) for way in ways] for each in extractions)
    return [np.append(early[first][::-1], late) for late, early in both]


@lru_cache(maxsize=16)
def _bezout(first: tuple[float, ...], second: tuple[float, ...]) -> tuple[Array, Array]:
    """The shortest a and b with a × first + b × second = 1."""
    sizes = len(second) - 1, len(first) - 1
    if not all(sizes):  # A stationary part's polynomial is 1.
        return np.array([float(not sizes[1])]), np.array([float(bool(sizes[1]))])
    system = np.zeros((sum(sizes), sum(sizes)))
    for shift in range(sizes[0]):
        system[shift : shift + len(first), shift] = first
    for shift in range(sizes[1]):
        system[shift : shift + len(second), sizes[0] + shift] = second
    solution = np.linalg.solve(system, np.eye(len(system))[0])
    return solution[: sizes[0]], solution[sizes[0] :]

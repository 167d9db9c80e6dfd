"""Rational pseudo-spectra, and their partial fractions (Hillmer, Bell and Tiao 1983, §2.2).

A symmetric polynomial in B and F is the array of its coefficients from lag −k to k.
"""

import cmath
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from numpy.polynomial import chebyshev

from sitegen.core.arrays import Array
from sitegen.numerics.arima.arma import ar_autocovariances

Roots = list[tuple[int, complex]]

_NEGLIGIBLE = 1e-17
# A fraction is as good as 0/0 where its numerator and denominator are these shares of their sizes.
_VANISHING, _NEAR_POLE = 1e-6, 1e-4
_SOARING = 100  # Times the innovation variance.
# Rounding moves a double root by about 1e-8, so a smaller angle than this is none.
_SAME_ANGLE = 1e-7
_OFFSETS = np.append(0, np.geomspace(_SAME_ANGLE, 0.2, 48))
_ZOOM, _ZOOMS = np.linspace(0, 1, 17), 5


def squared(polynomial: Array) -> Array:
    """The symmetric polynomial p(B)p(F)."""
    return np.convolve(polynomial, polynomial[::-1])


def add(first: Array, second: Array) -> Array:
    """The sum of two sequences that are centred on lag 0."""
    short, long = sorted((first, second), key=len)
    margin, total = (len(long) - len(short)) // 2, long.copy()
    total[margin : margin + len(short)] += short
    return total


def _in_cosines(symmetric: Array) -> Array:
    """The same function as a Chebyshev series in cos ω."""
    half = symmetric[len(symmetric) // 2 :]
    return np.append(half[0], 2 * half[1:])


@cache
def _derivative(size: int) -> Array:
    """The matrix that takes the c of Σ (c / k) T_k to the Chebyshev series of its derivative."""
    return np.asarray(chebyshev.chebder(np.diag(1 / np.maximum(np.arange(size), 1))))


def _values(symmetric: Array, frequencies: Array) -> Array:
    series = _in_cosines(symmetric)
    return np.asarray(np.cos(np.outer(frequencies, np.arange(len(series)))) @ series)


@dataclass(frozen=True, eq=False)
class Process:
    """An ARIMA process, held as its pseudo-spectrum.

    That is `numerator` / |`unit`(B) `ar`(B)|², where `unit` holds the unit roots.
    """

    unit: Array
    ar: Array
    numerator: Array

    @classmethod
    def white(cls, variance: float) -> "Process":
        return cls(np.ones(1), np.ones(1), np.array([variance]))

    @cached_property
    def denominator(self) -> Array:
        return squared(np.convolve(self.unit, self.ar))

    def __add__(self, other: "Process") -> "Process":
        """The sum of two independent processes that share no root."""
        numerator = add(
            np.convolve(self.numerator, other.denominator),
            np.convolve(other.numerator, self.denominator),
        )
        return Process(
            np.convolve(self.unit, other.unit), np.convolve(self.ar, other.ar), numerator
        )

    def less_noise(self, variance: float) -> "Process":
        return Process(self.unit, self.ar, add(self.numerator, -variance * self.denominator))

    def spectrum(self, frequencies: Array) -> Array:
        """The pseudo-spectrum at frequencies in radians; infinite at a unit root."""
        below = self._below(frequencies)
        clear = below > 1e-13 * np.abs(self.denominator).sum()
        above = _values(self.numerator, frequencies)
        return np.where(clear, above / np.where(clear, below, 1.0), np.inf)

    def _below(self, frequencies: Array) -> Array:
        powers = np.exp(1j * np.outer(frequencies, np.arange(max(len(self.unit), len(self.ar)))))
        unit, ar = (powers[:, : len(each)] @ each for each in (self.unit, self.ar))
        return np.asarray(np.abs(unit * ar) ** 2)

    def clearance(self, frequencies: Array) -> Array:
        """The denominator as a share of its size. The spectrum loses digits as this nears 0."""
        return np.asarray(self._below(frequencies) / np.abs(self.denominator).sum())

    def minimum(self) -> float:
        """The least value of the spectrum, if no zero cancels a pole; else see `Factored`."""
        if len(self.numerator) == len(self.denominator) == 1:
            return float(self.numerator[0] / self.denominator[0])
        return float(self.spectrum(self.turning_points()).min())

    def turning_points(self) -> Array:
        """Frequencies among which are the ends and the zeros of the spectrum's slope."""
        above, below = self.numerator, self.denominator
        lags = [np.arange(len(each)) - len(each) // 2 for each in (above, below)]
        sines = np.convolve(lags[0] * above, below) - np.convolve(above, lags[1] * below)
        # Σ c sin kω / sin ω is the derivative of Σ (c / k) T_k.
        half = sines[len(sines) // 2 :]
        series = _derivative(len(half)) @ half
        slope = chebyshev.chebtrim(series, 1e-14 * np.abs(series).max())
        places = np.append(chebyshev.chebroots(slope).real.clip(-1, 1), [-1, 1])
        return np.asarray(np.arccos(places))

    def covariances(self, most: int) -> Array:
        """The differenced process's autocovariances, centred on lag 0.

        They reach lag `most`, or stop sooner if they vanish.
        """
        if len(self.ar) == 1:
            return self.numerator
        order = len(self.numerator) // 2
        pure = ar_autocovariances(self.ar, most + order + 1)
        last = np.flatnonzero(np.abs(pure) > _NEGLIGIBLE * pure[0])[-1]
        return np.convolve(np.append(pure[last:0:-1], pure[: last + 1]), self.numerator)

    def moving_average(self) -> tuple[Array, float]:
        """The invertible polynomial and the variance whose product is the numerator."""
        series = _in_cosines(self.numerator)
        if series[0] <= 0:
            return np.ones(1), 0.0
        cosines = chebyshev.chebroots(chebyshev.chebtrim(series, 1e-13 * series[0])) + 0j
        roots = cosines - np.sqrt(cosines - 1) * np.sqrt(cosines + 1)
        # Where the spectrum touches zero the root is double, and its halves must be conjugates.
        touching = np.flatnonzero((cosines.imag == 0) & (np.abs(cosines.real) < 1 - 1e-9))
        second = touching[np.argsort(cosines.real[touching])][1::2]
        roots[second] = roots[second].conj()
        polynomial = np.atleast_1d(np.poly(roots)).real
        return polynomial, float(series[0] / (polynomial @ polynomial))


class Factored:
    """A pseudo-spectrum as a product over its roots, which stays exact where they cancel.

    Each list holds the lag and the r of terms 1 − r B^lag. `differences` are lags.
    """

    def __init__(self, zeros: Roots, poles: Roots, differences: tuple[int, ...]) -> None:
        self._zeros, self._poles = zeros, poles
        self._units: Roots = [(lag, 1) for lag in differences]
        angles = {
            abs(cmath.phase(root) + 2 * np.pi * turn) / lag
            for lag, root in (*poles, *self._units)
            for turn in range(-lag // 2, lag // 2 + 1)
        }
        self._peaks = np.array(sorted(angle for angle in angles if angle < np.pi + _SAME_ANGLE))

    def spectrum(self, frequencies: Array) -> Array:
        """Infinite at a unit root, even at one that is cancelled."""
        clear = np.all([_gain([unit], frequencies) > _SAME_ANGLE**2 for unit in self._units], 0)
        below = np.where(clear, _gain(self._poles + self._units, frequencies), 1.0)
        return np.where(clear, _gain(self._zeros, frequencies) / below, np.inf)

    def cancelled(self, part: Process) -> Array:
        """The frequencies of the poles of `part` that a zero cancels, or nearly."""
        above = np.abs(_values(part.numerator, self._peaks))
        places = self._peaks[above < _VANISHING * max(np.abs(part.numerator).sum(), _VANISHING)]
        if len(places):
            places = places[part.clearance(places) < _NEAR_POLE]
        if not len(places):
            return places
        # One of two unit roots may be left. If the spectrum soars there, no minimum is near.
        close, further = self.spectrum(np.append(places + 0.01, places + 0.03)).reshape(2, -1)
        return np.asarray(places[close < np.maximum(6 * further, _SOARING)])

    def minimum(self, part: Process, *others: Process) -> float:
        """The least value of the spectrum of `part`, which adds up to this one with `others`.

        At a cancelled pole the part's own fraction is 0/0, and rounding decides both its value and
        its turning points. There it is taken as the whole less the others, and searched.
        """
        if not len(places := self.cancelled(part)):
            return part.minimum()
        spectrum = partial(self._of_part, part, others)
        return min(float(spectrum(part.turning_points()).min()), _least_near(spectrum, places))

    def _of_part(self, part: Process, others: tuple[Process, ...], frequencies: Array) -> Array:
        clearest = np.min([other.clearance(frequencies) for other in others], axis=0)
        near, values = part.clearance(frequencies) < clearest, part.spectrum(frequencies)
        taken = sum(other.spectrum(frequencies[near]) for other in others)
        values[near] = self.spectrum(frequencies[near]) - np.where(np.isinf(taken), -np.inf, taken)
        return values


def inverse_roots(polynomial: Array, lag: int) -> Roots:
    """The terms of a polynomial in B^lag."""
    roots = np.roots(polynomial) if len(polynomial) > 2 else -polynomial[1:]
    return [(lag, r if abs(r.imag) > _SAME_ANGLE else r.real) for r in roots.tolist()]


def _gain(roots: Roots, frequencies: Array) -> Array:
    gain = np.ones(len(frequencies))
    for lag, root in roots:
        gain *= np.abs(1 - root * np.exp(1j * lag * frequencies)) ** 2
    return gain


def _least_near(function: Callable[[Array], Array], places: Array) -> float:
    """The least value on either side of these places, however close to them it lies."""
    grid = np.concatenate([places[:, None] - _OFFSETS, places[:, None] + _OFFSETS])
    least = np.inf
    for zoom in range(_ZOOMS + 1):
        values = function(grid.ravel()).reshape(grid.shape)
        best, least = values.argmin(axis=1), min(least, float(values.min()))
        # A side that falls all the way leads to an ordinary turning point.
        rows = np.arange(len(grid)) if zoom else np.flatnonzero(best < len(_OFFSETS) - 1)
        if not len(best := best[rows]):
            break
        low, high = (grid[rows, np.clip(best + step, 0, grid.shape[1] - 1)] for step in (-1, 1))
        grid = low[:, None] + np.outer(high - low, _ZOOM)
    return least


def split(whole: Process, first: Process, second: Process) -> tuple[Process, Process]:
    """Partial fractions over the denominators of `first` and `second`, whose product is whole's.

    The first fraction is proper, and the second takes whatever is left.
    """
    one, other = first.denominator, second.denominator
    low = len(one) // 2
    size = max(len(whole.numerator) // 2 + 1, low + len(other) // 2, low + 1)
    system = np.hstack([_times_cosines(other, low, size), _times_cosines(one, size - low, size)])
    target = add(whole.numerator, np.zeros(2 * size - 1))[size - 1 :]
    solution = np.linalg.solve(system, target)
    halves = solution[:low] if low else np.zeros(1), solution[low:]
    top, rest = (np.append(half[:0:-1], half) for half in halves)
    return Process(first.unit, first.ar, top), Process(second.unit, second.ar, rest)


def _times_cosines(symmetric: Array, count: int, size: int) -> Array:
    """Column k holds lags 0 to size − 1 of the product with Bᵏ + Fᵏ, or with 1 where k is 0."""
    half = np.zeros(size + count + len(symmetric))
    half[: len(symmetric) // 2 + 1] = symmetric[len(symmetric) // 2 :]
    lag, k = np.arange(size)[:, None], np.arange(count)
    return np.asarray(half[np.abs(lag - k)] + half[lag + k] * (k > 0))

"""Rational pseudo-spectra, and their partial fractions (Hillmer, Bell and Tiao 1983, §2.2).

A symmetric polynomial in B and F is the array of its coefficients from lag −k to k.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from sitegen.core.arrays import Array
from sitegen.numerics.arima.arma import ar_autocovariances

_NEGLIGIBLE = 1e-17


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

    @property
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
        circle = np.exp(1j * frequencies)
        below = np.abs(np.polyval(self.unit, circle) * np.polyval(self.ar, circle)) ** 2
        clear = below > 1e-13 * np.abs(self.denominator).sum()
        above = _values(self.numerator, frequencies)
        return np.where(clear, above / np.where(clear, below, 1.0), np.inf)

    def minimum(self) -> float:
        """The least value of the spectrum, sought among the ends and the zeros of its slope."""
        above, below = self.numerator, self.denominator
        lags = [np.arange(len(each)) - len(each) // 2 for each in (above, below)]
        sines = np.convolve(lags[0] * above, below) - np.convolve(above, lags[1] * below)
        # Σ c sin kω / sin ω is the derivative of Σ (c / k) T_k.
        half = sines[len(sines) // 2 :]
        slope = chebyshev.chebder(half / np.maximum(np.arange(len(half)), 1))
        slope = chebyshev.chebtrim(slope, 1e-14 * np.abs(slope).max())
        places = np.append(chebyshev.chebroots(slope).real.clip(-1, 1), [-1, 1])
        return float(self.spectrum(np.arccos(places)).min())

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

"""A model's lag polynomials, from its orders and coefficients."""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import polynomial as poly

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array, Ints
from sitegen.numerics.arima.arma import ar_autocovariances
from sitegen.numerics.arima.arma_likelihood import AR, MA, SAR, SMA, product


@cache
def layout_of(orders: Orders, frequency: int) -> Ints:
    """A row for each coefficient: its lag in periods, and its factor."""
    rows = [
        (lag * (frequency if factor in (SAR, SMA) else 1), factor)
        for factor, lags in enumerate(orders.factors)
        for lag in lags
    ]
    return np.array(rows, dtype=np.int64).reshape(-1, 2)


def arma(orders: Orders, coefficients: Array, frequency: int) -> tuple[Array, Array]:
    """φ(B)Φ(Bˢ) and θ(B)Θ(Bˢ), from lag 0 upward."""
    layout, values = layout_of(orders, frequency), np.array(coefficients, dtype=np.float64)
    return product(values, layout, AR, SAR), product(values, layout, MA, SMA)


def factor_polynomial(orders: Orders, coefficients: Array, factor: int) -> Array:
    """One factor alone; a seasonal one in powers of Bˢ."""
    return product(np.array(coefficients, dtype=np.float64), layout_of(orders, 1), factor, -1)


def differences(orders: Orders, frequency: int) -> Array:
    return _differences(orders.d, orders.seasonal_d, frequency).copy()


@cache
def _differences(d: int, seasonal_d: int, frequency: int) -> Array:
    seasonal = np.zeros(frequency + 1)
    seasonal[[0, -1]] = 1, -1
    return np.convolve(poly.polypow([1, -1], d), poly.polypow(seasonal, seasonal_d))


def difference(values: Array, orders: Orders, frequency: int) -> Array:
    for lag in (1,) * orders.d + (frequency,) * orders.seasonal_d:
        values = values[lag:] - values[:-lag]
    return values


def is_stable(polynomial: Array, radius: float = 1.0) -> bool:
    """Whether every root lies outside the circle of this radius."""
    if len(polynomial) <= 2:
        return bool(len(polynomial) == 1 or abs(polynomial[1]) * radius < 1)
    stretched = polynomial * radius ** np.arange(len(polynomial))
    return not np.isnan(ar_autocovariances(stretched, 1)[0])


def invertible(polynomial: Array) -> Array:
    """The polynomial with the same autocorrelations whose roots are all outside the circle."""
    if len(polynomial) == 2:
        return np.array([1.0, 1 / polynomial[1]]) if abs(polynomial[1]) > 1 else polynomial
    inverse_roots = np.roots(polynomial).astype(complex)
    outside = np.abs(inverse_roots) > 1
    inverse_roots[outside] = 1 / inverse_roots[outside].conj()
    return np.asarray(np.poly(inverse_roots).real)


def filtered(numerator: Array, denominator: Array, columns: Array) -> Array:
    """numerator(B) / denominator(B), applied down the columns from rest."""
    moved = np.zeros(columns.shape)
    for lag in numerator[: len(columns)].nonzero()[0].tolist():
        moved[lag:] += numerator[lag] * columns[: len(columns) - lag]
    return divided(moved, denominator)


def divided(columns: Array, denominator: Array) -> Array:
    """`filtered` without a numerator."""
    if not columns.size:  # Given no columns, dtbtrs writes outside its array.
        return np.zeros(columns.shape)
    band = np.empty((len(columns), len(denominator)))
    band[:] = denominator
    return np.asarray(_banded_solver()(band.T, columns, uplo="L")[0])


@cache
def _banded_solver() -> Any:
    from scipy.linalg.lapack import dtbtrs

    return dtbtrs

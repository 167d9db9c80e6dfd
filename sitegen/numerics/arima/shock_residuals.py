"""The exact ARMA likelihood as a sum of squared shocks (Ljung and Box 1979).

The arguments are those of `arma_likelihood`. The sum equals that of the prediction errors, but
the terms differ, and so does the path of a least-squares search.
"""

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.arima.arma import ar_autocovariances, autocovariances
from sitegen.numerics.arima.arma_likelihood import (
    AR,
    MA,
    SAR,
    SMA,
    product,
)
from sitegen.numerics.arima.least_squares import cross_products, solve_bordered
from sitegen.numerics.jit.kernels import kernel
from sitegen.numerics.jit.vector_rows import zero_table

_STEP = 1.4901161193847656e-08  # The root of the machine's precision, as in MINPACK.


@kernel
def _divide(values: Array, polynomial: Array) -> None:
    """Apply 1 / polynomial(B), in place and from rest."""
    for t in range(len(values)):
        for lag in range(1, min(t + 1, len(polynomial))):
            values[t] -= polynomial[lag] * values[t - lag]


@kernel
def _smooth(ma: Array, shocks: Array) -> tuple[Array, Array]:
    """Turn q zeros and a moving average's values into the smallest shocks that give those values.

    Returns the effects of the q unknowns on the shocks, and their cross products' Cholesky factor.
    """
    order, weights = len(ma) - 1, np.zeros(len(shocks))
    weights[0] = 1.0
    _divide(weights, ma)
    _divide(shocks, ma)
    effects = zero_table(len(shocks), order + 1)
    for t in range(len(shocks)):
        effects[t, order] = shocks[t]
        for j in range(min(t + 1, order)):
            effects[t, j] = weights[t - j]
    factor = cross_products(effects, order + 1)
    unknowns = solve_bordered(factor)
    for t in range(len(shocks)):
        for j in range(order):
            shocks[t] -= effects[t, j] * unknowns[j]
    return effects, factor


@kernel
def _first_values(
    ar: Array, ma: Array, noise: Array, shocks: Array, effects: Array, factor: Array
) -> Array:
    """The Cholesky factor of the first p values' covariance, given the later ones.

    Its last row has their standardized errors. They share q shocks with the later values.
    """
    p, q = len(ar) - 1, len(ma) - 1
    gamma, psi = autocovariances(ar, ma, p + 1), ma.copy()
    _divide(psi, ar)
    shared, unsure, system = np.zeros((p, q)), np.zeros((p, q)), np.zeros((p + 1, p + 1))
    for i in range(p):
        system[p, i] = noise[i]
        for k in range(min(q, i + q - p + 1)):
            shared[i, k] = psi[i + q - p - k]
            system[p, i] -= shared[i, k] * shocks[k]
            for j in range(k + 1):
                unsure[i, j] += shared[i, k] * effects[k, j]
        for k in range(q):
            for j in range(k):
                unsure[i, k] -= factor[k, j] * unsure[i, j]
            unsure[i, k] /= factor[k, k]
        for j in range(i + 1):
            system[i, j] = gamma[i - j]
            for k in range(q):
                system[i, j] += unsure[i, k] * unsure[j, k] - shared[i, k] * shared[j, k]
    solve_bordered(system)
    return system


@kernel
def scaled_shocks(coefficients: Array, layout: Ints, noise: Array) -> Array:
    """Residuals whose sum of squares is least where the likelihood is largest.

    They are not finite if the autoregression is not stationary.
    """
    ar, ma = product(coefficients, layout, AR, SAR), product(coefficients, layout, MA, SMA)
    p, q = len(ar) - 1, len(ma) - 1
    residuals = np.zeros(len(noise) + q)
    for t in range(p, len(noise)):
        for lag in range(p + 1):
            residuals[t + q] += ar[lag] * noise[t - lag]
    effects, factor = _smooth(ma, residuals[p:])
    first, log_root = _first_values(ar, ma, noise, residuals[p:], effects, factor), 0.0
    for j in range(q):
        log_root += np.log(factor[j, j])
    for j in range(p):
        log_root += np.log(first[j, j])
        residuals[j] = first[p, j]
    scale = np.exp(log_root / len(noise)) if np.isfinite(log_root) else np.nan
    for t in range(len(residuals)):
        residuals[t] *= scale
    return residuals


@kernel
def shock_slopes(coefficients: Array, layout: Ints, noise: Array, free: Ints) -> Array:
    """The derivatives of `scaled_shocks`: a row for each free coefficient."""
    base = scaled_shocks(coefficients, layout, noise)
    slopes = np.zeros((len(free), len(base)))
    for k in range(len(free)):
        moved = coefficients.copy()
        step = _STEP * abs(moved[free[k]]) if moved[free[k]] != 0.0 else _STEP
        moved[free[k]] += step
        residuals = scaled_shocks(moved, layout, noise)
        for t in range(len(base) if np.isfinite(residuals[0]) else 0):
            slopes[k, t] = (residuals[t] - base[t]) / step
    return slopes


@kernel
def is_invertible(coefficients: Array, unit_layout: Ints) -> bool:
    """`unit_layout` gives seasonal lags in years."""
    total = 0.0
    for factor in (MA, SMA):
        total += ar_autocovariances(product(coefficients, unit_layout, factor, -1), 1)[0]
    return not np.isnan(total)

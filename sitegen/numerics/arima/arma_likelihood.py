"""Maximum likelihood for a regression with multiplicative ARMA errors.

`layout` has a row for each coefficient: its lag in periods, and its factor (AR, SAR, MA or SMA).
The regressors and the response have been differenced. Signs are Box and Jenkins's.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from sitegen.core.arrays import Array, Ints, Mask
from sitegen.numerics.arima.arma import ar_autocovariances, empty_gains, innovations, whiten_table
from sitegen.numerics.arima.least_squares import cross_products, less_regression, solve_bordered
from sitegen.numerics.jit.kernels import kernel, vector_kernel
from sitegen.numerics.jit.vector_rows import padded

AR, SAR, MA, SMA = range(4)

_STEP = 1e-7
_ITERATIONS, _INFORMED_ITERATIONS = 300, 40
_GAUSS_NEWTON_STEPS = 12
_LONGEST_MOVE = 0.5
_NONE_FREE, _UNBOUNDED, _NO_CURVATURE = np.zeros(0, np.int64), np.zeros(4, bool), np.zeros((0, 0))


@kernel
def product(coefficients: Array, layout: Ints, first: int, second: int) -> Array:
    """The product of two factors' polynomials; of one alone where `second` is −1."""
    one = other = 0
    for i in range(len(layout)):
        one = max(one, layout[i, 0] * (layout[i, 1] == first))
        other = max(other, layout[i, 0] * (layout[i, 1] == second))
    polynomial = np.zeros(one + other + 1)
    polynomial[0] = 1.0
    for i in range(len(layout)):
        if layout[i, 1] == first or layout[i, 1] == second:
            polynomial[layout[i, 0]] -= coefficients[i]
        for j in range(len(layout)):
            if layout[i, 1] == first and layout[j, 1] == second:
                polynomial[layout[i, 0] + layout[j, 0]] += coefficients[i] * coefficients[j]
    return polynomial


@vector_kernel
def _dot(first: Array, second: Array) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


class Regression(NamedTuple):
    """A padded `table` of `width` columns, the last the response, and its latest GLS fit.

    That was made `at` these ARMA coefficients, which log det follows. `white` is the table
    whitened, `errors` the standardized residuals, and `factor` chol(XᵀΣ⁻¹X) with a border.
    """

    table: Array
    width: int
    at: Array
    white: Array
    errors: Array
    gains: Array
    beta: Array
    factor: Array

    @classmethod
    def of(cls, design: Array, layout: Ints) -> "Regression":
        table, (count, width), at = padded(design), design.shape, np.zeros(len(layout) + 1)
        gains = np.empty((count, _gains_width(layout.tobytes())))
        at[-1], white, factor = np.nan, np.empty(table.shape), np.zeros((width, width))
        return cls(table, width, at, white, np.empty(count), gains, np.zeros(width - 1), factor)


@cache
def _gains_width(written_layout: bytes) -> int:
    layout = np.frombuffer(written_layout, np.int64).reshape(-1, 2).copy()
    ar, ma = (product(np.zeros(len(layout)), layout, *each) for each in ((AR, SAR), (MA, SMA)))
    return int(empty_gains(0, ar, ma).shape[1])


def concentrate(coefficients: Array, layout: Ints, data: Regression) -> float:
    """Fit `data` at these coefficients, and give log det."""
    if math.isnan(data.at[-1]) or data.at[:-1].tobytes() != coefficients.tobytes():
        # A search with nothing to move: an entry of its own would take a second to compile.
        maximize(coefficients, layout, _NONE_FREE, _UNBOUNDED, data, 0.0, _NO_CURVATURE)
    return float(data.at[-1])


@kernel
def _fit_at(coefficients: Array, layout: Ints, data: Regression) -> float:
    for i in range(len(coefficients)):
        data.at[i] = coefficients[i]
    ar, ma = product(coefficients, layout, AR, SAR), product(coefficients, layout, MA, SMA)
    for t in range(len(data.errors)):
        data.errors[t] = data.table[t, data.width - 1]
    data.at[-1] = innovations(ar, ma, data.errors, data.errors, data.gains)
    if data.width > 1 and not np.isnan(data.at[-1]):
        whiten_table(ar, data.gains, data.table, data.white)
        factor = cross_products(data.white, data.width)
        beta = solve_bordered(factor)
        less_regression(data.white, beta, data.errors)
        _copy_square(factor, data.factor, data.width)
        for c in range(len(beta)):
            data.beta[c] = beta[c]
    return float(data.at[-1])


@kernel
def _derivatives(
    coefficients: Array,
    layout: Ints,
    free: Ints,
    noise: Array,
    known: Array,
    log_det: float,
    gains: Array,
) -> Array:
    """The Gauss-Newton curvature of −log L, with the downhill gradient as a last row.

    β is held: at its GLS value it adds nothing to the gradient. `known` is empty, or has the
    errors that `innovations` gives for the noise, with this log det.
    """
    count, size = len(noise), len(free)
    slopes, gram = np.empty((size + 1, count)), np.empty((size + 1, size + 1))
    base = slopes[size]
    for k in range(size, -1, -1):
        moved, own, errors, steps = coefficients.copy(), slopes[k], known, 0.0
        if k < size:
            step = -_STEP if moved[free[k]] > 0 else _STEP
            moved[free[k]] += step
            steps = 1 / step
        if k < size or not len(known):
            ar, ma = product(moved, layout, AR, SAR), product(moved, layout, MA, SMA)
            errors, log_det = own, innovations(ar, ma, noise, own, gains)
        weight = np.exp(log_det / (2 * count))
        for t in range(count):
            own[t] = errors[t] * weight if k == size else (base[t] - errors[t] * weight) * steps
    scale = count / _dot(base, base)
    for i in range(size + 1):
        for j in range(i + 1):
            gram[j, i] = gram[i, j] = _dot(slopes[i], slopes[j]) * scale
    return gram


@kernel
def _update_curvature(system: Array, earlier: Array, move: Array) -> None:
    """Replace the curvature in `system` with the BFGS update of the earlier one, if it is sound."""
    size = len(move)
    turn, expected = np.empty(size), np.empty(size)
    for i in range(size):
        turn[i] = earlier[size, i] - system[size, i]
        expected[i] = _dot(earlier[i, :size], move)
    seen, foreseen = _dot(turn, move), _dot(expected, move)
    for i in range(size):
        for j in range(size):
            if seen > 1e-8 * foreseen:
                change = turn[i] * turn[j] / seen - expected[i] * expected[j] / foreseen
                system[i, j] = earlier[i, j] + change
            else:  # The surface bends the wrong way here, so lengthen the stride.
                system[i, j] = earlier[i, j] - 0.75 * expected[i] * expected[j] / foreseen


@kernel
def _copy_square(source: Array, target: Array, size: int) -> None:
    for i in range(size):
        for j in range(size):
            target[i, j] = source[i, j]


@kernel
def _cost(coefficients: Array, layout: Ints, bounded: Mask, errors: Array, log_det: float) -> float:
    """−log L up to its constant. It is NaN outside the allowed region."""
    for factor in (MA, SMA):
        if bounded[factor]:
            log_det += 0 * ar_autocovariances(product(coefficients, layout, factor, -1), 1)[0]
    return float(len(errors) * np.log(_dot(errors, errors)) + log_det) / 2


Maximizer = Callable[[Array, Ints, Ints, Mask, Any, float, Array], bool]


def maximizer(
    fit_at: Callable[[Array, Ints, Any], float], noise_of: Callable[[Any], tuple[Array, Array]]
) -> Maximizer:
    """The search for a kind of regression, from two of its kernels.

    `fit_at` fits the data, fills their `errors` and gives log det. `noise_of` gives the response
    less the effects of that fit, and `_derivatives`' known errors.
    """

    @kernel
    def maximize(
        coefficients: Array,
        layout: Ints,
        free: Ints,
        bounded: Mask,
        data: Any,
        tolerance: float,
        curvature: Array,
    ) -> bool:
        """Move the `free` coefficients, in place, until log L can gain less than `tolerance`.

        Gives whether it converged. A moving-average factor may leave the invertible region unless
        it is `bounded`: the likelihood is smooth across that edge, and is often largest on it.

        `curvature` is zero, or that of a like model near these coefficients. It is kept up to date.
        """
        size, errors, gains = len(free), data.errors, np.empty(data.gains.shape)
        log_det = fit_at(coefficients, layout, data)
        cost = _cost(coefficients, layout, bounded, errors, log_det)
        if not size:
            return True
        earlier, move, predicted_gain = np.zeros((size + 1, size + 1)), np.zeros(size), np.inf
        informed = curvature[0, 0] > 0
        for iteration in range(_INFORMED_ITERATIONS if informed else _ITERATIONS):
            noise, known = noise_of(data)
            system = _derivatives(coefficients, layout, free, noise, known, log_det, gains)
            # Gauss-Newton is safe from afar, but slow near the top. At a unit moving-average root
            # it sees no curvature, so its predicted gain stays large as it zigzags over the edge.
            if informed and iteration == 0:
                _copy_square(curvature, system, size)
            elif informed or predicted_gain < 2.0 or iteration >= _GAUSS_NEWTON_STEPS:
                _update_curvature(system, earlier, move)
            else:
                for i in range(size):
                    system[i, i] += 0.01 * system[i, i] + 0.1
            earlier = system.copy()
            _copy_square(system, curvature, size)
            move = solve_bordered(system)
            predicted_gain = _dot(move, earlier[size, :size]) / 2
            if not predicted_gain > tolerance:
                return predicted_gain <= tolerance
            stride = 1.0
            for i in range(size):
                stride = min(stride, _LONGEST_MOVE / abs(move[i]))
            while True:
                trial = coefficients.copy()
                for i in range(size):
                    trial[free[i]] += stride * move[i]
                log_det = fit_at(trial, layout, data)
                trial_cost = _cost(trial, layout, bounded, errors, log_det)
                if trial_cost < cost - 0.02 * stride * predicted_gain:
                    break
                stride *= 0.35
                if not stride * predicted_gain > 1e-13 * len(errors):  # Rounding hides any gain.
                    return predicted_gain < 1e-6
            cost = trial_cost
            for i in range(size):
                coefficients[free[i]], move[i] = trial[free[i]], stride * move[i]
        return False

    return maximize


@kernel
def _noise(data: Regression) -> tuple[Array, Array]:
    """Errors that come from whitened regressors round too differently for a derivative."""
    noise = np.empty(len(data.errors))
    less_regression(data.table, data.beta, noise)
    return noise, data.errors if data.width == 1 else noise[:0]


maximize = maximizer(_fit_at, _noise)

import numpy as np
import pytest
from scipy.linalg import cholesky, solve_triangular, toeplitz
from statsmodels.tsa.arima_process import arma_acovf

from sitegen.numerics.arima.arma import (
    ar_autocovariances,
    empty_gains,
    innovations,
    smoothed_shocks,
    unwind,
    whiten,
)
from sitegen.numerics.jit.vector_rows import padded


def random_polynomial(rng, order):
    polynomial = np.ones(1)
    for partial in rng.uniform(-0.7, 0.7, order) * min(1, 15 / (order + 1)) ** 2:
        polynomial = np.append(polynomial, 0) + partial * np.append(polynomial, 0)[::-1]
    return polynomial


@pytest.mark.parametrize(
    ("p", "q"), [(0, 0), (0, 13), (1, 0), (2, 1), (3, 12), (14, 2), (15, 16), (33, 20)]
)
def test_errors_are_those_of_the_dense_cholesky_factor(p, q):
    rng = np.random.default_rng(p + q)
    ar, ma = random_polynomial(rng, p), random_polynomial(rng, q)
    data = rng.normal(size=(40, 3 + p))
    factor = cholesky(toeplitz(arma_acovf(ar, ma, 40)), lower=True)
    expected = solve_triangular(factor, data, lower=True)
    errors, gains = np.empty(40), empty_gains(40, ar, ma)
    log_det = innovations(ar, ma, data[:, 0].copy(), errors, gains)
    assert log_det == pytest.approx(2 * np.log(factor.diagonal()).sum(), abs=1e-8)
    np.testing.assert_allclose(errors, expected[:, 0], atol=1e-8)
    np.testing.assert_allclose(whiten(ar, gains, data), expected, atol=1e-8)
    unwind(ar, gains, table := padded(data))
    transposed = solve_triangular(factor, data, lower=True, trans="T")
    np.testing.assert_allclose(table[:, : data.shape[1]], transposed, atol=1e-8)


def test_a_unit_root_is_not_stationary():
    assert np.isnan(ar_autocovariances(np.array([1, -0.5, -0.5]), 1)[0])


def test_smoothed_shocks_are_the_shortest_that_give_the_data():
    rng = np.random.default_rng(0)
    ma, values = random_polynomial(rng, 5), rng.normal(size=20)
    weights = toeplitz(np.r_[ma[-1], np.zeros(19)], np.r_[ma[::-1], np.zeros(19)])
    np.testing.assert_allclose(smoothed_shocks(ma, values), np.linalg.pinv(weights) @ values)

import numpy as np
import pytest

from sitegen.numerics.arima.least_squares import (
    cross_products,
    invert_factor,
    less_regression,
    solve_bordered,
)
from sitegen.numerics.jit.vector_rows import padded


@pytest.mark.parametrize("width", [1, 2, 15, 16, 17, 18, 33, 50])
def test_the_fit_is_numpys(width):
    data = np.random.default_rng(width).normal(size=(101, width))
    x, y, table, left = data[:, :-1], data[:, -1], padded(data), np.empty(101)
    factor = cross_products(table, width)
    np.testing.assert_allclose(factor, np.tril(data.T @ data), atol=1e-11)
    beta = solve_bordered(factor)
    np.testing.assert_allclose(beta, np.linalg.lstsq(x, y)[0], atol=1e-12)
    less_regression(table, beta, left)
    np.testing.assert_allclose(left, y - x @ beta, atol=1e-12)
    inverse = invert_factor(factor)
    np.testing.assert_allclose(inverse.T @ inverse, np.linalg.inv(x.T @ x), atol=1e-12)


def test_a_column_that_the_earlier_ones_explain_is_passed_over():
    data = np.random.default_rng(0).normal(size=(40, 20))
    data[:, 2] = data[:, 0] - data[:, 1]
    factor = cross_products(padded(data), 20)
    x = np.delete(data[:, :-1], 2, axis=1)
    expected = np.insert(np.linalg.lstsq(x, data[:, -1])[0], 2, 0)
    np.testing.assert_allclose(solve_bordered(factor), expected, atol=1e-10)
    inverse = invert_factor(factor)
    assert not inverse[2].any() and not inverse[:, 2].any()
